"""Planning very heavy traffic a batch at a time, each on wavelengths of its own.

Placing a lightpath looks at every wavelength, so with very many the work would grow as their square.
A batch leaves only a few of its thousands of wavelengths partly filled.
"""

from collections.abc import Sequence
from dataclasses import replace

from grooming.colouring.task import Solution, Task, moved
from grooming.model.colouring.segments import Segment

_WAVELENGTHS_A_BATCH = 8_000


def batches(task: Task) -> list[Task]:
    """Return tasks that share out the lightpaths evenly, or none if there is no need or the rules forbid."""
    g, paths = task.settings.grooming_factor, task.lightpaths
    tied = task.live or task.reserved or task.wavelength_limit is not None or task.settings.budget is not None
    if tied or len(paths) < 2 * _WAVELENGTHS_A_BATCH:
        return []
    *_, loads = task.network.hops([path.route for path in paths]).loads([path.units for path in paths])
    count = int(loads.max()) // (g * _WAVELENGTHS_A_BATCH)
    # Lightpaths of one demand follow each other, so runs of g stay together.
    starts = (range(first * g, len(paths), count * g) for first in range(count if count > 1 else 0))
    return [replace(task, lightpaths=[path for at in each for path in paths[at : at + g]]) for each in starts]


def stacked(task: Task, solutions: Sequence[Solution]) -> Solution:
    """Return the solutions of a task's batches as one, each above the wavelengths of the one before."""
    segments: list[Segment] = []
    for solution in solutions:
        below = segments[-1].wavelength if segments else 0
        for old in solution.segments:
            paths = tuple(moved(path, below + old.wavelength) for path in old.lightpaths)
            segments.append(Segment(below + old.wavelength, old.sites, old.closed, paths, old.offsets))
    by_id = {path.id: path for segment in segments for path in segment.lightpaths}
    return Solution(
        task, [by_id[path.id] for path in task.lightpaths], solutions[0].algorithm, traced=segments
    )
