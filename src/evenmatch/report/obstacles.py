"""Which rules keep a person from a place, in the words of the rules' records."""

from collections import defaultdict
from functools import cache

import numpy as np

from evenmatch.core.arrays import Array, Flags, Ints, row_at, spans
from evenmatch.core.moves import barred_by
from evenmatch.core.phrases import Phrase
from evenmatch.core.rule_table import NOTHING, RULES, Moves, Placed
from evenmatch.report.standing import Standing

# A rule looks over the whole matching for each batch of moves, so they go in large batches.
_ENTRIES_IN_A_BATCH = 50_000


class Obstacles:
    def __init__(self, standing: Standing) -> None:
        self._now, matching = standing, standing.matching
        self._placed = Placed(matching.model.parts, standing.rules, matching.pairs, matching.sizes)
        self._batch = cache(self._reasons_in_batch)

    def reasons(self, entry: int) -> dict[str, Phrase]:
        """By rule, for an entry of someone's list. Empty if a seat is all that they need."""
        return self._batch(entry // _ENTRIES_IN_A_BATCH).get(entry, {})

    def _reasons_in_batch(self, batch: int) -> dict[int, dict[str, Phrase]]:
        """An entry has a move for each place that could be given up for it. All must be barred."""
        entries, moves = self._moves(batch * _ENTRIES_IN_A_BATCH)
        # What excludes the pair outright comes first.
        names = [*dict.fromkeys([*self._now.rules.excluding, *self._now.rules.in_force])]
        if not names or not len(entries):
            return {}
        barred, wish = self._barred(names, moves), np.unique(entries, return_inverse=True)[1]

        def in_all_ways(flags: Array) -> Flags:
            return np.bincount(wish, ~flags)[wish] == 0

        is_common = np.array(list(map(in_all_ways, barred)))
        rule = np.where(is_common.any(axis=0), is_common.argmax(axis=0), barred.argmax(axis=0))
        found: defaultdict[int, dict[str, Phrase]] = defaultdict(dict)
        blocked = np.flatnonzero(in_all_ways(barred.sum(axis=0) > 0))
        firsts = blocked[
            np.unique(wish[blocked] * len(names) + rule[blocked], return_index=True)[1]
        ]
        for number, name in enumerate(names):
            if len(its := firsts[rule[firsts] == number]):
                reasons = self._worded(name, moves.among(its))
                for entry, reason in zip(entries[its].tolist(), reasons, strict=True):
                    found[entry][name] = reason
        return found

    def _barred(self, names: list[str], moves: Moves) -> Flags:
        """By rule and move. A rule that has to try each move is asked only about the open ones."""
        barred = np.zeros((len(names), len(moves.person)), np.bool_)
        for number, name in enumerate(names):
            asked = np.flatnonzero(RULES[name].is_quick | ~barred.any(axis=0))
            barred[number, asked] = barred_by(RULES[name], self._placed, moves.among(asked))
        return barred

    def _worded(self, name: str, moves: Moves) -> list[Phrase]:
        if (reasons := RULES[name].reasons) is not None:
            return reasons(self._placed, moves)
        broken = Phrase(f"it would break the rule: {self._now.rules.in_force[name]}")
        return [broken] * len(moves.person)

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
            persons[wish], places, given_up, now.is_full_for(persons[wish], places)
        )
