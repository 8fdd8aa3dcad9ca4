"""A first layout of the groomed channels, and leaving out the circuits that do not close or cost too much."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from random import Random
from typing import NamedTuple

from grooming.equipment.line.layout import Layout
from grooming.equipment.line.moves import Moves
from grooming.equipment.line.nodes import Choices
from grooming.equipment.line.problem import Light, Problem, bits
from grooming.equipment.line.relaxation import Fitting
from grooming.equipment.line.shortfall import no_room, why_short
from grooming.equipment.line.tuning import tuned_on_its_pairs
from grooming.model.result import over_budget

_TRIES = 12  # to tune one channel


class UnbuildableError(Exception):
    """The catalogue's filters and degrees cannot serve the channels that are lit at a site."""


class Reason(NamedTuple):
    """Why a circuit was left out. If it was `blocked`, money would not have helped."""

    words: str
    blocked: bool = True


class Builder:
    """Builds layouts on the one of what is `lit`, and keeps the `reasons` for each circuit left out."""

    def __init__(self, problem: Problem, moves: Moves, rng: Random) -> None:
        self._problem, self._moves, self._amplifiers, self._rng = problem, moves, moves.amplifiers, rng
        self.reasons: dict[int, Reason] = {}
        self.lit = lit = Layout(problem)
        _settle(lit)
        if not problem.task.hardware.fibre_ends:  # as after an inventory, which lists no amplifiers
            self._amplifiers.close(lit)
        # What is lit is known to work, so it need only get no worse.
        lit.excused, lit.short = {number: lit.lacking_db(number) for number in lit.short}, {}

    def first_layout(self) -> Layout:
        """Return the groomed channels on their own frequencies, or tuned one by one if that is better."""
        problem, start = self._problem, self.lit.copy()
        circuits = {
            name: sum(1 << problem.number[circuit.id] for circuit in carried)
            for name, carried in problem.groomed.circuits_on.items()
        }
        for number, light in self.lit.lights.items():
            start.put(number, light._replace(circuits=circuits[light.id]))
        as_groomed, one_frequency = start.copy(), defaultdict(list)
        for channel in problem.groomed.optical_channels:
            if channel.id not in problem.lit_ids:
                as_groomed.add(light := problem.light(channel, circuits[channel.id]))
                if channel.protects in problem.lit_ids:  # whose frequency it must have
                    start.add(light)
                else:
                    one_frequency[channel.protects or channel.id].append(light)
        found = [as_groomed] if as_groomed.settle() else []
        if problem.nodes.filters or not found:
            found.append(self._tuned(start, one_frequency.values()))
        for layout in found:
            self._amplifiers.close(layout)
        return min(found, key=lambda layout: (layout.left_out.bit_count(), len(layout.short), layout.price))

    def layout_of(self, lights: Sequence[Light], fittings: Sequence[Fitting]) -> Layout | None:
        """Return a layout of these channels with these parts, as far as frequencies are found that suit."""
        layout, slots = self.lit.copy(), {}
        for number in self._rng.sample(range(len(lights)), len(lights)):
            if (found := tuned_on_its_pairs(layout, lights[number], self._rng)) is None:
                return None
            slots[number] = found.slot
            layout.add(found)
            layout.fit_nodes(terminals=False)
        for end, kinds, dropped in fittings:
            wanted, units = sum(1 << slots[number] for number in dropped), []
            for kind in kinds:
                if kind.is_degree:
                    units.append(kind)
                elif wanted:
                    units.append(self._moves.block(kind, self._rng.choice([*bits(wanted)]), wanted))
                    wanted &= ~units[-1].takes
            site = self._problem.fibres.site(end)
            before = layout.choices.get(site, Choices())
            layout.choose(site, Choices((*before.units, *((end, unit) for unit in units))))
        return layout if layout.settle() else None

    def without_failures(self, layout: Layout) -> Layout:
        """Return the layout without the circuits of the channels that are short, the worst first."""
        while layout.short:
            worst = max(layout.short, key=layout.short.__getitem__)
            culprit = failing = layout.lights[worst]
            if failing.id:  # It suffers for a new channel that it meets.
                new = [light for light in layout.lights.values() if not light.id]
                if not new:
                    return self.lit
                culprit = max(new, key=lambda light: len(set(light.route) & set(failing.route)))
            layout = self._without(layout, culprit.circuits, Reason(why_short(layout, worst)))
        return layout

    def within(self, budget: float, layout: Layout) -> Layout:
        """Return the layout without the circuits that earn least for their price, until it is affordable."""
        settings = self._problem.task.settings
        reason = Reason(over_budget(f"the {settings.minimize}", settings.budget), blocked=False)
        while layout.total > budget and (services := self._least_worth_first(layout)):
            # Half of what the average price suggests, so as not to overshoot.
            count = max(1, int(len(services) * (1 - budget / layout.total) / 2))
            layout = self.without_failures(self._without(layout, sum(services[:count]), reason))
        return layout

    def _least_worth_first(self, layout: Layout) -> list[int]:
        """Return each new circuit with its spare. A channel's price is shared evenly among its circuits."""
        problem, carried = self._problem, self._problem.movable & ~layout.left_out
        prices = {problem.service[k]: layout.weights.interruption for k in bits(carried)}
        per_hop = layout.line_price / (sum(len(light.ends) for light in layout.lights.values()) or 1)
        for light in layout.lights.values():
            for k in bits(light.circuits & carried) if light.mode and not light.id else ():
                price = (
                    problem.channel_price[light.mode.name] + per_hop * len(light.ends) if light.mode else 0
                )
                prices[problem.service[k]] += price / light.circuits.bit_count()
        return sorted(
            prices, key=lambda each: sum(problem.circuits[k].profit for k in bits(each)) / prices[each]
        )

    def _tuned(self, layout: Layout, groups: Iterable[Sequence[Light]]) -> Layout:
        """Add channels route by route. One that finds no place takes its circuits out with it."""
        lost = []
        for lights in sorted(groups, key=lambda lights: (len(lights[0].route), sorted(lights[0].route))):
            for _ in range(_TRIES):
                trial = layout.copy()
                if self._moves.place(trial, lights) and trial.fit_nodes(terminals=False):
                    layout = trial
                    break
            else:
                lost.append((lights[0].circuits, Reason(no_room(layout, lights[0]))))
        for circuits, reason in lost:
            self._leave_out(layout, circuits, reason)
        _settle(layout)
        return layout

    def _without(self, layout: Layout, circuits: int, reason: Reason) -> Layout:
        """Return the layout without these circuits, and without the amplifiers that only they needed."""
        trial = layout.copy()
        self._leave_out(trial, circuits, reason)
        _settle(trial)
        for end in trial.directions_changed(layout):
            self._amplifiers.refit(trial, end)
        trial.settle()
        return trial

    def _leave_out(self, layout: Layout, circuits: int, reason: Reason) -> None:
        """Take circuits off their channels, each with its spare."""
        for circuit in bits(circuits & self._problem.movable):
            circuits |= self._problem.service[circuit]
        self.reasons |= dict.fromkeys(bits(circuits), reason)
        layout.remove_circuits(circuits & self._problem.movable)


def _settle(layout: Layout) -> None:
    """Settle a layout that must be built, if need be without what was chosen for its sites."""
    if not layout.settle():
        for site in list(layout.choices):
            layout.choose(site, Choices())
        if not layout.settle():
            raise UnbuildableError(layout.problem.network.label(layout.unfit_site))
