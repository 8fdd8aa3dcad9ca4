"""The HTML templates, which escape all that is put into them."""

from collections.abc import Callable
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from grooming.outputs.text import number, writable
from grooming.outputs.view.base import View
from grooming_topologies.wording import counted


@cache
def template(name: str, **filters: Callable[..., object]) -> Template:
    """Return a template from assets/, with these filters besides `number` and `counted`."""
    environment = Environment(
        loader=PackageLoader("grooming.outputs.report", "assets"),
        autoescape=True,
        finalize=lambda value: writable(value) if type(value) is str else value,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(filters, number=number, counted=counted)
    return environment.get_template(name)


def summary_html(view: View) -> str:
    """Return what a plan shows in Jupyter: a piece of HTML that takes its colours from the notebook."""
    return template("notebook.html").render(view=view, plan=view.plan)
