from collections import Counter

import pytest
from hypothesis import given
from markets import seeds, small_markets
from oracle import Oracle

import evenmatch as em


@pytest.mark.parametrize("method", ["left-optimal", "right-optimal", "balanced"])
@given(small_markets(ties=True), seeds)
def test_no_stable_matching_improves_on_the_improved(method, arguments, seed):
    pairs = em.match(em.Market.from_dicts(**arguments), method, seed=seed).pairs
    oracle, served = Oracle(**arguments), em.methods()[method].serves
    assert not any(oracle.dominates(pairs, other, served) for other in oracle.stable_matchings())


@pytest.mark.parametrize(
    "method", [name for name, r in em.methods().items() if r.objective and r.stable]
)
def test_improving_places_someone_whom_the_lot_left_out(method):
    market = em.Market.from_dicts(
        {"Ana": [["X", "Y"]], "Bo": ["X"]}, {"X": [["Ana", "Bo"]], "Y": ["Ana"]}
    )
    assert any(em.match(market, method, seed=s, ties="lottery").unplaced for s in range(20))
    assert all(em.match(market, method, seed=s).pairs == {"Ana": "Y", "Bo": "X"} for s in range(20))


@pytest.mark.parametrize("ties", ["lottery", "improve"])
def test_no_name_has_an_advantage(ties):
    people = ["Ana", "Bo", "Cy"]
    market = em.Market.from_dicts({p: ["X"] for p in people}, {"X": [people]})
    winners = Counter(p for s in range(300) for p in em.match(market, seed=s, ties=ties).pairs)
    assert all(75 <= winners[person] <= 125 for person in people)


def test_a_lot_is_not_a_proof():
    market = em.Market.from_dicts(
        {"Ana": ["X", "Y"], "Bo": ["X", "Y"]}, {"X": [["Ana", "Bo"]], "Y": ["Ana", "Bo"]}
    )
    result = em.match(market)
    assert (result.optimal, result.bound) == (False, None)


def test_everyone_at_a_first_choice_is_a_proof():
    market = em.Market.from_dicts({"Ana": [["X", "Y"]]}, {"X": ["Ana"], "Y": ["Ana"]})
    result = em.match(market)
    assert (result.optimal, result.bound) == (True, 0)


def test_a_tie_that_can_decide_nothing_keeps_the_proof():
    market = em.Market.from_dicts({"Ana": ["Z", ["X", "Y"]]}, {"X": ["Ana"], "Y": [], "Z": []})
    result = em.match(market)
    assert (result.optimal, result.bound) == (True, 1)
