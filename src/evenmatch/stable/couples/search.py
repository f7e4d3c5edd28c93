"""From Roth and Peranson's matching to the best one, as far as fixed amounts of effort allow."""

import math
from collections import Counter

import numpy as np

from evenmatch.core.arrays import Flags, Ints, found_in
from evenmatch.core.job import Job
from evenmatch.runtime import progress
from evenmatch.stable.couples.entries import NONE, Entries
from evenmatch.stable.couples.exact import best_for
from evenmatch.stable.couples.nearby import neighbourhood, separate_parts
from evenmatch.stable.couples.proposing import propose
from evenmatch.stable.couples.pruning import pruned, sure

# Every limit is a count, so that a result does not depend on the machine.
_MOST_RESTARTS, _PROPOSALS_IN_RESTARTS = 20, 12_000_000
_MOST_NEIGHBOURHOODS, _SHARE_IN_VAIN, _ENTRIES_NEARBY = 40, 0.2, 500
# Each restart and each neighbourhood reads all the entries, so a large market gets fewer.
_ENTRIES_READ = 3_000_000
#: In entries. A small search has only the time limit, and a large one is not tried.
SMALL, LARGE, _LARGE_IF_UNSTABLE = 2000, 40_000, 12_000
# In CP-SAT's deterministic seconds.
_EFFORT_IF_STABLE, _EFFORT_IF_UNSTABLE, _EFFORT_NEARBY = 2.0, 2.0, 0.08


class Search:
    def __init__(self, job: Job) -> None:
        self._job, self.entries = job, Entries.of(job)
        self.counts = Counter(restarts=0, searches=0)
        #: No matching has fewer blocking pairs.
        self.bound = 0
        self.is_proved = False
        self.held = self._proposed(self.entries)
        self._faults = self.entries.faults(self.held)

    @property
    def n_blocking(self) -> int:
        return self._faults[0]

    def run(self) -> None:
        entries = self.entries
        # Then every stable matching places the same people.
        is_plain = not entries.has_ties and not entries.is_couple.any()
        self.is_proved = is_plain and not self.n_blocking
        for step in (self._among_stable, self._restart, self._improve_nearby, self._among_unstable):
            self.is_proved |= self._faults == (self.bound, -_most_placeable(entries))
            if self.is_proved or self._job.deadline.stops_work():
                return
            step()

    def _proposed(self, entries: Entries) -> Ints:
        """The single people enter first, and then the couples, in an order drawn by lot."""
        progress.report("Making proposals")
        lots, strict = self._job.lots, entries.with_ties_in_order(self._job.lots)
        couples = np.flatnonzero(entries.is_couple)
        order = np.append(np.flatnonzero(~entries.is_couple), couples[lots.order(len(couples))])
        held, counts = propose(strict, order, self._job.deadline)
        self.counts.update(counts)
        return strict.in_origin(held)

    def _offer(self, held: Ints) -> bool:
        """Keeps it only if it is better, since proposing favours the applicants among equals."""
        before, faults = self._faults, self.entries.faults(held)
        if faults < before:
            self.held, self._faults = held, faults
        return faults < before

    def _restart(self) -> None:
        for _ in range(min(_MOST_RESTARTS, _ENTRIES_READ // len(self.entries))):
            is_spent = self.counts["proposals"] > _PROPOSALS_IN_RESTARTS
            if self.n_blocking <= self.bound or is_spent or self._job.deadline.stops_work():
                return
            self.counts["restarts"] += 1
            self._offer(self._proposed(self.entries))

    def _among_stable(self) -> None:
        """What pruning leaves of a large market is mostly small parts, which are solved apart."""
        progress.report("Searching the stable matchings")
        core = pruned(self.entries, 0, self._job.deadline)
        start = _within(core, self._proposed(core) if self.n_blocking else self.held)
        held, is_free = _with_settled(core, start)
        effort, is_proved = _EFFORT_IF_STABLE, True
        for part in separate_parts(core, is_free):
            size = _size(core, part)
            if size > LARGE or effort <= 0 or self._job.deadline.stops_work():
                is_proved = False
                break
            self.counts["searches"] += 1
            is_small = _size(core, is_free) <= SMALL
            answer = best_for(
                self._job, core, held, part, range(1), math.inf if is_small else effort
            )
            effort -= 0 if is_small else answer.effort + size / LARGE
            is_proved &= answer.is_proved
            if answer.held is None:
                self.bound |= answer.is_proved
            elif core.faults(answer.held) < core.faults(held):
                held = answer.held
        self._offer(core.in_origin(held))
        self.is_proved = is_proved and not self.bound

    def _improve_nearby(self) -> None:
        """Round a blocking pair or, once there are as few as can be, someone who has no place."""
        entries, lots, in_vain = self.entries, self._job.lots, 0
        if len(entries) <= SMALL:
            return
        progress.report("Improving the matching")
        most = min(_MOST_NEIGHBOURHOODS, _ENTRIES_READ // len(entries))
        for _ in range(most):
            blocking = entries.blocking(self.held)
            centres = entries.applicant[blocking]
            if len(blocking) <= self.bound:
                centres = np.flatnonzero((self.held == NONE) & (np.diff(entries.offsets) > 0))
            is_spent = in_vain > most * _SHARE_IN_VAIN or not len(centres)
            if is_spent or self._job.deadline.stops_work():
                return
            centre = int(centres[lots.pick(len(centres))])
            near = neighbourhood(entries, self.held, centre, _ENTRIES_NEARBY, lots)
            self.counts["searches"] += 1
            allowed = range(len(blocking) + 1)
            answer = best_for(self._job, entries, self.held, near, allowed, _EFFORT_NEARBY)
            in_vain = 0 if answer.held is not None and self._offer(answer.held) else in_vain + 1

    def _among_unstable(self) -> None:
        """Allows one more blocking pair at a time, since a small allowance prunes most."""
        effort = _EFFORT_IF_UNSTABLE
        if len(self.held) > _LARGE_IF_UNSTABLE:  # pruning leaves most of them an entry
            return
        while self.bound and effort > 0 and not self._job.deadline.stops_work():
            progress.report("Searching for the fewest blocking pairs")
            core = pruned(self.entries, self.bound, self._job.deadline)
            if len(core) > _LARGE_IF_UNSTABLE:
                return
            self.counts["searches"] += 1
            everyone, allowed = np.ones(len(self.held), np.bool_), range(self.bound, self.bound + 1)
            most = math.inf if len(core) <= SMALL else effort
            answer = best_for(self._job, core, _within(core, self.held), everyone, allowed, most)
            effort -= 0 if len(core) <= SMALL else answer.effort
            if answer.held is not None:
                self._offer(core.in_origin(answer.held))
            if answer.held is not None or not answer.is_proved:
                self.is_proved = answer.is_proved
                return
            self.bound += 1


def _within(core: Entries, held: Ints) -> Ints:
    """As far as its entries are left."""
    return found_in(core.origin, held)


def _with_settled(core: Entries, start: Ints) -> tuple[Ints, Flags]:
    """Gives their entry to those who have one left, and a sure one; and says who else has any."""
    lengths, held = np.diff(core.offsets), start.copy()
    settled = np.flatnonzero(sure(core)[1] & (lengths == 1)[core.applicant])
    # A loop can leave one of them out, and their seat with somebody else.
    owed = core.places[:, settled[held[core.applicant[settled]] == NONE]]
    is_in_the_way = np.append(np.isin(core.places, owed[owed != NONE]).any(axis=0), False)
    held[is_in_the_way[held]] = NONE
    held[core.applicant[settled]], lengths[core.applicant[settled]] = settled, 0
    return held, lengths > 0


def _size(entries: Entries, applicants: Flags) -> int:
    return int(np.diff(entries.offsets)[applicants].sum())


def _most_placeable(entries: Entries) -> int:
    heads = np.zeros(len(entries.is_couple), np.int64)
    np.maximum.at(heads, entries.applicant, entries.heads)
    return int(min(heads.sum(), np.minimum(entries.seats, np.diff(entries.place_offsets)).sum()))
