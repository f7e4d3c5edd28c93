"""Gutin et al., section 4: deferred acceptance against its accelerated form."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from evenmatch import generate
from evenmatch.study.findings import Claim, Scale, Study, Tables, means, near, plot_means
from evenmatch.study.measuring import measured
from evenmatch.study.tasks import Rows, Task, seed_batches

_BIASES = (0.0, 0.5, 0.9)
_LINES = {"da": "--", "ada": "-"}
_COLOURS = {"da": "C3", "ada": "C0"}
# The paper quotes rounds 123 and 877.
_ROUNDS = sorted({*np.geomspace(1, 50_000, 48).astype(int).tolist(), 123, 877})


def _tasks(scale: Scale) -> Iterator[Task]:
    powers = [2**power for power in range(1, 13)]
    points = [
        ("n", n, c, scale.seeds(40, 1000))
        for n in scale.sizes(powers[:10], powers)
        for c in _BIASES
    ]
    if not scale.is_full and (scale.largest or 4096) >= 4096:
        points += [("n", 4096, 0.9, scale.seeds(6, 0)), ("n", 4096, 0.0, scale.seeds(40, 0))]
    (fixed,) = scale.sizes([1000], [1000])
    for c in (step / 100 for step in range(0, 101, 1 if scale.is_full else 10)):
        points.append(("c", fixed, c, scale.seeds(100 if c in _BIASES else 20, 10_000)))
    for varying, n, c, seeds in points:
        for batch in seed_batches(seeds, n):
            yield Task(f"gutin/{varying}/{n}/{c}/{batch}", partial(_rows, varying, n, c, batch))


def _rows(varying: str, n: int, c: float, seeds: Sequence[int]) -> Rows:
    rows: Rows = {"results": [], "final_pairs": []}
    for seed in seeds:
        market = generate.correlated(n, seed=seed, c=c)
        for method in _LINES:
            result, row = measured(market, method)
            assert result is not None
            point = {"n": n, "c": c, "seed": seed, "method": method}
            counts = {key: row[key] for key in ("rounds", "proposals", "seconds")}
            rows["results"].append({"varying": varying, **point, **counts})
            if varying == "n":
                met = np.sort(list(result.stats["met_in_round"].values()))
                shares = (np.searchsorted(met, _ROUNDS, side="right") / n).tolist()
                rows["final_pairs"].append({**point, "round": _ROUNDS, "share": shares})
    return rows


def _tidy(tables: Tables) -> Tables:
    final = tables["final_pairs"]
    is_kept = final["n"].is_in([1024, final["n"].max()])
    return tables | {"final_pairs": final.filter(is_kept).explode("round", "share")}


def _counts(figure: Any, tables: Tables) -> None:
    by_n, by_c = (tables["results"].filter(varying=name) for name in "nc")
    for (first, second), count in zip(figure.subplots(2, 2), ("rounds", "proposals"), strict=True):
        for method, line in _LINES.items():
            for colour, c in zip(("C2", "C1", "C4"), _BIASES, strict=True):
                label = f"{method.upper()}, c = {c}"
                plot_means(
                    first,
                    by_n.filter(method=method, c=c),
                    "n",
                    count,
                    ls=line,
                    color=colour,
                    label=label,
                )
            plot_means(
                second,
                by_c.filter(method=method),
                "c",
                count,
                ls=line,
                color="k",
                label=method.upper(),
            )
        first.set(xscale="log", yscale="log", xlabel="n", ylabel=f"Mean {count}")
        second.set(yscale="log", xlabel=f"c, at n = {by_c['n'][0]:,}")
    for axes in figure.axes[:2]:
        axes.legend(fontsize=8)


def _distributions(figure: Any, tables: Tables) -> None:
    by_c = tables["results"].filter(varying="c")
    for column, c in zip(figure.subplots(3, 3).T, _BIASES, strict=True):
        both = by_c.filter(c=c)
        for axes, count in zip(column, ("rounds", "proposals"), strict=False):
            values = both[count].to_numpy()
            bins = np.geomspace(values.min() * 0.9, values.max() * 1.1, 40)
            for method, colour in _COLOURS.items():
                axes.hist(
                    both.filter(method=method)[count],
                    bins,
                    color=colour,
                    alpha=0.7,
                    label=method.upper(),
                )
            axes.set(xscale="log", xlabel=count.capitalize())
        column[0].set_title(f"c = {c}")
        column[2].loglog(
            *(both.filter(method=method)["rounds"] for method in _LINES), "k.", markersize=3
        )
        column[2].set(xlabel="Rounds of DA", ylabel="Rounds of ADA")
    for axes in figure.axes:
        axes.tick_params(which="minor", labelbottom=False, labelleft=False)
    figure.axes[0].legend()


def _final_pairs(figure: Any, tables: Tables) -> None:
    final = tables["final_pairs"]
    final = final.filter(n=final["n"].min())
    for axes, c in zip(figure.subplots(1, 3, sharey=True), _BIASES, strict=True):
        for method, colour in _COLOURS.items():
            plot_means(
                axes,
                final.filter(method=method, c=c),
                "round",
                "share",
                color=colour,
                label=method.upper(),
            )
        axes.set(xscale="log", xlabel="Round", title=f"n = {final['n'][0]:,}, c = {c}")
    figure.axes[0].set_ylabel("Share of the final pairs that have met")
    figure.axes[0].legend()


def _run_time(figure: Any, tables: Tables) -> None:
    results, (first, second) = tables["results"], figure.subplots(1, 2)
    largest = results.filter(n=results["n"].max(), c=0.9)
    bins = np.linspace(0, largest["seconds"].to_numpy().max(), 40)
    for method, colour in _COLOURS.items():
        first.hist(largest.filter(method=method)["seconds"], bins, color=colour, alpha=0.7)
        by_c = results.filter(varying="c", method=method)
        plot_means(second, by_c, "c", "seconds", color=colour, label=method.upper())
    first.set(xlabel=f"Seconds, at n = {largest['n'][0]:,} and c = 0.9", ylabel="Markets")
    second.set(xlabel=f"c, at n = {by_c['n'][0]:,}", ylabel="Mean seconds")
    second.legend()


def _claims(tables: Tables) -> Iterator[Claim]:
    results = tables["results"]
    rounds, proposals, seconds = (
        means(results, ["method", "n", "c"], count) for count in ("rounds", "proposals", "seconds")
    )
    quoted = [
        ("Proposals", proposals, 4096, 0.9, 7_637_702, 208_585),
        ("Rounds", rounds, 1024, 0.9, 1820, 123),
        ("Rounds", rounds, 4096, 0.0, 7778, 877),  # Figure 8, which does not state its n
    ]
    for label, found, n, c, *figures in quoted:
        for method, figure in zip(_LINES, figures, strict=True):
            if (method, n, c) in found:
                yield near(
                    f"{label} of {method.upper()}, n = {n:,}, c = {c}", figure, found[method, n, c]
                )
    met = means(tables["final_pairs"], ["method", "n", "c", "round"], "share")
    for n, c, round_, share in ((1024, 0.9, 123, 0.13), (4096, 0.0, 877, 0.9)):
        if (ours := met.get(("da", n, c, round_))) is not None:
            yield near(
                f"Final pairs met by round {round_} of DA, n = {n:,}, c = {c}",
                share,
                ours,
                shown=".0%",
            )
    n = results.filter(varying="c")["n"][0]
    for c, factor in ((0.0, 7), (0.5, 50)) if n == 1000 else ():
        ratio = rounds["da", n, c] / rounds["ada", n, c]
        yield near(f"Rounds of DA over ADA, n = 1,000, c = {c}", factor, ratio, 0.2, ".1f")
    ours_at_one = [proposals[method, n, 1.0] for method in _LINES]
    yield Claim(
        f"Proposals of both, n = {n:,}, c = 1",
        f"{n * (n + 1) // 2:,}",
        " and ".join(f"{count:,.0f}" for count in ours_at_one),
        set(ours_at_one) == {n * (n + 1) / 2},
    )
    top = int(results["n"].to_numpy().max())
    ratio = seconds["ada", top, 0.9] / seconds["da", top, 0.9]
    yield Claim(f"Time of ADA over DA, n = {top:,}, c = 0.9", "below 1", f"{ratio:.2f}", ratio < 1)


STUDY = Study(
    "Gutin et al.",
    _tasks,
    {
        "counts": _counts,
        "distributions": _distributions,
        "final-pairs": _final_pairs,
        "run-time": _run_time,
    },
    _claims,
    _tidy,
)
