"""The results that a summary sets beside one, as far as they are quick to find."""

from contextlib import suppress

from evenmatch.core.errors import NoSolution
from evenmatch.core.market import model_of
from evenmatch.core.result import Result, arguments_of
from evenmatch.solve import kind_of, match

# Past this many choices, other results take too long to find just for comparison.
_MOST_ENTRIES_TO_COMPARE, _SECONDS_TO_COMPARE = 2_000_000, 5


def results_beside(result: Result) -> list[Result]:
    market, kind = result.market, kind_of(result.market)
    names = {"one-sided": ["utilitarian"], "one-pool": []}.get(
        kind, ["left-optimal", "right-optimal"]
    )
    if len(model_of(market).profile.left.targets) > _MOST_ENTRIES_TO_COMPARE:
        return []
    ties = "lottery" if arguments_of(result)["ties"] == "lottery" else "improve"
    found = []
    for name in names:
        with suppress(NoSolution):
            if name != result.method:
                found.append(
                    match(market, name, seed=result.seed, ties=ties, time_limit=_SECONDS_TO_COMPARE)
                )
    return [other for other in found if not other.stats["time_limit_reached"]]
