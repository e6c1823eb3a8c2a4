"""The designs that an improvement tries, each solved from the first placement."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from softground.notes import Notes
from softground_settling.pond.finite_strain import FiniteStrainPond, finite_strain_pond
from softground_settling.pond.handover import Residual, log_excess, residual_after
from softground_settling.schemas.ensembles import EnsembleRequest
from softground_settling.schemas.history import PondHistory
from softground_settling.schemas.improvements import ImprovementRequest
from softground_settling.schemas.works import PondDrains, PondHandover, PondLoad

THICKEST_CAP_M = 50.0
_LEVEL_TOLERANCE_M = 5e-4


@dataclass(frozen=True)
class Design:
    cap_m: float
    handover_day: float
    surcharge_kpa: float = 0.0
    spacing_m: float | None = None


@dataclass(frozen=True)
class Outcome:
    residual: Residual
    handover_level_m: float
    final_surface_m: float
    fill_settlement_m: float
    seabed_settlement_m: float


def _built(request: ImprovementRequest, design: Design) -> tuple[PondHistory, PondDrains | None]:
    day = design.handover_day
    service = PondLoad(start_day=day, end_day=day, stress_kpa=request.use.service_load_kpa)
    loads, drains = [*request.loads, service], None
    if request.surcharge and design.surcharge_kpa:
        period = request.surcharge.model_dump(include={"start_day", "end_day"})
        loads.append(PondLoad(**period, stress_kpa=design.surcharge_kpa, removal_day=day))
    if request.drains and design.spacing_m:
        kind = request.drains.model_dump(exclude={"closest_spacing_m", "widest_spacing_m"})
        drains = PondDrains(**kind, spacing_m=design.spacing_m)
    cap = request.cap.model_copy(update={"thickness_m": design.cap_m})
    return request.model_copy(update={"cap": cap, "loads": loads}), drains


def ensemble_request(request: ImprovementRequest, design: Design) -> EnsembleRequest:
    """The ensemble of one design, as it would be posted."""
    history, drains = _built(request, design)
    return EnsembleRequest.model_validate(
        {name: getattr(history, name) for name in PondHistory.model_fields}
        | {
            "model": "finite-strain",
            "drains": drains,
            "times_day": [design.handover_day],
            "uncertainty": request.uncertainty,
            "use": request.use.model_dump(include=set(PondHandover.model_fields)),
        }
    )


class Trials:
    """Solves each design once."""

    def __init__(self, request: ImprovementRequest, notes: Notes, tick: Callable[[], None]) -> None:
        self.request = request
        self._tick = tick
        self._pond = finite_strain_pond(request, None, notes)
        self._outcomes: dict[tuple[Design, bool], Outcome] = {}
        # The latest cap that ended at the design level, and the level gained for each metre of it.
        self._cap_m: float | None = None
        self._slope = 1.0

    def pond(self, design: Design) -> FiniteStrainPond:
        history, drains = _built(self.request, design)
        return replace(self._pond, history=history, drains=drains)

    def outcome(self, design: Design, roughly: bool = False) -> Outcome:
        """A rough outcome only guides a search."""
        if (design, roughly) not in self._outcomes:
            self._tick()
            pond = self.pond(design).rough() if roughly else self.pond(design)
            days = np.array([self.request.cap.start_day, design.handover_day])
            solved = pond.solve(days)
            track = solved.track
            (capping, handover), level = track.rows(days), track.level_m
            seabed = track.seabed_settlement_m
            self._outcomes[design, roughly] = Outcome(
                residual=residual_after(design.handover_day, pond, solved, self.request.use),
                handover_level_m=level[handover] + design.cap_m,
                final_surface_m=level[-1] + design.cap_m,
                fill_settlement_m=track.height_m[capping] - track.height_m[-1],
                seabed_settlement_m=seabed[-1] - seabed[capping],
            )
        return self._outcomes[design, roughly]

    def excess(self, design: Design, roughly: bool = False) -> float:
        """Of the best estimate's residual over the limit."""
        return log_excess(self.outcome(design, roughly).residual.total_m, self.request.use)

    def on_level(self, design: Design) -> bool:
        target = self.request.use.final_level_m
        if target is None:
            return False
        return abs(self.outcome(design).final_surface_m - target) <= _LEVEL_TOLERANCE_M

    def levelled(self, design: Design) -> Design:
        """With the cap that ends at the design level, or the planned cap if there is none.

        The first metre on fresh mud can sink by more than a metre, so a thin cap may end at the
        level too. Secant steps from above find the thick one, which more fill would raise.
        """
        target = self.request.use.final_level_m
        planned = replace(design, cap_m=self.request.cap.thickness_m)
        if target is None:
            return planned
        tried: list[tuple[float, float]] = []
        cap_m, slope = self._cap_m or design.cap_m, self._slope
        for _ in range(40):
            design = replace(design, cap_m=cap_m)
            if self.on_level(design):
                self._cap_m = cap_m
                self._slope = max(slope, 0.3)
                return design
            excess = self.outcome(design).final_surface_m - target
            if tried:
                slope = (excess - tried[-1][1]) / (cap_m - tried[-1][0])
            tried.append((cap_m, excess))
            if slope <= 0.05 and excess > 0:
                break
            cap_m = min(max(cap_m - excess / max(slope, 0.3), 0), THICKEST_CAP_M)
            if cap_m == design.cap_m:
                break
        return planned
