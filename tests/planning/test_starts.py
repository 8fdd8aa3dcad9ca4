"""The colouring model's algorithms under --equipment."""

import pytest

import grooming
from grooming.colouring.task import Solution
from grooming.equipment.groom import groom
from grooming.planning.equipment.starts import colouring_tasks, cut_into_channels, named_designs
from grooming.registry import find
from grooming.solving.effort import Effort
from grooming_topologies import mesh_network, random_demands
from tests.equipment.test_groom import OPTICS, busy_ring, channels, check
from tests.equipment_cases import task_on


def first_fit(task):
    return groom(task, Effort(0), named_designs(task, find("first-fit")), only=True)


def test_a_segment_is_cut_only_where_circuits_join_or_leave():
    links = dict.fromkeys(["ab", "bc", "cd"], 100)
    design = first_fit(task_on(links, [("abcd", 10), ("dc", 10)], OPTICS, "adm"))
    assert channels(design) == [("abc", 100), ("cd", 100)]
    assert check(design) == 201


def test_a_closed_segment_is_cut_round_its_join():
    links = dict.fromkeys(["ab", "bc", "cd", "da"], 100)
    task = task_on(links, [("abcd", 10), ("badc", 10)], OPTICS, "adm")
    colouring = next(colouring_tasks(task))
    (segment,) = Solution(colouring, colouring.lightpaths).on([1, 1]).segments
    assert segment.closed
    assert check(groom(task, Effort(0), [cut_into_channels(task, [segment])], only=True)) == 4 * 100 + 4 * 1


def test_sites_and_reach_still_hold():
    task = busy_ring(switching="adm", sizes=(10, 40, 100), levels={"b": "passive", "e": "none"})
    assert check(first_fit(task)) > 0


@pytest.mark.parametrize(
    ("algorithm", "switching", "words"),
    [
        ("first-fit", "otn", "needs --switching adm"),
        ("exact", "adm", "colouring model"),
        ("clique-ptas", "adm", "does not apply"),
    ],
)
def test_what_cannot_serve_is_refused(algorithm, switching, words):
    network = mesh_network(12)
    with pytest.raises(grooming.InputError, match=words):
        grooming.plan(
            network,
            random_demands(network, 30),
            equipment="coherent",
            switching=switching,
            algorithm=algorithm,
        )


def test_auto_is_no_dearer_than_first_fit_on_a_mesh():
    network = mesh_network(12)
    demands = random_demands(network, 30)
    auto, named = (
        grooming.plan(network, demands, equipment="coherent", algorithm=name)
        for name in ("auto", "first-fit")
    )
    assert auto.totals.cost <= named.totals.cost
