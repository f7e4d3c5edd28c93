"""One workshop each, with friends, people kept apart and quotas."""

import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import LinearConstraint, milp

import evenmatch as em
from benchmarks.measure import in_a_new_process, table, time_once

_SEATS, _CHOICES, _SECONDS = 22, 8, 60
#: For each way of telling pupils apart: its kinds, and the least and most of each in a workshop.
_QUOTAS = (("girl", "boy"), (8, 12)), (("year 7", "year 8", "year 9"), (5, 8))


class _School(NamedTuple):
    n_workshops: int
    #: A row for each pupil, each two friends, and each three who are kept apart.
    lists: np.ndarray
    friends: np.ndarray
    apart: np.ndarray
    #: For each of the quotas, by pupil, the index of their kind.
    kinds: list[np.ndarray]


def schools():
    """A workshop of 22 for each 20 pupils, with pairs of friends, threes kept apart and quotas."""

    def row(pupils):
        (*ours, written), memory = in_a_new_process(_matched, pupils)
        plain, plain_memory = in_a_new_process(_plain, pupils)
        _check_agreement(ours, plain)
        return (
            *(f"{pupils:,}", *_in_words(*ours), memory, f"{written:.1f} s"),
            *(*_in_words(*plain), plain_memory),
        )

    header = ["Pupils", "`utilitarian`", "Total rank", "Bound", "Memory", "Report and workbook"]
    header += ["Plain model in HiGHS", "Total rank", "Bound", "Memory"]
    return table(header, map(row, [600, 3000, 30_000]))


def _school(pupils):
    rng, n_workshops = np.random.default_rng(0), pupils // 20
    weights = np.arange(1, n_workshops + 1) ** -0.5
    weights /= weights.sum()
    lists = np.array([rng.choice(n_workshops, _CHOICES, False, weights) for _ in range(pupils)])
    friends = rng.permutation(pupils)[: pupils // 5].reshape(-1, 2)
    for one, other in friends:
        shared = rng.permutation(lists[one])[: _CHOICES // 2]
        own = lists[other][~np.isin(lists[other], shared)]
        lists[other] = rng.permutation(np.append(shared, own)[:_CHOICES])
    # Two friends are never in one three, since only the first of each two can be drawn.
    others = np.setdiff1d(np.arange(pupils), friends[:, 1])
    apart = rng.permutation(others)[: pupils // 15 * 3].reshape(-1, 3)
    kinds = [rng.integers(0, len(names), pupils) for names, _ in _QUOTAS]
    return _School(n_workshops, lists, friends, apart, kinds)


def _matched(pupils):
    school = _school(pupils)
    left = {pupil: [f"w{k}" for k in wishes] for pupil, wishes in enumerate(school.lists.tolist())}
    labels = [np.array(names)[kind] for (names, _), kind in zip(_QUOTAS, school.kinds, strict=True)]
    quotas = {name: bounds for names, bounds in _QUOTAS for name in names}
    rules = {
        "together": school.friends.tolist(),
        "apart": school.apart.tolist(),
        "kinds": dict(enumerate(np.transpose(labels).tolist())),
        "quotas": {f"w{k}": quotas for k in range(school.n_workshops)},
    }

    def work():
        market = em.Market.from_dicts(left, capacities=_SEATS, **rules)
        return em.match(market, "utilitarian", seed=0, time_limit=_SECONDS)

    seconds, result = time_once(work)
    if len(result.pairs) < pupils:
        raise SystemExit(f"Only {len(result.pairs):,} of {pupils:,} pupils were placed.")
    total = sum(left[pupil].index(place) for pupil, place in result.pairs.items())
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, name) for name in ("report.html", "workbook.xlsx")]
        written, _ = time_once(lambda: [em.write(result, path) for path in paths])
    return seconds, result.optimal, total, result.bound, written


def _plain(pupils):
    """It is spared the rounds, by being told that every pupil can be placed."""
    school = _school(pupils)
    pupil, rank = np.indices(school.lists.shape).reshape(2, -1)
    place, pairs = school.lists.ravel(), np.arange(school.lists.size)

    def rows(group, least, most, members=pairs, weights=1):
        group = np.unique(group, return_inverse=True)[1]
        entries = np.broadcast_to(weights, len(group)), (group, members)
        return LinearConstraint(
            sparse.csr_matrix(entries, (group.max() + 1, len(pairs))), least, most
        )

    def at_each_place(sets, least, most, weights):
        member, choice = np.indices((sets.size, _CHOICES)).reshape(2, -1)
        members = sets.ravel()[member] * _CHOICES + choice
        group = member // len(weights) * school.n_workshops + place[members]
        return rows(group, least, most, members, np.array(weights)[member % len(weights)])

    def work():
        limits = [rows(pupil, 1, 1), rows(place, 0, _SEATS)]
        limits.append(at_each_place(school.friends, 0, 0, [1, -1]))
        limits.append(at_each_place(school.apart, 0, 1, [1, 1, 1]))
        for (names, bounds), kind in zip(_QUOTAS, school.kinds, strict=True):
            limits.append(rows(place * len(names) + kind[pupil], *bounds))
        options = {"time_limit": _SECONDS, "mip_rel_gap": 0}
        return milp(rank, constraints=limits, integrality=1, bounds=(0, 1), options=options)

    seconds, found = time_once(work)
    if found.x is None:
        return seconds, False, None, None
    return seconds, found.status == 0, round(found.fun), int(np.ceil(found.mip_dual_bound - 1e-6))


def _check_agreement(*outcomes):
    """So where both are proved, the totals are equal."""
    totals, bounds = zip(*(each[2:] for each in outcomes if each[2] is not None), strict=True)
    if max(bounds) > min(totals):
        raise SystemExit(f"The totals {totals} contradict the bounds {bounds}.")


def _in_words(seconds, is_proved, *figures):
    time = f"{seconds:.1f} s, {'proved' if is_proved else 'not proved'}"
    return time, *("none" if figure is None else f"{figure:,}" for figure in figures)
