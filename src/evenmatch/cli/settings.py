"""The flags that say how to match."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated

import click

from evenmatch.cli.flags import FlagGroup, Seed, Ties, TimeLimit, flag, unless_typed
from evenmatch.cli.method_flags import MethodOptions
from evenmatch.core.errors import InputError
from evenmatch.core.market import Market
from evenmatch.core.result import Result
from evenmatch.reading.scheme.settings import SETTINGS
from evenmatch.runtime.lazy import on_first_call
from evenmatch.solve import match

with on_first_call():
    from evenmatch.reading.rerunning import rerun

_DEFAULT_METHOD = (
    "One of `evenmatch methods`. The default is balanced, or left-optimal if a place has several "
    "seats or there are supervisors, loads or reserves. With --couples it is couples, with "
    "--one-pool roommates, and if only the people have preferences utilitarian."
)


@dataclass(frozen=True)
class Settings(FlagGroup):
    context: click.Context = field(compare=False)
    method: Annotated[str | None, flag("NAME", _DEFAULT_METHOD)] = None
    ties: Ties = "improve"
    seed: Seed = 0
    time_limit: TimeLimit = 60
    rerun: Annotated[
        Path | None, flag("FILE", "Repeat a saved .json result, with all its settings.")
    ] = None

    def run(self, market: Market, options: MethodOptions, trace: bool = False) -> Result:
        if self.rerun is None:
            own = unless_typed(self.context, market, **{n: getattr(self, n) for n in SETTINGS})
            return match(market, trace=trace, **own, **options.for_market(market, own["method"]))
        if self != Settings(self.context, rerun=self.rerun) or options.given:
            raise InputError("--rerun gives the method and its settings. Leave the others out.")
        return rerun(market, self.rerun, trace)
