"""Each rule's input, wording and corner cases."""

import random
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from markets import one_sided_market, random_market, seeds, with_rules
from oracle import ranks
from rules_oracle import RulesOracle

import evenmatch as em

LEFT = {"Ana": ["X", "Y"], "Bo": ["X"], "Cy": ["X", "Z"]}
BOSSES = {"Kim": {"capacity": 1, "places": ["X", "Y"]}, "Lund": {"capacity": 2, "places": ["Z"]}}
RANKINGS = {"Kim": ["Cy", ["Ana", "Bo"]], "Lund": ["Cy"]}


def test_every_constructor_takes_supervisors_lists():
    market = em.Market.from_dicts(LEFT, RANKINGS, supervisors=BOSSES)
    table = {
        "left": ["Ana", "Ana", "Bo", "Cy", "Cy"],
        "right": ["X", "Y", "X", "X", "Z"],
        "left_rank": [1, 2, 1, 1, 2],
        "right_rank": [7, 7, 7, 3, 1],
    }
    assert em.Market.from_pairs(table, supervisors=BOSSES) == market
    assert (em.match(market).method, em.match(market).pairs) == ("left-optimal", {"Cy": "X"})
    table["right_rank"][1] = 8
    with pytest.raises(em.InputError, match="'Kim' gives 'Ana' two ranks"):
        em.Market.from_pairs(table, supervisors=BOSSES)

    bosses = {"Lund": {"capacity": 2, "places": [2]}, "Kim": {"capacity": 1, "places": [0, 1]}}
    left, right = {0: [0, 1], 1: [0], 2: [0, 2]}, {"Lund": [2], "Kim": [2, 0, 1]}
    numbered, no = em.Market.from_dicts(left, right, supervisors=bosses), np.nan
    rows = [list(left.values()), list(right.values())]
    assert em.Market.from_arrays(*rows, supervisors=bosses) == numbered
    scores = [[2, 1, no], [1, no, no], [2, no, 1]], [[no, 2], [no, 1], [1, 3]]
    assert em.Market.from_scores(*scores, supervisors=bosses) == numbered


@pytest.mark.parametrize(
    ("right", "rules", "words"),
    [
        (None, {"minimum": 2}, "Did you mean 'minimums'"),
        (None, {"minimums": {"X": -1}}, "is not a minimum"),
        (None, {"minimums": {"W": 1}}, "'W' is not a place"),
        (None, {"pinned": {"Anna": "X"}}, "Did you mean 'Ana'"),
        (None, {"pinned": [("Ana", "X")]}, "Give a dict"),
        (None, {"forbidden": ["AX"]}, "is not a pair"),
        (None, {"forbidden": [("Ana", ["X"])]}, "is not a place"),
        (None, {"unlisted": "first"}, "Use one of: unacceptable, last"),
        (None, {"leftovers": "yes"}, "Use True or False"),
        (None, {"roster": "Ana"}, "Give a list"),
        (None, {"merit": ["Ana", "Bo"]}, "'Cy' is missing"),
        (None, {"merit": {"Ana": 1, "Bo": 2, "Cy": "top"}}, "is not a score"),
        (None, {"supervisors": {"Kim": 3}}, "is not a supervisor"),
        (None, {"supervisors": {"Kim": {"capacity": 1, "places": ["x"]}}}, "Did you mean 'X'"),
        (None, {"supervisors": BOSSES | {"Mo": BOSSES["Lund"]}}, "also belongs to 'Lund'"),
        ({"X": [], "Y": [], "Z": []}, {"supervisors": BOSSES}, "'X' is not a supervisor"),
        ({"Kim": []}, {"supervisors": BOSSES}, "'Lund' has no list"),
        ({"Kim": []}, {"supervisors": {"Kim": BOSSES["Kim"]}}, "not in any supervisor's places"),
        (RANKINGS, {"supervisors": BOSSES, "merit": list(LEFT)}, "Leave one of the two out"),
    ],
)
def test_bad_rules(right, rules, words):
    with pytest.raises(em.InputError, match=words):
        em.Market.from_dicts(LEFT, right, **rules)


def test_faults_in_lists_and_in_rules_come_together():
    with pytest.raises(em.InputError) as caught:
        em.Market.from_dicts({"Ana": ["X", "X"]}, capacities=-1, pinned={"Bo": "X"})
    assert len(caught.value.faults) == 3


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"minimums": {"Y": 2, "X": 1}}, "'Y' needs 2, but only 1 person lists it"),
        ({"minimums": {"X": 2, "Y": 1, "Z": 1}}, "need 4 between them, but only 3 people list any"),
        ({"minimums": {"X": 3, "Z": 1, "Y": 1}}, "^'X' and '.' need 4 between them"),
        ({"minimums": {"X": 4}}, "'X' needs 4, but has 3 seats"),
        ({"minimums": {"Y": 1}, "pinned": {"Ana": "X"}}, "0 people can go to it, given the pins"),
        ({"minimums": {"X": 1, "Y": 1}, "supervisors": BOSSES}, "takes 1, but .* 1 at 'X' and 1"),
        ({"pinned": {"Ana": "X"}, "forbidden": [("Ana", "X")]}, "both pinned to and forbidden"),
        ({"pinned": {"Ana": "X", "Bo": "Y"}, "supervisors": BOSSES}, "pins of 'Ana' and 'Bo'"),
    ],
)
def test_no_solution_names_a_small_conflict(rules, words):
    market = em.Market.from_dicts(LEFT, capacities=3, **rules)
    with pytest.raises(em.NoSolution, match=words):
        em.match(market)


def test_two_sided_shortfalls_say_where_and_why():
    right = {"X": ["Ana", "Bo", "Cy"], "Y": ["Ana"], "Z": []}
    with pytest.raises(em.NoSolution) as caught:
        em.match(em.Market.from_dicts(LEFT, right, 3, minimums=1))
    lines = str(caught.value).splitlines()
    assert lines[1].endswith("1 more person: 1 placed where they like it as much or more.")
    assert lines[2] == "  'Z' needs 1 and has 0. It is listed by 1 more person: 1 not on its list."


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"supervisors": BOSSES}, "The supervisor 'Kim' is over their cap of 1, with 2."),
        ({"minimums": {"Z": 1}}, "'Z' is under its minimum of 1, with 0."),
        ({"minimums": 2, "may_close": True, "pinned": {"Bo": "X"}}, "'X' is under its minimum"),
        ({"pinned": {"Cy": "Z"}}, "'Cy' is pinned to 'Z', but is not there."),
        ({"forbidden": [("Bo", "X")]}, "'Bo' is placed at 'X', which is forbidden."),
    ],
)
def test_verify_words_each_breach(rules, words):
    verdict = em.verify(em.Market.from_dicts(LEFT, **rules), {"Ana": "Y", "Bo": "X"})
    assert verdict.violations[0].startswith(words)


def test_verify_lists_what_a_pin_overrides():
    right = {"X": ["Ana", "Bo", "Cy"], "Y": ["Ana"], "Z": ["Cy"]}
    result = em.match(em.Market.from_dicts(LEFT, right, pinned={"Cy": "X", "Bo": "Z"}))
    verdict = em.verify(result.market, result)
    assert (result.pairs, verdict.stable) == ({"Ana": "Y", "Bo": "Z", "Cy": "X"}, True)
    assert verdict.overrides == (
        "'Bo' is pinned to 'Z', but did not list it.",
        "'Bo' is pinned to 'Z', which did not list them.",
        "'Ana' and 'X' would both rather be together, but for a pin.",
        "'Bo' and 'X' would both rather be together, but for a pin.",
    )


def test_a_leftover_in_a_seat_that_someone_asked_for_blocks():
    market = em.Market.from_dicts(LEFT, roster=["Di"], leftovers=True)
    assert em.verify(market, {"Ana": "Y", "Cy": "Z", "Di": "X"}).blocking_pairs[1] == ("Bo", "X")


def test_an_earlier_result_pins_everyone_in_it():
    earlier = em.match(em.Market.from_dicts({"Ana": ["X", "Y"]}, {"X": ["Ana"], "Y": ["Ana"]}))
    right = {"X": ["Bo", "Ana"], "Y": ["Bo", "Ana"]}
    later = em.Market.from_dicts({"Ana": ["X", "Y"], "Bo": ["X", "Y"]}, right, pinned=earlier)
    assert em.match(later).pairs == {"Ana": "X", "Bo": "Y"}
    assert em.match(later, "dacc", start=earlier).stats["dropped_from_start"] == ()


@given(seeds)
def test_unlisted_last_is_a_last_tie(seed):
    arguments = random_market(random.Random(seed), ties=True)

    def filled(lists, others):
        rests = {name: [o for o in others if o not in row] for name, row in ranks(lists).items()}
        return {name: row + [rests[name]] * bool(rests[name]) for name, row in lists.items()}

    left, right = arguments["left"], arguments["right"]
    whole = arguments | {"left": filled(left, right), "right": filled(right, left)}
    assert em.Market.from_dicts(**arguments, unlisted="last") == em.Market.from_dicts(**whole)
    one_side = em.Market.from_dicts(**arguments, unlisted="unacceptable,last")
    expected = em.Market.from_dicts(**whole | {"left": left})
    assert em.match(one_side, ties="lottery").pairs == em.match(expected, ties="lottery").pairs


@given(seeds)
def test_merit_is_every_places_list(seed):
    rng = random.Random(seed)
    arguments = one_sided_market(rng, ties=True)
    scores = {person: rng.randint(0, 4) for person in arguments["left"]}
    tiers = [[p for p in scores if scores[p] == s] for s in sorted({*scores.values()})[::-1]]
    market = em.Market.from_dicts(**arguments, merit=scores)
    assert market == em.Market.from_dicts(**arguments, merit=tiers)
    assert market == em.Market.from_dicts(**market.to_dicts())
    spelt = em.Market.from_dicts(**arguments | {"right": dict.fromkeys(market.right_names, tiers)})
    ours, theirs = (em.match(m, "left-optimal", seed=seed, ties="lottery") for m in (market, spelt))
    assert (ours.pairs, ours.costs) == (theirs.pairs, theirs.costs)


@pytest.mark.parametrize("is_one_sided", [False, True])
@given(seeds)
def test_even_groups_differ_by_one_at_most(is_one_sided, seed):
    arguments = random_market(random.Random(seed), ties=True, most=12)
    right = None if is_one_sided else arguments["right"]
    capacities = dict.fromkeys(arguments["capacities"], 99)
    rules = {"even": True, "roster": ["y", "z"], "leftovers": True}
    result = em.match(em.Market.from_dicts(arguments["left"], right, capacities, **rules))
    sizes = [Counter(result.pairs.values())[place] for place in capacities]
    if sizes:
        assert max(sizes) - min(sizes) <= 1
        assert result.unplaced == ()


def test_even_groups_keep_within_given_capacities():
    left = {person: ["X", "Y", "Z"] for person in range(8)}
    market = em.Market.from_dicts(left, capacities={"X": 1, "Y": 9, "Z": 9}, even=True)
    assert Counter(em.match(market).pairs.values()) == {"X": 1, "Y": 4, "Z": 3}


def test_those_on_the_roster_who_never_answered_do_not_compete():
    rules = {"roster": ["Al", "Ana", "Zed"], "unlisted": "last"}
    table = {"left": ["Ana", "Bo"], "right": ["X", "Y"], "left_rank": [1, 1]}
    market = em.Market.from_pairs(table, **rules)
    assert market == em.Market.from_dicts({"Ana": ["X"], "Bo": ["Y"]}, **rules)
    assert market.to_dicts()["left"] == {"Ana": ["X", "Y"], "Bo": ["Y", "X"], "Al": [], "Zed": []}


@pytest.mark.parametrize("method", ["serial", "probabilistic-serial", "greedy"])
@given(seeds)
def test_lotteries_keep_to_the_rules(method, seed):
    rng = random.Random(seed)
    arguments = with_rules(rng, one_sided_market(rng, most=4), em.methods()[method].rules)
    oracle, market = RulesOracle(**arguments), em.Market.from_dicts(**arguments)
    if oracle.solutions:
        samples = 2 if method == "greedy" or oracle.leftovers else None
        odds = em.lottery(market, method, samples=samples)
        rows, columns = market.left_names.index, market.right_names.index
        assert all(odds.probabilities[rows(p), columns(q)] == 1 for p, q in oracle.pinned.items())
        assert not any(odds.probabilities[rows(p), columns(q)] for p, q in oracle.forbidden)
        assert em.measures.welfare_loss(odds) > -1e-9


def test_what_cannot_honour_a_rule_says_so():
    market = em.Market.from_dicts(LEFT, RANKINGS, supervisors=BOSSES)
    assert em.compare(market)["method"].to_list() == ["left-optimal", "right-optimal", "blend"]
    with pytest.raises(em.InputError, match="cannot honour supervisors"):
        em.Lattice(market)
    with pytest.raises(em.InputError, match="cannot honour supervisors"):
        em.lottery(market, "left-optimal", samples=3).decompose()
    with pytest.raises(em.InputError, match="These can: utilitarian, greedy, generous"):
        em.match(em.Market.from_dicts(LEFT), "serial", ties="maximize")


def test_closing_at_the_time_limit_is_valid_and_not_proved():
    market = em.Market.from_dicts(LEFT, capacities=2, minimums=2, may_close=True)
    result = em.match(market, time_limit=0)
    assert (result.optimal, result.bound, em.verify(market, result).stable) == (False, None, True)
