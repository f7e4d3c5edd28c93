"""One method on one market, as a row."""

import time
from dataclasses import asdict
from typing import Any

from evenmatch import generate
from evenmatch.core.errors import InputError, NoSolution
from evenmatch.core.kernels import stay_compiled
from evenmatch.core.market import Market
from evenmatch.core.result import Result
from evenmatch.report.facts import placed
from evenmatch.solve import kind_of, match

_warmed: set[str] = set()


def measured(market: Market, method: str, **settings: Any) -> tuple[Result | None, dict[str, Any]]:
    """A method that gives no result leaves only its time and a note."""
    _warm_up(market, method, settings)
    started = time.perf_counter()
    try:
        result = match(market, method, **settings)
    except (NoSolution, InputError) as error:
        return None, {"seconds": time.perf_counter() - started, "note": str(error)}
    return result, {
        "seconds": time.perf_counter() - started,
        "placed": placed(result),
        **asdict(result.costs),
        "optimal": result.optimal,
        **{count: result.stats.get(count) for count in ("proposals", "rounds")},
        "note": "Stopped by the time limit." if result.stats["time_limit_reached"] else None,
    }


def _warm_up(market: Market, method: str, settings: dict[str, Any]) -> None:
    """So that loading or compiling a kernel is in nobody's time."""
    if method not in _warmed:
        _warmed.add(method)
        stay_compiled()
        small = generate.uniform(30, one_sided=kind_of(market) == "one-sided")
        measured(
            small, method, **{name: value for name, value in settings.items() if name != "order"}
        )
