"""What a log's description says of the soil, in Japanese or English.

A description names a principal soil, qualifies it, and then lists minor constituents and the
formation. Japanese puts the principal soil last (砂質シルト is a silt). British logs put it in
capitals (sandy CLAY), and other English ones make it the first noun (silty sand, trace clay).
"""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from softground_estimation.schemas.samples import COHESIVE_SOILS, SoilType

ROCK: SoilType = "weathered-rock"


class _Principal(NamedTuple):
    soil: SoilType
    qualifiers: str
    """The words that qualify it, without minor constituents."""


def _by_word(words: dict[SoilType, str]) -> dict[str, SoilType]:
    return {word: soil for soil, spelt in words.items() for word in spelt.split()}


_JAPANESE = _by_word(
    {
        "peat": "高有機質土 泥炭 ピート 腐植土 腐食土 黒泥",
        "organic": "有機質土 黒ボク 黒ぼく",
        "cohesive": "粘性土 細粒土 ローム ヘドロ へどろ 浮泥 軟泥 泥土",
        "clay": "粘土",
        "silt": "シルト",
        "gravel": "礫 れき レキ 砂利 玉石 転石 砕石 岩塊 岩片 岩砕 岩屑 岩ズリ 岩ずり",
        "sand": "砂 シラス しらす マサ まさ",
        ROCK: "岩 土丹 チャート ペグマタイト ホルンフェルス デイサイト アプライト ドレライト "
        "マイロナイト カタクレーサイト 石炭",
    }
)
_ENGLISH = _by_word(
    {
        "peat": "peat",
        "organic": "gyttja muck",
        "cohesive": "mud loam ooze",
        "clay": "clay",
        "silt": "silt",
        "sand": "sand",
        "gravel": "gravel cobble boulder shingle pebble",
        ROCK: "rock bedrock mudrock shale slate chalk chert coal seatearth tuff basalt dolerite "
        "granite diorite granodiorite gabbro andesite rhyolite dacite trachyte felsite porphyry "
        "gneiss schist phyllite quartzite marble psammite pelite dolomite gypsum greywacke "
        "conglomerate agglomerate breccia",
    }
)

_BRACKETED = re.compile(r"[(\[【]([^()\[\]【】]*)(?:[)\]】]|$)")
_IS_JAPANESE = re.compile("[ぁ-ヿ一-鿿]")
_JA_SOIL = "|".join(_JAPANESE)
# シルト質, 礫混じり and 粘土を挟む qualify a soil. 土砂 is any loose earth.
_JA_PRINCIPAL = re.compile(
    rf"(?<!土(?=砂))(?>{_JA_SOIL})"
    r"(?!質(?!土)|(?:質土|土)?(?:状|分|混|まじ|交じ|ブロック|[をがの]?(?:薄層|挟|含|点在|少量)))"
)
_JA_MINOR = re.compile(r"(?:有機質土?|(?:シルト|粘土)質(?:土|砂))(?:混|まじ|交じ)")
_JA_MINOR_LIST = re.compile(
    rf"(?:{_JA_SOIL})[・、,](?=(?:(?:{_JA_SOIL})[・、,]?){{1,4}}(?:混|まじ).{{0,20}}(?:{_JA_SOIL}))"
)
_JA_GRAIN_RANGE = re.compile("(?<=[細中粗粒])[~〜・](?=[細中粗])")
_JA_ALTERNATIVES = re.compile("[・~〜/、,と]|及び|および")
_JA_FORMATION = re.compile(r"(?:(?<=[\s:])|^)[^\s:]{1,20}(?<![互薄])層群?(?=[\s:]|$)")

_EN_SOIL = rf"\b({'|'.join(_ENGLISH)}|(?!road|flag|kerb|cobble)[a-z]{{3,12}}stone)s?\b"
_EN_PRINCIPAL = re.compile(
    _EN_SOIL + r"(?![- ](?:is|are|pockets?|lens(?:es)?|bands?|partings?|lamin\w+|seams?|fragments?|"
    r"bound|filled|matrix|smeared|content|rich|inclusions?)\b)",
    re.I,
)
_IN_CAPITALS = re.compile(r"\b[A-Z]{4}")
_EN_CLAUSES = re.compile(r"\.(?!\d)|[;\n]|(?<=:)|\s-+\s")
_EN_MINOR = re.compile(
    r"\b(?:(?<!interbedded )(?<!interlaminated )with|containing|including|occasional|frequent|rare|"
    r"traces?|some|little|few|recovered)\b",
    re.I,
)
_EN_ALTERNATIVE = re.compile(
    r"\s*(?:/|&|\band\b|\bor\b|\bto\b|\binter(?:bedded|laminated) with\b)(?:[\s,]+[a-z-]+){0,5}\s*",
    re.I,
)
_EN_FORMATION = re.compile(r"\b(?:formation|member|group|beds|series|measures|fm|mbr)\b", re.I)

_ORGANIC = re.compile(r"有機質|腐植質|泥炭質|ピート質|(?<!slightly )\b(?:organic|peaty)\b", re.I)
_MUCH_FINES = re.compile(
    r"(?:シルト|粘土|粘性土|細粒分)質|(?<!slightly )(?<!slightly silty )\b(?:silty|clayey)\b", re.I
)
_MADE = re.compile(
    r"(?:盛り?土|埋め?土|埋め?戻|埋め?立|客土|表土|耕作?土|改良土|舗装|路盤|砕石|捨石|石張|人工材料|"
    r"廃棄物|アスファルト|コンクリート)(?![片塊混]|ガラ混)|"
    r"\b(?:made[- ]?ground|(?:back|land)?fill|top[- ]?soil)\b",
    re.I,
)
_SURFACING = re.compile(
    r"\b(?:topsoil|turf|tarmac\w*|bitmac|macadam|asphalt|concrete|paving|pavement|hardcore|sub-?base)\b",
    re.I,
)


def described_soil(description: str) -> SoilType | None:
    """The principal soil; None where none is named, as in a bare "fill" or "topsoil".

    Minor constituents and a formation's name do not count. Of interbedded soils the cohesive one
    does, since it is the one that settles. A silt or clay called organic or peaty is `organic`.
    """
    principal = _principal(description)
    if principal is None:
        return None
    mineral = principal.soil in ("silt", "clay", "cohesive")
    return "organic" if mineral and _ORGANIC.search(principal.qualifiers) else principal.soil


def is_silty_or_clayey(description: str) -> bool:
    """Whether it is a sand or gravel with much fines: シルト質 or silty, not 混じり or slightly."""
    principal = _principal(description)
    if principal is None or principal.soil not in ("sand", "gravel"):
        return False
    return _MUCH_FINES.search(principal.qualifiers) is not None


@lru_cache(maxsize=1024)
def is_made_ground(description: str) -> bool:
    """Whether it is fill, topsoil or pavement. Pieces of those in another soil do not count."""
    clauses = [_EN_MINOR.split(clause)[0] for clause in _clauses(_plain(description))]
    if any(map(_MADE.search, clauses)):
        return True
    surfacing = _SURFACING.search(clauses[0]) if clauses else None
    return surfacing is not None and not _EN_PRINCIPAL.search(clauses[0][: surfacing.start()])


def _plain(description: str) -> str:
    return re.sub(r"[^\S\n]+", " ", unicodedata.normalize("NFKC", description))


def _clauses(text: str) -> list[str]:
    """The clauses in the order in which they are trusted: what is in brackets comes last."""
    parts = [*_EN_CLAUSES.split(_BRACKETED.sub("", text)), *_BRACKETED.findall(text)]
    return [part.strip() for part in parts if part.strip()]


@lru_cache(maxsize=1024)
def _principal(description: str) -> _Principal | None:
    text = _plain(description)
    if _IS_JAPANESE.search(text):
        outside = _BRACKETED.sub("", text)
        clauses = [_JA_FORMATION.sub("", outside), outside, *_BRACKETED.findall(text)]
        named = next(filter(None, map(_japanese_soils, clauses)), None)
    else:
        # A line break inside a sentence is only the log's layout.
        clauses = sorted(_clauses(re.sub(r"\n(?= ?[a-z]|[A-Z]{3})", " ", text)), key=_is_formation)
        # What follows "TOPSOIL." or "Concrete." only lists what is in it.
        covered = next((at for at, one in enumerate(clauses) if _is_cover(one)), len(clauses))
        clauses[covered + 1 :] = filter(_IN_CAPITALS.search, clauses[covered + 1 :])
        named = next(filter(None, map(_english_soils, clauses)), None)
    if not named:
        return None
    return next((one for one in named if one.soil in COHESIVE_SOILS), named[0])


def _japanese_soils(clause: str) -> list[_Principal]:
    clause = _JA_GRAIN_RANGE.sub("", clause)
    if "互層" not in clause:
        # In シルト・礫混じり砂 both the silt and the gravel are minor.
        clause = _JA_MINOR_LIST.sub("", clause)
    named = []
    for part in _JA_ALTERNATIVES.split(clause):
        if soils := list(_JA_PRINCIPAL.finditer(part)):
            qualifiers = _JA_MINOR.sub("", part[: soils[-1].start()])
            named.append(_Principal(_JAPANESE[soils[-1][0]], qualifiers))
    return named


def _is_cover(clause: str) -> bool:
    return not clause.endswith(":") and bool(_SURFACING.search(clause))


def _is_formation(clause: str) -> bool:
    """`Example Silt Member`, or a label in capitals before the description: `LONDON CLAY:`."""
    labels = (
        clause.endswith(":")
        and " " in clause.strip(": ")
        and (clause.isupper() or clause.istitle())
    )
    formation = _EN_FORMATION.search(clause)
    return labels or (formation is not None and (clause.isupper() or clause.istitle()))


def _english_soils(clause: str) -> list[_Principal]:
    soils = list(_EN_PRINCIPAL.finditer(clause))
    capitals = [] if clause.isupper() else [soil for soil in soils if soil[1].isupper()]
    if not capitals and (minor := _EN_MINOR.search(clause)):
        head = clause[: minor.start()]
        if _EN_PRINCIPAL.search(head) or _MADE.search(head) or _SURFACING.search(head):
            soils = [soil for soil in soils if soil.end() <= minor.start()]
    named: list[_Principal] = []
    end = 0
    for soil in capitals or soils:
        between = clause[end : soil.start()]
        if named and not between.strip():
            # Of two nouns together the second is the soil: boulder clay, sandstone gravel.
            between = named.pop().qualifiers
        elif named and (not _EN_ALTERNATIVE.fullmatch(between) or _EN_MINOR.search(between)):
            break
        # Some logs qualify after the noun: CLAY, organic.
        after = re.match(r"(?:, ?(?:very )?\w+(?=,|$))*", clause[soil.end() :])
        qualifiers = between + (after[0] if after else "")
        named.append(_Principal(_ENGLISH.get(soil[1].lower(), ROCK), qualifiers))
        end = soil.end()
    return named
