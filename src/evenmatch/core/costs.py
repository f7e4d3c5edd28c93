"""What a matching costs each side."""

from dataclasses import dataclass, field

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.lists import UNRETURNED, Lists, Profile
from evenmatch.runtime.kernels import kernel

NO_RANK = -1
_LONG_LIST, _STRETCH = 512, 128


@dataclass(frozen=True)
class Costs:
    """Sums of ranks over the matched pairs, where a first choice has rank 0.

    A pin or a leftover outside the lists has no ranks, and adds nothing. An entry that counts
    as several people adds its ranks for each.
    """

    left: int
    right: int
    #: The worst single rank on either side.
    regret: int
    #: left + right
    egalitarian: int = field(init=False)
    #: |left - right|
    sex_equality: int = field(init=False)
    #: max(left, right)
    balance: int = field(init=False)

    def __post_init__(self) -> None:
        vars(self).update(
            egalitarian=self.left + self.right,
            sex_equality=abs(self.left - self.right),
            balance=max(self.left, self.right),
        )

    def __add__(self, other: "Costs") -> "Costs":
        return Costs(
            self.left + other.left, self.right + other.right, max(self.regret, other.regret)
        )


def costs_from(left: Ints, right: Ints, sizes: Ints | None = None) -> Costs:
    """From each side's ranks, and how many people each pair counts as."""
    regret = max(left.max(initial=0), right.max(initial=0))
    if sizes is not None:
        left, right = left * sizes, right * sizes
    return Costs(int(left.sum()), int(right.sum()), int(regret))


def costs_of(profile: Profile, partners: Ints) -> Costs:
    return costs_from(*ranks_received(profile, partners))


def ranks_received(profile: Profile, partners: Ints) -> tuple[Ints, Ints]:
    """For each person in an acceptable pair, their rank of their place and its rank of them."""
    return ranks_at(profile, *_acceptably_placed(profile.left, partners))


def ranks_by_person(profile: Profile, partners: Ints) -> Ints:
    """The same as two rows, with NO_RANK for the unplaced and for pairs outside the lists."""
    return ranks_of_pairs(profile, np.arange(len(partners)), partners)


def ranks_of_pairs(profile: Profile, persons: Ints, places: Ints) -> Ints:
    """Both sides' ranks as two rows, with NO_RANK for pairs outside the lists."""
    left, positions = profile.left, np.empty(len(persons), np.int64)
    _find(left, persons.astype(np.int64), places.astype(np.int64), positions)
    listed = np.flatnonzero(positions < left.lengths[persons])
    listed = listed[left.back[left.offsets[persons[listed]] + positions[listed]] != UNRETURNED]
    ranks = np.full((2, len(persons)), NO_RANK)
    ranks[:, listed] = ranks_at(profile, persons[listed], positions[listed])
    return ranks


def _acceptably_placed(left: Lists, partners: Ints) -> tuple[Ints, Ints]:
    positions = positions_of(left, partners)
    persons = np.flatnonzero(positions < left.lengths)
    persons = persons[left.back[left.offsets[persons] + positions[persons]] != UNRETURNED]
    return persons, positions[persons]


def ranks_at(profile: Profile, persons: Ints, positions: Ints) -> tuple[Ints, Ints]:
    """Both sides' ranks for the acceptable pairs at these positions of these people's lists."""
    left, right, _ = profile
    entries = left.offsets[persons] + positions
    given_back = right.ranks(left.targets[entries], left.back[entries])
    return left.ranks(persons, positions), given_back


def positions_of(lists: Lists, partners: Ints) -> Ints:
    """Where each owner's partner stands in their list; the list's length if it is absent."""
    positions = np.empty(lists.n_owners, np.int64)
    _find(lists, np.arange(lists.n_owners), partners.astype(np.int64), positions)
    return positions


@kernel
def _find(lists: Lists, owners: Ints, partners: Ints, positions: Ints) -> None:
    for pair in range(len(partners)):
        owner = owners[pair]
        row = lists.targets[lists.offsets[owner] : lists.offsets[owner + 1]]
        partner, start = partners[pair], 0
        while len(row) > _LONG_LIST and start < len(row):
            # A loop with no way out compares many entries at once.
            stretch, is_here = row[start : start + _STRETCH], False
            for position in range(len(stretch)):
                is_here |= stretch[position] == partner
            if is_here:
                break
            start += len(stretch)
        while start < len(row) and row[start] != partner:
            start += 1
        positions[pair] = start
