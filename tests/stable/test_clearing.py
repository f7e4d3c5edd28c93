"""Reserves, EADAM, waiting lists and refilling, against their definitions."""

import random
import re
from itertools import permutations
from math import inf

import openpyxl
import pytest
from command import evenmatch
from hypothesis import given, settings
from markets import mixed_market, pairs_of, random_market, seeds, with_reserves, with_rules
from oracle import ranks
from several_oracle import SeveralOracle

import evenmatch as em
from evenmatch.report.left_out import left_out
from evenmatch.runtime.kernels import forcing


def chosen(arguments, place, in_order):
    taken = []
    for kind, seats in arguments["reserves"][place].items():
        taken += [p for p in in_order if kind in arguments["kinds"][p] and p not in taken][:seats]
    return (taken + [p for p in in_order if p not in taken])[: arguments["capacities"][place]]


def blocking(arguments, pairs):
    """A newcomer must be taken however the ties fall."""
    left, right = ranks(arguments["left"]), ranks(arguments["right"])
    for person, place in ((p, q) for p in left for q in left[p] if p in right[q]):
        own = left[person].get(pairs.get(person), inf)
        there = [p for p, q in pairs.items() if q == place]
        orders = (sorted([*some, person], key=right[place].get) for some in permutations(there))
        if left[person][place] < own and all(person in chosen(arguments, place, o) for o in orders):
            yield person, place


def deferred(left, right, choose):
    """In rounds. It gives the pairs, and each round's rejections as (person, place)."""
    turn, held, rounds = dict.fromkeys(left, 0), {q: [] for q in right}, []
    while True:
        asking = {p: left[p][turn[p]] for p in left if turn[p] < len(left[p])}
        for place in right:
            held[place] = choose(place, [p for p in right[place] if asking.get(p) == place])
        rejected = [(p, q) for p, q in asking.items() if p not in held[q]]
        if not rejected:
            return asking, rounds
        rounds.append((rejected, {q: [*people] for q, people in held.items()}))
        for person, _ in rejected:
            turn[person] += 1


@given(seeds)
def test_reserves_give_deferred_acceptance_with_the_places_choice(seed):
    arguments = with_reserves(random.Random(seed))
    with forcing(compiled=seed % 2 == 1):
        result = em.match(em.Market.from_dicts(**arguments), "left-optimal")
    expected, _ = deferred(arguments["left"], arguments["right"], lambda *a: chosen(arguments, *a))
    assert (result.pairs, result.optimal) == (expected, True)


@given(seeds)
def test_verify_judges_reserves_by_choosing_again(seed):
    rng = random.Random(seed)
    arguments = with_reserves(rng, ties=True)
    market = em.Market.from_dicts(**arguments)
    plain = em.Market.from_dicts(**arguments | {"reserves": None})
    ours, *others = (em.match(m, "left-optimal", seed=seed).pairs for m in (market, plain))
    assert not any(blocking(arguments, ours))
    others.append({p: q for p, q in ours.items() if rng.random() < 0.8})
    for pairs in (ours, *others, em.match(plain, "blend").pairs):
        assert set(em.verify(market, pairs).blocking_pairs) == set(blocking(arguments, pairs))


def test_a_tie_between_people_of_two_kinds_makes_no_false_blocking_pair():
    kinds = {"x": ["a", "b"], "y": ["a"], "z": ["b"]}
    market = em.Market.from_dicts(
        dict.fromkeys("xyz", ("Q",)),
        {"Q": [["x", "y"], "z"]},
        2,
        kinds=kinds,
        reserves={"Q": {"a": 1, "b": 1}},
    )
    results = [em.match(market, seed=seed) for seed in range(8)]
    assert {result.unplaced for result in results} == {("y",), ("z",)}
    assert all(em.verify(market, result) for result in results)


@given(seeds)
def test_reserves_mix_with_loads_pins_and_leftovers(seed):
    rng = random.Random(seed)
    arguments = with_rules(rng, with_reserves(rng, ties=True), ("pinned", "forbidden", "leftovers"))
    market = em.Market.from_dicts(**arguments, loads=rng.choice([1, 2]))
    try:
        result = em.match(market, "left-optimal", seed=seed)
    except em.NoSolution:
        assert "pinned" in arguments
    else:
        assert em.verify(market, result).stable


def test_the_order_of_reserves_matters_and_is_saved(tmp_path):
    lists, kinds = dict.fromkeys("xyz", ("Q",)), {"x": ["a", "b"], "y": ["a"], "z": ["b"]}
    ab, ba = (
        em.Market.from_dicts(
            lists, None, 2, merit=[*"xyz"], kinds=kinds, reserves={"Q": dict.fromkeys(order, 1)}
        )
        for order in ("ab", "ba")
    )
    em.write(ba, tmp_path / "m.json")
    assert ab != ba == em.read(tmp_path / "m.json")
    assert [em.match(market).unplaced for market in (ab, ba)] == [("y",), ("z",)]
    result = em.match(ab)
    assert (result.method, [result.cutoff("Q", kind) for kind in (None, "a", "b")]) == (
        "left-optimal",
        [-1, 0, 2],
    )
    assert "or who have reserved seats" in em.explain(result, "y")


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"merit": ["x"], "reserves": {"Q": {"a": 2}}}, "add up to 2, but it has 1 seat"),
        ({"reserves": {"Q": {"a": 1}}}, "For one side, use quotas"),
        ({"merit": ["x"], "reserves": {"Q": 1}}, "does not go by kind"),
    ],
)
def test_bad_reserves(rules, words):
    with pytest.raises(em.InputError, match=words):
        em.Market.from_dicts({"x": ["Q"]}, kinds={"x": "a"}, **rules)


def kesten(left, right, capacities, consent):
    """Strike out the last round's consenting interrupters, and run again, until there are none."""
    left = {p: [q for q in row if p in right[q]] for p, row in left.items()}
    while True:
        pairs, rounds = deferred(left, right, lambda q, people: people[: capacities[q]])
        interrupters = [
            [
                (p, q)
                for p, q in rejected
                if p in consent
                and any(
                    p in held[q] and any(q == at for _, at in sent) for sent, held in rounds[:k]
                )
            ]
            for k, (rejected, _) in enumerate(rounds)
        ]
        if not any(interrupters):
            return pairs
        for person, place in [found for found in interrupters if found][-1]:
            left[person].remove(place)


def school_market(rng):
    people, places = (
        [f"p{i}" for i in range(rng.randint(4, 9))],
        [f"q{i}" for i in range(rng.randint(3, 6))],
    )
    return {
        "left": {p: rng.sample(places, rng.randint(len(places) - 1, len(places))) for p in people},
        "right": {q: rng.sample(people, len(people) - (rng.random() < 0.2)) for q in places},
        "capacities": {q: rng.choice([0, 1, 1, 1, 1, 1, 2, 2, 2]) for q in places},
    }


def test_eadam_is_kestens_procedure(engine):
    n_improved = n_held_back = 0
    for seed in range(5 * settings().max_examples):
        arguments = school_market(rng := random.Random(seed))
        market, everyone = em.Market.from_dicts(**arguments), list(arguments["left"])
        consent = [p for p in everyone if rng.random() < 0.6]
        full, some = em.match(market, "eadam"), em.match(market, "eadam", consent=consent)
        assert full.pairs == kesten(**arguments, consent=everyone)
        assert some.pairs == kesten(**arguments, consent=consent)
        assert em.verify(market, full).pareto_efficient
        assert {person for person, _ in em.verify(market, some).blocking_pairs} <= {*consent}
        n_improved, n_held_back = (
            n_improved + bool(full.stats["improved"]),
            n_held_back + (full != some),
        )
    assert n_improved > n_held_back > 5


@pytest.mark.parametrize("is_two_sided", [False, True])
@given(seeds)
def test_a_waiting_list_has_those_who_may_and_would_come_in_order(is_two_sided, seed):
    market = em.Market.from_dicts(**mixed_market(random.Random(seed), is_two_sided))
    try:
        result = em.match(market, "blend" if is_two_sided else "utilitarian", seed=seed)
    except em.NoSolution:
        return
    oracle, pairs = SeveralOracle(**market.to_dicts()), pairs_of(result)

    def waits(p, q):
        held = [
            oracle.left[p][h] if oracle.is_listed(p, h) else inf
            for h in oracle.held(pairs - oracle.pinned, p)
        ]
        is_keen = len(oracle.held(pairs, p)) < oracle.loads[p][1] or oracle.left[p][q] < max(
            held, default=0
        )
        return is_keen and (p, q) not in pairs | oracle.forbidden

    for place in market.right_names:
        waiting = result.waiting_list(place)
        assert sorted(waiting) == [
            p for p in sorted(oracle.left) if oracle.is_listed(p, place) and waits(p, place)
        ]
        order = [oracle.right[place][p] if is_two_sided else oracle.left[p][place] for p in waiting]
        assert order == sorted(order)


@pytest.mark.parametrize("seed", range(6))
def test_ties_on_a_waiting_list_go_by_the_results_own_lot(seed):
    lists = dict.fromkeys("abcde", ("Q",))
    results = [
        em.match(
            em.Market.from_dicts(lists, {"Q": [[*lists]]}, seats),
            "left-optimal",
            seed=seed,
            ties="lottery",
        )
        for seats in (1, 2, 3, 4)
    ]
    assert [set(result.unplaced) for result in results] == [
        set(results[0].waiting_list("Q")[k:]) for k in range(4)
    ]


@given(seeds)
def test_the_cutoffs_give_the_matching_back(seed):
    arguments = with_reserves(random.Random(seed))
    arguments["reserves"] = arguments["reserves"] if seed % 2 else None
    result, right = (
        em.match(em.Market.from_dicts(**arguments), "left-optimal"),
        ranks(arguments["right"]),
    )

    def clears(person, place):
        bars = [result.cutoff(place, kind) for kind in (None, *arguments["kinds"][person])]
        return person in right[place] and any(
            bar is None or right[place][person] <= bar for bar in bars
        )

    for person, row in arguments["left"].items():
        assert result.pairs.get(person) == next((q for q in row if clears(person, q)), None)


@pytest.mark.parametrize("rule", [None, "loads", "reserves"])
@given(seeds)
def test_when_people_withdraw_nobody_who_stays_is_worse_off(rule, seed):
    rng = random.Random(seed)
    arguments = (
        with_reserves(rng, ties=True) if rule == "reserves" else random_market(rng, ties=True)
    )
    arguments |= {"loads": 2} if rule == "loads" else {}
    earlier = em.match(em.Market.from_dicts(**arguments), "left-optimal", seed=seed)
    gone, left = [p for p in arguments["left"] if rng.random() < 0.25], ranks(arguments["left"])
    market = em.Market.from_dicts(**arguments, withdrawn=gone)
    result = em.match(market, "left-optimal", seed=seed + (rule != "reserves"), start=earlier)
    assert em.verify(market, result).stable
    for person in earlier.assignments.keys() - {*gone}:
        before, after = (
            [left[person][q] for q in r.assignments.get(person, ())] for r in (earlier, result)
        )
        assert len(after) >= len(before)
        assert all(now <= then for then, now in zip(before, after, strict=False))


def test_a_withdrawn_places_people_apply_again_and_the_outputs_say_who_moved(tmp_path):
    lists = {"Ana": ["X", "Y"], "Bo": ["Y", "Z"], "Cy": ["Z"], "Di": ["W"]}
    earlier = em.match(em.Market.from_dicts(lists, merit=list(lists)), "left-optimal")
    market = em.Market.from_dicts(lists, merit=list(lists), withdrawn=["X"])
    em.write(market, tmp_path / "m.json")
    em.write(earlier, tmp_path / "old.csv")
    flags = (
        "--method",
        "left-optimal",
        "--start",
        tmp_path / "old.csv",
        "--out",
        tmp_path / "r.xlsx",
    )
    printed = evenmatch("match", tmp_path / "m.json", *flags).stdout
    assert "Ana from X to Y; Bo from Y to Z; Cy from Z to no place" in printed
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert list(book["Moved"].values)[1:] == [
        ("Ana", "X", "Y"),
        ("Bo", "Y", "Z"),
        ("Cy", "Z", None),
    ]
    assert list(book["Waiting lists"].values)[1:] == [("Y", 1, "Bo", 1), ("Z", 1, "Cy", 1)]
    assert list(book["Cut-offs"].values)[1:] == [("X", 0), ("Y", 1), ("Z", 2), ("W", 4)]


@given(seeds)
def test_the_summary_offers_the_search_whenever_it_would_place_more(seed):
    market = em.Market.from_dicts(**random_market(random.Random(seed), ties=True))
    drawn, best = (em.match(market, seed=seed, ties=ties) for ties in ("lottery", "maximize"))
    offered = re.search(r"up to (\d+) more.* --ties maximize", left_out(drawn))
    assert len(best.pairs) - len(drawn.pairs) <= (int(offered[1]) if offered else 0)
    assert not offered or drawn.unplaced
    assert not left_out(best)
