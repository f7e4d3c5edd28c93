"""The engine for programmes that are no flows, against brute force and a plain model in SciPy."""

import threading
from collections import Counter
from contextlib import contextmanager, suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from programmes import (
    EVERY_FEATURE,
    brute_force,
    check_best,
    check_bound,
    check_losses,
    check_valid,
    is_valid,
    measure,
    random_goal,
    random_programme,
    rounds,
    with_bonds,
)
from scipy import sparse
from scipy.optimize import LinearConstraint, milp

from evenmatch.core.errors import InputError, OutOfTimeError
from evenmatch.core.limits import ALL, Limits
from evenmatch.core.lots import Lots
from evenmatch.runtime import kernels, progress
from evenmatch.runtime.deadline import Deadline
from evenmatch.solvers import linear
from evenmatch.solvers.linear import by_linear, lp, relaxing, rounding, searching
from evenmatch.solvers.linear.cutting import with_cuts
from evenmatch.solvers.linear.guiding import Guide
from evenmatch.solvers.linear.model import Model
from evenmatch.solvers.linear.prices import Prices
from evenmatch.solvers.linear.walking import walk
from evenmatch.solvers.programme import (
    EvenSizes,
    Goal,
    Greedy,
    Infeasible,
    Programme,
    Total,
    WorstOff,
)

SEEDS = st.integers(0, 10**9)
_IN_PARTS = {(searching, "FEW"): 0, (searching, "SHARE"): 1, (searching, "COARSE"): 10}
_IN_PARTS |= {(searching, "SWEEPS"): 1}
#: Sizes that give a small programme the tactics for large ones.
TACTICS = {
    "whole": {},
    "first-order": _IN_PARTS
    | {(lp, "FEW_ROWS"): 0, (lp, "FEW_IF_CAPPED"): 0, (rounding, "MOST_FOR_SIMPLEX"): 0},
    "priced-in": _IN_PARTS | {(relaxing, "LONG_LIST"): 0},
    "dived": _IN_PARTS | {(searching, "MOST_TO_PROVE"): 0},
}


@contextmanager
def using(tactics):
    with pytest.MonkeyPatch.context() as patch:
        for (module, name), size in TACTICS[tactics].items():
            patch.setattr(module, name, size)
        yield


class Countdown(Deadline):
    """Time is up once it has been asked so often."""

    def __init__(self, asks):
        super().__init__(60)
        self.asks = asks

    def stops_work(self):
        self.asks -= 1
        self.was_hit = self.asks < 0
        return super().stops_work()


def solve(programme, goal, seed=0, deadline=None):
    return by_linear(programme, goal, Lots(seed), deadline or Deadline(60))


def limits(group, least, most, **more):
    count = group.max() + 1
    return Limits(group, np.full(count, least), np.full(count, most), **more)


def of_pairs(person, place, *every):
    nothing = np.zeros(len(person), bool)
    return Programme(person, place, nothing, nothing, every)


def camp(campers, activities, periods, choices, minimum=0, may_close=False):
    """The programme, and each pair's rank."""
    rng = np.random.default_rng(0)
    waits = rng.exponential(size=(campers, activities)) * np.arange(1, activities + 1)
    person, rank, time = np.indices((campers, choices, periods)).reshape(3, -1)
    place = np.argsort(waits)[person, rank] * periods + time
    homes = np.arange(activities * periods) if may_close else None
    seats = limits(place, minimum, round(1.25 * campers / activities), unless_empty=homes)
    once = limits(person * choices + rank, 0, 1), limits(person * periods + time, 0, 1)
    return of_pairs(person, place, limits(person, 0, periods), seats, *once), rank


def reviews(papers, reviewers, load):
    """Each paper needs three. The programme, and each pair's score in millionths."""
    person, place = np.indices((papers, reviewers)).reshape(2, -1)
    scores = np.random.default_rng(0).integers(0, 10**8, len(person))
    return of_pairs(person, place, limits(person, 3, 3), limits(place, 0, load)), scores


def school(pupils, seed=0, teams=False, quota=(4, 6)):
    """Workshops of 11, friends who list alike, and two crossing quotas. Then each pair's rank."""
    rng, n_places = np.random.default_rng(seed), pupils // 10
    size = rng.choice([1, 1, 1, 1, 2, 3], pupils) if teams else np.ones(pupils, np.int64)
    size = size[np.cumsum(size) <= pupils]
    waits = rng.exponential(size=(len(size), n_places)) * np.arange(1, n_places + 1) ** 0.5
    friends = np.arange(len(size) // 10 * 2).reshape(-1, 2)
    waits[friends[:, 1]] = waits[friends[:, 0]]
    person, rank = np.indices((len(size), 5)).reshape(2, -1)
    place, weight = np.argsort(waits)[person, rank], size[person]
    kinds = (2 * place + rng.permutation(len(size))[person] % 2 for _ in range(2))
    quotas = (limits(kind, *quota, weight=weight) for kind in kinds)
    seats = limits(place, 0, 11, weight=weight)
    programme = of_pairs(person, place, limits(person, 0, 1), seats, *quotas)
    return with_bonds(replace(programme, size=size), [(two, ALL) for two in friends]), rank


def small_model(rng):
    """Six variables, of which the first three are one owner's one choice. Then all its points."""
    matrix = sparse.csr_array(np.vstack([[1, 1, 1, 0, 0, 0], rng.integers(-2, 4, (3, 6))]))
    least, most = np.append(1, rng.integers(-2, 2, 3)), np.append(1, rng.integers(2, 5, 3))
    ends = np.zeros(6, np.int64), np.array([1, 1, 1, 1, 1, rng.integers(1, 4)])
    model = Model(matrix, least, most, *ends, np.array([0, 0, 0, 1, 1, -1]), range(1))
    return model, [p for p in np.indices(model.high + 1).reshape(6, -1).T if model.holds(p)]


def plain_least(programme, costs, *rows):
    """By HiGHS, with no rounds."""
    pairs, constraints = np.arange(len(costs)), list(rows)
    for each in programme.limits:
        weight = np.ones(len(pairs)) if each.weight is None else each.weight
        matrix = sparse.csr_matrix((weight, (each.group, pairs)))
        constraints.append(LinearConstraint(matrix, each.least, each.most))
    for one, other in [] if programme.bonds is None else programme.bonds.person.reshape(-1, 2):
        sign = 1.0 * (programme.person == one) - (programme.person == other)
        constraints.append(
            LinearConstraint(sparse.csr_matrix((sign, (programme.place, pairs))), 0, 0)
        )
    options = {"mip_rel_gap": 0}
    found = milp(costs, constraints=constraints, integrality=1, bounds=(0, 1), options=options)
    return None if found.x is None else int(costs @ np.rint(found.x).astype(int))


def points_rows(programme, points, least):
    matrix = sparse.csr_matrix((points, (programme.person, np.arange(len(points)))), dtype=float)
    return LinearConstraint(matrix, least)


@pytest.mark.parametrize("tactics", TACTICS)
@given(SEEDS)
def test_it_equals_brute_force(tactics, seed):
    programme = random_programme(seed, EVERY_FEATURE)
    goal = random_goal(seed, programme)
    with using(tactics):
        if (best := brute_force(programme, goal)) is None:
            with pytest.raises(Infeasible):
                solve(programme, goal, seed)
        else:
            check_best(programme, goal, solution := solve(programme, goal, seed), best)
            check_losses(programme, goal, solution)


@pytest.mark.parametrize("tactics", ["whole", "first-order", "dived"])
@settings(max_examples=settings().max_examples * 2 // 3)
@given(SEEDS, st.integers(0, 20))
def test_whenever_time_runs_out_the_choice_is_valid_and_the_bound_true(tactics, seed, asks):
    programme = random_programme(seed, EVERY_FEATURE)
    goal, deadline = random_goal(seed, programme), Countdown(asks)
    if (best := brute_force(programme, goal)) is not None:
        with using(tactics), suppress(OutOfTimeError):
            solution = solve(programme, goal, seed, deadline)
            check_valid(programme, goal, solution)
            check_bound(programme, goal, solution)
            if solution.is_proved or not deadline.was_hit:
                check_best(programme, goal, solution, best)


@given(SEEDS)
def test_any_prices_give_a_true_floor_and_an_exact_cap(seed):
    rng = np.random.default_rng(seed)
    matrix = sparse.csr_array(rng.integers(-3, 4, (3, 6)))
    ends = np.zeros(6, np.int64), np.ones(6, np.int64)
    model = Model(matrix, np.full(3, -2), np.full(3, 2), *ends, np.arange(6))
    costs = rng.integers(-9, 10, 6) * 10 ** rng.integers(0, 15) + rng.integers(0, 2, 6)
    prices = Prices(model, costs, rng.normal(size=3) * 10.0 ** rng.integers(-3, 20))
    points = [point for point in np.indices([2] * 6).reshape(6, -1).T if model.holds(point)]
    values = [int(costs @ point) for point in points]
    assert prices.floor <= min(values)
    capped = prices.capped(cap := int(rng.choice(values)))
    assert [capped.holds(point) for point in points] == [value <= cap for value in values]


@given(SEEDS)
def test_cuts_and_tightening_lose_no_point(seed):
    model, points = small_model(rng := np.random.default_rng(seed))
    for _ in range(4):
        relaxed = lp.solve_lp(model, rng.normal(size=6), lp.EXACT, Lots(0), Deadline(60)).point
        if relaxed is not None and (tighter := with_cuts(model, relaxed)) is not None:
            assert (tighter.matrix @ relaxed > tighter.most + 0.1).any()
            model = tighter
        model = model.tightened()
        assert all(map(model.holds, points))


def test_a_cut_keeps_two_friends_out_of_one_odd_seat():
    ends = np.zeros(2, np.int64), np.ones(2, np.int64)
    model = Model(sparse.csr_array([[2, 2]]), np.array([0]), np.array([3]), *ends, np.arange(2))
    tighter = with_cuts(model, np.array([1, 0.5]))
    assert (tighter.matrix.toarray()[1].tolist(), tighter.most[1]) == ([1, 1], 1)


def test_a_walk_keeps_to_the_rows_and_is_the_same_compiled():
    for seed in range(20):
        model, points = small_model(rng := np.random.default_rng(seed))
        guide = Guide(model, rng.integers(-3, 4, 6), rng.random(6), rng.normal(size=4))
        found = []
        for compiled in False, True:
            with kernels.forcing(compiled=compiled):
                found.append(walk(guide, -100, 40, Lots(seed), Deadline(60)))
        assert np.array_equal(*found)
        assert found[0] is None or model.holds(found[0])
        assert found[0] is not None or not points or model.high.max() > 1


@pytest.mark.parametrize(("seed", "teams"), [(0, False), (1, False), (2, True)])
@pytest.mark.parametrize("most_to_prove", [0, searching.MOST_TO_PROVE])
def test_a_school_equals_the_plain_model(seed, teams, most_to_prove, monkeypatch):
    monkeypatch.setattr(searching, "MOST_TO_PROVE", most_to_prove)
    monkeypatch.setattr(searching, "SWEEPS", 40)
    programme, ranks = school(150, seed, teams)
    weight = programme.size[programme.person]
    solution = solve(programme, Goal((Total(ranks * weight), EvenSizes())))
    assert solution.is_proved
    assert is_valid(programme, solution.is_made)
    assert solution.bound == (ranks * weight)[solution.is_made].sum()
    costs = (ranks - 1000) * weight
    assert costs[solution.is_made].sum() == plain_least(programme, costs)


def test_a_school_is_told_what_most_other_pairs_would_lose():
    programme, ranks = school(150)
    goal = Goal((Total(3 * ranks),))
    solution = solve(programme, goal)
    losses = solution.least_losses
    assert not losses[solution.is_made].any()
    assert (losses[~solution.is_made] > 0).mean() > 0.7
    for pair in np.flatnonzero(losses)[::100]:
        with suppress(Infeasible):
            forced = solve(replace(programme, is_fixed=np.arange(len(ranks)) == pair), goal)
            if rounds(programme, forced.is_made) == rounds(programme, solution.is_made):
                assert forced.bound - solution.bound >= losses[pair]


def test_whether_any_choice_is_valid_needs_no_solver_in_an_easy_school(monkeypatch):
    programme, _ = school(150, quota=(5, 6))
    programme = replace(programme, is_filler=~programme.is_filler)
    too_many = limits(programme.place, 11, 11)
    with pytest.raises(Infeasible):
        solve(replace(programme, limits=(*programme.limits, too_many)), Goal())
    for solver in "relax", "solve_mip":
        monkeypatch.delattr(searching, solver)
    assert is_valid(programme, solve(programme, Goal()).is_made)


def test_a_filler_lets_a_friend_have_a_place():
    person, place = np.array([0, 0, 1, 2]), np.array([0, 1, 1, 0])
    programme = of_pairs(person, place, limits(person, 0, 1), limits(place, 0, 2))
    programme = with_bonds(replace(programme, is_filler=person == 1), [([0, 1], ALL)])
    assert solve(programme, Goal()).is_made.tolist() == [False, True, True, True]


def test_people_and_places_may_come_in_16_bits():
    person = np.arange(17_000, dtype=np.int16)
    programme = of_pairs(person, person % 2, limits(person, 0, 1), limits(person % 2, 0, 10**4))
    assert solve(programme, Goal((EvenSizes(),))).bound == 2 * 8500**2


@pytest.mark.parametrize(("choices", "minimum", "unit"), [(6, 0, 1), (4, 0, 10**6 + 1), (7, 4, 1)])
def test_a_camp_equals_the_plain_model(choices, minimum, unit):
    programme, ranks = camp(50, 10, 3, choices, minimum)
    costs, reward = ranks * unit + ranks % 2, 1000 * unit
    solution = solve(programme, Goal((Total(costs),)))
    assert solution.is_proved
    assert is_valid(programme, solution.is_made)
    assert solution.bound == costs[solution.is_made].sum()
    # Nobody is short of more than one place, so the rounds only ask for the most pairs.
    assert rounds(programme, solution.is_made)[1] == 50
    assert (costs - reward)[solution.is_made].sum() == plain_least(programme, costs - reward)


def test_a_camp_closes_places_rather_than_run_them_short():
    programme, ranks = camp(40, 8, 2, 6, minimum=5, may_close=True)
    solution = solve(programme, Goal((Total(ranks),)))
    assert solution.is_proved
    assert is_valid(programme, solution.is_made)
    assert len(set(programme.place[solution.is_made])) < programme.n_places


def test_the_worst_off_paper_and_then_the_total_equal_the_plain_model():
    programme, scores = reviews(20, 30, 2)
    scores //= 10**6
    goal = Goal((WorstOff(scores), Total(-scores)))
    solution = solve(programme, goal)
    worst = measure(programme, goal.aims[0], solution.is_made)
    assert (solution.is_proved, solution.bound) == (True, worst)
    assert plain_least(programme, -scores, points_rows(programme, scores, worst + 1)) is None
    best = plain_least(programme, -scores, points_rows(programme, scores, worst))
    assert scores[solution.is_made].sum() == -best


@pytest.mark.usefixtures("engine")
def test_with_no_time_a_camp_gets_a_draft():
    programme, ranks = camp(30, 8, 3, 5)
    goal, deadline = Goal((Greedy(ranks),), ranks), Deadline(0)
    solution = solve(programme, goal, deadline=deadline)
    check_valid(programme, goal, solution)
    assert deadline.was_hit
    assert not solution.is_proved
    assert 0 < solution.bound <= measure(programme, goal.aims[0], solution.is_made)


def test_with_no_time_and_no_draft_only_a_start_will_do():
    programme, ranks = camp(30, 6, 3, 5, minimum=5)
    programme = replace(programme, limits=(limits(programme.person, 3, 3), *programme.limits[1:]))
    goal = Goal((Total(ranks),))
    with pytest.raises(OutOfTimeError, match="Raise it"):
        solve(programme, goal, deadline=Deadline(0))
    goal = goal._replace(start=solve(programme, Goal()).is_made)
    check_valid(programme, goal, solve(programme, goal, deadline=Deadline(0)))


@pytest.mark.parametrize("solver", ["relaxation", "whole numbers"])
def test_a_listener_cancels_a_solver_that_would_run_for_long(solver, monkeypatch):
    programme, scores = reviews(120, 180, 2)
    scores += programme.place * 10**6
    if solver == "relaxation":
        for name, size in ("FEW_ROWS", 0), ("FEW_IF_CAPPED", 0), ("_MOST_ITERATIONS", 10**9):
            monkeypatch.setattr(lp, name, size)
        monkeypatch.setattr("evenmatch.solvers.linear.worst_off.ROUGH", 1e-30)
    else:
        monkeypatch.setattr(searching, "FEW", 10**6)
    before, reports = set(threading.enumerate()), Counter()

    def cancel(_):
        reports.update(set(threading.enumerate()) - before)
        if max(reports.values(), default=0) > 5:
            raise KeyboardInterrupt

    with progress.listening(cancel), pytest.raises(KeyboardInterrupt):
        solve(programme, Goal((WorstOff(scores),)))
    assert set(threading.enumerate()) <= before


def test_the_lots_alone_choose_among_equals(capfd):
    programme, ranks = camp(40, 8, 3, 5)
    first, again, other = (solve(programme, Goal((Total(ranks),)), seed) for seed in (1, 1, 2))
    assert np.array_equal(first.is_made, again.is_made)
    assert not np.array_equal(first.is_made, other.is_made)
    assert capfd.readouterr().out == ""


@pytest.mark.parametrize("tactics", TACTICS)
def test_any_of_three_alike_may_get_the_best_place(tactics):
    person, place = np.indices((3, 3)).reshape(2, -1)
    programme = of_pairs(person, place, limits(person, 0, 1), limits(place, 0, 1))
    with using(tactics):
        choices = [solve(programme, Goal((Total(place),)), seed).is_made for seed in range(15)]
    assert {person[is_made & (place == 0)][0] for is_made in choices} == {0, 1, 2}


def test_what_is_too_large_is_refused(monkeypatch):
    programme, ranks = camp(4, 4, 2, 3)
    with pytest.raises(InputError, match="smaller"):
        solve(programme, Goal((Total(ranks * 2**58 + 1),)))
    monkeypatch.setattr(linear, "MOST_PAIRS", 23)
    with pytest.raises(InputError, match="24 possible pairs"):
        solve(programme, Goal())
