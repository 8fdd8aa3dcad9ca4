"""The one list of algorithms: those built in, then those of plugins."""

import difflib
import warnings
from contextlib import AbstractContextManager, nullcontext
from functools import cache

from grooming.busytime.jobs import NotApplicable
from grooming.registry.algorithm import Algorithm
from grooming.registry.literature import FOR_FIXED_JOBS, FOR_WINDOWS
from grooming.registry.planners import AUTO, EXACT, FIRST_FIT
from grooming_adapters.plugins import guard, load_plugins
from grooming_topologies.errors import InputError

BUILT_IN = (AUTO, EXACT, FIRST_FIT, *FOR_FIXED_JOBS, *FOR_WINDOWS)


@cache
def algorithms() -> tuple[Algorithm, ...]:
    """Return every algorithm that can be asked for by name."""
    by_name = {algorithm.name: algorithm for algorithm in BUILT_IN}
    for plugin in load_plugins("grooming.algorithms", Algorithm):
        if by_name.setdefault(plugin.name, plugin) is not plugin:
            warnings.warn(
                f"A plugin's algorithm was left out: the name {plugin.name!r} is taken.", stacklevel=2
            )
    return tuple(by_name.values())


def find(name: str) -> Algorithm:
    """Return the algorithm of this name."""
    by_name = {algorithm.name: algorithm for algorithm in algorithms()}
    if name in by_name:
        return by_name[name]
    nearest = difflib.get_close_matches(name.lower(), by_name, 1)
    hint = f"did you mean {nearest[0]}? " if nearest else ""
    raise InputError(f"there is no algorithm {name!r}; {hint}`grooming algorithms` lists them")


def guarded(algorithm: Algorithm) -> AbstractContextManager[None]:
    """Return the guard to run an algorithm in. A fault in a built-in one is ours, and is not dressed up."""
    if algorithm in BUILT_IN:
        return nullcontext()
    return guard(f"the plugin algorithm {algorithm.name}", "choose another", NotApplicable)
