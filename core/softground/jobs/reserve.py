"""Disk space kept beside a SQLite database, since even deleting a job needs some to write in."""

import os
import shutil
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

import sqlalchemy as sa
from dbos import error as dbos_error

_T = TypeVar("_T")
_MIB = 2**20
_MOST_MIB = 16
# With less than this free, a failure is put down to the disk.
_FULL_BELOW_BYTES = _MIB


class Reserve:
    """Does nothing on PostgreSQL, whose disk is not ours to see."""

    def __init__(self, engine: sa.Engine) -> None:
        self._engine = engine
        on_disk = engine.dialect.name == "sqlite"
        self._file = Path(str(engine.url.database)).with_suffix(".reserve") if on_disk else None

    def refill(self) -> None:
        """Set aside about as much as the database takes, if the disk can spare that."""
        if not self._file:
            return
        with suppress(OSError), self._file.open("ab") as file:
            stored = sum(part.stat().st_size for part in self._file.parent.glob("jobs.sqlite*"))
            wanted = min(stored // _MIB + 1, _MOST_MIB) * _MIB
            if (missing := wanted - file.tell()) > 0 and self._free() > missing + wanted:
                file.write(os.urandom(missing))  # Zeros may be compressed, and then keep no room.

    def _free(self) -> int:
        return shutil.disk_usage(Path(str(self._file)).parent).free

    def spend_on(self, action: Callable[[], _T]) -> _T:
        """Run `action`. Each time that it finds the disk full, give up half of what is left."""
        while True:
            try:
                return action()
            except (sa.exc.OperationalError, dbos_error.DBOSException):
                if not self._release():
                    raise

    def _release(self) -> bool:
        if not (self._file and self._file.exists() and (size := self._file.stat().st_size)):
            return False
        if self._free() > _FULL_BELOW_BYTES:
            return False
        os.truncate(self._file, size // 2)
        # A checkpoint lets SQLite write its log from the start again, in space that it has.
        with suppress(sa.exc.OperationalError), self._engine.connect() as connection:
            connection.exec_driver_sql("PRAGMA wal_checkpoint(RESTART)")
        return True
