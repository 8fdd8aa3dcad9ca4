"""Where on a grid a channel may lie. Spectrum is counted in steps of 6.25 GHz, and sets of steps are bits."""

import math
from collections.abc import Sequence
from functools import cache

from grooming.model.equipment.catalogue import Catalogue, Mode
from grooming.model.equipment.channels import OpticalChannel
from grooming.model.grid import (
    ANCHOR_GHZ,
    CENTRE_STEP_GHZ,
    CHANNELS,
    DWDM_SPACING_GHZ,
    GRID_NAMES,
    SLOT_GHZ,
    channel_of,
)
from grooming.model.settings import AnyGrid, EquipmentSettings
from grooming_topologies.errors import InputError

_NOISE_STEPS = 1e-6
_CWDM_PASSBAND_GHZ = 1500  # 13 nm, at the longest wavelength


class Slots:
    """The places for channels within a band. Step 0 starts at the band's lower edge.

    CWDM's channels are not evenly spaced in frequency, so there a step is a whole channel.
    """

    def __init__(self, settings: EquipmentSettings, catalogue: Catalogue) -> None:
        self._grid = grid = settings.grid
        band_thz = settings.new_channels_thz or catalogue.band_thz
        self._centres = [] if grid == "flex" else [channel_of(k + 1, grid).thz for k in range(CHANNELS[grid])]
        low, high = ((1000 * thz - ANCHOR_GHZ) / CENTRE_STEP_GHZ for thz in band_thz)
        self._first = math.ceil(low - _NOISE_STEPS)
        self.steps = len(self._centres) if grid == "cwdm" else math.floor(high + _NOISE_STEPS) - self._first
        self.starts = cache(self._starts)

    def width_ghz(self, mode: Mode) -> float:
        """Return the width of a channel in this mode."""
        return DWDM_SPACING_GHZ.get(self._grid) or SLOT_GHZ * math.ceil(mode.width_ghz / SLOT_GHZ)

    def width(self, mode: Mode) -> int:
        """Return the steps that a channel in this mode takes."""
        return 1 if self._grid == "cwdm" else round(self.width_ghz(mode) / CENTRE_STEP_GHZ)

    def fits(self, mode: Mode) -> bool:
        """Return whether the mode has any place on the grid."""
        widest = _CWDM_PASSBAND_GHZ if self._grid == "cwdm" else self.width_ghz(mode)
        return mode.width_ghz <= widest and bool(self.starts(self.width(mode)))

    def thz(self, start: int, width: int) -> float:
        """Return the centre of a channel that starts at a step."""
        if self._grid == "cwdm":
            return self._centres[start]
        return round((ANCHOR_GHZ + CENTRE_STEP_GHZ * (self._first + start + width / 2)) / 1000, 6)

    def start(self, channel: OpticalChannel) -> int:
        """Return the first step of a channel that is on the grid."""
        if self._grid == "cwdm":
            return self._centres.index(channel.thz)
        steps = self.covered(channel.thz, channel.width_ghz)
        return (steps & -steps).bit_length() - 1

    def covered(self, thz: float, width_ghz: float) -> int:
        """Return the steps that a lit channel touches."""
        if self._grid == "cwdm":
            touching = (abs(centre - thz) * 2000 < width_ghz + _CWDM_PASSBAND_GHZ for centre in self._centres)
            return sum(touches << step for step, touches in enumerate(touching))
        low, high = ((1000 * thz + side * width_ghz / 2 - ANCHOR_GHZ) / CENTRE_STEP_GHZ for side in (-1, 1))
        start = max(0, math.floor(low + _NOISE_STEPS) - self._first)
        stop = min(self.steps, math.ceil(high - _NOISE_STEPS) - self._first)
        return (1 << stop) - (1 << start) if start < stop else 0

    def _starts(self, width: int) -> int:
        """Return the steps at which a channel so wide may start."""
        inside = range(self.steps - width + 1)
        centres = set(self._centres)
        return sum(1 << start for start in inside if not centres or self.thz(start, width) in centres)


def modes_on_grid(catalogue: Catalogue, grid: AnyGrid) -> Sequence[Mode]:
    """Return the modes that fit the grid and the band. Raises `InputError` if none does."""
    slots = Slots(EquipmentSettings(grid=grid), catalogue)
    if modes := [mode for mode in catalogue.modes if slots.fits(mode)]:
        return modes
    narrowest = min(catalogue.modes, key=lambda mode: mode.width_ghz)
    raise InputError(
        f"no mode fits {GRID_NAMES[grid]} within the catalogue's band; the narrowest, {narrowest.name}, "
        f"needs {narrowest.width_ghz:g} GHz. Widen band_thz, or choose another --grid"
    )
