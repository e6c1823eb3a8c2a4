"""What a log's words say of a clay beyond its principal soil, and soils' names in a sentence."""

import re
import unicodedata
from functools import lru_cache

from softground.messages import Message
from softground_estimation.schemas.samples import SoilType

_NAMES: dict[SoilType, Message] = {
    "gravel": Message("gravel"),
    "sand": Message("sand"),
    "weathered-rock": Message("rock"),
    "silt": Message("silt"),
    "clay": Message("clay"),
    "cohesive": Message("cohesive soil"),
    "organic": Message("organic soil"),
    "peat": Message("peat"),
}
_SANDY = re.compile(r"砂質|礫質|礫混|礫まじ|(?<!slightly )gravelly|very sandy", re.I)
_HUMIC = re.compile(
    r"(有機質?|腐[植食][物土質]?).*(粘土|シルト|粘性土)|(organic|peaty)\b[^.]*\b(clay|silt)\b", re.I
)
# The least N of each term in the customary table, which was not checked against its source. The
# median N that British logs record beside these terms is higher: 3, 7, 13, 29 and 50.
_LEAST_N = {"very soft": 1, "soft": 2, "firm": 4, "stiff": 8, "very stiff": 15, "hard": 30}
_CONSISTENCY = re.compile(rf"\b({'|'.join(_LEAST_N)})\b", re.I)


def soil_name(soil: SoilType) -> Message:
    return _NAMES[soil]


@lru_cache(maxsize=4096)
def is_sandy(description: str | None) -> bool:
    """Whether a silt or clay is logged with much sand or gravel."""
    return bool(_SANDY.search(unicodedata.normalize("NFKC", description or "")))


@lru_cache(maxsize=4096)
def is_humic(description: str | None) -> bool:
    """Whether it is a silt or clay with organic matter, as against a peat."""
    return bool(_HUMIC.search(unicodedata.normalize("NFKC", description or "")))


def described_n(description: str | None) -> float | None:
    """The N that a term such as `firm` stands for. Of `soft to firm`, the first counts."""
    found = _CONSISTENCY.search((description or "").partition(". ")[0])
    return _LEAST_N[found[1].lower()] if found else None
