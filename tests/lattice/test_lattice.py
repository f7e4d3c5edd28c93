import random
from collections import Counter
from itertools import islice

import literal
import numpy as np
import pytest
from families import irving_leather, swaps
from hypothesis import given, settings
from markets import seeds, small_markets
from oracle import Oracle, as_set, closed_sets

import evenmatch as em
from evenmatch.core.lots import Lots
from evenmatch.lattice.center import find_center
from evenmatch.lattice.counting import Census
from evenmatch.lattice.poset import Poset
from evenmatch.runtime.deadline import Deadline


def lattice_of(arguments):
    return em.Lattice(em.Market.from_dicts(**arguments))


@given(small_markets())
def test_listing_counting_and_stable_pairs_equal_brute_force(arguments):
    lattice, stable = lattice_of(arguments), Oracle(**arguments).stable_matchings()
    listed = list(lattice)
    assert as_set(listed) == as_set(stable)
    assert len(listed) == lattice.count() == len(stable)
    assert lattice.stable_pairs() == {pair for pairs in stable for pair in pairs.items()}


@given(small_markets(most=12))
def test_the_rotations_lead_from_one_end_to_the_other(arguments):
    lattice, oracle = lattice_of(arguments), Oracle(**arguments)
    pairs = dict(em.match(lattice.market, "left-optimal").pairs)
    for ring in lattice.rotations:
        assert set(ring) <= set(pairs.items())
        pairs |= {person: ring[(k + 1) % len(ring)][1] for k, (person, _) in enumerate(ring)}
        assert oracle.is_stable(pairs)
    assert pairs == em.match(lattice.market, "right-optimal").pairs
    assert len(closed_sets(len(lattice.rotations), lattice.precedence)) == lattice.count()


@settings(max_examples=200)
@given(small_markets(most=9))
def test_the_normal_form_is_iduas_and_keeps_the_stable_set(arguments):
    lattice = lattice_of(arguments)
    left, right, seats = lattice.normal_form().to_dicts().values()
    assert left | right == literal.idua(arguments["left"] | arguments["right"], seats)
    assert as_set(em.Lattice(lattice.normal_form())) == as_set(lattice)


@pytest.mark.parametrize(
    ("n", "count"), [(2, 2), (4, 10), (8, 268), (16, 195_472), (32, 104_310_534_400)]
)
def test_the_irving_leather_counts(n, count):
    assert lattice_of(irving_leather(n)).count() == count


def test_a_huge_lattice_is_listed_lazily_and_sampled():
    lattice = lattice_of(swaps([(2, 3)] * 200))
    assert lattice.count() == 2**200
    assert len(as_set(islice(lattice, 50))) == 50
    assert all(60 < lattice.sample(seed).costs.left / 2 < 140 for seed in range(20))


def test_counting_honours_its_time_limit():
    lattice = lattice_of(irving_leather(128))
    with pytest.raises(TimeoutError, match="time limit"):
        lattice.count(time_limit=0.2)
    with pytest.raises(em.NoSolution, match="time limit"):
        em.match(lattice.market, "median", time_limit=0)
    with pytest.raises(TimeoutError, match="time limit"):
        lattice.mutual_outcomes(time_limit=0)


def test_samples_are_uniform():
    lattice = lattice_of(irving_leather(4))
    counts = Counter(tuple(lattice.sample(seed).partners) for seed in range(2000))
    assert len(counts) == 10
    assert sum((count - 200) ** 2 / 200 for count in counts.values()) < 27.9  # chi-square, 0.1%
    assert lattice.sample(7).pairs == em.match(lattice.market, "uniform", seed=7).pairs


def random_poset(seed):
    rng = random.Random(seed)
    size, density = rng.randint(0, 9), rng.choice([0.1, 0.25, 0.5])
    edges = [(a, b) for b in range(size) for a in range(b) if rng.random() < density]
    return Poset(size, *np.array(edges, np.int64).reshape(-1, 2).T.copy()), closed_sets(size, edges)


@given(seeds)
def test_the_census_numbers_every_closed_set_once(seed):
    poset, closed = random_poset(seed)
    census = Census(poset, Deadline(60))
    numbered = [frozenset(np.flatnonzero(census.closed_set(k))) for k in range(census.total)]
    assert Counter(numbered) == Counter(closed)
    assert census.holding_each() == [sum(e in s for s in closed) for e in range(poset.size)]


@settings(max_examples=200)
@given(seeds)
def test_the_center_is_nearest_to_its_farthest(seed):
    poset, closed = random_poset(seed)
    farthest = {one: max(len(one ^ other) for other in closed) for one in closed}
    chosen, radius = find_center(poset, Lots(seed), Deadline(60))
    assert farthest[frozenset(np.flatnonzero(chosen))] == radius == min(farthest.values())


@given(small_markets(most=12), seeds)
def test_the_median_gives_everyone_their_median_partner(arguments, seed):
    lattice, oracle = lattice_of(arguments), Oracle(**arguments)
    stable = [result.pairs for result in lattice]
    ranks = [sorted(oracle.person_rank(pairs, p) for pairs in stable) for p in oracle.left]
    medians = [[row[k] for row in ranks] for k in ((len(stable) - 1) // 2, len(stable) // 2)]
    pairs = em.match(lattice.market, "median", seed=seed).pairs
    assert [oracle.person_rank(pairs, person) for person in oracle.left] in medians


def test_what_is_no_lattice_is_refused():
    with pytest.raises(em.InputError, match="With ties"):
        lattice_of({"left": {"a": [["X", "Y"]]}, "right": {"X": ["a"], "Y": ["a"]}})
    with pytest.raises(em.InputError, match="Only two sides"):
        lattice_of({"left": {"a": ["X"]}})
    with pytest.raises(em.InputError, match="not stable"):
        lattice_of(irving_leather(2)).order_reaching({})
