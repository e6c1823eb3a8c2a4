"""The service routes that can be fed files, and the JSON that the files become."""

from collections.abc import Callable, Sequence
from typing import Any

from softground.errors import InputError
from softground.messages import Message
from softground_gateway.readers.feeds import oedometer, plates, samples, series, shear
from softground_gateway.readers.feeds.uploaded_request import UploadedRequest
from softground_gateway.readers.report import Journal, ReadOptions
from softground_gateway.readers.uploads import Upload

Feed = Callable[[Sequence[Upload], UploadedRequest], None]

FEEDS: dict[str, Feed] = {
    "/v1/consistency/classification-table": samples.classification_table,
    "/v1/consistency/mixture-table": samples.mixture_table,
    "/v1/consistency/grading": series.grading,
    "/v1/estimation/parameters-table": samples.parameters_table,
    "/v1/estimation/calibration": samples.calibration,
    "/v1/estimation/triaxial-tests": shear.triaxial_tests,
    "/v1/estimation/direct-shear-tests": shear.direct_shear_tests,
    "/v1/consolidation/increment": oedometer.increment,
    "/v1/consolidation/compression-curve": oedometer.compression_curve,
    "/v1/consolidation/oedometer-test": oedometer.whole_test,
    "/v1/consolidation/back-analysis": plates.settlement_plate,
    "/v1/consolidation/plates": plates.site_plates,
    "/v1/settling/column-tests": series.column_tests,
}


def feed(
    path: str, files: Sequence[Upload], parameters: Any = None, options: ReadOptions | None = None
) -> UploadedRequest:
    """The request for `path` from files and its remaining `parameters`. It belongs in a thread."""
    if not isinstance(parameters, dict | None):
        raise InputError(
            "/parameters", Message("Must be an object with the request's remaining fields.")
        )
    request = UploadedRequest(Journal(options), parameters or {})
    FEEDS[path](files, request)
    request.add_parameters()
    return request
