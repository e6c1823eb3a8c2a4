"""The subjects that have documents. Each is a package under `subjects/`, with its `ROUTES`."""

import importlib
from dataclasses import replace
from functools import cache

from softground_gateway.documents.spec import DocumentSpec

SUBJECTS = (
    "site",
    "plan",
    "soil",
    "estimation",
    "shear",
    "oedometer",
    "settlement",
    "plates",
    "settling",
)


@cache
def specs() -> dict[str, DocumentSpec]:
    """Every declared route, by the path of its POST."""
    return {
        path: replace(spec, subject=subject)
        for subject in SUBJECTS
        for path, spec in importlib.import_module(
            f"{__package__}.subjects.{subject}"
        ).ROUTES.items()
    }


def spec_of(path: str) -> DocumentSpec:
    """The documents of the POST route at `path`. One that no subject declares has the plain set."""
    if spec := specs().get(path):
        return spec
    # A title is a template, and this one is made from what the caller sent.
    words = "".join(letter if letter.isalnum() else " " for letter in path.rpartition("/")[2])
    return DocumentSpec(words.capitalize())


def exported_route(method: str, path: str) -> str | None:
    """The POST route whose answer this call returns, if it returns one."""
    if method == "GET":
        route, _, job_id = path.rpartition("/")
        return route if job_id and route in specs() and specs()[route].is_job else None
    is_call = method == "POST" and path.startswith("/v1/") and not path.endswith("/cancel")
    return path if is_call else None
