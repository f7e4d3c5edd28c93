"""Which rules keep a person from a place, in the words of the rules' records."""

from collections import defaultdict
from functools import cache

import numpy as np

from evenmatch.core.arrays import Ints, row_at, spans
from evenmatch.core.moves import barred_by
from evenmatch.core.rule_table import NOTHING, RULES, Moves, Placed
from evenmatch.report.standing import Standing

# A rule looks over the whole matching for each batch of moves, so they go in large batches.
_ENTRIES_IN_A_BATCH = 50_000


class Obstacles:
    def __init__(self, standing: Standing) -> None:
        self._now, matching = standing, standing.matching
        self._placed = Placed(matching.model.parts, standing.rules, matching.pairs, matching.sizes)
        self._batch = cache(self._barred_in_batch)

    def reasons(self, person: int, entry: int) -> dict[str, str]:
        """By rule, for an entry of the person's list. Empty if a seat is all that they need."""
        place = int(self._now.left.targets[entry])
        ways = self._batch(entry // _ENTRIES_IN_A_BATCH)[entry]
        if not all(rules for _, rules in ways):
            return {}
        common = [rule for rule in RULES if all(rule in rules for _, rules in ways)]
        reasons: dict[str, str] = {}
        for given_up, rules in ways:
            if (name := (common or rules)[0]) not in reasons:
                reason = RULES[name].reasons
                reasons[name] = (
                    reason(self._placed, Moves(*np.array([[person], [place], [given_up], [0]])))[0]
                    if reason
                    else f"it would break the rule: {self._now.rules.in_force[name]}"
                )
        return reasons

    def _barred_in_batch(self, batch: int) -> defaultdict[int, list[tuple[int, list[str]]]]:
        """By entry, each place that could be given up for it, and the rules that bar that."""
        entries, moves = self._moves(batch * _ENTRIES_IN_A_BATCH)
        barring: list[list[str]] = [[] for _ in entries]
        for name in self._now.rules.in_force:
            # A rule that has to try each move is asked only about those that are still open.
            is_asked = [RULES[name].is_quick or not rules for rules in barring]
            asked = np.flatnonzero(is_asked)
            for move in asked[barred_by(RULES[name], self._placed, moves.among(asked))].tolist():
                barring[move].append(name)
        found, ways = defaultdict(list), zip(moves.given_up.tolist(), barring, strict=True)
        for entry, way in zip(entries.tolist(), ways, strict=True):
            found[entry].append(way)
        return found

    def _moves(self, first: int) -> tuple[Ints, Moves]:
        now, matching, left = self._now, self._now.matching, self._now.left
        entries = np.arange(first, min(first + _ENTRIES_IN_A_BATCH, len(left.targets)))
        persons = row_at(left.offsets, entries)
        ranks = left.ranks(persons, entries - left.offsets[persons])
        is_wish = (ranks < now.bar[persons]) & ~matching.pairs.include(
            persons, left.targets[entries]
        )
        entries, persons, ranks = entries[is_wish], persons[is_wish], ranks[is_wish]

        held = matching.best_first[spans(matching.offsets[persons], matching.counts[persons])][::-1]
        wish = np.repeat(np.arange(len(persons)), matching.counts[persons])[::-1]
        is_worse = now.gives_way[held] > ranks[wish]
        extra = np.flatnonzero((matching.counts < now.loads)[persons])
        wish = np.append(extra, wish[is_worse])
        given_up = np.append(np.full(len(extra), NOTHING), matching.pairs.place[held[is_worse]])
        places = left.targets[entries[wish]].astype(np.int64)
        return entries[wish], Moves(
            persons[wish], places, given_up, (now.held >= now.seats)[places]
        )
