"""A request's body, taken in whole before any work starts: its limits, and what it will cost."""

import asyncio
import tempfile
from collections.abc import Callable, Mapping

from starlette import types
from starlette.requests import ClientDisconnect

from softground.errors import ProblemError
from softground.memory import MIB
from softground.messages import Message
from softground.settings import Settings

# Parsing holds up every other request, for a time that goes by values and not by bytes.
_MOST_VALUES, _MOST_CONTAINERS = 8_000_000, 500_000
# Memory, in bytes, once parsed and validated. `benchmarks/memory.py` shows what requests take.
_PER_JSON_BYTE, _PER_VALUE, _PER_FIELD, _PER_CONTAINER = 3, 60, 150, 1000
_PER_FILE_BYTE, _PER_PACKED_BYTE = 40, 400
_ZIP_MEMBER = b"PK\x03\x04"


def has_json_body(headers: Mapping[bytes, bytes]) -> bool:
    return b"json" in headers.get(b"content-type", b"").partition(b";")[0].lower()


class Body:
    """Beyond 1 MiB it is kept in a temporary file, so one that waits or stalls takes no memory."""

    def __init__(self, headers: Mapping[bytes, bytes], settings: Settings) -> None:
        self.size = 0
        self._settings = settings
        self._is_json = has_json_body(headers)
        self._is_packed = False
        self._values = self._fields = self._containers = 0
        self._whole = b""
        self._file: tempfile.SpooledTemporaryFile[bytes] | None = None
        self._replayed = False
        if (declared := headers.get(b"content-length", b"")).isdigit():
            self._check_size(int(declared))

    @property
    def cost_bytes(self) -> int:
        """The memory that reading it will take. Archives and workbooks unpack to much more."""
        if not self._is_json:
            return self.size * (_PER_PACKED_BYTE if self._is_packed else _PER_FILE_BYTE)
        parsed = self._values * _PER_VALUE + self._fields * _PER_FIELD
        return self.size * _PER_JSON_BYTE + parsed + self._containers * _PER_CONTAINER

    async def take_in(self, receive: types.Receive, make_room: Callable[[int], None]) -> None:
        """Read it all. `make_room` raises if so many more bytes may not be kept."""
        more = True
        while more:
            message = await self._next(receive)
            chunk, more = message.get("body", b""), message.get("more_body", False)
            self._check_size(self.size + len(chunk))
            make_room(len(chunk))
            self.size += len(chunk)
            self._tally(chunk)
            if more or self._file:
                self._file = self._file or tempfile.SpooledTemporaryFile(MIB)  # noqa: SIM115
                self._file.write(chunk)
            else:
                self._whole = chunk
        if self._file:
            self._file.seek(0)

    async def replay(self) -> types.Message | None:
        """The next message of the body, or None after its last."""
        if self._replayed:
            return None
        chunk, self._whole = self._whole, b""
        if self._file:
            await asyncio.sleep(0)  # Reading a file never yields to other requests.
            chunk = self._file.read(MIB)
        self._replayed = not self._file or self._file.tell() == self.size
        return {"type": "http.request", "body": chunk, "more_body": not self._replayed}

    def close(self) -> None:
        if self._file:
            self._file.close()

    async def _next(self, receive: types.Receive) -> types.Message:
        idle_s = self._settings.body_idle_s
        try:
            async with asyncio.timeout(idle_s):
                message = await receive()
        except TimeoutError:
            detail = Message("Nothing of the request body came for {idle_s:g} s.", idle_s=idle_s)
            raise ProblemError(408, detail, {"Connection": "close"}) from None
        if message["type"] == "http.disconnect":
            raise ClientDisconnect
        return message

    def _check_size(self, size: int) -> None:
        if size > (limit := self._settings.max_body_bytes):
            detail = Message("The request body is over the limit of {limit} bytes.", limit=limit)
            raise ProblemError(413, detail)

    def _tally(self, chunk: bytes) -> None:
        if not self._is_json:
            self._is_packed = self._is_packed or _ZIP_MEMBER in chunk
            return
        self._values += chunk.count(b",")
        self._fields += chunk.count(b":")
        self._containers += chunk.count(b"[") + chunk.count(b"{")
        if self._values > _MOST_VALUES or self._containers > _MOST_CONTAINERS:
            detail = Message(
                "A JSON body may hold {values:,} values, in {containers:,} arrays and objects.",
                values=_MOST_VALUES,
                containers=_MOST_CONTAINERS,
            )
            raise ProblemError(413, detail)
