"""The problem that is posed to the solver."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from softground.solver.laws import Compressibility, ConstantCv, LinearLaw, Permeability
from softground.units import WATER_UNIT_WEIGHT_KN_PER_M3

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Soil:
    compressibility: Compressibility
    permeability: Permeability | None = None
    """None only for a rigid soil."""
    specific_gravity: float | None = None
    """Relative to pure water. Needed by placements, and by layers without a unit weight."""
    horizontal_ratio: float = 1.0
    """kh / kv."""
    creep_index: float = 0.0
    """Cαe of isotache creep, for a layer of `LogLaw`."""


ENCLOSED_SAND = Soil(LinearLaw(1.0, 1e-7), ConstantCv(1e7))
"""A lens with no outlet: as good as rigid, and hundreds of times as permeable as clay."""


@dataclass(frozen=True)
class Layer:
    """Ground that is in equilibrium on day 0.

    Its yield stress is the greatest of `yield_stress_kpa`, ocr σ'0 and σ'0 + `pre_overburden_kpa`.
    """

    soil: Soil
    thickness_m: float
    unit_weight: float | None = None
    """Total, in kN/m³. None: saturated, from the specific gravity and the void ratio."""
    void_ratio: float | None = None
    """In situ; the law is shifted to pass through it. None: the law's own, at each depth."""
    yield_stress_kpa: float = 0.0
    ocr: float = 1.0
    pre_overburden_kpa: float = 0.0


@dataclass(frozen=True)
class Placement:
    """Submerged soil laid on top at zero effective stress, at once or at a steady rate.

    Its law gives the placed void ratio at some small stress σ0, not at zero. So the soil follows
    e = min(void_ratio, law(σ' + Z)), with Z = min(σ0, `most_shift_kpa`). Z = σ0 is Gibson's usual
    surface condition; Z = 0 leaves the law exact, and the soil rigid until σ0.
    """

    soil: Soil
    solids_m: float
    void_ratio: float
    start_day: float
    end_day: float
    most_shift_kpa: float = 0.1


@dataclass(frozen=True)
class Load:
    """A load on the top of the column that grows steadily, and may be removed at once."""

    start_day: float
    end_day: float
    stress_kpa: float = 0.0
    removed_day: float = math.inf
    fill_m: float = 0.0
    """The thickness of the fill that weighs `stress_kpa`."""
    buoyancy_kn_per_m3: float = 0.0
    """The weight that the fill loses below the water level."""
    vacuum_kpa: float = 0.0
    """Suction at the top face and the drains' heads."""
    water_drop_m: float = 0.0
    """The fall of the level that buoys fills. Its stress comes by `stress_kpa` and `influence`."""
    influence: Callable[[Floats], Floats] | None = None
    """The share of the stress felt at each original depth of the layers. None: all of it."""
    rests_on: int | None = None
    """The earlier load on whose fill this one lies; −1 is the ground. None: the one before it."""

    def share(self, day: float) -> float:
        """How much of the load is on, just after this moment."""
        if not self.start_day <= day < self.removed_day:
            return 0.0
        span = self.end_day - self.start_day
        return 1.0 if day >= self.end_day else (day - self.start_day) / span


@dataclass(frozen=True)
class Drains:
    """Vertical drains through all that is placed by `day`, and the layers down to `depth_m`."""

    influence_diameter_m: float
    resistance_factor: float
    """Hansbo's μ, without well resistance."""
    day: float = 0.0
    depth_m: float = math.inf
    discharge_m3_per_day: float = math.inf


@dataclass(frozen=True)
class Column:
    layers: Sequence[Layer] = ()
    """From the top down."""
    placements: Sequence[Placement] = ()
    """In time order, and not overlapping."""
    loads: Sequence[Load] = ()
    drains: Drains | None = None
    top_drained: bool = True
    bottom_drained: bool = False
    large_strain: bool = True
    existing_stress_kpa: float = 0.0
    """Effective stress on the top layer before day 0."""
    water_depth_m: float = 0.0
    """Below the original top of the layers; negative above it."""
    water_unit_weight: float = WATER_UNIT_WEIGHT_KN_PER_M3
    creep_reference_day: float = 1.0
    """The age of the isotache on which the yield stress lies."""
    ground_buoyancy: bool = False
    """Whether layers that sink below the water level lose weight, as fills do."""
    artesian: Sequence[tuple[float, float]] = ()
    """(depth, kPa): steady pore pressure above hydrostatic, straight between rising depths.

    Excess pore pressure is counted from it. Only drains disturb it.
    """

    def artesian_kpa(self, depth_m: Floats) -> Floats:
        """That pressure at these original depths of the layers."""
        if not self.artesian:
            return np.zeros_like(depth_m)
        depths, pressures = zip(*self.artesian, strict=True)
        return np.interp(depth_m, depths, pressures)
