"""Random mixes of rules, against brute force."""

import random
from collections import Counter
from dataclasses import asdict

import pytest
from hypothesis import given, settings
from markets import market_for, random_market, seeds, shuffled, with_rules
from oracle import replay
from rules_oracle import RulesOracle

import evenmatch as em
from evenmatch.core.method import is_counter_example
from evenmatch.runtime.kernels import forcing

RULES = "supervisors", "minimums", "pinned", "forbidden", "leftovers"
EXACT = ["left-optimal", "right-optimal", "balanced", "sex-equal", "egalitarian", "min-regret"]
thorough = settings(max_examples=2 * settings().max_examples)


def solved(arguments, method, **options):
    """The oracle and the result, which is None exactly when nothing is feasible."""
    market = em.Market.from_dicts(**arguments)
    oracle = RulesOracle(**arguments, may_block=method == "blend")
    if not oracle.solutions:
        with pytest.raises(em.NoSolution):
            em.match(market, method, **options)
        return oracle, None
    result = em.match(market, method, **options)
    assert oracle.is_valid(result.pairs)
    assert em.verify(market, result).violations == ()
    return oracle, result


def test_the_mixes_are_worth_testing():
    oracles = [RulesOracle(**market_for(m, s)) for m in ("greedy", EXACT[0]) for s in range(150)]
    assert 40 < sum(not oracle.solutions for oracle in oracles) < 120
    assert sum(0 < len(o.solutions) < len(o.matchings) and o.is_one_sided for o in oracles) > 15


@pytest.mark.parametrize("method", ["utilitarian", "greedy", "generous"])
@given(seeds)
def test_one_sided_optima_equal_brute_force(method, seed):
    oracle, result = solved(market_for(method, seed, most=6), method, seed=seed)
    if result:
        objective = em.methods()[method].objective
        assert oracle.score(result.pairs, objective) == oracle.best(objective)
        assert result.optimal
        verdict = em.verify(result.market, result)
        assert verdict.stable
        assert verdict.pareto_efficient is not False


@pytest.mark.parametrize("method", EXACT)
@pytest.mark.parametrize("ties", ["improve", "maximize"])
@settings(max_examples=settings().max_examples // 2)
@given(seeds)
def test_two_sided_optima_equal_brute_force(method, ties, seed):
    arguments = market_for(method, seed, ties=ties == "maximize", most=6)
    oracle, result = solved(arguments, method, seed=seed, ties=ties)
    if result:
        objective = em.methods()[method].objective
        assert oracle.without_leftovers(result.pairs) in oracle.solutions
        most, least = oracle.best(objective)
        assert oracle.score(result.pairs, objective) == (most, least)
        assert asdict(result.costs)[objective] == least
        assert result.optimal
        assert result.bound == (-most if ties == "maximize" else least)
        assert result.stats.get("gap") == (0 if ties == "maximize" else None)


@pytest.mark.parametrize("side", ["left", "right"])
@given(seeds)
def test_with_supervisors_each_side_gets_its_best(side, seed):
    rng = random.Random(seed)
    arguments = with_rules(rng, random_market(rng), ["supervisors"], share=1)
    with forcing(compiled=seed % 2 == 0):
        oracle, result = solved(arguments, f"{side}-optimal")

    def ranks(pairs):
        if side == "left":
            return [oracle.rank(pairs, person) for person in oracle.left]
        held = sorted((oracle.boss[q], oracle.right[q][p]) for p, q in pairs.items())
        return [rank for _, rank in held]

    assert result.pairs in oracle.solutions
    for other in oracle.solutions:
        assert all(a <= b for a, b in zip(ranks(result.pairs), ranks(other), strict=True))


@pytest.mark.parametrize("method", ["left-optimal", "right-optimal"])
@thorough
@given(seeds)
def test_improving_with_supervisors_stays_stable_and_harms_nobody(method, seed):
    rng = random.Random(seed)
    arguments = with_rules(
        rng, random_market(rng, ties=True, most=9), ["supervisors"], True, share=1
    )
    oracle, market = RulesOracle(**arguments), em.Market.from_dicts(**arguments)
    drawn, improved = (em.match(market, method, ties=t).pairs for t in ("lottery", "improve"))
    for pairs in (drawn, improved):
        assert oracle.is_valid(pairs)
        assert not oracle.blocking_pairs(pairs)
    assert all(oracle.rank(improved, p) <= oracle.rank(drawn, p) for p in oracle.left)
    if method == "right-optimal":
        assert all(oracle.boss[improved[p]] == oracle.boss[q] for p, q in drawn.items())


@pytest.mark.parametrize(
    "method", [n for n, r in em.methods().items() if r.rules and not is_counter_example(r)]
)
@settings(max_examples=settings().max_examples // 4)
@given(seeds)
def test_every_method_honours_the_rules_in_its_record(method, seed):
    record, arguments = em.methods()[method], market_for(method, seed)
    options = {"epsilon": 1} if method == "approx" else {}
    options["ties"] = random.Random(seed).choice(
        ["lottery", "improve", "maximize"][: 2 + record.stable]
    )
    if not record.stable:  # it need only fit the caps, and so cannot fail but by its pins
        arguments["right"] = None if "one-sided" in record.markets else arguments["right"]
    oracle, result = solved(arguments, method, seed=seed, trace=True, **options)
    if result:
        assert replay(result.trace) == sorted(result.pairs.items())
        if record.stable:
            assert oracle.without_leftovers(result.pairs) in oracle.solutions
        if options["ties"] == "maximize":
            assert len(oracle.without_leftovers(result.pairs)) == -oracle.best("left")[0]
        if record.efficient and options["ties"] == "improve":
            assert em.verify(result.market, result).pareto_efficient is not False


@pytest.mark.parametrize("rule", ["supervisors", "minimums"])
@pytest.mark.parametrize("right", [None, {"X": ["Ana"]}])
def test_a_method_that_cannot_honour_a_rule_refuses_and_names_one_that_can(rule, right):
    given = {"supervisors": {"X": {"capacity": 1, "places": ["X"]}}, "minimums": 1}[rule]
    market = em.Market.from_dicts({"Ana": ["X"]}, right, **{rule: given})
    kind, able = ("one-to-one", "left-optimal") if right else ("one-sided", "utilitarian")
    unable = [n for n, r in em.methods().items() if kind in r.markets and rule not in r.rules]
    assert unable
    for method in unable:
        with pytest.raises(em.InputError, match=f"cannot honour {rule}. These can: {able}"):
            em.match(market, method)
    assert em.match(market).pairs == {"Ana": "X"}


@pytest.mark.parametrize("method", ["utilitarian", "left-optimal"])
@thorough
@given(seeds)
def test_verify_agrees_with_the_definitions(method, seed):
    arguments, rng = market_for(method, seed), random.Random(seed)
    oracle, market = RulesOracle(**arguments), em.Market.from_dicts(**arguments)
    for pairs in rng.sample(oracle.matchings, min(len(oracle.matchings), 4)):
        verdict = em.verify(market, pairs)
        assert (not verdict.violations) == oracle.is_valid(pairs)
        if not oracle.is_one_sided:
            assert set(verdict.blocking_pairs) == oracle.blocking_pairs(pairs)
        elif verdict.pareto_efficient is not None and not verdict.violations:
            changes = [
                [oracle.rank(other, p) - oracle.rank(pairs, p) for p in {*pairs, *other}]
                for other in oracle.solutions
            ]
            assert verdict.pareto_efficient != any(
                any(c < 0 for c in change) and not any(c > 0 for c in change) for change in changes
            )
        for person in oracle.left if oracle.capacities else ():
            edited = pairs | {person: rng.choice(list(oracle.capacities))}
            assert (not em.verify(market, edited).violations) == oracle.is_valid(edited)


@pytest.mark.parametrize("method", ["utilitarian", "left-optimal"])
@thorough
@given(seeds)
def test_leftovers_move_nobody_and_fill_evenly(method, seed):
    arguments = market_for(method, seed, rules=("supervisors", "pinned", "forbidden"))
    arguments["left"] = arguments["left"] | {"y": [], "z": []}
    oracle, result = solved(arguments | {"leftovers": True}, method, seed=seed)
    if result:
        before = em.match(em.Market.from_dicts(**arguments), method, seed=seed).pairs
        assert {p: q for p, q in result.pairs.items() if p not in result.leftovers} == before
        assert em.verify(result.market, result).stable

        def score(pairs):
            wishes = sum(q in oracle.left[p] for p, q in pairs.items())
            return -len(pairs), -wishes, sum(n * n for n in Counter(pairs.values()).values())

        assert score(result.pairs) == min(map(score, oracle.completions(dict(before))))


@pytest.mark.parametrize("method", ["utilitarian", "left-optimal"])
@given(seeds)
def test_to_dicts_and_the_order_of_the_rows(method, seed):
    arguments = market_for(method, seed)
    market = em.Market.from_dicts(**arguments)
    mixed = em.Market.from_dicts(**arguments | shuffled(arguments, random.Random(seed)))
    assert market == mixed == em.Market.from_dicts(**market.to_dicts())
    if RulesOracle(**arguments).solutions:
        assert em.match(market, seed=seed).pairs == em.match(mixed, seed=seed).pairs


@given(seeds)
def test_the_lattice_honours_pins_and_forbidden_pairs(seed):
    arguments = market_for("balanced", seed, ties=False, rules=("pinned", "forbidden"), most=6)
    oracle, result = solved(arguments, "balanced")
    if result:
        lattice = em.Lattice(result.market)
        for market in (result.market, lattice.normal_form()):
            found = [sorted(r.pairs.items()) for r in em.Lattice(market)]
            assert sorted(found) == sorted(sorted(pairs.items()) for pairs in oracle.solutions)
        assert lattice.stable_pairs() == {pair for m in oracle.solutions for pair in m.items()}
        order = lattice.order_reaching(result)
        assert em.match(result.market, "dacc", order=order).pairs == result.pairs
