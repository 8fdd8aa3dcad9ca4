"""What an inventory says, before it is set against a model's rules."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from grooming_topologies.network import Route


class Place(NamedTuple):
    """A file or a sheet, and a row's number in it."""

    sheet: str
    row: int


class Fault(NamedTuple):
    """What is wrong, with the mend, and the rows that say it."""

    problem: str
    places: tuple[Place, ...]


class Tuning(NamedTuple):
    """A centre frequency. A band has a width too, and a CWDM channel its nominal wavelength."""

    ghz: float
    width_ghz: float | None = None
    cwdm_nm: int | None = None


class Ordinal(NamedTuple):
    """A wavelength given by its number in the plan's grid, counting from 1."""

    number: int


class Listing(NamedTuple):
    """One channel as a row gives it. `fibres` has one pair for each link, or one for all of them."""

    tuning: Tuning | Ordinal
    mode: str = ""
    width_ghz: float | None = None
    fibres: tuple[int, ...] = (1,)
    id: str = ""


@dataclass(frozen=True, slots=True)
class Entry:
    """A live circuit or, with no size, a reservation. A reservation with no `ends` is on every link.

    `channels` are in the order of the route, and `stops` are the sites between them, or at which
    a single one is regenerated, where the row names those.
    An entry with a `rejection` is one that a plan of ours left out, so it is not lit.
    A reservation from a colouring plan is `rounded` out to whole wavelengths, and so may overlap others.
    A `held` one says that it is only reserved, so a mode on it is no sign of equipment.
    """

    place: Place
    id: str
    ends: Route
    channels: tuple[Listing, ...]
    gbps: float | None = None
    units: int | None = None
    route: Route | None = None
    via: Route = ()
    stops: Route = ()
    profit: float = 1.0
    demand: str | None = None
    protects: str | None = None
    diverse_from: tuple[str, ...] = ()
    rejection: str | None = None
    rounded: bool = False
    held: bool = False
    protection: Literal["SNCP", "optical"] | None = None
    client: str | None = None

    @property
    def reserves(self) -> bool:
        """Whether it only takes spectrum."""
        return self.gbps is None and self.units is None


@dataclass(frozen=True)
class Inventory:
    """The entries of a file. `faults` are of the rows that could not be read."""

    file: str
    entries: tuple[Entry, ...] = field(repr=False)
    faults: tuple[Fault, ...] = ()
    notices: tuple[str, ...] = ()
