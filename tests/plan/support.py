"""The whole stack with a settling worker in the test's process, and plans to send it."""

import copy
from contextlib import contextmanager, nullcontext
from importlib import import_module

from fastapi.responses import JSONResponse
from fastapi.testclient import TestClient

from softground.jobs.worker import Worker
from softground_gateway.app import create_app
from softground_gateway.settings import GatewaySettings
from softground_gateway.upstreams import SERVICES
from softground_gateway.workflows.plan.schemas.request import EXAMPLE
from softground_settling.jobs import KINDS
from tests.jobs.support import ended
from tests.support import ok

PLANS = "/v1/reclamation-plans"


class Outages:
    """Stands before a service. `refusals[path]` lists the statuses that its next calls get."""

    def __init__(self, app, refusals):
        self._app, self._refusals = app, refusals

    async def __call__(self, scope, receive, send):
        waiting = self._refusals.get(scope.get("path"))
        refusal = waiting and JSONResponse({"detail": "Not now."}, waiting.pop(0))
        await (refusal or self._app)(scope, receive, send)


@contextmanager
def stack(data_dir, worker=True, **changes):
    settings, refusals = GatewaySettings(data_dir=data_dir, **changes), {}
    apps = {name: import_module(f"softground_{name}.app").create_app(settings) for name in SERVICES}
    for app in apps.values():
        app.add_middleware(Outages, refusals)
    with TestClient(create_app(settings, apps), base_url="http://127.0.0.1") as client:
        client.refusals = refusals
        client.settling_worker = lambda: Worker(KINDS, settings)
        with client.settling_worker() if worker else nullcontext():
            yield client


def plan(base=EXAMPLE, **changes):
    """`base` with changes by path, as in `pond__crest_level_m=3`. None removes a field."""
    body = copy.deepcopy(base)
    for path, value in changes.items():
        *parents, last = (int(key) if key.isdigit() else key for key in path.split("__"))
        holder = body
        for key in parents:
            holder = holder[key]
        holder[last] = value
        if value is None:
            del holder[last]
    return body


def submit(client, body, headers=None):
    response = client.post(PLANS, json=body, headers=headers)
    ok(response, 202)
    return response.headers["location"]


def succeeded(client, location, headers=None):
    job = ended(client, location, headers)
    assert job["status"] == "succeeded", job["error"]
    return job


def planned(client, body):
    return succeeded(client, submit(client, body))["result"]


def step(client, job, name):
    return ok(client.get(f"{PLANS}/{job['id']}/steps/{name}"))


def quick(**changes):
    """A small plan: one day's dredging onto a rigid floor, with no drains to search."""
    stage = {
        "start_day": 0,
        "end_day": 0,
        "in_situ_volume_m3": 200_000,
        "slurry_water_content_pct": 300,
    }
    return plan(plan(dredging=[stage], seabed={"layers": []}, drains=None), **changes)
