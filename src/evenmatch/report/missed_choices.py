"""The choices that someone would rather have, each with its reason, for both voices."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Ints, pair_keys
from evenmatch.core.phrases import Phrase
from evenmatch.core.rules import Pairs
from evenmatch.report.choice_reasons import ChoiceReasons
from evenmatch.report.couple_reasons import CoupleReasons
from evenmatch.report.standing import Standing, entries_of
from evenmatch.report.what_if.wishes import Wishes
from evenmatch.runtime.deadline import Deadline


class Wish(NamedTuple):
    person: int
    place: int
    rank: int
    #: In the people's lists.
    entry: int


class Missed(NamedTuple):
    wish: Wish
    reason: Phrase
    #: An optimum owes one wherever the reason says only how things stand.
    verdict: Phrase | None


class MissedChoices:
    def __init__(self, standing: Standing) -> None:
        self.standing = self._now = standing
        self._reasons, self._wishes = ChoiceReasons(standing), Wishes(standing.result)
        has_couples = "couples" in standing.rules.in_force
        self.couples = CoupleReasons(standing.matching) if has_couples else None

    @property
    def can_be_settled(self) -> bool:
        return self._wishes.can_be_settled

    def wishes(self, person: int) -> list[Wish]:
        """Best first."""
        now = self._now
        if now.is_settled(person):
            return []
        entries, ranks = entries_of(now.left, person)
        if not (is_missed := ranks < now.bar[person]).any():
            return []
        answered = self._answered(person, entries, ranks)
        columns = (
            column[is_missed].tolist() for column in (now.left.targets[entries], ranks, entries)
        )
        return [Wish(person, *row) for row in zip(*columns, strict=True) if row[0] not in answered]

    def explained(
        self, wishes: Sequence[Sequence[Wish]], deadline: Deadline | None = None
    ) -> list[list[Missed]]:
        """Several people's at once. With a deadline, an optimum is solved again where need be."""
        reasons = [[(wish, *self._reason(wish)) for wish in theirs] for theirs in wishes]
        asked = [wish[:2] for theirs in reasons for wish, _, is_open in theirs if is_open]
        pairs = Pairs(*np.array(asked, np.int64).reshape(-1, 2).T)
        verdicts = iter(self._wishes.verdicts(pairs, deadline))
        return [
            [Missed(wish, why, next(verdicts) if is_open else None) for wish, why, is_open in own]
            for own in reasons
        ]

    def _reason(self, wish: Wish) -> tuple[Phrase, bool]:
        """And whether it needs a verdict."""
        if for_good := self._reasons.ruled_out(wish.person, wish.entry):
            return for_good, False
        return self._reasons.as_things_stand(wish.person, wish.entry), self._now.is_by_optimum

    def _answered(self, person: int, entries: Ints, ranks: Ints) -> set[int]:
        """The person's places; and, if they ranked whole activities, those activities' others."""
        now, timetable = self._now, self._now.rules.timetable
        held = now.matching.pairs.place[now.pairs_of(person)]
        if timetable is None:
            return set(held.tolist())
        listed = now.left.targets[entries]
        entry, activities = timetable.activities.of_each(listed)
        keys, tied = np.unique(pair_keys(activities, ranks[entry]), return_counts=True)
        if (tied < self._places_by_activity[keys >> 32]).any():
            return set(held.tolist())
        is_had = np.isin(activities, timetable.activities.of_each(held)[1])
        return {*held.tolist(), *listed[entry[is_had]].tolist()}

    @cached_property
    def _places_by_activity(self) -> Ints:
        assert self._now.rules.timetable is not None
        return np.bincount(self._now.rules.timetable.activities.labels)
