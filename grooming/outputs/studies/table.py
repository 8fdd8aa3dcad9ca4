"""A study as rows: for a file, for a program and for the screen."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from textwrap import fill

from grooming.model.colouring.totals import Totals
from grooming.model.study import Failure, Point, Study
from grooming.outputs.table import Cell, Column, Table, write_csv
from grooming.outputs.text import WIDTH, number, table, total_noun, writable
from grooming.outputs.view.figures import Total
from grooming_topologies.wording import counted, listed

_TOTALS = {key: total_noun(key) for key in asdict(Totals())}
_TRAFFIC = Column("demands", "Demands", str), Column("growth", "Growth", float)
_OUTCOME = (
    Column("cost", "Cost", float),
    Column("lower_bound", "Lower bound", float),
    Column("gap_percent", "Gap (%)", float),
    Column("seconds", "Seconds", float),
    Column("error", "Error", str),
)
# By what the study's model carries.
_COLUMNS = {
    "lightpath": (
        *_TRAFFIC,
        Column("g", "g"),
        Column("reach_km", "Reach (km)", float),
        Column("reach_hops", "Reach (links)"),
        Column("lightpaths", "Lightpaths"),
        Column("rejected", "Rejected"),
        *(Column(key, name[0].upper() + name[1:]) for key, name in _TOTALS.items()),
        Column("minimize", "Minimised", str),
        *_OUTCOME,
    ),
    "circuit": (
        *_TRAFFIC,
        Column("equipment", "Equipment", str),
        Column("switching", "Switching", str),
        Column("circuits", "Circuits"),
        Column("rejected", "Rejected"),
        Column("transponders", "Transponders"),
        Column("switched_gbps", "Switched (Gb/s)", float),
        Column("fullest_ghz", "Fullest link (GHz)", float),
        Column("extra_fibre_pairs", "Extra fibre pairs"),
        Column("muxponder_cost", "Cost with muxponders", float),
        *_OUTCOME,
        Column("order", "Order", float),
        Column("currency", "Currency", str),
        Column("links_lit", "Links lit"),
        Column("minimize", "Minimised", str),
        Column("rank", "Rank"),
    ),
}
_EQUIPMENT_ON_SCREEN = {
    "transponders": "transponders",
    "links_lit": "links lit",
    "fullest_ghz": "fullest GHz",
}
_PHRASES = {
    "growth": "traffic × {}",
    "g": "g = {}",
    "reach_km": "reach {} km",
    "reach_hops": "reach {} link",
    "switching": "switching {}",
}


def records(study: Study) -> list[dict[str, Cell]]:
    """Return a record for each scenario, with every column. An empty cell is None."""
    ranks = _ranks(study)
    cells = (_cells(study, point) | {"rank": ranks.get(point)} for point in study.points)
    return [{column.key: row.get(column.key) for column in _COLUMNS[study.noun]} for row in cells]


def _currency(study: Study, point: Point) -> str:
    catalogue = study.scenarios[point].catalogue
    return catalogue.currency if catalogue else ""


def _ranks(study: Study) -> dict[Point, int]:
    """Rank, by the minimised total, the equipment plans that carry the whole of the same traffic.

    Plans in different currencies have no rank, and nor has a plan with no rival.
    """
    rivals: defaultdict[object, dict[Point, float]] = defaultdict(dict)
    for point, figures in study.planned.items():
        if point.equipment and not figures.rejected:
            rivals[point.demands, point.growth][point] = figures.cost
    return {
        point: 1 + sum(other < cost for other in costs.values())
        for costs in rivals.values()
        if len(costs) > 1 and len({_currency(study, point) for point in costs} - {""}) <= 1
        for point, cost in costs.items()
    }


def _cells(study: Study, point: Point) -> dict[str, Cell]:
    cells = point._asdict() | {"minimize": study.minimize}
    cells |= {key: writable(cells[key] or "") or None for key in ("demands", "equipment")}
    if isinstance(outcome := study.outcomes[point], Failure):
        return cells | {"error": writable(outcome.reason)}
    return {
        **cells,
        **outcome.totals,
        f"{study.noun}s": outcome.carried,
        "rejected": outcome.rejected,
        "currency": writable(_currency(study, point)) or None,
        "cost": outcome.cost,
        "lower_bound": outcome.lower_bound,
        "gap_percent": None if outcome.gap is None else round(100 * outcome.gap, 2),
        "seconds": outcome.seconds,
    }


def _table(study: Study) -> Table:
    return Table("Study", _COLUMNS[study.noun], [list(record.values()) for record in records(study)])


def write_rows(study: Study, path: Path) -> None:
    """Write the table as CSV."""
    rows = _table(study)
    write_csv(path, [column.key for column in rows.columns], rows.rows)


def write_sheet(study: Study, path: Path) -> None:
    """Write the table as a workbook."""
    from grooming.outputs.workbook import add_table, new_workbook

    with new_workbook(path) as book:
        add_table(book, _table(study))


def study_screen(study: Study) -> str:
    """Return what `grooming sweep` prints: the columns that tell scenarios apart, and their totals."""
    rejects = any(figures.rejected for figures in study.planned.values())
    extra_fibre = any(figures.totals.get("extra_fibre_pairs") for figures in study.planned.values())
    carried, colouring = f"{study.noun}s", study.noun == "lightpath"
    varied = study.varied or ["g" if colouring else "switching"]
    rows = records(study)
    ranked = any(row.get("rank") for row in rows)
    priced_in = {"currency": ""} if any(row.get("currency") for row in rows) else {}
    proved = {"lower_bound": "bound", "gap_percent": "gap"}
    proved = {"cost": "cost", **proved} if study.minimize == "cost" else proved
    shown = {
        **{column.key: column.heading.lower() for column in _COLUMNS[study.noun] if column.key in varied},
        **({"rank": "rank"} if ranked else {}),
        **({} if colouring else {"order": "order", **priced_in, **proved}),
        carried: carried,
        **({"rejected": "rejected"} if rejects else {}),
        **({**_TOTALS, **proved} if colouring else _EQUIPMENT_ON_SCREEN),
        **({"extra_fibre_pairs": "extra pairs"} if extra_fibre else {}),
    }
    if ranked:
        traffics = list(dict.fromkeys((row["demands"], row["growth"]) for row in rows))
        rows.sort(
            key=lambda row: (
                traffics.index((row["demands"], row["growth"])),
                row["rank"] or len(study.points),
            )
        )

    def cell(record: dict[str, Cell], key: str) -> Cell:
        if record[key] is None:
            return "none" if key in varied else "failed" if key == carried else ""
        return f"{record[key]:.1f}%" if key == "gap_percent" else record[key]

    words = [k for k, key in enumerate(shown) if key in ("demands", "equipment", "switching")]
    text = table(list(shown.values()), [[cell(row, key) for key in shown] for row in rows], left=words)
    return f"{text}\n\n{fill(' '.join(_footnotes(study, rows)), WIDTH)}"


def _footnotes(study: Study, rows: list[dict[str, Cell]]) -> Iterator[str]:
    ranked = any(row.get("rank") for row in rows)
    yield f"The {'rank, the ' * ranked}bound and the gap are for {Total(study.minimize, 0).phrase}."
    if study.noun == "lightpath":
        return
    if study.minimize == "cost":
        yield "--minimize order minimises the whole order."
    unpriced = (
        point.equipment or "" for point, each in study.planned.items() if each.totals.get("unpriced_items")
    )
    if catalogues := list(dict.fromkeys(unpriced)):
        yield f"Some parts have no price in {listed(catalogues)}, and are not in the order."
    if any(row["rejected"] for row in rows):
        yield "A plan that rejects circuits has no rank."
    if len({row["currency"] for row in rows} - {None}) > 1:
        yield "Orders in different currencies have no rank."


def assumptions(study: Study) -> list[str]:
    """Return what planning assumed, in the first scenario of each demand file and catalogue."""
    first: dict[object, list[str]] = {}
    for point, figures in study.planned.items():
        first.setdefault((point.demands, point.equipment), figures.notices)
    return list(dict.fromkeys(notice for notices in first.values() for notice in notices))


def failures(study: Study) -> list[str]:
    """Return a sentence for each reason why scenarios failed."""
    by_reason = defaultdict(list)
    for point, failure in study.failed.items():
        by_reason[failure.reason].append(point)
    return [f"{_naming(study, points)} failed: {reason}" for reason, points in by_reason.items()]


def rejections(study: Study) -> list[str]:
    """Return a sentence on the scenarios that leave something out, unless a budget makes that the aim."""
    short = {point: figures for point, figures in study.planned.items() if figures.rejection}
    if not short:
        return []
    reason = next(iter(short.values())).rejection
    return [f"{_naming(study, list(short))} left out {study.noun}s, the first because: {reason}"]


def phrase(name: str, value: str | float | None) -> str:
    """Return "g = 4" or "reach 600 km" for a field of `Point`."""
    if value is None:
        return "no reach given" if name == "reach_km" else "no reach in links given"
    text = _PHRASES.get(name, "{}").format(value if isinstance(value, str) else number(value))
    return text + "s" * (name == "reach_hops" and value != 1)


def _naming(study: Study, points: list[Point]) -> str:
    """Return "3 scenarios (g = 2)", with what the points have in common."""
    shared = [name for name in study.varied if len({getattr(point, name) for point in points}) == 1]
    common = ", ".join(phrase(name, getattr(points[0], name)) for name in shared)
    return counted(len(points), "scenario") + (f" ({common})" if common else "")
