"""From a file's bytes to the cells that a person sees in it."""

import io
import random
import re
import struct
import zipfile
from datetime import date, datetime, time, timedelta
from pathlib import Path

import openpyxl
import pytest
import xlrd
import xlsxwriter
import xlwt
from saving import ods

from evenmatch import InputError
from evenmatch.reading.tables.separated import text_table
from evenmatch.reading.tables.separators import separator_of
from evenmatch.reading.tables.text import decoded
from evenmatch.reading.tables.workbook import workbook_tables

FORMATS = {
    time: "hh:mm",
    date: "yyyy-mm-dd",
    datetime: "yyyy-mm-dd hh:mm",
    timedelta: "[h]:mm",
}


class Error(str):
    """A cell that holds this error."""


def filled(rows):
    return [(r, c, v) for r, row in enumerate(rows) for c, v in enumerate(row) if v != ""]


def as_xlsx(rows, merges=(), hidden_rows=(), hidden_columns=(), from_1904=False):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True, "date_1904": from_1904}) as book:
        sheet = book.add_worksheet("Q&A <é>")
        for row, column, value in filled(rows):
            if isinstance(value, Error):
                sheet.write_formula(row, column, "=A1", None, value)
            elif style := FORMATS.get(type(value)):
                sheet.write_datetime(row, column, value, book.add_format({"num_format": style}))
            else:
                sheet.write(row, column, value)
        sheet.merge += [[top, left, bottom, right] for top, bottom, left, right in merges]
        for row in hidden_rows:
            sheet.set_row(row, options={"hidden": True})
        for column in hidden_columns:
            sheet.set_column(column, column, options={"hidden": True})
    return stream.getvalue()


def as_xls(rows, merges=(), hidden_rows=(), hidden_columns=(), from_1904=False):
    book, stream = xlwt.Workbook(), io.BytesIO()
    book.dates_1904, sheet = from_1904, book.add_sheet("Answers")
    for row, column, value in filled(rows):
        if isinstance(value, Error):
            codes = {text: code for code, text in xlrd.error_text_from_code.items()}
            sheet.row(row).set_cell_error(column, codes[value])
        else:
            style = xlwt.easyxf(num_format_str=FORMATS.get(type(value), "General"))
            if isinstance(value, time):  # xlwt would drop the fraction of a second
                value = datetime.combine(date.min, value) - datetime.min
            is_duration = isinstance(value, timedelta)
            sheet.write(row, column, value / timedelta(1) if is_duration else value, style)
    sheet.merged_ranges.extend(merges)
    for row in hidden_rows:
        sheet.row(row).hidden = True
    for column in hidden_columns:
        sheet.col(column).hidden = True
    book.save(stream)
    return stream.getvalue()


def ods_cell(value):
    if isinstance(value, Error):
        attributes = 'table:formula="of:=A1>1" office:string-value="" calcext:value-type="error"'
        return attributes, f"<text:p>{value}</text:p>"
    if isinstance(value, date):
        return f'office:value-type="date" office:date-value="{value.isoformat()}"', ""
    if isinstance(value, time | timedelta):
        is_time = isinstance(value, time)
        iso = f"{value:PT%HH%MM%S.%fS}" if is_time else f"PT{value.total_seconds()}S"
        return f'office:value-type="time" office:time-value="{iso}"', ""
    return ('office:value-type="string"', f"<text:p>{value}</text:p>") if value else ("", "")


def as_ods(rows, merges=(), hidden_rows=(), hidden_columns=(), from_1904=False):
    spans = {
        (top, left): f'table:number-rows-spanned="{bottom - top + 1}" '
        f'table:number-columns-spanned="{right - left + 1}"'
        for top, bottom, left, right in merges
    }
    xml = ""
    for column in range(9):
        hidden = 'table:visibility="collapse"' * (column in hidden_columns)
        xml += f"<table:table-column {hidden}/>"
    for row, values in enumerate(rows):
        xml += "<table:table-row {}>".format('table:visibility="filter"' * (row in hidden_rows))
        for column, (attributes, content) in enumerate(map(ods_cell, values)):
            attributes += " " + spans.get((row, column), "")
            xml += f"<table:table-cell {attributes}>{content}</table:table-cell>"
        xml += "</table:table-row>"
    return ods_of(xml)


def changed(data, member, change):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(stream, "w") as new:
        for name in old.namelist():
            new.writestr(
                name, change(old.read(name).decode()) if member in name else old.read(name)
            )
    return stream.getvalue()


EMPTY_ODS = ods([["x"]])


def ods_of(xml):
    table = f'<table:table table:name="Q&amp;A">{xml}</table:table>'
    return changed(EMPTY_ODS, "content", lambda old: re.sub("<table:table .*table>", table, old))


def xlsx_of(xml, after=""):
    sheet = f"<sheetData>{xml}</sheetData>{after}"
    return changed(as_xlsx([]), "sheet1", lambda old: old.replace("<sheetData/>", sheet))


def rows_of(table):
    rows = [[] for _ in range(table.cells.row[-1] + 1)]
    for row, column, code in zip(*table.cells, strict=True):
        rows[row] += [""] * (column - len(rows[row])) + [table.texts[code]]
    return rows


def sheet_in(data):
    (table,) = workbook_tables(data, Path("answers"), notes := [])
    assert notes == []
    return table


def grid(text):
    return [[cell.strip(".") for cell in row.split()] for row in text.split("/")]


each_format = pytest.mark.parametrize("saved", [as_xlsx, as_xls, as_ods])


@each_format
@pytest.mark.parametrize(
    ("cells", "merges", "seen"),
    [
        ("Kim X / . Y / Lund Z", [(0, 1, 0, 0)], "Kim X / Kim Y / Lund Z"),
        ("Title / a b c", [(0, 0, 0, 2)], "Title / a b c"),
        ("Name Clubs / Al X Y", [(0, 0, 1, 2)], "Name Clubs Clubs / Al X Y"),
        ("Al . X / Bo . Y", [(0, 0, 0, 1), (1, 1, 0, 1)], "Al . X / Bo . Y"),
        ("n a b / Al X / Bo / . / z", [(1, 3, 1, 2)], "n a b / Al X X / Bo X X / . X / z"),
        ("a b c / Al X / . / z", [(1, 2, 0, 0), (1, 2, 1, 2)], "a b c / Al X X / Al X X / z"),
        ("Kim X / covered Y", [(0, 1, 0, 0)] * 3, "Kim X / Kim Y"),
        ("a . b / c . d", [(0, 0, 1, 2)], "a / c . d"),
        ("a X / b", [(0, 65_535, 1, 255)], "a X / b X"),
    ],
)
def test_merged_cells(saved, cells, merges, seen):
    assert rows_of(sheet_in(saved(grid(cells), merges))) == grid(seen)


@each_format
@pytest.mark.parametrize("from_1904", [False, True])
def test_times_and_dates(saved, from_1904):
    seen = {
        time(9, 30): "09:30",
        time(0, 0): "00:00",
        time(9, 30, 15): "09:30:15",
        time(9, 29, 59, 999_000): "09:30",
        date(2026, 9, 14): "2026-09-14",
        datetime(2026, 9, 15): "2026-09-15",
        datetime(2026, 9, 14, 9, 30): "2026-09-14 09:30:00",
        timedelta(minutes=90): "01:30",
        timedelta(hours=36, seconds=5): "36:00:05",
    }
    texts = ["2026-09-14 00:00:00", "1899-12-31 09:30:00", "PT09H30M00S", "9:30:00", "'=x"]
    table = sheet_in(saved([["", "", value] for value in ["", *seen, *texts]], from_1904=from_1904))
    assert rows_of(table) == [[], *(["", "", text] for text in [*seen.values(), *texts])]


def test_times_that_an_xlsx_file_spells_out():
    book, stream = openpyxl.Workbook(iso_dates=True), io.BytesIO()
    book.active.append([time(9, 30), date(2026, 9, 14), datetime(2026, 9, 14, 9, 30)])
    book.save(stream)
    assert rows_of(sheet_in(stream.getvalue())) == [["09:30", "2026-09-14", "2026-09-14 09:30:00"]]


@each_format
def test_an_error_is_its_text(saved):
    rows = [[Error("#REF!")], ["Al", Error("#N/A"), "X", Error("#DIV/0!")], [Error("#NAME?")]]
    assert rows_of(sheet_in(saved(rows))) == rows


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        ('<c r="A1"><f>B1</f></c>', "#UNSAVED!"),
        ('<c r="A1"><f>B1</f><v /></c>', "#UNSAVED!"),
        ('<c r="A1" s="0"><f t="shared" si="0"/><v></v></c>', "#UNSAVED!"),
        ('<c r="A1" t="str"><f>B1</f></c>', "#UNSAVED!"),
        ('<c r="A1" t="str"><f>""</f><v></v></c>', ""),
        ('<c r="A1" t="str"><f>""</f><v/></c>', ""),
        ('<c r="A1"><f>1>0</f><v>7</v></c>', "7"),
        ('<c r="A1" t="e" vm="1"><v>#SPILL!</v></c>', "#SPILL!"),
        ("<c t='e'>\n <f>B1</f>\n <v>#REF!</v>\n</c>", "#REF!"),
        ('<c r="A1" t="e"><v>#GETTING_DATA</v></c>', "#ERROR!"),
    ],
)
def test_formulas_in_xlsx(cell, text):
    table = sheet_in(xlsx_of(f'<row r="1">{cell}<c r="B1"><v>1</v></c></row>'))
    assert rows_of(table) == [[text, "1"]]


@pytest.mark.parametrize(
    ("rest", "text"),
    [
        ("/>", "#UNSAVED!"),
        (' office:value-type="float"></table:table-cell>', "#UNSAVED!"),
        ("><text:p/></table:table-cell>", ""),
        (' office:value-type="string" office:string-value=""/>', ""),
        (' office:value-type="float" office:value="7"/>', "7"),
        (' office:value="0"><text:p>#NUM!</text:p></table:table-cell>', "#NUM!"),
        (' calcext:value-type="error"><text:p>Err:502</text:p></table:table-cell>', "#ERROR!"),
    ],
)
def test_formulas_in_ods(rest, text):
    cells = f'<table:table-cell table:formula="of:=B1"{rest}<table:table-cell office:value="1"/>'
    assert rows_of(sheet_in(ods_of(f"<table:table-row>{cells}</table:table-row>"))) == [[text, "1"]]


@each_format
def test_hidden_cells_are_read_and_counted(saved):
    rows = [[f"P{row}", "X", "", "Y"] if row != 4 else [] for row in range(9)]
    table = sheet_in(saved(rows, hidden_rows=[3, 4, 6, 8, 20], hidden_columns=[1, 2, 7]))
    assert rows_of(table) == rows
    assert table.notes == (
        "answers: read 3 hidden rows too: 4, 7 and 9.",
        "answers: read 1 hidden column too: 2.",
    )
    assert sheet_in(saved(rows)).notes == ()


def test_each_sheet_has_its_own_merges_and_notes():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for sheet in (book.active, book.create_sheet("First", 0)):
        for row in grid("Kim X / . Y"):
            sheet.append(row)
    book["Sheet"].merge_cells("A1:A2")
    book["First"].row_dimensions[2].hidden = True
    book.save(stream)
    first, second = workbook_tables(stream.getvalue(), Path("a"), [])
    assert first.notes == ("a, sheet 'First': read 1 hidden row too: 2.",)
    assert (rows_of(first)[1], rows_of(second)[1], second.notes) == (["", "Y"], ["Kim", "Y"], ())


def test_xlsx_with_prefixes_and_no_references():
    def respelt(xml):
        xml = re.sub(r"<(/?)(?=\w)", r"<\1x:", re.sub(r' r="\w+"', "", xml))
        return xml.replace("xmlns=", "xmlns:x=")

    data = as_xlsx([["X", "Kim"], [Error("#N/A")]], [(0, 1, 1, 1)], hidden_rows=[1])
    table = sheet_in(changed(data, "sheet1", respelt))
    assert rows_of(table) == [["X", "Kim"], ["#N/A", "Kim"]]
    assert table.notes == ("answers: read 1 hidden row too: 2.",)


def test_repeated_rows_and_columns_in_ods():
    table = sheet_in(
        ods_of(
            '<table:table-column table:number-columns-repeated="2"/>'
            '<table:table-column table:number-columns-repeated="999" table:visibility="collapse"/>'
            '<table:table-row table:number-rows-repeated="2" table:visibility="collapse">'
            '<table:table-cell table:number-columns-repeated="3" office:time-value="PT9H"/>'
            '</table:table-row><table:table-row table:number-rows-repeated="999999" '
            'table:visibility="filter"><table:table-cell/></table:table-row>'
        )
    )
    assert rows_of(table) == [["09:00"] * 3] * 2
    assert [note.split(": ")[-1] for note in table.notes] == ["1 and 2.", "3."]


def test_an_xls_file_whose_formats_are_damaged_is_read_with_a_note():
    palette_record, notes = b"\x92\x00", []
    data = as_xls([["Al", "X"]]).replace(b"\x31\x00\x15\x00", palette_record + b"\x15\x00", 1)
    assert rows_of(workbook_tables(data, Path("a"), notes)[0]) == [["Al", "X"]]
    assert "merged and hidden cells went unnoticed" in notes[0]


def test_an_xls_file_whose_sectors_form_a_ring():
    data = bytearray(as_xls([["Al", "X"]]))
    root, stream = (data.index(name.encode("utf-16-le")) for name in ("Root Entry", "Workbook"))
    # Sectors 0 to 6 become the store of small streams, and sector 7, all zeros, their chains.
    struct.pack_into("<ii", data, root + 116, 0, 4096)
    struct.pack_into("<ii", data, stream + 116, 0, 100)
    struct.pack_into("<i", data, 512 * 9 + 4 * 6, -2)
    struct.pack_into("<ii", data, 60, 7, 1)
    with pytest.raises(InputError, match="sectors form a ring"):
        sheet_in(bytes(data))


@pytest.mark.parametrize(
    ("cells", "after", "words"),
    [
        ('<c r="A1" r="XFD1048576"><v>1</v></c>', "", "is repeated"),
        ('<c x="<" r="XFD1048576"><v>1</v></c>', "", "does not end"),
        ('<c r="XFD1048576" x="/>"><v>1</v></c>', "", "spans 17,179,869,184 cells"),
        ("<c/>" * 999 + "<c><v>1</v></c>", "", "spans 99,999,000 cells"),
        ('<c r="A1" t="e"><f>' * 30_000, "", "cannot be read"),
        (
            '<c r="A99"><v>1</v></c>',
            "".join(f'<mergeCell ref="A{row}:XFD1048576"/>' for row in range(1, 99)),
            "merged cells that overlap",
        ),
    ],
    ids=range(6),
)
def test_a_few_bytes_cannot_stand_for_endless_work(cells, after, words):
    with pytest.raises(InputError, match=words):
        sheet_in(xlsx_of(f'<row r="99999">{cells}</row>', after))


@pytest.mark.parametrize(("saved", "member"), [(as_xlsx, "sheet1"), (as_ods, "content")])
def test_damaged_sheets_give_a_table_or_an_input_error(saved, member):
    rng = random.Random(0)
    data = saved([["Al", time(9)], [Error("#N/A"), date(2026, 9, 14)]], [(0, 1, 0, 1)], [1], [1])

    def damaged(xml):
        at = rng.choice([found.start() for found in re.finditer(r'(?<=")\w|<', xml)])
        return (
            xml[:at] + rng.choice(["", "-", "0", "9" * 30, '"', "<"]) + xml[at + rng.randrange(3) :]
        )

    outcomes = set()
    for _ in range(60):
        try:
            outcomes.add(type(sheet_in(changed(data, member, damaged))).__name__)
        except InputError:
            outcomes.add("refused")
    assert outcomes == {"Table", "refused"}


HEADER = "Name,First,Second,Third\n"
LISTS = "Ada,Pottery;Chess,Dance;First aid,Robotics\nBo,Chess;Dance,Robotics;Pottery,First aid\n"


@pytest.mark.parametrize("swapped", [False, True])
@pytest.mark.parametrize(
    "above",
    [
        "",
        "# one line each; best first; no ties\n# closed; final\n",
        '#a;b\n# say, "hi\n',
        "Spring; 2026\nBy Kim; do not edit\nDraft; 2\n\n",
        "Spring, 2026; final\n",
    ],
)
@pytest.mark.parametrize(
    "table",
    [
        HEADER + LISTS,
        HEADER + LISTS * 40,
        LISTS,
        "Name,Ranking\nAda,X;Y;Z;\nBo,Y;X;Z;\n",
        "Name, Ranking\nAda, X;Y;Z\nBo, Y;X;Z\n",
        "#,Ranking\n1,X;Y;Z\n2,Y;X;Z\n",
        "Name,Rank them (best first; no ties)\nAda,X;Y\nBo,Y;X\n",
        "Okoye; Ada,X,Y\nLind; Bo,Y\nVega; Cy,X,Y,Z\n",
        '"Okoye;Ada",X\n"Lind;Bo",Y\n',
    ],
)
def test_the_separator_is_not_the_mark_within_cells(swapped, above, table):
    swap = str.maketrans(",;", ";," if swapped else ",;")
    assert separator_of((above + table).translate(swap)) == ",".translate(swap)


@pytest.mark.parametrize(
    ("text", "separator"),
    [
        ("Ada;0,5;1,5\nBo;1,5;0,5\n", ";"),
        ("Okoye,Ada\tX,Y\nLind,Bo\tY,X\n", "\t"),
        ("Name|Ranking\nAda|X,Y;Z\n", "|"),
        ("Name,Ranking\nAda,X|Y|Z\n", ","),
        ("Name,X\nAda,1\t\nBo,2\n", ","),
        ('Name,X,Notes\nAda,1,a;b\nBo,2,"open\n', ","),
        ("# Name;X\n#1;2\n", ";"),
    ],
)
def test_other_separators(text, separator):
    assert separator_of(text) == separator


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("text", "seen", "skipped"),
    [
        ("```\nName,1\nAl,X\n```\n", "/ Name 1 / Al X", ""),
        ("~~~csv\nName;1\n\nAl;X", "/ Name 1 / / Al X", ""),
        ('Hi, all, "see":\n\n``` CSV\nn;1\nAl;"X"\n```\nBye, Kim', "/ / / n 1 / Al X", "1 and 7"),
        ("```\nsep=;\nn;1,2\n```", "/ / n 1,2", ""),
        ("```sh\nrun a,b\n```\n```\nn\t1\n```", "/ / / / n 1", "2"),
        ("```\nn,1\n```\nSeats:\n```\nX;2\n```", "/ n 1 / / / / X 2", "4"),
        ("| Name | 1 |\n|---|:-:|\n| Al | X |\n|  | Y |\n", "Name 1 / / Al X / . Y", ""),
        ("Name | 1\n--- | ---\nAl | X,Y\nBo\n\nBye", "Name 1 / / Al X,Y / Bo", "6"),
        ('# Clubs\n|**n**|`1`|\n|-|-|\n|"Al|X\\|Y|\nBye', '/ n 1 / / "Al X|Y', "1 and 5"),
        ("```md\n|n|1|\n|-|-|\n|Al|X|\n\n|Bo|Y|\n```", "/ n 1 / / Al X / / Bo Y", ""),
    ],
)
def test_tables_in_markdown(end, text, seen, skipped):
    table = text_table(text.replace("\n", end), "a.md")
    assert rows_of(table) == grid(seen)
    assert [note.split("table: ")[1] for note in table.notes] == [f"{skipped}."] * bool(skipped)


def test_a_fault_in_a_fence_names_the_line():
    with pytest.raises(InputError, match="row 4: a quoted cell"):
        text_table('Hello\n```\nName,1\nAl,"X\n```\n', "a.md")


@pytest.mark.parametrize(
    "text",
    [
        'Name, Notes\nAl,"see\n```\na,b\n```\n"\nBo, X\n',
        'Name,Notes\nAl,"see\na|b\n-|-\n1|2"\nBo,X\n',
        "Name,1\n~~~~~~\nAl,X\nBo,X\n",
        "~~~~~\nClubs\n~~~~~\nName, 1\nBo, X\n",
        "Name|1\nAl|X\n-|-\nBo|X\n",
    ],
)
def test_what_only_looks_like_markdown(text):
    table = text_table(text, "a.csv")
    assert ("Name" in table.texts, rows_of(table)[-1], table.notes) == (True, ["Bo", "X"], ())


@pytest.mark.parametrize("separator", ",|")
@pytest.mark.parametrize(
    ("code_page", "rows"),
    [
        ("gbk", "姓名,第一志愿 / 王芳,书法"),
        ("gbk", "谢伟,Chess / 王强,Dance"),
        ("gbk", "刘洋,Chess / 赵静,Dance"),
        ("gb18030", "刘䶮,Chess / 张𬱖,Dance / 李明,Chess"),
        ("cp950", "許志功,Chess"),
        ("cp950", "姓名,社團 / 陳怡君,學生會"),
        ("cp932", "氏名,第1希望 / 髙橋 翔,ソフトボール / 能登 表,ポスター"),
        ("cp932", "佐藤花子,Chess"),
        ("cp932", "ﾔﾏﾀﾞ ﾀﾛｳ,Chess / ｽｽﾞｷ ｼﾞｭﾝ,Dance"),
        ("euc_jp", "鈴木 一郎,Chess"),
        ("euc_jp", "名前,希望 / さくら,書道"),
        ("cp949", "박서준,Chess"),
        ("cp949", "이름,1지망 / 김똠,축구"),
        ("cp1252", "O\u2019Brien,20°C / Ann\u00a0Lee,½ day"),
        ("cp1252", "GONÇALVES,Natação"),
        ("cp1250", "Łukasz Żółć,Rzeźba"),
        ("cp1251", "ИВАН ПЕТРОВ,Шахматы"),
        ("cp1253", "Μαρία Νικολάου,Chess"),
    ],
)
def test_a_code_page_from_a_few_words(code_page, rows, separator):
    text = "\r\n".join([*rows.split(" / "), *["Ada Okoye,Pottery"] * 20]).replace(",", separator)
    assert decoded(text.encode(code_page), Path("a.csv"), None, notes := []) == text
    assert "is not UTF-8" in notes[0]


def test_a_code_page_whose_sample_ends_within_a_character():
    for start in ("", "x"):
        text = start + "王芳,书法\n" * 30_000
        assert decoded(text.encode("gbk"), Path("a.csv"), None, []) == text
