"""What a plan is measured against: no grooming, and the turn bound."""

from collections import Counter
from collections.abc import Sequence

from grooming.model.colouring.reach import regenerations
from grooming.model.colouring.totals import Totals
from grooming.model.settings import Settings
from grooming_topologies.demands import Lightpath
from grooming_topologies.network import Network


def ungroomed_totals(network: Network, lightpaths: Sequence[Lightpath], settings: Settings) -> Totals:
    """Return the totals if no lightpath shared equipment. `wavelengths` is then the least conceivable."""
    _, links, counts = network.hops([path.route for path in lightpaths]).loads([1] * len(lightpaths))
    loads = dict(zip(links.tolist(), counts.tolist(), strict=True))
    span = sum(loads.values())
    oadms = regenerators = span - len(lightpaths)
    if settings.has_reach:
        routes = Counter(path.route for path in lightpaths if not path.live)
        regenerators = sum(count * regenerations(network, route, settings) for route, count in routes.items())
    busiest = max(loads.values(), default=0)
    if settings.nodes == "oadm":
        sides: Counter[str] = Counter()
        for link, count in loads.items():
            sides.update({network.links[link].source: count, network.links[link].target: count})
        busiest = max(busiest, (max(sides.values(), default=0) + 1) // 2)
    return Totals(regenerators, oadms, 2 * len(lightpaths), span, busiest)


def turn_bound(network: Network, lightpaths: Sequence[Lightpath], grooming_factor: int) -> int:
    """Return the sum over turns of ⌈units through the turn / g⌉: no plan on these routes has fewer OADMs."""
    hops = network.hops([path.route for path in lightpaths])
    *_, units = hops.turns([path.units for path in lightpaths])
    return -int((-units // grooming_factor).sum())
