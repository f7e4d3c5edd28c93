"""What would help: the few extra seats or loosened rules that would improve a result most."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Array, Flags, Ints
from evenmatch.core.costs import NO_RANK
from evenmatch.core.limits import PLENTY, Easing, Limits
from evenmatch.core.matching import Matching
from evenmatch.core.result import Result, matching_of
from evenmatch.report.what_if.asking import Margin, WhatIf, is_by_optimum, most_pairs, rows_of
from evenmatch.report.what_if.more_seats import with_more_seats
from evenmatch.runtime.deadline import Deadline
from evenmatch.runtime.lazy import on_first_call
from evenmatch.solvers.margins.terms import Easings, Known, Margins
from evenmatch.solvers.programme import BONDS

with on_first_call():
    from evenmatch.report.what_if.changes import change, importance
    from evenmatch.solvers.candidates import Candidates

MOST_SHOWN = 3
_MOST_PAIRS = 2_000_000


class _Idea(NamedTuple):
    words: Callable[[], str]
    margin: Margin
    solve: Callable[[Deadline], Margins]
    #: The first choices that are missed there, which settles ties between ideas.
    demand: int = 0
    #: Whether the words allow more than the margin tried.
    is_wider: bool = False


def what_would_help(result: Result) -> list[str]:
    """Sentences, from the greatest gain. Each change is on its own."""
    matching = matching_of(result)
    if most_pairs(matching.model) > _MOST_PAIRS or not _could_be_better(matching):
        return []
    if not is_by_optimum(result):
        return with_more_seats(result)[:MOST_SHOWN]
    if not result.optimal:
        return []
    what_if = WhatIf(result, Candidates.of(matching.model, with_excluded=True))
    ideas = [*_loosening(what_if), *_admitting(what_if), *_unpinning(result, what_if)]
    margins = what_if.settled([idea.margin for idea in ideas], lambda k, end: ideas[k].solve(end))
    gains = [
        (m, idea) for m, idea in zip(margins, ideas, strict=True) if m.is_no_worse and m.amount
    ]
    lines: dict[str, str] = {}
    for margin, idea in sorted(
        gains, key=lambda gain: (importance(what_if, gain[0]), -gain[1].demand)
    ):
        shown = margin._replace(known=Known.NO_WORSE) if idea.is_wider else margin
        lines.setdefault(idea.words(), change(what_if, shown))
        if len(lines) == MOST_SHOWN:
            break
    return [f"{words[0].upper()}{words[1:]}: {effect}." for words, effect in lines.items()]


def _could_be_better(matching: Matching) -> bool:
    has_spare_load = matching.counts < matching.model.rules.loads_for(matching.n_people).most
    is_left_short = (has_spare_load & matching.is_present).any()
    return bool(is_left_short or matching.ranks.any())


def _loosening(what_if: WhatIf) -> Iterator[_Idea]:
    programme, rules = what_if.programme, what_if.matching.model.rules
    # `even` would only work these out again.
    fixed = {"pinned", *("capacities", "minimums") * rules.is_evened}
    for number, limits in enumerate(programme.limits):
        if limits.rule not in fixed and limits.most_eased:
            can_bind = limits.most < limits.counts(~what_if.is_extra)
            yield from _easing(what_if, number, limits, can_bind, limits.most_eased, is_least=False)
        if limits.rule not in fixed and limits.least_eased:
            yield from _easing(what_if, number, limits, limits.least > 0, limits.least_eased)
    if (bonds := programme.bonds) is not None:
        every = np.arange(len(bonds.least))
        yield from _ideas(
            what_if, Easings(BONDS, every, True, PLENTY), every, bonds.eased, 0 * every
        )


def _unpinning(result: Result, pinned: WhatIf) -> Iterator[_Idea]:
    """Only pins on the lists: any other is no choice once it is dropped."""
    stated = pinned.candidates.programme
    is_free = stated.is_fixed & (pinned.candidates.ranks[0] != NO_RANK)
    if not is_free.any():
        return
    unfixed = replace(stated, is_fixed=stated.is_fixed & ~is_free)
    what_if = WhatIf(result, pinned.candidates._replace(programme=unfixed))
    for number, limits in enumerate(what_if.programme.limits):
        if limits.rule == "pinned" and limits.least_eased:
            yield from _easing(
                what_if, number, limits, limits.counts(is_free) > 0, limits.least_eased
            )


def _easing(
    what_if: WhatIf, number: int, limits: Limits, which: Flags, words: Easing, is_least: bool = True
) -> Iterator[_Idea]:
    items = np.arange(len(which)) if limits.item is None else limits.item
    named, of_group = np.unique(items[which]), np.full(len(which), -1)
    of_group[which] = np.searchsorted(named, items[which])
    by = 1 if limits.item is None else PLENTY
    is_missed = ~what_if.is_made & (what_if.candidates.ranks[0] == 0)
    demand = np.bincount(of_group[which], limits.counts(is_missed)[which]) * (not is_least)
    return _ideas(what_if, Easings(number, of_group, is_least, by), named, words, demand)


def _ideas(
    what_if: WhatIf, easings: Easings, named: Ints, words: Easing, demand: Array
) -> Iterator[_Idea]:
    margins = rows_of(what_if.sensitivity.of_easings(easings)) if len(named) else []
    for k, (item, margin) in enumerate(zip(named.tolist(), margins, strict=True)):
        if not margin.is_settled or margin.amount:
            yield _Idea(
                partial(words, item),
                margin,
                partial(what_if.sensitivity.solved_under, easings, k),
                int(demand[k]),
            )


def _admitting(what_if: WhatIf) -> Iterator[_Idea]:
    """Pairs that just one rule excludes."""
    stated, rules = what_if.candidates.programme, what_if.matching.model.rules
    excluding = [limits for limits in stated.limits if limits.rule in rules.excluding]
    n_rules = np.zeros(len(stated.person), np.int64)
    for limits in excluding:
        n_rules[limits.pair] += 1
    for limits in excluding:
        if limits.most_eased is None or limits.pair is None:
            continue
        is_asked = (n_rules == 1)[limits.pair] & ~stated.is_filler[limits.pair]
        pairs, groups = limits.pair[is_asked], limits.group[is_asked]
        margins = rows_of(what_if.sensitivity.of_pairs(pairs)) if len(pairs) else []
        for pair, group, margin in zip(pairs.tolist(), groups.tolist(), margins, strict=True):
            solve = partial(what_if.sensitivity.solved_with, pair)
            yield _Idea(
                partial(limits.most_eased, group),
                margin,
                solve,
                is_wider=limits.rule != "forbidden",
            )
