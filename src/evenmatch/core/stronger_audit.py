"""Checks strong and super stability, as Irving, Manlove and Scott (2000, 2003) define them.

A pair that is not together blocks a super-stable matching if neither would lose by being so. It
blocks a strongly stable one if, besides, one of them would gain. A place gains by filling a free
seat, and otherwise compares the person with its worst member.
"""

import numpy as np

from evenmatch.core.arrays import Flags, Ints, pair_keys
from evenmatch.core.audit import NOBODY, Audit
from evenmatch.core.errors import InputError
from evenmatch.core.model import Model
from evenmatch.core.names import Name

#: What a matching is called that meets each standard.
STABLE_AS = {"weak": "stable", "strong": "strongly stable", "super": "super-stable"}
_HARMLESS_RULES = ("minimums", "leftovers")


def require_meaning(model: Model, ties: str) -> None:
    beyond = [rule for rule in model.rules.beyond_lists if rule not in _HARMLESS_RULES]
    if model.parts.right is None or beyond:
        where = "in a one-sided market" if model.parts.right is None else f"with {beyond[0]}"
        raise InputError(
            f"{ties.capitalize()} stability has no meaning {where}. Check with ties='weak'."
        )


class StrongerAudit(Audit):
    blocking_words = "would both be at least as well off together"

    def __init__(self, model: Model, partners: Ints, ties: str) -> None:
        super().__init__(model, partners)
        self.is_super = ties == "super"

    def _blocking(self, exempt: Flags) -> tuple[tuple[Name, Name], ...]:
        # One gains by a partner ranked before the first bar, and does not lose before the second.
        own = self.rank_of_place.astype(np.int64)
        person_gains, person_keeps = own * ~exempt, np.minimum(own + 1, NOBODY) * ~exempt
        rivals, worst = self.holds_seat & ~exempt, np.full(len(self.places), -1)
        np.maximum.at(worst, self.partners[rivals], self.rank_at_place[rivals])
        worst[(self._sizes(self.holds_seat) < self.seats) & ~self.is_closed] = NOBODY
        place_gains, place_keeps = worst, np.minimum(worst + 1, NOBODY)

        persons, places, ranks = self._mutual(person_keeps, place_keeps)
        blocks = self.partners[persons] != places
        if not self.is_super:
            welcome = pair_keys(*self._mutual(person_keeps, place_gains)[:2])
            blocks &= (ranks < person_gains[persons]) | np.isin(pair_keys(persons, places), welcome)
        if self.is_pool:
            blocks &= persons < places
        return self._as_submitted(persons[blocks], places[blocks])
