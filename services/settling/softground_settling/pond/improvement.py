"""Cap, drains and surcharge that make a filled pond into land by a hand-over day."""

import math
from dataclasses import replace
from functools import cache

from softground.jobs.kinds import JobContext
from softground.messages import Message
from softground.notes import Notes
from softground_settling.pond import handover
from softground_settling.pond.finite_forecast import finite_strain_forecast
from softground_settling.pond.member_solves import Members, solve_members
from softground_settling.pond.search import last_not_above, last_not_above_near
from softground_settling.pond.trials import THICKEST_CAP_M, Design, Trials, ensemble_request
from softground_settling.schemas.improvements import (
    Improvement,
    ImprovementOption,
    ImprovementRequest,
)
from softground_settling.schemas.predictions import MudLineForecast
from softground_settling.schemas.quantities import LAST_DAY


class _Designer:
    """Holds the best estimate to the limit or, with `design_probability`, that share of members."""

    def __init__(self, request: ImprovementRequest, job: JobContext, notes: Notes) -> None:
        self.done = 0.0
        self.trials = Trials(request, notes, lambda: job.progress(self.done))
        self._request = request
        self._job = job
        self._members: dict[Design, Members] = {}
        self._pumping_heights_m: dict[float, float] = {}

    def members(self, design: Design) -> Members:
        if design not in self._members:
            self._members[design] = solve_members(
                ensemble_request(self._request, design),
                [design.handover_day],
                self.trials.pond(design),
                self._job,
                (self.done, self.done),
                own_request=False,
            )
        return self._members[design]

    def residual_m(self, design: Design) -> float:
        """The residual that is held to the limit."""
        if probability := self._request.use.design_probability:
            return self.members(design).residual_m(probability)
        return self.trials.outcome(design).residual.total_m

    def excess(self, design: Design) -> float:
        return handover.log_excess(self.residual_m(design), self._request.use)

    def meets(self, design: Design) -> bool:
        return self.excess(design) <= 0

    def drained(self, design: Design) -> Design:
        """With no drains if that meets the limit, else the widest spacing that does."""
        choice, trials = self._request.drains, self.trials
        design = trials.levelled(design)
        if choice is None or self.meets(design):
            return design

        def spaced(centimetres: int) -> Design:
            spacing = min(max(centimetres / 100, choice.closest_spacing_m), choice.widest_spacing_m)
            return replace(design, spacing_m=spacing)

        def rough(centimetres: int) -> float:
            return trials.excess(spaced(centimetres), roughly=True)

        at = cache(lambda centimetres: trials.levelled(spaced(centimetres)))
        close = math.floor(100 * choice.closest_spacing_m)
        wide = math.ceil(100 * choice.widest_spacing_m)
        guess = close if rough(close) > 0 else last_not_above(rough, close, wide)
        found = last_not_above_near(lambda cm: self.excess(at(cm)), rough, guess, close, wide)
        return at(found or close)

    def ready_day(self, design: Design) -> float | None:
        """The first whole day on which a hand-over would meet the limit."""
        use, trials = self._request.use, self.trials
        if use.design_probability:
            return self.members(design).ready_day(use.design_probability)

        def exact(day: int) -> float:
            return trials.excess(replace(design, handover_day=float(day)))

        def rough(day: int) -> float:
            return trials.excess(replace(design, handover_day=float(day)), roughly=True)

        earliest, last = handover.earliest_day(trials.pond(design), use), int(LAST_DAY)
        guess = handover.first_ready_day(rough, earliest, use.handover_day) or last
        day = last_not_above_near(exact, rough, guess, last, earliest)
        return min(day or last, use.handover_day) if self.meets(design) else day

    def option(self, design: Design) -> ImprovementOption:
        outcome = self.trials.outcome(design)
        extra = design.cap_m - self._request.cap.thickness_m
        return ImprovementOption(
            drain_spacing_m=design.spacing_m,
            surcharge_kpa=design.surcharge_kpa,
            meets_limit=self.meets(design),
            residual_settlement_m=outcome.residual.primary_m,
            creep_m=outcome.residual.creep_m,
            total_residual_m=outcome.residual.total_m,
            ready_day=self.ready_day(design),
            cap_thickness_m=design.cap_m,
            extra_fill_m=extra if self.trials.on_level(design) else None,
            handover_level_m=outcome.handover_level_m,
            final_surface_level_m=outcome.final_surface_m,
            fill_settlement_m=outcome.fill_settlement_m,
            seabed_settlement_m=outcome.seabed_settlement_m,
            at_handover=self.members(design).at_handover() if self._request.uncertainty else None,
        )

    def forecast(self, design: Design, notes: Notes) -> MudLineForecast:
        request = self._request
        wanted = request.times_day, request.profile_days, request.strength
        pond = self.trials.pond(design)
        return finite_strain_forecast(pond, *wanted, notes, self._pumping_heights_m)


def _ample_cap_m(request: ImprovementRequest) -> float:
    """A start for the search from above: enough to reach the design level with no mud at all."""
    return min((request.use.final_level_m or 0) - request.floor_m, THICKEST_CAP_M)


def run_improvement(request: ImprovementRequest, job: JobContext) -> Improvement:
    """The lightest surcharge that meets the limit is recommended, with its widest spacing."""
    notes = Notes("settling/improvement")
    stresses = sorted({0.0, *(request.surcharge.stress_kpa if request.surcharge else [])})
    designer = _Designer(request, job, notes)
    untreated = designer.trials.levelled(Design(_ample_cap_m(request), request.use.handover_day))
    options: dict[Design, ImprovementOption] = {}
    for stress in stresses:
        design = designer.drained(replace(untreated, surcharge_kpa=stress))
        options[design] = designer.option(design)
        designer.done = len(options) / (len(stresses) + 0.5)
    best = next(filter(designer.meets, options), None) or min(options, key=designer.residual_m)
    if not designer.meets(best):
        _warn_of_the_limit(request, designer.residual_m(best), notes)
    _review_level(request, list(options.values()), notes)
    handover.review_creep(request, request.use, notes)
    if request.uncertainty:
        designer.members(best).review(notes)
    return Improvement(
        untreated=options.get(untreated) or designer.option(untreated),
        options=list(options.values()),
        recommended=options[best] if designer.meets(best) else None,
        closest=None if designer.meets(best) else options[best],
        untreated_forecast=designer.forecast(untreated, notes),
        treated_forecast=None if best == untreated else designer.forecast(best, notes),
        **notes.fields(),
    )


def _warn_of_the_limit(request: ImprovementRequest, residual_m: float, notes: Notes) -> None:
    message = Message(
        "No option meets the limit by day {handover_day:g}; the closest leaves {residual_m:.3f} m.",
        handover_day=request.use.handover_day,
        residual_m=residual_m,
    )
    if probability := request.use.design_probability:
        message = Message(
            "No option meets the limit by day {day:g} with a probability of {probability:.0%}; at "
            "that probability the closest leaves {residual_m:.3f} m.",
            day=request.use.handover_day,
            probability=probability,
            residual_m=residual_m,
        )
    notes.warn("limit_not_met", message, "/use/residual_settlement_limit_m", severity="critical")


def _review_level(
    request: ImprovementRequest, options: list[ImprovementOption], notes: Notes
) -> None:
    if (level := request.use.final_level_m) is None:
        return
    if any(option.extra_fill_m is None for option in options):
        message = Message(
            "No cap of 0 to {thickest_cap_m:g} m ends at the design level in an option whose "
            "extra_fill_m is null; the planned cap is used there.",
            thickest_cap_m=THICKEST_CAP_M,
        )
        notes.warn("design_level_not_reached", message, "/use/final_level_m")
    if request.pond and (water := request.pond.water_level_m) is not None and level < water:
        message = Message(
            "The design level, {level:g} m, is below the long-term water level, {water:g} m, so "
            "the land ends under water. Check that both are on one datum.",
            level=level,
            water=water,
        )
        notes.warn("design_level_below_water", message, "/use/final_level_m")
