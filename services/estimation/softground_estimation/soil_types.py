"""The soil type of each sample, from the best evidence it has."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from softground.messages import Message
from softground.tables import Arrays, Floats, Mask, RowNotes
from softground_estimation.definitions import saturated_water_content_pct
from softground_estimation.fields import (
    CC,
    CS,
    CV,
    D50,
    E50,
    IP,
    MV,
    PC,
    QU,
    RHO_D,
    RHO_S,
    RHO_T,
    WL,
    WP,
    E,
    W,
)
from softground_estimation.kawamura import MEAN_PARTICLE_DENSITY, PEAT_WATER_CONTENT_PCT
from softground_estimation.relation import ANY_SOIL
from softground_estimation.schemas.correlations import SoilGroup
from softground_estimation.schemas.samples import COHESIVE_SOILS, SoilType

Codes = NDArray[np.int8]

_CODE = {soil: code for code, soil in enumerate(ANY_SOIL)}
_BASES = (None, "soil_type", "jgs_symbol", "grading", "d50_mm", "tests", "water_content_pct")
SOIL_GROUPS: dict[SoilGroup, tuple[SoilType, ...]] = {
    "coarse": ("gravel", "sand", "weathered-rock"),
    "mineral": ("silt", "clay", "cohesive"),
    "organic": ("organic", "peat"),
}
# The first letters of a JGS 0051 symbol. Cs is 粘性土, F fine soil and V volcanic cohesive soil.
_SYMBOLS: dict[str, SoilType] = {
    "PT|MK|PM": "peat", "O": "organic", "CS|F|V": "cohesive", "C": "clay", "M": "silt",
    "S": "sand", "G": "gravel",
}  # fmt: skip
_SYMBOL = re.compile(r"[A-Z][A-Z0-9]*(-[A-Z]+)*")


@dataclass(frozen=True)
class SoilTypes:
    codes: Codes
    bases: Codes

    def among(self, soils: tuple[SoilType | None, ...]) -> Mask:
        return np.array([soil in soils for soil in ANY_SOIL])[self.codes]

    def read_from(self, basis: str) -> Mask:
        return self.bases == _BASES.index(basis)

    def names(self) -> NDArray[np.object_]:
        return np.array(ANY_SOIL, dtype=object)[self.codes]

    def basis_names(self) -> NDArray[np.object_]:
        return np.array(_BASES, dtype=object)[self.bases]


def identify_soils(sample: Arrays, notes: RowNotes) -> SoilTypes:
    """By the stated type, symbol, grading, D50, the tests that were run, then water content."""
    water = equivalent_water_content_pct(sample)
    fine = _fine_soil(sample, water)
    tested = np.any(
        [~np.isnan(sample[x]) for x in (WL, WP, IP, QU, E50, PC, CC, CS, CV, MV)], axis=0
    )
    d50 = sample[D50]
    symbols, graded = _from_symbols(sample["jgs_symbol"], notes), _from_grading(sample, fine)
    evidence: list[NDArray[Any]] = [
        _coded(sample["soil_type"], {soil or "": code for soil, code in _CODE.items()}),
        symbols,
        graded,
        np.select([d50 <= 0.075, d50 <= 2, d50 > 2], [fine, _CODE["sand"], _CODE["gravel"]]),
        np.where(tested, fine, 0),
        # Kawamura §2.3.
        np.select([water >= 40, water >= 20, water < 20], [fine, _CODE["sand"], _CODE["gravel"]]),
    ]
    found = [codes > 0 for codes in evidence]
    soils = SoilTypes(
        np.select(found, evidence).astype(np.int8),
        np.select(found, list(range(1, len(_BASES)))).astype(np.int8),
    )
    notes.warn_rows(
        soils.read_from("water_content_pct"),
        "soil_type_from_water_content",
        Message(
            "The soil type is a guess from the water content or density: gravel under 20 %, sand "
            "to 40 %, cohesive above, peat over 200 %. A stiff clay is mistaken for sand; give "
            "soil_type."
        ),
    )
    cohesive = soils.among(COHESIVE_SOILS) & ~soils.among(SOIL_GROUPS["organic"])
    coarse = soils.among(("sand", "gravel"))
    fines = fines_content_pct(sample)
    # A log's field name and the sieves often differ near the boundary of 50 %.
    notes.warn_rows(
        (cohesive & (fines < 35)) | (coarse & (fines > 65)),
        "contradictory_measurements",
        Message("The grading does not fit the soil type or symbol, which was used as given."),
    )
    return soils


def fines_content_pct(sample: Arrays) -> Floats:
    """As given, or from the other fractions."""
    fines = sample["fines_pct"]
    for other in (
        100 - sample["gravel_pct"] - sample["sand_pct"],
        sample["silt_pct"] + sample["clay_pct"],
    ):
        fines = np.where(np.isnan(fines), other, fines)
    return fines.round(9)  # So that 100 − 16.1 − 33.9 is on the boundary.


def _fine_soil(sample: Arrays, water_content_pct: Floats) -> NDArray[np.int64]:
    """What each sample is, should it be fine-grained."""
    plasticity = np.where(np.isnan(sample[IP]), sample[WL] - sample[WP], sample[IP])
    above_a_line = plasticity - 0.73 * (sample[WL] - 20) + 1e-9
    return np.select(
        [
            water_content_pct > PEAT_WATER_CONTENT_PCT,
            sample["non_plastic"] | (above_a_line < 0),
            above_a_line >= 0,
        ],
        [_CODE["peat"], _CODE["silt"], _CODE["clay"]],
        _CODE["cohesive"],
    )


def _from_grading(sample: Arrays, fine: NDArray[np.int64]) -> NDArray[np.int64]:
    fines, gravel, sand = fines_content_pct(sample), sample["gravel_pct"], sample["sand_pct"]
    at_least = np.fmax(sample["silt_pct"], sample["clay_pct"])
    coarse = (fines < 50) | (gravel > 50) | (sand > 50)
    gravelly = (gravel > np.fmin(sand, 100 - fines - gravel)) | (gravel > 50)
    gravelly |= np.isnan(gravel) & (100 - fines - sand > sand)
    return np.select(
        [(fines >= 50) | (at_least >= 50), coarse & gravelly, coarse],
        [fine, _CODE["gravel"], _CODE["sand"]],
    )


def _from_symbols(symbols: NDArray[np.object_], notes: RowNotes) -> Codes:
    codes = _coded(
        symbols, {symbol: _CODE[_symbol_type(symbol)] for symbol in set(symbols.tolist())}
    )
    message = Message("The symbol is not one of JGS 0051 and was not used.")
    notes.warn_rows((codes == 0) & (symbols != ""), "unknown_symbol", message, "jgs_symbol")
    return codes


def _symbol_type(symbol: str) -> SoilType | None:
    text = unicodedata.normalize("NFKC", symbol).strip(" []{}()〔〕").upper()
    text = re.sub("[‐−ー]", "-", text)
    # Letters that no symbol has keep words such as "CLAYEY SAND" or "FILL" from being read.
    if not _SYMBOL.fullmatch(text) or set(text) - set("GSFMCOVPTKWLH12-"):
        return None
    return next((soil for start, soil in _SYMBOLS.items() if re.match(start, text)), None)


def _coded(texts: NDArray[np.object_], codes: dict[str, int]) -> Codes:
    return np.fromiter(map(codes.__getitem__, texts.tolist()), np.int8, len(texts))


def equivalent_water_content_pct(sample: Arrays) -> Floats:
    """As measured, or that of a saturated soil of this void ratio or density."""
    solids = np.where(np.isnan(sample[RHO_S]), MEAN_PARTICLE_DENSITY, sample[RHO_S])
    water = sample[W]
    for other in (
        100 * sample[E] / solids,
        100 * (1 / sample[RHO_D] - 1 / solids),
        saturated_water_content_pct(np.where(sample[RHO_T] > 1, sample[RHO_T], np.nan), solids),
    ):
        water = np.where(np.isnan(water), other, water)
    return water
