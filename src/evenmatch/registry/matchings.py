"""The stable matchings that are defined by what they achieve."""

from evenmatch.core.method import method
from evenmatch.runtime.lazy import on_first_call

with on_first_call():
    from evenmatch.stable import best_for_a_side, couples, fairest, many_to_many, middle, pool
    from evenmatch.stable.both_sides import roommates

_ONE_SIDE = "Gale and Shapley 1962; Abraham, Irving and Manlove 2007"

MATCHINGS = (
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
        called=("Gale-Shapley", "man-optimal", "student-optimal", "resident-optimal"),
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
        called=("woman-optimal", "hospital-optimal", "lecturer-optimal"),
    ),
    method(
        "balanced",
        "Makes the worse-off side's cost as low as it can be.",
        "Feder 1995",
        fairest.balanced,
        objective="balance",
        called=("balanced stable marriage",),
    ),
    method(
        "sex-equal",
        "Makes the two sides' costs as close as they can be.",
        "Gusfield and Irving 1989",
        fairest.sex_equal,
        objective="sex_equality",
        called=("sex-equal stable marriage", "equitable stable marriage"),
    ),
    method(
        "egalitarian",
        "Makes the two sides' total cost as low as it can be.",
        "Irving, Leather and Gusfield 1987",
        fairest.egalitarian,
        objective="egalitarian",
        assign=pool.egalitarian,
        markets=("one-to-one", "capacities", "one-pool"),
        called=("optimal stable marriage",),
    ),
    method(
        "min-regret",
        "Makes the worst choice that anyone receives as good as it can be.",
        "Gusfield 1987",
        fairest.min_regret,
        objective="regret",
        called=("minimum regret stable marriage",),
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
        called=("median stable matching",),
    ),
    method(
        "center",
        "Takes the stable matching that is fewest rotations from the farthest one.",
        "Cheng, McDermid and Suzuki 2011",
        middle.center,
        called=("center stable matching",),
    ),
    method(
        "uniform",
        "Draws a stable matching, each exactly as likely.",
        "evenmatch",
        middle.uniform,
        odds=middle.uniform_odds,
    ),
)

#: For markets that may have no stable matching.
POOLS_AND_COUPLES = (
    method(
        "roommates",
        "Puts one pool into stable twos, or names an odd ring that prevents it.",
        "Irving 1985",
        roommates.roommates,
        markets=("one-pool",),
        called=("stable roommates",),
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
        called=("almost stable roommates",),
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
        called=("hospitals/residents with couples", "Roth-Peranson"),
    ),
)
