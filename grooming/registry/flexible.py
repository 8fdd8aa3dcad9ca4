"""The literature's algorithms for jobs with time windows."""

from collections.abc import Callable, Sequence

from grooming.busytime.flexible.doubler import doubler, doubler_bucket, doubler_lookahead, doubler_tracking
from grooming.busytime.flexible.equal_lengths import compact
from grooming.busytime.flexible.online_bounded import online_bounded
from grooming.busytime.flexible.real_time import moldable, real_time, unbounded_dp
from grooming.busytime.flexible.run_heavy import run_heavy
from grooming.busytime.jobs import Schedule
from grooming.busytime.windows import FlexibleJob, Workload
from grooming.registry.algorithm import Algorithm

# With no capacity given, these get one that never binds.
UNLIMITED = "windows, unlimited capacity"
_EQUAL = "windows, equal demands"
_DP_TIME = "that of unbounded-dp; past that, the Doubler's starts, checked against the lower bound"


def _on(
    algorithm: Callable[[Sequence[FlexibleJob], int], Schedule],
) -> Callable[[Workload[FlexibleJob]], Schedule]:
    return lambda workload: algorithm(workload.jobs, workload.capacity)


ALGORITHMS: tuple[Algorithm, ...] = (
    Algorithm(
        name="unbounded-dp",
        input_class=UNLIMITED,
        guarantee="least busy time",
        running_time="O(n^6) at worst, and far less as a rule; refuses what it cannot afford",
        source="Khandekar et al. 2010, Theorem 17",
        costly=True,
        schedule_flexible=_on(unbounded_dp),
    ),
    Algorithm(
        name="real-time",
        input_class="windows",
        guarantee="5 × least busy time",
        running_time=_DP_TIME,
        source="Khandekar et al. 2010, Theorem 3",
        costly=True,
        schedule_flexible=_on(real_time),
    ),
    Algorithm(
        name="moldable",
        input_class="windows, with alternatives that share a job's window",
        guarantee="5 × least busy time",
        running_time=_DP_TIME,
        source="Khandekar et al. 2010, Theorem 4",
        costly=True,
        schedule_flexible=_on(moldable),
    ),
    Algorithm(
        name="doubler",
        input_class=UNLIMITED,
        guarantee="5 × least busy time",
        running_time="O(n log n)",
        source="Koehler and Khuller, Theorem 1",
        online=True,
        schedule_flexible=_on(doubler),
    ),
    Algorithm(
        name="doubler-bucket",
        input_class=_EQUAL,
        guarantee="(5q + 9) × least busy time, with durations in q buckets of ratio 4",
        running_time="O(n log n + n × machines)",
        source="Koehler and Khuller, section 2.3",
        online=True,
        schedule_flexible=_on(doubler_bucket),
    ),
    Algorithm(
        name="doubler-tracking",
        input_class=_EQUAL,
        guarantee="7 × least busy time",
        running_time="O(n log n) a track",
        source="Koehler and Khuller, section 2.3",
        costly=True,
        schedule_flexible=_on(doubler_tracking),
    ),
    Algorithm(
        name="doubler-lookahead",
        input_class=_EQUAL,
        guarantee="12 × least busy time, looking ahead by the longest duration",
        running_time="O(n log n) a track",
        source="Koehler and Khuller, section 7.1",
        online=True,
        costly=True,
        schedule_flexible=_on(doubler_lookahead),
    ),
    Algorithm(
        name="compact",
        input_class="windows, equal durations and demands",
        guarantee="the fewest machines, and 6 × least busy time",
        running_time="O(n log^2 n) as a rule, O(n^3 log^2 n) at worst; refuses what it cannot afford",
        source="Koehler and Khuller, Theorem 2",
        schedule_flexible=_on(compact),
    ),
    Algorithm(
        name="run-heavy",
        input_class=_EQUAL,
        guarantee="5 × least busy time on q(4m + 8) machines, with q buckets of ratio 2 and m the fewest",
        running_time="O(n log^2 n), and that of unbounded-dp for the leftover jobs",
        source="Koehler and Khuller, Theorems 4 and 5",
        costly=True,
        schedule_flexible=_on(run_heavy),
    ),
    Algorithm(
        name="online-bounded",
        input_class=_EQUAL,
        guarantee="104 × least busy time on q(16 + 4⌈2e·m⌉) machines, looking ahead by 3 longest durations",
        running_time="O(n log^2 n) as a rule, O(n^2 log^2 n) at worst",
        source="Koehler and Khuller, Theorems 6 and 7",
        online=True,
        costly=True,
        schedule_flexible=_on(online_bounded),
    ),
)
