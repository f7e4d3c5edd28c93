"""A place may stay empty instead of meeting its minimum and its quotas."""

from typing import Any

from evenmatch.core.errors import Faults, InputError
from evenmatch.core.intake.applying import Draft
from evenmatch.core.intake.parts import Parts, checked_names, is_listing
from evenmatch.core.method import Method, procedure_of
from evenmatch.core.names import Name
from evenmatch.core.options import Flag
from evenmatch.core.rule_table import FILE, Form, Rule
from evenmatch.core.rules import Rules


def _checked(value: Any, faults: Faults) -> bool | list[Name]:
    if is_listing(value):
        return checked_names(value, "may_close", faults)
    if not isinstance(value, bool):
        raise InputError(f"may_close is {value!r}. Use True or False, or give a list of places.")
    return value


def _apply(draft: Draft, value: bool | list[Name]) -> None:
    if isinstance(value, bool):
        draft.set(may_close=value)
        return
    places = (draft.place(name, "may_close") for name in draft.by_place(dict.fromkeys(value)))
    draft.set(may_close=tuple(sorted(p for p in places if p is not None)) or False)


def _saved(parts: Parts, rules: Rules) -> bool | list[Name] | None:
    if isinstance(rules.may_close, bool):
        return rules.may_close or None
    return list(parts.places.named(parts.places.rows[rules.closable[parts.places.rows]]))


def _refusal(parts: Parts, rules: Rules, method: Method) -> str:
    """Who blocks would depend on which places are open."""
    is_refused = parts.right is not None and not procedure_of(method).is_optimum
    return "let places close" * bool(is_refused and rules.may_close)


RULE = Rule(
    "may_close",
    Flag("A place may stay empty instead of meeting its minimum and quotas."),
    _checked,
    _apply,
    forms=(Form("only", Flag("The same, for these places alone.", FILE)),),
    saved=_saved,
    refusal=_refusal,
)
