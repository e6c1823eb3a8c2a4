"""One JSON object per log line, each with the id and the key's name of the request behind it."""

import json
import logging
from contextvars import ContextVar
from datetime import UTC, datetime

SLOW_START_LOG = "softground.start"
"""The logger of one-off work that keeps a first answer waiting."""

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)
caller: ContextVar[str | None] = ContextVar("caller", default=None)
"""The name of the API key on whose behalf this code runs. None where there are no keys."""
_encode = json.JSONEncoder(default=str).encode


class _JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage(),
            "request_id": request_id.get(),
            "key": caller.get(),
            **getattr(record, "fields", {}),
        }
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return _encode(line)


def configure_logging(level: str) -> None:
    """Log to standard error. Extra keys go in `extra={"fields": {...}}`."""
    # The lines hold no source position, thread or process, so logging need not look them up.
    logging._srcfile = None
    logging.logThreads = logging.logProcesses = logging.logMultiprocessing = False
    handler = logging.StreamHandler()
    handler.setFormatter(_JsonFormatter())
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.getLogger("softground").setLevel(level.upper())
