"""The one compiled entry point, cached on disk."""

import hashlib
import logging
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core import event

from softground.logs import SLOW_START_LOG
from softground.messages import Message
from softground.solver.compile import OPTIONS
from softground.solver.stepping import march

_MARCH: Callable[..., Any] = march
_SOURCES = "compile constitutive control flow initial loading newton records stepping"


def _build() -> Callable[..., Any]:
    # Numba checks only this file for staleness, but it keys the cache on a closure's values too.
    folder = Path(__file__).parent
    sources = b"".join((folder / f"{name}.py").read_bytes() for name in _SOURCES.split())
    version = int(hashlib.sha256(sources).hexdigest()[:12], 16)

    def run(arrays: Any, states: Any, outputs: Any) -> Any:
        return _MARCH(*arrays, states[0], *outputs), version

    try:
        return numba.njit(cache=True, nogil=True, **OPTIONS)(run)
    except RuntimeError:  # nowhere to write a cache
        return numba.njit(nogil=True, **OPTIONS)(run)


class _Announcement(event.Listener):
    """Numba tells of a compilation only when its cache does not hold the function."""

    def on_start(self, started: event.Event) -> None:
        if started.data["dispatcher"] is run:
            logging.getLogger(SLOW_START_LOG).info(
                Message("compiling the solver; this is done once, and can take a minute")
            )

    def on_end(self, _: event.Event) -> None:
        pass


run = _build()
event.register("numba:compile", _Announcement())
