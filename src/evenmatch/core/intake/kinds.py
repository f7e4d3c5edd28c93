"""The kinds that a rule names."""

import logging
from collections.abc import Iterable
from typing import Any

from evenmatch.core.errors import Faults, did_you_mean
from evenmatch.core.intake.applying import Draft
from evenmatch.core.intake.parts import checked_names, is_listing
from evenmatch.core.names import Name

_MOST_WARNINGS = 10


def checked_kinds(value: Any, where: str, faults: Faults) -> list[Name]:
    """One kind will do for a list of one."""
    if isinstance(value, set | frozenset):
        value = sorted(value, key=str)
    return checked_names(value if is_listing(value) else [value], where, faults)


def kind_numbers(named: Iterable[Name], rule: str, draft: Draft) -> dict[Name, int]:
    """A kind that nobody has gets a number after all the others."""
    named, kinds = list(dict.fromkeys(named)), draft.rules.kinds
    if kinds is None and named:
        draft.faults.add(f"{rule} names the kind {named[0]!r}, but nobody has kinds. Give kinds.")
    known = {} if kinds is None else dict(kinds.name_index.numbers)
    spellings = {_spelling(kind): kind for kind in known}
    unknown = sorted((kind for kind in named if kind not in known), key=repr)
    for number, kind in enumerate(unknown if kinds is not None else ()):
        if _spelling(kind) in spellings:
            meant = spellings[_spelling(kind)]
            draft.faults.add(f"{rule}: nobody is of the kind {kind!r}. Did you mean {meant!r}?")
        elif number < _MOST_WARNINGS:
            logging.getLogger("evenmatch").warning(
                "%s: nobody is of the kind %r.%s", rule, kind, did_you_mean(kind, known)
            )
    return known | {kind: number for number, kind in enumerate(unknown, len(known))}


def _spelling(kind: Name) -> str:
    return "".join(str(kind).casefold().split())
