"""The tables of a plan of the colouring model."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from functools import cache

from grooming.model.colouring.bill import SiteEquipment
from grooming.model.colouring.plan import Plan, Reservation
from grooming.model.colouring.totals import Totals, price_list
from grooming.model.grid import Channel
from grooming.outputs.screens.colouring import SITE_COUNTS, site_counts
from grooming.outputs.screens.phrases import capitalised, total_noun
from grooming.outputs.tables import table as shared
from grooming.outputs.tables.table import Column, Record, Table, site_labels, tabulated
from grooming.outputs.text import writable


def lightpath_table(plan: Plan) -> Table:
    """Return a row for each lightpath carried, in the plan's order, and then for each reservation."""
    reserved = [reservation for reservation in plan.reservations if reservation.wavelengths]
    columns = (
        shared.id_column(plan),
        *shared.ENDS,
        shared.ROUTE,
        shared.HOPS,
        shared.LENGTH,
        shared.UNITS,
        Column("wavelength", "Wavelength"),
        shared.CHANNEL,
        shared.THZ,
        shared.NM,
        shared.FIBRE_PAIR,
        Column("regeneration_sites", "Regenerated at", str),
        shared.PROFIT,
        *shared.diversity_columns(plan),
        *[shared.STATUS] * bool(reserved),
    )
    places = [path.route for path in plan.lightpaths] + [reservation.route for reservation in reserved]
    return tabulated("Lightpaths", columns, _lightpaths(plan, reserved), places)


def _lightpaths(plan: Plan, reserved: Iterable[Reservation]) -> Iterator[Record]:
    labels = site_labels(plan.network)
    channel_cells = cache(lambda wavelength: _channel_cells(plan.channel(wavelength)))
    regenerated: dict[int, set[tuple[str, str, str]]] = defaultdict(set)
    for unit in plan.regenerators:
        one, other = unit.between
        regenerated[unit.wavelength].update([(one, unit.node, other), (other, unit.node, one)])
    for path in plan.lightpaths:
        route = path.route
        turns = filter(
            regenerated[path.wavelength].__contains__, zip(route, route[1:], route[2:], strict=False)
        )
        yield {
            **shared.request_cells(path),
            **shared.route_cells(plan.network, labels, route),
            **channel_cells(path.wavelength),
            "units": path.units,
            "regeneration_sites": shared.joined([labels[turn[1]] for turn in turns]),
        }
    for reservation in reserved:
        channels = list(map(plan.channel, reservation.wavelengths))
        band: Record = {
            "channel": " + ".join(each.name for each in channels),
            "fibre_pair": channels[0].fibre_pair,
        }
        yield {
            "id": writable(reservation.id),
            **shared.route_cells(plan.network, labels, reservation.route),
            **(_channel_cells(channels[0]) if len(channels) == 1 else band),
            "status": "reserved",
        }


def _channel_cells(channel: Channel) -> Record:
    return {
        "wavelength": channel.wavelength,
        "channel": channel.name,
        "thz": channel.thz,
        "nm": channel.nm,
        "fibre_pair": channel.fibre_pair,
    }


def link_table(plan: Plan) -> Table:
    """Return a row for each link, in the network's order. `fill` is the share in use of the lit channels."""
    network, labels, g = plan.network, site_labels(plan.network), plan.settings.grooming_factor
    columns = (
        *shared.ENDS,
        shared.LENGTH,
        shared.CHANNELS_LIT,
        Column("load", "Units carried"),
        shared.FILL,
        shared.FIBRE_PAIRS,
        *shared.link_limit_columns(network),
    )
    records = (
        {
            **shared.link_cells(labels, link),
            "channels": use.channels,
            "load": use.units,
            "fill_percent": shared.percent(use.units, g * use.channels),
            "fibre_pairs": use.fibre_pairs,
        }
        for link, use in zip(network.links, plan.link_use, strict=True)
    )
    return tabulated("Links", columns, records, shared.link_ends(network))


def equipment_table(plan: Plan, title: str, equipment: Sequence[SiteEquipment]) -> Table:
    """Return a row for each site's equipment, with its cost if the plan has prices."""
    labels, prices = site_labels(plan.network), price_list(plan.settings)
    columns = [
        shared.SITE,
        *(Column(key, capitalised(total_noun(key))) for key in SITE_COUNTS),
        *[shared.COST] * bool(plan.settings.prices),
    ]
    records = (
        {**asdict(row), "name": labels[row.site], "cost": prices.of(Totals(*site_counts(row)))}
        for row in equipment
    )
    return tabulated(title, columns, records, [(row.site,) for row in equipment])
