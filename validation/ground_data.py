"""Real sites as boreholes, and the site assessment run on them without HTTP."""

from functools import cache
from pathlib import Path

import anyio
from pydantic import BaseModel

from softground_consistency.routes.strength_table import correct_unconfined_strengths
from softground_consolidation.schemas.settlement import SettlementBatchRequest
from softground_consolidation.settlement.batch import forecast_batch
from softground_estimation.parameters import table_parameters
from softground_estimation.schemas.parameters import ParametersTableAnswer
from softground_estimation.strata.values import strata_values
from softground_gateway.ground.boreholes import Borehole
from softground_gateway.readers.boreholes.imports import read_boreholes
from softground_gateway.readers.report import ReadOptions
from softground_gateway.readers.uploads import Upload
from softground_gateway.workflows.assessment.schemas import SiteAssessment, SiteAssessmentRequest
from softground_gateway.workflows.assessment.workflow import assess

Sites = dict[str, list[Borehole]]
LOADS = [{"start_day": 0, "end_day": 60, "stress_kpa": 50}]


class DirectServices:
    """The services' own functions, called in this thread."""

    strata = staticmethod(strata_values)
    strengths = staticmethod(correct_unconfined_strengths)

    def parameters(self, request: BaseModel) -> ParametersTableAnswer:
        return ParametersTableAnswer.model_validate_json(table_parameters(request))

    def ask(self, path: str, body: dict[str, object], answer: type[BaseModel]) -> BaseModel:
        return anyio.run(forecast_batch, SettlementBatchRequest(**body))


def assess_site(boreholes: list[Borehole], **design: object) -> SiteAssessment:
    """Under 50 kPa, placed over 60 days."""
    request = SiteAssessmentRequest(boreholes=boreholes, design={"loads": LOADS, **design})
    return SiteAssessment.model_validate_json(b"".join(assess(request, None, DirectServices())))


@cache
def fukui_sites(data: Path) -> Sites:
    """Each delivery is one site. Its logs and its tests lie in two folders."""
    folders = sorted((data / "fukui" / "deliveries").iterdir())
    return {one.name: _read(one, data / "fukui-logs" / one.name) for one in folders}


@cache
def british_sites(data: Path) -> Sites:
    """Each AGS file is one site. Borssele, in the Dutch North Sea, is left out."""
    files = [path for path in sorted(data.glob("ags*/*.ags")) if path.stem != "borssele"]
    return {path.stem: _read(path) for path in files}


@cache
def kunijiban_logs(data: Path) -> Sites:
    """Each log stands alone."""
    files = sorted(
        path for path in (data / "kunijiban").rglob("*") if path.suffix.lower() == ".xml"
    )
    return {path.stem: _read(path) for path in files}


def _read(*roots: Path) -> list[Borehole]:
    files = [
        Upload(str(path.relative_to(root.parent)), path.read_bytes())
        for root in roots
        for path in ([root] if root.is_file() else sorted(root.rglob("*")))
        if path.is_file()
    ]
    return read_boreholes(files, ReadOptions()).boreholes
