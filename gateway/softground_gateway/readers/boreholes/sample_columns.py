"""The headers of tables of samples, layers, SPT results and borehole positions."""

from softground.messages import Message
from softground_gateway.readers.spreadsheets.headers import Column, Vocabulary


def _labelled(things: str, labels: str) -> str:
    """Each thing alone, and followed by each label."""
    return "|".join(
        f"{thing} {label}".strip()
        for thing in things.split("|")
        for label in ("", *labels.split("|"))
    )


_LABELS = "name|no|nr|number|id|ref|reference|code|label|名|名称|番|番号|記号"
BOREHOLE = Column(
    "borehole",
    None,
    _labelled(
        "borehole|boring|bore|bh|hole|drillhole|exploratory hole|test boring|"
        "ボーリング|ボーリング孔|ボーリング地点|孔|調査孔|試錐|試錐孔|調査地点|"
        "bohrung|sondage|sondeo",
        _LABELS,
    )
    + "|loca_id|location id|地点名|地点番号|孔号|钻孔编号|"
    + _labelled(
        "?location|?point|?well|?trial pit|?test pit|?sounding|?exploration|?bor|"
        "?地点|?調査位置|?採取地点",
        _LABELS,
    ),
    "text",
    shared=True,
)
SAMPLE_NAMES = (
    "sample|sample no|sample id|sample name|sample number|sample ref|samp_ref|?specimen|?id|?name|"
    "試料|試料番号|試料名|試料no"
)
_DENSITY = "g/cm3"

COLUMNS = [
    BOREHOLE,
    Column("sample", None, SAMPLE_NAMES, "text"),
    Column(
        "top_m",
        "m",
        "top|top depth|depth top|depth from|from|sample top|samp_top|?depth|?sample depth|"
        "?depth range|?z|上端|上端深度|深度上端|開始深度|?深度|?深さ|?採取深度|?採取深さ|?試験深度",
        signed=True,
        range_end="bottom_m",
    ),
    Column(
        "bottom_m",
        "m",
        "bottom|base|bottom depth|base depth|depth bottom|depth base|depth to|to|sample base|"
        "samp_base|下端|下端深度|深度下端|終了深度",
        signed=True,
    ),
    Column(
        "wet_density_g_per_cm3",
        _DENSITY,
        "wet density|bulk density|total density|?density|ρt|ρ|rho t|湿潤密度",
    ),
    Column(
        "wet_density_g_per_cm3",
        _DENSITY,
        "unit weight|wet unit weight|bulk unit weight|total unit weight|γt|γ|gamma|gamma t|"
        "単位体積重量|湿潤単位体積重量",
        usual_unit="kN/m3",
        unstated="warn",
    ),
    Column("dry_density_g_per_cm3", _DENSITY, "dry density|ρd|rho d|乾燥密度"),
    Column(
        "dry_density_g_per_cm3",
        _DENSITY,
        "dry unit weight|γd|乾燥単位体積重量",
        usual_unit="kN/m3",
        unstated="warn",
    ),
    Column(
        "particle_density_g_per_cm3",
        _DENSITY,
        "particle density|soil particle density|density of soil particles|grain density|"
        "specific gravity|gs|ρs|rho s|土粒子の密度|土粒子密度|土粒子の比重|比重",
    ),
    Column(
        "water_content_pct",
        "%",
        "water content|natural water content|moisture content|natural moisture content|moisture|"
        "w|wn|w0|wc|mc|nmc|含水比|自然含水比|初期含水比",
    ),
    Column(
        "void_ratio",
        "-",
        "void ratio|voids ratio|initial void ratio|natural void ratio|e|e0|en|間隙比|間げき比|"
        "初期間隙比|自然間隙比",
    ),
    Column("saturation_pct", "%", "saturation|degree of saturation|sr|飽和度"),
    Column("gravel_pct", "%", "gravel|gravel content|gravel fraction|礫分|れき分|礫"),
    Column("sand_pct", "%", "sand|sand content|sand fraction|砂分|砂"),
    Column("silt_pct", "%", "silt|silt content|silt fraction|シルト分|シルト"),
    Column("clay_pct", "%", "clay|clay content|clay fraction|粘土分|粘土|粘土分含有率"),
    Column("fines_pct", "%", "fines|fines content|fine content|fc|細粒分|細粒分含有率"),
    Column(
        "uniformity",
        "-",
        "uniformity|uniformity coefficient|coefficient of uniformity|uc|cu|均等係数",
    ),
    Column("d10_mm", "mm", "d10|10%粒径|有効径"),
    Column("d20_mm", "mm", "d20|20%粒径"),
    Column("d50_mm", "mm", "d50|50%粒径|平均粒径"),
    Column("liquid_limit_pct", "%", "liquid limit|ll|wl|液性限界", "limit"),
    Column("plastic_limit_pct", "%", "plastic limit|pl|wp|塑性限界", "limit"),
    Column("plasticity_index", "-", "plasticity index|pi|ip|塑性指数", "limit"),
    Column("non_plastic", None, "non plastic|np|非塑性", "flag"),
    Column(
        "jgs_symbol", None, "jgs symbol|jgs|?symbol|?soil symbol|分類記号|?土質記号|?記号", "text"
    ),
    Column("jgs_name", None, "jgs name|分類名|地盤材料の分類名", "text"),
    Column(
        "description",
        None,
        "description|soil description|?soil|?soil type|?soil name|?stratum|?lithology|土質名|"
        "土質区分|?土質|?地層名",
        "text",
    ),
    Column("compression_index", "-", "compression index|cc|圧縮指数", repeatable=True),
    Column(
        "swelling_index",
        "-",
        "swelling index|recompression index|cs|cr|膨張指数|膨潤指数|再圧縮指数",
    ),
    Column(
        "yield_stress_kpa",
        "kPa",
        "yield stress|consolidation yield stress|preconsolidation pressure|preconsolidation stress|"
        "pc|p'c|pc'|py|σp|σ'p|σp'|圧密降伏応力|先行圧密圧力|先行圧密応力",
        unstated="warn",
        repeatable=True,
    ),
    Column(
        "cv_cm2_per_day", "cm2/d", "cv|coefficient of consolidation|圧密係数", unstated="refuse"
    ),
    Column(
        "mv_m2_per_kn",
        "m2/kN",
        "mv|coefficient of volume compressibility|体積圧縮係数",
        unstated="refuse",
    ),
    Column(
        "qu_kpa",
        "kPa",
        "qu|ucs|unconfined compressive strength|unconfined compression strength|"
        "unconfined strength|一軸圧縮強さ|一軸圧縮強度",
        unstated="warn",
        repeatable=True,
    ),
    Column(
        "su_kpa",
        "kPa",
        "su|cu|undrained shear strength|undrained strength|非排水せん断強さ|非排水せん断強度",
        unstated="warn",
    ),
    Column("cohesion_kpa", "kPa", "cohesion|c|粘着力", unstated="warn"),
    Column("friction_angle_deg", "deg", "friction angle|phi|φ|せん断抵抗角|内部摩擦角"),
    Column("effective_cohesion_kpa", "kPa", "effective cohesion|c'|有効粘着力", unstated="warn"),
    Column(
        "effective_friction_angle_deg", "deg", "effective friction angle|phi'|φ'|有効せん断抵抗角"
    ),
    Column("spt_n", "blows", "spt n|n|n value|spt|spt n value|nspt|ispt_nval|n値", "blows"),
]
SITE_COLUMNS = [
    Column("latitude_deg", "deg", "latitude|lat|緯度|北緯", signed=True),
    Column("longitude_deg", "deg", "longitude|lon|long|lng|経度|東経", signed=True),
    Column("datum", None, "datum|測地系", "text"),
    Column("easting_m", "m", "easting|east|y座標", signed=True),
    Column("northing_m", "m", "northing|north|x座標", signed=True),
    Column("crs", None, "crs|epsg|coordinate system|座標系", "text"),
    Column(
        "ground_level_m",
        "m",
        "ground level|ground elevation|surface level|孔口標高|地盤高|地盤標高",
        signed=True,
    ),
    Column(
        "water_depth_m",
        "m",
        "water table depth|water table|depth to water|groundwater depth|孔内水位|地下水位",
        signed=True,
    ),
]
# An inclination is measured from either axis, so its header must say which.
ANGLE_COLUMNS = [
    Column(
        "from_vertical_deg",
        "deg",
        "angle from vertical|inclination from vertical|掘進角度|削孔角度",
        signed=True,
    ),
    Column(
        "from_horizontal_deg",
        "deg",
        "angle from horizontal|inclination from horizontal|hole dip",
        signed=True,
    ),
    Column(
        "inclination_deg",
        "deg",
        "inclination|hole inclination|hole angle|傾斜角|孔傾斜",
        signed=True,
    ),
]
_SPT_COLUMNS = [
    Column("blows", "blows", "blows|blow count|打撃回数|合計打撃回数", "blows"),
    Column("penetration_mm", "mm", "penetration|貫入量|合計貫入量", unstated="refuse"),
]

BOREHOLE_TABLES = Vocabulary(
    Message("samples, layers or SPT"), [*COLUMNS, *SITE_COLUMNS, *ANGLE_COLUMNS, *_SPT_COLUMNS]
)
