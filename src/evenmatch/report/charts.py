"""The report's charts, as SVG."""

import io
import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from evenmatch.core.market import model_of
from evenmatch.core.result import Result
from evenmatch.report.facts import choices_received
from evenmatch.report.stable_costs import StableCosts
from evenmatch.report.tables import demand

BLUE, ORANGE, GREY, INK = "#2563a8", "#c9690c", "#b4bcc6", "#1c2530"
MOST_PLACES = 60
_WIDTH, _LONGEST_LABEL = 4.4, 22
_STYLE = {
    "svg.fonttype": "none",  # the browser has fonts for every script
    "svg.hashsalt": "evenmatch",
    "text.parse_math": False,
    "font.size": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "legend.frameon": False,
    "axes.formatter.useoffset": False,
}
# Matplotlib's settings are global.
_LOCK = threading.Lock()


@contextmanager
def drawing(style: dict[str, Any] = _STYLE) -> Iterator[None]:
    import matplotlib.style

    with _LOCK, matplotlib.style.context(["default", style]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def choices_chart(result: Result, side: int) -> str:
    labels, counts = choices_received(result, side)
    with drawing():
        axes = _axes(2.3)
        bars = axes.bar(labels, counts, color=(BLUE, ORANGE)[side], width=min(0.8, len(labels) / 5))
        axes.bar_label(bars, [f"{count:,}" for count in counts], padding=2, fontsize=8.5)
        axes.set(yticks=[], xlim=(-0.6, len(labels) - 0.4))
        axes.spines["left"].set_visible(False)
        axes.tick_params(length=0, labelsize=8 if max(map(len, labels)) > 4 else 9.5)
        return _svg(axes)


def demand_chart(result: Result) -> str:
    table = demand(result).sort("first_choice_of", descending=True, maintain_order=True)[
        :MOST_PLACES
    ]
    rows = np.arange(len(table))
    labels = [
        n if len(n) <= _LONGEST_LABEL else f"{n[: _LONGEST_LABEL - 1]}…" for n in table["right"]
    ]
    with drawing():
        axes = _axes(0.95 + 0.19 * len(table))
        axes.barh(rows, table["first_choice_of"], 0.72, color=GREY, label="First choices")
        axes.barh(rows, table["placed"], 0.3, color=BLUE, label="Placed")
        everyone = model_of(result.market).rules.headcount(len(result.market.left_names))
        seats = table["capacity"].fill_null(everyone).clip(0, everyone)
        axes.plot(
            seats,
            rows,
            "|",
            color=INK,
            markersize=11,
            markeredgewidth=2,
            label="Seats",
            clip_on=False,
        )
        axes.set_yticks(rows, [re.sub(r"[\x00-\x1f]", " ", label) for label in labels])
        axes.set_ylim(len(table) - 0.4, -0.6)
        axes.xaxis.get_major_locator().set_params(integer=True, nbins=6)
        axes.tick_params(axis="y", length=0)
        axes.figure.legend(loc="outside upper center", ncols=3)
        return _svg(axes)


def costs_chart(result: Result, costs: StableCosts) -> str:
    with drawing():
        axes, points = _axes(3.5), costs.points
        axes.scatter(
            *np.unique(points, axis=0).T, 50 if len(points) < 50 else 14, GREY, linewidths=0
        )
        axes.plot(*points[0], "^", color=BLUE, markersize=9, label="Best for people")
        axes.plot(*points[-1], "v", color=ORANGE, markersize=9, label="Best for places")
        chosen = result.costs.left, result.costs.right
        axes.plot(
            *chosen,
            "o",
            color=INK,
            markersize=15,
            fillstyle="none",
            markeredgewidth=2,
            label="This one",
        )
        axes.set(xlabel="Cost to the people (left)", ylabel="Cost to the places (right)")
        for axis, values, limit in zip(
            (axes.xaxis, axes.yaxis),
            np.vstack([points, chosen]).T,
            (axes.set_xlim, axes.set_ylim),
            strict=True,
        ):
            margin = max(1, np.ptp(values) / 10)
            limit(values.min() - margin, values.max() + margin)
            axis.get_major_locator().set_params(integer=True, nbins=5)
            axis.set_major_formatter("{x:,.0f}")
        axes.figure.legend(
            loc="outside upper center", ncols=3, handletextpad=0.2, columnspacing=0.9
        )
        return _svg(axes)


def _axes(height: float) -> Any:
    from matplotlib.figure import Figure

    return Figure((_WIDTH, height), layout="constrained").add_subplot()


def _svg(axes: Any) -> str:
    """For use inside a page: without its prologue, its fixed size, and the names of its parts."""
    stream = io.StringIO()
    axes.figure.savefig(
        stream, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
    )
    svg = stream.getvalue()
    box = re.search(r'viewBox="[^"]*"', svg)
    body = svg[svg.index(">", svg.index("<svg")) + 1 :]
    body = re.sub(r'(?s)<style.*?</style>|(?<=<g) id="[^"]*"', "", body)
    return f'<svg {box[0] if box else ""} aria-hidden="true">{body}'
