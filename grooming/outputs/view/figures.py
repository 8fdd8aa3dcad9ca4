"""The values that a view hands to the writers: totals, figures, racks and the report's answers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from grooming.outputs.palette import Mark
from grooming.outputs.table import (
    Table,
    Thing,
)
from grooming.outputs.text import capitalised, number, total_noun


@dataclass(frozen=True, slots=True)
class Total:
    """One of a plan's totals, beside that of its model's baseline, where that is known."""

    key: str
    used: float
    baseline: float | None = None
    decimals: int = 0  # of the saving, as a percentage

    @property
    def noun(self) -> str:
        """The total's name, within a sentence."""
        return total_noun(self.key)

    @property
    def phrase(self) -> str:
        """The same, where it needs an article: "the order"."""
        return "the order" if self.key == "order" else self.noun

    @property
    def name(self) -> str:
        """The total's name, as a heading."""
        return capitalised(self.noun)

    @property
    def at_least(self) -> bool:
        """Whether `baseline`, and so the saving, is only known to be this or more."""
        return self.key == "wavelengths"

    @property
    def saving(self) -> float | None:
        """The share of `baseline` that the plan saves, if it saves any."""
        return 1 - self.used / self.baseline if self.baseline and self.used < self.baseline else None

    @property
    def baseline_words(self) -> str:
        """The baseline, as "312" or "≥ 54", or nothing."""
        return "" if self.baseline is None else "≥ " * self.at_least + number(self.baseline)

    @property
    def saving_words(self) -> str:
        """The saving, as "2.4%" or "≥ 80%", or nothing."""
        return "≥ " * self.at_least + f"{self.saving:.{self.decimals}%}" if self.saving else ""


class Order(NamedTuple):
    """The price of all that must be bought, and a phrase for what that holds or leaves out, if need be."""

    price: float
    currency: str
    scope: str

    def __str__(self) -> str:
        return ", ".join(filter(None, (f"{number(self.price)} {self.currency}".strip(), self.scope)))


class Figure(NamedTuple):
    """A figure, with a heading above it and a sentence beneath."""

    heading: str
    value: str
    sentence: str


class SiteStock(NamedTuple):
    """`mark` is the site's own, apart from its regenerators. `terminals` counts its ADMs or transponders."""

    site: str
    mark: Mark
    terminals: int
    regenerators: int
    words: str


class Fill(NamedTuple):
    """How much of a `measure`, such as slots, a link or a site has `used` of the `whole`."""

    thing: Thing
    name: str
    measure: str
    used: float
    whole: float
    channels: int | None = None
    dark_pairs: int | None = None


class DrawnPort(NamedTuple):
    """A port in a drawing: its name with what is in it, and that thing unless it is free."""

    words: str
    thing: Thing | None


class Unit(NamedTuple):
    """A card or a part of the line, in a drawing. In a shelf it takes so many `slots`, from `slot`."""

    part: str
    id: str
    words: str = ""
    line_ports: Sequence[DrawnPort] = ()
    client_ports: Sequence[DrawnPort] = ()
    slot: int = 0
    slots: int = 0


class Shelf(NamedTuple):
    """A shelf, in a drawing."""

    number: int
    part: str
    slots: int
    rack_units: float
    units: Sequence[Unit]

    @property
    def used(self) -> int:
        """How many slots are taken."""
        return sum(unit.slots for unit in self.units)


class Rack(NamedTuple):
    """All that stands at a site, given by its position and its name. `loose` units are in no shelf."""

    site: int
    name: str
    shelves: Sequence[Shelf]
    loose: Sequence[Unit]


Drawing = Literal["map", "shelves", "wavelengths", "spectrum"]


class Answers(NamedTuple):
    """The tables and drawings with which the report answers each of its questions, in its order."""

    what_to_buy: Sequence[Table | Drawing]
    where_it_goes: Sequence[Table | Drawing]
    how_each_runs: Sequence[Table | Drawing]
    what_is_nearly_full: Sequence[Table | Drawing]
    what_a_cut_takes_down: Sequence[Table | Drawing]
