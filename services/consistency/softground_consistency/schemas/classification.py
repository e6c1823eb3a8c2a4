"""Classification by JGS 0051 and USCS."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from softground.checks import at_most_one
from softground.messages import Message, MessageTemplate
from softground.schema import Answer, Input, Output, Percentage, Worded, example
from softground.tables import Columns, FlagColumn, NumberColumn, TableAnswer, TextColumn
from softground_consistency.schemas.common import Limit
from softground_consistency.schemas.grading import GradingCurve, GradingSummary

SoilOrigin = Literal["inorganic", "organic", "volcanic", "organic-volcanic", "peat", "muck"]

GRADING_FIELDS = (
    "gravel_pct",
    "sand_pct",
    "fines_pct",
    "passing_4_75mm_pct",
    "uniformity",
    "curvature",
)


class ClassificationRequest(Input):
    """Two or three fractions, or a grading curve; and the limits, or `non_plastic`."""

    model_config = example(
        {
            "gravel_pct": 0,
            "sand_pct": 22,
            "fines_pct": 78,
            "liquid_limit_pct": 64,
            "plastic_limit_pct": 28,
        }
    )

    gravel_pct: Percentage | None = None
    """2 to 75 mm."""
    sand_pct: Percentage | None = None
    """0.075 to 2 mm."""
    fines_pct: Percentage | None = None
    passing_4_75mm_pct: Percentage | None = None
    """Where USCS parts gravel from sand."""
    uniformity: Annotated[float, Field(ge=1, le=1e10)] | None = None
    """D60 / D10."""
    curvature: Annotated[float, Field(gt=0, le=1e10)] | None = None
    """D30² / (D10 D60)."""
    grading: GradingCurve | None = None
    """In place of all the fields above."""
    liquid_limit_pct: Limit | None = None
    plastic_limit_pct: Limit | None = None
    plasticity_index: Annotated[float, Field(ge=0, le=5000)] | None = None
    """With one limit, it gives the other."""
    non_plastic: bool = False
    oven_dried_liquid_limit_pct: Limit | None = None
    """Under three quarters of the liquid limit, USCS calls the soil organic."""
    origin: SoilOrigin | None = None
    """What observation says of the soil, or of a coarse soil's fines."""

    @model_validator(mode="after")
    def _one_grading(self) -> Self:
        for field in GRADING_FIELDS:
            at_most_one(self, "grading", field)
        return self


class JgsClass(Worded):
    symbol: str
    """As laboratories report it: the minor class with its subdivision, such as `CHS-G`."""
    name_ja: str
    name_en: str
    major_symbol: str
    """大分類, such as `Cs`."""
    middle_symbol: str | None
    """中分類, such as `C`."""
    minor_symbol: str | None
    """小分類, such as `CH`."""
    reasons: list[Message]
    reasons_template: list[MessageTemplate | None] | None = None


class UscsClass(Worded):
    symbol: str | None
    """Null where a test that decides it is missing."""
    name: str | None
    """The standard's group name, which is English in every language."""
    possible_symbols: list[str]
    """Every symbol that the missing tests, or a missing 4.75 mm sieve, leave open."""
    reasons: list[Message]
    reasons_template: list[MessageTemplate | None] | None = None


class PlasticityChartPoint(Output):
    liquid_limit_pct: float
    plasticity_index: float
    a_line_plasticity_index: float
    """0.73 (wL − 20)."""
    u_line_plasticity_index: float
    """0.9 (wL − 8)."""
    zone: str
    """`CL`, `CH`, `ML` or `MH`, by the A line and wL = 50 %."""


class ClassificationAnswer(Answer):
    jgs: JgsClass | None
    """Null without the fractions."""
    uscs: UscsClass | None
    gravel_pct: float | None
    sand_pct: float | None
    fines_pct: float | None
    plasticity: PlasticityChartPoint | None
    grading: GradingSummary | None


class ClassificationColumns(Columns):
    gravel_pct: NumberColumn | None = None
    sand_pct: NumberColumn | None = None
    fines_pct: NumberColumn | None = None
    passing_4_75mm_pct: NumberColumn | None = None
    uniformity: NumberColumn | None = None
    curvature: NumberColumn | None = None
    liquid_limit_pct: NumberColumn | None = None
    plastic_limit_pct: NumberColumn | None = None
    plasticity_index: NumberColumn | None = None
    non_plastic: FlagColumn | None = None
    oven_dried_liquid_limit_pct: NumberColumn | None = None
    origin: TextColumn | None = None


class ClassificationTableRequest(Input):
    model_config = example(
        {
            "columns": {
                "gravel_pct": [0, 16, 2],
                "sand_pct": [50, 9, 78],
                "liquid_limit_pct": [40, 53.8, None],
                "plastic_limit_pct": [20, 24.1, None],
                "non_plastic": [False, False, True],
            }
        }
    )

    columns: ClassificationColumns


class ClassificationResultColumns(Output):
    jgs_symbol: list[str | None]
    jgs_name_ja: list[str | None]
    jgs_name_en: list[str | None]
    jgs_major_symbol: list[str | None]
    jgs_middle_symbol: list[str | None]
    jgs_minor_symbol: list[str | None]
    uscs_symbol: list[str | None]
    uscs_name: list[str | None]
    plasticity_index: list[float | None]
    plasticity_zone: list[str | None]


class ClassificationTableAnswer(TableAnswer):
    columns: ClassificationResultColumns
