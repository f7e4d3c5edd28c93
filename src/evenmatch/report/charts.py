"""Charts that Matplotlib draws, as SVG."""

import io
import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from evenmatch.core.result import Result
from evenmatch.report.stable_costs import StableCosts

BLUE, ORANGE, GREY, INK = "#2563a8", "#c9690c", "#b4bcc6", "#1c2530"
_WIDTH = 4.4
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
