import random

import literal
import pytest
from hypothesis import given, settings
from markets import seeds
from oracle import replay

import evenmatch as em
from evenmatch.runtime.kernels import forcing

TRIANGLE = {"a": ["b", "c", "d"], "b": ["c", "a", "d"], "c": ["a", "b", "d"], "d": ["a", "b", "c"]}


def random_pool(rng, most):
    people, keep = [f"p{i:02}" for i in range(rng.randint(0, most))], rng.choice([1, 1, 0.8])
    return {
        p: [q for q in rng.sample(people, len(people)) if q != p and rng.random() < keep]
        for p in people
    }


def matchings(lists, people):
    if not people:
        yield {}
        return
    first, *rest = people
    yield from matchings(lists, rest)
    for other in rest:
        if other in lists[first] and first in lists[other]:
            others = matchings(lists, [p for p in rest if p != other])
            yield from ({first: other, other: first, **mate} for mate in others)


def blocking(lists, mate):
    def prefers(p, q):
        return literal.position(lists, p, q) < literal.position(lists, p, mate.get(p))

    return [(p, q) for p in lists for q in lists[p] if p < q and prefers(p, q) and prefers(q, p)]


def outcome(lists, method, **options):
    try:
        return em.match(em.Market.roommates(lists), method, **options)
    except em.NoSolution as error:
        return error


def assert_right(lists, found):
    if isinstance(found, em.NoSolution):
        ring = found.ring
        assert len(ring) % 2 == 1 < len(set(ring)) == len(ring)
        for k, person in enumerate(ring):
            assert lists[person].index(ring[(k + 1) % len(ring)]) < lists[person].index(ring[k - 1])
        assert repr(ring[0]) in str(found)
    else:
        assert all(found.pairs[partner] == person for person, partner in found.pairs.items())
        assert not blocking(lists, found.pairs)


@settings(max_examples=400)
@given(seeds)
def test_irving_equals_brute_force(seed):
    lists = random_pool(random.Random(seed), 8)
    found = outcome(lists, "roommates", seed=seed)
    assert_right(lists, found)
    solvable = any(not blocking(lists, mate) for mate in matchings(lists, list(lists)))
    assert isinstance(found, em.Result) == solvable


@settings(max_examples=150)
@given(seeds)
def test_larger_pools_agree_across_seeds_row_orders_and_engines(seed):
    lists = random_pool(random.Random(seed), 40)
    with forcing(compiled=False):
        found = outcome(lists, "roommates", seed=seed, trace=True)
    assert_right(lists, found)
    with forcing(compiled=True):
        again = outcome(dict(reversed(lists.items())), "roommates", seed=seed, trace=True)
    assert found.trace == again.trace
    assert type(outcome(lists, "roommates", seed=seed + 1)) is type(found)
    if isinstance(found, em.Result):
        assert replay(found.trace) == sorted(p for p in found.pairs.items() if p[0] < p[1])


@settings(max_examples=200)
@given(seeds)
def test_dacc_on_one_pool_is_the_papers(seed):
    lists = random_pool(random.Random(seed), 7)
    found = outcome(lists, "dacc", repeat=list(lists))
    mate, _ = literal.dacc(lists, [], list(lists))
    if mate is None:
        assert found.ring or "loops for ever" in str(found)
    else:
        assert found.pairs == mate
        assert_right(lists, found)


def test_an_odd_ring_is_named():
    for method in ("roommates", "dacc"):
        assert outcome(TRIANGLE, method).ring == ("a", "b", "c")


def test_with_ties_failure_is_blamed_on_the_lot():
    lists = {**TRIANGLE, "d": [["a", "b", "c"]]}
    assert "as this seed broke them" in str(outcome(lists, None))


@given(seeds)
def test_verify_in_one_pool(seed):
    rng = random.Random(seed)
    lists = random_pool(rng, 6)
    mate = rng.choice(list(matchings(lists, list(lists))))
    once = {p: q for p, q in mate.items() if p < q}
    for pairs in (mate, once):
        verdict = em.verify(em.Market.roommates(lists), pairs)
        assert sorted(verdict.blocking_pairs) == sorted(blocking(lists, mate))
        assert verdict.violations == ()


def test_bad_pools_and_pairs():
    with pytest.raises(em.InputError, match=r"(?s)'z' is not in lists.*'a' lists themself"):
        em.Market.roommates({"a": ["a", "z"]})
    market = em.Market.roommates(TRIANGLE)
    assert (
        em.Market.roommates(**market.to_dicts())
        == market
        != em.Market.from_dicts(TRIANGLE, TRIANGLE)
    )
    assert "who is with someone else" in em.verify(market, {"a": "b", "b": "c"}).violations[-1]
    with pytest.raises(em.InputError, match="has two partners"):
        em.match(
            em.Market.roommates({"a": ["b"], "b": ["c"], "c": []}),
            "dacc",
            start={"a": "b", "b": "c"},
        )
