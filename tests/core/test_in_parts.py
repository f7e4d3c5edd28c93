"""Large markets are handled in blocks, halves and batches. Here the cuts fall in small ones."""

import random
from itertools import groupby

import numpy as np
import polars as pl
import pytest
from markets import random_market
from oracle import Oracle

import evenmatch as em
from evenmatch.core import blocks
from evenmatch.core.costs import positions_of
from evenmatch.core.intake import encoding, hashing, indices
from evenmatch.core.market import model_of
from evenmatch.lattice import extremes
from evenmatch.runtime import threads


def cut_finely(monkeypatch):
    monkeypatch.setattr(blocks, "_ENTRIES_AT_ONCE", 7)
    monkeypatch.setattr(threads, "_WORTH_A_THREAD", 5)
    monkeypatch.setattr(extremes, "_BATCH", 2)
    monkeypatch.setattr(indices, "_CELLS_AT_ONCE", 7)


def random_rows(rng, people, places, order):
    """Rows of person, place and both ranks, with some ranks tied and some missing."""
    levels, missing = rng.choice([3, 10**6]), rng.choice([0, 0.2])
    rows = [
        (
            person,
            place,
            *(np.nan if rng.random() < missing else rng.randrange(levels) for _ in "lr"),
        )
        for person in rng.sample(range(people), people)
        for place in rng.sample(range(places), rng.randint(1, min(places, 4)))
    ]
    if order == "best first":
        rows = [
            r for _, own in groupby(rows, lambda r: r[0]) for r in sorted(own, key=lambda r: r[2])
        ]
    return rng.sample(rows, len(rows)) if order == "shuffled" else rows


def as_market(rows, *arguments, **rules):
    columns = map(np.array, zip(*rows, strict=True))
    table = dict(zip(("left", "right", "left_rank", "right_rank"), columns, strict=False))
    return em.Market.from_pairs(table, *arguments, **rules)


def literal_lists(entries):
    lists = {owner: [] for owner, _, _ in entries}
    ranked = sorted((owner, rank, target) for owner, target, rank in entries if not np.isnan(rank))
    for (owner, _), tie in groupby(ranked, lambda entry: entry[:2]):
        names = [target for *_, target in tie]
        lists[owner].append(names if len(names) > 1 else names[0])
    return lists


def assert_linked(market):
    def rows(lists, column):
        return [row.tolist() for row in np.split(column, lists.offsets[1:-1])]

    left, right, _ = model_of(market).profile
    for own, other in ((left, right), (right, left)):
        theirs = rows(other, other.targets)
        assert rows(own, own.back) == [
            [theirs[target].index(owner) if owner in theirs[target] else -1 for target in row]
            for owner, row in enumerate(rows(own, own.targets))
        ]


@pytest.mark.parametrize("order", ["best first", "by person", "shuffled"])
@pytest.mark.parametrize("shape", [(1, 3), (40, 60), (130, 3)])
def test_a_table_gives_its_lists_wherever_it_is_cut(monkeypatch, engine, order, shape):
    cut_finely(monkeypatch)
    for seed in range(4):
        rows = random_rows(random.Random(seed), *shape, order)
        lists = (market := as_market(rows)).to_dicts()
        assert lists["left"] == literal_lists([(a, b, rank) for a, b, rank, _ in rows])
        assert lists["right"] == literal_lists([(b, a, rank) for a, b, _, rank in rows])
        assert_linked(market)


def test_a_list_in_two_runs_is_still_sorted():
    rows = [(0, 0, 3), (0, 1, 4), (1, 0, 5), (0, 2, 1), (0, 3, 2)]
    assert as_market(rows).to_dicts()["left"] == {0: [2, 3, 0, 1], 1: [0]}


@pytest.mark.parametrize("seed", range(6))
def test_merit_gives_each_place_its_applicants_in_order(monkeypatch, seed):
    cut_finely(monkeypatch)
    rng = random.Random(seed)
    rows = [(a + 5, b, 1) for a, b, *_ in random_rows(rng, 30, 40, "shuffled")]
    scores = {person: rng.randrange(10) if seed % 2 else rng.random() for person in range(5, 35)}
    merit = sorted(scores, key=scores.get, reverse=True) if seed == 0 else scores
    parts = model_of(market := as_market(rows, merit=merit)).parts
    expected = sorted((place, -scores[person], person) for person, place, _ in rows)
    assert parts.people.named(parts.right.targets) == tuple(person for *_, person in expected)
    levels = sorted({*scores.values()}, reverse=True)
    assert parts.right.tiers.tolist() == [levels.index(-score) for _, score, _ in expected]
    assert_linked(market)


@pytest.mark.parametrize(
    ("merit", "fault"),
    [
        ([1, 2, 1], "1 is repeated"),
        ([1, 2, 0], "0 is not in left"),
        ([1, 2, 3], "3 is not in left"),
        ([1, 2, 2**70], "is not in left"),
        ([True, 2], "True is not a name"),
        ([1.0, 2], "1.0 is not a name"),
        ([2], "1 is missing"),
        ({1: 1, 2: np.nan}, "nan is not a score"),
        ({1: 1, 2: 10**400}, "is not a score"),
        ({1: 1, 2: "3"}, "'3' is not a score"),
    ],
)
def test_the_quick_way_through_merit_hides_no_fault(merit, fault):
    with pytest.raises(em.InputError, match=fault):
        as_market([(1, 0, 1), (2, 0, 1)], merit=merit)


@pytest.mark.parametrize("seed", range(8))
def test_cuts_change_no_result(monkeypatch, seed):
    def results():
        market = as_market(random_rows(random.Random(seed), 50, 12, "shuffled"), 3)
        found = [em.match(market, m, seed=seed) for m in ("left-optimal", "right-optimal")]
        found.append(em.match(market, "left-optimal", start=found[1]))
        return [(result.pairs, dict(result.stats)) for result in found]

    whole = results()
    cut_finely(monkeypatch)
    assert results() == whole


@pytest.mark.parametrize("seed", range(30))
def test_verify_finds_every_blocking_pair_wherever_it_is_cut(monkeypatch, seed):
    cut_finely(monkeypatch)
    rng = random.Random(seed)
    if seed % 2:
        arguments = random_market(rng, ties=True)
    else:  # more places than there are marks
        arguments = as_market(random_rows(rng, 60, 70, "shuffled")).to_dicts()
    market = em.Market.from_dicts(**arguments)
    pairs = {a: b for a, b in em.match(market, "left-optimal").pairs.items() if rng.random() < 0.8}
    expected = Oracle(**arguments).blocking_pairs(pairs)
    assert sorted(em.verify(market, pairs).blocking_pairs) == sorted(expected)


def padded_rows(rng, count, others, share):
    rows = [rng.sample(range(others), others) for _ in range(count)]
    kept = [others if rng.random() < share else rng.randint(0, others) for _ in rows]
    return [row[:length] for row, length in zip(rows, kept, strict=True)]


@pytest.mark.parametrize("dtype", [np.int16, np.int32])
@pytest.mark.parametrize(("n", "m", "share"), [(1, 1, 1), (37, 18, 1), (37, 18, 0.6), (3, 41, 0.5)])
def test_long_lists_are_linked_wherever_they_are_cut(monkeypatch, dtype, n, m, share):
    cut_finely(monkeypatch)
    monkeypatch.setattr(indices, "index_type", lambda *_: dtype)
    rng = random.Random(0)
    sides = padded_rows(rng, n, m, share), padded_rows(rng, m, n, share)
    lists = (market := em.Market.from_arrays(*sides)).to_dicts()
    assert (list(lists["left"].values()), list(lists["right"].values())) == sides
    assert_linked(market)


@pytest.mark.parametrize("other", [[0, 1, 2], [0, -1, -1]])
@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ([0, -1, 2], "column 2: 2 follows -1"),
        ([-1, 1, -1], "column 1: 1 follows -1"),
        ([0, 1, -2], "column 2: -2 is out of range"),
        ([0, 3, -1], "column 1: 3 is out of range"),
        ([2**16, 1, 2], "column 0: 65536 is out of range"),
        ([1, 1, -1], "column 1: 1 is repeated"),
    ],
)
def test_a_fault_is_found_in_any_block_of_rows(monkeypatch, other, row, fault):
    cut_finely(monkeypatch)
    with pytest.raises(em.InputError, match=f"left, row 5, {fault}"):
        em.Market.from_arrays([other] * 5 + [row, other], capacities=[1, 1, 1])


def test_a_partner_is_found_anywhere_in_a_long_list():
    lists = model_of(em.Market.from_arrays([range(700)] * 6)).parts.left
    wanted = np.array([0, 127, 128, 640, 699, -1])
    assert positions_of(lists, wanted).tolist() == [0, 127, 128, 640, 699, 700]


@pytest.mark.parametrize("kinds", [3, 90, 10**9])
@pytest.mark.parametrize("clashing", [False, True])
def test_names_are_numbered_through_their_hashes(monkeypatch, kinds, clashing):
    monkeypatch.setattr(encoding, "_MANY_ITEMS", 1)
    monkeypatch.setattr(hashing, "_AT_ONCE", 16)
    if clashing:
        hashes = hashing._hashes
        monkeypatch.setattr(
            hashing, "_hashes", lambda s, seed: hashes(s, seed) & (-1 if seed else 1)
        )
    rng = random.Random(kinds)
    numbers = [rng.randrange(kinds) for _ in range(200)]
    for values in (numbers, [f"é{number}" for number in numbers for _ in range(3)]):
        distinct, codes = encoding.factorize(pl.Series(values))
        assert distinct.to_list() == sorted({*values})
        assert distinct.gather(codes).to_list() == values


def test_an_error_in_either_thread_reaches_the_caller():
    for faulty in range(4):
        with pytest.raises(ZeroDivisionError):
            threads.for_each(lambda part, faulty=faulty: 1 / (part - faulty), range(4), 10**9)
