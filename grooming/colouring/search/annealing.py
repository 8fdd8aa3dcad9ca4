"""Annealing in rounds, to spend less, to carry more, or to light fewer wavelengths.

Threads each take a copy of a small instance, or a share of a large one's bins.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from grooming.colouring.kernels.anneal import make_moves
from grooming.colouring.kernels.bins import INSTALLED
from grooming.colouring.kernels.state import BIN, NOWHERE, TALLY, Floats, Ints, Records, Scratch, State
from grooming.colouring.search.instance import Instance, grouped
from grooming.solving.allowance import Allowance
from grooming.solving.workers import Workers

_NEVER_DROP = 2.0**20  # a penalty that no saving outweighs


class AnnealParams(NamedTuple):
    """How the work is divided among threads and rounds."""

    shared_from: int = 1_500  # lightpaths; with fewer, each thread anneals a copy of them all
    round_seconds: float = 0.06
    work_a_second: float = 1.6e8  # as the kernels count it
    most_cells: int = 600_000  # bins × links in one share, which keeps its state in the cache

    # Temperatures fall from the first to the second. 1 is the price of a typical item, or its profit.
    from_scratch: tuple[float, float] = 0.2, 0.11
    gently: tuple[float, float] = 0.17, 0.11
    tidying: tuple[float, float] = 0.03, 0.03
    carrying_more: tuple[float, float] = 0.25, 0.08
    carrying_all: tuple[float, float] = 0.25, 0.25
    lit_link_price: float = 0.25  # while tidying
    cost_weight: float = 0.02  # while carrying more: enough to keep segments tight, which leaves room
    budget_worth: float = 0.6  # of a unit of the budget, as a share of what one earns on average
    penalty_growth: float = 0.005  # at each move, for a lightpath that stays out


PARAMS = AnnealParams()


class Outcome(NamedTuple):
    """The best state met. Less is better, field by field."""

    lost_profit: float
    left_out: int
    cost: float
    paths: Records

    @property
    def score(self) -> tuple[float, int, float]:
        """The fields that outcomes are compared by, without rounding noise."""
        return float(f"{self.lost_profit:.9g}") if self.left_out else 0.0, self.left_out, round(self.cost, 6)


def anneal(
    instance: Instance,
    workers: Workers,
    clock: Allowance,
    temperatures: tuple[float, float],
    *,
    enough: float = -math.inf,
    on_better: Callable[[Outcome], None] = lambda _: None,
) -> Outcome:
    """Cool from one temperature to the other. Stop once all lightpaths are carried at a cost of `enough`."""
    hot, cold = temperatures
    shared = len(instance.paths) >= PARAMS.shared_from and instance.bins is None
    states = [_Copy(instance.paths, instance.cost)] * (1 if shared else workers.count)
    best, rate = None, PARAMS.work_a_second
    while best is None or (clock.left and not best.score <= (0, 0, enough)):
        temperature = hot * (cold / hot) ** clock.done
        divisions = [
            list(_divide(instance, state.paths, workers, workers.count if shared else 1)) for state in states
        ]
        if len(divisions[0]) > 1:
            states, divisions = states[:1], divisions[:1]
        waves = math.ceil(sum(map(len, divisions)) / workers.count)
        # Early rounds are short, so that an easy case stops at once.
        lap = clock.part(1.0, most=waves * min(PARAMS.round_seconds, 0.005 + clock.used / 2))
        work = lap.seconds / waves * rate
        jobs = []
        for state, shares in zip(states, divisions, strict=True):
            slack = (instance.budget - state.cost) / len(shares)
            jobs += [
                partial(_job, instance, share, slack, work, temperature, workers.seed()) for share in shares
            ]
        results = iter(workers.together(jobs, lap))
        if clock.timed and lap.seconds > 0.02:
            rate *= min(2.0, max(0.5, lap.seconds / lap.used)) ** 0.5
        gathered = [_gather(instance, shares, [next(results) for _ in shares]) for shares in divisions]
        states = [state for state, _ in gathered]
        found = min((outcome for _, outcome in gathered), key=lambda outcome: outcome.score)
        if best is None or found.score <= best.score:
            on_better(best := found)
    return best


class _Copy(NamedTuple):
    paths: Records
    cost: float


class _Share(NamedTuple):
    members: Ints  # positions in the instance
    paths: Records
    bins: Ints


def _divide(instance: Instance, paths: Records, workers: Workers, least: int) -> Iterator[_Share]:
    """Divide the bins into at least so many shares, each of bins that lie near each other."""
    paths, placed = paths.copy(), paths["bin"] != NOWHERE
    if instance.bins is None:
        # Bins are renumbered, except those of live lightpaths.
        kept = paths["bin"][paths["live"] > 0].max(initial=-1) + 1
        fresh = paths["bin"] >= kept
        paths["bin"][fresh] = kept + np.unique(paths["bin"][fresh], return_inverse=True)[1]
        bins = np.arange(paths["bin"].max() + 1)
    else:
        bins = instance.bins
    needed = math.ceil(len(bins) * len(instance.graph.km) / PARAMS.most_cells)
    count = min(max(least, needed), max(1, len(bins) // 4))
    order = _by_neighbourhood(instance, paths[placed], bins, workers) if count > 1 else bins
    groups = np.array_split(order, count)
    share_of = np.zeros(bins.max(initial=0) + 1, int)
    for number, group in enumerate(groups):
        share_of[group] = number
    share_by_path = np.where(placed, share_of[paths["bin"]], workers.rng.integers(count, size=len(paths)))
    spare = len(bins)
    for number, group in enumerate(groups):
        members = np.flatnonzero(share_by_path == number)
        empty = spare + np.arange(6 + len(group) // 16 if instance.bins is None else 0)
        spare += len(empty)
        if len(members):
            yield _Share(members, paths[members], np.sort(np.concatenate([group, empty])))


def _by_neighbourhood(instance: Instance, paths: Records, bins: Ints, workers: Workers) -> Ints:
    """Order bins by how far a random link of theirs is from a random site."""
    graph, rng = instance.graph, workers.rng
    paths = paths[rng.permutation(len(paths))]
    ways = graph.routes[paths["route"]]
    sites = graph.site_of[graph.steps[ways["start"] + rng.integers(ways["hops"])]]
    key = np.zeros(bins.max() + 1)
    key[paths["bin"]] = instance.tour(int(rng.choice(sites)))[sites]
    return bins[np.argsort(key[bins], kind="stable")]


def _job(
    instance: Instance,
    share: _Share,
    slack: float,
    work: float,
    temperature: float,
    seed: int,
    clock: Allowance,
) -> tuple[Records, Records]:
    work *= not clock.stop.is_set()
    paths, tally = anneal_bins(
        instance, share.paths, share.bins, slack=slack, work=int(work), temperature=temperature, seed=seed
    )
    clock.charge(5e-4 + int(tally["work"]) / PARAMS.work_a_second)
    return paths, tally


def _gather(
    instance: Instance, shares: list[_Share], results: list[tuple[Records, Records]]
) -> tuple[_Copy, Outcome]:
    """Return where the shares have got to, and their best states put together."""
    paths = np.empty_like(instance.paths)
    for share, (part, _) in zip(shares, results, strict=True):
        paths[share.members] = part
    best = paths.copy()
    best["bin"], best["route"] = paths["best_bin"], paths["best_route"]
    cost, lost, left_out, best_cost = (
        sum(tally[field].item() for _, tally in results)
        for field in ("cost", "best_lost", "best_left_out", "best_cost")
    )
    return _Copy(paths, cost), Outcome(lost, left_out, best_cost, best)


def anneal_bins(
    instance: Instance, paths: Records, bins: Ints, *, slack: float, work: int, temperature: float, seed: int
) -> tuple[Records, Records]:
    """Anneal some lightpaths within some bins, listed in rising order, and spend at most `slack` more.

    Return the lightpaths, with their last and their best places, and the tally.
    """
    graph, links = instance.graph, len(instance.graph.km)
    paths = paths.copy()
    paths["moved"] = 0
    paths["bin"] = np.where(paths["bin"] < 0, paths["bin"], np.searchsorted(bins, paths["bin"]))
    state = _empty_state(instance, paths, len(bins))
    state.tally["random"] = seed
    installed = instance.installed[np.isin(instance.installed[:, 0], bins)]
    state.regenerator[np.searchsorted(bins, installed[:, 0]), installed[:, 1]] = INSTALLED
    trail, position, run_up, kept, placed = np.zeros((5, links + 1), np.int32)
    scratch = Scratch(trail, position, run_up, kept, placed, at_km=np.zeros(3 * links + 1))

    goal = instance.goal._replace(limited=instance.bins is not None, slack=float(slack))
    make_moves(state, graph, goal, scratch, int(work), float(temperature))
    for column in "bin", "best_bin":
        paths[column] = np.where(paths[column] < 0, paths[column], bins[paths[column]])
    return paths, state.tally[0]


def _empty_state(instance: Instance, paths: Records, bins: int) -> State:
    graph = instance.graph
    links, words = len(graph.km), graph.on_route.shape[1]
    ways = graph.routes[paths["route"]]
    end_start, ends = grouped(np.concatenate([ways["source"], ways["target"]]), len(graph.port_start) - 1)
    records = np.zeros(bins, BIN)
    records["first"] = -1
    return State(
        tally=np.zeros(1, TALLY),
        paths=paths,
        bins=records,
        load=np.zeros((bins, links), np.int32),
        ending=np.zeros((bins, 2 * links), np.int32),
        mate=np.zeros((bins, 2 * links), np.int32),
        regenerator=np.zeros((bins, 2 * links), np.int8),
        lit=np.zeros((words, bins), np.int64),
        full=np.zeros((words, bins), np.int64),
        fit=np.zeros(bins, np.int64),
        end_start=end_start,
        ends_at=ends % np.int32(len(paths)),
        pool=np.zeros(len(paths), np.int32),
        waiting=np.zeros(len(paths), np.int32),
        touched=np.zeros(len(paths), np.int32),
        stale=np.zeros(bins, np.int32),
    )


def spend_less(
    instance: Instance,
    workers: Workers,
    clock: Allowance,
    *,
    enough: float = 0.0,
    gently: bool = False,
    on_better: Callable[[Outcome], None] = lambda _: None,
) -> Outcome:
    """Lower the cost, and lose no profit. Go `gently` from a start whose shape is worth keeping."""
    instance = instance.penalised(_NEVER_DROP * _worth(instance))
    temperatures = PARAMS.gently if gently else PARAMS.from_scratch
    return anneal(instance, workers, clock, temperatures, enough=enough, on_better=on_better)


def light_fewer_links(instance: Instance, workers: Workers, clock: Allowance) -> Outcome:
    """Light fewer links at no more cost. Else lightpaths that cost nothing would each keep a wavelength."""
    instance = instance.penalised(_NEVER_DROP, guide=PARAMS.lit_link_price)
    return anneal(replace(instance, budget=instance.cost), workers, clock, PARAMS.tidying)


def carry_more(instance: Instance, workers: Workers, clock: Allowance) -> Outcome:
    """Carry the most profit within the instance's bins and budget."""
    worth, weight, budget = _worth(instance), PARAMS.cost_weight, instance.budget + 1
    if budget < math.inf:
        carried = worth[instance.paths["bin"] != NOWHERE].sum()
        weight = float(PARAMS.budget_worth * min(carried + 1, instance.goal.g * budget) / budget)
    instance = instance.penalised(worth, cost_weight=weight)
    return anneal(instance, workers, clock, PARAMS.carrying_more, enough=math.inf)


def carry_all(instance: Instance, workers: Workers, clock: Allowance) -> Outcome:
    """Try to fit every lightpath into the instance's bins, at whatever cost."""
    instance = instance.penalised(1.0, cost_weight=PARAMS.cost_weight, penalty_growth=PARAMS.penalty_growth)
    return anneal(instance, workers, clock, PARAMS.carrying_all, enough=math.inf)


def resumed(instance: Instance, outcome: Outcome) -> Instance:
    """Return the instance that starts from an outcome."""
    return replace(instance, paths=outcome.paths, cost=outcome.cost)


def _worth(instance: Instance) -> Floats:
    """Return profits of about 1. A lightpath that earns nothing is still worth carrying."""
    profits: Floats = instance.paths["profit"]
    return profits / (profits.mean() or 1.0) + 2.0**-10
