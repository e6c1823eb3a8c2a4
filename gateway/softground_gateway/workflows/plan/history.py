"""The pond's history, from which every request to the settling service is made.

Each of them starts from the first day of dredging with the same placements, so neither solids nor
unfinished consolidation can be lost between steps.
"""

from dataclasses import dataclass
from typing import Any, TypeVar

from softground.pointers import Origins
from softground_gateway.workflows.plan.mud import material_origins
from softground_gateway.workflows.plan.schemas.request import ReclamationPlanRequest
from softground_gateway.workflows.plan.seabed import Seabed
from softground_gateway.workflows.steps import Steps
from softground_settling.schemas.capacity import PondCapacity
from softground_settling.schemas.ensembles import Ensemble
from softground_settling.schemas.improvements import Improvement
from softground_settling.schemas.works import PondHandover

DEFAULT_STRENGTH = {"effective_stress_ratio": 0.2}
_PATHS = {
    PondCapacity: "/v1/settling/capacity",
    Improvement: "/v1/settling/improvements",
    Ensemble: "/v1/settling/ensembles",
}
_PondAnswer = TypeVar("_PondAnswer", PondCapacity, Improvement, Ensemble)


@dataclass(frozen=True)
class History:
    plan: ReclamationPlanRequest
    material: dict[str, Any]
    seabed: Seabed
    in_situ_void_ratio: float
    sand_pct: float
    sand_void_ratio: float | None

    @property
    def origins(self) -> Origins:
        plan = self.plan
        origins = {
            "/placements": "/dredging",
            "/seabed": "/seabed/borehole" if plan.seabed.borehole else "/seabed/layers",
            "/base": "/seabed/base",
            "/strength": "/mud/strength",
            "/loads": "/use/service_load_kpa",
            **material_origins(plan),
        }
        for at in range(len(plan.dredging)):
            slurry = f"/dredging/{at}/slurry_water_content_pct"
            origins[f"/placements/{at}/water_content_pct"] = slurry
            origins[f"/placements/{at}/sand_pct"] = slurry
        return origins

    def filling(self) -> dict[str, Any]:
        """Dredging alone."""
        layers = [layer.model_dump(exclude_none=True) for layer in self.seabed.layers]
        return {
            "material": self.material,
            "placements": self._placements(),
            "pond": self.plan.pond.model_dump(exclude_none=True),
            "seabed": layers,
        } | ({"base": self.seabed.base} if self.seabed.base else {})

    def improvement(self, uncertainty: dict[str, Any] | None = None) -> dict[str, Any]:
        """With the works to choose from. Only a design to a probability needs the members."""
        plan = self.plan
        works = plan.model_dump(include={"cap", "drains", "surcharge"}, exclude_none=True)
        use = plan.use.model_dump(exclude_none=True, exclude={"design_probability"})
        if uncertainty and plan.use.design_probability:
            use["design_probability"] = plan.use.design_probability
            works |= uncertainty
        strength = plan.mud.strength
        return self.filling() | {
            **works,
            "use": use,
            "profile_days": sorted({plan.cap.start_day, plan.use.handover_day}),
            "strength": strength.model_dump(exclude_none=True) if strength else DEFAULT_STRENGTH,
        }

    def built(
        self, cap_m: float, spacing_m: float | None = None, surcharge_kpa: float = 0
    ) -> dict[str, Any]:
        """With one design's cap, drains and surcharge, and the service load from hand-over."""
        plan, day = self.plan, self.plan.use.handover_day
        loads = [{"start_day": day, "end_day": day, "stress_kpa": plan.use.service_load_kpa}]
        if plan.surcharge and surcharge_kpa:
            temporary = {"stress_kpa": surcharge_kpa, "removal_day": day}
            loads.append(plan.surcharge.model_dump() | temporary)
        cap = plan.cap.model_dump(exclude_none=True) | {"thickness_m": cap_m}
        body = self.filling() | {"model": "finite-strain", "cap": cap, "loads": loads}
        body["use"] = plan.use.model_dump(include=set(PondHandover.model_fields), exclude_none=True)
        if plan.drains and spacing_m:
            spacings = {"closest_spacing_m", "widest_spacing_m"}
            kind = plan.drains.model_dump(exclude_none=True, exclude=spacings)
            body["drains"] = kind | {"spacing_m": spacing_m}
        return body

    def solve(
        self, steps: Steps, name: str, body: dict[str, Any], answer: type[_PondAnswer]
    ) -> _PondAnswer:
        """Run one of these requests as a step.

        A plan that 1.0.0 began may have stored the step with a constant cv, or without the creep
        that it set aside in other steps. It is then asked again, under a name of its own.
        """
        found = steps.run_job(name, _PATHS[answer], body, answer, self.origins)
        codes = {warning.code for warning in found.warnings}
        other_cv = "constant_cv" in codes and self.material["permeability"]["law"] != "constant-cv"
        if other_cv or ("primary_only" in codes and self._creeps):
            return steps.run_job(f"{name}-again", _PATHS[answer], body, answer, self.origins)
        return found

    @property
    def _creeps(self) -> bool:
        seabed = any(layer.secondary_compression_index for layer in self.seabed.layers)
        return seabed or "secondary_compression_index" in self.material

    def _placements(self) -> list[dict[str, Any]]:
        sand = {"sand_pct": self.sand_pct, "sand_void_ratio": self.sand_void_ratio}
        placements = []
        for stage in self.plan.dredging:
            placement = stage.model_dump(exclude_none=True) | (sand if self.sand_pct else {})
            placement["water_content_pct"] = placement.pop("slurry_water_content_pct")
            if stage.in_situ_water_content_pct is None:
                placement["in_situ_void_ratio"] = self.in_situ_void_ratio
            placements.append(placement)
        return placements
