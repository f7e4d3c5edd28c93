"""What a study is, and what the studies share in drawing."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from evenmatch.study.tasks import Task

if TYPE_CHECKING:
    import polars as pl

Tables = dict[str, "pl.DataFrame"]


@dataclass(frozen=True)
class Scale:
    is_full: bool
    #: Overrides for the markets at each point, and the largest market.
    samples: int | None = None
    largest: int | None = None

    def seeds(self, quick: int, full: int) -> range:
        return range(self.samples or (full if self.is_full else quick))

    def sizes(self, quick: Sequence[int], full: Sequence[int]) -> list[int]:
        return sorted({min(n, self.largest or n) for n in (full if self.is_full else quick)})


class Claim(NamedTuple):
    claim: str
    paper: str
    ours: str
    #: None where the paper has nothing to compare.
    agrees: bool | None


class Study(NamedTuple):
    paper: str
    tasks: Callable[[Scale], Iterator[Task]]
    #: By name, what draws each figure.
    figures: dict[str, Callable[[Any, Tables], None]]
    claims: Callable[[Tables], Iterator[Claim]]
    #: The tidy tables, from those of the tasks.
    tidy: Callable[[Tables], Tables] = dict


def means(table: "pl.DataFrame", by: Sequence[str], value: str) -> dict[Any, float]:
    """By the value of one column, or the values of several."""
    import polars as pl

    rows = table.group_by(by, maintain_order=True).agg(pl.col(value).cast(pl.Float64).mean()).rows()
    return {row[0] if len(by) == 1 else row[:-1]: row[-1] for row in rows if row[-1] is not None}


def plot_means(axes: Any, table: "pl.DataFrame", x: str, y: str, **style: Any) -> None:
    points = sorted(means(table, [x], y).items())
    axes.plot([p[0] for p in points], [p[1] for p in points], **{"marker": "."} | style)


def near(claim: str, paper: float, ours: float, within: float = 0.1, shown: str = ",.0f") -> Claim:
    return Claim(
        claim, format(paper, shown), format(ours, shown), abs(ours - paper) <= within * paper
    )


def in_order(values: dict[str, float], shown: str) -> str:
    return ", ".join(
        f"{name} {format(values[name], shown)}" for name in sorted(values, key=values.__getitem__)
    )
