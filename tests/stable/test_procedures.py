"""Each procedure makes the very proposals that its paper's text makes."""

import random
from collections import Counter

import literal
import pytest
from hypothesis import given, settings
from markets import random_market, seeds, small_markets
from oracle import Oracle, as_set, replay

import evenmatch as em
from evenmatch.core import trace

CYCLIC = {
    "left": {"m1": ["w1", "w2", "w3"], "m2": ["w2", "w3", "w1"], "m3": ["w3", "w1", "w2"]},
    "right": {"w1": ["m2", "m3", "m1"], "w2": ["m3", "m1", "m2"], "w3": ["m1", "m2", "m3"]},
}


def one_to_one(seed, most=7):
    rng = random.Random(seed)
    left, right, _ = random_market(rng, capacities=False, most=most).values()
    return rng, em.Market.from_dicts(left, right), left, right


def proposals(result):
    steps = [step for step in result.trace if step.action in ("accepted", "rejected")]
    return [(step.actor, step.target) for step in steps]


def left_pairs(mate, left):
    return {person: mate[person] for person in left if person in mate}


@pytest.mark.parametrize("side", ["left", "right"])
@given(small_markets(most=9))
def test_da_and_ada_in_rounds(side, arguments):
    left, right, seats = arguments.values()
    sides = [(left, dict.fromkeys(left, 1)), (right, seats)]
    (askers, wanted), (answerers, room) = sides if side == "left" else sides[::-1]
    market = em.Market.from_dicts(**arguments)
    plain, fast = results = [em.match(market, method, proposers=side) for method in ("da", "ada")]
    for result in results:
        met, counts = literal.in_rounds(askers, answerers, wanted, room, result is fast)
        met = {pair if side == "left" else pair[::-1]: round_ for pair, round_ in met.items()}
        assert result.pairs == dict(met.keys())
        assert result.stats["met_in_round"] == {person: r for (person, _), r in met.items()}
        assert counts.items() <= result.stats.items()
    assert fast.pairs == plain.pairs == em.match(market, f"{side}-optimal").pairs
    assert all(fast.stats[count] <= plain.stats[count] for count in ("proposals", "rounds"))
    assert all(r <= plain.stats["met_in_round"][p] for p, r in fast.stats["met_in_round"].items())
    assert fast.stats["idle_rounds"] == plain.stats["preemptive_rejections"] == 0


def test_preemptive_rejections_are_of_those_who_never_proposed():
    left = {"a": ["X", "Y"], "b": ["X", "Y"], "c": ["Y", "X"]}
    market = em.Market.from_dicts(left, {"X": ["a", "b", "c"], "Y": ["c", "a", "b"]})
    stats = em.match(market, "ada").stats
    assert (stats["direct_rejections"], stats["preemptive_rejections"]) == (1, 3)


def test_with_one_common_ranking_both_make_the_triangular_number():
    market = em.generate.correlated(40, c=1)
    assert [em.match(market, m).stats["proposals"] for m in ("da", "ada")] == [820, 820]


VARIANTS = {
    "dacc": {},
    "dacc-a": {"gated": True},
    "dacc-b": {"compensate": "all"},
    "2da": {"compensate": None, "restore": False},
    "b2da": {"compensate": None},
}


@pytest.mark.parametrize("method", VARIANTS)
@settings(max_examples=200)
@given(seeds)
def test_dworczaks_procedures(method, seed):
    rng, market, left, right = one_to_one(seed)
    everyone = [*sorted(left), *sorted(right)]
    order = rng.choices(everyone, k=rng.randint(0, 20)) if everyone else []
    options = {"repeat": rng.sample(everyone, len(everyone))} if rng.random() < 0.5 else {}
    mate, made = literal.dacc(
        left | right, order, options.get("repeat", everyone), **VARIANTS[method]
    )
    if mate is None:
        with pytest.raises(em.NoSolution, match="loops for ever"):
            em.match(market, method, order=order, **options)
        return
    result = em.match(market, method, order=order, trace=True, **options)
    assert proposals(result) == made
    assert (result.pairs, result.stats["proposals"]) == (left_pairs(mate, left), len(made))


def test_dworczaks_first_table():
    left = {"m1": ["w3", "w1"], "m2": ["w2", "w1"], "m3": ["w3", "w2"]}
    market = em.Market.from_dicts(
        left, {"w1": ["m2", "m1"], "w2": ["m3", "m2"], "w3": ["m3", "m1"]}
    )
    order = "w1 m2 m1 w1 w2 m2 w3 m1 w2 m1 w1".split()
    failed, mended = (em.match(market, m, order=order, trace=True) for m in ("2da", "dacc"))
    assert [step.round for step in failed.trace if step.action == "rejected"] == [4, 8]
    assert em.verify(market, failed).blocking_pairs == (("m1", "w1"),)
    chain = [(step.round, step.actor, step.target) for step in mended.trace if step.out_of_turn]
    assert chain == [(9, "w1", "m1")]
    assert (mended.stats["chains"], mended.stats["compensating_proposals"]) == (1, 1)


@given(small_markets(most=7), seeds)
def test_dacc_repairs_any_start(arguments, seed):
    rng, market = random.Random(seed), em.Market.from_dicts(**arguments)
    start = {p: rng.choice([None, *arguments["right"]]) for p in arguments["left"]}
    result, oracle = (
        em.match(market, "dacc", start=start, seed=seed, trace=True),
        Oracle(**arguments),
    )
    assert oracle.is_stable(result.pairs)
    assert replay(result.trace) == sorted(result.pairs.items())
    kept = dict(step.formed for step in result.trace if step.round == 0)
    assert set(result.stats["dropped_from_start"]) == {p for p in start if start[p] != kept.get(p)}
    assert em.match(market, "dacc", start=result, seed=seed + 1).pairs == result.pairs


@given(small_markets(ties=True, most=9), seeds)
def test_with_ties_a_stable_start_needs_no_repair(arguments, seed):
    market = em.Market.from_dicts(**arguments)
    start = em.match(market, seed=seed).pairs
    assert em.match(market, "dacc", start=start, seed=seed + 1, ties="lottery").pairs == start


@given(seeds)
def test_dacc_from_a_start_is_the_papers(seed):
    rng, market, left, right = one_to_one(seed, most=5)
    start, everyone = rng.choice(Oracle(left, right).matchings()), [*left, *right]
    _, made = literal.dacc(left | right, [], everyone, start=start.items())
    assert proposals(em.match(market, "dacc", start=start, repeat=everyone, trace=True)) == made


@pytest.mark.parametrize("method", ["dacc", "dacc-a", "dacc-b", "sda"])
@pytest.mark.parametrize("sequence", ["in-turn", "stronger-side"])
@settings(max_examples=50)
@given(small_markets(most=9), seeds)
def test_every_sequence_ends_stable_or_says_that_it_loops(method, sequence, arguments, seed):
    try:
        result = em.match(em.Market.from_dicts(**arguments), method, sequence=sequence, seed=seed)
    except em.NoSolution as error:
        reason = str(error)
    else:
        assert Oracle(**arguments).is_stable(result.pairs)
        return
    assert method in ("sda", "dacc-b")
    assert "loops for ever" in reason


def test_the_stronger_side_goes_first():
    result = em.match(em.Market.from_dicts(**CYCLIC), "dacc", sequence="stronger-side", trace=True)
    assert [step.side for step in result.trace if step.round == 1] == ["left"] * 3
    assert [step.side for step in result.trace if step.round == 2] == ["right"] * 3


@given(seeds)
def test_random_order_is_mas(seed):
    rng, market, left, right = one_to_one(seed)
    order = rng.sample([*left, *right], len(left) + len(right))
    expected = left_pairs(literal.random_order(left | right, order), left)
    assert em.match(market, "random-order", order=order).pairs == expected


@given(small_markets(most=8))
def test_dacc_and_sda_reach_every_stable_matching(arguments):
    market = em.Market.from_dicts(**arguments)
    lattice, lists = em.Lattice(market), arguments["left"] | arguments["right"]
    for goal in lattice:
        reached = em.match(market, "dacc", order=lattice.order_reaching(goal))
        assert (reached.pairs, reached.stats["chains"]) == (goal.pairs, 0)
        if set(arguments["capacities"].values()) == {1}:
            mate = dict(goal.pairs) | {place: person for person, place in goal.pairs.items()}
            down_to_partner = [i for i in mate for _ in range(lists[i].index(mate[i]))]
            assert em.match(market, "sda", order=down_to_partner + list(mate)).pairs == goal.pairs


@pytest.mark.parametrize("method", ["dacc", "sda"])
def test_random_turns_reach_every_stable_matching(method):
    market = em.Market.from_dicts(**CYCLIC)
    assert as_set(em.match(market, method, seed=s) for s in range(80)) == as_set(em.Lattice(market))


@given(seeds)
def test_sda(seed):
    rng, market, left, right = one_to_one(seed)
    repeat, run = (
        rng.sample([*left, *right], len(left) + len(right)),
        literal.Strongly(left | right),
    )
    for agent in repeat * 300:
        run.propose(agent)
    if run.busy(repeat):
        with pytest.raises(em.NoSolution, match="loops for ever"):
            em.match(market, "sda", repeat=repeat)
    else:
        assert proposals(em.match(market, "sda", repeat=repeat, trace=True)) == run.made


def test_sda_ends_by_compromise_at_the_time_limit():
    market = em.generate.uniform(2000)
    result = em.match(market, "sda", time_limit=0)
    assert result.stats["time_limit_reached"]
    assert result.stats["compromise_proposals"] > 0
    assert em.verify(market, result).stable


@given(seeds)
def test_mda(seed):
    rng, market, left, right = one_to_one(seed, most=10)
    first, second = (rng.sample(list(side), len(side)) for side in rng.sample([left, right], 2))
    run = literal.Strongly(left | right)
    ending = run.mda(first, second)
    result = em.match(market, "mda", order=first + second, trace=True)
    assert result.pairs == left_pairs(ending.mate, left)
    if first:
        assert proposals(result)[: len(run.made)] == run.made
        assert result.stats["compromise_proposals"] == len(ending.made)


@given(seeds)
def test_power_balance(seed):
    rng, market, left, right = one_to_one(seed, most=10)
    men, women = (rng.sample(list(side), len(side)) for side in (left, right))
    run, limit = literal.Strongly(left | right), rng.randint(0, 15)
    endings = run.power_balance(men, women, limit)
    matchings = [left_pairs(ending.mate, left) for ending in endings]
    for objective, measure in (("balanced", "balance"), ("sex-equal", "sex_equality")):
        options = {"order": women + men, "limit": limit, "objective": objective}
        result = em.match(market, "power-balance", trace=True, **options)
        assert result.pairs == min(matchings, key=Oracle(left, right).objective(measure, []))
        assert proposals(result)[: len(run.made)] == run.made
        assert result.stats["proposals"] == len(run.made) + sum(len(e.made) for e in endings)
        assert result.optimal is False


@settings(max_examples=150)
@given(seeds)
def test_mutual(seed):
    _, market, left, right = one_to_one(seed, most=5)
    outcomes = as_set(em.Lattice(market).mutual_outcomes())
    assert outcomes == as_set(literal.mutual_outcomes(left | right, set(left)))
    assert as_set([em.match(market, "mutual", seed=seed)]) <= outcomes


@given(seeds)
def test_erom_has_the_least_regret_on_complete_lists(seed):
    market = em.generate.uniform(12, seed=seed)
    result = em.match(market, "erom", seed=seed)
    assert result.costs.regret == em.match(market, "min-regret").bound == result.stats["rounds"] - 1


@given(small_markets(), seeds)
def test_lotto_is_a_serial_dictatorship_over_the_stable_matchings(arguments, seed):
    oracle, everyone = Oracle(**arguments), [*arguments["left"], *arguments["right"]]
    order = random.Random(seed).sample(everyone, len(everyone))

    def ranks_in_order(pairs):
        return [
            oracle.person_rank(pairs, name)
            if name in oracle.left
            else oracle.place_ranks(pairs, name)
            for name in order
        ]

    market = em.Market.from_dicts(**arguments)
    stable = [result.pairs for result in em.Lattice(market)]
    assert em.match(market, "lotto", order=order).pairs == min(stable, key=ranks_in_order)


@pytest.mark.parametrize(
    "method",
    "uniform median center dacc dacc-a dacc-b random-order 2da b2da".split()
    + "sda mda mutual erom lotto bils ibils".split(),
)
def test_random_procedures_treat_the_two_sides_alike(method):
    """Exchanging the sides of this market gives itself, and its six matchings in reverse."""
    n, runs = 6, 400
    left = {f"m{i}": [f"w{(i + k) % n}" for k in range(n)] for i in range(n)}
    right = {f"w{i}": [f"m{(i + k + 1) % n}" for k in range(n)] for i in range(n)}
    market = em.Market.from_dicts(left, right)
    costs = [em.match(market, method, seed=seed).costs for seed in range(runs)]
    better_for = Counter((c.left < c.right) - (c.left > c.right) for c in costs)
    assert better_for[1] > runs / 4
    assert abs(better_for[1] - better_for[-1]) < 3.5 * runs**0.5


def test_a_name_on_both_sides_needs_its_side():
    market = em.Market.from_arrays([[0, 1], [1, 0]], [[1, 0], [0, 1]])
    with pytest.raises(em.InputError, match=r"Write \('left', 0\) or \('right', 0\)"):
        em.match(market, "dacc", order=[0])
    assert em.match(market, "lotto", order=[("right", 0)]).pairs == {0: 1, 1: 0}
    assert em.match(market, "lotto", order=iter([("left", 0)])).pairs == {0: 0, 1: 1}


def test_a_long_trace_is_cut_and_says_so(monkeypatch):
    monkeypatch.setattr(trace, "MOST_STEPS", 10)
    result = em.match(em.generate.uniform(20), "da", trace=True)
    assert len(result.trace) == 10
    assert result.stats["steps_not_traced"] == result.stats["proposals"] - 10
