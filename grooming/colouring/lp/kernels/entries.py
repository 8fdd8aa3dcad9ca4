"""What Python calls. One entry serves the three jobs on prices, so that what they share is compiled once."""

from grooming.colouring.lp.kernels.ascent import ascend
from grooming.colouring.lp.kernels.certify import Search, explore, lower, note_prices
from grooming.colouring.lp.kernels.state import Master, Pricing
from grooming.solving.compiler import entry
from grooming.solving.intrinsics import by_reference

ASCEND, LOWER, EXPLORE = range(3)


@entry
def work_on(
    job: int, lp: Pricing, master: Master, search: Search, amount: int, sweeps: int, pull: float
) -> None:
    """Do a round with an `amount` of offers; lower prices for the known chains; or do some of the search."""
    lp, master, search = by_reference(lp), by_reference(master), by_reference(search)
    if job == ASCEND:
        ascend(lp, master, amount, sweeps, pull)
    elif job == LOWER:
        for c in master.order:
            lower(lp, c)
        note_prices(lp)
    else:
        explore(lp, search, amount)
