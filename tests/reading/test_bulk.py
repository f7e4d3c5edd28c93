"""The ways in for large markets give what the ways for small ones do."""

import csv
import random
import re
from collections import Counter

import numpy as np
import polars as pl
import pytest
from command import evenmatch
from hypothesis import given
from hypothesis import strategies as st
from markets import seeds
from saving import WAYS, as_csv, parquet, save
from test_layouts import LAYOUTS, random_file

import evenmatch as em
from evenmatch.core.market import model_of
from evenmatch.reading.guessing.layouts.pair_roles import plain_columns
from evenmatch.reading.tables import (
    bulk,
    bulk_texts,
    cells,
    coding,
    frames,
    interning,
    long_tables,
    regular_csv,
    tallies,
)
from evenmatch.reading.tables.bulk_texts import tidy_texts
from evenmatch.reading.tables.separated import text_table
from evenmatch.reading.tables.text import decoded
from evenmatch.reading.tables.texts import Texts
from evenmatch.runtime.kernels import forcing


def both_ways(*paths):
    def outcome(threshold):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(bulk, "LARGE_FILE", threshold)
            patch.setattr(long_tables, "_SAMPLE_ROWS", 2)
            patch.setattr(coding, "_CELLS_IN_A_BATCH", threshold + 20)
            patch.setattr(regular_csv, "_BLOCK", 200)
            patch.setattr(bulk, "_FEWEST_PARQUET_ROWS", 4)
            patch.setattr(frames, "check_parquet", lambda *_: None)  # it starts a process
            try:
                market = em.read(*paths)
            except em.InputError as error:
                return error.faults
        return market.to_dicts(), market.left_names, model_of(market).origin

    return outcome(0), outcome(10**9)


@given(seeds)
def test_any_layout_reads_the_same_in_bulk(tmp_path_factory, seed):
    rng = random.Random(seed)
    _, rows = random_file(rng.choice(LAYOUTS), rng)
    way = rng.choice(
        [way for way in WAYS if "xls" not in way and way not in ("ods", "cp1250", "cp1254")]
    )
    quick, slow = both_ways(save(tmp_path_factory.mktemp("b") / "left.csv", WAYS[way](rows)))
    assert quick == slow


@given(seeds)
def test_a_long_table_reads_the_same_in_bulk(tmp_path_factory, seed):
    rng, path = random.Random(seed), tmp_path_factory.mktemp("b") / "pairs"
    people, places = ["Zoë", "zoë ", "007", "7", "7.0", "'=x", "A  B"], ["X", "x", "Y, z", "NA"]
    numbers = ["1", "2", "2", "3", "0", "0.5"] * 9 + ["", "n/a", "two", "inf"]
    rows = [[rng.choice(people), rng.choice(places), *rng.choices(numbers, k=2)] for _ in range(9)]
    rows[rng.randrange(9)][rng.randrange(2)] *= rng.random() < 0.9
    rows = [["left", "right", "left_rank", rng.choice(["right_rank", "right_score"])], *rows]
    quick, slow = both_ways(save(path, rng.choice([list, parquet])(rows)))
    assert quick == slow


@pytest.mark.parametrize("seed", range(30))
def test_emails_tell_namesakes_apart_in_a_long_table_in_bulk(tmp_path, seed):
    rng = random.Random(seed)
    people = [("Ana Diaz", "a@x.org"), ("Ana Diaz", "d@x.org"), ("Ana D.", "A@x.org")]
    people += [("Zoë", "z@x.org"), ("zoë", ""), ("Bo", "z@x.org"), ("Cy", "c@x.org")]
    rows = [
        [name, place, str(rank), email, str(rng.randint(1, 9))]
        for name, email in [people[-1], *rng.sample(people[:-1], 4)]
        for rank, place in enumerate(rng.sample("WXYZ", 2), 1)
    ]
    rows[2:] = rng.sample(rows[2:], len(rows) - 2)
    header = ["left", "right", "left_rank", "Email", "right_rank"]
    path = save(tmp_path / "a.csv", [row[: 4 + seed % 2] for row in (header, *rows)])
    quick, slow = both_ways(path)
    assert quick == slow


def test_a_long_table_with_emails_stays_in_arrays(tmp_path, monkeypatch):
    monkeypatch.setattr(bulk, "LARGE_FILE", 0)
    monkeypatch.setattr(bulk, "batched_table", lambda *_: pytest.fail("read every cell"))
    rows = "Al,X,1,1,a@x.org\nAl,Y,2,1,a@x.org\nAl,X,1,2,b@x.org\n"
    market = em.read(save(tmp_path / "a.csv", f"left,right,left_rank,right_rank,Email\n{rows}"))
    assert market.to_dicts()["right"]["X"] == ["Al (a@x.org)", "Al (b@x.org)"]


def test_notes_name_things_in_the_order_of_the_file(tmp_path):
    save(tmp_path / "a.csv", "Name,1st,2nd\nAna,Lab,zilch\nBo,Art,nothing\n")
    scheme = '[left]\nfile = "a.csv"\nname = 1\nchoices = [2, 3]\nignore = ["nothing", "zilch"]\n'
    quick, slow = both_ways(save(tmp_path / "s.toml", scheme))
    assert quick == slow
    assert "'zilch' and 'nothing'" in quick[2].notes[0]


def test_the_bulk_reader_is_really_used(tmp_path, monkeypatch):
    monkeypatch.setattr(bulk, "LARGE_FILE", 0)
    long = bulk.bulk_table(save(tmp_path / "a.csv", "left,right,left_rank\nA,X,1\n"), plain_columns)
    wide = bulk.bulk_table(save(tmp_path / "b.csv", "Name,Choice 1\nA,X\n"), plain_columns)
    assert (long.whole.numbers[2].tolist(), wide.whole, len(wide.rows)) == ([1], None, 1)


ODD_CELLS = [
    *(
        "",
        " ",
        "\u00a0",
        "\u200b",
        "'=x",
        " '=x",
        "''-1",
        "zoë ",
        "ZOË",
        "a@b.c",
        "7.0",
        "#",
        "```",
    ),
    *('5" disk', '"', "a,b", "a;b", "a\nb c", "a b\nc", "a\r\nb", "\n", "a\rb", "\x1c\na", "\t1"),
    *"nan NaN -nan inf -Infinity 1e999 1e5 1E-2 +1 1. .5 1_0 1,5 50% 1st 0x1 n/a - \uff11".split(),
    *(" 1", "1 ", "1 2", "1e", "\u22121"),
]
ODD_BYTES = [
    *(b'"', b'""', b' "', b'" ', b'"x"', b"\r", b"\n", b"\r\n", b"\n\n", b"\r\r\n", b" ", b"\n \n"),
    *(b",", b";", b"\t", b",,,,,", b"\0", b"\x1a", b"\xef\xbb\xbf", b"\xe9", b"\xed\xa0\x80"),
    *(b"\n# a, b\n", b"\n```\n", b"\n|-|-|\n", b"\xc2\x85", b"\xe2\x80\xa8", b"\x0c", b"\\"),
]
ODD_STARTS = [
    *(b"\xef\xbb\xbf", b"\xef\xbb\xbf" * 2, b"sep=;\n", b'"sep=,"\r\n', b"\n", b" ", b",", b"PAR1"),
    *(b"# a, b\n", b"Title\n", b"Title, 2026\n", b"```csv\n", b"%PDF", b"x^", b'"a\nb",'),
]


def odd_file(rng):
    header = rng.choice(
        [
            ["left", "right", "left_rank", "right_rank"],
            ["Remark", "Student", "Rank", "Project"],
            [" Student", "Project", "Score", "", ""],
            ["", 'Say "hi"', "X", "X"],
        ]
    )
    numbers, remarks = ["1", "2", "3", "0.25"], [""] * 9 + ["late"]
    pools = [
        numbers
        if re.search("(?i)rank|score", name)
        else remarks
        if name in ("Remark", "")
        else ["Al", "Bo", "Zoë", "007"]
        for name in header
    ]
    rows = [header, *([rng.choice(pool) for pool in pools] for _ in range(rng.randint(8, 20)))]
    for _ in range(rng.choice([0, 1, 1, 3])):
        rng.choice(rows)[rng.randrange(len(header))] = rng.choice(ODD_CELLS)
    for _ in range(rng.choice([0, 0, 1])):
        del rng.choice(rows[1:])[rng.randrange(len(header)) :]
    data = as_csv(
        rows,
        delimiter=rng.choice(",,;\t|"),
        lineterminator=rng.choice(["\n", "\r\n"]),
        quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    ).encode()
    data = data.rstrip(b"\r\n") if rng.random() < 0.3 else data
    edges = [found.end() for found in re.finditer(rb'[,;|\t\r\n"]|(?=[,;|\t\r\n])', data)]
    for _ in range(rng.choice([0, 0, 1, 1, 2])):
        at = rng.choice([len(data), rng.randrange(len(data)), *rng.sample(edges, 3)])
        data = data[:at] + rng.choice(ODD_BYTES) + data[at:]
    return rng.choice(ODD_STARTS) * (rng.random() < 0.15) + data


def meanings(table):
    """By row and column, all that a layout can learn of a cell."""
    texts = table.texts
    return {
        (row, column): (
            texts[code],
            texts.lines.get(code),
            texts.name_keys[texts.keys[code]],
            str(texts.numbers[code]),
            texts.is_word[code],
        )
        for row, column, code in zip(*(part.tolist() for part in table.cells), strict=True)
    }


def check_agreement(quick, path):
    slow = text_table(decoded(path.read_bytes(), path, None, notes := []), str(path))
    assert (quick.source, quick.notes, []) == (slow.source, slow.notes, notes)
    ours, theirs = meanings(quick), meanings(slow)
    if not quick.whole:
        assert list(ours.items()) == list(theirs.items())
        return
    shown = {row for row, _ in ours}
    assert list(ours.items()) == [item for item in theirs.items() if item[0][0] in shown]
    assert quick.whole.rows.tolist() == slow.rows.tolist()
    assert {*quick.columns, *quick.whole.numbers} == {*slow.columns}
    for column, codes in quick.whole.codes.items():
        names = [slow.texts[code] for code in slow.column(column).code]
        assert [quick.texts[code] for code in codes] == names
    for column, numbers in quick.whole.numbers.items():
        codes = slow.column(column).code
        assert np.array_equal(numbers, slow.texts.numbers[codes], equal_nan=True)
        assert not slow.texts.is_word[codes[codes > 0]].any()


@pytest.fixture
def everything_is_large(monkeypatch):
    monkeypatch.setattr(bulk, "LARGE_FILE", 0)
    monkeypatch.setattr(long_tables, "_SAMPLE_ROWS", 2)
    monkeypatch.setattr(regular_csv, "_BLOCK", 16)


@pytest.mark.usefixtures("everything_is_large")
def test_an_odd_file_reads_the_same_in_bulk_or_is_declined(tmp_path):
    ways = Counter()
    for seed in range(200):
        path = save(tmp_path / f"{seed}.csv", odd_file(random.Random(seed)))
        if quick := bulk.bulk_table(path, plain_columns):
            check_agreement(quick, path)
        ways[quick and bool(quick.whole)] += 1
    assert min(ways[None], ways[False], ways[True]) > 20


@pytest.mark.usefixtures("everything_is_large")
@pytest.mark.parametrize(
    "text",
    [
        "left,right,left_rank\r\nA,X,1\r\nA,Y,2\r\n\r\n",
        '\ufeff"left","right","left_rank"\n"A ""B""","X,\nY","1"\n"A","Y",""',
        "left;right;left_rank;Remark\nA;X;1;\n;;;\nA;Y;2\n\nA;Z;3;\nZoë;X;1;late\n",
    ],
)
def test_ordinary_files_keep_the_quick_way(tmp_path, text):
    path = save(tmp_path / "a.csv", text)
    for is_long in (True, False):
        check_agreement(quick := bulk.bulk_table(path, plain_columns if is_long else None), path)
        assert bool(quick.whole) == is_long


@pytest.mark.usefixtures("everything_is_large")
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.json", "[1,2,\n3,4]\n"),
        ("a.txt", ' {"A": ["X", "Y"],\n"B": ["X", "Y"]}\n'),
        ("a.soi", "1: 1,2\n1: 2,1\n"),
        ("a.txt", "# TITLE: a,b\n# NUMBER ALTERNATIVES: 2\n1: 1,2\n"),
        ("a.txt", "1\t1\n1\t1\n1\t1\n"),
        ("a.txt", "a|b\n-|-\nA|X\n"),
        ("a.csv", "a,b\nA, '=x\n"),
        ("a.csv", 'a,b\nA,"X\nY Z"\nB,"X Y\nZ"\n'),
        ("a.csv", "a," * 999 + "\n" * 999),
    ],
    ids=range(9),
)
def test_what_the_bulk_reader_declines(tmp_path, name, text):
    assert bulk.bulk_table(save(tmp_path / name, text), plain_columns) is None


def test_an_oddity_at_the_end_of_a_really_large_file(tmp_path):
    rows = "left,right,left_rank\n" + f"{'A' * 200},X,1\n" * 10_000
    assert bulk.bulk_table(save(tmp_path / "a.csv", rows), plain_columns).whole
    for end in ('B,X"Y,1\n', "B,X,1\rC,X,1\n", "B\0,X,1\n", "B,X,1,more\n"):
        assert bulk.bulk_table(save(tmp_path / "a.csv", rows + end), plain_columns) is None


TEXTS = st.lists(
    st.text(" \t\naAß10.,-'=e%İΣé#\u00a0\u0301\u2019\u200b\uff11", max_size=5), min_size=1
)


@given(TEXTS, TEXTS)
def test_texts_in_bulk_mean_what_they_mean_one_by_one(raw, more):
    texts, codes = tidy_texts(pl.Series(raw := ["", *raw]))
    assert [texts[code] for code in codes] == list(map(cells.tidy, raw))
    texts = texts.plus([text for text in dict.fromkeys(map(cells.tidy, more)) if text not in texts])
    keys, one_by_one = list(map(cells.name_key, texts)), Texts(texts, {})
    assert texts.name_keys == keys
    assert texts.at(texts.order(np.arange(len(texts)))) == sorted(texts)
    assert {*texts.candidates(keys[-1:])} >= {c for c, key in enumerate(keys) if key == keys[-1]}
    assert np.array_equal(texts.keys, one_by_one.keys)
    assert np.array_equal(texts.is_word, one_by_one.is_word)
    assert np.array_equal(texts.numbers, list(map(cells.number, texts)), equal_nan=True)


def test_every_letter_is_tidied_and_keyed_in_bulk_as_it_is_alone():
    letters = map(chr, [*range(0x3200), *range(0x9FF0, 0xA010), *range(0xD790, 0xD800)])
    raw = ["", *(f"{letter}A{letter}" for letter in letters)]
    texts, codes = tidy_texts(pl.Series(raw))
    assert texts.at(codes) == list(map(cells.tidy, raw))
    assert bulk_texts._name_keys(texts.series).to_list() == list(map(cells.name_key, texts))


@pytest.mark.parametrize("is_hash_useless", [False, True])
@pytest.mark.parametrize("compiled", [False, True])
def test_texts_are_numbered_as_they_first_come(compiled, is_hash_useless):
    rng, interner, codes = random.Random(0), interning.Interner(), {"": 0}
    for height in (1, 150, 0, 40):
        flat = ["".join(rng.choices("abé", k=rng.randrange(6))) for _ in range(3 * height)]
        columns = {str(c): [text or None for text in flat[c::3]] for c in range(3)}
        with forcing(compiled=compiled):
            batch = interning.packed(pl.DataFrame(columns, dict.fromkeys(columns, pl.String)))
            batch.hashes[:] *= not is_hash_useless
            found = interner.codes(batch).tolist()
        assert found == [codes.setdefault(text, len(codes)) for text in flat]
    assert interner.finish().to_list() == list(codes)


def test_a_zero_byte_in_parquet_is_part_of_its_name(tmp_path):
    rows = [
        ["left", "right", "left_rank"],
        *([f"A\0{k // 2}", "XY"[k % 2], "1"] for k in range(12)),
    ]
    quick, slow = both_ways(save(tmp_path / "a.parquet", parquet(rows)))
    assert quick == slow
    assert quick[1] == tuple(f"A\0{k}" for k in range(6))


@given(st.lists(st.integers(0, 9)), st.lists(st.integers(0, 9), min_size=10, max_size=10))
def test_tallies_across_their_parts(codes, keys):
    own, array = [keys[code] for code in codes], np.array(codes, np.int32)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tallies, "_AT_ONCE", 4)
        firsts = tallies.first_places(array, np.array(keys))
        odd = tallies.tally(array, 10, array % 2 == 1)
        assert tallies.looked_up(np.array(keys), array).tolist() == own
    assert firsts.tolist() == sorted({own.index(key) for key in own})
    assert odd.tolist() == [codes.count(code) * (code % 2) for code in range(10)]


@given(seeds)
def test_pairs_in_any_order_and_of_any_type(seed):
    rng = np.random.default_rng(seed)
    scores = np.where(rng.random((2, 70, 3)) < 0.05, np.nan, rng.integers(0, 99, (2, 70, 3)))
    person, place = np.divmod(order := rng.permutation(210), 3)
    rename = [int, lambda k: 3 * k - 9, lambda k: k * 10**12, "{:02}".format][seed % 4]
    table = {"left": [rename(k) for k in person.tolist()], "right": place}
    table |= {"left_rank": -scores[0].ravel()[order], "right_rank": -scores[1].ravel()[order]}
    with forcing(compiled=seed % 3 == 0):
        market = em.Market.from_pairs(table)
    expected = em.Market.from_scores(*scores)
    assert market.left_names == tuple(dict.fromkeys(table["left"]))
    for ours, theirs in zip(
        model_of(market).profile[:2], model_of(expected).profile[:2], strict=True
    ):
        assert all(map(np.array_equal, ours, theirs))


def test_admissions():
    market = em.generate.admissions(4000, seed=1, places=50, choices=5)
    assert market == em.generate.admissions(4000, seed=1, places=50, choices=5)
    left, right, seats = model_of(market).profile
    assert (set(left.lengths), len(seats)) == ({5}, 50)
    assert 3500 < seats.sum() < 3700
    assert right.lengths.max() > 5 * right.lengths.min()
    standings = (left.back / right.lengths[left.targets]).reshape(-1, 5)
    assert 0.7 < np.corrcoef(standings[:, 0], standings[:, 1])[0, 1] < 0.85
    result = em.match(market, "balanced")
    assert result.optimal
    assert em.verify(market, result).stable


def test_the_command_keeps_a_large_market_in_arrays(tmp_path, monkeypatch):
    monkeypatch.setattr(bulk, "LARGE_FILE", 0)
    evenmatch("generate", "admissions", 500, "--seed", 2, cwd=tmp_path)
    expected = em.match(em.generate.admissions(500, seed=2)).partners
    for name in ("pairs", "unplaced"):
        monkeypatch.setattr(em.Result, name, property(lambda _: pytest.fail("made by name")))
    ran = evenmatch(
        "match", "pairs.csv", "--capacities", "capacities.csv", "--out", "o.csv", cwd=tmp_path
    )
    assert "verified stable" in ran.stdout
    written = pl.read_csv(tmp_path / "o.csv")["right"].str.slice(1).cast(int).fill_null(-1)
    names = np.append(em.generate.admissions(500, seed=2).right_names, -1)
    assert written.to_list() == names[expected].tolist()


@pytest.mark.parametrize("third", ["Art", "Lab", "None"])
def test_repeats_are_found_alike_in_finished_lists(tmp_path, monkeypatch, caplog, third):
    monkeypatch.setattr("evenmatch.reading.building.resolving._WORTH_A_KERNEL", 0)
    (tmp_path / "a.csv").write_text(f"Name,1st,2nd,3rd\nAna,Lab,Gym,{third}\nBo,Art,Lab,Gym\n")
    (tmp_path / "p.csv").write_text("Place,Seats\nLab,1\nGym,1\nArt,1\n")
    found = em.read(tmp_path / "a.csv", capacities=tmp_path / "p.csv").to_dicts()["left"]
    assert found["Ana"] == ["Lab", "Gym", *[third] * (third == "Art")]
    assert ("is chosen again" in caplog.text) == (third == "Lab")
