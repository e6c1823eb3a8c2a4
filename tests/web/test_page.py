"""The page in Chromium, against `softground serve`."""

import json
import re
import secrets

import httpx
import pytest
from playwright.sync_api import expect

from softground_gateway.workflows.plan.schemas.request import EXAMPLE as SHORT_PLAN
from tests.processes import Processes
from tests.support import ROOT, example, shared

in_both_languages = pytest.mark.parametrize("lang", ["en", "ja"])
FILL = "/design/loads/0/fill/thickness_m"
CORRECTION = "/design/boreholes/0/layers/0"
JAPANESE = re.compile("[\u3040-\u9fff]")
SIGNATURES = {"html": b"<html", "xlsx": b"xl/", "csv": b",", "dxf": b"ENTITIES", "ifc": b"IFC4"}


def check_exports(user, *formats):
    for kind in formats:
        content = user.download(f"#export-{kind}")
        assert SIGNATURES[kind] in content
        assert kind != "html" or f'lang="{user.lang}"'.encode() in content


def finished(user, status=("Finished", "完了")):
    user.page.wait_for_selector("#job-state .tag:not(.queued, .running)")
    assert user.page.inner_text("#job-state .tag") == user.say(*status), user.page.inner_text(
        "#job"
    )
    user.page.wait_for_selector("#cancel", state="detached")
    user.settle()


@in_both_languages
def test_site_settlement(visit, server, lang):
    user = visit(lang=lang)
    page = user.page
    user.click("#example")
    page.click("#reading-0-summary")
    expect(page.locator("#reading-0 tr", has_text="water_content_pct")).to_contain_text(
        user.say("Water content (%)", "含水比 (%)")
    )
    expect(page.locator("#layers .tag.estimated").first).to_be_visible()

    user.click("#borehole-0")
    first_plot = user.plot("site-plot")
    user.field(FILL).fill("4")
    expect(page.locator("#stale")).to_be_visible()
    user.enter("/design/water_table_depth_m", "２０．５")
    expect(page.locator("#stale")).to_have_count(0)
    assert user.plot("site-plot") != first_plot
    fill = {"thickness_m": 4, "unit_weight_kn_per_m3": 18}
    loads = [{"start_day": 0, "end_day": 60, "fill": fill}]
    design = {"loads": loads, "water_table_depth_m": 20.5}
    direct = httpx.post(
        f"{server.url}/v1/site-assessments",
        files={"file": ("samples.csv", (ROOT / "examples/samples.csv").read_bytes())},
        data={"design": json.dumps(design)},
        trust_env=False,
        timeout=120,
    ).json()["boreholes"][0]
    shown = user.figure("borehole", "final_settlement_m")
    assert shown == pytest.approx(direct["final_settlement_m"], abs=5e-4)

    # Nothing sinks below the water table, so the corrected layer settles by mv · γH · thickness.
    page.click("#correct-1")
    user.enter(f"{CORRECTION}/mv_m2_per_kn", "5e-4")
    expect(page.locator("#layers .tag.design").first).to_have_text(user.say("yours", "指定"))
    answer = user.exported()
    layer = answer["boreholes"][0]["layers"][1]
    by_hand = 5e-4 * 18 * 4 * (layer["bottom_m"] - layer["top_m"])
    assert layer["final_settlement_m"] == pytest.approx(by_hand, rel=1e-3)
    expect(page.locator("#layers tbody tr").nth(1)).to_contain_text(f"{by_hand:.3f}")
    weight = layer["parameters"]["unit_weight_kn_per_m3"]["value"]
    expect(page.locator("#layers tbody tr").nth(1)).to_contain_text(f"{weight:.1f}")
    assert answer["reading"][0]["file"] == "samples.csv"

    undrained = user.figure("borehole", "ninety_day")
    user.field("/design/drains").check()
    user.click("#run")
    assert user.figure("borehole", "ninety_day") < undrained / 2
    user.check_page()
    check_exports(user, *user.say(SIGNATURES, ["html"]))
    for plot in user.say(["profiles", "section", "plasticity-chart"], []):
        user.click(f"#site-plot-{plot}")
        user.plot("site-plot")


def test_a_verdict_and_changes_to_the_strata(visit):
    user = visit()
    page = user.page
    user.click("#example")
    user.field("/design/handover_day").fill("100")
    user.enter("/design/residual_limit_m", 0.01)
    expect(page.locator("#verdict")).to_contain_text("exceeds 0.01 m")
    user.enter("/design/residual_limit_m", 5)
    expect(page.locator("#verdict")).to_contain_text("within 5 m, even at P90")

    # Merged, B-3's clay runs between the midpoints of its samples, from 2.225 to 16.725 m. It is
    # all above the water table, so none of the load is lost to buoyancy.
    user.field("/design/water_table_depth_m").fill("20")
    names = page.locator("#strata tbody strong")
    page.click('[aria-label="Edit Ac1"]')
    user.field("/design/strata/0/new_name").fill("Mud")
    user.field("/design/strata/0/merge/0").select_option("Ac2")
    user.enter("/design/strata/0/mv_m2_per_kn", "2e-4")
    expect(names.filter(has_text=re.compile("Ac|Mud"))).to_have_text(["Mud"])
    by_hand = 2e-4 * 18 * 3 * 14.5
    assert user.figure("borehole", "final_settlement_m") == pytest.approx(by_hand, abs=1e-3)

    user.field("/design/strata/0/split").check()
    user.field("/design/strata/0/split/name").fill("Deep")
    user.enter("/design/strata/0/split/depth_m", 10)
    page.click('[aria-label="Edit Deep"]')
    user.enter("/design/strata/1/mv_m2_per_kn", "1e-4")
    by_hand = 18 * 3 * (2e-4 * 7.775 + 1e-4 * 6.725)
    assert user.figure("borehole", "final_settlement_m") == pytest.approx(by_hand, abs=1e-3)
    user.click("#stratum-tests-summary")
    user.plot("stratum-plot")
    user.check_page()


def test_a_borehole_s_plot_is_of_the_whole_site_s_forecast(visit):
    """B-3 has no oedometer test, so by itself it would settle by another amount."""
    user = visit()
    user.click("#example")
    expect(user.page.locator("#borehole h2")).to_have_text("Settlement at B-3")
    shown = user.figure("borehole", "final_settlement_m")
    assert f"consolidation: {shown:.3f} m".encode() in user.download("#site-plot-svg")


@in_both_languages
def test_oedometer_test(visit, lang):
    user = visit("#/oedometer", lang)
    if lang == "en":
        user.click("#example")
    else:
        user.drop(ROOT / "examples/oedometer-test.csv")
    user.plot("curve-plot")
    user.click("#stage-6")
    t90, cv = user.figure("stage", "t90_min"), user.figure("stage", "cv_cm2_per_day")
    automatic = user.plot("stage-plot")

    user.enter("/parameters/stages/5/picks/t90_min", 2 * t90)
    assert user.figure("stage", "cv_cm2_per_day") == pytest.approx(cv / 2, rel=0.01)
    assert user.plot("stage-plot") != automatic
    expect(user.page.locator("#stages .chosen .tag.design")).to_be_visible()
    user.check_page()
    user.click("#stage-reset")
    assert user.figure("stage", "cv_cm2_per_day") == cv

    # One end of a range is enough: the other stays where it was.
    user.enter("/parameters/picks/virgin_from_kpa", 320)
    expect(user.field("/parameters/picks/virgin_to_kpa")).to_have_value("1280")
    assert user.exported()["compression_curve"]["virgin_from_kpa"] == 320
    assert user.download("#stage-plot-png").startswith(b"\x89PNG")
    check_exports(user, user.say("xlsx", "csv"))


@in_both_languages
def test_reclamation_plan(visit, lang):
    user = visit("#/plan", lang)
    user.page.click(user.say("#example", "#example-2"))
    expect(user.page.locator("progress")).to_be_visible()
    link = user.page.input_value("#job-link")
    user.page.close()

    user = visit(link[link.index("#") :], lang)
    finished(user)
    sent = example(user.say("reclamation-plan.json", "reclamation-screening.json"))
    expect(user.field("/pond/crest_level_m")).to_have_value(f"{sent['pond']['crest_level_m']:g}")
    job = user.exported()
    assert job["request"] == sent
    summary = job["result"]["summary"]
    peak = user.figure("summary", "peak_level_m")
    assert peak == pytest.approx(summary["peak_level_m"], abs=5e-3)
    expect(user.page.locator("#fits")).to_have_class("met" if summary["fits"] else "unmet")
    expect(user.page.locator("#screening")).to_have_count(user.say(0, 1))
    at_cap = [one["message"] for one in job["result"]["warnings"] if one["pointer"] == "/cap"]
    assert user.note_at("/cap").first.inner_text() in at_cap
    for plot in ("mud-level", "plasticity-chart", "profiles", "settlement", "section"):
        user.plot(f"{plot}-plot")
    user.page.click("#steps-summary")
    assert user.exported("#step-filling")["request"]["path"].startswith("/v1/settling/")
    user.check_page()
    check_exports(user, *user.say(["xlsx", "dxf", "ifc"], ["csv"]))


def test_a_plan_is_edited_as_json_refused_and_cancelled(visit):
    user = visit("#/plan")
    user.provoked = [422, 404]
    page = user.page
    user.click("#run")
    expect(user.note_at("/cap/thickness_m")).to_have_text("This field is required.")

    page.click("#json-editor-summary")
    page.fill("#json", "{")
    expect(user.field("/cap/thickness_m")).to_be_disabled()
    user.click("#apply-json")
    expect(page.locator(".problem")).to_contain_text("This is not JSON")
    volume = "/dredging/0/in_situ_volume_m3"
    uncertain = {"pointer": volume, "distribution": "normal", "standard_deviation": 1000}
    slow = SHORT_PLAN | {"uncertainty": {"members": 20_000, "inputs": [uncertain]}}
    page.fill("#json", json.dumps(slow))
    user.click("#apply-json")
    user.field("/cap/thickness_m").fill("4")
    assert json.loads(page.input_value("#json")) == slow | {"cap": slow["cap"] | {"thickness_m": 4}}

    user.click("#run")
    page.click("#cancel")
    finished(user, ("Cancelled", "中止"))
    page.goto(f"{user.url}/#/plan/none")
    expect(page.locator(".problem strong")).to_have_text("Not found")


def test_a_plan_takes_its_soil_from_files(visit):
    user = visit("#/plan", width=390)
    user.provoked = [422]
    page = user.page
    page.click("#json-editor-summary")
    page.fill("#json", json.dumps(SHORT_PLAN))
    user.drop(ROOT / "examples/samples.csv")
    user.field("/surcharge").check()
    user.field("/surcharge/start_day").fill("900")
    user.field("/surcharge/end_day").fill("930")
    user.enter("/surcharge/stress_kpa", "2,5")
    expect(user.note_at("/surcharge/stress_kpa")).to_contain_text("'2,5'")

    user.enter("/surcharge/stress_kpa", "20, 40")
    expect(page.locator("#job")).to_be_in_viewport()
    page.click("#cancel")
    finished(user, ("Cancelled", "中止"))
    stored = json.loads(page.input_value("#json"))
    assert stored["surcharge"]["stress_kpa"] == [20, 40]
    rows = (ROOT / "examples/samples.csv").read_text(encoding="utf-8").splitlines()[2:]
    assert len(stored["soil"]["samples"]) == len(rows)
    user.check_page()


@in_both_languages
def test_an_error_appears_at_its_field(visit, lang):
    user = visit(lang=lang)
    user.provoked = [422]
    user.click("#example")
    before = user.figure("borehole", "final_settlement_m")
    for text, message in (("-2", user.say("greater than", "以上")), ("1,500", "'1,500'")):
        user.enter(FILL, text)
        expect(user.note_at(FILL)).to_contain_text(message)
        expect(user.field(FILL)).to_have_attribute("aria-invalid", "true")
        expect(user.field(FILL)).to_be_focused()
        expect(user.page.locator("#stale")).to_be_visible()
    # An export is of the answer on show, not of what the form holds now.
    settlements = [hole["final_settlement_m"] for hole in user.exported()["boreholes"]]
    assert max(settlements) == pytest.approx(before, abs=5e-4)
    user.enter(FILL, 3)
    expect(user.page.locator(".problem, .pinned.error, #stale")).to_have_count(0)


def test_changing_the_language_leaves_no_sentence_of_the_other(visit):
    user = visit(lang="ja")
    user.provoked = [422]
    page = user.page
    user.click("#example")
    settlement = user.figure("borehole", "final_settlement_m")
    user.enter(FILL, "-2")
    page.click("#assumptions-summary")
    assert JAPANESE.search(page.inner_text(".problem li"))
    assert JAPANESE.search(page.inner_text("#assumptions .sentence"))

    user.click("#language")
    expect(user.note_at(FILL)).to_contain_text("greater than")
    assert not JAPANESE.search(page.locator("main").text_content())
    # What is on show was asked for again, not what the form holds now.
    assert user.figure("borehole", "final_settlement_m") == settlement
    expect(page.locator("#stale")).to_be_visible()


def test_warnings_are_grouped_with_the_gravest_first(visit):
    def warning(code, severity, row):
        place = {"file": "logs/a.csv", "row": row}
        return {"code": code, "severity": severity, "message": f"Of {code}.", **place}

    def with_warnings(route):
        rows = [warning("slight", "note", row) for row in range(1, 13)]
        warnings = [*rows, warning("odd", "caution", 3), warning("grave", "critical", 4)]
        route.fulfill(json=route.fetch().json() | {"warnings": warnings})

    user = visit()
    user.page.route("**/v1/imports*", with_warnings)
    user.click("#example")
    expect(user.page.locator("#file-warnings > ul > li")).to_have_text(
        [
            "critical Of grave. a.csv (row 4)",
            "caution Of odd. a.csv (row 3)",
            "note × 12 Of slight. a.csv (rows 1, 2, 3, 4, 5, 6, 7, 8 and 4 more)",
        ]
    )


def test_a_misread_column_is_renamed_and_text_stays_text(visit, tmp_path):
    name = "<b>B,1</b>"
    sheet = tmp_path / "tests.csv"
    sheet.write_text(
        "borehole,top_m,bottom_m,jgs_symbol,<i>wetness</i>,liquid_limit_pct,plastic_limit_pct\n"
        f'"{name}",2,2.8,CH,80,90,35\n'
    )
    user = visit()
    user.provoked = [422]
    page = user.page
    user.drop(sheet)
    expect(page.locator("#reading-0-summary")).to_contain_text("columns ignored: 1")
    page.click("#read-options-summary")
    user.field("/options/columns:add").click()
    user.field("/options/columns/0/from").fill("E")
    user.enter("/options/columns/0/to", "water content (%)")
    expect(page.locator("#reading-0-summary")).not_to_contain_text("ignored")
    expect(page.locator("#borehole h2")).to_have_text(f"Settlement at {name}")
    expect(page.locator("#reading-0 tbody tr").nth(4)).to_contain_text("Water content (%)")
    assert user.figure("borehole", "final_settlement_m") > 0
    user.plot("site-plot")

    (tmp_path / "broken.xlsx").write_bytes(b"PK\x03\x04 not a workbook")
    user.drop(tmp_path / "broken.xlsx")
    expect(user.note_at("/file")).to_contain_text("broken.xlsx")
    expect(page.locator("#borehole")).to_have_count(0)


def test_a_long_list_of_boreholes_keeps_the_chosen_one_in_view(visit, tmp_path):
    rows = [f"B-{number},{2 + number / 10},{3 + number / 10},CH,70" for number in range(30)]
    sheet = tmp_path / "site.csv"
    sheet.write_text("\n".join(["borehole,top_m,bottom_m,jgs_symbol,water_content_pct", *rows]))
    user = visit()
    user.drop(sheet)
    chosen = user.page.locator("#boreholes .chosen")
    expect(chosen).to_contain_text("B-29")  # The thickest settles most, and is shown first.
    expect(chosen).to_be_in_viewport()
    user.click("#borehole-15")
    expect(chosen).to_contain_text("B-15")
    expect(chosen).to_be_in_viewport()


def test_a_real_delivery_is_dropped_as_a_folder(visit):
    deliveries = shared("data/fukui/deliveries").iterdir()
    with_tests = [folder for folder in deliveries if len(list(folder.rglob("TS*.XML"))) > 1]
    delivery = min(with_tests, key=lambda folder: (len(list(folder.rglob("*"))), folder))
    user = visit(lang="ja")
    user.provoked = [422]
    page = user.page
    user.drop(delivery)
    expect(page.locator("#boreholes tbody tr")).to_have_count(len(list(delivery.rglob("BED*"))))
    assert user.figure("borehole", "final_settlement_m") > 0
    user.check_page()

    page.click("#to-oedometer")
    page.wait_for_selector("#welcome")
    user.drop(delivery)
    expect(page.locator("#sheet option")).to_have_count(len(list(delivery.rglob("TS*.XML"))))
    first = user.figure("summary", "compression_index")
    page.select_option("#sheet", index=1)
    user.settle()
    assert user.figure("summary", "compression_index") != first
    user.plot("stage-plot")
    user.check_page()


def test_with_the_keyboard_alone(visit):
    user = visit()
    page = user.page
    page.wait_for_selector("#example")

    def press(element_id, *keys):
        user.tab_to(element_id)
        for key in keys:
            page.keyboard.press(key)
        user.settle()

    press("example", "Enter")
    before = user.figure("borehole", "final_settlement_m")
    press(FILL, "5", "Enter")
    assert user.figure("borehole", "final_settlement_m") > before
    expect(user.field(FILL)).to_be_focused()
    press("correct-1", "Enter")
    expect(user.field(f"{CORRECTION}/top_m")).to_be_focused()
    press(f"{CORRECTION}/compression_index", "2", "Enter")
    expect(page.locator("#layers .tag.design").first).to_be_visible()

    press("language", "Enter")
    expect(page.locator("h1")).to_have_text("地盤の沈下検討")
    expect(user.field(FILL)).to_have_value("5")
    press("to-oedometer", "Enter")
    expect(page.locator("h1")).to_have_text("圧密試験の整理")
    press("example", "Space")
    press("stage-3", "Enter")
    press("/parameters/stages/2/picks/t90_min", "4", "Enter")
    assert user.figure("stage", "t90_min") == 4
    user.tab_to("export-csv")
    with page.expect_download() as started:
        page.keyboard.press("Enter")
    assert started.value.suggested_filename == "oedometer-test.csv"
    page.reload()
    expect(page.locator("html")).to_have_attribute("lang", "ja")


def test_a_key_is_asked_for_and_a_plan_outlives_the_server(visit, tmp_path):
    key = secrets.token_urlsafe(24)
    with Processes(tmp_path) as processes:
        env = {"SOFTGROUND_API_KEYS": f"office:{key}"}
        keyed = processes.softground("serve", "--data-dir", tmp_path / "data", env=env)
        user = visit(url=keyed.wait_until_ready().url)
        user.provoked = [401, "net::ERR_"]
        page = user.page
        page.click("#example")
        page.wait_for_selector("#api-key")
        page.keyboard.press("Escape")
        expect(page.locator(".problem strong")).to_have_text("An API key is needed")

        page.click("#run")
        page.fill("#api-key", "not-the-key")
        page.keyboard.press("Enter")
        expect(page.locator("dialog .error")).to_have_text("That key was not accepted.")
        page.fill("#api-key", key)
        page.keyboard.press("Enter")
        user.plot("site-plot")
        check_exports(user, "csv")
        assert key not in page.url + page.evaluate("() => JSON.stringify(localStorage)")

        page.goto(f"{user.url}/#/plan")
        page.reload()
        (tmp_path / "plan.json").write_text(json.dumps(SHORT_PLAN))
        page.set_input_files("#files", tmp_path / "plan.json")
        expect(user.field("/name")).to_have_value(SHORT_PLAN["name"])
        page.click("#run")
        expect(page).to_have_url(re.compile("#/plan/."))
        keyed.kill()
        expect(page.locator("#out-of-touch")).to_be_visible()
        keyed.start()
        finished(user)
        user.plot("mud-level-plot")
