"""The papers' procedures at the papers' largest sizes, and counting."""

from functools import partial
from statistics import mean

import evenmatch as em
from benchmarks.measure import arrays, best_time, proved, table, time_once, yardstick
from tests.support.families import irving_leather

SEEDS = range(10)


def from_arrays(sides, method):
    return em.match(em.Market.from_arrays(*sides), method)


def rounds():
    """Deferred acceptance in rounds at 4,096 a side, c = 0.9."""
    published = {"da": 7_637_702, "ada": 208_585}
    stats = {method: [] for method in published}
    for seed in SEEDS:
        market = em.generate.correlated(4096, seed=seed, c=0.9)
        for method, found in stats.items():
            found.append(em.match(market, method).stats)
    sides = arrays(market)
    unit = yardstick(sides)

    def row(method):
        proposals, count = (mean(s[key] for s in stats[method]) for key in ("proposals", "rounds"))
        off = f"{proposals / published[method] - 1:+.2%}"
        cost = best_time(partial(from_arrays, sides, method)) / unit
        figures = f"{proposals:,.0f}", f"{published[method]:,}", off, f"{count:,.0f}", f"{cost:.2f}"
        return f"`{method}`", *figures

    header = ["Method", "Proposals", "Gutin et al.", "Difference", "Rounds", "Yardsticks"]
    return table(header, map(row, published))


def heuristics():
    """Procedures that aim at fairness, at 4,000 a side with uniform lists."""
    names = "balanced power-balance hybrid hms bils ibils polymin dacc sda mda mutual erom".split()
    excess = {name: [] for name in names}
    for seed in SEEDS:
        market = em.generate.uniform(4000, seed=seed)
        least = proved(market, "balanced").bound
        for name, found in excess.items():
            found.append(em.match(market, name, seed=seed).costs.balance / least - 1)
    sides = arrays(market)

    def row(name):
        cost = best_time(partial(from_arrays, sides, name), 3) / yardstick(sides)
        return f"`{name}`", f"{cost:.1f}", f"{mean(excess[name]):.2%}"

    return table(["Method", "Yardsticks", "Mean balance above the optimum"], map(row, names))


def mutual():
    """Kuvalekar's procedure at 1,000 a side."""
    em.match(em.generate.uniform(1000), "mutual")

    def row(generator):
        seconds, result = time_once(partial(em.match, generator(1000), "mutual"))
        counts = (f"{result.stats[key]:,}" for key in ("rounds", "reactivated"))
        return generator.__name__, f"{seconds:.2f} s", *counts

    generators = (
        em.generate.uniform,
        em.generate.discrete,
        em.generate.gauss,
        em.generate.correlated,
    )
    return table(["Lists", "Time", "Rounds", "Reactivated"], map(row, generators))


def counting():
    """Counting the stable matchings of the Irving-Leather markets, from dicts."""

    def count(arguments):
        return em.Lattice(em.Market.from_dicts(**arguments)).count()

    def row(n):
        seconds, total = time_once(partial(count, irving_leather(n)))
        return n, f"{total:,}", f"{seconds:.3f} s"

    count(irving_leather(2))
    return table(["A side", "Stable matchings", "Time"], map(row, (8, 16, 32, 64)))
