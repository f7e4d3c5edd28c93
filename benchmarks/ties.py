"""The search for the stable matching that places most."""

import os
from functools import partial
from pathlib import Path

import numpy as np

import evenmatch as em
from benchmarks import real
from benchmarks.measure import table, time_once

SMTI = Path(os.environ.get("EVENMATCH_SMTI", "../shared/data/smti/smti.instance"))
SEEDS = range(3)


def tiers(names, grades):
    """The names in groups of equal grade, highest first."""
    return [names[grades == grade].tolist() for grade in np.unique(grades)[::-1]]


def foundation_scheme(grades, is_shared, seed, doctors=750, hospitals=53, choices=6):
    """Like Scotland's: a post for each doctor, strict short lists, and hospitals that grade.

    The most popular hospital is five times as likely to be chosen as the least.
    """
    rng = np.random.default_rng(seed)
    posts = 1 + rng.multinomial(doctors - hospitals, np.full(hospitals, 1 / hospitals))
    waits = rng.exponential(size=(doctors, hospitals)) / np.linspace(1, 5, hospitals)
    lists = np.argsort(waits)[:, :choices]
    scores = rng.integers(grades, size=(hospitals, doctors))
    right = {}
    for hospital in range(hospitals):
        applicants = np.flatnonzero((lists == hospital).any(axis=1))
        right[hospital] = tiers(applicants, scores[0 if is_shared else hospital, applicants])
    left = dict(enumerate(lists.tolist()))
    return em.Market.from_dicts(left, right, capacities=dict(enumerate(posts.tolist())))


def five_point_scale(n, agreement, seed):
    """Everyone puts a fifth of the other side in each grade, by common appeal and own taste."""
    rng = np.random.default_rng(seed)

    def side():
        liking = agreement * rng.normal(size=n) + (1 - agreement) * rng.normal(size=(n, n))
        grades = np.argsort(np.argsort(liking)) * 5 // n
        return {owner: tiers(np.arange(n), row) for owner, row in enumerate(grades)}

    return em.Market.from_dicts(side(), side())


def cases():
    """Each is a label, the market for a seed, a method and a time limit."""
    if (year := real.FOLDER / "2017-2018").is_dir():
        wpi = em.read(**{role: year / file for role, file in real.FILES.items()})
        for method in ("left-optimal", "balanced"):
            yield "WPI 2017-2018", lambda _: wpi, method, 10
    else:
        print(
            "Skipped WPI: set EVENMATCH_WPI to a folder that has a folder of files for each year."
        )
    if SMTI.is_file():
        yield "10,000 a side, lists of 5", lambda _: em.read(SMTI), "left-optimal", 60
    else:
        print("Skipped 10,000 a side: set EVENMATCH_SMTI to pyhrtc's smti.instance.")
    for is_shared, whose in ((True, "shared"), (False, "own")):
        for grades in (2, 3, 5, 10):
            market = partial(foundation_scheme, grades, is_shared)
            yield f"750 doctors, {grades} {whose} grades", market, "left-optimal", 10
    for agreement in (0, 0.3, 0.5, 0.8):
        market = partial(five_point_scale, 100, agreement)
        yield f"100 a side, five points, agreement {agreement}", market, "balanced", 10


def ties():
    """`ties="maximize"`, for three seeds. A generated market is drawn anew for each."""

    def figures(market, method, limit, seed):
        search = partial(em.match, market, method, seed=seed, ties="maximize", time_limit=limit)
        seconds, result = time_once(search)
        if not em.verify(market, result).stable:
            raise SystemExit(f"Not stable: {result}")
        improved = len(em.match(market, method, seed=seed).pairs)
        is_proved = "yes" if result.optimal else "no"
        return improved, len(result.pairs), result.stats["gap"], is_proved, f"{seconds:.1f}"

    def row(label, market_for, method, limit):
        runs = [figures(market_for(seed), method, limit, seed) for seed in SEEDS]
        columns = (" / ".join(map(str, column)) for column in zip(*runs, strict=True))
        return label, f"`{method}`", f"{limit} s", *columns

    header = "Market", "Method", "Limit", "Placed by `improve`", "By `maximize`", "Gap"
    found = list(cases())
    return table([*header, "Objective proved too", "Seconds"], (row(*case) for case in found))
