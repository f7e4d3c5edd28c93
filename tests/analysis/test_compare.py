import pytest
from command import EXAMPLE

import evenmatch as em


def test_each_row_is_that_methods_result():
    market = em.read(*EXAMPLE)
    table = em.compare(market, seed=3)
    two_sided = {name for name, record in em.methods().items() if "one-to-one" in record.markets}
    assert two_sided - set(table["method"]) == {"2da", "b2da"}
    for row in table.rows(named=True):
        result = em.match(market, row["method"], seed=3)
        assert (row["left"], row["regret"]) == (result.costs.left, result.costs.regret)
        if not row["stable"]:
            assert row["method"] in ("boston", "adaptive-boston", "ttc", "blend")
            assert row["balance_gap"] is None
            continue
        assert (row["balance_gap"], row["sex_equality_gap"]) == (
            row["balance"] - 6,
            row["sex_equality"],
        )
        assert (row["proposals"], row["stable"]) == (result.stats.get("proposals"), True)


def test_a_one_sided_market_has_welfare():
    market = em.Market.from_dicts({"a": ["X", "Y", "Z"], "b": ["X", "Z"], "c": ["Y"]})
    rows = {row["method"]: row for row in em.compare(market).rows(named=True)}
    assert {*rows} == {name for name, r in em.methods().items() if "one-sided" in r.markets}
    best = rows["utilitarian"]
    assert (best["utilitarian_welfare"], best["egalitarian_welfare"], best["welfare_loss"]) == (
        8,
        2,
        0,
    )
    assert all(row["welfare_loss"] == 1 - row["utilitarian_welfare"] / 8 for row in rows.values())
    assert rows["tlqg"]["pareto_efficient"]


def test_a_method_with_no_answer_has_a_note():
    market = em.Market.from_dicts({"a": ["Y", "X"]}, {"X": ["a"], "Y": []})
    row = em.compare(market, ["approx"]).row(0, named=True)
    assert (row["balance"], row["note"][:18]) == (None, "No stable matching")


def test_there_is_no_gap_without_a_proof():
    market = em.Market.from_scores([[2, 1], [2, 1]], [[1, 1], [1, 1]])
    assert em.compare(market, ["dacc"])["balance_gap"].to_list() == [None]


def test_bad_arguments_are_errors_not_notes():
    market = em.read(*EXAMPLE)
    with pytest.raises(em.InputError, match=r"(?s)'fair'.*roommates cannot take"):
        em.compare(market, ["fair", "roommates"])
    with pytest.raises(em.InputError, match="seed is -1"):
        em.compare(market, seed=-1)
