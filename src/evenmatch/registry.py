"""One record for each method. The API, the command, the docs and the tests all read it."""

from collections.abc import Mapping

from evenmatch.core.method import Method
from evenmatch.core.result import FrozenDict
from evenmatch.stable import fairest, lotto, middle, one_side, rounds
from evenmatch.stable.both_sides import dacc, erom, mutual, roommates, strongly
from evenmatch.stable.heuristics import approx, bidirectional, polymin, power_balance

_GUTIN, _DWORCZAK, _TZIAVELIS = "Gutin et al.", "Dworczak", "Tziavelis et al. 2019"

_RECORDS = (
    Method(
        "left-optimal",
        "Gives every person the best place that any stable matching gives them.",
        "Gale and Shapley 1962",
        one_side.left_optimal,
        objective="left",
        strategy_proof="left",
        serves="left",
    ),
    Method(
        "right-optimal",
        "Gives every place the best people that any stable matching gives it.",
        "Gale and Shapley 1962",
        one_side.right_optimal,
        objective="right",
        serves="right",
    ),
    Method(
        "balanced",
        "Makes the worse-off side's cost as low as it can be.",
        "Feder 1995",
        fairest.balanced,
        objective="balance",
    ),
    Method(
        "sex-equal",
        "Makes the two sides' costs as close as they can be.",
        "Gusfield and Irving 1989",
        fairest.sex_equal,
        objective="sex_equality",
    ),
    Method(
        "egalitarian",
        "Makes the two sides' total cost as low as it can be.",
        "Irving, Leather and Gusfield 1987",
        fairest.egalitarian,
        objective="egalitarian",
    ),
    Method(
        "min-regret",
        "Makes the worst choice that anyone receives as good as it can be.",
        "Gusfield 1987",
        fairest.min_regret,
        objective="regret",
    ),
    Method(
        "equal-concession",
        "Minimises the larger share of the way from its best to its worst that a side goes.",
        "evenmatch",
        fairest.equal_concession,
        objective="concession",
    ),
    Method(
        "median",
        "Gives everyone their median partner over all the stable matchings.",
        "Teo and Sethuraman 1998",
        middle.median,
    ),
    Method(
        "center",
        "Takes the stable matching that is fewest rotations from the farthest one.",
        "Cheng, McDermid and Suzuki 2011",
        middle.center,
    ),
    Method(
        "uniform", "Draws a stable matching, each exactly as likely.", "evenmatch", middle.uniform
    ),
    Method(
        "da",
        "One side proposes in rounds, and the other holds its best offers.",
        "Gale and Shapley 1962",
        rounds.da,
        strategy_proof="left",
        serves="left",
    ),
    Method(
        "ada",
        "As da, but nobody proposes where they are sure to be rejected.",
        _GUTIN,
        rounds.ada,
        strategy_proof="left",
        serves="left",
    ),
    Method(
        "dacc",
        "Both sides propose in any order, and whoever is deceived proposes at once.",
        _DWORCZAK,
        dacc.dacc,
        markets=("one-to-one", "capacities", "one-pool"),
    ),
    Method(
        "dacc-a",
        "As dacc, but proposals go only to those who have had a turn.",
        _DWORCZAK,
        dacc.dacc_a,
    ),
    Method(
        "dacc-b",
        "As dacc, but whoever is rejected or divorced proposes at once.",
        _DWORCZAK,
        dacc.dacc_b,
    ),
    Method(
        "random-order",
        "Members arrive one by one, and the market settles after each.",
        "Ma 1996",
        dacc.random_order,
    ),
    Method(
        "2da",
        "A counter-example: both sides propose, and a rejection is for ever. May loop.",
        _DWORCZAK,
        dacc.two_sided_da,
        markets=("one-to-one",),
        stable=False,
    ),
    Method(
        "b2da",
        "A counter-example: dacc without compensation. Stable if it ends, but may loop.",
        _DWORCZAK,
        dacc.budget_two_sided_da,
        markets=("one-to-one",),
        stable=False,
    ),
    Method(
        "sda",
        "Both sides propose in any order, and accept only what meets their own next aim.",
        _TZIAVELIS,
        strongly.sda,
    ),
    Method(
        "mda",
        "As sda, changing sides at each monotonic event and ending by Compromise.",
        _TZIAVELIS,
        strongly.mda,
    ),
    Method(
        "mutual",
        "Everyone proposes to a widening set at once, and a coin breaks each cycle.",
        "Kuvalekar 2015",
        mutual.mutual,
    ),
    Method(
        "erom",
        "In round k, everyone proposes to and accepts only their first k choices.",
        "Klaus and Klijn 2006",
        erom.erom,
    ),
    Method(
        "lotto",
        "In a random order, each member takes their best remaining stable outcome.",
        "Aldershof, Carducci and Lorenc 1999",
        lotto.lotto,
    ),
    Method(
        "power-balance",
        "A heuristic: as sda, with the better-off side proposing in each round.",
        _TZIAVELIS,
        power_balance.power_balance,
    ),
    Method(
        "hybrid",
        "A heuristic: power-balance, and then a local search by rotations.",
        _TZIAVELIS,
        power_balance.hybrid,
    ),
    Method(
        "hms",
        "A heuristic: local searches from many stopping points of power-balance.",
        _TZIAVELIS,
        power_balance.hms,
    ),
    Method(
        "bils",
        "A heuristic: local search from both extremes, by breaking pairs.",
        "Viet et al. 2016",
        bidirectional.bils,
    ),
    Method(
        "ibils",
        "A heuristic: local search from both extremes, by rotations.",
        _TZIAVELIS,
        bidirectional.ibils,
    ),
    Method(
        "approx",
        "Finds a gap within epsilon times the extremes' smaller gap, or shows there is none.",
        "Iwama, Miyazaki and Yanagisawa 2010",
        approx.approx,
    ),
    Method(
        "polymin",
        "A heuristic: the better of min-regret and egalitarian.",
        _TZIAVELIS,
        polymin.polymin,
    ),
    Method(
        "roommates",
        "Puts one pool into stable twos, or names an odd ring that prevents it.",
        "Irving 1985",
        roommates.roommates,
        markets=("one-pool",),
    ),
)
_BY_NAME = FrozenDict((record.name, record) for record in _RECORDS)


def methods() -> Mapping[str, Method]:
    """Every method's record, by name.

    >>> methods()["balanced"].objective
    'balance'
    """
    return _BY_NAME
