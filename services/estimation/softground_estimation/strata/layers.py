"""The layers of a strata request as arrays, with what follows from their own tests."""

import numpy as np

from softground.tables import Arrays, Floats
from softground_estimation.chain import Chains
from softground_estimation.correlation_sets import DEFAULT_SET, relations_of
from softground_estimation.fields import CC, CS, CV, MV, PC, QU, RHO_S, RHO_T, WL, E, K, N, W
from softground_estimation.kawamura import MEAN_PARTICLE_DENSITY, SAFE_QU_PER_BLOW_KPA
from softground_estimation.schemas.samples import SampleColumns
from softground_estimation.schemas.strata import StrataRequest
from softground_estimation.screening import SampleNotes, screened_samples
from softground_estimation.soil_types import (
    SOIL_GROUPS,
    equivalent_water_content_pct,
    identify_soils,
)
from softground_estimation.strata.pooling import Grouping
from softground_estimation.strata.regressions import OVERBURDEN

SU = "su_kpa"
STIFF_QU_KPA = 8 * SAFE_QU_PER_BLOW_KPA
"""From N = 8, clay is called stiff."""

_FURTHER_NUMBERS = ("thickness_m", SU, OVERBURDEN, "added_stress_kpa")
_FURTHER_FLAGS = ("sandy", "humic", "submerged")
# A higher N is a refusal on stones, and says no more about the clay.
_HIGHEST_N = 50
_LEAST_OVERBURDEN_KPA = 0.1


def soil_flags(organic: np.ndarray, humic: np.ndarray) -> Arrays:
    """The regressions' terms for a soil's name."""
    return {
        "organic": organic,
        "peat": organic & ~humic,
        "organic_clay": organic & humic,
        "humic": humic & ~organic,
    }


class Layers:
    def __init__(self, request: StrataRequest) -> None:
        rows = [layer.__dict__ for stratum in request.strata for layer in stratum.layers]
        columns = {name: [row[name] for row in rows] for name in SampleColumns.model_fields}
        notes = SampleNotes(len(rows), ignore_bad_values=True)
        self._sample = screened_samples(SampleColumns.model_construct(None, **columns), notes)
        self._soils = identify_soils(self._sample, notes)
        self._relations = relations_of(request.correlations or DEFAULT_SET)

        given = dict(self._sample)
        given |= {name: np.array([row[name] for row in rows], float) for name in _FURTHER_NUMBERS}
        given |= {name: np.array([row[name] for row in rows], bool) for name in _FURTHER_FLAGS}
        given |= soil_flags(self._soils.among(SOIL_GROUPS["organic"]), given["humic"])
        given[N] = np.minimum(given[N], _HIGHEST_N)
        qu, su = given[QU], given[SU]
        given[QU], given[SU] = (
            np.where(np.isnan(qu), 2 * su, qu),
            np.where(np.isnan(su), qu / 2, su),
        )
        given[W] = self.water_content_pct = equivalent_water_content_pct(self._sample)
        given[W][~(given[W] > 0)] = np.nan
        self.given = given
        self.overburden_kpa = np.maximum(given[OVERBURDEN], _LEAST_OVERBURDEN_KPA)
        self.has_water_content = np.isfinite(given[W])
        self.has_index_test = self.has_water_content | np.isfinite(np.fmax(given[WL], given[CC]))
        self.least_qu_kpa = np.where(
            np.isnan(given[QU]), SAFE_QU_PER_BLOW_KPA * given[N], given[QU]
        )
        """As measured, or else by Kawamura's safe value."""

        counts = [len(stratum.layers) for stratum in request.strata]
        site = np.repeat([2 * one.site + one.made_ground for one in request.strata], counts)
        # Tests on stiff clay say nothing about soft clay, nor those on peat about either.
        kind = np.select([given["organic"], self.least_qu_kpa >= STIFF_QU_KPA], [1, 2])
        self.groups = Grouping(
            np.repeat(np.arange(len(counts)), counts), 3 * site + kind, given["thickness_m"]
        )

    def chains(self, water_content_pct: Floats) -> Chains:
        """Estimates from the index tests alone, with this water content where there is none."""
        blank = np.full(len(water_content_pct), np.nan)
        sample = self._sample | dict.fromkeys((CC, CS, CV, MV, K, PC, N), blank)
        sample[W] = np.where(self.has_water_content, sample[W], water_content_pct)
        sample[QU] = self.given[QU]
        chains = Chains(sample, self._soils, self._relations)
        chains.complete_measurements()
        chains.estimate((W, RHO_T, E, CC, CV, PC))
        return chains

    def saturated(self, name: str, chains: Chains) -> Floats:
        """The void ratio or wet density of saturated soil, for layers that no chain reaches."""
        solids = np.nan_to_num(chains.estimates[RHO_S].value, nan=MEAN_PARTICLE_DENSITY)
        void_ratio = np.fmin(self.given[W], chains.estimates[W].value) / 100 * solids
        return void_ratio if name == E else (solids + void_ratio) / (1 + void_ratio)

    def calibrated_yield_stress(self, chains: Chains) -> Floats:
        """From qu by the caller's own calibration; NaN where that does not apply."""
        found = chains.estimates[PC]
        own = [relation.method.startswith("local-calibration") for relation in chains.relations]
        applies = np.array([*own, False])[found.last_step] & np.isfinite(self.given[QU])
        return np.where(applies, found.value, np.nan)
