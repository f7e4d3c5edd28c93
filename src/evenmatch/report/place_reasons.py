"""Whom a place got, and why not those whom it prefers."""

from collections import defaultdict
from functools import cached_property

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.costs import NO_RANK
from evenmatch.core.lists import UNRETURNED
from evenmatch.core.result import matching_of
from evenmatch.core.words import count, listing, ordinal
from evenmatch.report.prospects import Prospects
from evenmatch.report.standing import Standing, entries_of

_MOST_NAMES, _MOST_PASSED_OVER = 30, 10


class PlaceReasons:
    def __init__(self, standing: Standing, prospects: Prospects) -> None:
        self._now, self._prospects = standing, prospects

    def lines(self, place: int) -> list[str]:
        now = self._now
        name, members = now.places.names[place], self._members[place]
        seats = count(now.capacities[place], "seat")
        shown = listing([self._member(person) for person in members], _MOST_NAMES, str)
        lines = [f"{name} has {len(members):,} for its {seats}{f': {shown}' if members else ''}."]
        if now.is_closed(place):
            lines.append(f"It is closed: its minimum is {now.rules.minimums[place]:,}.")
        if now.is_one_sided:
            wanted = count(int(self._demand[place]), "person", "people")
            return [*lines, f"{wanted.capitalize()} listed it. It does not rank them."]
        entries, ranks = entries_of(now.right, place)
        has_room, passed_over = now.held[place] < now.seats[place], defaultdict(list)
        for entry, rank in zip(entries.tolist(), ranks.tolist(), strict=True):
            person = int(now.right.targets[entry])
            if (has_room or rank < now.worst[place]) and now.partners[person] != place:
                reason = self._reason(place, person, int(now.right.back[entry]), rank)
                passed_over[reason].append(f"{now.people.names[person]} ({ordinal(rank + 1)})")
        lines += [
            f"{listing(names, _MOST_PASSED_OVER, str)}: {why}."
            for why, names in passed_over.items()
        ]
        return lines + (self._prospects.for_place(place) if passed_over else [])

    def _reason(self, place: int, person: int, position: int, rank: int) -> str:
        """Not listing it and preferring another are worded alike, which hides the person's list."""
        now = self._now
        if now.is_pinned[person]:
            return "pinned elsewhere by the organiser"
        if (person, place) in now.forbidden:
            return "forbidden here by the organiser"
        own = now.own_rank[person]
        if position == UNRETURNED or NO_RANK != own <= now.left.ranks(
            np.array(person), np.array(position)
        ):
            return "did not ask for it ahead of what they have"
        supervisor = now.rules.supervisors.of_place[place]
        if (
            now.loads[supervisor] >= now.caps[supervisor]
            and rank >= now.supervisor_worst[supervisor]
        ):
            return "kept out by its supervisor's cap"
        return "would come, and this matching is not stable"

    def _member(self, person: int) -> str:
        now = self._now
        mark = (
            "pinned"
            if now.is_pinned[person]
            else "leftover" * bool(matching_of(now.result).has_leftover[person])
        )
        if not mark and not now.is_one_sided and now.rank_there[person] != NO_RANK:
            mark = f"its {ordinal(now.rank_there[person] + 1)}"
        return f"{now.people.names[person]}{f' ({mark})' if mark else ''}"

    @cached_property
    def _members(self) -> defaultdict[int, list[int]]:
        now = self._now
        members = defaultdict(list)
        for person in np.argsort(now.rank_there, kind="stable").tolist():
            members[int(now.partners[person])].append(person)
        return members

    @cached_property
    def _demand(self) -> Ints:
        now = self._now
        return np.bincount(now.left.targets, minlength=len(now.places))
