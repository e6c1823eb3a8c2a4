"""Final compression straight from the laws, for many variations of a solved case at once."""

import sys

import numpy as np

from softground import solver
from softground.solver.column import Floats
from softground_consolidation.settlement.column import influences
from softground_consolidation.settlement.model import Model
from softground_consolidation.settlement.sinking import lost_weight_kpa, water_level_m

_BUOYANCY_ROUNDS = 2
_LAST_DAY = sys.float_info.max


class FinalCompression:
    """Arguments are [member, layer] logarithms of factors on the case's own values."""

    def __init__(self, model: Model) -> None:
        self._model, column = model, model.column
        initial, final = model.primary.initial_profile, model.primary.final_profile
        self._ends = np.searchsorted(initial.part, np.arange(len(column.layers) + 1))
        self._bounds = np.cumsum([0, *(layer.thickness_m for layer in column.layers)])
        self._depth = np.cumsum(initial.thickness_m) - initial.thickness_m / 2
        self._influence = influences(column, self._depth)
        self._solids = initial.solids_m
        self._before = initial.effective_stress_kpa.clip(1e-9)
        self._yield = initial.max_stress_kpa.clip(1e-9)
        self._after = self._peak = final.effective_stress_kpa
        if any(load.removed_day < np.inf or load.stress_kpa < 0 for load in column.loads):
            # Where the soil did not yield, its peak under a temporary load is not on record.
            reached = np.minimum(self._before + self._greatest_load_kpa(), self._yield)
            yielded = final.max_stress_kpa > 1.0001 * self._yield
            self._peak = np.where(yielded, final.max_stress_kpa, reached)

    def ratios(
        self, compressibility: Floats, recompression: Floats, yield_stress: Floats
    ) -> Floats:
        """[member, layer]: final compression over that of the case itself.

        A member that settles more sinks more fill and ground under water, and so carries less.
        """
        same, column = np.zeros_like(yield_stress[:1]), self._model.column
        own = self._compression_m(same, same, same, np.zeros((1, 1)))[0]
        compressed, solved = np.abs(own) > 1e-12, self._model.primary.final_compression_m

        def under(lighter_kpa: Floats) -> Floats:
            varied = self._compression_m(compressibility, recompression, yield_stress, lighter_kpa)
            return np.where(compressed, varied / np.where(compressed, own, 1), 1)

        ratio = under(np.zeros((1, 1)))
        if not (column.ground_buoyancy or any(load.fill_m for load in column.loads)):
            return ratio
        # On peat, plain iteration swings widely, so each member's root is found by secants.
        own_kpa, miss = self._buoyancy_kpa(solved[None]), (ratio - 1) @ solved
        step = np.ones_like(miss)
        for _ in range(_BUOYANCY_ROUNDS):
            if not (lighter_kpa := self._buoyancy_kpa(ratio * solved) - own_kpa).any():
                break
            gap = under(lighter_kpa) - ratio
            moved, last, miss = step * miss, miss, gap @ solved
            step = np.divide(moved, last - miss, out=np.ones_like(miss), where=last != miss)
            step = step.clip(0, 1)
            ratio = ratio + step[:, None] * gap
        return ratio

    def log_mv(self, compressibility: Floats, yield_stress: Floats, ratio: Floats) -> Floats:
        """[member, layer]: the change in the mv that turns cv into permeability."""
        logs = np.log(np.abs(ratio).clip(1e-3))
        for at, layer in enumerate(self._model.case.layers):
            if layer.cv is None:
                logs[:, at] = 0
            elif layer.cv_range == "virgin" and layer.has_yield_stress:
                middle = (self._ends[at] + self._ends[at + 1]) // 2
                before = self._before[middle]
                mean = np.log((before + max(self._after[middle], before)) / 2)
                knee = np.log(self._yield[middle])
                stiffening = np.maximum(knee + yield_stress[:, at], mean) - max(knee, mean)
                logs[:, at] = compressibility[:, at] - stiffening
        return logs

    def _greatest_load_kpa(self) -> Floats:
        """[cell]: the most that is ever on at once."""
        loads = self._model.column.loads
        days = {day for load in loads for day in (load.end_day, np.nextafter(load.removed_day, 0))}
        days |= {np.nextafter(load.start_day, -1) for load in loads}
        on = [[x.share(day) * (x.stress_kpa + x.vacuum_kpa) for x in loads] for day in days]
        return (np.array(on) @ self._influence).max(axis=0)

    def _buoyancy_kpa(self, compression_m: Floats) -> Floats:
        """[member, cell]: the weight lost in the end, when the layers have compressed so far."""
        column = self._model.column
        level = water_level_m(column, _LAST_DAY)
        lost = lost_weight_kpa(column, level, self._bounds, compression_m, self._depth)
        flooded = {-1: compression_m.sum(axis=1) - level}  # the depth of water over each top
        fills = np.zeros((len(compression_m), len(column.loads)))
        for at, load in enumerate(column.loads):
            if load.fill_m:
                depth = flooded[-1 if load.rests_on is None else load.rests_on]
                height = load.fill_m * load.share(_LAST_DAY)
                fills[:, at] = load.buoyancy_kn_per_m3 * depth.clip(0, height)
                flooded[at] = depth - height
        return lost + fills @ self._influence

    def _compression_m(
        self, compressibility: Floats, recompression: Floats, yield_stress: Floats, lighter: Floats
    ) -> Floats:
        """In any unit that is the same for all members. `lighter` is in kPa, [member, cell]."""
        stress = self._after - lighter
        before, after = np.log(self._before), np.log(stress.clip(1e-9))
        peak = after if self._peak is self._after else np.log((self._peak - lighter).clip(1e-9))
        compression, factor = np.zeros_like(yield_stress), np.exp(compressibility)
        for at, layer in enumerate(self._model.column.layers):
            cells, law = slice(*self._ends[at : at + 2]), layer.soil.compressibility
            shift, solids = yield_stress[:, at, None], self._solids[cells]
            if isinstance(law, solver.LogLaw):
                knee = np.maximum(np.log(self._yield[cells]) + shift, before[cells])
                virgin = (peak[:, cells] - knee).clip(0)
                swelling = law.swelling_index * np.exp(recompression[:, at])
                swelling = np.minimum(swelling, law.compression_index)
                compression[:, at] = swelling * ((after[:, cells] - before[cells]) @ solids)
                compression[:, at] += (law.compression_index - swelling) * (virgin @ solids)
            elif isinstance(law, solver.TableLaw):
                fall = _on_curve(law, before[cells] - shift) - _on_curve(
                    law, peak[:, cells] - shift
                )
                fall = fall * np.log(10) - law.swelling_index * (peak - after)[:, cells]
                compression[:, at] = fall @ solids
            elif isinstance(law, solver.ExponentialLaw):
                natural = law.mv * factor[:, at, None] * (stress[:, cells] - self._before[cells])
                compression[:, at] = -np.expm1(-natural) @ solids / factor[:, at]
            else:
                compression[:, at] = (stress[:, cells] - self._before[cells]) @ solids
        return compression * factor


def _on_curve(law: solver.TableLaw, log_stress: Floats) -> Floats:
    """The void ratio, on the end segments beyond the curve's ends."""
    knots, voids = np.log(law.stress_kpa), np.array(law.void_ratio)
    row = (np.searchsorted(knots, log_stress) - 1).clip(0, len(knots) - 2)
    return voids[row] + (np.diff(voids) / np.diff(knots))[row] * (log_stress - knots[row])
