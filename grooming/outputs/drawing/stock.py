"""What the map marks at each site, in either model."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

from grooming.model.colouring.plan import Plan
from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.plans import AnyPlan
from grooming.outputs.equipment import bill_words
from grooming.outputs.screens.colouring import equipment_everywhere, equipment_words
from grooming_topologies.wording import counted

Mark = Literal["regenerator", "transponder", "adm", "oadm", "roadm", "passive", "bare"]
MARK_NAMES: dict[Mark, str] = {
    "regenerator": "Regenerators",
    "transponder": "Transponders",
    "adm": "ADMs",
    "oadm": "OADMs only",
    "roadm": "ROADM only",
    "passive": "Passive site",
    "bare": "No equipment",
}


class SiteStock(NamedTuple):
    """`mark` is the site's own, apart from its regenerators. `terminals` counts its ADMs or transponders."""

    site: str
    mark: Mark
    terminals: int
    regenerators: int
    words: str


def stock_by_site(plan: AnyPlan) -> list[SiteStock]:
    """Return what stands at each site, in the network's order."""
    return list(_equipment(plan) if isinstance(plan, EquipmentPlan) else _colouring(plan))


def _colouring(plan: Plan) -> Iterator[SiteStock]:
    for row in equipment_everywhere(plan):
        mark: Mark = "adm" if row.adms else "oadm" if row.oadms else _unequipped(plan, row.site)
        yield SiteStock(row.site, mark, row.adms, row.regenerators, _or_none(equipment_words([row])))


def _equipment(plan: EquipmentPlan) -> Iterator[SiteStock]:
    at_site = defaultdict(list)
    for item in plan.bill_of_materials:
        if item.towards is None:
            at_site[item.site].append(item)
    regenerators = Counter(hand_over.site for hand_over in plan.hand_overs if not hand_over.switched)
    # A live channel of unknown mode has transponders too, though the bill cannot list them.
    ends = Counter(
        channel.route[end]
        for channel in plan.optical_channels
        if channel.mode or plan.riders[channel.id]
        for end in (0, -1)
    )
    for site in plan.network.site:
        mark: Mark = "transponder" if ends[site] else "roadm" if at_site[site] else _unequipped(plan, site)
        words = "passive, with no equipment" if mark == "passive" else _or_none(bill_words(at_site[site]))
        if regenerators[site]:
            words += f"; the transponders include {counted(regenerators[site], 'regenerator')}"
        yield SiteStock(site, mark, ends[site], regenerators[site], words)


def _or_none(words: str) -> str:
    return "no equipment" if words == "nothing" else words


def _unequipped(plan: AnyPlan, site: str) -> Mark:
    return "passive" if plan.network.site[site].switching == "passive" else "bare"
