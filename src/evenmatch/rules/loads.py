"""How many places each person takes."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from evenmatch.core.arrays import Flags, Ints, frozen, pair_keys, run_starts
from evenmatch.core.errors import Faults
from evenmatch.core.intake.applying import Draft
from evenmatch.core.intake.named_pairs import named
from evenmatch.core.intake.parts import Parts, by_name, checked_bounds, checked_count, is_listing
from evenmatch.core.limits import PLENTY, Limits
from evenmatch.core.method import Method, procedure_of
from evenmatch.core.names import Name
from evenmatch.core.options import Flag
from evenmatch.core.rule_table import Placed, Rule, bars_nothing
from evenmatch.core.rules import Loads, Pairs, Rules
from evenmatch.core.words import count, they_have

#: As people write a load: 3, or 2-4.
RANGE = re.compile(r"\s*(\d{1,9})\s*(?:(?:-|\u2013|\.\.|,|to)\s*(\d{1,9})\s*)?")


def _bounds(load: Any, where: str, faults: Faults) -> tuple[int, int]:
    if not (isinstance(load, list | tuple | np.ndarray) and is_listing(load)):
        return 0, min(checked_count(load, where, "load", faults), PLENTY)
    if len(load) != 2:
        faults.add(f"{where}: {load!r:.60} is not a load. Give a number, or (least, most).")
        return 0, 0
    least, most = checked_bounds(load, where, "load", faults)
    return least or 0, PLENTY if most is None else most


def _apply(draft: Draft, loads: Any) -> None:
    people, faults = draft.parts.people, draft.faults
    least, most = (bound.copy() for bound in draft.rules.loads_for(len(people)))
    if (given := by_name(loads)) is None:
        least[:], most[:] = _bounds(loads, "loads", faults)
    for person, load in (given or {}).items():
        bounds = _bounds(load, f"loads[{person!r}]", faults)
        if (number := draft.person(person, "loads")) is not None:
            least[number], most[number] = bounds
    draft.set(loads=Loads.unless_usual(frozen(least), frozen(most)))


def _from_text(text: str) -> Any:
    """Anything but a number or a range is left for `read`: a file, or a column's heading."""
    found = RANGE.fullmatch(text)
    if not found and not text.strip("0123456789+-.,: "):
        raise ValueError("Give a whole number, a range such as 2-4, a file or a column's heading.")
    return text if not found else (int(found[1]), int(found[2])) if found[2] else int(found[1])


def _saved(parts: Parts, rules: Rules) -> dict[Name, Any] | None:
    if rules.loads is None:
        return None
    rows = parts.people.rows
    each = zip(parts.people.submitted, *(b[rows].tolist() for b in rules.loads), strict=True)
    return {
        person: (least, None) if most == PLENTY else (least, most) if least else most
        for person, least, most in each
        if (least, most) != (0, 1)
    }


def _in_words(rules: Rules) -> str:
    if rules.loads is None:
        return ""
    least, most = rules.loads
    low, high = int(least.min()), int(most.max())
    places = "any number of places" if high == PLENTY else count(high, "place")
    if least.max() > low or most.min() < high:
        return f"loads that differ, of up to {places}".replace("up to any", "any")
    if high == PLENTY:
        return f"{count(low, 'place')} or more each" if low else f"{places} each"
    return f"{'exactly' if low == high else f'{low} to' if low else 'up to'} {places} each"


def _refusal(_: Parts, rules: Rules, method: Method) -> str:
    has_least = rules.loads is not None and bool(rules.loads.least.any())
    return "promise a least load" * (has_least and not procedure_of(method).is_optimum)


def _limits(parts: Parts, rules: Rules, pairs: Pairs) -> Iterator[Limits]:
    least, most = rules.loads_for(len(parts.people))

    def needs(persons: Ints) -> str:
        return they_have(parts.people.named(persons), "need", int(least[persons].sum()), "place")

    def takes(persons: Ints) -> str:
        total = int(most[persons].sum())
        return they_have(parts.people.named(persons), "take", total, "place", "at most ")

    yield Limits(pairs.person, least, most, needs, takes)


def _needs(parts: Parts, rules: Rules) -> Iterator[tuple[Flags, Flags]]:
    yield rules.loads_for(len(parts.people)).least > 0, np.ones(len(parts.places), np.bool_)


def _violations(placed: Placed) -> Iterator[str]:
    parts, rules, pairs, _ = placed
    for person, place in named(pairs.among(~run_starts(pair_keys(*pairs))), parts):
        yield f"{person!r} has {place!r} twice."
    least, most = rules.loads_for(len(parts.people))
    counts = np.bincount(pairs.person, minlength=len(least))
    for person in np.flatnonzero((counts < least) | (counts > most)).tolist():
        has = f"{parts.people.names[person]!r} has {count(int(counts[person]), 'place')}"
        if counts[person] < least[person]:
            yield f"{has}, under their least load of {least[person]}."
        else:
            yield f"{has}, over their load of {most[person]}."


_HELP = "How many places each person takes: at most N, from N to M, or by a file or a column."
RULE = Rule(
    "loads",
    Flag(_HELP, "N|N-M|FILE|HEADING"),
    apply=_apply,
    from_text=_from_text,
    saved=_saved,
    in_words=_in_words,
    refusal=_refusal,
    needs=_needs,
    limits=_limits,
    violations=_violations,
    bars=bars_nothing,
)
