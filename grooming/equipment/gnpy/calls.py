"""Calling GNPy: its logging stays off the screen, and its errors become ours."""

import copy
import importlib.util
import io
import logging
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from typing import Any, TypeAlias

from grooming_topologies.errors import InputError

Json: TypeAlias = dict[str, Any]

_LONGEST_REASON = 400


@contextmanager
def calling_gnpy(subject: str) -> Iterator[None]:
    """Run a block that uses GNPy on the `subject`: a file's name, or words like "the network"."""
    if importlib.util.find_spec("gnpy") is None:
        raise InputError(
            f"{subject} needs GNPy, which is not installed; in the checkout of grooming, "
            'run `pip install ".[gnpy]"`, with Python 3.11 or 3.12'
        )
    log = logging.getLogger("gnpy")
    level = log.level
    log.setLevel(logging.CRITICAL + 1)
    try:
        with warnings.catch_warnings(action="ignore"), redirect_stdout(io.StringIO()):
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # GNPy meets bad input with errors of every kind
        raise InputError(f"{subject}: GNPy cannot use this: {_reason(error)}") from None
    finally:
        log.setLevel(level)


def in_legacy_form(document: Json) -> Json:
    """Return any of GNPy's documents, checked against its schema. Use this within `calling_gnpy`."""
    from gnpy.tools.convert_legacy_yang import yang_to_legacy

    # The validator is C, and prints each finding besides raising it.
    screen, nowhere = os.dup(2), os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 2)
    try:
        legacy: Json = yang_to_legacy(copy.deepcopy(document))
    finally:
        os.dup2(screen, 2)
        os.close(screen)
        os.close(nowhere)
    return legacy


def _reason(error: Exception) -> str:
    if isinstance(error, KeyError):
        return f"{error} is missing; add it, or mend the name"
    # The schema's validator lists its findings in the last argument.
    findings = error.args[-1] if error.args and isinstance(error.args[-1], list) else []
    text = f"{findings[0].what} {findings[0].where}" if findings and hasattr(findings[0], "what") else error
    return " ".join(str(text).split())[:_LONGEST_REASON] or type(error).__name__
