"""Putting circuits on channels: the cheapest design that the effort finds, and a bound on its cost."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from grooming.equipment.baseline import Muxponders
from grooming.equipment.loading import NOTHING, Loading, cheapest, design_of, loading_of
from grooming.equipment.task import Design, EquipmentTask, Groomed
from grooming.equipment.traffic import Traffic
from grooming.model.amounts import tidy
from grooming.solving.allowance import Allowance
from grooming.solving.effort import Effort
from grooming.solving.stages import stage
from grooming_topologies.network import Switching

# These load numba and HiGHS, which take a second, so they are imported where they are used.
if TYPE_CHECKING:
    from grooming.equipment.threads import Proof, Run


def groom(
    task: EquipmentTask, effort: Effort, starts: Sequence[Design] = (), *, groupings: Sequence[Design] = ()
) -> Groomed:
    """Return the cheapest design found, with a bound and the cost on muxponders.

    `starts` are designs for similar tasks. What still holds of them is kept and the rest is mended, so
    the result is no dearer than any that is valid. With no time limit, it is also no dearer than the
    result under a lower architecture. With a limit of 0, nothing is compiled.

    `groupings` are further first plans, from which a search begins if they are better than its own.
    """
    grooming = _Grooming(task, effort, work=1.0)
    return grooming.appraised(grooming.design(starts, groupings, proving=True))


def improve(
    task: EquipmentTask, effort: Effort, starts: Sequence[Design] = (), *, work: float = 1.0
) -> Design:
    """Return the design alone. `work` scales the fixed amount; below 1, the search stays near a start."""
    return _Grooming(task, effort, work).design(starts, (), proving=False)


def appraise(design: Design, effort: Effort, *, work: float = 1.0) -> Groomed:
    """Return a design as it is, with a bound for its task and the cost on muxponders."""
    grooming = _Grooming(design.task, effort, work)
    if grooming.traffic.circuits and effort.searches and not grooming.proof.final:
        grooming.run([], [], grooming.proof).best([])
    return grooming.appraised(design)


class _Grooming:
    """The steps of one call, and what they share."""

    def __init__(self, task: EquipmentTask, effort: Effort, work: float) -> None:
        self._effort, self._work = effort, work * effort.work
        self._clock = Allowance(effort.time_limit or 0, timed=True)
        with stage("Pricing channels"):
            self.traffic = Traffic(task)

    @cached_property
    def muxponders(self) -> Muxponders:
        with stage("Packing muxponders"):
            return Muxponders(self.traffic)

    @cached_property
    def proof(self) -> "Proof":
        from grooming.equipment.threads import Proof

        with stage("Bounding"):
            return Proof(self.traffic)

    def run(self, starts: Sequence[Loading], groupings: Sequence[Design], proof: "Proof | None") -> "Run":
        from grooming.equipment.threads import Run

        firsts = [self.muxponders.loading, NOTHING, *(loading_of(each, self.traffic) for each in groupings)]
        return Run(self.traffic, firsts, starts, proof, self._effort, self._clock, self._work)

    def design(self, starts: Sequence[Design], groupings: Sequence[Design], *, proving: bool) -> Design:
        """Return the best of the muxponders, the starts and the searches."""
        traffic, effort = self.traffic, self._effort
        if not traffic.circuits:
            return traffic.in_service
        baseline, found, name = self.muxponders.loading, NOTHING, "search"
        if architectures := self._architectures():
            loadings = [loading_of(start, traffic) for start in starts]
            if effort.searches:
                found = self.run(loadings, groupings, self.proof if proving else None).best(architectures)
            # Ctrl-C can end a search before it has so much as read its starts.
            if found is NOTHING and (starts or not effort.interrupted):
                from grooming.equipment.construction import constructed

                with stage("Grooming"):
                    found, name = constructed(traffic, architectures, loadings), "cheapest-insertion"
        # A start wins a tie, so that a plan does not change for nothing.
        best = cheapest([found, baseline] if starts or traffic.lit else [baseline, found])
        with stage("Listing channels"):
            return design_of(best, traffic, "muxponders" if best is baseline else name)

    def appraised(self, design: Design) -> Groomed:
        """Return the design with the bound so far."""
        cost, traffic = design.totals.cost, self.traffic
        if not traffic.circuits:
            return Groomed(design, cost, None)
        bound = tidy(traffic.in_service.totals.cost + self.proof.bound)
        # Only the last digits of a sum are put right: a bound that is truly too high must reach the verifier.
        bound = cost if math.isclose(bound, cost, rel_tol=1e-12) else bound
        return Groomed(design, bound, None if traffic.lit else tidy(self.muxponders.real_cost))

    def _architectures(self) -> list[Switching]:
        """Return the task's architecture and those below it, leaving out any that has nothing to add."""
        highest = self.traffic.switches(self.traffic.task.settings.switching)
        rising: list[Switching] = ["none", "adm", "otn"]
        return rising[int(self.muxponders.unbeatable) : highest + 1][::-1]
