"""A forecast: a plan for each year, what each year spends, and what runs out."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from grooming.model.amounts import tidy
from grooming.model.equipment.bill import price_of
from grooming.model.equipment.channels import OpticalChannel
from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.grid import CHANNELS, DWDM_SPACING_GHZ

_NOISE_GHZ = 0.01


@dataclass(frozen=True)
class Year:
    """One year's plan, whose `extension` says what to buy. `full_links` are labels, such as "Oslo–Moss"."""

    year: int
    plan: EquipmentPlan
    full_links: tuple[str, ...]

    @property
    def circuits(self) -> int:
        """How many circuits are carried, spares included."""
        return len(self.plan.circuits)

    @property
    def rejected(self) -> int:
        """How many circuits were asked for, in this year or before, and are not carried."""
        return len(self.plan.rejected)

    @property
    def spend(self) -> float:
        """The price of what this year adds to the order."""
        return spend_of([self.plan])


@dataclass(frozen=True, repr=False)
class Forecast:
    """The `years` from 1 that build on the plan at the `start`.

    `spend_year_by_year` is the total if each year is planned with no regard for the next.
    """

    start: EquipmentPlan
    years: tuple[Year, ...]
    spend_year_by_year: float
    notices: tuple[str, ...] = ()

    @property
    def spend(self) -> float:
        """What all the years spend together."""
        return spend_of([year.plan for year in self.years])

    def __repr__(self) -> str:
        return f"<Forecast: {len(self.years)} years, spend {self.spend}>"


def spend_of(plans: Sequence[EquipmentPlan]) -> float:
    """Return the price of all that some extensions buy."""
    return price_of(item for plan in plans if plan.extension for item in plan.extension.to_buy)


class Room(NamedTuple):
    """How much of a link's spectrum is `used`, as a share of what it had at the start."""

    used: float
    full: bool


def link_room(start: EquipmentPlan, plan: EquipmentPlan) -> Iterator[Room]:
    """Yield the room on each link, in the network's order.

    A link has its `fibre_pairs`, or else the pairs that were lit at the start, and at least one. It is
    full if it has outgrown those, or if they could not take another channel like its widest.
    """
    network, grid = plan.network, plan.settings.grid
    on_pair: list[defaultdict[int, list[OpticalChannel]]] = [defaultdict(list) for _ in network.links]
    for channel in plan.optical_channels:
        for number, pair in zip(network.links_on(channel.route), channel.fibres, strict=True):
            on_pair[number][pair].append(channel)
    low, high = (1000 * thz for thz in plan.settings.new_channels_thz or plan.equipment.band_thz)
    for link, at_start, lit in zip(network.links, start.link_use, on_pair, strict=True):
        pairs = link.fibre_pairs or max(1, at_start.fibre_pairs)
        channels = [channel for found in lit.values() for channel in found]
        if grid == "cwdm":
            used = len(channels) / CHANNELS[grid] / pairs
            yield Room(used, used >= 1)
            continue
        widest = max((channel.width_ghz for channel in channels if channel.mode), default=0)
        wanted = max(widest or min(m.width_ghz for m in plan.equipment.modes), DWDM_SPACING_GHZ.get(grid, 0))
        no_gap = all(_widest_gap(found, low, high) < wanted - _NOISE_GHZ for found in lit.values())
        used = math.fsum(channel.width_ghz for channel in channels) / (high - low) / pairs
        yield Room(tidy(used), len(lit) > pairs or (len(lit) == pairs and no_gap))


class SlotRoom(NamedTuple):
    """How many of the `slots` in a site's shelves are `used`."""

    used: int
    slots: int
    full: bool


def site_rooms(plans: Sequence[EquipmentPlan]) -> dict[str, list[SlotRoom]]:
    """Return the room at each site that has shelves, in each of some plans that build on each other.

    A site is full if it uses all its slots, or has just had to get another shelf.
    """
    rooms: dict[str, list[SlotRoom]] = {shelf.site: [] for shelf in plans[-1].hardware.shelves}
    for plan in plans:
        used: Counter[str] = Counter()
        slots: Counter[str] = Counter()
        for shelf in plan.hardware.shelves:
            used[shelf.site] += sum(each.slots for each in shelf.contents)
            slots[shelf.site] += plan.equipment.shelf[shelf.part].slots
        for site, found in rooms.items():
            outgrown = bool(found) and 0 < found[-1].slots < slots[site]
            found.append(SlotRoom(used[site], slots[site], outgrown or 0 < slots[site] == used[site]))
    return rooms


def _widest_gap(channels: Sequence[OpticalChannel], low: float, high: float) -> float:
    edges = sorted((1000 * c.thz - c.width_ghz / 2, 1000 * c.thz + c.width_ghz / 2) for c in channels)
    return max(
        min(high, above) - max(low, below)
        for (_, below), (above, _) in pairwise([(low, low), *edges, (high, high)])
    )
