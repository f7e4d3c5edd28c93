"""Moves, forbids and withdraws by changing the rules, and matches again."""

from dataclasses import replace
from typing import NamedTuple

from evenmatch.core.errors import InputError, did_you_mean
from evenmatch.core.market import Market, model_of
from evenmatch.core.method import aims_at_stability, procedure_of
from evenmatch.core.names import Name, NameIndex
from evenmatch.core.result import Result
from evenmatch.core.verify import verify
from evenmatch.reading.directory import UNKNOWN, Directory
from evenmatch.registry import methods
from evenmatch.web.parcels import Parcel
from evenmatch.web.plan import File, Plan, needs_its_file
from evenmatch.web.screen import Position, Screen
from evenmatch.web.screens.result import Change, set_pairs, shown, withdrawn
from evenmatch.web.tables import as_csv

_PINNED, _FORBIDDEN, _WITHDRAWN, _RETURNED = "pinned", "forbidden", "withdrawn", "returned"
_MOST_BREACHES = 10


class Adjustment(NamedTuple):
    #: Any word that is not known frees the pair.
    action: str
    person: Name | None
    place: Name | None
    #: With several places each, the one that they are to leave.
    given_up: Name | None


def adjustment(result: Parcel[Result], action: str, *typed: str) -> Adjustment:
    """From the person, the place and what is given up, as they were typed."""
    market = result.opened().market
    people, places = model_of(market).parts[:2]
    is_of_one = action in (_WITHDRAWN, _RETURNED)
    if is_of_one:  # a place that is named beside a person is left over from another change
        typed = (typed[0], "", "") if typed[0].strip() else ("", typed[1], "")
    sides = (people, "person"), (places, "place"), (places, "place")
    person, place, given_up = (_named(text, *side) for text, side in zip(typed, sides, strict=True))
    if [person, place].count(None) > is_of_one:
        raise InputError(f"Name a person {'or' if is_of_one else 'and'} a place.")
    gone = [
        name
        for side, name in withdrawn(market)
        if (side, name) in (("left", person), ("right", place))
    ]
    if gone and action == _PINNED:
        raise InputError(f"{gone[0]!r} has withdrawn. Undo that first.")
    if given_up is not None and given_up not in result.opened().assignments.get(person, ()):
        raise InputError(f"{person!r} is not at {given_up!r}. Name one of their places, or none.")
    return Adjustment(action, person, place, given_up if action == _PINNED else None)


def adjusted(step: Position, plan: Plan, result: Parcel[Result], change: Adjustment) -> Screen:
    before, scheme = result.opened(), plan.attempt().proposal.scheme
    rules = dict(scheme.rules)
    if change.action in (_WITHDRAWN, _RETURNED):
        rules[_WITHDRAWN] = _withdrawals(before.market, change) or None
    else:
        for rule, pairs in _changed_pairs(before.market, change).items():
            plan, rules[rule] = plan.with_rule_file(rule, rules.get(rule), _as_file(rule, pairs))
    rules = {rule: value for rule, value in rules.items() if value is not None}
    plan = plan.with_scheme(replace(scheme, rules=rules))
    start = {"start": before} if _starts_from(before, change) else {}
    after = plan.run(plan.attempt().outcome(), **start)
    breaches = _breaches(before, after, change.person) if change.action == _PINNED else ()
    return shown(step, plan, after, Change(before, _title(change), breaches))


def _starts_from(before: Result, change: Adjustment) -> bool:
    """A fresh lot could move half of the people. Scripts rely on it for a stable method's pins."""
    is_refill = change.action in (_WITHDRAWN, _RETURNED) or needs_its_file(before)
    is_optimum = procedure_of(methods()[before.method]).is_optimum
    return is_optimum or (before.method == "left-optimal" and is_refill)


def _withdrawals(market: Market, change: Adjustment) -> list[tuple[str, Name | None]]:
    who = ("right", change.place) if change.person is None else ("left", change.person)
    others = [each for each in withdrawn(market) if each != who]
    return [*others, *[who] * (change.action == _WITHDRAWN)]


def _changed_pairs(market: Market, change: Adjustment) -> dict[str, list[tuple[Name, Name]]]:
    action, person, place, given_up = change
    old = set_pairs(market)
    is_repinned = action == _PINNED and not model_of(market).rules.takes_several
    new = {
        role: [pair for pair in pairs if pair not in ((person, place), (person, given_up))]
        for role, pairs in old.items()
    }
    new[_PINNED] = [pair for pair in new[_PINNED] if not (is_repinned and pair[0] == person)]
    if action in new and person is not None and place is not None:
        new[action].append((person, place))
        if given_up is not None and given_up != place:
            new[_FORBIDDEN].append((person, given_up))
    return {role: pairs for role, pairs in new.items() if pairs != old[role]}


def _as_file(rule: str, pairs: list[tuple[Name, Name]]) -> File | None:
    columns = {"left": (person for person, _ in pairs), "right": (place for _, place in pairs)}
    return File(f"{rule}.csv", as_csv(columns), rule, is_typed=True) if pairs else None


def _title(change: Adjustment) -> str:
    action, person, place, _ = change
    who = place if person is None else person
    return {
        _PINNED: f"{person} is now pinned to {place}",
        _FORBIDDEN: f"{person} is now kept from {place}",
        _WITHDRAWN: f"{who} has withdrawn",
        _RETURNED: f"{who} is back",
    }.get(action, f"{person} is no longer pinned to {place}, or kept from it")


def _breaches(before: Result, after: Result, person: Name | None) -> tuple[str, ...]:
    """If this person alone had moved."""
    verdict = verify(after.market, {**before.assignments, person: after.assignments[person]})
    found = list(verdict.violations)
    is_two_sided = model_of(after.market).parts.right is not None
    if not found and is_two_sided and aims_at_stability(methods()[after.method]):
        found = [f"{p} and {q} would rather be together." for p, q in verdict.blocking_pairs]
    more = len(found) - _MOST_BREACHES
    return (*found[:_MOST_BREACHES], *[f"And {more:,} more."] * (more > 0))


def _named(text: str, name_index: NameIndex, word: str) -> Name | None:
    if not text.strip():
        return None
    if (number := Directory.exactly(name_index, word).number_of(text)) == UNKNOWN:
        raise InputError(
            f"There is no {word} called {text!r}.{did_you_mean(text, name_index.names)}"
        )
    return name_index.names[number]
