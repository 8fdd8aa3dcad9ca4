"""The circuits that a demand's rate becomes."""

from collections import Counter

from grooming.model.amounts import tidy
from grooming_topologies.demands import Demand
from grooming_topologies.wording import counted

CUT_GBPS = 100
# Fibre Channel and Ethernet. Such a client has one port, so it stays whole.
_STANDARD_GBPS_ABOVE_CUT = frozenset({128, 200, 400, 800, 1600})


class CircuitSizes:
    """Sizes demands, and keeps count of what that assumed."""

    def __init__(self, client_rate_gbps: float) -> None:
        self._client_rate = client_rate_gbps
        self._assumed: Counter[str] = Counter()

    def of(self, demand: Demand, fastest_gbps: float) -> list[tuple[float, int]]:
        """Return each rate and how many circuits of it, where no mode is faster than `fastest_gbps`."""
        client = f"{self._client_rate:g}G"
        if demand.gbps is None and demand.units is None:
            self._assumed[f"with no size: each circuit is {client}; see --client-rate"] += 1
        elif demand.gbps is None:
            self._assumed[f"in units: each unit is {client}; see --client-rate"] += 1
        gbps = tidy(self._client_rate * (demand.units or 1) if demand.gbps is None else demand.gbps)
        if gbps <= CUT_GBPS or demand.client or (gbps in _STANDARD_GBPS_ABOVE_CUT and gbps <= fastest_gbps):
            return [(gbps, int(gbps > 0))]
        standard = gbps in _STANDARD_GBPS_ABOVE_CUT
        why = "too fast for every mode on the route" if standard else "above 100 Gb/s and of no standard rate"
        self._assumed[f"{why}: cut into {CUT_GBPS}G circuits and any remainder"] += 1
        whole, rest = divmod(gbps, CUT_GBPS)
        rest = tidy(round(rest, 9))
        return [(CUT_GBPS, int(whole)), (rest, int(rest > 0))]

    def notices(self) -> list[str]:
        """Return a sentence for each thing assumed so far."""
        return [f"{counted(demands, 'demand')} {what}" for what, demands in self._assumed.items()]
