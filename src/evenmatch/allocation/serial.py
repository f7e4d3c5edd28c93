"""Serial dictatorship: in order, each takes the best place that has a seat left."""

from typing import Any

import numpy as np

from evenmatch.allocation.ordered import in_one_order
from evenmatch.core.arrays import Ints
from evenmatch.core.job import Job, Outcome
from evenmatch.core.kernels import kernel
from evenmatch.core.lists import UNPLACED, Lists
from evenmatch.core.trace import NOBODY, PAIRED, Log, record


def serial(job: Job, *, order: Any = None) -> Outcome:
    return in_one_order(serial_batch, job, order)


def serial_batch(job: Job, orders: Ints) -> tuple[Ints, dict[str, int]]:
    left, _, seats = job.profile
    partners = np.full(orders.shape, UNPLACED)
    _dictate(left, seats, orders.ravel(), partners.ravel(), seats.copy(), job.trace.log)
    return partners, {}


@kernel
def _dictate(left: Lists, seats: Ints, orders: Ints, partners: Ints, free: Ints, log: Log) -> None:
    n = len(left.offsets) - 1
    for start in range(0, len(orders), max(n, 1)):
        for place in range(len(seats)):
            free[place] = seats[place]
        for turn in range(n):
            person = orders[start + turn]
            for entry in range(left.offsets[person], left.offsets[person + 1]):
                place = left.targets[entry]
                if free[place] > 0 and left.back[entry] >= 0:
                    record(log, turn + 1, PAIRED, person, n + place, NOBODY, NOBODY)
                    partners[start + person] = place
                    free[place] -= 1
                    break
