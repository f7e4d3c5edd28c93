"""`explain`: one person's or place's outcome in plain words.

A person's explanation names nobody else, and tells nothing of any other person's list.
"""

from collections import defaultdict
from functools import cached_property
from typing import Any

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.costs import NO_RANK, ranks_by_person
from evenmatch.core.errors import InputError, did_you_mean
from evenmatch.core.lists import UNPLACED, UNRETURNED, Lists
from evenmatch.core.names import as_name
from evenmatch.core.result import Result
from evenmatch.core.words import count, listing, ordinal
from evenmatch.registry import methods
from evenmatch.report.prospects import Prospects

_MOST_NAMES, _MOST_PASSED_OVER = 30, 10
_NO_RIVAL = -1


def explain(result: Result, name: Any) -> str:
    """Why a person, or a place, got what they did.

    A name that is on both sides means the person. Write `("right", name)` for the place.

    >>> from evenmatch import Market, match
    >>> left, right = {"Ana": ["X", "Y"], "Bo": ["X"]}, {"X": ["Bo", "Ana"], "Y": ["Ana"]}
    >>> market = Market.from_dicts(left, right)
    >>> print(explain(match(market), "Ana"))
    Ana has Y, their 2nd choice.
    1st choice, X: it is full of people whom it ranked higher.
    No stable matching could do better for Ana.
    """
    if not isinstance(result, Result):
        raise InputError(f"result is a {type(result).__name__}. Give what match returned.")
    side, name = name if isinstance(name, tuple | list) and len(name) == 2 else (None, name)
    people, places = result.market._parts[:2]
    # Kept with the result, so that explaining everyone takes linear time.
    if "_explainer" not in vars(result):
        vars(result)["_explainer"] = Explainer(result)
    explainer: Explainer = vars(result)["_explainer"]
    if side in (None, "left") and as_name(name) in people.numbers:
        return "\n".join(explainer.person(people.numbers[name]))
    if side in (None, "right") and as_name(name) in places.numbers:
        return "\n".join(explainer.place(places.numbers[name]))
    hint = did_you_mean(name, [*people.names, *places.names])
    raise InputError(f"{name!r} is not a person or a place in this market. Check the name.{hint}")


class Explainer:
    def __init__(self, result: Result) -> None:
        market, partners = result.market, result._places
        self._result, self._partners, self._rules = result, partners, market._rules
        self._people, self._places, _, right, self._capacities = market._parts
        self._left, self._right, self._seats = market._profile
        self._is_one_sided, self._is_pool = right is None, market._parts.is_pool
        self._own_rank, self._rank_there = ranks_by_person(market._profile, partners)
        self._is_pinned = np.zeros(len(partners), np.bool_)
        pinned = self._rules.pinned
        self._is_pinned[pinned.person] = partners[pinned.person] == pinned.place
        self._forbidden = set(
            zip(*(column.tolist() for column in self._rules.forbidden), strict=True)
        )

        m, supervisor_of = len(self._places), self._rules.supervisors.of_place
        holds = (partners != UNPLACED) & ~result._is_leftover
        self._sizes = np.bincount(partners[partners != UNPLACED], minlength=m)
        self._held = np.bincount(partners[holds], minlength=m)
        self._pins = np.bincount(partners[self._is_pinned], minlength=m)
        self._caps = self._rules.supervisors.seats(len(partners))
        self._loads = np.bincount(supervisor_of, self._sizes, len(self._caps))
        # The rank of the worst member who could be displaced.
        rivals = holds & ~self._is_pinned
        self._worst = np.full(m, _NO_RIVAL)
        ranks = np.where(self._rank_there == NO_RANK, len(partners), self._rank_there)
        np.maximum.at(self._worst, partners[rivals], ranks[rivals])
        self._supervisor_worst = np.full(len(self._caps), _NO_RIVAL)
        np.maximum.at(self._supervisor_worst, supervisor_of, self._worst)
        self._prospects = Prospects(result)

    def person(self, person: int) -> list[str]:
        name, rank = self._people.names[person], self._own_rank[person]
        lines, left = [self._outcome(person)], self._left
        if self._is_pinned[person]:
            return lines
        entries, ranks = _row(left, person)
        if len(entries) == 0:
            return [*lines, f"{name} listed no choices."]
        for entry, choice in zip(entries.tolist(), ranks.tolist(), strict=True):
            place = int(left.targets[entry])
            if (choice < rank or rank == NO_RANK) and place != self._partners[person]:
                reason = self._reason(person, place, int(left.back[entry]))
                lines.append(
                    f"{ordinal(choice + 1)} choice, {self._places.names[place]}: {reason}."
                )
        if len(lines) > 1 and not self._is_one_sided and not self._is_pool:
            lines += self._prospects.for_person(person)
        return lines

    def place(self, place: int) -> list[str]:
        if self._is_pool:
            return self.person(place)
        name, members = self._places.names[place], self._members[place]
        seats = count(self._capacities[place], "seat")
        shown = listing([self._member(person) for person in members], _MOST_NAMES, str)
        lines = [f"{name} has {len(members):,} for its {seats}{f': {shown}' if members else ''}."]
        if self._is_closed(place):
            lines.append(f"It is closed: its minimum is {self._rules.minimums[place]:,}.")
        if self._is_one_sided:
            wanted = count(int(self._demand[place]), "person", "people")
            return [*lines, f"{wanted.capitalize()} listed it. It does not rank them."]
        entries, ranks = _row(self._right, place)
        has_room, passed_over = self._held[place] < self._seats[place], defaultdict(list)
        for entry, rank in zip(entries.tolist(), ranks.tolist(), strict=True):
            person = int(self._right.targets[entry])
            if (has_room or rank < self._worst[place]) and self._partners[person] != place:
                reason = self._reason_for_place(place, person, int(self._right.back[entry]), rank)
                passed_over[reason].append(f"{self._people.names[person]} ({ordinal(rank + 1)})")
        lines += [
            f"{listing(names, _MOST_PASSED_OVER, str)}: {why}."
            for why, names in passed_over.items()
        ]
        return lines + (self._prospects.for_place(place) if passed_over else [])

    def _outcome(self, person: int) -> str:
        name, place, rank = (
            self._people.names[person],
            self._partners[person],
            self._own_rank[person],
        )
        if place == UNPLACED:
            return f"{name} has no {'partner' if self._is_pool else 'place'}."
        has = f"{name} has {self._places.names[place]}"
        if self._is_pinned[person]:
            return f"{has}, because the organiser pinned them there."
        if self._result._is_leftover[person]:
            return f"{has}, as a leftover: a spare seat, given after everyone else."
        return (
            f"{has}, outside the lists."
            if rank == NO_RANK
            else f"{has}, their {ordinal(rank + 1)} choice."
        )

    def _reason(self, person: int, place: int, position: int) -> str:
        """Why a person does not have a place that they prefer."""
        supervisor = self._rules.supervisors.of_place[place]
        has_supervisor = supervisor < len(self._rules.supervisors.name_index)
        if (person, place) in self._forbidden:
            return "the organiser forbade this pair"
        if position == UNRETURNED:
            ranker = "its supervisor" if has_supervisor else "they" if self._is_pool else "it"
            return f"{ranker} did not list {self._people.names[person]}"
        if self._seats[place] == 0:
            return "it has no seats"
        if self._is_closed(place):
            return f"it is closed, rather than run with fewer than {self._rules.minimums[place]:,}"
        rank = (
            0 if self._is_one_sided else int(self._right.ranks(np.array(place), np.array(position)))
        )
        if self._held[place] >= self._seats[place]:
            if self._is_pool and rank >= self._worst[place]:
                how = "higher" if rank > self._worst[place] else "equally: a lost tie"
                return f"they are with someone whom they ranked {how}"
            return f"it is full{self._of_whom(rank, self._worst[place], self._pins[place], 'it')}"
        own = self._partners[person]
        is_within = own != UNPLACED and self._rules.supervisors.of_place[own] == supervisor
        if self._loads[supervisor] >= self._caps[supervisor] and not (
            is_within and self._own_rank[person] != NO_RANK
        ):
            cap = self._rules.supervisors.capacities[supervisor]
            pins = self._pins[self._rules.supervisors.of_place == supervisor].sum()
            of_whom = (
                self._of_whom(rank, self._supervisor_worst[supervisor], pins, "they") if cap else ""
            )
            return f"its supervisor's cap of {cap} is full{of_whom}"
        if own != UNPLACED and self._sizes[own] <= self._rules.minimums[own] and self._is_one_sided:
            return f"it has room, but {self._places.names[own]} needs them for its minimum"
        return "it has room, and this matching is not stable"

    def _of_whom(self, rank: int, worst: int, pins: int, ranker: str) -> str:
        if worst == _NO_RIVAL:
            return " of people pinned there" if pins else " of leftovers, who make up a minimum"
        pinned = "people pinned there and " * bool(pins)
        if self._is_one_sided or rank < worst:
            return f". {self._how_seats_went}"
        if rank > worst:
            return f" of {pinned}people whom {ranker} ranked higher"
        return f" of {pinned}people whom {ranker} ranked at least as high: a lost tie"

    @cached_property
    def _how_seats_went(self) -> str:
        result = self._result
        record = methods().get(result.method)
        if record and record._exact_with_ties:
            best = (
                "No other choice of people is better overall"
                if result.optimal
                else "The search ended early"
            )
            return f"Its seats went by the overall optimum. {best}"
        if record is None or record.stable or record._is_counter_example:
            return "Its seats went to others" + ", and this matching is not stable" * (
                not self._is_one_sided
            )
        improved = ", and then by swaps among ties" * bool(result.stats.get("improving_steps"))
        return f"Its seats went {record._seats_go}{improved}"

    def _reason_for_place(self, place: int, person: int, position: int, rank: int) -> str:
        """Not listing it and preferring another are worded alike, which hides the person's list."""
        if self._is_pinned[person]:
            return "pinned elsewhere by the organiser"
        if (person, place) in self._forbidden:
            return "forbidden here by the organiser"
        own = self._own_rank[person]
        if position == UNRETURNED or NO_RANK != own <= self._left.ranks(
            np.array(person), np.array(position)
        ):
            return "did not ask for it ahead of what they have"
        supervisor = self._rules.supervisors.of_place[place]
        if (
            self._loads[supervisor] >= self._caps[supervisor]
            and rank >= self._supervisor_worst[supervisor]
        ):
            return "kept out by its supervisor's cap"
        return "would come, and this matching is not stable"

    def _is_closed(self, place: int) -> bool:
        return self._rules.may_close and self._sizes[place] == 0 < self._rules.minimums[place] - 1

    def _member(self, person: int) -> str:
        mark = (
            "pinned"
            if self._is_pinned[person]
            else "leftover" * bool(self._result._is_leftover[person])
        )
        if not mark and not self._is_one_sided and self._rank_there[person] != NO_RANK:
            mark = f"its {ordinal(self._rank_there[person] + 1)}"
        return f"{self._people.names[person]}{f' ({mark})' if mark else ''}"

    @cached_property
    def _members(self) -> defaultdict[int, list[int]]:
        members = defaultdict(list)
        for person in np.argsort(self._rank_there, kind="stable").tolist():
            members[int(self._partners[person])].append(person)
        return members

    @cached_property
    def _demand(self) -> Ints:
        return np.bincount(self._left.targets, minlength=len(self._places))


def _row(lists: Lists, owner: int) -> tuple[Ints, Ints]:
    """An owner's entries, and their ranks."""
    entries = np.arange(lists.offsets[owner], lists.offsets[owner + 1])
    return entries, lists.ranks(np.array(owner), entries - lists.offsets[owner])
