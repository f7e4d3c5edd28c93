"""The difference between two results, in words."""

from evenmatch.core.words import count, ordinal
from evenmatch.report.what_if.asking import Margin, WhatIf
from evenmatch.solvers.margins.terms import ROUNDS, Known
from evenmatch.solvers.programme import EvenSizes, Generous, Greedy, WorstOff


def change(what_if: WhatIf, margin: Margin) -> str:
    """A clause, such as "2 fewer would be placed"."""
    model, objective, is_worse = what_if.matching.model, what_if.objective, margin.amount > 0
    about, nth = "at least " * (margin.known != Known.EXACT), ordinal(margin.step + 1)
    number, measured = abs(margin.amount), objective.number(abs(margin.amount))

    def people(are_more: bool) -> str:
        return f"{about}{number:,} {'more' if are_more else 'fewer'} would"

    if margin.aim == ROUNDS:
        placed = f"have a {nth} place" if margin.step else "be placed"
        return f"{people(not is_worse)} {placed}{' from their lists' * model.rules.leftovers}"
    match objective.goal.aims[margin.aim]:
        case Greedy():
            return f"{people(not is_worse)} have a {nth} choice"
        case Generous():
            return f"{people(is_worse)} have a {nth} choice"
        case WorstOff():
            points = f"{about}{count(measured, 'point')}"
            return f"the worst off would have {points} {'fewer' if is_worse else 'more'}"
        case EvenSizes():
            how = f"{'less' if is_worse else 'more'} even"
            return f"the groups would be {how}, by {about}{number:,} in the sum of their squares"
    total = "total" if model.parts.right is None else "weighted total"
    unit = "points" if objective.is_in_points else "ranks"
    way = "higher" if is_worse != objective.is_in_points else "lower"
    return f"the {total} of {unit} would be {about}{measured:,} {way}"


def importance(what_if: WhatIf, gain: Margin) -> tuple[int, int, int]:
    """Least for the greatest gain."""
    is_generous = gain.aim != ROUNDS and isinstance(what_if.objective.goal.aims[gain.aim], Generous)
    return gain.aim, -gain.step if is_generous else gain.step, gain.amount
