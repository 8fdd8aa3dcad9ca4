"""The one clock of every search.

With a time limit it is the wall clock. Without, it is work counted in nominal seconds, so that the
result is the same on any machine.
"""

import math
import threading
import time


class Allowance:
    """Seconds to spend from now: by the wall clock if `timed`, else as charged. `stop` ends them early."""

    def __init__(
        self,
        seconds: float,
        *,
        timed: bool,
        stop: threading.Event | None = None,
        whole: "Allowance | None" = None,
    ) -> None:
        self.seconds, self.timed, self.stop = seconds, timed, stop or threading.Event()
        self._whole = whole
        self._began = time.monotonic()
        self._charged = 0.0

    def charge(self, seconds: float) -> None:
        """Count work that takes about so long on one core."""
        self._charged += float(seconds)
        if self._whole:
            self._whole.charge(seconds)

    def part(self, share: float, *, most: float = math.inf) -> "Allowance":
        """Return an allowance of a share of what is left. Its work counts here too."""
        return Allowance(min(share * self.left, most), timed=self.timed, stop=self.stop, whole=self)

    @property
    def charged(self) -> float:
        """The nominal seconds of the work counted."""
        return self._charged

    @property
    def used(self) -> float:
        """The seconds spent."""
        return time.monotonic() - self._began if self.timed else self._charged

    @property
    def left(self) -> float:
        """The seconds still to spend."""
        return 0.0 if self.stop.is_set() else max(0.0, self.seconds - self.used)

    @property
    def done(self) -> float:
        """The share spent, from 0 to 1."""
        return min(1.0, self.used / self.seconds) if self.seconds > 0 else 1.0
