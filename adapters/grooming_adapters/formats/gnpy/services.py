"""GNPy's service requests. Each is one demand, and the ROADMs that it must pass are its `via`."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations
from typing import Any

from grooming_adapters.assembly.draft import Draft, Request
from grooming_adapters.files.documents import dig, entries, identifier, section, text_at
from grooming_adapters.formats.gnpy.topology import without_role
from grooming_adapters.values.units import number_in
from grooming_topologies.demands import Demand
from grooming_topologies.errors import InputError
from grooming_topologies.finder import folded
from grooming_topologies.limits import check_limit
from grooming_topologies.wording import counted, listed

_MOST_APART = 1000
_USED = {
    "request-id": "id",
    "source": "source",
    "destination": "target",
    "explicit-route-objects": "via",
    **dict.fromkeys(("path-constraints", "path_bandwidth"), "volume (bps)"),
}


class Services:
    """Adds requests to a draft, and keeps account of the constraints that a plan cannot honour."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._unused: dict[str, dict[str, None]] = defaultdict(dict)
        self._sizeless: list[str] = []
        self._known = {site.id for site in draft.known_sites}
        self._by_bare_name: dict[str, set[str]] = defaultdict(set)
        for site in draft.known_sites:
            for text in (site.id, site.name):
                self._by_bare_name[folded(without_role(text))].add(site.id)

    def add(self, demand: Demand, hops: Sequence[str], *, loose: bool) -> None:
        """Add a demand whose ends and `hops` are elements' uids or cities."""
        if demand.gbps is not None and demand.gbps < 0:
            raise InputError(f"{demand.origin}: the bandwidth is below 0; give a rate above 0")
        if not demand.gbps:
            self._sizeless.append(demand.origin)
        source, target = (self._site(end) or without_role(end) for end in (demand.source, demand.target))
        passed = [self._site(hop) for hop in hops]
        if None in passed:
            self.note("hops that are not ROADMs", demand.id or "")
        via = tuple(dict.fromkeys(site for site in passed if site and site not in (source, target)))
        demand = replace(demand, source=source, target=target, via=via, gbps=demand.gbps or None)
        self._draft.requests.append(Request(demand, by_id=True, loose=loose))

    def note(self, constraint: str, request: str) -> None:
        """Record that a request has a kind of constraint that is not used."""
        self._unused[constraint][request] = None

    def finish(self) -> None:
        """Add notices of what was assumed, and of the constraints that were not used."""
        kinds = [
            f"{constraint} (request{'s' * (len(ids) > 1)} {listed(list(ids), 4)})"
            for constraint, ids in self._unused.items()
        ]
        if self._sizeless:
            self._draft.demand_notices.append(
                f"{counted(len(self._sizeless), 'request')} with no bandwidth got one lightpath: "
                + listed(self._sizeless, 1)
            )
        if kinds:
            self._draft.demand_notices.append(f"did not use these constraints: {'; '.join(kinds)}")

    def _site(self, uid: str) -> str | None:
        uid = self._draft.aliases.get(uid, uid)
        found = {uid} if uid in self._known else self._by_bare_name.get(folded(without_role(uid)), set())
        return next(iter(found)) if len(found) == 1 else None


def add_requests(document: dict[str, Any], file: str, draft: Draft) -> None:
    """Add the path requests in service JSON."""
    services = Services(draft)
    apart: dict[str, dict[str, None]] = defaultdict(dict)
    by_site: set[str] = set()  # the requests that must keep off more than another's links
    for group, _ in entries(document, "synchronization", file):
        members = dig(group, "svec", "request-id-number")
        members = members if isinstance(members, list) else []
        check_limit(len(members), _MOST_APART, "disjoint requests in one group", file)
        for name, other in permutations(dict.fromkeys(map(text_at, members)), 2):
            apart[name][other] = None
            kinds = text_at(section(group, "svec"), "disjointness").lower().split()
            by_site.update([name] if "node" in kinds or not kinds else [])
    for request, place in entries(document, "path-request", file):
        name = identifier(request, "request-id", place)
        origin = f"{file}, request {name!r}"
        wanted = section(request, "path-constraints", "te-bandwidth")
        bits = number_in(text_at(wanted, "path_bandwidth") or "0", "path_bandwidth", origin)
        draft.usage.record_all(file, "requests", "attribute", (*request, *wanted), _USED, minor=True)
        source, target = identifier(request, "source", origin), identifier(request, "destination", origin)
        hops, loose = _hops(request, name, origin, services)
        demand = Demand(
            source, target, gbps=bits / 1e9, id=name, origin=origin, diverse_from=tuple(apart[name])
        )
        if demand.diverse_from and name not in by_site:
            demand = replace(demand, diversity="link")
        services.add(demand, hops, loose=loose)
        if any(text_at(wanted, key) for key in ("trx_type", "trx_mode", "spacing", "output-power")):
            services.note("transceiver, spacing and power", name)
        slots = wanted.get("effective-freq-slot")
        if isinstance(slots, list) and any(text_at(slot, "N") or text_at(slot, "M") for slot in slots):
            services.note("frequency slots", name)
    services.finish()


def _hops(request: dict[str, Any], name: str, origin: str, services: Services) -> tuple[list[str], bool]:
    """Return the elements to pass, in order, and whether all may be given up if no route passes them."""
    routing = section(request, "explicit-route-objects")
    if routing.get("route-object-exclude-always"):
        services.note("excluded hops", name)
    hops = []
    loose = True
    for entry, place in entries(routing, "route-object-include-exclude", origin):
        hop = section(entry, "num-unnum-hop") or section(entry, "unnumbered-hop")
        if "exclude" in text_at(entry, "explicit-route-usage"):
            services.note("excluded hops", name)
        elif hop:
            index = number_in(text_at(entry, "index") or "0", "index", place)
            hops.append((index, identifier(hop, "node-id", place)))
            loose &= text_at(hop, "hop-type").upper().endswith("LOOSE")
        else:
            services.note("hops that are not ROADMs", name)
    return [uid for _, uid in sorted(hops, key=lambda hop: hop[0])], loose
