"""The numbers that tune the search. They are kept apart from the kernels, so no change compiles those."""

from dataclasses import dataclass
from typing import NamedTuple

from grooming.equipment.search.kernels.ruin import MoveParams


class Schedule(NamedTuple):
    """How one run cools. A temperature is a share of the price of a typical channel.

    Unused room counts as unspent by the share `smoothing` at first. That falls, by a `power` of the time
    left, to nothing when the share `smoothed` of the run is done.
    """

    hot: float
    cold: float
    smoothing: float = 1.0
    smoothed: float = 0.85
    power: float = 0.5


@dataclass(frozen=True)
class SearchParams:
    """How the effort is counted and shared."""

    work_a_second: float = 2e8
    work_a_call: int = 10_000
    work_to_keep_a_row: int = 40  # before another design is copied as the best
    fewest_steps: int = 40  # of a schedule
    longest_step: float = 0.05  # in seconds, so that Ctrl-C is soon obeyed
    expected_fill: float = 0.5  # how far a first design prices each channel as if it will fill

    # The fixed amount of work for each run, by the hops of all the new circuits' routes.
    seconds: float = 5.0
    at_hops: int = 50_000
    growth: float = 0.4  # the power of the hops by which it grows
    seconds_a_hop: float = 0.003  # at most, which tiny tasks are held to
    least_seconds_with_cards: float = 0.4
    seconds_a_small_run: float = 0.1  # a task of `few_circuits` is searched again and again
    free_routes_factor: float = 3.0
    mending_seconds: float = 1.0  # with a time limit of 0, if the first design does not keep the limits
    few_circuits: int = 30  # which can be searched afresh with frequencies
    run_length: float = 8.0  # under a time limit, each run is at least so many times as long
    most_runs: int = 8  # of each thread
    bound_share: float = 0.8  # of a time limit, at most
    lone_bound_share: float = 0.3  # when there is only one thread
    baseline_share: float = 0.1  # that a search without switching may take, to state a saving

    # Choosing the links to light: for each of these prices of a longer route, as shares of `rate_per_km`.
    rates: tuple[float, ...] = (0.5, 0.8, 1.3)
    lighting_share: float = 0.15
    trial_share: float = 0.2

    worth: float = 1e4  # of the least profit, in penalties for each site
    # Under a budget, profit is first worth what it costs, and so many times more by this share of a run.
    worth_growth: float = 30.0
    budget_share: float = 0.8


SEARCH = SearchParams()
PLACING = Schedule(hot=0.02, cold=0.01, smoothing=0.0)
SWITCHED = Schedule(hot=0.2, cold=0.025)
ADD_DROP = Schedule(hot=0.3, cold=0.03, smoothing=0.2)
ON_CARDS = Schedule(hot=0.3, cold=0.04)
MOVES = MoveParams(
    emptied=0.6,
    single=0.2,
    others=2,
    beside=0.5,
    other_emptied=0.1,
    same_size=0.3,
    most_circuits=16,
    whole=0.15,
    bundled=0.95,
    barred=0.7,
    favoured=1.0,
    trimmed=0.3,
    makes_way=0.7,
    parts_twins=0.7,
    lighter=0.5,
    fibre=0.01,
    card=0.2,
    whole_card=0.05,
    barred_kind=0.2,
    shortage=0.3,
    noise=0.3,
    greed=0.7,
)
SWITCHED_MOVES = MOVES._replace(whole=0.3, favoured=0.3, noise=0.1)
CARD_MOVES = MOVES._replace(whole=0.7, whole_card=0.03)
ADD_DROP_MOVES = MOVES._replace(whole=0.6, most_circuits=12, other_emptied=0.4, bundled=0.6, beside=0.7)
