"""The site assessment with its bands, beside release 1.0.0's without, and its growth with size.

The release is taken from this repository's history. Fukui's samples.csv is read from a folder named
`shared` beside the checkout; the boreholes that show the growth are invented and seeded.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import httpx
import numpy as np

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))
from tests.processes import Processes  # noqa: E402

RELEASE = "e60b123"
SAMPLES = ROOT.parent / "shared" / "data" / "fukui" / "samples.csv"
DESIGN = {"loads": [{"start_day": 0, "end_day": 60, "stress_kpa": 50}]}
SIZES = (500, 5000)


def invented_road(count: int) -> list[dict[str, object]]:
    """One long site, with a borehole every 50 m."""
    random = np.random.default_rng(1)

    def borehole(number: int) -> dict[str, object]:
        top, base = random.uniform(1, 3), random.uniform(8, 12)
        rows = ((0, top, "砂"), (top, base, "粘土"), (base, base + 3, "砂礫"))
        return {
            "name": f"B-{number}",
            "position": {"easting_m": 50.0 * number, "northing_m": 0.0},
            "layers": [{"top_m": a, "bottom_m": b, "description": name} for a, b, name in rows],
            "samples": [
                {
                    "top_m": depth,
                    "water_content_pct": random.uniform(55, 85),
                    "qu_kpa": 20 + 4 * depth,
                }
                for depth in (4, 7)
            ],
        }

    return [borehole(number) for number in range(count)]


def seconds(post: Callable[[], httpx.Response]) -> float:
    began = time.perf_counter()
    response = post()
    elapsed = time.perf_counter() - began
    if not any(
        one["final_settlement_m"] for one in response.raise_for_status().json()["boreholes"]
    ):
        raise SystemExit("The answer holds no forecast.")
    return elapsed


def main(folder: Path) -> None:
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True)
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    sources = [folder / "core", folder / "gateway", folder / "cli", *folder.glob("services/*")]
    as_released = {"PYTHONPATH": os.pathsep.join(map(str, sources))}
    with (
        Processes(folder, show_logs=False) as processes,
        httpx.Client(timeout=900, trust_env=False) as client,
    ):
        urls = {}
        for name, env in (("now", None), ("release", as_released)):
            server = processes.softground("serve", "--data-dir", folder / name, env=env)
            urls[name] = server.wait_until_ready(timeout_s=300).url + "/v1/site-assessments"

        def upload(name: str) -> float:
            form = {"files": {"file": SAMPLES.read_bytes()}, "data": {"design": json.dumps(DESIGN)}}
            return seconds(lambda: client.post(urls[name], **form))

        if SAMPLES.exists():
            now, release = np.min([[upload(name) for name in urls] for _ in range(5)], axis=0)
            ratio = now / release
            print(f"samples.csv: {now:.2f} s against {release:.2f} s, {ratio:.1f} times (target 3)")
        for count in (20, *SIZES):
            body = {"boreholes": invented_road(count), "design": DESIGN}
            elapsed = seconds(lambda body=body: client.post(urls["now"], json=body))
            if count in SIZES:
                print(f"{count:,} boreholes: {elapsed:.1f} s, {1000 * elapsed / count:.1f} ms each")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
