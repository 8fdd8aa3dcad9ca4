"""Which port of its card each channel and each client is plugged into."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from grooming.model.equipment.catalogue import Card
from grooming.model.equipment.channels import Circuit
from grooming.model.equipment.hardware import ClientPlug, InstalledCard
from grooming.model.equipment.plan import EquipmentPlan


class Visit(NamedTuple):
    """A circuit on a channel at one of its ends, and the channel that it goes on to there, if any."""

    circuit: Circuit
    onward: str | None


def visits_by_site(plan: EquipmentPlan) -> dict[str, dict[str, list[Visit]]]:
    """Return the visits at each end of each channel, by the site and then the channel's id."""
    visits: defaultdict[str, dict[str, list[Visit]]] = defaultdict(dict)
    for channel in plan.optical_channels:
        for site in channel.route[0], channel.route[-1]:
            visits[site][channel.id] = []
    for circuit in plan.circuits:
        at = 0
        for before, after in pairwise((None, *circuit.rides, None)):
            for name, onward in (before, after), (after, before):
                if name:
                    visits[circuit.route[at]][name].append(Visit(circuit, onward))
            at += len(plan.optical_channel[after].fibres) if after else 0
    return dict(visits)


def needing_ports(
    plan: EquipmentPlan, card: Card, channels: Sequence[str], visits: Mapping[str, Sequence[Visit]]
) -> Iterator[tuple[Circuit, str]]:
    """Yield each circuit that takes a client port on a card with these channels, and the channel."""
    for name in channels:
        for circuit, onward in visits[name]:
            if onward is None and circuit.shares_client_ports:
                continue
            if onward in channels and (
                card.switches
                or (card.regenerates and plan.circuits_on[name] == plan.circuits_on[onward or ""])
            ):
                continue
            yield circuit, name


def cages_for(card: Card, rates: Sequence[float], taken: Collection[int] = ()) -> list[int] | None:
    """Return a cage, from 1, for a client port of each rate, or None if the card cannot take them all."""
    held: dict[int, int] = {}
    # The cages that take the fewest rates go first, so that those left free serve the most clients.
    free = (cage for cage in range(len(card.cage_rates)) if cage + 1 not in taken)
    cages = sorted(free, key=lambda cage: len(card.cage_rates[cage]))

    def place(port: int, tried: set[int]) -> bool:
        fitting = [cage for cage in cages if rates[port] in card.cage_rates[cage] and cage not in tried]
        for cage in sorted(fitting, key=held.__contains__):
            tried.add(cage)
            if cage not in held or place(held[cage], tried):
                held[cage] = port
                return True
        return False

    if len(rates) > len(cages) or not all(place(port, set()) for port in range(len(rates))):
        return None
    return [cage + 1 for cage in sorted(held, key=held.__getitem__)]


def cabled(plan: EquipmentPlan, cards: Iterable[InstalledCard]) -> EquipmentPlan:
    """Return the plan with these cards, each with a client port for every circuit that lacks one."""
    catalogue, done = plan.equipment, []
    visits = visits_by_site(plan) if catalogue.cards else {}
    for card in cards:
        kind, plugged = catalogue.card[card.part], {(plug.circuit, plug.channel) for plug in card.clients}
        wanted = needing_ports(plan, kind, list(filter(None, card.line_ports)), visits.get(card.site, {}))
        new = [(circuit, name) for circuit, name in wanted if (circuit.id, name) not in plugged]
        rates = [catalogue.port_rate(circuit.gbps) for circuit, _ in new]
        # If they do not fit, the verifier names each port that is missing.
        cages = cages_for(kind, rates, {plug.cage for plug in card.clients}) or ()
        plugs = (
            ClientPlug(cage, circuit.id, name) for cage, (circuit, name) in zip(cages, new, strict=False)
        )
        done.append(replace(card, clients=tuple(sorted((*card.clients, *plugs), key=lambda plug: plug.cage))))
    return replace(plan, hardware=replace(plan.hardware, cards=tuple(done)))
