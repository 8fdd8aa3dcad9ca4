"""What `groom` promises, on cases whose answer can be seen."""

import os
import random
import signal
from dataclasses import replace

import pytest

from grooming.equipment import search, threads
from grooming.equipment.groom import appraise, groom, improve
from grooming.equipment.loading import NOTHING, design_of
from grooming.equipment.reach import DistanceReach
from grooming.equipment.traffic import Traffic
from grooming.model.equipment.catalogue import Catalogue
from grooming.model.equipment.channels import Circuit, OpticalChannel
from grooming.solving.allowance import Allowance
from grooming.solving.effort import Effort
from tests.equipment.brute_force import ARCHITECTURES, check, modes, task_on, under

QUICK, BRIEF = Effort(time_limit=0), Effort(work=0.05)
OPTICS = Catalogue(
    modes=modes((100, 3000, 50, 50), (200, 1500, 75, 70), (400, 600, 75, 100)), switching_price_per_gbps=0.1
)
SLOW = OPTICS.modes[0]
LINE = {"ab": 100, "bc": 100}


def busy_ring(seed=0, circuits=60, sizes=(10, 10, 40, 100, 400), **rest):
    rng, sites = random.Random(seed), "abcdefghij"
    links = {(sites * 2)[k : k + 2]: rng.choice([100, 300, 500]) for k in range(len(sites))}
    starts = rng.choices(range(len(sites)), k=circuits)
    wanted = [((sites * 2)[k : k + rng.randint(2, 7)], rng.choice(sizes)) for k in starts]
    return task_on(links, wanted, OPTICS, **rest)


def channels(design):
    return sorted(("".join(channel.route), channel.mode.gbps) for channel in design.channels)


def test_a_regenerator_may_change_mode():
    catalogue = Catalogue(modes=modes((100, 500, 50, 10), (200, 1000, 50, 30)), switching_price_per_gbps=1)
    groomed = groom(task_on({"ab": 400, "bc": 900}, [("abc", 100)], catalogue, "none"), Effort())
    assert channels(groomed.design) == [("ab", 100), ("bc", 200)]
    assert groomed.design.totals.cost == groomed.lower_bound == groomed.muxponder_cost == 80


def test_many_circuits_on_one_route_are_proved_optimal_with_no_search():
    groomed = groom(task_on(LINE, [("abc", 100)] * 1001 + [("cba", 10)] * 1003, OPTICS, "none"), QUICK)
    assert groomed.design.totals.cost == groomed.lower_bound == 275 * 200 + 140


def test_equal_prices_go_to_the_narrower_mode():
    catalogue = Catalogue(modes=modes((200, 500, 75, 10), (100, 500, 50, 10), (100, 500, 62.5, 10)))
    assert improve(task_on(LINE, [("ab", 10)], catalogue), QUICK).channels[0].mode.width_ghz == 50


def test_spectrum_prices_buy_denser_modes_and_are_not_in_the_cost():
    catalogue = Catalogue(modes=modes((100, 500, 50, 10), (400, 500, 75, 50)))
    task = task_on(LINE, [("ab", 100)] * 4 + [("bc", 100)] * 4, catalogue, spectrum_prices={0: 1.0})
    groomed = groom(task, QUICK)
    assert channels(groomed.design) == [("ab", 400)] + [("bc", 100)] * 4
    assert (groomed.design.totals.cost, groomed.lower_bound, groomed.muxponder_cost) == (180, 160, 160)


@pytest.mark.parametrize(("switching", "cost"), [("none", 300), ("adm", 202)])
def test_joining_a_lit_regenerated_channel_makes_its_hand_over_paid(switching, cost):
    lit = [OpticalChannel(name, tuple(name), SLOW.name, 193.1, 50, (1,)) for name in LINE]
    circuits = [Circuit("old", 20, tuple("abc"), ("ab", "bc")), ("ab", 10)]
    groomed = groom(task_on(LINE, circuits, OPTICS, switching, lit=lit), Effort())
    assert check(groomed.design) == cost >= groomed.lower_bound


def test_free_equipment_and_no_circuits():
    free = Catalogue(modes=modes((100, 500, 50, 0)))
    for circuits in [], [("abc", 10), ("ab", 10)]:
        groomed = groom(task_on(LINE, circuits, free), Effort())
        assert check(groomed.design) == groomed.lower_bound == 0


@pytest.mark.parametrize("effort", [QUICK, BRIEF])
def test_each_architecture_is_no_dearer_than_the_one_before(effort):
    task = busy_ring(levels={"c": "none", "f": "adm"})
    none, adm, otn = (check(improve(under(task, switching), effort)) for switching in ARCHITECTURES)
    assert otn <= adm < none


def test_the_plan_depends_on_the_seed_and_not_on_the_cores():
    one, three, other = (
        improve(busy_ring(), replace(BRIEF, seed=s, threads=n)) for s, n in [(0, 1), (0, 3), (1, 1)]
    )
    assert one.circuits == three.circuits != other.circuits


@pytest.mark.parametrize("switching", ["adm", "otn"])
def test_the_search_counts_what_the_design_costs(switching):
    traffic = Traffic(busy_ring(switching=switching, levels={"c": "none", "f": "adm"}))
    found = search.Search(traffic, switching, lambda cost: None).improved(
        [NOTHING], Allowance(0.05, timed=False), 1, gently=False
    )
    assert check(design_of(found, traffic, "")) == pytest.approx(found.cost)


@pytest.mark.parametrize("effort", [QUICK, BRIEF])
def test_a_valid_start_is_never_made_worse(effort):
    task = busy_ring()
    start = improve(task, Effort(work=0.3))
    assert check(improve(task, effort, [start])) <= start.totals.cost < improve(task, QUICK).totals.cost


@pytest.mark.parametrize("effort", [QUICK, BRIEF])
def test_a_start_for_another_task_is_mended(effort):
    task = busy_ring(sizes=(10, 40, 100))
    start = improve(task, BRIEF)
    for other in (
        under(task, "adm"),
        under(task, "none"),
        busy_ring(sizes=(10, 40, 100), levels={"b": "passive", "e": "none", "g": "adm"}),
        busy_ring(sizes=(100, 40, 10), circuits=70),
        replace(task, circuits=task.circuits[::2]),
        replace(task, reach=DistanceReach(task.network, [SLOW])),
    ):
        groomed = appraise(improve(other, effort, [start]), QUICK)
        assert groomed.lower_bound <= check(groomed.design) <= groomed.muxponder_cost


def test_no_search_runs_no_kernel(monkeypatch):
    monkeypatch.delattr(threads.Run, "best")
    groomed = groom(busy_ring(), QUICK)
    assert 0 < groomed.lower_bound < groomed.design.totals.cost < groomed.muxponder_cost


def test_a_proof_ends_a_time_limit_early():
    shares = []
    task = task_on(LINE, [("abc", 10), ("ab", 10), ("bc", 10)], OPTICS)
    groomed = groom(task, Effort(time_limit=600, progress=lambda share, *_: shares.append(share)))
    assert groomed.design.totals.cost == groomed.lower_bound == 201
    assert max(shares) < 0.5


@pytest.mark.skipif(os.name == "nt", reason="it signals itself")
def test_ctrl_c_gives_the_best_so_far():
    def interrupt(*_):
        if not effort.interrupted:
            os.kill(os.getpid(), signal.SIGINT)

    effort = Effort(time_limit=600, progress=interrupt)
    groomed = groom(busy_ring(), effort)
    assert effort.interrupted
    assert groomed.lower_bound <= check(groomed.design) <= groomed.muxponder_cost
