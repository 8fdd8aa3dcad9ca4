"""Why a channel cannot be had: the decibels that it lacks and where, or the part that is missing."""

from itertools import pairwise

from grooming.equipment.line.floors import NOISE_DB, BudgetReach
from grooming.equipment.line.layout import Layout, amplified
from grooming.equipment.line.problem import Light
from grooming.model.amounts import LOAD_SLACK_GBPS
from grooming.model.equipment.catalogue import Catalogue
from grooming.model.equipment.line import link_loss_db
from grooming_topologies.network import Network, Route
from grooming_topologies.wording import listed


def why_short(layout: Layout, number: int) -> str:
    """Return what a channel lacks in its worse direction, and the link on which its budget runs out."""
    problem, network, light = layout.problem, layout.problem.network, layout.lights[number]
    lacking, way, hops = max(zip(layout.lacking_db(number), light.ways, layout.hops(number), strict=True))
    budget, total, spent_at = light.budget_db, 0.0, None
    for end, near, loss, far in hops:
        total, too_high = amplified(total + near, loss, layout.amplifiers.get(end, ()), budget)
        total += far
        spent = too_high > NOISE_DB or total + problem.margin_db > budget + NOISE_DB
        spent_at = (end if spent_at is None else spent_at) if spent else None
        if too_high > NOISE_DB:
            break
    link = network.link_label(*problem.fibres.key(way[-1] if spent_at is None else spent_at)[:2])
    source, target = (network.label(problem.fibres.site(end)) for end in (way[0], way[-1] ^ 1))
    fibre, nodes = sum(hop[2] for hop in hops), sum(hop[1] + hop[3] for hop in hops)
    channel = f"the lit channel {light.id}" if light.id else "a channel"
    return (
        f"{channel} from {source} to {target} would be {decibels(lacking)} short: it loses "
        f"{decibels(fibre)} in fibre and {decibels(nodes)} in the sites, and the budget of "
        f"{light.mode.name if light.mode else 'its mode'} runs out on {link}"
    )


def why_never(
    network: Network, catalogue: Catalogue, reach: BudgetReach, route: Route, gbps: float, client: str | None
) -> str | None:
    """Return what a circuit lacks on a route whatever is bought, or None if loss is not what stops it."""
    in_routers = not catalogue.cards and all(mode.router for mode in catalogue.modes)
    stops = [
        k for k, site in enumerate(route) if not in_routers and network.site[site].switching != "passive"
    ]
    worst = []
    for start, stop in pairwise(sorted({0, *stops, len(route) - 1})):
        stretch = route[start : stop + 1]
        modes = [m for m in catalogue.modes if m.gbps >= gbps - LOAD_SLACK_GBPS and m.takes(gbps, client)]
        modes = [mode for mode in reach.reaching(stretch) if mode in modes] or modes
        if modes:
            worst.append(min((reach.missing_db(stretch, mode), mode.name, stretch) for mode in modes))
    lacking, mode, stretch = max(worst, default=(0, "", route))
    if lacking <= NOISE_DB:
        return None
    losses = {hop: link_loss_db(network.link(*hop), catalogue) for hop in pairwise(stretch)}
    links = listed([f"{network.link_label(*hop)} loses {decibels(loss)}" for hop, loss in losses.items()], 6)
    mend = "" if catalogue.amplifiers else ", and the catalogue has no amplifier"
    return f"{links}, which leaves mode {mode} {decibels(lacking)} short of its budget and margin{mend}"


def no_room(layout: Layout, light: Light) -> str:
    """Return why a channel found no frequency or no port."""
    problem, network = layout.problem, layout.problem.network
    for site in light.route[0], light.route[-1]:
        if problem.most_ports[site] == 1:
            return (
                f"{network.label(site)} needs a filter or a ROADM degree, and the catalogue has none for it"
            )
    busiest = max(light.ends, key=lambda end: layout.users.get(end >> 1, 0).bit_count())
    return (
        f"no frequency with a filter's port is left on {network.link_label(*problem.fibres.key(busiest)[:2])}"
    )


def decibels(amount: float) -> str:
    """Return a figure such as "2.5 dB"."""
    return f"{round(amount, 2):g} dB"
