"""Results, step outputs and failures as the JSON text in which they are stored."""

import json
import logging
from typing import Any

import orjson
from pydantic import BaseModel, ValidationError

from softground.errors import InputError, ProblemError, is_overflow
from softground.messages import Message, with_templates
from softground.statuses import status_title

_log = logging.getLogger("softground.jobs")


def encode(value: Any) -> str:
    """JSON values, numpy values and pydantic models. NaN becomes null."""
    return orjson.dumps(value, default=_plain, option=orjson.OPT_SERIALIZE_NUMPY).decode()


def as_problem(error: Exception) -> ProblemError:
    """What a caller may be told about `error`. The rest goes to the log."""
    if isinstance(error, ProblemError):
        return error
    if isinstance(error, ValidationError) and is_overflow(error):
        return InputError("", Message("These values give no finite result; check their units."))
    _log.error("unhandled error in a job", exc_info=error)
    return internal_error()


def internal_error() -> ProblemError:
    return ProblemError(500, Message("Internal error. Quote the job's id when reporting it."))


def encode_problem(problem: ProblemError) -> str:
    title = status_title(problem.status)
    members = {**problem.members, "title": title, "status": problem.status}
    return json.dumps(with_templates(members | {"detail": problem.detail}), default=_plain)


def decode_problem(text: str) -> ProblemError:
    members = json.loads(text)
    detail = Message.restored(members.pop("detail"), members.pop("detail_template", None))
    return ProblemError(members.pop("status"), detail, **members)


def _plain(value: Any) -> Any:
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json", by_alias=True)
    return value.tolist()  # orjson itself takes only contiguous arrays.
