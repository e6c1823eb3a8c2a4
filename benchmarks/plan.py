"""The example plan, against release 1.0.0 with the same request and members.

Run: python benchmarks/plan.py [CHECKOUT_OF_THE_RELEASE]

Without a path, the release is unpacked from git and compiles its solver first. Each version runs
the whole stack in one process, with one worker. It needs an idle machine: the job queues poll
while they wait, so even CPU time grows with the load.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from importlib import import_module
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
RELEASE = "e60b123"
RUNS = 3
TARGET = 0.5


def measure() -> None:
    """In the checkout that is the working directory. The first plan loads what the rest need."""
    support = import_module("tests.plan.support")
    body = json.loads((ROOT / "examples/reclamation-plan.json").read_bytes())
    runs = []
    with tempfile.TemporaryDirectory() as data, support.stack(Path(data)) as client:
        for _ in range(1 + RUNS):
            cpu_s, wall_s = time.process_time(), time.perf_counter()
            location, job = support.submit(client, body), {"status": "queued"}
            while job["status"] in ("queued", "running"):
                job = client.get(location, params={"wait_s": 5}).json()
            if job["status"] != "succeeded":
                raise SystemExit(job["error"])
            runs.append((time.process_time() - cpu_s, time.perf_counter() - wall_s))
    cpu_s, wall_s = min(runs[1:])
    print(json.dumps({"cpu_s": cpu_s, "wall_s": wall_s, "job": job}))


def timed(name: str, checkout: Path) -> tuple[float, float]:
    packages = [checkout / part for part in ("core", "gateway", "cli")]
    path = os.pathsep.join(map(str, [checkout, *packages, *checkout.glob("services/*")]))
    command = [sys.executable, "-P", "-W", "ignore", str(Path(__file__).resolve()), "--measure"]
    printed = subprocess.check_output(command, cwd=checkout, env=os.environ | {"PYTHONPATH": path})
    run: dict[str, Any] = json.loads(printed.splitlines()[-1])
    result = run["job"]["result"]
    print(
        f"{name}: {run['cpu_s']:.2f} s of CPU, {run['wall_s']:.2f} s of wall time;"
        f" {result['filling']['ensemble']['members']} members,"
        f" peak {result['summary']['peak_level_m']:.2f} m,"
        f" drains at {result['summary']['drain_spacing_m']} m"
    )
    return run["cpu_s"], run["wall_s"]


def main() -> None:
    with tempfile.TemporaryDirectory() as unpacked:
        release = Path(sys.argv[1] if sys.argv[1:] else unpacked).resolve()
        if not sys.argv[1:]:
            archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
            subprocess.run(["tar", "-x", "-C", unpacked], input=archive, check=True)
        now, then = timed("now", ROOT), timed(RELEASE, release)
    cpu, wall = now[0] / then[0], now[1] / then[1]
    print(
        f"Ratios: {cpu:.2f} of the CPU time, {wall:.2f} of the wall time (target: at most {TARGET})"
    )


if __name__ == "__main__":
    measure() if sys.argv[1:] == ["--measure"] else main()
