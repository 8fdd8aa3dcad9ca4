"""The numbers that tune the searches. They are kept apart from the kernels, so no change compiles those."""

from dataclasses import dataclass

from grooming.equipment.kernels.params import MoveParams


@dataclass(frozen=True)
class SearchParams:
    """The annealing schedules. A temperature is a share of the median price of a trunk."""

    hot: float = 0.35
    cold: float = 0.03
    pools_hot: float = 0.14
    pools_cold: float = 0.03
    smoothing_power: float = 0.5  # of the share left, which is how far the pools' curves are smoothed
    unsmoothed_share: float = 0.15  # of that search, at its end
    warm: float = 0.06  # where a search begins that should keep most of its start
    polish_hot: float = 0.03  # over trunks, after the search over pools
    polish_cold: float = 0.005
    polish_share: float = 0.06  # of the time, where pools are a true picture
    rough_polish_share: float = 0.5  # and where sizes pack unevenly, or sites are add-drop
    hot_foresight: float = 0.1  # of the annealing, falling to 0
    work_a_second: float = 5e7
    fewest_steps: int = 40  # of a schedule
    longest_step: float = 0.1  # in seconds, so that Ctrl-C is soon obeyed
    batch: int = 2_000  # circuits boarded between looks for Ctrl-C


SEARCH = SearchParams()
POOL_MOVES = MoveParams(
    emptied=0.6,
    single=0.2,
    others=2,
    beside=0.5,
    other_emptied=0.1,
    same_size=0.5,
    most_riders=24,
    whole=0.15,
    widen=2,
    bundled=0.9,
    barred=0.7,
    favoured=1.0,
    trimmed=0.3,
    makes_way=0.7,
    by_leg=0.8,
    noise=0.5,
)
TRUNK_MOVES = POOL_MOVES._replace(whole=0.6, most_riders=12, other_emptied=0.4, bundled=0.6, beside=0.7)
