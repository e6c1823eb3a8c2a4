"""What an engineer should know before using the estimates."""

from collections.abc import Sequence

import numpy as np

from softground.messages import Message
from softground.tables import Mask, RowNotes
from softground_estimation.chain import Chains
from softground_estimation.definitions import permeability_m_per_s, saturation_pct, wet_density
from softground_estimation.fields import (
    CV,
    D20,
    D50,
    E50,
    IP,
    MV,
    PC,
    QU,
    RHO_D,
    RHO_S,
    RHO_T,
    STRESS,
    WL,
    WP,
    E,
    K,
    W,
)
from softground_estimation.kawamura import MEAN_PARTICLE_DENSITY, PARTICLE_DENSITY
from softground_estimation.relation import Relation
from softground_estimation.schemas.samples import COHESIVE_SOILS
from softground_estimation.soil_types import SOIL_GROUPS

_CONTRADICTION = "contradictory_measurements"
# In half-widths of the 90 % band: about four standard deviations.
_FAR = 2.5
# Where there is no band, the factor by which a measurement must be off to be flagged.
_FAR_FACTOR = {D20: 100.0, D50: 100.0, K: 1000.0}
_PHASES = (W, RHO_S, RHO_T, RHO_D, E)
_COHESIVE_ONLY = (WL, WP, IP, QU, E50, PC, CV, MV)


def flag_contradictions(chains: Chains, notes: RowNotes) -> None:
    """Measurements that are possible one by one but hardly together. Call before `estimate`."""
    value = {name: found.value for name, found in chains.estimates.items()}
    known = ~np.isnan(value[RHO_S])
    organic = chains.soils.among(SOIL_GROUPS["organic"])
    solids = np.where(known | organic, value[RHO_S], MEAN_PARTICLE_DENSITY)
    with np.errstate(all="ignore"):
        voids = np.where(np.isnan(value[E]), solids / value[RHO_D] - 1, value[E])
        saturation = saturation_pct(value[W], solids, voids)
    # A laboratory takes these from different specimens, so small differences are normal.
    message = Message(
        "The water content needs more room than the void ratio or density leaves (Sr > 110 %)."
    )
    notes.warn_rows((saturation > 110) | (voids <= 0), _CONTRADICTION, message)
    off = np.abs(wet_density(value[E], value[W], solids) / value[RHO_T] - 1) > 0.1
    off |= np.abs(value[RHO_D] * (1 + value[W] / 100) / value[RHO_T] - 1) > 0.1
    off |= np.abs(solids / (1 + value[E]) / value[RHO_D] - 1) > np.where(known, 0.15, 0.25)
    notes.warn_rows(
        off, _CONTRADICTION, Message("The densities, void ratio and water content do not agree.")
    )
    message = Message(
        "The limits plot above the U line, Ip = 0.9 (wL − 8), where soils are rarely found."
    )
    notes.warn_rows(value[IP] > 0.9 * (value[WL] - 8) + 1e-9, _CONTRADICTION, message, WL)
    off = np.abs(np.log10(permeability_m_per_s(value[CV], value[MV]) / value[K])) > 1
    notes.warn_rows(off, _CONTRADICTION, Message("k is over a factor of ten from cv mv γw."), K)

    # Saturated, w = 15 % is e = 0.4: denser than any of the Fukui samples.
    notes.warn_rows(
        (saturation < 80) | (np.isnan(saturation) & (value[W] < 15)),
        "unsaturated",
        Message(
            "The sample is, or is probably, unsaturated. Estimates from its water content assume "
            "saturation, and so overstate density, grain size and strength and understate "
            "compression."
        ),
    )
    notes.warn_rows(
        ~organic & ((value[RHO_S] < 2.45) | (value[RHO_S] > 2.95)),
        "unusual_particle_density",
        Message(
            "The correlations come from soils with ρs near 2.66 and may not hold for this one, "
            "which may be pumiceous or organic. The measured ρs is used for void ratio and "
            "density."
        ),
        RHO_S,
    )
    _flag_outliers(chains, notes)


def _flag_outliers(chains: Chains, notes: RowNotes) -> None:
    for place, relation in enumerate(chains.relations):
        target = chains.estimates[relation.target]
        if relation.exact or relation.alternative or relation.target in _PHASES:
            continue
        if not target.measured.any():
            continue
        rows = np.flatnonzero(target.measured & chains.applies(relation))
        if not rows.size:
            continue
        found = chains.evaluate(place, rows)
        plain = np.log(_FAR_FACTOR.get(relation.target, 10.0))
        allowed = np.where(np.isnan(found.half_width), plain, _FAR * found.half_width)
        far = np.zeros(notes.rows, dtype=bool)
        with np.errstate(all="ignore"):
            far[rows] = np.abs(np.log(target.value[rows] / found.value) - found.centre) > allowed
        message = Message(
            "The measured {target} is far from what {inputs: and } suggests by {method}. It was "
            "used; check both for a slip.",
            target=relation.target,
            inputs=relation.inputs,
            method=relation.method,
        )
        notes.warn_rows(
            far, _CONTRADICTION, message, None if relation.target == CV else relation.target
        )


def qualify_estimates(chains: Chains, wanted: Sequence[str], notes: RowNotes) -> None:
    """Record the methods behind the `wanted` quantities, and where those are weak or missing."""
    unbanded, missing = [], []
    coarse, untyped = chains.soils.among(SOIL_GROUPS["coarse"]), chains.soils.among((None,))
    lacking: Mask = np.zeros(notes.rows, dtype=bool)
    for name in wanted:
        found = chains.estimates[name]
        unknown = np.isnan(found.value)
        estimated = ~unknown & ~found.measured & notes.valid
        if (estimated & np.isnan(found.half_width) & ~found.unchecked).any():
            unbanded.append(name)
        if (unknown & notes.valid).any():
            missing.append(name)
        if name in _COHESIVE_ONLY:
            lacking |= unknown
        notes.warn_rows(
            found.unchecked,
            "outside_checked_range",
            Message(
                "{name} is estimated outside the soils or values that its correlation was checked "
                "on, so it has no band.",
                name=name,
            ),
            parameter=name,
        )
        notes.warn_rows(
            estimated & (np.abs(found.centre) > found.half_width),
            "biased_correlation",
            Message(
                "For this kind of soil, nine in ten measurements of {name} or more lay to one "
                "side of the estimate. Its band shows which.",
                name=name,
            ),
            parameter=name,
        )
        notes.warn_rows(
            chains.refused[name],
            "not_estimated",
            Message(
                "{name} is null: its correlation gives no possible value for this sample, as for "
                "a dry soil, peat or N = 0. Measure it.",
                name=name,
            ),
            parameter=name,
        )
    message = Message(
        "Limits, qu, E50, yield stress, cv and mv are estimated only for cohesive soil."
    )
    notes.warn_rows(lacking & coarse, "not_cohesive", message, severity="note")
    message = Message("Nothing shows the soil type, which most correlations need. Give soil_type.")
    notes.warn_rows(untyped, "unknown_soil_type", message)
    if MV in wanted:
        mv, yield_stress = chains.estimates[MV], chains.estimates[PC]
        notes.warn_rows(
            (mv.value > 0) & ~mv.measured & (chains.estimates[STRESS].value < yield_stress.value),
            "below_yield_stress",
            Message(
                "The stress is below the yield stress. mv is that of normally consolidated soil, "
                "and so too large."
            ),
            STRESS,
        )
    _flag_rough_estimates(chains, wanted, notes)
    if unbanded:
        notes.warn(
            "no_band",
            Message("No data supports a prediction band for: {names}.", names=unbanded),
            severity="note",
        )
    if missing:
        if notes.rows == 1:
            message = Message("The measurements do not determine: {names}.", names=missing)
        else:
            message = Message(
                "The measurements do not determine in some rows: {names}.", names=missing
            )
        notes.warn("undetermined", message, severity="note")
    relations = chains.relations_behind((chains.estimates[name] for name in wanted), notes.valid)
    record_methods(relations, notes)
    _record_assumptions(relations, notes)


def _flag_rough_estimates(chains: Chains, wanted: Sequence[str], notes: RowNotes) -> None:
    for name in sorted({QU, E50, PC}.intersection(wanted)):
        found = chains.estimates[name]
        # Any other estimate of these three rests on a measured qu.
        rough = (found.value > 0) & ~found.measured & ~chains.estimates[QU].measured
        message = Message(
            "Strength, stiffness and yield stress from N or water content are a rough guide; "
            "Kawamura advises testing before design."
        )
        notes.warn_rows(rough, "rough_estimate", message)
    size = chains.estimates[D50]
    fine = chains.soils.among(COHESIVE_SOILS)
    if K in wanted:
        published = [each.method.startswith("kawamura-2017/") for each in chains.relations]
        notes.warn_rows(
            fine & np.array([*published, False])[chains.estimates[K].last_step],
            "field_permeability",
            Message(
                "Kawamura's k stands for field tests. On clay it can be tens of times an "
                "oedometer's, so do not take a rate of consolidation from it."
            ),
        )
    other_soil = (fine & (size.value > 0.075)) | (
        chains.soils.among(("sand", "gravel")) & (size.value < 0.075)
    )
    if {D20, D50, K}.intersection(wanted):
        message = Message(
            "The water content suggests the grain size of another type of soil, so D20, D50 and k "
            "estimated from it are unreliable."
        )
        notes.warn_rows(
            other_soil & ~size.measured,
            "estimate_contradicts_soil_type",
            message,
            severity="critical",
        )


def record_methods(relations: Sequence[Relation], notes: RowNotes) -> None:
    bands = sorted({relation.band_method for relation in relations if relation.bands})
    notes.use(*(relation.method for relation in relations), *bands)


def _record_assumptions(relations: Sequence[Relation], notes: RowNotes) -> None:
    if any(relation.name == PARTICLE_DENSITY.name for relation in relations):
        notes.assume(RHO_S, MEAN_PARTICLE_DENSITY, Message("The mean of Kawamura's samples."))
    if any(relation.method == "kawamura-2017/saturated" for relation in relations):
        notes.assume(
            E,
            Message("saturated"),
            Message("Void ratio and densities that were not measured take Sr = 100 %."),
        )
