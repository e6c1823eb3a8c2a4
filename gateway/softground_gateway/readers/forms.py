"""A multipart form: `file` parts, and JSON parts sent either as fields or as files."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import orjson
from pydantic import BaseModel, ValidationError
from starlette.datastructures import UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser
from starlette.requests import ClientDisconnect, Request

from softground.errors import InputError, ProblemError, invalid_input
from softground.messages import Message
from softground_gateway.readers import limits
from softground_gateway.readers.report import FileError, Journal, ReadOptions, shown
from softground_gateway.readers.text import decode
from softground_gateway.readers.uploads import Upload

_Model = TypeVar("_Model", bound=BaseModel)
_MOST_FIELDS = 20
UPLOADED_REQUEST = "softground.request"


@dataclass
class Form:
    files: list[Upload] = field(default_factory=list)
    parts: dict[str, Any] = field(default_factory=dict)
    """The JSON parts that were sent, parsed."""

    @property
    def options(self) -> ReadOptions:
        return self.model("options", ReadOptions)

    def model(self, name: str, model: type[_Model]) -> _Model:
        """A JSON part, validated. One that was not sent counts as `{}`."""
        part = self.parts.get(name, {})
        try:
            return model.model_validate(part)
        except ValidationError as error:
            raise invalid_input(error.errors(), part, f"/{name}") from None


def is_multipart(request: Request) -> bool:
    return request.headers.get("content-type", "").lower().startswith("multipart/form-data")


async def read_form(request: Request, *json_parts: str, files_required: bool = True) -> Form:
    """The form of a request that may hold these JSON parts beside `file` and `options`."""
    if not is_multipart(request):
        raise ProblemError(
            415, Message("Send multipart/form-data with one or more parts named file.")
        )
    parser = MultiPartParser(
        request.headers,
        request.stream(),
        max_files=limits.FILES,
        max_fields=_MOST_FIELDS,
        max_part_size=limits.JSON_PART_BYTES,
    )
    try:
        data = await parser.parse()
    except MultiPartException as error:
        too_much = "maximum" in error.message.lower()
        raise ProblemError(
            413 if too_much else 400,
            Message("The form cannot be read: {reason}", reason=error.message),
        ) from None
    except ClientDisconnect:
        raise ProblemError(400, Message("The upload was cut short.")) from None
    form = Form()
    try:
        for name, value in data.multi_items():
            await _add(form, name, value, ("options", *json_parts))
    finally:
        await data.close()
    if files_required and not form.files:
        raise InputError("/file", Message("Send at least one part named file."))
    return form


def form_openapi(**json_parts: dict[str, Any]) -> dict[str, Any]:
    """The OpenAPI media type of a form with these JSON parts, given by their schemas."""
    parts = {**json_parts, "options": ReadOptions.model_json_schema()}
    files = {"type": "array", "minItems": 1, "items": {"type": "string", "format": "binary"}}
    # Each route inlines its own copy, and a generated client would name them all alike.
    del parts["options"]["title"]
    return {
        "schema": {"type": "object", "required": ["file"], "properties": {"file": files, **parts}},
        "encoding": {name: {"contentType": "application/json"} for name in parts},
    }


async def _add(form: Form, name: str, value: UploadFile | str, allowed: tuple[str, ...]) -> None:
    if name == "file":
        if isinstance(value, str):
            raise InputError(
                "/file", Message("This part has no filename. With curl: -F file=@samples.csv")
            )
        content = await value.read()
        # A browser sends an empty, nameless part for a file input that was left empty.
        if content or value.filename:
            form.files.append(Upload(value.filename or "file", content))
    elif name not in allowed:
        pointer = "/" + name[:60].replace("~", "~0").replace("/", "~1")
        raise InputError(
            pointer,
            Message("Unknown part {name}; use file, {allowed}.", name=shown(name), allowed=allowed),
        )
    elif name in form.parts:
        raise InputError(f"/{name}", Message("This part was sent twice."))
    elif text := (value if isinstance(value, str) else await _text(name, value)).strip():
        try:
            form.parts[name] = orjson.loads(text.lstrip("\ufeff"))
        except orjson.JSONDecodeError as error:
            raise InputError(
                f"/{name}", Message("This part is not JSON: {error}.", error=error)
            ) from None


async def _text(name: str, part: UploadFile) -> str:
    content = await part.read(limits.JSON_PART_BYTES + 1)
    if len(content) > limits.JSON_PART_BYTES:
        raise ProblemError(
            413,
            Message(
                "The {name} part is over {limit:,} bytes.",
                name=name,
                limit=limits.JSON_PART_BYTES,
            ),
        )
    try:
        return decode(name, content, Journal())[0]
    except FileError:
        raise InputError(
            f"/{name}", Message("This part is not JSON: it is empty or not text.")
        ) from None


def remember_request(request: Request, body: Callable[[], bytes]) -> None:
    """Say what an upload amounted to, since a document shows the input beside the answer."""
    request.scope[UPLOADED_REQUEST] = body
