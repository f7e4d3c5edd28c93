"""Whom a place got, and why not those whom it prefers."""

from collections import defaultdict
from functools import cached_property

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.costs import NO_RANK
from evenmatch.core.lists import UNRETURNED
from evenmatch.core.names import Name
from evenmatch.core.rule_table import RULES
from evenmatch.core.verify import verify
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
        shown = listing([self._member(pair) for pair in members], _MOST_NAMES, str)
        size = now.matching.sizes[place]
        lines = [f"{name} has {size:,} for its {seats}{f': {shown}' if members else ''}."]
        if now.rules.withdrawn is not None and now.rules.withdrawn.places[place]:
            return [*lines, "It has been withdrawn."]
        if now.is_closed(place):
            lines.append(f"It is closed: its minimum is {now.rules.minimums[place]:,}.")
        if now.is_one_sided:
            wanted = count(int(self._demand[place]), "person", "people")
            return [*lines, f"{wanted.capitalize()} listed it. It does not rank them."]
        entries, ranks = entries_of(now.right, place)
        has_room, passed_over = now.held[place] < now.seats[place], defaultdict(list)
        there = set(now.matching.pairs.person[members].tolist())
        for entry, rank in zip(entries.tolist(), ranks.tolist(), strict=True):
            person = int(now.right.targets[entry])
            if (has_room or rank < now.worst[place]) and person not in there:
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
        if now.is_all_pinned[person]:
            return "pinned elsewhere by the organiser"
        for name in now.rules.excluding:
            excludes = RULES[name].excludes
            if excludes and excludes(now.rules, np.array([person]), np.array([place]))[0]:
                return (
                    "forbidden here by the organiser"
                    if name == "forbidden"
                    else f"kept out by the rule {name}"
                )
        if position == UNRETURNED or (
            now.left.ranks(np.array(person), np.array(position)) >= now.bar[person]
        ):
            return "did not ask for it ahead of what they have"
        if (now.people.names[person], now.places.names[place]) in self._blocking:
            return "would come, and this matching is not stable"
        supervisor = now.rules.supervisors.of_place[place]
        if now.is_supervisor_full[supervisor] and rank >= now.supervisor_worst[supervisor]:
            return "kept out by its supervisor's cap"
        if now.has_reserves(place):
            return "passed over for its reserved seats"
        return "could not come without breaking a rule"

    def _member(self, pair: int) -> str:
        now, matching = self._now, self._now.matching
        mark = (
            "pinned" if matching.is_pinned[pair] else "leftover" * bool(matching.is_leftover[pair])
        )
        if (size := now.rules.heads(matching.pairs.person[[pair]])[0]) > 1:
            mark = ", ".join(filter(None, [f"{size:,} people", mark]))
        if not mark and not now.is_one_sided and matching.ranks[1, pair] != NO_RANK:
            mark = f"its {ordinal(matching.ranks[1, pair] + 1)}"
        return f"{now.people.names[matching.pairs.person[pair]]}{f' ({mark})' if mark else ''}"

    @cached_property
    def _blocking(self) -> set[tuple[Name, Name]]:
        return set(verify(self._now.result.market, self._now.result).blocking_pairs)

    @cached_property
    def _members(self) -> defaultdict[int, list[int]]:
        """By place, its pairs from the best."""
        matching, members = self._now.matching, defaultdict(list)
        order = np.argsort(matching.ranks[1], kind="stable")
        for pair, place in zip(order.tolist(), matching.pairs.place[order].tolist(), strict=True):
            members[place].append(pair)
        return members

    @cached_property
    def _demand(self) -> Ints:
        now = self._now
        return np.bincount(now.left.targets, minlength=len(now.places))
