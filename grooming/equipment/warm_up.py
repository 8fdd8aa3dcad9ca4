"""Compiling the equipment model's kernels ahead of need."""

from dataclasses import replace

from grooming.equipment.groom import groom
from grooming.equipment.reach import DistanceReach
from grooming.equipment.task import EquipmentTask
from grooming.model.equipment.catalogue import Catalogue, Mode
from grooming.model.equipment.channels import Circuit
from grooming.model.settings import Architecture, EquipmentSettings
from grooming.solving.effort import Effort
from grooming_topologies.network import Link, Network, Site


def warm_up(effort: Effort, switching: Architecture) -> None:
    """Fill the cache with the kernels that an architecture uses, by grooming two circuits that part."""
    network = Network(tuple(map(Site, "abcd")), tuple(Link("b", other, 1.0) for other in "acd"))
    modes = (Mode(name="any", gbps=2.0, reach_km=2.0, width_ghz=50.0, price=1.0),)
    settings = EquipmentSettings(switching=switching)
    circuits = [Circuit(end, 1.0, ("a", "b", end)) for end in "cd"]
    task = EquipmentTask(network, settings, Catalogue(modes=modes), DistanceReach(network, modes), circuits)
    groom(task, once := replace(effort, time_limit=None))
    effort.interrupted = once.interrupted
