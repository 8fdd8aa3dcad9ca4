"""What a search for diverse routes is asked, and what it finds."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from grooming.planning.protection.graph import Mask, Path
from grooming.planning.protection.ties import Member
from grooming.planning.routing.finder import fixed_route
from grooming_topologies.network import Route


class Wanted(NamedTuple):
    """A route to find through `stops`, ends included, unless it is `fixed`.

    It must be able to carry `size`. With None, as for what is lit already, it is not held to a reach.
    """

    stops: Route
    size: float | None = None
    fixed: Route | None = None


class Asked(NamedTuple):
    """Routes to find together. Each of the `ties` is the positions of two that are to stay apart."""

    wanted: tuple[Wanted, ...]
    ties: tuple[tuple[int, int], ...]


class Found(NamedTuple):
    """A path for each route wanted, if there are any, and all that tied ones share.

    It is `proved` to be the best unless the search ran out of steps. `out_of_reach` says that the
    search met routes that were too long.
    """

    paths: Sequence[Path] | None
    shared: Mask
    proved: bool = True
    out_of_reach: bool = False


# Returns the shortest part of a route that cannot carry a size, or None if all of it can.
TooLong = Callable[[Route, float], Route | None]


def asked_for(
    members: Sequence[Member], sizes: Mapping[Member, float], held: Mapping[Member, Sequence[Path]]
) -> Asked:
    """Return each member's working route and any spare, in order, and then the routes that cannot move."""
    wanted: list[Wanted] = []
    working, ties = {}, []
    for member in members:
        demand, working[member] = member.demand, len(wanted)
        via = [] if demand.route else [site for site in demand.via if site != demand.target]
        stops = tuple(dict.fromkeys((demand.source, *via, demand.target)))
        wanted.append(Wanted(stops, sizes[member], fixed_route(demand)))
        if demand.protection:
            ties.append((working[member], len(wanted)))
            wanted.append(Wanted((demand.source, demand.target), sizes[member]))
    for member, own in working.items():
        ties += [(own, working[other]) for other in member.tied if working.get(other, -1) > own]
        for route in (*member.lit, *(held[other][0].route for other in member.tied if other in held)):
            ties.append((own, len(wanted)))
            wanted.append(Wanted((route[0], route[-1]), fixed=route))
    return Asked(tuple(wanted), tuple(ties))


def by_member(members: Sequence[Member], found: Found) -> dict[Member, Sequence[Path]]:
    """Return each member's working path and any spare, from what was found for `asked_for(members)`."""
    paths = iter(found.paths or ())
    return {member: [next(paths) for _ in range(1 + bool(member.demand.protection))] for member in members}
