"""What reading gives."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path

from grooming_adapters.inventory.entries import Inventory
from grooming_adapters.usage import Use
from grooming_topologies.demands import Demand
from grooming_topologies.network import Network


@dataclass(frozen=True)
class Reading:
    """A network with its demands, which name sites by id, and a notice for each thing assumed or mended.

    `notices` are about the network and `demand_notices` about the demands, so whoever replaces the
    demands can drop their notices too. `aliases` are the file's other names for site ids, such as
    those of GNPy's transceivers; pass them to `read_demands`.

    `uses` says what each sheet, layer, column and attribute was taken for.

    The rest is private. `files` are the network's, and `inventory` is what is lit already. Where parallel
    links have different risks, `parallel_routes` is the same network with them kept apart, each but the
    shortest by a passive site. `unread_limits` are errors in sites' switching or links' fibre pairs, which
    stop only the equipment model.
    """

    network: Network
    demands: tuple[Demand, ...] = ()
    notices: tuple[str, ...] = ()
    format: str = ""
    demand_notices: tuple[str, ...] = ()
    aliases: Mapping[str, str] = field(default_factory=dict, compare=False)
    _: KW_ONLY
    files: tuple[Path, ...] = field(default=(), compare=False)
    uses: tuple[Use, ...] = field(default=(), compare=False, repr=False)
    parallel_routes: Network | None = None
    inventory: Inventory | None = field(default=None, repr=False)
    unread_limits: tuple[str, ...] = field(default=(), repr=False)
