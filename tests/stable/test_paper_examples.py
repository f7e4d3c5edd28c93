"""The papers' worked examples, with their checked answers."""

import json
from fractions import Fraction

import pytest
from markets import SHARED, needs_shared
from oracle import as_set

import evenmatch as em

pytestmark = needs_shared
SOURCE = SHARED / "papers/examples.json"
EXAMPLES = json.loads(SOURCE.read_text()) if SOURCE.exists() else {"markets": {}, "cases": []}


@pytest.mark.parametrize(
    "case", EXAMPLES["cases"], ids=lambda case: f"{case['source']}, {case['method']}"
)
def test_example(case):
    market = em.Market.from_dicts(**EXAMPLES["markets"][case["market"]])
    method, options, expected = case["method"], case.get("options", {}), dict(case["expect"])
    if expected.pop("loops", False):
        with pytest.raises(em.NoSolution, match="loops for ever"):
            em.match(market, method, **options)
        return
    result = em.match(market, method, **options)
    seeded = as_set(em.match(market, method, seed=seed, **options) for seed in range(150))
    if "pairs" in expected:
        assert seeded == as_set([expected.pop("pairs")])
    if "one_of" in expected:
        assert seeded == as_set(expected.pop("one_of"))
    if "outcomes" in expected:
        assert seeded == as_set(expected.pop("outcomes"))
    if method == "mutual":
        assert as_set(em.Lattice(market).mutual_outcomes()) == seeded
    if "probabilities" in expected:
        odds = em.lottery(market, method)
        assert (odds.exact, market.right_names) == (True, tuple("abcd"))
        rows = [[float(Fraction(p)) for p in row.split()] for row in expected.pop("probabilities")]
        assert odds.probabilities.tolist() == rows
    if "stable_matchings" in expected:
        assert em.Lattice(market).count() == expected.pop("stable_matchings")
    assert em.verify(market, result).stable == expected.pop("stable", True)
    assert {count: result.stats[count] for count in expected} == expected
