"""Ruin and recreate: lift neighbouring jobs off a few machines, and put each back where it costs least."""

import numpy as np

from grooming.scheduling.retime.arrays import ScheduleArrays
from grooming.scheduling.retime.profiles import NOWHERE, PARAMS, Records, add, best_start, remove, seek
from grooming.solving.compiler import entry, inlined, kernel


@entry
def adopt(state: ScheduleArrays, places: Records, order: Records) -> None:
    """Run jobs where `places` says."""
    for job in order:
        if places[job].machine != NOWHERE:
            _put(state, job, places[job].machine, places[job].window, places[job].start)
    _keep_if_best(state)


@entry
def fill(state: ScheduleArrays, order: Records, seed: int) -> None:
    """Put each of the jobs, in order, where it costs least."""
    np.random.seed(seed)
    for job in order:
        _insert(state, job, PARAMS.greedy_snugness, 1.0, False)
    _keep_if_best(state)


@entry
def anneal(state: ScheduleArrays, steps: int, temperature: float, most_lifted: int, seed: int) -> None:
    """Make moves for about `steps`, each lifting up to `most_lifted` jobs a machine."""
    np.random.seed(seed)
    totals = state.totals[0]
    while steps > 0:
        energy = totals.busy
        count = _ruin(state, most_lifted)
        energy += _recreate(state, count)
        if totals.busy - energy <= -temperature * np.log(1 - np.random.random()):
            _keep_if_best(state)
        else:
            for was in state.lifted[:count]:
                _lift(state, was.job)
            for was in state.lifted[:count]:
                if was.machine != NOWHERE:
                    _put(state, was.job, was.machine, was.window, was.start)
        steps -= PARAMS.move_steps * (count + 1)
        for machine in state.machines[: totals.opened]:
            steps -= machine.steps + 1
            machine.steps = 0


@kernel
def _ruin(state: ScheduleArrays, most_lifted: int) -> int:
    """Lift a job, its neighbours, and some that it could join. Return how many are listed."""
    totals, places = state.totals[0], state.places
    centre = _next_centre(state)
    window = state.windows[state.jobs[centre].first]
    machine, time = places[centre].machine, places[centre].start + _below(window.duration)
    count = _list(state, centre, 0)
    if totals.lost > 0:
        for _ in range(PARAMS.nearby_draws):
            nearby = (centre + _below(2 * PARAMS.nearby + 1) - PARAMS.nearby) % len(places)
            if places[nearby].machine == NOWHERE:
                count = _list(state, nearby, count)
    for visit in range(1 + _below(PARAMS.most_visits)):
        if visit > 0 or machine == NOWHERE:
            if machine == NOWHERE or _below(2):
                time = window.release + _below(window.latest - window.release + window.duration)
            machine = _below(max(1, totals.opened))
        for _ in range(1 + _below(most_lifted)):
            event = seek(state.events, state.machines[machine], time)
            later = state.events[event].later
            if state.events[later].time - time < time - state.events[event].time:
                event = later
            if event >= 2 * len(places) or count == len(state.lifted):
                break
            count = _list(state, event // 2, count)
    return count


@kernel
def _next_centre(state: ScheduleArrays) -> int:
    """Sweep through time, lingering at jobs that must run and have no place."""
    totals, places = state.totals[0], state.places
    if totals.lost > 0 and totals.budget == np.inf and _below(4):
        while places[totals.cursor].machine != NOWHERE:
            totals.cursor = (totals.cursor + 1) % len(places)
    else:
        totals.cursor = (totals.cursor + 1 + _below(2)) % len(places)
    return int(totals.cursor)


@kernel
def _list(state: ScheduleArrays, job: int, count: int) -> int:
    for was in state.lifted[:count]:
        if was.job == job:
            return count
    was, place = state.lifted[count], state.places[job]
    was.job, was.machine, was.window, was.start = job, place.machine, place.window, place.start
    _lift(state, job)
    return count + 1


@kernel
def _recreate(state: ScheduleArrays, count: int) -> float:
    """Place the lifted jobs again, and return by how much the penalties fell."""
    rule, lifted = _below(4), state.lifted[:count]
    for was in lifted:
        window = state.windows[state.jobs[was.job].first]
        length, slack = float(window.duration), window.latest - window.release
        sizes = length, length * window.demand, length / (length + slack), 1.0
        was.urgency = sizes[rule] * (1 + np.random.random())
    snugness = PARAMS.most_snugness * np.random.random() ** 3
    work_price, scatter = PARAMS.most_work_price * np.random.random(), _below(2) == 0
    relief = 0.0
    for turn in range(count):
        was = lifted[0]
        for other in lifted:
            if other.urgency > was.urgency:
                was = other
        was.urgency = -1
        job = state.jobs[was.job]
        placed = _insert(state, was.job, snugness, work_price, scatter and turn == 0)
        was_placed = was.machine != NOWHERE
        relief += job.penalty * (int(placed) - int(was_placed))
        if not placed and not was_placed and state.totals[0].budget == np.inf:
            job.penalty = min(PARAMS.penalty_growth * job.penalty, 1e30)  # in the end it displaces others
    return relief


@kernel
def _insert(state: ScheduleArrays, job: int, snugness: float, work_price: float, scatter: bool) -> bool:
    """Put a job where it scores best, if it fits. `work_price` chooses among alternatives.

    With `scatter` its window and start are random, so that others may gather round it somewhere new.
    """
    totals, events, machines = state.totals[0], state.events, state.machines
    low, high = state.jobs[job].first, state.jobs[job].stop
    if scatter:
        low += _below(high - low)
        high = low + 1
    best = np.inf, NOWHERE, low, low
    for choice in range(low, high):
        window = state.windows[choice]
        first, last = window.release, window.latest
        if scatter:
            first = last = (first, last, first + _below(last - first + 1))[_below(3)]
        price = work_price * window.duration * window.demand / totals.capacity
        offset, scanned = _below(max(1, totals.opened)), 0
        # The last to be tried is a machine not yet opened, if one is allowed.
        for turn in range(min(totals.opened + 1, len(machines))):
            if scanned > PARAMS.longest_scan and best[1] != NOWHERE:
                break
            number = (offset + turn) % totals.opened if turn < totals.opened else turn
            machine = machines[number]
            scanned -= machine.steps
            score, start, added = best_start(
                events, machine, window, first, last, totals.capacity, snugness / totals.capacity
            )
            scanned += machine.steps
            score += PARAMS.crowding * window.duration * number / (totals.opened + 1)
            if score + price < best[0] and totals.busy + added <= totals.budget:
                best = score + price, number, choice, start
    if best[1] != NOWHERE:
        _put(state, job, best[1], best[2], best[3])
    return bool(best[1] != NOWHERE)


@kernel
def _put(state: ScheduleArrays, job: int, machine: int, window: int, start: int) -> None:
    totals, place = state.totals[0], state.places[job]
    place.machine, place.window, place.start = machine, window, start
    totals.busy += add(state.events, state.machines[machine], job, start, state.windows[window])
    totals.lost -= state.jobs[job].profit
    totals.opened = max(totals.opened, machine + 1)
    _note_moved(state, job)


@kernel
def _lift(state: ScheduleArrays, job: int) -> None:
    totals, place = state.totals[0], state.places[job]
    if place.machine != NOWHERE:
        totals.busy -= remove(state.events, state.machines[place.machine], job, state.windows[place.window])
        totals.lost += state.jobs[job].profit
        place.machine = NOWHERE
        _note_moved(state, job)


@inlined
def _note_moved(state: ScheduleArrays, job: int) -> None:
    if not state.jobs[job].moved:
        state.jobs[job].moved = 1
        state.moved[state.totals[0].moved] = job
        state.totals[0].moved += 1


@kernel
def _keep_if_best(state: ScheduleArrays) -> None:
    totals = state.totals[0]
    if (totals.lost, totals.busy) < (totals.best_lost, totals.best_busy):
        totals.best_lost, totals.best_busy = totals.lost, totals.busy
        for job in state.moved[: totals.moved]:
            state.best[job], state.jobs[job].moved = state.places[job], 0
        totals.moved = 0


@inlined
def _below(bound: int) -> int:
    return int(np.random.random() * bound)
