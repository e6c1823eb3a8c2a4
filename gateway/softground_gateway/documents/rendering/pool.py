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
from pathlib import Path

import anyio

from softground.errors import ProblemError
from softground.logs import caller
from softground.messages import Message
from softground.shares import Shares, Turns
from softground_gateway.documents.rendering.frames import receive, send

# -P keeps the working directory off the import path.
_COMMAND = (sys.executable, "-P", "-m", "softground_gateway.documents.rendering.renderer")
# A document that overruns is too large only if it had a core for this much of the time.
_UNHINDERED = 0.9
# A child keeps the memory that a document took, so after this much JSON it is replaced.
_LARGE_BYTES = 16 * 2**20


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
        process = self._process
        before_s = _processor_seconds(process.pid)
        overran: list[float] = []
        assert process.stdin
        assert process.stdout

        def give_up() -> None:
            overran.append(_processor_seconds(process.pid) - before_s)
            process.kill()

        deadline = _after(seconds, give_up)
        try:
            send(process.stdin, *parts)
            return receive(process.stdout), receive(process.stdout)
        except (EOFError, OSError, ValueError):
            self.stop()
            if overran:
                raise _overrun(seconds, overran[0]) from None
            detail = Message("The renderer stopped before the document was finished.")
            raise _unavailable(detail) from None
        finally:
            deadline.cancel()
            if sum(map(len, parts)) > _LARGE_BYTES:
                self.stop()

    def stop(self) -> None:
        process, self._process = self._process, None
        if process:
            process.kill()
            with contextlib.suppress(OSError), process:  # Closes the pipes and reaps the child.
                pass


class Pool:
    """At most `size` children and `most_waiting` further documents; idle children are stopped.

    Where there are keys, one has all but one of the children, and a share of the waiting places.
    """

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
        self._places = Shares(size + most_waiting, portion=0.75)
        self._turns = Turns(size, per_key=max(1, size - 1))
        self._threads = ThreadPoolExecutor(size, "documents")
        self._seconds_allowed = seconds_allowed
        self._seconds_idle = seconds_idle

    async def ask(self, message: Callable[[], Sequence[bytes]]) -> tuple[bytes, bytes]:
        """A child's two-part reply to `message()`, which is called off the event loop."""
        if not self._places.take(key := caller.get()):
            raise _unavailable(Message("Too many documents are waiting to be rendered."))
        try:
            async with self._turns.take():
                # If the caller hangs up, the child stays taken until it has finished.
                with anyio.CancelScope(shield=True):
                    reply = await asyncio.wrap_future(self._threads.submit(self._ask, message))
                return reply
        finally:
            self._places.give_back(key)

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


def _processor_seconds(pid: int) -> float:
    """0 where the system does not tell."""
    try:
        fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return 0
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def _overrun(seconds: float, processor_seconds: float) -> ProblemError:
    if processor_seconds >= _UNHINDERED * seconds:
        detail = Message(
            "The document took over {seconds:g} s; ask for a part of it, or for CSV.",
            seconds=seconds,
        )
        return ProblemError(422, detail, code="document_too_large", errors=[])
    return _unavailable(
        Message(
            "The server was too busy to finish the document in {seconds:g} s. "
            "Try again, or ask for a part of it.",
            seconds=seconds,
        )
    )


def _unavailable(detail: Message) -> ProblemError:
    return ProblemError(503, detail, {"Retry-After": "5"}, service="gateway")
