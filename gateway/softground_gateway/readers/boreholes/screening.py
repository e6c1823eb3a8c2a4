"""Values of a borehole that cannot have been measured, whichever format they came in."""

from softground.messages import Message, sentences
from softground_gateway.ground.boreholes import Borehole, OedometerSheet, Sample
from softground_gateway.readers.placeholders import PLACEHOLDERS, is_measured, measured_index
from softground_gateway.readers.report import Journal, Place, shown

# How far under the deepest record a water level is still believed. Samples alone do not show
# where the hole ends.
_BELOW_A_LOG_M = 5.0
_BELOW_SAMPLES_M = 30.0
# Water this far above both the ground and the sea is seldom a lake or an artesian head.
_HIGH_WATER_M = 5.0


def clear_placeholders(borehole: Borehole, file: str, journal: Journal) -> None:
    """Blank the placeholders in a borehole's levels, samples and sheets."""
    place = Place(file)
    borehole.water_readings_m = [
        depth
        for depth in borehole.water_readings_m
        if is_measured("water_depth_m", depth, place, journal)
    ]
    _clear(borehole, place, journal)
    _fall_back_on_readings(borehole)
    tests: list[Sample | OedometerSheet] = [*borehole.samples, *borehole.oedometer_sheets]
    for test in tests:
        _clear(test, Place(test.file or file, test.row), journal)
    for sample in borehole.samples:
        sample.plasticity_index = measured_index(
            sample.plasticity_index, sample.liquid_limit_pct, sample.plastic_limit_pct
        )


def _clear(record: Borehole | Sample | OedometerSheet, place: Place, journal: Journal) -> None:
    for name in sorted(record.model_fields_set & PLACEHOLDERS.keys()):
        if (value := getattr(record, name)) in PLACEHOLDERS[name]:
            is_measured(name, value, place, journal)
            setattr(record, name, None)


def _fall_back_on_readings(borehole: Borehole) -> None:
    if borehole.water_depth_m is None and borehole.water_readings_m:
        borehole.water_depth_m = borehole.water_readings_m[0]


def check_water_level(borehole: Borehole, file: str, journal: Journal) -> None:
    """Drop a water level far below the hole, and warn of one far above the ground."""
    water, level, bottom = borehole.water_depth_m, borehole.ground_level_m, _deepest_m(borehole)
    if water is None:
        return
    name = shown(borehole.name)
    deepest = bottom + (_BELOW_A_LOG_M if borehole.layers else _BELOW_SAMPLES_M)
    if bottom and water > deepest:
        cause = Message(
            "{name} has water at a depth of {water:g} m, but is known only to {bottom:g} m. "
            "That level was not used.",
            name=name,
            water=water,
            bottom=bottom,
        )
        if level is not None and 0 <= level - water <= bottom:
            hint = Message(
                "If it is an elevation, the depth is {depth:.2f} m.", depth=level - water
            )
            cause = sentences(cause, hint)
        journal.warn("water_below_hole", Place(file), cause)
        borehole.water_readings_m = [d for d in borehole.water_readings_m if d <= deepest]
        borehole.water_depth_m = None
        _fall_back_on_readings(borehole)
    elif water in borehole.water_readings_m and min(-water, (level or 0) - water) > _HIGH_WATER_M:
        cause = Message(
            "{name} has water {height:g} m above the ground. Check that this is not a depth "
            "with a minus sign, or an elevation.",
            name=name,
            height=-water,
        )
        journal.warn("water_above_ground", Place(file), cause)


def _deepest_m(borehole: Borehole) -> float:
    depths = [
        *(layer.bottom_m for layer in borehole.layers),
        *(test.depth_m for test in borehole.spt),
        *(sample.bottom_m or sample.top_m for sample in borehole.samples),
    ]
    return max(filter(None, depths), default=0.0)
