"""Renderer processes, so that drawing holds neither the event loop nor the interpreter lock.

`ProcessPoolExecutor` is not used because its children outlive a killed parent and a task that
overruns cannot be stopped.
"""

import asyncio
import contextlib
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

from softground.errors import ProblemError
from softground_gateway.documents.rendering.frames import receive, send

# -P keeps the working directory off the import path.
_COMMAND = (sys.executable, "-P", "-m", "softground_gateway.documents.rendering.renderer")


class _Renderer:
    """One child, started on first use. It leaves when its input closes, as with our death."""

    def __init__(self, command: Sequence[str]) -> None:
        self._command = command
        self._process: subprocess.Popen[bytes] | None = None
        self.idle_timer: threading.Timer | None = None

    def ask(self, parts: Sequence[bytes], seconds: float) -> tuple[bytes, bytes]:
        if self._process is None or self._process.poll() is not None:
            self.stop()
            self._process = subprocess.Popen(
                self._command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            )
        process, overran = self._process, threading.Event()
        assert process.stdin
        assert process.stdout

        def give_up() -> None:
            overran.set()
            process.kill()

        deadline = _after(seconds, give_up)
        try:
            send(process.stdin, *parts)
            return receive(process.stdout), receive(process.stdout)
        except (EOFError, OSError, ValueError):
            self.stop()
            if overran.is_set():
                detail = f"The document took over {seconds:g} s; ask for a part of it, or for CSV."
                raise ProblemError(422, detail, code="document_too_large", errors=[]) from None
            raise _unavailable("The renderer stopped before the document was finished.") from None
        finally:
            deadline.cancel()

    def stop(self) -> None:
        process, self._process = self._process, None
        if process:
            process.kill()
            with contextlib.suppress(OSError), process:  # Closes the pipes and reaps the child.
                pass


class Pool:
    """At most `size` children and `most_waiting` further documents; idle children are stopped."""

    def __init__(
        self,
        size: int,
        most_waiting: int = 32,
        seconds_allowed: float = 180,
        seconds_idle: float = 300,
        command: Sequence[str] = _COMMAND,
    ) -> None:
        self._renderers = [_Renderer(command) for _ in range(size)]
        self._free = list(self._renderers)
        self._lock = threading.Lock()
        self._places = threading.Semaphore(size + most_waiting)
        self._threads = ThreadPoolExecutor(size, "documents")
        self._seconds_allowed = seconds_allowed
        self._seconds_idle = seconds_idle

    async def ask(self, message: Callable[[], Sequence[bytes]]) -> tuple[bytes, bytes]:
        """A child's two-part reply to `message()`, which is called off the event loop."""
        if not self._places.acquire(blocking=False):
            raise _unavailable("Too many documents are waiting to be rendered.")
        future = self._threads.submit(self._ask, message)
        future.add_done_callback(lambda _: self._places.release())
        return await asyncio.wrap_future(future)

    def stop(self) -> None:
        """Stop every child. A later document starts one again."""
        with self._lock:
            for renderer in self._renderers:
                renderer.stop()

    def _ask(self, message: Callable[[], Sequence[bytes]]) -> tuple[bytes, bytes]:
        with self._lock:
            renderer = self._free.pop()  # The last one used has its libraries loaded.
            if renderer.idle_timer:
                renderer.idle_timer.cancel()
        try:
            return renderer.ask(message(), self._seconds_allowed)
        finally:
            with self._lock:
                self._free.append(renderer)
                renderer.idle_timer = _after(self._seconds_idle, lambda: self._retire(renderer))

    def _retire(self, renderer: _Renderer) -> None:
        with self._lock:
            if renderer in self._free:
                renderer.stop()


def _after(seconds: float, action: Callable[[], None]) -> threading.Timer:
    timer = threading.Timer(seconds, action)
    timer.daemon = True
    timer.start()
    return timer


def _unavailable(detail: str) -> ProblemError:
    return ProblemError(503, detail, {"Retry-After": "5"}, service="gateway")
