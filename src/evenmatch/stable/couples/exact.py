"""The best entries for some applicants while the rest keep theirs, by CP-SAT.

Each place has a ladder of literals, "full of people of this rank or better", so that an entry's
stability is one clause and the model grows only as the lists do.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from itertools import groupby, pairwise
from typing import Any, NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.job import Job
from evenmatch.solvers.running import run
from evenmatch.stable.couples.entries import NONE, Entries

_LONGEST_CLAUSE = 30


class Answer(NamedTuple):
    #: None if none was found.
    held: Ints | None
    #: That it is the best, or that there is none.
    is_proved: bool
    #: In CP-SAT's deterministic seconds, which do not depend on the machine.
    effort: float


def best_for(
    job: Job, entries: Entries, held: Ints, is_free: Flags, allowed: range, effort: float = math.inf
) -> Answer:
    """`allowed` counts the blocking entries that they bear on. Fewer must be impossible."""
    from ortools.sat.python import cp_model

    model = _Model(cp_model.CpModel(), entries, held, is_free)
    if not model.state(allowed, job):
        return Answer(None, False, 0)
    solver = cp_model.CpSolver()
    solver.parameters.max_deterministic_time = effort
    solver.parameters.random_seed = job.lots.pick(2**31)
    # Workers that race each other would make the answer depend on the machine.
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False
    solver.parameters.absolute_gap_limit = 0
    # After pruning these find little, and took most of the time.
    solver.parameters.cp_model_presolve = False
    solver.parameters.cp_model_probing_level = solver.parameters.symmetry_level = 0
    solver.parameters.max_num_cuts = solver.parameters.cut_level = 0
    status = run(lambda: solver.solve(model.model), solver.stop_search, job.deadline)
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the model: {model.model.validate()}")
    is_proved = status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    is_found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return Answer(model.held(solver) if is_found else None, is_proved, solver.deterministic_time)


class _Model:
    """Wherever the others settle a literal, it is a plain bool."""

    def __init__(self, model: Any, entries: Entries, held: Ints, is_free: Flags) -> None:
        self.model, self._entries, self._start, self._is_free = model, entries, held, is_free
        self._kept = np.where(is_free, NONE, held)
        self._is_kept = entries.seated(self._kept)
        self._is_partners = entries.marked(entries.bids[:, entries.is_couple[entries.applicant]])
        places, m = entries.place[self._is_kept], len(entries.seats)
        self._room, self._worst_kept = entries.seats - np.bincount(places, None, m), np.full(m, -1)
        np.maximum.at(self._worst_kept, places, entries.rank_there[self._is_kept])
        #: By entry, by bid and by place.
        self._chosen: dict[int, Any] = {}
        self._seated: dict[int, Any] = {}
        self._ladders: dict[int, tuple[list[int], list[Any]]] = {}
        self._refused: dict[int, Any] = {}
        self._blocks: list[Any] = []

    def state(self, allowed: range, job: Job) -> bool:
        """Says whether there was time."""
        entries, model = self._entries, self.model
        self._add_choices()
        for place, bids in groupby(sorted(self._seated), entries.place.__getitem__):
            self._add_place(int(place), list(bids))
        is_near = np.isin(entries.places, list(self._ladders)).any(axis=0)
        is_watched = self._is_free[entries.applicant] | (is_near & entries.preferred_to(self._kept))
        for _, own in groupby(np.flatnonzero(is_watched).tolist(), entries.applicant.__getitem__):
            if job.deadline.stops_work():
                return False
            self._add_stability(list(own), may_block=allowed[-1] > 0)
        blocking = sum(self._blocks)
        model.add_linear_constraint(blocking, allowed[0], allowed[-1])
        placed = sum(int(entries.heads[entry]) * chosen for entry, chosen in self._chosen.items())
        weight = (2 * int(self._is_free.sum()) + 1) * (len(allowed) > 1)
        model.maximize(placed - weight * blocking)
        return True

    def held(self, solver: Any) -> Ints:
        held = self._kept.copy()
        chosen = [entry for entry, literal in self._chosen.items() if solver.value(literal)]
        held[self._entries.applicant[chosen]] = chosen
        return held

    def _add_choices(self) -> None:
        entries, model, makers = self._entries, self.model, defaultdict(list)
        for applicant in np.flatnonzero(self._is_free).tolist():
            own = range(*entries.offsets[applicant : applicant + 2].tolist())
            for entry in own:
                self._chosen[entry] = chosen = model.new_bool_var("")
                model.add_hint(chosen, bool(self._start[applicant] == entry))
                for bid in entries.bids[:, entry].tolist():
                    makers[bid].append(chosen)
            model.add_at_most_one(self._chosen[entry] for entry in own)
        makers.pop(NONE, None)
        for bid, literals in makers.items():
            self._seated[bid] = model.new_bool_var("") if literals[1:] else literals[0]
            if literals[1:]:
                model.add_exactly_one([*literals, ~self._seated[bid]])

    def _add_place(self, place: int, bids: list[int]) -> None:
        """Rung k says that it is full, with nobody from its k-th tier of these bids on."""
        model, room = self.model, int(self._room[place])
        ranks, rungs, above = [], [], 0
        for rank, tier in groupby(bids, self._entries.rank_there.__getitem__):
            seated = [self._seated[bid] for bid in tier]
            ranks.append(int(rank))
            rungs.append(above >= room and model.new_bool_var(""))
            if above >= room:
                model.add_bool_and(~literal for literal in seated).only_enforce_if(rungs[-1])
            above += len(seated)
        rungs.append(above >= room and model.new_bool_var(""))
        for rung, lower in pairwise(rungs):
            if rung is not False:
                model.add_implication(rung, lower)
        if above >= room:
            size = sum(self._seated[bid] for bid in bids)
            model.add(size <= room)
            model.add(size >= room * rungs[-1])
        self._ladders[place] = ranks, rungs

    def _add_stability(self, own: list[int], may_block: bool) -> None:
        """For each of an applicant's entries: they have one as good, it is refused or it blocks."""
        entries, model = self._entries, self.model
        as_good: list[Any] = []
        for _, tied in groupby(own, entries.rank.__getitem__):
            tier = list(tied)
            as_good += (self._chosen[entry] for entry in tier if entry in self._chosen)
            if len(as_good) > _LONGEST_CLAUSE:
                model.add_bool_or([*as_good, ~(any_of_them := model.new_bool_var(""))])
                as_good = [any_of_them]
            for entry in tier:
                refusals = [literal for literal in self._refusals(entry) if literal is not False]
                if not any(literal is True for literal in refusals):
                    blocks = [model.new_bool_var("")] if may_block else []
                    model.add_bool_or([*as_good, *refusals, *blocks])
                    self._blocks += blocks

    def _refusals(self, entry: int) -> list[Any]:
        better, worse = self._entries.bids[:, entry].tolist()
        found = [self._is_refused(bid) for bid in (better, worse) if bid != NONE]
        if self._entries.is_doubled[entry]:
            found.append(self._lacks_second_seat(better, worse))
        return found

    def _is_refused(self, bid: int) -> Any:
        place, rank = int(self._entries.place[bid]), self._entries.rank_there[bid]
        if self._is_kept[bid] or rank < self._worst_kept[place]:
            return False
        if place not in self._ladders:
            return bool(self._room[place] == 0)
        ranks, rungs = self._ladders[place]
        is_full = rungs[bisect_right(ranks, rank)]
        # A single person who is seated has as good an entry, but a partner may not.
        if is_full is False or bid not in self._seated or not self._is_partners[bid]:
            return is_full
        if bid not in self._refused:
            self._refused[bid] = refused = self.model.new_bool_var("")
            self.model.add_bool_and(is_full, ~self._seated[bid]).only_enforce_if(refused)
        return self._refused[bid]

    def _lacks_second_seat(self, better: int, worse: int) -> Any:
        entries = self._entries
        place = entries.place[better]
        rivals = range(entries.place_offsets[place], entries.tier_edges[1][better])
        others = [bid for bid in rivals if bid not in (better, worse)]
        seated = [self._seated[bid] for bid in others if bid in self._seated]
        needed = int(entries.seats[place] - 1 - self._is_kept[others].sum())
        if not 0 < needed <= len(seated):
            return needed <= 0
        lacks = self.model.new_bool_var("")
        self.model.add(sum(seated) >= needed * lacks)
        return lacks
