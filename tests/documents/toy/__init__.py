"""An invented subject, a wall, to copy from. Its test puts this folder under `subjects/`."""

from dataclasses import replace

from softground_gateway.documents.layout import Curve, curves
from softground_gateway.documents.spec import DocumentSpec, deferred, plots_in
from softground_gateway.language.translation import translatable

_WALL = DocumentSpec(
    translatable("Thrust on a wall"),
    plots_in(f"{__name__}.plots", "thrust"),
    tables=("curve",),
    answer=curves(Curve("depth_m", "force_kn_per_m"), Curve("x_m", "level_m", at="slip_line")),
    chapters=deferred(f"{__name__}.chapters", "chapters"),
)

ROUTES = {
    "/v1/consistency/wall": _WALL,
    "/v1/consistency/wall-jobs": replace(_WALL, is_job=True),
}
