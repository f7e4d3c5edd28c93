"""Two people who apply together, with one list of pairs of places."""

from evenmatch.core.options import Flag
from evenmatch.core.rule_table import FILE, Rule

RULE = Rule(
    "couples",
    Flag("Couples, each with a joint list of pairs of places.", FILE),
    in_words=lambda rules: "",
    is_two_sided=True,
)
