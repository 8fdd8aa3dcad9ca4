"""The equipment that may be bought, with its prices."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from grooming.model.grid import CHANNELS
from grooming.model.settings import AnyGrid
from grooming_topologies.clients import client_named

Price = Annotated[float, Field(strict=True, ge=0, le=1e12)]
_Gbps = Annotated[float, Field(strict=True, ge=0.001, le=100_000)]
_Km = Annotated[float, Field(strict=True, gt=0, le=1e6)]
_Thz = Annotated[float, Field(strict=True, ge=150, le=250)]
_Db = Annotated[float, Field(strict=True, ge=0, le=1000)]
_Amount = Annotated[float, Field(strict=True, ge=0, le=1e6)]
_Count = Annotated[int, Field(strict=True, ge=1, le=10_000)]
_Name = Annotated[str, Field(min_length=1)]
_Yes = Annotated[bool, Field(strict=True)]

C_BAND_THZ = (191.325, 196.125)


class _Entry(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Part(_Entry):
    """Something to order, under the number `part`. It takes so many `slots` of a shelf."""

    part: str = ""
    description: str = ""
    price: Price
    watts: _Amount = 0.0
    slots: Annotated[int, Field(strict=True, ge=0, le=1000)] = 0


class Mode(Part):
    """One way to run a line optic or a transponder, of which a channel has two.

    With no `reach_km`, GNPy decides. `clients` are the rates and the named clients that it may carry, if
    not all. A `router` optic may sit in the client's own equipment.
    """

    name: _Name
    gbps: _Gbps
    reach_km: _Km | None
    width_ghz: Annotated[float, Field(strict=True, ge=1, le=5000)]
    clients: Annotated[tuple[_Gbps | str, ...], Field(min_length=1)] | None = None
    router: _Yes = False
    budget_db: _Db | None = None

    def takes(self, gbps: float, client: str | None) -> bool:
        """Return whether `clients` allows a circuit of this rate. A `client` of None is Ethernet."""
        return self.clients is None or any(_is_client(entry, gbps, client) for entry in self.clients)


def _is_client(entry: float | str, gbps: float, client: str | None) -> bool:
    if not isinstance(entry, str):
        return entry == gbps
    named = client_named(entry)
    return named is not None and named.gbps == gbps and (None if named.is_ethernet else named.name) == client


class ClientPort(Part):
    """A port, or a pluggable, for a client of up to so many Gb/s."""

    gbps: _Gbps


class Cages(_Entry):
    """So many cages of a card, each of which takes one client port of any of these rates."""

    count: _Count
    gbps: Annotated[tuple[_Gbps, ...], Field(min_length=1)]


class Card(Part):
    """A card whose line ports each take the optic of one of its `modes`.

    Between two of its line ports it passes any circuits if it `switches`, and all those of a channel
    together if it `regenerates`.
    """

    part: _Name
    slots: Annotated[int, Field(strict=True, ge=0, le=1000)] = 1
    modes: Annotated[tuple[str, ...], Field(min_length=1)]
    line_ports: _Count
    cages: tuple[Cages, ...] = ()
    regenerates: _Yes = False
    switches: _Yes = False

    @cached_property
    def cage_rates(self) -> tuple[tuple[float, ...], ...]:
        """The rates that each cage takes, in the order in which cages are numbered."""
        return tuple(cages.gbps for cages in self.cages for _ in range(cages.count))


class Shelf(Part):
    """A chassis that holds so many `slots`."""

    part: _Name
    slots: Annotated[int, Field(strict=True, ge=1, le=1000)]
    rack_units: _Amount = 0.0


class Filter(Part):
    """A fixed filter for a block of adjacent `channels`. With no `express_db`, it has no express port."""

    part: _Name
    channels: _Count
    drop_db: _Db
    express_db: _Db | None = None


class Roadm(Part):
    """One degree of a ROADM."""

    part: _Name
    drop_db: _Db
    express_db: _Db


class Amplifier(Part):
    """An amplifier for one direction."""

    part: _Name
    gain_db: Annotated[_Db, Field(gt=0)]


class Catalogue(_Entry):
    """The parts and the band. docs/equipment.md defines each key."""

    name: str = ""
    switching_price_per_gbps: Price = 0.0
    band_thz: tuple[_Thz, _Thz] = C_BAND_THZ
    modes: Annotated[tuple[Mode, ...], Field(min_length=1, max_length=500)]
    client_ports: tuple[ClientPort, ...] = ()
    roadm_degree_price: Price | None = None
    amplifier_price: Price | None = None
    amplifier_spacing_km: Annotated[_Km, Field(ge=1)] = 80.0
    currency: str = ""
    cards: Annotated[tuple[Card, ...], Field(max_length=500)] = ()
    shelves: Annotated[tuple[Shelf, ...], Field(max_length=500)] = ()
    filters: Annotated[tuple[Filter, ...], Field(max_length=500)] = ()
    roadms: Annotated[tuple[Roadm, ...], Field(max_length=500)] = ()
    amplifiers: Annotated[tuple[Amplifier, ...], Field(max_length=500)] = ()
    fibre_db_per_km: Annotated[_Db, Field(le=10)] | None = None
    link_loss_db: _Db | None = None
    margin_db: _Db | None = None
    grid: AnyGrid | None = None
    protection_switch_price: Price | None = None

    @cached_property
    def mode(self) -> dict[str, Mode]:
        """Modes by name."""
        return {mode.name: mode for mode in self.modes}

    @cached_property
    def card(self) -> dict[str, Card]:
        """Cards by part number."""
        return {card.part: card for card in self.cards}

    @cached_property
    def shelf(self) -> dict[str, Shelf]:
        """Shelves by part number."""
        return {shelf.part: shelf for shelf in self.shelves}

    @cached_property
    def filter(self) -> dict[str, Filter]:
        """Filters by part number."""
        return {each.part: each for each in self.filters}

    @cached_property
    def degree(self) -> dict[str, Roadm]:
        """ROADM degrees by part number. With neither those nor filters, `roadm_degree_price` buys one."""
        if self.roadms or self.filters or self.roadm_degree_price is None:
            return {each.part: each for each in self.roadms}
        return {"ROADM": Roadm(part="ROADM", price=self.roadm_degree_price, drop_db=0, express_db=0)}

    @cached_property
    def amplifier(self) -> dict[str, Amplifier]:
        """Amplifiers by part number."""
        return {each.part: each for each in self.amplifiers}

    @cached_property
    def counts_loss(self) -> bool:
        """Whether the line is designed part by part, on a power budget. With a GNPy library it is not."""
        budgets = any(mode.budget_db is not None for mode in self.modes)
        by_gnpy = any(mode.reach_km is None for mode in self.modes)
        return bool(self.filters or self.roadms or self.amplifiers or budgets) and not by_gnpy

    @property
    def usual_grid(self) -> AnyGrid:
        """The grid if none is asked for. Filters need a fixed one, and the largest must fit on it."""
        if self.grid or not (self.filters and self.counts_loss):
            return self.grid or "flex"
        return "dwdm100" if all(each.channels <= CHANNELS["dwdm100"] for each in self.filters) else "dwdm50"

    @cached_property
    def spaces_amplifiers(self) -> bool:
        """Whether amplifiers are counted by distance or by GNPy, for want of a budget to place them by."""
        if not self.counts_loss:
            return True
        return self.spaced_amplifier_price is not None and all(mode.budget_db is None for mode in self.modes)

    @property
    def spaced_amplifier_price(self) -> float | None:
        """The price of an amplifier that no budget placed: that of the strongest, if any are listed."""
        return self.strongest_amplifier.price if self.strongest_amplifier else self.amplifier_price

    @cached_property
    def strongest_amplifier(self) -> Amplifier | None:
        """The amplifier with the most gain."""
        return max(self.amplifiers, key=lambda each: (each.gain_db, -each.price), default=None)

    @property
    def has_real_parts(self) -> bool:
        """Whether it lists cards, shelves or parts of the line, so that the order is what to minimise."""
        return bool(self.cards or self.shelves or self.filters or self.roadms or self.amplifiers)

    def is_transponder(self, mode: Mode) -> bool:
        """Return whether a mode is a whole transponder, and not an optic for a card or a router."""
        return not mode.router and mode.name not in self._modes_on_cards

    def client_port(self, gbps: float) -> ClientPort | None:
        """Return the slowest port that fits a circuit, if there is one."""
        fitting = (port for port in self.client_ports if port.gbps >= gbps)
        return min(fitting, key=lambda port: port.gbps, default=None)

    def port_rate(self, gbps: float) -> float:
        """Return the rate of a circuit's client port. If no port fits, it is that of the slowest cage."""
        if port := self.client_port(gbps):
            return port.gbps
        rates = (rate for card in self.cards for cages in card.cages for rate in cages.gbps)
        return min((rate for rate in rates if rate >= gbps), default=gbps)

    @cached_property
    def _modes_on_cards(self) -> frozenset[str]:
        return frozenset(name for card in self.cards for name in card.modes)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.band_thz[0] >= self.band_thz[1]:
            raise ValueError("band_thz must rise; write it like [191.325, 196.125]")
        for fault in (*self._repeated_names(), *self._unknown_names()):
            raise ValueError(fault)
        return self

    def _repeated_names(self) -> Iterator[str]:
        for name, times in Counter(mode.name for mode in self.modes).items():
            if times > 1:
                yield f"{times} of the modes have the name {name!r}; give each its own"
        parts = (*self.cards, *self.shelves, *self.filters, *self.roadms, *self.amplifiers)
        for name, times in Counter(each.part for each in parts).items():
            if times > 1:
                yield f"{times} entries have the part number {name!r}; give each its own"

    def _unknown_names(self) -> Iterator[str]:
        for card in self.cards:
            for name in card.modes:
                if name not in self.mode:
                    yield f"card {card.part} lists the mode {name!r}, which is not in [[modes]]; add it there"
        for mode in self.modes:
            for entry in mode.clients or ():
                if isinstance(entry, str) and not client_named(entry):
                    yield (
                        f"mode {mode.name} lists the client {entry!r}, which is not known; "
                        'give a rate with no quotes, such as 100, or a name such as "100GE" or "STM-64"'
                    )
