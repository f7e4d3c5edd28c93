"""The outcomes that are worth setting side by side, and how they differ."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.market import Market, model_of
from evenmatch.core.result import Result, matching_of
from evenmatch.core.words import count, listing, ordinal
from evenmatch.reading.scheme.settings import settings_of
from evenmatch.registry import methods
from evenmatch.solve import able_methods, default_method, kind_of

PLACE_THE_MOST = "place-the-most"
#: Longer searches seldom place more, and everything else waits for this one.
_SECONDS_TO_PLACE_THE_MOST = 8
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
    "max-min": (
        "Best for the worst off",
        "The most are placed, and whoever does worst does as well as can be.",
    ),
    "serial": ("A lottery", "Names are drawn, and each takes the best place that is left."),
    "blend": ("Best overall", "The most are placed, with the best total for both sides together."),
    "couples": (
        "Couples together",
        "As few as can be would rather rearrange, and the most are placed.",
    ),
    "most-stable": (
        "Lasting pairs",
        "As few as can be would both rather be together, and the most are paired.",
    ),
}
_IN_A_POOL = {
    "egalitarian": (
        "Even-handed",
        "No two would both rather be together, with the best total of choices.",
    )
}


class Aim(NamedTuple):
    #: It stands in the address that uses it.
    key: str
    title: str
    guarantee: str
    #: Those of `match`.
    settings: Mapping[str, Any]


def aims_for(market: Market) -> list[Aim]:
    """The scheme's or the default one is first."""
    kind, own, rules = kind_of(market), settings_of(market), model_of(market).rules
    ties = own.get("ties", "improve")
    able = {record.name: record for record in able_methods(market, ties)}
    words = _IN_A_POOL | {"most-stable": _AIMS["most-stable"]} if kind == "one-pool" else _AIMS
    # Where lists differ in length, the two sides' raw costs do not compare.
    unsuited = {"balanced" if kind == "capacities" else "equal-concession"}
    unsuited |= {"blend", "couples"} if any(r.stable for r in able.values()) else set()
    unsuited |= set() if rules.takes_several or rules.points is not None else {"max-min"}
    first = own.get("method") or default_method(market, ties)
    names = [name for name in words if name in able and name not in unsuited]
    names = [*dict.fromkeys([first] * (first in names or "method" in own) + names)]
    found = [
        Aim(name, *(words.get(name) or _its_own_words(name)), {"method": name}) for name in names
    ]
    return [
        *found[:1],
        *(_placing_the_most(market, names) if ties == "improve" else ()),
        *found[1:],
    ]


def _its_own_words(method: str) -> tuple[str, str]:
    record = methods().get(method)
    return "As your scheme says", record.description if record else ""


def _placing_the_most(market: Market, names: list[str]) -> Iterator[Aim]:
    parts = model_of(market).parts
    has_ties = parts.right is not None and len(parts.left.tiers) + len(parts.right.tiers) > 0
    able = {record.name for record in able_methods(market, "maximize") if record.stable}
    for method in [name for name in names if has_ties and name in able][:1]:
        seconds = settings_of(market).get("time_limit", _SECONDS_TO_PLACE_THE_MOST)
        settings = {"method": method, "ties": "maximize", "time_limit": seconds}
        guarantee = "The ties are settled so as to place as many as a search can find room for."
        yield Aim(PLACE_THE_MOST, "Place the most", guarantee, settings)


def figures(result: Result) -> tuple[tuple[str, str], ...]:
    matching = matching_of(result)
    ours, theirs = map(matching.ranks_received, (0, 1))
    found = [("Placed", f"{matching.n_placed:,} of {matching.n_present:,}")]
    if matching.model.rules.takes_several:
        found.append(("Seats filled", f"{len(matching.pairs.person):,}"))
    if matching.model.rules.leftovers:
        found.append(("Outside their lists", f"{np.count_nonzero(matching.is_leftover):,}"))
    if len(ours):
        worst = int(ours.max())
        found += [
            ("First choices", f"{np.count_nonzero(ours == 0):,}"),
            ("Average choice", f"{ours.mean() + 1:.2f}"),
            ("Worst choice", ordinal(worst + 1)),
            ("How many get it", f"{np.count_nonzero(ours == worst):,}"),
        ]
    if len(theirs) and kind_of(result.market) in ("one-to-one", "capacities"):
        found.append(("Places' average", f"{theirs.mean() + 1:.2f}"))
    if matching.model.rules.points is not None:
        found += (
            (name.replace("_", " ").capitalize(), f"{n:,.6g}")
            for name, n in matching.point_counts.items()
        )
    return tuple(found)


def difference(result: Result, other: Result) -> str:
    """How the people fare in `result`, beside `other`."""
    ours, theirs = map(_standing, (result, other))
    better, worse = (int(np.count_nonzero(way)) for way in (ours < theirs, ours > theirs))
    more = matching_of(result).n_placed - matching_of(other).n_placed
    placed = f"{abs(more):,} {'more' if more > 0 else 'fewer'} {'are' if abs(more) > 1 else 'is'}"
    parts = [f"{placed} placed"] * bool(more)
    parts += (
        f"{count(number, 'person does', 'people do')} {way}"
        for number, way in ((better, "better"), (worse, "worse"))
        if number
    )
    return listing(parts, 3, str) or "every person does as well, but the places fare differently"


def _standing(result: Result) -> Ints:
    """Lower is better: more places first, and then the total of their ranks."""
    matching = matching_of(result)
    beyond = len(matching.model.parts.places) + 1
    ranks = np.where(matching.is_leftover | (matching.ranks[0] < 0), beyond, matching.ranks[0])
    totals = np.bincount(matching.pairs.person, ranks, matching.n_people).astype(np.int64)
    standing: Ints = totals - matching.counts.astype(np.int64) * beyond * (beyond + 1)
    return standing
