"""What is proved of a result, and why no more is."""

from evenmatch.core.market import Market, model_of
from evenmatch.core.result import Result, arguments_of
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
#: For each optimum: what no other matching has, and what its bound limits.
_OPTIMA = {
    "total": ("a lower cost", "The least cost is {:,} or more."),
    "total points": ("more points", "The most points are {:,} or fewer."),
    "greedy": (
        "more first choices, or as many and more seconds, and so on",
        "At least {:,} of the places given must be other than first choices.",
    ),
    "generous": ("fewer of the worst choices", "The worst rank, counting from 0, is {:,} or more."),
    "max-min": (
        "more points for the worst off, or as many and more in all",
        "The worst off can have {:,} points at most.",
    ),
    "blend": ("a lower weighted cost", "The least weighted cost is {:,} or more."),
    "blend points": ("more weighted points", "The most weighted points are {:,} or fewer."),
}
_RAISE_THE_LIMIT = (
    "Not proved: the time limit stopped the search, so another run may differ.{} "
    "Raise --time-limit to search longer."
)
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
    if objective in _OPTIMA:
        return _proof_of_optimum(result, objective)
    if objective == "blocking":
        return _proof_of_fewest(result)
    measure = _OBJECTIVES.get(objective, objective)
    kind = {"strong": "strongly ", "super": "super-"}.get(arguments_of(result)["ties"], "")
    if result.optimal:
        return f"Proved: no {kind}stable matching has a lower {measure}."
    if not result.stats["time_limit_reached"]:
        return "Not proved: another way of breaking the ties might do better."
    bound = "" if result.bound is None else f" The least {measure} is {result.bound:,} or more."
    return _RAISE_THE_LIMIT.format(bound)


def _proof_of_optimum(result: Result, objective: str) -> str:
    rules = model_of(result.market).rules
    in_points = rules.points is not None and _OPTIMA.get(f"{objective} points")
    better, limit = in_points or _OPTIMA[objective]
    if result.optimal and rules.takes_several:
        return (
            "Proved: no matching gives more people one place, then two, and so on; and none that "
            f"gives as many has {better}."
        )
    if result.optimal:
        return f"Proved: no matching places more, or as many with {better}."
    bound = ""
    if result.bound is not None:
        words = limit.format(result.bound)
        bound = f" With as many placed, {words[0].lower()}{words[1:]}"
    if result.stats["time_limit_reached"]:
        return _RAISE_THE_LIMIT.format(bound)
    return f"Not proved: the market is too large, or its points too fine, for a proof.{bound}"


def _proof_of_fewest(result: Result) -> str:
    blocking, least = result.stats["blocking_pairs"], result.bound or 0
    if result.optimal and not blocking:
        return "Proved: no stable matching places more."
    if result.optimal:
        best = "None has fewer blocking pairs, or as few and places more."
        return f"Proved: no matching is stable. {best}"
    if blocking == least:
        found = "No matching is stable, and none has fewer blocking pairs. " * bool(blocking)
        found += "Not proved: another matching with as few blocking pairs might place more."
    elif least:
        found = f"No matching is stable. Not proved: one might have only {least:,} blocking pairs."
    else:
        found = "Not proved: no stable matching was found, but there may be one."
    return found + " Raise --time-limit to search longer." * result.stats["time_limit_reached"]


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
