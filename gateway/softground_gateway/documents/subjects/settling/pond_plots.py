"""Plots of a pond: the mud level against the crest, profiles, and settlement under the cap."""

from collections.abc import Iterator

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from softground_gateway.documents.calculation import Calculation, Json
from softground_gateway.documents.formats import canvas
from softground_gateway.documents.formats.canvas import BLUE, GOLD, GREEN, GREY, INK, RED, Plot
from softground_gateway.documents.subjects.settlement.plots import (
    is_log_time,
    isochrones,
    line_style,
    time_axis,
    under_load,
)
from softground_gateway.language.text import evenly_picked

_PROFILE_FIELDS = (
    "water_content_pct",
    "effective_stress_kpa",
    "excess_pore_pressure_kpa",
    "strength_kpa",
)
_MOST_PROFILES = 6


def mud_level(calculation: Calculation) -> Iterator[Plot]:
    answer, forecast = calculation.answer, _forecast(calculation.answer)
    spread = answer if "members" in answer else answer.get("ensemble")
    title = calculation.words("mud_level")
    yield level_plot(calculation, calculation.request, forecast, spread, title)


def level_plot(
    calculation: Calculation, history: Json, forecast: Json | None, spread: Json | None, title: str
) -> Plot:
    """`history` is the request that holds the pond and its placements."""

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        times = (forecast or spread or {})["time_day"]
        if spread:
            first = is_log_time(times) and spread["time_day"][0] <= 0
            days = spread["time_day"][first:]
            band = {name: levels[first:] for name, levels in spread["level_m"].items()}
            style: Json = {"color": BLUE, "alpha": 0.17, "lw": 0, "label": "P10 – P90"}
            axes.fill_between(days, band["p10"], band["p90"], **style)
            axes.plot(days, band["p50"], "--" if forecast else "-", color=BLUE, label="P50")
        if forecast:
            _levels(axes, calculation, forecast)
        _pond(axes, calculation, history)
        if observed := history.get("field_levels") or history.get("observed"):
            days, heights = (_listed(observed[key]) for key in ("time_day", "height_m"))
            floor = (history.get("pond") or {}).get("floor_level_m") or 0
            if forecast:  # Heights are measured from the floor that the forecast stands on.
                floor = forecast["final_level_m"] - forecast["final_height_m"]
            name = calculation.say("Observed")
            canvas.readings(axes, days, [floor + h for h in heights], ls="", ms=5, label=name)
        time_axis(axes, calculation, times)
        axes.margins(y=0.08)
        canvas.name_axes(axes, calculation, None, "level_m")
        canvas.legend_below(figure, axes)

    return Plot(title, draw, (7.0, 4.8))


def _levels(axes: Axes, calculation: Calculation, forecast: Json) -> None:
    times = forecast["time_day"]
    style = line_style(times)
    axes.plot(times, forecast["level_m"], style, color=BLUE, label=calculation.words("mud_level"))
    if forecast["surface_level_m"] != forecast["level_m"]:
        name = calculation.say("Top of the cap")
        axes.plot(times, forecast["surface_level_m"], style, color=GOLD, label=name, zorder=1.9)
    if yano := (forecast.get("comparison") or {}).get("yano"):
        name = calculation.words("yano")
        axes.plot(yano["time_day"], yano["level_m"], line_style(times), color=GREEN, label=name)
    if times[0] <= forecast["peak_day"] <= times[-1]:
        name = f"{calculation.words('peak_level')} {forecast['peak_level_m']:.2f} m"
        axes.plot(forecast["peak_day"], forecast["peak_level_m"], "o", color=BLUE, ms=5, label=name)


def _pond(axes: Axes, calculation: Calculation, history: Json) -> None:
    pond = history.get("pond") or {}
    if (crest := pond.get("crest_level_m")) is not None:
        axes.axhline(crest, color=INK, lw=1.2, label=calculation.words("crest_level"))
        if freeboard := pond.get("freeboard_m"):
            name = calculation.words("allowed_level")
            axes.axhline(crest - freeboard, color=RED, lw=1, ls="--", label=name)
    if (water := pond.get("water_level_m")) is not None:
        axes.axhline(water, color=GREY, lw=0.9, ls=":", label=calculation.words("water_level"))
    name = calculation.say("Filling")
    for placement in history.get("placements", []):
        if placement["end_day"] > placement["start_day"]:
            period = placement["start_day"], placement["end_day"]
            axes.axvspan(*period, color="#EFE9DC", zorder=0, lw=0, label=name)
            name = "_once"


def profiles(calculation: Calculation) -> Iterator[Plot]:
    forecast = _forecast(calculation.answer) or calculation.answer
    yield from profile_plot(calculation, forecast)


def profile_plot(calculation: Calculation, forecast: Json) -> Iterator[Plot]:
    states = evenly_picked(forecast["profiles"], _MOST_PROFILES)
    states += [forecast["final_profile"]] if "final_profile" in forecast else []
    states = [state for state in states if state["depth_m"]]
    has_stress = any(state.get("effective_stress_kpa") for state in states)
    fields = (
        _PROFILE_FIELDS if has_stress else ("water_content_pct", "overburden_kpa", "strength_kpa")
    )

    def draw(figure: Figure) -> None:
        panels = isochrones(figure, calculation, states, fields)
        panels[0].set_ylabel(calculation.say("Depth below the mud line (m)"))

    if states:
        yield Plot(calculation.say("Profiles of the fill"), draw, (7.4, 5.2))


def settlement(calculation: Calculation) -> Iterator[Plot]:
    yield settlement_plot(calculation, calculation.answer, calculation.request.get("use"))


def settlement_plot(calculation: Calculation, answer: Json, use: Json | None) -> Plot:
    """Of an improvement, with and without treatment; or of a plain forecast."""
    kinds = [key for key in ("untreated", "treated") if answer.get(f"{key}_forecast")]
    cases = {key: answer[f"{key}_forecast"] for key in kinds} or {"": answer}

    def draw(figure: Figure) -> None:
        last = list(cases.values())[-1]
        # A treated fill is done sooner, but its last load stays on.
        end = max(forecast["time_day"][-1] for forecast in cases.values())
        loads = [*last["time_day"], end], [*last["load_kpa"], last["load_kpa"][-1]]
        axes = under_load(figure, calculation, *loads)
        for (key, forecast), colour in zip(cases.items(), (BLUE, RED), strict=False):
            times, seabed = forecast["time_day"], forecast["seabed_settlement_m"]
            total = [a + b for a, b in zip(forecast["fill_settlement_m"], seabed, strict=True)]
            prefix = f"{key}." if key else ""
            name = calculation.words(prefix + ("fill_and_seabed" if any(seabed) else "fill"))
            axes.plot(times, total, line_style(times), color=colour, label=name)
            if creep := forecast.get("creep_m"):
                with_creep = [a + b for a, b in zip(total, creep, strict=True)]
                name = calculation.say("{curve}, with creep", curve=name)
                axes.plot(times, with_creep, ":", color=colour, lw=1.2, label=name)
            if any(seabed):
                name = calculation.words(f"{prefix}seabed")
                axes.plot(times, seabed, "--", color=colour, lw=1, label=name)
        if use:
            canvas.day(axes, use["handover_day"], calculation.words("handover"), INK)
        time_axis(axes, calculation, next(iter(cases.values()))["time_day"])
        canvas.downwards(axes)
        axes.set_ylabel(calculation.say("Settlement since filling (m)"))
        canvas.legend_below(figure, axes, 2)

    return Plot(calculation.say("Settlement against time"), draw, (7.0, 5.2))


def _forecast(answer: Json) -> Json | None:
    nested = (answer.get(key) for key in ("forecast", "treated_forecast", "untreated_forecast"))
    return next(filter(None, nested), answer if "final_profile" in answer else None)


def _listed(value: float | list[float]) -> list[float]:
    return value if isinstance(value, list) else [value]
