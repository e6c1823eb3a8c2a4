"""Tables with one row for each load stage, which give a strain or dial in place of a void ratio."""

from typing import Any

from softground.messages import Message
from softground_gateway.readers.feeds.runs import Run
from softground_gateway.readers.report import FileError, Journal


def supply_void_ratios(run: Run, initial_void_ratio: Any, journal: Journal) -> None:
    """Give a run without void ratios those of its strains: e = e0 − ε (1 + e0).

    A dial gives the strain with the specimen's initial height. It must run on through the test.
    """
    table = run.table
    if run.first("void_ratio") is not None:
        return
    source = table.require("strain_pct", "settlement_mm")
    e0, height = (
        run.first("initial_void_ratio") or initial_void_ratio,
        run.first("specimen_height_mm"),
    )
    if not isinstance(e0, int | float) or (source == "settlement_mm" and not height):
        cause = Message(
            "There is no void ratio column. To work it out from {field}, the file must give "
            "{needed}.",
            field=source,
            needed=[
                "initial_void_ratio",
                *(["specimen_height_mm"] if source == "settlement_mm" else []),
            ],
        )
        raise FileError(run.place(None, source), cause)
    whole = 100 if source == "strain_pct" else height
    void_ratios = table.values.setdefault("void_ratio", [None] * len(table))
    for record, change in zip(run.records, _downwards(run, source), strict=True):
        void_ratios[record] = None if change is None else round(e0 - change / whole * (1 + e0), 6)
    table.bindings.setdefault("void_ratio", table.bindings[source])
    cause = Message(
        "The void ratios were worked out from this column, counted from the test's start."
    )
    journal.warn("column_assumed", run.place(None, source), cause, "note")


def _downwards(run: Run, name: str) -> list[float | None]:
    """The values with compression positive, less the dial's zero where a row has no load."""
    values = run.values(name)
    zero = values[0] or 0 if run.values("stress_kpa")[0] == 0 else 0
    sign = -1 if sum(value - zero for value in values if value is not None) < 0 else 1
    return [None if value is None else sign * (value - zero) for value in values]
