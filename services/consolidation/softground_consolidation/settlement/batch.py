"""Many settlement cases in one request, each standing or falling alone."""

import time
from typing import Any

from anyio import to_thread
from pydantic import ValidationError

from softground.errors import InputError, NotConvergedError, invalid_input, is_overflow
from softground.memory import afford
from softground.messages import Message
from softground.notes import Notes
from softground.schema import FieldError
from softground.shares import Turns
from softground_consolidation.schemas.settlement import (
    SettlementBatchAnswer,
    SettlementBatchRequest,
    SettlementOutcome,
    SettlementRequest,
)
from softground_consolidation.settlement.forecast import forecast

_MOST_CPU_SECONDS = 45.0
_MOST_NUMBERS = 3_000_000
_BYTES_PER_NUMBER = 120
# What an error weighs beside a number, in memory and in the answer.
_NUMBERS_PER_ERROR = 30
# Between stretches a batch gives up its lane, and stops if its caller has hung up.
_STRETCH_S = 0.1
_LANES = Turns(4, per_key=2)


class _Batch:
    def __init__(self, cases: list[Any]) -> None:
        self.outcomes: list[SettlementOutcome] = []
        self.numbers = 0
        self._cases = cases
        self._used_s = 0.0

    def advance(self) -> None:
        """Solve the next cases, for about one stretch of processor time."""
        started = time.thread_time()
        for case in self._cases[len(self.outcomes) :]:
            if self._used_s > _MOST_CPU_SECONDS or self.numbers > _MOST_NUMBERS:
                detail = Message(
                    "The batch had used up its time or its size before this case; send it again."
                )
                outcome = _failed("batch_too_large", [{"pointer": "", "detail": detail}])
            else:
                outcome = _outcome(case)
            self.outcomes.append(outcome)
            self.numbers += _size(outcome)
            if time.thread_time() - started > _STRETCH_S:
                break
        self._used_s += time.thread_time() - started


async def forecast_batch(request: SettlementBatchRequest) -> SettlementBatchAnswer:
    """Each case's answer or errors, until the batch has used up its time or its size."""
    batch, cases = _Batch(request.cases), len(request.cases)
    outcomes = batch.outcomes
    while len(outcomes) < cases:
        async with _LANES.take():
            await to_thread.run_sync(batch.advance)
        # The cases so far show what the whole answer will take.
        expected = min(batch.numbers * cases // len(outcomes), _MOST_NUMBERS)
        await afford(expected * _BYTES_PER_NUMBER)
    notes = Notes(
        *{method: None for one in outcomes if one.result for method in one.result.methods}
    )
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


def _size(outcome: SettlementOutcome) -> int:
    if (answer := outcome.result) is None:
        return _NUMBERS_PER_ERROR * len(outcome.errors or ())
    per_time = 5 * len(answer.profiles[0].depth_m) + len(answer.layers) if answer.profiles else 0
    return (8 + per_time) * len(answer.time_day) + 15 * len(answer.layers)
