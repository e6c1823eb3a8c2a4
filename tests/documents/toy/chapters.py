from softground_gateway.documents.chapters import chapter_of


def chapters(calculation):
    return [chapter_of(calculation, calculation, ["thrust"], calculation.say("The active state"))]
