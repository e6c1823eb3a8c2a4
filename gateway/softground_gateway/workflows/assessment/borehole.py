"""One borehole on its way from measurements to a settlement case and its answer."""

import re
from collections.abc import Mapping
from functools import partial
from typing import Any

from softground.schema import Assumption
from softground_gateway.ground.boreholes import Borehole
from softground_gateway.ground.descriptions import ROCK
from softground_gateway.workflows.assessment.evidence import Remarks, gather_evidence
from softground_gateway.workflows.assessment.layering import Layer, build_layers
from softground_gateway.workflows.assessment.lending import Lenders
from softground_gateway.workflows.assessment.schemas import (
    AssessedBorehole,
    AssessedLayer,
    BoreholeDesign,
    Drainage,
    LayerParameters,
    SiteDesign,
)
from softground_gateway.workflows.assessment.selection import (
    CV,
    MV,
    WEIGHT,
    Chosen,
    choose_parameters,
    missing,
)

_WORKS = {"loads", "point", "drains", "strain", "times_day", "handover_day", "service_life_day"}
_OF_THE_LAYER = (WEIGHT, CV, "horizontal_permeability_ratio", "secondary_compression_index")
_FORECAST = (
    "final_settlement_m",
    "time_day",
    "settlement_m",
    "degree",
    "load_kpa",
    "time_to_degree",
    "residual",
)
_LAYER_RESULTS = (
    "initial_effective_stress_kpa",
    "final_effective_stress_kpa",
    "final_settlement_m",
)
# Far more than the layers that can be solved; layering takes the square of this in time.
_MOST_ROWS = 1000
_LAYER_POINTER = re.compile(r"/layers/(\d+)")


class BoreholeAssessment:
    def __init__(
        self, borehole: Borehole, at: int, design: SiteDesign, own: BoreholeDesign
    ) -> None:
        self._borehole = borehole
        self._at = at
        self._design = design
        self._own = own
        self.remarks = Remarks()
        tables = (borehole.samples, borehole.oedometer_sheets, borehole.layers, borehole.spt)
        self._too_long = any(len(rows) > _MOST_ROWS for rows in tables)
        self.evidence = (
            [] if self._too_long else gather_evidence(borehole, f"/boreholes/{at}", self.remarks)
        )
        self.layers: list[Layer] = []
        self.case: dict[str, Any] | None = None
        self._chosen: list[Chosen] = []
        self._water_table_m = self._water_table()
        self._drainage: Drainage = own.drainage or design.drainage or "both"

    def divide(self) -> None:
        if self._too_long:
            return
        bounds = self._own.layer_bounds_m or self._design.layer_bounds_m
        overrides = [*self._design.layers, *self._own.layers]
        self.layers = build_layers(self._borehole, self.evidence, bounds, overrides, self.remarks)

    def pose(self, lenders: Lenders) -> None:
        """Write the settlement case, or warn why there can be none."""
        self._chosen = choose_parameters(
            self.layers,
            self._design.values(),
            self._water_table_m,
            partial(lenders.find, self._at),
            self.remarks,
        )
        if not self._can_be_assessed():
            return
        # What lies under the lowest clay only drains it, which `drainage` says.
        count = 1 + max(at for at, layer in enumerate(self.layers) if layer.compressible)
        self._choose_drainage(self.layers[count] if count < len(self.layers) else None)
        self.case = self._design.model_dump(include=_WORKS, exclude_none=True) | {
            "layers": list(map(_settlement_layer, self.layers[:count], self._chosen)),
            "water_table_depth_m": self._water_table_m,
            "drainage": self._drainage,
        }

    def answer(self, outcome: Mapping[str, Any] | None) -> AssessedBorehole:
        result = outcome["result"] if outcome else None
        if result:
            for warning in result["warnings"]:
                self.remarks.warn(warning["code"], self._placed(warning, "message"))
            self.remarks.assumptions += [Assumption(**made) for made in result["assumptions"]]
        elif outcome:
            reason = self._placed(outcome["errors"][0], "detail")
            self.remarks.warn("not_solved", f"There is no forecast. {reason}")
        layers = list(map(_assessed_layer, self.layers, self._chosen))
        for layer, solved in zip(layers, result["layers"] if result else (), strict=False):
            for name in _LAYER_RESULTS:
                setattr(layer, name, solved[name])
        return AssessedBorehole(
            name=self._borehole.name,
            position=self._borehole.position,
            ground_level_m=self._borehole.ground_level_m,
            water_table_depth_m=self._water_table_m,
            drainage=self._drainage,
            layers=layers,
            settlement_request=self.case,
            warnings=self.remarks.warnings,
            assumptions=self.remarks.assumptions,
            **({name: result[name] for name in _FORECAST} if result else {}),
        )

    def _water_table(self) -> float:
        for ground in (self._own, self._design):
            if ground.water_table_depth_m is not None:
                return ground.water_table_depth_m
        logged = self._borehole.water_depth_m
        reason = "The level recorded in the borehole."
        if logged is None:
            reason = "No level was recorded, so the ground is taken as saturated to its surface."
        self.remarks.assume("water_table_depth_m", logged or 0.0, reason)
        return logged or 0.0

    def _can_be_assessed(self) -> bool:
        if self._too_long:
            message = (
                f"There is no forecast: one borehole may have {_MOST_ROWS:,} each of samples,"
                " sheets, logged layers and SPT rows. Check the column that names the boreholes."
            )
            self.remarks.warn("too_many_rows", message)
            return False
        if not self.layers:
            message = "There is no forecast: no log, and no sample with a depth and a known soil."
            self.remarks.warn("no_layers", message)
            return False
        clays = [(x, c) for x, c in zip(self.layers, self._chosen, strict=True) if x.compressible]
        if not clays:
            message = (
                f"There is no forecast: no clay, silt or peat was found down to"
                f" {self.layers[-1].bottom_m:g} m. The settlement of coarse soil is not modelled."
            )
            self.remarks.warn("no_compressible_layer", message)
        lacking = [(layer, lack) for layer, chosen in clays if (lack := missing(chosen))]
        for layer, lack in lacking:
            message = (
                f"There is no forecast: the {layer.soil_type} soil from {layer.span} needs {lack}."
                " Give it in a sample or in design.layers."
            )
            self.remarks.warn("too_few_tests", message)
        if unknown := [x.span for x in self.layers if not (x.soil_type or x.overrides)]:
            message = f"Soil of no known kind was taken as rigid: {', '.join(unknown)}."
            self.remarks.warn("unknown_soil", message)
        return bool(clays) and not lacking

    def _choose_drainage(self, under: Layer | None) -> None:
        if not under:
            message = (
                f"The profile ends at {self.layers[-1].bottom_m:g} m in compressible soil."
                " Any more of it below adds settlement and time."
            )
            self.remarks.warn("ends_in_compressible_soil", message)
        if self._own.drainage or self._design.drainage:
            return
        self._drainage = "top"
        if not under:
            reason = "No draining soil was found below. With some, it is up to 4 times faster."
        elif under.soil_type == ROCK:
            reason = "The lowest compressible layer lies on rock."
        else:
            self._drainage = "both"
            reason = "The soil under the lowest compressible layer is taken to drain it."
        self.remarks.assume("drainage", self._drainage, reason)

    def _placed(self, remark: Mapping[str, Any], key: str) -> str:
        """The consolidation service's words, with the depth in place of its pointer."""
        at = _LAYER_POINTER.match(remark["pointer"] or "")
        return f"{self.layers[int(at[1])].span}: {remark[key]}" if at else remark[key]


def _settlement_layer(layer: Layer, chosen: Chosen) -> dict[str, Any]:
    values = {name: p.value for name, p in chosen.items() if name != "cv_cm2_per_day"}
    model = "none" if not layer.compressible else "mv" if MV in values else "cc"
    posed = {name: values.pop(name) for name in _OF_THE_LAYER if name in values}
    thickness_m = round(layer.bottom_m - layer.top_m, 6)
    return {"thickness_m": thickness_m, "compression": {"model": model, **values}, **posed}


def _assessed_layer(layer: Layer, chosen: Chosen) -> AssessedLayer:
    return AssessedLayer(
        top_m=layer.top_m,
        bottom_m=layer.bottom_m,
        description=layer.description,
        soil_type=layer.soil_type,
        compressible=layer.compressible,
        sample=layer.evidence.source.sample if layer.evidence else None,
        spt_n=layer.spt_n,
        parameters=LayerParameters(**chosen),
    )
