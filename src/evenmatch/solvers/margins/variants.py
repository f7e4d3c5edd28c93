"""Programmes that differ a little from a baseline's."""

from dataclasses import replace

import numpy as np

from evenmatch.core.arrays import Flags
from evenmatch.core.limits import PLENTY, Limits
from evenmatch.solvers.margins.terms import Baseline, Easings
from evenmatch.solvers.programme import BONDS


def without_extras(baseline: Baseline) -> Baseline:
    return _among(baseline, ~baseline.is_extra) if baseline.is_extra.any() else baseline


def with_pair(baseline: Baseline, pair: int) -> Baseline:
    """It is fixed, and the other extra pairs are gone."""
    is_it = np.arange(len(baseline.is_made)) == pair
    programme = replace(baseline.programme, is_fixed=baseline.programme.is_fixed | is_it)
    return _among(baseline._replace(programme=programme), ~baseline.is_extra | is_it)


def eased(baseline: Baseline, easings: Easings, is_eased: Flags) -> Baseline:
    """`is_eased` is by group."""
    programme = baseline.programme
    if easings.limits == BONDS:
        assert programme.bonds is not None
        bonds = None if is_eased.all() else programme.bonds.among(~is_eased)
        return baseline._replace(programme=replace(programme, bonds=bonds))
    every, by = list(programme.limits), is_eased * np.int64(easings.by)
    limits = every[easings.limits]
    every[easings.limits] = (
        limits._replace(least=np.maximum(limits.least - by, 0))
        if easings.is_least
        else limits._replace(most=np.minimum(limits.most + by, PLENTY))
    )
    return baseline._replace(programme=replace(programme, limits=tuple(every)))


def without_waivable(baseline: Baseline) -> Baseline:
    """Looser: there is no `least` that an empty place is freed of."""
    is_open = np.zeros(baseline.programme.n_places, np.bool_)
    is_open[baseline.programme.place[baseline.programme.is_fixed]] = True
    return _with_firm_leasts(baseline, is_open)


def without_rules(baseline: Baseline, n_kept: int) -> Baseline:
    """Looser: there are no bonds, and only the first few limits hold."""
    every, nothing = baseline.programme.limits, np.zeros(0, np.int64)
    idle = (Limits(nothing, 0 * each.least, 0 * each.most, pair=nothing) for each in every[n_kept:])
    programme = replace(baseline.programme, limits=(*every[:n_kept], *idle), bonds=None)
    return baseline._replace(programme=programme)


def without_opening(baseline: Baseline) -> Baseline:
    """Tighter: a place that may close stays open if it is, and otherwise stays closed."""
    programme = baseline.programme
    is_open = np.bincount(programme.place[baseline.is_made], minlength=programme.n_places) > 0
    most = np.full(programme.n_places + 1, PLENTY)
    for limits in programme.limits:
        if limits.unless_empty is not None:
            most[limits.unless_empty[limits.least > 0]] = 0
    most = np.where(is_open, PLENTY, most[:-1])
    closed = [] if most.all() else [Limits(programme.place, np.zeros_like(most), most)]
    return _with_firm_leasts(baseline, is_open, *closed)


def _with_firm_leasts(baseline: Baseline, is_open: Flags, *more: Limits) -> Baseline:
    is_firm = np.append(is_open, True)
    firm = (
        limits
        if limits.unless_empty is None
        else limits._replace(least=limits.least * is_firm[limits.unless_empty], unless_empty=None)
        for limits in baseline.programme.limits
    )
    return baseline._replace(programme=replace(baseline.programme, limits=(*firm, *more)))


def _among(baseline: Baseline, is_kept: Flags) -> Baseline:
    """These pairs alone, of which none is then extra. The groups keep their numbers."""
    programme = baseline.programme.among(is_kept)
    aims = tuple(type(aim)(*(by_pair[is_kept] for by_pair in aim)) for aim in baseline.aims)
    return Baseline(programme, aims, baseline.is_made[is_kept], np.zeros_like(programme.is_fixed))
