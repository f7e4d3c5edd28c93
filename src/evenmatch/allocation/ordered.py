"""What the procedures that follow an order of the people share.

Each runs a batch of orders in one kernel call, so that a lottery pays Python's overhead once.
"""

from typing import Any

import numpy as np

from evenmatch.core.errors import InputError
from evenmatch.core.job import Job, Outcome
from evenmatch.core.method import Batch
from evenmatch.core.turn_takers import TurnTakers


def in_one_order(batch: Batch, job: Job, order: Any, **options: Any) -> Outcome:
    partners, stats = batch(job, TurnTakers(job, None).everyone(order)[np.newaxis], **options)
    job.trace.collect()
    return Outcome(partners[0], stats)


def refuse_idle_order(job: Job, order: Any) -> None:
    if order is not None and not job.is_one_sided:
        raise InputError("order has no effect here: the places' own lists decide. Leave it out.")
