"""The algorithms that work on any topology without a reduction."""

from collections import defaultdict

from grooming.busytime import first_fit
from grooming.busytime.jobs import within_if_equal
from grooming.colouring import bulk
from grooming.colouring.bulk.first_fit import first_fit_in_bulk
from grooming.colouring.spectrum import Spectrum
from grooming.model.colouring.plan import Grouping, Problem
from grooming.reductions.grouping import for_lightpaths
from grooming.registry.algorithm import Algorithm, Optimiser
from grooming.registry.literature import scheduler


@for_lightpaths
def _first_fit(problem: Problem) -> Grouping:
    paths, network, settings = problem.lightpaths, problem.network, problem.settings
    g, hops = settings.grooming_factor, [path.hops for path in paths]
    rank = [-(length * g + path.units) for length, path in zip(hops, paths, strict=True)]
    order = sorted((k for k, path in enumerate(paths) if not path.wavelength), key=rank.__getitem__)
    if sum(hops) >= bulk.HEAVY_FROM_HOPS and len(order) == len(paths) and settings.nodes == "oadm":
        wavelengths = first_fit_in_bulk(network, g, paths, order)
    else:
        placed = Spectrum(network, settings, paths).first_fit(paths[k] for k in order)
        wavelengths = [path.wavelength or placed[path.id] for path in paths]
    groups = defaultdict(list)
    for position, wavelength in enumerate(wavelengths):
        groups[wavelength].append(position)
    # On a path nothing can fork, so this is the literature's first fit.
    on_a_line = problem.component.kind == "path"
    guarantee = within_if_equal(4, (path.units for path in paths), g) if on_a_line else None
    return Grouping([groups[wavelength] for wavelength in sorted(groups)], guarantee)


AUTO = Optimiser(
    name="auto",
    guarantee="never worse than first-fit",
    running_time="a few seconds, or --time-limit",
    source="the best of those that apply, then a search",
    searches_schedules=True,
)
EXACT = Optimiser(
    name="exact",
    guarantee="the optimum if it finishes; else the best plan found, with its bound",
    running_time="exponential; stops at --time-limit",
    source="auto, then a MIP solved by HiGHS",
    proves=True,
)
FIRST_FIT = Algorithm(
    name="first-fit",
    guarantee="4 × least busy time, for unit jobs on a line",
    running_time="O(n × machines)",
    source="Flammini et al. 2010, as given by Shalom et al. 2014",
    plan=_first_fit,
    schedule=scheduler(first_fit),
)
