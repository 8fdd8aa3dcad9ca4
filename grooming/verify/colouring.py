"""The rules of the colouring model, recounted from routes and wavelengths alone."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from grooming.model.colouring.plan import Plan
from grooming.model.colouring.totals import Regenerator
from grooming.model.settings import Settings
from grooming.verify.shared import TOLERANCE, cost_faults, repeated, route_fault
from grooming_topologies.demands import Lightpath
from grooming_topologies.hops import Numbers
from grooming_topologies.network import Network, far_end
from grooming_topologies.wording import counted, listed

_HIGHEST_WAVELENGTH = 10**8  # far beyond any plan; the planner keeps a bit for each
_COUNTING = f"wavelengths count from 1 to {_HIGHEST_WAVELENGTH:,}"

_MOST_UNITS = 2**31  # more might not add up in an array, and are a fault already


def colouring_faults(plan: Plan) -> list[str]:
    """Return a sentence for each rule that the plan breaks."""
    network, paths = plan.network, plan.lightpaths
    faults = repeated("lightpath", [path.id for path in paths] + [row.id for row in plan.rejected])
    faults += _setting_faults(plan)
    broken, sound = network.hops([path.route for path in paths]).broken(), []
    for position, path in enumerate(paths):
        if position in broken or not 1 < len(set(path.route)) == len(path.route):
            faults.append(f"lightpath {path.id}: {route_fault(network, path.route)}")
        else:
            sound.append(path)
    faults += _reservation_faults(plan, sound)
    lit = _Wavelengths(network, plan.settings, sound)
    faults += [*lit.overloads(), *lit.forks(), *lit.regenerator_faults(plan.regenerators)]
    if plan.settings.has_reach:
        faults += _reach_faults(plan, sound)
    # With a route unreadable, the recount says nothing about the totals.
    if len(sound) == len(paths):
        faults += _total_faults(plan, Counter(regenerators=len(plan.regenerators), **lit.totals()))
    return faults


def sharing_faults(network: Network, settings: Settings, lightpaths: Sequence[Lightpath]) -> list[str]:
    """Return the overloads and forks among lightpaths whose routes are sound."""
    lit = _Wavelengths(network, settings, lightpaths)
    return [*lit.overloads(), *lit.forks()]


def _setting_faults(plan: Plan) -> Iterator[str]:
    g, limit = plan.settings.grooming_factor, plan.settings.max_wavelengths
    for path in plan.lightpaths:
        if not 1 <= path.units <= g:
            yield f"lightpath {path.id} takes {path.units} units; it must take from 1 to g = {g}"
        if not 1 <= path.wavelength <= _HIGHEST_WAVELENGTH:
            yield f"lightpath {path.id} is on wavelength {path.wavelength}; {_COUNTING}"
        if limit is not None and path.wavelength > limit:
            yield f"lightpath {path.id} is on wavelength {path.wavelength}, above the limit of {limit}"


def _reservation_faults(plan: Plan, paths: Sequence[Lightpath]) -> Iterator[str]:
    """A lightpath that was found lit may lie within a reservation, as in a band kept free from now on."""
    network = plan.network
    yield from repeated("reservation", [reservation.id for reservation in plan.reservations])
    reserved: defaultdict[int, dict[int, str]] = defaultdict(dict)  # by wavelength, then link
    for reservation in plan.reservations:
        if fault := route_fault(network, reservation.route):
            yield f"reservation {reservation.id}: {fault}"
            continue
        for number in reservation.wavelengths:
            if not 1 <= number <= _HIGHEST_WAVELENGTH:
                yield f"reservation {reservation.id} is of wavelength {number}; {_COUNTING}"
            reserved[number].update(dict.fromkeys(network.links_on(reservation.route), reservation.id))
    for path in paths:
        if (links := reserved.get(path.wavelength)) and not path.live:
            for hop in [hop for hop in pairwise(path.route) if network.link_index[hop] in links][:1]:
                yield (
                    f"lightpath {path.id} is on wavelength {path.wavelength}, which is reserved on "
                    f"{network.link_label(*hop)} for {links[network.link_index[hop]]}"
                )


class _Wavelengths:
    """The links that the wavelengths light, and their turns. A turn is two ports of one site.

    Each wavelength has its own copy of the ports: port p on the k-th wavelength is `k * size + p`.
    """

    def __init__(self, network: Network, settings: Settings, paths: Sequence[Lightpath]) -> None:
        self.network, self.settings = network, settings
        self.paths: defaultdict[int, list[Lightpath]] = defaultdict(list)
        for path in paths:
            self.paths[path.wavelength].append(path)
        self.numbers = sorted(self.paths)
        self.layer = {number: k for k, number in enumerate(self.numbers)}
        layers = [self.layer[path.wavelength] for path in paths]
        units = [path.units if abs(path.units) < _MOST_UNITS else 0 for path in paths]
        hops = network.hops([path.route for path in paths])
        size = self.size = hops.port_count
        layer, link, self.loads = hops.loads(units, layers)
        self.lit = layer * size + 2 * link  # the port at the source of each link
        layer, lesser, greater, _ = hops.turns(units, layers)
        self.turns = np.stack([lesser, greater]) + layer * size
        self.ends, _ = np.unique(
            np.stack(hops.ends()) + np.array(layers, np.int64) * size, return_counts=True
        )

    def totals(self) -> dict[str, int]:
        at_turns = _among(self.turns, self.ends).any(axis=0).sum()
        _, unjoined = self._by_site(self.ends[~_among(self.ends, self.turns)])
        adms = int(at_turns + ((unjoined + 1) // 2).sum())
        return {
            "oadms": self.turns.shape[1],
            "adms": adms,
            "span": len(self.lit),
            "wavelengths": len(self.numbers),
        }

    def overloads(self) -> Iterator[str]:
        g = self.settings.grooming_factor
        over = self.loads > g
        for port, units in zip(self.lit[over].tolist(), self.loads[over].tolist(), strict=True):
            number, site, side = self._place(port)
            ids = [p.id for p in self.paths[number] if {site, side} in map(set, pairwise(p.route))]
            yield (
                f"wavelength {number} carries {units} units on {self.network.link_label(site, side)}, "
                f"above g = {g} (lightpaths {listed(ids, 6)})"
            )

    def forks(self) -> Iterator[str]:
        label = self.network.label
        if self.settings.nodes == "oadm":
            ports, links = self._by_site(np.concatenate([self.lit, self.lit + 1]))
            for number, site, _ in map(self._place, ports[links > 2].tolist()):
                hops = (hop for path in self.paths[number] for hop in pairwise(path.route) if site in hop)
                sides = dict.fromkeys(label(one if other == site else other) for one, other in hops)
                yield (
                    f"wavelength {number} splits at {label(site)}: it uses the links to "
                    f"{listed(list(sides), 6)}, and an OADM takes two"
                )
            return
        ports, joins = np.unique(self.turns, return_counts=True)
        for port, ways in zip(ports[joins > 1].tolist(), joins[joins > 1].tolist(), strict=True):
            number, site, side = self._place(port)
            yield (
                f"wavelength {number} splits at {label(site)}: lightpaths from "
                f"{label(side)} leave by {ways} different links"
            )

    def regenerator_faults(self, units: Sequence[Regenerator]) -> Iterator[str]:
        network, size = self.network, self.size

        @cache
        def ports_of(site: str, between: tuple[str, str]) -> int:
            """Return a turn's two ports as one number. The last port of all stands for a missing link."""
            lesser, greater = sorted(network.port_index.get((site, side), size - 1) for side in between)
            return lesser * size + greater

        layers = np.array([self.layer.get(unit.wavelength, -1) for unit in units], np.int64)
        ports = map(ports_of, map(attrgetter("node"), units), map(attrgetter("between"), units))
        placed = layers * size**2 + np.fromiter(ports, np.int64)
        turns = self.turns[0] * size + self.turns[1] % size
        _, firsts, times = np.unique(placed, return_index=True, return_counts=True)
        idle = dict.fromkeys(np.flatnonzero(~_among(placed, turns)).tolist(), "serves no lightpath")
        listed_again = zip(firsts[times > 1].tolist(), times[times > 1].tolist(), strict=True)
        for position, what in ({k: f"is listed {count} times" for k, count in listed_again} | idle).items():
            unit = units[position]
            sites = unit.node, *sorted(unit.between)
            site, one, other = (network.label(site) if site in network.site else site for site in sites)
            yield f"the regenerator at {site} between {one} and {other}, wavelength {unit.wavelength}, {what}"
        if not self.settings.has_reach:
            bare = turns[~_among(turns, placed)]
            for number, site, _ in map(self._place, (bare // size).tolist()):
                yield (
                    f"wavelength {number} passes {network.label(site)} with no regenerator; "
                    "with no reach given, every site passed needs one"
                )

    def _place(self, port: int) -> tuple[int, str, str]:
        """Return a port's wavelength, its site, and the site that it faces."""
        layer, port = divmod(port, self.size)
        return self.numbers[layer], self.network.port_sites[port], self.network.port_sites[far_end(port)]

    def _by_site(self, ports: Numbers) -> tuple[Numbers, Numbers]:
        """Return a port for each site and wavelength that has some of these, and how many it has."""
        one_port = {site: port for port, site in enumerate(self.network.port_sites)}
        standing_for = np.array([one_port[site] for site in self.network.port_sites], np.int64)
        return np.unique(ports - ports % self.size + standing_for[ports % self.size], return_counts=True)


def _among(values: Numbers, others: Numbers) -> NDArray[np.bool_]:
    """Return what `np.isin` does, in a tenth of its time on a large plan."""
    ordered = np.sort(np.append(others, np.iinfo(np.int64).max))
    return np.asarray(ordered[ordered.searchsorted(values)] == values)


def _reach_faults(plan: Plan, paths: Sequence[Lightpath]) -> Iterator[str]:
    network, reach_km, reach_hops = plan.network, plan.settings.reach_km, plan.settings.reach_hops
    placed = defaultdict(set)
    for unit in plan.regenerators:
        one, other = unit.between
        placed[unit.wavelength].update([(one, unit.node, other), (other, unit.node, one)])

    def fault_of(route: tuple[str, ...], regenerated: set[tuple[str, str, str]]) -> str | None:
        fresh, km = 0, 0.0
        for at, hop in enumerate(pairwise(route), 1):
            length = network.link(*hop).length_km
            if reach_km is not None and length is None:
                return f"takes {network.link_label(*hop)}, whose length is unknown, under a reach in km"
            km += length or 0.0
            if reach_km is not None and km > reach_km + TOLERANCE:
                run, reach = f"{km:,.1f} km", f"{reach_km:,g} km"
            elif reach_hops is not None and at - fresh > reach_hops:
                run, reach = f"{at - fresh} hops", counted(reach_hops, "hop")
            else:
                if route[at - 1 : at + 2] in regenerated:
                    fresh, km = at, 0.0
                continue
            ends = f"from {network.label(route[fresh])} to {network.label(route[at])}"
            return f"runs {run} {ends} with no regenerator, past the reach of {reach}"
        return None

    for path in paths:
        if not path.live and (fault := fault_of(path.route, placed[path.wavelength])):
            yield f"lightpath {path.id} {fault}"


def _total_faults(plan: Plan, counts: Counter[str]) -> Iterator[str]:
    settings = plan.settings
    for name in ("regenerators", "oadms", "adms", "span", "wavelengths"):
        if getattr(plan.totals, name) != counts[name]:
            yield (
                f"the totals give {name} as {getattr(plan.totals, name):,}, but the plan has {counts[name]:,}"
            )
    cost: float = counts[settings.minimize]
    if settings.minimize == "cost" and settings.prices:
        cost = sum(price * counts[f"{kind}s"] for kind, price in settings.prices)
    yield from cost_faults(settings.minimize, cost, plan.lower_bound, settings.budget)
