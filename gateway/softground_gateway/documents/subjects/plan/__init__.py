"""Reclamation plans."""

from softground_gateway.documents.spec import DocumentSpec, deferred, plots_in
from softground_gateway.documents.subjects import estimation, settling, site
from softground_gateway.language.translation import translatable

ROUTES = {
    "/v1/reclamation-plans": DocumentSpec(
        translatable("Reclamation plan"),
        plots_in(
            f"{__name__}.plots",
            "mud-level",
            "settlement",
            "profiles",
            "section",
            "plasticity-chart",
        ),
        answer=settling.MATERIAL.under("mud")
        | settling.AREAS.under("pond")
        | settling.ENSEMBLE.under("filling.ensemble")
        | settling.PROFILE.under("capping.profile")
        | settling.INNER_FORECAST.under(
            "filling.forecast", "settlement.untreated_forecast", "settlement.treated_forecast"
        ),
        request=site.SAMPLE.under("soil.samples")
        | site.BOREHOLE.under("seabed.borehole")
        | (settling.MATERIAL | settling.COLUMNS | settling.STRENGTH.under("strength")).under("mud")
        | settling.AREAS.under("pond.areas")
        | settling.COVARIANCE.under("uncertainty")
        | settling.SURCHARGES
        | estimation.CORRELATIONS,
        chapters=deferred(f"{__name__}.chapters", "chapters"),
        drawing=deferred(f"{__name__}.drawing", "write"),
        model=deferred(f"{__name__}.model", "write"),
        picks=("epsg", "exaggeration"),
        meets_requirements=lambda answer: answer["summary"]["feasible"] is not False,
        is_screening=lambda answer: answer["summary"]["screening"],
        is_job=True,
    )
}
