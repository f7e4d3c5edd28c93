"""Looks for a cheap point in whole numbers, near a fractional one or near the best so far."""

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.solvers.linear import rounding, searching
from evenmatch.solvers.linear.diving import dived
from evenmatch.solvers.linear.guiding import Guide
from evenmatch.solvers.linear.lp import EXACT
from evenmatch.solvers.linear.mip import NEVER, Found
from evenmatch.solvers.linear.model import Model
from evenmatch.solvers.linear.prices import Prices
from evenmatch.solvers.linear.relaxing import Relaxation
from evenmatch.solvers.linear.searching import Search

#: In a guide's steps: what the moves may cost that are tried first, and those that come next.
_NEAREST, _NEAR = 0.3, 1.2


def rounded(
    search: Search, model: Model, costs: Ints, relaxation: Relaxation, known: Found
) -> Found:
    """Keeps most of the people who are whole in the relaxation, and decides the others."""
    lots, deadline, share = search.lots, search.deadline, searching.SHARE
    if relaxation.point is None or known.is_best(costs) or deadline.stops_work():
        return known
    is_hasty = model.n_free > 8 * search.largest_share
    settled, middle, duals = rounding.with_switches_set(
        model, costs, (relaxation.point, relaxation.duals), is_hasty, lots, deadline
    )
    if search.is_beyond_proof(model):
        return _by_diving(search, Guide(settled, costs, middle, duals), known)
    face = rounding.optima(settled, costs, middle, duals)
    point = rounding.pumped(face, rounding.corner(face, middle, lots, deadline), lots, deadline)
    is_split, whole = rounding.is_split(point), np.rint(point).astype(np.int64)
    if model.holds(whole) and (known := search.better(costs, known, whole)).is_best(costs):
        return known
    guide, nothing = Guide(settled, costs, point, duals), Found(None, known.floor)

    def decided(wider: Model, share: int) -> Ints | None:
        part = wider.fixing(~wider.around(is_split, share, lots), point)
        if part.n_free > searching.MOST or deadline.stops_work():
            return None
        return search.solve(part, costs, nothing).point

    found = decided(face, share)
    for steps in _NEAREST, _NEAR:
        found = decided(guide.near(steps), 3 * share) if found is None else found
    if found is None and model.n_free <= 8 * share:
        known = search.solve(model, costs, known)
        return search.walk(guide, known) if known.point is None and known.floor < NEVER else known
    found = search.walk(guide, nothing).point if found is None else found
    return search.better(costs, known, decided(model, 8 * share) if found is None else found)


def sharpened(search: Search, costs: Ints, prices: Prices, known: Found) -> tuple[Prices, Found]:
    """Where the costs are so fine that the solver's tolerance shows, starts again exactly."""
    best = known.point
    if best is None or known.is_best(costs) or abs(costs) @ abs(best) < searching.COARSE:
        return prices, known
    exact = search.relax(prices.narrowed(int(costs @ best)), costs, EXACT)
    if exact is None or exact.prices.floor < prices.floor:
        return prices, known
    floor = max(known.floor, exact.prices.floor)
    found = rounded(search, exact.prices.narrowed(floor), costs, exact, Found(None, floor))
    return exact.prices, search.better(costs, Found(best, floor), found.point)


def improved(
    search: Search, costs: Ints, prices: Prices, guide: Guide | None, known: Found
) -> Found:
    """Decides some people again, and more of them when that fails, until it has everyone."""
    share, steps, nobody = 2 * searching.SHARE, _NEAREST, np.zeros(len(costs), bool)
    while not known.is_best(costs) and not search.deadline.stops_work():
        if (best := known.point) is None:
            is_too_large = prices.model.n_free > searching.MOST
            return known if is_too_large else search.solve(prices.model, costs, known)
        cheaper = prices.narrowed(int(costs @ best) - 1).tightened()
        is_last = share > search.largest_share
        if cheaper.n_free <= share * (2 if is_last else 1):
            return search.solve(cheaper, costs, known)
        if is_last:
            break
        model = prices.narrowed(int(costs @ best)) if guide is None else guide.near(steps, best)
        part = model.fixing(~model.around(nobody, share, search.lots), best)
        known = Found(search.solve(part, costs, known).point, known.floor)
        if part.n_free == model.n_free:
            share, steps = 2 * share, 2 * steps
        elif known.point is best:
            share *= 2
    return known


def _by_diving(search: Search, guide: Guide, known: Found) -> Found:
    """A dive takes longer and may fail, so a walk from the relaxation itself comes first."""
    if (known := search.walk(guide, known)).is_best(guide.costs):
        return known
    is_heavy = np.zeros(len(guide.costs), bool)
    is_heavy[: len(search.dislike)] = search.record.groups.is_heavy
    deeper = dived(guide, is_heavy, search.lots, search.deadline)
    return known if deeper is guide else search.walk(deeper, known)
