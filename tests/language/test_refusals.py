"""Refusals that pydantic and the framework word keep their English, and have Japanese."""

import json
from typing import Annotated, Literal

import numpy as np
import pytest
from pydantic import Field, ValidationError

from softground.errors import InputError, invalid_input
from softground.messages import Message
from softground.problems import problem_response
from softground.schema import Input
from softground.tables import RowNotes, TableAnswer
from softground_gateway.language.translation import translate


class Clay(Input):
    model: Literal["clay"]


class Sand(Input):
    model: Literal["sand"]


class Sample(Input):
    depth_m: Annotated[float, Field(gt=0, le=100)] = 1
    count: int = 1
    drainage: Literal["top", "bottom", "both"] = "top"
    times_day: Annotated[list[float], Field(min_length=2)] | None = None
    soil: Annotated[Clay | Sand, Field(discriminator="model")] | None = None


def refusal(body):
    with pytest.raises(ValidationError) as raised:
        Sample.model_validate(body)
    return invalid_input(raised.value.errors(), body)


@pytest.mark.parametrize(
    ("body", "english", "japanese"),
    [
        ({"depth_m": 0}, "Input should be greater than 0; got 0.", "0 より大きい値に"),
        ({"depth_m": 101}, "Input should be less than or equal to 100; got 101.", "100 以下に"),
        ({"depth_m": {}}, "Input should be a valid number; got an object.", "値：オブジェクト"),
        ({"count": 1.5}, "Input should be a valid integer; got 1.5.", "整数を指定"),
        (
            {"drainage": "up"},
            "Input should be 'top', 'bottom' or 'both'; got 'up'.",
            "'top'、'bottom'、'both' のいずれか",
        ),
        (
            {"times_day": [1]},
            "List should have at least 2 items after validation, not 1; got a list of 1.",
            "2 個以上にしてください（入力値：要素 1 個の配列）",
        ),
        ({"soil": {}}, "Unable to extract tag using discriminator 'model'.", "必須です"),
        (
            {"soil": {"model": "peat"}},
            "Input tag 'peat' found using 'model' does not match any of the expected tags: "
            "'clay', 'sand'.",
            "'clay'、'sand' のいずれかを指定してください（入力値：'peat'）",
        ),
    ],
)
def test_pydantic_s_refusals(body, english, japanese):
    detail = refusal(body).members["errors"][0]["detail"]
    assert detail == english
    assert japanese in translate(detail, "ja")


def test_an_unknown_field_comes_first():
    detail = refusal({"depth_m": 0, "dept": 1}).detail
    assert detail == "/dept: Unknown field 'dept'. (and 1 more)"
    assert translate(detail, "ja") == "/dept：'dept' という項目はありません。（ほか 1 件）"


def test_a_refusal_that_quotes_infinity_is_still_json():
    response = problem_response(InputError("", Message("Got {value:g}.", value=np.inf)))
    assert json.loads(response.body, parse_constant=pytest.fail)["detail"] == "Got inf."


def test_rows_keep_their_templates_and_severity():
    notes, required = RowNotes(2), Message("This value is required.")
    notes.refuse(np.array([True, False]), "depth_m", required)
    notes.warn_rows(np.array([True, True]), "odd", required, severity="note", parameter="qu_kpa")
    table = TableAnswer.model_validate_json(json.dumps(notes.table_fields(), default=dict))
    (error,), (warning,) = table.errors, table.row_warnings
    assert translate(error.detail, "ja") == translate(warning.message, "ja") == "この値は必須です。"
    assert (warning.rows, warning.severity, warning.parameter) == ([1], "note", "qu_kpa")
