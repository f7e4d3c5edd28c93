"""Those whom their lists do not place go into the spare seats."""

from evenmatch.core.checks import true_or_false
from evenmatch.core.options import Flag
from evenmatch.core.rule_table import Form, Rule, bars_nothing
from evenmatch.core.rules import FILL, Rules


def _in_words(rules: Rules) -> str:
    fullest = ", the fullest places first" * rules.fills_fullest
    return f"leftovers fill the spare seats{fullest}" * rules.leftovers


RULE = Rule(
    "leftovers",
    Flag("Put the unplaced into the spare seats, evenly."),
    lambda value, _: true_or_false(value, "leftovers", FILL),
    lambda draft, value: draft.set(leftovers=bool(value), fills_fullest=value == FILL),
    forms=(Form(FILL, Flag("Put the unplaced into the fullest places that have room."), FILL),),
    saved=lambda _, rules: FILL if rules.fills_fullest else rules.leftovers or None,
    in_words=_in_words,
    bars=bars_nothing,
)
