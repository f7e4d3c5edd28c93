import csv
import random
import unicodedata

import pytest
from command import ROOT
from hypothesis import example, given, settings
from markets import SHARED, needs_shared, random_market, seeds
from oracle import ranks
from saving import as_csv

import evenmatch as em

SOIL = "Soil, water"
LEFT = {"Björn": ["Café", SOIL], "007": [SOIL], "NA": []}
RIGHT = {"Café": ["007", "Björn"], SOIL: ["NA", "Björn", "007"]}
CHOICES = [["Name", "1st choice", "2nd choice"], ["Björn", "Café", SOIL], ["007", SOIL], ["NA"]]
PLACES = 'Project,First,Second,Third\nCafé,007,Björn\n"Soil, water",NA,Björn,007\n'


def saved(folder, *contents):
    paths = [folder / f"{name}.csv" for name in ("left", "right", "seats")[: len(contents)]]
    for path, content in zip(paths, contents, strict=True):
        content = as_csv(content) if isinstance(content, list) else content
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    return paths


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *contents, **options: em.read(
        *(path.name for path in saved(tmp_path, *contents)), **options
    ).to_dicts()


def faults_of(read, *contents, **options):
    with pytest.raises(em.InputError) as caught:
        read(*contents, **options)
    return caught.value.faults


@pytest.mark.parametrize(
    "content",
    [
        as_csv(CHOICES),
        *(as_csv(CHOICES).encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        *(as_csv(CHOICES, delimiter=separator) for separator in ";\t|"),
        *(as_csv(CHOICES, lineterminator=end) for end in "\r\n"),
        as_csv(CHOICES, quoting=csv.QUOTE_ALL).replace('",', '" , '),
        "sep=;\n" + as_csv(CHOICES, delimiter=";"),
        unicodedata.normalize("NFD", as_csv(CHOICES)).replace("Caf", " CAF"),
        [["Spring round"], ["Exported", "today"], ["By", "me"], [], *CHOICES, [], ["", ""]],
        [["", *row] for row in CHOICES],
        [[str(index) if index else "", *row] for index, row in enumerate(CHOICES)],
        [[*row, "", ""][:3][::-1] for row in CHOICES],
        [["Timestamp" if row is CHOICES[0] else "2026/09/14 9:00", *row] for row in CHOICES],
        [["Student", "Project 1", "Project 2"], *CHOICES[1:]],
        [["Who", "Erste Wahl", "Zweite Wahl"], *CHOICES[1:]],
        [["Name", "First choice", "Second choice (optional)"], *CHOICES[1:]],
        [["Name", "1", "2"], *CHOICES[1:]],
        [
            ["Name", "Choice 1", "Why choice 1?", "Choice 2"],
            ["Björn", "Café", "Cake", SOIL],
            *CHOICES[2:],
        ],
        [["Name", "Café", SOIL], ["Björn", 1, 2], ["007", "", 1], ["NA"]],
        [["Name", "Café", SOIL], ["Björn", "1st", "2nd"], ["007", "-", "1st"], ["NA"]],
        [[SOIL, "Café", "Name"], [2, 1, "Björn"], [1, "", "007"], ["", "", "NA"]],
        [["ID", "Name", "Café", SOIL], [1, "Björn", 90, 45], [2, "007", 0, 70], [3, "NA", 0, 0]],
        "Name;Café;Soil, water;Notes\nBjörn;0,9;0,25;late\n007;0;1;\nNA;;;\n",
    ],
)
def test_one_market_saved_in_many_ways(read, content):
    assert read(content, PLACES) == em.Market.from_dicts(LEFT, RIGHT).to_dicts()


@pytest.mark.parametrize("kind", ["ranks", "scores"])
@pytest.mark.parametrize("turned", [False, True])
@settings(max_examples=40)
@given(seed=seeds)
@example(seed=573)  # the last person's row looks like seats
def test_random_matrices_read_back(tmp_path_factory, kind, turned, seed):
    arguments = random_market(random.Random(seed), ties=kind == "scores")
    left, right = ranks(arguments["left"]), ranks(arguments["right"])
    if not any(left.values()) or not right:  # a grid with no numbers is a question
        return

    def matrix(lists, others):
        def cell(rank):
            return "" if rank is None else rank + 1 if kind == "ranks" else 1 - rank / 16

        return [
            ["", *others],
            *([n, *(cell(row.get(o)) for o in others)] for n, row in lists.items()),
        ]

    theirs = list(zip(*matrix(right, left), strict=True)) if turned else matrix(right, left)
    seats = [[place, min(count, 99)] for place, count in arguments["capacities"].items()]
    paths = saved(tmp_path_factory.mktemp("m"), matrix(left, right), theirs, seats)
    assert em.read(*paths) == em.Market.from_dicts(**{**arguments, "capacities": dict(seats)})


@pytest.mark.parametrize("row", ["1,2,2,3", "1,2,2,4", "1,2.5,2.5,4"])
def test_tied_ranks(read, row):
    assert read(f"Name,A,B,C,D\nAna,{row}\n")["left"] == {"Ana": ["A", ["B", "C"], "D"]}


def test_numbers_that_could_be_either_need_the_flag(read):
    stars = "Name,A,B,C,D,E\nAna,5,3,,,\nBo,1,4,4,,\n"
    assert "--numbers ranks or --numbers scores" in faults_of(read, stars)[0]
    assert read(stars, numbers="scores")["left"]["Ana"] == ["A", "B"]
    assert read(stars, numbers="ranks")["left"]["Ana"] == ["B", "A"]


def test_marks_out_of_three_are_not_taken_for_ranks(read):
    assert "--numbers" in faults_of(read, "Name,A,B,C,D,E,F,G\nAna,1,3,3,2,1,2,3\n")[0]


def test_each_file_can_have_its_own_kind_of_number(read):
    market = read("n,X,Y\nA,2,5\nB,5,2\n", "n,A,B\nX,2,5\nY,5,2\n", numbers="ranks,scores")
    assert (market["left"]["A"], market["right"]["X"]) == (["X", "Y"], ["B", "A"])


def test_the_same_names_on_both_sides_need_the_flag_or_a_corner(read):
    scores = "{},1,2\n1,0.9,0.1\n2,0.8,0.2\n"
    plain, cornered = scores.format("id"), scores.format("student \\ lab")
    by_rows, by_columns = {"1": ["1", "2"], "2": ["1", "2"]}, {"1": ["1", "2"], "2": ["2", "1"]}
    assert "--right-in" in faults_of(read, plain, plain)[0]
    assert read(plain, plain, right_in="rows")["right"] == by_rows
    assert read(plain, plain, right_in="columns")["right"] == by_columns
    assert read(cornered, cornered)["right"] == by_columns
    assert read(cornered, scores.format("lab \\ student"))["right"] == by_rows


def test_numbered_choices_under_numbered_headings_need_the_flag(read):
    either = "id,1,2,3\nAna,2,3,1\n"
    assert "--layout" in faults_of(read, either)[0]
    assert read(either, layout="choices")["left"] == {"Ana": ["2", "3", "1"]}
    assert read(either, layout="matrix")["left"] == {"Ana": ["3", "1", "2"]}


def test_a_whole_number_is_one_name_with_or_without_its_point(read):
    market = read("id,Choice 1\n1.0,2.0\n2.0,2.1\n", "id,Choice 1\n2.0,1\n2.1,2\n")
    assert market["left"] == {"1": ["2.0"], "2": ["2.1"]}


@pytest.mark.parametrize(
    "seats",
    [
        'Project,Capacity\nCafé,1200\n"Soil, water",0\n',
        'café,"1,200"\n"Soil, water",0.0\n',
        "Seats;Project\n1200;Café\n0;Soil, water\n",
        'Rooms\n\nProject,Floor,Max seats\nCafé,2,1200\n"Soil, water",3,0\n',
    ],
)
def test_capacity_files(read, seats):
    assert read(CHOICES, PLACES, seats)["capacities"] == {"Café": 1200, SOIL: 0}


def test_capacities_beside_the_places_lists(read):
    assert read("n,Choice 1\nA,X\n", "n,Capacity,Choice 1\nX,3,A\n")["capacities"] == {"X": 3}
    assert read("n,Choice 1\nA,X\n", "n,A,Seats\nX,1,3\n")["capacities"] == {"X": 3}


def test_whatever_is_skipped_or_assumed_is_said(read, caplog):
    read("Round 2\nName,Email,Choice 1\nA,a@b.c,X\n", "n,A,Q\nX,1,\nY,1,\n", "X,2\n")
    assert caplog.messages == [
        "left.csv, row 1: skipped the title 'Round 2'.",
        "right.csv, row 1, column 3: ignored 'Q', which nobody lists and which is not in left.csv.",
        "seats.csv has no capacity for 'Y', so each has 1 seat.",
    ]


def test_a_likely_misspelling_in_a_one_sided_file_is_noted(read, caplog):
    read("Name,Choice 1,Choice 2\nA,Robots,Lab A\nB,Robots,Lab A\nC,Robts,Lab B\n")
    assert caplog.messages == [
        "left.csv, row 4, column 2: 'Robts' was read as a place of its own. Did you mean 'Robots'?"
    ]


def test_one_error_lists_the_faults_of_every_file(read):
    left = "Name,Choice 1,Choice 2\nAna,Lab,lab\n\nBo,Labb,\nana,Lab,\n,Lab,\n"
    right = "Name,Ana,Bo,Cy\nLab,1,yes,2\nGym,1,2,\n"
    faults = faults_of(read, left, right, "Place,Seats\nLab,-1\nPool,2\n")
    assert tuple(getattr(fault, "about", fault) for fault in faults) == (
        "left.csv, row 5, column 1: 'ana' is repeated from row 2, and no time or email tells "
        "whether that is one person.",
        "right.csv, row 2, column 3: 'yes' is not a number. "
        "Give a number, or leave it blank for unacceptable.",
        "left.csv, row 6, column 1: the name is missing. Fill it in, or delete the row.",
        "left.csv, row 4, column 2: 'Labb' is not in right.csv. Correct it, or add it there. "
        "Did you mean 'Lab'?",
        "right.csv, row 1, column 4: 'Cy' is not in left.csv. Correct it, or add it there.",
        "seats.csv, row 2, column 2: '-1' is not a capacity. "
        "Use a whole number, 0 or more, in digits alone.",
    )


def test_an_unreadable_file_does_not_hide_the_faults_of_another(tmp_path):
    left, empty = saved(tmp_path, "Name,Choice 1,Choice 2\nAna,X,Y\nAna,Y,X\n", " \n")
    faults = faults_of(em.read, left, empty, tmp_path / "absent.csv")
    assert [
        ("is empty" in f, "does not exist" in f, "is repeated" in f).index(True) for f in faults
    ] == [0, 1, 2]


@pytest.mark.parametrize(
    ("contents", "words"),
    [
        (["Name,Choice 1\n"], "has only one row"),
        (["Ana,X,Y\nBo,Z,W\n"], "the layout was not recognised"),
        ([b"PK\x03\x04\xff"], "cannot be read as a workbook"),
        ([b"%PDF-1.7"], "is not a text file"),
        (["Name,Choice 1\nBjörn,Café\n".encode() + b"Zo\xeb,X\n"], "line 3: a letter is not"),
        (['Name,Choice 1,Notes\nAna,X,"late\nBo,Y,\n'], "row 2: a quoted cell"),
        (["Name,Choice 1\nAna,Soil, water\nBo,X\n"], "row 2, column 3: 'water' is under no"),
        (["Name,AM choice 1,PM choice 1\nA,X,Y\nB,Y,X\n"], '--columns "PM choice 1"'),
        (["Name,X,Y\nAna,0.5,1\nTotal,0.5,1\n"], "looks like a sum"),
        (["Name,X,X\nAna,1,2\n"], "'X' is repeated from row 1, column 2"),
        (['Name,X,Y\nAna,"1,200",950\n'], "decimals or thousands"),
        (["Name,X,Y\nA,1,yes\n", "Name,Choice 1\nX,A\nY,A\n"], "'yes' is not a number"),
        (["Name,Choice 1\nA,X\n", "Name,Choice 1\nX,A\n", "X,1.000\n"], "is not a capacity"),
    ],
)
def test_what_cannot_be_read_safely_is_refused(read, contents, words):
    assert words in faults_of(read, *contents)[0]


def test_a_choice_without_a_number_takes_the_turn_that_is_missing(read):
    found = read("Name,Favourite,2nd choice\nA,X,Y\nB,Y,X\n")
    assert found["left"] == {"A": ["X", "Y"], "B": ["Y", "X"]}


def test_a_zero_among_ranks(read):
    assert read("n,X,Y\nAna,1,0\n", numbers="ranks")["left"] == {"Ana": ["Y", "X"]}
    unranked = "n,X,Y,Z\nAna,1,0,0\nBo,1,2,3\n"
    assert "a rank of 0" in faults_of(read, unranked, numbers="ranks")[0]


@settings(max_examples=400)
@given(seeds)
def test_damaged_files_give_a_market_or_an_input_error(tmp_path_factory, seed):
    rng = random.Random(seed)
    scores = "x,Café,Gym\nBjörn,0.5,1\n007,1,0\n"
    contents = [
        rng.choice([as_csv(CHOICES), scores]),
        rng.choice([PLACES, scores]),
        "a,b\nCafé,2\n",
    ]
    for _ in range(rng.randint(1, 5)):
        which = rng.randrange(3)
        at = rng.randint(0, len(contents[which]))
        noise = rng.choice(["", ",", "\n", '"', "1", "-", ";", ",,\n", "Name", "1e999", "\r", "²"])
        rest = contents[which][at + rng.choice([0, 1, 9, 99]) :]
        contents[which] = contents[which][:at] + noise + rest
    paths = saved(tmp_path_factory.mktemp("d"), *contents)[: rng.randint(1, 3)]
    try:
        market = em.read(*paths)
    except em.InputError as error:
        faults = error.faults
    else:
        assert em.Market.from_dicts(**market.to_dicts()) == market
        return
    assert all(".csv" in fault for fault in faults)


@needs_shared
@pytest.mark.parametrize(
    ("year", "placed", "top"), [("2017-2018", 905, 850), ("2018-2019", 927, 927)]
)
@pytest.mark.parametrize("seed", range(3))
def test_the_wpi_files(year, placed, top, seed):
    names = "student_preference", "project_preference", "project_capacity"
    market = em.read(*(SHARED / "data/wpi" / year / f"{name}.csv" for name in names))
    result = em.match(market, seed=seed)
    with (SHARED / "data/wpi" / year / "student_preference.csv").open() as lines:
        scores = {row.pop("StudentID \\ ProjectID"): row for row in csv.DictReader(lines)}
    assert em.verify(market, result).stable
    assert len(result.pairs) >= placed
    assert sum(scores[f"{s}.0"][centre] == "1.0" for s, centre in result.pairs.items()) >= top


@pytest.mark.parametrize(
    ("name", "code_page"),
    [
        ("Иван Петров", "cp1251"),
        ("山田太郎", "cp932"),
        ("김민수", "cp949"),
        ("Μαρία Νικολάου", "cp1253"),
    ],
)
def test_one_name_in_another_script_among_english_rows(tmp_path, name, code_page):
    form = (ROOT / "examples/class/form.csv").read_text("utf-8").replace("Ana,", f"{name},")
    (tmp_path / "form.csv").write_bytes(form.encode(code_page))
    assert em.read(tmp_path / "form.csv").left_names[0] == name
