"""The headers of oedometer tables, as laboratories and data loggers write them."""

from dataclasses import replace

from softground.messages import Message
from softground_gateway.readers.boreholes.sample_columns import BOREHOLE, SAMPLE_NAMES
from softground_gateway.readers.spreadsheets.headers import Column, Vocabulary

# Not "total", "mean" or "increment": a total time, a mean stress and a stress increment are
# other quantities.
_QUALIFIERS = (
    "(load(ing)?[ _])?(step|stage)|since[ _](loading|start)|vert(ical)?|axial|ax|normal|applied|"
    "eff(ective)?|measured|corrected|current|final|end|at|of|the|specimen|sample|oedometer|"
    "transducer|gauge|value|鉛直|軸|有効|測定|補正後?|終了時の?"
)
_NAMES = [
    BOREHOLE,
    Column("sample", None, f"{SAMPLE_NAMES}|供試体|供試体番号", "text", shared=True),
]
_STRESS = Column(
    "stress_kpa",
    "kPa",
    "stress|pressure|load|vertical stress|effective stress|effective vertical stress|"
    "vertical effective stress|applied stress|applied pressure|consolidation pressure|"
    "consolidation stress|p|p'|σ|σ'|σv|σ'v|σv'|"
    "σv eff|σ1|σ'1|σ1'|σa|σz|sig v|?load step|?load stage|"
    "spannung|圧密圧力|圧密応力|圧力|応力|載荷圧力|載荷応力|上載圧|荷重",
    unstated="warn",
)
_VOID_RATIO = Column("void_ratio", "-", "void ratio|voids ratio|e|porenzahl|間隙比|間げき比")
_INITIAL_VOID_RATIO = Column(
    "initial_void_ratio", "-", "initial void ratio|e0|初期間隙比", shared=True
)
DIAL = Column(
    "settlement_mm",
    "mm",
    "dial|dial reading|dial gauge|dial gauge reading|gauge reading|?reading|?settlement|"
    "load step settlement|step settlement|?total settlement|?cumulative settlement|?lvdt|?setzung|"
    "?累計沈下量|?累積沈下量|?displacement|?deformation|d|変位計の読み|変位計読み|ダイヤル読み|ダイヤルゲージ|"
    "ダイヤルゲージの読み|?読み|?沈下量|?変位|?変位量",
    unstated="warn",
    signed=True,
)
_STAGE = Column(
    "stage",
    None,
    "stage|stage no|stage number|load stage|loading stage|increment|increment no|increment number|"
    "step|step no|step number|load step|loading step|load step no|cons_incn|載荷段階|段階|段階番号|"
    "荷重段階|ステップ",
    "text",
    shared=True,
)
# Laboratories write a strain as a fraction as often as in per cent.
_STRAIN = Column(
    "strain_pct",
    "%",
    "strain|ε|εv|εa|ε1|εz|eps|eps v|eps1|ひずみ|圧縮ひずみ",
    unstated="refuse",
    signed=True,
)
_HEIGHT = Column(
    "specimen_height_mm",
    "mm",
    "initial height|initial specimen height|specimen height|h0|初期高さ|供試体高さ",
    unstated="refuse",
    shared=True,
)
CURVES = Vocabulary(
    Message("stress and void ratio"),
    [*_NAMES, _STAGE, _STRESS, _VOID_RATIO, _INITIAL_VOID_RATIO, _STRAIN, DIAL, _HEIGHT],
    _QUALIFIERS,
)
READINGS = Vocabulary(
    Message("dial readings"),
    [
        Column(
            "time_min",
            "min",
            "elapsed time|elapsed|time elapsed|load step time|step time|stage time|increment time|"
            "?time|t|?zeit|経過時間|載荷時間|?時間",
            unstated="warn",
        ),
        DIAL,
        _STAGE,
        _STRAIN,
        replace(_STRESS, shared=True),
        _VOID_RATIO,
        Column("compression_mm", "mm", "compression|δh|圧密量", unstated="refuse", signed=True),
        Column(
            "base_pore_pressure_kpa",
            "kPa",
            "pore pressure|base pore pressure|pore water pressure|u|ub|間隙水圧",
            unstated="warn",
            signed=True,
        ),
        Column("base_stress_kpa", "kPa", "base stress", unstated="warn", signed=True),
        *_NAMES,
        _HEIGHT,
        Column(
            "specimen_diameter_mm",
            "mm",
            "diameter|specimen diameter|直径",
            unstated="refuse",
            shared=True,
        ),
        _INITIAL_VOID_RATIO,
        Column(
            "particle_density_g_per_cm3",
            "g/cm3",
            "particle density|gs|ρs|土粒子の密度",
            shared=True,
        ),
        Column(
            "water_content_pct",
            "%",
            "initial water content|water content|w0|初期含水比|含水比",
            shared=True,
        ),
    ],
    _QUALIFIERS,
)
