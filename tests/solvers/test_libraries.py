"""The edges of the libraries that we build on: ranges, empty input, and their own limits."""

import json
import os
import sys
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import numpy as np
import openpyxl
import polars as pl
import pytest
import xlsxwriter
from command import evenmatch

import evenmatch as em
from evenmatch.reading.tables import bulk
from evenmatch.reading.tables.workbook import workbook_tables
from evenmatch.solvers.flows import min_cost_flow
from evenmatch.writing import excel

ROWS = [["Name", "1st choice", "2nd choice"], ["Ana", "X", "Y"], ["Bo", "Y", "X"]]
LISTS = {"Ana": ["X", "Y"], "Bo": ["Y", "X"]}


@pytest.mark.parametrize("n", [32_766, 32_767, 32_768])
def test_sides_at_the_edge_of_16_bits(n):
    everyone = np.arange(n)
    ring = em.Market.from_arrays(
        np.stack([everyone, (everyone + 1) % n], 1), np.stack([(everyone - 1) % n, everyone], 1)
    )
    assert em.match(ring, "right-optimal").partners.tolist() == [*range(1, n), 0]
    long_list = em.Market.from_arrays([everyone], capacities=(everyone == n - 1).astype(int))
    assert em.match(long_list, "serial").costs.left == n - 1


def test_costs_beyond_the_flow_solver_are_refused():
    with pytest.raises(em.InputError, match="too far apart"):
        min_cost_flow([(0, 1, 1, np.array([2**62, 5]))], np.array([1, -1]), 2)


@pytest.mark.parametrize(
    ("names", "ranks"),
    [
        (np.array([2**64 - 1, 2**63], np.uint64), np.array([2**64 - 1, 2**64 - 2], np.uint64)),
        (np.array([-128, 127], np.int8), np.array([2, 1], np.float16)),
        (np.array([1, 2], ">i4"), np.array([2, 1], ">f8")),
        ([2**70, 1], [Decimal("2.5"), Decimal(1)]),
    ],
)
def test_columns_of_any_numeric_type(names, ranks):
    market = em.Market.from_pairs({"left": ["a", "a"], "right": names, "left_rank": ranks})
    assert market.to_dicts()["left"] == {"a": [int(names[1]), int(names[0])]}


def test_lazy_and_empty_frames():
    frame = pl.DataFrame({"left": ["a"], "right": ["X"], "left_rank": [1], "right_rank": [1]})
    assert em.match(em.Market.from_pairs(frame.lazy())).pairs == {"a": "X"}
    assert em.match(em.Market.from_pairs(frame.clear())).pairs == {}


def test_a_name_that_no_file_could_hold_is_refused():
    with pytest.raises(em.InputError, match="is not a name"):
        em.Market.from_dicts({"Ana": ["X\ud800"]})


def test_parquet_columns_that_have_no_text_are_passed_over(tmp_path):
    odd = {"took": [timedelta(1)] * 2, "raw": [b"\xff", b"a"], "more": [{"a": 1}, {"a": 2}]}
    pl.DataFrame(ROWS[1:], ROWS[0], orient="row").hstack(pl.DataFrame(odd)).write_parquet(
        tmp_path / "[1].parquet"
    )
    assert em.read(tmp_path / "[1].parquet").to_dicts()["left"] == LISTS


def test_a_long_table_with_only_a_header(tmp_path, monkeypatch):
    monkeypatch.setattr(bulk, "LARGE_FILE", 0)
    (tmp_path / "in.csv").write_bytes(b"left,right,left_rank\n")
    with pytest.raises(em.InputError, match="only one row"):
        em.read(tmp_path / "in.csv")


def test_a_workbook_with_a_chart_an_empty_sheet_and_the_longest_name(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "in.xlsx") as book:
        book.add_worksheet("Empty")
        sheet, chart = (
            book.add_worksheet("Q&A <2026> é".ljust(31, "!")),
            book.add_chart({"type": "bar"}),
        )
        for number, row in enumerate(ROWS, 5):
            sheet.write_row(number, 3, row)
        chart.add_series({"values": "=Empty!$A$1:$A$3"})
        book.add_chartsheet().set_chart(chart)
    assert em.read(tmp_path / "in.xlsx").to_dicts()["left"] == LISTS


def test_a_formula_that_was_never_worked_out_is_marked(tmp_path):
    book = openpyxl.Workbook()
    for row in (*ROWS, ["Cy", "=B2", "Y"]):
        book.active.append(row)
    book.save(path := tmp_path / "in.xlsx")
    (table,) = workbook_tables(path.read_bytes(), path, [])
    assert table.text(table.column(1), -1) == "#UNSAVED!"


def test_our_limits_are_those_of_a_sheet(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "edge.xlsx") as book:
        sheet = book.add_worksheet()
        assert [sheet.write_number(excel.MOST_ROWS + n, 0, 1) for n in (0, 1)] == [0, -1]
    em.write(em.match(em.Market.from_dicts({"a" * 32_767: ["X"]})), tmp_path / "out.xlsx")
    assert openpyxl.load_workbook(tmp_path / "out.xlsx").active["A2"].value == "a" * 32_767
    for name in ("a" * 32_768, "\U0001f600" * 16_384):
        with pytest.raises(em.InputError, match=r"Write \.csv"):
            em.write(em.match(em.Market.from_dicts({name: ["X"]})), tmp_path / "out.xlsx")


def test_a_count_too_long_for_json_is_saved_as_text(tmp_path):
    result = em.match(em.Market.from_dicts(LISTS))
    em.write(replace(result, stats={"stable_matchings": 10**5000}), tmp_path / "out.json")
    saved = json.loads((tmp_path / "out.json").read_bytes())
    assert saved["stats"]["stable_matchings"] == "1" + "0" * 5000


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a file's name must be Unicode")
def test_a_file_whose_name_is_not_unicode(tmp_path):
    path = tmp_path / os.fsdecode(b"caf\xe9.csv")
    path.write_text("\n".join(map(",".join, ROWS)))
    outputs = [word for kind in ("xlsx", "html") for word in ("--out", tmp_path / f"out.{kind}")]
    assert evenmatch("match", path, *outputs).returncode == 0


def test_a_read_only_output_is_refused(tmp_path, monkeypatch):
    (tmp_path / "out.csv").write_text("old")
    monkeypatch.setattr(os, "access", lambda *_: False)  # permissions do not stop root
    with pytest.raises(em.InputError, match="is read-only"):
        em.write(em.match(em.Market.from_dicts(LISTS)), tmp_path / "out.csv")
