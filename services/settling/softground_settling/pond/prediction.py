"""A prediction by the model asked for, or by both side by side."""

import numpy as np

from softground.jobs.kinds import ChunkContext
from softground.messages import Message
from softground.notes import Notes
from softground_settling.pond.finite_forecast import finite_strain_forecast
from softground_settling.pond.finite_strain import finite_strain_pond
from softground_settling.pond.yano_forecast import yano_forecast
from softground_settling.pond.yano_model import yano_pond
from softground_settling.schemas.predictions import (
    ModelComparison,
    MudLineForecast,
    Prediction,
    PredictionRequest,
)

_MODELS_DIFFER_PCT = 10


def run_prediction(request: PredictionRequest, job: ChunkContext) -> Prediction:
    notes, comparison = Notes(), None
    wanted = (request.profile_days, request.strength, notes)
    if request.model == "yano-1985":
        forecast = yano_forecast(yano_pond(request, notes), request.times_day, *wanted)
    else:
        pond = finite_strain_pond(request, request.drains, notes)
        job.progress(0.3)
        forecast = finite_strain_forecast(pond, request.times_day, *wanted)
    job.progress(0.9)
    if request.model == "both":
        other = yano_forecast(yano_pond(request, notes), forecast.time_day, *wanted)
        comparison = _compare(forecast, other, notes)
    return Prediction(**dict(forecast), comparison=comparison, **notes.fields())


def _compare(finite: MudLineForecast, yano: MudLineForecast, notes: Notes) -> ModelComparison:
    base = np.array([*finite.height_m, finite.final_height_m])
    difference = np.array([*yano.height_m, yano.final_height_m]) - base
    relative = 100 * difference[base > 0] / base[base > 0]
    largest = float(relative[np.abs(relative).argmax()])
    if abs(largest) > _MODELS_DIFFER_PCT:
        notes.warn(
            "models_differ",
            Message("Yano's height differs by up to {largest:+.0f} %.", largest=largest),
        )
    return ModelComparison(
        yano=yano,
        height_difference_m=difference[:-1].tolist(),
        final_height_difference_m=difference[-1],
        largest_difference_pct=largest,
    )
