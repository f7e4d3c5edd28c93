"""Friends, teams, kinds, quotas, withdrawals, and the further forms of the older rules."""

import math
import random
from collections import Counter
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from markets import mixed_market, seeds
from several_oracle import SeveralOracle

import evenmatch as em
from evenmatch.core.lots import Lots
from evenmatch.core.market import model_of
from evenmatch.runtime.deadline import Deadline
from evenmatch.solvers.conflicts import rules_alone
from evenmatch.solvers.narrowing import Narrowing
from evenmatch.solvers.programme import BONDS

LISTS = {"Ana": ["X", "Y"], "Bo": ["Y", "X"], "Cy": ["X", "Y"], "Di": ["X", "Z"]}
KINDS = {"Ana": ["girl", 2], "Bo": ["boy", 1], "Cy": ["boy", 2], "Di": ["girl", 1]}


def market(capacities=2, lists=LISTS, **rules):
    return em.Market.from_dicts(lists, capacities=capacities, **rules)


def sizes(result):
    return Counter(place for held in result.assignments.values() for place in held)


@pytest.mark.parametrize(
    ("rules", "pairs", "words"),
    [
        ({"together": [["Ana", "Bo"]]}, {"Ana": "X"}, "'Ana' and 'Bo' must be together"),
        (
            {"together": [{"people": ["Ana", "Bo"], "least": 2}], "loads": 2},
            {"Ana": ["X", "Y"], "Bo": "Y"},
            "together for 2 places, but share 1",
        ),
        ({"apart": [["Ana", "Bo", "Cy"]]}, {"Ana": "X", "Cy": "X"}, "must be apart, but share 'X'"),
        ({"sizes": {"Ana": 2}}, {"Ana": "X", "Cy": "X"}, "over its capacity of 2, with 3"),
        ({"open_to": {"X": [2]}}, {"Di": "X"}, "which is open only to 2"),
        ({"quotas": {"X": {"girl": (None, 1)}}}, {"Ana": "X", "Di": "X"}, "over its quota"),
        ({"quotas": {"X": {"boy": (1, None)}}}, {}, "under its quota of at least 1"),
        ({"withdrawn": ["Bo"]}, {"Bo": "Y"}, "'Bo' has withdrawn"),
        ({"withdrawn": ["Y"]}, {"Bo": "Y"}, "which has been withdrawn"),
        ({"minimums": {"Y": 1, "Z": 1}, "may_close": ["Z"]}, {}, "'Y' is under its minimum"),
    ],
)
def test_verify_catches_each_broken_rule(rules, pairs, words):
    (violation,) = em.verify(market(kinds=KINDS, **rules), pairs).violations
    assert words in violation


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"together": ["Ana", "Bo"]}, "group 1: 'Ana' is not a list of people"),
        ({"together": [["Ana", "Boo"]]}, "'Boo' is not a person.*Did you mean 'Bo'"),
        ({"together": [{"folk": ["Ana", "Bo"]}]}, "is no group"),
        ({"apart": [["Ana"]]}, "two or more"),
        ({"apart": "Ana"}, "Give a list of groups"),
        ({"sizes": {"Ana": 0}}, r"sizes\['Ana'\]: 0 is not a size"),
        ({"sizes": 2}, "Give a dict by name"),
        ({"open_to": {"X": ["girl"]}}, "nobody has kinds"),
        ({"kinds": KINDS, "open_to": {"X": ["Girl"]}}, "Did you mean 'girl'"),
        ({"kinds": KINDS, "quotas": {"X": {"2": (1, 2)}}}, "Did you mean 2"),
        ({"kinds": KINDS, "quotas": {"X": {"boy": 1}}}, r"Write \(least, most\)"),
        ({"kinds": KINDS, "quotas": {"X": {"boy": (2, 1)}}}, "is above the most"),
        ({"kinds": KINDS, "quotas": {"W": {"boy": (1, 1)}}}, "'W' is not a place"),
        ({"withdrawn": ["Anna"]}, "Did you mean 'Ana'"),
        ({"may_close": ["W"]}, "'W' is not a place"),
        ({"even": "iffree"}, "or 'if-free'"),
        ({"leftovers": "full"}, "or 'fill'"),
    ],
)
def test_bad_input_names_the_place_and_the_remedy(rules, words):
    with pytest.raises(em.InputError, match=words):
        market(**rules)


def test_a_kind_that_nobody_has_is_allowed_with_a_warning(caplog):
    result = em.match(market(kinds=KINDS, open_to={"X": ["girls"]}))
    assert "nobody is of the kind 'girls'. Did you mean 'girl'?" in caplog.text
    assert "X" not in sizes(result)


@pytest.mark.parametrize("rule", ["together", "apart", "sizes", "quotas"])
def test_stable_methods_refuse_and_name_blend(rule):
    values = {"sizes": {"Ana": 2}, "quotas": {"X": {"boy": (0, 1)}}}
    rules = {"kinds": KINDS, rule: values.get(rule, [["Ana", "Bo"]])}
    with pytest.raises(em.InputError, match=f"cannot honour {rule}. These can: blend.$"):
        em.match(market(merit=list(LISTS), **rules))
    assert em.verify(market(**rules), em.match(market(**rules))).pareto_efficient is None


def test_a_team_counts_in_the_rounds_and_the_totals_but_not_for_the_worst_off():
    lists = {"Team": ["Y", "X"], "Ana": ["X"], "Bo": ["X"]}
    result = em.match(market({"X": 3, "Y": 0}, lists, sizes={"Team": 3}, points=[5, 2]))
    assert (result.pairs, result.costs.left, result.bound) == ({"Team": "X"}, 3, 6)
    assert (result.stats["points"], result.stats["least_points"]) == (6, 2)


def test_a_team_with_too_many_pins_has_no_solution():
    with pytest.raises(em.NoSolution, match="'Ana' takes 1 place, too few for the pins"):
        em.match(market(9, sizes={"Ana": 3}, pinned={"Ana": ["X", "Y", "Z"]}))


def test_a_friend_who_never_answered_comes_along_as_a_leftover():
    rules = {"roster": ["Eve"], "together": [["Di", "Eve"]]}
    assert "Di" in em.match(market(**rules)).unplaced
    result = em.match(market(leftovers=True, **rules))
    assert (result.pairs["Di"], result.pairs["Eve"], result.leftovers) == ("Z", "Z", ("Eve",))


def test_an_activity_stands_for_its_places_in_each_rule():
    rules = {"open_to": {"X": [2]}, "quotas": {"Y": {"boy": (0, 1)}}, "withdrawn": ["Z"]}
    saved = market(periods=["am", "pm"], kinds=KINDS, may_close=["X"], **rules).to_dicts()
    assert [[*saved[rule]] for rule in ("may_close", *rules)] == [
        [f"{name} (am)", f"{name} (pm)"] for name in "XXYZ"
    ]


def test_the_withdrawn_lose_their_pins_and_minimums_and_are_not_unplaced():
    earlier = em.match(market())
    result = em.match(market(pinned=earlier, minimums={"Z": 1}, withdrawn=["Ana", "Z"]))
    assert result.pairs == {"Bo": "Y", "Cy": "X", "Di": "X"} | {
        p: q for p, q in earlier.pairs.items() if p != "Ana" and q != "Z"
    }
    assert (result.unplaced, em.explain(result, "Ana")) == ((), "Ana has withdrawn.")
    assert em.measures.welfare(result).egalitarian > 0


def test_a_name_on_both_sides_is_withdrawn_by_its_side(tmp_path):
    with pytest.raises(em.InputError, match=r"Write \('left', 0\) or \('right', 0\)"):
        em.Market.from_arrays([[0, 1], [0, 1]], withdrawn=[0])
    for side, pairs in (("left", {1: 0}), ("right", {0: 1})):
        built = em.Market.from_arrays([[0, 1], [0, -1]], withdrawn=[(side, 0)])
        em.write(built, tmp_path / "market.json")
        assert em.match(em.read(tmp_path / "market.json")).pairs == pairs


@pytest.mark.parametrize("capacities", [math.inf, {"X": None}, {"X": math.inf}])
def test_a_capacity_with_no_limit(capacities, tmp_path):
    result = em.match(built := market(capacities))
    assert (sizes(result)["X"], built.to_dicts()["capacities"]["X"]) == (3, None)
    assert em.explain(result, "X").startswith("X has 3 for its unlimited seats")
    for suffix in ("html", "xlsx", "csv"):
        em.write(result, tmp_path / f"result.{suffix}")
    em.write(built, tmp_path / "market.json")
    assert em.read(tmp_path / "market.json") == built


@pytest.mark.parametrize("rules", [{}, {"apart": [["Ana", "Bo"]]}])
def test_leftovers_can_fill_the_fullest_places(rules):
    absent = ["e", "f", "g", "h"]
    result = em.match(market({"X": 5, "Y": 4, "Z": 4}, roster=absent, leftovers="fill", **rules))
    assert sizes(result) == {"X": 5, "Y": 3}


@pytest.mark.parametrize("rules", [{}, {"apart": [["Ana", "Gus"]]}])
@pytest.mark.parametrize("spare", [0, 1])
def test_a_minimum_takes_those_who_never_answered_first(rules, spare):
    seats, lists = {"X": 1, "Y": 1, "Z": spare}, {"Ana": ["X"], "Bo": ["X"], "Gus": []}
    built = market(seats, lists, minimums={"Y": 1}, leftovers=True, **rules)
    results = [em.match(built, seed=seed) for seed in range(12)]
    assert {(result.pairs["Gus"], len(result.pairs)) for result in results} == {("Y", 2 + spare)}


@given(seeds)
def test_even_fills_every_seat_that_the_supervisors_allow(seed):
    rng, places = random.Random(seed), list("VWXYZ")
    people = [f"p{i}" for i in range(rng.randint(1, 16))]
    theirs = {"s": places[:2], "t": places[2:4], "u": places[4:]}
    caps = {name: rng.choice([0, 1, 3, 4, 5, 7, None]) for name in theirs}
    built = em.Market.from_dicts(
        {person: rng.sample(places, 5) for person in people},
        dict.fromkeys(theirs, people) if rng.random() < 0.5 else None,
        supervisors={name: {"capacity": caps[name], "places": theirs[name]} for name in theirs},
        even=True,
    )
    found, caps = sizes(em.match(built)), {s: 99 if cap is None else cap for s, cap in caps.items()}
    assert found.total() == min(len(people), sum(caps.values()))
    for (name, own), other in product(theirs.items(), places):
        is_full = sum(found[place] for place in own) == caps[name]
        assert all(found[other] - found[q] <= 1 or (is_full and other not in own) for q in own)


def can_hold(programme, held):
    """By trying every set of pairs."""
    n = len(programme.person)
    made = (np.arange(2**n)[:, np.newaxis] >> np.arange(n)) & 1
    is_valid = np.ones(len(made), np.bool_)
    for bounds in held:
        for group in bounds.groups_in(programme):
            is_valid &= keeps(programme, made, bounds, group)
    return is_valid.any()


def keeps(programme, made, bounds, group):
    at = programme.place[:, np.newaxis] == np.arange(programme.n_places)
    if bounds.limits == BONDS:
        people = programme.bonds.person[programme.bonds.group == group]
        there = made @ (at & np.isin(programme.person, people)[:, np.newaxis]).astype(int)
        shared, least = (there == len(people)).sum(axis=1), programme.bonds.least[group]
        return shared >= least if least > 0 else shared == (there > 0).sum(axis=1)
    limits = programme.limits[bounds.limits]
    weights = np.array([limits.counts(pair)[group] for pair in np.eye(made.shape[1], dtype=bool)])
    if not bounds.is_least:
        return made @ weights <= limits.most[group]
    home = -1 if limits.unless_empty is None else limits.unless_empty[group]
    return (made @ weights >= limits.least[group]) | ((home >= 0) & (made @ at[:, home] == 0))


@settings(max_examples=settings().max_examples * 3)
@given(seeds)
def test_a_conflict_is_real_and_dropping_any_one_of_its_rules_ends_it(seed):
    built = em.Market.from_dicts(**mixed_market(random.Random(seed)))
    programme = rules_alone(model_of(built))
    if len(programme.person) > 14 or SeveralOracle(**built.to_dicts()).best("greedy"):
        return
    held, is_minimal = Narrowing(programme, Lots(0), Deadline(60)).conflict()
    assert is_minimal
    assert not can_hold(programme, held)
    for index, bounds in enumerate(held):
        for item in bounds.items:
            fewer = bounds._replace(items=bounds.items[bounds.items != item])
            assert can_hold(programme, [*held[:index], fewer, *held[index + 1 :]])


def test_a_conflict_names_its_rules_and_no_others():
    rules = {
        "pinned": {"Ana": "X"},
        "together": [["Ana", "Bo"], ["Cy", "Di"]],
        "quotas": {"X": {"boy": (None, 0)}, "Y": {"girl": (None, 1)}},
    }
    with pytest.raises(em.NoSolution) as error:
        em.match(market(4, kinds=KINDS, **rules))
    assert str(error.value).splitlines()[1:-1] == [
        "  'Ana' is pinned to 'X'.",
        "  'X' has a quota of at most 0 for 'boy'.",
        "  'Ana' and 'Bo' stay together.",
    ]
    for dropped in rules:
        assert em.match(market(4, kinds=KINDS, **rules | {dropped: None})).optimal
