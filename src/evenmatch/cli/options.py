"""The flags that say how to match: the method, its settings and its own options."""

import csv
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any

from evenmatch.cli.inputs import Seed, Ties, TimeLimit, flag, read_pairs, switch
from evenmatch.core.errors import InputError
from evenmatch.core.market import Market
from evenmatch.core.result import Result
from evenmatch.files.directory import UNKNOWN, Directory
from evenmatch.files.rerunning import rerun
from evenmatch.solve import match

Start = Annotated[Path | None, flag("FILE", "dacc, ttc: the matching to start from.")]
Drop = Annotated[str | None, flag("first-in|last-in", "pls ... tlqg: whom a full place gives up.")]
Sequential = Annotated[bool | None, switch("--sequential", "boston: one applicant at a time.")]
_DEFAULT_METHOD = (
    "One of `evenmatch methods`. The default is balanced, or left-optimal if a place has several "
    "seats or a supervisor, or utilitarian without RIGHT."
)
_ORDER = "The first turns. Write left:NAME or right:NAME for a name that is on both sides."


@dataclass(frozen=True)
class Settings:
    method: Annotated[str | None, flag("NAME", _DEFAULT_METHOD)] = None
    ties: Ties = "improve"
    seed: Seed = 0
    time_limit: TimeLimit = 60
    rerun: Annotated[
        Path | None, flag("FILE", "Take all the settings from a saved .json result.")
    ] = None
    proposers: Annotated[str | None, flag("left|right", "da, ada: who proposes.")] = None
    order: Annotated[str | None, flag("NAME,...", _ORDER)] = None
    repeat: Annotated[str | None, flag("NAME,...", "The turns that follow --order, for ever.")] = (
        None
    )
    sequence: Annotated[
        str | None, flag("in-turn|random|stronger-side", "Or a rule for those turns.")
    ] = None
    start: Start = None
    objective: Annotated[str | None, flag("balanced|sex-equal", "What a heuristic aims at.")] = None
    limit: Annotated[int | None, flag("N", "power-balance, hybrid, hms: rounds of proposals.")] = (
        None
    )
    k: Annotated[int | None, flag("N", "hms: stopping points to search from.")] = None
    m: Annotated[int | None, flag("N", "hybrid, hms: steps in each search.")] = None
    p: Annotated[float | None, flag("X", "bils, ibils: the chance of a random step.")] = None
    epsilon: Annotated[float | None, flag("X", "approx: the guarantee.")] = None
    drop: Drop = None
    sequential: Sequential = None

    @property
    def paths(self) -> list[Path]:
        return [path for path in (self.start, self.rerun) if path]

    def run(self, market: Market, trace: bool = False) -> Result:
        if self.rerun is None:
            return match(market, trace=trace, **method_options(market, **asdict(self)))
        if self != Settings(rerun=self.rerun):
            raise InputError("--rerun gives the method and its settings. Leave the others out.")
        return rerun(market, self.rerun, trace)


def method_options(market: Market, **flags: Any) -> dict[str, Any]:
    """The flags that were given, as `match` takes them."""
    options = {name: value for name, value in flags.items() if value is not None}
    for name in {"order", "repeat"} & set(options):
        items = next(csv.reader([" ".join(options[name].split())], skipinitialspace=True), [])
        sides = sides_of(market)
        options[name] = [named(item.strip(), sides) for item in items]
    if "start" in options:
        options["start"] = read_pairs(options["start"], market)
    return options


def sides_of(market: Market) -> dict[str, Directory]:
    sides = zip(("left", "right"), market._parts[:2], strict=True)
    return {side: Directory.exactly(name_index, side) for side, name_index in sides}


def named(text: str, sides: dict[str, Directory]) -> Any:
    """A name, or left:NAME or right:NAME, in the market's own spelling if it has one."""
    found = [side.spelling(text) for side in sides.values() if side.number_of(text) != UNKNOWN]
    if found:
        return text if text in found else found[0]
    side, colon, name = text.partition(":")
    return (side, sides[side].spelling(name)) if colon and side in sides else text
