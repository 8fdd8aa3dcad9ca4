"""Laying an inventory's rows on the network: each one's route, its hops, and the channels that overlap.

A hop is the part of a route that one channel runs. A cut is the position in the route of a site between two.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import accumulate, pairwise
from typing import NamedTuple

from grooming.model.grid import CHANNELS, channel_of, frequency_name
from grooming.model.settings import AnyGrid
from grooming.planning.live.findings import Findings
from grooming_adapters.inventory.entries import Entry, Listing, Ordinal, Place, Tuning
from grooming_adapters.inventory.tunings import agree
from grooming_topologies.errors import InputError
from grooming_topologies.network import Network, Route
from grooming_topologies.routing import Router
from grooming_topologies.wording import counted, listed

CWDM_PASSBAND_NM = 13
# A channel of unknown width is taken to be the usual width where there is room, and never below the least.
USUAL_WIDTH_GHZ, LEAST_WIDTH_GHZ = 50, 37.5
_NOISE_GHZ = 0.01


class Hop(NamedTuple):
    """One channel of an entry. `route` and `fibres` run the entry's way. The last three may be unknown."""

    route: Route
    ghz: float
    fibres: tuple[int, ...]
    width_ghz: float | None
    mode: str
    id: str

    @property
    def key(self) -> tuple[Route, float, tuple[int, ...]]:
        """What all the rows that share the channel have alike."""
        if self.route[0] < self.route[-1]:
            return self.route, self.ghz, self.fibres
        return self.route[::-1], self.ghz, self.fibres[::-1]

    @property
    def name(self) -> str:
        """Such as "C21" or "192.1375 THz"."""
        name = frequency_name(self.ghz / 1000)
        return name if name[0].isalpha() else f"{name} THz"


class Laid(NamedTuple):
    """An entry on its route. A circuit's `hops` join up to that; a reservation's need not."""

    entry: Entry
    route: Route
    hops: Sequence[Hop]


def lay(entries: Sequence[Entry], network: Network, grid: AnyGrid, findings: Findings) -> list[Laid]:
    """Return the entries that can be laid, in order, and record a fault for each other."""
    entries = [_tuned(entry, grid, findings) for entry in entries]
    routes = _routes(entries, network, findings)
    laid, waiting, known = {}, [], KnownChannels(network)
    any_change = any(len(entry.channels) > 1 for entry in entries)

    def settle(entry: Entry, cuts: Sequence[int]) -> None:
        route = routes[entry.id]
        stretches = (route[start : end + 1] for start, end in pairwise([0, *cuts, len(route) - 1]))
        laid[entry.id] = Laid(entry, route, list(map(_hop, entry.channels, stretches)))
        for hop in laid[entry.id].hops if any_change else ():
            known.add(hop.route, hop.ghz, hop.fibres)

    for entry in entries:
        try:
            if not entry.ends:
                links = [(link.source, link.target) for link in network.links]
                hops = [_hop(each, ends) for each in entry.channels for ends in links]
                laid[entry.id] = Laid(entry, (), hops)
                findings.note("no ends are given, so the spectrum is reserved on every link", [entry.place])
            elif (route := routes.get(entry.id)) is None:
                continue
            elif entry.reserves and not entry.stops:
                laid[entry.id] = Laid(entry, route, [_hop(each, route) for each in entry.channels])
            elif (cuts := stated_cuts(entry, route, network)) is not None:
                settle(entry, cuts)
            else:
                waiting.append(entry)
        except InputError as error:
            findings.fault(str(error), [entry.place])

    # Each circuit that is settled may show where another changes channel.
    while settled := [(e, cuts) for e in waiting if (cuts := known.only_cuts(e, routes[e.id])) is not None]:
        for entry, cuts in settled:
            settle(entry, cuts)
            findings.note("took the sites between channels from the other rows", [entry.place])
        waiting = [entry for entry in waiting if entry.id not in laid]
    unclear = "it is not clear where the channel changes; name those sites in a column `hand_over_sites`"
    for entry in waiting:
        findings.fault(unclear, [entry.place])
    return [laid[entry.id] for entry in entries if entry.id in laid]


def cut_at_regenerators(entry: Entry) -> Entry:
    """Return the entry with a channel of its own on each side of a regenerator."""
    if len(entry.channels) > 1 or not entry.stops:
        return entry
    return replace(entry, channels=(entry.channels[0]._replace(id=""),) * (len(set(entry.stops)) + 1))


def _tuned(entry: Entry, grid: AnyGrid, findings: Findings) -> Entry:
    """Return the entry with each channel as a frequency, spelled as the grid has it."""
    if grid != "cwdm" and not any(isinstance(c.tuning, Ordinal) or c.tuning.cwdm_nm for c in entry.channels):
        return entry
    numbered = "dwdm50" if grid == "flex" else grid
    channels = []
    for listing in entry.channels:
        tuning, fibres = listing.tuning, listing.fibres
        if isinstance(tuning, Ordinal):
            channel, first = channel_of(tuning.number, numbered), channel_of(1, numbered)
            findings.note(f"wavelengths are numbered from 1 at {first.name}", [entry.place])
            tuning = Tuning(round(1000 * channel.thz, 3))
            fibres = (channel.fibre_pair,) if fibres == (1,) else fibres
        elif grid == "cwdm":
            tuning = next((Tuning(each.ghz) for each in _cwdm() if agree(each, tuning)), tuning)
        elif tuning.cwdm_nm:
            tuning = Tuning(tuning.ghz, tuning.ghz * CWDM_PASSBAND_NM / tuning.cwdm_nm)
        channels.append(listing._replace(tuning=tuning, fibres=fibres))
    return replace(entry, channels=tuple(channels))


@cache
def _cwdm() -> list[Tuning]:
    channels = (channel_of(number, "cwdm") for number in range(1, CHANNELS["cwdm"] + 1))
    return [Tuning(round(1000 * channel.thz, 3), None, int(channel.nm)) for channel in channels]


def _routes(entries: Sequence[Entry], network: Network, findings: Findings) -> dict[str, Route]:
    """Return the route of each entry that has a sound one, by its id."""
    router, routes = Router(network), {}
    for entry in sorted(entries, key=lambda entry: entry.protects is not None):
        if faults := list(_route_faults(entry, network)):
            for fault in faults:
                findings.fault(fault, [entry.place])
        elif entry.route:
            routes[entry.id] = entry.route
        elif entry.ends:
            source, target = entry.ends
            via, route = entry.via or entry.stops, None
            if working := routes.get(entry.protects or ""):
                shared = {network.link(*ends) for ends in pairwise(working)}
                route = Router(network, avoid=shared).shortest(source, target, via)
            apart = " that shares no link with the working one" * bool(route)
            if route := route or router.shortest(source, target, via):
                routes[entry.id] = route
                findings.note(f"no route is given, so the shortest{apart} was taken", [entry.place])
            else:
                ends = " to ".join(map(network.label, entry.ends))
                findings.fault(f"the network has no such route from {ends}; add its links", [entry.place])
    return routes


def _route_faults(entry: Entry, network: Network) -> Iterator[str]:
    route = entry.route or ()
    if strangers := [s for s in (*entry.ends, *route, *entry.via, *entry.stops) if s not in network.site]:
        yield f"{strangers[0]} stands for a parallel link, which only --equipment keeps apart; give that flag"
    elif len(set(route)) < len(route) or len(route) == 1:
        yield "the route visits a site twice; take out the loop"
    else:
        for ends in pairwise(route):
            if ends not in network.link_index:
                yield f"the route takes {network.link_label(*ends)}, which is not a link; list every site"


def _hop(listing: Listing, route: Route) -> Hop:
    tuning, links = listing.tuning, len(route) - 1
    assert isinstance(tuning, Tuning)
    if len(listing.fibres) not in (1, links):
        raise InputError("the fibre pairs do not match the channel's links; give one, or one for each link")
    fibres = listing.fibres * (links // len(listing.fibres))
    return Hop(route, tuning.ghz, fibres, tuning.width_ghz or listing.width_ghz, listing.mode, listing.id)


def stated_cuts(entry: Entry, route: Route, network: Network) -> Sequence[int] | None:
    """Return the cuts if the entry's own row settles them. Raises `InputError` if none can be right."""
    channels, links = len(entry.channels), len(route) - 1
    if entry.stops:
        for site in entry.stops:
            if site not in route[1:-1]:
                raise InputError(
                    f"the channel cannot change at {network.label(site)}, which is not on the way"
                )
        if len(cuts := sorted(set(map(route.index, entry.stops)))) != channels - 1 > 0:
            sites = counted(channels - 1, "site")
            raise InputError(f"{channels} channels need {sites} between them, not {len(cuts)}; list each")
        return cuts if channels > 1 else ()
    if channels > links:
        raise InputError(
            f"{channels} channels cannot follow each other on {counted(links, 'link')}; list fewer"
        )
    if channels in (1, links):
        return range(1, channels)
    *cuts, end = accumulate(len(listing.fibres) for listing in entry.channels)
    return cuts if end == links else None


class KnownChannels:
    """The channels whose ends are settled."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._routes: dict[tuple[int, int, float], Route] = {}  # by link, fibre pair and frequency

    def add(self, route: Route, ghz: float, fibres: Sequence[int]) -> None:
        """Record a channel."""
        for link, fibre in zip(self._network.links_on(route), fibres, strict=True):
            self._routes[link, fibre, ghz] = route

    def only_cuts(self, entry: Entry, route: Route) -> Sequence[int] | None:
        """Return the one way to cut the route that suits the known channels and the passive sites, if any."""
        last = len(route) - 1
        ends = [k for k in range(1, last) if self._network.site[route[k]].switching != "passive"] + [last]
        ways: dict[int, list[tuple[int, ...]]] = {0: [()]}  # by the position reached; two are enough
        for listing in entry.channels:
            ways = {
                end: [
                    (*way, end)
                    for start, found in ways.items()
                    if found and start < end and self._suits(listing, route[start : end + 1])
                    for way in found
                ][:2]
                for end in ends
            }
        return ways[last][0][:-1] if len(ways[last]) == 1 else None

    def _suits(self, listing: Listing, stretch: Route) -> bool:
        """A channel that meets a known one on its own frequency must be that one."""
        links = self._network.links_on(stretch)
        if len(listing.fibres) not in (1, len(links)) or not isinstance(listing.tuning, Tuning):
            return False
        places = zip(links, listing.fibres * len(links), strict=False)
        met = {self._routes.get((link, fibre, listing.tuning.ghz)) for link, fibre in places}
        return met <= {None, stretch, stretch[::-1]}


class Occupant(NamedTuple):
    """What takes some spectrum, and its rows. Those of one `family` may share a fibre."""

    hop: Hop
    width_ghz: float
    places: list[Place]
    reserves: bool
    family: Hashable


def neighbours(network: Network, occupants: Iterable[Occupant]) -> Iterator[tuple[int, int, list[Occupant]]]:
    """Yield each link's position, each fibre pair, and what is on it, from the lowest edge up."""
    on_fibre = defaultdict(list)
    for occupant in sorted(occupants, key=lambda each: each.hop.ghz - each.width_ghz / 2):
        for place in zip(network.links_on(occupant.hop.route), occupant.hop.fibres, strict=True):
            on_fibre[place].append(occupant)
    return ((link, fibre, found) for (link, fibre), found in on_fibre.items())


def record_overlaps(network: Network, occupants: Iterable[Occupant], findings: Findings) -> None:
    """Record a fault for each two that overlap, with all the links on which they do."""
    clashes: dict[tuple[int, int], tuple[Occupant, Occupant, list[str]]] = {}
    for number, fibre, found in neighbours(network, occupants):
        link, open_ones = network.links[number], list[Occupant]()
        for each in found:
            low = each.hop.ghz - each.width_ghz / 2 + _NOISE_GHZ
            open_ones = [other for other in open_ones if other.hop.ghz + other.width_ghz / 2 > low]
            for other in open_ones:
                if other.family != each.family:
                    label = network.link_label(link.source, link.target) + f" (pair {fibre})" * (fibre > 1)
                    clashes.setdefault((id(other), id(each)), (other, each, []))[2].append(label)
            open_ones.append(each)
    for one, other, links in clashes.values():
        findings.fault(_clash(network, one, other, listed(links)), [*one.places, *other.places])


def _clash(network: Network, one: Occupant, other: Occupant, links: str) -> str:
    def words(each: Occupant) -> str:
        ends = network.link_label(each.hop.route[0], each.hop.route[-1])
        wide = f", {each.width_ghz:g} GHz wide" * bool(each.hop.width_ghz and one.hop.ghz != other.hop.ghz)
        return f"{'the reservation of ' * each.reserves}{each.hop.name} ({ends}{wide})"

    if one.reserves != other.reserves:
        mend = "a row with no rate reserves its spectrum, so give it a rate or mend a channel"
    elif one.hop.ghz == other.hop.ghz:
        mend = "mend a channel or a route, or give a fibre pair"
    else:
        mend = "mend a channel, or give the widths or a fibre pair"
    return f"{words(one)} and {words(other)} overlap on {links}; {mend}"
