"""The best stable matching so far, and what is proved about it."""

from evenmatch.core.arrays import Ints
from evenmatch.core.job import Job
from evenmatch.core.lists import count_placed
from evenmatch.solvers.leftovers import meets_minimums


class Best:
    """By minimums, then people placed, then `objective`, which is an attribute of `Costs`."""

    def __init__(self, job: Job, partners: Ints, objective: str) -> None:
        self._job, self.objective = job, objective
        self.partners, self.meets_minimums = partners, meets_minimums(job, partners)
        self.placed, self.cost = count_placed(partners), getattr(job.costs(partners), objective)
        #: No stable matching places more, pins apart; and none that places so many costs less.
        self.most, self.least = len(partners), 0

    @property
    def is_proved(self) -> bool:
        return bool(self.placed == self.most and self.cost <= self.least)

    def offer(self, partners: Ints) -> None:
        placed, cost = count_placed(partners), getattr(self._job.costs(partners), self.objective)
        is_better = not self.meets_minimums or (-placed, cost) < (-self.placed, self.cost)
        if is_better and meets_minimums(self._job, partners):
            self.partners, self.meets_minimums = partners, True
            self.placed, self.cost = placed, cost
