"""Where everyone stands in a matching: what the explanations draw on."""

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.costs import NO_RANK, ranks_by_person
from evenmatch.core.lists import UNPLACED, Lists
from evenmatch.core.market import model_of
from evenmatch.core.result import Result, matching_of

NO_RIVAL = -1


class Standing:
    def __init__(self, result: Result) -> None:
        market, partners = result.market, matching_of(result).partners
        self.result, self.partners, self.rules = result, partners, model_of(market).rules
        self.people, self.places, _, right, self.capacities, _ = model_of(market).parts
        self.left, self.right, self.seats = model_of(market).profile
        self.is_one_sided, self.is_pool = right is None, model_of(market).parts.is_pool
        self.own_rank, self.rank_there = ranks_by_person(model_of(market).profile, partners)
        self.is_pinned = np.zeros(len(partners), np.bool_)
        pinned = self.rules.pinned
        self.is_pinned[pinned.person] = partners[pinned.person] == pinned.place
        self.forbidden = set(
            zip(*(column.tolist() for column in self.rules.forbidden), strict=True)
        )

        m, supervisor_of = len(self.places), self.rules.supervisors.of_place
        holds = (partners != UNPLACED) & ~matching_of(result).has_leftover
        self.sizes = np.bincount(partners[partners != UNPLACED], minlength=m)
        self.held = np.bincount(partners[holds], minlength=m)
        self.pins = np.bincount(partners[self.is_pinned], minlength=m)
        self.caps = self.rules.supervisors.seats(len(partners))
        self.loads = np.bincount(supervisor_of, self.sizes, len(self.caps))
        # The rank of the worst member who could be displaced.
        rivals = holds & ~self.is_pinned
        self.worst = np.full(m, NO_RIVAL)
        ranks = np.where(self.rank_there == NO_RANK, len(partners), self.rank_there)
        np.maximum.at(self.worst, partners[rivals], ranks[rivals])
        self.supervisor_worst = np.full(len(self.caps), NO_RIVAL)
        np.maximum.at(self.supervisor_worst, supervisor_of, self.worst)

    def is_closed(self, place: int) -> bool:
        return self.rules.may_close and self.sizes[place] == 0 < self.rules.minimums[place] - 1


def entries_of(lists: Lists, owner: int) -> tuple[Ints, Ints]:
    """An owner's entries, and their ranks."""
    entries = np.arange(lists.offsets[owner], lists.offsets[owner + 1])
    return entries, lists.ranks(np.array(owner), entries - lists.offsets[owner])
