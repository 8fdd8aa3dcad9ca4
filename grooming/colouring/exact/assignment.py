"""The assignment model: how many lightpaths of each kind go on each wavelength. It keeps every rule."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import accumulate, count, pairwise

from grooming.colouring.assignment import settle
from grooming.colouring.bounds.counting import Bounds
from grooming.colouring.exact.formulation import WAVELENGTHS, Formulation
from grooming.colouring.exact.parts import either_way
from grooming.colouring.exact.wavelength import Wavelength
from grooming.colouring.task import Solution
from grooming.solving.allowance import Allowance
from grooming.solving.branching import Values
from grooming_topologies.network import far_end


class AssignmentModel(Formulation):
    """A `narrow` model has about as many wavelengths as the solution, which may be too few to be complete.

    Wavelengths with nothing live are alike, so they are put in the order of their first lightpaths:
    the kth can then take none before the kth. If there is one for each lightpath, it takes just that one
    first, or stays dark.
    """

    def __init__(self, solution: Solution, goal: int, clock: Allowance, *, narrow: bool) -> None:
        super().__init__(solution, goal, clock)
        movable = [kind for kind in self.kinds if not kind.live_on]
        firsts = [number for number, kind in enumerate(movable) for _ in kind.members]
        live = sorted({kind.live_on for kind in self.kinds} - {0})
        spare = min(len(firsts), self._most_wavelengths() - len(live))
        if narrow and spare > (few := solution.score.wavelengths - len(live) + 1):
            spare, self.complete = few, False
        self._led = spare == len(firsts)
        later_hops = [*accumulate(sum(map(len, kind.routes)) for kind in reversed(movable))][::-1]
        self.check_size(sum(later_hops[first] for first in firsts[:spare]))

        self._live = {
            number: Wavelength(self, number, [k for k in self.kinds if k.live_on in (0, number)])
            for number in live
        }
        free = (number for number in count(1) if number not in self._live)
        self._spare = [
            Wavelength(self, number, movable[first:], led=self._led)
            for first, number in zip(firsts[:spare], free, strict=False)
        ]
        self._wavelengths = [*self._live.values(), *self._spare]
        for one, then in pairwise(self._spare):
            if not self._led or one.leader is then.leader:
                self.model.at_least(0, {one.used: 1, then.used: -1})
        carriers = defaultdict(list)
        for wavelength in self._wavelengths:
            self.sums[WAVELENGTHS][wavelength.used] = 1
            for (kind, _), variable in wavelength.carried.items():
                carriers[kind].append(variable)
        for kind in self.kinds:
            self.carry(kind, carriers[kind])
        if self.carries_all:
            self._add_chain_bounds()

    def start(self) -> Counter[int] | None:
        """Return the solution, with its wavelengths put in the model's order."""
        place = {kind: number for number, kind in enumerate(self.kinds)}
        segments = defaultdict(list)
        first: defaultdict[int, int] = defaultdict(lambda: len(place))
        for segment in self.solution.segments:
            segments[segment.wavelength].append(segment)
            for path in segment.lightpaths:
                first[segment.wavelength] = min(first[segment.wavelength], place[self.kind_of[path.id]])
        values: Counter[int] = Counter()
        spare = iter(self._spare)
        for number in sorted(segments, key=first.__getitem__):
            leader = self.kinds[first[number]]
            home = self._live.get(number) or next(w for w in spare if w.leader is leader or not self._led)
            values.update(home.values(segments[number]))
        return values

    def solutions(self, values: Values) -> Iterator[Solution]:
        """Yield the solution recoloured, and on its own wavelengths, which may be fewer."""
        used = [w for w in self._wavelengths if any(map(values.get, w.carried.values()))]
        free = (number for number in count(1) if number not in self._live)
        numbers = [w.number if w.number in self._live else next(free) for w in used]
        places = (
            (kind, route, number)
            for wavelength, number in zip(used, numbers, strict=True)
            for (kind, route), variable in wavelength.carried.items()
            for _ in range(values.get(variable, 0))
        )
        found = Solution(self.task, self.placed(places))
        yield settle(found, quick=True)
        if not self.task.reserved:
            yield found

    def _most_wavelengths(self) -> int:
        if self.goal == WAVELENGTHS or (self.task.weights.wavelengths and self.carries_all):
            return self.solution.score.wavelengths
        return self.task.wavelength_limit or len(self.task.lightpaths)

    def _add_chain_bounds(self) -> None:
        subpaths = Bounds(self.task).subpaths
        site_of = self.task.network.port_sites
        for ports, segments in (subpaths.segments_of_length(1) | subpaths.segments_of_length(2)).items():
            part = either_way((*(site_of[port] for port in ports), site_of[far_end(ports[-1])]))
            self.model.at_least(segments, {w.lit[part]: 1 for w in self._wavelengths if part in w.lit})
