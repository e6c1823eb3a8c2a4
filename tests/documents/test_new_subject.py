"""A subject is its own folder and one line in the registry."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import softground_gateway
from softground_gateway.language.extraction import templates_in, translations_in
from tests.documents.cases import csv_rows

TOY = Path(__file__).with_name("toy")
# A service gains a direct route and a job's route, and their documents are saved.
SERVE = """
from importlib import import_module
from pathlib import Path
from fastapi.testclient import TestClient
from softground_gateway import documents
from softground_gateway.app import create_app
from softground_gateway.settings import GatewaySettings
from softground_gateway.upstreams import SERVICES

answer = {
    "ka": 0.33,
    "depth_m": [0, 2],
    "force_kn_per_m": [0, 12],
    "slip_line": {"x_m": [0, 1.15], "level_m": [-2, 0]},
}
job = {"status": "succeeded", "request": {}, "result": answer}
settings = GatewaySettings(data_dir=Path("data"))
apps = {name: import_module(f"softground_{name}.app").create_app(settings) for name in SERVICES}
apps["consistency"].post("/v1/consistency/wall")(lambda: answer)
apps["consistency"].get("/v1/consistency/wall-jobs/{job_id}")(lambda job_id: job)
client = TestClient(create_app(settings, apps), base_url="http://127.0.0.1")
for kind in ("html", "svg"):
    response = client.post(f"/v1/consistency/wall?format={kind}&lang=ja", json={})
    Path(f"wall.{kind}").write_bytes(response.raise_for_status().content)
response = client.get("/v1/consistency/wall-jobs/1?format=csv&lang=ja")
Path("wall.csv").write_bytes(response.raise_for_status().content)
documents.close()
"""


def test_a_new_subject_needs_one_line_of_shared_code(tmp_path):
    gateway = tmp_path / "code" / "softground_gateway"
    shutil.copytree(Path(softground_gateway.__file__).parent, gateway)
    shutil.copytree(TOY, gateway / "documents" / "subjects" / "toy")
    registry = gateway / "documents" / "registry.py"
    lines = registry.read_text(encoding="utf-8").replace("SUBJECTS = (\n", 'SUBJECTS = (\n"toy",\n')
    registry.write_text(lines, encoding="utf-8")

    env = os.environ | {"PYTHONPATH": str(gateway.parent)}
    subprocess.run([sys.executable, "-c", SERVE], cwd=tmp_path, env=env, check=True)

    report = (tmp_path / "wall.html").read_text(encoding="utf-8")
    for words in (
        "擁壁に作用する土圧",
        "1. 主働状態",
        "主働土圧係数",
        "すべり線",
        'alt="土圧合力の深度分布"',
    ):
        assert words in report
    assert "土圧合力 (kN/m)" in (tmp_path / "wall.svg").read_text(encoding="utf-8")
    assert csv_rows((tmp_path / "wall.csv").read_bytes())[-1] == {
        "深さ (m)": "2",
        "土圧合力 (kN/m)": "12",
    }


def test_a_subject_s_texts_are_extracted_from_its_code_and_its_glossary():
    found = {key for source in TOY.iterdir() for key in templates_in(source)}
    assert found == set(translations_in(TOY / "ja.po"))
