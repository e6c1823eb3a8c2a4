"""Pieces of text kept in a temporary file, and JSON and responses made of them."""

import asyncio
import os
import tempfile
import weakref
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import orjson
from starlette.requests import ClientDisconnect
from starlette.responses import Response
from starlette.types import Receive, Scope, Send

_SENT_AT_ONCE = 2**20
# A caller who stops reading would otherwise hold its share of memory for good.
_STALLED_S = 60


class Piece(NamedTuple):
    start: int
    size: int


Pieces = Iterable[Piece | bytes]


class Spool:
    """The file goes when the spool does."""

    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self._file.close)

    def keep(self, text: bytes | memoryview) -> Piece:
        return Piece(self._file.seek(0, os.SEEK_END), self._file.write(text))

    def read(self, piece: Piece) -> bytes:
        self._file.seek(piece.start)
        return self._file.read(piece.size)


class SpooledResponse(Response):
    """Its body is `pieces` in order, each in `spool` or given outright."""

    def __init__(
        self, spool: Spool, pieces: Sequence[Piece | bytes], headers: Mapping[str, str]
    ) -> None:
        size = sum(piece.size if isinstance(piece, Piece) else len(piece) for piece in pieces)
        super().__init__(headers={**headers, "content-length": str(size)})
        self._spool = spool
        self._pieces = pieces

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await send({"type": "http.response.start", "status": 200, "headers": self.raw_headers})
        try:
            for chunk in self._chunks():
                async with asyncio.timeout(_STALLED_S):
                    await send({"type": "http.response.body", "body": chunk, "more_body": True})
                await asyncio.sleep(0)
        except TimeoutError:
            raise ClientDisconnect from None
        await send({"type": "http.response.body"})

    def _chunks(self) -> Iterator[bytes]:
        chunk = bytearray()
        for piece in self._pieces:
            chunk += self._spool.read(piece) if isinstance(piece, Piece) else piece
            if len(chunk) >= _SENT_AT_ONCE:
                yield bytes(chunk)
                chunk.clear()
        yield bytes(chunk)


def json_listing(kept: Iterable[Piece]) -> Pieces:
    """An array whose pieces each hold one or more of its items."""
    return json_array([piece] for piece in kept)


def json_array(items: Iterable[Pieces]) -> Pieces:
    return [b"[", *_between_commas(items), b"]"]


def json_object(members: Mapping[str, Pieces]) -> Pieces:
    named = ([orjson.dumps(name), b":", *value] for name, value in members.items())
    return [b"{", *_between_commas(named), b"}"]


def _between_commas(items: Iterable[Pieces]) -> Iterator[Piece | bytes]:
    for position, item in enumerate(items):
        if position:
            yield b","
        yield from item
