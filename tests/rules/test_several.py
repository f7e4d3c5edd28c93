"""Several places each, against brute force."""

import random
from collections import Counter, defaultdict
from itertools import product

import pytest
from hypothesis import given, settings
from markets import OPTIMA, mixed_market, pairs_of, seeds, several_market
from oracle import replay
from several_oracle import SeveralOracle

import evenmatch as em
from evenmatch.runtime.kernels import forcing

OLD = "supervisors", "minimums", "pinned", "forbidden", "leftovers", "may_close"
EVERY = *OLD, "least", "timetable", "points"


def drawn(seed, is_two_sided, rules, ties=True):
    rng = random.Random(seed)
    market = em.Market.from_dicts(**several_market(rng, is_two_sided, rules, ties))
    return rng, market, SeveralOracle(**market.to_dicts())


@pytest.mark.parametrize("method", OPTIMA)
@given(seeds)
def test_each_optimum_equals_brute_force(method, seed):
    check_optimum(method, seed, *drawn(seed, method == "blend", EVERY))


@pytest.mark.parametrize("method", OPTIMA)
@given(seeds)
def test_each_optimum_equals_brute_force_with_friends_and_quotas(method, seed):
    rng = random.Random(seed)
    market = em.Market.from_dicts(**mixed_market(rng, method == "blend"))
    check_optimum(method, seed, rng, market, SeveralOracle(**market.to_dicts()))


@pytest.mark.parametrize("method", OPTIMA)
@settings(max_examples=settings().max_examples // 2)
@given(seeds)
def test_from_a_start_the_best_result_with_the_fewest_new_pairs_is_taken(method, seed):
    rules = [rule for rule in EVERY if rule not in ("points", "leftovers")]
    rng, market, oracle = drawn(seed, method == "blend", rules)
    if (best := oracle.best(method)) is None:
        return
    earlier = rng.choice(list(oracle.matchings))
    start = {p: [q for other, q in earlier if other == p] for p in market.left_names}
    result = em.match(market, method, seed=seed, start=start)
    valid = filter(oracle.is_valid, oracle.matchings)
    optima = [pairs for pairs in valid if oracle.score(pairs, method) == best]
    assert pairs_of(result) in optima
    assert len(pairs_of(result) - earlier) == min(len(pairs - earlier) for pairs in optima)
    assert result.optimal is True


def check_optimum(method, seed, rng, market, oracle):
    options = {"weight": rng.choice([0, 0.3, 0.5, 1])} if method == "blend" else {}
    if (best := oracle.best(method, **options)) is None:
        with pytest.raises(em.NoSolution):
            em.match(market, method, **options)
        return
    result = em.match(market, method, seed=seed, trace=True, **options)
    pairs = pairs_of(result)
    assert oracle.is_valid(pairs)
    assert oracle.score(oracle.without_leftovers(pairs), method, **options) == best
    assert result.optimal is True
    if method not in ("greedy", "generous"):
        is_points = bool(oracle.points) or method == "max-min"
        assert result.bound == float(-best[1][0] if is_points else best[1][0])
    verdict = em.verify(market, result)
    assert verdict.violations == ()
    assert len(verdict.blocking_pairs) == (result.stats["blocking_pairs"] if options else 0)
    assert replay(result.trace) == sorted(pairs)


@pytest.mark.parametrize("is_two_sided", [False, True])
@given(seeds)
def test_verify_agrees_with_the_definitions(is_two_sided, seed):
    rules = [r for r in EVERY if r != "leftovers"]
    rng, market, oracle = drawn(seed, is_two_sided, rules)
    every_pair = list(product(market.left_names, market.right_names))
    anything = [frozenset(rng.sample(every_pair, rng.randint(0, 4))) for _ in range(4)]
    for pairs in anything + rng.sample(oracle.matchings, min(6, len(oracle.matchings))):
        verdict = em.verify(market, {p: tuple(oracle.held(pairs, p)) for p in market.left_names})
        assert (not verdict.violations) == oracle.is_valid(pairs)
        if not verdict.violations:
            assert set(verdict.blocking_pairs) == set(oracle.blocking_pairs(pairs))


@given(seeds)
def test_verify_agrees_with_the_definitions_of_friends_and_quotas(seed):
    rng = random.Random(seed)
    market = em.Market.from_dicts(**mixed_market(rng, without=("leftovers", "if-free")))
    oracle = SeveralOracle(**market.to_dicts())
    every_pair = list(product(market.left_names, market.right_names))
    valid = list(filter(oracle.has_least, oracle.matchings))
    tried = [frozenset(rng.sample(every_pair, rng.randint(0, 4))) for _ in range(3)]
    tried += [pairs ^ {rng.choice(every_pair)} for pairs in rng.sample(valid, min(4, len(valid)))]
    for pairs in tried + rng.sample(valid, min(4, len(valid))):
        verdict = em.verify(market, {p: tuple(oracle.held(pairs, p)) for p in market.left_names})
        assert (not verdict.violations) == oracle.is_valid(pairs)
        if not verdict.violations:
            assert set(verdict.blocking_pairs) == set(oracle.blocking_pairs(pairs))


def opposed_market(rng):
    """The places like most those who like them least, which gives many stable matchings."""
    people, places = ["p0", "p1", "p2", "p3"], ["q0", "q1", "q2", "q3"]
    liking = {
        (p, q): (i - j) % 4 + 1.5 * rng.random()
        for i, p in enumerate(people)
        for j, q in enumerate(places)
    }
    kept = [pair for pair in liking if rng.random() < 0.92]
    loads = [rng.choice([1, 2, 2]) for _ in people]
    return {
        "left": {
            p: sorted((q for o, q in kept if o == p), key=lambda q: liking[p, q]) for p in people
        },
        "right": {q: sorted(people, key=lambda p: -liking[p, q]) for q in places},
        "capacities": dict(zip(places, rng.sample(loads, 4), strict=True)),
        "loads": dict(zip(people, loads, strict=True)),
        "pinned": {"p0": rng.choice(places)} if rng.random() < 0.2 else None,
    }


def ranks_by_owner(oracle, pairs, side):
    """With supervisors, the owners on the right are they."""
    found = defaultdict(list)
    for p, q in pairs:
        found[oracle.boss.get(q, q) if side else p].append(
            oracle.right[q][p] if side else oracle.left[p].get(q, -1)
        )
    return [rank for _, ranks in sorted(found.items()) for rank in sorted(ranks)]


@pytest.mark.parametrize("has_supervisors", [False, True])
def test_the_many_to_many_methods_give_the_ends_of_the_stable_set(has_supervisors):
    sizes = Counter()
    for seed in range(settings().max_examples // 6):
        arguments = opposed_market(random.Random(seed))
        if has_supervisors:
            lists, theirs = arguments["right"], {"q0": ["q0", "q1"], "q2": ["q2"], "q3": ["q3"]}
            arguments["right"] = {name: lists[name] for name in theirs}
            arguments["supervisors"] = {s: {"capacity": 2, "places": q} for s, q in theirs.items()}
        market = em.Market.from_dicts(**arguments)
        oracle = SeveralOracle(**market.to_dicts())
        stable = [pairs for pairs in oracle.matchings if oracle.is_stable(pairs)]
        sizes[min(len(stable), 2)] += 1
        for side, method in enumerate(("left-optimal", "right-optimal")):
            result = em.match(market, method)
            assert pairs_of(result) in stable
            assert (result.optimal, result.bound) == (True, getattr(result.costs, method[:-8]))
            for other in stable:
                ours, others = (ranks_by_owner(oracle, m, side) for m in (pairs_of(result), other))
                assert all(a <= b for a, b in zip(ours, others, strict=True))
    assert sizes[2] >= 3


@pytest.mark.parametrize("method", ["left-optimal", "right-optimal"])
@given(seeds)
def test_with_loads_and_ties_a_stable_method_is_stable(method, seed):
    _, market, oracle = drawn(
        seed, True, ("supervisors", "pinned", "forbidden", "leftovers", "points")
    )
    if not oracle.matchings:
        return
    result = em.match(market, method, seed=seed)
    assert oracle.is_valid(pairs_of(result))
    assert oracle.is_stable(oracle.without_leftovers(pairs_of(result)))
    assert em.verify(market, result).stable


@given(seeds)
def test_the_draft_follows_its_definition(seed):
    rng, market, oracle = drawn(
        seed, False, ("supervisors", "pinned", "forbidden", "timetable"), False
    )
    order = rng.sample(market.left_names, len(market.left_names))
    if not oracle.matchings:
        with pytest.raises(em.NoSolution):
            em.match(market, "serial")
        return
    with forcing(compiled=seed % 2 == 1):
        result = em.match(market, "serial", order=order, trace=True)
    assert pairs_of(result) == oracle.draft(order)
    assert replay(result.trace) == sorted(pairs_of(result))
    assert em.verify(market, result).stable


@settings(max_examples=settings().max_examples // 2)
@given(seeds)
def test_leftovers_fill_as_much_as_the_rules_allow(seed):
    arguments = several_market(
        random.Random(seed), False, ("forbidden", "timetable", "supervisors")
    )
    market = em.Market.from_dicts(**arguments, leftovers=True)
    oracle, result = SeveralOracle(**market.to_dicts()), em.match(market, "serial", seed=seed)

    def score(pairs):
        return oracle.rounds(pairs), sum(n * n for n in Counter(q for _, q in pairs).values())

    listed = oracle.without_leftovers(pairs_of(result))
    assert oracle.is_valid(pairs_of(result))
    assert set(result.leftovers) == {p for p, _ in pairs_of(result) - listed}
    if "loads" in market.to_dicts():
        assert score(pairs_of(result)) == min(map(score, oracle.extended(listed, False)))


@given(seeds)
def test_a_market_is_saved_whole_and_the_order_of_its_rows_changes_nothing(tmp_path_factory, seed):
    rng = random.Random(seed)
    arguments = mixed_market(rng, rng.random() < 0.5)
    market, path = (
        em.Market.from_dicts(**arguments),
        tmp_path_factory.getbasetemp() / "several.json",
    )
    em.write(market, path)
    assert (em.read(path), em.read(path).to_dicts()) == (market, market.to_dicts())
    backwards = {
        k: dict(reversed(v.items())) if isinstance(v, dict) else v for k, v in arguments.items()
    }
    backwards |= {
        rule: arguments[rule][::-1] for rule in ("together", "apart") if rule in arguments
    }

    assert em.Market.from_dicts(**backwards) == market
    assert em.Market.from_dicts(**market.to_dicts()) == market
