"""What is proved of a result, and why no more is."""

from evenmatch.core.market import Market, model_of
from evenmatch.core.result import Result
from evenmatch.registry import methods

_OBJECTIVES = {
    "left": "cost to the left",
    "right": "cost to the right",
    "balance": "cost to its worse-off side",
    "sex_equality": "gap between the costs",
    "egalitarian": "total cost",
    "regret": "worst rank",
    "concession": "larger share conceded",
}
_ONE_SIDED_OBJECTIVES = {
    "total": "a lower cost",
    "greedy": "more first choices, or as many and more seconds, and so on",
    "generous": "fewer of the worst choices",
}
NOBODY_RANKED = (
    "The places' lists are all empty, so they accept nobody. If only the people have preferences, "
    "RIGHT can be left out."
)


def ranks_nobody(market: Market) -> bool:
    _, _, left, right, *_ = model_of(market).parts
    return right is not None and len(right.targets) == 0 < len(left.targets)


def proof(result: Result) -> str:
    if ranks_nobody(result.market):
        return NOBODY_RANKED
    objective = methods()[result.method].objective
    if "gap" in result.stats:
        return _proof_of_most(result)
    if objective is None:
        lines = [
            "Not proved: this is a heuristic." * (result.optimal is False),
            "The time limit cut it short, so another run may differ."
            * result.stats["time_limit_reached"],
        ]
        return " ".join(filter(None, lines))
    if objective in _ONE_SIDED_OBJECTIVES and result.optimal:
        return (
            f"Proved: no matching places more, or as many with {_ONE_SIDED_OBJECTIVES[objective]}."
        )
    measure = _OBJECTIVES.get(objective, objective)
    if result.optimal:
        return f"Proved: no stable matching has a lower {measure}."
    if objective in _ONE_SIDED_OBJECTIVES and not result.stats["time_limit_reached"]:
        return "Not proved: the market is too large to search for the best places to close."
    if not result.stats["time_limit_reached"]:
        return "Not proved: another way of breaking the ties might do better."
    bound = "" if result.bound is None else f" The least {measure} is {result.bound:,} or more."
    return (
        f"Not proved: the time limit stopped the search, so another run may differ.{bound} "
        "Raise --time-limit to search longer."
    )


def _proof_of_most(result: Result) -> str:
    gap, most = result.stats["gap"], result.stats["most_placeable"]
    measure = _OBJECTIVES.get(str(methods()[result.method].objective))
    lines = ["Proved: no stable matching places more."]
    if result.optimal:
        lines = [f"Proved: no stable matching places more, or as many with a lower {measure}."]
    elif gap:
        lines = [f"Not proved: no stable matching places more than {most:,}, a gap of {gap:,}."]
    if result.stats["time_limit_reached"]:
        lines.append("The time limit stopped the search, so another run may differ.")
    return " ".join(lines)
