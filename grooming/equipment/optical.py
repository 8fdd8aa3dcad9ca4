"""Optical protection, as the search sees it: one circuit, on one channel that takes two routes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from grooming.equipment.design import Design, unused_names
from grooming.equipment.task import EquipmentTask
from grooming.model.equipment.channels import Circuit, OpticalChannel


def without_spares(task: EquipmentTask) -> EquipmentTask:
    """Return the task with no new optical spares, and with their routes among its `spare_routes`."""
    spares = {
        c.protects: c for c in task.circuits if c.protects and c.protection == "optical" and not c.rides
    }
    protected = {channel.protects for channel in task.lit} - {None}
    if not spares and not protected:
        return task
    # The search would keep a tied circuit off both routes of a protected channel, so those keep their own.
    on_two_routes = [c.id for c in task.circuits if c.id in spares or not protected.isdisjoint(c.rides)]
    pinned = {other for name in on_two_routes for other in task.tied.get(name, ())}
    gone = {spare.id for spare in spares.values()}
    circuits = [
        replace(c, profit=c.profit + spares[c.id].profit) if c.id in spares else c
        for c in task.circuits
        if c.id not in gone
    ]
    return replace(
        task,
        circuits=circuits,
        choices={name: routes for name, routes in task.choices.items() if name not in gone},
        longest_km={name: km for name, km in task.longest_km.items() if name not in pinned},
        detour_km={name: km for name, km in task.detour_km.items() if name not in pinned},
        spare_routes={
            **task.spare_routes,
            **{name: task.choices.get(spare.id, (spare.route,)) for name, spare in spares.items()},
        },
    )


def with_spares(
    task: EquipmentTask, design: Design, placed: Sequence[OpticalChannel]
) -> tuple[list[Circuit], list[OpticalChannel]]:
    """Return all the circuits and channels, with a spare for each that is optically protected.

    A protected channel comes `placed` with the fibre pairs of its spare route after its own.
    """
    channels = [*task.lit]
    taken = [channel.id for channel in (*task.lit, *placed)]
    for new, channel in zip(design.channels, placed, strict=True):
        links = len(new.route) - 1
        channels.append(replace(channel, fibres=channel.fibres[:links]) if new.spare else channel)
        if new.spare:
            name = f"{new.id}.spare"
            name = next(unused_names(taken, name)) if name in taken else name
            fibres = channel.fibres[links:]
            channels.append(
                replace(channel, id=name, route=new.spare, mode=None, fibres=fibres, protects=new.id)
            )
    return list(_circuits(task, design, channels)), channels


def _circuits(task: EquipmentTask, design: Design, channels: Sequence[OpticalChannel]) -> Iterator[Circuit]:
    carried = {circuit.id: circuit for circuit in design.circuits}
    spare_of = {channel.protects: channel for channel in channels if channel.protects}
    for asked in task.circuits:
        if asked.rides or asked.protection != "optical":
            yield from [carried[asked.id]] if asked.id in carried else ()
        elif working := carried.get(asked.protects or asked.id):
            spare = spare_of[working.rides[0]]
            route = spare.route if spare.route[0] == asked.route[0] else spare.route[::-1]
            if asked.protects:
                yield replace(asked, route=route, rides=(spare.id,))
            else:
                yield replace(working, profit=asked.profit)
