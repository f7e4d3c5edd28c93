"""Puts beside each entry the position that the other party gives back.

A proposal then reads memory in sequence.
"""

import numpy as np

from evenmatch.core.arrays import Ints, frozen
from evenmatch.core.blocks import shares_of_owners
from evenmatch.core.lists import UNRETURNED, Lists, Profile, strict_lists
from evenmatch.core.sorting import lay_out
from evenmatch.runtime.kernels import kernel
from evenmatch.runtime.threads import for_each, shares

# Lists that fill at least one part in this many of left x right go through a full table.
_DENSE = 4
# The table keeps this many owners' positions of a target together, and so moves them as one.
_ABREAST = 4
# Owners whose answers are fetched together, so that the table is read by whole cache lines.
_BLOCK = 16


def link(left: Lists, right: Lists, seats: Ints) -> Profile:
    entries = len(left.targets) + len(right.targets)
    if 0 < 2 * left.n_owners * right.n_owners <= _DENSE * entries:
        left_back, right_back = _dense_backs(left, right)
    else:
        left_back, right_back = _sparse_backs(left, right)
    return Profile(
        left._replace(back=frozen(left_back)), right._replace(back=frozen(right_back)), seats
    )


def without_right_lists(left: Lists, seats: Ints) -> Profile:
    """A one-sided profile: every place takes anyone, as its first choice."""
    right = strict_lists(np.zeros(len(seats) + 1, np.int64), np.empty(0, left.targets.dtype))
    return Profile(left._replace(back=frozen(np.zeros_like(left.targets))), right, seats)


def _dense_backs(left: Lists, right: Lists) -> tuple[Ints, Ints]:
    cells = (left.n_owners + _ABREAST) * (right.n_owners + _ABREAST)
    table = np.empty(cells, left.targets.dtype)
    return _dense_back(left, right, table), _dense_back(right, left, table)


def _dense_back(own: Lists, other: Lists, table: Ints) -> Ints:
    """Rows are scattered and gathered within the nearest cache; only the turning goes beyond."""
    back, groups = np.empty_like(own.targets), -(-other.n_owners // _ABREAST)
    table = table[: groups * own.n_owners * _ABREAST]
    words = table.view(np.int64)

    def tabulate(part: slice) -> None:
        _tabulate(other.unsigned, part.start, part.stop, own.n_owners, table)

    def look_up(owners: slice) -> None:
        rows = np.empty(_BLOCK * groups * _ABREAST, table.dtype)
        _look_up(own.unsigned, owners.start, owners.stop, words, rows.view(np.int64), rows, back)

    for_each(tabulate, shares(groups, len(other.targets)), len(other.targets))
    for_each(look_up, shares_of_owners(own.offsets), len(back))
    return back


@kernel
def _tabulate(lists: Lists, first: int, last: int, n_targets: int, table: Ints) -> None:
    """Fill `table[group of owners, target, owner in group]` with positions, for these groups."""
    n_owners, size = len(lists.offsets) - 1, n_targets * _ABREAST
    for group in range(first, last):
        cells = table[group * size : (group + 1) * size]
        owners = range(group * _ABREAST, min((group + 1) * _ABREAST, n_owners))
        if lists.offsets[owners.stop] - lists.offsets[owners.start] < size:
            for cell in range(len(cells)):
                cells[cell] = UNRETURNED
        for owner in owners:
            row = lists.targets[lists.offsets[owner] : lists.offsets[owner + 1]]
            column = cells[owner % _ABREAST :]
            for position in range(len(row)):
                column[row[position] * _ABREAST] = position


@kernel
def _look_up(
    lists: Lists, first: int, last: int, table: Ints, words: Ints, rows: Ints, back: Ints
) -> None:
    """`table` comes in words of 64 bits. `words` and `rows` are one buffer, for a block."""
    n_owners, width, stride = len(lists.offsets) - 1, len(rows) // _BLOCK, len(words) // _BLOCK
    for start in range(first, last, _BLOCK):
        count = min(_BLOCK, last - start)
        span = len(table) // n_owners * _ABREAST // width
        for group in range(width // _ABREAST):
            for word in range(span):
                source = table[(group * n_owners + start) * span + word :]
                destination = words[group * span + word :]
                for turn in range(count):
                    destination[turn * stride] = source[turn * span]
        for turn in range(count):
            entries = slice(lists.offsets[start + turn], lists.offsets[start + turn + 1])
            row, answers, given = lists.targets[entries], back[entries], rows[turn * width :]
            for position in range(len(row)):
                answers[position] = given[row[position]]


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
        _deal(left.unsigned, people.start, people.stop, cursors.copy(), applicants, positions)

    def answer(places: slice) -> None:
        right_back[right.entries_of(places)] = UNRETURNED
        standing = np.full(left.n_owners, UNRETURNED, left.targets.dtype)
        _answer(
            right, places.start, places.stop, piles, applicants, positions, standing, right_back
        )

    def collect(people: slice, cursors: Ints) -> None:
        entries = left.entries_of(people)
        _collect(left.unsigned.targets[entries], cursors, answers, left_back[entries])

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
