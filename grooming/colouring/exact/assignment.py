"""The assignment model: how many lightpaths of each kind go on each wavelength. It keeps every rule."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate, count, pairwise

from grooming.colouring.assignment import assign_wavelengths
from grooming.colouring.bounds import Bounds
from grooming.colouring.exact.formulation import (
    WAVELENGTHS,
    Formulation,
    Kind,
    either_way,
    links_and_turns,
    parts_of,
)
from grooming.colouring.task import Solution
from grooming.model.colouring.segments import Segment
from grooming.model.colouring.totals import Regenerator, adms_on, regenerators_on
from grooming.solving.allowance import Allowance
from grooming.solving.branching import Values
from grooming_topologies.network import Route, far_end

Flows = dict[int, Kind]  # by the variable that counts them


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
            chosen = self._live.get(number) or next(w for w in spare if w.leader is leader or not self._led)
            values.update(chosen.values(segments[number]))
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
        yield assign_wavelengths(found, quick=True)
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


class Wavelength:
    """`carried` counts lightpaths by kind and route. `lit` says which links and turns are in use.

    Links and turns are written as routes of two and three sites. A wavelength that is `led` stays dark
    unless it carries the first of its kinds.
    """

    def __init__(self, whole: Formulation, number: int, kinds: Sequence[Kind], *, led: bool = False) -> None:
        self._whole, self._model, self._task = whole, whole.model, whole.task
        self.number, self.leader = number, kinds[0]
        self._installed = whole.task.installed if any(kind.live_on for kind in kinds) else frozenset()
        weights, settings = whole.task.weights, whole.task.settings
        self.used = whole.count(cost=weights.wavelengths)
        self.carried = {(k, route): whole.count(whole.at_once(k)) for k in kinds for route in k.routes}
        if led:
            leading = {self.carried[self.leader, route]: 1 for route in self.leader.routes}
            self._model.at_least(0, leading | {self.used: -1})

        self.lit: dict[Route, int] = {}
        turn_cost = weights.oadms + weights.regenerators * (not settings.has_reach)
        for part, flows in self._flows(links_and_turns).items():
            self.lit[part] = whole.count(cost=weights.span if len(part) == 2 else turn_cost)
            self._need(flows, [self.lit[part]])
        self._turns_from: defaultdict[Route, list[Route]] = defaultdict(list)  # by (site, neighbour)
        self._never_fork()

        self._regenerators: dict[Route, int] = {}
        if settings.has_reach and weights.regenerators:
            self._regenerate()
        self._ending: dict[Route, int] = {}  # by (site, neighbour)
        self._adms: dict[str, int] = {}
        self._idle: dict[Route, int] = {}  # by turn: whether its ADM has a side on which nothing ends
        if weights.adms:
            self._add_and_drop()

    def values(self, segments: Sequence[Segment]) -> Counter[int]:
        """Return the values of the variables when the wavelength has these segments."""
        task = self._task
        paths = [path for segment in segments for path in segment.lightpaths]
        parts = {part for path in paths for part in links_and_turns(path.route)}
        values = Counter(self.carried[self._whole.kind_of[p.id], either_way(p.route)] for p in paths)
        values.update([self.used, *map(self.lit.__getitem__, parts)])
        if self._regenerators:
            units = regenerators_on(segments, task.network, task.settings, task.installed)
            values.update(self._regenerators[u.between[0], u.node, u.between[1]] for u in units)
        if self._adms:
            ends = {end for path in paths for end in _ends(path.route)}
            values.update(self._ending[end] for end in ends)
            values.update(self._adms[site] for site, _ in adms_on(segments))
            fed = Counter(turn for end in ends for turn in self._turns_from[end] if turn in parts)
            values.update(idle for turn, idle in self._idle.items() if fed[turn] == 1)
        return values

    def _flows(self, parts: Callable[[Route], Iterable[Route]]) -> dict[Route, Flows]:
        flows: defaultdict[Route, Flows] = defaultdict(dict)
        for (kind, route), variable in self.carried.items():
            for part in parts(route):
                flows[part][variable] = kind
        return flows

    def _need(self, flows: Flows, any_of: Sequence[int]) -> None:
        """Let lightpaths that share a link pass only with one of some variables, and take at most g."""
        whole = self._whole
        if sum(kind.units * whole.at_once(kind) for kind in flows.values()) > whole.g:
            load = {variable: kind.units for variable, kind in flows.items()}
            self._model.at_most(0, load | dict.fromkeys(any_of, -whole.g))
        for variable, kind in flows.items():
            self._model.at_most(0, {variable: 1} | dict.fromkeys(any_of, -whole.at_once(kind)))
        whole.check_size()

    def _never_fork(self) -> None:
        links_at, turns_at = defaultdict(list), defaultdict(list)
        for part, variable in self.lit.items():
            if len(part) == 2:
                self._model.at_most(0, {variable: 1, self.used: -1})
                for site in part:
                    links_at[site].append(variable)
            else:
                turns_at[part[1]].append(variable)
                for side in part[::2]:
                    self._turns_from[part[1], side].append(part)
        for link, turns in self._turns_from.items():
            self._model.at_most(0, {self.lit[turn]: 1 for turn in turns} | {self.lit[either_way(link)]: -1})
        for site, links in links_at.items():
            if len(links) > 2 and self._task.settings.nodes == "oadm":
                self._model.at_most(0, dict.fromkeys(links, 1) | {self.used: -2})
                self._model.at_most(0, dict.fromkeys(turns_at[site], 1) | {self.used: -1})

    def _regenerate(self) -> None:
        for turn, lit in self.lit.items():
            if len(turn) == 3:
                regenerator = self._regenerators[turn] = self._whole.count(
                    cost=self._task.weights.regenerators
                )
                installed = Regenerator(turn[1], self.number, (turn[0], turn[2])) in self._installed
                self._model.between(0, 0 if installed else 1, {lit: 1, regenerator: -1})
        for stretch, flows in self._flows(self._whole.stretches).items():
            self._need(flows, [self._regenerators[turn] for turn in parts_of(stretch, links=2)])

    def _add_and_drop(self) -> None:
        ends_at = defaultdict(list)
        for end, flows in self._flows(_ends).items():
            self._ending[end] = self._whole.count()
            self._need(flows, [self._ending[end]])
            ends_at[end[0]].append(end)
        for site, ends in ends_at.items():
            sides = len(self._task.network.neighbours[site]) if self._task.settings.nodes == "roadm" else 2
            adms = self._adms[site] = self._whole.count((sides + 1) // 2, cost=self._task.weights.adms)
            for end in ends:
                self._model.at_least(0, {adms: 1, self._ending[end]: -1})
            if sides > 2:
                self._share_adms(adms, ends)

    def _share_adms(self, adms: int, ends: Sequence[Route]) -> None:
        """At a ROADM, two links share an ADM if they form a turn, or if neither is in one."""
        sides_used = {self._ending[end]: -1 for end in ends}
        for turn in dict.fromkeys(turn for end in ends for turn in self._turns_from[end]):
            self._idle[turn] = self._whole.count()
            sides_used[self._idle[turn]] = -1
            one, other = (self._ending.get((turn[1], side)) for side in turn[::2])
            for ending, opposite in (one, other), (other, one):
                if ending is not None:
                    terms = {self._idle[turn]: 1, self.lit[turn]: -1, ending: -1}
                    self._model.at_least(-1, terms if opposite is None else terms | {opposite: 1})
        self._model.at_least(0, sides_used | {adms: 2})


def _ends(route: Route) -> tuple[Route, Route]:
    return route[:2], route[:-3:-1]
