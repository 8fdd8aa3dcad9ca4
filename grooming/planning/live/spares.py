"""Protecting in place: a spare for what is lit, which stays where it is.

A spare is planned as a demand of its own that stays apart from the lit route. It becomes half of a pair
only once it is carried, so no engine has to know of pairs that are half lit.
"""

from collections.abc import Collection, Sequence
from dataclasses import asdict, replace
from typing import Any

from grooming.model.plans import AnyPlan
from grooming.model.result import CarriedKind
from grooming.planning.engine import PlanKind
from grooming.planning.live.dropping import named
from grooming.planning.live.models import live_model
from grooming.planning.protection.ties import Spare
from grooming.planning.routing.requests import spare_name
from grooming_topologies.errors import InputError
from grooming_topologies.wording import listed


def spares_for(before: AnyPlan, kept: AnyPlan, names: Collection[str]) -> list[Spare]:
    """Return a demand for the spare of each that `--add-spare` names, and that has none yet."""
    ids = named(before, names, "--add-spare")
    if dark := ids - {item.id for item in kept.carried}:
        raise InputError(
            f"--add-spare {listed(sorted(dark))}: only a {kept.noun} that is carried, and is not dropped, "
            "can get a spare; ask for it in --demands, with a protection column"
        )
    protected = {name for item in kept.carried if item.protects for name in (item.id, item.protects)}
    if ids and ids <= protected:
        raise InputError(f"--add-spare {listed(sorted(ids))}: this is protected already; leave it out")
    like = live_model(kept).demand_like
    return [
        replace(
            Spare(**asdict(like(item))),
            profit=item.profit,
            id=spare_name(item.id),
            origin=f"--add-spare {item.id}",
            diverse_from=(item.id,),
        )
        for item in kept.carried
        if item.id in ids and item.id not in protected
    ]


def paired(plan: PlanKind, spares: Sequence[Spare]) -> PlanKind:
    """Return the plan, with each of these spares that it carries marked as protecting its working half."""
    working = {spare.id: spare.diverse_from[0] for spare in spares}
    demand_of = {item.id: item.demand or item.id for item in plan.carried}

    def marked(item: CarriedKind) -> CarriedKind:
        if not (name := working.get(item.id)):
            return item
        # The working half earns the whole profit already.
        return replace(item, protects=name, diverse_from=(), demand=demand_of[name], profit=0.0)

    model = live_model(plan)
    carried: Sequence[Any] = plan.carried
    together: PlanKind = model.carrying(plan, list(map(marked, carried)), model.idle(plan))
    return together
