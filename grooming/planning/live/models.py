"""The steps of adding to a live network in which the two models differ."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import count
from typing import Any, Generic, NamedTuple

from grooming.equipment.prices.price_list import PriceList
from grooming.model.colouring.bill import Stock
from grooming.model.colouring.plan import Extension, Plan
from grooming.model.equipment.bill import beyond
from grooming.model.equipment.channels import Circuit
from grooming.model.equipment.hardware import Hardware
from grooming.model.equipment.plan import EquipmentExtension, EquipmentPlan
from grooming.model.settings import Settings
from grooming.planning.engine import Engine, PlanKind, Request
from grooming.planning.live.colouring import lit_wavelengths
from grooming.planning.live.equipment import lit_channels
from grooming.planning.live.findings import Findings
from grooming.planning.live.installed import renamed, unplugged
from grooming.planning.live.laying import cut_at_regenerators, lay
from grooming_adapters.inventory.entries import Entry
from grooming_topologies.demands import Demand, Lightpath


class Changes(NamedTuple):
    """The ids of what an extension added and dropped, and the cost of a fresh plan if that is known."""

    added: tuple[str, ...]
    dropped: tuple[str, ...]
    fresh_cost: float | None


class LiveModel(ABC, Generic[PlanKind]):
    """One model's way to read, take apart and compare what is lit."""

    @abstractmethod
    def lit(self, entries: Sequence[Entry], engine: Any, findings: Findings) -> tuple[PlanKind, Any]:
        """Return the plan of an inventory, and the engine under the rules that this plan keeps."""

    @abstractmethod
    def idle(self, plan: PlanKind) -> list[str]:
        """Return the ids of what takes spectrum and carries nothing."""

    def ids_taken_by_idle(self, plan: PlanKind) -> list[str]:
        """Return those of them that no new request may have."""
        return []

    def filled_channels(self, plan: PlanKind) -> set[str]:
        """Return the ids of the channels that have transponders and circuits."""
        return set()

    @abstractmethod
    def carrying(self, plan: PlanKind, carried: Sequence[Any], idle: Collection[str]) -> PlanKind:
        """Return the plan with only these carried, and these ids idle. Its totals are not counted again."""

    def dark(self, plan: PlanKind) -> PlanKind:
        """Return what a fresh plan must still keep clear of."""
        return self.carrying(plan, (), self.idle(plan))

    @abstractmethod
    def demand_like(self, item: Any) -> Demand:
        """Return a demand for one more like a lightpath or a circuit, on any route."""

    @abstractmethod
    def request_for(self, item: Any) -> Request:
        """Return a request for a lightpath or a circuit, on its own route."""

    def missing_prices(self, plan: PlanKind) -> list[float]:
        """Return the least that each channel in use would cost, whose mode is not known."""
        return []

    @abstractmethod
    def extended(self, before: PlanKind, kept: PlanKind, plan: PlanKind, changes: Changes) -> PlanKind:
        """Return the plan with its `extension`. `kept` is what stayed lit of the plan `before`."""


def live_model(source: Plan | EquipmentPlan | Engine[Any]) -> LiveModel[Any]:
    """Return the steps for a plan's or an engine's model."""
    return _Wavelengths() if isinstance(source.settings, Settings) else _Channels()


def _pinned(item: Lightpath | Circuit, size: float) -> Request:
    return Request(
        item.id, size, item.profit, (item.route,), item.demand, item.protects, item.diverse_from, fixed=True
    )


class _Wavelengths(LiveModel[Plan]):
    def lit(self, entries: Sequence[Entry], engine: Any, findings: Findings) -> tuple[Plan, Any]:
        plan = lit_wavelengths(lay(entries, engine.network, engine.settings.grid, findings), engine, findings)
        return plan, engine.with_settings(nodes=plan.settings.nodes)

    def idle(self, plan: Plan) -> list[str]:
        return [reservation.id for reservation in plan.reservations]

    def ids_taken_by_idle(self, plan: Plan) -> list[str]:
        return self.idle(plan)

    def carrying(self, plan: Plan, carried: Sequence[Lightpath], idle: Collection[str]) -> Plan:
        reservations = tuple(each for each in plan.reservations if each.id in idle)
        return replace(plan, lightpaths=tuple(carried), reservations=reservations)

    def demand_like(self, item: Lightpath) -> Demand:
        return Demand(item.route[0], item.route[-1], units=item.units)

    def request_for(self, item: Lightpath) -> Request:
        return _pinned(item, item.units)

    def extended(self, before: Plan, kept: Plan, plan: Plan, changes: Changes) -> Plan:
        old, new = (Stock.of(each.segments, each.regenerators) for each in (before, plan))
        bought, freed = new.beyond(old).by_site(plan.network), old.beyond(new).by_site(plan.network)
        fresh_cost = plan.cost if changes.fresh_cost is None else changes.fresh_cost
        extension = Extension(changes.added, changes.dropped, bought, freed, fresh_cost)
        return replace(plan, extension=extension).knowing(plan.segments)


class _Channels(LiveModel[EquipmentPlan]):
    def lit(self, entries: Sequence[Entry], engine: Any, findings: Findings) -> tuple[EquipmentPlan, Any]:
        laid = lay(list(map(cut_at_regenerators, entries)), engine.network, engine.settings.grid, findings)
        plan = lit_channels(laid, engine.network, engine.settings, engine.catalogue, findings)
        engine = engine.with_rules_of(plan)
        if plan.equipment.counts_loss:
            plan = engine.with_assumed_line(plan)
            findings.note(
                "an inventory lists no filters or amplifiers, so the cheapest that serve its channels are "
                "taken to be installed; check them against the patch list"
            )
        return plan, engine

    def idle(self, plan: EquipmentPlan) -> list[str]:
        return [name for name, circuits in plan.circuits_on.items() if not circuits]

    def filled_channels(self, plan: EquipmentPlan) -> set[str]:
        return {
            channel.id for channel in plan.optical_channels if channel.mode and plan.circuits_on[channel.id]
        }

    def carrying(
        self, plan: EquipmentPlan, carried: Sequence[Circuit], idle: Collection[str]
    ) -> EquipmentPlan:
        lit = {name for circuit in carried for name in circuit.rides}.union(idle)
        channels = tuple(channel for channel in plan.optical_channels if channel.id in lit)
        return unplugged(replace(plan, circuits=tuple(carried), optical_channels=channels))

    def dark(self, plan: EquipmentPlan) -> EquipmentPlan:
        reserved = tuple(c for c in plan.optical_channels if not (c.mode or plan.circuits_on[c.id]))
        return replace(plan, circuits=(), optical_channels=reserved, hardware=Hardware())

    def demand_like(self, item: Circuit) -> Demand:
        return Demand(
            item.route[0],
            item.route[-1],
            gbps=item.gbps,
            client=item.client,
            max_latency_ms=item.max_latency_ms,
            hand_off=item.hand_off,
        )

    def request_for(self, item: Circuit) -> Request:
        return _pinned(item, item.gbps)._replace(
            protection=item.protection,
            client=item.client,
            max_latency_ms=item.max_latency_ms,
            hand_off=item.hand_off,
        )

    def missing_prices(self, plan: EquipmentPlan) -> list[float]:
        modes, prices = plan.equipment.modes, PriceList(plan.network, plan.equipment, plan.settings)
        least = []
        for channel in plan.optical_channels:
            if plan.mode_of(channel) is None and (circuits := plan.circuits_on[channel.id]):
                load = sum(circuit.gbps for circuit in circuits)
                km = plan.network.length_km(channel.route) or 0
                fast = [mode for mode in modes if mode.gbps >= load] or [max(modes, key=lambda m: m.gbps)]
                fitting = [mode for mode in fast if (mode.reach_km or km) >= km] or fast
                least.append(min(map(prices.channel, fitting)))
        return least

    def extended(
        self, before: EquipmentPlan, kept: EquipmentPlan, plan: EquipmentPlan, changes: Changes
    ) -> EquipmentPlan:
        # A new channel under the id of a released one would look like that one, moved.
        released = before.optical_channel.keys() - kept.optical_channel.keys()
        taken = {*before.optical_channel, *plan.optical_channel}
        unused = (name for name in map(str, count(1)) if name not in taken)
        plan = renamed(plan, {name: next(unused) for name in plan.optical_channel if name in released})
        # Amplifiers are counted on the same design before and after, or all of them would differ.
        had = replace(before, line_system=plan.line_system, spans_end_at_splices=False).bill_of_materials
        extension = EquipmentExtension(
            changes.added,
            changes.dropped,
            new_channels=tuple(name for name in plan.optical_channel if name not in kept.optical_channel),
            to_buy=beyond(plan.network, plan.bill_of_materials, had),
            released=beyond(plan.network, had, plan.bill_of_materials),
            fresh_cost=changes.fresh_cost,
        )
        return replace(plan, extension=extension)
