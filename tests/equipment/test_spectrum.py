import itertools
import math
import random

import pytest

from grooming import Demand, InputError
from grooming.equipment.design import NewChannel
from grooming.equipment.reach import DistanceReach
from grooming.equipment.slots import Slots
from grooming.equipment.spectrum.assignment import assign_spectrum
from grooming.equipment.spectrum.packing import ChannelToPlace, Packing
from grooming.equipment.task import EquipmentTask
from grooming.model.equipment.channels import OpticalChannel
from grooming.model.settings import EquipmentSettings
from grooming_topologies import generators
from tests.cases import network, wandering
from tests.equipment_cases import catalogue, equipped, limited

LINE = network("ab:50 bc:50 cd:50")


def design(net, parts, channels, lit=()):
    """Return a task, and a new channel for each (route, mode)."""
    task = EquipmentTask(net, EquipmentSettings(), parts, DistanceReach(net, parts.modes), [], lit=lit)
    return task, [NewChannel(str(k), tuple(route), mode) for k, (route, mode) in enumerate(channels)]


def second_pairs(net, channels):
    uses = (
        (link, fibre) for c in channels for link, fibre in zip(net.links_on(c.route), c.fibres, strict=True)
    )
    return len({use for use in uses if use[1] > 1})


def fewest_second_pairs(net, routes, places):
    on = [
        [k for k, route in enumerate(routes) if link in net.links_on(route)] for link in range(len(net.links))
    ]

    def extra(choice):
        taken = ([choice[k] for k in users] for users in on if users)
        return sum(max(map(each.count, each)) - 1 for each in taken)

    # The places are alike, so the first route may as well take the first.
    return min(map(extra, itertools.product([0], *[range(places)] * (len(routes) - 1))))


def test_as_few_fibre_pairs_are_lit_as_brute_force_needs():
    parts = catalogue("100G:100:9000:50:1", band_ghz=150)
    needed = 0
    for seed in range(40):
        rng, net = random.Random(seed), generators.mesh_network(5, seed=seed)
        routes = [wandering(rng, net) for _ in range(6)]
        placed = assign_spectrum(*design(net, parts, [(route, parts.modes[0]) for route in routes]))
        fewest = fewest_second_pairs(net, routes, 3)
        assert second_pairs(net, placed) == fewest, seed
        needed += fewest
    assert needed


def test_on_many_fibre_pairs_each_channel_goes_as_low_as_it_fits():
    rng, parts, net = random.Random(0), catalogue(band_ghz=250), generators.mesh_network(5)
    task, channels = design(net, parts, [(wandering(rng, net), rng.choice(parts.modes)) for _ in range(120)])
    slots = Slots(task.settings, parts)
    order = [ChannelToPlace(c, net.links_on(c.route), slots.width(c.mode)) for c in channels]

    class Exhaustive(Packing):
        def _free_pair(self, link, steps):
            return next((fibre for fibre, taken in self._taken[link].items() if not taken & steps), None)

        def _place(self, channel):
            return any(
                self._place_at(channel, start, {})
                for start in range(slots.steps)
                if slots.starts(channel.width) >> start & 1
                and all(self._free_pair(link, channel.steps_from(start)) for link in channel.links)
            )

    packed = Packing(task, slots, order)
    assert packed.misfits and packed.placed == Exhaustive(task, slots, order).placed


def test_channels_are_packed_low_and_round_what_is_lit():
    parts = catalogue()
    lit = [OpticalChannel("alien", tuple("bc"), None, 191.4, 25, (1,), live=True)]
    narrow, wide, _ = parts.modes
    found = assign_spectrum(*design(LINE, parts, [("abcd", wide), ("bc", narrow), ("ab", narrow)], lit))
    assert [(c.thz, c.width_ghz) for c in found] == [(191.45, 75), (191.35, 50), (191.35, 50)]


def test_only_the_crowded_link_gets_a_second_pair():
    demands = [Demand("a", "d", gbps=100), Demand("b", "c", 2, gbps=100)]
    plan = equipped(LINE, demands, catalogue("100G:100:900:50:1", band_ghz=100), switching="none")
    assert [use.fibre_pairs for use in plan.link_use] == [1, 2, 1]


@pytest.mark.parametrize(
    ("grid", "modes", "centres"),
    [
        ("flex", {"400G"}, [191.3625]),
        ("dwdm50", {"100G"}, [191.35, 191.4, 191.45, 191.5]),
        ("dwdm100", {"400G"}, [191.4]),
        ("cwdm", {"400G"}, [235.87]),
    ],
)
def test_each_grid_takes_the_modes_that_fit_it(grid, modes, centres):
    plan = equipped(LINE, [Demand("a", "c", 4, gbps=100)], grid=grid)
    assert {channel.mode for channel in plan.optical_channels} == modes
    assert sorted(channel.thz for channel in plan.optical_channels) == centres


def test_a_width_is_rounded_up_to_whole_slots_in_a_band_of_any_edges():
    parts = catalogue("odd:100:900:51:1").model_copy(update={"band_thz": (186.003, 196.1)})
    [channel] = equipped(limited(LINE), [("a", "b")], parts).optical_channels
    assert channel.width_ghz == 62.5
    assert math.isclose(channel.thz, 186.00625 + 0.03125)


def test_a_grid_that_no_mode_fits_is_refused():
    with pytest.raises(InputError, match=r"no mode fits DWDM 50 GHz.*400G, needs 75 GHz"):
        equipped(LINE, [("a", "b")], catalogue("400G:400:300:75:90"), grid="dwdm50")
