"""Puts the engineer's values over those that the tests gave."""

from collections.abc import Iterable, Mapping

from softground.messages import Message
from softground.units import M2_PER_YEAR_PER_CM2_PER_DAY
from softground_gateway.ground.design import OF_RIGID_SOIL, STRESS_HISTORY
from softground_gateway.ground.profile import DesignValue

Values = dict[str, DesignValue]
"""By the names of `StratumValues`."""

WEIGHT, CV, MV = "unit_weight_kn_per_m3", "cv_m2_per_year", "mv_m2_per_kn"
CC, CS, SU_GRADIENT = "compression_index", "swelling_index", "su_gradient_kpa_per_m"
_CS_OVER_CC = 0.1
_SCALED = ("value", "low", "high", "test_low", "test_high")
_THE_DESIGN = Message("the design")
# Values that say the same thing in another way.
_RIVALS = {
    **dict.fromkeys(STRESS_HISTORY, STRESS_HISTORY),
    CC: (CC, MV),
    MV: (CC, MV),
    "su_kpa": ("su_kpa", SU_GRADIENT),
}


def merged(given: Iterable[Mapping[str, float]]) -> dict[str, float]:
    """A later value replaces an earlier one, and any other way of saying it."""
    values: dict[str, float] = {}
    for later in map(_in_one_unit, given):
        replaced = {rival for name in later for rival in _RIVALS.get(name, ())}
        values = {name: value for name, value in values.items() if name not in replaced} | later
    return values


def disagreements(first: Mapping[str, float], second: Mapping[str, float]) -> list[str]:
    """The values of `first` that `second` replaces by something else."""
    first = _in_one_unit(first)
    both = merged([first, second])
    return [name for name, value in first.items() if abs(both.get(name, -1) - value) > 1e-3 * value]


def with_given(found: Values, given: Iterable[Mapping[str, float]], compressible: bool) -> Values:
    """The values of one compression model: mv where it was given, or measured without a Cc."""
    stated = merged(given)
    replaced = {rival for name in stated for rival in _RIVALS.get(name, ())}
    values = {name: value for name, value in found.items() if name not in replaced}
    for name, value in stated.items():
        if (name in OF_RIGID_SOIL and not compressible) or (
            compressible and name != "friction_angle_deg"
        ):
            values[name] = DesignValue(value=value, source="design", origin=_THE_DESIGN)
    if not compressible:
        return values
    values["cv_cm2_per_day"] = scaled(values[CV], 1 / M2_PER_YEAR_PER_CM2_PER_DAY)
    if MV in values:
        return {k: v for k, v in values.items() if k not in (CC, CS, *STRESS_HISTORY)}
    # An estimated Cs belongs to the stratum's own Cc, not to one that replaced it.
    outdated = CC in stated and values[CS].source != "measured"
    if CS not in stated and (outdated or values[CS].value > values[CC].value):
        origin = Message("a tenth of Cc")
        values[CS] = DesignValue(
            value=_CS_OVER_CC * values[CC].value, source="assumed", origin=origin
        )
    return values


def scaled(value: DesignValue, factor: float) -> DesignValue:
    """The same in another unit."""
    numbers = ((name, getattr(value, name)) for name in _SCALED)
    return value.model_copy(update={name: x * factor for name, x in numbers if x is not None})


def _in_one_unit(values: Mapping[str, float]) -> dict[str, float]:
    converted = dict(values)
    if rate := converted.pop("cv_cm2_per_day", None):
        converted[CV] = rate * M2_PER_YEAR_PER_CM2_PER_DAY
    return converted
