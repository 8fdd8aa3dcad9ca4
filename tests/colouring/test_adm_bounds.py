import pytest

from grooming.colouring.bounds import Bounds, adms_by_pair, adms_by_site
from grooming.planning.rules import settings_from
from grooming_topologies.generators import all_pairs, path_network, random_demands, ring_network, tree_network
from tests.colouring.tasks import optimum, small_task, star_network, task_of


@pytest.mark.parametrize("rules", [{}, {"nodes": "roadm"}, {"routes": 2, "max_stretch": 3}], ids=str)
def test_neither_bound_passes_the_optimum(rules):
    for seed in range(30):
        task = small_task({"minimize": "adms", **rules}, seed)
        assert 0 < Bounds(task).adms <= optimum(task)[2], seed


def traffic(network):
    return Bounds(task_of(network, all_pairs(network), settings_from({}))).traffic


def test_routes_that_part_need_an_adm_each():
    # Each of five leaves reaches the four others by one link, and the hub serves two leaves with each ADM.
    assert adms_by_site(traffic(star_network(6, 0)), 100) == 5 * 4 + 3


def test_an_adm_has_few_neighbours():
    # With g = 3, an ADM has room for one lightpath to the next ADM, and one to the next but one.
    assert adms_by_pair(traffic(ring_network(9)), 3) == 36 // 2


@pytest.mark.parametrize("sites, least", [(5, 10), (7, 20), (21, 195), (31, 430)])
def test_all_pairs_on_a_path_are_bounded_by_their_known_optimum(sites, least):
    network = path_network(sites)
    assert Bounds(task_of(network, all_pairs(network), settings_from({"g": 2}))).adms == least


@pytest.mark.parametrize("nodes", ["oadm", "roadm"])
@pytest.mark.parametrize("make", [path_network, tree_network])
def test_the_bound_holds_where_no_wavelength_can_close_a_cycle(make, nodes):
    tight = 0
    for seed in range(20):
        network = make(4 + seed % 3, seed=seed)
        settings = settings_from({"minimize": "adms", "g": 1 + seed % 3, "nodes": nodes})
        task = task_of(network, random_demands(network, 6, seed=seed), settings)
        bound, least = Bounds(task).adms, optimum(task)[2]
        assert bound <= least, seed
        tight += bound == least
    assert tight >= 10
