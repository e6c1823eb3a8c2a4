"""What Kawamura's data says of a soil's type and state (§2.2, §2.3, §3.1)."""

import numpy as np

from softground.messages import Message
from softground_estimation.chain import Chains
from softground_estimation.fields import IP, PC, QU, WP, W
from softground_estimation.schemas.parameters import SoilIndication
from softground_estimation.schemas.samples import COHESIVE_SOILS

_TYPE = "kawamura-2017/soil-type"
_STATE = "kawamura-2017/soil-state"


def soil_indications(chains: Chains) -> list[SoilIndication]:
    """For a table of one row. They rest on measured values, but for the yield stress of eq. 7."""
    water, plastic, plasticity, qu = (
        found.value[0] if found.measured[0] else np.nan
        for found in (chains.estimates[name] for name in (W, WP, IP, QU))
    )
    cohesive = chains.soils.among(COHESIVE_SOILS)[0]
    liquidity = (water - plastic) / plasticity if plasticity > 0.01 else np.nan
    strength_ratio = qu / 2 / chains.estimates[PC].value[0]
    candidates = (
        (
            water < 20,
            "typical_of_gravel",
            water,
            _TYPE,
            Message(
                "Saturated soil with a water content under 20 % has, on average, the grading of "
                "gravel."
            ),
        ),
        (
            20 <= water < 40,
            "typical_of_sand",
            water,
            _TYPE,
            Message(
                "Saturated soil with a water content of 20 to 40 % has, on average, the grading "
                "of a sand or weathered rock."
            ),
        ),
        (
            water >= 40,
            "typical_of_cohesive_soil",
            water,
            _TYPE,
            Message(
                "Saturated soil with a water content of 40 % or more has, on average, the grading "
                "of a cohesive soil."
            ),
        ),
        (
            cohesive and water <= 30,
            "probably_stable",
            water,
            _STATE,
            Message(
                "Cohesive soil with a water content up to 30 % is mostly overconsolidated (IL < "
                "0.5), of normal or low activity (A < 1.25), and fairly strong."
            ),
        ),
        (
            cohesive and liquidity < 0.5,
            "probably_overconsolidated",
            liquidity,
            _STATE,
            Message("A liquidity index under 0.5 marks overconsolidated soil."),
        ),
        (
            cohesive and strength_ratio < 0.25,
            "low_strength_ratio",
            strength_ratio,
            _STATE,
            Message(
                "The strength increase ratio, m = qu / (2 pc), is under 0.25, which is rather low."
            ),
        ),
    )
    return [
        SoilIndication(code=code, message=message, value=value, method=method)
        for holds, code, value, method, message in candidates
        if holds
    ]
