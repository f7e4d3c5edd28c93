"""The results that a summary sets beside one, as far as they are quick to find."""

from contextlib import suppress

from evenmatch.core.errors import NoSolution
from evenmatch.core.market import model_of
from evenmatch.core.result import Result, arguments_of
from evenmatch.solve import able_methods, kind_of, match

# Past this many choices, other results take too long to find just for comparison.
_MOST_ENTRIES_TO_COMPARE, _SECONDS_TO_COMPARE = 2_000_000, 5
_MOST_ENTRIES_WITH_LIMITS = 20_000


def results_beside(result: Result) -> list[Result]:
    market, kind = result.market, kind_of(result.market)
    names = {"one-sided": ["utilitarian"], "one-pool": []}.get(
        kind, ["left-optimal", "right-optimal"]
    )
    model = model_of(market)
    most = _MOST_ENTRIES_WITH_LIMITS if model.rules.needs_pairs else _MOST_ENTRIES_TO_COMPARE
    if len(model.profile.left.targets) > most:
        return []
    ties = "lottery" if arguments_of(result)["ties"] == "lottery" else "improve"
    found, able = [], {record.name for record in able_methods(market)}
    for name in names:
        with suppress(NoSolution):
            if name != result.method and name in able:
                found.append(
                    match(market, name, seed=result.seed, ties=ties, time_limit=_SECONDS_TO_COMPARE)
                )
    return [other for other in found if not other.stats["time_limit_reached"]]
