"""The online algorithms that carry over to rings. A path is a ring with one link missing."""

from collections.abc import Sequence
from dataclasses import replace

from grooming.busytime import Job, NotApplicable, Schedule, bucket_first_fit, left_or_right
from grooming.busytime.first_fit import bucket_first_fit_around, bucket_ratio
from grooming.busytime.jobs import span, within_if_equal
from grooming.busytime.online import ONE_SIDED_RATIO
from grooming.model.colouring.plan import Grouping, Problem
from grooming.reductions.grouping import for_lightpaths, grouping_of
from grooming.reductions.line import component_of, first_links, jobs_from, link_loads
from grooming_topologies.demands import Lightpath
from grooming_topologies.errors import InputError
from grooming_topologies.network import Network
from grooming_topologies.shapes import Component

# Lemma 21: the two sides of a ring clique can meet, so each may cost as much as the whole.
_RING_CLIQUE_RATIO = 4 * ONE_SIDED_RATIO
_CUT_MIDDLE = -0.5
_MOST_PLACEMENTS = 20_000


def cut_ring(
    network: Network, lightpaths: Sequence[Lightpath], link: tuple[str, str]
) -> tuple[list[Job], list[Job]]:
    """Return the jobs of the lightpaths that use a link of a ring, and the jobs of the others.

    The link is the time [−1, 0), so the first are a clique, and the others lie on a line that starts
    at 0. Schedule each list on machines of its own.
    """
    if not lightpaths:
        return [], []
    ring = _ring(component_of(network, lightpaths))
    if link not in network.link_index or link[0] not in ring.sites:
        raise InputError(f"{link[0]}–{link[1]} is not a link of the ring; name two neighbouring sites")
    (cut,) = first_links(ring, [Lightpath("", link)])
    return _cut(first_links(ring, lightpaths), lightpaths, cut, len(ring.sites))


@for_lightpaths
def plan_bucket_first_fit(problem: Problem) -> Grouping:
    """Run bucket first fit along a path or round a ring. Source: Shalom et al. 2014, section 5.1."""
    jobs = jobs_from(first_links(problem.component, problem.lightpaths), problem.lightpaths)
    schedule = bucket_first_fit_around(jobs, problem.settings.grooming_factor, len(problem.component.sites))
    return grouping_of(problem, schedule.machines, schedule.guarantee)


@for_lightpaths
def plan_left_or_right(problem: Problem) -> Grouping:
    """Run left-or-right about a link that all lightpaths use. Source: Shalom et al. 2014, Lemma 21."""
    return _plan_clique(problem, blind=False)


@for_lightpaths
def plan_left_or_right_blind(problem: Problem) -> Grouping:
    """Run left-or-right without being told which link all lightpaths use."""
    return _plan_clique(problem, blind=True)


def _plan_clique(problem: Problem, *, blind: bool) -> Grouping:
    paths, g, size = problem.lightpaths, problem.settings.grooming_factor, len(problem.component.sites)
    starts = first_links(problem.component, paths)
    loads, total = link_loads(starts, paths, size), sum(path.units for path in paths)
    shared = [link for link, load in enumerate(loads) if load == total]
    if not shared:
        raise NotApplicable("it needs a link that all lightpaths use, and there is none")
    jobs, _ = _cut(starts, paths, shared[len(shared) // 2], size)
    schedule = left_or_right(jobs, g, point=None if blind else _CUT_MIDDLE)
    if all(loads) and problem.component.kind == "ring" and not blind:
        schedule = replace(
            schedule, guarantee=within_if_equal(_RING_CLIQUE_RATIO, (p.units for p in paths), g)
        )
    return grouping_of(problem, schedule.machines, schedule.guarantee)


@for_lightpaths
def plan_ring_decomposition(problem: Problem) -> Grouping:
    """Cut a ring at a link: left-or-right takes the lightpaths that use it, and bucket first fit the rest.

    With equal units and q buckets, span is at most q + 9 + 4(1 + φ) times the least.
    Source: Shalom et al. 2014, Lemmas 21 and 23.
    """
    ring, paths, g = _ring(problem.component), problem.lightpaths, problem.settings.grooming_factor
    # With live lightpaths the cut is theirs alone, since the others were not known then.
    cut = _best_cut(ring, [path for path in paths if path.wavelength] or paths, g)
    crossing, others = _cut(first_links(ring, paths), paths, cut, len(ring.sites))
    ratio = (_RING_CLIQUE_RATIO if crossing else 0) + (bucket_ratio(others) if others else 0)
    machines = [machine for schedule in _scheduled(crossing, others, g) for machine in schedule.machines]
    return grouping_of(problem, machines, within_if_equal(ratio, (path.units for path in paths), g))


def _ring(component: Component) -> Component:
    if component.kind != "ring":
        raise NotApplicable(f"it needs a ring, and this network is a {component.kind}")
    return component


def _cut(
    starts: Sequence[int], paths: Sequence[Lightpath], cut: int, links: int
) -> tuple[list[Job], list[Job]]:
    beyond = ((start - cut - 1) % links for start in starts)
    unrolled = [at - links if at + path.hops >= links else at for at, path in zip(beyond, paths, strict=True)]
    jobs = jobs_from(unrolled, paths)
    return [job for job in jobs if job.start < 0], [job for job in jobs if job.start >= 0]


def _scheduled(crossing: Sequence[Job], others: Sequence[Job], g: int) -> tuple[Schedule, Schedule]:
    return left_or_right(crossing, g, point=_CUT_MIDDLE), bucket_first_fit(others, g)


def _best_cut(ring: Component, paths: Sequence[Lightpath], g: int) -> int:
    """Return the cut of least span. Where there is no time to try all links, the least loaded are tried."""
    starts, links = first_links(ring, paths), len(ring.sites)
    loads = link_loads(starts, paths, links)
    tried = sorted(range(links), key=loads.__getitem__)[: max(1, _MOST_PLACEMENTS // len(paths))]

    def total_span(cut: int) -> float:
        clique, line = _scheduled(*_cut(starts, paths, cut, links), g)
        return line.busy_time + sum(min(links, span(machine)) for machine in clique.machines)

    return min(tried, key=total_span) if len(tried) > 1 else tried[0]
