"""Dworczak and Kuvalekar: which stable matchings each even-handed procedure reaches.

Neither paper simulates. These runs put numbers to what they prove and claim.
"""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from evenmatch import generate
from evenmatch.analysis.stable_matchings import Lattice
from evenmatch.core.costs import ranks_by_person
from evenmatch.core.market import Market, model_of
from evenmatch.core.result import matching_of
from evenmatch.runtime.kernels import stay_compiled
from evenmatch.solve import match
from evenmatch.study.findings import Claim, Scale, Study, Tables, in_order, means
from evenmatch.study.tasks import Rows, Task

_COIN = "coin toss"
_METHODS = (_COIN, "random-order", "lotto", "erom", "dacc", "dacc-a", "dacc-b", "mutual", "uniform")
_EXAMPLES = {"cyclic-3": 3, "cyclic-4": 4, "ten-matchings": 4}


def _market(name: str, n: int, seed: int) -> Market:
    if name == "random":
        return generate.uniform(n, seed=seed)
    who, turn = np.indices((n, n))
    if name == "ten-matchings":
        return Market.from_arrays(who ^ turn, (who ^ turn)[:, ::-1])
    return Market.from_arrays((who + turn) % n, (who + turn + 1) % n)


def _tasks(scale: Scale) -> Iterator[Task]:
    points = [(name, n, 0, len(scale.seeds(1000, 20_000))) for name, n in _EXAMPLES.items()]
    (n,), runs = scale.sizes([20], [20]), len(scale.seeds(60, 1000))
    points += [("random", n, seed, runs) for seed in scale.seeds(40, 500)]
    for point in points:
        for method in _METHODS:
            yield Task(f"dworczak/{point}/{method}", partial(_rows, *point, method))


def _rows(name: str, n: int, seed: int, runs: int, method: str) -> Rows:
    stay_compiled()
    market = _market(name, n, seed)
    stable = sorted(
        Lattice(market), key=lambda result: (result.costs.left, result.partners.tolist())
    )
    shares = np.zeros(len(stable))
    if method == _COIN:
        np.add.at(shares, [0, -1], 0.5)
    else:
        counts = Counter(match(market, method, seed=run).partners.tobytes() for run in range(runs))
        shares[:] = [counts[result.partners.tobytes()] / runs for result in stable]
    # A row for each matching, with every person's rank and then every place's.
    by_person = [
        ranks_by_person(model_of(market).profile, matching_of(result).partners) for result in stable
    ]
    ranks = np.array(
        [
            [*own, *theirs[np.argsort(matching_of(r).partners)]]
            for (own, theirs), r in zip(by_person, stable, strict=True)
        ]
    )
    variance = float((shares @ (ranks - shares @ ranks) ** 2).mean())
    point = {"market": name, "n": n, "seed": seed, "method": method, "runs": runs}
    reached = [
        {
            **point,
            "matching": k + 1,
            "left": r.costs.left,
            "right": r.costs.right,
            "share": shares[k],
        }
        for k, r in enumerate(stable)
    ]
    found = {"stable_matchings": len(stable), "reached": int(np.count_nonzero(shares))}
    return {"results": [{**point, **found, "variance": variance}], "reached": reached}


def _figure(figure: Any, tables: Tables) -> None:
    panels = figure.subplot_mosaic([list(_EXAMPLES), ["variance"] * 3], width_ratios=[3, 4, 10])
    for name in _EXAMPLES:
        axes, table = panels[name], tables["reached"].filter(market=name)
        shares = table["share"].to_numpy().reshape(len(_METHODS), -1)
        axes.imshow(shares, cmap="Blues", vmin=0, vmax=1, aspect="auto")
        for (row, column), share in np.ndenumerate(shares):
            text = f"{share:.0%}" if share >= 0.005 else "<1%" * bool(share)
            axes.text(
                column,
                row,
                text,
                ha="center",
                va="center",
                size=8,
                color="w" if share > 0.6 else "k",
            )
        axes.set_yticks(
            range(len(_METHODS)), _METHODS if name == "cyclic-3" else [""] * len(_METHODS)
        )
        axes.set(
            xticks=range(shares.shape[1]), xticklabels=range(1, shares.shape[1] + 1), title=name
        )
    panels["ten-matchings"].set_xlabel("Stable matchings, from the left's best to the right's")
    random = tables["results"].filter(market="random")
    variances = means(random, ["method"], "variance")
    bars = panels["variance"].bar(list(variances), list(variances.values()), 0.6)
    panels["variance"].bar_label(bars, fmt="%.2f")
    panels["variance"].set_ylabel(f"Variance of partner rank,\nuniform lists, n = {random['n'][0]}")


def _claims(tables: Tables) -> Iterator[Claim]:
    results, shares = (
        tables["results"],
        means(tables["reached"], ["market", "method", "matching"], "share"),
    )
    reached = means(results.filter(market="ten-matchings"), ["method"], "reached")
    yield Claim(
        "Of the ten matchings, dacc reaches", "all", f"{reached['dacc']:.0f}", reached["dacc"] == 10
    )
    for method in ("random-order", "mutual"):
        yield Claim(
            f"Of the ten matchings, {method} reaches",
            "only some",
            f"{reached[method]:.0f}",
            reached[method] < 10,
        )
    for method, paper, least, most in (
        ("random-order", "never", 0, 0),
        ("lotto", "never", 0, 0),
        ("dacc", "sometimes", 1e-9, 1),
        ("mutual", "always", 1, 1),
    ):
        share = shares["cyclic-3", method, 2]
        yield Claim(
            f"The middle of cyclic-3, under {method}", paper, f"{share:.0%}", least <= share <= most
        )
    for market, rival in (("cyclic-3", "random-order"), ("cyclic-3", _COIN), ("random", _COIN)):
        variances = means(results.filter(market=market), ["method"], "variance")
        both = {method: variances[method] for method in ("dacc", rival)}
        yield Claim(
            f"Variance of rank, {market}",
            f"dacc is below {rival}",
            in_order(both, ".2f"),
            both["dacc"] < both[rival],
        )


STUDY = Study("Dworczak, and Kuvalekar", _tasks, {"reach": _figure}, _claims)
