"""Why a person got what they did. It names nobody else, and tells nothing of another's list."""

from functools import cached_property

import numpy as np

from evenmatch.core.costs import NO_RANK
from evenmatch.core.lists import UNPLACED, UNRETURNED
from evenmatch.core.method import is_counter_example, procedure_of
from evenmatch.core.result import matching_of
from evenmatch.core.words import ordinal
from evenmatch.registry import methods
from evenmatch.report.prospects import Prospects
from evenmatch.report.standing import NO_RIVAL, Standing, entries_of


class PersonReasons:
    def __init__(self, standing: Standing, prospects: Prospects) -> None:
        self._now, self._prospects = standing, prospects

    def lines(self, person: int) -> list[str]:
        now = self._now
        name, rank = now.people.names[person], now.own_rank[person]
        lines, left = [self._outcome(person)], now.left
        if now.is_pinned[person]:
            return lines
        entries, ranks = entries_of(left, person)
        if len(entries) == 0:
            return [*lines, f"{name} listed no choices."]
        for entry, choice in zip(entries.tolist(), ranks.tolist(), strict=True):
            place = int(left.targets[entry])
            if (choice < rank or rank == NO_RANK) and place != now.partners[person]:
                reason = self._reason(person, place, int(left.back[entry]))
                lines.append(f"{ordinal(choice + 1)} choice, {now.places.names[place]}: {reason}.")
        if len(lines) > 1 and not now.is_one_sided and not now.is_pool:
            lines += self._prospects.for_person(person)
        return lines

    def _outcome(self, person: int) -> str:
        now = self._now
        name, place, rank = (
            now.people.names[person],
            now.partners[person],
            now.own_rank[person],
        )
        if place == UNPLACED:
            return f"{name} has no {'partner' if now.is_pool else 'place'}."
        has = f"{name} has {now.places.names[place]}"
        if now.is_pinned[person]:
            return f"{has}, because the organiser pinned them there."
        if matching_of(now.result).has_leftover[person]:
            return f"{has}, as a leftover: a spare seat, given after everyone else."
        return (
            f"{has}, outside the lists."
            if rank == NO_RANK
            else f"{has}, their {ordinal(rank + 1)} choice."
        )

    def _reason(self, person: int, place: int, position: int) -> str:
        """Why a person does not have a place that they prefer."""
        now = self._now
        supervisor = now.rules.supervisors.of_place[place]
        has_supervisor = supervisor < len(now.rules.supervisors.name_index)
        if (person, place) in now.forbidden:
            return "the organiser forbade this pair"
        if position == UNRETURNED:
            ranker = "its supervisor" if has_supervisor else "they" if now.is_pool else "it"
            return f"{ranker} did not list {now.people.names[person]}"
        if now.seats[place] == 0:
            return "it has no seats"
        if now.is_closed(place):
            return f"it is closed, rather than run with fewer than {now.rules.minimums[place]:,}"
        rank = 0 if now.is_one_sided else int(now.right.ranks(np.array(place), np.array(position)))
        if now.held[place] >= now.seats[place]:
            if now.is_pool and rank >= now.worst[place]:
                how = "higher" if rank > now.worst[place] else "equally: a lost tie"
                return f"they are with someone whom they ranked {how}"
            return f"it is full{self._of_whom(rank, now.worst[place], now.pins[place], 'it')}"
        own = now.partners[person]
        is_within = own != UNPLACED and now.rules.supervisors.of_place[own] == supervisor
        if now.loads[supervisor] >= now.caps[supervisor] and not (
            is_within and now.own_rank[person] != NO_RANK
        ):
            cap = now.rules.supervisors.capacities[supervisor]
            pins = now.pins[now.rules.supervisors.of_place == supervisor].sum()
            of_whom = (
                self._of_whom(rank, now.supervisor_worst[supervisor], pins, "they") if cap else ""
            )
            return f"its supervisor's cap of {cap} is full{of_whom}"
        if own != UNPLACED and now.sizes[own] <= now.rules.minimums[own] and now.is_one_sided:
            return f"it has room, but {now.places.names[own]} needs them for its minimum"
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
