"""Where everyone stands in a matching: what the explanations draw on."""

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.costs import NO_RANK
from evenmatch.core.limits import PLENTY
from evenmatch.core.lists import Lists
from evenmatch.core.result import Result, matching_of
from evenmatch.report.what_if.asking import is_by_optimum

NO_RIVAL = -1
#: The bar of someone who would take anything on their list.
ANYTHING = 2**31


class Standing:
    def __init__(self, result: Result) -> None:
        self.result, self.matching = result, (matching := matching_of(result))
        model, pairs = matching.model, matching.pairs
        self.people, self.places, _, right, self.capacities, _ = model.parts
        (self.left, self.right, self.seats), self.rules = model.profile, model.rules
        self.is_one_sided, self.is_pool = right is None, model.parts.is_pool
        self.is_by_optimum = is_by_optimum(result)
        own_rank, rank_there = matching.ranks

        least, self.loads = self.rules.loads_for(matching.n_people)
        #: By pair: it would be given up for any rank before this. A pin is given up for none.
        self.gives_way = np.where(own_rank == NO_RANK, ANYTHING, own_rank) * ~matching.is_pinned
        #: By person, the same for the worst of their places, or for their load to spare.
        self.bar = (matching.counts < self.loads) * ANYTHING
        np.maximum.at(self.bar, pairs.person, self.gives_way)
        pins_each = np.bincount(pairs.person[matching.is_pinned], minlength=matching.n_people)
        self.is_all_pinned = (pins_each > 0) & (pins_each >= self.loads)

        m, supervisor_of = len(self.places), self.rules.supervisors.of_place
        # A leftover has no claim to their seat, unless their least load needs it.
        has_claim = ~matching.is_leftover | (matching.counts <= least)[pairs.person]
        self.held = self.rules.heads_in(pairs.place[has_claim], pairs.person[has_claim], m)
        self.pins = np.bincount(pairs.place[matching.is_pinned], minlength=m)
        caps = self.rules.supervisors.seats(PLENTY)
        self.is_supervisor_full = np.bincount(supervisor_of, matching.sizes, len(caps)) >= caps
        # The rank of the worst member who could be displaced.
        rivals = ~matching.is_leftover & ~matching.is_pinned
        self.worst = np.full(m, NO_RIVAL)
        ranks = np.where(rank_there == NO_RANK, matching.n_people, rank_there)
        np.maximum.at(self.worst, pairs.place[rivals], ranks[rivals])
        self.supervisor_worst = np.full(len(caps), NO_RIVAL)
        np.maximum.at(self.supervisor_worst, supervisor_of, self.worst)

    def is_full_for(self, persons: Ints, places: Ints) -> Flags:
        return self.held[places] + self.rules.heads(persons) > self.seats[places]

    def is_settled(self, person: int) -> bool:
        """Whether their list had no bearing."""
        is_out = self.loads[person] == 0 or self.rules.has_withdrawn(person)
        return bool(self.is_all_pinned[person] or is_out)

    def has_choices(self, person: int) -> bool:
        return bool(self.left.offsets[person] < self.left.offsets[person + 1])

    def first_unlisted(self, person: int) -> int:
        """The rank at which what they left out was tied last; or ANYTHING."""
        if self.rules.n_listed is None:
            return ANYTHING
        added = entries_of(self.left, person)[1][self.rules.n_listed[person] :]
        return int(added[0]) if len(added) else ANYTHING

    def pairs_of(self, person: int) -> list[int]:
        """Their indices, best first."""
        offsets = self.matching.offsets
        return self.matching.best_first[offsets[person] : offsets[person + 1]].tolist()

    def has_reserves(self, place: int) -> bool:
        """And whether a method is known to have filled them."""
        reserves = self.rules.reserves
        return bool(reserves and reserves.of(place)) and self.result.method == "left-optimal"

    def is_closed(self, place: int) -> bool:
        is_empty = self.matching.sizes[place] == 0
        return self.rules.closable[place] and is_empty and self.rules.minimums[place] > 1


def entries_of(lists: Lists, owner: int) -> tuple[Ints, Ints]:
    """An owner's entries, and their ranks."""
    entries = np.arange(lists.offsets[owner], lists.offsets[owner + 1])
    return entries, lists.ranks(np.array(owner), entries - lists.offsets[owner])
