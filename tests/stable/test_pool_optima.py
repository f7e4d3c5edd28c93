import random
from math import inf

import pytest
from hypothesis import given
from markets import in_tiers, seeds
from oracle import ranks, replay

import evenmatch as em
from evenmatch.runtime.kernels import forcing
from evenmatch.stable.pool import fewest_blocking, least_total

TRIANGLE = {"a": ["b", "c", "d"], "b": ["c", "a", "d"], "c": ["a", "b", "d"], "d": ["a", "b", "c"]}


def random_pool(rng, most, ties):
    """Some have rings planted at the top of the lists, and some two camps with opposed wishes."""
    people = [f"p{i:02}" for i in range(rng.choice([most, most - 1, rng.randint(0, most)]))]
    keep, shape = rng.choice([1, 0.9, 0.7, 0.5]), rng.choice(["any", "rings", "rings", "camps"])
    liking = {(p, q): rng.random() for p in people for q in people if p != q}
    if shape == "rings":
        size = rng.choice([3, 3, 3, 5])
        for start in range(0, len(people) - size + 1, size):
            ring = people[start : start + size]
            for k, person in enumerate(ring):
                liking[ring[k - 1], person] -= 1.5
                liking[person, ring[k - 1]] -= 0.8
    elif shape == "camps":
        for p in people[::2]:
            for q in people[1::2]:
                liking[p, q], liking[q, p] = liking[p, q] - 1, -liking[p, q] + 0.2 * rng.random()

    def listed(p):
        row = [q for q in people if q != p and (rng.random() < keep or liking[p, q] < 0)]
        return in_tiers(rng, sorted(row, key=lambda q: liking[p, q]), ties and rng.random() < 0.7)

    return {p: listed(p) for p in people}


class Pool:
    def __init__(self, lists):
        self.rank = rank = ranks(lists)
        self.pairs = [(p, q) for p in rank for q in rank[p] if p < q and p in rank[q]]

    def matchings(self):
        found = [{}]
        for p, q in self.pairs:
            found += [{**mate, p: q, q: p} for mate in found if p not in mate and q not in mate]
        return found

    def n_blocking(self, mate):
        held = {p: row.get(mate.get(p), inf) for p, row in self.rank.items()}
        return sum(self.rank[p][q] < held[p] and self.rank[q][p] < held[q] for p, q in self.pairs)

    def instability(self, mate):
        return self.n_blocking(mate), -len(mate)

    def cost(self, mate):
        return -len(mate), sum(self.rank[p][q] for p, q in mate.items())

    def is_matching(self, mate):
        return all(mate[q] == p and (min(p, q), max(p, q)) in self.pairs for p, q in mate.items())


def outcome(lists, method, **settings):
    try:
        return em.match(em.Market.roommates(lists), method, **settings)
    except em.NoSolution as error:
        return error


@pytest.mark.parametrize("ties", [False, True])
@given(seeds)
def test_egalitarian_equals_brute_force(ties, seed):
    pool = Pool(lists := random_pool(random.Random(seed), 8, ties))
    stable = [mate for mate in pool.matchings() if not pool.n_blocking(mate)]
    found = outcome(lists, "egalitarian", seed=seed, trace=True)
    assert isinstance(found, em.Result) == bool(stable)
    if stable:
        assert found.pairs in stable
        assert pool.cost(found.pairs) == min(map(pool.cost, stable))
        assert (found.optimal, found.bound) == (True, found.costs.egalitarian)
        assert replay(found.trace) == sorted(p for p in found.pairs.items() if p[0] < p[1])
    elif not ties:
        plain = outcome(lists, "roommates", seed=seed)
        assert (found.ring, str(found)) == (plain.ring, str(plain))


@pytest.mark.parametrize("ties", [False, True])
@given(seeds)
def test_most_stable_equals_brute_force(ties, seed):
    rng = random.Random(seed)
    pool = Pool(lists := random_pool(rng, 9, ties))
    best = min(map(pool.instability, pool.matchings()))
    with pytest.MonkeyPatch.context() as patch:  # by taking out pairs, or else by CP-SAT
        patch.setattr(fewest_blocking, "_EFFORT", rng.choice([0, 1000]))
        found = outcome(lists, "most-stable", seed=seed)
    assert pool.is_matching(found.pairs)
    assert pool.instability(found.pairs) == best
    assert (found.optimal, found.bound, found.stats["blocking_pairs"]) == (True, best[0], best[0])
    assert ties or found.stats["searched"] == (best[0] > 0)


@given(seeds)
def test_with_no_time_the_matching_and_its_bound_are_still_sound(seed):
    rng = random.Random(seed)
    pool = Pool(lists := random_pool(rng, 7, rng.random() < 0.5))
    matchings = pool.matchings()
    found, best = outcome(lists, "most-stable", time_limit=0), min(map(pool.instability, matchings))
    assert pool.is_matching(found.pairs)
    assert found.bound <= best[0]
    assert pool.instability(found.pairs) == best if found.optimal else found.stats["searched"]
    assert found.optimal or found.stats["time_limit_reached"]

    found = outcome(lists, "egalitarian", time_limit=0)
    costs = [pool.cost(mate) for mate in matchings if not pool.n_blocking(mate)]
    if isinstance(found, em.Result):
        assert pool.is_matching(found.pairs)
        assert not pool.n_blocking(found.pairs)
        assert all(found.bound <= 2 * total for size, total in costs if -size >= len(found.pairs))
        assert not found.optimal or pool.cost(found.pairs) == min(costs)
    else:
        assert isinstance(found, TimeoutError) or not costs


@pytest.mark.parametrize("method", ["egalitarian", "most-stable"])
def test_larger_pools_agree_across_seeds_engines_and_row_orders(method):
    for seed in range(10):
        pool = Pool(lists := random_pool(random.Random(seed), 14, seed % 2))
        with forcing(compiled=False):
            found = outcome(lists, method, seed=seed)
        with forcing(compiled=True):
            again = outcome(dict(reversed(lists.items())), method, seed=seed)
        other = outcome(lists, method, seed=seed + 1)
        assert type(found) is type(again) is type(other)
        if isinstance(found, em.Result):
            measure = pool.cost if method == "egalitarian" else pool.instability
            assert (found.pairs, found.optimal) == (again.pairs, True)
            assert measure(found.pairs) == measure(other.pairs)


def test_with_ties_the_most_paired_come_before_the_total():
    lists = {"a": ["b"], "b": [["c", "a"]], "c": ["b", "d"], "d": ["c"]}
    assert outcome(lists, "egalitarian").pairs == {"a": "b", "b": "a", "c": "d", "d": "c"}


def test_with_ties_no_solution_names_the_people_and_the_remedy():
    lists = TRIANGLE | {"e": [["f", "g"]], "f": ["e"], "g": ["e"]}
    message = str(outcome(lists, "egalitarian"))
    assert "however the ties are broken: among 'a', 'b' and 'c'," in message
    assert "most-stable" in message


def test_separate_rings_add_up():
    lists = {
        f"{k}-{i}": [f"{k}-{(i + 1) % 3}", f"{k}-{(i + 2) % 3}"]
        for k in range(40)
        for i in (0, 1, 2)
    }
    found = outcome(lists, "most-stable")
    assert (found.stats["blocking_pairs"], found.bound, found.optimal) == (40, 40, True)


def test_a_part_too_large_to_search_keeps_its_start(monkeypatch):
    monkeypatch.setattr(least_total, "MOST_PAIRS", 0)
    lists = {"a": ["c", "d"], "b": ["d", "c"], "c": ["b", "a"], "d": [["a", "b"], "e"], "e": ["d"]}
    found = outcome(lists, "egalitarian")
    assert em.verify(found.market, found)
    assert not found.stats["searched"]
    assert found.bound <= found.costs.egalitarian
