"""The screen that shows a result, and lets pairs be pinned or forbidden."""

from typing import Any

from evenmatch.core.errors import InputError, did_you_mean
from evenmatch.core.market import Market, model_of
from evenmatch.core.names import Name, NameIndex
from evenmatch.core.result import Result
from evenmatch.core.words import listing
from evenmatch.reading.directory import UNKNOWN, Directory
from evenmatch.report.document import Report
from evenmatch.web.plan import Plan
from evenmatch.writing.outputs import verified

_MOST_MOVES, _MOST_SUGGESTED = 200, 5000


def view(plan: Plan, known: Result | None, before: Result | None) -> dict[str, Any]:
    """`known` is the plan's result, if that has been found already."""
    result = known or plan.run(plan.read())
    report, market = Report(result, verified(result), plan.command), result.market
    moves = None
    if before is not None:
        moves = [(name, _held(before, name), _held(result, name)) for name in market.left_names]
        moves = [move for move in moves if move[1] != move[2]]
    return {
        **report.contents(),
        "report": report,
        "n_moves": moves and len(moves),
        "moves": moves and moves[:_MOST_MOVES],
        "set_pairs": set_pairs(market),
        "suggestions": [
            names[:_MOST_SUGGESTED] for names in (market.left_names, market.right_names)
        ],
        "is_pool": model_of(market).parts.is_pool,
    }


def _held(result: Result, person: Name) -> str | None:
    places = result.assignments.get(person)
    return listing(places, len(places), str) if places else None


def set_pairs(market: Market) -> dict[str, list[tuple[Name, Name]]]:
    people, places = model_of(market).parts[:2]
    return {
        role: list(zip(people.named(pairs.person), places.named(pairs.place), strict=True))
        for role, pairs in (
            ("pinned", model_of(market).rules.pinned),
            ("forbidden", model_of(market).rules.forbidden),
        )
    }


def with_pair(plan: Plan, market: Market, action: str, person: str, place: str) -> Plan:
    """`action` is "pinned", "forbidden", or anything else to free the pair."""
    pair = (
        _named(person, model_of(market).parts.people, "person"),
        _named(place, model_of(market).parts.places, "place"),
    )
    for role, pairs in set_pairs(market).items():
        is_repinned = action == role == "pinned" and not model_of(market).rules.takes_several
        kept = [p for p in pairs if p != pair and not (is_repinned and p[0] == pair[0])]
        if (changed := kept + [pair] * (action == role)) != pairs:
            plan = plan.with_pairs(role, changed)
    return plan


def _named(text: str, name_index: NameIndex, word: str) -> Name:
    if (number := Directory.exactly(name_index, word).number_of(text)) == UNKNOWN:
        raise InputError(
            f"There is no {word} called {text!r}.{did_you_mean(text, name_index.names)}"
        )
    return name_index.names[number]
