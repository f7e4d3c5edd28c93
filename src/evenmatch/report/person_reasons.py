"""Why a person got what they did. It names nobody else, and tells nothing of another's list."""

from collections import defaultdict
from functools import cached_property

import numpy as np

from evenmatch.core.arrays import Ints, pair_keys
from evenmatch.core.costs import NO_RANK
from evenmatch.core.limits import PLENTY
from evenmatch.core.lists import UNRETURNED
from evenmatch.core.method import is_counter_example, procedure_of
from evenmatch.core.words import listing, ordinal
from evenmatch.registry import methods
from evenmatch.report.obstacles import Obstacles
from evenmatch.report.prospects import Prospects
from evenmatch.report.standing import NO_RIVAL, Standing, entries_of

_MOST_NAMED = 12


class PersonReasons:
    def __init__(self, standing: Standing, prospects: Prospects) -> None:
        self._now, self._prospects, self._obstacles = standing, prospects, Obstacles(standing)

    def lines(self, person: int) -> list[str]:
        now = self._now
        lines, left = [self._outcome(person)], now.left
        if now.is_all_pinned[person] or now.loads[person] == 0:
            return lines
        entries, ranks = entries_of(left, person)
        if len(entries) == 0:
            return [*lines, f"{now.people.names[person]} listed no choices."]
        is_missed, missed = ranks < now.bar[person], defaultdict(list)
        answered = self._answered(person, entries, ranks)
        for entry, rank in zip(entries[is_missed].tolist(), ranks[is_missed].tolist(), strict=True):
            if (place := int(left.targets[entry])) not in answered:
                # With several each, places that share a rank and a reason share a line.
                key = rank, self._reason(person, entry), 0 if now.rules.needs_pairs else place
                missed[key].append(now.places.names[place])
        for (rank, reason, _), names in missed.items():
            which = "each of " * (len(names) > 1) + listing(names, _MOST_NAMED, str)
            lines.append(f"{ordinal(rank + 1)} choice, {which}: {reason}.")
        if missed and not now.is_one_sided and not now.is_pool:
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

    def _reason(self, person: int, entry: int) -> str:
        """Why a person does not have a place that they would take."""
        now = self._now
        place, position = int(now.left.targets[entry]), int(now.left.back[entry])
        supervisor = now.rules.supervisors.of_place[place]
        if (person, place) in now.forbidden:
            return "the organiser forbade this pair"
        if position == UNRETURNED:
            has_supervisor = supervisor < len(now.rules.supervisors.name_index)
            ranker = "its supervisor" if has_supervisor else "they" if now.is_pool else "it"
            return f"{ranker} did not list {now.people.names[person]}"
        if now.seats[place] == 0:
            return "it has no seats"
        rank = 0 if now.is_one_sided else int(now.right.ranks(np.array(place), np.array(position)))
        is_full = now.held[place] >= now.seats[place]
        # A clash with what they have would keep them out even if there were a seat.
        reasons = (
            self._obstacles.reasons(person, entry) if now.rules.needs_pairs or not is_full else {}
        )
        if is_full and (not reasons or "minimums" in reasons):
            if now.is_pool and rank >= now.worst[place]:
                how = "higher" if rank > now.worst[place] else "equally: a lost tie"
                return f"they are with someone whom they ranked {how}"
            if now.worst[place] == NO_RIVAL and now.held[place] > now.pins[place]:
                return "it is full, with leftovers there who need it for their least load"
            return f"it is full{self._of_whom(rank, now.worst[place], now.pins[place], 'it')}"
        if [*reasons] == ["supervisors"] and now.rules.supervisors.capacities[supervisor]:
            pins = now.pins[now.rules.supervisors.of_place == supervisor].sum()
            worst = now.supervisor_worst[supervisor]
            return reasons["supervisors"] + self._of_whom(rank, worst, pins, "they")
        if reasons:
            return ", and ".join(reasons.values())
        if now.result.method == "blend" and now.result.optimal:
            return "it has room, but no matching with this pair is better for both sides together"
        return "it has room, and this matching is not stable"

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
        if record and procedure_of(record).is_optimum:
            best = (
                "No other choice of people is better overall"
                if result.optimal
                else "The search ended early"
            )
            return f"Its seats went by the overall optimum. {best}"
        if record is None or record.stable or is_counter_example(record):
            return "Its seats went to others" + ", and this matching is not stable" * (
                not now.is_one_sided
            )
        improved = ", and then by swaps among ties" * bool(result.stats.get("improving_steps"))
        return f"Its seats went {procedure_of(record).seats_go}{improved}"
