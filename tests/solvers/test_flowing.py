"""The flow engine, against brute force and SciPy."""

import math
from dataclasses import replace
from itertools import chain

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from programmes import (
    FEATURES,
    NESTED,
    brute_force,
    check_best,
    check_bound,
    check_valid,
    random_goal,
    random_programme,
    rounds,
    score,
)
from scipy.optimize import LinearConstraint, linear_sum_assignment, milp
from scipy.sparse import coo_array

from evenmatch.core.limits import PLENTY, Limits
from evenmatch.core.lots import Lots
from evenmatch.runtime import progress
from evenmatch.runtime.deadline import Deadline
from evenmatch.runtime.kernels import forcing
from evenmatch.solvers.flowing import aims, by_flow, descent, stages
from evenmatch.solvers.flowing.counting import network
from evenmatch.solvers.optimiser import optimise
from evenmatch.solvers.programme import (
    EvenSizes,
    Generous,
    Goal,
    Greedy,
    Infeasible,
    Programme,
    Total,
    WorstOff,
)


def solved(programme, *goal, seed=0, seconds=math.inf):
    return by_flow(programme, Goal(goal), Lots(seed), Deadline(seconds))


def complete(scores, loads, seats, least=0):
    """Every pair, best first; and the scores in that order."""
    (n, m), place = scores.shape, np.argsort(-scores, axis=1, kind="stable")
    person, none = np.repeat(np.arange(n), m), np.zeros(n * m, bool)
    limits = (
        Limits(person, np.full(n, least), np.full(n, loads)),
        Limits(place.ravel(), np.zeros(m, int), np.full(m, seats)),
    )
    return Programme(person, place.ravel(), none, none, limits), scores[person, place.ravel()]


def with_groups(programme, group, most, least=0, **more):
    size = group.max() + 1
    limits = Limits(group, np.full(size, least), np.full(size, most), **more)
    return replace(programme, limits=(*programme.limits, limits))


def alike(n, m, seed=0):
    """Scores in millionths on which people mostly agree."""
    rng = np.random.default_rng(seed)
    return (1e6 * (rng.random((n, 1)) * rng.random(m) + rng.random((n, m)) / 50)).astype(np.int64)


def check(programme, goal, seed):
    best = brute_force(programme, goal)
    try:
        solution = by_flow(programme, goal, Lots(seed), Deadline(math.inf))
    except Infeasible:
        assert best is None
        return
    if solution is not None:
        check_best(programme, goal, solution, best)
        hurried = by_flow(programme, goal, Lots(seed), Deadline(0))
        check_valid(programme, goal, hurried)
        check_bound(programme, goal, hurried)
        assert rounds(programme, hurried.is_made) == rounds(programme, best)


@given(st.integers(0, 2**32), st.sampled_from([NESTED, FEATURES]))
def test_it_equals_brute_force(seed, features):
    programme = random_programme(seed, features)
    check(programme, random_goal(seed, programme), seed)


@given(st.integers(0, 2**32))
def test_it_equals_brute_force_when_it_starts_from_few_pairs(seed):
    programme = random_programme(seed, NESTED, people=3, places=6)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(descent, "_FEW_PAIRS", 0)
        patch.setattr(descent, "_first_width", lambda *_: 1)
        patch.setattr(stages, "_FIRST_REACH", 0)
        patch.setattr(aims, "_CROWDED", 0)
        check(programme, random_goal(seed, programme), seed)


@given(st.integers(0, 2**32))
def test_profiles_equal_brute_force_when_it_works_near_each_change(seed):
    programme = random_programme(seed, NESTED)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(network, "_FEW_TO_SEARCH", 0.001)
        patch.setattr(network, "_FEW_TO_SETTLE", 1)
        patch.setattr(network, "_LEAST_BUDGET", 0)
        check(programme, random_goal(seed, programme, (Greedy, Generous, EvenSizes)), seed)


def can_be_bettered(programme, aim, is_made):
    """Whether a cycle of moves gains, with a huge integer for each rank and round (Bellman-Ford).

    The last limits must be the supervisors', with five places each.
    """
    (n, m), top = (programme.n_people, programme.n_places), int(aim.ranks.max())
    base, root, arcs = 4 * len(is_made), n + m + m // 5, []
    for person, place, rank, made in zip(
        *(column.tolist() for column in (programme.person, programme.place, aim.ranks, is_made)),
        strict=True,
    ):
        cost = base**rank if isinstance(aim, Generous) else -(base ** (top - rank))
        arcs.append((n + place, person, -cost) if made else (person, n + place, cost))
    ends = [(root, k) for k in range(n)] + [(n + k, n + m + k // 5) for k in range(m)]
    ends += [(n + m + k, root) for k in range(m // 5)]
    rows = (zip(ls.least, ls.counts(is_made), ls.most, strict=True) for ls in programme.limits)
    for (tail, head), (least, held, most) in zip(ends, chain(*rows), strict=True):
        assert least <= held <= most
        gain = base ** (top + 5 - int(held)) if tail == root else 0
        arcs += [(tail, head, -gain)] * bool(held < most)
        arcs += [(head, tail, gain * base)] * bool(held > least)
    distance = [0] * (root + 1)
    for _ in distance:
        before = distance.copy()
        for tail, head, cost in arcs:
            distance[head] = min(distance[head], distance[tail] + cost)
        if distance == before:
            return False
    return True


def ranked(n, m, agreement, length, tie, loads, seats, least, cap, seed=0):
    rng = np.random.default_rng(seed)
    scores = agreement * rng.random(m) + (1 - agreement) * rng.random((n, m))
    programme, ranks = complete(scores, loads, seats)[0], np.tile(np.arange(m), n)
    limits = programme.loads, programme.seats._replace(least=np.full(m, least))
    programme = with_groups(replace(programme, limits=limits), programme.place // 5, cap)
    return programme.among(ranks < length), ranks[ranks < length] // tie


@pytest.mark.parametrize("aim", [Greedy, Generous])
@pytest.mark.parametrize(
    "shape",
    [
        (40, 40, 0.5, 40, 1, 1, 1, 0, 5),
        (35, 40, 1.0, 40, 1, 1, 1, 0, 4),
        (70, 20, 0.8, 20, 3, 1, 5, 2, 18),
        (25, 30, 0.6, 12, 1, 3, 2, 0, 9),
        (120, 150, 0.05, 5, 1, 1, 1, 0, 4),
    ],
    ids=["alike", "identical", "ties and minimums", "loads", "tight supervisors"],
)
def test_no_cycle_of_moves_betters_a_profile(aim, shape):
    programme, ranks = ranked(*shape)
    solution = solved(programme, aim(ranks))
    assert solution.is_proved
    assert not can_be_bettered(programme, aim(ranks), solution.is_made)


def test_a_cycle_of_moves_betters_the_other_profile():
    programme, ranks = ranked(15, 15, 0.5, 15, 1, 1, 1, 0, 5)
    assert can_be_bettered(programme, Greedy(ranks), solved(programme, Generous(ranks)).is_made)


def test_it_takes_every_programme_whose_groups_nest():
    features = [feature for feature in NESTED if feature != "fillers"]
    for seed in range(100):
        programme = random_programme(seed, features)
        if brute_force(programme, Goal()) is not None:
            assert solved(programme, EvenSizes()) is not None


def test_groups_that_cross_matter_only_if_they_can_bind():
    def timetabled(loads):
        programme, _ = complete(alike(4, 4), loads, 2)
        for slot in (programme.place % 2, programme.place // 2):
            programme = with_groups(programme, 2 * programme.person + slot, 1)
        return programme

    assert solved(timetabled(2)) is None
    assert solved(timetabled(1)).is_made.sum() == 4


def test_what_else_is_no_flow():
    programme, scores = complete(alike(4, 3), 2, 3)
    assert solved(programme, WorstOff(scores)) is None
    closing = {"unless_empty": np.arange(3)}
    assert solved(with_groups(programme, programme.place, PLENTY, 2, **closing)) is None
    assert solved(with_groups(programme, programme.place, PLENTY, 1, **closing)) is not None
    assert solved(with_groups(programme, np.zeros(3, int), 2, pair=np.array([0, 0, 4]))) is None


def test_places_that_may_close_need_only_a_flow_if_none_falls_short(monkeypatch):
    monkeypatch.setattr("evenmatch.solvers.optimiser.by_linear", lambda *_: "linear")

    def closing(people):
        programme, _ = complete(alike(people, 2), 1, 3)
        programme = with_groups(programme, programme.place, PLENTY, 3, unless_empty=np.arange(2))
        return optimise(programme, Goal(), Lots(0), Deadline(math.inf))

    assert closing(6).is_made.sum() == 6
    assert closing(5) == "linear"


@pytest.mark.parametrize("shape", [(70, 70), (40, 90), (90, 40)])
@pytest.mark.parametrize("unit", [1, 200_000])
def test_one_place_each_equals_scipy(shape, unit):
    table = alike(*shape) // unit * unit
    programme, scores = complete(table, 1, 1)
    best = table[linear_sum_assignment(table, maximize=True)].sum()
    solution = solved(programme, Total(-scores))
    assert scores[solution.is_made].sum() == -solution.bound == best


def test_loads_activities_and_supervisors_equal_scipy():
    programme, scores = complete(alike(50, 60), 3, 4, least=3)
    programme = with_groups(programme, 20 * programme.person + programme.place % 20, 1)
    programme = with_groups(programme, programme.place // 5, 14, least=11)
    pairs = np.arange(len(scores))
    rows = [
        LinearConstraint(coo_array((pairs * 0 + 1.0, (limits.group, pairs))), *limits[1:3])
        for limits in programme.limits
    ]
    best = round(milp(-scores, constraints=rows, bounds=(0, 1)).fun)
    solution = solved(programme, Total(-scores))
    assert (solution.is_proved, solution.bound) == (True, best)
    assert -scores[solution.is_made].sum() == best
    hurried = solved(programme, Total(-scores), seconds=0)
    assert not hurried.is_proved
    assert hurried.bound <= best <= -scores[hurried.is_made].sum()


def test_costs_too_large_for_cost_scaling():
    table = alike(12, 12)
    programme, scores = complete(table, 1, 1)
    made = solved(programme, Total(-scores * 2**37)).is_made
    assert scores[made].sum() == table[linear_sum_assignment(table, maximize=True)].sum()


def test_a_filler_with_copies_makes_up_as_many():
    person, place, no = np.array([0, 0, 1]), np.array([0, 1, 1]), np.zeros(3, bool)

    def needing(least):
        loads = Limits(person, np.array([0, 0]), np.array([1, PLENTY]))
        seats = Limits(place, np.array([0, least]), np.array([9, 9]))
        return Programme(person, place, no, person == 1, (loads, seats), np.array([1, 1, 3]))

    ranks = Total(np.array([0, 1, 0]))
    assert solved(needing(3), ranks).is_made.tolist() == [True, False, True]
    assert solved(needing(4), ranks).is_made.tolist() == [False, True, True]
    with pytest.raises(Infeasible):
        solved(needing(5), ranks)


def test_kernels_plain_and_compiled_agree():
    programme, scores = complete(alike(45, 50), 2, 2)
    goal = Generous(np.tile(np.arange(50) // 10, 45)), Total(-scores)
    with forcing(compiled=False):
        plain = solved(programme, *goal)
    with forcing(compiled=True):
        assert (solved(programme, *goal).is_made == plain.is_made).all()


@pytest.mark.parametrize("aim", [Total, Greedy, Generous])
@pytest.mark.parametrize("shape", [(3, 1), (1, 3)])
def test_no_number_is_favoured(aim, shape):
    programme, zeros = complete(np.zeros(shape, int), 1, 1)
    wins = sum(solved(programme, aim(zeros), seed=seed).is_made * 1 for seed in range(60))
    assert wins.min() >= 10


@pytest.mark.parametrize("aim", [Greedy, Generous])
@pytest.mark.parametrize("crowded", [0, 99])
def test_a_profile_favours_no_person_and_no_place_of_a_tie(aim, crowded, monkeypatch):
    monkeypatch.setattr(aims, "_CROWDED", crowded)
    programme, _ = complete(np.zeros((2, 4), int), 1, 1)
    ranks = np.tile([0, 1, 1, 1], 2)
    wins = sum(solved(programme, aim(ranks), seed=seed).is_made * 1 for seed in range(120))
    assert (abs(wins - np.tile([60, 20, 20, 20], 2)) < np.tile([17, 13, 13, 13], 2)).all()


def test_the_same_lots_give_the_same_choice_and_others_one_as_good():
    programme, scores = complete(alike(30, 30) // 300_000, 2, 2)
    first, again, other = (solved(programme, Total(-scores), seed=s).is_made for s in (1, 1, 2))
    assert (first == again).all()
    assert (first != other).any()
    goal = Goal((Total(-scores),))
    assert score(programme, goal, first) == score(programme, goal, other)


def test_a_listener_can_stop_it():
    def stop(_):
        raise KeyboardInterrupt

    programme, scores = complete(alike(5, 5), 2, 2)
    with progress.listening(stop), pytest.raises(KeyboardInterrupt):
        solved(programme, Total(scores))
