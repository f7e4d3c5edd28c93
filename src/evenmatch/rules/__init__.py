"""A module and a record for each rule."""

from importlib import import_module

from evenmatch.core.rule_table import Rule

# They apply in this order: first those that settle who and what is in the market.
_MODULES = (
    "roster",
    "couples",
    "timetable",
    "periods",
    "loads",
    "supervisors",
    "merit",
    "minimums",
    "may_close",
    "pinned",
    "forbidden",
    "withdrawn",
    "together",
    "apart",
    "sizes",
    "kinds",
    "open_to",
    "quotas",
    "leftovers",
    "points",
    "unlisted",
    "even",
    "reserves",
)
RULES: dict[str, Rule] = {name: import_module(f"{__name__}.{name}").RULE for name in _MODULES}
