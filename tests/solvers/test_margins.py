"""Margins, against brute force."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from programmes import (
    AIMS,
    EVERY_FEATURE,
    NESTED,
    random_goal,
    random_programme,
    rounds,
    standing,
    valid_choices,
    with_bonds,
)

from evenmatch.core.limits import ALL, PLENTY, Limits
from evenmatch.core.lots import Lots
from evenmatch.runtime.deadline import Deadline
from evenmatch.solvers.flowing import by_flow
from evenmatch.solvers.margins import distances, packing
from evenmatch.solvers.margins.sensitivity import Sensitivity
from evenmatch.solvers.margins.terms import ROUNDS, Baseline, Easings, Known
from evenmatch.solvers.optimiser import optimise
from evenmatch.solvers.programme import (
    BONDS,
    EvenSizes,
    Generous,
    Goal,
    Greedy,
    Programme,
    Total,
    WorstOff,
)

SEEDS = st.integers(0, 10**9)


class Case:
    """A random baseline, and the true answers."""

    def __init__(self, seed, features, kinds=AIMS):
        self.rng = rng = random.Random(f"case {seed}")
        self.choices = []
        while not len(self.choices):
            seed = rng.randrange(10**9)
            self.programme = programme = random_programme(seed, features, pairs=10)
            chance = rng.choice([0, 0.2])
            drawn = np.array([rng.random() < chance for _ in programme.person], bool)
            self.is_extra = drawn & ~programme.is_fixed
            self.every_choice = valid_choices(programme)
            self.choices = self.plain(self.every_choice)
        self.aims = random_goal(seed, programme, kinds).aims
        self.is_made = min(rng.sample(list(self.choices), len(self.choices)), key=self.measures)
        self.baseline = Baseline(programme, self.aims, self.is_made, self.is_extra)
        self.pairs = np.flatnonzero(~self.is_made)
        self.names = [(ROUNDS, step) for step in range(programme.n_places)]
        for number, aim in enumerate(self.aims):
            top = aim.ranks.max(initial=0) if isinstance(aim, Greedy | Generous) else 0
            steps = range(top + 1)[:: -1 if isinstance(aim, Generous) else 1]
            self.names += [(number, step) for step in steps]

    def plain(self, choices, but=()):
        is_barred = self.is_extra.copy()
        is_barred[list(but)] = False
        return choices[~choices[:, is_barred].any(axis=1)]

    def measures(self, choice):
        reached = (*rounds(self.programme, choice), *[0] * self.programme.n_places)
        standings = (each for aim in self.aims for each in standing(self.programme, aim, choice))
        return (*(-count for count in reached[: self.programme.n_places]), *standings)

    def with_pair(self, pair):
        choices = self.plain(self.every_choice, [pair])
        return choices[choices[:, pair]]

    def under(self, easings, number):
        return self.plain(valid_choices(self.eased(easings, number)))

    def eased(self, easings, number):
        programme, is_eased = self.programme, easings.of_group == number
        if easings.limits == BONDS:
            programme = replace(programme, bonds=programme.bonds.among(~is_eased))
        else:
            every, by = list(programme.limits), is_eased * easings.by
            old = every[easings.limits]
            new = {"least": old.least - by} if easings.is_least else {"most": old.most + by}
            every[easings.limits] = old._replace(**new)
            programme = replace(programme, limits=tuple(every))
        return programme

    def easings(self, by=None):
        """One set for each of the limits, and for the bonds."""
        for number, limits in enumerate(self.programme.limits):
            count, is_least = len(limits.most), limits.least.any() and self.rng.random() < 0.5
            of_group = np.arange(count)
            if self.rng.random() < 0.3:
                of_group = np.array([self.rng.randint(-1, 1) for _ in range(count)])
            yield Easings(number, of_group, is_least, by or self.rng.choice([1, 1, PLENTY]))
        if self.programme.bonds is not None:
            yield Easings(BONDS, np.arange(len(self.programme.bonds.least)), False, PLENTY)

    def margin(self, measures):
        changes = (a - b for a, b in zip(measures, self.measures(self.is_made), strict=True))
        return next(((at, change) for at, change in enumerate(changes) if change), None)

    def check(self, margins, row, choices):
        """Assert that the row is true of these choices. Returns what it knows, and its sign."""
        known, aim, step, amount = (int(column[row]) for column in margins)
        claim = (self.names.index((aim, step)), amount) if amount else None
        measures = set(map(self.measures, choices))
        if known == Known.BARRED:
            assert not measures
        elif known == Known.EXACT:
            assert claim == self.margin(min(measures))
        elif known == Known.NO_WORSE:
            assert amount <= 0
            assert claim in map(self.margin, measures)
        elif known == Known.NO_BETTER and measures:
            assert badness(self.margin(min(measures))) >= badness(claim)
        return Known(known), np.sign(amount)

    def check_all(self, by=None):
        """Every cheap answer. Yields what was said, and the programme that it was said of."""
        sensitivity = Sensitivity(self.baseline)
        margins = sensitivity.of_pairs(self.pairs)
        for row, pair in enumerate(self.pairs):
            said = self.check(margins, row, self.with_pair(pair))
            yield "extra" if self.is_extra[pair] else "pair", *said, self.programme
        for easings in self.easings(by):
            margins = sensitivity.of_easings(easings)
            assert len(margins.known) == easings.of_group.max() + 1
            for number in range(len(margins.known)):
                said = self.check(margins, number, self.under(easings, number))
                yield "easing", *said, self.eased(easings, number)

    def is_flow(self, programme):
        return by_flow(programme, Goal(self.aims), Lots(0), Deadline(math.inf)) is not None


def badness(margin):
    if margin is None:
        return (0,)
    at, amount = margin
    return (1, -at, amount) if amount > 0 else (-1, at, amount)


@given(SEEDS, st.sampled_from([math.inf, math.inf, 0]))
def test_solving_again(seed, seconds):
    case = Case(seed, EVERY_FEATURE)
    sensitivity, said = Sensitivity(case.baseline), []
    for pair in case.rng.sample(list(case.pairs), min(1, len(case.pairs))):
        margins = sensitivity.solved_with(pair, Deadline(seconds))
        said.append(case.check(margins, 0, case.with_pair(pair)))
    easings = case.rng.choice(list(case.easings()))
    margins = sensitivity.solved_under(easings, 0, Deadline(seconds))
    said.append(case.check(margins, 0, case.under(easings, 0)))
    assert seconds == 0 or {known for known, _ in said} <= {Known.EXACT, Known.BARRED}


@given(SEEDS)
def test_flows_are_exact(seed):
    check_flow(Case(seed, NESTED))


def check_flow(case):
    said = list(case.check_all(by=1))
    if case.is_flow(case.programme):
        assert Sensitivity(case.baseline).is_exact
        for _, known, _, programme in said:
            assert known in (Known.EXACT, Known.BARRED) or not case.is_flow(programme)


@given(SEEDS)
def test_flows_are_exact_in_the_ways_of_large_ones(seed):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(packing, "_LARGEST", 2)
        patch.setattr(distances, "_WITHOUT_SCIPY", 0)
        patch.setattr(distances, "_AT_ONCE", 2)
        patch.setattr(distances, "_EXACT_IN_FLOATS", 3)
        check_flow(Case(seed, NESTED))


@given(SEEDS)
@example(8331130)  # a flow, although a place may close
def test_every_claim_is_true(seed):
    list(Case(seed, EVERY_FEATURE).check_all())


@given(SEEDS)
def test_least_losses_are_floors(seed):
    case = Case(seed, EVERY_FEATURE, kinds=[Total])
    if case.aims:
        costs, reached = case.aims[0].costs, rounds(case.programme, case.is_made)
        losses = np.full(len(costs), 10**12)
        for choice in case.choices:
            if rounds(case.programme, choice) == reached:
                loss = costs[choice].sum() - costs[case.is_made].sum()
                losses[choice] = np.minimum(losses[choice], loss)
        case.baseline = case.baseline._replace(least_losses=losses)
    margins = Sensitivity(case.baseline).of_pairs(case.pairs)
    for row, pair in enumerate(case.pairs):
        known, _ = case.check(margins, row, case.with_pair(pair))
        assert known != Known.NOTHING or case.is_extra[pair] or not (case.aims and losses[pair])


@given(SEEDS, st.booleans())
def test_a_flow_that_is_not_best_or_not_valid_says_nothing(seed, is_any):
    case = Case(seed, NESTED)
    drawn = np.array([case.rng.random() < 0.4 for _ in case.is_made], bool)
    is_made = drawn if is_any else case.rng.choice(list(case.choices))
    is_valid = (case.choices == is_made).all(axis=1).any()
    sensitivity = Sensitivity(case.baseline._replace(is_made=is_made))
    margins = [sensitivity.of_pairs(np.flatnonzero(~is_made))]
    margins += map(sensitivity.of_easings, case.easings())
    is_worse = case.measures(is_made) > case.measures(case.is_made)
    if not is_valid or (is_worse and case.is_flow(case.programme)):
        assert not sensitivity.is_exact
        assert not any(each.known.any() for each in margins)


def market(seed, n, m, length, seats):
    """One place each, with some places more popular; and the ranks."""
    order = np.argsort(np.random.default_rng(seed).exponential(size=(n, m)) * np.arange(2, m + 2))
    person, place = np.repeat(np.arange(n), length), order[:, :length].ravel()
    limits = at_most(person, n, 1), at_most(place, m, seats)
    nothing = np.zeros(len(person), bool)
    return Programme(person, place, nothing, nothing, limits), np.tile(np.arange(length), n)


def at_most(group, count, most, **more):
    return Limits(group, np.zeros(count, int), np.full(count, most), **more)


def best(programme, *aims):
    is_made = optimise(programme, Goal(aims), Lots(0), Deadline(math.inf)).is_made
    return Baseline(programme, aims, is_made, np.zeros_like(is_made))


def row_of(margins, row=0):
    known, aim, step, amount = (int(column[row]) for column in margins)
    return (Known(known), aim, step, amount) if amount else (Known(known),)


@pytest.mark.parametrize("kind", ["huge", "greedy", "generous", "worst off", "even"])
def test_larger_flows_agree_with_solving_again(kind):
    programme, ranks = market(1, 60, 20, 20, 3 + (kind == "even"))
    bosses = at_most(programme.place % 5, 5, 13)
    programme = replace(programme, limits=(*programme.limits, bosses))
    scores = np.random.default_rng(0).integers(0, 2**42, len(ranks)) - ranks * 2**42
    aims = {
        "huge": [Total(-scores)],
        "greedy": [Greedy(ranks)],
        "generous": [Generous(ranks)],
        "worst off": [WorstOff(scores >> 38), Total(ranks)],
        "even": [Total(ranks), EvenSizes()],
    }[kind]
    baseline, never = best(programme, *aims), Deadline(math.inf)
    sensitivity, pairs = Sensitivity(baseline), np.flatnonzero(~baseline.is_made)
    margins = sensitivity.of_pairs(pairs)
    for row in range(0, len(pairs), 101):
        assert row_of(margins, row) == row_of(sensitivity.solved_with(pairs[row], never))
    margins = sensitivity.of_easings(seats := Easings(1, np.arange(20), False, 1))
    for row in range(0, 20, 3):
        assert row_of(margins, row) == row_of(sensitivity.solved_under(seats, row, never))


def test_a_large_flow_that_is_not_best_says_nothing():
    programme, ranks = market(0, 2000, 100, 6, 21)
    baseline = best(programme, Total(-ranks))._replace(aims=(Total(ranks),))
    assert not Sensitivity(baseline).of_pairs(np.flatnonzero(~baseline.is_made)).known.any()


def test_a_school_gets_most_of_its_answers_cheaply():
    programme, ranks = market(3, 48, 8, 4, 7)
    person, place = programme.person, programme.place
    place[4:8], place[12:16] = place[:4], place[8:12]
    quotas = at_most(2 * place + person % 2, 16, 4), at_most(3 * place + person % 3, 24, 3)
    programme = replace(programme, limits=(*programme.limits, *quotas))
    baseline = best(with_bonds(programme, [([0, 1], ALL), ([2, 3], ALL)]), Total(ranks))
    sensitivity, never = Sensitivity(baseline), Deadline(math.inf)
    assert not sensitivity.is_exact
    pairs = np.flatnonzero(ranks < ranks[baseline.is_made][person])
    margins, seats = sensitivity.of_pairs(pairs), Easings(1, np.arange(8), False, 1)
    truths = [row_of(sensitivity.solved_with(pair, never)) for pair in pairs]
    ties = [row for row, truth in enumerate(truths) if truth == (Known.EXACT,)]
    assert 2 * sum(row_of(margins, row) == (Known.EXACT,) for row in ties) > len(ties) > 3
    gains = [sensitivity.solved_under(seats, number, never).amount[0] for number in range(8)]
    assert 2 * sensitivity.of_easings(seats).amount.sum() < sum(gains) < 0


def small(lists, seats, made, bonds=(), **changes):
    """Each has one place at most. `made` is by person, a position in their list or None."""
    person = np.repeat(np.arange(len(lists)), [len(each) for each in lists])
    place, ranks = np.concatenate(lists), np.concatenate([range(len(each)) for each in lists])
    limits = at_most(person, len(lists), 1), at_most(place, len(seats), seats)._replace(**changes)
    programme = Programme(person, place, ranks < 0, ranks < 0, limits)
    is_made = ranks == np.array([-1 if at is None else at for at in made])[person]
    programme = with_bonds(programme, bonds) if bonds else programme
    return Sensitivity(Baseline(programme, (Total(ranks),), is_made, ranks < 0))


def test_friends_with_nothing_in_common():
    friends = small([[0], [1]], [1, 1], [None, None], [([0, 1], ALL)])
    assert row_of(friends.of_pairs(np.array([0]))) == (Known.BARRED,)
    dropped = friends.of_easings(Easings(BONDS, np.array([0]), False, PLENTY))
    assert row_of(dropped) == (Known.NO_WORSE, ROUNDS, 0, -2)


def test_friends_change_places_with_two_others():
    lists = [[0, 1], [0, 1], [0, 1], [0, 2], [2, 1]]
    friends = small(lists, [2, 2, 2], [1, 1, 0, 0, 0], [([0, 1], ALL)])
    assert row_of(friends.of_pairs(np.array([0]))) == (Known.EXACT,)


def test_a_team_that_is_too_large_is_barred():
    teams = small([[0, 1]], [2, 3], [1], weight=np.array([3, 3]))
    assert row_of(teams.of_pairs(np.array([0]))) == (Known.BARRED,)
    seats = Easings(1, np.arange(2), False, 1)
    assert row_of(teams.of_easings(seats)) == (Known.NO_WORSE, 0, 0, -1)


def test_places_that_may_close():
    closing = {"least": np.array([2, 2, 2]), "unless_empty": np.arange(3)}
    lists = [[0, 1, 2], [0, 1], [0, 1], [1]]
    margins = small(lists, [3, 3, 3], [0, 0, 1, 0], **closing).of_pairs(np.array([2, 5]))
    assert [row_of(margins, row) for row in (0, 1)] == [(Known.BARRED,), (Known.EXACT,)]
    lists = [[0, 1], [0, 1], [0, 1], [1], [1]]
    margins = small(lists, [3, 3, 3], [0] * 5, **closing).of_pairs(np.array([1]))
    assert row_of(margins) == (Known.EXACT, 0, 0, 1)
