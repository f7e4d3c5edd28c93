"""Each key of a scheme, with exactly the market that it must give."""

import shutil
from dataclasses import fields
from pathlib import Path

import pytest
from by_scheme import lists, read, read_left, seats, write
from command import evenmatch
from saving import xlsx

import evenmatch as em
from evenmatch.reading.scheme import keys, parsing
from evenmatch.reading.tables import loader

FORM = "Name,First,Second / Ana,Lab,Gym / Bo,Lab,"
CHOICES = 'name = "Name" / choices = ["First", "Second"]'
LEFT = f'[left] / file = "a.csv" / {CHOICES} / '
PLACES = '[places] / file = "p.csv" / name = "Room" / capacity = "Seats" / '
USUAL = "Ana: Lab > Gym; Bo: Lab"
GRID = 'name = "Name" / grid = "*" / '


pytestmark = pytest.mark.usefixtures("in_a_folder")


def faults_of(reading, *arguments, **options):
    with pytest.raises(em.InputError) as raised:
        reading(*arguments, **options)
    return "\n".join(raised.value.faults)


ONE_MARKET = {
    "footnote marks": (
        CHOICES + r" / strip = '\*'",
        "Name,First,Second / Ana,Lab*,Gym** / Bo,Lab,",
    ),
    "remarks among ranks": (
        GRID + 'scale = "ranks" / unknown = "skip"',
        "Name,Lab,Gym / Ana,1,2 / Bo,1,did it last year",
    ),
    "headings": (CHOICES, FORM),
    "any case and spacing": ('name = " NAME" / choices = ["first", "second "]', FORM),
    "numbers": ("header = 1 / name = 1 / choices = [2, 3]", FORM),
    "against the file's order": (CHOICES, "Second,Name,First / Gym,Ana,Lab / ,Bo,Lab"),
    "a pattern": (
        'name = 1 / choices = "Wish *"',
        "N,Wish A,Age,Wish B / Ana,Lab,9,Gym / Bo,Lab,8,",
    ),
    "a star of the heading's own": (
        'name = "Name *" / choices = ["Wish *", "Wish 2"]',
        "Name *,Wish 2,Wish * / Ana,Gym,Lab / Bo,,Lab",
    ),
    "unused": (
        'name = 1 / choices = "*" / unused = "Age"',
        "N,A,Age,B / Ana,Lab,9,Gym / Bo,Lab,8,",
    ),
    "no header": ("header = 0 / name = 1 / choices = [2, 3, 4, 5]", "Ana,Lab,Gym / Bo,Lab"),
    "a title": (f"header = 3 / {CHOICES}", f"Spring /  / {FORM}"),
    "a title that is not stated": (CHOICES, f"Spring,2026 / {FORM}"),
    "shift_header": (
        'shift_header = true / name = 1 / choices = ["First", "Second"]',
        "First,Second / Ana,Lab,Gym / Bo,Lab,",
    ),
    "separator": (
        'separator = [":", " "] / header = 0 / name = 1 / choices = "*"',
        "Ana Lab Gym / Bo Lab",
    ),
    "encoding": (
        'encoding = "cp1250" / name = "Jméno" / choices = ["Přání", 3]',
        "Jméno,Přání,B\nAna,Lab,Gym\nBo,Lab,".encode("cp1250"),
    ),
    "rows": (
        f"rows = [3, -2] / {CHOICES}",
        "Name,First,Second / Test,Gym, / Ana,Lab,Gym / Bo,Lab, / Total,2,1",
    ),
    "comment": (f'comment = "#" / {CHOICES}', f"{FORM} / # Cy,Gym,"),
    "the header again": (CHOICES, "Name,First,Second / Ana,Lab,Gym / Name,First,Second / Bo,Lab,"),
    "where": (
        f'where = {{ Year = [9, 10], 5 = "yes" }} / {CHOICES}',
        "Name,First,Second,Year,Paid / Ana,Lab,Gym,9,Yes / Cy,Gym,,11,yes / Bo,Lab,,10.0,yes / "
        "Di,Gym,,9,no",
    ),
    "unless": (f'unless = {{ Name = "Test" }} / {CHOICES}', f"{FORM} / Test,Art,"),
    "table": (f"table = 2 / {CHOICES}", f"Name,First,Second / Cy,Art, /  / {FORM}"),
    "a table with a title": (
        f"table = 2 / header = 2 / {CHOICES}",
        f"Last year / Name,First,Second / Cy,Art, /  / This year / {FORM}",
    ),
    "transpose": (f"transpose = true / {CHOICES}", "Name,Ana,Bo / First,Lab,Lab / Second,Gym,"),
    "a list down each column": (
        'transpose = true / header = 0 / name = 1 / choices = "*"',
        "Ana,Bo / Lab,Lab / Gym,",
    ),
    "a ranking in a cell": (
        'name = 1 / choices = 2 / split = ";" / ordered = true',
        'Name,List / Ana,"Lab;Gym;" / Bo,Lab',
    ),
    "a ranking on lines": (
        'name = 1 / choices = 2 / split = "\\n" / ordered = true',
        'Name,List / Ana,"1. Lab\n2. Gym" / Bo,1. Lab',
    ),
    "strip, aliases and ignore": (
        f'{CHOICES} / strip = ["*. ", "(*)"] / aliases = {{ Hall = "Gym" }} / ignore = "Any"',
        "Name,First,Second / Ana,1. Lab (3 left),2. hall / Bo,1. Lab (full),any",
    ),
    "ranks": (GRID + 'scale = "ranks"', "Name,Gym,Lab / Ana,2,1 / Bo,,1"),
    "ranks from 0": (GRID + 'scale = "ranks"', "Name,Gym,Lab / Ana,1,0 / Bo,-,0"),
    "scores": (GRID + 'scale = "scores"', "Name,Gym,Lab / Ana,1,2 / Bo,0,1"),
    "no": (GRID + 'scale = "ranks" / no = [99, "x"]', "Name,Gym,Lab,Art / Ana,2,1,x / Bo,99,1,X"),
    "words": (
        GRID + 'scale = ["Keen", "Fine"] / no = "Never"',
        "Name,Gym,Lab / Ana,fine,Keen / Bo,Never,Fine",
    ),
    "labelled numbers": (GRID + 'scale = "scores"', "Name,Gym,Lab / Ana,1 - Meh,5 - Keen / Bo,,3"),
    "a grid by place": (
        'name = 1 / grid = { Lab = "Q2", Gym = 2 } / scale = "ranks"',
        "Name,Q1,Q2,Q3 / Ana,2,1,7 / Bo,,1,7",
    ),
    "a grid's pattern": (
        'name = 1 / grid = "Rank [*]" / scale = "ranks"',
        "Name,Rank [Gym],Rank [Lab],Know [Lab] / Ana,2,1,3 / Bo,,1,3",
    ),
    "a grid's question": (
        'name = 1 / grid = [2, 3] / scale = "ranks"',
        "Name,Rank [Gym],Rank [Lab] / Ana,2,1 / Bo,,1",
    ),
    "a grid's headings mended": (
        GRID + 'scale = "ranks" / strip = "(*)" / aliases = { Hall = "Gym" } / ignore = "Other"',
        "Name,Hall,Lab (Tue),Other / Ana,3,1,2 / Bo,,1,",
    ),
    "two header rows": (
        'header = [1, 2] / name = "Name" / grid = "Rank - *" / scale = "ranks"',
        "Name,Rank,,Know, / ,Gym,Lab,Gym,Lab / Ana,2,1,1,2 / Bo,,1,1,",
    ),
    "two header rows, by number": (
        'header = [1, 2] / name = 1 / grid = [2, 3] / scale = "ranks"',
        "Name,Rank, / ,Gym,Lab / Ana,2,1 / Bo,,1",
    ),
    "lists in columns": (
        'name = 1 / grid = "*" / lists_in = "columns" / scale = "ranks" / ignore = "Sum"',
        "Room,Ana,Bo / Gym,2, / Sum,3,1 / Lab,1,1",
    ),
    "pairs": (
        'name = "Who" / pairs = { place = "What", value = "N" } / scale = "scores"',
        "What,N,Who / Gym,1,Ana / Lab,1,Bo / Lab,5,Ana / Gym,0,Bo",
    ),
    "pairs in order": ("name = 1 / pairs = { place = 2 }", "A,B / Ana,Lab / Bo,Lab / Ana,Gym"),
    "fill_down": (
        'fill_down = "Who" / name = "Who" / pairs = { place = 2 }',
        "Who,What / Ana,Lab / ,Gym / Bo,Lab",
    ),
    "pairs along a row": (
        'name = "Name" / pairs = { place = "Paper*", value = "Skill*" } / scale = "scores"',
        "Name,Paper 1,Skill 1,Paper 2,Skill 2 / Ana,Gym,2,Lab,3 / Bo,Lab,1,,",
    ),
    "pairs along a row, under one heading": (
        'name = "Name" / pairs = { place = "Paper*", value = "Skill*" } / scale = ["High", "Low"]',
        "Name,Paper,Skill,Paper,Skill / Ana,Gym,Low,Lab,High / Bo,,,Lab,Low",
    ),
    "pairs along a row, whose headings begin alike": (
        'name = 1 / pairs = { place = "Wish*", value = "*rank" } / scale = "ranks"',
        "Name,Wish 1,Wish 1 rank,Wish 2,Wish 2 rank / Ana,Gym,2,Lab,1 / Bo,Lab,1,,",
    ),
    "pairs along a row, answered twice": (
        'name = 1 / pairs = { place = "Paper*" } / latest = "last-row"',
        "Name,Paper 1,Paper 2 / Ana,Art,Gym / Ana,Lab,Gym / Bo,Lab,",
    ),
}


@pytest.mark.parametrize(("block", "table"), ONE_MARKET.values(), ids=ONE_MARKET)
def test_many_tables_hold_one_market_and_so_do_their_saved_schemes(block, table):
    market = read_left(block, table)
    assert lists(market) == USUAL
    assert evenmatch("read", "s.toml", "--out", "again.toml").returncode == 0
    assert em.read("again.toml") == market


OTHER_MARKETS = {
    "a tier of columns": (
        "name = 1 / choices = [2, [3, 4]]",
        "N,A,B,C / Ana,Lab,Gym,Art",
        "Ana: Lab > Art = Gym",
    ),
    "a pattern as one tier": (
        'name = 1 / choices = [2, ["Also *"]]',
        "N,Best,Also 1,Also 2 / Ana,Lab,Gym,Art",
        "Ana: Lab > Art = Gym",
    ),
    "tick boxes in a cell": (
        'name = 1 / choices = [2, 3] / split = ","',
        'N,Best,Fine / Ana,Lab,"Gym, Art"',
        "Ana: Lab > Art = Gym",
    ),
    "whole": (
        'name = 1 / choices = 2 / split = "," / whole = "Art, craft"',
        'N,Fine / Ana,"Art, craft, Gym"',
        "Ana: Art, craft = Gym",
    ),
    "brackets in a ranking": (
        'name = 1 / choices = 2 / split = "," / ordered = true',
        'N,List / Ana,"Lab, (Gym, Art), Pool"',
        "Ana: Lab > Art = Gym > Pool",
    ),
    "a column of ticks for each place": (
        GRID + 'scale = ["x"]',
        "Name,Lab,Gym,Art / Ana,x,,X / Bo,,,",
        "Ana: Art = Lab; Bo:",
    ),
    "tied words": (
        GRID + 'scale = [["Yes", "Ja"], "Maybe"]',
        "Name,Lab,Gym,Art / Ana,Ja,Maybe,Yes",
        "Ana: Art = Lab > Gym",
    ),
    "0 is a score": (
        GRID + 'scale = "scores" / no = []',
        "Name,Lab,Gym,Art / Ana,-1,0,",
        "Ana: Gym > Lab",
    ),
    "blanks last": (
        GRID + 'scale = "ranks" / blank = "last" / no = 9',
        "Name,Lab,Gym,Art,Pool / Ana,,5,,9",
        "Ana: Gym > Art = Lab",
    ),
    "blanks as a value": (
        GRID + 'scale = "scores" / blank = 2',
        "Name,Lab,Gym,Art / Ana,1,,3",
        "Ana: Art > Gym > Lab",
    ),
    "blanks as a word": (
        GRID + 'scale = ["Yes", "Maybe", "Hardly"] / blank = "Maybe"',
        "Name,Lab,Gym,Art / Ana,Hardly,,Yes",
        "Ana: Art > Gym > Lab",
    ),
    "a name in two columns": (
        "name = [2, 1] / choices = 3",
        "Last,First,Wish / Li,Ana,Lab / ,Bo,Lab",
        "Ana Li: Lab; Bo: Lab",
    ),
    "no names": (
        'name_from = "row" / choices = [1, 2]',
        "A,B / Lab,Gym / Lab,Gym",
        "Row 2: Lab > Gym; Row 3: Lab > Gym",
    ),
    "a place in two columns": (
        'name = 1 / pairs = { place = ["Club", "Day"], value = "Rank" } / scale = "ranks"',
        "Name,Club,Day,Rank / Ana,Art,Mon,2 / Ana,Art,Tue,1 / Bo,Gym,,1",
        "Ana: Art Tue > Art Mon; Bo: Gym",
    ),
}


@pytest.mark.parametrize(("block", "table", "expected"), OTHER_MARKETS.values(), ids=OTHER_MARKETS)
def test_ties_blanks_and_names(block, table, expected):
    market = read_left(block, table)
    assert lists(market) == expected
    assert evenmatch("read", "s.toml", "--out", "again.toml").returncode == 0
    assert em.read("again.toml") == market


def sides(left, right, file="a.csv"):
    return f'[left] / file = "{file}" / {left} / [right] / file = "{file}" / {right}'


SHEETS = {
    "Form": [["Name", "First", "Second"], ["Ana", "Lab", "Gym"], ["Bo", "Lab"]],
    "Lab": [["Who"], ["Bo"], ["Ana"]],
    "Gym": [["Who"], ["Ana"]],
}
TWO_SIDES = {
    "stacked": (
        sides(f"table = 1 / {CHOICES}", "table = 2 / name = 1 / choices = [2, 3]"),
        {"a.csv": f"{FORM} /  / Room,A,B / Lab,Bo,Ana / Gym,Ana,"},
    ),
    "stacked, by rows": (
        sides(f"rows = [2, 3] / {CHOICES}", "header = 4 / name = 1 / choices = [2, 3]"),
        {"a.csv": f"{FORM} / Room,A,B / Lab,Bo,Ana / Gym,Ana,"},
    ),
    "in one form": (
        sides(f'where = {{ 4 = "P" }} / {CHOICES}', f'unless = {{ 4 = "P" }} / {CHOICES}'),
        {"a.csv": "Name,First,Second,Role / Ana,Lab,Gym,P / Lab,Bo,Ana,R / Bo,Lab,,P / Gym,Ana,,"},
    ),
    "on one row": (
        sides(
            'name = 1 / pairs = { place = 2, value = 3 } / scale = "ranks"',
            'name = 2 / pairs = { place = 1, value = 4 } / scale = "scores"',
        ),
        {"a.csv": "Who,Room,Wish,Mark / Ana,Lab,1,60 / Ana,Gym,2,50 / Bo,Lab,1,70"},
    ),
    "a file for each place": (
        LEFT + '[right] / file = "by/*.csv" / name_from = "file" / pairs = { place = "Who" }',
        {"a.csv": FORM, "by/Lab.csv": "Who / Bo / Ana", "by/Gym.csv": "Who / Ana", "by/x.txt": "?"},
    ),
    "a sheet for each place": (
        sides(
            f'sheet = "form" / {CHOICES}',
            'sheet = "Room *" / name_from = "sheet" / pairs = { place = "Who" }',
            "a.xlsx",
        ).replace("[left]", '[left] / aliases = { Lab = "Room Lab", Gym = "Room Gym" }'),
        {"a.xlsx": xlsx(**{n if n == "Form" else f"Room {n}": s for n, s in SHEETS.items()})},
    ),
}


@pytest.mark.parametrize(("scheme", "files"), TWO_SIDES.values(), ids=TWO_SIDES)
def test_two_sides_and_nothing_left_out(scheme, files, caplog):
    market = read(scheme, files)
    theirs = sorted(lists(market, "right").replace("Room ", "").split("; "))
    assert (lists(market).replace("Room ", ""), theirs) == (USUAL, ["Gym: Ana", "Lab: Bo > Ana"])
    assert caplog.messages == []


def test_both_sides_on_one_row_with_names_in_two_columns():
    scheme = sides(
        'name = [1, 2] / id = "No" / pairs = { place = "Room", value = "Wish" } / scale = "ranks"',
        'name = "Room" / pairs = { place = [1, 2], value = "Mark" } / scale = "scores"',
    )
    table = "First,Last,No,Room,Wish,Mark / A,Li,1,Lab,1,5 / A,Li,2,Lab,1,7 / B,Wu,3,Lab,1,6"
    assert lists(read(scheme, {"a.csv": table}), "right") == "Lab: A Li (2) > B Wu > A Li (1)"


def test_several_blocks_in_a_row():
    block = '[[left]] / file = "a.csv" / name = {} / choices = {} / '
    table = "Parent,Child,A,B,Child,A,B / Vega,Ana,Lab,Gym,Bo,Lab, / Wu,Cy,Gym,,,,"
    market = read(block.format(2, [3, 4]) + block.format(5, [6, 7]), {"a.csv": table})
    assert lists(market) == "Ana: Lab > Gym; Cy: Gym; Bo: Lab"


def test_someone_in_two_blocks_gets_one_list(caplog):
    block = '[[left]] / file = "{}.csv" / name = 1 / grid = "*" / scale = "{}" / '
    files = {"a.csv": "N,Lab,Gym / Ana,1,3", "b.csv": "N,Art,Gym / Ana,2,4"}
    market = read(block.format("a", "ranks") + block.format("b", "ranks"), files)
    assert lists(market) == "Ana: Lab > Art > Gym"
    assert "joined the lists of 1 name" in caplog.text
    mixed = block.format("a", "ranks") + block.format("b", "scores")
    assert "scores cannot be put in one order with ranks" in faults_of(read, mixed, files)


def test_unknown_choices(caplog):
    files = {"a.csv": FORM, "p.csv": "Room,Seats / Lab,2 / Gymn,1"}
    assert "Did you mean 'Gymn'?" in faults_of(read, LEFT + PLACES, files)
    assert lists(read(f'{LEFT}unknown = "skip" / {PLACES}', files)) == "Ana: Lab; Bo: Lab"
    assert "skipped 1 choice that p.csv does not have: 'Gym'" in caplog.text
    kept = read(f'{LEFT}unknown = "keep" / {PLACES}', files)
    assert (lists(kept), seats(kept)) == (USUAL, {"Lab": 2, "Gymn": 1, "Gym": 1})


@pytest.mark.parametrize(
    ("scheme", "files"),
    [
        (
            LEFT + PLACES + 'minimum = "Least"',
            {"p.csv": "No,Room,Least,Seats / 7,Lab,1,3 / 8,Gym,,2"},
        ),
        (
            LEFT + PLACES + 'repeats = "add" / [rules] / minimums = { Lab = 1 }',
            {"p.csv": "Room,Seats / Lab,1 / Gym,2 / Lab,2"},
        ),
        (
            LEFT + PLACES + 'repeats = "same" / [rules] / minimums = "m.csv"',
            {"p.csv": "Room,Seats / Lab,3 / Gym,2 / Lab,3", "m.csv": "Room,Minimum / Lab,1"},
        ),
        (
            LEFT + PLACES + 'transpose = true / minimum = "Least"',
            {"p.csv": "Room,Lab,Gym / Seats,3,2 / Least,1,0"},
        ),
        (LEFT + "[rules] / capacities = { Lab = 3, Gym = 2 } / minimums = { Lab = 1 }", {}),
        (
            f'[left] / file = "a.csv" / {GRID}scale = "ranks" / capacity_row = "Max" / '
            'minimum_row = "Min"',
            {"a.csv": "Name,Lab,Gym / Max,3,2 / Ana,1,2 / Bo,1, / Min,1,"},
        ),
        (
            '[left] / file = "a.csv" / name = 1 / grid = "*" / lists_in = "columns" / '
            'scale = "ranks" / capacity = "Max" / minimum = "Min"',
            {"a.csv": "Room,Max,Min,Ana,Bo / Lab,3,1,1,1 / Gym,2,,2,"},
        ),
    ],
)
def test_seats_and_minimums(scheme, files):
    left = {"Ana": ["Lab", "Gym"], "Bo": ["Lab"]}
    expected = em.Market.from_dicts(left, capacities={"Lab": 3, "Gym": 2}, minimums={"Lab": 1})
    assert read(scheme, {"a.csv": FORM, **files}) == expected


def test_rules_as_values_files_and_columns():
    files = {
        "a.csv": "Name,Mark,First,Second / Ana,60,Lab,Gym / Bo,70,Lab,",
        "p.csv": "Room,Seats,Who / Lab,2,Kim / Gym,1,Kim",
        "caps.csv": "Supervisor,Capacity / Kim,2",
        "class.csv": "Name / Ana / Bo / Cy",
        "may.csv": "Name,Lab,Gym / Ana,no,yes / Bo,,",
    }
    rules = '[rules] / supervisors = "caps.csv" / roster = "class.csv" / eligible = "may.csv" / '
    scheme = LEFT + PLACES + 'supervisor = "Who" / ' + rules + 'pinned = { Bo = "Lab" }'
    assert read(scheme, files) == em.Market.from_dicts(
        {"Ana": ["Lab", "Gym"], "Bo": ["Lab"]},
        capacities={"Lab": 2, "Gym": 1},
        supervisors={"Kim": {"capacity": 2, "places": ["Lab", "Gym"]}},
        roster=["Ana", "Bo", "Cy"],
        forbidden=[("Ana", "Lab")],
        pinned={"Bo": "Lab"},
    )
    merit = '[left] / file = "a.csv" / name = 1 / choices = "*" / [rules] / merit = {}'
    for scale, winner in (("scores", "Bo"), ("ranks", "Ana")):
        market = read(merit.format(f'{{ column = "Mark", scale = "{scale}" }}'), files)
        assert (lists(market), em.match(market).pairs[winner]) == (USUAL, "Lab")


def test_one_pool():
    market = read_left(
        "name = 1 / choices = 2 / [rules] / one_pool = true", "N,With / Ana,Bo / Bo,Ana"
    )
    assert market == em.Market.roommates({"Ana": ["Bo"], "Bo": ["Ana"]})


def test_every_key_has_a_test():
    files = "test_schemes.py", "test_identity.py", "test_period_files.py"
    tests = "".join(Path(__file__).with_name(name).read_text("utf-8") for name in files)
    names = {key.name for record in (keys.Block, keys.Places) for key in fields(record)}
    assert [name for name in names if f"{name} = " not in tests] == []


@pytest.mark.parametrize(
    ("block", "table", "note"),
    [
        (
            'where = { First = "Lab" }',
            f"{FORM} / Cy,Gym, / Di,,",
            "a.csv: skipped 2 rows without 'Lab' under 'First' (rows 4 and 5).",
        ),
        (
            'unless = { Name = "Cy" }',
            f"{FORM} / Cy,Gym,",
            "a.csv: skipped 1 row with 'Cy' under 'Name' (row 4).",
        ),
        (
            "rows = [2, 3]",
            f"{FORM} / Cy,Gym,",
            "a.csv: skipped 1 row above or below the answers (row 4).",
        ),
        (
            "table = 1",
            f"{FORM} /  / Name,First / Cy,Gym",
            "a.csv: skipped 2 rows outside table 1 (rows 5 and 6).",
        ),
        (
            'transpose = true / where = { First = "Lab" }',
            "Name,Ana,Cy,Bo / First,Lab,Gym,Lab / Second,Gym,,",
            "a.csv: skipped 1 column without 'Lab' under 'First' (column 3).",
        ),
    ],
)
def test_rows_that_are_left_out_are_counted(block, table, note, caplog):
    assert lists(read_left(f"{block} / {CHOICES}", table)) == USUAL
    assert caplog.messages == [note]


def test_a_row_that_neither_side_takes_is_counted_once(caplog):
    scheme = sides(*(f'where = {{ Role = "{role}" }} / name = 1 / choices = 2' for role in "PR"))
    read(scheme, {"a.csv": "Name,Wish,Role / Ana,Lab,P / Cy,Lab,Both / Lab,Ana,R"})
    assert caplog.messages == ["a.csv: skipped 1 row that no block reads (row 3)."]


def test_places_that_are_left_out_are_counted(caplog):
    files = {"a.csv": FORM, "p.csv": "Room,Seats,Open / Lab,2,y / Art,1,n / Gym,1,y"}
    assert seats(read(LEFT + PLACES + 'where = { Open = "y" }', files)) == {"Lab": 2, "Gym": 1}
    assert caplog.messages == ["p.csv: skipped 1 row without 'y' under 'Open' (row 3)."]


def test_repeated_choices_share_one_note(caplog):
    rows = "".join(f" / P{k},Lab,Lab" for k in range(30))
    assert lists(read_left(CHOICES, FORM + rows)).endswith("P29: Lab")
    assert caplog.messages == [
        "a.csv, row 4, column 3: 'Lab' is chosen again, and counts once, at its best. In all, "
        "that goes for 30 repeated choices, in 30 lists."
    ]


def test_a_grids_headings_are_no_misspellings_of_each_other(caplog):
    read_left(GRID + 'scale = "ranks"', "Name,Biology,Geology / Ana,1,2 / Bo,1, / Cy,1,")
    read_left(GRID + 'scale = "ranks"', "Name,Robots,Robotics / Ana,1,2 / Bo,1, / Cy,1,")
    assert caplog.messages == []
    read_left(CHOICES, "Name,First,Second / Ana,Robots,Robotics / Bo,Robots,")
    assert "Did you mean 'Robots'?" in caplog.text


@pytest.mark.parametrize(
    ("scheme", "words"),
    [
        (
            LEFT + "choises = 1",
            "s.toml, [left]: there is no key 'choises'. Did you mean 'choices'?",
        ),
        (LEFT + "[place]", "there is no key 'place'. Did you mean 'places'?"),
        (LEFT + "[rules] / capacity = 2", "Did you mean 'capacities'?"),
        (LEFT + '[match] / metod = "serial"', "Did you mean 'method'?"),
        (LEFT + 'unknown = "skipp"', "Did you mean 'skip'?"),
        (LEFT + "header = -1", "header is -1. Give a whole number"),
        (LEFT + "rows = [3, 2]", "Give [first] or [first, last]."),
        (LEFT + 'strip = "*a*"', "Use at most one *"),
        (LEFT + 'encoding = "rot13"', "Name a code page"),
        (LEFT + 'grid = "*"', "it has both choices and grid"),
        (LEFT + 'scale = "ranks"', "scale goes with grid or pairs, not choices"),
        (LEFT + 'name_from = "row"', "it has both name and name_from"),
        (LEFT + "table = 2", "a.csv has 1 table, and the scheme names number 2"),
        (LEFT + "rows = [9]", "a.csv has nothing in the rows [9]"),
        (LEFT + "header = 9", "row 9 is empty, so it is no header"),
        (LEFT + 'where = { First = "Labb" }', "Did you mean 'Lab'?"),
        (LEFT + 'capacity = "First"', "the scheme gives capacities to the people"),
        (LEFT.replace("Second", "Secnd"), "no column headed 'Secnd'. Did you mean 'Second'?"),
        (LEFT.replace('"Second"', "9"), "a.csv has no column 9. Count from 1 to 3."),
        (LEFT.replace("Second", "Name"), "cannot hold both the names and the choices"),
        (LEFT.replace("Second", "Wish *"), "no heading like 'Wish *'"),
        (LEFT.replace("a.csv", "b.csv"), "b.csv does not exist"),
        (LEFT.replace("a.csv", "b*.csv"), "No file is named like b*.csv"),
        ('[left] / file = "a.csv" / pairs = { plase = 2 }', "Did you mean 'place'?"),
        ('[left] / file = "a.csv" / pairs = { place = [] }', "Write it as in"),
        ('[left] / file = "a.csv" / pairs = { place = [1, 2], value = 3 }', "Add scale"),
        (
            '[left] / file = "a.csv" / name = 1 / pairs = { place = "*s*", value = 3 } / '
            'scale = "ranks"',
            "no heading like",
        ),
        (f'[left] / file = "a.csv" / {GRID}scale = ["Lab"]', "'Gym' is not on the scale"),
        (f'[left] / file = "a.csv" / {GRID}scale = "ranks"', "'Lab' is not a number"),
        ('[left] / file = "a.csv" / scale = "ranks"', "scale goes with grid or pairs. Add"),
        ('[left] / file = "a.csv" / name = 1 / unused = [2, 3] / pairs.place = "*"', "no column"),
        (LEFT + '[rules] / minimums = "a.csv"', "a.csv"),
        ("[left] / name = 1", "it names no file"),
        ("[rules] / even = true", "it has no [left]"),
        ("left = 3", "this is not one table of keys"),
        ("[left] / file = a.csv", "s.toml is not sound TOML"),
    ],
)
def test_a_fault_in_a_scheme_is_named_with_its_remedy(scheme, words):
    assert words in faults_of(read, scheme, {"a.csv": FORM})


def test_pairs_along_a_row_need_a_value_for_each_place():
    block = 'name = 1 / pairs = { place = "P*", value = "V*" } / scale = "ranks"'
    faults = faults_of(read_left, block, "N,P1,V1,P2 / Ana,Lab,1,Gym")
    assert "has 2 columns like 'P*', but 1 like 'V*'" in faults


def test_limits(monkeypatch):
    files = {"a.csv": FORM, "b.csv": FORM}
    many = '[[left]] / file = "a.csv" / ' * 1001
    assert "there are 1,001. The limit is 1,000." in faults_of(read, many, files)
    assert "not sound TOML" in faults_of(read, f"left = {'[' * 5000}{']' * 5000}", files)
    monkeypatch.setattr(loader, "MOST_FILES", 1)
    assert "2 files. The limit is 1." in faults_of(read, LEFT.replace("a.csv", "*.csv"), files)
    monkeypatch.setattr(parsing, "MOST_LETTERS", 20)
    assert "too long for a scheme" in faults_of(read, LEFT, files)


def test_flags_override_a_scheme():
    block = GRID + 'scale = "ranks" / [rules] / capacities = 5 / leftovers = true'
    table = "Name,Lab,Gym / Ana,1,2 / Bo,1,"
    assert lists(read_left(block, table)) == USUAL
    assert lists(read_left(block, table, numbers="scores")) == "Ana: Gym > Lab; Bo: Lab"
    assert lists(read_left(block, table, no=2)) == "Ana: Lab; Bo: Lab"
    assert lists(read_left(block, table, left_in="columns")) == "Lab: Ana = Bo; Gym: Ana"
    assert "leftovers" not in read_left(block, table, leftovers=False).to_dicts()
    write({"p.csv": "Room,Seats / Lab,2 / Gym,3", "r.csv": "Room,Choice 1 / Lab,Bo / Gym,Ana"})
    assert seats(read_left(block, table, capacities="p.csv")) == {"Lab": 2, "Gym": 3}
    assert seats(read(LEFT + PLACES, {"a.csv": FORM}, capacities=4)) == {"Lab": 4, "Gym": 4}
    assert lists(read(LEFT, {}, right="r.csv"), "right") == "Lab: Bo; Gym: Ana"
    assert lists(read(LEFT, {}, columns=["Second", "First"])) == "Ana: Gym > Lab; Bo: Lab"


def test_only_the_command_follows_match(caplog):
    read(LEFT + '[match] / method = "serial" / seed = 7', {"a.csv": FORM})
    assert "only the command follows [match]" in caplog.text
    assert "serial; seed 7" in evenmatch("match", "s.toml").stdout
    assert "greedy; seed 0" in evenmatch("match", "s.toml", "--method=greedy", "--seed=0").stdout


YEARS = {
    "choices": (
        "Timestamp,Your name,Age,1st choice,2nd choice / 2026-01-05 9:00,Ana,9,Lab,Gym / "
        "2026-01-05 9:10,Bo,8,Lab,",
        " / 2027-01-05 9:00,Cy,9,Art,Gym / 2027-01-05 9:30,Cy,9,Gym,Lab",
    ),
    "a grid": ("Name,Rank [Lab],Rank [Gym] / Ana,1,2 / Bo,1,", " / Cy,2,1"),
    "a cell": ("Name,Ranking / Ana,Lab;Gym; / Bo,Lab;", " / Cy,Gym;Lab;"),
    "pairs": ("Student,Project,Rank / Ana,Lab,1 / Ana,Gym,2 / Bo,Lab,1", " / Cy,Lab,2 / Cy,Gym,1"),
    "no header": ("Ana,Lab,Gym / Bo,Lab", " / Cy,Gym,Lab"),
}


@pytest.mark.parametrize(("table", "more_rows"), YEARS.values(), ids=YEARS)
def test_a_saved_scheme_serves_in_a_moved_folder_and_next_year(table, more_rows):
    write({"old/in/a.csv": table, "old/p.csv": "Room,Seats / Lab,2 / Gym,1 / Art,1"})
    guessed = em.read("old/in/a.csv", capacities="old/p.csv")
    evenmatch("read", "old/in/a.csv", "--capacities", "old/p.csv", "--out", "old/in/s.toml")
    shutil.move("old", "new")
    assert (em.read("new/in/s.toml"), lists(guessed)) == (guessed, USUAL)
    write({"new/in/a.csv": table + more_rows})
    assert lists(em.read("new/in/s.toml")) == f"{USUAL}; Cy: Gym > Lab"


def test_odd_headings_survive_saving():
    table = 'Na"me\\,"1st choice\x1b #x","2nd\nchoice"\nAna,Lab,Gym\nBo,Lab,'
    market = read_left("header = 1 / name = 1", table)
    evenmatch("read", "s.toml", "--out", "again.toml")
    assert (em.read("again.toml"), lists(market)) == (market, USUAL)
