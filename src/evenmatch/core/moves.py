"""Asks the rules whether a person could move on their own."""

import numpy as np

from evenmatch.core.arrays import Flags
from evenmatch.core.rule_table import NOTHING, Moves, Placed, Rule
from evenmatch.core.rules import Pairs


def barred_by(rule: Rule, placed: Placed, moves: Moves) -> Flags:
    if rule.bars is not None:
        return rule.bars(placed, moves)
    already = set(rule.violations(placed))
    each = zip(*(column.tolist() for column in moves[:3]), strict=True)
    return np.array(
        [bool({*rule.violations(_after(placed, *m))} - already) for m in each], np.bool_
    )


def _after(placed: Placed, person: int, place: int, given_up: int) -> Placed:
    kept = placed.pairs.among((placed.pairs.person != person) | (placed.pairs.place != given_up))
    sizes = placed.sizes.copy()
    sizes[place] += 1
    sizes[given_up] -= given_up != NOTHING
    pairs = Pairs.in_order(np.append(kept.person, person), np.append(kept.place, place))
    return placed._replace(pairs=pairs, sizes=sizes)
