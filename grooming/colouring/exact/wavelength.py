"""One wavelength of the assignment model: its rules and its equipment."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence

from grooming.colouring.exact.formulation import Formulation, Kind
from grooming.colouring.exact.parts import either_way, links_and_turns, parts_of
from grooming.model.colouring.hardware import Regenerator, adms_on, regenerators_on
from grooming.model.colouring.segments import Segment
from grooming_topologies.network import Route

Riders = dict[int, Kind]  # by the variable that counts them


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
        for part, riders in self._riders(links_and_turns).items():
            self.lit[part] = whole.count(cost=weights.span if len(part) == 2 else turn_cost)
            self._need(riders, [self.lit[part]])
        self._turns_from: defaultdict[Route, list[Route]] = defaultdict(list)  # by (site, neighbour)
        self._never_fork()

        self._regenerators: dict[Route, int] = {}
        if settings.has_reach and weights.regenerators:
            self._regenerate()
        self._ending: dict[Route, int] = {}  # by (site, neighbour)
        self._adms: dict[str, int] = {}
        self._idle: dict[Route, int] = {}  # by turn: whether its ADM has a face on which nothing ends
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

    def _riders(self, parts: Callable[[Route], Iterable[Route]]) -> dict[Route, Riders]:
        riders: defaultdict[Route, Riders] = defaultdict(dict)
        for (kind, route), variable in self.carried.items():
            for part in parts(route):
                riders[part][variable] = kind
        return riders

    def _need(self, riders: Riders, any_of: Sequence[int]) -> None:
        """Let lightpaths that share a link ride only with one of some variables, and take at most g."""
        whole = self._whole
        if sum(kind.units * whole.at_once(kind) for kind in riders.values()) > whole.g:
            load = {variable: kind.units for variable, kind in riders.items()}
            self._model.at_most(0, load | dict.fromkeys(any_of, -whole.g))
        for variable, kind in riders.items():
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
        for stretch, riders in self._riders(self._whole.stretches).items():
            self._need(riders, [self._regenerators[turn] for turn in parts_of(stretch, links=2)])

    def _add_and_drop(self) -> None:
        ends_at = defaultdict(list)
        for end, riders in self._riders(_ends).items():
            self._ending[end] = self._whole.count()
            self._need(riders, [self._ending[end]])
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
        faces = {self._ending[end]: -1 for end in ends}
        for turn in dict.fromkeys(turn for end in ends for turn in self._turns_from[end]):
            self._idle[turn] = self._whole.count()
            faces[self._idle[turn]] = -1
            one, other = (self._ending.get((turn[1], side)) for side in turn[::2])
            for ending, opposite in (one, other), (other, one):
                if ending is not None:
                    terms = {self._idle[turn]: 1, self.lit[turn]: -1, ending: -1}
                    self._model.at_least(-1, terms if opposite is None else terms | {opposite: 1})
        self._model.at_least(0, faces | {adms: 2})


def _ends(route: Route) -> tuple[Route, Route]:
    return route[:2], route[:-3:-1]
