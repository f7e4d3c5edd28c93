"""Margins, against brute force."""

import math
import random
from dataclasses import replace

import numpy as np
from hypothesis import given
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
)

from evenmatch.core.limits import PLENTY
from evenmatch.core.lots import Lots
from evenmatch.runtime.deadline import Deadline
from evenmatch.solvers.flowing import by_flow
from evenmatch.solvers.margins import Sensitivity
from evenmatch.solvers.margins.terms import BONDS, ROUNDS, Baseline, Easings, Known
from evenmatch.solvers.programme import Generous, Goal, Greedy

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
    case = Case(seed, NESTED)
    said = list(case.check_all(by=1))
    if case.is_flow(case.programme):
        assert Sensitivity(case.baseline).is_exact
        for _, known, _, programme in said:
            assert known in (Known.EXACT, Known.BARRED) or not case.is_flow(programme)


@given(SEEDS)
def test_every_claim_is_true(seed):
    list(Case(seed, EVERY_FEATURE).check_all())
