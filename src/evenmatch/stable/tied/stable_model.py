"""The stable matchings of lists with ties, as a CP-SAT model.

Each place, and each supervisor, has a cut-off: for each rank, whether it is full of people who
are at least that good. A pair blocks unless the person is content or a cut-off refuses them.
"""

from itertools import groupby
from typing import Any

import numpy as np

from evenmatch.core.acceptable import AcceptablePairs
from evenmatch.core.arrays import Ints
from evenmatch.core.job import Job
from evenmatch.solvers.seating_model import SeatingModel, grouped


class StableModel(SeatingModel):
    def __init__(self, job: Job, pairs: AcceptablePairs, is_tight: bool = False) -> None:
        """`is_tight` also counts the members at each cut-off, for better bounds."""
        super().__init__(job.residual, pairs)
        self._is_tight = is_tight
        residual, self._pinned_costs = job.residual, job.residual.pinned_costs
        supervisor = residual.supervisor_of[pairs.place]
        by_place = self._cut_offs(pairs.place, job.profile.seats)
        by_supervisor = self._cut_offs(supervisor, residual.supervisor_seats[:-1])
        ranks, supervisors = pairs.left_rank.tolist(), supervisor.tolist()
        for own in grouped(pairs.person, len(job.people)):
            is_content: Any = 0
            for _, group in groupby(own, ranks.__getitem__):
                tier, before = list(group), is_content
                is_content = self.model.new_bool_var("")
                self.model.add(is_content == self.total(tier) + before)
                for pair in tier:
                    refusals = [by[pair] for by in (by_place, by_supervisor) if pair in by]
                    self.model.add_bool_or([is_content, *refusals])
                    # A supervisor's cap does not stop a move between their places.
                    for other in own if pair in by_supervisor else ():
                        if ranks[other] > ranks[pair] and supervisors[other] == supervisors[pair]:
                            refusal = [by_place[pair]] if pair in by_place else []
                            self.model.add_bool_or([~self.paired[other], *refusal])

    def cost(self, objective: str) -> Any:
        """An attribute of `Costs`, as an expression that minimising makes exact."""
        pairs, pinned, model = self.pairs, self._pinned_costs, self.model
        left = self.weighted(pairs.left_rank) + pinned.left
        right = self.weighted(pairs.right_rank) + pinned.right
        if linear := {"left": [left], "right": [right], "egalitarian": [left + right]}.get(
            objective
        ):
            return linear[0]
        cost = model.new_int_var(0, 2**50, "")
        if objective == "regret":
            worst = np.maximum(pairs.left_rank, pairs.right_rank).tolist()
            floors = [
                pinned.regret,
                *(rank * made for rank, made in zip(worst, self.paired, strict=True)),
            ]
        else:
            floors = [left, right] if objective == "balance" else [left - right, right - left]
        for floor in floors:
            model.add(cost >= floor)
        return cost

    def _cut_offs(self, owners: Ints, seats: Ints) -> dict[int, Any]:
        """By pair, whether its owner is full of people as good; absent where that cannot be."""
        refuses: dict[int, Any] = {}
        ranks, persons = self.pairs.right_rank.tolist(), self.pairs.person.tolist()
        for own, room in zip(grouped(owners, len(seats)), seats.tolist(), strict=False):
            own.sort(key=ranks.__getitem__)
            is_full: Any = None
            seen: set[int] = set()
            members: Any = 0
            for _, group in groupby(own, ranks.__getitem__):
                tier, before = list(group), is_full
                seen.update(persons[pair] for pair in tier)
                members = members + self.total(tier)
                if len(seen) >= room:
                    is_full = self.model.new_bool_var("")
                    refuses.update(dict.fromkeys(tier, is_full))
                    members = self._counted(members, room, is_full) if self._is_tight else 0
                if before is not None:
                    self.model.add_implication(before, is_full)
                    for pair in tier:
                        self.model.add_implication(before, ~self.paired[pair])
            if is_full is not None:
                self.model.add(self.total(own) >= room * is_full)
        return refuses

    def _counted(self, members: Any, room: int, is_full: Any) -> Any:
        """A variable for a sum, so that the sums of a long list do not repeat each other."""
        count = is_full if room == 1 else self.model.new_int_var(0, room, "")
        self.model.add(count == members)
        self.model.add(count >= room * is_full)
        return count
