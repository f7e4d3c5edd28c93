"""What real exports and research files hold, beyond their layout."""

import io
import json
import zipfile
from pathlib import Path

import polars as pl
import pytest
from hypothesis import given
from markets import market_for, seeds
from saving import ods, parquet, save, xlsx

import evenmatch as em
from evenmatch.reading.tables import contents, frames, workbook


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def read(*files, name="left.csv", **options):
        paths = map(save, map(Path, (name, "right.csv", "seats.csv")), files)
        return em.read(*paths, **options).to_dicts()

    return read


def submissions(first, second):
    return f'Timestamp,Name,Choice 1\n"{first}",Ana,First\n"{second}",ana,Second\n'


@pytest.mark.parametrize(
    ("later", "earlier"),
    [
        ("2026/09/14 9:00:07", "2026/09/13 17:45:30"),
        ("2026/09/14 1:00:00 PM GMT+1", "2026/09/14 11:00:00 AM GMT+1"),
        ("2026-09-14T09:00:00Z", "2026-09-14T10:00:00+02:00"),
        ("1/10/2026 9:00:00", "30/9/2026 9:00:00"),
        ("10/1/2026 9:00:00", "9/30/2026 9:00:00"),
        ("01.10.2026 09:00", "02.09.2026 09:00"),
        ("3/4/26 10:00", "3/4/26 9:00"),
        ("Oct 1, 2026 9:00 AM", "Sep 30, 2026 9:00 AM"),
        ("46280.1", "46279.9"),
    ],
)
def test_the_latest_submission_counts(read, caplog, later, earlier):
    assert read(submissions(later, earlier))["left"] == {"Ana": ["First"]}
    assert "'Ana' answered 2 times. Kept the latest, in row 2, and not row 3." in caplog.text
    assert read(submissions(earlier, later))["left"] == {"ana": ["Second"]}


@pytest.mark.parametrize(
    ("content", "flag", "options", "left"),
    [
        (
            submissions("1/2/2026 9:00", "2/1/2026 9:00"),
            "--latest day-first",
            {"latest": "day-first"},
            {"Ana": ["First"]},
        ),
        (
            submissions("soon", "later"),
            "--latest last-row",
            {"latest": "last-row"},
            {"ana": ["Second"]},
        ),
        (
            "Wer,Freund,Wahl 1\nAna,Bo,X\nCy,Di,X\n",
            '--name-column "Wer"',
            {"name_column": 2},
            {"Bo": ["X"], "Di": ["X"]},
        ),
        (
            "Name,Rank art [X],Rank art [Y],Rank sport [Z],Rank sport [W]\nA,1,2,2,1\n",
            '--columns "Rank art"',
            {"columns": "Rank sport"},
            {"A": ["W", "Z"]},
        ),
        (
            "Name,Art [1st choice],Art [2nd choice],Sport [1st choice],Sport [2nd choice]\n"
            "A,X,Y,Z,W\nB,Y,X,Z,W\nC,X,Y,W,Z\n",
            "--columns",
            {"columns": "Sport"},
            {"A": ["Z", "W"], "B": ["Z", "W"], "C": ["W", "Z"]},
        ),
        (
            "Name,Backup,Dream\nA,,X\nB,X,Y\nC,Y,X\n",
            "--columns",
            {"columns": ["Dream", "Backup"]},
            {"A": ["X"], "B": ["Y", "X"], "C": ["X", "Y"]},
        ),
        (
            "Name,Project,Priority\nA,X,5\nA,Y,3\nB,X,1\nB,Y,4\nB,Z,4\nB,V,2\nB,W,2\n",
            "--numbers",
            {"numbers": "scores"},
            {"A": ["X", "Y"], "B": [["Y", "Z"], ["V", "W"], "X"]},
        ),
        (
            "Ana,P1,P2\nBo,P2,P1\n",
            "--layout lists",
            {"layout": "lists"},
            {"Ana": ["P1", "P2"], "Bo": ["P2", "P1"]},
        ),
        (
            "a,b,c\nA,X,0.5\nA,Y,0.9\nB,X,0.2\nB,Y,0.1\n",
            "--name-column",
            {"name_column": "a", "columns": ["b", "c"]},
            {"A": ["Y", "X"], "B": ["X", "Y"]},
        ),
        (
            xlsx(
                Spring=[["Name", "Choice 1"], ["A", "X"]],
                Autumn=[["Name", "Choice 1"], ["B", "X"]],
                Old=[["Name", "Choice 1"], ["C", "X"]],
            ),
            "--sheet",
            {"sheet": "autumn"},
            {"B": ["X"]},
        ),
    ],
    ids=range(10),
)
def test_what_can_be_read_two_ways_names_the_flag_that_settles_it(
    read, content, flag, options, left
):
    with pytest.raises(em.InputError, match=flag):
        read(content)
    assert read(content, **options)["left"] == left


@pytest.mark.parametrize(
    ("content", "left"),
    [
        (
            "Email,Name,Choice 1\na@x.org,Li,X\nb@x.org,Li,Y\nA@X.org,Li,Z\n",
            {"Li (a@x.org)": ["Z"], "Li (b@x.org)": ["Y"]},
        ),
        ("Student ID,Name,Choice 1\n7,Li,X\n8,Li,Y\n", {"Li (7)": ["X"], "Li (8)": ["Y"]}),
        ("Email,Name,Choice 1\nmum@x.org,Al,X\nmum@x.org,Bo,Y\n", {"Al": ["X"], "Bo": ["Y"]}),
        ("Name,Choice 1\nAl,X\nAl,X\n", {"Al": ["X"]}),
        (
            "Name,Choices\nAl,X;Y\n\nBo,Y\nCy,X\nDi,X\n",
            {"Al": ["X", "Y"], "Bo": ["Y"], "Cy": ["X"], "Di": ["X"]},
        ),
        ("Name,Choice 1,Choice 2,Choice 3\nAl,X,Y,x\nBo,-,Y,\n", {"Al": ["X", "Y"], "Bo": ["Y"]}),
        ("First name,Last name,Choice 1\nAl,Ng,X\nAl,Wu,Y\n", {"Al Ng": ["X"], "Al Wu": ["Y"]}),
        (
            "ID,Email,Name,Your name,Rank them\n1,anonymous,,Al,X;Y;\n2,anonymous,,Bo,Y;X;\n",
            {"Al": ["X", "Y"], "Bo": ["Y", "X"]},
        ),
        ("Name,Age,Rank them [X],Rank them [Y],Rank them [Z]\nAl,19,2;3,1,\n", {"Al": ["Y", "X"]}),
        (
            "Matrikel,Name,X,Y\n40211,Al,1,2\n40377,Bo,2,1\n40012,Cy,1,\n",
            {"Al": ["X", "Y"], "Bo": ["Y", "X"], "Cy": ["X"]},
        ),
        (
            'Name,Choices\nAl,"Maps, Soil, water and air"\nBo,"Soil, water and air, Maps"\n',
            {"Al": ["Maps", "Soil, water and air"], "Bo": ["Soil, water and air", "Maps"]},
        ),
        (
            'Name,Choices\nAl,"X, (Y, Z)"\nBo,"[""Z"", [""X"", ""Y""]]"\n',
            {"Al": ["X", ["Y", "Z"]], "Bo": ["Z", ["X", "Y"]]},
        ),
        (
            "s1 p1 p13\ns2 p13\ns3 p5 p1 p13\n",
            {"s1": ["p1", "p13"], "s2": ["p13"], "s3": ["p5", "p1", "p13"]},
        ),
        ('Name,Top 3 choices\nAl,"X, Y"\nBo,Y\n', {"Al": ["X", "Y"], "Bo": ["Y"]}),
        ("Name,Rank them with your first choice on top\nAl,X;Y;\n", {"Al": ["X", "Y"]}),
        ('Name,1st choice\nAl,"Soil, Air"\n', {"Al": ["Soil, Air"]}),
        ("Name,Project\nAl,X\nBo,X\n", {"Al": ["X"], "Bo": ["X"]}),
        ("Name,School,Mark,X,Y\nAl,N,55,1,2\nBo,N,60,2,1\n", {"Al": ["X", "Y"], "Bo": ["Y", "X"]}),
        ("Name,Year,X,Y\nAl,2,1,2\n", {"Al": ["X", "Y"]}),
        ("Name,Madrid,Time,Bar code\nAl,3,1,2\n", {"Al": ["Time", "Bar code", "Madrid"]}),
        ("Name,Lab [new],Lab [old],Art\nAl,1,3,2\n", {"Al": ["Lab [new]", "Art", "Lab [old]"]}),
        ("S1,M1,M2\nS2,M3,M4\n", {"S1": ["M1", "M2"], "S2": ["M3", "M4"]}),
        (
            "Al Ng: Lab, Gym\nBo: Gym\nCy: Gym, Lab\n",
            {"Al Ng": ["Lab", "Gym"], "Bo": ["Gym"], "Cy": ["Gym", "Lab"]},
        ),
        ("1,3,2\n2,2\n3,2,3,1\n", {"1": ["3", "2"], "2": ["2"], "3": ["2", "3", "1"]}),
        (
            "applicant_id,program_id,quota_id,ranking_program,lottery\n1,70,1,0,.3\n1,70,2,0,.4\n1,80,1,1,.1\n2,80,1,0,.9\n2,70,1,1,.2\n",
            {"1": ["70", "80"], "2": ["80", "70"]},
        ),
        (b"Name,Choice 1\n" + "Jiří Dvořák,Łódź\n".encode("cp1250"), {"Jiří Dvořák": ["Łódź"]}),
        (
            b"Name,Choice 1\n" + "Zoë Muñoz,Søren\u2019s\n".encode("cp1252"),
            {"Zoë Muñoz": ["Søren\u2019s"]},
        ),
        (b"Name,Choice 1\n" + "Иван Петров,Мосты\n".encode("cp1251"), {"Иван Петров": ["Мосты"]}),
        (
            b"Name,Choice 1\n" + "山田太郎,地図\n佐藤花子,橋\n".encode("cp932"),
            {"山田太郎": ["地図"], "佐藤花子": ["橋"]},
        ),
    ],
    ids=range(29),
)
def test_pitfalls(read, content, left):
    assert read(content)["left"] == left


def test_a_code_page_is_announced_and_can_be_given(read, caplog):
    content = "Name,Choice 1\nÞór,X\n".encode("cp1252")
    assert read(content, encoding="cp1252")["left"] == {"Þór": ["X"]}
    assert not caplog.messages
    read(content)
    assert "--encoding" in caplog.text


def test_lists_that_refer_to_ids_beside_a_capacity(read):
    residents = 'id,firstname,lastname,rol\n574,Al,Ng,"[MMI,NRS]"\n517,Bo,Wu,[NRS]\n'
    programs = 'id,name,numberOfPos,rol\nMMI,Microbiology,1,[574]\nNRS,Neurosurgery,2,"[517,574]"\n'
    assert read(residents, programs) == {
        "left": {"574": ["MMI", "NRS"], "517": ["NRS"]},
        "right": {"MMI": ["574"], "NRS": ["517", "574"]},
        "capacities": {"MMI": 1, "NRS": 2},
    }


@pytest.mark.parametrize(
    "right",
    ["2,X,Al,Bo\n1,Y,Bo\n", "X 2 Al Bo\nY 1 Bo\n", "Ort,Größe,Wahl 1,Wahl 2\nX,2,Al,Bo\nY,1,Bo\n"],
)
def test_capacities_in_the_places_lines(read, right):
    market = read("Al,X,Y\nBo,Y,X\n", right)
    assert (market["right"], market["capacities"]) == (
        {"X": ["Al", "Bo"], "Y": ["Bo"]},
        {"X": 2, "Y": 1},
    )


def test_a_room_number_is_not_a_capacity(read):
    market = read("Al,X,Y\nBo,Y,X\n", "Name,Room,Choice 1\nX,2,Al\nY,1,Bo\n")
    assert market["capacities"] == {"X": 1, "Y": 1}


def test_a_merit_rank_with_projects_and_supervisors_in_their_own_files(read):
    seats = save(Path("projects.csv"), "code,capacity,supervisor\nA0,2,A\nA1,1,A\nB0,1,B\n")
    caps = save(Path("supervisors.csv"), "name,capacity\nA,2\nB,1\n")
    market = read("name,rank,0,1\n190,2,A0,B0\n191,1,A1,A0\n", capacities=seats, supervisors=caps)
    assert market["left"] == {"190": ["A0", "B0"], "191": ["A1", "A0"]}
    assert (market["merit"], market["supervisors"]["A"]) == (
        ["191", "190"],
        {"capacity": 2, "places": ["A0", "A1"]},
    )


@pytest.mark.parametrize("header", ["left,right,left_rank,right_rank", "Kind,Schule,a,b"])
def test_a_long_table_with_both_sides(read, header):
    market = read(f"{header}\nA,X,1,3\nA,Y,2,1\nB,X,2,1\nB,Y,1,2\nC,X,1,2\n")
    assert market["left"] == {"A": ["X", "Y"], "B": ["Y", "X"], "C": ["X"]}
    assert market["right"] == {"X": ["B", "C", "A"], "Y": ["A", "B"]}


def test_the_right_side_as_a_long_table_either_way_round(read):
    left = "Name,Choice 1\nA,X\nB,X\n"
    for right in ("Project,Student,Rank\nX,A,2\nX,B,1\n", "Student,Project,Rank\nA,X,2\nB,X,1\n"):
        assert read(left, right)["right"] == {"X": ["B", "A"]}


BOOK = {
    "Projects": [
        ["Project", "Max_number_of_students", "Supervisor"],
        ["X", 2, "Kim"],
        ["Y", 1, "Kim, Lund"],
    ],
    "Supervisors": [
        ["Supervisor", "Max_number_of_projects", "Max_number_of_students"],
        ["Kim", "", ""],
        ["Lund", "", 1],
    ],
    "Supervisor_preferences": [["", "X", "Y"], ["Al", 2, 1], ["Bo", 1, 2], ["Cy", 3, ""]],
    "Student_preferences": [["", "X", "Y"], ["Al", 1.5, 1.5], ["Bo", 2, 1], ["Cy", 1, ""]],
    "Eligibility": [["", "X", "Y"], ["Al", "yes", "no"], ["Bo", 1, 1]],
}


def test_one_workbook_with_both_sides_and_the_capacities(read):
    assert read(xlsx(**BOOK)) == {
        "left": {"Al": [["X", "Y"]], "Bo": ["Y", "X"], "Cy": ["X"]},
        "right": {"X": ["Bo", "Al", "Cy"], "Y": ["Al", "Bo"]},
        "capacities": {"X": 2, "Y": 1},
        "forbidden": [("Al", "Y")],
    }
    capped = xlsx(**BOOK | {"Supervisors": [["Supervisor", "Max"], ["Kim", 1], ["Lund", ""]]})
    with pytest.raises(em.InputError, match="needs one for each supervisor"):
        read(capped)
    assert read(capped, sheet="Student_preferences")["supervisors"]["Kim"]["capacity"] == 1


def test_a_workbook_in_another_language_says_where_a_fault_is(read):
    sheets = {
        "Tila": [["Huone", "Koko"], ["X", 2], ["Y", 1]],
        "Eka": [["Huone", "Toive 1", "Toive 2"], ["X", "Al", "Bo"], ["Y", "Bo"]],
        "Toka": [["Oppilas", "Toive 1", "Toive 2"], ["Al", "X"], ["Bo", "Y", "X"]],
    }
    assert read(xlsx(**sheets))["left"] == {"Al": ["X"], "Bo": ["Y", "X"]}
    sheets["Toka"] = [[], *(["", *row] for row in sheets["Toka"]), ["", "Cy", "Xx"]]
    with pytest.raises(em.InputError, match="sheet 'Toka', row 5, column 3: 'Xx' is not in"):
        read(xlsx(**sheets))


def test_parquet_with_a_column_of_lists(read):
    stream = io.BytesIO()
    pl.DataFrame({"id": [7, 8], "ranking": [["a;b", "c"], ["c"]]}).write_parquet(stream)
    assert read(stream.getvalue())["left"] == {"7": ["a;b", "c"], "8": ["c"]}


@pytest.mark.parametrize(
    ("text", "seats"),
    [
        ("0\n2\n2\n1   2 1\n2\t(1 2)\n1  2  (2) (1)\n2 1 (1 2)\n", 2),
        ("2 2\n1 : 2 1\n2 : (1 2)\n1 : 2 : 2 1\n2 : 1 : (1 2)\n", 2),
        ("0\n2\n2\n1 2 1\n2 (1 2)\n1 2 1\n2 (1 2)\n", 1),
    ],
)
def test_the_glasgow_format(read, text, seats):
    assert read(text) == {
        "left": {"1": ["2", "1"], "2": [["1", "2"]]},
        "right": {"1": ["2", "1"], "2": [["1", "2"]]},
        "capacities": {"1": seats, "2": 1},
    }


def test_preflibs_older_format(read):
    market = read("3\n0,a\n1,b\n2,c\n3,3,2\n2,0,{1,2}\n1,2,0,2\n", name="old.toi")
    assert list(market["left"].values()) == [["a", ["b", "c"]]] * 2 + [["c", "a"]]


@pytest.mark.parametrize("method", ["utilitarian", "left-optimal"])
@given(seeds)
def test_a_saved_market_reads_back(tmp_path_factory, method, seed):
    market, path = (
        em.Market.from_dicts(**market_for(method, seed)),
        tmp_path_factory.mktemp("j") / "m.json",
    )
    em.write(market, path)
    assert em.read(path) == market


def test_json_keeps_integer_names_and_pools_and_takes_further_files(read):
    for market in (em.generate.uniform(3), em.Market.roommates({"a": ["A"], "A": ["a"]})):
        em.write(market, "m.json")
        assert em.read("m.json") == market
    em.write(em.generate.uniform(3), "m.json")
    fields = em.read("m.json", capacities=2, pinned=save(Path("p.csv"), "1,2\n")).to_dicts()
    assert (fields["pinned"], fields["capacities"][0]) == ({1: 2}, 2)
    assert read('{"A": ["X"]}', '{"X": ["A"]}')["right"] == {"X": ["A"]}


def repacked(data, name, change):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(stream, "w") as new:
        for member in old.namelist():
            new.writestr(member, change(old.read(member)) if name in member else old.read(member))
    return stream.getvalue()


ROWS = [["Name", "Choice 1"], ["Al", "X"]]
FAR = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
REPEATED = (
    b'<table:table-row table:number-rows-repeated="900000"><table:table-cell office:value="1" '
    b'table:number-columns-repeated="9000" office:value-type="float"/></table:table-row>'
    b"</table:table>"
)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (
            repacked(xlsx(A=ROWS), "sheet1", lambda xml: xml.replace(b"</sheetData>", FAR)),
            "spans 17,179,869,184 cells",
        ),
        (
            repacked(ods(ROWS), "content", lambda xml: xml.replace(b"</table:table>", REPEATED)),
            "spans 8,100,018,000 cells",
        ),
        (
            "# NUMBER ALTERNATIVES: 1\n# NUMBER VOTERS: 1000000000\n1000000000: 1\n",
            "The limits are",
        ),
        ("0\n999999999\n5\n1 1\n", "has 1 lines for them"),
        ("5\n2\n1\n1 1\n", "residents or couples"),
        ("Name,Rate [X],Rate [Y]\nAl,Keen,Bored\nBo,Bored,Keen\n", "--scale Keen --no Bored"),
        ('{"left": {"A": ["X"], "A": []}}', "'A' is repeated"),
        (json.dumps({"left": {"A": ["X"]}, "rihgt": {}}), "the field 'rihgt'"),
        (json.dumps({"left": {"A": ["X", "X"]}}), r"left.csv: left\['A'\], choice 2"),
    ],
    ids=range(9),
)
def test_refusals(read, content, words):
    with pytest.raises(em.InputError, match=words):
        read(content)


def test_the_limits_on_size(read, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_UNPACKED_BYTES", 1000)
    with pytest.raises(em.InputError, match=r"unpacks to .* The limit is 1,000"):
        read(xlsx(A=ROWS))
    monkeypatch.setattr(contents, "MOST_BYTES", 10)
    with pytest.raises(em.InputError, match="has 21 bytes"):
        read(ROWS)


def test_a_parquet_file_that_would_abort_the_process_is_refused(read, monkeypatch):
    monkeypatch.setattr(frames, "_TRIAL", "import os; os._exit(134)")
    with pytest.raises(em.InputError, match="It may be damaged"):
        read(parquet(ROWS))
