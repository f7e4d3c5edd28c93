"""The exact methods on large and on hard markets."""

import random
from functools import partial

import evenmatch as em
from benchmarks.measure import arrays, best_time, peak_memory, proved, table, time_once, yardstick
from tests.support.families import irving_leather, padded, swaps

GENERATORS = em.generate.uniform, em.generate.discrete, em.generate.gauss, em.generate.correlated


def from_arrays(sides, method):
    return proved(em.Market.from_arrays(*sides), method)


def exact():
    """Arrays to a proved optimum at 4,000 a side, in yardsticks."""
    methods = "balanced", "sex-equal", "egalitarian"

    def row(generator):
        sides = arrays(generator(4000, seed=0))
        unit = yardstick(sides)
        times = [best_time(partial(from_arrays, sides, method)) / unit for method in methods]
        memory = peak_memory(partial(from_arrays, sides, "balanced")) / (2 * sides[0].nbytes)
        return generator.__name__, f"{unit:.3f} s", *(f"{x:.2f}" for x in (*times, memory))

    return table(["Lists", "Yardstick", *methods, "Peak memory / input"], map(row, GENERATORS))


def growth():
    """Time and memory for each entry, for `balanced` on uniform lists."""

    def row(n):
        work = partial(from_arrays, arrays(em.generate.uniform(n)), "balanced")
        seconds, entries = best_time(work), 2 * n * n
        each = seconds * 1e9 / entries, peak_memory(work) / entries
        return f"{n:,}", f"{seconds * 1e3:.1f} ms", *(f"{x:.1f}" for x in each)

    return table(["A side", "Time", "ns an entry", "Bytes an entry"], map(row, (400, 1200, 4000)))


def hard():
    """Lattices that are far too large to list."""
    rng = random.Random(0)

    def gaps(count, widest):
        return [(rng.randint(2, widest), rng.randint(2, widest)) for _ in range(count)]

    markets = {
        "60 swaps, gaps to 50": swaps(gaps(60, 50)),
        "60 swaps, gaps to 2,000": swaps(gaps(60, 2000)),
        "1,000 swaps, gaps to 200": swaps(gaps(1000, 200)),
        "Irving-Leather, 64 a side, gaps to 10": padded(irving_leather(64), rng, 9),
        "Irving-Leather, 256 a side": irving_leather(256),
    }

    def row(name):
        market = em.Market.from_dicts(**markets[name])
        proved(market, "balanced")
        runs = [time_once(partial(proved, market, method)) for method in ("balanced", "sex-equal")]
        cells = (f"{seconds:.3f} s ({result.stats['search']})" for seconds, result in runs)
        return name, f"{runs[0][1].stats['rotations']:,}", *cells

    return table(["Market", "Rotations", "balanced", "sex-equal"], map(row, markets))
