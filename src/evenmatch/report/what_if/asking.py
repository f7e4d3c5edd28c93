"""A proved optimum as a programme again, to ask how it would change."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints, found_in, pair_keys
from evenmatch.core.method import procedure_of
from evenmatch.core.model import Model
from evenmatch.core.result import Result, arguments_of, matching_of
from evenmatch.core.rule_table import RULES
from evenmatch.core.rules import Pairs
from evenmatch.registry import methods
from evenmatch.runtime.deadline import Deadline
from evenmatch.runtime.lazy import on_first_call
from evenmatch.solvers.margins.terms import Baseline, Known, Margins

with on_first_call():
    from evenmatch.allocation.objectives import objective_of
    from evenmatch.solvers.candidates import Candidates
    from evenmatch.solvers.margins.sensitivity import Sensitivity

# A report solves again only where that takes a moment in all.
_MOST_SOLVES, _PAIRS_IN_ALL_SOLVES, _FEW_PAIRS, _SECONDS = 80, 20_000, 1_000, 10


class Margin(NamedTuple):
    """One row of `Margins`."""

    known: int = Known.NOTHING
    aim: int = 0
    step: int = 0
    amount: int = 0

    @property
    def is_settled(self) -> bool:
        return self.known in (Known.EXACT, Known.BARRED)

    @property
    def is_no_worse(self) -> bool:
        return self.known in (Known.EXACT, Known.NO_WORSE) and self.amount <= 0


def rows_of(margins: Margins) -> list[Margin]:
    return list(map(Margin._make, zip(*(column.tolist() for column in margins), strict=True)))


def is_by_optimum(result: Result) -> bool:
    record = methods().get(result.method)
    return record is not None and procedure_of(record).is_optimum


def most_pairs(model: Model) -> int:
    """About how many candidates there are, without listing them."""
    parts, rules = model.parts, model.rules
    needs = (need for name in rules.in_force for need in RULES[name].needs(parts, rules))
    fillers = sum(int(who.sum()) * int(where.sum()) for who, where in needs if rules.leftovers)
    return len(parts.left.targets) + fillers


class WhatIf:
    """Its extra pairs are those that a rule excludes, and any that are marked so."""

    def __init__(
        self, result: Result, candidates: Candidates, is_extra: Flags | bool = False
    ) -> None:
        self.matching, self.candidates = matching_of(result), candidates
        model, stated = self.matching.model, candidates.programme
        name, options = str(methods()[result.method].objective), arguments_of(result)["options"]
        options = {option: value for option, value in options.items() if option != "start"}
        self.objective = objective_of(name, model, candidates, **options)
        binding = (limits for limits in stated.limits if limits.rule not in model.rules.excluding)
        self.programme = replace(stated, limits=tuple(binding))
        self.is_extra = model.rules.excludes(*candidates.pairs) | is_extra
        self.is_made = self.matching.pairs.include(*candidates.pairs) & ~self.is_extra

    @cached_property
    def sensitivity(self) -> Sensitivity:
        aims, losses = self.objective.goal.aims, self._least_losses()
        return Sensitivity(Baseline(self.programme, aims, self.is_made, self.is_extra, losses))

    def index_of(self, pairs: Pairs) -> Ints:
        """Where each stands among the candidates, or -1."""
        order, keys = self._by_key
        found = found_in(keys, pair_keys(*pairs))
        return np.where(found < 0, -1, np.append(order, -1)[found])

    def of_pairs(self, pairs: Ints, deadline: Deadline | None = None) -> list[Margin]:
        """With a deadline, it solves again for whatever is not settled, however large."""
        found = rows_of(self.sensitivity.of_pairs(pairs)) if len(pairs) else []
        return self.settled(
            found, lambda k, limit: self.sensitivity.solved_with(int(pairs[k]), limit), deadline
        )

    def settled(
        self,
        margins: list[Margin],
        solve: Callable[[int, Deadline], Margins],
        deadline: Deadline | None = None,
    ) -> list[Margin]:
        unsettled = [k for k, margin in enumerate(margins) if not margin.is_settled]
        n_pairs = len(self.programme.person)
        is_quick = n_pairs <= _FEW_PAIRS and len(unsettled) <= min(
            _MOST_SOLVES, _PAIRS_IN_ALL_SOLVES // (n_pairs + 1)
        )
        if deadline is None and not is_quick:
            return margins
        deadline, margins = deadline or Deadline(_SECONDS), [*margins]
        for k in unsettled:
            if deadline.stops_work():
                break
            (again,) = rows_of(solve(k, deadline))
            if again.is_settled or margins[k].known == Known.NOTHING:
                margins[k] = again
        return margins

    @cached_property
    def _by_key(self) -> tuple[Ints, Ints]:
        keys = pair_keys(*self.candidates.pairs)
        order = np.argsort(keys)
        return order, keys[order]

    def _least_losses(self) -> Ints | None:
        if (known := self.matching.least_losses) is None:
            return None
        # More candidates can make the unit finer, but never coarser.
        pairs, finer = (
            self.index_of(Pairs(known.person, known.place)),
            known.unit / self.objective.unit,
        )
        losses = np.zeros(len(self.is_made), np.int64)
        losses[pairs[pairs >= 0]] = known.units[pairs >= 0] * finer.numerator // finer.denominator
        return losses
