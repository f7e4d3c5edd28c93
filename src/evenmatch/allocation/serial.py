"""Serial dictatorship: in order, each takes the best place that has a seat left."""

from typing import NamedTuple

import numpy as np

from evenmatch.allocation.ordered import Redraw, Weights, in_one_order
from evenmatch.core.arrays import Ints
from evenmatch.core.checks import true_or_false
from evenmatch.core.job import Job, Outcome
from evenmatch.core.lists import UNPLACED, Lists
from evenmatch.core.options import Order
from evenmatch.core.trace import NOBODY, PAIRED, Log, record
from evenmatch.runtime.kernels import kernel


def serial(
    job: Job, *, order: Order = None, weights: Weights = None, redraw: Redraw = False
) -> Outcome:
    true_or_false(redraw, "redraw")  # with one place each there is no second round
    return in_one_order(serial_batch, job, order, weights)


class _Room(NamedTuple):
    """The seats of the places and then of the supervisors, and scratch of the same size."""

    seats: Ints
    free: Ints
    #: By place, the index of its supervisor's seats.
    supervisor: Ints


def serial_batch(job: Job, orders: Ints) -> tuple[Ints, dict[str, int]]:
    (left, _, seats), residual = job.profile, job.residual
    both = np.concatenate([seats, residual.supervisor_seats])
    room = _Room(both, both.copy(), len(seats) + residual.supervisor_of)
    partners = np.full(orders.shape, UNPLACED)
    _dictate(left, room, orders.ravel(), partners.ravel(), job.trace.log)
    return partners, {}


@kernel
def _dictate(left: Lists, room: _Room, orders: Ints, partners: Ints, log: Log) -> None:
    n, free = len(left.offsets) - 1, room.free
    for start in range(0, len(orders), max(n, 1)):
        for index in range(len(free)):
            free[index] = room.seats[index]
        for turn in range(n):
            person = orders[start + turn]
            for entry in range(left.offsets[person], left.offsets[person + 1]):
                place = left.targets[entry]
                if free[place] > 0 and free[room.supervisor[place]] > 0 and left.back[entry] >= 0:
                    record(log, turn + 1, PAIRED, person, n + place, NOBODY, NOBODY)
                    partners[start + person] = place
                    free[place] -= 1
                    free[room.supervisor[place]] -= 1
                    break
