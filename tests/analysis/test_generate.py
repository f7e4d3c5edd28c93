import numpy as np
import pytest

import evenmatch as em


def lists(market):
    return [np.array(list(market.to_dicts()[side].values())) for side in ("left", "right")]


@pytest.mark.parametrize("name", ["uniform", "discrete", "gauss", "uniform_discrete", "correlated"])
def test_lists_are_complete_and_follow_the_seed(name):
    make = getattr(em.generate, name)
    assert make(20, seed=1) == make(20, seed=1) != make(20, seed=2)
    assert all((np.sort(side) == np.arange(20)).all() for side in lists(make(20)))
    assert make(0).left_names == ()


def test_the_hot_set_is_two_fifths():
    def agree_on_the_top(side):
        return len(np.unique(side[:, :20])) == 20 and len(np.unique(side[:, :19])) == 20

    assert list(map(agree_on_the_top, lists(em.generate.discrete(50)))) == [True, True]
    assert list(map(agree_on_the_top, lists(em.generate.uniform_discrete(50)))) == [False, True]


def test_gauss_has_the_papers_noise():
    # i beats j when i + X > j + Y: at a distance of 0.4 n that has the chance Phi(1 / sqrt 2).
    positions = np.argsort(lists(em.generate.gauss(200))[0], axis=1)
    assert (positions[:, 80:] < positions[:, :120]).mean() == pytest.approx(0.760, abs=0.01)


def test_correlated_runs_from_uniform_to_unanimous():
    def first_choices(c):
        return len(np.unique(lists(em.generate.correlated(200, c=c))[0][:, 0]))

    assert first_choices(1) == 1 < first_choices(0.9) < 20 < 110 < first_choices(0)


def test_correlated_reproduces_the_papers_proposals():
    result = em.match(em.generate.correlated(4096, c=0.9), "left-optimal")
    assert result.stats["proposals"] == pytest.approx(7_637_702, rel=0.01)


@pytest.mark.parametrize("arguments", [{"n": -1}, {"n": 2.5}, {"n": 10**7}, {"n": 3, "c": 1.5}])
def test_bad_arguments(arguments):
    with pytest.raises(em.InputError, match="from 0 to"):
        em.generate.correlated(**arguments)
