"""A job API in this process, on either database, and the calls that tests make to it."""

from contextlib import contextmanager
from pathlib import Path

import pytest
from fastapi.testclient import TestClient
from prometheus_client.parser import text_string_to_metric_families

from softground.app import build_app
from softground.jobs.api import JobApi
from softground.jobs.database import migrate
from softground.jobs.settings import JobSettings
from tests.jobs.toy import KINDS
from tests.processes import Postgres, eventually
from tests.support import ok

_PATHS = {kind.name: kind.path for kind in KINDS}
sqlite_only = pytest.mark.parametrize("settings", ["sqlite"], indirect=True)
postgres_only = pytest.mark.parametrize("settings", ["postgres"], indirect=True)


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture(params=["sqlite", "postgres"])
def settings(request, tmp_path):
    on_postgres = request.param == "postgres"
    url = request.getfixturevalue("postgres").new_database() if on_postgres else None
    settings = JobSettings(data_dir=tmp_path / "data", database_url=url)
    migrate(settings)
    return settings


@pytest.fixture
def trace(tmp_path):
    return tmp_path / "trace"


@pytest.fixture
def gate(tmp_path):
    return tmp_path / "gate"


def environment(settings):
    """What gives another process the same database."""
    url = settings.database_url.get_secret_value() if settings.database_url else ""
    return {"SOFTGROUND_DATA_DIR": settings.data_dir, "SOFTGROUND_DATABASE_URL": url}


@contextmanager
def api(settings, kinds=KINDS, embedded=False, **changes):
    jobs = JobApi(kinds, settings.model_copy(update=changes), embedded)
    routers = [jobs.router("toys")]
    app = build_app("toys", "", routers, settings, lifespan=jobs.lifespan, ready=jobs.ready)
    app.state.registry.register(jobs.metrics)
    with TestClient(app) as client:
        yield client


def submit(client, kind, headers=None, **body):
    """The address of a new toy job."""
    body = {name: str(value) if isinstance(value, Path) else value for name, value in body.items()}
    response = client.post(_PATHS[kind], json=body, headers=headers)
    ok(response, 202)
    return response.headers["location"]


def ended(client, location, headers=None, timeout_s=90):
    def job():
        answer = ok(client.get(location, params={"wait_s": 3}, headers=headers))
        return answer["finished_at"] and answer

    return eventually(job, timeout_s)


def traced(trace):
    """(label, process id) of each piece of work that toy jobs began."""
    lines = trace.read_text().splitlines() if trace.exists() else []
    return [(label, int(pid)) for label, pid in map(str.split, lines)]


def metric(client, name, **labels):
    families = text_string_to_metric_families(client.get("/metrics").text)
    samples = [sample for family in families for sample in family.samples]
    [value] = [s.value for s in samples if s.name == name and s.labels == labels]
    return value
