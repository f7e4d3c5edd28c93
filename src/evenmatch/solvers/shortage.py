"""Whether the minimums can be met at all, and if not, a small set of rules that conflict."""

import numpy as np

from evenmatch.core.arrays import Flags, Ints, rows_of
from evenmatch.core.errors import NoSolution
from evenmatch.core.job import Job
from evenmatch.core.lists import UNPLACED, UNRETURNED
from evenmatch.core.words import count, listing
from evenmatch.solvers.conflicts import conflict
from evenmatch.solvers.flows import max_flow
from evenmatch.solvers.network import Pools

# Making a conflict as small as it can be takes a flow for each of its places.
_MOST_PLACES_TO_SHRINK = 50


def meeting_minimums(job: Job, minimums: Ints) -> Ints:
    """A matching that meets these minimums, with any leftovers unplaced; or NoSolution."""
    _check_caps(job, minimums)
    partners, is_short = _Supply(job).fill(minimums)
    if is_short.any() and {*job.model.rules.excluding} - {"forbidden"}:
        raise conflict(job)
    if is_short.any():
        raise NoSolution(_too_few(job, minimums, is_short))
    return partners


class _Supply:
    """Who could go where."""

    def __init__(self, job: Job) -> None:
        left, self._residual = job.profile.left, job.residual
        acceptable = left.back != UNRETURNED
        self._persons, self._places = rows_of(left.offsets)[acceptable], left.targets[acceptable]
        self._n = left.n_owners

    def fill(self, minimums: Ints) -> tuple[Ints, Flags]:
        """As much of the minimums as can be filled, and places that between them lack people."""
        n, m, useful = self._n, len(minimums), (minimums > 0)[self._places]
        persons, places = self._persons[useful], self._places[useful].astype(np.int64)
        for_leftovers = np.flatnonzero(minimums * self._residual.rules.leftovers)
        pools = Pools.for_places(self._residual, for_leftovers)
        # The flow runs backwards, so that the source's side of the cut is the places in need.
        source = m + n + pools.size
        arcs = (
            (places, m + persons, 2),
            (source, np.arange(m), minimums),
            (pools.place, m + n + pools.pool, n + 1),
            (m + n + pools.of_person, m + np.arange(n), 2),
            (np.append(m + np.arange(n), source), source + 1, np.arange(n + 1) < n),
        )
        solver = max_flow(arcs, source, source + 1)
        used = solver.flows(np.arange(len(persons))) > 0
        partners = np.full(n, UNPLACED)
        partners[persons[used]] = places[used]
        return partners, np.isin(np.arange(m), solver.get_source_side_min_cut())

    def candidates(self, places: Flags) -> int:
        """How many people could go to any of these places."""
        can_go = np.zeros(self._n, np.bool_)
        can_go[self._persons[places[self._places]]] = True
        if self._residual.rules.leftovers:
            pools = Pools.for_places(self._residual, np.flatnonzero(places))
            can_go |= np.isin(pools.of_person, pools.pool)
        return int(can_go.sum())

    def smallest_conflict(self, minimums: Ints, is_short: Flags) -> Flags:
        applicants = np.bincount(self._places, minlength=len(minimums))
        alone = np.flatnonzero(applicants < minimums)
        if len(alone) and not self._residual.rules.leftovers:
            return np.arange(len(minimums)) == alone[0]
        for place in np.flatnonzero(is_short) if is_short.sum() <= _MOST_PLACES_TO_SHRINK else ():
            others = is_short & (np.arange(len(minimums)) != place)
            if is_short[place] and (still_short := self.fill(minimums * others)[1]).any():
                is_short = still_short
        return is_short


def _check_caps(job: Job, minimums: Ints) -> None:
    residual, rules = job.residual, job.residual.rules
    pins = np.bincount(rules.pinned.place, minlength=len(minimums))
    for place in np.flatnonzero(minimums > job.profile.seats)[:1].tolist():
        seats = count(job.profile.seats[place] + pins[place], "seat")
        raise NoSolution(
            f"{job.places.names[place]!r} needs {rules.minimums[place]}, but has {seats}. "
            "Lower the minimum, or raise the capacity."
        )
    loads = residual.loads(minimums)
    for number in np.flatnonzero(loads[:-1] > residual.supervisor_seats[:-1])[:1]:
        theirs = residual.supervisor_of == number
        needy = np.flatnonzero(theirs & (minimums + pins > 0)).tolist()
        needs = [f"{minimums[p] + pins[p]} at {job.places.names[p]!r}" for p in needy]
        raise NoSolution(
            f"The supervisor {rules.supervisors.name_index.names[number]!r} takes "
            f"{rules.supervisors.capacities[number]}, but the minimums"
            f"{' and pins' * bool(pins[theirs].any())} need {listing(needs, shown=str)}. "
            "Lower a minimum, or raise the cap."
        )


def _too_few(job: Job, minimums: Ints, is_short: Flags) -> str:
    supply, rules = _Supply(job), job.residual.rules
    at_fault = supply.smallest_conflict(minimums, is_short)
    places = np.flatnonzero(at_fault)
    needed = sum(rules.minimums[place] for place in places)
    available = supply.candidates(at_fault) + int(at_fault[rules.pinned.place].sum())
    is_one = len(places) == 1
    needs = f"needs {needed:,}" if is_one else f"need {needed:,} between them"
    them, limits = "it" if is_one else "any of them", []
    if not at_fault[rules.pinned.place].all():
        limits.append("the pins")
    if at_fault[rules.forbidden.place].any():
        limits.append("the forbidden pairs")
    is_plain = not (rules.leftovers or rules.excluding or "pinned" in rules.in_force)
    if job.is_one_sided and is_plain:
        fact = f"{'lists' if available == 1 else 'list'} {them}"
    else:
        fact = f"can go to {them}" + f", given {listing(limits, shown=str)}" * bool(limits)
    remedies = ["Lower a minimum"]
    remedies += ["let places close"] * (job.is_one_sided and not rules.closable[at_fault].all())
    remedies += ["allow leftovers"] * (not rules.leftovers)
    return (
        f"{listing(job.places.named(places))} {needs}, but only "
        f"{count(available, 'person', 'people')} {fact}. {', or '.join(remedies)}."
    )
