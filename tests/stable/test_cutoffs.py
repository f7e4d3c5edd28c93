"""The searches among cut-offs, each by itself."""

import random

import pytest
from crowded import crowded_market
from hypothesis import given, settings
from markets import SHARED, needs_shared, seeds
from rules_oracle import RulesOracle

import evenmatch as em
from evenmatch.core.acceptable import AcceptablePairs
from evenmatch.core.job import Job
from evenmatch.core.result import matching_of, plain_result
from evenmatch.runtime.kernels import forcing
from evenmatch.solvers.cpsat import run_cp_sat
from evenmatch.stable.tied.aims import Aim
from evenmatch.stable.tied.bounds import least_cost
from evenmatch.stable.tied.cutoffs import branching
from evenmatch.stable.tied.cutoffs.layout import Layout
from evenmatch.stable.tied.cutoffs.walks import annealed, pressed
from evenmatch.stable.tied.pruning import Pruned
from evenmatch.stable.tied.stable_model import StableModel

OBJECTIVES = "left", "right", "egalitarian", "balance", "sex_equality", "regret"
fewer = settings(max_examples=settings().max_examples // 4)


def laid_out(market):
    job = Job.on(market, 0, None)
    return job, Layout.of(job, Pruned.of(job, 100))


def aim_for(job, layout, objective):
    ranks = layout.left_rank * layout.is_pair, layout.right_rank
    return Aim.of(objective, *ranks, job.residual.pinned_costs, 3)


def walked(market, walk, objective, work, compiled=True):
    job, layout = laid_out(market)
    start = layout.held(matching_of(em.match(market, "left-optimal")).partners)
    aim = objective and aim_for(job, layout, objective)
    with forcing(compiled=compiled):
        steps = list(walk(layout, aim, start, work, job.lots))
    return [
        plain_result(market, layout.partners(held), "walk") for held in steps if held is not None
    ]


@pytest.mark.parametrize("walk", [annealed, pressed])
@fewer
@given(seeds)
def test_a_walk_gives_only_stable_matchings_and_the_same_when_compiled(walk, seed):
    rng = random.Random(seed)
    arguments, objective = crowded_market(rng, 12, 5), rng.choice([None, *OBJECTIVES])
    market, oracle = em.Market.from_dicts(**arguments), RulesOracle(**arguments)
    work = 30_000 if walk is annealed else 1_000_000
    plain, compiled = (walked(market, walk, objective, work, way) for way in (False, True))
    assert [result.pairs for result in plain] == [result.pairs for result in compiled]
    assert all(oracle.fits(r.pairs) and not oracle.blocking_pairs(r.pairs) for r in plain)


@pytest.mark.parametrize("steps", [1, 50])
@fewer
@given(seeds)
def test_branching_finds_and_proves_what_cp_sat_does(steps, seed):
    """With single steps the relaxation proves next to nothing, and the leaves have to."""
    rng = random.Random(seed)
    arguments = crowded_market(rng, 9 if steps == 1 else 30, rng.randint(3, 7))
    market, objective = em.Market.from_dicts(**arguments), rng.choice(OBJECTIVES[:4])
    job, layout = laid_out(market)
    model = StableModel(job, AcceptablePairs.of(job.profile))

    def greatest(expression):
        model.model.maximize(expression)
        return round(run_cp_sat(model.model, job.lots, job.deadline).objective_value)

    most = greatest(sum(model.paired))
    model.model.add(sum(model.paired) == most)
    for aim, value in (
        (None, most),
        (aim_for(job, layout, objective), greatest(-model.cost(objective))),
    ):
        with pytest.MonkeyPatch.context() as patch, forcing(compiled=True):
            patch.setattr(branching, "_STEPS", steps)
            patch.setattr(branching, "_MOVES_AT_A_NODE", 0)
            brancher, found = branching.Brancher(job, layout, aim, most, 99), None
            for held in brancher.search(value - rng.choice([1, 3]), 10**12, job.deadline):
                found = found if held is None else plain_result(market, layout.partners(held), "")
                assert brancher.bound >= value
        assert (len(found.pairs), brancher.bound) == (most, value)
        assert aim is None or getattr(found.costs, objective) == -value
        assert em.verify(market, found).stable


@fewer
@given(seeds)
def test_no_stable_matching_costs_less_than_the_bound(seed):
    arguments = crowded_market(random.Random(seed), 6, 4)
    job, oracle = Job.on(em.Market.from_dicts(**arguments), 0, None), RulesOracle(**arguments)
    for placed in set(map(len, oracle.solutions)):
        for objective in OBJECTIVES:
            least = min(oracle.cost(m, objective) for m in oracle.solutions if len(m) == placed)
            assert least_cost(job, Pruned.of(job, 100), objective, placed) <= least


def placed_by(market, walk, work):
    best = max(walked(market, walk, None, work), key=lambda result: len(result.pairs))
    assert em.verify(market, best).stable
    return len(best.pairs)


@needs_shared
def test_annealing_places_nearly_everyone_on_wpi():
    names = "student_preference", "project_preference", "project_capacity"
    market = em.read(*(SHARED / "data/wpi/2017-2018" / f"{name}.csv" for name in names))
    assert placed_by(market, annealed, 100_000_000) >= 923


@needs_shared
def test_pressing_comes_near_the_bound_on_short_lists():
    assert placed_by(em.read(SHARED / "data/smti/smti.instance"), pressed, 150_000_000) >= 9930
