"""What the strata's tests give, by way of the services."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from softground.notes import Notes
from softground.units import M2_PER_YEAR_PER_CM2_PER_DAY, WATER_UNIT_WEIGHT_KN_PER_M3
from softground_consistency.schemas.strength_table import (
    StrengthCorrectionColumns,
    StrengthCorrectionTableRequest,
)
from softground_estimation.schemas.correlations import Correlations, Region
from softground_estimation.schemas.strata import (
    StrataRequest,
    StratumEstimates,
    StratumLayer,
    StratumTests,
)
from softground_gateway.ground.grouping import family
from softground_gateway.ground.layers import Group, Layer
from softground_gateway.ground.samples import TestedSample
from softground_gateway.ground.services import SoilServices
from softground_gateway.ground.soil_names import described_n, is_humic, is_sandy

# Kumamoto's correction is nil from 35 % of clay, and grows too steeply to trust under 10 %.
_CORRECTED_CLAY_PCT = (10, 35)
_MOST_STRESS_KPA = 50_000
_MOST_INDEX = {"compression_index": 20, "swelling_index": 5}


@dataclass(frozen=True)
class Estimator:
    services: SoilServices
    correlations: Correlations | None
    region: Region
    notes: Notes

    def logged_water_pct(self, layers: Sequence[Layer]) -> dict[Layer, float]:
        """What each layer's name and N alone suggest."""
        logs = {layer: _logged(layer, described_n(layer.description)) for layer in layers}
        keys = {
            layer: (
                log["soil_type"],
                log["sandy"],
                log["humic"],
                log["spt_n"] and round(log["spt_n"]),
            )
            for layer, log in logs.items()
        }
        distinct = {key: StratumLayer(**logs[layer]) for layer, key in keys.items()}
        found = self._ask([StratumTests(layers=[row]) for row in distinct.values()], cite=False)
        water = {key: one.water_content_pct.value for key, one in zip(distinct, found, strict=True)}
        return {layer: water[key] for layer, key in keys.items()}

    def strata(self, strata: Sequence[Group], with_stresses: bool) -> dict[Group, StratumEstimates]:
        """Index values; and with the layers' stresses known, all the rest."""
        asked = [
            StratumTests(
                site=stratum.site,
                made_ground=family(stratum.layers[0]) == "Bc",
                layers=_rows(stratum, with_stresses),
            )
            for stratum in strata
        ]
        return dict(zip(strata, self._ask(asked, cite=with_stresses), strict=True))

    def correct_strengths(self, tested: Sequence[tuple[Layer, TestedSample]]) -> None:
        """Half of qu understates the strength of sandy clay, which loses its suction."""
        least, most = _CORRECTED_CLAY_PCT
        sandy = [
            (layer, sample)
            for layer, sample in tested
            if sample.values.qu_kpa
            and not sample.su_kpa
            and least <= (sample.values.clay_pct or 0) < most
        ]
        if not sandy:
            return
        heads_m = [max(x.depth_m - layer.column.water_table_m, 0) for layer, x in sandy]
        columns = StrengthCorrectionColumns(
            qu_kpa=[sample.values.qu_kpa for _, sample in sandy],
            clay_content_pct=[sample.values.clay_pct for _, sample in sandy],
            vertical_effective_stress_kpa=[layer.sample_overburden_kpa for layer, _ in sandy],
            pore_pressure_kpa=[WATER_UNIT_WEIGHT_KN_PER_M3 * head for head in heads_m],
        )
        answer = self.services.strengths(StrengthCorrectionTableRequest(columns=columns))
        self.notes.use(*answer.methods)
        # Where most of the strength would come from the correction, it is not trusted.
        doubtful = {row for warning in answer.row_warnings for row in warning.rows}
        for row, su_kpa in enumerate(answer.columns.shear_strength_kpa):
            if su_kpa and row not in doubtful:
                sandy[row][1].su_kpa = min(su_kpa, _MOST_STRESS_KPA / 2)

    def _ask(self, strata: list[StratumTests], cite: bool) -> list[StratumEstimates]:
        if not strata:
            return []
        request = StrataRequest(strata=strata, correlations=self.correlations, region=self.region)
        answer = self.services.strata(request)
        if cite:
            self.notes.use(*answer.methods)
        return answer.strata


def read_curve(layer: Layer, sample: TestedSample) -> None:
    """Fill in what the laboratory did not report from the sample's oedometer stages."""
    values, curve, overburden_kpa = sample.values, sample.curve, layer.sample_overburden_kpa
    if curve and (lines := curve.two_lines(overburden_kpa, values.yield_stress_kpa)):
        most_cc, most_cs = _MOST_INDEX.values()
        values.compression_index = values.compression_index or min(lines.compression_index, most_cc)
        values.yield_stress_kpa = min(lines.yield_stress_kpa, _MOST_STRESS_KPA)
        slope = curve.slope_below_yield(lines, overburden_kpa, layer.column.load_kpa)
        if slope and not values.swelling_index:
            values.swelling_index = min(slope, values.compression_index, most_cs)
    rate = values.cv_cm2_per_day
    if curve and not (rate or values.cv_m2_per_year):
        rate = curve.design_cv_cm2_per_day(
            overburden_kpa, values.yield_stress_kpa, layer.column.load_kpa
        )
    if rate:
        values.cv_m2_per_year, values.cv_cm2_per_day = rate * M2_PER_YEAR_PER_CM2_PER_DAY, None


def _logged(layer: Layer, described: float | None) -> dict[str, Any]:
    return {
        "soil_type": layer.soil_type,
        "sandy": is_sandy(layer.description),
        "humic": is_humic(layer.description),
        "spt_n": described if layer.nearby_n is None else layer.nearby_n,
    }


def _rows(stratum: Group, with_stresses: bool) -> list[StratumLayer]:
    # A term such as `stiff` stands for N only in a stratum that has none.
    has_n = any(layer.nearby_n is not None for layer in stratum.layers)
    rows = []
    for layer, sample in stratum.tested_layers:
        row: dict[str, Any] = {}
        if sample:
            row = {
                name: value for name, value in sample.values.__dict__.items() if value is not None
            }
            row["su_kpa"] = sample.su_kpa
        row |= _logged(layer, None if has_n else described_n(layer.description))
        row |= {"thickness_m": layer.thickness_m, "submerged": layer.column.submerged}
        if with_stresses:
            row["effective_overburden_kpa"] = (
                layer.sample_overburden_kpa if sample else layer.overburden_kpa
            )
            row["added_stress_kpa"] = min(layer.column.load_kpa, _MOST_STRESS_KPA)
        rows.append(StratumLayer(**row))
    return rows
