"""What commands print. Results go to standard output; notices, errors and progress to standard error."""

import io
import json
import logging
import sys
import threading
from collections.abc import Iterable
from typing import TextIO

from grooming.outputs.text import printable
from grooming_topologies.errors import InputError

INCOMPLETE = 1  # a plan is invalid, or leaves something out
BAD_INPUT = 2
INTERRUPTED = 130

_printing = threading.RLock()
_status_width = 0


def prepare_streams() -> None:
    """Let any name be printed in any locale, and show what the library logs."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    log = logging.getLogger("grooming")
    log.handlers, log.propagate = [_Notices()], False
    log.setLevel(logging.INFO)


def show(text: str) -> None:
    """Print a result."""
    _print(sys.stdout, [printable(text), "\n"])


def show_json(pieces: Iterable[str]) -> None:
    """Print JSON, which is UTF-8 whatever the locale."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    _print(sys.stdout, pieces)


def show_value(value: object) -> None:
    """Print a value as JSON."""
    show_json([json.dumps(value, ensure_ascii=False, indent=1), "\n"])


def notice(*messages: str, kind: str = "note") -> None:
    """Print what was assumed, mended or done."""
    _print(sys.stderr, [printable(f"{kind}: {message}") + "\n" for message in messages])


def complain(error: InputError) -> int:
    """Print an error, and return the exit status for it."""
    notice(str(error), kind="error")
    return INCOMPLETE if hasattr(error, "faults") else BAD_INPUT


def set_status(text: str) -> None:
    """Put a line of progress on the terminal, in place of the last. It goes before anything is printed."""
    global _status_width
    with _printing:
        if text or _status_width:
            line = printable(text)
            sys.stderr.write(f"\r{line:<{_status_width}}\r")
            sys.stderr.flush()
            _status_width = len(line)


def _print(stream: TextIO, pieces: Iterable[str]) -> None:
    with _printing:
        set_status("")
        stream.writelines(pieces)
        stream.flush()


class _Notices(logging.Handler):
    """Says each thing once, though a study or a comparison comes upon it for each of its plans."""

    def __init__(self) -> None:
        super().__init__()
        self._said: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if (message := record.getMessage()) not in self._said:
            self._said.add(message)
            notice(message)
