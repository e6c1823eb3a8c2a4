"""The calculating commands, called as the installed script calls them."""

import contextvars
import json
import re
import subprocess
import sys
import zipfile

import pytest

from softground_cli.files import read_json
from softground_cli.main import main
from softground_cli.tables import plain, show_warnings
from tests.plan.support import quick
from tests.processes import Processes, free_port
from tests.support import ROOT, example

SAMPLES = ROOT / "examples" / "samples.csv"
KEY = "0123456789abcdef"


@pytest.fixture
def softground(monkeypatch, capfd, tmp_path):
    monkeypatch.setattr("softground_cli.server_commands.configure_logging", lambda level: None)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("softground_cli.client.configure_logging", lambda level: None)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["softground", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            contextvars.copy_context().run(main)  # The language must not outlast the command.
        return ended.value.code, *capfd.readouterr()

    return run


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    folder = tmp_path_factory.mktemp("keyed")
    env = {"SOFTGROUND_DATA_DIR": folder / "data", "SOFTGROUND_API_KEYS": f"office:{KEY}"}
    with Processes(folder) as processes:
        yield processes.softground("serve", "--workers", 1, env=env).wait_until_ready().url


def test_assess_needs_no_server_and_leaves_only_what_was_asked_for(softground, tmp_path):
    code, table, _ = softground("assess", SAMPLES, "--load-kpa", 50, "-o", "a.json", "-o", "a.xlsx")
    assert code == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.json", "a.xlsx"]
    assert zipfile.is_zipfile(tmp_path / "a.xlsx")
    for borehole in json.loads((tmp_path / "a.json").read_bytes())["boreholes"]:
        (row,) = [line for line in table.splitlines() if line.startswith(borehole["name"])]
        assert f"{borehole['final_settlement_m']:.3f}" in row


def test_assess_shows_strata_bands_and_verdicts_and_its_flags_beat_the_design(softground, tmp_path):
    (tmp_path / "design.json").write_text('{"handover_day": 1, "region": "japan"}')
    flags = ("--handover-day", 730, "--residual-limit-m", 0.01, "--region", "unknown")
    command = ("assess", SAMPLES, "--load-kpa", 50, "--design", "design.json", *flags)
    code, table, _ = softground(*command, "--method", "delta-e", "-o", "a.json")
    answer = json.loads((tmp_path / "a.json").read_bytes())
    assert (code, answer["region"]) == (0, "unknown")
    assert "\nAc1 " in table
    for borehole in answer["boreholes"]:
        forecast, verdict = (x for x in table.splitlines() if x.startswith(borehole["name"]))
        assert borehole["residual"]["handover_day"] == 730
        assert "{p10:.2f}-{p90:.2f}".format(**borehole["final_settlement_band_m"]) in forecast
        # Over 8 m of soft clay, with no drains, has far more than a centimetre to come.
        assert verdict.split()[-3:] == ["0.01", "0%", "ng"]


def test_a_server_gives_the_same_answer_and_wants_its_key(softground, url):
    command = ("assess", SAMPLES, "--load-kpa", 50, "--json")
    remote = softground(*command, "--url", url, "--api-key", KEY)
    assert remote[:2] == (0, softground(*command)[1])
    code, _, error = softground(*command, "--url", url)
    assert code == 4
    assert "API key" in error


def test_oedometer_prints_every_stage_and_draws_the_one_picked(softground, tmp_path):
    picks = ("--pick", "plot=root-time", "--pick", "stage=5")
    test = ROOT / "examples" / "oedometer-test.json"
    code, table, _ = softground("oedometer", test, "-o", "stage.png", *picks)
    assert code == 0
    assert all(f"{stage['stress_kpa']:,.1f}" in table for stage in example(test.name)["stages"])
    assert (tmp_path / "stage.png").read_bytes().startswith(b"\x89PNG")


def test_a_plan_run_without_a_server_is_listed_shown_and_deleted(softground, tmp_path):
    (tmp_path / "plan.json").write_text(json.dumps(quick()))
    code, output, _ = softground("plan", "plan.json", "--json")
    job = json.loads(output)
    assert (code, job["status"]) == (0, "succeeded")
    assert job["id"] in softground("jobs")[1]
    assert json.loads(softground("jobs", "--json", "show", job["id"])[1]) == job
    assert softground("jobs", "show", job["id"], "-o", "plan.csv")[0] == 0
    assert (tmp_path / "plan.csv").stat().st_size
    assert "完了" in softground("jobs", "--lang", "ja")[1]
    assert "残留沈下量 (m)" in softground("jobs", "--lang", "ja", "show", job["id"])[1]
    assert softground("jobs", "delete", job["id"])[0] == 0
    assert softground("jobs", "show", job["id"])[0] == 3


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        (("assess", "absent.csv", "--load-kpa", 50), 3, "cannot read absent.csv"),
        (("assess", SAMPLES), 2, "--load-kpa"),
        (("assess", SAMPLES, "--load-kpa", 50, "--residual-limit-m", 0.1), 2, "--handover-day"),
        (("assess", SAMPLES, "--load-kpa", 50, "-o", "a.pdf"), 2, "a.pdf: end the name in"),
        (("assess", SAMPLES, "--load-kpa", 1e9), 3, "/design/loads/0/stress_kpa"),
        (("assess", SAMPLES, "--load-kpa", "many"), 2, "--load-kpa"),
        (("migrate", "--data-dir", SAMPLES / "data"), 1, "cannot write to the data directory"),
        (("plan", SAMPLES), 3, "is not JSON"),
        (("jobs", "--url", f"http://127.0.0.1:{free_port()}"), 4, "cannot reach"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_error_is_one_line_with_its_own_exit_code(softground, arguments, code, words):
    ended, output, error = softground(*arguments)
    assert (ended, output, len(error.splitlines())) == (code, "", 1)
    assert words in error
    ended, _, error = softground(*arguments, "--lang", "ja")
    assert (ended, len(error.splitlines())) == (code, 1)
    assert re.search("ません|ください", error)


def test_results_and_warnings_are_japanese_on_request(softground):
    code, table, warnings = softground(
        "--lang", "ja", "oedometer", ROOT / "examples/oedometer-test.csv"
    )
    assert code == 0
    assert "圧密降伏応力" in table
    assert not re.search("[A-Za-z]{3,} [a-z]{3,}", table + warnings)


def test_warnings_are_grouped_with_the_gravest_first(capfd):
    def borehole(name, *warnings):
        return {"name": name, "warnings": list(warnings)}

    slight = [
        {
            "code": "slight",
            "severity": "note",
            "message": f"Row {row}.",
            "file": "a.csv",
            "row": row,
        }
        for row in (2, 3, 4, 5)
    ]
    grave = {"code": "grave", "severity": "critical", "message": "Do not use it."}
    stored = {"code": "old", "message": "It has no severity."}
    show_warnings(
        {"warnings": slight, "boreholes": [borehole("B-1", stored, grave), borehole("B-2", grave)]}
    )
    assert capfd.readouterr().err.splitlines() == [
        "critical × 2: Do not use it. [B-1, B-2]",
        "caution: It has no severity. [B-1]",
        "note × 4: Row 2. [a.csv (row 2)]",
        "  3 more of slight; see --json. [a.csv (rows 3, 4, 5)]",
    ]


def test_an_image_without_the_gateway_takes_the_flag_and_prints_english():
    code = "import sys; sys.modules['softground_gateway'] = None;"
    code += "from softground_cli.main import main; main()"
    command = [sys.executable, "-c", code, "--lang", "ja", "service", "nothing"]
    ended = subprocess.run(command, capture_output=True, text=True)
    assert (ended.returncode, ended.stderr.count("\n")) == (2, 1)
    assert "has a wrong value" in ended.stderr


def test_a_name_from_a_file_is_neither_markup_nor_a_terminal_command():
    assert plain("[red]B\x1b[2J").plain == "[red]B [2J"


@pytest.mark.parametrize(
    ("name", "encoding"), [("Müller’s café, 5 m²", "cp1252"), ("盛土", "cp932")]
)
def test_a_request_saved_in_a_windows_code_page(tmp_path, name, encoding):
    (tmp_path / "plan.json").write_text(f'{{"name": "{name}"}}', encoding=encoding)
    assert read_json(tmp_path / "plan.json") == {"name": name}
