"""Paths from one transceiver mostly start alike, so GNPy need send the light along each start only once."""

import copy
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any


class _StandIn:
    """Takes an element's place in a path. The ROADM beside it knows its degree by the `uid`."""

    def __init__(self, uid: str, act: Callable[[Any], Any] = lambda light: light) -> None:
        self.uid, self._act = uid, act

    def __call__(self, light: Any) -> Any:
        return self._act(light)


class SharedStarts:
    """The light of one request as it reached each ROADM, by the elements that it had passed."""

    def __init__(self) -> None:
        self._light: dict[tuple[str, ...], Any] = {}

    def shortened(self, path: Sequence[Any]) -> list[Any]:
        """Return a path with the same outcome, which skips the lines passed before and records the rest.

        Every ROADM stays, since GNPy adds their noise at the receiver, and so does the last line.
        """
        uids = tuple(element.uid for element in path)
        roadms = {k for k, element in enumerate(path) if type(element).__name__ == "Roadm"}
        known = max((k for k in roadms if k < len(path) - 2 and uids[:k] in self._light), default=0)
        shortened = [path[0]]
        for k, element in enumerate(path[1:], 1):
            if k == known:
                shortened.append(_StandIn(uids[k - 1], partial(self._recall, uids[:k])))
            elif k in roadms and k > max(known, 1):
                shortened.append(_StandIn(uids[k - 1], partial(self._record, uids[:k])))
            shortened.append(element if k >= known or k in roadms else _StandIn(element.uid))
        return shortened

    def _record(self, start: tuple[str, ...], light: Any) -> Any:
        self._light[start] = _copied(light)
        return light

    def _recall(self, start: tuple[str, ...], _: Any) -> Any:
        return _copied(self._light[start])


def _copied(light: Any) -> Any:
    """Copy each array, but not the tables of penalties within them, which never change."""
    twin = copy.copy(light)
    vars(twin).update({name: copy.copy(value) for name, value in vars(light).items()})
    return twin
