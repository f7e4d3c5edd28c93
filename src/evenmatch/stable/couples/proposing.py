"""Roth and Peranson's procedure, for lists in which no tie is left.

Applicants enter one at a time and propose down their lists. When a partner is displaced, the
other withdraws, and the place that is left calls back those whom it had refused. That can go
round for ever, which shows in one applicant being moved up again and again. That entry is then
set aside, so that the run ends, with that entry perhaps as a blocking pair. The commonest loop is
foreseen: two who ask for one place do not displace anyone whom it prefers to either of them.
"""

from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.runtime.deadline import Deadline
from evenmatch.runtime.kernels import helper, kernel
from evenmatch.stable.couples.entries import NONE, Entries

COUNTS = ("proposals", "withdrawals", "loops")
_PROPOSALS, _WITHDRAWALS, _LOOPS, _TURN, _N_APPLICANTS, _N_PLACES = range(6)
# So many moves up are taken for a loop. Single people only swing with one, so they stop later.
_PATIENCE_WITH_COUPLES, _PATIENCE_WITH_SINGLES = 3, 12
_MOST_RETRIES = 3
_PROPOSALS_IN_A_SLICE, _PROPOSALS_FOR_AN_ENTRY = 200_000, 20


class _Lists(NamedTuple):
    offsets: Ints
    #: By entry.
    better: Ints
    worse: Ints
    patience: Ints
    #: By bid: its place, its applicant, and the first entry that makes it.
    place: Ints
    applicant: Ints
    first_entry: Ints
    place_offsets: Ints
    seats: Ints


class _State(NamedTuple):
    #: By applicant.
    held: Ints
    next_entry: Ints
    last_entry: Ints
    moves_up: Ints
    turn_of_last_move: Ints
    is_waiting: Flags
    #: By entry.
    is_set_aside: Flags
    #: By bid.
    is_seated: Flags
    #: By place.
    size: Ints
    last_bid: Ints
    is_calling: Flags
    #: Two stacks, whose heights are among the counts.
    waiting: Ints
    calling: Ints
    counts: Ints


def propose(entries: Entries, order: Ints, deadline: Deadline) -> tuple[Ints, dict[str, int]]:
    """The matching, and the counts. It is valid however the run ends."""
    lists, state = _lists(entries), _empty(entries)
    _enter_all(lists, state, order, deadline)
    for _ in range(_MOST_RETRIES * bool(state.counts[_LOOPS])):
        # A later entrant may have broken the loop, or the wrong entry was blamed.
        blocking = entries.blocking(state.held)
        again = np.unique(entries.applicant[blocking[state.is_set_aside[blocking]]])
        _enter_all(lists, state, again, deadline)
    return state.held, dict(zip(COUNTS, state.counts.tolist(), strict=False))


def _lists(entries: Entries) -> _Lists:
    first_entry = np.full(len(entries.place) + 1, len(entries))
    np.minimum.at(first_entry, entries.bids.ravel(), np.tile(np.arange(len(entries)), 2))
    applicant = np.append(entries.applicant, NONE)[first_entry]
    by_bid = entries.place, applicant, first_entry
    patience = np.where(entries.is_couple, _PATIENCE_WITH_COUPLES, _PATIENCE_WITH_SINGLES)
    by_entry = *entries.bids, patience[entries.applicant]
    arrays = entries.offsets, *by_entry, *by_bid, entries.place_offsets, entries.seats
    return _Lists(*(np.array(array, np.int64) for array in arrays))


def _empty(entries: Entries) -> _State:
    n, m = len(entries.is_couple), len(entries.seats)
    held, next_entry, last_entry, moves_up, turn, waiting = np.full((6, n), NONE)
    is_waiting, is_set_aside, is_seated, is_calling = (
        np.zeros(count, np.bool_) for count in (n, len(entries), len(entries.place), m)
    )
    by_applicant = held, next_entry, last_entry, moves_up, turn, is_waiting
    size, calling, counts = (np.zeros(count, np.int64) for count in (m, m, _N_PLACES + 1))
    by_place = size, np.full(m, NONE), is_calling
    return _State(*by_applicant, is_set_aside, is_seated, *by_place, waiting, calling, counts)


def _enter_all(lists: _Lists, state: _State, order: Ints, deadline: Deadline) -> None:
    """If that takes too long, the rest enter with nobody called back, which is quick."""
    most = _PROPOSALS_IN_A_SLICE + _PROPOSALS_FOR_AN_ENTRY * len(lists.better)
    order, is_hurried = np.array(order, np.int64), False
    while len(order) or state.counts[_N_PLACES]:
        order = order[_enter(lists, state, order, is_hurried) :]
        is_unfinished = bool(len(order) or state.counts[_N_PLACES])
        is_hurried = is_unfinished and (state.counts[_PROPOSALS] > most or deadline.stops_work())


@kernel
def _enter(lists: _Lists, state: _State, order: Ints, is_hurried: bool) -> int:
    """Works for a slice, and says how many it let in. It may leave calls for the next."""
    counts, entered = state.counts, 0
    enough = counts[_PROPOSALS] + _PROPOSALS_IN_A_SLICE
    while counts[_N_APPLICANTS] or counts[_PROPOSALS] < enough:
        if counts[_N_APPLICANTS]:
            counts[_N_APPLICANTS] -= 1
            _go_down_list(lists, state, state.waiting[counts[_N_APPLICANTS]])
        elif counts[_N_PLACES]:
            counts[_N_PLACES] -= 1
            state.is_calling[state.calling[counts[_N_PLACES]]] = False
            if not is_hurried:
                _call_back(lists, state, state.calling[counts[_N_PLACES]])
        elif entered < len(order):
            counts[_TURN] += 1
            start, end = lists.offsets[order[entered]], lists.offsets[order[entered] + 1]
            for entry in range(start, end):
                state.is_set_aside[entry] = False
            _wait(state, order[entered], start)
            entered += 1
        else:
            break
    return entered


@helper
def _wait(state: _State, applicant: int, entry: int) -> None:
    """They are to propose, from this entry at the latest."""
    if state.is_waiting[applicant]:
        state.next_entry[applicant] = min(state.next_entry[applicant], entry)
    else:
        state.is_waiting[applicant], state.next_entry[applicant] = True, entry
        state.waiting[state.counts[_N_APPLICANTS]] = applicant
        state.counts[_N_APPLICANTS] += 1


@helper
def _note_vacancy(state: _State, place: int) -> None:
    if not state.is_calling[place]:
        state.is_calling[place] = True
        state.calling[state.counts[_N_PLACES]] = place
        state.counts[_N_PLACES] += 1


@helper
def _call_back(lists: _Lists, state: _State, place: int) -> None:
    """Those who would rather be there. The best is called last, and so proposes first."""
    is_full = state.size[place] == lists.seats[place]
    last = state.last_bid[place] if is_full else lists.place_offsets[place + 1] - 1
    for bid in range(last, lists.place_offsets[place] - 1, -1):
        applicant, entry = lists.applicant[bid], lists.first_entry[bid]
        held, has_entered = state.held[applicant], state.next_entry[applicant] != NONE
        if has_entered and (held == NONE or entry < held):
            _wait(state, applicant, entry)


@helper
def _go_down_list(lists: _Lists, state: _State, applicant: int) -> None:
    state.is_waiting[applicant], held = False, state.held[applicant]
    entry, end = state.next_entry[applicant], lists.offsets[applicant + 1] if held == NONE else held
    while entry < end:
        state.counts[_PROPOSALS] += 1
        if (
            not state.is_set_aside[entry]
            and _would_be_taken(lists, state, lists.better[entry], lists.worse[entry])
            and not _closes_a_loop(lists, state, applicant, entry)
        ):
            _move(lists, state, applicant, entry)
            return
        entry += 1


@helper
def _would_be_taken(lists: _Lists, state: _State, better: int, worse: int) -> bool:
    for bid in (better, worse):
        if bid != NONE and not state.is_seated[bid]:
            place = lists.place[bid]
            if state.size[place] == lists.seats[place] and state.last_bid[place] < bid:
                return False
    if better == NONE or lists.place[better] != lists.place[worse]:
        return True
    # Someone who is better than either would come straight back, so they do not make way.
    place = lists.place[better]
    room = lists.seats[place] - state.size[place] + state.is_seated[better]
    bid = state.last_bid[place]
    while room < 2 and bid >= worse:
        room, bid = room + state.is_seated[bid], bid - 1
    return bool(room >= 2)


@helper
def _move(lists: _Lists, state: _State, applicant: int, entry: int) -> None:
    better, worse, before = lists.better[entry], lists.worse[entry], state.held[applicant]
    if before != NONE:
        for bid in (lists.better[before], lists.worse[before]):
            if bid != NONE and bid != better and bid != worse:
                _withdraw(lists, state, bid)
    state.held[applicant] = entry
    for bid in (better, worse):
        if bid != NONE and not state.is_seated[bid]:
            place = lists.place[bid]
            if state.size[place] == lists.seats[place]:
                _displace_last(lists, state, place)
            state.is_seated[bid], state.last_bid[place] = True, max(state.last_bid[place], bid)
            state.size[place] += 1


@helper
def _closes_a_loop(lists: _Lists, state: _State, applicant: int, entry: int) -> bool:
    """Those who are displaced go down their lists, so a loop needs someone to go back up."""
    if state.turn_of_last_move[applicant] != state.counts[_TURN]:
        state.turn_of_last_move[applicant], state.moves_up[applicant] = state.counts[_TURN], 0
    elif entry <= state.last_entry[applicant]:
        state.moves_up[applicant] += 1
        if state.moves_up[applicant] >= lists.patience[entry]:
            state.is_set_aside[entry] = True
            state.counts[_LOOPS] += 1
            state.counts[_TURN] += 1  # so that everyone is counted afresh
            return True
    state.last_entry[applicant] = entry
    return False


@helper
def _displace_last(lists: _Lists, state: _State, place: int) -> None:
    last = state.last_bid[place]
    applicant = lists.applicant[last]
    entry, state.held[applicant] = state.held[applicant], NONE
    _unseat(lists, state, last)
    for bid in (lists.better[entry], lists.worse[entry]):
        if bid != NONE and bid != last:
            _withdraw(lists, state, bid)
    _wait(state, applicant, entry + 1)


@helper
def _withdraw(lists: _Lists, state: _State, bid: int) -> None:
    state.counts[_WITHDRAWALS] += 1
    _unseat(lists, state, bid)
    _note_vacancy(state, lists.place[bid])


@helper
def _unseat(lists: _Lists, state: _State, bid: int) -> None:
    place = lists.place[bid]
    state.is_seated[bid] = False
    state.size[place] -= 1
    last = state.last_bid[place] if state.size[place] else NONE
    while last != NONE and not state.is_seated[last]:
        last -= 1
    state.last_bid[place] = last
