"""The papers' two-sided procedures and heuristics."""

from evenmatch.core.method import method
from evenmatch.runtime.lazy import on_first_call

with on_first_call():
    from evenmatch.stable import lotto, rounds
    from evenmatch.stable.both_sides import dacc, erom, mutual, strongly
    from evenmatch.stable.heuristics import approx, bidirectional, polymin, power_balance

_GUTIN, _DWORCZAK, _TZIAVELIS = "Gutin et al.", "Dworczak", "Tziavelis et al. 2019"

PROCEDURES = (
    method(
        "da",
        "One side proposes in rounds, and the other holds its best offers.",
        "Gale and Shapley 1962",
        rounds.da,
        chance="none",
        strategy_proof="left",
        serves="left",
        called=("Deferred Acceptance", "Gale-Shapley", "1DA"),
    ),
    method(
        "ada",
        "As da, but nobody proposes where they are sure to be rejected.",
        _GUTIN,
        rounds.ada,
        chance="none",
        strategy_proof="left",
        serves="left",
        called=("Accelerated Deferred Acceptance",),
    ),
    method(
        "dacc",
        "Both sides propose in any order, and whoever is deceived proposes at once.",
        _DWORCZAK,
        dacc.dacc,
        markets=("one-to-one", "capacities", "one-pool"),
        called=("Deferred Acceptance with Compensation Chains",),
    ),
    method(
        "dacc-a",
        "As dacc, but proposals go only to those who have had a turn.",
        _DWORCZAK,
        dacc.dacc_a,
        called=("DACC+A",),
    ),
    method(
        "dacc-b",
        "As dacc, but whoever is rejected or divorced proposes at once.",
        _DWORCZAK,
        dacc.dacc_b,
        called=("DACC+B",),
    ),
    method(
        "random-order",
        "Members arrive one by one, and the market settles after each.",
        "Ma 1996",
        dacc.random_order,
        chance="order",
        called=("Random Order Mechanism",),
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
        called=("Two-Sided Deferred Acceptance",),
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
        called=("Budget-Based Two-Sided Deferred Acceptance",),
    ),
    method(
        "sda",
        "Both sides propose in any order, and accept only what meets their own next aim.",
        _TZIAVELIS,
        strongly.sda,
        called=("Strongly Deferred Acceptance",),
    ),
    method(
        "mda",
        "As sda, changing sides at each monotonic event and ending by Compromise.",
        _TZIAVELIS,
        strongly.mda,
        called=("Monotonic Deferred Acceptance",),
    ),
    method(
        "mutual",
        "Everyone proposes to a widening set at once, and a coin breaks each cycle.",
        "Kuvalekar 2015",
        mutual.mutual,
        called=("A Fair Algorithm in a Marriage Market",),
    ),
    method(
        "erom",
        "In round k, everyone proposes to and accepts only their first k choices.",
        "Klaus and Klijn 2006",
        erom.erom,
        chance="order",
        called=("Equitable Random Order Mechanism",),
    ),
    method(
        "lotto",
        "In a random order, each member takes their best remaining stable outcome.",
        "Aldershof, Carducci and Lorenc 1999",
        lotto.lotto,
        chance="order",
        called=("Employment by Lotto",),
    ),
    method(
        "power-balance",
        "A heuristic: as sda, with the better-off side proposing in each round.",
        _TZIAVELIS,
        power_balance.power_balance,
        chance="order",
        called=("PowerBalance",),
    ),
    method(
        "hybrid",
        "A heuristic by Deferred Local Search: power-balance, and then steps by rotations.",
        _TZIAVELIS,
        power_balance.hybrid,
        chance="order",
        called=("Deferred Local Search", "DLS"),
    ),
    method(
        "hms",
        "A heuristic by Deferred Local Search, from many stopping points of power-balance.",
        _TZIAVELIS,
        power_balance.hms,
        chance="order",
        called=("HybridMultiSearch", "Deferred Local Search", "DLS"),
    ),
    method(
        "bils",
        "A heuristic: local search from both extremes, by breaking pairs.",
        "Viet et al. 2016",
        bidirectional.bils,
        called=("bidirectional local search",),
    ),
    method(
        "ibils",
        "A heuristic: local search from both extremes, by rotations.",
        _TZIAVELIS,
        bidirectional.ibils,
        called=("rotation-based BiLS",),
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
)
