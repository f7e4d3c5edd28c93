"""Those whom their lists do not place go into the spare seats."""

from evenmatch.core.checks import true_or_false
from evenmatch.core.options import Flag
from evenmatch.core.rule_table import Rule, bars_nothing

RULE = Rule(
    "leftovers",
    Flag("Put the unplaced into the spare seats, evenly."),
    lambda value, _: true_or_false(value, "leftovers"),
    lambda draft, value: draft.set(leftovers=value),
    saved=lambda _, rules: rules.leftovers or None,
    in_words=lambda rules: "leftovers fill the spare seats" * rules.leftovers,
    bars=bars_nothing,
)
