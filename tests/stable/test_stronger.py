import json
import random
from math import inf, prod

import pytest
from command import evenmatch
from hypothesis import given
from markets import in_tiers, random_market, seeds, shuffled, with_rules
from oracle import Oracle, ranks, replay

import evenmatch as em
from evenmatch.runtime.kernels import forcing

STANDARDS = "strong", "super"
RIVALS = {"left": {"Ana": ["X"], "Bo": ["X"]}, "right": {"X": [["Ana", "Bo"]]}}
TORN = {"left": {"Ana": [["X", "Y"]]}, "right": {"X": ["Ana"], "Y": ["Ana"]}}
ALL_TIED = {
    "left": {person: [["X", "Y"]] for person in ("Ana", "Bo")},
    "right": {place: [["Ana", "Bo"]] for place in "XY"},
}


def blocks(ties, *gains):
    """Each gain is above 0 for one who would be better off, and 0 for one who is indifferent."""
    return min(gains) >= 0 and (ties == "super" or max(gains) > 0)


class Stronger(Oracle):
    """The papers' definitions. The pinned neither block nor can be displaced."""

    def __init__(self, left, right, capacities, pinned=(), forbidden=()):
        super().__init__(left, right, capacities)
        self.pinned, self.forbidden = dict(pinned), set(forbidden)

    def acceptable(self, person):
        places = [] if person in self.pinned else super().acceptable(person)
        return [place for place in places if (person, place) not in self.forbidden]

    def seats(self, place):
        return self.capacities[place] - list(self.pinned.values()).count(place)

    def choices(self):
        """The matchings of those who are not pinned."""
        return [
            pairs
            for pairs in self.matchings()
            if all(list(pairs.values()).count(q) <= self.seats(q) for q in self.right)
        ]

    def blocking(self, pairs, ties):
        for person in self.left:
            for place in self.acceptable(person):
                members = self.place_ranks(pairs, place)
                worst = inf if len(members) < self.seats(place) else max(members, default=-1)
                own = self.person_rank(pairs, person)
                gains = own - self.left[person][place], worst - self.right[place][person]
                if pairs.get(person) != place and blocks(ties, *gains):
                    yield person, place


def tied_market(rng, most=6):
    """Half have about as many seats as people and few tiers, where strong and super differ."""
    if rng.random() < 0.5:
        return random_market(rng, ties=True, most=most)
    people, seats = [f"p{i}" for i in range(rng.randint(2, most))], []
    while sum(seats) < len(people) - (rng.random() < 0.2):
        seats.append(rng.choice([1, 1, 2, 2, 3, most // 2]))
    places = [f"q{i}" for i in range(len(seats))]
    levels, keep = rng.choice([2, 2, 3]), rng.choice([1, 0.8, 4 / most])
    value = {(p, q): rng.randrange(levels) for p in people for q in places if rng.random() < keep}
    sign, noise = rng.choice([1, 1, -1]), rng.choice([0, 0.1, 0.3])

    def tiers(values):
        values = {name: v + (rng.random() < noise) for name, v in values.items()}
        return [[n for n in values if values[n] == v] for v in sorted({*values.values()})]

    return {
        "left": {p: tiers({q: v for (o, q), v in value.items() if o == p}) for p in people},
        "right": {q: tiers({p: sign * v for (p, o), v in value.items() if o == q}) for q in places},
        "capacities": dict(zip(places, seats, strict=True)),
    }


def ruled_market(rng):
    """The pins fit, and the matchings are few enough to list."""
    while True:
        arguments = with_rules(rng, tied_market(rng), ["pinned", "forbidden"], share=0.25)
        oracle = Stronger(**arguments)
        is_barred = oracle.forbidden & {*oracle.pinned.items()}
        is_small = prod(1 + len(oracle.acceptable(person)) for person in oracle.left) <= 1100
        if is_small and not is_barred and all(oracle.seats(place) >= 0 for place in oracle.right):
            return arguments, oracle


def outcome(arguments, side, ties, **settings):
    try:
        return em.match(em.Market.from_dicts(**arguments), f"{side}-optimal", ties=ties, **settings)
    except em.NoSolution as error:
        return str(error)


@given(seeds)
def test_existence_and_the_best_for_each_side_equal_brute_force(seed):
    rng = random.Random(seed)
    for _ in range(2):
        arguments, oracle = ruled_market(rng)
        weakly = oracle.choices()
        for ties in STANDARDS:
            stable = [pairs for pairs in weakly if not any(oracle.blocking(pairs, ties))]
            for side in ("left", "right"):
                found = outcome(arguments, side, ties, seed=seed, trace=True)
                assert isinstance(found, em.Result) == bool(stable)
                if not stable:
                    assert "ties='improve'" in found
                    continue
                chosen = {p: q for p, q in found.pairs.items() if p not in oracle.pinned}
                assert chosen in stable
                assert all(oracle.harms_nobody(other, chosen, side) for other in stable)
                assert (found.optimal, found.bound) == (True, getattr(found.costs, side))
                assert replay(found.trace) == sorted(found.pairs.items())
                assert em.verify(found.market, found)


@given(seeds)
def test_verify_finds_the_pairs_that_the_definitions_do(seed):
    rng = random.Random(seed)
    arguments, oracle = ruled_market(rng)
    market, choices = em.Market.from_dicts(**arguments), oracle.choices()
    for pairs in rng.choices(choices, k=3) + choices[-2:]:
        for ties in STANDARDS:
            verdict = em.verify(market, pairs | oracle.pinned, ties=ties)
            assert sorted(verdict.blocking_pairs) == sorted(oracle.blocking(pairs, ties))
            assert verdict.violations == ()


@given(seeds)
def test_verify_in_one_pool(seed):
    rng = random.Random(seed)
    people = [f"p{i}" for i in range(rng.randint(2, 7))]
    rows = {p: [q for q in rng.sample(people, len(people)) if rng.random() < 0.9] for p in people}
    lists = {p: in_tiers(rng, [q for q in row if q != p], True) for p, row in rows.items()}
    rank, mate = ranks(lists), {}
    pairs = [(p, q) for p in people for q in rank[p] if p < q and p in rank[q]]
    for p, q in rng.sample(pairs, len(pairs) // 2):
        mate |= {} if p in mate or q in mate else {p: q, q: p}

    def gain(p, q):
        return rank[p].get(mate.get(p), inf) - rank[p][q]

    apart = [(p, q) for p, q in sorted(pairs) if mate.get(p) != q]
    for ties in STANDARDS:
        found = em.verify(em.Market.roommates(lists), mate, ties=ties).blocking_pairs
        assert sorted(found) == [(p, q) for p, q in apart if blocks(ties, gain(p, q), gain(q, p))]


@given(seeds)
def test_larger_markets_agree_across_sides_engines_and_row_orders(seed):
    rng = random.Random(seed)
    arguments, ties = tied_market(rng, 24), rng.choice(["strong", "strong", "super"])
    exists = set()
    for side in ("left", "right"):
        with forcing(compiled=False):
            found = outcome(arguments, side, ties, seed=seed)
        with forcing(compiled=True):
            again = outcome(shuffled(arguments, rng), side, ties, seed=seed)
        other = outcome(arguments, side, ties, seed=seed + 1)
        exists |= {isinstance(each, em.Result) for each in (found, other)}
        if isinstance(found, em.Result):
            assert (found.pairs, found.stats, found.bound) == (
                again.pairs,
                again.stats,
                other.bound,
            )
            assert not any(Stronger(**arguments).blocking(found.pairs, ties))
        else:
            assert found == again
    assert len(exists) == 1


@given(seeds)
def test_without_ties_it_is_the_plain_method(seed):
    rng = random.Random(seed)
    rules = ["minimums", "pinned", "forbidden", "leftovers"]
    arguments = with_rules(rng, random_market(rng), rules, share=0.3)
    if any(arguments["capacities"][q] < n for q, n in arguments.get("minimums", {}).items()):
        return
    for side in ("left", "right"):
        plain = outcome(arguments, side, "improve", seed=seed)
        for ties in STANDARDS:
            found = outcome(arguments, side, ties, seed=seed)
            assert type(found) is type(plain)
            if isinstance(plain, em.Result):
                assert (found.pairs, found.bound) == (plain.pairs, plain.bound)


def test_the_seed_chooses_among_equals():
    found = {outcome(ALL_TIED, "left", "strong", seed=seed).pairs["Ana"] for seed in range(12)}
    assert found == {"X", "Y"}


@pytest.mark.parametrize("ties", STANDARDS)
@pytest.mark.parametrize(
    ("arguments", "side", "reason"),
    [
        (RIVALS, "left", "'X' has a seat that 'Ana' and 'Bo' would take"),
        (RIVALS, "right", "'X' ranks 'Ana' and 'Bo' equally"),
        (TORN, "left", "'Ana' likes 'X' and 'Y' equally"),
        (TORN, "right", "'Ana' is wanted by 'X' and 'Y'"),
    ],
)
def test_the_reason_names_who_is_tied(arguments, side, reason, ties):
    assert reason in outcome(arguments, side, ties)


def test_a_place_short_of_its_minimum_is_named():
    arguments = ALL_TIED | {"left": {"Ana": ["X", "Y"], "Bo": ["X", "Y"]}}
    found = outcome(arguments | {"capacities": 2, "minimums": {"Y": 1}}, "left", "strong")
    assert "Every strongly stable matching" in found
    assert "'Y' needs 1 and has 0" in found


def test_the_time_limit_stops_long_proposals(monkeypatch):
    monkeypatch.setattr("evenmatch.stable.stronger._SLICE", 1)
    assert "higher time limit" in outcome(ALL_TIED, "left", "strong", time_limit=0)


def test_a_result_is_checked_to_its_own_standard():
    result = outcome(ALL_TIED, "left", "strong")
    keener = em.Market.from_dicts(ALL_TIED["left"], dict.fromkeys("XY", ("Ana", "Bo")))
    assert not em.verify(keener, result)
    assert em.verify(keener, result, ties="weak")
    assert em.verify(keener, result.pairs)
    assert not em.verify(result.market, result, ties="super")


def test_verify_refuses_where_it_has_no_meaning():
    with pytest.raises(em.InputError, match="no meaning in a one-sided market"):
        em.verify(em.Market.from_dicts(TORN["left"]), {}, ties="strong")
    with pytest.raises(em.InputError, match="Super stability has no meaning with loads"):
        em.verify(em.Market.from_dicts(**TORN, loads=2), {}, ties="super")
    with pytest.raises(em.InputError, match="strong"):
        em.verify(em.Market.from_dicts(**TORN), {}, ties="strnog")
    assert em.verify(em.Market.from_dicts(**TORN), {"Ana": ["X", "Y"]}, ties="strong").violations


def test_the_command_checks_a_saved_result_as_it_was_made(tmp_path):
    market, saved = tmp_path / "market.json", tmp_path / "result.json"
    market.write_text(json.dumps(ALL_TIED))
    assert evenmatch("match", market, "--ties", "strong", "--out", saved).returncode == 0
    checking = "verify", market, "--matching", saved
    assert "Strongly stable: 2 of 2" in evenmatch(*checking).stdout
    assert "Stable: 2 of 2" in evenmatch(*checking, "--ties", "weak").stdout
    ran = evenmatch(*checking, "--ties", "super")
    assert ran.returncode == 1
    assert "Not super-stable: 2 blocking pairs" in ran.stdout
    assert "neither would lose" in ran.stdout


def test_the_command_words_a_couple_that_blocks(tmp_path):
    couples = {("Ana", "Bo"): [("X", None), ("Y", "X")]}
    arguments = {"left": {}, "right": {"X": ["Ana", "Bo"], "Y": ["Ana"]}, "couples": couples}
    market, given_pairs = tmp_path / "market.json", tmp_path / "pairs.csv"
    em.write(em.Market.from_dicts(**arguments), market)
    given_pairs.write_text("left,right\nAna,Y\nBo,X\n")
    assert (
        "The couple 'Ana' (at 'Y') and 'Bo' (at 'X') would rather have 'Ana' at 'X' and 'Bo' "
        "unplaced"
    ) in " ".join(evenmatch("verify", market, "--matching", given_pairs).stdout.split())
