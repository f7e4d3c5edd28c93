"""Assign people to places from ranked preferences, with the proved fairest stable matching.

>>> market = Market.from_dicts({"Ana": ["X", "Y"], "Bo": ["X"]}, {"X": ["Bo", "Ana"], "Y": ["Ana"]})
>>> match(market).pairs
{'Ana': 'Y', 'Bo': 'X'}

The names in `__all__` are the public ones. Any other module may change from release to release.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from evenmatch.core.errors import InputError, NoSolution
from evenmatch.runtime.version import VERSION as __version__  # noqa: N811

if TYPE_CHECKING:
    from evenmatch import generate, measures
    from evenmatch.analysis.comparing import compare
    from evenmatch.analysis.lotteries import Lottery, lottery
    from evenmatch.analysis.stable_matchings import Lattice
    from evenmatch.core.costs import Costs
    from evenmatch.core.market import Market
    from evenmatch.core.method import Method
    from evenmatch.core.result import Result
    from evenmatch.core.trace import Step
    from evenmatch.core.verify import Verdict, verify
    from evenmatch.reading.markets import read
    from evenmatch.registry import methods
    from evenmatch.report.explaining import explain
    from evenmatch.solve import match
    from evenmatch.study.grids import grid
    from evenmatch.writing.outputs import write

#: The module of each name that is imported when it is first used.
_HOMES = {
    "Costs": "core.costs",
    "Lattice": "analysis.stable_matchings",
    "Lottery": "analysis.lotteries",
    "Market": "core.market",
    "Method": "core.method",
    "Result": "core.result",
    "Step": "core.trace",
    "Verdict": "core.verify",
    "compare": "analysis.comparing",
    "explain": "report.explaining",
    "generate": "generate",
    "grid": "study.grids",
    "lottery": "analysis.lotteries",
    "match": "solve",
    "measures": "measures",
    "methods": "registry",
    "read": "reading.markets",
    "verify": "core.verify",
    "write": "writing.outputs",
}

__all__ = [
    "Costs",
    "InputError",
    "Lattice",
    "Lottery",
    "Market",
    "Method",
    "NoSolution",
    "Result",
    "Step",
    "Verdict",
    "__version__",
    "compare",
    "explain",
    "generate",
    "grid",
    "lottery",
    "match",
    "measures",
    "methods",
    "read",
    "verify",
    "write",
]

# Tracebacks and pickles then show the names that will last.
InputError.__module__ = NoSolution.__module__ = __name__


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:  # a type checker that saw this would accept any name

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        home = import_module(f"{__name__}.{_HOMES[name]}")
        return globals().setdefault(name, home if _HOMES[name] == name else getattr(home, name))
