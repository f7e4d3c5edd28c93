"""Placing the most rewards a short list. This finds who gave one and gained by it."""

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.costs import NO_RANK
from evenmatch.core.matching import Matching
from evenmatch.core.result import Result, matching_of
from evenmatch.core.rules import SCORES, Pairs
from evenmatch.core.words import listing
from evenmatch.report.what_if.asking import WhatIf, is_by_optimum, most_pairs
from evenmatch.runtime.lazy import on_first_call
from evenmatch.solvers.programme import Total

with on_first_call():
    from evenmatch.solvers.candidates import Candidates, unlisted_pairs

_MOST_PAIRS, _MOST_QUESTIONS, _MOST_NAMED = 500_000, 100_000, 20


def short_lists(result: Result) -> str:
    """A few sentences, or nothing."""
    matching = matching_of(result)
    people, places, left, right, *_ = matching.model.parts
    if right is not None or not (is_by_optimum(result) and result.optimal and left.lengths.any()):
        return ""
    usual = int(np.median(left.lengths[left.lengths > 0]))
    is_short = (2 * left.lengths <= usual) & (left.lengths + 2 <= usual) & _is_served(matching)
    is_large = most_pairs(matching.model) > _MOST_PAIRS
    if not is_short.any() or is_large or is_short.sum() * len(places) > _MOST_QUESTIONS:
        return ""
    gained = people.rows[np.isin(people.rows, _gainers(result, is_short))]
    return bool(len(gained)) * (
        f"{listing(people.named(gained), _MOST_NAMED, str)} gave far fewer choices than the usual "
        f"{usual:,}, and gained by it: had the list gone on, a result as good or better would give "
        "their seat to another. To treat everyone alike, add --unlisted last."
    )


def _is_served(matching: Matching) -> Flags:
    """Who has their whole load, from their list alone and with no pin."""
    is_chosen = (matching.ranks[0] != NO_RANK) & ~matching.is_pinned
    chosen = np.bincount(matching.pairs.person[is_chosen], minlength=matching.n_people)
    return (chosen > 0) & (chosen == matching.model.rules.loads_for(matching.n_people).most)


def _gainers(result: Result, is_short: Flags) -> Ints:
    """Those who could be sent to a place that they did not list, if it were tied last."""
    model = matching_of(result).model
    left, known = model.parts.left, Candidates.of(model)
    rest = unlisted_pairs(model, is_short, np.ones(len(model.parts.places), np.bool_))
    rest = rest.among(~model.rules.excludes(*rest))
    last = left.ranks(rest.person, left.lengths[rest.person] - 1) + 1
    if model.rules.points == SCORES:  # as a pair outside the lists, it scores 0
        last[:] = NO_RANK
    kept = ~(known.programme.is_filler & is_short[known.programme.person])
    pairs = Pairs(*map(np.append, known.pairs.among(kept), rest))
    order, ranks = np.argsort(pairs.person, kind="stable"), np.append(known.ranks[0][kept], last)
    is_extra, is_filler = (
        order >= kept.sum(),
        np.append(known.programme.is_filler[kept], 0 * last > 0),
    )
    candidates = Candidates.on(
        model, pairs.among(order), (ranks[order], 0 * ranks), is_filler[order]
    )
    what_if = WhatIf(result, candidates, is_extra)
    asked = np.flatnonzero(is_extra & _is_a_loss(what_if))
    is_as_good = np.array([margin.is_no_worse for margin in what_if.of_pairs(asked)], np.bool_)
    return candidates.programme.person[asked[is_as_good]]


def _is_a_loss(what_if: WhatIf) -> Flags | bool:
    """By pair: whether it is worse than all that the person has. In points it may be no worse."""
    totals = [aim.costs for aim in what_if.objective.goal.aims if isinstance(aim, Total)]
    if not totals:
        return True
    person = what_if.programme.person
    worst = np.full(what_if.matching.n_people, np.iinfo(np.int64).min)
    np.maximum.at(worst, person[what_if.is_made], totals[0][what_if.is_made])
    return totals[0] > worst[person]
