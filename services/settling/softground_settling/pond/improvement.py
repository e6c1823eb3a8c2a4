"""Cap, drains and surcharge that make a filled pond into land by a hand-over day."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from softground.jobs.kinds import ChunkContext
from softground.messages import Message
from softground.notes import Notes
from softground_settling.pond.finite_forecast import finite_strain_forecast
from softground_settling.pond.finite_strain import FiniteStrainPond, finite_strain_pond
from softground_settling.pond.search import last_not_above
from softground_settling.schemas.improvements import (
    Improvement,
    ImprovementOption,
    ImprovementRequest,
)
from softground_settling.schemas.predictions import MudLineForecast
from softground_settling.schemas.quantities import LAST_DAY
from softground_settling.schemas.works import PondDrains, PondLoad

_THICKEST_CAP_M = 50.0
_LEVEL_TOLERANCE_M = 5e-4


@dataclass(frozen=True)
class _Design:
    cap_m: float
    handover_day: float
    surcharge_kpa: float = 0.0
    spacing_m: float | None = None


@dataclass(frozen=True)
class _Outcome:
    residual_m: float
    handover_level_m: float
    final_surface_m: float
    fill_settlement_m: float
    seabed_settlement_m: float


class _Trials:
    """Solves the whole history, from the first placement, for each design that is tried."""

    def __init__(self, request: ImprovementRequest, notes: Notes, tick: Callable[[], None]) -> None:
        self.request, self._tick = request, tick
        self._pond = finite_strain_pond(request, None, notes)
        self._outcomes: dict[_Design, _Outcome] = {}

    def pond(self, design: _Design) -> FiniteStrainPond:
        request, day = self.request, design.handover_day
        service = PondLoad(start_day=day, end_day=day, stress_kpa=request.use.service_load_kpa)
        loads, drains = [*request.loads, service], None
        if request.surcharge and design.surcharge_kpa:
            period = request.surcharge.model_dump(include={"start_day", "end_day"})
            loads.append(PondLoad(**period, stress_kpa=design.surcharge_kpa, removal_day=day))
        if request.drains and design.spacing_m:
            kind = request.drains.model_dump(exclude={"closest_spacing_m", "widest_spacing_m"})
            drains = PondDrains(**kind, spacing_m=design.spacing_m)
        cap = request.cap.model_copy(update={"thickness_m": design.cap_m})
        history = request.model_copy(update={"cap": cap, "loads": loads})
        return replace(self._pond, history=history, drains=drains)

    def outcome(self, design: _Design) -> _Outcome:
        if design not in self._outcomes:
            self._tick()
            days = np.array([self.request.cap.start_day, design.handover_day])
            solved = self.pond(design).solve(days)
            track = solved.track
            (capping, handover), level = track.rows(days), track.level_m
            seabed = track.seabed_settlement_m
            self._outcomes[design] = _Outcome(
                residual_m=solved.greatest_settlement_after(design.handover_day),
                handover_level_m=level[handover] + design.cap_m,
                final_surface_m=level[-1] + design.cap_m,
                fill_settlement_m=track.height_m[capping] - track.height_m[-1],
                seabed_settlement_m=seabed[-1] - seabed[capping],
            )
        return self._outcomes[design]

    def excess(self, design: _Design) -> float:
        """Of the residual over its limit; in logarithms, as it decays about exponentially."""
        limit = self.request.use.residual_settlement_limit_m
        return math.log(max(self.outcome(design).residual_m / limit, 0.01))

    def meets(self, design: _Design) -> bool:
        return self.excess(design) <= 0

    def on_level(self, design: _Design) -> bool:
        target = self.request.use.final_level_m
        if target is None:
            return False
        return abs(self.outcome(design).final_surface_m - target) <= _LEVEL_TOLERANCE_M

    def levelled(self, design: _Design) -> _Design:
        """With the cap that ends at the design level, or the planned cap if there is none.

        The first metre on fresh mud can sink by more than a metre, so a thin cap may end at the
        level too. Secant steps from above find the thick one, which more fill would raise.
        """
        target = self.request.use.final_level_m
        planned = replace(design, cap_m=self.request.cap.thickness_m)
        if target is None:
            return planned
        if self.on_level(design):
            return design
        tried: list[tuple[float, float]] = []
        cap_m = design.cap_m
        for _ in range(40):
            design = replace(design, cap_m=cap_m)
            if self.on_level(design):
                return design
            excess, slope = self.outcome(design).final_surface_m - target, 1.0
            if tried:
                slope = (excess - tried[-1][1]) / (cap_m - tried[-1][0])
            tried.append((cap_m, excess))
            if slope <= 0.05 and excess > 0:
                break
            cap_m = min(max(cap_m - excess / max(slope, 0.3), 0), _THICKEST_CAP_M)
            if cap_m == design.cap_m:
                break
        return planned

    def drained(self, design: _Design) -> _Design:
        """With no drains if that meets the limit, else the widest spacing that does."""
        choice, design = self.request.drains, self.levelled(design)
        if choice is None or self.meets(design):
            return design

        def at(centimetres: int) -> _Design:
            spacing = min(max(centimetres / 100, choice.closest_spacing_m), choice.widest_spacing_m)
            return self.levelled(replace(design, spacing_m=spacing))

        close, wide = math.floor(100 * choice.closest_spacing_m), 100 * choice.widest_spacing_m
        design = at(close)
        if not self.meets(design):
            return design
        return at(last_not_above(lambda cm: self.excess(at(cm)), close, math.ceil(wide)))

    def ready_day(self, design: _Design) -> float | None:
        """The first whole day on which a hand-over would meet the limit."""
        request, built = self.request, [self.request.built_day]
        if request.drains and design.spacing_m:
            built.append(request.drains.installation_day)
        if request.surcharge and design.surcharge_kpa:
            built.append(request.surcharge.end_day)

        def excess(day: int) -> float:
            return self.excess(replace(design, handover_day=float(day)))

        early, late = math.floor(max(built)) + 1, math.ceil(design.handover_day)
        while excess(late) > 0:
            if late >= LAST_DAY:
                return None
            early, late = late, min(4 * late, int(LAST_DAY))
        day = float(last_not_above(excess, late, early))
        return min(day, design.handover_day) if self.meets(design) else day

    def option(self, design: _Design) -> ImprovementOption:
        outcome = self.outcome(design)
        extra = design.cap_m - self.request.cap.thickness_m
        return ImprovementOption(
            drain_spacing_m=design.spacing_m,
            surcharge_kpa=design.surcharge_kpa,
            meets_limit=self.meets(design),
            residual_settlement_m=outcome.residual_m,
            ready_day=self.ready_day(design),
            cap_thickness_m=design.cap_m,
            extra_fill_m=extra if self.on_level(design) else None,
            handover_level_m=outcome.handover_level_m,
            final_surface_level_m=outcome.final_surface_m,
            fill_settlement_m=outcome.fill_settlement_m,
            seabed_settlement_m=outcome.seabed_settlement_m,
        )

    def forecast(self, design: _Design, notes: Notes) -> MudLineForecast:
        request = self.request
        return finite_strain_forecast(
            self.pond(design), request.times_day, request.profile_days, request.strength, notes
        )


def _ample_cap_m(request: ImprovementRequest) -> float:
    """A start for the search from above: enough to reach the design level with no mud at all."""
    floor = request.pond.floor_m if request.pond else 0.0
    return min((request.use.final_level_m or 0) - floor, _THICKEST_CAP_M)


def run_improvement(request: ImprovementRequest, job: ChunkContext) -> Improvement:
    notes = Notes("settling/improvement")
    stresses = sorted({0.0, *(request.surcharge.stress_kpa if request.surcharge else [])})
    options: list[ImprovementOption] = []
    trials = _Trials(request, notes, lambda: job.progress(len(options) / (len(stresses) + 0.5)))
    untreated = trials.levelled(_Design(_ample_cap_m(request), request.use.handover_day))
    designs = []
    for stress in stresses:
        designs.append(trials.drained(replace(untreated, surcharge_kpa=stress)))
        options.append(trials.option(designs[-1]))
    best = next((design for design in designs if trials.meets(design)), None)
    if best is None:
        best = min(designs, key=lambda design: trials.outcome(design).residual_m)
        notes.warn(
            "limit_not_met",
            Message(
                "No option meets the limit by day {handover_day:g}; the closest leaves "
                "{residual_m:.3f} m.",
                handover_day=request.use.handover_day,
                residual_m=trials.outcome(best).residual_m,
            ),
            "/use/residual_settlement_limit_m",
            severity="critical",
        )
    if request.use.final_level_m is not None and not all(map(trials.on_level, designs)):
        notes.warn(
            "design_level_not_reached",
            Message(
                "No cap of 0 to {thickest_cap_m:g} m ends at the design level in an option whose "
                "extra_fill_m is null; the planned cap is used there.",
                thickest_cap_m=_THICKEST_CAP_M,
            ),
            "/use/final_level_m",
        )
    notes.warn(
        "primary_only",
        Message(
            "Residual settlement is primary consolidation alone. Creep and the bearing capacity "
            "of the mud under cap and surcharge need their own checks."
        ),
    )
    chosen = options[designs.index(best)]
    return Improvement(
        untreated=trials.option(untreated),
        options=options,
        recommended=chosen if chosen.meets_limit else None,
        untreated_forecast=trials.forecast(untreated, notes),
        treated_forecast=None if best == untreated else trials.forecast(best, notes),
        **notes.fields(),
    )
