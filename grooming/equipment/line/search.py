"""The search for the cheapest layout in which every channel closes: simulated annealing, in rounds."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from grooming.equipment.line.floors import NOISE_DB
from grooming.equipment.line.layout import Layout
from grooming.equipment.line.moves import Moves
from grooming.equipment.line.nodes import Choices
from grooming.equipment.line.problem import Light, Problem, bits
from grooming.equipment.line.shortfall import no_room, why_short
from grooming.model.equipment.channels import riders_of
from grooming.model.result import over_budget
from grooming.solving.allowance import Allowance


@dataclass(frozen=True)
class SearchParams:
    """The tuning of the search. Temperatures are shares of the price of a part."""

    seconds_per_step: float = 2.5e-6  # of counted work
    steps_per_move: int = 25  # besides those that the layout counts
    round_seconds_per_circuit: float = 0.012
    round_growth: float = 1.3  # the exponent of the circuits in a round's length
    hottest: float = 0.3  # of the dearest part that is worth weighing
    coldest: float = 0.15  # of the cheapest
    focus: float = 0.6  # the chance that a move is made round a channel that is short
    amplify: float = 0.25  # the chance that amplifiers are fitted to what a move has left short
    penalty_step: float = 1.01  # by which the price of a missing decibel changes with each move
    tries: int = 12  # to tune a channel of the first layout
    retry_left_out: float = 0.15  # the share of the moves, while any circuit is left out
    share_for_all: float = 0.4  # of the time, to close every channel before any circuit is given up


class LineSearch:
    """`best` is a layout in which every channel closes, and `reasons` says why it leaves circuits out."""

    def __init__(self, problem: Problem, seed: int, params: SearchParams = SearchParams()) -> None:
        self._problem, self._params, self._rng = problem, params, Random(seed)
        self._moves = Moves(problem, self._rng)
        self._amplifiers = self._moves.amplifiers
        self.budget = math.inf if problem.task.settings.budget is None else problem.task.settings.budget
        self.reasons: dict[int, tuple[str, bool]] = {}  # with whether the network is at fault
        self._charged = 0
        self._lit = self._in_service()
        self._nearest = self._first_layout()  # the nearest to closing every channel
        self.best = self._within_budget(self._without_failures(self._nearest))

    def lower_budget(self, budget: float) -> None:
        """Leave circuits out of the best layout until its total is at most so much."""
        self.budget = budget
        self.best = self._within_budget(self.best)

    def improve(self, allowance: Allowance, finished: Callable[[Layout], bool]) -> None:
        """Search until the allowance ends, or the best layout is `finished`."""
        params, self._charged = self._params, self.best.work[0]
        length = params.round_seconds_per_circuit * max(2, len(self._problem.new)) ** params.round_growth
        if self._nearest.short and self.budget == math.inf:
            for_all = allowance.part(params.share_for_all)
            while for_all.left and self._nearest.short:
                self._anneal(self._nearest, for_all.part(1, most=length), finished)
            self._offer(self._without_failures(self._nearest))
        while allowance.left and not finished(self.best):
            rounds = max(1, int(allowance.left / length))
            self._anneal(self.best, allowance.part(1 / rounds), finished)

    def _within_budget(self, layout: Layout) -> Layout:
        """Return the layout without the circuits that earn least for their price, until it is affordable."""
        problem = self._problem
        while layout.total > self.budget and (carried := problem.movable & ~layout.left_out):
            shares = dict.fromkeys((problem.service[k] for k in bits(carried)), 0.0)
            overhead = layout.total / sum(len(light.ends) + 1 for light in layout.lights.values())
            for light in layout.lights.values():
                price = (
                    2 * light.mode.price + overhead * len(light.ends) if light.mode and not light.id else 0
                )
                for k in bits(light.circuits & carried):
                    shares[problem.service[k]] += price / light.circuits.bit_count()
            worth = {
                s: sum(problem.circuits[k].profit for k in bits(s)) / (shares[s] or NOISE_DB) for s in shares
            }
            count = max(1, int(len(shares) * (1 - self.budget / layout.total) / 2))
            reason = over_budget(f"the {problem.task.settings.minimize}", problem.task.settings.budget)
            layout = self._without(layout, sum(sorted(worth, key=worth.__getitem__)[:count]), reason, False)
            layout = self._without_failures(layout)
        return layout

    def _in_service(self) -> Layout:
        """Return the layout of what is lit. What it lacks is excused, since it is known to work."""
        layout = Layout(self._problem)
        _settle(layout)
        if not self._problem.task.hardware.fibre_ends:  # as after an inventory, which lists no amplifiers
            self._amplify(layout)
        layout.excused, layout.short = layout.short, {}
        return layout

    def _first_layout(self) -> Layout:
        """Return the groomed channels on their own frequencies, or tuned one by one if that is cheaper."""
        problem, riders = self._problem, riders_of(self._problem.circuits)
        lit = {channel.id for channel in problem.task.lit}
        as_groomed = self._lit.copy()
        groups: dict[str, list[Light]] = {}
        for channel in problem.groomed.optical_channels:
            circuits = sum(1 << problem.number[circuit.id] for circuit in riders.get(channel.id, ()))
            if channel.id not in lit:
                groups.setdefault(channel.protects or channel.id, []).append(problem.light(channel, circuits))
        start = self._lit.copy()
        for number, light in self._lit.lights.items():
            circuits = sum(1 << problem.number[circuit.id] for circuit in riders.get(light.id, ()))
            for layout in start, as_groomed:
                layout.put(number, light._replace(circuits=circuits))
        for light in (light for group in groups.values() for light in group):
            as_groomed.add(light)
        found = [as_groomed] if as_groomed.settle() else []
        if problem.nodes.filters or not found:
            found.append(self._tuned(start, list(groups.values())))
        for layout in found:
            self._amplify(layout)
        return min(found, key=lambda layout: (layout.left_out.bit_count(), len(layout.short), layout.price))

    def _tuned(self, layout: Layout, groups: list[list[Light]]) -> Layout:
        """Add channels route by route. One that finds no place takes its circuits out with it."""
        lost: dict[int, str] = {}
        for lights in sorted(groups, key=lambda lights: (len(lights[0].route), sorted(lights[0].route))):
            for _ in range(self._params.tries):
                trial = layout.copy()
                if self._moves.place(trial, lights) and trial.fit_nodes(terminals=False):
                    layout = trial
                    break
            else:
                lost[lights[0].circuits] = no_room(layout, lights[0])
        for circuits, reason in lost.items():
            layout.remove_circuits(self._services(circuits, reason, True))
        _settle(layout)
        return layout

    def _without_failures(self, layout: Layout) -> Layout:
        """Return the layout without the circuits of the channels that are short, the worst first."""
        while layout.short:
            worst = max(layout.short, key=layout.short.__getitem__)
            light = layout.lights[worst]
            if light.id:  # It suffers for the new channels that come near it.
                near = [k for site in light.route for k in layout.lights_at(site) if not layout.lights[k].id]
                culprit = (
                    layout.lights[near[-1]].circuits if near else self._problem.movable & ~layout.left_out
                )
                if not culprit:
                    return self._lit
            else:
                culprit = light.circuits
            layout = self._without(layout, culprit, why_short(layout, light), True)
        return layout

    def _without(self, layout: Layout, circuits: int, reason: str, blocked: bool) -> Layout:
        """Return the layout without these circuits and their spares, and without what only they needed."""
        trial, circuits = layout.copy(), self._services(circuits, reason, blocked)
        trial.remove_circuits(circuits)
        _settle(trial)
        freed = [k for k in layout.lights if k not in trial.lights]
        for end in dict.fromkeys(end for k in freed for way in layout.lights[k].ways for end in way):
            self._amplifiers.refit(trial, end)
        trial.settle()
        return trial

    def _services(self, circuits: int, reason: str, blocked: bool) -> int:
        whole = 0
        for circuit in bits(circuits & self._problem.movable):
            whole |= self._problem.service[circuit]
        self.reasons |= dict.fromkeys(bits(whole), (reason, blocked))
        return whole

    def _amplify(self, layout: Layout) -> None:
        """Fit amplifiers wherever a channel is short."""
        if self._amplifiers.kinds and layout.short:
            order = self._amplifiers.failing(layout)
            self._rng.shuffle(order)
            self._amplifiers.close(layout, order)
            layout.settle()

    def _anneal(self, layout: Layout, allowance: Allowance, finished: Callable[[Layout], bool]) -> None:
        params, rng, weights = self._params, self._rng, layout.weights
        cold = params.coldest * weights.cheapest
        hot = cold * max(1, params.hottest * weights.dearest / cold) ** rng.uniform(1 / 3, 1)
        per_db = weights.cheapest
        price, short = layout.price, sum(layout.short.values())
        while allowance.left:
            layout.work[0] += params.steps_per_move + len(layout.lights) // 8
            allowance.charge((layout.work[0] - self._charged) * params.seconds_per_step)
            self._charged = layout.work[0]
            per_db *= params.penalty_step if short else params.penalty_step**-2
            per_db = min(max(per_db, cold), weights.terminals * weights.dearest)
            limit = price + per_db * short - hot * (cold / hot) ** allowance.done * math.log(1 - rng.random())
            if (trial := self._trial(layout, limit)) is None:
                continue
            if not trial.short and self._offer(trial) and finished(self.best):
                return
            lacking = sum(trial.short.values())
            if trial.price + per_db * lacking <= limit:
                layout, price, short = trial, trial.price, lacking
                if self._nearest.short and _shortfall(layout) < _shortfall(self._nearest):
                    self._nearest = layout

    def _trial(self, layout: Layout, limit: float) -> Layout | None:
        """Return a layout one move away, unless it cannot be built or is sure to cost more than `limit`."""
        params, rng, trial = self._params, self._rng, layout.copy()
        if layout.left_out and (not layout.lights or rng.random() < params.retry_left_out):
            return self._with_one_more(trial)
        among = layout.short if layout.short and rng.random() < params.focus else layout.lights
        if not (among and self._moves.draw()(trial, rng.choice([*among])) and trial.fit_nodes()):
            return None
        if self._amplifiers.kinds and rng.random() < params.amplify:
            changed = trial.directions_changed(layout)
            for end in rng.sample(changed, len(changed)):
                if end in trial.amplifiers:
                    self._amplifiers.refit(trial, end)
            trial.settle()
            if trial.price <= limit:
                self._amplify(trial)
        if trial.price > limit or trial.total > max(self.budget, layout.total):
            return None
        return trial if trial.settle() else None

    def _with_one_more(self, trial: Layout) -> Layout | None:
        """Return the layout with a circuit that was left out, if no channel is the worse for it."""
        problem, before = self._problem, sum(trial.short.values())
        circuits = problem.service[self._rng.choice([*bits(trial.left_out)])]
        if circuits & problem.held or not problem.regrooms:
            return None
        if not (self._moves.insert(trial, circuits) and trial.settle()):
            return None
        self._amplify(trial)
        return trial if sum(trial.short.values()) <= before and trial.total <= self.budget else None

    def _offer(self, layout: Layout) -> bool:
        """Keep a layout in which no channel is short if it is the best so far, and return whether it is."""
        if layout.price >= self.best.price - layout.weights.interruption / 2 or layout.total > self.budget:
            return False
        if needless := self._amplifiers.needless(layout):
            layout = layout.copy()
            for end in needless:
                self._amplifiers.clear(layout, end)
            layout.settle()
            self._amplify(layout)
            return not (layout.short or self._amplifiers.needless(layout)) and self._offer(layout)
        self.best = layout
        return True


class UnbuildableError(Exception):
    """The catalogue's filters and degrees cannot serve the channels that are lit at a site."""


def _settle(layout: Layout) -> None:
    """Settle a layout that must be built, if need be without what was chosen for its sites."""
    if not layout.settle():
        for site in list(layout.choices):
            layout.choose(site, Choices())
        if not layout.settle():
            raise UnbuildableError(layout.problem.network.label(layout.unfit_site))


def _shortfall(layout: Layout) -> tuple[int, int, float]:
    return layout.left_out.bit_count(), len(layout.short), sum(layout.short.values())
