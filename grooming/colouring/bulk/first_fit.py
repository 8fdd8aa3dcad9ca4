"""First fit for heavy traffic on dark fibre with OADM nodes. It places each lightpath as `Spectrum` does.

Wavelengths are filled a block at a time, so that a set of them is one machine word.
"""

from array import array
from collections.abc import Sequence
from typing import Any

from grooming.colouring.bulk import run_loop, zeros
from grooming_topologies.demands import Lightpath
from grooming_topologies.network import Network

_BLOCK = 62
_WHOLE_BLOCK = 2**_BLOCK - 1


def first_fit_in_bulk(network: Network, g: int, paths: Sequence[Lightpath], order: list[int]) -> list[int]:
    """Return each lightpath's wavelength, when each in the `order` of positions takes the lowest it can."""
    table = network.hops([path.route for path in paths]).take(order)
    number = {site: k for k, site in enumerate(network.site)}
    site_of = array("i", map(number.__getitem__, network.port_sites))
    units = array("i", [paths[k].units for k in order])
    traffic, roomy = (table.ports.data, table.starts.data, units, site_of), g - min(units)
    waiting, found, first = array("i", range(len(order))), zeros(len(order)), 1
    while waiting:
        links, sites = len(network.links), len(number)
        block = *(zeros(count, "q") for count in (links, links, sites, sites)), zeros(links * _BLOCK)
        left = run_loop(_fill_block, len(table.ports), traffic, block, g, roomy, waiting, found, first)
        waiting, first = waiting[:left], first + _BLOCK
    wavelengths = [0] * len(paths)
    for position, wavelength in zip(order, found, strict=True):
        wavelengths[position] = wavelength
    return wavelengths


def _fill_block(
    traffic: Any, block: Any, g: int, roomy: int, waiting: Any, wavelengths: Any, first: int
) -> int:
    """Place all that fit in the block from wavelength `first`. Move the rest to the front, and count them.

    A link is `full` on a wavelength once its load is above `roomy`. A site is in `once` on the wavelengths
    that light any of its links, and in `twice` on those that light two, which is all that an OADM allows.
    """
    ports, starts, units, site_of = traffic
    lit, full, once, twice, load = block
    left = 0
    for turn in range(len(waiting)):
        path = waiting[turn]
        start, stop = starts[path], starts[path + 1]
        last = ports[stop - 1]
        blocked = twice[site_of[last ^ 1]] & ~lit[last >> 1]
        arriving = _WHOLE_BLOCK  # at the first site, any other link may be lit
        for hop in range(start, stop):
            site, link = site_of[ports[hop]], ports[hop] >> 1
            blocked |= full[link]
            blocked |= twice[site] & ~(arriving & lit[link]) | once[site] & ~(arriving | lit[link])
            if blocked == _WHOLE_BLOCK:
                break
            arriving = lit[link]

        chosen = _BLOCK if blocked == _WHOLE_BLOCK else 0
        while chosen < _BLOCK:
            hop = start
            if not blocked >> chosen & 1:
                while hop < stop and load[(ports[hop] >> 1) * _BLOCK + chosen] + units[path] <= g:
                    hop += 1
            if hop == stop:
                break
            chosen += 1
        if chosen == _BLOCK:
            waiting[left] = path
            left += 1
            continue

        wavelengths[path], bit = first + chosen, 1 << chosen
        for hop in range(start, stop):
            link = ports[hop] >> 1
            if not lit[link] & bit:
                lit[link] |= bit
                for port in range(2 * link, 2 * link + 2):
                    twice[site_of[port]] |= once[site_of[port]] & bit
                    once[site_of[port]] |= bit
            load[link * _BLOCK + chosen] += units[path]
            if load[link * _BLOCK + chosen] > roomy:
                full[link] |= bit
    return left
