"""What `groom` promises, on cases whose answer can be seen."""

import math
import os
import random
import signal
from dataclasses import replace

import pytest

from grooming.equipment import groom as grooming_steps
from grooming.equipment.design import Design
from grooming.equipment.groom import groom
from grooming.equipment.reach import DistanceReach
from grooming.equipment.search.annealer import Annealer
from grooming.equipment.search.problem import Tables
from grooming.equipment.search.tuning import MOVES, SWITCHED
from grooming.model.equipment.catalogue import Catalogue
from grooming.model.equipment.channels import Circuit, OpticalChannel
from grooming.planning.pipeline import verified
from grooming.solving.allowance import Allowance
from grooming.solving.effort import Effort
from tests.equipment.exhaustive import optimum
from tests.equipment.tiny_tasks import tiny_task
from tests.equipment_cases import modes, task_on, under

QUICK, BRIEF = Effort(time_limit=0), Effort(work=0.05)
OPTICS = Catalogue(
    modes=modes((100, 3000, 50, 50), (200, 1500, 75, 70), (400, 600, 75, 100)), switching_price_per_gbps=0.1
)
ARCHITECTURES = "none", "adm", "otn"
SLOW = OPTICS.modes[0]
LINE = {"ab": 100, "bc": 100}


def busy_ring(seed=0, circuits=60, sizes=(10, 10, 40, 100, 400), **rest):
    rng, sites = random.Random(seed), "abcdefghij"
    links = {(sites * 2)[k : k + 2]: rng.choice([100, 300, 500]) for k in range(len(sites))}
    starts = rng.choices(range(len(sites)), k=circuits)
    wanted = [((sites * 2)[k : k + rng.randint(2, 7)], rng.choice(sizes)) for k in starts]
    return task_on(links, wanted, OPTICS, **rest)


def channels(plan):
    return sorted(("".join(c.route), plan.equipment.mode[c.mode].gbps) for c in plan.optical_channels)


def check(plan):
    """Return the total of a plan that keeps every rule and carries all."""
    assert not verified(plan).rejected
    return plan.cost


def start_of(plan, task):
    return [Design.of_plan(plan, task)]


@pytest.mark.parametrize("seed", range(72))
def test_the_search_finds_what_exhaustive_search_does(seed):
    rules = {"switching": ARCHITECTURES[seed % 3], "minimize": ["cost", "order"][seed // 3 % 2]}
    task = tiny_task(seed, cards=bool(seed // 6 % 2), lit=[0, 0, 2][seed // 12 % 3], **rules)
    # With cards on sale, the planner ends SNCP only on a card. Exhaustive search also tries transponders.
    differs = task.catalogue.cards and any(circuit.protection for circuit in task.circuits)
    if not differs and (best := optimum(task)) < math.inf:
        assert check(groom(task, Effort(cost_only=True))) == pytest.approx(best)


def test_a_regenerator_may_change_mode():
    catalogue = Catalogue(modes=modes((100, 500, 50, 10), (200, 1000, 50, 30)), switching_price_per_gbps=1)
    groomed = groom(task_on({"ab": 400, "bc": 900}, [("abc", 100)], catalogue, "none"), Effort())
    assert channels(groomed) == [("ab", 100), ("bc", 200)]
    assert groomed.cost == groomed.lower_bound == groomed.muxponder_cost == 80


def test_many_circuits_on_one_route_are_proved_optimal_with_no_search():
    groomed = groom(task_on(LINE, [("abc", 100)] * 1001 + [("cba", 10)] * 1003, OPTICS, "none"), QUICK)
    assert groomed.cost == groomed.lower_bound == 275 * 200 + 140


def test_equal_prices_go_to_the_narrower_mode():
    catalogue = Catalogue(modes=modes((200, 500, 75, 10), (100, 500, 50, 10), (100, 500, 62.5, 10)))
    assert groom(task_on(LINE, [("ab", 10)], catalogue), QUICK).optical_channels[0].width_ghz == 50


@pytest.mark.parametrize(("switching", "cost"), [("none", 300), ("adm", 202)])
def test_joining_a_lit_regenerated_channel_makes_its_hand_over_paid(switching, cost):
    lit = [OpticalChannel(name, tuple(name), SLOW.name, 193.1, 50, (1,)) for name in LINE]
    circuits = [Circuit("old", 20, tuple("abc"), ("ab", "bc")), ("ab", 10)]
    groomed = groom(task_on(LINE, circuits, OPTICS, switching, lit=lit), Effort())
    assert check(groomed) == cost >= groomed.lower_bound


def test_free_equipment_and_no_circuits():
    free = Catalogue(modes=modes((100, 500, 50, 0)))
    for circuits in [], [("abc", 10), ("ab", 10)]:
        groomed = groom(task_on(LINE, circuits, free), Effort())
        assert check(groomed) == groomed.lower_bound == 0


@pytest.mark.parametrize("effort", [QUICK, BRIEF])
def test_each_architecture_is_no_dearer_than_the_one_before(effort):
    task = busy_ring(levels={"c": "none", "f": "adm"})
    none, adm, otn = (check(groom(under(task, switching), effort)) for switching in ARCHITECTURES)
    assert otn <= adm < none


def test_the_plan_depends_on_the_seed_and_not_on_the_cores():
    task = busy_ring(sizes=(10, 10, 40, 100))  # with large circuits, most seeds find the same plan
    one, three, other = (
        groom(task, Effort(work=0.3, seed=s, threads=n)) for s, n in [(0, 1), (0, 3), (2, 1)]
    )
    assert one.circuits == three.circuits != other.circuits


@pytest.mark.parametrize("switching", ["adm", "otn"])
def test_the_search_counts_what_the_design_costs(switching):
    task = busy_ring(switching=switching, levels={"c": "none", "f": "adm"})
    tables = Tables(task)
    annealer = Annealer(tables, tables.problem(switching, {}), MOVES, 1)
    annealer.construct(None, task.circuits)
    annealer.anneal(Allowance(0.05, timed=False), SWITCHED, lambda _: False)
    assert check(groom(task, QUICK, [annealer.design()], only=True)) == pytest.approx(annealer.price)


@pytest.mark.parametrize("effort", [QUICK, BRIEF])
def test_a_valid_start_is_never_made_worse(effort):
    task = busy_ring()
    start = groom(task, Effort(work=0.3))
    assert (
        check(groom(task, effort, start_of(start, task)))
        <= start.totals.cost
        < groom(task, QUICK).totals.cost
    )


@pytest.mark.parametrize("effort", [QUICK, BRIEF])
def test_a_start_for_another_task_is_mended(effort):
    task = busy_ring(sizes=(10, 40, 100))
    start = groom(task, BRIEF)
    for other in (
        under(task, "adm"),
        under(task, "none"),
        busy_ring(sizes=(10, 40, 100), levels={"b": "passive", "e": "none", "g": "adm"}),
        busy_ring(sizes=(100, 40, 10), circuits=70),
        replace(task, circuits=task.circuits[::2]),
        replace(task, reach=DistanceReach(task.network, [SLOW])),
    ):
        groomed = groom(other, effort, start_of(start, other))
        assert groomed.lower_bound <= check(groomed) <= groomed.muxponder_cost


def test_no_search_still_beats_muxponders():
    groomed = groom(busy_ring(), QUICK)
    assert 0 < groomed.lower_bound < check(groomed) < groomed.muxponder_cost


def test_a_proof_ends_a_time_limit_early():
    shares = []
    task = task_on(LINE, [("abc", 10), ("ab", 10), ("bc", 10)], OPTICS)
    groomed = groom(task, Effort(time_limit=600, progress=lambda share, *_: shares.append(share)))
    assert groomed.cost == groomed.lower_bound == 201
    assert max(shares) < 0.5


@pytest.mark.skipif(os.name == "nt", reason="it signals itself")
def test_ctrl_c_gives_the_best_so_far():
    def interrupt(*_):
        if not effort.interrupted:
            os.kill(os.getpid(), signal.SIGINT)

    effort = Effort(time_limit=600, progress=interrupt)
    groomed = groom(busy_ring(), effort)
    assert effort.interrupted
    assert groomed.lower_bound <= check(groomed) <= groomed.muxponder_cost


@pytest.mark.skipif(os.name == "nt", reason="it signals itself")
@pytest.mark.parametrize("step", ["_searched", "_placed", "assign_spectrum", "shelved"])
def test_ctrl_c_at_any_step_gives_a_valid_plan(monkeypatch, step):
    effort, original = Effort(time_limit=0.2), getattr(grooming_steps, step)

    def interrupted(*arguments, **keywords):
        if not effort.interrupted:
            os.kill(os.getpid(), signal.SIGINT)
        return original(*arguments, **keywords)

    monkeypatch.setattr(grooming_steps, step, interrupted)
    assert check(groom(busy_ring(), effort)) > 0
    assert effort.interrupted and signal.getsignal(signal.SIGINT) is signal.default_int_handler
