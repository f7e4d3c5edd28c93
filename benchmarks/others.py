"""Beside the PyPI packages `matching` and `algmatch`."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version

import evenmatch as em
from benchmarks.measure import best_time, proved, table, time_once


def by_matching(left, right):
    from matching.games import StableMarriage

    # It copies linked players recursively, and at this size needs a far deeper stack.
    sys.setrecursionlimit(1_000_000)
    threading.stack_size(2**29)
    with ThreadPoolExecutor(1) as pool:
        game = pool.submit(StableMarriage.create_from_dictionaries, left, right).result()
    threading.stack_size(0)
    return {person.name: place.name for person, place in game.solve().items()}


def by_algmatch(left, right):
    from algmatch import SM

    found = SM(dictionary={"men": left, "women": right}, optimised_side="men").get_stable_matching()
    return {int(person[1:]): int(place[1:]) for person, place in found["man_sided"].items()}


def others():
    """From dicts at 500 a side: our `balanced` beside their Gale-Shapley."""
    market = em.generate.uniform(500)
    left, right, _ = market.to_dicts().values()
    ours = best_time(lambda: proved(em.Market.from_dicts(left, right), "balanced"))
    left_optimal = em.match(market, "left-optimal")

    def rows():
        balance = proved(market, "balanced").costs.balance
        yield "evenmatch, `balanced`", f"{ours:.3f} s", "1", f"{balance:,}"
        for name, solve in (("matching", by_matching), ("algmatch", by_algmatch)):
            runs = [time_once(lambda solve=solve: solve(left, right)) for _ in range(2)]
            if runs[0][1] != left_optimal.pairs:
                raise SystemExit(f"{name} and left-optimal disagree")
            seconds = min(seconds for seconds, _ in runs)
            figures = f"{seconds:.2f} s", f"{seconds / ours:.0f}", f"{left_optimal.costs.balance:,}"
            yield f"{name} {version(name)}", *figures

    return table(["Package", "Time", "Times ours", "Balance"], rows())
