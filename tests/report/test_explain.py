"""Every sentence of every explanation, against the facts that it states."""

import random
import re
from collections import Counter
from math import inf

import pytest
from hypothesis import given, settings
from markets import market_for, seeds
from oracle import ranks
from rules_oracle import RulesOracle

import evenmatch as em

VERDICT = r"\. (An equally good|Giving it|No result can).*"


class Checker:
    def __init__(self, arguments, result):
        self.oracle = RulesOracle(**arguments, may_block=result.method == "blend")
        self.result, self.pairs = result, result.pairs
        self.held = self.oracle.without_leftovers(result.pairs)
        self.kinds, record = Counter(), em.methods()[result.method]
        self.is_optimum = record.objective and not record.stable

    def stable(self):
        return [m for m in self.oracle.matchings if not self.oracle.blocking_pairs(m)]

    def rank(self, pairs, person):
        is_listed = person in pairs and self.oracle.is_listed(person, pairs[person])
        return self.oracle.left[person][pairs[person]] if is_listed else inf

    def person(self, person):
        oracle, text = self.oracle, em.explain(self.result, person)
        assert set(re.findall(r"\bp\d+", text)) == {person}
        first, *rest = text.splitlines()
        place, own = self.pairs.get(person), self.rank(self.held, person)
        if person in oracle.pinned:
            assert text == f"{person} has {place}, because the organiser pinned them there."
            return
        if own < inf:
            assert re.fullmatch(rf"{person} has {place}, their {own + 1}\w\w choice.", first)
        else:
            assert first.startswith(
                f"{person} has {f'{place}, as a leftover' if place else 'no place'}"
            )
        preferred = {
            q: rank for q, rank in oracle.left[person].items() if rank < own and q != place
        }
        for line in rest:
            if found := re.fullmatch(r"(\d+)\w\w choice, (q\d+): (.*)\.", line):
                assert preferred.pop(found[2]) == int(found[1]) - 1
                # tests/report/test_what_if.py checks what follows for an optimum.
                self.reason(person, found[2], re.sub(VERDICT, "", found[3]))
            elif line == f"{person} listed no choices.":
                assert not oracle.left[person]
            else:
                could = any(self.rank(other, person) < own for other in self.stable())
                assert line.startswith("Another stable" if could else "No stable matching could")
                self.kinds[line[:9]] += 1
        assert not preferred

    def reason(self, person, place, text):
        oracle, boss = self.oracle, self.oracle.boss.get(place)
        self.kinds[re.sub(r"\b[pq]?\d+|people pinned there and ", "", text)] += 1
        there = [p for p, q in self.pairs.items() if q == place]
        members = [p for p in there if p in self.held]
        if found := re.fullmatch(r"(it|its supervisor's cap of (\d+)) is full(.*)", text):
            if found[2]:
                members = [p for p, q in self.pairs.items() if oracle.boss.get(q) == boss]
            members = there if self.is_optimum and not found[2] else members
            limit = oracle.supervisors[boss]["capacity"] if found[2] else oracle.capacities[place]
            assert len(members) == limit == int(found[2] or limit)
            self.full_of(person, place, [p for p in members if p in self.held], found[3])
        elif text == "it has room":
            assert len(there) < oracle.capacities[place]
        elif text.startswith("it has room, but"):
            own = self.pairs[person]
            assert len(members) < oracle.capacities[place]
            assert list(self.pairs.values()).count(own) <= oracle.minimums[own]
        else:
            least = oracle.minimums[place]
            assert {
                "the organiser forbade this pair": (person, place) in oracle.forbidden,
                f"it did not list {person}": person not in oracle.right[place] and not boss,
                f"its supervisor did not list {person}": person not in oracle.right[place],
                "it has no seats": oracle.capacities[place] == 0,
                f"it is closed, rather than run with fewer than {least}": not there,
            }[text]

    def full_of(self, person, place, members, text):
        oracle, standing = self.oracle, self.oracle.right[place]
        gaps = [standing[person] - standing[p] for p in members if p not in oracle.pinned]
        if text.startswith(" of "):
            assert ("pinned" in text) == (len(gaps) < len(members))
            least = min(gaps, default=None)
            assert ("ranked higher" in text) == (bool(gaps) and least > 0)
            assert ("lost tie" in text) == (least == 0)
            assert not gaps or not oracle.is_one_sided
        elif not text:
            assert self.is_optimum or not members
        elif "turn came earlier" in text and "swaps" not in text:
            turns = [step.actor for step in self.result.trace if step.action == "paired"]
            assert person not in self.held or all(
                turns.index(p) < turns.index(person) for p in members if p not in oracle.pinned
            )
        else:
            assert text.startswith(". Its seats went to") or not members
            assert oracle.is_one_sided or not members or min(gaps) < 0

    def place(self, place):
        oracle, (first, *rest) = self.oracle, em.explain(self.result, ("right", place)).splitlines()
        members = {p for p, q in self.pairs.items() if q == place}
        assert first.startswith(
            f"{place} has {len(members)} for its {oracle.capacities[place]:,} seat"
        )
        assert set(re.findall(r"\bp\d+", first)) == members
        for line in rest:
            who, _, why = line.partition(": ")
            for person, turn in re.findall(r"(p\d+) \((\d+)", who):
                assert oracle.right[place][person] == int(turn) - 1
                is_keen = oracle.left[person].get(place, inf) < self.rank(self.held, person)
                assert {
                    "pinned elsewhere by the organiser.": person in oracle.pinned,
                    "forbidden here by the organiser.": (person, place) in oracle.forbidden,
                    "did not ask for it ahead of what they have.": not is_keen,
                    "kept out by its supervisor's cap.": is_keen
                    and not oracle.would_take(self.held, person, place),
                    "would come, and this matching is not stable.": (person, place)
                    in oracle.blocking_pairs(self.held),
                }[why]
            if line.startswith("No stable"):
                ours, *others = (
                    sorted(oracle.right[place].get(p, -1) for p, q in m.items() if q == place)
                    for m in (self.held, *self.stable())
                )
                assert all(sum(ours) <= sum(other) for other in others)
            elif line.startswith("It is closed"):
                assert oracle.may_close
                assert not members
            elif oracle.is_one_sided:
                assert line.startswith(f"{sum(place in row for row in oracle.left.values())} pe")


def checked(method, seed):
    arguments = market_for(method, seed)
    try:
        result = em.match(em.Market.from_dicts(**arguments), method, seed=seed, trace=True)
    except em.NoSolution:
        return Counter()
    checker = Checker(arguments, result)
    for person in arguments["left"]:
        checker.person(person)
    for place in arguments["capacities"]:
        checker.place(place)
    return checker.kinds


@pytest.mark.parametrize("method", [name for name, record in em.methods().items() if record.rules])
@settings(max_examples=settings().max_examples // 5)
@given(seeds)
def test_every_explanation_is_true(method, seed):
    checked(method, seed)


def test_every_kind_of_reason_is_met_and_true():
    runs = [(method, seed) for method in ("right-optimal", "utilitarian") for seed in range(250)]
    met = " | ".join(sum((checked(*run) for run in runs), Counter()))
    kinds = "ranked higher|did not list|lost tie|cap of|forbade|closed|needs them"
    assert all(kind in met for kind in [*kinds.split("|"), "No stable", "Another s", "no seats"])


@given(seeds)
def test_one_pool(seed):
    rng, names = random.Random(seed), list("abcde")
    lists = {p: [q for q in rng.sample(names, 4) if q != p] for p in names}
    try:
        result = em.match(em.Market.roommates(lists))
    except em.NoSolution:
        return
    standing = ranks(lists)
    for person in names:
        for other, why in re.findall(r"choice, (\w): (.*)", em.explain(result, person)):
            if why != f"they did not list {person}.":
                assert why == "they are with someone whom they ranked higher."
                assert standing[other][result.pairs[other]] < standing[other][person]
            assert (person in lists[other]) == ("ranked" in why)


def test_names():
    result = em.match(em.Market.from_arrays([[0]], [[0]]))
    assert em.explain(result, 0) == "0 has 0, their 1st choice."
    assert em.explain(result, ("right", 0)) == "0 has 1 for its 1 seat: 0 (its 1st)."
    with pytest.raises(em.InputError, match="is not a person or a place"):
        em.explain(result, "nobody")
