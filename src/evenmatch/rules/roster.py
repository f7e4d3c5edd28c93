"""Everyone who should be in the market, whether or not they answered."""

from typing import Any

import numpy as np

from evenmatch.core.arrays import Ints, frozen, offsets_from
from evenmatch.core.errors import Faults, InputError
from evenmatch.core.intake.applying import Draft
from evenmatch.core.intake.parts import (
    Parts,
    checked_names,
    is_listing,
)
from evenmatch.core.lists import Lists, index_type, strict_lists
from evenmatch.core.names import Name, NameIndex
from evenmatch.core.options import Flag
from evenmatch.core.rule_table import FILE, Rule


def _checked(names: Any, faults: Faults) -> list[Name]:
    if not is_listing(names):
        raise InputError(f"roster is {names!r}. Give a list of everyone's names.")
    return checked_names(names, "roster", faults)


def _apply(draft: Draft, _: list[Name]) -> None:
    draft.parts = _with_people(draft.parts, draft.given.absent_from(draft.parts.people.names))


def _with_people(parts: Parts, absent: list[Name]) -> Parts:
    """The market with these people added, whose lists are empty."""
    if not absent:
        return parts
    people = NameIndex.of([*parts.people.submitted, *absent])
    dtype = index_type(len(people), len(parts.places))
    # Both indices are sorted, so the people keep their order.
    renumbered = np.sort(people.rows[: len(parts.people)])
    lengths = np.zeros(len(people), np.int64)
    lengths[renumbered] = parts.left.lengths

    def rebuilt(lists: Lists, offsets: Ints, targets: Ints) -> Lists:
        tiers = frozen(lists.tiers.astype(dtype))
        return strict_lists(offsets, targets.astype(dtype))._replace(tiers=tiers)

    left, right, (ours, theirs) = parts.left, parts.right, parts.scores
    if ours is not None:
        n_scores = np.zeros(len(people), np.int64)
        n_scores[renumbered] = np.diff(ours.offsets)
        ours = ours._replace(offsets=frozen(offsets_from(n_scores)))
    return parts._replace(
        people=people,
        left=rebuilt(left, offsets_from(lengths), left.targets),
        right=right and rebuilt(right, right.offsets, renumbered[right.targets]),
        scores=(ours, theirs),
    )


RULE = Rule("roster", Flag("Everyone, including those who never answered.", FILE), _checked, _apply)
