import pytest
from command import EXAMPLE

import evenmatch as em


def test_each_row_is_that_methods_result():
    market = em.read(*EXAMPLE)
    table = em.compare(market, seed=3)
    assert set(em.methods()) - set(table["method"]) == {"2da", "b2da", "roommates"}
    for row in table.rows(named=True):
        result = em.match(market, row["method"], seed=3)
        assert (row["left"], row["regret"]) == (result.costs.left, result.costs.regret)
        assert (row["balance_gap"], row["sex_equality_gap"]) == (
            row["balance"] - 6,
            row["sex_equality"],
        )
        assert (row["proposals"], row["stable"]) == (result.stats.get("proposals"), True)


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
