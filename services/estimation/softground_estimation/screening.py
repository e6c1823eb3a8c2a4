"""Values that cannot be, or can hardly be, beside the others of their sample."""

import numpy as np
from pydantic import BaseModel

from softground.messages import Message
from softground.tables import Arrays, Mask, RowDetail, RowNotes
from softground.units import M2_PER_YEAR_PER_CM2_PER_DAY
from softground_estimation.fields import (
    CC,
    CV,
    CV_CM2,
    IP,
    ORDERED_PAIRS,
    RHO_D,
    RHO_S,
    RHO_T,
    WL,
    WP,
    E,
    W,
)
from softground_estimation.kawamura import MEAN_PARTICLE_DENSITY
from softground_estimation.schemas.parameters import IgnoredValue
from softground_estimation.schemas.samples import SampleMeasurements

_FRACTIONS = ("gravel_pct", "sand_pct", "silt_pct", "clay_pct", "fines_pct")
_ROUNDING_PCT = 2.0
# The Fukui tests span Cc / e from 0.18 to 1.07. These leave room for quick clay and stiff clay,
# and still catch a decimal point that slipped in a typical value.
_MOST_CC_PER_VOID_RATIO = 2.5
_LEAST_CC_PER_VOID_RATIO = 0.05


class SampleNotes(RowNotes):
    """`RowNotes` that may list a bad value and go on, where they would refuse its row."""

    def __init__(self, rows: int, ignore_bad_values: bool = False) -> None:
        super().__init__(rows)
        self.ignore_bad_values = ignore_bad_values
        self._ignored: dict[tuple[int, str], Message] = {}

    def refuse(self, where: Mask, field: str, detail: RowDetail) -> None:
        if not self.ignore_bad_values:
            super().refuse(where, field, detail)
            return
        for row in np.flatnonzero(where).tolist():
            self._ignored.setdefault(
                (row, field), detail if isinstance(detail, str) else detail(row)
            )

    def ignored_values(self) -> list[IgnoredValue]:
        return [
            IgnoredValue(row=row, column=field, pointer=f"/columns/{field}/{row}", detail=detail)
            for (row, field), detail in sorted(self._ignored.items())
        ]


def screened_samples(source: BaseModel, notes: SampleNotes) -> Arrays:
    """The measurements as arrays, with NaN for every value that was refused or ignored."""
    sample = notes.read(source, SampleMeasurements)

    def reject(where: Mask, names: tuple[str, ...], reason: Message) -> None:
        """Nothing says which of two conflicting values is the slip, so both go."""
        if not where.any():
            return

        def detail(row: int) -> Message:
            given = [f"{x} {sample[x][row]:g}" for x in names if not np.isnan(sample[x][row])]
            return Message("{reason}; got {given}.", reason=reason, given=given)

        for name in names:
            notes.refuse(where & ~np.isnan(sample[name]), name, detail)
        for name in names:
            sample[name][where] = np.nan

    for limit in (WL, WP):
        reject(
            sample["non_plastic"] & (sample[limit] > 0),
            (limit,),
            Message("A non-plastic soil has no limits"),
        )
    reject(
        sample["non_plastic"] & (sample[IP] > 0),
        (IP,),
        Message("A non-plastic soil has no plasticity"),
    )
    for lesser, greater in (*ORDERED_PAIRS, (RHO_D, RHO_S), (RHO_T, RHO_S)):
        reject(
            sample[lesser] > sample[greater],
            (lesser, greater),
            Message("{lesser} cannot exceed {greater}", lesser=lesser, greater=greater),
        )
    off = np.abs(sample[WL] - sample[WP] - sample[IP]) > 1.0
    reject(off, (IP, WL, WP), Message("The plasticity index must be the difference of the limits"))

    gravel, sand, silt, clay, fines = (np.nan_to_num(sample[x]) for x in _FRACTIONS)
    total = gravel + sand + np.maximum(silt + clay, fines)
    reject(
        total > 100 + _ROUNDING_PCT,
        _FRACTIONS,
        Message("The fractions cannot add up to over 100 %"),
    )
    off = silt + clay > sample["fines_pct"] + _ROUNDING_PCT
    reject(
        off, ("fines_pct", "silt_pct", "clay_pct"), Message("Silt and clay cannot exceed the fines")
    )

    off = np.abs(sample[CV_CM2] * M2_PER_YEAR_PER_CM2_PER_DAY / sample[CV] - 1) > 0.01
    reject(off, (CV_CM2, CV), Message("Give cv in one unit, or the same value in both"))
    converted = sample[CV_CM2] * M2_PER_YEAR_PER_CM2_PER_DAY
    sample[CV] = np.where(np.isnan(sample[CV]), converted, sample[CV])

    implausible = _implausible_compression_index(sample)
    if notes.ignore_bad_values:
        reason = Message("This Cc is out of all proportion to the void ratio or water content")
        reject(implausible, (CC,), reason)
    else:
        message = Message("This Cc is out of all proportion to the void ratio or water content.")
        notes.warn_rows(
            implausible,
            "contradictory_measurements",
            message,
            CC,
            severity="critical",
            parameter=CC,
        )
    return sample


def _implausible_compression_index(sample: Arrays) -> Mask:
    from_water = sample[W] * MEAN_PARTICLE_DENSITY / 100
    # Where the two disagree, Cc gets the benefit of the doubt.
    most, least = np.fmax(sample[E], from_water), np.fmin(sample[E], from_water)
    soft = least > 1.0  # A sand is rightly this stiff, but never this loose.
    return (sample[CC] > _MOST_CC_PER_VOID_RATIO * np.maximum(most, 0.5)) | (
        soft & (sample[CC] < _LEAST_CC_PER_VOID_RATIO * least) & ~sample["non_plastic"]
    )
