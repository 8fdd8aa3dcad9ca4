"""What is asked of a network, and the lightpaths that answer it."""

from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

from grooming_topologies.network import Route

# The ways to protect a circuit. docs/protection.md says what each buys.
Protection = Literal["1+1", "SNCP", "optical"]


@dataclass(frozen=True, slots=True)
class Demand:
    """A request for `count` lightpaths between two sites.

    Each takes `units` of a wavelength, or as many as `gbps` needs; with neither, one unit.
    `profit` is for each of the `count`. `route` fixes every site passed, ends included; `via`
    fixes only some, in order. `origin` says where the demand was written, for error messages.
    With `protection`, each has a second on a diverse route; True means 1+1. `diverse_from` are the ids
    of other demands to stay apart from, and `diversity` is how far apart, if the file itself says so.

    The rest is for the equipment model. `client` names the signal, such as "STM-64", where that is not
    Ethernet. `max_latency_ms` is one way. A `hand_off` of "port" rules out a coloured optic in the
    client's own equipment. `year` is when the demand is needed, from 0.
    """

    source: str
    target: str
    count: int = 1
    units: int | None = None
    gbps: float | None = None
    profit: float = 1.0
    route: Route | None = None
    via: Route = ()
    id: str | None = None
    origin: str = field(default="", compare=False)
    _: KW_ONLY
    protection: bool | Protection = False
    diverse_from: tuple[str, ...] = ()
    diversity: Literal["link", "site", "best"] | None = None
    client: str | None = None
    max_latency_ms: float | None = None
    hand_off: Literal["port"] | None = None
    year: int = 0

    def __post_init__(self) -> None:
        if not isinstance(others := self.diverse_from, tuple):
            object.__setattr__(self, "diverse_from", (others,) if isinstance(others, str) else (*others,))


@dataclass(frozen=True, slots=True)
class Lightpath:
    """A simple path of site ids that takes `units` of one wavelength from end to end.

    Wavelengths count from 1; 0 means that none is assigned yet. `demand` is the id of its demand, where
    that is not its own. `protects` is the id of the lightpath that it stands by for, and `diverse_from`
    those of demands that it stays apart from. A `live` one was found lit, and is not held to a reach.
    """

    id: str
    route: Route
    units: int = 1
    wavelength: int = 0
    profit: float = 1.0
    demand: str | None = field(default=None, compare=False)
    protects: str | None = None
    diverse_from: tuple[str, ...] = ()
    live: bool = False

    @property
    def hops(self) -> int:
        """The number of links on the route."""
        return len(self.route) - 1
