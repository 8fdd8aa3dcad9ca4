"""How kernels are compiled."""

import logging
import shutil
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from functools import wraps
from importlib import import_module
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from grooming.solving.kernel_cache import cache_root, fingerprint
from grooming.solving.stages import Stage, stage

Function = TypeVar("Function", bound=Callable[..., Any])

try:
    shortcuts: Any = import_module("grooming.solving.shortcuts")
except (ImportError, AttributeError):
    shortcuts = None

_OPTIONS = {"nogil": True, "error_model": "numpy"}
_configuring = threading.RLock()


def kernel(function: Function) -> Function:
    """Compile a function that only other kernels call."""
    # Left unsaid, it would be inlined whenever its first caller is.
    return cast(Function, _inner(function, forceinline=False))


def inlined(function: Function) -> Function:
    """Like `kernel`, for a function too small to be worth a call."""
    return cast(Function, _inner(function, forceinline=True))


def _inner(function: Callable[..., Any], **options: Any) -> Any:
    with _configured():
        return (shortcuts.inner if shortcuts else numba.njit)(function, **_OPTIONS, **options)


def entry(function: Function) -> Function:
    """Compile a function that only Python calls, and cache it with all that it calls."""
    root, disabled = cache_root(), numba.config.DISABLE_JIT
    folder = root and root / f"{function.__name__}-{fingerprint(function)}"
    with _configured(CACHE_DIR=str(folder or "")):
        options = _OPTIONS | (shortcuts.ENTRY_OPTIONS if shortcuts else {})
        compiled = numba.njit(function, cache=folder is not None, **options)

    def run(*arguments: Any, **keywords: Any) -> Any:
        with _configured() if disabled else nullcontext():
            return compiled(*arguments, **keywords)

    @wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        try:
            return run(*arguments, **keywords)
        except Exception as error:
            # Before anything is loaded, the fault can be a damaged file. Later, only a failure to save one.
            unread = not compiled.signatures and not isinstance(error, numba.NumbaError)
            if not folder or not (unread or isinstance(error, OSError)):
                raise
        shutil.rmtree(folder, ignore_errors=True)
        return run(*arguments, **keywords)

    return cast(Function, call)


@contextmanager
def compiling(meanwhile: Callable[[], None] = lambda: None) -> Iterator[None]:
    """Within the block, show the progress of any compiling. Start `meanwhile` when that begins."""
    # Higher levels take longer, and make these kernels no faster.
    theirs, numba.config.OPT = numba.config.OPT, type(numba.config.OPT)(1)
    try:
        with event.install_listener("numba:compile", _Announcer(meanwhile)):
            yield
    finally:
        numba.config.OPT = theirs


class _Announcer(event.Listener):  # type: ignore[misc]
    """Keeps a stage open while numba is at work, which compiles each callee within its caller."""

    def __init__(self, meanwhile: Callable[[], None]) -> None:
        self._meanwhile = meanwhile
        self._stages = ExitStack()
        self._stage: Stage | None = None
        self._depth = self._compiled = 0

    def on_start(self, _event: Any) -> None:
        if self._stage is None:
            kept = cache_root() is not None
            again = (
                "Each kind of search is compiled once."
                if kept
                else "To keep it, set XDG_CACHE_HOME to a writable folder."
            )
            logging.getLogger("grooming").info("Compiling the search. %s", again)
            if kept:
                self._meanwhile()
        if not self._depth:
            self._stage = self._stages.enter_context(stage("Building the search"))
        self._depth += 1

    def on_end(self, _event: Any) -> None:
        self._depth -= 1
        self._compiled += 1
        if self._stage:
            self._stage.detail = f"functions compiled: {self._compiled}"
        if not self._depth:
            self._stages.close()


@contextmanager
def _configured(**settings: object) -> Iterator[None]:
    """Change numba's settings for our kernels alone.

    They are compiled even under NUMBA_DISABLE_JIT: they rely on machine integers, and as Python one
    search would take hours.
    """
    settings["DISABLE_JIT"] = False
    with _configuring:
        theirs = {name: getattr(numba.config, name) for name in settings}
        vars(numba.config).update(settings)
        try:
            yield
        finally:
            vars(numba.config).update(theirs)
