"""A forecast as a screen, as rows of JSON, as a report, and as a file for each year."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from grooming.model.amounts import tidy
from grooming.model.equipment.bill import by_part
from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.forecast import Forecast, link_room, site_rooms
from grooming.model.version import __version__
from grooming.outputs.formats import GNPY_ENDING, PATCH_NAME
from grooming.outputs.text import Line, fields, number, table
from grooming.outputs.view.equipment import EquipmentView
from grooming_topologies.wording import counted, listed

YEAR = "{year}"  # in a file's name


def forecast_rows(forecast: Forecast) -> list[dict[str, Any]]:
    """Return what `--json` prints."""
    keys = "year", "circuits", "spend", "rejected"
    return [
        {**{key: getattr(year, key) for key in keys}, "full_links": list(year.full_links)}
        for year in forecast.years
    ]


def forecast_screen(forecast: Forecast) -> str:
    """Return a row for each year, and what needs attention."""
    rows = [
        (
            str(year.year),
            year.circuits,
            year.spend,
            year.rejected,
            listed(year.full_links) if year.full_links else "",
        )
        for year in forecast.years
    ]
    years = table(("year", "circuits", "spend", "rejected", "full links"), rows, left=(0, 4))
    return f"{years}\n\n{fields(_findings(forecast))}"


def _findings(forecast: Forecast) -> Iterator[Line]:
    start, last = forecast.start, forecast.years[-1]
    spend = f"{number(forecast.spend)} {start.equipment.currency}".strip()
    over = counted(len(forecast.years), "year")
    yield (
        "Spend",
        f"{spend} over {over}, from {counted(len(start.circuits), 'circuit')} today",
    )
    if not last.rejected and (saved := tidy(forecast.spend_year_by_year - forecast.spend)):
        yield "Looking ahead", f"saves {number(saved)} against planning each year on its own"
    elif not last.rejected and len(forecast.years) > 1:
        yield "Looking ahead", "was not found to save anything"
    if unpriced := {row.name: None for row in _orders(forecast) if row.price is None}:
        yield "Not in spend", f"{listed(list(unpriced), 6)}, for which the catalogue has no price"
    if last.rejected:
        first = last.plan.rejected[0]
        yield "Rejected", f"{counted(last.rejected, 'circuit')}, such as {first.id}: {first.reason}"


def yearly_paths(path: Path, years: int) -> list[Path]:
    """Return the file of each year that `-o` stands for, or none if it is the forecast's own report."""
    name = path.name
    if YEAR not in name:
        if path.suffix.lower() == ".html":
            return []
        ending = PATCH_NAME.search(name) or re.search(rf"({re.escape(GNPY_ENDING)}|\.[^.]*|)$", name, re.I)
        stem, rest = name[: ending.start()] if ending else name, ending[0] if ending else ""
        name = f"{stem}-{YEAR}{rest}" if stem else f"year-{YEAR}.{rest.lstrip('.')}"
    return [path.with_name(name.replace(YEAR, str(year))) for year in range(1, years + 1)]


class _Order(NamedTuple):
    name: str
    quantities: Sequence[float]
    price: float | None


class _Cell(NamedTuple):
    text: str
    share: float
    full: bool


class _Outlook(NamedTuple):
    """A link's spectrum or a site's slots, today and in each year."""

    name: str
    cells: Sequence[_Cell]

    @property
    def runs_out(self) -> int | None:
        return next((year for year, cell in enumerate(self.cells) if cell.full), None)


def write_forecast(forecast: Forecast, path: Path) -> None:
    """Write one page that needs no other file, no script and no network."""
    from grooming.outputs.report.page import style_of
    from grooming.outputs.report.templates import template

    plans = [forecast.start, *(year.plan for year in forecast.years)]
    template("forecast.html").stream(
        forecast=forecast,
        findings=list(_findings(forecast)),
        orders=list(_orders(forecast)),
        links=_soonest_first(_links(plans)),
        sites=_soonest_first(_sites(plans)),
        style=style_of("report.css", "forecast.css"),
        version=__version__,
    ).dump(str(path), encoding="utf-8")


def _orders(forecast: Forecast) -> Iterator[_Order]:
    ordering = EquipmentView(forecast.start).ordering
    bought = [by_part(year.plan.extension.to_buy if year.plan.extension else ()) for year in forecast.years]
    for total in by_part(item for items in bought for item in items):
        part = total.kind, total.part, total.unit_price
        each = [sum(i.quantity for i in items if (i.kind, i.part, i.unit_price) == part) for items in bought]
        name = ": ".join(dict.fromkeys((ordering.name(total), ordering.description(total))))
        yield _Order(name, each, total.price)


def _links(plans: Sequence[EquipmentPlan]) -> Iterator[_Outlook]:
    network = plans[0].network
    by_link = zip(*(link_room(plans[0], plan) for plan in plans), strict=True)
    for link, rooms in zip(network.links, by_link, strict=True):
        cells = [_Cell(f"{room.used:.0%}", room.used, room.full) for room in rooms]
        yield _Outlook(network.link_label(link.source, link.target), cells)


def _sites(plans: Sequence[EquipmentPlan]) -> Iterator[_Outlook]:
    network = plans[0].network
    for site, rooms in site_rooms(plans).items():
        cells = [
            _Cell(f"{r.used} of {r.slots}" if r.slots else "–", r.used / (r.slots or 1), r.full)
            for r in rooms
        ]
        yield _Outlook(network.label(site), cells)


def _soonest_first(outlooks: Iterator[_Outlook]) -> list[_Outlook]:
    return sorted(
        (each for each in outlooks if each.cells[-1].share),
        key=lambda each: (len(each.cells) if each.runs_out is None else each.runs_out, -each.cells[-1].share),
    )
