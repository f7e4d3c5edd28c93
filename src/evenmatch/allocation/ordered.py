"""What the procedures that follow an order of the people share.

Each runs a batch of orders in one kernel call, so that a lottery pays Python's overhead once.
"""

from contextlib import suppress
from typing import Annotated, Any

import numpy as np

from evenmatch.core.arrays import Floats, Ints
from evenmatch.core.checks import real_number
from evenmatch.core.errors import Faults, InputError
from evenmatch.core.intake.parts import by_name
from evenmatch.core.job import Job, Outcome
from evenmatch.core.method import Batch
from evenmatch.core.options import NUMBERS, Flag
from evenmatch.core.turn_takers import TurnTakers

Weights = Annotated[
    Any, Flag("Each person's weight in drawing the order; the default is 1.", NUMBERS)
]
Redraw = Annotated[
    bool, Flag("With loads, draw the order anew each round, instead of reversing it.")
]
#: The options that say how the order comes about. A batch is given its orders instead.
ORDER_OPTIONS = ("order", "weights", "redraw")


def drawn_order(job: Job, order: Any, weights: Any = None) -> Ints:
    """First those in `order`. Each of the rest comes next in proportion to their weight."""
    if weights is None:
        return TurnTakers(job, None).everyone(order)
    rates, drawn = _checked_weights(job, weights), job.lots.order(len(job.people))
    # The first of some exponential clocks to ring is each one in proportion to its rate.
    clocks = -np.log((job.lots.words(len(drawn)) + 0.5) / 2**32)
    with np.errstate(divide="ignore", over="ignore"):
        drawn = drawn[np.argsort(clocks / rates[drawn], kind="stable")]
    return TurnTakers(job, None).everyone(order, drawn)


def _checked_weights(job: Job, weights: Any) -> Floats:
    if isinstance(weights, list | tuple):  # as in a saved result
        with suppress(TypeError, ValueError):
            weights = dict(weights)
    if (given := by_name(weights)) is None:
        raise InputError(f"weights is {weights!r:.80}. Give a dict from each person to a number.")
    rates, faults = np.ones(len(job.people)), Faults()
    for person, weight in given.items():
        with faults.collecting():
            if person not in job.people.numbers:
                hint = faults.hint(person, job.people.names)
                raise InputError(
                    f"weights: {person!r} is not a person. Correct or remove it.{hint}"
                )
            rate = real_number(weight, f"weights[{person!r}]", most=10**15)
            rates[job.people.numbers[person]] = abs(rate)  # -0.0 would ring first
    faults.raise_any()
    return rates


def in_one_order(
    batch: Batch, job: Job, order: Any, weights: Any = None, **options: Any
) -> Outcome:
    partners, stats = batch(job, drawn_order(job, order, weights)[np.newaxis], **options)
    job.trace.collect()
    return Outcome(partners[0], stats)


def refuse_idle_order(job: Job, order: Any) -> None:
    if order is not None and not job.is_one_sided:
        raise InputError("order has no effect here: the places' own lists decide. Leave it out.")
