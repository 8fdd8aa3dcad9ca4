"""The bill of materials: the one place where circuits, channels and hardware become priced parts."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Literal, get_args

from grooming.model.amounts import tidy
from grooming.model.equipment.catalogue import Catalogue, Mode, Part, Shelf
from grooming.model.equipment.channels import Circuit, EquipmentTotals, HandOver, OpticalChannel
from grooming.model.equipment.hardware import Hardware
from grooming.model.settings import EquipmentSettings
from grooming_topologies.network import Link, Network

Kind = Literal[
    "card",
    "transponder",
    "line optic",
    "switching",
    "client port",
    "protection switch",
    "shelf",
    "filter",
    "ROADM degree",
    "amplifier",
    "fibre",
    "lease",
]
KINDS: tuple[Kind, ...] = get_args(Kind)
KINDS_IN_COST: tuple[Kind, ...] = ("card", "transponder", "line optic", "switching")
KINDS_BESIDES = tuple(kind for kind in KINDS if kind not in KINDS_IN_COST)


@dataclass(frozen=True, slots=True)
class BillItem:
    """A `quantity` of one part, at a `site`, or along the link from there `towards` another.

    `part` is the part number. Without one it is a transponder's mode, a client port's rate or an
    amplifier's type, or is empty. Switching is counted in Gb/s, fibre in pairs, and a lease in years of
    one pair. `unit_price` is None where the catalogue gives none. `slots`, `rack_units` and `watts` are
    what one takes.
    """

    site: str
    kind: Kind
    part: str
    quantity: float
    unit_price: float | None = None
    towards: str | None = None
    _: KW_ONLY
    description: str = ""
    slots: int = 0
    rack_units: float = 0
    watts: float = 0
    # Before items are summed, which one this is, as a shelf's contents name it.
    unit: str = field(default="", compare=False, repr=False)

    @classmethod
    def of(cls, entry: Part, kind: Kind, site: str, unit: str = "", *, name: str = "") -> "BillItem":
        """Return one of a catalogue's parts. `name` stands in for a part number that it lacks."""
        shelf = entry if isinstance(entry, Shelf) else None
        return cls(
            site,
            kind,
            entry.part or name,
            1,
            entry.price,
            description=entry.description,
            slots=0 if shelf else entry.slots,
            rack_units=tidy(shelf.rack_units if shelf else 0),
            watts=tidy(entry.watts),
            unit=unit,
        )

    @property
    def price(self) -> float | None:
        """The price of the whole quantity."""
        return None if self.unit_price is None else tidy(self.quantity * self.unit_price)


def price_of(items: Iterable[BillItem], kinds: Sequence[Kind] = KINDS) -> float:
    """Return the price of the items of these kinds, as far as they have one."""
    return tidy(math.fsum(item.price or 0 for item in items if item.kind in kinds))


def totals_of(items: Sequence[BillItem]) -> EquipmentTotals:
    """Return the totals of a whole bill."""
    optics = sum(item.quantity for item in items if item.kind in ("transponder", "line optic"))
    switched = math.fsum(item.quantity for item in items if item.kind == "switching")
    return EquipmentTotals(int(optics), tidy(switched), price_of(items, KINDS_IN_COST), price_of(items))


@dataclass(frozen=True, slots=True)
class SpectrumUse:
    """What one link carries, the spectrum that its channels take, and the fibre pairs that they light.

    `reserved_pairs` of those hold only reservations, which need no equipment.
    """

    source: str
    target: str
    channels: int
    gbps: float
    ghz: float
    fibre_pairs: int
    reserved_pairs: int = 0


def spectrum_use(
    network: Network, circuits: Iterable[Circuit], channels: Iterable[OpticalChannel]
) -> tuple[SpectrumUse, ...]:
    """Return a row for each link, in the network's order."""
    load: defaultdict[str, float] = defaultdict(float)
    for circuit in circuits:
        for name in circuit.rides:
            load[name] += circuit.gbps
    on_link: list[list[tuple[OpticalChannel, int]]] = [[] for _ in network.links]
    for channel in channels:
        for link, fibre in zip(network.links_on(channel.route), channel.fibres, strict=True):
            on_link[link].append((channel, fibre))

    def use(link: Link, lit: Sequence[tuple[OpticalChannel, int]]) -> SpectrumUse:
        pairs = {fibre for _, fibre in lit}
        equipped = {fibre for channel, fibre in lit if channel.mode or load[channel.id]}
        return SpectrumUse(
            link.source,
            link.target,
            channels=len(lit),
            gbps=tidy(math.fsum(load[channel.id] for channel, _ in lit)),
            ghz=tidy(math.fsum(channel.width_ghz for channel, _ in lit)),
            fibre_pairs=len(pairs),
            reserved_pairs=len(pairs - equipped),
        )

    return tuple(map(use, network.links, on_link))


def terminal_items(
    catalogue: Catalogue,
    circuits: Iterable[Circuit],
    channels: Iterable[OpticalChannel],
    handed: Iterable[HandOver],
    hardware: Hardware,
) -> Iterator[BillItem]:
    """Yield the cards, the optics, the switching, the client ports, the protection switches and shelves."""
    modes, routes, card_of = {}, {}, hardware.card_of
    for card in hardware.cards:
        yield BillItem.of(catalogue.card[card.part], "card", card.site, card.id)
    for channel in channels:
        routes[channel.id] = channel.route
        if channel.mode is not None:
            mode = modes[channel.id] = catalogue.mode[channel.mode]
            for site in channel.route[0], channel.route[-1]:
                yield optic_item(catalogue, mode, site, channel.id)
        if channel.protects is not None:
            for site in channel.route[0], channel.route[-1]:
                yield BillItem(site, "protection switch", "", 1, catalogue.protection_switch_price)
    for each in handed:
        one, other = (card_of.get((each.site, name)) for name in each.channels)
        if one and one is other:
            kind = catalogue.card[one.part]
            paid = kind.switches and (each.switched or not kind.regenerates)
        else:
            paid = each.switched and one is other
        if paid:
            yield BillItem(each.site, "switching", "", each.gbps, catalogue.switching_price_per_gbps)

    # A card's client ports are on record. A transponder has one where a circuit ends or passes to a card.
    plugged = {(card.site, plug.circuit, plug.channel) for card in hardware.cards for plug in card.clients}
    ports: Counter[tuple[str, float]] = Counter()
    for circuit in circuits:
        rides, at = circuit.rides, 0
        for before, after in zip((None, *rides), (*rides, None), strict=True):
            site = circuit.route[at]
            shared = circuit.shares_client_ports and not (before and after)
            for name, partner in () if shared else ((before, after), (after, before)):
                if name and (site, name) in card_of:
                    ports[site, circuit.gbps] += (site, circuit.id, name) in plugged
                elif name and not (name in modes and modes[name].router):
                    ports[site, circuit.gbps] += partner is None or (site, partner) in card_of
            at += len(routes[after]) - 1 if after else 0
    for (site, gbps), count in ports.items():
        yield replace(client_port_item(catalogue, gbps, site), quantity=count)
    for shelf in hardware.shelves:
        yield BillItem.of(catalogue.shelf[shelf.part], "shelf", shelf.site)


def optic_item(catalogue: Catalogue, mode: Mode, site: str = "", channel: str = "") -> BillItem:
    """Return what one end of a channel takes, besides any card."""
    kind: Kind = "transponder" if catalogue.is_transponder(mode) else "line optic"
    return BillItem.of(mode, kind, site, channel, name=mode.name)


def client_port_item(catalogue: Catalogue, gbps: float, site: str = "") -> BillItem:
    """Return the client port for a circuit, which has no price if the catalogue lists none that fits."""
    name, port = f"{catalogue.port_rate(gbps):g}G", catalogue.client_port(gbps)
    return (
        BillItem.of(port, "client port", site, name=name) if port else BillItem(site, "client port", name, 1)
    )


def fibre_items(link: Link, years: float) -> Iterator[BillItem]:
    """Yield what it costs to have one fibre pair of a link."""
    if link.price:
        yield BillItem(link.source, "fibre", "", 1, link.price, link.target)
    if link.lease_per_year:
        yield BillItem(link.source, "lease", "", years, link.lease_per_year, link.target)


def placed_line_items(network: Network, catalogue: Catalogue, hardware: Hardware) -> Iterator[BillItem]:
    """Yield the filters, the ROADM degrees and the amplifiers on record. A hut's is listed along its link."""
    for end in hardware.fibre_ends:
        for each in end.filters:
            yield BillItem.of(catalogue.filter[each.part], "filter", end.site, each.id)
        if end.degree:
            yield BillItem.of(catalogue.degree[end.degree.part], "ROADM degree", end.site, end.degree.id)
    for amplifier in hardware.amplifiers:
        link = network.link(amplifier.source, amplifier.target)
        site = amplifier.site or link.source
        item = BillItem.of(catalogue.amplifier[amplifier.part], "amplifier", site, amplifier.id)
        yield item if amplifier.site else replace(item, towards=link.target, slots=0)


def line_items(
    network: Network,
    catalogue: Catalogue,
    settings: EquipmentSettings,
    pairs: Mapping[Link, int],
    designed: Sequence[BillItem] | None,
) -> dict[Link, list[BillItem]]:
    """Return the fibre, the ROADM degrees and the amplifiers of each link, with so many `pairs` lit.

    `designed` are the amplifiers of one pair on each link, as GNPy placed them. Without them, they are
    counted by the catalogue's spacing. Parts that are placed on a power budget are not among these.
    """
    items = {
        link: [replace(item, quantity=item.quantity * count) for item in fibre_items(link, settings.years)]
        for link, count in pairs.items()
        if count
    }
    if settings.grid == "cwdm":  # whose line has only passive filters
        return items
    roadm = min(catalogue.roadms, key=lambda each: each.price, default=None)
    degree = _counted_item("ROADM degree", roadm, catalogue.roadm_degree_price)
    for link, parts in () if catalogue.counts_loss else items.items():
        for site in link.source, link.target:
            if network.site[site].switching != "passive":
                parts.append(replace(degree, site=site, quantity=pairs[link]))
    if not catalogue.spaces_amplifiers:
        return items
    amplifier = _counted_item("amplifier", catalogue.strongest_amplifier, catalogue.amplifier_price)
    for item in designed or ():
        if (link := network.link(item.site, item.towards or "")) in items:
            kind = catalogue.amplifier.get(item.part)
            price = kind.price if kind else amplifier.unit_price
            items[link].append(replace(item, quantity=item.quantity * pairs[link], unit_price=price))
    for section in _sections(network, list(items)) if designed is None else ():
        each_span = 2 * max(pairs[link] for link in section)  # one for each direction of each pair
        for link, spans in _spans_ending(section, catalogue.amplifier_spacing_km):
            quantity = each_span * spans
            items[link].append(replace(amplifier, site=link.source, towards=link.target, quantity=quantity))
    return items


def _counted_item(kind: Kind, entry: Part | None, price: float | None) -> BillItem:
    """Return a part that is counted and not placed, so that it has no slot. Without one, it has `price`."""
    return replace(BillItem.of(entry, kind, ""), slots=0) if entry else BillItem("", kind, "", 1, price)


def _spans_ending(section: Sequence[Link], spacing_km: float) -> Iterator[tuple[Link, int]]:
    """Cut a run of links into the fewest equal spans, and yield how many of those end on each link."""
    whole = math.fsum(link.length_km or 0 for link in section)
    spans, ended = math.ceil(tidy(whole / spacing_km)), 0
    for count, link in enumerate(section if spans else (), 1):
        km = math.fsum(link.length_km or 0 for link in section[:count])
        before, ended = ended, math.floor(tidy(spans * km / whole))
        yield link, ended - before


def _sections(network: Network, lit: Sequence[Link]) -> Iterator[list[Link]]:
    """Yield the links in runs, joined at each splice: a passive site at which just two of them meet."""
    at_site = defaultdict(list)
    for link in lit:
        at_site[link.source].append(link)
        at_site[link.target].append(link)
    splices = {
        s for s, links in at_site.items() if len(links) == 2 and network.site[s].switching == "passive"
    }
    seen: set[Link] = set()
    for first in lit:
        if first in seen:
            continue
        section = [first]
        seen.add(first)
        for site in first.source, first.target:
            section.reverse()
            while site in splices and (onward := [link for link in at_site[site] if link not in seen]):
                link = onward[0]
                section.append(link)
                seen.add(link)
                site = link.target if site == link.source else link.source
        yield section


def summed(network: Network, items: Iterable[BillItem]) -> tuple[BillItem, ...]:
    """Return one item for each part at each place, by site in the network's order, and then by kind."""
    return _items(network, _quantities(items))


def by_part(items: Iterable[BillItem]) -> list[BillItem]:
    """Return one item for each part, wherever it stands, by kind. Their `site` is empty."""
    anywhere = (replace(item, site="", towards=None) for item in items)
    return sorted(_listed(_quantities(anywhere)), key=_place_in_site)


def beyond(network: Network, these: Iterable[BillItem], those: Iterable[BillItem]) -> tuple[BillItem, ...]:
    """Return what `these` have and `those` lack. A part can be used again only at its own site."""
    had = _quantities(those)
    return _items(network, {part: count - had.get(part, 0) for part, count in _quantities(these).items()})


def _quantities(items: Iterable[BillItem]) -> dict[BillItem, float]:
    """Return the quantity of each part at each place, by an item of one."""
    quantities: defaultdict[BillItem, float] = defaultdict(float)
    for item in items:
        quantities[item if item.quantity == 1 else replace(item, quantity=1)] += item.quantity
    return quantities


def _listed(quantities: Mapping[BillItem, float]) -> Iterator[BillItem]:
    for one, count in quantities.items():
        if (quantity := tidy(round(count, 6))) > 0:
            yield replace(one, quantity=quantity, unit_price=one.unit_price and tidy(one.unit_price), unit="")


def _items(network: Network, quantities: Mapping[BillItem, float]) -> tuple[BillItem, ...]:
    order = {site: number for number, site in enumerate(network.site)}
    return tuple(sorted(_listed(quantities), key=lambda item: (order[item.site], _place_in_site(item))))


def _place_in_site(item: BillItem) -> tuple[int, str, float, str]:
    """A part whose name starts with a number goes by it, so that 40G comes before 100G."""
    rate = re.match(r"\d+(\.\d+)?", item.part)
    return KINDS.index(item.kind), item.towards or "", float(rate[0]) if rate else math.inf, item.part
