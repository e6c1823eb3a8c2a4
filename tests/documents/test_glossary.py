"""Every field has a unit and a name, from the one table of units and the glossaries."""

import pytest

from softground_gateway.documents.registry import specs
from softground_gateway.documents.sheets import sheets
from softground_gateway.language.glossary import glossary_of
from tests.documents.cases import calculation, openapi, routes


def numeric_fields(schema, path=(), within=()):
    """The dotted path of every number that `schema` can hold."""
    if reference := schema.get("$ref"):
        if reference not in within:
            named = openapi()["components"]["schemas"][reference.rpartition("/")[2]]
            yield from numeric_fields(named, path, (*within, reference))
    elif schema.get("type") in ("number", "integer"):
        yield ".".join(path)
    for name, field in schema.get("properties", {}).items():
        yield from numeric_fields(field, (*path, name), within)
    items = [schema["items"]] if "items" in schema else []
    for inner in (*schema.get("anyOf", ()), *schema.get("oneOf", ()), *items):
        yield from numeric_fields(inner, path, within)


def schemas_of(route):
    """Of the route's request and answer. Those of a job come with the job."""
    paths = openapi()["paths"]
    operation = (
        paths[f"{route}/{{job_id}}"]["get"] if specs()[route].is_job else paths[route]["post"]
    )
    for part in (operation.get("requestBody", {}), operation["responses"]["200"]):
        if body := part.get("content", {}).get("application/json"):
            yield body["schema"]


def test_every_route_is_declared_by_a_subject_and_jobs_are_known_as_jobs():
    paths = openapi()["paths"]
    posted = {path for path in paths if "post" in paths[path] and not path.endswith("/cancel")}
    assert {path: spec.is_job for path, spec in specs().items()} == {
        path: f"{path}/{{job_id}}" in paths for path in posted
    }


def test_every_numeric_field_of_the_openapi_document_has_a_unit():
    """A pure number is listed as `dimensionless` in its subject's glossary.toml."""
    fields = {
        (spec.subject, field)
        for route, spec in specs().items()
        for schema in schemas_of(route)
        for field in numeric_fields(schema)
    }
    assert len(fields) > 2000
    unknown = [one for one in fields if glossary_of("en", one[0]).unit(one[1]) is None]
    assert sorted(unknown) == []


def test_every_table_and_column_has_a_name_in_the_glossaries():
    """One that has none is spelt out in English, in either language."""
    unnamed = set()
    for route in [*routes(), "site", "tested"]:
        made = calculation(route, "xlsx", lang="ja")
        symbols = set(made.glossary.labels.values())
        for table in sheets(made).values():
            for path in (table.name, *table.columns):
                words = made.glossary.words(path, table.name).split("：")
                unnamed |= {
                    (made.spec.subject, w) for w in words if w.isascii() and w not in symbols
                }
    assert sorted(unnamed) == []


@pytest.mark.parametrize(
    ("field", "english", "japanese"),
    [
        ("cv_cm2_per_day", "cv (cm²/day)", "圧密係数 cv (cm²/日)"),
        ("qu_kpa_low", "qu: Low (kPa)", "一軸圧縮強さ qu：下限 (kN/m²)"),
        ("qu_kpa_source", "qu: Source", "一軸圧縮強さ qu：出所"),
        ("level_m.p10", "Level: P10 (m)", "標高：P10 (m)"),
        ("root_time.d50_mm", "Root-time method: d50 (mm)", "√t 法：d50 (mm)"),
        ("d50_mm", "D50 (mm)", "50 % 粒径 (mm)"),
        ("predictor_min", "Least predictor", "説明変数の最小値"),
        ("force_kn_per_m", "Force (kN/m)", "Force (kN/m)"),
    ],
)
def test_a_heading_takes_its_unit_from_the_field(field, english, japanese):
    headings = (glossary_of(lang, "oedometer").heading(field) for lang in ("en", "ja"))
    assert tuple(headings) == (english, japanese)


@pytest.mark.parametrize("field", ["mass_kg_per_m", "flow_l_per_min", "strain_per_day", "new"])
def test_a_unit_that_the_table_lacks_is_not_guessed(field):
    assert glossary_of("en").unit(field) is None


@pytest.mark.parametrize(
    ("subject", "field", "japanese"),
    [
        ("settlement", "fill_thickness_m", "盛土厚"),
        ("plan", "fill_thickness_m", "埋立層の層厚"),
        ("settling", "height_m", "堆積厚"),
        ("site", "residual.residual_settlement_m", "残留沈下：残留沈下量"),
        ("settling", "residual_cm", "残差"),
    ],
)
def test_a_term_is_chosen_by_its_context(subject, field, japanese):
    assert glossary_of("ja", subject).words(field) == japanese


def test_only_a_field_s_own_words_are_translated():
    glossary = glossary_of("ja", "site")
    assert glossary.term("drainage", "top") == "上面排水"
    assert glossary.term("qu_kpa_source", "measured") == "実測"
    assert glossary.term("description", "clay") == "clay"
