"""One-dimensional consolidation of a layered column, in material coordinates.

Lengths are in m, stresses in kPa, times in days, and permeability in m/s.
"""

from softground.solver.column import ENCLOSED_SAND, Column, Drains, Layer, Load, Placement, Soil
from softground.solver.drains import hansbo_factor, influence_diameter
from softground.solver.laws import (
    Compressibility,
    ConstantCv,
    ConstantK,
    ExponentialLaw,
    LinearLaw,
    LogK,
    LogLaw,
    Permeability,
    PowerK,
    PowerLaw,
    Rigid,
    TableK,
    TableLaw,
    VolumePowerK,
)
from softground.solver.run import WeightlessError, solve, warm_up
from softground.solver.solution import Profile, Solution

__all__ = [
    "ENCLOSED_SAND",
    "Column",
    "Compressibility",
    "ConstantCv",
    "ConstantK",
    "Drains",
    "ExponentialLaw",
    "Layer",
    "LinearLaw",
    "Load",
    "LogK",
    "LogLaw",
    "Permeability",
    "Placement",
    "PowerK",
    "PowerLaw",
    "Profile",
    "Rigid",
    "Soil",
    "Solution",
    "TableK",
    "TableLaw",
    "VolumePowerK",
    "WeightlessError",
    "hansbo_factor",
    "influence_diameter",
    "solve",
    "warm_up",
]
