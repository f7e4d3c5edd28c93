"""Several places each: timetables, and reviewers for papers."""

import numpy as np
from scipy import sparse
from scipy.optimize import LinearConstraint, milp

import evenmatch as em
from benchmarks.measure import in_a_new_process, table, time_once

_CHOICES, _SPARE, _SECONDS, _REVIEWS, _TOPICS = 12, 0.25, 60, 3, 10


def camps():
    """Everyone ranks 12 activities, the k-th with weight k^-0.8. A quarter of seats are spare."""

    def row(shape):
        ours, plain = (_in_a_new_process(work, *shape) for work in (_camp, _plain_camp))
        return *(f"{count:,}" for count in shape), *ours, *plain

    header = ["Campers", "Activities", "Periods", "`utilitarian`", "Memory", "Total rank"]
    header += ["Plain model in HiGHS", "Memory", "Total rank"]
    return table(header, map(row, [(300, 25, 4), (2000, 40, 5)]))


def reviews():
    """Each paper needs exactly 3 reviewers. Every pair has a score, from topics in common."""

    def row(shape):
        papers, reviewers, load, method = shape
        measured = _in_a_new_process(_reviews, *shape)[:2]
        return f"{papers:,}", f"{reviewers:,} of {load}", f"`{method}`", *measured

    shapes = [(5000, 2500, 8, "utilitarian"), *((120, 180, load, "max-min") for load in (2, 3))]
    return table(["Papers", "Reviewers and load", "Method", "Time", "Memory"], map(row, shapes))


def _lists_and_seats(campers, activities):
    waits = np.random.default_rng(0).exponential(size=(campers, activities))
    lists = np.argsort(waits * np.arange(1, activities + 1) ** 0.8)[:, :_CHOICES]
    return lists, int(np.ceil(campers / activities / (1 - _SPARE)))


def _camp(campers, activities, periods):
    lists, seats = _lists_and_seats(campers, activities)
    left = {camper: [f"a{k}" for k in wishes] for camper, wishes in enumerate(lists.tolist())}
    times = [f"p{k}" for k in range(periods)]

    def work():
        market = em.Market.from_dicts(left, capacities=seats, periods=times)
        return em.match(market, "utilitarian", seed=0, time_limit=_SECONDS)

    seconds, result = time_once(work)
    held = result.assignments.items()
    total = sum(left[camper].index(place.split()[0]) for camper, places in held for place in places)
    return seconds, result.optimal, total


def _plain_camp(campers, activities, periods):
    """It is spared the rounds, by being told that every camper can be filled."""
    lists, seats = _lists_and_seats(campers, activities)
    camper, rank, time = np.indices((campers, _CHOICES, periods)).reshape(3, -1)

    def rows(group, least, most):
        matrix = sparse.csr_matrix((np.ones(len(group)), (group, np.arange(len(group)))))
        return LinearConstraint(matrix, least, most)

    def work():
        place, options = lists[camper, rank] * periods + time, {"time_limit": _SECONDS}
        limits = [rows(place, 0, seats), rows(camper * _CHOICES + rank, 0, 1)]
        limits.append(rows(camper * periods + time, 1, 1))
        options["mip_rel_gap"] = 0
        return milp(rank, constraints=limits, integrality=1, bounds=(0, 1), options=options)

    seconds, found = time_once(work)
    return seconds, found.status == 0, None if found.x is None else round(found.fun)


def _reviews(papers, reviewers, load, method):
    rng = np.random.default_rng(0)
    topics = [rng.dirichlet([0.3] * _TOPICS, count) for count in (papers, reviewers)]
    left, right = (side / np.linalg.norm(side, axis=1, keepdims=True) for side in topics)
    scores, rules = (left @ right.T).round(6), {"loads": (_REVIEWS, _REVIEWS), "points": "scores"}

    def work():
        market = em.Market.from_scores(scores, capacities=load, **rules)
        return em.match(market, method, seed=0, time_limit=_SECONDS)

    seconds, result = time_once(work)
    return seconds, result.optimal, None


def _in_a_new_process(work, *shape):
    """The solvers allocate out of Python's sight, so the memory is the whole process's."""
    (seconds, is_proved, total), memory = in_a_new_process(work, *shape)
    time = f"{seconds:.1f} s, {'proved' if is_proved else 'not proved'}"
    return time, memory, "none" if total is None else f"{total:,}"
