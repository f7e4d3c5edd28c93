import random

import pytest
from families import irving_leather, padded, swaps

import evenmatch as em


def sixty_swaps(seed):
    rng = random.Random(seed)
    return [(rng.randint(2, 80), rng.randint(2, 80)) for _ in range(60)]


@pytest.mark.parametrize("seed", range(3))
def test_sixty_swaps_balanced_equals_the_knapsack(seed):
    gaps = sixty_swaps(seed)
    least_right = {0: sum(fall for _, fall in gaps)}
    for rise, fall in gaps:
        for left, right in list(least_right.items()):
            least_right[left + rise] = min(right - fall, least_right.get(left + rise, right))
    market = em.Market.from_dicts(**swaps(gaps))
    result = em.match(market, "balanced")
    assert result.stats["rotations"] == 60
    assert result.optimal
    assert result.costs.balance == min(map(max, least_right.items()))
    assert em.verify(market, result).stable


@pytest.mark.parametrize("unit", [1, 7])
def test_sixty_swaps_sex_equal_equals_the_subset_sum(unit):
    gaps = [(rise, fall + -(rise + fall) % unit) for rise, fall in sixty_swaps(0)]
    differences = {sum(fall for _, fall in gaps)}
    for rise, fall in gaps:
        differences |= {difference - rise - fall for difference in differences}
    result = em.match(em.Market.from_dicts(**swaps(gaps)), "sex-equal")
    assert result.optimal
    assert result.costs.sex_equality == min(map(abs, differences))


@pytest.mark.parametrize("method", ["balanced", "sex-equal", "equal-concession"])
def test_at_the_time_limit_the_result_is_stable_and_the_bound_holds(method):
    market = em.Market.from_dicts(**padded(irving_leather(32), random.Random(0), 9))
    stopped, finished = em.match(market, method, time_limit=0), em.match(market, method)
    assert em.verify(market, stopped).stable
    assert stopped.optimal is False
    assert stopped.stats["time_limit_reached"]
    assert finished.optimal
    assert finished.stats["search"] == "CP-SAT"
    assert not finished.stats["time_limit_reached"]
    assert stopped.bound <= finished.bound


def test_a_search_stopped_midway_keeps_its_best():
    market = em.Market.from_dicts(**padded(irving_leather(128), random.Random(0), 9))
    result = em.match(market, "balanced", time_limit=1)
    assert em.verify(market, result).stable
    assert result.costs.balance <= em.match(market, "balanced", time_limit=0).costs.balance
    assert result.optimal == (result.bound == result.costs.balance)
    assert result.optimal or result.stats["time_limit_reached"]


@pytest.mark.parametrize("method", ["balanced", "sex-equal", "egalitarian", "min-regret"])
def test_between_mirror_images_the_seed_decides(method):
    market = em.Market.from_dicts(**swaps([(2, 2)]))
    for_the_left = sum(em.match(market, method, seed=seed).costs.left == 0 for seed in range(200))
    assert 75 <= for_the_left <= 125
