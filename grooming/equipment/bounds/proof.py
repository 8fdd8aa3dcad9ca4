"""The best of the bounds that the time allows."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from grooming.equipment.bounds import no_split, pooled
from grooming.equipment.bounds.flow_model import FlowModel
from grooming.equipment.bounds.flows import Flows
from grooming.equipment.muxponders import Muxponders
from grooming.equipment.task import EquipmentTask
from grooming.equipment.traffic import Traffic
from grooming.solving.allowance import Allowance
from grooming.solving.branching import branch_and_bound


@dataclass(frozen=True)
class ProofParams:
    """Which bounds are tried, by the number of arcs in the flows."""

    relax_up_to: int = 4_000_000
    pooled_share: float = 0.25  # of a time limit, if the no-split bound follows
    branch_up_to: int = 500  # with no time limit
    branch_timed_up_to: int = 4_000
    branch_share: float = 0.5  # of the time that is left, at most
    no_split_up_to: int = 500  # for that rule in the integer flows
    branch_seconds: float = 0.4  # counted work, with no time limit


PARAMS = ProofParams()
_SOLVER_ERROR = 1e-7  # HiGHS's tolerance


class Proof:
    """A `bound` on what the new circuits cost, which is cheap at first. It can be raised unless `final`."""

    def __init__(self, traffic: Traffic, muxponders: Muxponders) -> None:
        self._traffic, self._flows = traffic, Flows(traffic)
        task = traffic.task
        tolls = {task.catalogue.switching_price_per_gbps * circuit.gbps for circuit in task.circuits}
        prices = [*traffic.trunks.mode_prices, *tolls]
        self._grain = _common_divisor(prices)
        self.bound, self.final = 0.0, self._flows.most_arcs > PARAMS.relax_up_to
        self._raise_to(self._flows.full_trunks_bound())
        if not traffic.switches(traffic.task.settings.switching):
            self._raise_to(muxponders.bound)
            self.final |= muxponders.unbeatable

    def compile(self) -> None:
        """Make the kernels that `strengthen` needs ready for other threads."""
        pooled.compile_kernel()
        if no_split.applies(self._flows):
            no_split.compile_kernel()

    def strengthen(self, allowance: Allowance, work: float) -> None:
        """Raise the bound, within an allowance that is timed, or else by a share of the fixed work."""
        flows = self._flows
        both = no_split.applies(flows) and no_split.is_affordable(flows, allowance, work)
        self._raise_to(pooled.pooled_bound(flows, allowance.part(PARAMS.pooled_share if both else 1), work))
        if both and allowance.left:
            self._raise_to(no_split.no_split_bound(flows, allowance, work))
        arcs = len(flows.arcs.leg)
        if arcs <= (PARAMS.branch_timed_up_to if allowance.timed else PARAMS.branch_up_to):
            model = FlowModel(flows, no_split=arcs <= PARAMS.no_split_up_to).model
            most = math.inf if allowance.timed else work * PARAMS.branch_seconds
            found = branch_and_bound(model, None, -math.inf, allowance.part(PARAMS.branch_share, most=most))
            self._raise_to(found.bound, error=_SOLVER_ERROR)

    def _raise_to(self, bound: float, error: float = 1e-13) -> None:
        """Take off what rounding could have added, then go up to the next cost that a plan can have."""
        if bound > self.bound:
            least = Fraction(bound * (1 - error))
            least = math.ceil(least / self._grain) * self._grain if self._grain else least
            self.bound = max(self.bound, float(least))


def _common_divisor(prices: list[float]) -> Fraction:
    """Return the largest amount of which each price, as it was written, is a multiple."""
    exact = [Fraction(f"{price:.14g}") for price in prices]
    return Fraction(math.gcd(*(f.numerator for f in exact)), math.lcm(*(f.denominator for f in exact)))


class LowerBound:
    """A `value` that the minimised total of no plan for the task is below. It can be raised unless `final`."""

    def __init__(self, task: EquipmentTask) -> None:
        self._task, self._proof = task, None
        plain = not task.catalogue.has_real_parts and not task.longest_km
        if plain and any(not circuit.rides for circuit in task.circuits):
            traffic = Traffic(task)
            self._proof = Proof(traffic, Muxponders(traffic))
        self.final = self._proof is None or self._proof.final

    @property
    def value(self) -> float:
        """The best bound so far."""
        return self._task.lit_total + (self._proof.bound if self._proof else 0)

    def compile(self) -> None:
        """Make the kernels that `strengthen` needs ready for other threads."""
        if self._proof:
            self._proof.compile()

    def strengthen(self, allowance: Allowance, ceiling: Callable[[], float]) -> None:
        """Raise the value until the allowance ends. `ceiling` gives the total of the best plan so far."""
        if self._proof and not self.final and self.value < ceiling():
            self._proof.strengthen(allowance, 1.0)
