"""For an optimum: whether a lot, a rule or a cost to others kept someone from a choice."""

from functools import cached_property

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.costs import NO_RANK
from evenmatch.core.phrases import Phrase
from evenmatch.core.result import Result, arguments_of, matching_of
from evenmatch.core.rules import Pairs
from evenmatch.core.words import count, listing
from evenmatch.report.what_if.asking import Margin, WhatIf, most_pairs
from evenmatch.report.what_if.changes import change
from evenmatch.runtime.deadline import Deadline
from evenmatch.solvers.candidates import Candidates
from evenmatch.solvers.margins.terms import ROUNDS, Known
from evenmatch.solvers.programme import Total

NOT_SETTLED = Phrase("Whether it could be given as well is not settled", "")
_BY_LOT = Phrase(
    "An equally good result gives it to them, so a lot decided",
    "It came down to a random draw between equally good allocations",
)
_AS_BEFORE = Phrase(
    "An equally good result gives it to them, but moves no fewer from their earlier places",
    "Of equally good allocations, one was taken that changed the earlier one least",
)
# The figures would tell of other people's lists.
_WORSE = "Giving it to you would have made the allocation worse overall"
_MOST_PAIRS = 20_000_000


class Wishes:
    def __init__(self, result: Result) -> None:
        self._result, self._matching = result, matching_of(result)

    @property
    def can_be_settled(self) -> bool:
        return self._what_if is not None

    def verdicts(self, wishes: Pairs, deadline: Deadline | None) -> list[Phrase]:
        """A sentence for each. With a deadline, it solves again where it must."""
        if not len(wishes.person) or (what_if := self._what_if) is None:
            return [NOT_SETTLED] * len(wishes.person)
        pairs = what_if.index_of(wishes)
        each = zip(pairs.tolist(), what_if.of_pairs(pairs, deadline), strict=True)
        return [self._verdict(what_if, pair, margin) for pair, margin in each]

    @cached_property
    def _what_if(self) -> WhatIf | None:
        model = self._matching.model
        if not self._result.optimal or most_pairs(model) > _MOST_PAIRS:
            return None
        return WhatIf(self._result, Candidates.of(model))

    def _verdict(self, what_if: WhatIf, pair: int, margin: Margin) -> Phrase:
        if margin.known == Known.BARRED:
            return Phrase(
                f"No result can give it and keep to {self._rules_in_the_way}",
                "No allocation within the rules could have given it to you",
            )
        if margin.known == Known.EXACT and margin.amount == 0:
            has_start = arguments_of(self._result)["options"].get("start") is not None
            return _AS_BEFORE if has_start else _BY_LOT
        if margin.known not in (Known.EXACT, Known.NO_BETTER) or margin.amount <= 0:
            return NOT_SETTLED
        rules, effect = self._matching.model.rules, change(what_if, margin)
        costs = "cost more than it gains" if rules.takes_several else "cost others more"
        if margin.known == Known.EXACT:
            trade = self._trade(what_if, pair, margin)
            return Phrase(f"Giving it would {costs}: {trade}{effect}", _WORSE)
        earlier = "fewer would be placed" if margin[1:3] == (0, 0) else "worse"
        earlier = f", or {earlier}" * (margin[1:3] != (ROUNDS, 0))
        return Phrase(f"Giving it, if the rules allow, would {costs}: {effect}{earlier}", _WORSE)

    def _trade(self, what_if: WhatIf, pair: int, margin: Margin) -> str:
        """What the others would lose for the person's gain, where that is one plain figure."""
        aim, model = what_if.objective.goal.aims[margin.aim], self._matching.model
        is_plain = not model.rules.takes_several and model.parts.right is None
        own = self._own_pairs[what_if.programme.person[pair]] if is_plain else -1
        if margin.aim == ROUNDS or not isinstance(aim, Total) or own < 0:
            return ""
        gain, number = int(aim.costs[own] - aim.costs[pair]), what_if.objective.number
        lost = count(
            number(gain + margin.amount), "point" if what_if.objective.is_in_points else "rank"
        )
        return f"a loss of {lost} for a gain of {number(gain):,}, so "

    @cached_property
    def _own_pairs(self) -> Ints:
        """By person, their pair among the candidates, if it is on their list; or -1."""
        what_if = self._what_if
        assert what_if is not None
        held = np.flatnonzero(what_if.is_made & (what_if.candidates.ranks[0] != NO_RANK))
        own = np.full(self._matching.n_people, -1)
        own[what_if.programme.person[held]] = held
        return own

    @cached_property
    def _rules_in_the_way(self) -> str:
        """Those that can rule a pair out. Under the others, everyone else could go without."""
        assert self._what_if is not None
        programme, names = self._what_if.programme, []
        for limits in programme.limits:
            weight = 1 if limits.weight is None else limits.weight
            if limits.least.any() or (limits.most[limits.group] < weight).any():
                names.append(limits.rule)
        names += [programme.bonds.rule] if programme.bonds else []
        names += ["sizes"] * (programme.size is not None)
        names = [name for name in dict.fromkeys(names) if name != "capacities"]
        return (
            f"the rule{'s' * (len(names) > 1)} {listing(names, shown=str)}"
            if names
            else "the seats"
        )
