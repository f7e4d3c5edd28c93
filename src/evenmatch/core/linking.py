"""Puts beside each entry the position that the other party gives back.

A proposal then reads memory in sequence. This is most of the time that a large market takes.
"""

import numpy as np

from evenmatch.core.arrays import Ints, frozen
from evenmatch.core.blocks import shares_of_owners
from evenmatch.core.lists import UNRETURNED, Lists, Profile, strict_lists
from evenmatch.core.sorting import lay_out
from evenmatch.runtime.kernels import kernel
from evenmatch.runtime.threads import for_each, side_by_side

# Lists that fill at least one part in this many of left x right go through a full table.
_DENSE = 4
# Owners handled together, so that their part of the table stays in the processor's cache.
_BLOCK = 16


def link(left: Lists, right: Lists, seats: Ints) -> Profile:
    entries = len(left.targets) + len(right.targets)
    if 2 * left.n_owners * right.n_owners <= _DENSE * entries:
        left_back, right_back = side_by_side(
            lambda: _dense_back(left, right), lambda: _dense_back(right, left), entries
        )
    else:
        left_back, right_back = _sparse_backs(left, right)
    return Profile(
        left._replace(back=frozen(left_back)), right._replace(back=frozen(right_back)), seats
    )


def without_right_lists(left: Lists, seats: Ints) -> Profile:
    """A one-sided profile: every place takes anyone, as its first choice."""
    right = strict_lists(np.zeros(len(seats) + 1, np.int64), np.empty(0, left.targets.dtype))
    return Profile(left._replace(back=frozen(np.zeros_like(left.targets))), right, seats)


def _dense_back(own: Lists, other: Lists) -> Ints:
    dtype = own.targets.dtype
    blocks = -(-own.n_owners // _BLOCK)
    table = np.empty(blocks * other.n_owners * _BLOCK, dtype)
    _tabulate(other, table, np.empty(blocks * _BLOCK, dtype))
    back = np.empty_like(own.targets)
    _look_up(own, table, other.n_owners, back)
    return back


@kernel
def _tabulate(lists: Lists, table: Ints, positions: Ints) -> None:
    """Fill `table[block of targets, owner, target in block]` with positions."""
    n_owners = len(lists.offsets) - 1
    for owner in range(n_owners):
        row = lists.targets[lists.offsets[owner] : lists.offsets[owner + 1]]
        for target in range(len(positions)):
            positions[target] = UNRETURNED
        for position in range(len(row)):
            positions[row[position]] = position
        for block in range(len(positions) // _BLOCK):
            source = positions[block * _BLOCK :]
            destination = table[(block * n_owners + owner) * _BLOCK :]
            for item in range(_BLOCK):
                destination[item] = source[item]


@kernel
def _look_up(lists: Lists, table: Ints, n_targets: int, back: Ints) -> None:
    for owner in range(len(lists.offsets) - 1):
        start, end = lists.offsets[owner], lists.offsets[owner + 1]
        row, answers = lists.targets[start:end], back[start:end]
        column = table[owner // _BLOCK * n_targets * _BLOCK + owner % _BLOCK :]
        for position in range(len(row)):
            answers[position] = column[row[position] * _BLOCK]


def _sparse_backs(left: Lists, right: Lists) -> tuple[Ints, Ints]:
    """Deal the people's entries out to the places, answer them there, and collect the answers.

    Each step moves along one pile for each place, and none jumps about the people's lists.
    """
    parts = [
        (share, np.zeros(right.n_owners, np.int64)) for share in shares_of_owners(left.offsets)
    ]
    for people, counts in parts:
        np.add.at(counts, left.targets[left.entries_of(people)], 1)
    piles = lay_out([counts for _, counts in parts])
    applicants, positions = np.empty_like(left.targets), np.empty_like(left.targets)
    right_back = np.empty_like(right.targets)

    def deal(people: slice, cursors: Ints) -> None:
        _deal(left, people.start, people.stop, cursors.copy(), applicants, positions)

    def answer(places: slice) -> None:
        right_back[right.entries_of(places)] = UNRETURNED
        standing = np.full(left.n_owners, UNRETURNED, left.targets.dtype)
        _answer(
            right, places.start, places.stop, piles, applicants, positions, standing, right_back
        )

    def collect(people: slice, cursors: Ints) -> None:
        entries = left.entries_of(people)
        _collect(left.targets[entries], cursors, answers, left_back[entries])

    for_each(lambda part: deal(*part), parts, len(applicants))
    for_each(answer, shares_of_owners(right.offsets), len(applicants))
    answers, left_back = applicants, positions  # their memory serves again
    for_each(lambda part: collect(*part), parts, len(applicants))
    return left_back, right_back


@kernel
def _deal(
    left: Lists, first: int, last: int, cursors: Ints, persons: Ints, positions: Ints
) -> None:
    for person in range(first, last):
        row = left.targets[left.offsets[person] : left.offsets[person + 1]]
        for position in range(len(row)):
            slot = cursors[row[position]]
            cursors[row[position]] = slot + 1
            persons[slot], positions[slot] = person, position


@kernel
def _answer(
    right: Lists,
    first: int,
    last: int,
    piles: Ints,
    applicants: Ints,
    positions: Ints,
    standing: Ints,
    right_back: Ints,
) -> None:
    """Replace each applicant by their position at the place. `standing` stays all UNRETURNED."""
    for place in range(first, last):
        start = right.offsets[place]
        row = right.targets[start : right.offsets[place + 1]]
        for position in range(len(row)):
            standing[row[position]] = position
        for slot in range(piles[place], piles[place + 1]):
            position = applicants[slot] = standing[applicants[slot]]
            if position != UNRETURNED:
                right_back[start + position] = positions[slot]
        for person in row:
            standing[person] = UNRETURNED


@kernel
def _collect(targets: Ints, cursors: Ints, answers: Ints, back: Ints) -> None:
    for entry in range(len(targets)):
        slot = cursors[targets[entry]]
        cursors[targets[entry]], back[entry] = slot + 1, answers[slot]
