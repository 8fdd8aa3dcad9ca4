"""What an inventory's columns are called, and which table of a file is the inventory."""

from dataclasses import replace
from itertools import product

from grooming_adapters.assembly.sizes import settle_sizes
from grooming_adapters.files.source import Source
from grooming_adapters.formats.plan import PLAN_SHEETS
from grooming_adapters.inventory.tunings import looks_tuned
from grooming_adapters.tables import Hints, Role, Sheet, Table, chosen_tables, find_table, no_table, readable
from grooming_adapters.tables.layout import plain_tables
from grooming_adapters.tables.vocabulary import DEMAND
from grooming_adapters.values.signs import is_rate
from grooming_adapters.values.units import is_quantity

CHANNEL_FIELDS = "channel", "itu", "wavelength_number"
# Pairs of columns that give a channel together.
EDGES, FLEXGRID = ("lower_edge", "upper_edge"), ("flexgrid_n", "flexgrid_m")
SPECTRUM_FIELDS = (*CHANNEL_FIELDS, *EDGES, *FLEXGRID)
_REFERENCE = ("id", "ref", "reference", "no", "number")
_SPARE = ("protection", "protect", "backup", "standby", "secondary")


def _edge(words: str) -> str:
    """Return the headings of one edge of a channel: "start frequency", "f min" and so on."""
    nouns, units = (
        ("frequency", "freq", "f", "edge", "edge frequency", "wavelength", "frequenz", "spectrum"),
        ("thz", "ghz", "mhz", "nm"),
    )
    pairs = [pair for word, noun in product(words.split(), nouns) for pair in (word + noun, noun + word)]
    return ",".join((*pairs, *map("".join, product((*pairs, *words.split()), units))))


INVENTORY = DEMAND.plus(
    id=DEMAND.roles["id"].headings
    + ", "
    + ",".join(map("".join, product(("circuit", "cct", "service"), _REFERENCE)))
    + ", circuit, reference, ref",
    name=replace(
        DEMAND.roles["name"],
        maybe="service, circuit name",
        ruled_out_if=lambda _, cells: any(map(is_rate, cells)),
    ),
    count=replace(DEMAND.roles["count"], maybe="", hints=None),
    units=Role("units, timeslots", fits=is_quantity),
    route="route, path, fixed route, working route, working path, primary route, primary path",
    channel=Role(
        "channel, channels, dwdm channel, cwdm channel, wdm channel, optical channel, och, ch, chan, "
        "channel name, channel number, channel no, working channel, wavelength, wavelengths, lambda, "
        "lambdas, frequency, frequencies, freq, centre frequency, center frequency, central frequency, "
        "centre freq, center freq, tx frequency, tx freq, λ, "
        "thz, nm, kanal, canal, frequenz, wellenlange, "
        + ",".join(map("".join, product(("frequency", "wavelength", "channel"), ("thz", "ghz", "nm")))),
        maybe="wave, colour, color, spectrum, band, ghz",
        fits=looks_tuned,
        several=True,
    ),
    itu="itu, itu channel, itu channels, itu ch, itu channel number, itu number, itu t channel, "
    "itu t ch, itu grid",
    wavelength_number="wavelength number",
    lower_edge=_edge("start lower low min minimum from begin left untere"),
    upper_edge=_edge("end stop upper high max maximum to right obere"),
    flexgrid_n="n, flexgrid n, grid n, n value, n index",
    flexgrid_m="flexgrid m, grid m, m value, m index, m",
    channel_id="channel id",
    mode=Role("mode, modes, transponder mode, line mode, operational mode; transponder; line rate"),
    width="width, width ghz, channel width, slot width, spectral width, bandwidth ghz, channel width ghz, "
    "slot width ghz",
    fibre_pair="fibre pair, fiber pair, fibre pairs, fiber pairs, fibre pair number, fiber pair number, pair",
    hand_over="hand over sites, hand over site, handed over at, hand over, hand overs, hand over at, "
    "switched at, changes at",
    regenerated="regeneration sites, regeneration site, regenerated at, regen sites, regen site, regen at, "
    "regens, regen",
    protection=replace(
        DEMAND.roles["protection"],
        headings="protection role, " + DEMAND.roles["protection"].headings,
        fits=None,
        maybe="",
        several=False,
    ),
    protects="protects, protection for, backup for, backup of, standby for",
    spare_route=",".join(map("".join, product(_SPARE, ("route", "path")))),
    spare_channel=",".join(map("".join, product(_SPARE, ("channel", "wavelength", "frequency")))),
    status=replace(DEMAND.roles["status"], headings="status"),
    reason="reason",
    **dict.fromkeys(("max_latency_ms", "hand_off", "year", "period"), ""),
)

_LIT_SHEETS = {"Lightpaths", "Circuits"}
# What our own tables work out from the rest. Leaving it unread loses nothing.
_DERIVED = {
    *("hops", "length_km", "latency_ms", "gsnr_db", "margin_db", "new", "wavelength"),
    *("Hops", "Length (km)", "Latency (ms)", "GSNR (dB)", "Margin (dB)", "New", "Wavelength"),
}


def inventory_tables(source: Source, hints: Hints) -> list[Table]:
    """Return the tables of circuits in a file, and record what they were taken for."""
    usage = hints.usage
    sheets = readable([] if source.is_document else source.all_sheets, usage)
    rejections = []
    if {sheet.name for sheet in sheets} >= PLAN_SHEETS:
        for sheet in sheets:
            usage.record(sheet.file, "", "sheet", sheet.name, minor=True)
        found = (find_table(s, INVENTORY, ("reason",), hints) for s in sheets if s.name == "Rejections")
        rejections = [table for table in found if table is not None]
        sheets = [sheet for sheet in sheets if sheet.name in _LIT_SHEETS]
    tables = [
        table for sheet in plain_tables(sheets, [INVENTORY]) if (table := _table(sheet, hints)) is not None
    ]
    if not tables:
        raise no_table(source.name, sheets, INVENTORY, ("source", "target", "channel"))
    tables = chosen_tables(tables, usage, "live circuits") + rejections
    for table in tables:
        _drop_numbering(table)
        settle_sizes(table)
        for pair in EDGES, FLEXGRID:
            if not table.columns.keys() >= set(pair):
                table.columns = {name: c for name, c in table.columns.items() if name not in pair}
        table.record(usage, "live circuits")
        for heading in _DERIVED.intersection(table.header):
            usage.record(table.sheet.file, table.sheet.section, "column", heading, minor=True)
    return tables


def _table(sheet: Sheet, hints: Hints) -> Table | None:
    for where, channel in product(
        (("source", "target"), ("route",)), (*zip(CHANNEL_FIELDS), EDGES, FLEXGRID)
    ):
        if (table := find_table(sheet, INVENTORY, (*where, *channel), hints)) is not None:
            return table
    return None


def _drop_numbering(table: Table) -> None:
    """Beside a column of real channels, one of whole numbers only counts them, in some way of its own."""
    if (first := table.columns.get("channel")) is None or first.overrule:
        return
    rows = table.sheet.rows[table.first :]
    telling = [
        replace(column, others=())
        for column in (first, *first.others)
        if not all(cell.isdecimal() for row in rows for cell in row[column.index : column.index + 1] if cell)
        or "hz" in column.heading.lower()
    ]
    if telling:
        table.columns["channel"] = replace(telling[0], others=tuple(telling[1:]))
    elif table.columns.keys() & {*CHANNEL_FIELDS[1:], *EDGES}:
        del table.columns["channel"]
