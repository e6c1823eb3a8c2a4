"""Kinds of job whose every move a test can steer. Run as a script, a worker for them."""

import os
import signal
import sys
import time
from pathlib import Path
from typing import Literal

import numpy as np

from softground.errors import InputError
from softground.jobs.kinds import JobKind
from softground.schema import Input, Output


class ToyRequest(Input):
    number: int = 0
    trace: str | None = None
    """A file that gets a line for each piece of work begun."""
    gate: str | None = None
    """Work waits until this file exists."""
    fault: Literal["refuse", "bug", "nan", "crash", "deaf"] | None = None
    seconds: float = 0


class ToyAnswer(Output):
    values: list[float]
    owner: str


def _note(request, label):
    if request.trace:
        with Path(request.trace).open("a") as trace:
            print(label, os.getpid(), file=trace)


def _work(request, job, label):
    _note(request, label)
    time.sleep(request.seconds)
    while request.gate and not Path(request.gate).exists():
        if request.fault != "deaf":
            job.progress(0.25)
        time.sleep(0.01)
    match request.fault:
        case "refuse":
            raise InputError("/number", "No square today.")
        case "bug":
            raise KeyError("/srv/private/path")
        case "nan":
            return ToyAnswer(values=[float("nan")], owner="")
        case "crash":
            os.kill(os.getpid(), signal.SIGKILL)


def _check(request):
    if request.number < 0:
        raise InputError("/number", "Give 0 or more.")


def _square(request, job):
    _work(request, job, "square")
    return ToyAnswer(values=[request.number**2], owner=job.owner)


def _recipe(request, job):
    def first():
        _note(request, "first")
        return {"twice": np.array([2 * request.number])}

    def second():
        _work(request, job, "second")
        return twice + 1

    [twice] = job.step("first", first)["twice"]
    return ToyAnswer(values=[job.step("second", second, {"twice": twice})], owner=job.owner)


def _cube(request, item, job):
    if item == 1:
        _work(request, job, "chunk-1")  # The others overtake this one.
    else:
        _note(request, f"chunk-{item}")
        time.sleep(request.seconds)
    return item**3


def _series(request, job):
    return ToyAnswer(values=list(job.map(range(request.number))), owner=job.owner)


def _kind(name, path, **parts):
    common = {"request": ToyRequest, "result": ToyAnswer, "check": _check}
    return JobKind(name=name, path=path, description="A toy.", **common, **parts)


SQUARE = _kind("square", "/v1/toys/squares", run=_square)
RECIPE = _kind("recipe", "/v1/recipes", run=_recipe, waits=True)
TABLE = _kind("table", "/v1/toys/tables", run=_series, chunk=_cube)
KINDS = (SQUARE, RECIPE, TABLE)

if __name__ == "__main__":
    from softground.jobs.worker import run_worker
    from softground.logs import configure_logging
    from softground.settings import Settings

    configure_logging("info")
    port, *names = sys.argv[1:]
    chosen = [kind for kind in KINDS if kind.name in names] or KINDS
    run_worker(chosen, Settings(), metrics_port=int(port))
