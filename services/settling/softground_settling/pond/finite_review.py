"""What a finite-strain forecast assumed, and where its laws are stretched."""

import numpy as np

from softground.messages import Message
from softground.notes import Notes
from softground.units import WATER_UNIT_WEIGHT_KN_PER_M3
from softground_settling.phases import water_contents_pct
from softground_settling.pond.filling import Lift
from softground_settling.pond.finite_strain import FiniteStrainPond, SolvedPond
from softground_settling.pond.soils import greatest_shift_kpa, virgin_void_ratios
from softground_settling.schemas.materials import Mud
from softground_settling.schemas.site import SeabedLayer

# Beyond this the slurry would fall faster than free fine sand: the law has left its data.
_OPEN_K_M_PER_S = 1e-2
_NOTABLE_EXPOSURE_M = 0.01


def review_finite_strain(pond: FiniteStrainPond, solved: SolvedPond, notes: Notes) -> None:
    history, final = pond.history, solved.solution.final_profile
    if history.base is None:
        notes.assume("base", "impervious", Message("No water leaves through the bottom."))
    for pointer in history.materials():
        parts = [at for at, lift in enumerate(pond.filling.lifts) if lift.pointer == pointer]
        loosest = max((pond.filling.lifts[at] for at in parts), key=lambda lift: lift.void_ratio)
        densest = min((pond.filling.lifts[at] for at in parts), key=lambda lift: lift.void_ratio)
        _review_shift(densest, pond.filling.fluid_gravity, notes)
        cells = np.isin(final.part, parts)
        greatest = float(final.max_stress_kpa[cells].max())
        _review_compressibility(loosest, pond.filling.fluid_gravity, greatest, notes)
        _review_permeability(loosest, float(final.void_ratio[cells].min()), notes)
    soils: dict[str, Mud | SeabedLayer] = {
        **history.materials(),
        **{f"/seabed/{at}": layer for at, layer in enumerate(history.seabed) if not layer.rigid},
    }
    for pointer, soil in soils.items():
        field = pointer[1:].replace("/", ".")
        if soil.swelling_index is None and any(load.removal_day for load in history.loads):
            notes.assume(
                f"{field}.swelling_index", 0.0, Message("It does not swell when a load comes off.")
            )
        if soil.horizontal_permeability_ratio is None and pond.drains:
            notes.assume(
                f"{field}.horizontal_permeability_ratio", 1.0, Message("kh is taken as kv.")
            )
    if pond.drains:
        notes.use("settling/drains")
        if pond.drains.smear_diameter_ratio is None:
            notes.assume(
                "drains.smear_diameter_ratio", 1.0, Message("No smear, which is the fastest case.")
            )
        if history.seabed and pond.drains.seabed_depth_m is None:
            depth = sum(layer.thickness_m for layer in history.seabed)
            notes.assume(
                "drains.seabed_depth_m", depth, Message("The drains pass through the seabed.")
            )
    if solved.solution.water_lens:
        notes.warn(
            "water_lens",
            Message(
                "Water gathers under less permeable mud, at zero effective stress. In a pond it "
                "would break through, and the mud would settle sooner."
            ),
        )
    _review_water_level(pond, solved, notes)


def _review_water_level(pond: FiniteStrainPond, solved: SolvedPond, notes: Notes) -> None:
    history = pond.history
    level = history.pond.water_level_m if history.pond else None
    if level is None:
        if history.cap:
            notes.assume(
                "pond.water_level_m", None, Message("The cap stays above water, at full weight.")
            )
        return
    exposed = float(solved.track.level_m[-1]) - level
    if exposed > _NOTABLE_EXPOSURE_M:
        stress = exposed * pond.filling.fluid_gravity * WATER_UNIT_WEIGHT_KN_PER_M3
        notes.warn(
            "mud_above_water",
            Message(
                "The mud ends {exposed:.2f} m above the water level but is weighed as submerged. "
                "If its water table falls to that level it bears up to {stress:.1f} kPa more; add "
                "that as a load.",
                exposed=exposed,
                stress=stress,
            ),
            "/pond/water_level_m",
        )


def _review_shift(lift: Lift, gf: float, notes: Notes) -> None:
    shift = greatest_shift_kpa(lift.mud)
    if lift.mud.greatest_stress_shift_kpa is not None:
        return
    if lift.void_ratio < virgin_void_ratios(lift.mud, gf, np.array(shift)):
        notes.assume(
            f"{lift.pointer[1:].replace('/', '.')}.greatest_stress_shift_kpa",
            shift,
            Message(
                "The mud is placed denser than its law gives at this stress, and keeps its void "
                "ratio until the law gives a lower one."
            ),
        )


def _review_compressibility(lift: Lift, gf: float, greatest_kpa: float, notes: Notes) -> None:
    mud, at = lift.mud, f"{lift.pointer}/compressibility"
    law = mud.compressibility
    assert law
    water = float(water_contents_pct(np.array(lift.void_ratio), mud.specific_gravity, gf))
    if water > 2001:
        notes.warn(
            "outside_range",
            Message("Verified to 2,000 % water content; placed at {water:.0f} %.", water=water),
            at,
        )
    if law.law == "yano":
        notes.use("yano-1985/eq-10")
    if law.law == "screening":
        notes.use("yano-1985/low-stress-mv")
        notes.warn(
            "screening",
            Message(
                "A screening answer: the slurry's compressibility is Yano's general mv = 0.15 / "
                "p, not this soil's. Settling columns and a seepage-consolidation test would "
                "replace it."
            ),
            at,
        )
    tested = law.stress_kpa[-1] if law.law == "table" else mud.tested_stress_kpa
    if tested and greatest_kpa > 1.5 * tested:
        notes.warn(
            "law_extrapolated",
            Message(
                "The pond reaches {greatest_kpa:.3g} kPa; the law was tested to {tested:.3g} kPa.",
                greatest_kpa=greatest_kpa,
                tested=tested,
            ),
            at,
        )
    loosest = float(virgin_void_ratios(mud, gf, np.array(1e-3)))
    if law.law in ("log", "table") and lift.void_ratio > 1.5 * loosest:
        notes.warn(
            "law_extrapolated",
            Message(
                "The slurry is placed at e = {void_ratio:.3g}, but the law gives {loosest:.3g} at "
                "1 Pa. A straight e–log σ' line understates the volume of fresh mud.",
                void_ratio=lift.void_ratio,
                loosest=loosest,
            ),
            at,
        )


def _review_permeability(lift: Lift, densest: float, notes: Notes) -> None:
    law, at, placed = lift.mud.permeability, f"{lift.pointer}/permeability", lift.void_ratio
    assert law
    match law.law:
        case "constant-cv":
            notes.warn(
                "constant_cv",
                Message(
                    "cv is held constant, but in slurry it falls with stress (Yano §5), so an "
                    "oedometer's cv makes fresh mud settle too fast and understates the peak "
                    "level."
                ),
                at,
            )
            return
        case "falling-cv":
            notes.use("yano-1985/low-stress-cv")
            return
        case "table":
            if densest < 0.8 * law.void_ratio[0] or placed > 1.2 * law.void_ratio[-1]:
                notes.warn(
                    "law_extrapolated",
                    Message(
                        "The mud passes from e = {placed:.3g} to {densest:.3g}; the table runs "
                        "from {most:g} to {least:g}.",
                        placed=placed,
                        densest=densest,
                        most=law.void_ratio[-1],
                        least=law.void_ratio[0],
                    ),
                    at,
                )
            return
        case "power":
            log_k = np.log10(law.c_m_per_s) + law.d * np.log10(placed)
        case "log":
            log_k = np.log10(law.k_m_per_s) + (placed - law.void_ratio) / law.permeability_index
    if log_k > np.log10(_OPEN_K_M_PER_S):
        notes.warn(
            "law_extrapolated",
            Message(
                "The law gives k = 1e{log_k:.0f} m/s in the slurry as placed, as open as gravel.",
                log_k=log_k,
            ),
            at,
        )
