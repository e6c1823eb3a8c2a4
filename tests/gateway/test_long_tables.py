"""A table worked through in parts has the answer that it has in one piece."""

import json
import random
import re

import pytest

from softground_gateway import exports
from softground_gateway.documents.rendering import renderer
from softground_gateway.long_tables import parts
from tests.stack import request_example
from tests.support import ok

PARAMETERS = "/v1/estimation/parameters-table"
ROUTES = (PARAMETERS, "/v1/consistency/classification-table", "/v1/consistency/mixture-table")
ROWS = 53


@pytest.fixture
def both(gateway, monkeypatch):
    def post(path, **content):
        whole = gateway.post(path, **content)
        with monkeypatch.context() as patch:
            patch.setattr(parts, "ROWS_PER_PART", 10)
            in_parts = gateway.post(path, **content)
        assert in_parts.status_code == whole.status_code
        assert int(in_parts.headers["content-length"]) == len(in_parts.content)
        return whole, in_parts

    return post


def invented(gateway, path, seed=0):
    """The route's example rows, repeated, with some cells blank, unusual or impossible."""
    body, chance = request_example(gateway, path), random.Random(seed)
    picks = [chance.randrange(len(next(iter(body["columns"].values())))) for _ in range(ROWS)]

    def spoiled(cell):
        if not isinstance(cell, int | float) or isinstance(cell, bool) or chance.random() < 0.85:
            return cell
        return chance.choice([None, -cell, cell * 0.3, cell * 3.0])

    columns = {
        name: [spoiled(cells[at]) for at in picks] for name, cells in body["columns"].items()
    }
    return body | {"columns": columns}


def comparable(response):
    """Notices, and the names that one lists, come in the order that rows give rise to them."""
    answer = ok(response)
    for warning in answer["warnings"]:
        if names := warning["message_template"]["values"].get("names"):
            assert all(name in warning["message"] for name in names)
            warning["message"] = len(warning["message"])
            names.sort()
    for name in ("methods", "warnings", "assumptions", "row_warnings"):
        answer[name].sort(key=lambda item: json.dumps(item, sort_keys=True))
    return answer


def as_file(body):
    columns = {"borehole": [f"B-{row}" for row in range(ROWS)], **body["columns"]}
    columns["what is this"] = list(range(ROWS))  # So that the reader has something to say.
    rows = [columns, *zip(*columns.values(), strict=True)]
    lines = (",".join("" if cell is None else str(cell) for cell in row) for row in rows)
    return {"file": ("invented.csv", "\n".join(lines))}


@pytest.mark.parametrize("lang", ["en", "ja"])
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("path", ROUTES)
def test_json_is_the_same(gateway, both, path, seed, lang):
    whole, in_parts = both(f"{path}?lang={lang}", json=invented(gateway, path, seed))
    assert max(error["row"] for error in whole.json()["errors"]) > 10
    assert comparable(in_parts) == comparable(whole)
    assert list(in_parts.json()["columns"]) == list(whole.json()["columns"])


def test_ignored_values_and_their_places_in_a_file_are_the_same(gateway, both):
    files, data = as_file(invented(gateway, PARAMETERS)), {"parameters": '{"bad_values": "ignore"}'}
    whole, in_parts = both(PARAMETERS, files=files, data=data)
    assert max(value["source"]["row"] for value in whole.json()["ignored_values"]) > 20
    assert comparable(in_parts) == comparable(whole)


@pytest.mark.parametrize("query", ["", "&lang=ja", "&table=assumptions", "&table=summary"])
@pytest.mark.parametrize("uploaded", [False, True])
def test_csv_is_the_same(gateway, both, uploaded, query):
    body = invented(gateway, PARAMETERS)
    content = {"files": as_file(body)} if uploaded else {"json": body}
    whole, in_parts = both(f"{PARAMETERS}?format=csv{query}", **content)
    assert whole.status_code == 200
    assert in_parts.text == whole.text
    for name in ("content-type", "content-disposition", "softground-warnings"):
        assert in_parts.headers.get(name) == whole.headers.get(name)


def test_a_report_is_the_same_though_it_is_given_only_the_rows_that_it_prints(gateway, monkeypatch):
    body = {"columns": {"water_content_pct": [60 + row % 50 for row in range(2500)] + [None] * 10}}
    body |= {"parameters": ["compression_index"], "details": []}

    def report():
        page = gateway.post(f"{PARAMETERS}?format=html", json=body).raise_for_status().text
        return re.sub(r"\d{4}-\d\d-\d\d \d\d:\d\d UTC", "", page)

    whole = report()
    monkeypatch.setattr(parts, "ROWS_PER_PART", 1300)
    assert report() == whole


def test_a_workbook_that_would_be_too_large_is_refused_after_one_part(gateway):
    body = {"columns": {"water_content_pct": [60] * 200_000}}
    refusal = ok(gateway.post(f"{PARAMETERS}?format=xlsx", json=body), 422)
    assert "too many for a workbook" in refusal["detail"]


def test_an_answer_too_large_to_draw_is_refused_before_it_is_held(gateway, monkeypatch):
    monkeypatch.setattr(exports, "_MOST_JSON_BYTES", 1000)
    response = gateway.post(f"{PARAMETERS}?format=xlsx", json=invented(gateway, PARAMETERS))
    assert ok(response, 422)["code"] == "document_too_large"


def test_long_json_is_parsed_to_the_same_values(monkeypatch):
    monkeypatch.setattr(renderer, "_LONG_JSON_BYTES", 0)
    answer = {"rows": 2, "columns": {"a": [1.5, None], "泥": ["x", "x"]}, "errors": [{"row": 1}]}
    for encoding in ("utf-8", "utf-16"):
        assert renderer._parsed(json.dumps(answer).encode(encoding)) == answer


@pytest.mark.parametrize(
    "change",
    [
        {"water_content_pct": [60] * 37 + ["60"] * 16},
        {"water_content_pct": [60] * 52},
        {"water_content_pct": 60},
        {"misspelt": None},
    ],
    ids=["quoted", "short", "no-array", "unknown"],
)
def test_refusals_are_the_same(gateway, both, change):
    body = invented(gateway, PARAMETERS)
    whole, in_parts = both(PARAMETERS, json=body | {"columns": body["columns"] | change})
    for name in ("detail", "errors"):
        assert ok(in_parts, 422)[name] == whole.json()[name]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_service_is_sent_one_part_at_a_time(encoding):
    rows = 2 * parts.ROWS_PER_PART + 1
    body = {"columns": {"a": list(range(rows)), "b": None}, "details": []}
    table = parts.long_table(json.dumps(body).encode(encoding))
    asked = [json.loads(table.request(first)) for first in table.first_rows]
    assert [len(part["columns"]["a"]) for part in asked] == [rows // 3] * 3
    assert (asked[2]["columns"]["b"], asked[2]["details"]) == (None, [])
    assert [cell for part in asked for cell in part["columns"]["a"]] == body["columns"]["a"]
