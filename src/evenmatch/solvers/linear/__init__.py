"""The optimiser's engine for any programme: linear relaxations first, then whole numbers."""

from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.errors import InputError, OutOfTimeError
from evenmatch.core.lots import Lots
from evenmatch.runtime import progress
from evenmatch.runtime.deadline import Deadline
from evenmatch.solvers.linear import searching
from evenmatch.solvers.linear.aims import dislikes, heads, held, plain_bound
from evenmatch.solvers.linear.drafting import draft
from evenmatch.solvers.linear.formulating import Formulation
from evenmatch.solvers.linear.mending import mended
from evenmatch.solvers.linear.mip import NEVER
from evenmatch.solvers.linear.record import Record
from evenmatch.solvers.linear.searching import Search
from evenmatch.solvers.linear.staging import settle_stages
from evenmatch.solvers.linear.tally import Groups
from evenmatch.solvers.programme import (
    Aim,
    EvenSizes,
    Generous,
    Goal,
    Programme,
    Solution,
    Total,
    WorstOff,
)

#: These take up to about 3 GB.
MOST_PAIRS = 5_000_000
_SECONDS_TO_FINISH_A_PAIR = 8e-6


def by_linear(programme: Programme, goal: Goal, lots: Lots, deadline: Deadline) -> Solution:
    """Raises `Infeasible`, or `OutOfTimeError` if time is up before any choice is valid."""
    if (count := len(programme.person)) > MOST_PAIRS:
        raise InputError(
            f"There are {count:,} possible pairs, and under these rules the most is "
            f"{MOST_PAIRS:,}. Shorten the lists, or use the method serial."
        )
    deadline.keep_in_hand(count * _SECONDS_TO_FINISH_A_PAIR)
    progress.report("Making a first draft")
    groups = Groups(programme)
    formulation = Formulation(programme, goal, groups)
    record = Record(formulation, groups)
    bundles = groups.bundles
    dislike = bundles.total(dislikes(programme, goal)) / bundles.n_pairs
    dislike += lots.words(len(bundles)) / 2**33
    record.offer(None if goal.start is None else goal.start[bundles.first])
    record.offer(drafted := draft(groups, dislike, lots))
    search = Search(record, dislike, lots, deadline, formulation.n_rounds <= 1)
    _mend_draft(formulation, drafted, search, wants_any=not (goal.aims or formulation.n_rounds))
    settle_stages(formulation, record, search)
    if record.is_made is None:
        raise OutOfTimeError(
            "The time limit came before any matching was found that meets all the rules. Raise "
            "it, or lower some minimums."
        )
    record.offer(mended(programme, goal, groups, record.is_made, lots), wins_ties=True)
    bound = _bound(programme, goal.aims[0], formulation, record) if goal.aims else None
    losses = (
        _least_losses(formulation, record)
        if goal.aims and isinstance(goal.aims[0], Total)
        else None
    )
    return Solution(bundles.pairs_in(record.is_made), record.is_proved, bound, losses)


def _mend_draft(
    formulation: Formulation, drafted: Flags, search: Search, *, wants_any: bool
) -> None:
    """Where any valid choice will do, or the first relaxation would take seconds."""
    model, record = formulation.model, search.record
    if not (search.is_beyond_proof(model) or (wants_any and model.n_free > searching.FEW)):
        return
    point = formulation.point(formulation.bundles.pairs_in(drafted))[: len(model.low)]
    if formulation.n_rounds and (missed := formulation.costs(model, formulation.stages[0])) @ point:
        search.mend(model.capped(missed, 0).tightened(), point)
    if record.is_made is None:
        search.mend(model, point)


def _bound(programme: Programme, aim: Aim, formulation: Formulation, record: Record) -> int:
    assert record.is_made is not None
    is_made = formulation.bundles.pairs_in(record.is_made)
    if isinstance(aim, WorstOff) and not (is_made & ~programme.is_filler).any():
        return 0  # nobody is worst off
    rounds, bounds = record.values[: formulation.n_rounds], []
    for zeros, number in enumerate(formulation.first_aim):
        unit, floor = formulation.stages[number].unit, record.floor(rounds + [0] * zeros)
        if not isinstance(aim, Generous):
            besides = int(held(programme, is_made) @ heads(programme)) * isinstance(aim, EvenSizes)
            bounds += [floor * unit + besides] * (floor > -NEVER)
            break
        if floor > 0:
            bounds.append(unit)
            break
    if not (bounds and record.is_proved):
        bounds.append(plain_bound(programme, aim, is_made))
    return min(bounds) if isinstance(aim, WorstOff) else max(bounds)


def _least_losses(formulation: Formulation, record: Record) -> Ints | None:
    """For a first aim that is a total."""
    first = formulation.n_rounds
    if record.first_prices is None or record.n_proved <= first:
        return None
    caps, prices = record.first_prices
    if caps != record.values[:first]:
        return None
    excesses = prices.excesses(record.values[first])
    return excesses[formulation.bundles.of_pair] * formulation.stages[first].unit
