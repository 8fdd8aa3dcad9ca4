"""An entry of the registry of algorithms."""

from grooming.outputs.text import fields
from grooming.registry.algorithm import Algorithm


def algorithm_document(algorithm: Algorithm) -> dict[str, object]:
    """Return the entry as a JSON value."""
    keys = "name", "input_class", "guarantee", "running_time", "source", "online", "budgeted"
    return {**{key: getattr(algorithm, key) for key in keys}, "commands": _commands(algorithm)}


def algorithm_screen(algorithm: Algorithm) -> str:
    """Return the entry as a few lines."""
    traits = [
        " and ".join(_commands(algorithm)) or "Python only",
        *["online"] * algorithm.online,
        *["needs --budget"] * algorithm.budgeted,
    ]
    rows = [
        ("  input", algorithm.input_class),
        ("  guarantee", algorithm.guarantee),
        ("  time", algorithm.running_time),
        ("  source", algorithm.source),
    ]
    return f"{algorithm.name} ({'; '.join(traits)})\n" + fields(row for row in rows if row[1])


def _commands(algorithm: Algorithm) -> list[str]:
    plans = algorithm.plan or algorithm.searches
    schedules = algorithm.schedule or algorithm.schedule_flexible or algorithm.searches_schedules
    return ["plan"] * bool(plans) + ["schedule"] * bool(schedules)
