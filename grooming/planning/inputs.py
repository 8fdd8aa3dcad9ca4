"""Whatever the caller has, as a network with demands."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, SupportsFloat, TypeAlias

from grooming.solving.stages import stage
from grooming_adapters.assembly.demands import as_client
from grooming_adapters.inventory.reader import with_inventory
from grooming_adapters.loading import accounted, load_demands, load_graph, load_network
from grooming_adapters.reading import Reading
from grooming_adapters.usage import ColumnChoice, SheetChoice, Usage
from grooming_adapters.values.words import PROTECTION, key_of
from grooming_topologies.clients import client_at, client_named
from grooming_topologies.demands import Demand, Protection
from grooming_topologies.errors import InputError
from grooming_topologies.finder import SiteFinder
from grooming_topologies.network import Network
from grooming_topologies.wording import counted

if TYPE_CHECKING:
    import networkx as nx

File: TypeAlias = str | PathLike[str]
NetworkSource: TypeAlias = "File | Sequence[File] | Reading | Network | nx.Graph[Any]"
DemandSource: TypeAlias = File | Iterable[Demand | tuple[Any, ...]]


def read(
    network: NetworkSource,
    demands: DemandSource | None = None,
    *,
    live: File | None = None,
    format: str | None = None,
    snap_m: float | None = None,
    demand_unit: float | None = None,
    columns: ColumnChoice | None = None,
    sheet: SheetChoice | None = None,
) -> Reading:
    """Read a network and its demands, without planning. `demands` replace those in the network's file.

    `format` overrides the one found from the content, `snap_m` is how near a GIS line must pass to
    a site, and `demand_unit` is the volume that one lightpath carries. `columns` gives the heading of
    any role, as in `{"length_km": "Route km"}`, and `sheet` the sheets or layers to prefer.
    `live` is a table of the circuits that are lit already.
    """
    usage = Usage(columns, sheet)
    reading = load(network, demands, usage, format=format, snap_m=snap_m, demand_unit=demand_unit)
    if live is not None:
        were_asked_for = demands is not None or isinstance(network, Reading)
        with stage("Reading"):
            reading = with_inventory(reading, Path(live), usage, keep_demands=were_asked_for)
    return accounted(reading, usage)


@stage("Reading")
def load(
    network: NetworkSource,
    demands: DemandSource | None,
    usage: Usage,
    *,
    format: str | None = None,
    snap_m: float | None = None,
    demand_unit: float | None = None,
) -> Reading:
    """Do the work of `read`, with a `usage` that further files may share until it is `accounted`."""
    if isinstance(network, str | PathLike):
        network = [network]
    if isinstance(network, Sequence):
        if not network or not all(isinstance(file, str | PathLike) for file in network):
            raise InputError(
                "a list must name the network's files; for a list of links, give a NetworkX graph"
            )
        paths = [Path(file) for file in network]
        reading = load_network(
            paths,
            usage,
            format=format,
            snap_m=snap_m,
            demand_unit=demand_unit,
            demands_replaced=demands is not None,
        )
    elif isinstance(network, Network):
        reading = Reading(network)
    elif isinstance(network, Reading):
        reading = network
    else:
        reading = load_graph(network, usage, demand_unit=demand_unit)
    if demands is None:
        return reading

    if isinstance(demands, str | PathLike):
        asked = load_demands(
            Path(demands), reading.network, usage, demand_unit=demand_unit, aliases=reading.aliases
        )
    else:
        said: list[str] = []
        given = tuple(as_client(demand, said) for demand in _with_site_ids(demands, reading.network))
        asked = Reading(reading.network, given, demand_notices=tuple(said))
    if not asked.demands:
        name = f"{demands}: there are" if isinstance(demands, str | PathLike) else "there are"
        raise InputError(f"{name} no demands; add some, or give none to plan every pair of sites")
    notices = asked.notices + asked.demand_notices
    if reading.demands:
        notices += (f"set aside {counted(len(reading.demands), 'demand')} in the network's own file",)
    return replace(reading, demands=asked.demands, demand_notices=notices)


def _with_site_ids(demands: Iterable[Demand | tuple[Any, ...]], network: Network) -> tuple[Demand, ...]:
    finder = SiteFinder(network)

    def site_id(site: object) -> str:
        return str(site) if str(site) in network.site else finder.find(str(site))

    found = []
    for number, item in enumerate(demands, 1):
        if not isinstance(item, Demand) and not (isinstance(item, tuple | list) and 2 <= len(item) <= 3):
            raise InputError(
                f"demand {number} is {item!r}; give a Demand, (source, target) or (source, target, count)"
            )
        demand = item if isinstance(item, Demand) else Demand(*item)
        origin = demand.origin or f"demand {demand.id or number}"
        try:
            source, target, *via = map(site_id, (demand.source, demand.target, *demand.via))
            route = demand.route and tuple(map(site_id, demand.route))
            count = _whole("count", demand.count)
            units = None if demand.units is None else _whole("units", demand.units)
            gbps = None if demand.gbps is None else _number("gbps", demand.gbps)
            profit = _number("profit", demand.profit)
            protection = _protection(demand.protection)
            terms = _terms(demand, gbps)
        except InputError as error:
            raise InputError(f"{origin}: {error}") from None
        apart = tuple(map(str, demand.diverse_from))
        name = None if demand.id is None else str(demand.id)
        sizes: dict[str, Any] = {"count": count, "units": units, "gbps": gbps, "profit": profit}
        found.append(
            replace(
                demand,
                source=source,
                target=target,
                route=route,
                via=tuple(via),
                id=name,
                origin=origin,
                protection=protection,
                diverse_from=apart,
                **(sizes | terms),
            )
        )
    return tuple(found)


def _protection(value: object) -> bool | Protection:
    """Take the words that a table may have too, so that "none" is not true."""
    meant = PROTECTION.get(key_of(str(value or False)))
    if meant is None:
        raise InputError(f'protection is {value!r}; give True, False, "SNCP" or "optical"')
    return meant


def _terms(demand: Demand, gbps: float | None) -> dict[str, Any]:
    """Return the fields that only the equipment model reads, checked. A named client sets the rate."""
    terms: dict[str, Any] = {"year": _whole("year", demand.year)}
    if terms["year"] < 0:
        raise InputError(f"year is {demand.year}; give 0 or more")
    if demand.hand_off not in (None, "port"):
        raise InputError(f'hand_off is {demand.hand_off!r}; give "port" or None')
    if demand.max_latency_ms is not None:
        terms["max_latency_ms"] = _number("max_latency_ms", demand.max_latency_ms)
        if not terms["max_latency_ms"] > 0:
            raise InputError(f"max_latency_ms is {demand.max_latency_ms}; give a time above 0")
    if demand.client is not None:
        if (client := client_named(str(demand.client))) is None:
            raise InputError(f'client is {demand.client!r}; give one such as "100GE", "STM-64" or "FC-16G"')
        if gbps not in (None, client.gbps) and client_at(gbps or 0) != client:
            raise InputError(f"gbps is {gbps:g}, which is not the rate of {client.name}; leave it out")
        terms |= {"gbps": client.gbps, "client": None if client.is_ethernet else client.name}
    return terms


# Values from a data frame or an array are numbers of other types.
def _number(name: str, value: object) -> float:
    if not isinstance(value, SupportsFloat):
        raise InputError(f"{name} is {value!r}; give a number")
    return float(value)


def _whole(name: str, value: object) -> int:
    if not (number := _number(name, value)).is_integer():
        raise InputError(f"{name} is {value}; give a whole number")
    return int(number)
