"""One thread's design: making a first one, improving it, and reading it back."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from grooming.equipment.design import Design, NewChannel, unused_names
from grooming.equipment.search.kernels import state
from grooming.equipment.search.kernels.anneal import ANNEAL, COMPLETE, DETOUR, INSTALL, LOAD, run
from grooming.equipment.search.kernels.ruin import MoveParams
from grooming.equipment.search.kernels.state import Problem, State, Table
from grooming.equipment.search.problem import Tables
from grooming.equipment.search.tuning import SEARCH, Schedule
from grooming.model.equipment.channels import Circuit
from grooming.model.equipment.hardware import InstalledCard
from grooming.solving.allowance import Allowance
from grooming_topologies.network import Route

_MOST_PIECES = 400  # that one move takes out
_JOURNAL_WORDS = 1 << 21
_NOTHING = np.zeros(0, np.int32)

Snapshot = dict[str, Table]


class Annealer:
    """A design that starts with only what is in service. `best` is the least total that it has had."""

    def __init__(self, tables: Tables, problem: Problem, moves: MoveParams, seed: int) -> None:
        self.tables, self._problem, self._moves = tables, problem, moves
        self._s = s = _empty_state(tables, problem)
        self._move, self._tally = s.move[0], s.tally[0]
        self._move["random"] = 1 + seed % (2**31 - 2)
        # Carrying one more circuit is worth more than any detours and fibre that it takes.
        self._move["worth"] = self._move["true_worth"] = (
            SEARCH.worth * problem.shortage_penalty * len(s.sites)
        )
        task = tables.task
        self._lit_ends = np.zeros(len(task.lit), np.int32)
        in_service = Design([circuit for circuit in task.circuits if circuit.rides], [])
        self._run(INSTALL, self._bundles(in_service, in_service.circuits), self._lit_ends)
        self._paid_already = task.lit_total - float(self._tally["price"])
        self._start = self._kept = self._snapshot()
        self.best = math.inf

    @property
    def price(self) -> float:
        """The minimised total of the present design."""
        return self._paid_already + float(self._tally["price"])

    @property
    def falls_short(self) -> bool:
        """Whether the present design leaves a circuit out, or takes a detour or a pair that is not offered."""
        return bool(self._tally["left_out"] or self._tally["penalty"] > self._problem.overload_penalty / 2)

    @property
    def left_out(self) -> list[Circuit]:
        """The circuits that the present design leaves out."""
        return [self.tables.task.circuits[k - 1] for k in np.flatnonzero(self._s.circuits["left_out"])]

    def limit_to(self, budget: float) -> None:
        """Keep every later design within a budget."""
        self._problem = self._problem._replace(budget=float(budget - self._paid_already) * (1 + 1e-13))

    def forget(self) -> None:
        """Forget the best design so far."""
        self.best = math.inf

    def construct(self, start: Design | None, order: Sequence[Circuit], foresight: float = 0.0) -> None:
        """Take what holds of a start, in an order of the circuits, and put each other where it costs least.

        The best design so far stays in place if this is no better.
        """
        self._restore(self._start)
        if start:
            ends = np.append(self._lit_ends, np.zeros(len(start.channels), np.int32))
            self._run(LOAD, self._bundles(start, order), ends)
        self.complete(order, foresight)
        self._keep_if_best()
        self._restore(self._kept)

    def construct_rings(self, order: Sequence[Circuit], foresight: float) -> None:
        """Like `construct`, but first put the SNCP pairs on cards that switch, one link at a time.

        Such channels form rings that all pairs can share. No one pair would pay for the cards on the way.
        """
        whole = self._problem
        if self.tables.task.catalogue.cards and (pairs := [c for c in order if c.protection == "SNCP"]):
            routes, kinds = whole.routes.copy(), whole.card_kinds.copy()
            on_sale = kinds[: whole.kinds_on_sale + 1]
            on_sale["line_ports"][on_sale["switches"] == 0] = 0
            routes["most_load"][routes["hops"] > 1] = 0
            self._restore(self._start)
            self._problem = whole._replace(routes=routes, card_kinds=kinds)
            self.complete(pairs, foresight)
            self._problem = whole
            self.complete(order, foresight)
            self._keep_if_best()
            self._restore(self._kept)

    def complete(self, order: Sequence[Circuit], foresight: float = 0.0) -> None:
        """Put in those of the circuits that are left out, where they can be."""
        self._move["smoothing"], self._move["worth"] = 0, self._move["true_worth"]
        self._move["foresight"] = foresight
        self._run(COMPLETE, np.array([self.tables.number[circuit.id] for circuit in order], np.int32))

    def anneal(self, allowance: Allowance, schedule: Schedule, found: Callable[["Annealer"], bool]) -> None:
        """Improve the best design. `found` is told of each better one, and returns whether that will do."""
        move, scale = self._move, self._scale()
        move["foresight"] = 0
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
            if move["journal"] > _JOURNAL_WORDS:
                self._restore(self._kept)
            elif self._keep_if_best() and found(self):
                break
        self._restore(self._kept)

    def _scale(self) -> float:
        """Return the price of a typical channel, with its share of the cards."""
        s, tally = self._s, self._tally
        channels = s.channels[: tally["channels"] + 1]
        new = channels[(channels["riders"] > 0) & (channels["lit"] == 0)]
        cards = self._problem.card_kinds["price"][s.cards["kind"][: tally["cards"] + 1]].sum()
        typical = (
            np.median(self._problem.options["price"][new["option"]]) + cards / len(new) if len(new) else 0
        )
        return float(typical or self._problem.least_channel_price or self._problem.shortage_penalty / 1e3)

    def _lowest_worth(self) -> float:
        """Return about what profit costs under a budget, at which circuits can trade places. Else return 0."""
        carried = float(self._problem.demands["profit"][self._problem.demands["lit"] == 0].sum())
        carried -= float(self._tally["lost_profit"])
        spent = self.price - self.tables.task.lit_total
        return spent / carried if self._problem.budget < math.inf and carried > 1e-6 else 0.0

    def _keep_if_best(self) -> bool:
        tally = self._tally
        total = float(tally["price"] + tally["penalty"] + self._move["true_worth"] * tally["lost_profit"])
        if total >= self.best - 1e-10 * abs(tally["price"]):
            return False
        self.best, self._kept = total, self._snapshot()
        return True

    def _used(self) -> dict[str, int | None]:
        """Return how many rows of each table in the state's memory have ever been in use, or None for all."""
        channels, cards = int(self._tally["channels"]) + 1, int(self._tally["cards"]) + 1
        grown = {"rides": int(self._tally["rides"]) + 1, "ends": 2 * channels, "cards": cards}
        grown |= {"channels": channels, "pairs_taken": channels, "card_ports": cards}
        return {name: grown.get(name) for name in State._fields[: State._fields.index("memory")]}

    def _snapshot(self) -> Snapshot:
        return {name: _words(getattr(self._s, name)[:rows]).copy() for name, rows in self._used().items()}

    def _restore(self, snapshot: Snapshot) -> None:
        self._move["journal"] = 0
        for name, rows in self._used().items():
            words = _words(getattr(self._s, name))
            words[len(snapshot[name]) : len(_words(getattr(self._s, name)[:rows]))] = 0
            words[: len(snapshot[name])] = snapshot[name]

    def _run(self, step: int, numbers: Table = _NOTHING, ends: Table = _NOTHING) -> None:
        run(step, self._s, self._problem, self._moves, numbers, ends)

    def _bundles(self, design: Design, order: Iterable[Circuit]) -> Table:
        """Return the numbers that load a design's circuits, but for those that the task no longer allows."""
        tables, task = self.tables, self.tables.task
        carried = {circuit.id: circuit for circuit in design.circuits}
        together: defaultdict[tuple[tuple[str, ...], Route, bool], list[Circuit]] = defaultdict(list)
        for wanted in order:
            if (circuit := carried.get(wanted.id)) and circuit.rides:
                detours = not (wanted.rides or task.allows(wanted, circuit.route))
                if not detours or (tables.limited and task.may_detour(wanted, circuit.route)):
                    way = 1 if circuit.route < circuit.route[::-1] else -1
                    together[circuit.rides[::way], circuit.route[::way], detours].append(wanted)
        lit = (
            NewChannel(c.id, c.route, tables.modes[0], spare=tables.lit_spares.get(c.id, ()))
            for c in task.lit
        )
        channels = {channel.id: (k, channel) for k, channel in enumerate((*lit, *design.channels))}
        numbers: list[int] = []
        for (rides, route, detours), wanting in together.items():
            steps = (
                self._steps(route, [channels[name] for name in rides]) if channels.keys() >= {*rides} else []
            )
            circuits = [tables.number[c.id] for c in wanting if steps and tables.may_ride(c, steps[::4])]
            for first in range(0, len(circuits), _MOST_PIECES):
                some = circuits[first : first + _MOST_PIECES]
                numbers += (
                    DETOUR if detours else tables.routes.find(route),
                    len(rides),
                    len(some),
                    *steps,
                    *some,
                )
        return np.array(numbers, np.int32)

    def _steps(self, route: Route, channels: Iterable[tuple[int, NewChannel]]) -> list[int]:
        """Return the numbers of each step along a route, or none if a channel no longer works."""
        tables, steps = self.tables, list[int]()
        for label, channel in channels:
            sites, is_lit = len(channel.route), label < len(tables.task.lit)
            part = tables.routes.find(
                route[:sites], channel.spare[:: 1 if channel.route[0] == route[0] else -1]
            )
            option = 0 if is_lit else tables.option_of(part, channel.mode)
            if not part or not (is_lit or option):
                return []
            steps += part, label, option, -1 if channel.start is None else channel.start
            route = route[sites - 1 :]
        return steps

    def design(self) -> Design:
        """Return the present design. Its new channels are numbered in the order of their first circuits."""
        s, task, sites = self._s, self.tables.task, self.tables.routes.sites
        used = self._used()
        ends, after = (s.rides[name][: used["rides"]].tolist() for name in ("end", "after"))
        routes = s.ends["route"][: used["ends"]].tolist()
        names = {end >> 1: channel.id for end, channel in zip(self._lit_ends.tolist(), task.lit, strict=True)}
        unused, circuits, new = unused_names(names.values()), [], []
        for circuit, ride in zip(task.circuits, s.circuits["first_ride"][1:].tolist(), strict=True):
            route, rides = circuit.route[:1], []
            while ride and not circuit.rides:
                if (number := ends[ride] >> 1) not in names:
                    names[number] = next(unused)
                    new.append(self._channel(number, names[number], backward=bool(ends[ride] & 1)))
                route += sites[routes[ends[ride]]][1:]
                rides.append(names[number])
                ride = after[ride]
            if circuit.rides or rides:
                circuits.append(replace(circuit, route=route, rides=tuple(rides)) if rides else circuit)
        # A channel that no optically protected circuit took needs no spare.
        protected = {circuit.rides[0] for circuit in circuits if circuit.id in task.spare_routes}
        new = [each._replace(spare=()) if each.spare and each.id not in protected else each for each in new]
        return Design(circuits, new, list(self._cards(names)))

    def _channel(self, number: int, name: str, *, backward: bool) -> NewChannel:
        tables, channel = self.tables, self._s.channels[number]
        routes, route = tables.routes, int(channel["route"])
        mode = tables.modes[int(tables.option_rows[channel["option"]]["mode"])]
        new = NewChannel(
            name, routes.sites[route ^ backward], mode, spare=routes.spares.get(route ^ backward, ())
        )
        if self._problem.by_load or not channel["width"]:
            return new
        pairs = zip(routes.links_backwards(route), self._s.pairs_taken[number].tolist(), strict=False)
        tracked = self._problem.fibres["tracked"]
        return new._replace(
            start=int(channel["start"]), fibres={k: pair + 1 for k, pair in pairs if tracked[k]}
        )

    def _cards(self, names: dict[int, str]) -> Iterator[InstalledCard]:
        """Yield the installed cards, and then the new ones by site. Channels take the first free ports."""
        s, task = self._s, self.tables.task
        on_card = defaultdict(list)
        for number, name in names.items():
            for end in () if s.channels[number]["lit"] else (2 * number, 2 * number + 1):
                on_card[int(s.ends[end]["card"])].append(name)
        for number, card in enumerate(task.hardware.cards, 1):
            waiting = iter(on_card.pop(number, ()))
            yield replace(card, line_ports=tuple(name or next(waiting, None) for name in card.line_ports))
        ids, sites = unused_names((card.id for card in task.hardware.cards), "card-"), list(task.network.site)
        for number in sorted(filter(None, on_card), key=lambda k: (s.cards[k]["site"], s.cards[k]["kind"])):
            kind = task.catalogue.cards[s.cards[number]["kind"] - 1]
            ports = (*on_card[number], *[None] * (kind.line_ports - len(on_card[number])))
            yield InstalledCard(next(ids), sites[s.cards[number]["site"]], kind.part, ports)


def _words(table: Table) -> Table:
    return table.reshape(-1).view(np.int64)


def _empty_state(tables: Tables, p: Problem) -> State:
    """Return a state with nothing in it. Rows that are never used take no memory."""
    task, sites, circuits = tables.task, len(p.site_rules), len(p.demands)
    hops = sum(max(map(len, task.choices.get(c.id, [c.route]))) for c in task.circuits)
    detours = bool(task.longest_km or (tables.limited and task.detour_km))
    # Enough for every circuit to change channel at every site of a route, or of three times as long a one.
    rides = (3 * hops if detours else hops) + _MOST_PIECES * sites
    channels = rides + len(task.lit)
    cards = 2 * channels + len(task.hardware.cards) if task.catalogue.cards else 1
    pairs, rates, words = int(p.fibres["most_pairs"].sum()), len(p.port_prices), p.starts.shape[1]
    longest = int(p.routes["hops"][p.routes["tracked"] * p.routes["most_load"] > 0].max(initial=1))
    shapes: dict[str, tuple[tuple[int, ...], np.dtype[np.generic]]] = {
        "tally": ((1,), state.TALLY),
        "circuits": ((circuits,), state.CIRCUIT),
        "rides": ((rides,), state.RIDE),
        "channels": ((channels,), state.CHANNEL),
        "ends": ((2 * channels,), state.END),
        "cards": ((cards,), state.CARD),
        "card_ports": ((cards, rates), np.dtype(np.int64)),
        "sites": ((sites,), state.SITE),
        "links": ((len(p.fibres),), state.LINK),
        "pairs": ((pairs,), state.PAIR),
        "taken": ((pairs, words), np.dtype(np.int64)),
        "pairs_taken": ((channels, 4 * -(-longest // 4)), np.dtype(np.int16)),
        "first_on_route": ((len(p.routes) // 2,), state.ENTRY),
        "left_out": ((circuits,), state.ENTRY),
    }
    sizes = [math.prod(shape) * kind.itemsize // 8 for shape, kind in shapes.values()]
    memory = np.zeros(sum(sizes), np.int64)
    parts = np.split(memory, np.cumsum(sizes)[:-1])
    labels = 1_000 + 20 * sites
    s = State(
        *(part.view(kind).reshape(shape) for part, (shape, kind) in zip(parts, shapes.values(), strict=True)),
        memory=memory,
        journal=np.zeros(_JOURNAL_WORDS, np.int64),
        move=np.zeros(1, state.MOVE),
        pieces=np.zeros(_MOST_PIECES + 1, state.PIECE),
        bundles=np.zeros(_MOST_PIECES + 1, state.BUNDLE),
        trails=np.zeros((_MOST_PIECES * sites + 2 * sites, 2), np.int32),
        lifted=np.zeros(circuits, state.LIFTED),
        changed_channels=np.zeros(channels, np.int32),
        changed_cards=np.zeros(cards, np.int32),
        is_changed=np.zeros(max(channels, cards), np.int32),
        labels=np.zeros(labels, state.LABEL),
        visited=np.zeros((labels, p.places.shape[1]), np.int64),
        waiting=np.zeros(labels, state.WAITING),
        reached=np.zeros(sites, state.REACHED),
        end_marks=np.zeros(2 * channels, state.MARK),
        card_marks=np.zeros(cards, state.MARK),
        site_marks=np.zeros((sites, len(tables.modes)), state.MARK),
        steps=np.zeros(sites + 1, state.LABEL),
        path=np.zeros(2 * sites, np.int32),
        path_prices=np.zeros(2 * sites),
        bundle_ports=np.zeros(rates, np.int64),
        port_counts=np.zeros((4, rates), np.int64),
        free_steps=np.zeros((3, words), np.int64),
    )
    _light(s, tables, p)
    return s


def _light(s: State, tables: Tables, p: Problem) -> None:
    """Note the spectrum that is in use. A pair that holds only reservations is still dark."""
    carrying = {name for circuit in tables.task.circuits for name in circuit.rides}
    for (link, pair), channels in tables.lit_pairs.items():
        if p.fibres[link]["tracked"] and pair < p.fibres[link]["most_pairs"]:
            row, steps = p.fibres[link]["first_pair"] + pair, 0
            for channel in channels:
                steps |= tables.slots.covered(channel.thz, channel.width_ghz)
            s.taken[row] = np.frombuffer(steps.to_bytes(8 * s.taken.shape[1], "little"), "<i8")
            if any(c.mode or c.protects or c.id in carrying for c in channels):
                s.pairs[row]["users"] = len(channels)
                s.links[link]["pairs"] += 1
                s.links[link]["lit_pairs"] += 1
                s.links[link]["load"] += steps.bit_count()
