"""The groups of a programme that can bind, which are all that a network needs."""

from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.limits import PLENTY, Limits
from evenmatch.solvers.programme import Programme


class Kind(NamedTuple):
    """The groups of one `Limits` that matter."""

    limits: Limits
    counts: Ints
    #: The sides that may take them, likeliest first. True is that of the places.
    sides: tuple[bool, ...]


def kinds_of(programme: Programme) -> list[Kind] | None:
    """The loads and the seats come first, whole. None if they are plainly no flow."""
    is_weighted = any(limits.weight is not None for limits in programme.limits)
    if is_weighted or programme.size is not None or programme.bonds is not None:
        return None
    kinds: list[Kind] = []
    for number, limits in enumerate(programme.limits):
        least = _firm_least(programme, limits)
        if least is None:
            return None
        limits = limits._replace(least=least)
        if number < 2:
            kinds.append(Kind(limits, _counts(programme, limits), (number == 1,)))
        elif _is_by_place(programme, limits):
            seats = kinds[1].limits
            least, most = np.maximum(seats.least, least), np.minimum(seats.most, limits.most)
            kinds[1] = kinds[1]._replace(limits=seats._replace(least=least, most=most))
        elif kind := _binding(programme, limits):
            kinds.append(kind)
    return kinds


def _is_by_place(programme: Programme, limits: Limits) -> bool:
    is_whole = limits.pair is None and len(limits.most) == programme.n_places
    return is_whole and limits.group is programme.place


def _counts(programme: Programme, limits: Limits) -> Ints:
    copies = programme.copies
    if copies is None and limits.group is programme.person:  # they are in order
        people = np.arange(len(limits.most) + 1, dtype=np.result_type(limits.group, np.int32))
        return np.diff(np.searchsorted(limits.group, people))
    if copies is not None and limits.pair is not None:
        copies = copies[limits.pair]
    return np.bincount(limits.group, copies, len(limits.most)).astype(np.int64)


def _firm_least(programme: Programme, limits: Limits) -> Ints | None:
    """The `least` that holds whichever places are empty; None if that makes a difference."""
    if limits.unless_empty is None:
        return limits.least
    is_open = np.zeros(programme.n_places + 1, np.bool_)
    is_open[programme.place[programme.is_fixed]] = is_open[-1] = True
    is_firm = is_open[limits.unless_empty]
    is_by_place = limits is programme.seats or _is_by_place(programme, limits)
    # A place that is not empty has one.
    is_its_own = is_by_place and limits.unless_empty == np.arange(len(is_firm))
    return None if (~is_firm & (limits.least > is_its_own)).any() else limits.least * is_firm


def _binding(programme: Programme, limits: Limits) -> Kind | None:
    """Without the groups that can never bind."""
    counts = _counts(programme, limits)
    is_kept, sides = limits.most < counts, (True, False)
    for side, owners in enumerate((programme.person, programme.place)):
        if is_kept.any():
            owners = owners if limits.pair is None else owners[limits.pair]
            owner = np.zeros(len(counts), owners.dtype)
            owner[limits.group] = owners
            is_shared = np.zeros(len(counts), np.bool_)
            is_shared[limits.group[owner[limits.group] != owners]] = True
            is_kept &= is_shared | (limits.most < programme.limits[side].most[owner])
            if side == 0 and not is_shared.any():
                sides = (False, True)
    is_kept |= limits.least > 0
    if not is_kept.any():
        return None
    if not is_kept.all():
        members = np.flatnonzero(is_kept[limits.group])
        group = (np.cumsum(is_kept) - 1)[limits.group[members]]
        pair = members if limits.pair is None else limits.pair[members]
        limits = Limits(group, limits.least[is_kept], limits.most[is_kept], pair=pair)
    return Kind(limits, counts[is_kept], sides)


def without_fillers(programme: Programme, side: int) -> tuple[Kind, Ints]:
    """A group of the other pairs for each person, or place, that has fillers; and who they are."""
    owner, is_filler = programme.limits[side].group, programme.is_filler
    has_fillers = np.bincount(owner[is_filler], minlength=len(programme.limits[side].most)) > 0
    owners, pair = np.flatnonzero(has_fillers), np.flatnonzero(has_fillers[owner] & ~is_filler)
    group = (np.cumsum(has_fillers) - 1)[owner[pair]]
    limits = Limits(group, np.zeros_like(owners), np.full_like(owners, PLENTY), pair=pair)
    return Kind(limits, _counts(programme, limits), (side == 1,)), owners
