"""Two people who apply together, with one list of pairs of places."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.costs import NO_RANK
from evenmatch.core.errors import Faults, InputError
from evenmatch.core.intake.applying import Draft
from evenmatch.core.intake.parts import Parts
from evenmatch.core.joint_lists import NO_ENTRY, Couples, StatedCouples, joint_lists_of
from evenmatch.core.limits import Limits
from evenmatch.core.options import Flag
from evenmatch.core.phrases import Phrase
from evenmatch.core.rule_table import FILE, RULES, Moves, Placed, Rule
from evenmatch.core.rules import Pairs, Rules
from evenmatch.core.words import count, listing
from evenmatch.runtime.lazy import on_first_call

with on_first_call():
    from evenmatch.core import couple_audit
    from evenmatch.core.intake.couples import checked_couples, numbered_couples, with_partners_lists

# Blocking is defined with couples and these, besides the rules that only shape the lists.
_UNDERSTOOD = ("couples", "leftovers", "minimums")


def _apply(draft: Draft, stated: StatedCouples) -> None:
    if not stated:
        return
    RULES["roster"].apply(draft, [])  # it adds the partners too
    before, (people, _, left, *_) = len(draft.faults), draft.parts
    draft.faults.add(*_clashes(draft))
    has_list = left.lengths > 0
    for name in draft.given.partners:
        if has_list[people.numbers[name]]:
            draft.faults.add(
                f"couples: {name!r} is in a couple, and has a list of their own too. Remove that "
                "list: the joint one stands for it."
            )
    if len(draft.faults) == before:
        joint = numbered_couples(stated, draft)
        draft.parts = draft.parts._replace(left=with_partners_lists(left, joint))
        draft.keep("couples", Couples(stated, joint, joint))


def _clashes(draft: Draft) -> Iterator[str]:
    """With the rules that would rewrite the partners' lists, and so not the joint one."""
    given = draft.given.values
    if draft.parts.right is None and "merit" not in given:
        yield (
            "couples need a two-sided market. Give the places' lists, or an order of merit; or, "
            "to keep two people at one place, use together."
        )
    for rule in ("timetable", "periods"):
        if given.get(rule):
            yield f"couples cannot go with {rule}: each partner takes one place. Leave one out."
    if draft.given.keeps_scores:
        yield "couples have ranks, not scores. Give points for each choice, as in 10,6,3."
    if given.get("unlisted", [False])[0]:
        yield (
            "couples: a joint list cannot have what it leaves out tied last. For the places' "
            'lists alone, set unlisted to "unacceptable,last".'
        )


def _finish(draft: Draft, stated: StatedCouples) -> None:
    if not stated:
        return
    (people, _, left, right, *_), rules = draft.parts, draft.rules
    joint = joint_lists_of(rules)
    if rules.is_by_merit and right is not None:  # a column of merit has only those with a row
        missing, faults = np.setdiff1d(joint.people, right.targets), Faults()
        for name in people.named(missing[left.lengths[missing] > 0]):
            faults.add(f"merit: {name!r} is missing. Give them a row with a merit and no choices.")
        faults.raise_any()
    if rules.withdrawn is not None:
        one, other = rules.withdrawn.people[joint.people]
        intact = joint.among(~one & ~other)
        draft.keep("couples", Couples(stated, joint, intact))


def _saved(_: Parts, rules: Rules) -> dict[Any, list[Any]] | None:
    stated = rules.own["couples"].stated if "couples" in rules.own else {}
    return {
        couple: [[*tier] if tier[1:] else tier[0] for tier in tiers]
        for couple, tiers in stated.items()
    } or None


def _fingerprint(_: Parts, rules: Rules) -> list[Any]:
    people, _is_turned, *lists = rules.own["couples"].everyone
    return [array.tolist() for array in (people, *lists)]


def _in_words(rules: Rules) -> str:
    return count(len(rules.own["couples"].stated), "couple") if "couples" in rules.own else ""


def _ranks(rules: Rules, pairs: Pairs, own: Ints) -> Ints:
    """A partner has the joint entry's rank. Off the list, they keep that of their own place."""
    joint = joint_lists_of(rules)
    held = joint.entries_in(pairs)
    by_person = np.full(max(joint.people.max(initial=0), pairs.person.max(initial=0)) + 1, NO_RANK)
    by_person[joint.people[:, held != NO_ENTRY]] = joint.ranks[held[held != NO_ENTRY]]
    shared = by_person[pairs.person]
    return np.where((shared == NO_RANK) | (own == NO_RANK), own, shared)


def _limits(parts: Parts, rules: Rules, pairs: Pairs) -> Iterator[Limits]:
    """A partner is no leftover, as a spare seat would take the couple off its list."""
    assert parts.right is not None
    theirs = np.flatnonzero(np.isin(pairs.person, joint_lists_of(rules).people))
    persons, places = pairs.among(theirs)
    ranks = np.minimum(parts.left.ranks_of(persons, places), parts.right.ranks_of(places, persons))
    spare = theirs[(ranks < 0) & ~rules.pinned.include(persons, places)]
    none = np.zeros(1, np.int64)
    yield Limits(
        0 * spare, none, none, most_words=lambda _: "partners are no leftovers", pair=spare
    )


def _blocking(placed: Placed, is_leftover: Flags, exempt: Flags) -> list[tuple[Any, Any]]:
    if others := [name for name in placed.rules.beyond_lists if name not in _UNDERSTOOD]:
        raise InputError(
            f"Blocking is not defined for couples with {listing(others, shown=str)}. Leave one out."
        )
    return couple_audit.blocking_pairs(placed, is_leftover, exempt)


def _bars(placed: Placed, moves: Moves) -> Flags:
    return np.isin(moves.person, joint_lists_of(placed.rules).people)


_REASON = Phrase("they apply as a couple", "you applied as a couple")
RULE = Rule(
    "couples",
    Flag("Couples, each with a joint list of pairs of places.", FILE),
    checked_couples,
    _apply,
    _finish,
    saved=_saved,
    fingerprint=_fingerprint,
    in_words=_in_words,
    is_two_sided=True,
    ranks=_ranks,
    limits=_limits,
    violations=couple_audit.off_their_lists,
    bars=_bars,
    blocking=_blocking,
    reasons=lambda _, moves: [_REASON] * len(moves.person),
)
