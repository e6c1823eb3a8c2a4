"""What every document says of a borehole's forecast."""

from softground_gateway.documents.calculation import Calculation
from softground_gateway.documents.notices import places


def screening_caution(calculation: Calculation, name: str | None) -> str | None:
    """Names the boreholes whose forecast rests on the log, unless it is all that are shown."""
    shown = [hole for hole in calculation.answer["boreholes"] if name in (None, hole["name"])]
    screened = [{"subject": hole["name"]} for hole in shown if hole.get("evidence") == "log"]
    if not screened:
        return None
    if len(screened) == len(shown):
        return calculation.say("Screening from the log, with few or no tests: not for design.")
    return calculation.say(
        "Screening from the log, with few or no tests, at {places}: not for design.",
        places=places(screened, calculation.lang),
    )
