"""What the ground model asks of the services. The caller decides how they are reached."""

from typing import Protocol

from softground_consistency.schemas.strength_table import (
    StrengthCorrectionTableAnswer,
    StrengthCorrectionTableRequest,
)
from softground_estimation.schemas.parameters import ParametersTableAnswer, ParametersTableRequest
from softground_estimation.schemas.strata import StrataAnswer, StrataRequest


class SoilServices(Protocol):
    def parameters(self, request: ParametersTableRequest) -> ParametersTableAnswer: ...

    def strata(self, request: StrataRequest) -> StrataAnswer: ...

    def strengths(
        self, request: StrengthCorrectionTableRequest
    ) -> StrengthCorrectionTableAnswer: ...
