"""Dworczak's procedures. One kernel, in `chains`, runs them all."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.costs import positions_of
from evenmatch.core.errors import InputError, OutOfTimeError
from evenmatch.core.job import Job, Outcome
from evenmatch.core.lists import UNPLACED, UNRETURNED
from evenmatch.core.options import Order, Start
from evenmatch.stable.both_sides import chains
from evenmatch.stable.both_sides.agents import Cast
from evenmatch.stable.both_sides.chains import ALL_REFUSED, NO_ONE, THE_DECEIVED, Variant
from evenmatch.stable.both_sides.pacing import run_to_end, run_watched
from evenmatch.stable.both_sides.roommates import require_solvable
from evenmatch.stable.both_sides.turns import (
    NOTHING,
    ROUND,
    Repeat,
    SequenceRule,
    Turns,
    make_turns,
    turns_as_asked,
)


def dacc(
    job: Job,
    *,
    order: Order = None,
    repeat: Repeat = None,
    sequence: SequenceRule = None,
    start: Start = None,
) -> Outcome:
    cast = Cast(job)
    turns = turns_as_asked(cast, order, repeat, sequence)
    given = None if start is None else job.starting_places(start)
    if job.is_pool:  # with random turns it would otherwise wander for ever, and never repeat
        require_solvable(cast)
    if given is None:
        return _run(cast, Variant(), turns, cast.nobody())
    partner = starting_seats(cast, given)
    kept = cast.partners(partner)
    job.trace.add_changes(np.full_like(kept, UNPLACED), kept, round_=0)
    outcome = _run(cast, Variant(), turns, partner)
    dropped = job.people.named(np.flatnonzero(kept != given))
    return replace(outcome, stats={**outcome.stats, "dropped_from_start": dropped})


def _procedure(variant: Variant) -> Callable[..., Outcome]:
    def solve(
        job: Job, *, order: Order = None, repeat: Repeat = None, sequence: SequenceRule = None
    ) -> Outcome:
        cast = Cast(job)
        return _run(cast, variant, turns_as_asked(cast, order, repeat, sequence), cast.nobody())

    return solve


dacc_a = _procedure(Variant(gated=True))
dacc_b = _procedure(Variant(ALL_REFUSED))
two_sided_da = _procedure(Variant(NO_ONE, restores=False))
budget_two_sided_da = _procedure(Variant(NO_ONE))


def random_order(job: Job, *, order: Order = None) -> Outcome:
    cast = Cast(job)
    arrivals = cast.everyone(order)
    turns = make_turns(cast, NOTHING, arrivals, opening=arrivals)
    return _run(cast, Variant(ALL_REFUSED, gated=True), turns, cast.nobody())


def starting_seats(cast: Cast, partners: Ints) -> Ints:
    """Each agent's partner, leaving out pairs that are unacceptable or do not fit."""
    left = cast.job.profile.left
    placed = np.flatnonzero(partners != UNPLACED)
    if cast.job.is_pool and len(torn := placed[partners[partners[placed]] != placed]):
        name = cast.job.people.names[partners[torn[0]]]
        raise InputError(f"start: {name!r} has two partners. Keep one.")
    positions = positions_of(left, partners)
    listed = positions < left.lengths
    standing = np.full(len(partners), UNRETURNED)
    standing[listed] = left.back[(left.offsets[:-1] + positions)[listed]]
    return cast.seated(np.where(standing == UNRETURNED, UNPLACED, partners), standing)


def _run(cast: Cast, variant: Variant, turns: Turns, partner: Ints) -> Outcome:
    state = chains.new_state(cast, variant, turns, partner)
    advance = partial(chains.advance, cast.agents, variant, turns, state, cast.job.trace.log)
    is_sure_to_end = not cast.job.is_pool and (variant.compensates == THE_DECEIVED or variant.gated)
    watched = state.partner, state.best, state.stack, state.present, state.marks
    try:
        if is_sure_to_end:
            run_to_end(advance, turns)
        elif not run_watched(cast, advance, turns, watched):
            raise OutOfTimeError(
                f"The procedure had not ended by round {turns.clock[ROUND]:,}, at the time limit, "
                "and may never end. Try another order, or raise the limit."
            )
    finally:
        cast.collect_trace()
    stats = {
        "proposals": state.counts[chains.PROPOSALS],
        "rounds": turns.clock[ROUND],
        "chains": state.counts[chains.CHAINS],
        "compensating_proposals": state.counts[chains.COMPENSATIONS],
    }
    return Outcome(cast.partners(state.partner), {key: int(n) for key, n in stats.items()})
