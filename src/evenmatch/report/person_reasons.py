"""Why a person got what they did. It names nobody else, and tells nothing of another's list."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Ints, pair_keys
from evenmatch.core.costs import NO_RANK
from evenmatch.core.limits import PLENTY
from evenmatch.core.lists import UNRETURNED
from evenmatch.core.method import is_counter_example, procedure_of
from evenmatch.core.rules import Pairs
from evenmatch.core.words import count, listing, ordinal
from evenmatch.registry import methods
from evenmatch.report.couple_reasons import CoupleReasons
from evenmatch.report.obstacles import Obstacles
from evenmatch.report.prospects import Prospects
from evenmatch.report.standing import NO_RIVAL, Standing, entries_of
from evenmatch.report.what_if.wishes import NOT_SETTLED, Wishes
from evenmatch.runtime.deadline import Deadline

_MOST_NAMED = 12


class _Missed(NamedTuple):
    person: int
    place: int
    rank: int
    reason: str
    #: Whether the reason says only how things stand, so that an optimum owes a verdict.
    is_open: bool


class PersonReasons:
    def __init__(self, standing: Standing, prospects: Prospects) -> None:
        self._now, self._prospects, self._obstacles = standing, prospects, Obstacles(standing)
        self._wishes = Wishes(standing.result)
        has_couples = "couples" in standing.rules.in_force
        self._couples = CoupleReasons(standing.matching) if has_couples else None

    def lines(self, persons: Sequence[int], deadline: Deadline | None = None) -> list[list[str]]:
        """For each. With a deadline, an optimum is solved again for what is not settled cheaply."""
        missed = [self._missed(person) for person in persons]
        asked = np.array([m[:2] for theirs in missed for m in theirs if m.is_open], np.int64)
        verdicts = iter(self._wishes.verdicts(Pairs(*asked.reshape(-1, 2).T), deadline))
        found = []
        for person, theirs in zip(persons, missed, strict=True):
            if self._couples is not None and person in self._couples:
                found.append(self._couples.lines(person))
                continue
            reasons = [f"{m.reason}. {next(verdicts)}" if m.is_open else m.reason for m in theirs]
            lines = [self._outcome(person), *self._by_choice(theirs, reasons)]
            found.append(lines + self._last_lines(person, reasons, deadline))
        return found

    def _is_settled(self, person: int) -> bool:
        now = self._now
        return (
            now.is_all_pinned[person] or now.loads[person] == 0 or now.rules.has_withdrawn(person)
        )

    def _missed(self, person: int) -> list[_Missed]:
        now = self._now
        if self._is_settled(person):
            return []
        entries, ranks = entries_of(now.left, person)
        if not (is_missed := ranks < now.bar[person]).any():
            return []
        answered, missed = self._answered(person, entries, ranks), []
        for entry, rank in zip(entries[is_missed].tolist(), ranks[is_missed].tolist(), strict=True):
            if (place := int(now.left.targets[entry])) not in answered:
                for_good = self._ruled_out(person, entry)
                reason = for_good or self._reason(person, entry)
                missed.append(
                    _Missed(person, place, rank, reason, now.is_by_optimum and not for_good)
                )
        return missed

    def _by_choice(self, missed: list[_Missed], reasons: list[str]) -> Iterator[str]:
        now, alike = self._now, defaultdict(list)
        for (_, place, rank, *_), reason in zip(missed, reasons, strict=True):
            # With several each, places that share a rank and a reason share a line.
            key = rank, reason, 0 if now.rules.loads or now.rules.timetable else place
            alike[key].append(now.places.names[place])
        for (rank, reason, _), names in alike.items():
            which = "each of " * (len(names) > 1) + listing(names, _MOST_NAMED, str)
            yield f"{ordinal(rank + 1)} choice, {which}: {reason}."

    def _last_lines(self, person: int, reasons: list[str], deadline: Deadline | None) -> list[str]:
        now = self._now
        if now.left.offsets[person] == now.left.offsets[person + 1] and not self._is_settled(
            person
        ):
            return [f"{now.people.names[person]} listed no choices."]
        lines = []
        if any(reason.endswith(NOT_SETTLED) for reason in reasons):
            if not now.result.optimal:
                lines.append("This result is not proved best, so a better one may give them more.")
            elif not self._wishes.can_be_settled:
                lines.append("The market is too large to settle that.")
            elif deadline is None:
                lines.append("To settle that, ask explain about them by name.")
            else:
                lines.append("It could not be settled within the time limit.")
        if reasons and not now.is_one_sided and not now.is_pool:
            lines += self._prospects.for_person(person)
        return lines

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

    def _ruled_out(self, person: int, entry: int) -> str:
        """Why no result at all could give a person this entry of their list, if that is plain."""
        now = self._now
        place, reasons = int(now.left.targets[entry]), self._obstacles.reasons(entry)
        for name in (name for name in now.rules.excluding if name in reasons):
            return reasons[name]
        if now.left.back[entry] == UNRETURNED:
            has_supervisor = now.rules.supervisors.of_place[place] < len(
                now.rules.supervisors.name_index
            )
            ranker = "its supervisor" if has_supervisor else "they" if now.is_pool else "it"
            return f"{ranker} did not list {now.people.names[person]}"
        size = 1 if now.rules.sizes is None else now.rules.sizes[person]
        if now.seats[place] == 0:
            return "it has no seats"
        if now.seats[place] < size:
            return f"it has {count(now.seats[place], 'seat')}, too few for their size of {size:,}"
        return ""

    def _reason(self, person: int, entry: int) -> str:
        """Why a person does not have a place that they would take."""
        now = self._now
        place, position = int(now.left.targets[entry]), int(now.left.back[entry])
        supervisor = now.rules.supervisors.of_place[place]
        size = 1 if now.rules.sizes is None else now.rules.sizes[person]
        is_full = now.held[place] + size > now.seats[place]
        # A clash with what they have would keep them out even if there were a seat.
        reasons = self._obstacles.reasons(entry) if now.rules.needs_pairs or not is_full else {}
        if is_full and "minimums" in reasons:
            reasons = {}
        if now.is_by_optimum:
            lacks_seats = now.matching.sizes[place] + size > now.seats[place]
            seats = [self._seats_left(place, size)] * bool(lacks_seats or not reasons)
            return ", and ".join([*seats, *reasons.values()])
        rank = 0 if now.is_one_sided else int(now.right.ranks(np.array(place), np.array(position)))
        if is_full and not reasons:
            if now.is_pool and rank >= now.worst[place]:
                how = "higher" if rank > now.worst[place] else "equally: a lost tie"
                return f"they are with someone whom they ranked {how}"
            if now.worst[place] == NO_RIVAL and now.held[place] > now.pins[place]:
                return "it is full, with leftovers there who need it for their least load"
            if now.has_reserves(place) and rank <= now.worst[place]:
                pinned = "people pinned there and " * bool(now.pins[place])
                who = "people whom it ranked at least as high, or who have reserved seats"
                return f"it is full of {pinned}{who}"
            return f"it is full{self._of_whom(rank, now.worst[place], now.pins[place], 'it')}"
        if [*reasons] == ["supervisors"] and now.rules.supervisors.capacities[supervisor]:
            pins = now.pins[now.rules.supervisors.of_place == supervisor].sum()
            worst = now.supervisor_worst[supervisor]
            return reasons["supervisors"] + self._of_whom(rank, worst, pins, "they")
        return ", and ".join(reasons.values()) or "it has room, and this matching is not stable"

    def _seats_left(self, place: int, size: int) -> str:
        now = self._now
        free = now.seats[place] - now.matching.sizes[place]
        if free >= size:
            return "it has room"
        if free > 0:
            return f"it has {count(free, 'seat')} left, too few for their size of {size:,}"
        is_pinned = (
            now.pins[place] and now.worst[place] == NO_RIVAL and now.held[place] >= now.seats[place]
        )
        return (
            "it is full of people pinned there"
            if is_pinned and not now.rules.leftovers
            else "it is full"
        )

    def _of_whom(self, rank: int, worst: int, pins: int, ranker: str) -> str:
        now = self._now
        if worst == NO_RIVAL:
            return " of people pinned there" if pins else " of leftovers, who make up a minimum"
        pinned = "people pinned there and " * bool(pins)
        if now.is_one_sided or rank < worst:
            return f". {self._how_seats_went}"
        if rank > worst:
            return f" of {pinned}people whom {ranker} ranked higher"
        return f" of {pinned}people whom {ranker} ranked at least as high: a lost tie"

    @cached_property
    def _how_seats_went(self) -> str:
        now = self._now
        result = now.result
        record = methods().get(result.method)
        if record is None or record.stable or is_counter_example(record):
            return "Its seats went to others" + ", and this matching is not stable" * (
                not now.is_one_sided
            )
        improved = ", and then by swaps among ties" * bool(result.stats.get("improving_steps"))
        return f"Its seats went {procedure_of(record).seats_go}{improved}"
