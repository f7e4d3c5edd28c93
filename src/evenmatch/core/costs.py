"""What a matching costs each side."""

from dataclasses import dataclass, field

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.kernels import kernel
from evenmatch.core.lists import UNPLACED, Lists, Profile


@dataclass(frozen=True)
class Costs:
    """Sums of ranks over the matched pairs, where a first choice has rank 0."""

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


def costs_of(profile: Profile, partners: Ints) -> Costs:
    left, right = ranks_received(profile, partners)
    regret = max(left.max(initial=0), right.max(initial=0))
    return Costs(int(left.sum()), int(right.sum()), int(regret))


def ranks_received(profile: Profile, partners: Ints) -> tuple[Ints, Ints]:
    """For each placed person in turn, their rank of their place and its rank of them."""
    placed = np.flatnonzero(partners != UNPLACED)
    return ranks_at(profile, placed, positions_of(profile.left, partners)[placed])


def ranks_at(profile: Profile, persons: Ints, positions: Ints) -> tuple[Ints, Ints]:
    """Both sides' ranks for the acceptable pairs at these positions of these people's lists."""
    left, right, _ = profile
    entries = left.offsets[persons] + positions
    given_back = right.ranks(left.targets[entries], left.back[entries])
    return left.ranks(persons, positions), given_back


def positions_of(lists: Lists, partners: Ints) -> Ints:
    """Where each owner's partner stands in their list; the list's length if it is absent."""
    positions = np.empty(lists.n_owners, np.int64)
    _find(lists, partners.astype(np.int64), positions)
    return positions


@kernel
def _find(lists: Lists, partners: Ints, positions: Ints) -> None:
    for owner in range(len(partners)):
        row = lists.targets[lists.offsets[owner] : lists.offsets[owner + 1]]
        position, partner = 0, partners[owner]
        while position < len(row) and row[position] != partner:
            position += 1
        positions[owner] = position
