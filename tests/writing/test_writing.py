import codecs
import io
import json
from html.parser import HTMLParser

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest
from command import EXAMPLE, in_new_process
from hypothesis import given
from hypothesis import strategies as st
from saving import rows_of

import evenmatch as em
from evenmatch.core.market import model_of
from evenmatch.core.result import plain_result
from evenmatch.reading.pair_tables import read_matching
from evenmatch.report.facts import headline
from evenmatch.report.stable_costs import stable_costs
from evenmatch.report.tables import Column
from evenmatch.writing import excel
from evenmatch.writing.atomic import save
from evenmatch.writing.csv_text import write_columns, write_table

LEFT = {"Zoë": ["Gym", 'A "big", room'], "Al": ["Gym"], "Bo": []}
RIGHT = {"Gym": ["Al", "Zoë"], 'A "big", room': ["Zoë"]}
MARKET = em.Market.from_dicts(LEFT, RIGHT)


def test_the_table_has_a_row_for_everyone_in_the_order_submitted(tmp_path):
    em.write(em.match(MARKET), tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_bytes() == codecs.BOM_UTF8 + (
        'left,right,left_choice,right_choice\nZoë,"A ""big"", room",2,1\nAl,Gym,1,1\nBo,,,\n'
    ).encode()


@pytest.mark.parametrize("name", ["out.csv", "OUT.JSON"])
def test_our_output_reads_back(tmp_path, name):
    result = em.match(MARKET)
    em.write(result, tmp_path / name)
    assert read_matching(tmp_path / name, MARKET, []) == result.assignments


def test_a_saved_result_holds_what_repeats_it(tmp_path):
    market = em.Market.from_scores([[1, 1, 1]] * 4, [[1, 1, 1]] * 4)
    em.write(em.match(market, "egalitarian", seed=9, ties="lottery"), tmp_path / "out.json")
    saved = json.loads((tmp_path / "out.json").read_text())
    settings = {key: saved[key] for key in ("method", "seed", "ties", "time_limit")}
    assert em.match(market, **settings, **saved["options"]).pairs == dict(saved["pairs"])
    assert saved["program_version"] == em.__version__
    assert saved["market_digest"] == model_of(market).digest != model_of(MARKET).digest


def test_options_are_copied_and_saved_in_plain_values(tmp_path):
    order = pd.Series([2, 0])
    result = em.match(em.generate.uniform(3, one_sided=True), "serial", order=order)
    order[0] = 1
    em.write(result, tmp_path / "out.json")
    assert json.loads((tmp_path / "out.json").read_text())["options"] == {"order": [2, 0]}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[1]", "not a saved market or result"),
        ("{}", "not a saved result"),
        ("{", "not sound JSON"),
        ('{"format_version": 99}', "a later version"),
        ('{"format_version": 1, "pairs": [["Al", "Pool"]]}', "pair 1: 'Pool' is not in"),
        ('{"format_version": 1, "pairs": [["Al", "Gym"], ["Al", "Gym"]]}', "'Al' is repeated"),
    ],
)
def test_bad_saved_results(tmp_path, text, words):
    (tmp_path / "in.json").write_text(text)
    with pytest.raises(em.InputError, match=words):
        read_matching(tmp_path / "in.json", MARKET, [])


def test_an_unstable_result_is_never_written(tmp_path):
    result = em.match(MARKET)
    with pytest.raises(RuntimeError, match="wrong result"):
        em.write(plain_result(MARKET, result.partners * 0 - 1, result.method), tmp_path / "out.csv")
    assert not list(tmp_path.iterdir())


def test_an_interrupted_write_leaves_the_old_file(tmp_path):
    def interrupted(stream):
        stream.write(b"half")
        raise KeyboardInterrupt

    old = tmp_path / "old.csv"
    old.write_text("old")
    with pytest.raises(KeyboardInterrupt):
        save({old: lambda stream: stream.write(b"new"), tmp_path / "other.csv": interrupted})
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


HOSTILE = [
    "=1+1",
    "<script>alert(1)</script>",
    "$x^$",
    "[bold]",
    "@SUM(A1)",
    "'=x",
    "-2+3",
    "007",
    "<r>x</r>",
]
HOSTILE_MARKET = em.Market.from_dicts(
    {name: [f"{name}!"] for name in HOSTILE} | {"+nobody": []},
    {f"{name}!": [name] for name in HOSTILE},
)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".parquet", ".json"])
def test_text_that_looks_like_code_reads_back(tmp_path, suffix):
    result = em.match(HOSTILE_MARKET)
    em.write(result, tmp_path / f"out{suffix}")
    assert read_matching(tmp_path / f"out{suffix}", HOSTILE_MARKET, []) == result.assignments


def test_no_cell_is_a_formula(tmp_path):
    for name in ("out.csv", "out.xlsx"):
        em.write(em.match(HOSTILE_MARKET), tmp_path / name)
    assert not any(
        cell[:1] in tuple("=+-@") for row in rows_of(tmp_path / "out.csv") for cell in row
    )
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert book.sheetnames[:4] == ["By person", "By place", "Unplaced", "Summary"]
    assert [cell.value for cell in book["By person"]["A"]] == ["left", *HOSTILE, "+nobody"]
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    assert list(book["By place"].values)[1] == ("=1+1!", "=1+1", 1, 1, 1, 1, 1, 1)
    assert list(book["Unplaced"].values)[1] == ("+nobody", "+nobody listed no choices.")


def test_the_report_keeps_text_as_text_and_needs_nothing_else(tmp_path):
    em.write(em.match(HOSTILE_MARKET), tmp_path / "out.html")
    tags, texts, page = [], [], HTMLParser()
    page.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    page.handle_data = texts.append
    page.feed((tmp_path / "out.html").read_text("utf-8"))
    assert [tag for tag, _ in tags].count("script") == 1
    assert [tag for tag, _ in tags].count("svg") == 4
    assert {*HOSTILE} <= {*texts}
    assert texts.count("$x^$!") == 3  # in both tables, and in the chart
    links = [
        value
        for _, attributes in tags
        for key, value in attributes.items()
        if key.endswith(("href", "src"))
    ]
    assert all(link.startswith(("#", "data:")) for link in links)


@pytest.mark.parametrize(
    "market",
    [
        em.Market.from_dicts({}, {}),
        em.Market.from_dicts({"A": []}, {"X": []}, 0),
        em.Market.from_dicts({"A": ["X"], "B": []}, capacities=10**30, leftovers=True),
        em.Market.from_dicts({"A": ["X"]}, {"S": ["A"]}, supervisors={"S": {"places": ["X"]}}),
        em.Market.roommates({"A": ["B"], "B": ["A"], "C": []}),
    ],
)
def test_every_kind_of_market_can_be_written_in_every_format(tmp_path, market):
    result = em.match(market)
    for suffix in (".html", ".xlsx", ".parquet"):
        em.write(result, tmp_path / f"out{suffix}")
    assert headline(result) in (tmp_path / "out.html").read_text("utf-8")
    assert pd.read_excel(tmp_path / "out.xlsx")["left"].tolist() == list(market.left_names)


def test_the_plot_has_the_stable_matchings_or_a_sample():
    market = em.generate.uniform(12, seed=3)
    costs = {(r.costs.left, r.costs.right) for r in em.Lattice(market)}
    points = stable_costs(em.match(market)).points
    assert set(map(tuple, points)) == costs
    assert (tuple(points[0]), tuple(points[-1])) == (min(costs), max(costs))
    many = em.Market.from_arrays(
        *np.array([[[i ^ j for j in range(16)][::way] for i in range(16)] for way in (1, -1)])
    )
    assert stable_costs(em.match(many)).caption.startswith("1,000 drawn at random from 195,472")


def test_python_never_writes_over_an_input(tmp_path):
    (tmp_path / "in.csv").write_text("Name,Choice 1\nA,X\n")
    with pytest.raises(em.InputError, match="is one of the inputs"):
        em.write(em.match(em.read(tmp_path / "in.csv")), tmp_path / "in.csv")


def test_a_result_too_long_for_a_sheet_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(excel, "MOST_ROWS", 2)
    with pytest.raises(em.InputError, match=r"Write \.csv or \.parquet"):
        em.write(em.match(MARKET), tmp_path / "out.xlsx")
    assert not list(tmp_path.iterdir())


@given(
    st.lists(st.text("a1-=@+' ,\"\r\n\t\x1c\x85\u00a0\u2003\u3000é", max_size=4), min_size=1),
    st.lists(st.tuples(st.integers(-1, 99), st.integers(-1, 12) | st.integers(0, 10**18))),
)
def test_a_csv_file_is_the_same_with_polars_and_without(texts, rows):
    codes, counts = np.array(rows, np.int64).reshape(-1, 2).T
    table = {"name": Column(np.minimum(codes, len(texts) - 1), texts), "count": Column(counts)}
    values = {heading: column.values() for heading, column in table.items()}
    frame = pl.DataFrame(values, {"name": pl.String, "count": pl.Int64})
    assert frame.equals(pl.DataFrame({name: column.series() for name, column in table.items()}))
    write_columns(table, ours := io.BytesIO())
    write_table(frame, theirs := io.BytesIO())
    assert ours.getvalue() == theirs.getvalue()


@pytest.mark.parametrize("out", [[], ["--out", "result.csv"]])
def test_a_small_run_never_loads_polars(tmp_path, out):
    ran = in_new_process("match", *EXAMPLE, *out, cwd=tmp_path, PYTHONPROFILEIMPORTTIME="1")
    assert "verified stable" in ran.stdout
    assert "numpy" in ran.stderr
    assert "polars" not in ran.stderr
