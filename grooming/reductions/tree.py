"""Algorithms for lightpaths that fan out from one site, where a wavelength must not fork."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from grooming.busytime import NotApplicable
from grooming.busytime.classes import OutsideClass
from grooming.busytime.jobs import LEAST, within_if_equal
from grooming.colouring.spectrum import Spectrum
from grooming.model.colouring.plan import Grouping, Problem
from grooming.reductions.grouping import for_lightpaths
from grooming_topologies.demands import Lightpath
from grooming_topologies.network import Route


@for_lightpaths
def plan_one_sided(problem: Problem) -> Grouping:
    """Return the least span for lightpaths of equal units that fan out from one site, along a tree.

    From the leaves up, a lightpath joins a group from further out if one has room. Each link then has
    max(⌈lightpaths / g⌉, groups on the links beyond it) groups, which is the chain bound.
    Source: Mertzios et al. 2012, Proposition 3.1 and section V.
    """
    paths = problem.lightpaths
    hub = _hub(paths)
    parent = _parents(paths, hub)
    ending = defaultdict(list)
    for position, path in enumerate(paths):
        if path.units != paths[0].units:
            raise OutsideClass("equal", paths[0].id, path.id)
        ending[_outward(path.route, hub)[-1]].append(position)
    g = problem.settings.grooming_factor // paths[0].units
    groups: list[list[int]] = []
    with_room: defaultdict[str, list[list[int]]] = defaultdict(list)
    for site in reversed(parent):
        here = with_room.pop(site, [])
        for position in ending[site]:
            if not here:
                here.append([])
                groups.append(here[-1])
            here[-1].append(position)
            if len(here[-1]) == g:
                here.pop()
        with_room[parent[site]] += here
    return Grouping(groups, LEAST)


@dataclass
class _Machine:
    members: list[int] = field(default_factory=list)
    load: dict[int, int] = field(default_factory=dict)  # by link


@for_lightpaths
def plan_no_split_bucket(problem: Problem) -> Grouping:
    """Put each lightpath in the first set that it does not fork, then with the set's others of like length.

    Online, on any topology. On a one-sided tree clique of equal units, the load check is the paper's count
    of g, and span is at most 5 times the least. Source: Shalom et al. 2014, Algorithm 6.
    """
    g, sets = problem.settings.grooming_factor, _no_split_sets(problem)
    machines: list[_Machine] = []
    current: dict[tuple[int, int], _Machine] = {}
    links_of = {route: problem.network.links_on(route) for route in sets}
    for position, path in enumerate(problem.lightpaths):
        bucket, links = (sets[path.route], path.hops.bit_length()), links_of[path.route]
        machine = current.get(bucket)
        if machine is None or max(filter(None, map(machine.load.get, links)), default=0) + path.units > g:
            if machine:
                machine.load.clear()
            machine = current[bucket] = _Machine()
            machines.append(machine)
        machine.members.append(position)
        for link in links:
            machine.load[link] = machine.load.get(link, 0) + path.units
    holds = problem.component.kind in ("path", "tree") and _share_an_end_link(list(sets))
    guarantee = within_if_equal(5, (path.units for path in problem.lightpaths), g) if holds else None
    return Grouping([machine.members for machine in machines], guarantee)


def _no_split_sets(problem: Problem) -> dict[Route, int]:
    """Return each route's set: first fit on wavelengths that never fill. A route seen again keeps its set."""
    routes = dict.fromkeys(path.route for path in problem.lightpaths)
    probes = [Lightpath(str(number), route) for number, route in enumerate(routes)]
    roomy = problem.settings.model_copy(update={"grooming_factor": len(probes)})
    placed = Spectrum(problem.network, roomy, probes).first_fit(probes)
    return {probe.route: placed[probe.id] for probe in probes}


def _share_an_end_link(routes: Sequence[Route]) -> bool:
    ends = routes[0][:2], routes[0][:-3:-1]
    return any(all(end in (route[:2], route[:-3:-1]) for route in routes) for end in ends)


def _hub(paths: Sequence[Lightpath]) -> str:
    for hub in paths[0].route[0], paths[0].route[-1]:
        if all(hub in (path.route[0], path.route[-1]) for path in paths):
            return hub
    raise NotApplicable("it needs a site at which all lightpaths end, and there is none")


def _outward(route: Route, hub: str) -> Route:
    return route if route[0] == hub else route[::-1]


def _parents(paths: Sequence[Lightpath], hub: str) -> dict[str, str]:
    """Return the site before each other site on the way from the hub, with parents listed first."""
    parent: dict[str, str] = {}
    for route in dict.fromkeys(path.route for path in paths):
        for before, site in pairwise(_outward(route, hub)):
            if parent.setdefault(site, before) != before:
                raise NotApplicable("it needs routes that do not meet again once they part, and these do")
    return parent
