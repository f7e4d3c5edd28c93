"""One record for each method. The API, the command, the docs and the tests all read it."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from evenmatch.allocation import boston, draft, eadam, eating, family, optima, serial, trading
from evenmatch.core.frozen_dict import FrozenDict
from evenmatch.core.method import Method, method
from evenmatch.stable import (
    best_for_a_side,
    couples,
    fairest,
    lotto,
    many_to_many,
    middle,
    pool,
    rounds,
)
from evenmatch.stable.both_sides import dacc, erom, mutual, roommates, strongly
from evenmatch.stable.heuristics import approx, bidirectional, polymin, power_balance

_GUTIN, _DWORCZAK, _TZIAVELIS = "Gutin et al.", "Dworczak", "Tziavelis et al. 2019"
_ONE_SIDE = "Gale and Shapley 1962; Abraham, Irving and Manlove 2007"

_MATCHINGS = (
    method(
        "left-optimal",
        "Gives every person the best place that any stable matching gives them.",
        _ONE_SIDE,
        best_for_a_side.left_optimal,
        chance="none",
        objective="left",
        strategy_proof="left",
        serves="left",
        assign=many_to_many.left_optimal,
        takes=("supervisors", "loads", "reserves"),
    ),
    method(
        "right-optimal",
        "Gives every place the best people that any stable matching gives it.",
        _ONE_SIDE,
        best_for_a_side.right_optimal,
        chance="none",
        objective="right",
        serves="right",
        assign=many_to_many.right_optimal,
        takes=("supervisors", "loads"),
    ),
    method(
        "balanced",
        "Makes the worse-off side's cost as low as it can be.",
        "Feder 1995",
        fairest.balanced,
        objective="balance",
    ),
    method(
        "sex-equal",
        "Makes the two sides' costs as close as they can be.",
        "Gusfield and Irving 1989",
        fairest.sex_equal,
        objective="sex_equality",
    ),
    method(
        "egalitarian",
        "Makes the two sides' total cost as low as it can be.",
        "Irving, Leather and Gusfield 1987",
        fairest.egalitarian,
        objective="egalitarian",
        assign=pool.egalitarian,
        markets=("one-to-one", "capacities", "one-pool"),
    ),
    method(
        "min-regret",
        "Makes the worst choice that anyone receives as good as it can be.",
        "Gusfield 1987",
        fairest.min_regret,
        objective="regret",
    ),
    method(
        "equal-concession",
        "Minimises the larger share of the way from its best to its worst that a side goes.",
        "evenmatch",
        fairest.equal_concession,
        objective="concession",
    ),
    method(
        "median",
        "Gives everyone their median partner over all the stable matchings.",
        "Teo and Sethuraman 1998",
        middle.median,
    ),
    method(
        "center",
        "Takes the stable matching that is fewest rotations from the farthest one.",
        "Cheng, McDermid and Suzuki 2011",
        middle.center,
    ),
    method(
        "uniform",
        "Draws a stable matching, each exactly as likely.",
        "evenmatch",
        middle.uniform,
        odds=middle.uniform_odds,
    ),
    method(
        "da",
        "One side proposes in rounds, and the other holds its best offers.",
        "Gale and Shapley 1962",
        rounds.da,
        chance="none",
        strategy_proof="left",
        serves="left",
    ),
    method(
        "ada",
        "As da, but nobody proposes where they are sure to be rejected.",
        _GUTIN,
        rounds.ada,
        chance="none",
        strategy_proof="left",
        serves="left",
    ),
    method(
        "dacc",
        "Both sides propose in any order, and whoever is deceived proposes at once.",
        _DWORCZAK,
        dacc.dacc,
        markets=("one-to-one", "capacities", "one-pool"),
    ),
    method(
        "dacc-a",
        "As dacc, but proposals go only to those who have had a turn.",
        _DWORCZAK,
        dacc.dacc_a,
    ),
    method(
        "dacc-b",
        "As dacc, but whoever is rejected or divorced proposes at once.",
        _DWORCZAK,
        dacc.dacc_b,
    ),
    method(
        "random-order",
        "Members arrive one by one, and the market settles after each.",
        "Ma 1996",
        dacc.random_order,
        chance="order",
    ),
    method(
        "2da",
        "A counter-example: both sides propose, and a rejection is for ever. May loop.",
        _DWORCZAK,
        dacc.two_sided_da,
        markets=("one-to-one",),
        stable=False,
        is_counter_example=True,
        may_improve=False,
    ),
    method(
        "b2da",
        "A counter-example: dacc without compensation. Stable if it ends, but may loop.",
        _DWORCZAK,
        dacc.budget_two_sided_da,
        markets=("one-to-one",),
        stable=False,
        is_counter_example=True,
        may_improve=False,
    ),
    method(
        "sda",
        "Both sides propose in any order, and accept only what meets their own next aim.",
        _TZIAVELIS,
        strongly.sda,
    ),
    method(
        "mda",
        "As sda, changing sides at each monotonic event and ending by Compromise.",
        _TZIAVELIS,
        strongly.mda,
    ),
    method(
        "mutual",
        "Everyone proposes to a widening set at once, and a coin breaks each cycle.",
        "Kuvalekar 2015",
        mutual.mutual,
    ),
    method(
        "erom",
        "In round k, everyone proposes to and accepts only their first k choices.",
        "Klaus and Klijn 2006",
        erom.erom,
        chance="order",
    ),
    method(
        "lotto",
        "In a random order, each member takes their best remaining stable outcome.",
        "Aldershof, Carducci and Lorenc 1999",
        lotto.lotto,
        chance="order",
    ),
    method(
        "power-balance",
        "A heuristic: as sda, with the better-off side proposing in each round.",
        _TZIAVELIS,
        power_balance.power_balance,
        chance="order",
    ),
    method(
        "hybrid",
        "A heuristic: power-balance, and then a local search by rotations.",
        _TZIAVELIS,
        power_balance.hybrid,
        chance="order",
    ),
    method(
        "hms",
        "A heuristic: local searches from many stopping points of power-balance.",
        _TZIAVELIS,
        power_balance.hms,
        chance="order",
    ),
    method(
        "bils",
        "A heuristic: local search from both extremes, by breaking pairs.",
        "Viet et al. 2016",
        bidirectional.bils,
    ),
    method(
        "ibils",
        "A heuristic: local search from both extremes, by rotations.",
        _TZIAVELIS,
        bidirectional.ibils,
    ),
    method(
        "approx",
        "Finds a gap within epsilon times the extremes' smaller gap, or shows there is none.",
        "Iwama, Miyazaki and Yanagisawa 2010",
        approx.approx,
    ),
    method(
        "polymin",
        "A heuristic: the better of min-regret and egalitarian.",
        _TZIAVELIS,
        polymin.polymin,
    ),
    method(
        "roommates",
        "Puts one pool into stable twos, or names an odd ring that prevents it.",
        "Irving 1985",
        roommates.roommates,
        markets=("one-pool",),
    ),
    method(
        "most-stable",
        "Puts one pool into twos with the fewest blocking pairs, and then the most paired.",
        "Abraham, Biró and Manlove 2006",
        None,
        assign=pool.most_stable,
        objective="blocking",
        markets=("one-pool",),
        stable=False,
    ),
    method(
        "couples",
        "Finds the fewest blocking pairs where couples apply together, and then the most placed.",
        "Roth and Peranson 1999; Manlove, McBride and Trimble 2017",
        None,
        assign=couples.couples,
        objective="blocking",
        stable=False,
        serves="left",
        takes=("couples",),
    ),
)

_one_sided = partial(method, markets=("one-sided",), stable=False, efficient=True, serves="left")
_school_choice = partial(_one_sided, markets=("one-sided", "one-to-one", "capacities"))
_FIRST_COME = "to people who applied sooner, or at once and came first by priority or lot"
_PROFILES = "Kwanashie, Irving, Manlove and Sng 2014"


def _optimum(name: str, description: str, paper: str, assign: Any, **traits: Any) -> Method:
    return _one_sided(name, description, paper, None, assign=assign, is_optimum=True, **traits)


def _lo_and_wilson(name: str) -> Method:
    switches = (
        "permanent memory" if name[0] == "p" else "temporary memory",
        "accept first" if name[1] == "f" else "accept last",
        "a stack" if name[2] == "s" else "a queue",
    )
    ending = ", then top trading cycles" * name.endswith("g")
    solve, batch = family.procedure(name)
    return _one_sided(
        name,
        f"Proposals with {', '.join(switches)}{ending}.",
        "Lo and Wilson",
        solve,
        efficient=name[1] == "f" or name.endswith("g"),
        strategy_proof="left" if name == "pfs" else None,
        batch=batch,
        seats_go="to others as people proposed in turn" + ", and then traded" * bool(ending),
    )


_ALLOCATIONS = (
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
    ),
    _optimum(
        "generous",
        "Places as many as possible, with the fewest worst choices, and so on upwards.",
        _PROFILES,
        optima.generous,
        objective="generous",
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
    ),
    _school_choice(
        "boston",
        "In round k everyone applies to their choice k, and an acceptance is final.",
        "Abdulkadiroğlu and Sönmez 2003",
        boston.boston,
        chance="priorities",
        batch=boston.boston_batch,
        seats_go=_FIRST_COME,
    ),
    _school_choice(
        "adaptive-boston",
        "As boston, but nobody applies to a place that is already full.",
        "Mennle and Seuken 2014",
        boston.adaptive_boston,
        chance="priorities",
        batch=boston.adaptive_batch,
        seats_go=_FIRST_COME,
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
    ),
    _one_sided(
        "probabilistic-serial",
        "Draws from the odds that arise if all eat their best remaining place at one speed.",
        "Bogomolnaia and Moulin 2001",
        eating.probabilistic_serial,
        odds=eating.eating_odds,
        seats_go="to others in the draw",
    ),
    *map(_lo_and_wilson, family.NAMES),
)
_BY_NAME = FrozenDict((record.name, record) for record in (*_MATCHINGS, *_ALLOCATIONS))


def methods() -> Mapping[str, Method]:
    """Every method's record, by name.

    >>> methods()["balanced"].objective
    'balance'
    """
    return _BY_NAME
