"""The consistency service's app."""

from fastapi import FastAPI

from softground.app import build_app
from softground.settings import Settings
from softground_consistency.catalogue import METHODS
from softground_consistency.routes import (
    classification,
    dredged,
    grading,
    limits,
    mixtures,
    properties,
    strength_table,
)

_DESCRIPTION = "Consistency limits, grading, classification, sand-clay mixtures and dredged clay."


def create_app(settings: Settings) -> FastAPI:
    subjects = (mixtures, classification, grading, limits, dredged, properties, strength_table)
    routers = [subject.router for subject in subjects]
    return build_app("consistency", _DESCRIPTION, routers, settings, methods=METHODS)
