"""What fills each person's placeholders. Of the explainer's phrases it takes only those to them."""

from collections.abc import Iterator

import numpy as np

from evenmatch.core.arrays import offsets_from, row_at
from evenmatch.core.costs import NO_RANK
from evenmatch.core.result import Result, waiting_lists_of
from evenmatch.core.words import count, ordinal
from evenmatch.report.explaining import Explainer
from evenmatch.report.letters.outcomes import BULLET, Outcomes
from evenmatch.report.missed_choices import Missed, Wish
from evenmatch.runtime import progress

#: Of reasons, and of waiting lists, so that a letter keeps to a page.
_MOST_LINES = 10
# A preview needs only the first batch. Verdicts can depend on their batch, so these are fixed.
_FIRST_BATCH, _LARGEST_BATCH = 100, 4_000


class Fields:
    def __init__(self, result: Result) -> None:
        self._choices = Explainer.of(result).choices
        self._now, self._outcomes = self._choices.standing, Outcomes(self._choices)
        rows = self._now.people.rows
        #: Those who get a letter, in the order submitted.
        self.persons = rows[self._now.matching.is_present[rows]]
        self._batches: dict[int, list[dict[str, str]]] = {}
        self._waiting = waiting = waiting_lists_of(result)
        self._by_person = np.lexsort((waiting.own_rank, waiting.person))
        self._offsets = offsets_from(np.bincount(waiting.person, minlength=len(rows)))

    def __iter__(self) -> Iterator[dict[str, str]]:
        first, size = 0, _FIRST_BATCH
        while first < len(self.persons):
            if first not in self._batches:
                progress.report("Writing the letters")
                self._batches[first] = self._batch(self.persons[first : first + size].tolist())
            yield from self._batches[first]
            first, size = first + size, min(4 * size, _LARGEST_BATCH)

    def _batch(self, persons: list[int]) -> list[dict[str, str]]:
        now, outcomes = self._now, self._outcomes
        emails, wishes = now.matching.model.origin.emails, [*map(self._wishes, persons)]
        explained = self._choices.explained([theirs[:_MOST_LINES] for theirs in wishes])
        return [
            {
                "{name}": str(name := now.people.names[person]),
                "{email}": emails.get(name, ""),
                "{outcome}": outcomes.in_full(person),
                "{places}": outcomes.places(person),
                "{supervisor}": outcomes.supervisors(person),
                "{why_not}": self._why_not(person, missed, len(theirs)),
                "{waiting_lists}": self._waiting_lists(person),
            }
            for person, missed, theirs in zip(persons, explained, wishes, strict=True)
        ]

    def _wishes(self, person: int) -> list[Wish]:
        """Less what they never listed, and what is no better than what they have at that time."""
        now, times = self._now, self._outcomes.times
        unlisted = now.first_unlisted(person)
        wishes = [wish for wish in self._choices.wishes(person) if wish.rank < unlisted]
        if not wishes or now.rules.timetable is None:
            return wishes
        held = {
            time: now.matching.ranks[0, pair]
            for pair in now.pairs_of(person)
            if now.matching.ranks[0, pair] != NO_RANK
            for time in times(now.matching.pairs.place[pair])
        }
        return [
            wish
            for wish in wishes
            if not times(wish.place)
            or any(time not in held or wish.rank < held[time] for time in times(wish.place))
        ]

    def _why_not(self, person: int, missed: list[Missed], n_wishes: int) -> str:
        couples = self._choices.couples
        if couples is not None and person in couples:
            entries = couples.wishes(person)
            lines = [couples.why_not(person, entry).to for entry in entries[:_MOST_LINES]]
            return _listed(lines, len(entries), "other choice")
        return _listed([*map(self._line, missed)], n_wishes, "other choice")

    def _line(self, missed: Missed) -> str:
        wish, reason, verdict = missed
        choice = f"{self._now.places.names[wish.place]}, your {ordinal(wish.rank + 1)} choice"
        # Only some private reasons get a verdict, so one would tell them apart.
        more = f" {verdict.to}." if verdict and verdict.to and not reason.is_discreet else ""
        return f"{choice}: {reason.to}.{more}"

    def _waiting_lists(self, person: int) -> str:
        """In one pool a position would tell of the other's list."""
        entries = self._by_person[self._offsets[person] : self._offsets[person + 1]]
        if self._now.is_pool or not len(entries):
            return ""
        shown, offsets = entries[:_MOST_LINES], self._waiting.offsets
        places = row_at(offsets, shown)
        each = zip(self._now.places.named(places), (shown - offsets[places]).tolist(), strict=True)
        lines = [f"{place}: you are {ordinal(ahead + 1)} in line." for place, ahead in each]
        return _listed(lines, len(entries), "other waiting list")


def _listed(lines: list[str], total: int, noun: str) -> str:
    if total > len(lines):
        lines = [*lines, f"The organiser can tell you about {count(total - len(lines), noun)}."]
    return "\n".join(BULLET + line for line in lines)
