"""The kind of soil that a log's description names.

Japanese names put the main soil last (砂質シルト is a silt). British ones put it in capitals
(sandy CLAY), and other English ones last before any "with".
"""

import re
import unicodedata

from softground_estimation.schemas.samples import COHESIVE_SOILS, SoilType

ROCK: SoilType = "weathered-rock"

_JAPANESE: dict[str, SoilType] = {
    "高有機質土": "peat",
    "泥炭": "peat",
    "ピート": "peat",
    "腐植土": "peat",
    "黒泥": "peat",
    "有機質土": "organic",
    "黒ボク": "organic",
    "粘性土": "cohesive",
    "細粒土": "cohesive",
    "ローム": "cohesive",
    "ヘドロ": "cohesive",
    "浮泥": "cohesive",
    "粘土": "clay",
    "シルト": "silt",
    "シラス": "sand",
    "マサ": "sand",
    "まさ": "sand",
    "砂": "sand",
    "礫": "gravel",
    "れき": "gravel",
    "玉石": "gravel",
    "砕石": "gravel",
    "岩": ROCK,
    "土丹": ROCK,
}
_ENGLISH: dict[str, SoilType] = {
    "peat": "peat",
    "clay": "clay",
    "mud": "cohesive",
    "silt": "silt",
    "sand": "sand",
    "gravel": "gravel",
    "cobble": "gravel",
    "boulder": "gravel",
}
_JAPANESE_NAME = re.compile("|".join(_JAPANESE))
_ENGLISH_NAME = re.compile(
    rf"\b({'|'.join(_ENGLISH)}|\w*rock|[a-z]+stone|shale|basalt|granite|chalk|coal)s?\b", re.I
)
_ALTERNATIVES = re.compile("[・~〜と]")
_AFTERTHOUGHT = re.compile(r"\bwith\b|\.\s", re.I)
_ORGANIC = re.compile("有機質|organic|peaty", re.I)


def described_soil(description: str) -> SoilType | None:
    """Null for fill, topsoil and the like. Of interbedded soils, the cohesive one counts."""
    text = unicodedata.normalize("NFKC", description)
    named = [
        _JAPANESE[n[-1]] for p in _ALTERNATIVES.split(text) if (n := _JAPANESE_NAME.findall(p))
    ]
    if not named:
        words = [word for word in _ENGLISH_NAME.findall(text) if word.isupper()]
        text = _AFTERTHOUGHT.split(text)[0]
        words = words or _ENGLISH_NAME.findall(text)[-1:]
        named = [_ENGLISH.get(word.lower(), ROCK) for word in words]
    cohesive = [soil for soil in named if soil in COHESIVE_SOILS]
    if cohesive and cohesive[0] != "peat" and _ORGANIC.search(text):
        return "organic"
    return next(iter(cohesive or named), None)
