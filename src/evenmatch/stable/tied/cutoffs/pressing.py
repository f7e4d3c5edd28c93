"""A search by penalties, for markets of many places.

It takes the cheapest matching, stable or not. Each pair that blocks it then makes dearer both the
person's worse options and the place's worse members, until none blocks. Then the penalties are
eased, and it goes on. The penalties act as Lagrange multipliers of the stability constraints.
"""

import numpy as np

from evenmatch.core.arrays import Ints, offsets_from, pair_keys
from evenmatch.core.lots import Lots
from evenmatch.stable.tied.cutoffs.layout import Layout
from evenmatch.stable.tied.cutoffs.seating import Costs, Paths, Seating, finish

_WORK_AT_ONCE = 10_000_000


class Presser:
    def __init__(self, layout: Layout) -> None:
        self._layout, options = layout, layout.options
        self.seating, _ = Seating.empty(options)
        self._costs, self._paths = Costs.free(options), Paths.empty(options)
        #: By option. It may be changed between steps.
        self.base = np.zeros_like(layout.level)
        # A penalty on an option falls on the worse tiers of its person's list. One on a level falls
        # on the later levels of its place, and on empty seats.
        self._on_option, self._on_level = (
            np.zeros_like(self.base),
            np.zeros_like(layout.level_starts[1:]),
        )
        tiers = pair_keys(options.person, layout.left_rank)
        self._tier_start = np.searchsorted(tiers, tiers)
        self._list_start = options.offsets[options.person]
        self._first_level = np.append(0, layout.open + 1)
        self._place_start = self._first_level[options.place]
        self._is_seated, self.work = True, 0

    def press(self, force: int, lots: Lots) -> Ints | None:
        """One step: the options held, if they are stable and meet the minimums."""
        if not self._reseat():
            return None
        layout, options, held = self._layout, self._layout.options, self.seating.held
        as_good = offsets_from(np.bincount(layout.level[held], minlength=len(self._on_level)))
        is_envy = layout.left_rank < layout.left_rank[held][options.person]
        envy = np.flatnonzero(is_envy)
        members = as_good[layout.level[envy] + 1] - as_good[self._place_start[envy]]
        worse = options.seats[options.place[envy]] - members
        blocking, worse = envy[worse > 0], worse[worse > 0]
        short = np.flatnonzero(self.seating.counted[:-1] < layout.minimums)
        if len(blocking) == len(short) == 0:
            return held.copy()
        forces = force // 2 + lots.words(len(blocking)) % force
        self._on_option[blocking] += forces
        # A place with many seats has many ways to answer, and so needs less of a push.
        shares = worse * np.minimum(options.seats[options.place[blocking]], 3)
        np.add.at(self._on_level, layout.level[blocking], forces // shares + 1)
        self._on_level[layout.open[short]] += force
        return None

    def ease(self) -> None:
        for penalties in self._on_option, self._on_level:
            penalties -= (penalties + 4) // 5

    def _reseat(self) -> bool:
        layout, (cost, vacancy) = self._layout, self._costs
        if self._is_seated:
            by_option, by_level = offsets_from(self._on_option), offsets_from(self._on_level)
            cost[:] = self.base + by_option[self._tier_start] - by_option[self._list_start]
            cost += by_level[layout.level] - by_level[self._place_start]
            vacancy[:] = np.diff(by_level[self._first_level])
        work = finish(layout.options, self._costs, self.seating, self._paths, _WORK_AT_ONCE)
        self.work += work + 10 * len(cost) + 30_000
        self._is_seated = work <= _WORK_AT_ONCE
        return self._is_seated
