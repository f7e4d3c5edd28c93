"""A module and a record for each rule. They apply in the order of _RULES."""

from evenmatch.core.rule_table import RULES
from evenmatch.rules import (
    even,
    forbidden,
    leftovers,
    loads,
    may_close,
    merit,
    minimums,
    periods,
    pinned,
    points,
    roster,
    supervisors,
    timetable,
    unlisted,
)

__all__ = ["RULES"]

_RULES = (
    roster.RULE,
    timetable.RULE,
    periods.RULE,
    loads.RULE,
    supervisors.RULE,
    merit.RULE,
    minimums.RULE,
    may_close.RULE,
    pinned.RULE,
    forbidden.RULE,
    leftovers.RULE,
    points.RULE,
    unlisted.RULE,
    even.RULE,
)
RULES.update((rule.name, rule) for rule in _RULES)
