"""One thread's design: making a first one, and improving it."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from grooming.equipment.design import Design
from grooming.equipment.search.designs import bundles_of, design_of
from grooming.equipment.search.kernels.anneal import ANNEAL, COMPLETE, INSTALL, LOAD, run
from grooming.equipment.search.kernels.ruin import MoveParams
from grooming.equipment.search.kernels.state import Problem, Table
from grooming.equipment.search.memory import empty_state, restore, snapshot
from grooming.equipment.search.problem import Tables
from grooming.equipment.search.tuning import SEARCH, Schedule
from grooming.model.equipment.channels import Circuit
from grooming.solving.allowance import Allowance

_NOTHING = np.zeros(0, np.int32)


class Annealer:
    """A design that starts with only what is in service. `best` is the least total that it has had."""

    def __init__(self, tables: Tables, problem: Problem, moves: MoveParams, seed: int) -> None:
        self.tables, self._problem, self._moves = tables, problem, moves
        self._s = s = empty_state(tables, problem)
        self._move, self._tally = s.move[0], s.tally[0]
        self._move["random"] = 1 + seed % (2**31 - 2)
        # Carrying one more circuit is worth more than any detours and fibre that it takes.
        self._move["worth"] = self._move["true_worth"] = (
            SEARCH.worth * problem.shortage_penalty * len(s.sites)
        )
        task = tables.task
        self._lit_ends = np.zeros(len(task.lit), np.int32)
        in_service = Design([circuit for circuit in task.circuits if circuit.rides], [])
        self._run(INSTALL, bundles_of(self.tables, in_service, in_service.circuits), self._lit_ends)
        self._paid_already = task.lit_total - float(self._tally["price"])
        self._start = self._kept = snapshot(self._s)
        self.best = math.inf

    @property
    def price(self) -> float:
        """The minimised total of the present design."""
        return self._paid_already + float(self._tally["price"])

    @property
    def falls_short(self) -> bool:
        """Whether the design leaves a circuit out, or takes a detour or a pair that is not offered."""
        return bool(self._tally["left_out"] or self._tally["penalty"] > self._problem.overload_penalty / 2)

    @property
    def left_out(self) -> list[Circuit]:
        """The circuits that the present design leaves out."""
        return [
            self.tables.task.circuits[k - 1] for k in np.flatnonzero(self._s.circuits["left_out"]).tolist()
        ]

    def limit_to(self, budget: float) -> None:
        """Keep every later design within a budget."""
        self._problem = self._problem._replace(budget=float(budget - self._paid_already) * (1 + 1e-13))

    def forget(self) -> None:
        """Forget the best design so far."""
        self.best = math.inf

    def construct(self, start: Design | None, order: Sequence[Circuit], expected_fill: float = 0.0) -> None:
        """Take what holds of a start, in an order of the circuits, and put each other where it costs least.

        The best design so far stays in place if this is no better.
        """
        restore(self._s, self._start)
        if start:
            ends = np.append(self._lit_ends, np.zeros(len(start.channels), np.int32))
            self._run(LOAD, bundles_of(self.tables, start, order), ends)
        self.complete(order, expected_fill)
        self._keep_if_best()
        restore(self._s, self._kept)

    def construct_rings(self, order: Sequence[Circuit], expected_fill: float) -> None:
        """Like `construct`, but first put the SNCP pairs on cards that switch, one link at a time.

        Such channels form rings that all pairs can share. No one pair would pay for the cards on the way.
        """
        whole = self._problem
        if self.tables.task.catalogue.cards and (pairs := [c for c in order if c.protection == "SNCP"]):
            routes, kinds = whole.routes.copy(), whole.card_kinds.copy()
            on_sale = kinds[: whole.kinds_on_sale + 1]
            on_sale["line_ports"][on_sale["switches"] == 0] = 0
            routes["most_load"][routes["hops"] > 1] = 0
            restore(self._s, self._start)
            self._problem = whole._replace(routes=routes, card_kinds=kinds)
            self.complete(pairs, expected_fill)
            self._problem = whole
            self.complete(order, expected_fill)
            self._keep_if_best()
            restore(self._s, self._kept)

    def complete(self, order: Sequence[Circuit], expected_fill: float = 0.0) -> None:
        """Put in those of the circuits that are left out, where they can be."""
        self._move["smoothing"], self._move["worth"] = 0, self._move["true_worth"]
        self._move["expected_fill"] = expected_fill
        self._run(COMPLETE, np.array([self.tables.number[circuit.id] for circuit in order], np.int32))

    def anneal(self, allowance: Allowance, schedule: Schedule, found: Callable[["Annealer"], bool]) -> None:
        """Improve the best design. `found` is told of each better one, and returns whether that will do."""
        move, scale = self._move, self._scale()
        move["expected_fill"] = 0
        seconds = min(allowance.seconds / SEARCH.fewest_steps, SEARCH.longest_step)
        lowest_worth = self._lowest_worth()
        while allowance.left:
            done, began = allowance.done, int(move["work"])
            move["temperature"] = scale * schedule.hot * (schedule.cold / schedule.hot) ** done
            move["smoothing"] = schedule.smoothing * max(0, 1 - done / schedule.smoothed) ** schedule.power
            rising = lowest_worth * SEARCH.worth_growth ** (done / SEARCH.budget_share)
            move["worth"] = rising if done < SEARCH.budget_share and lowest_worth else move["true_worth"]
            move["last_work"] = began + 1 + int(seconds * SEARCH.work_a_second)
            move["first_work_to_keep"] = began + SEARCH.work_to_keep_a_row * int(self._tally["rides"])
            move["total_to_beat"] = self.best
            self._run(ANNEAL)
            allowance.charge((move["work"] - began + SEARCH.work_a_call) / SEARCH.work_a_second)
            if move["journal"] > len(self._s.journal):
                restore(self._s, self._kept)
            elif self._keep_if_best() and found(self):
                break
        restore(self._s, self._kept)

    def _scale(self) -> float:
        """Return the price of a typical channel, with its share of the cards."""
        s, tally = self._s, self._tally
        channels = s.channels[: tally["channels"] + 1]
        new = channels[(channels["circuits"] > 0) & (channels["lit"] == 0)]
        cards = self._problem.card_kinds["price"][s.cards["kind"][: tally["cards"] + 1]].sum()
        typical = (
            np.median(self._problem.options["price"][new["option"]]) + cards / len(new) if len(new) else 0
        )
        return float(typical or self._problem.least_channel_price or self._problem.shortage_penalty / 1e3)

    def _lowest_worth(self) -> float:
        """Return about what profit costs under a budget, so that circuits can trade places, or else 0."""
        carried = float(self._problem.demands["profit"][self._problem.demands["lit"] == 0].sum())
        carried -= float(self._tally["lost_profit"])
        spent = self.price - self.tables.task.lit_total
        return spent / carried if self._problem.budget < math.inf and carried > 1e-6 else 0.0

    def _keep_if_best(self) -> bool:
        tally = self._tally
        total = float(tally["price"] + tally["penalty"] + self._move["true_worth"] * tally["lost_profit"])
        if total >= self.best - 1e-10 * abs(tally["price"]):
            return False
        self.best, self._kept = total, snapshot(self._s)
        return True

    def _run(self, step: int, numbers: Table = _NOTHING, ends: Table = _NOTHING) -> None:
        run(step, self._s, self._problem, self._moves, numbers, ends)

    def design(self) -> Design:
        """Return the present design."""
        return design_of(self.tables, self._problem, self._s, self._lit_ends)
