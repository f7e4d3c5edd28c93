"""The screen that sets the outcomes side by side."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from evenmatch.core.errors import InputError, NoSolution
from evenmatch.core.method import is_counter_example
from evenmatch.core.result import Result, matching_of
from evenmatch.core.words import ordinal
from evenmatch.runtime import progress
from evenmatch.solve import able_methods, kind_of
from evenmatch.web.plan import Plan

#: By method: what matters, and what it guarantees.
_AIMS = {
    "balanced": ("Even-handed", "Whichever side does worse does as well as it can."),
    "equal-concession": (
        "Even-handed",
        "Neither side gives up more of what is at stake than it must.",
    ),
    "left-optimal": ("Best for the people", "Each person gets the best that they could keep."),
    "right-optimal": ("Best for the places", "Each place gets the best that it could keep."),
    "min-regret": (
        "Fewest bad outcomes",
        "The worst choice that anyone gets is as good as it can be.",
    ),
    "uniform": ("A lottery", "Every outcome that would hold together has the same chance."),
    "utilitarian": ("Even-handed", "The most are placed, with the best total of choices."),
    "greedy": ("Most first choices", "The most are placed, with as many first choices as can be."),
    "generous": (
        "Fewest bad outcomes",
        "The most are placed, and low choices are as rare as can be.",
    ),
    "serial": ("A lottery", "Names are drawn, and each takes the best place that is left."),
    "blend": ("Best overall", "The most are placed, with the best total for both sides together."),
    "couples": (
        "Couples together",
        "As few as can be would rather rearrange, and the most are placed.",
    ),
    "roommates": ("Lasting pairs", "No two people would both rather be together."),
}


class Outcome(NamedTuple):
    method: str
    title: str
    guarantee: str
    result: Result | None
    figures: list[tuple[str, str]]
    #: Why there is no result, or what limits its guarantee.
    caution: str


def view(plan: Plan) -> dict[str, Any]:
    market = plan.read()
    able = {record.name: record for record in able_methods(market)}
    # Where lists differ in length, the two sides' raw costs do not compare.
    unsuited = "balanced" if kind_of(market) == "capacities" else "equal-concession"
    has_stable = any(record.stable for record in able.values())
    outcomes, unshown = [], {unsuited, *["blend", "couples"] * has_stable}
    for method in (name for name in _AIMS if name in able and name not in unshown):
        progress.report(f"Working out: {_AIMS[method][0].lower()}")
        try:
            result = replace(plan, method=method).run(market)
        except (NoSolution, InputError) as error:
            outcomes.append(Outcome(method, *_AIMS[method], None, [], str(error)))
        else:
            outcomes.append(
                Outcome(method, *_AIMS[method], result, _figures(result), _caution(result))
            )
    shown = {outcome.method for outcome in outcomes}
    return {
        "market": market,
        "outcomes": outcomes,
        "others": [r for r in able.values() if r.name not in shown and not is_counter_example(r)],
        "is_two_sided": has_stable and kind_of(market) != "one-pool",
        "has_ties": any(o.result and "ties_broken" in o.result.stats for o in outcomes),
    }


def _figures(result: Result) -> list[tuple[str, str]]:
    matching = matching_of(result)
    ours, theirs = map(matching.ranks_received, (0, 1))
    figures = [("Placed", f"{matching.n_placed:,} of {matching.n_present:,}")]
    if matching.model.rules.takes_several:
        figures.append(("Seats filled", f"{len(matching.pairs.person):,}"))
    if len(ours):
        figures += [
            ("First choices", f"{np.count_nonzero(ours == 0):,}"),
            ("Average choice", f"{ours.mean() + 1:.2f}"),
            ("Worst choice", ordinal(int(ours.max()) + 1)),
        ]
    if len(ours) and kind_of(result.market) in ("one-to-one", "capacities"):
        figures.append(("Places' average", f"{theirs.mean() + 1:.2f}"))
    return figures


def _caution(result: Result) -> str:
    return "Time ran out, so this is the best found." * result.stats["time_limit_reached"]
