"""Opening a port and serving an app on it."""

import gc
import os
import signal
import socket
import sys
from collections.abc import Callable

import uvicorn
from starlette.types import ASGIApp

from softground.messages import Message
from softground.origins import is_loopback
from softground_cli.failure import CommandError, Exit

_KEEP_ALIVE_S = 75
_DRAIN_S = 25


def listen(host: str, port: int, may_leave_loopback: bool) -> socket.socket:
    """Take the port before the slow part of start-up, so that a busy one is reported at once."""
    if not (is_loopback(host) or may_leave_loopback):
        raise CommandError(
            Message(
                "anyone who can reach {host} could use this server: set SOFTGROUND_API_KEYS"
                " on the gateway, or pass --allow-keyless",
                host=host,
            ),
            Exit.USAGE,
        )
    listener = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET)
    try:
        if os.name == "posix":
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind((host, port))
    except OSError as error:
        listener.close()
        raise CommandError(
            Message(
                "cannot listen on {host} port {port}: {reason}",
                host=host,
                port=port,
                reason=error.strerror,
            )
        ) from error
    return listener


class _AnnouncingServer(uvicorn.Server):
    announcement = ""
    on_ready: Callable[[], None] | None = None

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        # What start-up built lives for good, so no collection need ever look at it.
        gc.freeze()
        gc.enable()
        if self.started:
            print(self.announcement, flush=True)
            if self.on_ready:
                self.on_ready()


def run_server(
    app: ASGIApp, listener: socket.socket, title: str, on_ready: Callable[[], None] | None = None
) -> None:
    """Serve until Ctrl-C or SIGTERM, then let open requests finish."""
    config = uvicorn.Config(
        app,
        log_config=None,
        access_log=False,
        server_header=False,
        proxy_headers=False,
        lifespan="on",
        ws="none",
        timeout_keep_alive=_KEEP_ALIVE_S,
        timeout_graceful_shutdown=_DRAIN_S,
    )
    server = _AnnouncingServer(config)
    server.on_ready = on_ready
    host, port = listener.getsockname()[:2]
    address = f"[{host}]" if ":" in host else host
    server.announcement = f"{title} is ready at http://{address}:{port} (Ctrl-C stops it)"
    # Uvicorn raises the signal again once it has drained; leave through the callers' clean-up.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda *_: sys.exit(0))
    server.run([listener])
