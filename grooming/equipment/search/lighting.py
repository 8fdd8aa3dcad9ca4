"""First routes that leave dear links dark.

Moving one circuit never pays for darkening a link, and moving them all undoes much grooming. So the links
are first chosen on a simpler model, which tries thousands of sets in a second.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from grooming.equipment.search.kernels.lighting import FLOW, TALLY, Lighting, anneal_lighting
from grooming.equipment.search.network import link_ends, shared_risk
from grooming.equipment.search.tuning import SEARCH
from grooming.equipment.task import EquipmentTask
from grooming.model.equipment.channels import Circuit
from grooming.model.result import services
from grooming.solving.allowance import Allowance
from grooming_topologies.network import Route

_HOT, _COLD = 0.45, 0.015  # as shares of the median price of a link
_WORK_A_SECOND = 4e8
_STEPS = 40
_MOST_WORK_A_LINK = 50_000  # for each link and each flow, after which nothing better turns up


class LinkChoice:
    """Chooses the links to light for the services of a task that may take any route."""

    def __init__(self, task: EquipmentTask) -> None:
        self._task, self._ends = task, link_ends(task.network)
        self._prices = np.array(task.prices.fibre_pairs, float)
        alike: defaultdict[tuple[tuple[Route, float], ...], list[Sequence[Circuit]]] = defaultdict(list)
        for service in services(task.circuits):
            names = {circuit.id for circuit in service}
            if all(name in task.longest_km and names.issuperset(task.tied.get(name, ())) for name in names):
                alike[tuple((c.route, task.longest_km[c.id]) for c in service)].append(service)
            else:
                for circuit in service:
                    self._prices[task.network.links_on(circuit.route)] = 0
        for routes in task.spare_routes.values():
            self._prices[task.network.links_on(routes[0])] = 0
        for channel in task.lit:
            if channel.mode or channel.protects:
                self._prices[task.network.links_on(channel.route)] = 0
        # Flows from one site follow each other, so that they can share a tree of shortest routes.
        self._services = [alike[key] for key in sorted(alike)]

    @property
    def applies(self) -> bool:
        """Whether there is anything to choose."""
        return bool(self._services) and bool(self._prices.any())

    def routing(self, rate_per_km: float, allowance: Allowance, seed: int) -> dict[str, Route]:
        """Return each circuit's route by its id, if one Gb/s costs so much for each km."""
        flows = [half for alike in self._services for half in zip(*alike, strict=True)]
        s = self._first_state(flows, rate_per_km, seed)
        scale = float(np.median(self._prices[self._prices > 0]))
        most = _MOST_WORK_A_LINK * len(self._prices) * len(flows) ** 0.5 / _WORK_A_SECOND
        part = allowance.part(1, most=most)
        while True:
            seconds = min(part.seconds / _STEPS, SEARCH.longest_step)
            anneal_lighting(s, int(seconds * _WORK_A_SECOND), scale * _HOT * (_COLD / _HOT) ** part.done)
            part.charge(seconds)
            if not part.left:
                break
        routing, links = {}, self._task.network.links
        for circuits, row in zip(flows, s.best_routes.tolist(), strict=True):
            sites = [circuits[0].route[-1]]
            for link in map(links.__getitem__, row):
                if sites[-1] == circuits[0].route[0]:
                    break
                sites.append(link.source if link.target == sites[-1] else link.target)
            routing.update(dict.fromkeys((circuit.id for circuit in circuits), tuple(sites[::-1])))
        return routing

    def _first_state(self, flows: Sequence[Sequence[Circuit]], rate_per_km: float, seed: int) -> Lighting:
        task, network = self._task, self._task.network
        sites, number = len(network.sites), {site: k for k, site in enumerate(network.site)}
        first_of = {circuits[0].id: k for k, circuits in enumerate(flows)}
        fastest = [
            max((m.gbps for m in task.reach.modes((k.source, k.target))), default=-1) for k in network.links
        ]
        speeds = sorted(set(fastest))
        rows, users = np.zeros(len(flows), FLOW), np.zeros(len(network.links), np.int64)
        routes = np.zeros((len(flows), min(sites, 4 * max(len(each[0].route) for each in flows))), np.int32)
        for k, circuits in enumerate(flows):
            first, links = circuits[0], network.links_on(circuits[0].route)
            largest = max(circuit.gbps for circuit in circuits)
            rows[k] = (
                number[first.route[0]],
                number[first.route[-1]],
                first_of.get(next(iter(task.tied.get(first.id, ())), ""), -1),
                len(links),
                0,
                sum(circuit.gbps for circuit in circuits),
                next((speed for speed in speeds if speed >= largest), speeds[-1]),
                task.longest_km[first.id],
                network.length_km(first.route),
            )
            routes[k, : len(links)] = links[::-1]
            users[links] += 1
        tally = np.zeros(1, TALLY)
        tally["random"], tally["rate"] = 1 + seed % (2**31 - 2), rate_per_km
        ports = np.argsort(self._ends.ravel(), kind="stable")
        risks = shared_risk(network)
        return Lighting(
            move=tally,
            flows=rows,
            routes=routes,
            best_routes=routes.copy(),
            users=users,
            prices=self._prices,
            lengths=np.array([link.length_km or 0 for link in network.links], float),
            fastest=np.array(fastest, float),
            link_ends=self._ends,
            first_port=np.searchsorted(self._ends.ravel()[ports], np.arange(sites + 1)),
            ports=np.column_stack((ports >> 1, self._ends.ravel()[ports ^ 1])),
            shared_risk=risks,
            sites_apart=task.settings.diversity == "site",
            moved=np.zeros(2 * len(flows), np.int32),
            old_flows=rows.copy(),
            old_routes=routes.copy(),
            km=np.zeros((2, sites)),
            last_link=np.zeros(sites, np.int32),
            queue=np.zeros(sites, np.int32),
            queued=np.zeros(sites, bool),
            barred=np.zeros((1, risks.shape[1]), np.int64),
        )
