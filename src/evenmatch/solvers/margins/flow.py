"""Exact margins, where the limits form a flow."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.limits import PLENTY, Limits
from evenmatch.solvers.flowing.kinds import kinds_of
from evenmatch.solvers.flowing.nesting import Trees, trees_of
from evenmatch.solvers.margins.cycles import Cycles
from evenmatch.solvers.margins.residual import Residual
from evenmatch.solvers.margins.terms import Baseline, Easings, Known, Margins
from evenmatch.solvers.margins.variants import without_waivable
from evenmatch.solvers.margins.worst_off import Rises
from evenmatch.solvers.programme import EvenSizes, Programme, WorstOff

LOADS, SEATS = 0, 1


class Network(NamedTuple):
    baseline: Baseline
    trees: Trees
    #: The programme whose groups the trees hold.
    roomier: Programme

    @classmethod
    def of(cls, baseline: Baseline, roomy: int | None = None) -> "Network | None":
        """It also holds the groups that would bind if the `roomy` loads or seats were one more."""
        programme, every = baseline.programme, list(baseline.programme.limits)
        if roomy is not None:
            every[roomy] = every[roomy]._replace(most=every[roomy].most + np.int64(1))
        roomier = replace(programme, limits=tuple(every))
        kinds = {type(aim) for aim in baseline.aims}
        if (trees := trees_of(roomier, real_sizes=EvenSizes in kinds)) is None:
            return None
        if WorstOff in kinds:
            holders = programme.person[baseline.is_made & ~programme.is_filler]
            if (holders[1:] == holders[:-1]).any():
                return None
        most = np.concatenate([programme.loads.most, programme.seats.most])
        trees.most[: len(most)] = np.minimum(trees.most[: len(most)], most)
        # In a flow, a `least` that an empty place is freed of means nothing.
        roomier = without_waivable(baseline._replace(programme=roomier)).programme
        return cls(without_waivable(baseline), trees, roomier)

    def nodes_of(self, number: int) -> Ints:
        """By group of these limits, its node, or -1 if it can never bind."""
        programme, limits = self.roomier, self.roomier.limits[number]
        if number == LOADS or _is_by_place(programme, limits):
            return np.arange(len(limits.most)) + programme.n_people * (number != LOADS)
        # The groups that are kept show their numbers in a `least` of the same sign.
        tags = (1 + np.arange(len(limits.most))) * np.where(limits.least > 0, 1, -1)
        before = programme.limits[:number]
        kinds = kinds_of(replace(programme, limits=(*before, limits._replace(least=tags))))
        earlier = kinds_of(replace(programme, limits=before))
        assert kinds is not None
        assert earlier is not None
        nodes = np.full(len(tags), -1)
        for kind in kinds[len(earlier) :]:
            first = sum(len(kind.counts) for kind in earlier)
            nodes[abs(kind.limits.least) - 1] = first + np.arange(len(kind.counts))
        return nodes


class Flow:
    """The baseline must be valid. It raises `GaveUp` if it is not best."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._searches = {True: self._search(is_compact=True)}

    def of_pairs(self, pairs: Ints) -> Margins:
        cycles, rises = self._searches[True]
        margins = cycles.margins(pairs, is_optional=False)
        extras = np.flatnonzero(self._network.baseline.is_extra[pairs])
        theirs = margins.among(extras)
        for rise in rises:
            rise.amend(theirs, pairs[extras], is_optional=False)
        margins.put(extras, theirs)
        return margins

    def of_easings(self, easings: Easings) -> Margins:
        """Exact where one cycle at most can use the room. Otherwise it is the best such cycle."""
        groups, nodes = self._at_their_bound(easings)
        trees, baseline = self._network.trees, self._network.baseline
        is_compact = bool(trees.is_of_places[nodes].all())
        if is_compact not in self._searches:
            self._searches[is_compact] = self._search(is_compact)
        cycles, rises = self._searches[is_compact]
        steps = len(baseline.is_made) + trees.root * easings.is_least + nodes
        found = cycles.margins(steps, is_optional=True)
        for rise in rises:
            rise.amend(found, steps, is_optional=True)

        margins, number = Margins.blank(easings.n_easings, Known.EXACT), easings.of_group[groups]
        best = found.best_of_each(number, baseline.aims)
        margins.put(number[best], found.among(best))
        is_open = np.bincount(number, minlength=easings.n_easings) > 1
        if easings.by > 1:
            is_open[number] |= (margins.amount[number] < 0) | bool(rises)
        margins.known[is_open | (margins.known == Known.NOTHING)] = Known.NO_WORSE
        return margins

    def _at_their_bound(self, easings: Easings) -> tuple[Ints, Ints]:
        """The groups that the easings give more room, and their nodes."""
        programme = self._network.baseline.programme
        nodes, limits = self._network.nodes_of(easings.limits), programme.limits[easings.limits]
        groups = np.flatnonzero((easings.of_group >= 0) & (nodes >= 0))
        bound = (limits.least if easings.is_least else limits.most)[groups]
        cycles, rises = self._searches[True]
        # A rise may need other cycles first, after which any bound may be met.
        is_met = (cycles.residual.flow[nodes[groups]] == bound) | bool(rises)
        is_met &= bound > 0 if easings.is_least else bound < PLENTY
        if _is_by_place(programme, limits):  # they share their nodes, so another may be as strict
            for number, other in enumerate(programme.limits):
                if number != easings.limits and _is_by_place(programme, other):
                    is_met &= (
                        other.least[groups] < bound
                        if easings.is_least
                        else other.most[groups] > bound
                    )
        return groups[is_met], nodes[groups[is_met]]

    def _search(self, is_compact: bool) -> tuple[Cycles, list[Rises]]:
        baseline, trees, _ = self._network
        cycles = Cycles(residual := Residual(baseline, trees, is_compact))
        aims = enumerate(baseline.aims if residual.flow[trees.rounds].any() else ())
        return cycles, [Rises(residual, at) for at, aim in aims if isinstance(aim, WorstOff)]


def _is_by_place(programme: Programme, limits: Limits) -> bool:
    is_whole = limits.pair is None and len(limits.most) == programme.n_places
    return limits is programme.seats or (is_whole and limits.group is programme.place)
