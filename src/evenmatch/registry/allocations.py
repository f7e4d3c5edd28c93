"""The optima and the procedures that do not aim at stability."""

from functools import partial
from typing import Any

from evenmatch.core.method import Method, method
from evenmatch.runtime.lazy import on_first_call

with on_first_call():
    from evenmatch.allocation import boston, draft, eadam, eating, family, optima, serial, trading

_one_sided = partial(method, markets=("one-sided",), stable=False, efficient=True, serves="left")
_school_choice = partial(_one_sided, markets=("one-sided", "one-to-one", "capacities"))
_FIRST_COME = "to people who applied sooner, or at once and came first by priority or lot"
_PROFILES = "Kwanashie, Irving, Manlove and Sng 2014"
LO_AND_WILSON = "pfs pfq pls plq tfs tfq tls tlq plsg plqg tlsg tlqg".split()
_SAME_AS = {"pfs": ("Serial Dictatorship",), "pfq": ("Naive Boston",), "tls": ("Yankee Swap",)}


def _optimum(name: str, description: str, paper: str, assign: Any, **traits: Any) -> Method:
    return _one_sided(name, description, paper, None, assign=assign, is_optimum=True, **traits)


def _lo_and_wilson(name: str) -> Method:
    switches = (
        "permanent memory" if name[0] == "p" else "temporary memory",
        "accept first" if name[1] == "f" else "accept last",
        "a stack" if name[2] == "s" else "a queue",
    )
    ending = ", then top trading cycles" * name.endswith("g")
    solve = family.without_drops if name.startswith("pf") else family.with_drops
    return _one_sided(
        name,
        f"Proposals with {', '.join(switches)}{ending}.",
        "Lo and Wilson",
        partial(solve, name),
        called=_SAME_AS.get(name, ()),
        efficient=name[1] == "f" or name.endswith("g"),
        strategy_proof="left" if name == "pfs" else None,
        batch=partial(family.batch, name),
        seats_go="to others as people proposed in turn" + ", and then traded" * bool(ending),
    )


ALLOCATIONS = (
    _optimum(
        "utilitarian",
        "Places as many as possible, with the best total of ranks or points.",
        "evenmatch",
        optima.utilitarian,
        objective="total",
    ),
    _optimum(
        "greedy",
        "Places as many as possible, with the most first choices, then seconds, and so on.",
        _PROFILES,
        optima.greedy,
        objective="greedy",
        called=("greedy maximum matching",),
    ),
    _optimum(
        "generous",
        "Places as many as possible, with the fewest worst choices, and so on upwards.",
        _PROFILES,
        optima.generous,
        objective="generous",
        called=("generous maximum matching",),
    ),
    _optimum(
        "max-min",
        "Places as many as possible, with the most points for the worst off, and then in total.",
        "evenmatch",
        optima.max_min,
        objective="max-min",
    ),
    _optimum(
        "blend",
        "Places as many as possible, with the best weighted total of both sides, stable or not.",
        "evenmatch",
        optima.blend,
        objective="blend",
        markets=("one-to-one", "capacities"),
        efficient=False,
        serves="both",
    ),
    _one_sided(
        "serial",
        "In order, each takes their best place that is left. With loads, it is a draft.",
        "Abdulkadiroğlu and Sönmez 1998",
        serial.serial,
        strategy_proof="left",
        batch=serial.serial_batch,
        seats_go="to people whose turn came earlier",
        assign=draft.draft,
        takes=("supervisors", "loads", "timetable"),
        called=(
            "Serial Dictatorship",
            "SD",
            "Random Serial Dictatorship",
            "RSD",
            "Random Priority",
        ),
    ),
    _school_choice(
        "boston",
        "In round k everyone applies to their choice k, and an acceptance is final.",
        "Abdulkadiroğlu and Sönmez 2003",
        boston.boston,
        chance="priorities",
        batch=boston.boston_batch,
        seats_go=_FIRST_COME,
        called=("Naive Boston", "Boston mechanism", "immediate acceptance"),
    ),
    _school_choice(
        "adaptive-boston",
        "As boston, but nobody applies to a place that is already full.",
        "Mennle and Seuken 2014",
        boston.adaptive_boston,
        chance="priorities",
        batch=boston.adaptive_batch,
        seats_go=_FIRST_COME,
        called=("Adaptive Boston",),
    ),
    _school_choice(
        "ttc",
        "People trade what they hold, or their priorities, in top trading cycles.",
        "Shapley and Scarf 1974",
        trading.ttc,
        chance="priorities",
        strategy_proof="left",
        batch=trading.ttc_batch,
        seats_go="to people who had a claim on them, or traded for one",
        called=("Top Trading Cycles",),
    ),
    _one_sided(
        "eadam",
        "As left-optimal, and then people trade up past priorities that help nobody who consents.",
        "Kesten 2010",
        eadam.eadam,
        markets=("one-to-one", "capacities"),
        efficient=False,
        may_improve=False,
        chance="none",
        seats_go="by its priorities, and then by trades that cost nobody their place",
        called=("Efficiency-Adjusted Deferred Acceptance",),
    ),
    _one_sided(
        "probabilistic-serial",
        "Draws from the odds that arise if all eat their best remaining place at one speed.",
        "Bogomolnaia and Moulin 2001",
        eating.probabilistic_serial,
        odds=eating.eating_odds,
        seats_go="to others in the draw",
        called=("Probabilistic Serial", "PS", "simultaneous eating"),
    ),
    *map(_lo_and_wilson, LO_AND_WILSON),
)
