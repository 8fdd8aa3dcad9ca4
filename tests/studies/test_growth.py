import random
from collections import Counter

import pytest

from grooming import Link, Network, Site
from grooming.model.settings import EquipmentSettings, Settings
from grooming.planning.choice import engine_for
from grooming.studies.growth import grown
from grooming_topologies.demands import Demand
from grooming_topologies.errors import InputError
from tests.outputs.plans import CATALOGUE

NETWORK = Network([Site("a"), Site("b")], [Link("a", "b", 10)])
LIGHTPATHS = engine_for(NETWORK, Settings(), None, None).rates
CIRCUITS = engine_for(NETWORK, EquipmentSettings(), CATALOGUE, None).rates


def random_demands(seed):
    rng = random.Random(seed)
    sizes = [dict, lambda: {"units": rng.randint(1, 4)}, lambda: {"gbps": rng.uniform(1, 450)}]
    sizes, most = rng.sample(sizes, rng.randint(1, 3)), rng.choice([1, 1, 9])
    return [
        Demand(f"s{k}", "hub", rng.randint(1, most), **rng.choice(sizes)()) for k in range(rng.randint(8, 40))
    ]


def units(demands):
    return sum(demand.count * (demand.units or 1) for demand in demands if demand.gbps is None)


def gbps(demands):
    return sum(demand.count * (demand.gbps or 0) for demand in demands)


def lightpaths(demands):
    return Counter({(demand.source, demand.units, demand.gbps): demand.count for demand in demands})


@pytest.mark.parametrize("seed", range(40))
def test_totals_scale_and_more_growth_contains_less(seed):
    demands, before = random_demands(seed), Counter()
    for factor in 0.5, 0.999, 1.001, 1.1, 1.25, 1.5, 1.99, 2, 2.01, 7.3:
        after = grown(demands, factor, LIGHTPATHS)
        assert abs(units(after) - factor * units(demands)) <= 4 / 2
        assert abs(gbps(after) - factor * gbps(demands)) <= 100 / 2
        assert before <= lightpaths(after)
        before = lightpaths(after)


@pytest.mark.parametrize("factor", [0.3, 1.1, 1.5, 2.75])
def test_each_demand_gets_about_its_share(factor):
    counts = [1, 1, 1, 2, 5, 40, 1, 300, 7]
    after = grown([Demand(str(k), "hub", count) for k, count in enumerate(counts)], factor, LIGHTPATHS)
    found = {int(demand.source): demand.count for demand in after}
    assert all(abs(found.get(k, 0) - factor * count) <= 2 for k, count in enumerate(counts))


def test_single_lightpaths_grow_evenly_whatever_the_order_of_rows():
    demands = [Demand(f"s{k // 20}", f"t{k % 20}") for k in range(100)]
    after = grown(demands, 1.3, LIGHTPATHS)
    doubled = Counter(demand.source for demand in after if demand.count == 2)
    assert units(after) == 130 and set(doubled.values()) <= {5, 6, 7}
    assert set(grown(demands[::-1], 1.3, LIGHTPATHS)) == set(after)


def test_a_large_rate_grows_by_wavelengths_and_keeps_its_route():
    [after] = grown([Demand("a", "c", gbps=1000, profit=50, route=("a", "b", "c"))], 1.2, LIGHTPATHS)
    assert after == Demand("a", "c", 12, gbps=100, profit=5, route=("a", "b", "c"))


@pytest.mark.parametrize(("factor", "message"), [(1e300, "the limit"), (0.01, "leaves no traffic")])
def test_too_much_or_too_little_is_refused(factor, message):
    with pytest.raises(InputError, match=message):
        grown([Demand("a", "b")], factor, LIGHTPATHS)


def test_with_equipment_a_standard_client_stays_whole_and_a_volume_is_cut():
    after = grown([Demand("a", "b", gbps=400), Demand("a", "c", gbps=250)], 2, CIRCUITS)
    assert [(demand.gbps, demand.count) for demand in after] == [(400, 2), (100, 4), (50, 2)]


def test_protection_and_diversity_survive_growth():
    main = Demand("a", "b", gbps=150, id="main", protection=True)
    *pieces, spare = grown([main, Demand("a", "b", id="spare", diverse_from=("main",))], 2, LIGHTPATHS)
    assert [piece.protection for piece in pieces] == [True, True]
    assert spare.diverse_from == tuple(piece.id for piece in pieces) and len(set(spare.diverse_from)) == 2


def test_a_mistyped_tie_is_kept_for_routing_to_refuse():
    [demand] = grown([Demand("a", "b", diverse_from=("mian",))], 2, LIGHTPATHS)
    assert demand.diverse_from == ("mian",)
