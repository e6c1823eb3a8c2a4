"""Final compression straight from the laws, for many variations of a solved case at once."""

import numpy as np

from softground import solver
from softground.solver.column import Floats
from softground_consolidation.settlement.column import influences
from softground_consolidation.settlement.model import Model

_BUOYANCY_ROUNDS = 3


class FinalCompression:
    """Arguments are [member, layer] logarithms of factors on the case's own values."""

    def __init__(self, model: Model) -> None:
        self._model, column = model, model.column
        initial, final = model.primary.initial_profile, model.primary.final_profile
        self._ends = np.searchsorted(initial.part, np.arange(len(column.layers) + 1))
        self._solids = initial.solids_m
        self._before = initial.effective_stress_kpa.clip(1e-9)
        self._yield = initial.max_stress_kpa.clip(1e-9)
        self._rise = final.effective_stress_kpa - initial.effective_stress_kpa
        # Where the soil did not yield, its peak under a temporary load is not on record.
        depth = np.cumsum(initial.thickness_m) - initial.thickness_m / 2
        loads = np.array([max(load.stress_kpa, 0) for load in column.loads])
        temporary = any(load.removed_day < np.inf or load.stress_kpa < 0 for load in column.loads)
        reached = np.minimum(self._before + loads @ influences(column, depth), self._yield)
        peak = np.where(final.max_stress_kpa > 1.0001 * self._yield, final.max_stress_kpa, reached)
        self._peak_rise = peak - self._before if temporary else self._rise

    def ratios(
        self, compressibility: Floats, recompression: Floats, yield_stress: Floats
    ) -> Floats:
        """[member, layer]: final compression over that of the case itself."""
        same = np.zeros_like(yield_stress[:1])
        own = self._compression_m(same, same, np.ones((1, 1)))[0]
        compressed = np.abs(own) > 1e-12
        solved, share = self._model.primary.final_compression_m, np.ones((1, 1))
        fills = [x for x in self._model.column.loads if x.fill_m and x.removed_day == np.inf]
        for _ in range(_BUOYANCY_ROUNDS if fills else 1):
            varied = self._compression_m(recompression, yield_stress, share) * np.exp(
                compressibility
            )
            ratio = np.where(compressed, varied / np.where(compressed, own, 1), 1)
            if fills:
                share = self._load_share(fills, ratio @ solved)[:, None]
        return ratio

    def log_mv(self, compressibility: Floats, yield_stress: Floats, ratio: Floats) -> Floats:
        """[member, layer]: the change in the mv that turns cv into permeability."""
        logs = np.log(np.abs(ratio).clip(1e-3))
        for at, layer in enumerate(self._model.case.layers):
            if layer.cv is None:
                logs[:, at] = 0
            elif layer.cv_range == "virgin" and layer.compression.model == "cc":
                middle = (self._ends[at] + self._ends[at + 1]) // 2
                mean = np.log(self._before[middle] + max(self._rise[middle], 0) / 2)
                knee = np.log(self._yield[middle])
                stiffening = np.maximum(knee + yield_stress[:, at], mean) - max(knee, mean)
                logs[:, at] = compressibility[:, at] - stiffening
        return logs

    def _load_share(self, fills: list[solver.Load], settlement_m: Floats) -> Floats:
        """A member that settles more sinks more of its fill under water, and so carries less."""
        column, height = self._model.column, sum(fill.fill_m for fill in fills)
        lost = sum(fill.buoyancy_kn_per_m3 * fill.fill_m for fill in fills) / height
        dry = sum(load.stress_kpa for load in column.loads if load.removed_day == np.inf)

        def load_kpa(settled: Floats) -> Floats:
            return (dry - lost * (settled - column.water_depth_m).clip(0, height)).clip(1e-6)

        return load_kpa(settlement_m) / load_kpa(np.array([self._model.final_m]))

    def _compression_m(
        self, recompression: Floats, yield_stress: Floats, load_share: Floats
    ) -> Floats:
        before = np.log(self._before)
        after = np.log((self._before + self._rise * load_share).clip(1e-9))
        peak = np.log((self._before + self._peak_rise * load_share).clip(1e-9))
        compression = np.zeros_like(yield_stress)
        for at, layer in enumerate(self._model.column.layers):
            cells, law = slice(*self._ends[at : at + 2]), layer.soil.compressibility
            shift = yield_stress[:, at, None]
            if isinstance(law, solver.LogLaw):
                knee = np.maximum(np.log(self._yield[cells]) + shift, before[cells])
                virgin = (peak[:, cells] - knee).clip(0)
                swelling = law.swelling_index * np.exp(recompression[:, at])
                swelling = np.minimum(swelling, law.compression_index)
                solids = self._solids[cells]
                compression[:, at] = swelling * ((after[:, cells] - before[cells]) @ solids)
                compression[:, at] += (law.compression_index - swelling) * (virgin @ solids)
            elif isinstance(law, solver.TableLaw):
                fall = _on_curve(law, before[cells] - shift) - _on_curve(
                    law, peak[:, cells] - shift
                )
                fall = fall * np.log(10) - law.swelling_index * (peak - after)[:, cells]
                compression[:, at] = fall @ self._solids[cells]
            else:
                compression[:, at] = (load_share * self._rise[cells]) @ self._solids[cells]
        return compression


def _on_curve(law: solver.TableLaw, log_stress: Floats) -> Floats:
    """The void ratio, on the end segments beyond the curve's ends."""
    knots, voids = np.log(law.stress_kpa), np.array(law.void_ratio)
    row = (np.searchsorted(knots, log_stress) - 1).clip(0, len(knots) - 2)
    return voids[row] + (np.diff(voids) / np.diff(knots))[row] * (log_stress - knots[row])
