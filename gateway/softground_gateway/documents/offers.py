"""Which documents each route can answer with."""

from dataclasses import dataclass

MEDIA_TYPES = {
    "json": "application/json",
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "html": "text/html",
    "svg": "image/svg+xml",
    "png": "image/png",
    "dxf": "image/vnd.dxf",
    "ifc": "application/x-step",
}
LANGUAGES = ("en", "ja")


@dataclass(frozen=True)
class Offer:
    """A route's documents. The first plot, and the first table that has rows, are the defaults."""

    title: str
    title_ja: str
    painter: str = ""
    """The module of `subjects` that has a function for each of the route's plots."""
    plots: tuple[str, ...] = ()
    tables: tuple[str, ...] = ()
    """The main tables. An answer has further ones, named after its own fields."""
    picks: tuple[str, ...] = ()
    """Query parameters that pick a part of the answer."""
    ground: str = ""
    """`site` or `plan` where the route has a drawing and a model; it names their modules."""

    @property
    def formats(self) -> tuple[str, ...]:
        pictures = ("svg", "png") if self.plots else ()
        models = ("dxf", "ifc") if self.ground else ()
        return ("json", "csv", "xlsx", "html", *pictures, *models)


_CHART = ("soil.plots", ("plasticity-chart",))
_TIME_PLOTS = ("root-time", "log-time", "strain-separation")
_YIELD_PLOTS = ("e-log-p", "casagrande", "pacheco-silva", "becker", "butterfield")
_FORECAST = ("settlement.plots", ("settlement",))
_POND_PLOTS = ("mud-level", "profiles")
_GROUND = ("borehole", "epsg", "exaggeration")

_OFFERS = {
    "imports": Offer(
        "Imported boreholes",
        "ボーリングデータの読込み",
        "site.plots",
        ("profiles", "section", "plasticity-chart"),
        ("boreholes.samples", "boreholes.layers"),
        _GROUND,
        "site",
    ),
    "site-assessments": Offer(
        "Site assessment",
        "地盤の沈下検討",
        "site.plots",
        ("settlement", "profiles", "section", "plasticity-chart"),
        ("boreholes",),
        _GROUND,
        "site",
    ),
    "reclamation-plans": Offer(
        "Reclamation plan",
        "埋立計画",
        "plan.plots",
        ("mud-level", "settlement", "profiles", "section", "plasticity-chart"),
        picks=("epsg", "exaggeration"),
        ground="plan",
    ),
    "consistency/limits": Offer(
        "Liquid and plastic limits",
        "液性限界・塑性限界",
        "soil.plots",
        ("flow-curve", "plasticity-chart"),
    ),
    "consistency/indices": Offer("Consistency indices", "コンシステンシー指数", *_CHART),
    "consistency/grading": Offer("Grading", "粒度", "soil.plots", ("grading-curve",)),
    "consistency/classification": Offer(
        "Soil classification", "地盤材料の分類", "soil.plots", ("plasticity-chart", "grading-curve")
    ),
    "consistency/classification-table": Offer(
        "Soil classification", "地盤材料の分類", *_CHART, ("samples",)
    ),
    "consistency/mixture": Offer("Sand-clay mixture", "砂・粘土混合土", *_CHART),
    "consistency/mixture-table": Offer(
        "Sand-clay mixtures", "砂・粘土混合土", *_CHART, ("samples",)
    ),
    "consistency/mixture-comparison": Offer(
        "Mixture methods compared",
        "混合土の推定法の比較",
        "soil.plots",
        ("mixture-curves",),
        ("curves.curve",),
    ),
    "consistency/whole-soil-limits": Offer(
        "Limits of the whole soil", "全試料のコンシステンシー限界", *_CHART
    ),
    "consistency/sand-addition": Offer("Sand to add", "砂の添加量", *_CHART),
    "consistency/dredged-fines": Offer(
        "Limits of dredged fines", "浚渫細粒土のコンシステンシー", *_CHART
    ),
    "consistency/salt-correction": Offer("Salt correction", "含水比の塩分補正"),
    "consistency/specific-surface": Offer("Specific surface", "比表面積"),
    "consistency/compression-index": Offer("Compression index", "圧縮指数の推定"),
    "consistency/strength-correction": Offer("Strength correction", "一軸圧縮強さの補正"),
    "estimation/parameters": Offer("Soil parameters", "土質定数の推定", tables=("origins",)),
    "estimation/parameters-table": Offer("Soil parameters", "土質定数の推定", tables=("samples",)),
    "estimation/calibration": Offer(
        "Calibration of correlations", "相関式の検証と補正", tables=("comparisons",)
    ),
    "estimation/triaxial-tests": Offer(
        "Drained triaxial tests",
        "圧密排水三軸圧縮試験",
        "shear.plots",
        ("mohr-envelope", "stress-strain", "critical-void-ratio"),
        ("specimens",),
    ),
    "estimation/direct-shear-tests": Offer(
        "Direct shear tests",
        "一面せん断試験",
        "shear.plots",
        ("mohr-envelope", "stress-strain"),
        ("specimens",),
    ),
    "consolidation/increment": Offer(
        "Oedometer increment", "圧密試験（載荷段階）", "oedometer.stage_plots", _TIME_PLOTS
    ),
    "consolidation/compression-curve": Offer(
        "Compression curve", "圧縮曲線", "oedometer.compression_plots", _YIELD_PLOTS
    ),
    "consolidation/oedometer-test": Offer(
        "Oedometer test",
        "段階載荷による圧密試験",
        "oedometer.whole_test_plots",
        (*_YIELD_PLOTS, "cv-mv", *_TIME_PLOTS),
        ("stages",),
        ("stage",),
    ),
    "consolidation/height-scaling": Offer(
        "Consolidation time against specimen height",
        "供試体高さと圧密時間",
        "oedometer.stage_plots",
        ("height-scaling",),
    ),
    "consolidation/settlement": Offer(
        "Consolidation settlement",
        "圧密沈下計算",
        "settlement.plots",
        ("settlement", "profiles"),
        ("curve", "layers"),
    ),
    "consolidation/settlement-batch": Offer(
        "Consolidation settlement", "圧密沈下計算", tables=("results.result",)
    ),
    "consolidation/drain-spacing": Offer("Drain spacing", "ドレーン間隔の検討", *_FORECAST),
    "consolidation/surcharge": Offer("Surcharge", "載荷重の検討", *_FORECAST),
    "consolidation/fill-thickness": Offer("Fill thickness", "必要盛土厚の検討", *_FORECAST),
    "consolidation/creep-comparison": Offer(
        "Creep models compared", "二次圧密モデルの比較", "settlement.plots", ("creep",), ("curve",)
    ),
    "consolidation/back-analysis": Offer(
        "Back-analysis of a settlement plate",
        "動態観測による沈下予測",
        "plates.plots",
        ("settlement", "asaoka", "hyperbolic"),
    ),
    "settling/column-tests": Offer(
        "Settling-column tests",
        "沈降試験",
        "settling.column_plots",
        ("settling-curves", "solids-height", "e-log-p"),
        ("columns",),
    ),
    "settling/calibrations": Offer(
        "Calibration of material laws",
        "材料定数の同定",
        "settling.column_plots",
        ("settling-curves",),
        ("parameters",),
    ),
    "settling/segregation": Offer("Segregation", "分級", "settling.column_plots", ("segregation",)),
    "settling/strength": Offer(
        "Strength of the fill",
        "埋立土の強度",
        "settling.pond_plots",
        ("profiles",),
        ("profiles.curve",),
    ),
    "settling/predictions": Offer(
        "Settling forecast",
        "自重圧密沈下の予測",
        "settling.pond_plots",
        (*_POND_PLOTS, "settlement"),
        ("curve",),
    ),
    "settling/capacity": Offer(
        "Pond capacity", "処分場の受入容量", "settling.pond_plots", _POND_PLOTS
    ),
    "settling/ensembles": Offer(
        "Settling forecast with uncertainty",
        "不確実性を考慮した沈下予測",
        "settling.pond_plots",
        ("mud-level",),
        ("curve",),
    ),
    "settling/improvements": Offer(
        "Ground improvement of a fill",
        "埋立地盤の改良検討",
        "settling.pond_plots",
        ("settlement", *_POND_PLOTS),
        ("options",),
    ),
}


def offered(path: str) -> Offer:
    """The documents of the POST route at `path`. Every route has tables and a report."""
    if offer := _OFFERS.get(path.removeprefix("/v1/")):
        return offer
    title = path.rpartition("/")[2].replace("-", " ").capitalize()
    return Offer(title, title)
