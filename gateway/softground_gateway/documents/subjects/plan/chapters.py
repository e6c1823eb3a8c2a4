"""A plan's report: the summary, the inputs, then each of its five answers."""

from dataclasses import replace

from softground_gateway.documents import sheets
from softground_gateway.documents.calculation import Calculation
from softground_gateway.documents.chapters import Chapter, chapter_of
from softground_gateway.language.translation import translatable

# The part of the answer, with its title, its plot, and the other parts that are printed with it.
_STEPS = {
    "separation": (translatable("Sand and fines"), "plasticity-chart", ()),
    "filling": (translatable("Filling the pond"), "mud-level", ("mud", "pond")),
    "capping": (translatable("The fill on the day of capping"), "profiles", ()),
    "settlement": (translatable("Settlement and improvement"), "settlement", ("seabed",)),
    "land": (translatable("The finished land"), "section", ()),
}


def chapters(calculation: Calculation) -> list[Chapter]:
    answer, say, layout = calculation.answer, calculation.say, calculation.spec.answer
    tests = {"narrowing_tests": answer["narrowing_tests"]} if answer["narrowing_tests"] else {}
    summary = sheets.results(calculation.part(answer["summary"] | tests, {}, "summary"))
    found = [
        Chapter(say("Summary"), calculation.warnings, results=summary),
        Chapter(say("Inputs"), None, calculation.assumptions, inputs=sheets.inputs(calculation)),
    ]
    for key, (title, plot, others) in _STEPS.items():
        part = answer[key] | {other: answer[other] for other in others}
        spec = replace(calculation.spec, answer=layout.inside(key) | layout)
        printed = replace(calculation, spec=spec, answer=part, request={})
        chapter = chapter_of(printed, calculation, [plot], say(title))
        found.append(replace(chapter, warnings=None, assumptions=[]))
    return found
