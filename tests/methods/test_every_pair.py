"""Every method, on every kind of market under every rule: a verified result or a clear refusal."""

import random
from collections import Counter
from functools import cache
from itertools import product

import pytest
from hypothesis import given, settings
from markets import in_tiers, seeds, with_rules
from rules_oracle import RulesOracle

import evenmatch as em
from evenmatch.rules import RULES

KINDS = "one-to-one", "capacities", "one-sided"
TIES = (False, "improve"), (True, "lottery"), (True, "improve"), (True, "maximize")
CELLS = [
    *product(KINDS, (None, *RULES, "if-free", "mixed"), TIES),
    *product(["one-pool"], [None], TIES),
]
PEOPLE, PLACES = ["p0", "p1", "p2", "p3"], ["q0", "q1", "q2"]
# These say in their records, or in the manual, that they can end without an answer.
MAY_FAIL = {"2da": "loops", "b2da": "loops", "sda": "loops", "approx": "Raise epsilon"}
once = settings(max_examples=settings().max_examples // 60)


def lists(rng, owners, targets, is_tied):
    def row(owner):
        listed = [
            t for t in rng.sample(targets, len(targets)) if t != owner and rng.random() < 0.85
        ]
        return in_tiers(rng, listed, is_tied)

    return {owner: row(owner) for owner in owners}


def arguments_for(rng, kind, rule, is_tied):
    seats = [1, 1, 1] if kind == "one-to-one" else [2, 1, rng.choice([0, 1, 3])]
    has_right = kind != "one-sided" and rule != "merit"
    arguments = {
        "left": lists(rng, PEOPLE, PLACES, is_tied),
        "right": lists(rng, PLACES, PEOPLE, is_tied) if has_right else None,
        "capacities": dict(zip(PLACES, seats, strict=True)),
    }
    kinds = {"kinds": {"p0": ["old"], "p1": ["old", "tall"], "p2": ["young"]}}
    extras = {
        "may_close": {"minimums": 2, "may_close": True, "capacities": 3},
        "even": {"even": True},
        "roster": {"roster": ["absent", *PEOPLE], "leftovers": True},
        "unlisted": {"unlisted": "last"},
        "loads": {"loads": {"p0": 2, "p1": 3, "p2": 0}},
        "timetable": {"timetable": {"q0": {"times": ["am"]}, "q1": {"times": ["am"]}}, "loads": 2},
        "periods": {"periods": ["am", "pm"]},
        "points": {"points": [5, 2]},
        "together": {"together": [["p0", "p1"]]},
        "apart": {"apart": [["p0", "p1", "p2"]]},
        "sizes": {"sizes": {"p0": 2}},
        "kinds": kinds,
        "open_to": {**kinds, "open_to": {"q0": ["old"]}, "leftovers": rng.random() < 0.5},
        "quotas": {**kinds, "quotas": {"q0": {"old": (None, 1)}}},
        "withdrawn": {"withdrawn": ["p0", "q1"], "leftovers": rng.random() < 0.5},
        "reserves": {**kinds, "reserves": {"q0": {"young": 1}}} if has_right else {},
        "couples": {} if not has_right else {"couples": {("c0", "c1"): [("q0", "q1")]}},
        "if-free": {"even": "if-free"},
        "merit": {"merit": in_tiers(rng, rng.sample(PEOPLE, 4), is_tied)},
    }
    if rule == "couples" and has_right:
        arguments["right"] = lists(rng, PLACES, [*PEOPLE, "c0", "c1"], is_tied)
    if rule == "mixed":
        arguments = with_rules(rng, arguments, RULES, is_tied)
        return arguments | extras[rng.choice(["even", "roster", "unlisted"])]
    return with_rules(rng, arguments, [rule], is_tied, share=1) | extras.get(rule, {})


@cache
def case(seed, kind, rule, is_tied):
    """A market, what it asks of a method, and brute force."""
    rng = random.Random(f"{seed} {kind} {rule}")
    if kind == "one-pool":
        return em.Market.roommates(lists(rng, PEOPLE, PEOPLE, is_tied)), kind, set(), None
    arguments = arguments_for(rng, kind, rule, is_tied)
    market = em.Market.from_dicts(**arguments)
    plain = market.to_dicts()
    if merit := plain.pop("merit", None):
        plain["right"] = dict.fromkeys(PLACES, merit)
    rules = {*plain} & {*RULES} - {"may_close"}
    if plain["right"] is not None:
        kind = "capacities" if max(plain["capacities"].values()) > 1 else "one-to-one"
        rules |= {"may_close"} & {*plain}
    for harmless in ("points", "kinds"):
        plain.pop(harmless, None)
    if plain.pop("open_to", None):
        plain["forbidden"] = [("p2", "q0"), ("p3", "q0")]
    if plain.pop("withdrawn", None):
        plain["forbidden"] = [*product(["p0"], PLACES), *product(PEOPLE, ["q1"])]
    # tests/rules/test_several.py has the brute force for these.
    is_later = {
        "loads",
        "may_close",
        "together",
        "apart",
        "sizes",
        "quotas",
        "even",
        "reserves",
        "couples",
    } & rules
    return market, kind, rules, None if is_later else RulesOracle(**plain)


def can_take(record, kind, rules, ties):
    is_optimum = "timetable" in record.rules and record.objective
    is_exact = is_optimum or record.objective == "blocking"
    can_search = record.stable and kind != "one-pool" and not {"loads", "reserves"} & rules
    can_maximize = is_exact or can_search
    honoured = {*record.rules, "may_close"} - (set() if is_optimum else {"may_close", "even"})
    return kind in record.markets and rules <= honoured and (ties != "maximize" or can_maximize)


def outcome(record, market, kind, rules, oracle, ties, seed):
    if not can_take(record, kind, rules, ties):
        with pytest.raises(em.InputError, match=f"^{record.name} cannot ") as refusal:
            em.match(market, record.name, ties=ties)
        able = [r.name for r in em.methods().values() if can_take(r, kind, rules, ties)]
        assert str(refusal.value).endswith(
            f"These can: {', '.join(able)}." if able else "'improve'."
        )
        return "refused"
    try:
        result = em.match(market, record.name, seed=seed, ties=ties)
    except em.NoSolution as error:
        has_ring, reason = len(error.ring) % 2 == 1, str(error)
        excuse = "loops" if kind == "one-pool" else MAY_FAIL.get(record.name)
        assert has_ring or (oracle and not oracle.solutions) or (excuse and excuse in reason), (
            reason
        )
        return "no solution"
    verdict = em.verify(market, result)
    assert verdict.violations == ()
    assert verdict.stable or not record.stable
    if oracle:
        assert oracle.is_valid(result.pairs)
        assert not record.stable or oracle.without_leftovers(result.pairs) in oracle.solutions
    assert all(em.explain(result, n).startswith(n) for n in market.left_names + market.right_names)
    return "verified"


@pytest.mark.parametrize("method", em.methods())
@once
@given(seeds)
def test_a_verified_result_or_a_clear_refusal(method, seed):
    outcomes = Counter(
        outcome(em.methods()[method], *found, ties, seed)
        for kind, rule, (is_tied, ties) in CELLS
        if (found := case(seed, kind, rule, is_tied))
    )
    assert outcomes["refused"]
    assert outcomes["verified"] or method in ("roommates", *MAY_FAIL)


@once
@given(seeds)
def test_every_market_is_saved_whole(tmp_path_factory, seed):
    path = tmp_path_factory.mktemp("saved") / "market.json"
    for market, *_ in filter(None, (case(seed, kind, rule, t[0]) for kind, rule, t in CELLS)):
        em.write(market, path)
        opened = em.read(path)
        assert (opened, opened.to_dicts()) == (market, market.to_dicts())
        assert (opened.left_names, opened.right_names) == (market.left_names, market.right_names)
