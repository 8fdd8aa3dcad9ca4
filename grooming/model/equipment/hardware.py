"""The cards, shelves and parts of the line that stand at each site, and what is plugged where."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from grooming.model.equipment.line import FibreEnd, InstalledAmplifier


@dataclass(frozen=True, slots=True)
class ClientPlug:
    """The client port in a `cage`, counting from 1, by which a circuit joins or leaves a channel."""

    cage: int
    circuit: str
    channel: str


@dataclass(frozen=True, slots=True)
class InstalledCard:
    """A card of the catalogue. `line_ports` has the id of the channel on each line port, or None."""

    id: str
    site: str
    part: str
    line_ports: tuple[str | None, ...]
    clients: tuple[ClientPlug, ...] = ()


@dataclass(frozen=True, slots=True)
class Mounted:
    """A part in so many `slots` of a shelf, from `slot`, which counts from 1.

    `unit` says which it is: the id of a card or of a part of the line, or that of a transponder's channel.
    """

    slot: int
    slots: int
    part: str
    unit: str


@dataclass(frozen=True, slots=True)
class InstalledShelf:
    """A shelf of the catalogue. Its `number` counts from 1 at each site."""

    site: str
    number: int
    part: str
    contents: tuple[Mounted, ...] = ()


@dataclass(frozen=True)
class Hardware:
    """All that a plan places. A channel's end that is on no card is a transponder, or sits in a router."""

    cards: tuple[InstalledCard, ...] = ()
    shelves: tuple[InstalledShelf, ...] = ()
    fibre_ends: tuple[FibreEnd, ...] = ()
    amplifiers: tuple[InstalledAmplifier, ...] = ()

    @cached_property
    def card_of(self) -> Mapping[tuple[str, str], InstalledCard]:
        """The card of each channel's end that has one, by the site and the channel's id."""
        return {(card.site, name): card for card in self.cards for name in card.line_ports if name}
