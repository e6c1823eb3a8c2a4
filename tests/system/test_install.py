"""The built distribution, run outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig

import pytest

from tests.processes import tool
from tests.support import ROOT


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=400, **options)
    assert done.returncode == 0, done.stderr[-3000:]
    return done


def test_a_wheel_holds_every_file_and_gives_a_forecast_and_a_report(tmp_path):
    run(tool("uv"), "build", "--wheel", "--quiet", "--out-dir", tmp_path, ROOT)
    (wheel,) = tmp_path.glob("*.whl")
    site = tmp_path / "site"
    run(tool("uv"), "pip", "install", "-p", sys.executable, "--no-deps", "--target", site, wheel)
    for package in (*ROOT.glob("*/softground*/"), *ROOT.glob("services/*/softground*/")):
        files = (f for f in package.rglob("*") if f.is_file() and "__pycache__" not in f.parts)
        assert [f for f in files if not (site / f.relative_to(package.parent)).exists()] == []

    # -S leaves out the editable install's paths, so only the wheel can supply the code.
    path = os.pathsep.join([str(site), sysconfig.get_path("purelib")])
    shutil.copy(ROOT / "examples" / "samples.csv", tmp_path)
    arguments = ("assess", "samples.csv", "--load-kpa", "50", "--json", "-o", "report.html")
    command = (sys.executable, "-S", site / "bin" / "softground", *arguments)
    first, second = (
        run(*command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": path}) for _ in range(2)
    )
    assert first.stderr.count("softground: compiling the solver") == 1
    assert "compiling" not in second.stderr
    answer = json.loads(first.stdout)
    for borehole in answer["boreholes"]:
        assert borehole["settlement_m"][-1] == pytest.approx(
            borehole["final_settlement_m"], rel=0.02
        )
        assert borehole["name"] in (tmp_path / "report.html").read_text(encoding="utf-8")
