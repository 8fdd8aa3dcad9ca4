"""The design with no switching, in which circuits share a channel only from end to end."""

from collections import defaultdict

import numpy as np

from grooming.equipment.bin_packing import Packer
from grooming.equipment.hops import HopPrices, Hops, bits, room_in
from grooming.equipment.task import EquipmentTask
from grooming.model.equipment.catalogue import Mode
from grooming.model.equipment.channels import Circuit
from grooming_topologies.network import Route


def muxponder_channels(task: EquipmentTask) -> list[tuple[Route, Mode, list[str]]] | None:
    """Return the route, the mode and the circuits of each channel of the best design without switching.

    Circuits with the same choice of routes are packed together. Return None unless the task has only plain
    transponders, listed routes and nothing lit.
    """
    if not _applies(task):
        return None
    alike: defaultdict[tuple[Route, ...], list[Circuit]] = defaultdict(list)
    for circuit in task.circuits:
        routes = task.choices.get(circuit.id) or (circuit.route,)
        alike[tuple([min(route, route[::-1]) for route in routes])].append(circuit)
    hops = Hops(task.network, (route for routes in alike for route in routes), task.reach)
    # Of modes that cost the same, the first is taken.
    modes = sorted(task.catalogue.modes, key=lambda mode: (mode.width_ghz, -mode.gbps, mode.name))
    end_prices = np.array([[task.prices.channel(mode) / 2] * len(task.network.sites) for mode in modes])
    prices = HopPrices(hops, modes, end_prices)
    packer, channels = Packer(prices.capacity), []
    for routes, circuits in alike.items():
        choices = [hops.along(route) for route in routes]
        waiting = defaultdict(list)
        for circuit in reversed(circuits):
            waiting[bits(circuit.gbps)].append(circuit.id)
        least = prices.price[[hop >> 1 for hop in choices]].min(axis=0).tolist()
        for sizes in packer.packing((bits(circuit.gbps) for circuit in circuits), least).contents:
            names, load = [waiting[size].pop() for size in sizes], sum(sizes)
            _, position = min((prices.price_of(hop, load), k) for k, hop in enumerate(choices))
            channels += [
                (hops.route(hop), mode, names) for hop, mode in prices.channels(choices[position], load)
            ]
    return channels


def _applies(task: EquipmentTask) -> bool:
    if task.catalogue.has_real_parts or task.lit or task.longest_km:
        return False
    kinds = {(circuit.gbps, circuit.client) for circuit in task.circuits}
    choosy = any(
        mode.router or (bits(gbps) <= room_in(mode) and not mode.takes(gbps, client))
        for mode in task.catalogue.modes
        for gbps, client in kinds
    )
    return not choosy and all(circuit.protection != "optical" for circuit in task.circuits)
