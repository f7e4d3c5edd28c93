"""A place may stay empty instead of meeting its minimum."""

from evenmatch.core.checks import true_or_false
from evenmatch.core.intake.parts import Parts
from evenmatch.core.method import Method, procedure_of
from evenmatch.core.options import Flag
from evenmatch.core.rule_table import Rule
from evenmatch.core.rules import Rules


def _refusal(parts: Parts, rules: Rules, method: Method) -> str:
    """Who blocks would depend on which places are open."""
    is_refused = rules.may_close and parts.right is not None and not procedure_of(method).is_optimum
    return "let places close" * is_refused


RULE = Rule(
    "may_close",
    Flag("A place may stay empty instead of meeting its minimum."),
    lambda value, _: true_or_false(value, "may_close"),
    lambda draft, value: draft.set(may_close=value),
    saved=lambda _, rules: rules.may_close or None,
    refusal=_refusal,
)
