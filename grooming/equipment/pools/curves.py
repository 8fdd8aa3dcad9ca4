"""What a leg's pool costs at each load, if its circuits could be divided among its trunks."""

import math

import numpy as np

from grooming.equipment.legs import Floats
from grooming.equipment.traffic import Traffic

PROHIBITIVE = 1e3  # times any real price. It stands for infinity, which cannot be subtracted.
_UNITS_A_GRAIN = 10  # the grain being the greatest common divisor of the tiers
_MOST_UNITS_A_TRUNK = 160
_TRUNKS_TABULATED = 3


class Curves:
    """A curve of `price` by load, up to `top` - 1 `unit`s, for each `kind` of leg.

    Beyond that, each `period` adds a trunk of the tier with the least `rate`.
    """

    def __init__(self, traffic: Traffic) -> None:
        divisor = math.gcd(*traffic.sizes)
        capacity = np.array(traffic.trunks.capacity) // divisor * divisor
        self.unit = max(math.gcd(*capacity.tolist()) / _UNITS_A_GRAIN, capacity[-1] / _MOST_UNITS_A_TRUNK)
        units = (capacity / self.unit + 1e-6).astype(int)
        prices, kind = np.unique(traffic.trunks.price[:, units > 0], axis=0, return_inverse=True)
        units, self.kind = units[units > 0], kind.ravel()
        prices = np.minimum(prices, PROHIBITIVE * (1 + prices[np.isfinite(prices)].max(initial=0)))
        self.top = _TRUNKS_TABULATED * int(units[-1]) + 1
        self.price = np.zeros((len(prices), self.top))
        for n in range(1, self.top):
            self.price[:, n] = (self.price[:, np.maximum(n - units, 0)] + prices).min(axis=1)
        best = (prices / units).argmin(axis=1)
        self.period = np.column_stack((units[best], prices[np.arange(len(prices)), best]))
        self.rate = self.period[:, 1] / self.period[:, 0]
        # Each step of a curve runs from the last load at a lower price to the last at its own.
        loads = np.arange(self.top)
        last = np.append(np.diff(self.price) > 0, np.ones((len(prices), 1), bool), axis=1)
        last[:, 0] = True
        above = np.minimum.accumulate(np.where(last, loads, self.top)[:, ::-1], axis=1)[:, ::-1]
        below = np.maximum.accumulate(np.where(last, loads, 0), axis=1)
        below[:, 1:] = below[:, :-1].copy()
        self._fill = (loads - below) / np.maximum(above - below, 1)
        self._step = self.price - np.take_along_axis(self.price, below, axis=1)

    def energies(self, smoothing: float) -> Floats:
        """Return the curves as the kernels take them, with a share of each step made a concave slope.

        On a flat step, nothing rewards draining a trunk one circuit at a time. On a slope it does.
        """
        energy = self.price - smoothing * self._step * (1 - np.sqrt(self._fill))
        return np.column_stack((energy, self.period)).ravel()
