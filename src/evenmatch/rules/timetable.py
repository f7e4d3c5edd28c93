"""Nobody takes two places of one activity, or two that share a time."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from evenmatch.core.arrays import Flags, Ints, pair_keys
from evenmatch.core.errors import Faults, InputError, likely_slips
from evenmatch.core.intake.applying import Draft
from evenmatch.core.intake.parts import Parts, checked_names, is_listing
from evenmatch.core.labels import Labels
from evenmatch.core.limits import Limits
from evenmatch.core.names import Name, NameIndex
from evenmatch.core.options import Flag
from evenmatch.core.phrases import Phrase, in_both_voices
from evenmatch.core.rule_table import FILE, Moves, Placed, Rule
from evenmatch.core.rules import Pairs, Rules
from evenmatch.core.timetable import Session, Timetable
from evenmatch.core.words import count, listing
from evenmatch.runtime.lazy import on_first_call

with on_first_call():
    from evenmatch.core.intake.activities import with_places

_ENTRY = '{"activity": "Archery", "times": ["am"]}'


def _checked(given: Any, faults: Faults) -> dict[Name, Session]:
    if not isinstance(given, Mapping):
        raise InputError(f"timetable is a {type(given).__name__}. Give {{place: {_ENTRY}}}.")
    sessions = {}
    for place in checked_names(given, "timetable", faults):
        where, entry = f"timetable[{place!r}]", given[place]
        if not isinstance(entry, Mapping) or not set(entry) <= {"activity", "times"}:
            faults.add(f"{where}: {entry!r:.80} is not an entry. Write {_ENTRY}.")
            continue
        activity, times = (
            [] if entry.get(k) is None else [entry[k]] for k in ("activity", "times")
        )
        if times and is_listing(entry["times"]):
            is_set = isinstance(entry["times"], set | frozenset)
            times = sorted(entry["times"], key=str) if is_set else entry["times"]
        activities, times = (checked_names(names, where, faults) for names in (activity, times))
        sessions[place] = Session(activities[0] if activities else None, tuple(times))
    return sessions


def _other_names(sessions: dict[Name, Session], _: Sequence[Name]) -> list[Name]:
    return [*sessions, *(s.activity for s in sessions.values() if s.activity is not None)]


def apply_timetable(draft: Draft, sessions: dict[Name, Session]) -> None:
    parts, stands_for = draft.parts, defaultdict(list)
    for place, (activity, _) in sessions.items():
        if activity is not None and activity not in sessions:
            stands_for[activity].append(place)
    known = [p for name in parts.places.submitted for p in stands_for.get(name, [name])]
    places = NameIndex.of(list(dict.fromkeys([*known, *sessions])))
    _check_known(draft, sessions, set(known))
    draft.stands_for = dict(stands_for)
    if places.submitted != parts.places.submitted and not draft.faults:
        has_rankers = bool(draft.given.supervisors)
        draft.parts = with_places(parts, places, draft.stands_for, has_rankers)
        draft.rules = Rules.none(len(places))
    sessions = {place: entry for place, entry in sessions.items() if entry != (None, ())}
    if sessions:
        draft.set(timetable=Timetable.of(sessions, draft.parts.places))


def _check_known(draft: Draft, sessions: dict[Name, Session], known: set[Name]) -> None:
    """A slip would leave the real place without its times. Otherwise nobody chose this one."""
    faults, without = draft.faults, [place for place in known if place not in sessions]
    new = {place: entry.activity for place, entry in sessions.items() if place not in known}
    if draft.parts.right is not None and not draft.given.supervisors:
        for place in new:
            hint = faults.hint(place, without)
            faults.add(f"timetable: {place!r} is not in right, nor is its activity. Add it.{hint}")
        return
    names = dict.fromkeys(
        place if activity is None else activity for place, activity in new.items()
    )
    for name, meant in likely_slips(names, sorted(without, key=str)):
        faults.add(f"timetable: nobody chose {name!r}. Did you mean {meant!r}?")


def _saved(_: Parts, rules: Rules) -> dict[Name, Any] | None:
    return rules.timetable and {
        place: ({} if activity is None else {"activity": activity})
        | ({"times": list(times)} if times else {})
        for place, (activity, times) in rules.timetable.sessions.items()
    }


def _fingerprint(_: Parts, rules: Rules) -> list[Any]:
    return [[[*s.name_index.names], s.offsets.tolist(), s.labels.tolist()] for s in _both(rules)]


def _both(rules: Rules) -> tuple[Labels, Labels]:
    assert rules.timetable is not None
    return rules.timetable.activities, rules.timetable.times


def _in_words(rules: Rules) -> str:
    if rules.timetable is None:
        return ""
    activities, times = (len(slots.name_index) for slots in _both(rules))
    found = [count(activities, "activity", "activities")] * bool(activities)
    return f"a timetable of {' in '.join(found + [count(times, 'period')] * bool(times))}"


def _limits(parts: Parts, rules: Rules, pairs: Pairs) -> Iterator[Limits]:
    for slots, wording in zip(
        _both(rules), ("take {} only once", "be in only one place at {}"), strict=True
    ):
        yield _one_each(parts, slots, pairs, wording)


def _one_each(parts: Parts, slots: Labels, pairs: Pairs, wording: str) -> Limits:
    pair, slot = slots.of_each(pairs.place)
    keys, group = np.unique(pair_keys(pairs.person[pair], slot), return_inverse=True)

    def words(groups: Ints) -> str:
        who = listing(parts.people.named(np.unique(keys[groups] >> 32)), 3)
        which = slots.name_index.named(np.unique(keys[groups] & 0xFFFFFFFF))
        return f"{who} can {wording.format('each of ' * (len(which) > 1) + listing(which, 4))}"

    ones = np.ones(len(keys), np.int64)
    return Limits(group, 0 * ones, ones, most_words=words, pair=pair)


def _held(placed: Placed, slots: Labels) -> dict[tuple[int, int], list[int]]:
    """By person and slot, the places that take it up."""
    held, edges, own = defaultdict(list), slots.offsets.tolist(), slots.labels.tolist()
    for person, place in zip(*(column.tolist() for column in placed.pairs), strict=True):
        for slot in own[edges[place] : edges[place + 1]]:
            held[person, slot].append(place)
    return held


def _violations(placed: Placed) -> Iterator[str]:
    people, places = placed.parts[:2]
    for slots, clash in zip(
        _both(placed.rules), ("are of one activity,", "share a time,"), strict=True
    ):
        for (person, slot), theirs in _held(placed, slots).items():
            if len(theirs := list(dict.fromkeys(theirs))) > 1:
                both = listing([places.names[place] for place in theirs])
                name = slots.name_index.names[slot]
                yield f"{people.names[person]!r} has {both}, which {clash} {name!r}."


def _bars(placed: Placed, moves: Moves) -> Flags:
    is_barred = np.zeros(len(moves.person), np.bool_)
    for slots in _both(placed.rules):
        pair, slot = slots.of_each(placed.pairs.place)
        keys = pair_keys(placed.pairs.person[pair], slot)
        order = np.argsort(keys)
        keys, holder = np.append(keys[order], 2**62), np.append(placed.pairs.place[pair][order], 0)
        move, slot = slots.of_each(moves.place)
        wanted = pair_keys(moves.person[move], slot)
        found = np.searchsorted(keys, wanted)
        is_barred[move[(keys[found] == wanted) & (holder[found] != moves.given_up[move])]] = True
    return is_barred


def _reason(placed: Placed, person: int, place: int, given_up: int) -> Phrase:
    assert placed.rules.timetable is not None
    names, sessions = placed.parts.places.names, placed.rules.timetable.sessions
    first, end = np.searchsorted(placed.pairs.person, [person, person + 1])
    kept = [names[held] for held in placed.pairs.place[first:end].tolist() if held != given_up]
    kept, wanted = [name for name in kept if name in sessions], sessions[names[place]]
    if wanted.activity is not None:
        for name in (name for name in kept if sessions[name].activity == wanted.activity):
            had = f"already have this activity, as {name}"
            return Phrase(f"they {had}", f"you {had}")
    clashing = [name for name in kept if {*sessions[name].times} & {*wanted.times}]
    return in_both_voices(f"it is at the same time as {listing(clashing, shown=str)}")


RULE = Rule(
    "timetable",
    Flag("Each place's activity and times. Nobody takes two that share either.", FILE),
    _checked,
    apply_timetable,
    other_names=_other_names,
    saved=_saved,
    fingerprint=_fingerprint,
    in_words=_in_words,
    limits=_limits,
    violations=_violations,
    bars=_bars,
    reasons=lambda placed, moves: [_reason(placed, *move) for move in moves.each()],
)
