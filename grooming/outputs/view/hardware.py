"""What stands at each site: shelves and cards, filters and amplifiers, and each channel's loss in them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from grooming.model.equipment.hardware import InstalledCard
from grooming.model.equipment.line import FibreEnd, InstalledFilter, LossStep
from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.grid import CHANNELS, channel_of
from grooming.outputs.table import (
    CHANNEL_ID,
    ENDS,
    FIBRE_PAIR,
    SITE,
    Column,
    Record,
    Table,
    Thing,
    joined,
    tabulated,
)
from grooming.outputs.text import number, writable
from grooming.outputs.view.base import View
from grooming.outputs.view.figures import DrawnPort, Rack, Shelf, Unit

_PART, _UNIT = Column("part", "Part", str), Column("unit", "Unit", str)
_FACES = Column("faces", "Faces", str)
_SLOT = Column("shelf", "Shelf"), Column("slot", "Slot")
_DIRECTION = Column("sender", "From", str), Column("receiver", "To", str)
_MARGIN = Column("budget_db", "Budget (dB)", float), Column("margin_db", "Margin (dB)", float)


class Slots:
    """Where each part is mounted."""

    def __init__(self, plan: EquipmentPlan) -> None:
        self._places = {
            (shelf.site, each.part, each.unit): (shelf.number, each.slot)
            for shelf in plan.hardware.shelves
            for each in shelf.contents
        }

    def of(self, site: str, part: str, unit: str) -> tuple[int | None, int | None]:
        """Return a part's shelf and its first slot, or None for each if it is in no shelf."""
        return self._places.get((site, part, unit), (None, None))


def racks(view: View, plan: EquipmentPlan) -> list[Rack]:
    """Return the shelves of each site that has any, and the cards and parts of the line outside them."""
    loose: defaultdict[str, dict[tuple[str, str], Unit]] = defaultdict(dict)
    for site, unit in _units(view, plan):
        loose[site][unit.part, unit.id] = unit
    shelves = defaultdict(list)
    for shelf in sorted(plan.hardware.shelves, key=lambda shelf: shelf.number):
        kind, units = plan.equipment.shelf[shelf.part], []
        for each in shelf.contents:
            unit = loose[shelf.site].pop((each.part, each.unit), Unit(each.part, each.unit))
            units.append(unit._replace(slot=each.slot, slots=each.slots))
        shelves[shelf.site].append(Shelf(shelf.number, shelf.part, kind.slots, kind.rack_units, units))
    return [
        Rack(number, view.labels[site], shelves[site], list(loose[site].values()))
        for site, number in view.site_number.items()
        if shelves[site] or loose[site]
    ]


def _units(view: View, plan: EquipmentPlan) -> Iterator[tuple[str, Unit]]:
    channels = {name: k for k, name in enumerate(plan.optical_channel)}
    circuits = {circuit.id: k for k, circuit in enumerate(plan.circuits)}

    def lit(name: str, channel: str | None) -> DrawnPort:
        thing: Thing | None = ("channel", channels[channel]) if channel in channels and channel else None
        return DrawnPort(f"{name}: {f'channel {channel}' if channel else 'free'}", thing)

    def cages(card: InstalledCard) -> Iterator[DrawnPort]:
        plugged = {plug.cage: plug.circuit for plug in card.clients}
        for cage, rates in enumerate(plan.equipment.card[card.part].cage_rates, 1):
            name = f"Client {cage} ({' or '.join(f'{rate:g}G' for rate in rates)})"
            circuit = plugged.get(cage)
            yield DrawnPort(f"{name}: {circuit or 'free'}", ("path", circuits[circuit]) if circuit else None)

    for card in plan.hardware.cards:
        lines = [lit(f"Line {k}", channel) for k, channel in enumerate(card.line_ports, 1)]
        yield card.site, Unit(card.part, card.id, "", lines, list(cages(card)))
    for end in plan.hardware.fibre_ends:
        facing = f"to {view.labels[end.towards]}"
        for unit in end.filters:
            names = _block(plan, unit)
            drops = [lit(f"Drop {k + 1} ({names[k]})", channel) for k, channel in enumerate(unit.ports)]
            yield end.site, Unit(unit.part, unit.id, f"{facing}, {_block_words(names)}", drops)
        if degree := end.degree:
            drops = [lit(f"Drop {k}", channel) for k, channel in enumerate(degree.ports, 1)]
            yield end.site, Unit(degree.part, degree.id, facing, drops)
    for each in plan.hardware.amplifiers:
        if each.site:
            way = (
                f"to {view.labels[each.target]}"
                if each.site == each.source
                else f"from {view.labels[each.source]}"
            )
            yield each.site, Unit(each.part, each.id, f"{each.stand} {way}")


def _block(plan: EquipmentPlan, unit: InstalledFilter) -> list[str]:
    """Return the names of a filter's channels, in the order of its ports."""
    grid = plan.settings.grid
    assert grid != "flex"  # a valid plan has filters only on a fixed grid
    channels = [channel_of(k + 1, grid) for k in range(CHANNELS[grid])]
    first = [channel.thz for channel in channels].index(unit.first_thz)
    return [channel.name for channel in channels[first : first + len(unit.ports)]]


def _block_words(names: Sequence[str]) -> str:
    return " to ".join(dict.fromkeys((names[0], names[-1])))


def node_words(plan: EquipmentPlan) -> dict[str, str]:
    """Return what light passes through at each site: "ROADM", "filters", "patch" or "passive"."""
    usual = "patch" if plan.equipment.counts_loss else "filters" if plan.settings.grid == "cwdm" else "ROADM"
    nodes = {site.id: "passive" if site.switching == "passive" else usual for site in plan.network.sites}
    ends = plan.hardware.fibre_ends
    return nodes | {
        end.site: "ROADM" if end.degree else "filters" for end in ends if end.degree or end.filters
    }


def line_tables(view: View, plan: EquipmentPlan) -> Iterator[Table]:
    """Yield a table of the filters and ROADM degrees, and one of the amplifiers, if there are any."""
    slots, labels, hardware = Slots(plan), view.labels, plan.hardware

    def placed(site: str | None, part: str, unit: str) -> Record:
        shelf, slot = slots.of(site or "", part, unit)
        return {"part": writable(part), "unit": writable(unit), "shelf": shelf, "slot": slot}

    def filters(end: FibreEnd) -> Iterator[Record]:
        cells: Record = {"name": labels[end.site], "faces": labels[end.towards], "fibre_pair": end.fibre}
        if degree := end.degree:
            yield {
                **cells,
                **placed(end.site, degree.part, degree.id),
                "block": "any",
                "used": len(degree.ports),
            }
        for position, unit in enumerate(end.filters, 1):
            names = _block(plan, unit)
            lit = [name for name, channel in zip(names, unit.ports, strict=True) if channel]
            yield {
                **cells,
                **placed(end.site, unit.part, unit.id),
                "position": position,
                "block": _block_words(names),
                "lit": joined(lit),
                "used": len(lit),
                "free": len(names) - len(lit),
            }

    in_shelves = _SLOT * bool(hardware.shelves)
    ends = sorted(hardware.fibre_ends, key=lambda end: view.site_number[end.site])
    if rows := [(end.site, record) for end in ends for record in filters(end)]:
        columns = SITE, _FACES, FIBRE_PAIR, Column("position", "Place in chain"), _PART, _UNIT, *in_shelves
        ports = Column("block", "Channels", str), Column("lit", "Lit", str), Column("used", "Ports used")
        sites, records = zip(*rows, strict=True)
        table = view.by_site("Filters", [*columns, *ports, Column("free", "Ports free")], records, sites)
        yield table._replace(notes=["The first filter of a chain faces the link."])
    if hardware.amplifiers:
        stands = Column("stand", "Stands as", str), SITE, Column("km", "At kilometre", float)
        amplifiers = (
            {
                **placed(each.site, each.part, each.id),
                "source": labels[each.source],
                "target": labels[each.target],
                "fibre_pair": each.fibre,
                "stand": each.stand,
                "name": each.site and labels[each.site],
                "km": round(each.km, 1),
            }
            for each in hardware.amplifiers
        )
        yield tabulated(
            "Amplifiers",
            [*ENDS, FIBRE_PAIR, *stands, _PART, _UNIT, *in_shelves],
            amplifiers,
            things=[
                ("link", plan.network.link_index[each.source, each.target]) for each in hardware.amplifiers
            ],
            notes=["Each amplifies one direction. Kilometres count from the site that the light comes from."],
        )


def hut_words(plan: EquipmentPlan) -> list[str]:
    """Return "km 80 of A–B" for each place along a link that needs a hut."""
    places: dict[str, None] = {}
    for each in plan.hardware.amplifiers:
        if each.stand == "hut":
            link = plan.network.link(each.source, each.target)
            km = each.km if each.source == link.source else (link.length_km or 0) - each.km
            places[f"km {number(round(km, 1))} of {plan.network.link_label(link.source, link.target)}"] = None
    return list(places)


class _Way(NamedTuple):
    """One direction of a channel, which is `position` in the plan."""

    position: int
    cells: Record
    steps: Sequence[LossStep]


def loss_tables(view: View, plan: EquipmentPlan, *, in_words: bool = False) -> Iterator[Table]:
    """Yield a table with a row for each element that a channel meets in each direction, if loss is counted.

    `in_words` gives one row for each direction, which lists its elements.
    """
    if not plan.equipment.counts_loss:
        return
    ways, labels = list(_ways(view, plan)), view.labels

    def place(step: LossStep) -> str:
        along = step.element in ("fibre", "hut")
        return f"{labels[step.site]}–{labels[step.towards]}" if along else labels[step.site]

    def words(step: LossStep) -> str:
        what = f"{step.element} {step.unit} at {place(step)}" if step.unit else f"fibre {place(step)}"
        return writable(f"{what} ({number(round(step.db, 2))})")

    total = Column("sum_db", "Sum (dB)", float)
    rows: list[tuple[int, Record]] = []
    if in_words:
        columns = [Column("elements", "Elements, each with its loss in dB", str), total]
        for position, cells, steps in ways:
            rows.append(
                (position, {**cells, "elements": " › ".join(map(words, steps)), "sum_db": steps[-1].sum_db})
            )
    else:
        element = Column("element", "Element", str), Column("place", "Where", str), _PART, _UNIT
        columns = [*element, Column("db", "Loss (dB)", float), total]
        for position, cells, steps in ways:
            for step in steps:
                part = {"part": writable(step.part) or None, "unit": writable(step.unit) or None}
                last = {} if step is steps[-1] else {"budget_db": None, "margin_db": None}
                rows.append((position, {**cells, **step._asdict(), **part, "place": place(step), **last}))
    needed = f" It must be at least {number(plan.equipment.margin_db or 0)} dB."
    yield tabulated(
        "Losses",
        [CHANNEL_ID, *_DIRECTION, *columns, *_MARGIN],
        (record for _, record in rows),
        things=[("channel", position) for position, _ in rows],
        notes=[
            f"An amplifier's loss is below 0. The margin is the budget less the sum at the receiver.{needed}"
        ],
    )


def _ways(view: View, plan: EquipmentPlan) -> Iterator[_Way]:
    for position, channel in enumerate(plan.optical_channels):
        if not (mode := plan.mode_of(channel)):
            continue
        budget = mode.budget_db
        for route in channel.route, channel.route[::-1]:
            steps = plan.losses.steps(channel, backwards=route != channel.route)
            cells: Record = {
                "channel_id": writable(channel.id),
                "sender": view.labels[route[0]],
                "receiver": view.labels[route[-1]],
                "budget_db": budget,
                "margin_db": None if budget is None else round(budget - steps[-1].sum_db, 2),
            }
            yield _Way(position, cells, steps)
