"""The lists that rules imply: for the absent, for what is unlisted, and for shared rankings."""

import numpy as np

from evenmatch.core.arrays import Flags, Ints, frozen, offsets_from, pair_keys, rows_of
from evenmatch.core.errors import InputError
from evenmatch.core.intake.parts import Parts
from evenmatch.core.lists import MOST_ENTRIES, Lists, index_type, strict_lists
from evenmatch.core.names import Name, NameIndex
from evenmatch.core.sorting import lists_from_entries


def with_people(parts: Parts, absent: list[Name]) -> Parts:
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

    left, right = parts.left, parts.right
    return parts._replace(
        people=people,
        left=rebuilt(left, offsets_from(lengths), left.targets),
        right=right and rebuilt(right, right.offsets, renumbered[right.targets]),
    )


def with_rest_last(lists: Lists, n_targets: int, spared: Flags) -> Lists:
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


def with_applicants_last(lists: Lists, ranker_of: Ints, left: Lists) -> Lists:
    """Each ranker's list, followed by a tie of the applicants that it leaves out."""
    rankers, persons = ranker_of[left.targets], rows_of(left.offsets)
    unranked = np.unique(pair_keys(rankers, persons)[lists.ranks_of(rankers, persons) < 0])
    return lists_from_entries(
        np.concatenate([rows_of(lists.offsets), unranked >> 32]),
        np.concatenate([lists.targets, unranked & 0xFFFFFFFF]).astype(lists.targets.dtype),
        np.concatenate([lists.all_ranks(), np.full(len(unranked), left.n_owners)]),
        lists.n_owners,
    )


def lists_for_places(shared: Lists, ranker_of: Ints, left: Lists) -> Lists:
    """For each place, its ranker's list cut down to its applicants. The ranks stay the ranker's."""
    places, persons = left.targets, rows_of(left.offsets).astype(left.targets.dtype)
    if shared.n_owners == 1:  # a table is far quicker than a search
        by_person = np.full(left.n_owners, np.nan)
        by_person[shared.targets] = shared.all_ranks()
        lists = lists_from_entries(places, persons, by_person[persons], len(ranker_of))
        ranks = by_person[lists.targets]
    else:
        ranks = shared.ranks_of(ranker_of[places], persons)
        places, persons, ranks = (column[ranks >= 0] for column in (places, persons, ranks))
        order = np.argsort(pair_keys(places, ranks), kind="stable")
        offsets = offsets_from(np.bincount(places, minlength=len(ranker_of)))
        lists, ranks = strict_lists(offsets, persons[order]), ranks[order]
    return lists._replace(tiers=frozen(ranks.astype(places.dtype)))
