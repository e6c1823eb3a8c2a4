"""Files that a command reads and writes."""

import json
from collections.abc import Awaitable, Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from softground.messages import Message
from softground_cli.failure import CommandError, Exit

if TYPE_CHECKING:
    import httpx


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise CommandError(
            Message("cannot read {path}: {reason}", path=path, reason=_reason(error)), Exit.REFUSED
        ) from error


def read_json(path: Path) -> dict[str, Any]:
    """UTF-8 or UTF-16, with or without a mark, or as Japanese or Western Notepad saves it."""
    content = read_bytes(path)
    try:
        try:
            document = json.loads(content, parse_constant=str)
        except UnicodeDecodeError:
            from softground_gateway.readers.text import guess_encoding

            document = json.loads(content.decode(guess_encoding(content)), parse_constant=str)
    except (ValueError, RecursionError) as error:
        raise CommandError(
            Message("{path} is not JSON: {reason}", path=path, reason=error), Exit.REFUSED
        ) from error
    if not isinstance(document, dict):
        raise CommandError(Message("{path} must hold a JSON object", path=path), Exit.REFUSED)
    return document


def json_bytes(answer: Any) -> bytes:
    return json.dumps(answer, ensure_ascii=False).encode() + b"\n"


def is_json(path: Path) -> bool:
    return path.suffix.lower() == ".json"


def form(paths: Sequence[Path], **parts: Any) -> dict[str, Any]:
    """httpx's arguments for a multipart form. A folder, such as a delivery, gives its XML files."""
    files = []
    for path in paths:
        inside = sorted(path.rglob("*.[xX][mM][lL]")) if path.is_dir() else []
        for file in inside or [path]:
            files.append(("file", (file.relative_to(path.parent).as_posix(), read_bytes(file))))
    return {"files": files, "data": {name: json.dumps(part) for name, part in parts.items()}}


class Documents:
    """The files asked for with `-o`. Their names are checked before any work is done."""

    def __init__(self, paths: Sequence[Path] | None, picks: Sequence[str] | None) -> None:
        from softground_gateway.documents import MEDIA_TYPES

        self.paths = list(paths or ())
        formats = sorted({"json", *MEDIA_TYPES})
        for path in self.paths:
            if _format(path) not in formats:
                raise CommandError(
                    Message("{path}: end the name in {formats}", path=path, formats=formats),
                    Exit.USAGE,
                )
            if not path.parent.is_dir():
                raise CommandError(
                    Message("cannot write {path}: no such folder", path=path), Exit.USAGE
                )
        if any("=" not in pick for pick in picks or ()):
            raise CommandError(Message("write --pick as NAME=VALUE"), Exit.USAGE)
        self._query = dict(pick.split("=", 1) for pick in picks or ())

    async def write(
        self, answer: Any, fetch: Callable[[dict[str, str]], Awaitable["httpx.Response"]]
    ) -> None:
        for path in self.paths:
            if is_json(path):
                content = json_bytes(answer)
            else:
                content = (await fetch({**self._query, "format": _format(path)})).content
            try:
                path.write_bytes(content)
            except OSError as error:
                raise CommandError(
                    Message("cannot write {path}: {reason}", path=path, reason=_reason(error))
                ) from error


def _reason(error: OSError) -> str:
    """The system words its errors in English, so the usual ones have messages here."""
    match error:
        case FileNotFoundError():
            return Message("there is no such file")
        case IsADirectoryError():
            return Message("it is a folder")
        case PermissionError():
            return Message("permission is denied, or another program has it open")
    return str(error.strerror)


def _format(path: Path) -> str:
    return path.suffix.lower().removeprefix(".")
