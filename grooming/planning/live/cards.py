"""The cards that an inventory's channels are taken to be on, since an inventory lists none."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from grooming.equipment.prices.cabling import Visit, cages_for, needing_ports, visits_by_site
from grooming.model.equipment.catalogue import Card
from grooming.model.equipment.hardware import ClientPlug, InstalledCard
from grooming.model.equipment.plan import EquipmentPlan


class _Fit(NamedTuple):
    """A card that holds some channels, its plugs, and the price of both."""

    price: float
    card: Card
    plugs: tuple[ClientPlug, ...]


class Assumed(NamedTuple):
    """The cards, and the ids of the channels with an end that no card of the catalogue could hold."""

    cards: tuple[InstalledCard, ...]
    unheld: set[str]


def assumed_cards(plan: EquipmentPlan) -> Assumed:
    """Return few and cheap cards for the plan's channels, so that little is taken to be free."""
    visits = visits_by_site(plan)
    cards: list[InstalledCard] = []
    unheld: set[str] = set()
    for site in filter(visits.__contains__, plan.network.site):
        for names, fit in _Site(plan, visits[site]).cards():
            if fit is None:
                unheld.update(names)
                continue
            ports = (*names, *[None] * (fit.card.line_ports - len(names)))
            cards.append(InstalledCard(f"card-{len(cards) + 1}", site, fit.card.part, ports, fit.plugs))
    return Assumed(tuple(cards), unheld)


class _Site:
    """The channels that end at one site, with what visits each there."""

    def __init__(self, plan: EquipmentPlan, visits: dict[str, list[Visit]]) -> None:
        self._plan, self._catalogue, self._visits = plan, plan.equipment, visits
        self._modes = {
            name: mode.name
            for name in visits
            if (mode := plan.equipment.mode.get(plan.optical_channel[name].mode or ""))
            and not plan.equipment.is_transponder(mode)
            and not (mode.router and self._could_end_in_a_router(name))
        }

    def cards(self) -> Iterator[tuple[Sequence[str], _Fit | None]]:
        """Yield the channels of each card. Each joins the card on which it adds least to the price."""
        cards: list[tuple[list[str], _Fit]] = []
        for names in self._groups():
            best, chosen = self._fit(names), len(cards)
            least = best.price if best else math.inf
            for k, (others, old) in enumerate(cards):
                if (fit := self._fit([*others, *names])) and fit.price - old.price < least:
                    best, chosen, least = fit, k, fit.price - old.price
            if best is None:
                yield names, None
            elif chosen == len(cards):
                cards.append((names, best))
            else:
                cards[chosen] = [*cards[chosen][0], *names], best
        yield from cards

    def _could_end_in_a_router(self, name: str) -> bool:
        return not any(visit.onward or visit.circuit.protection == "SNCP" for visit in self._visits[name])

    def _groups(self) -> Iterator[list[str]]:
        """Yield the channels that circuits join up, together if one card holds them, and else apart."""
        ending = {v.circuit.id: name for name in self._modes for v in self._visits[name] if not v.onward}
        paired, joined = [], []
        for name in self._modes:
            for circuit, onward in self._visits[name]:
                if onward in self._modes:
                    joined.append((name, onward))
                elif not onward and circuit.protection == "SNCP" and circuit.protects in ending:
                    paired.append((name, ending[circuit.protects]))
        for group in _connected(self._modes, [*paired, *joined]):
            yield from [group] if self._fit(group) else self._mended(_connected(group, paired))

    def _mended(self, groups: list[list[str]]) -> list[list[str]]:
        """Channels with too many circuits for any card's cages join those to which they pass the most."""
        for names in [names for names in groups if not self._fit(names)]:
            passing = Counter(visit.onward for name in names for visit in self._visits[name])
            others = sorted(
                (g for g in groups if g != names), key=lambda g: -sum(passing[name] for name in g)
            )
            for count in range(1, len(others) + 1) if names in groups else ():
                if self._fit(joined := list(chain(names, *others[:count]))):
                    groups = [joined, *others[count:]]
                    break
        return groups

    def _fit(self, names: Sequence[str]) -> _Fit | None:
        fits = (
            self._fit_on(card, names)
            for card in self._catalogue.cards
            if len(names) <= card.line_ports and all(self._modes[name] in card.modes for name in names)
        )
        return min(filter(None, fits), key=lambda fit: fit.price, default=None)

    def _fit_on(self, card: Card, names: Sequence[str]) -> _Fit | None:
        ending = (visit.circuit for name in names for visit in self._visits[name] if not visit.onward)
        if not card.switches and any(circuit.protection == "SNCP" for circuit in ending):
            return None
        wanted = list(needing_ports(self._plan, card, names, self._visits))
        cages = cages_for(card, [self._catalogue.port_rate(circuit.gbps) for circuit, _ in wanted])
        if cages is None:
            return None
        plugs = sorted(zip(cages, (c.id for c, _ in wanted), (name for _, name in wanted), strict=True))
        ports = filter(None, (self._catalogue.client_port(circuit.gbps) for circuit, _ in wanted))
        price = card.price + math.fsum(port.price for port in ports)
        return _Fit(price, card, tuple(ClientPlug(*plug) for plug in plugs))


def _connected(names: Collection[str], pairs: Sequence[tuple[str, str]]) -> list[list[str]]:
    groups = {name: [name] for name in names}
    for one, other in pairs:
        if one in groups and other in groups and groups[one] is not groups[other]:
            merged = groups[one] + groups[other]
            groups.update(dict.fromkeys(merged, merged))
    return list({group[0]: group for group in groups.values()}.values())
