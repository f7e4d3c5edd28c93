"""Couples: the rule, `verify`, the method, the files and the explanations."""

import random

import numpy as np
import pytest
from command import ROOT
from couples_oracle import Clearing, random_clearing
from hypothesis import given
from hypothesis import strategies as st

import evenmatch as em
from evenmatch.core.given_pairs import matching_from
from evenmatch.core.job import Job
from evenmatch.core.joint_lists import joint_list_shown
from evenmatch.core.market import model_of
from evenmatch.core.result import matching_of
from evenmatch.report.couple_reasons import CoupleReasons
from evenmatch.runtime.kernels import forcing
from evenmatch.stable.couples import search
from evenmatch.stable.couples.entries import Entries
from evenmatch.stable.couples.proposing import propose
from evenmatch.stable.couples.pruning import pruned
from evenmatch.writing.saved_json import market_json

EXAMPLE = ROOT / "examples" / "couples"
# Biró, Irving and Schlotter's market without a stable matching.
CLASSIC = {
    "left": {"s": ["X", "Y"]},
    "right": {"X": ["a", "s"], "Y": ["s", "b"]},
    "couples": {("a", "b"): [("X", "Y")]},
}
SMALL = {
    "left": {"s": ["X"]},
    "right": {"X": ["s", "a", "b"], "Y": ["a", "b"]},
    "capacities": {"X": 1, "Y": 2},
    "couples": {("b", "a"): [("X", "Y"), [("Y", "X"), (None, "X")], ("Y", "Y"), ("Y", None)]},
}
SEEDS = st.integers(0, 2**32)


def market_of(arguments, **changes):
    return em.Market.from_dicts(**arguments | changes)


def drawn(seed, ties=(0, 0.3), has_rules=True):
    rng = random.Random(seed)
    sizes = rng.randint(0, 3), rng.randint(1, 3), rng.randint(1, 3)
    arguments = random_clearing(rng, *sizes, rng.choice(ties), rng.randint(1, 3))
    people = [*arguments["left"], *(p for couple in arguments["couples"] for p in couple)]
    places, kind = [*arguments["right"]], rng.randrange(4) * has_rules
    if kind == 1:
        pins = zip(rng.sample(people, 2), rng.sample(places, len(places)), strict=False)
        arguments["pinned"] = dict(pins)
    elif kind == 2:
        arguments["forbidden"] = [(rng.choice(people), rng.choice(places))]
        arguments["withdrawn"] = [rng.choice(people + places)]
    return arguments


def crowded(seed, ties=0.0):
    """A market in which couples often unsettle each other."""
    rng = random.Random(seed)
    return random_clearing(rng, 2, 3, 4, ties, most_seats=2, longest=3)


def check_best(arguments):
    market = market_of(arguments)
    result, oracle = em.match(market), Clearing(**arguments)
    assert (len(oracle.blocking(result.pairs)), len(result.pairs)) == oracle.best()
    assert result.optimal
    assert result.bound == result.stats["blocking_pairs"] == oracle.best()[0]
    assert not em.verify(market, result).violations
    return result


@given(SEEDS)
def test_the_result_is_the_best(seed):
    check_best(drawn(seed))


def test_markets_without_a_stable_matching_get_the_best():
    unstable = [a for a in map(crowded, range(150)) if em.match(market_of(a)).bound]
    assert len(unstable) > 4
    for arguments in unstable:
        check_best(arguments)


@given(SEEDS)
def test_verify_judges_any_matching(seed):
    arguments = drawn(seed)
    market, oracle = market_of(arguments), Clearing(**arguments)
    matchings = list(oracle.matchings())
    for matching in random.Random(seed).sample(matchings, min(4, len(matchings))):
        verdict = em.verify(market, matching)
        assert sorted(verdict.blocking_pairs, key=str) == sorted(oracle.blocking(matching), key=str)
        assert not verdict.violations


@given(SEEDS, st.integers(0, 2))
def test_pruning_keeps_every_matching_within_the_allowance(seed, allowed):
    arguments = drawn(seed, has_rules=False)
    job, oracle = Job.on(market_of(arguments), 0, None), Clearing(**arguments)
    core = pruned(Entries.of(job), allowed, job.deadline)
    left = set(zip(job.people.named(core.person), job.places.named(core.place), strict=True))
    for matching in oracle.matchings():
        assert left >= matching.items() or len(oracle.blocking(matching)) > allowed


def proposed(job):
    entries = Entries.of(job)
    held, counts = propose(entries, np.arange(len(entries.is_couple)), job.deadline)
    persons, places = entries.pairs(held)
    return dict(zip(job.people.named(persons), job.places.named(places), strict=True)), counts


def test_the_proposals_are_roth_and_peransons():
    n_loops = 0
    for arguments in map(crowded, range(200)):
        oracle, job = Clearing(**arguments), Job.on(market_of(arguments), 0, None)
        order = sorted(oracle.lists, key=lambda who: (len(who), min(who)))
        literal, (pairs, counts) = oracle.roth_peranson(order), proposed(job)
        if literal is None:
            n_loops += bool(counts["loops"])
            is_foreseen = any(x == y for row in arguments["couples"].values() for x, y in row)
            assert counts["loops"] or is_foreseen
        else:
            assert pairs == literal
            assert not oracle.blocking(pairs)
    assert n_loops


def test_a_couple_proposes_only_once_it_has_entered():
    couples = {("a", "b"): [("X", "Y")], ("c", "d"): [("X", None)], ("e", "f"): [("Y", None)]}
    right = {"X": ["c", "a"], "Y": ["b", "e"]}
    job = Job.on(em.Market.from_dicts({}, right, couples=couples), 0, None)
    assert proposed(job) == ({"c": "X", "e": "Y"}, {"proposals": 4, "withdrawals": 1, "loops": 0})


def test_the_compiled_proposals_are_the_same():
    for seed in range(5):
        arguments = random_clearing(random.Random(seed), 20, 15, 12, longest=10)
        job = Job.on(market_of(arguments), 0, None)
        with forcing(compiled=False):
            plain = proposed(job)
        with forcing(compiled=True):
            assert proposed(job) == plain


def test_the_classic_market_has_no_stable_matching():
    market = market_of(CLASSIC)
    result = em.match(market)
    assert (result.method, result.pairs) == ("couples", {"a": "X", "b": "Y"})
    assert (result.optimal, result.bound, result.stats["loops"] > 0) == (True, 1, True)
    assert em.verify(market, result).blocking_pairs == (("s", "Y"),)
    assert em.verify(market, {"s": "X"}).blocking_pairs == ((("a", "b"), ("X", "Y")),)


def test_two_such_markets_need_two_blocking_pairs():
    twin = {
        "left": {"t": ["V", "W"]},
        "right": {"V": ["c", "t"], "W": ["t", "d"]},
        "couples": {("c", "d"): [("V", "W")]},
    }
    both = {key: CLASSIC[key] | twin[key] for key in twin}
    assert check_best(both | {"capacities": dict.fromkeys("VWXY", 1)}).bound == 2


@pytest.mark.parametrize("ties", [0, 0.4])
def test_without_couples(ties):
    for seed in range(15):
        arguments = random_clearing(random.Random(seed), 5, 0, 3, ties, most_seats=2)
        market = market_of(arguments)
        result = em.match(market, "couples")
        assert (0, len(result.pairs), True) == (*Clearing(**arguments).best(), result.optimal)
        if not ties:
            assert (result, result.stats["searches"]) == (em.match(market, "left-optimal"), 0)


@pytest.mark.parametrize("large", [0, 1000])
def test_with_limited_effort_every_claim_is_true(monkeypatch, large):
    for name, value in {"SMALL": 0, "LARGE": large, "_LARGE_IF_UNSTABLE": 0}.items():
        monkeypatch.setattr(search, name, value)
    monkeypatch.setattr(search, "_ENTRIES_NEARBY", 6)
    for seed in range(25):
        arguments = crowded(seed, ties=seed % 2 * 0.2)
        market, best = market_of(arguments), Clearing(**arguments).best()
        result = em.match(market)
        found = result.stats["blocking_pairs"], len(result.pairs)
        assert result.bound <= best[0]
        assert found == best or not result.optimal
        assert not result.stats["time_limit_reached"]
        assert not em.verify(market, result).violations


def test_no_time_still_gives_a_valid_result():
    market = market_of(CLASSIC)
    result = em.match(market, time_limit=0)
    assert (result.optimal, result.bound, result.stats["time_limit_reached"]) == (False, 0, True)
    assert not em.verify(market, result).violations


@given(SEEDS)
def test_the_order_of_stating_has_no_bearing(seed):
    arguments = drawn(seed)

    def turned(item):
        return [turned(entry) for entry in item[::-1]] if isinstance(item, list) else item[::-1]

    couples = {c[::-1]: [*map(turned, row)] for c, row in reversed(arguments["couples"].items())}
    one, other = market_of(arguments), market_of(arguments, couples=couples)
    assert one == other == em.Market.from_dicts(**one.to_dicts())
    assert em.match(one, seed=seed).pairs == em.match(other, seed=seed).pairs


def test_each_partner_has_the_joint_rank():
    market = market_of(SMALL, points=[9, 5, 2])
    result = em.match(market)
    assert market.left_names == ("s", "b", "a")
    assert result.pairs == {"s": "X", "b": "Y", "a": "Y"}
    assert (result.costs.left, result.costs.regret, result.stats["points"]) == (4, 2, 13)
    assert {key: market.to_dicts()[key] for key in SMALL} == SMALL
    assert market != market_of(SMALL, points=[9, 5, 2], couples={("b", "a"): [("X", "Y")]})


def test_a_couple_off_its_list_is_a_violation():
    assert em.verify(market_of(SMALL), {"s": "X", "a": "Y"}).violations == (
        "'b' and 'a' have (None, 'Y'), which is not on their joint list.",
    )


def test_the_other_partner_goes_on_alone():
    assert em.match(market_of(CLASSIC, withdrawn=["b"])).pairs == {"a": "X", "s": "Y"}


def test_only_single_people_are_leftovers():
    right = {"X": ["t"], "Y": ["a"], "Z": []}
    market = market_of(CLASSIC, left={"s": ["X"], "t": ["X"]}, right=right, leftovers=True)
    result = em.match(market)
    assert (result.leftovers, result.unplaced) == (("s",), ("a", "b"))
    assert em.verify(market, result)
    assert em.verify(market, {"a": "X", "b": "Y"}).violations


def test_the_other_constructors(tmp_path):
    couples, nan = {(1, 2): [(0, 1), (1, None)]}, float("nan")
    market = em.Market.from_dicts({0: [0, 1]}, {0: [1, 0], 1: [0, 2]}, couples=couples)
    table = {"left": [0, 0, 1, 2], "right": [0, 1, 0, 1], "left_rank": [1, 2, None, None]}
    scores = [[2, 1], [nan, nan], [nan, nan]], [[1, 2], [2, nan], [nan, 1]]
    (tmp_path / "m.json").write_bytes(market_json(market))
    assert market == em.read(tmp_path / "m.json")
    assert market == em.Market.from_arrays([[0, 1], [], []], [[1, 0], [0, 2]], couples=couples)
    assert market == em.Market.from_scores(*scores, couples=couples)
    assert market == em.Market.from_pairs(table | {"right_rank": [2, 1, 1, 2]}, couples=couples)
    by_merit = em.Market.from_arrays([[0]], merit=[1, 2, 0], couples=couples)
    assert em.match(by_merit).pairs == {1: 0, 2: 1}
    assert by_merit == em.Market.from_dicts({0: [0]}, merit=[1, 2, 0], couples=couples)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"left": {"s": ["X"], "a": []}}, "'a' is in a couple"),
        ({"couples": {("a", "b"): [], ("c", "a"): []}}, "'a' is in two couples"),
        ({"couples": {("a", "a"): []}}, "not two people"),
        ({"couples": [("a", "b")]}, "Give a dict"),
        ({"couples": {("a", "b"): [("X", "Y"), ["X", "Y"]]}}, "choice 2: .* is repeated"),
        ({"couples": {("a", "b"): [(None, None)]}}, "neither partner"),
        ({"couples": {("a", "b"): ["X", "Y"]}}, "not a pair of places"),
        ({"couples": {("a", "b"): [("X", "Q")]}}, "'Q' is not a place"),
        ({"right": None}, "need a two-sided market"),
        ({"right": None, "merit": ["s", "a"]}, "'b' is missing"),
        ({"unlisted": "last"}, "unacceptable,last"),
        ({"periods": ["am"]}, "cannot go with periods"),
        ({"loads": 2}, "cannot honour loads"),
        ({"even": True}, "cannot honour minimums"),
    ],
)
def test_refusals(changes, words):
    with pytest.raises(em.InputError, match=words):
        em.match(market_of(CLASSIC, **changes))


def test_verify_does_not_guess_what_blocks_with_loads():
    with pytest.raises(em.InputError, match="not defined for couples with loads"):
        em.verify(market_of(CLASSIC, loads=2), {})


def test_explanations_name_only_the_two():
    market = market_of(SMALL, forbidden=[("b", "X")])
    reasons = CoupleReasons(matching_of(em.match(market)))
    a, _, s = range(3)
    assert s not in reasons
    full = "X is full of people whom it ranked at least as high as a."
    assert reasons.lines(a) == [
        "a has Y, and their partner b has Y. That is their 3rd joint choice.",
        "1st joint choice, Y for a and X for b: b cannot have X, as the organiser forbade this "
        "pair.",
        f"2nd joint choice, X for a and no place for b: {full}",
        f"2nd joint choice, X for a and Y for b: {full}",
    ]
    partner, entries = joint_list_shown(model_of(market).rules, "a")
    assert (partner, entries[0], entries[-1]) == ("b", ("Y + X", 0), ("none + Y", 3))


@given(SEEDS)
def test_explanations_admit_to_each_blocking_entry(seed):
    arguments = drawn(seed)
    model, oracle = model_of(market_of(arguments)), Clearing(**arguments)
    pairs = random.Random(seed).choice(list(oracle.matchings()))
    reasons = CoupleReasons(matching_from(model, pairs))
    for couple in (who for who in oracle.lists if who[1:]):
        lines = reasons.lines(model.parts.people.numbers[couple[0]])
        blocking = [pair for pair in oracle.blocking(pairs) if pair[0] == couple]
        assert sum("not stable" in line for line in lines) == len(blocking)
        assert not any(line.endswith(": .") for line in lines)


def read_with(tmp_path, couples):
    (tmp_path / "couples.csv").write_text(couples)
    sides = EXAMPLE / "singles.csv", EXAMPLE / "hospitals.csv"
    return em.read(*sides, couples=tmp_path / "couples.csv")


def test_the_example():
    market = em.read(EXAMPLE / "residency.toml")
    sides = EXAMPLE / "singles.csv", EXAMPLE / "hospitals.csv"
    assert market == em.read(*sides, couples=EXAMPLE / "couples.csv")
    assert market == em.read(*sides, couples=market.to_dicts()["couples"])
    assert em.verify(market, em.match(market))


@pytest.mark.parametrize(
    "text",
    [
        "Ana,Ben,Royal,Harbour\nAna,Ben,Valley,\nChloe,Dev,,Valley\n",
        "Ana,Ben,Valley,,2\nAna,Ben,Royal,Harbour,1\nChloe,Dev,,Valley,1\n",
        "Couple,Rank,Name 1,Hospital 1,Name 2,Hospital 2,Remark\n"
        "1,2,Ana,valley,Ben,-,late\n1,1,ben,Harbour,Ana,Royal,\n2,1,Chloe,none,Dev,Valley,\n",
        "Resident,Partner,Resident's place,Partner's place\n"
        "Ana,Ben,Royal,Harbour\n,,Valley,unmatched\nChloe,Dev,,Valley\n",
        "Name,Partner,1st choice,2nd choice\nAna,Ben,Royal / Harbour,Valley / none\n"
        "Chloe,Dev,- + Valley,\n",
    ],
    ids=range(5),
)
def test_shapes_of_file(tmp_path, text):
    assert read_with(tmp_path, text).to_dicts()["couples"] == {
        ("Ana", "Ben"): [("Royal", "Harbour"), ("Valley", None)],
        ("Chloe", "Dev"): [(None, "Valley")],
    }


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("Ana,Ben,Royl,Valley,2", "'Royl' is not in .*Did you mean 'Royal'"),
        ("Ana,Ben,Royal,Harbour,2", "these two places already"),
        ("Ana,Ben,Royal,Valley,", "the rank is missing"),
        ("Ana,,Royal,Valley,2", "the name is missing"),
        ("Ana,Eli,Royal,Valley,2", "in two couples"),
        ("Gus,Eli,Royal,Valley,2", "a list of their own"),
    ],
)
def test_faults_in_a_file(tmp_path, row, words):
    top = "Partner 1,Partner 2,Place 1,Place 2,Rank\nAna,Ben,Royal,Harbour,1\nChloe,Dev,,Valley,1\n"
    with pytest.raises(em.InputError, match=words):
        read_with(tmp_path, f"{top}{row}\n")


@pytest.mark.parametrize(
    "text",
    [
        "1\n1\n2\n5 1 2\n3 4 1 2 2 2\n1 1 3 5\n2 2 (4 5) 3\n",
        "1\n1\n2\n5: 1 2\n3 4: 1,2 2,2\n1: 1: 3 5\n2: 2: (4 5) 3\n",
        "3\n2\n1\n3\n1\n2\nfalse\n3\n3.0\n\n3\t1\t2\t\n4\t2\t2\t\n5 1 2\n\n1 1 3 5\n2 2 (4 5) 3\n",
    ],
    ids=["plain", "colons and commas", "generated"],
)
def test_the_glasgow_format(tmp_path, text):
    (tmp_path / "market.txt").write_text(text)
    assert em.read(tmp_path / "market.txt").to_dicts() == {
        "left": {"5": ["1", "2"]},
        "right": {"1": ["3", "5"], "2": [["4", "5"], "3"]},
        "capacities": {"1": 1, "2": 2},
        "couples": {("3", "4"): [("1", "2"), ("2", "2")]},
    }


def test_the_glasgow_format_with_couples_alone(tmp_path):
    path = tmp_path / "market.txt"
    path.write_text("0\n1\n2\n3 4 1 1 (1 2 2 1)\n1 2 3 4\n2 1 4 3\n")
    assert em.read(path).to_dicts()["couples"] == {
        ("3", "4"): [("1", "1"), [("1", "2"), ("2", "1")]]
    }
    path.write_text("0\n1\n2\n3 4 1 1 2\n1 2 3 4\n2 1 4 3\n")
    with pytest.raises(em.InputError, match="line 4: this is not a new couple"):
        em.read(path)
