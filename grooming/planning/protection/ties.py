"""Which demands must be routed together, because `diverse_from` ties them."""

import difflib
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from grooming.model.plans import Carried
from grooming.planning.routing.requests import demand_error
from grooming_topologies.demands import Demand
from grooming_topologies.network import Network, Route


class Spare(Demand):
    """A demand for the spare of what is lit. It has that one's size, so it is never cut into smaller ones."""

    __slots__ = ()


@dataclass(eq=False)
class Member:
    """A demand that needs diverse routes. `position` is its place among all the demands.

    Its working route stays apart from those of the `tied` members, and from the `lit` routes, which
    are listed with the id of what takes them.
    """

    position: int
    name: str
    demand: Demand
    tied: list["Member"] = field(default_factory=list)
    lit: dict[Route, str] = field(default_factory=dict)


def tied_groups(
    network: Network,
    demands: Sequence[Demand],
    names: Sequence[str],
    taken: Collection[str],
    lit: Sequence[Carried],
) -> list[list[Member]]:
    """Return the demands that are protected or tied, in groups with no ties between them.

    A tie binds both demands, whichever names the other. Raises `InputError` for an id that is
    neither a demand's nor among those `taken` in the plan.
    """
    working = [item for item in lit if item.protects is None]
    if not any(d.protection or d.diverse_from for d in demands) and not any(w.diverse_from for w in working):
        return []
    members = {
        name: Member(k, name, demand) for k, (name, demand) in enumerate(zip(names, demands, strict=True))
    }
    in_plan = defaultdict(list)
    for item in working:
        for name in {item.id, item.demand or item.id}:
            in_plan[name].append(item)
        for name in item.diverse_from:
            if name in members:
                members[name].lit.setdefault(item.route, item.id)
    not_carried = set(taken) - {item.id for item in lit}
    known = {*members, *in_plan, *not_carried, *(name.partition(".")[0] for name in not_carried)}
    for member in members.values():
        for name in member.demand.diverse_from:
            if name == member.name or name not in known:
                raise demand_error(network, member.demand, _why_unknown(name, member.name, known))
            if (other := members.get(name)) and other not in member.tied:
                member.tied.append(other)
                other.tied.append(member)
            for item in in_plan.get(name, ()):
                member.lit.setdefault(item.route, item.id)
    return _connected([m for m in members.values() if m.demand.protection or m.tied or m.lit])


def _why_unknown(name: str, own: str, known: Collection[str]) -> str:
    if name == own:
        return f"diverse_from names the demand itself, {name!r}; name another, or ask for protection"
    nearest = difflib.get_close_matches(name, sorted(set(known) - {own}), 1)
    hint = f"did you mean {nearest[0]!r}?" if nearest else "give the other demand that id"
    return f"diverse_from names {name!r}, which is no demand's id; {hint}"


def _connected(members: Sequence[Member]) -> list[list[Member]]:
    groups, seen = [], set()
    for first in members:
        if first not in seen:
            seen.add(first)
            group = [first]
            for member in group:
                group += [other for other in member.tied if other not in seen]
                seen.update(member.tied)
            groups.append(sorted(group, key=lambda member: member.position))
    return groups
