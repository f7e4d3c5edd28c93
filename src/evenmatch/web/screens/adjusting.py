"""Moves, forbids and withdraws by changing the rules, and matches again."""

from collections import defaultdict
from dataclasses import replace
from typing import Any, NamedTuple

from evenmatch.core.errors import InputError, did_you_mean
from evenmatch.core.market import Market, model_of
from evenmatch.core.names import Name, NameIndex
from evenmatch.core.result import Result
from evenmatch.core.verify import verify
from evenmatch.core.words import count, listing
from evenmatch.reading.directory import UNKNOWN, Directory
from evenmatch.web.parcels import Parcel
from evenmatch.web.plan import Plan
from evenmatch.web.screen import Position, Screen
from evenmatch.web.screens.result import Change, set_pairs, shown, withdrawn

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
    rules = {**scheme.rules, **_new_rules(before.market, change)}
    plan = plan.with_scheme(replace(scheme, rules={k: v for k, v in rules.items() if v != []}))
    after = plan.run(plan.attempt().outcome())
    breaches = _breaches(before, after, change.person) if change.action == _PINNED else ()
    return shown(step, plan, after, Change(before, _title(change), change.person, breaches))


def _new_rules(market: Market, change: Adjustment) -> dict[str, Any]:
    """An empty list clears a rule."""
    action, person, place, given_up = change
    if action in (_WITHDRAWN, _RETURNED):
        who = ("right", place) if person is None else ("left", person)
        others = [each for each in withdrawn(market) if each != who]
        return {_WITHDRAWN: [*others, *[who] * (action == _WITHDRAWN)]}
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
    return {role: _as_rule(role, pairs) for role, pairs in new.items() if pairs != old[role]}


def _as_rule(role: str, pairs: list[tuple[Name, Name]]) -> Any:
    pins = defaultdict(list)
    for person, place in pairs:
        pins[str(person)].append(place)
    return dict(pins) if role == _PINNED and pairs else pairs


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
    verdict = verify(after.market, {**before.assignments, person: after.assignments[person]})  # type: ignore[index]
    found = list(verdict.violations)
    if not found and (added := len(verdict.blocking_pairs)) and verify(before.market, before):
        pairs = listing([f"{one} and {other}" for one, other in verdict.blocking_pairs], 3, str)
        found.append(f"{count(added, 'pair')} would rather be together: {pairs}.")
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
