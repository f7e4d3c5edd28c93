"""One-sided allocation."""

from functools import partial
from itertools import chain

import numpy as np
from scipy.optimize import linear_sum_assignment

import evenmatch as em
from benchmarks.measure import arrays, best_time, table, time_once
from evenmatch.runtime.kernels import forcing


def short_lists(people, places, choices):
    """Popularity falls off as one over the square root of a place's number."""
    rng, weights = np.random.default_rng(0), np.sqrt(np.arange(1, places + 1))
    blocks = (rng.exponential(size=(1000, places)) * weights for _ in range(people // 1000))
    return np.concatenate([np.argsort(block, axis=1)[:, :choices] for block in blocks])


def optima():
    """The one-sided optima, from arrays."""
    markets = {
        "100,000 people, 10 of 1,000 places": (short_lists(100_000, 1000, 10), 100),
        "2,000 by 2,000, uniform": (arrays(em.generate.uniform(2000))[0], 1),
        "1,000 by 1,000, correlated (c = 0.5)": (arrays(em.generate.correlated(1000, c=0.5))[0], 1),
    }

    def solve(lists, seats, method):
        return em.match(em.Market.from_arrays(lists, capacities=seats), method, time_limit=None)

    def row(name):
        lists, seats = markets[name]
        total, *profiles = (partial(solve, lists, seats, method) for method in methods)
        ours = [best_time(total, 2), *(best_time(profile, 1) for profile in profiles)]
        if seats > 1:
            return name, "-", *(cell for seconds in ours for cell in (f"{seconds:.2f} s", "-"))
        ranks = np.argsort(lists, axis=1).astype(float)
        theirs = best_time(partial(linear_sum_assignment, ranks), 2)
        cells = ((f"{seconds:.2f} s", f"{seconds / theirs:.2f}") for seconds in ours)
        return name, f"{theirs:.2f} s", *chain(*cells)

    methods = "utilitarian", "greedy", "generous"
    header = chain(["Market", "SciPy"], *((f"`{method}`", "Ratio") for method in methods))
    return table(list(header), map(row, markets))


def draws():
    """Lo and Wilson's `tlqg`, once and sampled."""
    large, small = (em.generate.uniform(n, one_sided=True) for n in (1000, 50))
    once = best_time(partial(em.match, large, "tlqg"))
    sample = partial(em.lottery, small, "tlqg", samples=10_000, time_limit=None)
    compiled = best_time(sample)
    with forcing(compiled=False):
        plain, _ = time_once(sample)
    row = f"{once:.3f} s", f"{compiled:.2f} s", f"{plain:.1f} s", f"{plain / compiled:.0f}"
    return table(
        ["One run, n = 1,000", "10,000 draws, n = 50", "The same, uncompiled", "Ratio"], [row]
    )


def welfare():
    """Utilitarian welfare lost against the optimum, on 2,000 uniform markets with n = 20."""
    names = "tlsg tlqg plqg plsg probabilistic-serial tfq tfs pfq pfs tls tlq pls plq".split()
    markets = [em.generate.uniform(20, seed=seed, one_sided=True) for seed in range(2000)]
    best = np.array([em.measures.welfare(em.match(market)).utilitarian for market in markets])

    def row(name):
        run = em.lottery if name == "probabilistic-serial" else em.match
        found = [
            em.measures.welfare(run(m, name, seed=s)).utilitarian for s, m in enumerate(markets)
        ]
        return f"`{name}`", f"{np.mean(1 - found / best):.2%}"

    return table(["Method", "Welfare lost"], map(row, names))
