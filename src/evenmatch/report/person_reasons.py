"""Why a person got what they did. It names nobody else, and tells nothing of another's list."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from evenmatch.core.costs import NO_RANK
from evenmatch.core.limits import PLENTY
from evenmatch.core.words import listing, ordinal
from evenmatch.report.missed_choices import Missed, MissedChoices
from evenmatch.report.prospects import Prospects
from evenmatch.report.what_if.wishes import NOT_SETTLED
from evenmatch.runtime.deadline import Deadline

_MOST_NAMED = 12


class PersonReasons:
    def __init__(self, choices: MissedChoices, prospects: Prospects) -> None:
        self._now, self._choices, self._prospects = choices.standing, choices, prospects

    def lines(self, persons: Sequence[int], deadline: Deadline | None = None) -> list[list[str]]:
        """For each. With a deadline, an optimum is solved again for what is not settled cheaply."""
        choices, found = self._choices, []
        explained = choices.explained([*map(choices.wishes, persons)], deadline)
        for person, missed in zip(persons, explained, strict=True):
            if choices.couples is not None and person in choices.couples:
                found.append(choices.couples.lines(person))
                continue
            lines = [self._outcome(person), *self._by_choice(missed)]
            found.append(lines + self._last_lines(person, missed, deadline))
        return found

    def _by_choice(self, missed: list[Missed]) -> Iterator[str]:
        now, alike = self._now, defaultdict(list)
        for wish, reason, verdict in missed:
            why = f"{reason.about}. {verdict.about}" if verdict else reason.about
            # With several each, places that share a rank and a reason share a line.
            key = wish.rank, why, 0 if now.rules.loads or now.rules.timetable else wish.place
            alike[key].append(now.places.names[wish.place])
        for (rank, why, _), names in alike.items():
            which = "each of " * (len(names) > 1) + listing(names, _MOST_NAMED, str)
            yield f"{ordinal(rank + 1)} choice, {which}: {why}."

    def _last_lines(
        self, person: int, missed: list[Missed], deadline: Deadline | None
    ) -> list[str]:
        now = self._now
        if not now.has_choices(person) and not now.is_settled(person):
            return [f"{now.people.names[person]} listed no choices."]
        lines = []
        if any(choice.verdict is NOT_SETTLED for choice in missed):
            if not now.result.optimal:
                lines.append("This result is not proved best, so a better one may give them more.")
            elif not self._choices.can_be_settled:
                lines.append("The market is too large to settle that.")
            elif deadline is None:
                lines.append("To settle that, ask explain about them by name.")
            else:
                lines.append("It could not be settled within the time limit.")
        if missed and not now.is_one_sided and not now.is_pool:
            lines += self._prospects.for_person(person)
        return lines

    def _outcome(self, person: int) -> str:
        now = self._now
        name, load = now.people.names[person], int(now.loads[person])
        if now.rules.has_withdrawn(person) and not now.matching.counts[person]:
            return f"{name} has withdrawn."
        held = list(map(self._held, now.pairs_of(person)))
        if not held:
            why = ", because their load is 0" * (load == 0)
            return f"{name} has no {'partner' if now.is_pool else 'place'}{why}."
        spare = f" That is {len(held):,} of the {load:,} that they may take."
        return f"{name} has {'; '.join(held)}.{spare * (len(held) < load < PLENTY)}"

    def _held(self, pair: int) -> str:
        matching = self._now.matching
        place, rank = self._now.places.names[matching.pairs.place[pair]], matching.ranks[0, pair]
        if matching.is_pinned[pair]:
            return f"{place}, because the organiser pinned them there"
        if matching.is_leftover[pair]:
            return f"{place}, as a leftover: a spare seat, given after everyone else"
        if rank == NO_RANK:
            return f"{place}, outside the lists"
        return f"{place}, their {ordinal(rank + 1)} choice"
