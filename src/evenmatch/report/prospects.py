"""Whether any stable matching could do better for someone. It says only what it can prove."""

from functools import cached_property

import numpy as np

from evenmatch.core.acceptable import AcceptablePairs
from evenmatch.core.arrays import Ints, offsets_from, pair_keys
from evenmatch.core.costs import NO_RANK, ranks_by_person
from evenmatch.core.errors import NoSolution
from evenmatch.core.job import Job
from evenmatch.core.lists import UNPLACED
from evenmatch.core.market import model_of
from evenmatch.core.result import Result, matching_of
from evenmatch.core.ties import has_ties
from evenmatch.registry import methods
from evenmatch.stable.best_for_a_side import left_optimal, right_optimal

_NEVER = 2**31
_MOST_ROUNDS = 200


class Prospects:
    def __init__(self, result: Result) -> None:
        self._result = result

    def for_person(self, person: int) -> list[str]:
        if self._job is None:
            return []
        name = model_of(self._result.market).parts.people.names[person]
        if self._own_ranks[person] <= self._best_ranks[person]:
            return [f"No stable matching could do better for {name}."]
        record = methods().get(self._result.method)
        if self._has_ties or self._job.residual.minimums.any():
            return []
        why = ""
        if record and record.objective:
            aim = record.description[0].lower() + record.description[1:]
            why = f" This one is the overall optimum: it {aim}" * bool(self._result.optimal)
        return [f"Another stable matching would do better for {name}.{why}"]

    def for_place(self, place: int) -> list[str]:
        if self._job is None or self._has_ties or self._job.residual.has_supervisors:
            return []
        name = model_of(self._result.market).parts.places.names[place]
        return [f"No stable matching could do better for {name}."] * bool(self._is_at_best[place])

    @cached_property
    def _job(self) -> Job | None:
        matching = matching_of(self._result)
        if (
            matching.model.rules.needs_pairs
            or matching.model.rules.may_close
            or matching.has_several
        ):
            return None
        try:
            return Job.on(self._result.market, 0, None)
        except NoSolution:  # a matching made by hand can stand beside pins that conflict
            return None

    @cached_property
    def _has_ties(self) -> bool:
        return bool(self._job and has_ties(self._job))

    @cached_property
    def _own_ranks(self) -> Ints:
        return self._ranks(matching_of(self._result).partners)

    def _ranks(self, partners: Ints) -> Ints:
        ranks = ranks_by_person(model_of(self._result.market).profile, partners)[0]
        return np.where(ranks == NO_RANK, _NEVER, ranks)

    @cached_property
    def _best_ranks(self) -> Ints:
        """By person, a rank that no stable matching betters."""
        assert self._job is not None
        if self._has_ties:
            return _best_despite_ties(AcceptablePairs.of(self._job.profile), self._job)
        return self._ranks(left_optimal(self._job).partners)

    @cached_property
    def _is_at_best(self) -> Ints:
        assert self._job is not None
        matching, best = matching_of(self._result), right_optimal(self._job).partners
        ours = matching.partners.copy()
        ours[matching.has_leftover] = ours[matching.model.rules.pinned.person] = UNPLACED
        changed = np.concatenate([best[best != ours], ours[best != ours]])
        return np.bincount(changed + 1, minlength=len(self._job.places) + 1)[1:] == 0


def _best_despite_ties(pairs: AcceptablePairs, job: Job) -> Ints:
    """Strikes out pairs that no stable matching has, however the ties fall.

    A place that is the one best hope of enough people can never take anyone whom it ranks lower.
    """
    seats, n = job.profile.seats, len(job.people)
    for _ in range(_MOST_ROUNDS):
        best = np.full(n, _NEVER)
        np.minimum.at(best, pairs.person, pairs.left_rank)
        is_best = pairs.left_rank == best[pairs.person]
        is_sure = is_best & (np.bincount(pairs.person[is_best], minlength=n)[pairs.person] == 1)
        queues = np.sort(pair_keys(pairs.place[is_sure], pairs.right_rank[is_sure]))
        starts = offsets_from(np.bincount(pairs.place[is_sure], minlength=len(seats)))
        full = np.flatnonzero((np.diff(starts) >= seats) & (seats > 0))
        bars = np.full(len(seats), _NEVER)
        bars[full] = queues[starts[full] + seats[full] - 1] & 0xFFFFFFFF
        if (kept := pairs.right_rank <= bars[pairs.place]).all():
            break
        pairs = AcceptablePairs(*(column[kept] for column in pairs))
    return best
