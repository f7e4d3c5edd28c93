"""The two local searches, each as one walk of a given length.

A walk yields often, so that it can be stopped: the options held in a stable matching, or None.
Without an aim it minds only the number placed.
"""

from collections.abc import Iterator

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.lots import Lots
from evenmatch.stable.tied.aims import PARTS, Aim
from evenmatch.stable.tied.cutoffs.annealing import Annealer
from evenmatch.stable.tied.cutoffs.layout import Layout
from evenmatch.stable.tied.cutoffs.pressing import Presser

Walk = Iterator[Ints | None]

_MOVES_AT_ONCE = 300
_UNIT, _UNITS_FOR_NOWHERE = 1000, 30


class _Guide:
    """The options' costs, which lean towards whichever of the aim's sums is larger."""

    def __init__(self, layout: Layout, aim: Aim | None, start: Ints, lots: Lots) -> None:
        self._aim, self._is_pair, self._noise = aim, layout.is_pair, np.zeros_like(layout.level)
        #: A typical difference in cost, and the cost of going nowhere.
        self.unit = self.nowhere = _UNIT
        if aim:
            first, second = aim.sums(start)
            is_lopsided = abs(first - second) > max(first, second) // 2 > 0
            self._lean = PARTS * (first > second) if is_lopsided else PARTS // 2
            weights = aim.weights[int(first < second), self._is_pair > 0]
            self.unit = max(int(PARTS * weights.std()), PARTS // 2)
            self.nowhere = _UNITS_FOR_NOWHERE * self.unit + PARTS * int(np.abs(aim.weights).max())
            if aim.is_a_gap:  # or else every flow would go as far as it can to one side
                self._noise = lots.words(len(layout.level)) % (self.unit // 8)

    def costs(self, held: Ints) -> Ints:
        if self._aim is None:
            return self.nowhere * (1 - self._is_pair)
        self._lean = self._aim.leaning(self._lean, held)
        return np.where(self._is_pair, self._aim.blended(self._lean) + self._noise, self.nowhere)


def annealed(layout: Layout, aim: Aim | None, start: Ints, work: int, lots: Lots) -> Walk:
    annealer = Annealer(layout, layout.cut_offs(start))
    guide, held = _Guide(layout, aim, start, lots), start
    # The fines rise while promises are broken: all of them a little, and those promises' more.
    common, own = 0.4 if aim is None else 1, np.zeros(len(annealer.fines))
    # With an aim, cool walks polish what they start from and hot ones leave it.
    hottest = 0.2 if aim is None else (0.2, 0.4, 0.9)[lots.pick(3)]
    while annealer.work < work:
        annealer.base[:] = guide.costs(held)
        # In coarse steps, since equal costs make for short searches.
        annealer.fines[:] = ((common + own) * 20).astype(np.int64) * (guide.nowhere // 20)
        cooling = 1 - 0.8 * annealer.work / work
        found = annealer.run(_MOVES_AT_ONCE, hottest * cooling * guide.unit, lots)
        common = min(common * 1.03, 50) if found is None else max(common * 0.95, 0.25)
        own += 0.1 * annealer.broken_promises() - 0.05 * own
        held = annealer.seating.held
        yield found


def pressed(layout: Layout, aim: Aim | None, start: Ints, work: int, lots: Lots) -> Walk:
    """It keeps its latest matching in `start`, which a walk too short to end stable can use."""
    presser, guide = Presser(layout), _Guide(layout, aim, start, lots)
    force = gentlest = guide.unit * 0.03
    while presser.work < work:
        presser.base[:] = guide.costs(start)
        found = presser.press(int(force) + 1, lots)
        force, start[:] = min(force * 1.02, guide.nowhere), presser.seating.held
        if found is not None:
            presser.ease()
            force = gentlest
        yield found
