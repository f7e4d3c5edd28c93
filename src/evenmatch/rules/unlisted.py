"""What a list leaves out may be tied last, instead of being unacceptable."""

from typing import Any

import numpy as np

from evenmatch.core.arrays import Flags, Ints, frozen, offsets_from, pair_keys, rows_of
from evenmatch.core.checks import one_of
from evenmatch.core.errors import Faults, InputError
from evenmatch.core.intake.applying import Draft
from evenmatch.core.lists import MOST_ENTRIES, Lists, strict_lists
from evenmatch.core.options import Flag
from evenmatch.core.rule_table import Rule
from evenmatch.core.scores import Scores
from evenmatch.core.sorting import lists_from_entries


def _checked(meaning: Any, _: Faults) -> tuple[bool, ...]:
    """For the left and for the right, whether it is last."""
    sides = meaning.split(",", 1) if isinstance(meaning, str) else [meaning]
    return tuple(one_of(sides[k], "unlisted", ("unacceptable", "last")) == "last" for k in (0, -1))


def _finish(draft: Draft, is_last: tuple[bool, ...]) -> None:
    people, places, left, right, _, (ours, theirs) = draft.parts
    if is_last[0]:
        # Who never answered must not compete with those who did.
        silent = np.zeros(len(people), np.bool_)
        silent[[people.numbers[name] for name in draft.given.roster]] = True
        draft.set(n_listed=frozen(left.lengths.copy()))
        left = _with_rest_last(left, len(places), spared=silent & (left.lengths == 0))
    if is_last[1] and right is not None:
        ranker_of = draft.rules.ranker_of
        ranker_of = np.arange(len(places)) if ranker_of is None else ranker_of
        right = _with_applicants_last(right, ranker_of, left)
    scores = (
        ours and _with_last_score(ours, left),
        theirs and right and _with_last_score(theirs, right),
    )
    draft.parts = draft.parts._replace(left=left, right=right, scores=scores)


def _with_last_score(scores: Scores, lists: Lists) -> Scores:
    """A tier that was added scores 0, or 1 less than the tier before if that is not above 0."""
    n_tiers, n_scores = np.zeros(lists.n_owners, np.int64), np.diff(scores.offsets)
    np.maximum.at(n_tiers, rows_of(lists.offsets), lists.all_ranks() + 1)
    longer = np.flatnonzero(n_tiers > n_scores)
    ends = scores.offsets[longer + 1]
    lowest = np.where(n_scores[longer] > 0, np.append(1.0, scores.values)[ends], 1)
    values = np.insert(scores.values, ends, np.where(lowest > 0, 0, lowest - 1))
    return Scores(frozen(offsets_from(n_tiers)), frozen(values))


def _with_rest_last(lists: Lists, n_targets: int, spared: Flags) -> Lists:
    """Each list, but those `spared`, followed by a tie of all that it leaves out."""
    if (entries := int((~spared).sum()) * n_targets) > MOST_ENTRIES:
        raise InputError(
            f"With unlisted places tied last, the lists would hold {entries:,} choices. The limit "
            f"is {MOST_ENTRIES:,}. Use leftovers to place those whom their lists do not."
        )
    ranks = np.full((lists.n_owners, n_targets), n_targets, lists.targets.dtype)
    ranks[rows_of(lists.offsets), lists.targets] = lists.all_ranks()
    ranks = ranks[~spared]
    order = np.argsort(ranks, axis=1, kind="stable").astype(ranks.dtype)
    ranks = np.take_along_axis(ranks, order, axis=1)
    last = np.where(ranks < n_targets, ranks, -1).max(axis=1, initial=-1) + 1
    ranks = np.minimum(ranks, last[:, np.newaxis]).ravel()
    filled = strict_lists(offsets_from(~spared * n_targets), order.ravel())
    return filled if (filled.all_ranks() == ranks).all() else filled._replace(tiers=frozen(ranks))


def _with_applicants_last(lists: Lists, ranker_of: Ints, left: Lists) -> Lists:
    """Each ranker's list, followed by a tie of the applicants that it leaves out."""
    rankers, persons = ranker_of[left.targets], rows_of(left.offsets)
    unranked = np.unique(pair_keys(rankers, persons)[lists.ranks_of(rankers, persons) < 0])
    return lists_from_entries(
        np.concatenate([rows_of(lists.offsets), unranked >> 32]),
        np.concatenate([lists.targets, unranked & 0xFFFFFFFF]).astype(lists.targets.dtype),
        np.concatenate([lists.all_ranks(), np.full(len(unranked), left.n_owners)]),
        lists.n_owners,
    )


_HELP = "What a list leaves out. Two values, with a comma between, give each side its own."
RULE = Rule("unlisted", Flag(_HELP, "unacceptable|last"), _checked, finish=_finish)
