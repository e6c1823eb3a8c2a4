"""Many settlement cases in one request, each standing or falling alone."""

import time
from typing import Any

from pydantic import ValidationError

from softground.errors import InputError, NotConvergedError, invalid_input, is_overflow
from softground.messages import Message
from softground.notes import Notes
from softground.schema import FieldError
from softground_consolidation.schemas.settlement import (
    SettlementAnswer,
    SettlementBatchAnswer,
    SettlementBatchRequest,
    SettlementOutcome,
    SettlementRequest,
)
from softground_consolidation.settlement.forecast import forecast

_MOST_CPU_SECONDS = 45.0
_MOST_NUMBERS = 3_000_000


def forecast_batch(request: SettlementBatchRequest) -> SettlementBatchAnswer:
    notes, outcomes, numbers = Notes(), [], 0
    deadline = time.thread_time() + _MOST_CPU_SECONDS
    for case in request.cases:
        if time.thread_time() > deadline or numbers > _MOST_NUMBERS:
            detail = Message(
                "The batch had used up its time or its size before this case; send it again."
            )
            outcome = _failed("batch_too_large", [{"pointer": "", "detail": detail}])
        else:
            outcome = _outcome(case)
        if outcome.result:
            notes.use(*outcome.result.methods)
            numbers += _size(outcome.result)
        outcomes.append(outcome)
    if failed := sum(outcome.result is None for outcome in outcomes):
        notes.warn(
            "cases_failed",
            Message(
                "{failed} of {count} cases have errors and no result.",
                failed=failed,
                count=len(outcomes),
            ),
        )
    return SettlementBatchAnswer(results=outcomes, **notes.fields())


def _outcome(case: Any) -> SettlementOutcome:
    body = {"profiles": "depths_m" in case} | case if isinstance(case, dict) else case
    try:
        request = SettlementRequest.model_validate(body)
    except ValidationError as error:
        return _failed("invalid_input", invalid_input(error.errors(), body).members["errors"])
    try:
        return SettlementOutcome(result=forecast(request), errors=None, code=None)
    except (InputError, NotConvergedError) as error:
        return _failed(error.members.get("code", "invalid_input"), error.members["errors"])
    except ValidationError as error:
        if not is_overflow(error):
            raise
        return _failed(
            "invalid_input", [{"pointer": "", "detail": Message("The values are too extreme.")}]
        )


def _failed(code: str, errors: list[dict[str, Any]]) -> SettlementOutcome:
    found = [FieldError.model_validate(error) for error in errors]
    return SettlementOutcome(result=None, errors=found, code=code)


def _size(answer: SettlementAnswer) -> int:
    per_time = 5 * len(answer.profiles[0].depth_m) + len(answer.layers) if answer.profiles else 0
    return (5 + per_time) * len(answer.time_day) + 15 * len(answer.layers)
