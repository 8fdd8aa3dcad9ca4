"""The demands that each year of a forecast adds: those dated for it, and the growth of all before."""

import heapq
import math
import zlib
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from grooming.model.equipment.plan import EquipmentPlan
from grooming.planning.equipment.circuit_sizes import CircuitSizes
from grooming.planning.live.models import live_model
from grooming_topologies.demands import Demand
from grooming_topologies.errors import InputError
from grooming_topologies.limits import MAX_LIGHTPATHS
from grooming_topologies.wording import counted

MOST_YEARS = 50


def yearly_rate(growth: float | str | None) -> float:
    """Return 0.3 for "30%" or for 0.3. Text needs its sign, since "1.3" might mean 30% or 130%."""
    text = growth.strip() if isinstance(growth, str) else None
    try:
        rate = float(growth or 0) if text is None or text == "0" else float(text.removesuffix("%")) / 100
    except ValueError:
        rate = math.nan
    if not 0 <= rate < math.inf or (rate and text and not text.endswith("%")):
        raise InputError(f"--growth is {growth!r}; give the growth in a year, from 0%, such as 30%")
    return rate


def yearly_demands(
    start: EquipmentPlan, dated: Sequence[Demand], growth: float, years: int | None
) -> tuple[list[list[Demand]], list[str]]:
    """Return the demands that each year from 1 adds, and notices."""
    if not growth and not dated:
        raise InputError("there is nothing to forecast; give --growth, or --demands with a year column")
    if years is None and not (years := max((demand.year for demand in dated), default=0)):
        raise InputError("say how far to look ahead; give --years, or --demands with a year column")
    if not 1 <= years <= MOST_YEARS:
        raise InputError(f"the forecast is for {years:,} years; give --years from 1 to {MOST_YEARS}")
    notices = []
    if now := sum(demand.year < 1 for demand in dated):
        notices.append(f"added {counted(now, 'demand')} of year 0, or of no year, in year 1")
    if late := sum(demand.year > years for demand in dated):
        notices.append(f"did not use {counted(late, 'demand')} for after year {years}; see --years")

    by_year = defaultdict(list)
    for demand in _tied_backwards(dated, years):
        by_year[max(demand.year, 0)].append(replace(demand, year=0))
    traffic, added = _Traffic(start), []
    for year in range(1, years + 1):
        traffic.add(by_year[year - 1])
        added.append([*(by_year[0] if year == 1 else ()), *by_year[year], *traffic.grow(growth)])
    return added, notices


def _tied_backwards(dated: Sequence[Demand], years: int) -> list[Demand]:
    """A demand can name only one that is there already, so a tie goes to the later of the two."""
    year_of = {demand.id: demand.year for demand in dated if demand.id}
    naming = defaultdict(list)
    for demand in dated:
        for name in demand.diverse_from:
            if year_of.get(name, 0) > max(demand.year, 1):
                if demand.id is None and year_of[name] <= years:
                    raise InputError(f"{demand.origin}: {name} comes in a later year, so give this one an id")
                naming[name].append(demand.id or "")
    return [
        replace(
            demand,
            diverse_from=(
                *(name for name in demand.diverse_from if year_of.get(name, 0) <= max(demand.year, 1)),
                *naming.get(demand.id or "", ()),
            ),
        )
        for demand in dated
        if demand.year <= years
    ]


def _anywhere(demand: Demand) -> Demand:
    """Return a demand for one circuit of the same kind between the same sites, on any route."""
    source, target = sorted((demand.source, demand.target))
    kept = {name: getattr(demand, name) for name in ("gbps", "client", "max_latency_ms", "hand_off")}
    protection = "1+1" if demand.protection is True else demand.protection
    return Demand(source, target, origin="--growth", protection=protection, **kept)


class _Traffic:
    """How many circuits of each kind there are, and how many there would be if they came in fractions."""

    def __init__(self, start: EquipmentPlan) -> None:
        self._sizes = CircuitSizes(start.settings.client_rate_gbps)
        like, protected = live_model(start).demand_like, {circuit.protects for circuit in start.circuits}
        self._whole = Counter(
            _anywhere(replace(like(circuit), protection=circuit.protection or circuit.id in protected))
            for circuit in start.circuits
            if not circuit.protects
        )
        self._exact = defaultdict[Demand, float](float, self._whole)

    def add(self, demands: Sequence[Demand]) -> None:
        for demand in demands:
            for gbps, times in self._sizes.of(demand, math.inf):
                kind = _anywhere(replace(demand, gbps=gbps))
                self._whole[kind] += times * demand.count
                self._exact[kind] += times * demand.count

    def grow(self, growth: float) -> list[Demand]:
        """Return one year's growth.

        The circuits of each rate add up to the nearest whole number. Each new one goes to the kind that
        is furthest behind, so a fraction that is left over counts towards the next year.
        """
        by_rate = defaultdict(list)
        for kind in self._exact:
            self._exact[kind] *= 1 + growth
            by_rate[kind.gbps].append(kind)
        if math.fsum(self._exact.values()) > MAX_LIGHTPATHS:
            raise InputError(
                f"this growth asks for more than {MAX_LIGHTPATHS:,} circuits, which is the limit; "
                "give a lower --growth or fewer --years"
            )
        new: Counter[Demand] = Counter()
        for kinds in by_rate.values():
            # A checksum settles ties, so that the sites whose names come first get no more than others.
            kinds.sort(key=lambda kind: zlib.crc32(ascii((kind.source, kind.target)).encode()))
            ahead = [(self._whole[kind] - self._exact[kind], k) for k, kind in enumerate(kinds)]
            heapq.heapify(ahead)
            for _ in range(math.floor(round(0.5 - math.fsum(lead for lead, _ in ahead), 6))):
                lead, k = ahead[0]
                heapq.heapreplace(ahead, (lead + 1, k))
                new[kinds[k]] += 1
        self._whole += new
        return [replace(kind, count=count) for kind, count in new.items()]
