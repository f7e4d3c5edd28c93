"""Asks the rules whether a person could move on their own."""

import numpy as np

from evenmatch.core.arrays import Flags
from evenmatch.core.rule_table import Moves, Placed, Rule
from evenmatch.core.rules import Pairs


def barred_by(rule: Rule, placed: Placed, moves: Moves) -> Flags:
    if rule.bars is not None:
        return rule.bars(placed, moves)
    if rule.excludes is not None:
        return rule.excludes(placed.rules, moves.person, moves.place)
    already = set(rule.violations(placed))
    return np.array(
        [bool({*rule.violations(_after(placed, *m))} - already) for m in moves.each()], np.bool_
    )


def _after(placed: Placed, person: int, place: int, given_up: int) -> Placed:
    kept = placed.pairs.among((placed.pairs.person != person) | (placed.pairs.place != given_up))
    pairs = Pairs.in_order(np.append(kept.person, person), np.append(kept.place, place))
    sizes = placed.rules.heads_in(pairs.place, pairs.person, len(placed.sizes))
    return placed._replace(pairs=pairs, sizes=sizes)
