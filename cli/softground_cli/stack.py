"""All of Softground on one machine: five apps in this process, workers as its children."""

import logging
import os
import signal
import subprocess
import sys
import tempfile
import threading
from importlib import import_module
from typing import TYPE_CHECKING

from softground.messages import Message
from softground.settings import Settings
from softground_cli.failure import CommandError

if TYPE_CHECKING:
    from fastapi import FastAPI

    from softground_gateway.settings import GatewaySettings

_log = logging.getLogger("softground.workers")
_MOST_DEFAULT_WORKERS = 4
_CHECK_EVERY_S = 1.0
_DRAIN_S = 30


def embedded_gateway(settings: "GatewaySettings") -> "FastAPI":
    from softground_gateway.app import create_app
    from softground_gateway.upstreams import SERVICES

    apps = {name: import_module(f"softground_{name}.app").create_app(settings) for name in SERVICES}
    return create_app(settings, apps)


def prepare_storage(settings: Settings) -> None:
    if settings.database_url is None:
        try:
            settings.data_dir.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=settings.data_dir).close()
        except OSError as error:
            raise CommandError(
                Message(
                    "cannot write to the data directory {path}: {reason}",
                    path=settings.data_dir,
                    reason=error.strerror,
                )
            ) from error
    from softground.jobs.database import migrate

    migrate(settings)


class WorkerPool:
    """Child workers, which are replaced when they die."""

    def __init__(self, settings: Settings, count: int | None = None) -> None:
        self._count = min(os.cpu_count() or 1, _MOST_DEFAULT_WORKERS) if count is None else count
        self._environment = {**os.environ, "SOFTGROUND_LOG_LEVEL": settings.log_level}
        self._command = [
            *(sys.executable, "-P", "-m", "softground_cli", "worker"),
            *("--data-dir", str(settings.data_dir), "--parent-pid", str(os.getpid())),
        ]
        self._children: list[subprocess.Popen[bytes]] = []
        self._stopping = threading.Event()
        self._supervisor = threading.Thread(target=self._supervise, daemon=True)

    def start(self) -> None:
        self._supervisor.start()

    def close(self) -> None:
        self._stopping.set()
        if self._supervisor.is_alive():
            self._supervisor.join()
        try:
            for child in self._children:
                child.terminate()
            for child in self._children:
                child.wait(_DRAIN_S)
        except subprocess.TimeoutExpired:
            _log.warning("a worker did not stop; its jobs resume at the next start")
        finally:
            for child in self._children:
                child.kill()
                child.wait()

    def _spawn(self) -> subprocess.Popen[bytes]:
        return subprocess.Popen(self._command, stdin=subprocess.DEVNULL, env=self._environment)

    def _supervise(self) -> None:
        # Children inherit this thread's mask, so Ctrl-C cannot catch one half started.
        # It reaches the parent, which then tells them to stop.
        if hasattr(signal, "pthread_sigmask"):
            signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        self._children = [self._spawn() for _ in range(self._count)]
        while not self._stopping.wait(_CHECK_EVERY_S):
            for index, child in enumerate(self._children):
                if child.poll() is not None:
                    _log.warning("a worker ended with code %s; starting another", child.returncode)
                    self._children[index] = self._spawn()
