"""From the segment LP to a plan: fix the patterns that it uses most, solve the rest again, and repeat."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from grooming.colouring.lp.kernels.fixing import CHAIN_BOUND, Remainder, count_all, fix_patterns
from grooming.colouring.lp.solver import SegmentLP
from grooming.colouring.task import Task, moved
from grooming.model.colouring.segments import find_segments
from grooming.solving.allowance import Allowance
from grooming_topologies.demands import Lightpath

Segments = list[dict[int, Lightpath]]  # by position in the task, each on the route that it takes
Load = list[tuple[int, int, int]]  # demand rows, each with its units and the sub-path that they take


class DiveParams(NamedTuple):
    """The pace of a dive, and how it picks patterns."""

    rounds_a_step: int = 2
    haste: float = 1.5  # times an even pace, since later rounds are cheaper and matter more
    least_fixed_a_step: float = 0.1
    most_failures: int = 20  # steps in a row that fix nothing
    spare_candidates: int = 12
    weight_of_waste: float = 0.4  # against a pattern's amount in the LP


PARAMS = DiveParams()


def dive(root: SegmentLP, clock: Allowance) -> Segments:
    """Return segments, from an LP whose patterns are whole.

    A lightpath that costs nothing alone is in none. Nor are those left over if time runs out.
    """
    lp, rows, task = root.copy(), root.rows, root.rows.bounds.task
    waiting = defaultdict(list)
    for position, path in enumerate(task.lightpaths):
        waiting[rows.row_of.get((task.routes_of(path), path.units))].append(position)

    def segment(load: Load) -> dict[int, Lightpath]:
        members = {}
        for row, units, way in load:
            for position in (waiting[row].pop() for _ in range(units // rows.units[row])):
                path = members[position] = task.lightpaths[position]
                if not rows.sure[row]:
                    route = next(each for each in task.routes_of(path) if way in rows.both_ways(each))
                    members[position] = moved(path, 0, route)
        return members

    segments: Segments = []
    rest = remainder_of(lp)
    failures, due, paid_until = 0, 0.0, clock.used
    while clock.left and failures < PARAMS.most_failures and lp.need[: rows.demands].any():
        for _ in range(PARAMS.rounds_a_step):
            lp.step(clock)
        share_of_time, to_fix = (clock.used - paid_until) / (clock.left + 1e-9), lp.amounts().sum()
        due += PARAMS.least_fixed_a_step + min(1.0, PARAMS.haste * share_of_time) * to_fix
        paid_until = clock.used
        if due >= 1:
            loads = fix(lp, rest, int(due), clock)
            segments += map(segment, loads)
            failures, due = 0 if loads else failures + 1, due % 1
    return segments


def remainder_of(lp: SegmentLP) -> Remainder:
    """Return all that an LP has to carry. From now on, only demands with one route are in its count rows."""
    rows = lp.rows
    bounds = np.zeros(len(rows.table), CHAIN_BOUND)
    bounds["reverse"] = rows.reverse
    sure_ways = np.array([ways[0] for ways in rows.ways], np.int32) * rows.sure
    by_hops = np.zeros(rows.table["hops"].max() + 1, np.int32)
    rest = Remainder(
        rows.bounds.g,
        rows.table,
        rows.rows_at,
        sure_ways,
        rows.first_side,
        lp.need,
        bounds,
        by_hops,
        lp.pricing.work,
    )
    lp.need[rows.demands : rows.first_side] = 0
    count_all(rest)
    return rest


def fix(lp: SegmentLP, rest: Remainder, quota: int, clock: Allowance) -> list[Load]:
    """Take up to `quota` patterns out of the LP, and return what each carries."""
    amount, supply = lp.amounts(), lp.supply()
    chosen = np.argsort(-amount, kind="stable")[: 2 * quota + PARAMS.spare_candidates]
    chosen = chosen[amount[chosen] > 0]
    merits = np.zeros(len(chosen))
    # First all are appraised, and then the best are fixed.
    for most in 0, quota:
        order = np.argsort(-merits, kind="stable")
        chosen, merits = chosen[order], merits[order]
        fix_patterns(
            rest, lp.patterns[chosen], lp.master.entries, supply, merits, PARAMS.weight_of_waste, most
        )
        lp.charge(clock)
    return [_load(lp, pattern) for pattern in chosen[merits == np.inf].tolist()]


def _load(lp: SegmentLP, pattern: int) -> Load:
    entries = zip(lp.entries(pattern).tolist(), lp.ways(pattern).tolist(), strict=True)
    return [(row, round(units), way) for (row, units), way in entries if row < lp.rows.demands]


@dataclass(eq=False)
class _Run:
    members: dict[int, Lightpath]
    ends: set[str]  # none, once it is a cycle
    taken: set[int | str]  # its links and, with OADMs, the sites that it passes


def joined(task: Task, groups: Segments) -> Segments:
    """Return the groups joined into runs. Each grows by what closes it into a cycle, else by the longest."""
    runs = sorted((_run(task, members) for members in groups), key=lambda run: -len(run.taken))
    at = defaultdict(list)
    for run in runs:
        for site in run.ends:
            at[site].append(run)
    oadm = task.settings.nodes == "oadm"

    def fits(run: _Run, other: _Run) -> bool:
        free = other is not run and other.members and run.taken.isdisjoint(other.taken)
        return bool(free and run.ends.isdisjoint(other.taken) and other.ends.isdisjoint(run.taken))

    for run in runs:
        while run.members and (
            others := [
                other
                for site in sorted(run.ends)
                for other in at[site]
                if site in other.ends and fits(run, other)
            ]
        ):
            other = max(others, key=lambda other: (other.ends == run.ends, len(other.taken)))
            run.members |= other.members
            run.taken |= other.taken | (run.ends & other.ends if oadm else set())
            for site in other.ends - run.ends:
                at[site].append(run)
            run.ends ^= other.ends
            other.members, other.ends = {}, set()
    return [run.members for run in runs if run.members]


def _run(task: Task, members: dict[int, Lightpath]) -> _Run:
    """A group with a gap in it, or one that is a cycle, gets no ends."""
    segments = find_segments(task.network, [moved(path, 1) for path in members.values()])
    sites = segments[0].sites
    ends = {sites[0]} ^ {sites[-1]} if len(segments) == 1 else set()
    return _Run(
        members, ends, {*task.network.links_on(sites), *sites[1:-1] * (task.settings.nodes == "oadm")}
    )
