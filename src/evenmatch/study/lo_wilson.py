"""Lo and Wilson, sections 4.4 to 4.6: welfare and order bias on uniform lists."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from evenmatch import generate, measures
from evenmatch.analysis.lotteries import lottery
from evenmatch.core.costs import ranks_by_person
from evenmatch.core.market import model_of
from evenmatch.core.result import matching_of
from evenmatch.registry.allocations import LO_AND_WILSON
from evenmatch.runtime.kernels import stay_compiled
from evenmatch.solve import match
from evenmatch.study.findings import Claim, Scale, Study, Tables, in_order, means, plot_means
from evenmatch.study.tasks import Rows, Task, seed_batches

_EATING = "probabilistic-serial"
_BASIC = tuple(name for name in LO_AND_WILSON if not name.endswith("g"))
_TRADED = tuple(name for name in LO_AND_WILSON if name.endswith("g"))
_STANDARD = ("pfs", "boston", _EATING)


def _tasks(scale: Scale) -> Iterator[Task]:
    for n in scale.sizes([5, 10, 20, 30, 50], range(5, 101, 5)):
        for batch in seed_batches(scale.seeds(500, 10_000), n):
            yield Task(f"lo-wilson/{n}/{batch}", partial(_rows, n, batch))


def _rows(n: int, seeds: Sequence[int]) -> Rows:
    """On uniform lists, the order of the names is as good as one drawn by lot."""
    stay_compiled()
    results, totals = [], {method: np.zeros(n) for method in (*LO_AND_WILSON, "boston")}
    for seed in seeds:
        market = generate.uniform(n, seed=seed, one_sided=True)
        best = n * n - match(market).costs.left
        found = {_EATING: (measures.welfare(lottery(market, _EATING)).utilitarian, None)}
        for method, total in totals.items():
            utilities = (
                n
                - ranks_by_person(
                    model_of(market).profile,
                    matching_of(match(market, method, order=range(n))).partners,
                )[0]
            )
            total += utilities
            found[method] = float(utilities.sum()), float(utilities.min() / n)  # type: ignore[assignment]
        results += [
            {
                "n": n,
                "seed": seed,
                "method": method,
                "welfare_loss": 1 - welfare / best,
                "egalitarian_share": least,
            }
            for method, (welfare, least) in found.items()
        ]
    turns = [
        {"n": n, "method": method, "turn": turn, "utility": utility, "markets": len(seeds)}
        for method, total in totals.items()
        for turn, utility in enumerate(total.tolist(), 1)
    ]
    return {"results": results, "turns": turns}


def _tidy(tables: Tables) -> Tables:
    import polars as pl

    utility = pl.col("utility")
    turns = (
        tables["turns"]
        .group_by("n", "method", "turn", maintain_order=True)
        .agg(utility.sum() / pl.col("markets").sum())
    )
    widest = (utility.max() - utility.min()) / pl.col("n").first()
    bias = turns.group_by("n", "method", maintain_order=True).agg(order_bias=widest)
    return {"results": tables["results"], "turns": turns, "order_bias": bias}


def _welfare(figure: Any, tables: Tables) -> None:
    panels = (
        ("results", "welfare_loss", "Utilitarian welfare lost"),
        ("results", "egalitarian_share", "Egalitarian welfare / n"),
        ("order_bias", "order_bias", "Order bias"),
    )
    for row, methods in zip(
        figure.subplots(2, 3, sharex=True), (_BASIC, (*_TRADED, *_STANDARD)), strict=True
    ):
        for axes, (name, value, title) in zip(row, panels, strict=True):
            for colour, method in enumerate(methods):
                line = "--" if method in _STANDARD else "-"
                label = {_EATING: "PS", "pfs": "pfs (serial)"}.get(method, method)
                plot_means(
                    axes,
                    tables[name].filter(method=method),
                    "n",
                    value,
                    label=label,
                    color=f"C{colour}",
                    ls=line,
                )
            axes.set(title=title, xlabel="n")
        row[2].legend(
            *row[0].get_legend_handles_labels(), loc="center left", bbox_to_anchor=(1, 0.5)
        )


def _claims(tables: Tables) -> Iterator[Claim]:
    results = tables["results"]
    smallest, largest = results["n"].min(), results["n"].max()
    loss, least = (
        means(results.filter(n=largest), ["method"], v)
        for v in ("welfare_loss", "egalitarian_share")
    )
    bias = means(tables["order_bias"].filter(n=largest), ["method"], "order_bias")

    def below(
        title: str,
        words: str,
        values: dict[str, float],
        lower: Sequence[str],
        higher: Sequence[str],
    ) -> Claim:
        ours = in_order({method: values[method] for method in (*lower, *higher)}, ".3f")
        agrees = max(values[method] for method in lower) < min(values[method] for method in higher)
        return Claim(f"{title}, n = {largest!s}", words, ours, agrees)

    yield below(
        "Welfare lost", "pfq, tfq and tfs beat serial", loss, ["pfq", "tfq", "tfs"], ["pfs"]
    )
    yield below(
        "Welfare lost", "serial beats accept-last", loss, ["pfs"], ["pls", "plq", "tls", "tlq"]
    )
    yield below(
        "Welfare lost",
        "accept-last with trading beats the standard three",
        loss,
        _TRADED,
        _STANDARD,
    )
    yield below(
        "Egalitarian welfare",
        "tlsg and tlqg beat serial and boston",
        least,
        _STANDARD[:2],
        ["tlsg", "tlqg"],
    )
    start = means(results.filter(n=smallest), ["method"], "egalitarian_share")
    changes = {
        method: least[method] - start[method] for method in ("pfs", "boston", "tlsg", "tlqg")
    }
    rises = [changes[method] > 0 for method in changes]
    yield Claim(
        "Egalitarian welfare as n grows",
        "falls for the old, rises for the new",
        in_order(changes, "+.2f"),
        rises == [False, False, True, True],
    )
    yield below(
        "Order bias", "serial is the most biased", bias, [m for m in bias if m != "pfs"], ["pfs"]
    )
    stacks = [name for name in _BASIC if name.endswith("s")]
    pairs = [(bias[name[:2] + "q"], bias[name]) for name in stacks]
    ours = ", ".join(
        f"{name[:2]}q {q:.3f} and {name} {s:.3f}"
        for name, (q, s) in zip(stacks, pairs, strict=True)
    )
    yield Claim(
        f"Order bias, n = {largest!s}",
        "a queue has less than a stack",
        ours,
        all(q < s for q, s in pairs),
    )


STUDY = Study("Lo and Wilson", _tasks, {"welfare": _welfare}, _claims, _tidy)
