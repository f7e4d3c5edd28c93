import random

import literal
import numpy as np
import pytest
from hypothesis import given
from markets import random_market, seeds, small_markets
from oracle import Oracle, as_set

import evenmatch as em
from evenmatch.core.job import Job
from evenmatch.core.market import model_of
from evenmatch.core.result import matching_of
from evenmatch.lattice.rotations import find_rotations
from evenmatch.lattice.tradeoff import mirror
from evenmatch.stable.heuristics.local_search import Searcher

MEASURES = pytest.mark.parametrize(
    ("objective", "measure"), [("balanced", "balance"), ("sex-equal", "sex_equality")]
)


@pytest.mark.parametrize("epsilon", [0, 0.02, 0.1, 0.3, 1])
@given(small_markets(most=12), seeds)
def test_approx_keeps_its_guarantee(epsilon, arguments, seed):
    market = em.Market.from_dicts(**arguments)
    delta = min(em.match(market, f"{s}-optimal").costs.sex_equality for s in ("left", "right"))
    exists = min(result.costs.sex_equality for result in em.Lattice(market)) <= epsilon * delta
    for objective in ("sex-equal", "balanced"):
        options = {"epsilon": epsilon, "objective": objective, "seed": seed}
        if exists:
            result = em.match(market, "approx", **options)
            assert result.costs.sex_equality <= epsilon * delta
            assert Oracle(**arguments).is_stable(result.pairs)
        else:
            with pytest.raises(em.NoSolution, match="No stable matching has a gap"):
                em.match(market, "approx", **options)


@MEASURES
@pytest.mark.parametrize("seed", range(8))
def test_local_search_only_helps_and_ends_at_a_local_optimum(objective, measure, seed):
    market = em.generate.uniform(60, seed=seed)

    def run(method, **options):
        return em.match(market, method, objective=objective, seed=seed, limit=20, **options)

    start, hybrid, hms = map(run, ("power-balance", "hybrid", "hms"))
    values = [getattr(r.costs, measure) for r in (em.match(market, objective), hms, hybrid, start)]
    assert values == sorted(values)
    assert run("hybrid", m=0).pairs == run("hms", k=1, m=0).pairs == start.pairs
    rotations = find_rotations(model_of(market).profile)
    for other in em.Lattice(market):
        apart = rotations.leading_to(matching_of(other).partners) != rotations.leading_to(
            matching_of(hybrid).partners
        )
        assert apart.sum() != 1 or getattr(other.costs, measure) >= values[2]


@MEASURES
@given(small_markets(most=12))
def test_polymin_is_the_better_of_its_two_optima(objective, measure, arguments):
    market = em.Market.from_dicts(**arguments)
    optima = [em.match(market, method).costs for method in ("min-regret", "egalitarian")]
    result = em.match(market, "polymin", objective=objective)
    assert getattr(result.costs, measure) == min(getattr(costs, measure) for costs in optima)


@MEASURES
@pytest.mark.parametrize("method", ["bils", "ibils"])
def test_bidirectional_search_comes_near_the_optimum(objective, measure, method):
    for seed in range(5):
        market = em.generate.uniform(80, seed=seed)
        extreme = min(
            getattr(em.match(market, f"{s}-optimal").costs, measure) for s in ("left", "right")
        )
        found = getattr(em.match(market, method, objective=objective).costs, measure)
        least = em.match(market, objective).bound
        assert least <= found <= least + (extreme - least) / 4


@given(seeds)
def test_the_neighbours_in_bils_are_those_of_breakmarriage(seed):
    rng = random.Random(seed)
    left, right, _ = random_market(rng, capacities=False, most=10).values()
    market = em.Market.from_dicts(left, right)
    here, rotations = rng.choice(list(em.Lattice(market))), find_rotations(model_of(market).profile)
    searcher, chosen = (
        Searcher(Job.on(here.market, 0, None), rotations, "larger"),
        rotations.leading_to(matching_of(here).partners),
    )

    def neighbours(direction, turn):
        for rotation in direction.breaks(turn(chosen)):
            aimed_at = turn(chosen) | (np.arange(len(chosen)) == rotation)
            partners = rotations.apply(turn(direction.problem.poset.closure(aimed_at)))
            yield {
                p: sorted(right)[q] for p, q in zip(sorted(left), partners, strict=True) if q >= 0
            }

    def broken(pairs):
        return filter(None, (literal.break_marriage(left | right, pairs, one) for one in pairs))

    def turned(pairs):
        return {partner: one for one, partner in pairs.items()}

    assert as_set(neighbours(searcher.forward, np.copy)) == as_set(broken(here.pairs))
    backward = as_set(map(turned, broken(turned(here.pairs))))
    assert as_set(neighbours(searcher.backward, mirror)) == backward
