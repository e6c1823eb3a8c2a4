"""Layers, boreholes and strata while the ground model is being built."""

from dataclasses import dataclass, field

import numpy as np

from softground.messages import Message
from softground.notes import Notes
from softground.units import WATER_UNIT_WEIGHT_KN_PER_M3
from softground_estimation.schemas.samples import COHESIVE_SOILS, SoilType
from softground_gateway.ground.boreholes import Borehole
from softground_gateway.ground.design import BoreholeGround, LayerOverride, StratumDesign
from softground_gateway.ground.samples import TestedSample

THINNEST_M = 0.005
ORGANIC_SOILS: tuple[SoilType, ...] = ("organic", "peat")
# A borehole's water often stands a little above a paddy; deeper than this it is a seabed.
_STANDING_WATER_M = 0.5


@dataclass(eq=False)
class Column:
    """One borehole."""

    borehole: Borehole
    own: BoreholeGround
    load_kpa: float
    """The design load, which picks the stages that give cv."""
    notes: Notes
    water_table_m: float
    samples: list[TestedSample]
    unread: bool = False
    """It has too many rows to be read."""
    is_likely_seabed: bool = False
    site: int = 0
    layers: list["Layer"] = field(default_factory=list)
    artesian_head_m: float | None = None
    aquitard_m: list[tuple[float, float]] = field(default_factory=list)
    """The ranges of depth over which that head is lost."""

    @property
    def submerged(self) -> bool:
        """Whether it was drilled under water, where no crust forms."""
        return self.water_table_m <= -_STANDING_WATER_M or self.is_likely_seabed

    def rises_m(self, other: "Column") -> list[float]:
        """What to add to a depth here to find the same soil there.

        Strata follow the surface on a slope, and lie level on a plain.
        """
        here, there = self.borehole.ground_level_m, other.borehole.ground_level_m
        return [0.0] if here is None or there is None or here == there else [0.0, there - here]

    def overburden_kpa(self, depths_m: list[float]) -> list[float]:
        """Effective, once every layer has its unit weight."""
        bounds = [0.0, *(layer.bottom_m for layer in self.layers)]
        weights = [0.0, *(layer.unit_weight * layer.thickness_m for layer in self.layers)]
        depths = np.minimum(depths_m, bounds[-1])
        water = WATER_UNIT_WEIGHT_KN_PER_M3 * (depths - max(self.water_table_m, 0)).clip(0)
        if self.artesian_head_m and self.aquitard_m:
            above = sum((depths - top).clip(0, base - top) for top, base in self.aquitard_m)
            whole = sum(base - top for top, base in self.aquitard_m)
            water += WATER_UNIT_WEIGHT_KN_PER_M3 * self.artesian_head_m * above / whole
        return (np.interp(depths, bounds, np.cumsum(weights)) - water).clip(0).tolist()


@dataclass(eq=False)
class Layer:
    """A logged layer, or the part of one that is nearest to one sample."""

    column: Column = field(repr=False)
    top_m: float
    bottom_m: float
    description: str | None = None
    sample: TestedSample | None = None
    soil_type: SoilType | None = None
    spt_n: float | None = None
    nearby_n: float | None = None
    """Its own N, or else its sample's, or else that of the logged layer around it."""
    overrides: list[LayerOverride] = field(default_factory=list)
    stratum: "Group" = field(init=False, repr=False, default=None)  # type: ignore[assignment]
    unit_weight: float = 0.0
    overburden_kpa: float = 0.0
    top_overburden_kpa: float = 0.0
    sample_overburden_kpa: float = 0.0

    @property
    def depth_m(self) -> float:
        return (self.top_m + self.bottom_m) / 2

    @property
    def thickness_m(self) -> float:
        return self.bottom_m - self.top_m

    @property
    def compressible(self) -> bool:
        return self.soil_type in COHESIVE_SOILS

    @property
    def span(self) -> Message:
        return span(self.top_m, self.bottom_m)

    def cut(self, depth_m: float) -> "Layer":
        """End this layer at a depth, and give the part below."""
        lower = Layer.__new__(Layer)
        lower.__dict__ |= self.__dict__ | {"top_m": depth_m, "overrides": list(self.overrides)}
        self.bottom_m = depth_m
        return lower


@dataclass(eq=False)
class Group:
    """A stratum, before it has its design values."""

    name: str
    site: int
    compressible: bool
    designs: list[StratumDesign] = field(default_factory=list)
    layers: list[Layer] = field(default_factory=list, repr=False)
    """Filled in once the engineer's changes have been made."""

    @property
    def tested_layers(self) -> list[tuple[Layer, TestedSample | None]]:
        """Each layer with its sample. A sample that stands for several counts for the nearest."""
        nearest: dict[TestedSample, Layer] = {}
        for layer in self.layers:
            if sample := layer.sample:
                other = nearest.setdefault(sample, layer)
                if layer.top_m <= sample.depth_m < layer.bottom_m and other is not layer:
                    nearest[sample] = layer
        return [
            (layer, layer.sample if layer.sample and nearest[layer.sample] is layer else None)
            for layer in self.layers
        ]


def span(top_m: float, bottom_m: float) -> Message:
    return Message("{top:.2f} to {bottom:.2f} m", top=top_m, bottom=bottom_m)
