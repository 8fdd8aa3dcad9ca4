"""The amplifiers of a layout, chosen for one direction of one fibre pair at a time."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations, islice, product
from random import Random
from typing import NamedTuple

from grooming.equipment.line.floors import NOISE_DB
from grooming.equipment.line.layout import Hop, Layout, amplified
from grooming.equipment.line.problem import Placed, Problem
from grooming.model.equipment.catalogue import Amplifier

_KM_DIGITS = 1
_MOST_HUT_TRIALS = 4  # of the ways to move one direction's huts to the other's
_MOST_HUTS = 500  # on one link; a loss that needs more is a slip of the pen


class _Need(NamedTuple):
    """A channel's sum of loss as it enters a link, the most that it may have as it leaves, and its budget."""

    entering: float
    leaving: float
    budget: float


class _Option(NamedTuple):
    """New amplifiers for one direction."""

    price: float
    gain_db: float
    booster: Amplifier | None
    huts: tuple[Amplifier, ...]
    preamplifier: Amplifier | None


class Amplifiers:
    """Changes the amplifiers of layouts whose nodes are fitted. Those that are installed stay."""

    def __init__(self, problem: Problem, rng: Random) -> None:
        self._problem, self._kinds, self._rng = problem, problem.amplifiers, rng
        self._strongest = problem.catalogue.strongest_amplifier
        self._options = cache(self._options_by_price)

    def close(self, layout: Layout) -> None:
        """Give the ways of short channels all that they can have, and then take back what each can spare."""
        failing: dict[int, None] = {}
        for number in layout.short if self._kinds else ():
            for way, lacking in zip(layout.lights[number].ways, layout.lacking_db(number), strict=True):
                failing |= dict.fromkeys(way if lacking > NOISE_DB else ())
        order = self._rng.sample([*failing], len(failing))
        for end in order:
            self.strengthen(layout, end)
        for end in order:
            self.refit(layout, end)
        layout.settle()

    def strengthen(self, layout: Layout, end: int) -> None:
        """Give a direction the strongest amplifier in each place where one can stand."""
        if (kind := self._strongest) is None:
            return
        spans = math.ceil(self._problem.fibres.loss_db(end) / kind.gain_db)
        huts = (kind,) * max(1, spans - 1) if self.needs_huts(layout, end) else ()
        layout.amplify(end, self._placed(end, _Option(0, 0, kind, huts, kind), self._even(end, len(huts))))

    def clear(self, layout: Layout, end: int) -> None:
        """Take a direction's new amplifiers away."""
        layout.amplify(end, self._problem.installed_amplifiers.get(end, ()))

    def refit(self, layout: Layout, end: int) -> None:
        """Give a direction the cheapest amplifiers that close its channels, if any do.

        Huts that stand late leave more room to the links after them, and even ones to those before.
        """
        needs, loss = self._needs(layout, end), self._problem.fibres.loss_db(end)
        installed = self._problem.installed_amplifiers.get(end, ())
        gain = max((need.entering + loss - need.leaving for need in needs), default=0)
        gain -= sum(each.kind.gain_db for each in installed) + NOISE_DB
        if gain == math.inf:
            return
        for option in self._options(loss if self.needs_huts(layout, end) else 0):
            if option.gain_db < gain:
                continue
            for evenly in self._rng.sample((True, False), 2) if option.huts else (True,):
                layout.work[0] += 1 + len(option.huts) + len(needs) // 2
                shares = self._even(end, len(option.huts)) if evenly else self._late(end, option, needs)
                placed = self._placed(end, option, shares)
                if all(_is_met(need, loss, placed) for need in needs):
                    layout.amplify(end, placed)
                    return

    def needs_huts(self, layout: Layout, end: int) -> bool:
        """Return whether amplifiers at a link's two sites could not close it, for a channel that is on it."""
        problem = self._problem
        loss, gain = problem.fibres.loss_db(end), self._strongest.gain_db if self._strongest else math.inf
        if not (gain < loss < gain * _MOST_HUTS and self._km(end)):
            return False
        if any(0 < each.share < 1 for each in problem.installed_amplifiers.get(end, ())):
            return False
        for number, hops, at in layout.lights_leaving(end):
            budget = layout.lights[number].budget_db
            limit, left = max(gain, budget), loss - gain + hops[at][3]
            allowed = budget - problem.margin_db if at == len(hops) - 1 else limit
            if loss > limit + NOISE_DB or left > allowed + NOISE_DB:
                return True
        return False

    def needless(self, layout: Layout) -> list[int]:
        """Return the directions that have new amplifiers and no channel, or huts that they may not have."""
        return [
            end
            for end in layout.amplifiers
            if not layout.users.get(end >> 1) or (_new_huts(layout, end) and not self.needs_huts(layout, end))
        ]

    def with_shared_huts(self, layout: Layout) -> Layout:
        """Return the layout with new huts evenly spaced, or shared by both directions, if it still closes."""
        for end in sorted(layout.amplifiers):
            for there, back in self._hut_places(end, _new_huts(layout, end), _new_huts(layout, end ^ 1)):
                trial = layout.copy()
                _move_huts(trial, end, there)
                _move_huts(trial, end ^ 1, back)
                if trial.settle() and not trial.short:
                    layout = trial
                    break
        return layout

    def _hut_places(
        self, end: int, ours: Sequence[float], back: Sequence[float]
    ) -> Iterator[tuple[Sequence[float], Sequence[float]]]:
        """Yield places for the huts of a direction and of the way back, the best first."""
        theirs, km = _mirrored(back), self._km(end)
        if ours and len(ours) == len(theirs):
            halfway = [round(km * (a + b) / 2, _KM_DIGITS) / km for a, b in zip(ours, theirs, strict=True)]
            for places in sorted(self._even(end, len(ours))), halfway, theirs:
                if len(set(places)) == len(ours):
                    yield places, _mirrored(places)
        elif ours:
            yield from ((some, back) for some in islice(combinations(theirs, len(ours)), _MOST_HUT_TRIALS))

    def _needs(self, layout: Layout, end: int) -> list[_Need]:
        """Return what the channels ask of a direction, given all other amplifiers, the hardest first."""
        needs = set()
        for number, hops, at in layout.lights_leaving(end):
            if (budget := layout.lights[number].budget_db) == math.inf:
                continue
            layout.work[0] += 2
            entering = layout.follow(hops[:at], budget)[0] + hops[at][1]
            received = budget - self._problem.margin_db
            if number in layout.excused:
                received += layout.excused[number][hops is layout.hops(number)[1]]
            leaving = _tolerated(layout, hops[at + 1 :], received, budget) - hops[at][3]
            needs.add(_Need(entering, leaving, budget))
        return sorted(needs, key=lambda need: need.leaving - need.entering)

    def _options_by_price(self, loss_with_huts: float) -> list[_Option]:
        """Of those at one price, the fewest huts come first, and then a preamplifier, which does most."""
        huts: list[tuple[Amplifier, ...]] = [()]
        for kind, last in product(self._kinds, repeat=2) if loss_with_huts else ():
            most = min(_MOST_HUTS, math.ceil(loss_with_huts / kind.gain_db))
            huts += [(kind,) * count + (last,) for count in range(max(0, most - 4), most + 1)]
        options = []
        for booster, along, preamplifier in product(
            [None, *self._kinds], dict.fromkeys(huts), [*self._kinds, None]
        ):
            kinds = [kind for kind in (booster, *along, preamplifier) if kind]
            price, gain = sum(kind.price for kind in kinds), sum(kind.gain_db for kind in kinds)
            options.append(_Option(price, gain, booster, along, preamplifier))
        return sorted(options, key=lambda option: (option.price, option.gain_db > 0, len(option.huts)))

    def _placed(self, end: int, option: _Option, shares: Iterable[float]) -> tuple[Placed, ...]:
        placed = {share: Placed(share, kind) for share, kind in zip(shares, option.huts, strict=False)}
        for share, kind in (0.0, option.booster), (1.0, option.preamplifier):
            if kind:
                placed[share] = Placed(share, kind)
        placed |= {each.share: each for each in self._problem.installed_amplifiers.get(end, ())}
        return tuple(placed[share] for share in sorted(placed))

    def _even(self, end: int, huts: int) -> list[float]:
        """Return evenly spaced places, which are the same for both directions."""
        km = self._km(end) if huts else 0
        shares = (round(km * k / (huts + 1), _KM_DIGITS) / km for k in range(1, huts + 1))
        return [1 - share if end & 1 else share for share in shares if 0 < share < 1]

    def _late(self, end: int, option: _Option, needs: Sequence[_Need]) -> list[float]:
        """Return places as far along as the channels stand, which leaves the least loss after them."""
        loss, km = self._problem.fibres.loss_db(end), self._km(end)
        placed = [each for each in self._placed(end, option, ()) if each.share == 0]
        for kind in option.huts:
            sums = ((amplified(need.entering, loss, placed, need.budget)[0], need.budget) for need in needs)
            over = max((total - max(kind.gain_db, budget) for total, budget in sums), default=0)
            steps = math.floor((1 - over / loss) * km * 10**_KM_DIGITS + NOISE_DB)
            share = min(steps, math.ceil(km * 10**_KM_DIGITS) - 1) / 10**_KM_DIGITS / km
            if share > max((each.share for each in placed), default=0):
                placed.append(Placed(share, kind))
        return [each.share for each in placed if each.share]

    def _km(self, end: int) -> float:
        return self._problem.network.links[self._problem.fibres.link(end)].length_km or 0


def _new_huts(layout: Layout, end: int) -> list[float]:
    return [each.share for each in layout.amplifiers.get(end, ()) if 0 < each.share < 1 and not each.id]


def _mirrored(shares: Sequence[float]) -> list[float]:
    return [1 - share for share in reversed(shares)]


def _move_huts(layout: Layout, end: int, shares: Iterable[float]) -> None:
    moved = dict(zip(_new_huts(layout, end), shares, strict=True))
    placed = (each._replace(share=moved.get(each.share, each.share)) for each in layout.amplifiers[end])
    layout.amplify(end, tuple(placed))


def _is_met(need: _Need, loss: float, placed: Iterable[Placed]) -> bool:
    leaving, lacking = amplified(need.entering, loss, placed, need.budget)
    return lacking <= NOISE_DB and leaving <= need.leaving + NOISE_DB


def _tolerated(layout: Layout, hops: Sequence[Hop], received: float, budget: float) -> float:
    """Return the highest sum before these hops that leaves at most `received` after them."""
    most = received
    for end, near, loss, far in reversed(hops):
        most, ahead = most - far, 1.0
        for share, kind, _ in reversed(layout.amplifiers.get(end, ())):
            most, ahead = most - loss * (ahead - share), share
            if most < -NOISE_DB:
                return -math.inf
            most = min(most + kind.gain_db, max(kind.gain_db, budget))
        most -= loss * ahead + near
    return most
