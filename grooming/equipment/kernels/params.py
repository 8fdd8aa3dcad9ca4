"""How the moves of both searches are drawn."""

from typing import NamedTuple


class MoveParams(NamedTuple):
    """A move lifts riders of a *seed*, which is a trunk or a pool, and of others. Floats are chances."""

    emptied: float  # that every rider of the seed is lifted
    single: float  # or only one; else a few
    others: int  # at most
    beside: float  # that another only overlaps a bundle's leg; else it lies within it
    other_emptied: float
    same_size: float  # that only riders of one size are lifted
    most_riders: int  # of any one
    whole: float  # that circuits are lifted from end to end
    widen: int  # else fewer than this many rides are lifted on each side
    bundled: float  # that pieces on the same leg are put back together
    barred: float  # that nothing may go back on the seed's leg
    favoured: float  # that a leg shared by overlapping bundles looks cheap, so that they open it
    trimmed: float  # that it stops short, at each end
    makes_way: float  # that the others' riders are put back last
    by_leg: float  # that the seed is drawn by leg or by trunk, and not by rider
    noise: float  # on each pool's price, as a share of the temperature
