"""Filling in the report's template."""

from importlib.resources import files
from pathlib import Path

from markupsafe import Markup

from grooming.model.version import __version__
from grooming.outputs import palette
from grooming.outputs.drawing.labels import LINE_HEIGHT, text_width
from grooming.outputs.drawing.layout import Line, Outline
from grooming.outputs.drawing.map import draw_map
from grooming.outputs.report.data import report_json
from grooming.outputs.report.templates import template
from grooming.outputs.table import Table
from grooming.outputs.view.base import View

_STYLES = "report.css", "map.css", "shelves.css", "charts.css", "chosen.css", "print.css"
_VIEWS = (
    "selection.js",
    "map.js",
    "shelves.js",
    "rows.js",
    "spectrum.js",
    "chosen.js",
    "finder.js",
    "tables.js",
)
_ZOOMS = 1, 2, 4, 8, 16

# The frames of the map, in pixels: alone or beside its key, and on a phone, where it is laid out anew.
_WIDE_MAP, _NARROW_MAP, _PHONE_MAP = (1180, 680), (900, 680), (340, 480)


def write_report(view: View, path: Path) -> None:
    """Write one page that needs no other file and no network."""
    outline, answers = Outline(view.network), view.answers()
    questions = "What to buy", "Where it goes", f"How each {view.noun} runs", "What is nearly full"
    tables = [each for answer in answers for each in answer if isinstance(each, Table)]
    wide = outline.aspect > 1.6
    frames = _WIDE_MAP if wide else _NARROW_MAP, _PHONE_MAP
    scripts = "model.js", *_VIEWS, f"{view.model}.js", *["chart.js"] * bool(view.chart), "main.js"
    page = template("report.html", width=text_width, path=_path)
    page.stream(
        view=view,
        plan=view.plan,
        mark_names=view.mark_names,
        line_height=LINE_HEIGHT,
        labels=view.labels,
        maps=[draw_map(view, outline.fitted(*frame, trim=True), _ZOOMS) for frame in frames],
        wide=wide,
        spectrum=view.spectrum,
        parts=list(zip((*questions, "What a cut takes down"), answers, strict=True)),
        data=Markup(report_json(view, tables)),
        style=style_of(*_STYLES),
        script=Markup("\n".join(map(_asset, scripts))),
        version=__version__,
    ).dump(str(path), encoding="utf-8")


def style_of(*names: str) -> Markup:
    """Return these style sheets of assets/ as one, with the palette's colours."""
    return Markup(_colours() + "".join(map(_asset, names)))


def _asset(name: str) -> str:
    return (files("grooming.outputs.report") / "assets" / name).read_text(encoding="utf-8")


def _colours() -> str:
    named = {
        name: value for name, value in vars(palette).items() if name.isupper() and isinstance(value, str)
    }
    return (
        ":root{"
        + "".join(f"--{name.lower().replace('_', '-')}:{value};" for name, value in named.items())
        + "}\n"
    )


def _path(line: Line) -> str:
    return "".join("M" + "L".join(f"{x:.2f} {y:.2f}" for x, y in part) for part in line)
