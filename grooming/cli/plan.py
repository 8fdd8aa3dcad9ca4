"""`grooming plan`."""

import grooming
from grooming.cli import options
from grooming.cli.console import notice
from grooming.cli.delivery import check_outputs, deliver
from grooming.cli.progress import search_progress


def plan(
    network: options.NetworkFiles,
    sources: options.Reading,
    rules: options.Rules,
    search: options.Search,
    outputs: options.Outputs = (),
    json: options.Json = False,
) -> None:
    """Route the demands, give them wavelengths, and place the equipment."""
    from grooming.outputs.formats import GNPY_ENDING, Kind
    from grooming.planning.equipment.catalogues import read_equipment
    from grooming.registry import find

    kind: Kind = "equipment plan" if "equipment" in rules else "plan"
    check_outputs(
        outputs, kind, [*network, sources.get("demands"), sources.get("live"), rules.get("equipment")]
    )
    reading = grooming.read(network, **sources)
    notice(*reading.notices, *reading.demand_notices)
    for_gnpy = any(path.name.lower().endswith(GNPY_ENDING) for path in outputs)
    if for_gnpy and "equipment" in rules and read_equipment(rules["equipment"]).library:
        kind = "GNPy plan"
    check_outputs(outputs, kind, (), reading.network)
    searches = search.get("time_limit") != 0 and find(search.get("algorithm", "auto")).searches
    if rules.get("routes", 1) != 1 and not searches:
        notice("only the search chooses among --routes, so each demand takes its shortest")
    with search_progress() as progress:
        found = grooming.plan(reading, progress=progress, **search, **rules)
    deliver(found, outputs, as_json=json)
