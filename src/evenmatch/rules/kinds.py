"""Labels for people, such as a year or a skill, which other rules go by."""

from typing import Any

from evenmatch.core.intake.applying import Draft
from evenmatch.core.intake.kinds import checked_kinds
from evenmatch.core.intake.parts import Parts, checked_mapping
from evenmatch.core.labels import Labels
from evenmatch.core.names import Name
from evenmatch.core.options import Flag
from evenmatch.core.rule_table import FILE_OR_HEADING, Rule, bars_nothing
from evenmatch.core.rules import Rules
from evenmatch.core.words import count


def _apply(draft: Draft, given: dict[Any, Any]) -> None:
    people = draft.parts.people
    kinds = {
        people.names[person]: checked_kinds(theirs, f"kinds[{name!r}]", draft.faults)
        for name, theirs in given.items()
        if (person := draft.person(name, "kinds")) is not None and theirs is not None
    }
    draft.set(kinds=Labels.of(kinds, people))
    draft.keep("kinds", kinds)


def _saved(_: Parts, rules: Rules) -> dict[Name, list[Name]] | None:
    kinds = rules.own.get("kinds")
    return kinds and {person: list(theirs) for person, theirs in kinds.items()}


def _fingerprint(_: Parts, rules: Rules) -> list[Any]:
    assert rules.kinds is not None
    names, offsets, labels = rules.kinds
    return [[*names.names], offsets.tolist(), labels.tolist()]


def _in_words(rules: Rules) -> str:
    number = 0 if rules.kinds is None else len(rules.kinds.name_index)
    return f"{count(number, 'kind')} of people" if number else ""


_HELP = "What each person is, such as their year, by a file or a column. May be repeated."
RULE = Rule(
    "kinds",
    Flag(_HELP, FILE_OR_HEADING),
    lambda value, _: checked_mapping(value, "kinds", '{"Ana": ["Year 2", "girl"]}'),
    _apply,
    repeats=True,
    saved=_saved,
    fingerprint=_fingerprint,
    in_words=_in_words,
    is_on_lists=True,
    bars=bars_nothing,
)
