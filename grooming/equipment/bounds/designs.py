"""Every way to build a regenerated channel on a hop, down to the cards that hold its optics."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from grooming.equipment.bounds.traffic import Room, Traffic
from grooming.equipment.hops import room_in
from grooming.model.equipment.catalogue import Mode


class Holder(NamedTuple):
    """What holds an optic at a site: a card of some `part`, a `router`, or else it is a transponder.

    New cards of one part are one holder. An installed card is known by its id.
    """

    site: str
    part: str | None = None
    installed: str | None = None
    router: bool = False


class End(NamedTuple):
    """The end of a channel in a `holder`. A `lit` channel is known by its id."""

    holder: Holder
    lit: str | None = None


class Design(NamedTuple):
    """A channel from its `first` end to its `last`, which has `room` for the commodities that it `takes`.

    Its optics have a `price`. It `uses` line ports of holders, slots at sites, and lit channels. Where it is
    regenerated, each circuit takes a client port in each of `plugs`, and is `switched` so many times.
    """

    first: End
    last: End
    room: int
    takes: frozenset[int]
    price: float
    uses: Counter[tuple[str, Holder | str]]
    plugs: tuple[Holder, ...] = ()
    switched: int = 0

    def is_as_good_as(self, other: "Design") -> bool:
        """Return whether it can stand in for another with the same ends."""
        roomy = self.room >= other.room and self.takes >= other.takes
        cheap = self.price <= other.price and self.switched <= other.switched
        return roomy and cheap and self.uses <= other.uses and {*self.plugs} <= {*other.plugs}


class TooLarge(Exception):
    """An integer program would take longer to write than it is worth."""


class Designs:
    """The designs of the hops, of which none may have more than `most`."""

    def __init__(self, traffic: Traffic, most: int) -> None:
        self._traffic, self._task, self._most = traffic, traffic.task, most
        self._loaded = {room.channel.id for room in traffic.rooms if room.load}
        self._regenerated = {(h.site, *sorted(h.channels)) for h in traffic.lit_hand_overs if not h.switched}
        self._takes = {
            mode.name: frozenset(k for k, each in enumerate(traffic.commodities) if each.fits(mode))
            for mode in self._task.catalogue.modes
        }
        self.on = cache(self._on)

    def ending_at(self, site: str) -> Iterator[Design]:
        """Yield the designs of one end of a channel, for which only what stands at the site is counted."""
        for mode in self._task.catalogue.modes:
            for holder in self._holders(site, mode):
                price, takes = self._task.prices.channel(mode) / 2, self._takes[mode.name]
                yield Design(End(holder), End(holder), room_in(mode), takes, price, self._uses(holder, mode))
        for room in self._traffic.rooms:
            if site in (room.channel.route[0], room.channel.route[-1]):
                yield self._lit(room, site, site)

    def _on(self, hop: int) -> list[Design]:
        """Return the designs of a hop, in the direction of its even number, but none that another beats."""
        hops = self._traffic.hops
        assert hops
        designs = list(self._unregenerated(hops.route(hop)))
        before = after = hop
        befores, afters = [], []
        for _ in range(hops.steps[hop >> 1] - 1):
            before, after = int(hops.without_last[before]), int(hops.without_first[after])
            befores.append(before)
            afters.append(after)
        for before, after in zip(befores, afters[::-1], strict=True):
            for one in self._unregenerated(hops.route(before)):
                for other in self.on(after & ~1):
                    other = other._replace(first=other.last, last=other.first) if after & 1 else other
                    designs += self._joined(one, other)
        best: defaultdict[tuple[End, End], list[Design]] = defaultdict(list)
        for design in designs:
            rivals = best[design.first, design.last]
            if design.takes and not any(rival.is_as_good_as(design) for rival in rivals):
                rivals[:] = [*(rival for rival in rivals if not design.is_as_good_as(rival)), design]
                if sum(map(len, best.values())) > self._most:
                    raise TooLarge
        return [design for rivals in best.values() for design in rivals]

    def _unregenerated(self, route: tuple[str, ...]) -> Iterator[Design]:
        hops = self._traffic.hops
        assert hops
        for mode in self._task.catalogue.modes:
            if self._takes[mode.name] and hops.works(hops.along(route), mode):
                price, takes = self._task.prices.channel(mode), self._takes[mode.name]
                for one in self._holders(route[0], mode):
                    for other in self._holders(route[-1], mode):
                        uses = self._uses(one, mode) + self._uses(other, mode)
                        yield Design(End(one), End(other), room_in(mode), takes, price, uses)
        for room in self._traffic.rooms:
            if room.channel.route in (route, route[::-1]):
                yield self._lit(room, route[0], route[-1])

    def _holders(self, site: str, mode: Mode) -> Iterator[Holder]:
        catalogue = self._task.catalogue
        if mode.router or catalogue.is_transponder(mode):
            yield Holder(site, router=mode.router)
        yield from (Holder(site, card.part) for card in catalogue.cards if mode.name in card.modes)
        for card in self._task.hardware.cards:
            if card.site == site and None in card.line_ports and mode.name in catalogue.card[card.part].modes:
                yield Holder(site, card.part, card.id)

    def _uses(self, holder: Holder, mode: Mode) -> Counter[tuple[str, Holder | str]]:
        if holder.part:
            return Counter({("line ports", holder): 1})
        if mode.slots and self._task.catalogue.shelves and not holder.router:
            return Counter({("slots", holder.site): mode.slots})
        return Counter()

    def _lit(self, room: Room, first: str, last: str) -> Design:
        channel, ends = room.channel, []
        mode = self._task.catalogue.mode[channel.mode or ""]
        for site in first, last:
            card = self._task.hardware.card_of.get((site, channel.id))
            holder = Holder(site, card.part, card.id) if card else Holder(site, router=mode.router)
            ends.append(End(holder, channel.id))
        # A channel that was found lit is not held to its mode's clients.
        takes = frozenset(range(len(self._traffic.commodities))) if channel.live else self._takes[mode.name]
        return Design(ends[0], ends[1], room.spare, takes, 0, Counter({("lit", channel.id): 1}))

    def _joined(self, one: Design, other: Design) -> Iterator[Design]:
        """Yield the ways in which two channels can carry the same circuits, one after the other."""
        (left, left_lit), (right, right_lit) = one.last, other.first
        in_service = not self._loaded.isdisjoint((left_lit, right_lit))
        if in_service and (left.site, *sorted((left_lit or "", right_lit or ""))) not in self._regenerated:
            return
        if left.router or right.router:
            return
        both = Design(
            one.first,
            other.last,
            min(one.room, other.room),
            one.takes & other.takes,
            one.price + other.price,
            one.uses + other.uses,
            one.plugs + other.plugs,
            one.switched + other.switched,
        )
        card = self._task.catalogue.card.get(left.part or "")
        same = left == right and (card is None or card.line_ports > 1)
        if same and (card is None or card.regenerates):
            yield both
        elif same and card and card.switches:
            yield both._replace(switched=both.switched + 1)
        # A patch cord may join two cards of one part, to use a line port that is left on each.
        if left.part or right.part:
            yield both._replace(plugs=(*both.plugs, left, right))
