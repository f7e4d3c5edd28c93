"""The ways in which people save the same rows."""

import csv
import io
import random
import re
import unicodedata
from collections import Counter

import openpyxl
import pandas as pd
import polars as pl
import xlsxwriter
import xlwt
from command import TESTS

SAMPLES = TESTS / "samples"


def rows_of(path):
    if path.suffix == ".xlsx":
        cells = openpyxl.load_workbook(path).active.iter_rows(values_only=True)
        return [["" if cell is None else str(cell) for cell in row] for row in cells]
    lines = io.StringIO(path.read_text("utf-8"), newline="")
    return list(csv.reader(lines, delimiter="\t" if path.suffix == ".tsv" else ","))


def as_csv(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def typed(cell):
    is_number = re.fullmatch(r"0|[1-9]\d{0,9}|\d+\.\d+", str(cell))
    return float(cell) if is_number else cell


def xlsx(**sheets):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True, "strings_to_formulas": False}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, map(typed, row))
    return stream.getvalue()


def xls(rows):
    book, stream = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Answers")
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(number, column, typed(cell))
    book.save(stream)
    return stream.getvalue()


def ods(rows):
    stream = io.BytesIO()
    frame = pd.DataFrame([dict(enumerate(map(typed, row))) for row in rows])
    frame.to_excel(stream, engine="odf", header=False, index=False)
    return stream.getvalue()


def parquet(rows):
    rows, stream = [row for row in rows if sum(map(bool, row)) > 1], io.BytesIO()
    columns = zip(*(row + [""] * (len(rows[0]) - len(row)) for row in rows), strict=False)
    columns = {name: [typed(cell) if cell else None for cell in cells] for name, *cells in columns}
    pl.DataFrame(columns, strict=False).write_parquet(stream)
    return stream.getvalue()


def each_cell(change):
    return lambda rows: as_csv([[change(cell) for cell in row] for row in rows])


def later_spellings_differ(rows):
    """Only places are respelt, once their own spelling has been seen."""
    seen, rng = Counter(), random.Random(0)

    def respelt(cell):
        is_place = seen[cell] > 1 and not re.search(r"\d|Lind|Okoye|Wei|ahin|Cole", cell)
        seen[cell] += 1
        return rng.choice([str.upper, str.lower])(cell) if is_place else cell

    return each_cell(respelt)(rows)


WAYS = {
    **{
        encoding: lambda rows, encoding=encoding: as_csv(rows).encode(encoding)
        for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1254", "cp1250")
    },
    "semicolons": lambda rows: as_csv(rows, delimiter=";"),
    "tabs": lambda rows: as_csv(rows, delimiter="\t"),
    "decimal commas": lambda rows: as_csv(
        [[re.sub(r"^(\d+)\.(\d+)$", r"\1,\2", cell) for cell in row] for row in rows], delimiter=";"
    ),
    "all quoted": lambda rows: as_csv(rows, quoting=csv.QUOTE_ALL),
    "LF": lambda rows: as_csv(rows, lineterminator="\n"),
    "CR": lambda rows: as_csv(rows, lineterminator="\r"),
    "title": lambda rows: as_csv([["Spring round 2026"], *rows]),
    "titles": lambda rows: as_csv([["Autumn"], ["Exported", "today"], [], *rows]),
    "empty rows": lambda rows: as_csv([[], *(r for row in rows for r in (row, ["", ""]))]),
    "empty columns": lambda rows: as_csv([["", *row[:2], "", *row[2:], ""] for row in rows]),
    "spaces": each_cell(lambda cell: f" {cell.replace(' ', '  ')}\u00a0"),
    "decomposed": each_cell(lambda cell: unicodedata.normalize("NFD", cell)),
    "case": later_spellings_differ,
    "points": each_cell(lambda cell: f"{cell}.0" if cell.isdigit() else cell),
    "xlsx": lambda rows: xlsx(Answers=rows),
    "xlsx with notes": lambda rows: xlsx(About=[["Made by", "Kim"]], Answers=rows, Empty=[]),
    "xls": xls,
    "ods": ods,
}


def save(path, content):
    content = as_csv(content) if isinstance(content, list) else content
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path
