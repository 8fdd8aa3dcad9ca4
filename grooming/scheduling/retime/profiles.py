"""The search's tuning numbers, and each machine's load over time as a linked list of events.

Job j owns events 2j (its start) and 2j + 1 (its end). Each machine's list runs between two more, at the
ends of time. A machine remembers the last event visited, so work near one time never walks far.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from grooming.solving.compiler import inlined, kernel

Records = NDArray[Any]

FOREVER = 2**61
NOWHERE = -1

# `load` holds from this event until the next.
EVENT = np.dtype([(name, np.int64) for name in ("time", "load", "earlier", "later")])
MACHINE = np.dtype([(name, np.int64) for name in ("visited", "steps")])
WINDOW = np.dtype([(name, np.int64) for name in ("release", "latest", "duration", "demand")])
PLACE = np.dtype([(name, np.int64) for name in ("machine", "window", "start")])


class RetimeParams(NamedTuple):
    """A named tuple, so that kernels can read it. A step is one event walked over."""

    # The work done with no time limit, and how much goes between looks at the clock and at Ctrl-C.
    steps_a_job: int = 1_000_000
    most_steps: int = 200_000_000
    round_steps: int = 1_000_000
    round_jobs: int = 200
    move_steps: int = 40  # what lifting and placing a job counts as
    longest_scan: int = 3000  # steps after which a job takes the best place seen, not the best of all
    # The first and last temperatures, as shares of the mean duration.
    hot: float = 0.2
    cold: float = 0.002
    # A move visits some machines. From each it lifts up to `least_lifted` jobs, plus a share of those that
    # a machine runs at once, and never more than `most_lifted`.
    most_visits: int = 4
    least_lifted: int = 2
    lifted_share: float = 0.7
    most_lifted: int = 10
    # It also draws so many jobs from those released within `nearby` places, and takes any that are left out.
    nearby_draws: int = 4
    nearby: int = 16
    # A place's score is its added busy time, less a bonus for the load beside it, plus a price on the
    # job's work. A move draws both weights at random, up to these.
    most_snugness: float = 0.2
    most_work_price: float = 1.5
    greedy_snugness: float = 0.01
    crowding: float = 0.05  # a lean towards the first machines, so that busy periods meet there and merge
    penalty_growth: float = 1.02  # each time that a job that must run finds no place
    merit_classes: int = 4  # greedy placing takes jobs by merit, in so many classes to a factor of e


PARAMS = RetimeParams()


def empty_profiles(jobs: int, machines: int) -> tuple[Records, Records]:
    """Return the events and the machines, with nothing running."""
    events = np.zeros(2 * (jobs + machines), EVENT)
    first = 2 * np.arange(jobs, jobs + machines)
    events["time"][first], events["time"][first + 1] = -FOREVER, FOREVER
    events["later"][first], events["earlier"][first + 1] = first + 1, first
    records = np.zeros(machines, MACHINE)
    records["visited"] = first
    return events, records


@inlined
def seek(events: Records, machine: Any, time: int) -> int:
    """Return the machine's last event at or before `time`."""
    event: int = machine.visited
    steps = 1
    while events[event].time > time:
        event = events[event].earlier
        steps += 1
    while events[events[event].later].time <= time:
        event = events[event].later
        steps += 1
    machine.visited = event
    machine.steps += steps
    return event


@kernel
def add(events: Records, machine: Any, job: int, start: int, window: Any) -> int:
    """Run a job on the machine, and return the busy time that this adds."""
    event = _link(events, seek(events, machine, start), 2 * job, start)
    end = start + window.duration
    added = 0
    while True:
        later = events[event].later
        if events[later].time >= end:
            later = _link(events, event, 2 * job + 1, end)
        if events[event].load == 0:
            added += events[later].time - events[event].time
        events[event].load += window.demand
        if later == 2 * job + 1:
            return added
        event = later


@kernel
def remove(events: Records, machine: Any, job: int, window: Any) -> int:
    """Take a job off the machine, and return the busy time that this saves."""
    event, saved = 2 * job, 0
    while event != 2 * job + 1:
        later = events[event].later
        events[event].load -= window.demand
        if events[event].load == 0:
            saved += events[later].time - events[event].time
        event = later
    machine.visited = events[2 * job].earlier
    for event in (2 * job, 2 * job + 1):
        events[events[event].earlier].later = events[event].later
        events[events[event].later].earlier = events[event].earlier
    return saved


@kernel
def best_start(
    events: Records, machine: Any, window: Any, first: int, last: int, capacity: int, snugness: float
) -> tuple[float, int, int]:
    """Return the score, the start and the added busy time of the best start in [first, last].

    The score is the added busy time, less `snugness` times the load that the job runs beside. It is
    infinite if the job fits nowhere. The job is slid along from event to event, between which all of
    these change linearly.
    """
    room = capacity - window.demand
    tail = head = seek(events, machine, first)
    idle, blocked, beside, steps = 0, 0, 0.0, 0
    now, end = first, first + window.duration
    while True:
        until = min(end, events[events[head].later].time)
        idle += (until - now) * (events[head].load == 0)
        blocked += (until - now) * (events[head].load > room)
        beside += float(until - now) * events[head].load
        if until == end:
            break
        now, head, steps = until, events[head].later, steps + 1

    best, start = (np.inf, first, 0), first
    while True:
        if blocked == 0 and idle - snugness * beside < best[0]:
            best = idle - snugness * beside, start, idle
        if start == last or (steps > PARAMS.longest_scan and best[0] < np.inf):
            machine.steps += steps
            return best
        to_tail = events[events[tail].later].time - start
        to_head = events[events[head].later].time - start - window.duration
        step = min(to_tail, to_head, last - start)
        entering, leaving = events[head].load, events[tail].load
        idle += step * (int(entering == 0) - int(leaving == 0))
        blocked += step * (int(entering > room) - int(leaving > room))
        beside += float(step) * (entering - leaving)
        start, steps = start + step, steps + 1
        if step == to_tail:
            tail = events[tail].later
        if step == to_head:
            head = events[head].later


@inlined
def _link(events: Records, earlier: int, event: int, time: int) -> int:
    later = events[earlier].later
    events[event].time, events[event].load = time, events[earlier].load
    events[event].earlier, events[event].later = earlier, later
    events[earlier].later = events[later].earlier = event
    return event
