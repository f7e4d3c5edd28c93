import random
from collections import Counter

import literal_allocation as literal
import numpy as np
import pytest
from command import evenmatch
from hypothesis import given, settings
from markets import SHARED, needs_shared, one_sided_market, random_market, seeds
from oracle import Oracle
from scipy.optimize import linear_sum_assignment

import evenmatch as em

EIGHT = "pfs pfq pls plq tfs tfq tls tlq".split()


def drawn(seed, two_sided=False, **shape):
    rng = random.Random(seed)
    arguments = (random_market if two_sided else one_sided_market)(rng, **{"most": 8, **shape})
    left, right, seats = arguments.values()
    order = rng.sample(list(left), len(left))
    return (
        rng,
        em.Market.from_dicts(**arguments),
        left,
        right or dict.fromkeys(seats, order),
        seats,
        order,
    )


@pytest.mark.parametrize("name", EIGHT)
@settings(max_examples=150)
@given(seeds)
def test_lo_and_wilsons_procedures(name, seed):
    rng, market, left, priorities, seats, order = drawn(seed)
    drop = rng.choice(["first-in", "last-in"])
    options = {"order": order} | ({} if name.startswith("pf") else {"drop": drop})
    pairs, made = literal.lo_and_wilson(name, left, seats, order, drop)
    result = em.match(market, name, trace=True, **options)
    assert [(step.actor, step.target) for step in result.trace] == made
    assert (result.pairs, result.stats["proposals"]) == (pairs, len(made))
    if name[1] == "l":
        traded = literal.top_trading_cycles(left, priorities, seats, order, pairs)
        assert em.match(market, f"{name}g", **options).pairs == traded


@given(seeds)
def test_pfs_is_serial_dictatorship_and_pfq_is_naive_boston(seed):
    _, market, left, priorities, seats, order = drawn(seed)
    pairs = {
        m: em.match(market, m, order=order).pairs for m in ("pfs", "serial", "ttc", "pfq", "boston")
    }
    assert pairs["pfs"] == pairs["serial"] == pairs["ttc"] == literal.serial(left, seats, order)
    assert (
        pairs["pfq"] == pairs["boston"] == literal.boston(left, priorities, seats, adaptive=False)
    )


@pytest.mark.parametrize("two_sided", [False, True])
@settings(max_examples=150)
@given(seeds)
def test_school_choice(two_sided, seed):
    rng, market, left, priorities, seats, order = drawn(seed, two_sided)
    options = {} if two_sided else {"order": order}
    for method, adaptive in (("boston", False), ("adaptive-boston", True)):
        expected = literal.boston(left, priorities, seats, adaptive)
        assert em.match(market, method, **options).pairs == expected
    spots = [place for place, count in seats.items() for _ in range(min(count, 3))]
    start = dict(
        zip(
            rng.sample(order, rng.randint(0, len(order))),
            rng.sample(spots, len(spots)),
            strict=False,
        )
    )
    result = em.match(market, "ttc", order=order, start=start)
    assert result.pairs == literal.top_trading_cycles(left, priorities, seats, order, start)
    for person, place in start.items():
        if place in left[person] and person in priorities[place]:
            assert left[person].index(result.pairs[person]) <= left[person].index(place)


def test_boston_on_the_papers_example():
    left = {1: list("abcd"), 2: list("adcb"), 3: list("bacd"), 4: list("dbca")}
    right = {"a": [4, 3, 1, 2], "b": [2, 4, 1, 3], "c": [4, 1, 2, 3], "d": [3, 2, 1, 4]}
    market = em.Market.from_dicts(left, right)
    assert "".join(em.match(market, "boston").pairs.values()) == "acbd"
    assert (
        "".join(em.match(market, "boston", sequential=True, order=list(left)).pairs.values())
        == "adbc"
    )


def profile(oracle, pairs):
    counts = Counter(oracle.left[person][place] for person, place in pairs.items())
    return [counts[rank] for rank in range(len(oracle.right))]


OBJECTIVES = {
    "utilitarian": lambda counts: sum(rank * count for rank, count in enumerate(counts)),
    "greedy": lambda counts: [-count for count in counts],
    "generous": lambda counts: counts[::-1],
}


@settings(max_examples=250)
@given(seeds)
def test_the_optima_equal_brute_force(seed):
    arguments = one_sided_market(random.Random(seed), ties=seed % 3 == 0)
    oracle, market = Oracle(**arguments), em.Market.from_dicts(**arguments)
    profiles = [profile(oracle, pairs) for pairs in oracle.matchings()]
    most = max(map(sum, profiles))
    for method, objective in OBJECTIVES.items():
        result = em.match(market, method, seed=seed)
        assert (len(result.pairs), result.optimal) == (most, True)
        least = min(objective(counts) for counts in profiles if sum(counts) == most)
        assert objective(profile(oracle, result.pairs)) == least
        assert result.bound == (least if method == "utilitarian" else None)
    best = max(
        sum((len(counts) - rank) * n for rank, n in enumerate(counts)) for counts in profiles
    )
    achieved = em.measures.welfare(result).utilitarian
    assert em.measures.welfare_loss(result) == pytest.approx(1 - achieved / best if best else 0)


def by_big_integers(costs):
    """The least total of a square matrix of Python integers, by shortest augmenting paths."""
    n, owner, price = len(costs), {}, [0] * len(costs)
    for row in range(n):
        reach, via, done = [costs[row][j] + price[j] for j in range(n)], [None] * n, []
        while (j := min(set(range(n)) - set(done), key=reach.__getitem__)) in owner:
            done.append(j)
            for k in set(range(n)) - set(done):
                through = reach[j] + costs[owner[j]][k] + price[k] - costs[owner[j]][j] - price[j]
                if through < reach[k]:
                    reach[k], via[k] = through, j
        for k in done:
            price[k] += reach[j] - reach[k]
        while via[j] is not None:
            owner[j], j = owner[via[j]], via[j]
        owner[j] = row
    return sum(costs[row][j] for j, row in owner.items())


@pytest.mark.parametrize("c", [0, 0.5, 0.9, 1])
def test_the_optima_stay_exact_where_weights_would_overflow(c):
    n = 70
    lists = list(em.generate.correlated(n, c=c).to_dicts()["left"].values())
    market, ranks = em.Market.from_arrays(lists), np.argsort(lists, axis=1)
    weights = {"greedy": lambda r: -((n + 1) ** (n - r)), "generous": lambda r: (n + 1) ** r}
    for method, weight in weights.items():
        costs = [[weight(rank) for rank in row] for row in ranks.tolist()]
        pairs = em.match(market, method).pairs
        assert sum(costs[person][place] for person, place in pairs.items()) == by_big_integers(
            costs
        )
    assert em.match(market).costs.left == ranks[linear_sum_assignment(ranks)].sum()


def test_a_profile_search_at_the_time_limit_still_places_the_most():
    result = em.match(em.generate.uniform(30, one_sided=True), "greedy", time_limit=0)
    assert (len(result.pairs), result.optimal, result.stats["time_limit_reached"]) == (
        30,
        False,
        True,
    )


@pytest.mark.parametrize("method", OBJECTIVES)
def test_between_equal_optima_no_name_has_an_advantage(method):
    left = {person: ["W", ["X", "Y", "Z"]] for person in "abc"}
    odds = em.lottery(em.Market.from_dicts(left), method, samples=600).probabilities
    assert odds == pytest.approx(np.tile([1 / 3, 2 / 9, 2 / 9, 2 / 9], (3, 1)), abs=0.07)


@pytest.mark.parametrize(
    ("method", "options", "words"),
    [
        ("serial", {"order": ["X"]}, "is not someone who takes turns"),
        ("tlq", {"drop": "anyone"}, "Use one of: first-in, last-in"),
        ("pfs", {"drop": "last-in"}, "pfs has no option 'drop'"),
        ("boston", {"sequential": "yes"}, "Use True or False"),
        ("ttc", {"start": {"a": "X", "b": "X"}}, "'X' has more people than seats"),
    ],
)
def test_bad_options(method, options, words):
    with pytest.raises(em.InputError, match=words):
        em.match(em.Market.from_dicts({"a": ["X"], "b": ["X"]}), method, **options)


def test_places_lists_are_never_ignored():
    market = em.Market.from_dicts({"a": ["X"]}, {"X": ["a"]})
    with pytest.raises(em.InputError, match="serial cannot take a two-sided market"):
        em.match(market, "serial")
    with pytest.raises(em.InputError, match="order has no effect here"):
        em.match(market, "boston", order=["a"])


@needs_shared
@pytest.mark.parametrize(("number", "cost"), [(4, 14), (5, 10), (6, 9), (7, 24), (8, 19)])
def test_the_glasgow_files(number, cost, tmp_path):
    source = SHARED / f"data/glasgow/00038-0000000{number}.soi"
    assert evenmatch("match", source, "--out", tmp_path / "out.csv").returncode == 0
    rows = (tmp_path / "out.csv").read_text().splitlines()[1:]
    assert sum(int(row.rpartition(",")[2]) - 1 for row in rows) == cost


@needs_shared
@pytest.mark.parametrize(
    ("year", "placed", "top"), [("2017-2018", 928, 885), ("2018-2019", 927, 927)]
)
def test_the_wpi_students_alone(year, placed, top):
    folder = SHARED / "data/wpi" / year
    result = em.match(
        em.read(folder / "student_preference.csv", None, folder / "project_capacity.csv")
    )
    assert (len(result.pairs), placed - result.costs.left, result.optimal) == (placed, top, True)
