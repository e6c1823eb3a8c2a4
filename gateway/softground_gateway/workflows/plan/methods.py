"""The reclamation plan's entry in the method catalogue."""

from softground.messages import Message
from softground.methods import Method

RECLAMATION_PLAN = "reclamation-plan"

METHODS = (
    Method.of(
        id=RECLAMATION_PLAN,
        title=Message("From the soil to be dredged to usable land"),
        source=Message("Softground's own composition, set out in docs/reclamation-plan.md"),
        equation=Message(
            "Samples are blended by dry mass. Solids = in-situ volume / (1 + e). Grains over"
            " 0.075 mm drop out unless a test says otherwise. Mud and seabed are one column, solved"
            " from the first day of dredging. Each design has its own creep after hand-over."
        ),
        units=Message("m, m³, kPa, days"),
        validity=Message("A pond much wider than it is deep. Stability is not checked."),
    ),
)
