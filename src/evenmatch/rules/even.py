"""Groups that differ in size by one at most; or as little as the best results allow."""

import math
from bisect import bisect_right
from collections.abc import Iterator

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.checks import true_or_false
from evenmatch.core.costs import NO_RANK
from evenmatch.core.intake.applying import Draft
from evenmatch.core.intake.parts import Parts
from evenmatch.core.limits import PLENTY
from evenmatch.core.method import Method, procedure_of
from evenmatch.core.options import Flag
from evenmatch.core.phrases import Phrase
from evenmatch.core.points import points_of
from evenmatch.core.rule_table import NOTHING, Form, Moves, Placed, Rule
from evenmatch.core.rules import Pairs, Rules

IF_FREE = "if-free"


def _finish(draft: Draft, value: bool | str) -> None:
    if value and not draft.has_capacities:
        draft.parts = draft.parts._replace(capacities=(math.inf,) * len(draft.parts.places))
    if value == IF_FREE:
        draft.keep("even", IF_FREE)
    elif value:
        _set_sizes(draft)


def _set_sizes(draft: Draft) -> None:
    parts, rules = draft.parts, draft.rules
    limits = np.array([min(c, rules.headcount(len(parts.people))) for c in parts.capacities], int)
    least, most = np.zeros((2, len(limits)), np.int64)
    shares = list(_shares(parts, rules))
    for (places, total), caps in zip(shares, _caps_by_share(rules, shares), strict=True):
        for floor, can_grow, spare in _levels(limits * places, total, rules, caps):
            least += floor
            most += floor
            if parts.right is None:  # the optimum decides which groups are the larger
                most += can_grow & (spare > 0)
            else:  # stability needs that decided first
                most[_larger_groups(draft, floor, can_grow, caps)[:spare]] += 1
    draft.parts = parts._replace(capacities=tuple(most.tolist()))
    draft.set(minimums=tuple(map(max, least.tolist(), rules.minimums)), is_evened=True)
    draft.set(given_capacities=parts.capacities)


def _shares(parts: Parts, rules: Rules) -> Iterator[tuple[Flags, int]]:
    """Each set of places that is to be even, and how many seats it is to fill."""
    n, is_present = len(parts.people), np.ones(len(parts.places), np.bool_)
    loads, heads = rules.loads_for(n).most, rules.heads(np.arange(n))
    if rules.withdrawn is not None:
        loads, is_present = loads * ~rules.withdrawn.people, ~rules.withdrawn.places
    if rules.timetable is None:
        yield is_present, int(np.minimum(loads, is_present.sum()) @ heads)
        return
    _, activities, times = rules.timetable
    n_times, lengths = len(times.name_index), np.diff(times.offsets)
    n_activities = len(activities.name_index) + int((np.diff(activities.offsets) == 0).sum())
    loads = np.minimum(loads, min(n_activities, n_times + int((lengths == 0).sum())))
    if (lengths == 1).all() and np.isin(loads, (0, n_times)).all():  # everyone fills each period
        for time in range(n_times):
            yield is_present & (times.labels == time), int(heads[loads > 0].sum())
    else:
        yield is_present, int(loads @ heads)


def _caps_by_share(rules: Rules, shares: list[tuple[Flags, int]]) -> Ints:
    """A supervisor's cap is dealt out among the periods, by their number of places in each."""
    caps, of_place = rules.supervisors.seats(PLENTY), rules.supervisors.of_place
    so_far = np.cumsum([np.bincount(of_place[p], minlength=len(caps)) for p, _ in shares], axis=0)
    return np.diff(caps * so_far // np.maximum(so_far[-1], 1), axis=0, prepend=0)


def _levels(
    limits: Ints, total: int, rules: Rules, caps: Ints
) -> Iterator[tuple[Ints, Flags, int]]:
    """Sizes, which of them can grow by one, and how many are to.

    The places of a supervisor whose cap holds them below the rest share that cap evenly.
    """
    of_place = rules.supervisors.of_place

    def wanted(size: int) -> Ints:
        return np.bincount(of_place, np.minimum(limits, size), len(caps)).astype(np.int64)

    sizes = range(int(limits.max(initial=0)) + 1)
    size = bisect_right(sizes, total, key=lambda size: np.minimum(wanted(size), caps).sum()) - 1
    is_capped = wanted(size) > caps
    free = limits * ~is_capped[of_place]
    yield np.minimum(free, size), free > size, total - int(np.minimum(wanted(size), caps).sum())
    for supervisor in np.flatnonzero(is_capped):
        theirs = limits * (of_place == supervisor)
        yield from _levels(theirs, int(caps[supervisor]), rules, np.full_like(caps, PLENTY))


def _larger_groups(draft: Draft, floor: Ints, can_grow: Flags, caps: Ints) -> Ints:
    """The places that can grow within the caps: those whose pins need it, then the most wanted."""
    left, rules, m = draft.parts.left, draft.rules, len(floor)
    firsts = np.bincount(left.targets[left.all_ranks() == 0], minlength=m)
    pins = rules.heads_in(rules.pinned.place, rules.pinned.person, m)
    turns = np.lexsort((-np.bincount(left.targets, minlength=m), -firsts, pins <= floor))
    turns, of_place = turns[can_grow[turns]], rules.supervisors.of_place
    room = caps - np.bincount(of_place, floor, len(caps))
    by_supervisor = np.argsort(of_place[turns], kind="stable")
    theirs = of_place[turns[by_supervisor]]
    fits = np.arange(len(turns)) - np.searchsorted(theirs, theirs) < room[theirs]
    return turns[np.sort(by_supervisor[fits])]


def _refusal(_: Parts, rules: Rules, method: Method) -> str:
    is_refused = "even" in rules.own and not procedure_of(method).is_optimum
    return "choose the most even of the best results" * is_refused


def _bars(placed: Placed, moves: Moves) -> Flags:
    """A move to a choice that is worth no more points is not free if it makes groups less even."""
    parts, rules, pairs, _ = placed
    if rules.points is None:
        return np.zeros(len(moves.person), np.bool_)
    both = Pairs(np.tile(moves.person, 2), np.append(moves.place, moves.given_up.clip(0)))
    ranks = parts.left.ranks_of(*both)
    ranks[len(moves.person) :][moves.given_up == NOTHING] = NO_RANK
    new, old = np.split(points_of(parts, rules, 0, both, ranks).units, 2)
    chosen = pairs.among((parts.left.ranks_of(*pairs) >= 0) | rules.pinned.include(*pairs))
    sizes = rules.heads_in(chosen.place, chosen.person, len(parts.places))
    is_less_even = sizes[moves.place] + rules.heads(moves.person) > sizes[moves.given_up]
    return (ranks[len(new) :] != NO_RANK) & (new == old) & is_less_even


_IF_FREE = Flag("Of the best results, take the one with the most even groups.")
_REASON = Phrase("it is worth no more points", "it counted for no more than what you have")
RULE = Rule(
    "even",
    Flag("Make the groups differ in size by one at most."),
    lambda value, _: true_or_false(value, "even", IF_FREE),
    finish=_finish,
    forms=(Form(IF_FREE, _IF_FREE, IF_FREE),),
    saved=lambda _, rules: rules.own.get("even"),
    in_words=lambda rules: "groups as even as the best results allow" * ("even" in rules.own),
    refusal=_refusal,
    bars=_bars,
    reasons=lambda _, moves: [_REASON] * len(moves.person),
)
