"""Strongly deferred acceptance, its monotonic form, and Compromise (Tziavelis et al.).

An agent accepts only a proposer who is at or above its own next target, so nobody is in a couple
and proposing at once.
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.job import Job, Outcome
from evenmatch.core.kernels import helper, kernel
from evenmatch.core.trace import ACCEPTED, NOBODY, OUT_OF_TURN, REJECTED, Log, record
from evenmatch.stable.both_sides.agents import Agents, Cast, given_back, length, rank, target
from evenmatch.stable.both_sides.pacing import run_to_end, run_watched
from evenmatch.stable.both_sides.turns import (
    ONE_SIDE,
    ROUND,
    SIDE,
    Turns,
    anyone_busy,
    is_busy,
    make_turns,
    next_turn,
    note_ranks,
    set_busy,
    turns_as_asked,
)


class State(NamedTuple):
    partner: Ints
    #: By agent: the position of its next target or its partner (the paper's kappa), and the
    #: farthest that this has been (lambda).
    aim: Ints
    frontier: Ints
    #: One item: the number of proposals.
    proposals: Ints


class Run:
    """Proposals under one rule of turns."""

    def __init__(self, cast: Cast, turns: Turns, log: Log, alternating: bool = False) -> None:
        self.cast, self.turns, self._log = cast, turns, log
        aim, frontier = np.zeros((2, cast.size), np.int64)
        self.state = State(cast.nobody(), aim, frontier, np.zeros(1, np.int64))
        self.advance = partial(_advance, cast.agents, turns, self.state, alternating, log)
        _begin(cast.agents, turns)

    @property
    def stats(self) -> dict[str, int]:
        return {"proposals": int(self.state.proposals[0]), "rounds": int(self.turns.clock[ROUND])}

    @property
    def has_ended(self) -> bool:
        return not anyone_busy(self.turns)

    def compromise(self, first_side: int) -> tuple[Ints, int]:
        """The stable matching if one side now proposes until idle, and then the other.

        Also returns the number of proposals that takes. The run itself stays as it is.
        """
        agents, partner, aim = self.cast.agents, self.state.partner.copy(), self.state.aim.copy()
        sides = [(0, agents.n_left), (agents.n_left, self.cast.size)]
        round_ = self.stats["rounds"] + 1
        proposals = sum(
            _until_idle(agents, partner, aim, *sides[side], self._log, round_)
            for side in (first_side, 1 - first_side)
        )
        return self.cast.partners(partner), proposals

    def outcome(self, first_side: int) -> Outcome:
        partners, closing = self.compromise(first_side)
        self.cast.collect_trace()
        total = self.stats["proposals"] + closing
        return Outcome(
            partners, {**self.stats, "proposals": total, "compromise_proposals": closing}
        )


def sda(job: Job, *, order: Any = None, repeat: Any = None, sequence: Any = None) -> Outcome:
    cast = Cast(job)
    run = Run(cast, turns_as_asked(cast, order, repeat, sequence), job.trace.log)
    try:
        run_watched(cast, run.advance, run.turns, (run.state.partner, run.state.aim))
    finally:
        cast.collect_trace()
    # Compromise has something to do only if the time limit stopped the proposals.
    return run.outcome(first_side=job.lots.pick(2))


def mda(job: Job, *, order: Any = None) -> Outcome:
    cast = Cast(job)
    turns = make_turns(cast, ONE_SIDE, cast.everyone(order))
    if order is None:  # the larger side would otherwise start more often
        turns.state[SIDE] = job.lots.pick(2)
    turns.clock[ROUND] = 1
    run = Run(cast, turns, job.trace.log, alternating=True)
    run_to_end(run.advance, turns)
    return run.outcome(first_side=int(turns.state[SIDE]))


@kernel
def _begin(agents: Agents, turns: Turns) -> None:
    for agent in range(len(agents.offsets) - 1):
        note_ranks(turns, agent, 0, rank(agents, agent, 0))
        set_busy(turns, agent, length(agents, agent) > 0)


@kernel
def _advance(
    agents: Agents, turns: Turns, state: State, alternating: bool, log: Log, most: int
) -> bool:
    """Take up to `most` turns, and say whether there are no more to take."""
    partner, aim, frontier, proposals = state
    for _ in range(most):
        proposer = next_turn(turns) if anyone_busy(turns) else NOBODY
        if proposer == NOBODY:
            return True
        if not is_busy(turns, proposer):
            continue
        proposals[0] += 1
        position, round_ = aim[proposer], turns.clock[ROUND]
        receiver, back = target(agents, proposer, position), given_back(agents, proposer, position)
        if 0 <= back <= aim[receiver]:
            ex = partner[receiver]
            record(log, round_, ACCEPTED, proposer, receiver, NOBODY, ex)
            is_monotonic = ex == NOBODY  # one more couple
            if ex != NOBODY:
                partner[ex] = NOBODY
                set_busy(turns, ex, True)
            partner[proposer], partner[receiver] = receiver, proposer
            _take_aim(agents, turns, aim, receiver, back)
            set_busy(turns, proposer, False)
            set_busy(turns, receiver, False)
        else:
            record(log, round_, REJECTED, proposer, receiver, NOBODY, NOBODY)
            is_monotonic = position == frontier[proposer]
            frontier[proposer] += is_monotonic
            _take_aim(agents, turns, aim, proposer, position + 1)
            if position + 1 == length(agents, proposer):
                set_busy(turns, proposer, False)
        if alternating and is_monotonic and anyone_busy(turns):
            turns.state[SIDE] = 1 - turns.state[SIDE]
            turns.clock[ROUND] += 1
    return False


@helper
def _take_aim(agents: Agents, turns: Turns, aim: Ints, agent: int, position: int) -> None:
    note_ranks(turns, agent, rank(agents, agent, aim[agent]), rank(agents, agent, position))
    aim[agent] = position


@kernel
def _until_idle(
    agents: Agents, partner: Ints, aim: Ints, first: int, end: int, log: Log, round_: int
) -> int:
    """One side proposes. Their order changes neither the outcome nor the number of proposals."""
    proposals = 0
    for starter in range(first, end):
        proposer = starter if partner[starter] == NOBODY else NOBODY
        while proposer != NOBODY and aim[proposer] < length(agents, proposer):
            proposals += 1
            position = aim[proposer]
            receiver = target(agents, proposer, position)
            back = given_back(agents, proposer, position)
            if 0 <= back <= aim[receiver]:
                ex = partner[receiver]
                record(log, round_, ACCEPTED + OUT_OF_TURN, proposer, receiver, NOBODY, ex)
                partner[proposer], partner[receiver], aim[receiver] = receiver, proposer, back
                if ex != NOBODY:
                    partner[ex] = NOBODY
                proposer = ex
            else:
                record(log, round_, REJECTED + OUT_OF_TURN, proposer, receiver, NOBODY, NOBODY)
                aim[proposer] = position + 1
    return proposals
