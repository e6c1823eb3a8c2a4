"""The processes of the compose file on this machine, with SQLite in place of PostgreSQL."""

import re
import resource
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import httpx
import psutil

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.processes import Process, Processes
from tests.stack import request_examples
from tests.support import ROOT

KEYS = [f"key-for-benchmarks-{number}" for number in range(4)]
SERVICES = ("consistency", "estimation", "consolidation", "settling")


@dataclass
class Deployment:
    containers: dict[str, Process]
    examples: dict[str, Any]

    def client(self, key: int) -> httpx.Client:
        return httpx.Client(
            base_url=self.containers["gateway"].url,
            headers={"x-api-key": KEYS[key]},
            timeout=900,
            limits=httpx.Limits(max_connections=200),
            trust_env=False,
        )

    def memory_bytes(self) -> dict[str, int]:
        """The resident memory of each container's processes."""
        found = dict.fromkeys(self.containers, 0)
        for name, container in self.containers.items():
            with suppress(psutil.Error):
                parent = psutil.Process(container.popen.pid)
                for process in (parent, *parent.children(recursive=True)):
                    with suppress(psutil.Error):
                        found[name] += process.memory_info().rss
        return found


def _compose_entry(container: str) -> str:
    text = (ROOT / "docker-compose.yml").read_text()
    return text.partition(f"\n  {container.partition('-')[0]}:\n")[2].partition("\n\n")[0]


def memory_limit_bytes(container: str) -> int:
    return int(re.findall(r"mem_limit: (\d+)g", _compose_entry(container))[0]) * 2**30


@contextmanager
def deployment(capped: bool = False) -> Iterator[Deployment]:
    """With `capped`, the kernel refuses each process memory beyond its container's limit."""
    with TemporaryDirectory() as scratch, Processes(Path(scratch), show_logs=False) as processes:
        containers: dict[str, Process] = {}
        shared = {"SOFTGROUND_DATA_DIR": Path(scratch, "data"), "SOFTGROUND_LOG_LEVEL": "warning"}

        def start(name: str, *command: str, **env: Any) -> None:
            budget = re.findall(r'(SOFTGROUND_WORK_MEMORY_BYTES): "(\d+)"', _compose_entry(name))
            containers[name] = processes.softground(*command, env=shared | dict(budget) | env)
            if capped:
                limit = memory_limit_bytes(name)
                resource.prlimit(containers[name].popen.pid, resource.RLIMIT_DATA, (limit, limit))

        for name in SERVICES:
            start(name, "service", name)
        start(
            "gateway",
            *("service", "gateway"),
            **{f"SOFTGROUND_{name.upper()}_URL": containers[name].url for name in SERVICES},
            SOFTGROUND_API_KEYS=",".join(f"caller-{n}:{key}" for n, key in enumerate(KEYS)),
            SOFTGROUND_RATE_LIMIT_PER_MINUTE=0,
        )
        for name in ("worker-1", "worker-2"):
            start(name, "worker")
        for container in containers.values():
            container.wait_until_ready(timeout_s=600)
        document = httpx.get(
            containers["gateway"].url + "/openapi.json", trust_env=False, timeout=120
        ).json()
        yield Deployment(containers, request_examples(document))


def finish(client: httpx.Client, target: str, **content: Any) -> int:
    """Post, read the answer without keeping it, and follow a job to its end. Returns the status."""
    with client.stream("POST", target, **content) as response:
        for _ in response.iter_raw():
            pass
    if response.status_code != httpx.codes.ACCEPTED:
        return response.status_code
    while True:
        job = client.get(response.headers["location"], params={"wait_s": 20}).json()
        if job["finished_at"]:
            return job["error"]["status"] if job["error"] else 200
