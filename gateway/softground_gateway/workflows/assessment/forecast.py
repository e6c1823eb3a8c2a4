"""One borehole's forecast, from the consolidation service's answers."""

import re
from collections import defaultdict
from collections.abc import Sequence

from softground.messages import Message
from softground.notes import Notes
from softground_consolidation.schemas.settlement import SettlementAnswer, SettlementOutcome
from softground_consolidation.schemas.uncertainty import LayerScatter, SettlementBand
from softground_gateway.ground.layers import span
from softground_gateway.ground.profile import GroundProfile, Seam
from softground_gateway.ground.review import warn_of_evidence
from softground_gateway.workflows.assessment.schemas import (
    AssessedBorehole,
    NextTest,
    SettlementByMethod,
    SpreadSource,
    Verdict,
)

_LAYER_POINTER = re.compile(r"/layers/(\d+)")
_FORECAST = (
    "final_settlement_m",
    "time_day",
    "settlement_m",
    "degree",
    "load_kpa",
    "time_to_degree",
    "residual",
)
_LEAST_SHOWN_FRACTION = 0.02
# Two answers differ much where one is this many times the other, and by this many metres.
_MUCH, _NOTABLE_M = 1.5, 0.05


class Forecast:
    """Gathers what is known of one borehole, and ends in `answer`."""

    def __init__(self, profile: GroundProfile) -> None:
        self._borehole = AssessedBorehole.model_construct(None, **dict(profile))
        self.notes = Notes()
        self.notes.adopt(profile.warnings, profile.assumptions)
        if profile.layers and not profile.settling_layers:
            message = Message(
                "There is no forecast: no clay, silt or peat was found down to {depth:g} m. The"
                " settlement of coarse soil is not modelled.",
                depth=profile.layers[-1].bottom_m,
            )
            self.notes.warn("no_compressible_layer", message)

    def take(
        self,
        case: dict[str, object],
        outcome: SettlementOutcome,
        factors: Sequence[LayerScatter],
        limit_m: float | None,
    ) -> None:
        """The answer to the adopted case."""
        borehole = self._borehole
        borehole.settlement_request = case
        if not (result := outcome.result):
            error = (outcome.errors or [])[0]
            message = Message(
                "There is no forecast. {why}", why=self._placed(error.detail, error.pointer)
            )
            self.notes.warn("not_solved", message, severity="critical")
            return
        self.notes.use(*result.methods)
        for warning in result.warnings:
            message = self._placed(warning.message, warning.pointer)
            self.notes.warn(warning.code, message, severity=warning.severity)
        self.notes.adopt([], result.assumptions)
        for name in _FORECAST:
            setattr(borehole, name, getattr(result, name))
        for layer, solved in zip(borehole.layers, result.layers, strict=False):
            layer.final_effective_stress_kpa = solved.final_effective_stress_kpa
            layer.final_settlement_m = solved.final_settlement_m
        shares = [abs(layer.final_settlement_m or 0) for layer in borehole.layers]
        borehole.evidence = warn_of_evidence(borehole.layers, shares, self.notes)
        if result.band:
            self._take_band(result.band, factors, limit_m)
        self._warn_of_rebound(result)

    def compare_methods(self, by_method: SettlementByMethod) -> None:
        self._borehole.final_settlement_by_method = by_method
        adopted = self._borehole.final_settlement_m or 0
        greatest = max(filter(None, dict(by_method).values()), default=0)
        if greatest > max(_MUCH * adopted, adopted + _NOTABLE_M):
            message = Message(
                "Another method gives {other:.2f} m in place of {adopted:.2f} m. Compare them in"
                " final_settlement_by_method, and choose one with design.method.",
                other=greatest,
                adopted=adopted,
            )
            self.notes.warn("methods_disagree", message)

    def compare_seam(self, seam: Seam, other: SettlementAnswer) -> None:
        """`other` is the forecast with the opposite choice of whether the seam drains."""
        days = self._borehole.time_to_degree
        t90, seam.t90_other_way_day = days and days[-1].time_day, other.time_to_degree[-1].time_day
        if not (t90 and seam.t90_other_way_day) or max(t90, seam.t90_other_way_day) < _MUCH * min(
            t90, seam.t90_other_way_day
        ):
            return
        values = {
            "span": span(seam.top_m, seam.bottom_m),
            "t90": t90,
            "other": seam.t90_other_way_day,
        }
        if seam.drains:
            message = Message(
                "The seam from {span} was taken to drain. If it does not, 90 % takes {other:,.0f}"
                " days in place of {t90:,.0f}. Set `drains` for it.",
                **values,
            )
        else:
            message = Message(
                "The seam from {span} was taken not to drain. If it does, 90 % takes {other:,.0f}"
                " days in place of {t90:,.0f}. Set `drains` for it.",
                **values,
            )
        self.notes.warn("seam_decides_rate", message)

    def answer(self) -> AssessedBorehole:
        self._borehole.warnings = self.notes.warnings
        self._borehole.assumptions = self.notes.assumptions
        return self._borehole

    def _take_band(
        self, band: SettlementBand, factors: Sequence[LayerScatter], limit_m: float | None
    ) -> None:
        borehole = self._borehole
        borehole.final_settlement_band_m = band.final_settlement_m
        borehole.settlement_band_m = band.settlement_m
        borehole.residual_band_m = band.residual_settlement_m
        sources = [
            SpreadSource(
                stratum=borehole.layers[factor.layers[0]].stratum,
                parameter=factor.parameter,
                final_variance_fraction=band.final_variance_shares[at],
                residual_variance_fraction=band.residual_variance_shares
                and band.residual_variance_shares[at],
            )
            for at, factor in enumerate(factors)
        ]
        sources.sort(
            key=lambda x: -max(x.final_variance_fraction, x.residual_variance_fraction or 0)
        )
        borehole.spread = [
            x
            for x in sources
            if max(x.final_variance_fraction, x.residual_variance_fraction or 0)
            >= _LEAST_SHOWN_FRACTION
        ]
        borehole.next_test = self._next_test(sources)
        if borehole.evidence == "design":
            message = Message(
                "The design's own values are taken as exact, so they add nothing to the band."
            )
            self.notes.warn("band_leaves_out_design_values", message, severity="note")
        if limit_m and borehole.residual and band.residual_settlement_m:
            best_m = borehole.residual.residual_settlement_m
            safe = band.residual_settlement_m.p90 <= limit_m
            borehole.verdict = Verdict(
                result="ng" if best_m > limit_m else "ok" if safe else "marginal",
                limit_m=limit_m,
                probability_within_limit=band.probability_within_limit,
            )

    def _next_test(self, sources: Sequence[SpreadSource]) -> NextTest | None:
        """One oedometer test measures all the parameters, so it goes where most spread arises."""
        of_residual = any(source.residual_variance_fraction for source in sources)
        shares: dict[str, float] = defaultdict(float)
        for source in sources:
            share = (
                source.residual_variance_fraction if of_residual else source.final_variance_fraction
            )
            shares[source.stratum] += share or 0
        if not any(shares.values()):
            return None
        stratum, fraction = max(shares.items(), key=lambda entry: entry[1])
        members = [layer for layer in self._borehole.layers if layer.stratum == stratum]
        layer = max(members, key=lambda layer: abs(layer.final_settlement_m or 0))
        depth_m = round((layer.top_m + layer.bottom_m) / 2, 1)
        description = Message(
            "An oedometer test on an undisturbed sample of {stratum} from about {depth:g} m. That"
            " stratum causes {share:.0%} of the variance.",
            stratum=stratum,
            depth=depth_m,
            share=min(fraction, 1),
        )
        return NextTest(
            test="oedometer",
            stratum=stratum,
            depth_m=depth_m,
            variance_fraction=round(min(fraction, 1), 4),
            description=description,
        )

    def _warn_of_rebound(self, result: SettlementAnswer) -> None:
        peak_m = max(result.settlement_m, default=0)
        unloads = any(a - b > 1 for a, b in zip(result.load_kpa, result.load_kpa[1:], strict=False))
        slopes = (layer.parameters.swelling_index for layer in self._borehole.layers)
        rebounds = unloads and peak_m - result.final_settlement_m > 0.01
        if rebounds and any(
            slope and slope.source not in ("design", "assumed") for slope in slopes
        ):
            message = Message(
                "The ground rebounds along its slope of first loading below yield, which is about"
                " twice as steep as a real swelling line. Give swelling_index to compare."
            )
            self.notes.warn("rebound_overstated", message)

    def _placed(self, remark: Message, pointer: str | None) -> Message:
        """The consolidation service's words, with the depth in place of its pointer."""
        if not (at := _LAYER_POINTER.match(pointer or "")):
            return remark
        layer = self._borehole.layers[int(at[1])]
        return Message("{span}: {remark}", span=span(layer.top_m, layer.bottom_m), remark=remark)
