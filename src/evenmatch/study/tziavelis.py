"""Tziavelis et al., section 6: the heuristics, and what the paper lacked: the true optimum."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from evenmatch import generate
from evenmatch.study.findings import Claim, Scale, Study, Tables, in_order, means, plot_means
from evenmatch.study.grids import Runs, grid_tasks
from evenmatch.study.tasks import Task

_DISTRIBUTIONS = ("uniform", "discrete", "gauss", "uniform_discrete")
_HEURISTICS = ("polymin", "dacc", "power-balance", "bils", "ibils", "hybrid", "hms")
_COSTS = {"balanced": "balance", "sex-equal": "sex_equality"}
_EPSILONS = (0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 0.005, 0.002)
_SECONDS_FOR_APPROX = 10


def _runs(with_approx: bool) -> Runs:
    """Each label is a method, an objective and an epsilon."""
    runs: dict[str, tuple[str, dict[str, Any]]] = {}
    for objective in _COSTS:
        for method in ("left-optimal", "right-optimal"):
            runs[f"{method} {objective}"] = method, {}
        runs[f"optimum {objective}"] = objective, {}
        for method in _HEURISTICS:
            options = (
                {"sequence": "stronger-side"} if method == "dacc" else {"objective": objective}
            )
            runs[f"{method} {objective}"] = method, options
    for epsilon in _EPSILONS if with_approx else ():
        options = {"epsilon": epsilon, "time_limit": _SECONDS_FOR_APPROX}  # type: ignore[dict-item]
        runs[f"approx sex-equal {epsilon}"] = "approx", options
    return runs


def _tasks(scale: Scale) -> Iterator[Task]:
    sizes = scale.sizes([250, 500, 1000], [250, 500, 1000, 2000, 4000])
    for n in sizes:
        for name in _DISTRIBUTIONS:
            yield from grid_tasks(
                name, getattr(generate, name), n, scale.seeds(10, 50), _runs(n == sizes[-1])
            )


def _tidy(tables: Tables) -> Tables:
    """As in the paper, `ratio` is over the better of the two extremes."""
    import polars as pl

    parts, market = pl.col("method").str.split(" "), ["generator", "n", "seed", "objective"]
    cost, method = pl.col("cost"), pl.col("method")
    table = tables["results"].with_columns(
        method=parts.list.get(0),
        objective=parts.list.get(1),
        epsilon=parts.list.get(2, null_on_oob=True).cast(pl.Float64),
    )
    is_balanced = pl.col("objective") == "balanced"
    table = table.with_columns(cost=pl.when(is_balanced).then("balance").otherwise("sex_equality"))
    extreme = cost.filter(method.str.ends_with("-optimal")).min().over(market).clip(1)
    optimum = cost.filter((method == "optimum") & pl.col("optimal")).min().over(market)
    table = table.with_columns(
        ratio=cost / extreme, gap=cost - optimum, gap_ratio=(cost - optimum) / extreme
    )
    columns = "method epsilon cost ratio gap gap_ratio seconds note".split()
    return {"results": table.select(*market, *columns)}


def _largest(tables: Tables) -> Any:
    return tables["results"].filter(n=tables["results"]["n"].max())


def _boxes(value: str, label: str, figure: Any, tables: Tables) -> None:
    table = _largest(tables)
    methods = [*_HEURISTICS, *["optimum"] * (value == "ratio")]
    for row, objective in zip(figure.subplots(2, 4, sharey=True), _COSTS, strict=True):
        for axes, name in zip(row, _DISTRIBUTIONS, strict=True):
            some = table.filter(generator=name, objective=objective)
            boxes = [
                some.filter(method=method)[value].drop_nulls().to_numpy() * 100
                for method in methods
            ]
            dots = {"marker": ".", "markerfacecolor": "k", "markeredgecolor": "k"}
            axes.boxplot(
                boxes,
                tick_labels=methods,
                orientation="horizontal",
                showmeans=True,
                meanprops=dots,
                sym="",
            )
            axes.set(
                title=name.replace("_", "-"),
                xlabel=f"{_COSTS[objective].replace('_', '-').capitalize()}, %",
            )
            axes.ticklabel_format(axis="x", useOffset=False)
    figure.axes[0].invert_yaxis()
    figure.suptitle(f"{label}, as a share of the better extreme's cost, at n = {table['n'][0]:,}")


def _time(figure: Any, tables: Tables) -> None:
    for axes, name in zip(figure.subplots(2, 2).ravel(), _DISTRIBUTIONS, strict=True):
        for method in (*_HEURISTICS, "optimum"):
            some = tables["results"].filter(generator=name, method=method)
            style = {"color": "k", "lw": 2.5} if method == "optimum" else {}
            plot_means(axes, some, "n", "seconds", label=method, **style)
        axes.set(yscale="log", xlabel="n", ylabel="Mean seconds", title=name.replace("_", "-"))
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside right center")


def _approx(figure: Any, tables: Tables) -> None:
    table = _largest(tables).filter(objective="sex-equal")
    for (first, second), name in zip(
        figure.subplots(2, 4, sharex=True).T, _DISTRIBUTIONS, strict=True
    ):
        some = table.filter(generator=name)
        for axes, value in ((first, "ratio"), (second, "seconds")):
            plot_means(axes, some.filter(method="approx"), "epsilon", value, label="approx")
            others = means(some, ["method"], value)
            for method, colour in (("ibils", "C1"), ("hms", "C2"), ("optimum", "k")):
                axes.axhline(others[method], color=colour, ls=":", label=method)
        first.set_title(name.replace("_", "-"))
        second.set(xscale="log", xlim=(_EPSILONS[-1] / 2, 1), yscale="log", xlabel="epsilon")
    figure.axes[0].set_ylabel("Sex-equality ratio, where one was found")
    figure.axes[4].set_ylabel("Mean seconds")
    figure.axes[0].legend()


def _claims(tables: Tables) -> Iterator[Claim]:
    import polars as pl

    table = _largest(tables)
    heuristics = table.filter(pl.col("method").is_in(_HEURISTICS))
    even = heuristics.filter(pl.col("generator") != "uniform_discrete")
    for objective, cost in _COSTS.items():
        gaps = means(even.filter(objective=objective), ["method"], "gap_ratio")
        ranked, ours = sorted(gaps, key=gaps.__getitem__), in_order(gaps, ".2%")
        claim = f"Gap to the optimum in {cost.replace('_', '-')}"
        yield Claim(claim, "hms is best", ours, gaps["hms"] == gaps[ranked[0]])
        yield Claim(
            claim,
            "dacc and polymin are poor",
            f"the worst are {ranked[-1]} and {ranked[-2]}",
            {*ranked[-2:]} == {"dacc", "polymin"},
        )
    seconds = means(heuristics, ["method"], "seconds")
    ranked = sorted(seconds, key=seconds.__getitem__)
    yield Claim(
        "Mean seconds",
        "power-balance is among the fastest",
        in_order(seconds, ".3f"),
        "power-balance" in ranked[:3],
    )
    yield Claim("Mean seconds", "bils is the slowest", f"{ranked[-1]} is", ranked[-1] == "bils")
    uneven = heuristics.filter(generator="uniform_discrete")
    share = float((uneven["ratio"] == 1).to_numpy().mean())
    yield Claim(
        "Runs that end at an extreme, on uniform-discrete", "most", f"{share:.0%}", share > 0.5
    )
    exact = means(table.filter(method="optimum"), ["method"], "seconds")["optimum"]
    yield Claim(
        "Time of the proved optimum over that of hms",
        "not computed",
        f"{exact / seconds['hms']:.2f}",
        None,
    )


STUDY = Study(
    "Tziavelis et al.",
    _tasks,
    {
        "gaps": partial(_boxes, "gap_ratio", "Gap to the proved optimum"),
        "quality": partial(_boxes, "ratio", "Cost"),
        "time": _time,
        "approx": _approx,
    },
    _claims,
    _tidy,
)
