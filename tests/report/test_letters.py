"""The letters: what they say, what they keep to themselves, and their files."""

import csv
import io
import pickle
import random
import re
from html.parser import HTMLParser
from math import inf
from pathlib import Path

import openpyxl
import pytest
from command import ROOT, evenmatch
from couples_oracle import random_clearing
from markets import in_tiers, mixed_market, with_reserves
from oracle import ranks

import evenmatch as em
from evenmatch.core.market import model_of
from evenmatch.report.document import Report
from evenmatch.report.letters import DEFAULT_TEMPLATE, FIELDS, check_template, letters
from evenmatch.writing.letters import LETTER_WRITERS
from evenmatch.writing.outputs import WRITERS, verified

DISCREET = "the rules for this allocation did not allow it"
PRIVATE = re.compile(r"apart|forb|pinned|quota|did not list|\brank|\bthe(y|m|ir)\b|points|stable")
DAY = "match responses.csv --capacities workshops.csv --roster roster.csv --leftovers"


def matched(left, right=None, method=None, **rules):
    return em.match(em.Market.from_dicts(left, right, **rules), method)


def said(result, template):
    return {letter.name: letter.text for letter in letters(result, template)}


def written(result, suffix, template=DEFAULT_TEMPLATE):
    LETTER_WRITERS[suffix](result, template, stream := io.BytesIO())
    return stream.getvalue()


def rows_in(data):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"), newline="")))


def random_result(seed):
    rng, kind = random.Random(seed), seed % 6
    if kind < 3:
        arguments = mixed_market(rng, is_two_sided=kind == 2)
        method = ("utilitarian", "generous", "blend")[kind]
    elif kind == 3:
        without = ["least", "timetable", "together", "apart", "sizes", "quotas", "if-free"]
        arguments, method = mixed_market(rng, True, without), "left-optimal"
    elif kind == 4:
        arguments, method = with_reserves(rng, ties=True), "left-optimal"
    else:
        arguments, method = random_clearing(rng, 3, 2, 3, 0.2, 2), "couples"
    return arguments, em.match(em.Market.from_dicts(**arguments), method, seed=seed)


def test_letters_are_true_and_tell_nothing_of_others():
    seen = ""
    for seed in range(150):
        try:
            arguments, result = random_result(seed)
        except (em.NoSolution, em.InputError):
            continue
        market, texts = result.market, said(result, DEFAULT_TEMPLATE)
        assert [*texts] == [p for p in market.left_names if p not in arguments.get("withdrawn", ())]
        lists = market.to_dicts()["left"]
        for person, text in texts.items():
            own = next((c for c in arguments.get("couples", ()) if person in c), [person])
            assert {*re.findall(r"\b[pr]\d+", text)} <= {*own}
            assert not PRIVATE.search(text), text
            seen, held = seen + text, result.assignments.get(person, ())
            given = re.findall(r"(?m)^• (?:.*: )?(\w+)(?:, with \w+)?(?: \((.*)\))?$", text)
            assert sorted(place for place, _ in given) == sorted(held)
            waiting = {q: result.waiting_list(q) for q in market.right_names}
            assert dict(re.findall(r"(\w+): you are (\d+)", text)) == {
                q: str(line.index(person) + 1) for q, line in waiting.items() if person in line
            }
            if len(own) == 1 and arguments.get("points") != "scores":
                check_choices(text, given, ranks(lists)[person], arguments, result)
    for words in (DISCREET, "random draw", "set aside", "joint choice", "organiser)"):
        assert words in seen


def check_choices(text, given, rank_of, arguments, result):
    for place, how in given:
        assert not how.startswith("your") or how.startswith(f"your {rank_of[place] + 1}")
    missed = re.findall(r"(\w+), your (\d+)\w\w choice: (.*)", text)
    for place, choice, why in missed:
        assert rank_of[place] + 1 == int(choice)
        if why.startswith("there was no room left"):
            there = [p for p, held in result.assignments.items() if place in held]
            heads = sum(arguments.get("sizes", {}).get(p, 1) for p in there)
            assert heads >= arguments["capacities"][place] or "sizes" in arguments
    if "loads" not in arguments and "organiser)" not in text:
        bar = next((rank_of[place] for place, how in given if how.startswith("your")), inf)
        better = {q for q in rank_of if rank_of[q] < bar} - {place for place, _ in given}
        assert {place for place, *_ in missed} == better


def test_private_reasons_cannot_be_told_from_each_other():
    left = {"Ana": ["X", "Y"], "Bo": ["X"]}
    results = [
        matched(left, capacities=2, forbidden=[("Ana", "X")]),
        matched(left, {"X": ["Bo"], "Y": ["Ana"]}, capacities=2),
        matched(left, capacities=2, apart=[["Ana", "Bo"]]),
        matched(left, capacities=2, kinds={"Ana": ["a"], "Bo": ["a"]}, quotas={"X": {"a": (0, 1)}}),
    ]
    for result in results:
        assert said(result, "{why_not}")["Ana"] == f"• X, your 1st choice: {DISCREET}."


def test_in_one_pool_a_letter_tells_nothing_of_anothers_list():
    reasons = set()
    for rng in map(random.Random, range(20)):
        names = [f"p{k}" for k in range(5)]
        lists = {p: in_tiers(rng, rng.sample(sorted({*names} - {p}), 3), False) for p in names}
        result = em.match(em.Market.roommates(lists), "most-stable")
        assert said(result, "{places}") == {p: result.pairs.get(p, "no partner") for p in names}
        text = "\n".join(said(result, DEFAULT_TEMPLATE).values())
        reasons |= {*re.findall(r"choice: (.*)", text)}
        assert "waiting" not in text
    assert reasons == {"the two of you could not be paired."}


def test_a_whole_letter():
    left = {"Ana": ["X", "Y"], "Bo": ["X"], "Cy": ["X"]}
    supervisors = {"Dr Lee": {"capacity": 2, "places": ["X", "Y"]}}
    result = matched(left, {"Dr Lee": ["Bo", "Cy", "Ana"]}, supervisors=supervisors)
    texts = said(result, DEFAULT_TEMPLATE)
    assert texts["Ana"] == (
        "Dear Ana,\n\n"
        "You have been given this place:\n• Y, with Dr Lee (your 2nd choice)\n\n"
        "Why you did not get these choices:\n"
        "• X, your 1st choice: there was no room left after those with a higher priority.\n\n"
        "You are on the waiting list for:\n• X: you are 2nd in line.\n"
        "A position on a waiting list is not a promise of a place.\n\n"
        "If you have a question, please ask the organiser."
    )
    assert texts["Bo"] == (
        "Dear Bo,\n\nYou have been given this place:\n• X, with Dr Lee (your 1st choice)\n\n"
        "If you have a question, please ask the organiser."
    )
    assert said(result, "{places}/{supervisor}") == {
        "Ana": "Y/Dr Lee",
        "Bo": "X/Dr Lee",
        "Cy": "no place/",
    }


def test_each_way_to_have_a_place_or_none():
    left = {"Pin": ["X"], "First": ["X"], "Gone": ["X"], "Zero": ["X"], "Tied": [["X", "Z"]]}
    rules = {"pinned": {"Pin": "Y"}, "withdrawn": ["Gone"], "loads": {"Zero": 0}}
    rules |= {"capacities": {"X": 1, "Y": 2, "Z": 1}, "roster": [*left, "Mo"]}
    given = "You have been given this place:\n• "
    assert said(matched(left, leftovers=True, **rules), "{outcome}") == {
        "Pin": f"{given}Y (arranged by the organiser)",
        "First": f"{given}X (your 1st choice)",
        "Zero": "You were not due to be given a place this time.",
        "Tied": f"{given}Z (your 1st choice)",
        "Mo": f"{given}Y (where there was room to spare)\nWe had no choices from you.",
    }
    assert said(matched(left, **rules), "{outcome}")["Mo"] == (
        "We are sorry that we could not give you a place.\nWe had no choices from you."
    )


def test_a_place_that_was_tied_last_is_not_called_their_choice():
    left = {"Ana": ["X"], "Bo": ["X", "Y"], "Cy": []}
    result = matched(left, merit=["Bo", "Ana", "Cy"], unlisted="last")
    texts = said(result, "{outcome}\n{why_not}")
    assert "Y (which was not on your list)\n• X, your 1st choice" in texts["Ana"]
    assert texts["Cy"].endswith("place.\nWe had no choices from you.")


def test_a_day_is_in_order_and_a_lower_choice_needs_no_reason():
    left = {"Ana": ["B (pm)", "C (pm)", "C (am)", "A (am)"], "Bo": ["C (am)"]}
    texts = said(matched(left, periods=["am", "pm"]), "{outcome}\n{why_not}")
    assert texts["Ana"].splitlines()[1:3] == [
        "• am: A (your 4th choice)",
        "• pm: B (your 1st choice)",
    ]
    assert re.findall(r"• (.*), your", texts["Ana"]) == ["C (am)"]
    assert texts["Bo"].endswith("You have no place for: pm.")
    texts = said(matched(left, periods=["am", "pm"], pinned={"Ana": "A (pm)"}), "{why_not}")
    assert "• B (pm), your 1st choice: it is at the same time as A (pm)." in texts["Ana"]


def test_a_couple_hears_of_each_other():
    right = {"X": ["Cy", "Ana"], "Y": ["Bo", "Ana"], "Z": ["Bo"]}
    result = matched({"Cy": ["X"]}, right, couples={("Ana", "Bo"): [("X", "Y"), ("Y", "Z")]})
    assert said(result, "{outcome}\n{why_not}")["Bo"].splitlines()[1:] == [
        "• Z",
        "Your partner Ana has Y. Together, that is your 2nd joint choice.",
        "• Your 1st joint choice, Y for you and X for Ana: X had no room left.",
    ]


def test_long_lists_are_cut_and_counted():
    places = [f"q{k}" for k in range(25)]
    left = {f"p{k}": places for k in range(26)}
    text = letters(matched(left, merit=[*left]), DEFAULT_TEMPLATE)[-1].text
    assert text.count("choice:") == text.count("in line") == 10
    assert "15 other choices" in text
    assert "15 other waiting lists" in text


def test_everyone_in_a_large_market_has_one_and_a_preview_is_their_start():
    names = [f"p{k}" for k in range(20_100)]
    result = matched({name: ["X"] for name in names}, merit=names, capacities=20_099)
    first, everyone = letters(result, "{name}\n\n{waiting_lists}", 3), said(result, "{places}")
    assert [letter.text for letter in first] == names[:3]
    assert [*everyone] == names
    assert everyone[names[-1]] == "no place"


@pytest.mark.parametrize(
    ("template", "expected"),
    [
        ("A\n\nWaiting\n{waiting_lists} {why_not}\nSorry.\n\nB", "A\n\nB"),
        ("A\r\n \r\nWaiting:\r\n\r\n{waiting_lists}\r\n\r\nB\r\n", "A\n\nB"),
        ("Places:\n\n{places}\n\n\n\nB\n\n{email}", "Places:\n\nX\n\n\n\nB"),
        ("{name}{email}.", "Ana."),
        (
            "{{7*7}} {% x %} {0} {name.title} {} %s \\1",
            "{{7*7}} {% x %} {0} {name.title} {} %s \\1",
        ),
    ],
)
def test_what_a_template_gives(template, expected):
    assert said(matched({"Ana": ["X"]}), template) == {"Ana": expected}


@pytest.mark.parametrize(
    ("template", "words"),
    [
        ("Hi\n\n{nmae}", r"Line 3 .*\{nmae\} .*Did you mean '\{name\}'"),
        ("{{ Name }}", r"Did you mean '\{name\}'"),
        ("{waiting list}", r"Did you mean '\{waiting_lists\}'"),
        ("{room}", r"Use one of \{name\}"),
        (" \n", "empty"),
        ("x" * 10_001, "10,001 characters"),
    ],
    ids=lambda value: value[:12],
)
def test_faults_in_a_template(template, words):
    with pytest.raises(em.InputError, match=words):
        check_template(template)


class Pages(HTMLParser):
    def __init__(self, data):
        super().__init__()
        self.pages, self.tags, self.is_in_line = [], set(), False
        self.feed(data.decode())

    def handle_starttag(self, tag, _):
        self.tags.add(tag)
        self.pages += [[]] * (tag == "article")
        self.is_in_line = tag == "p"

    def handle_endtag(self, _):
        self.is_in_line = False

    def handle_data(self, text):
        if self.is_in_line:
            self.pages[-1].append(text)


def test_names_and_templates_stay_text():
    names = ["<script>alert(1)</script>", "{{7*7}}", "=1+1", "{places}", "<r>x</r>", "007"]
    result = matched({name: ["@{name}"] for name in names}, capacities=9)
    template = "{name}\n<b>{{7*7}}</b> {places}"
    expected = [f"{name}\n<b>{{{{7*7}}}}</b> @{{name}}" for name in names]
    html = Pages(written(result, ".html", template))
    assert ["\n".join(page) for page in html.pages] == expected
    assert not html.tags & {"script", "b"}
    rows = rows_in(written(result, ".csv", template))
    assert [row["letter"] for row in rows] == ["'" * (t[0] == "=") + t for t in expected]
    assert (rows[2]["name"], rows[2]["places"]) == ("'=1+1", "'@{name}")
    _, *cells = openpyxl.load_workbook(io.BytesIO(written(result, ".xlsx", template))).active
    assert [(row[0].value, row[-1].value) for row in cells] == [*zip(names, expected, strict=True)]
    assert {cell.data_type for row in cells for cell in row if cell.value} == {"s"}


def test_the_table_has_a_column_for_each_field_and_period():
    left = {"Gone": ["A"], "Ana": ["A (Name)", "B (pm)"]}
    result = matched(left, periods=["Name", "pm"], withdrawn=["Gone"])
    (row,) = rows_in(written(result, ".csv"))
    assert [*row] == [*(field.strip("{}") for field in FIELDS), "Name_", "pm", "letter"]
    assert (row["name"], row["email"], row["Name_"], row["pm"]) == ("Ana", "", "A", "B")


def test_no_writer_makes_a_temporary_file(monkeypatch):
    result = matched({"Ana": ["X"]})
    monkeypatch.setattr("tempfile.tempdir", "/no/such/folder")
    assert all(written(result, suffix) for suffix in LETTER_WRITERS)
    WRITERS[".xlsx"](Report(result, verified(result)), io.BytesIO())


FORM = "Name,{},1st choice,2nd choice\nAna,{},X,Y\nBo,{},Y,X\nCy,{},X,Y\n"
OWN = {"Ana": "a@x.org", "Bo": "b@x.org"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (FORM.format("Email Address", "a@x.org", "b@x.org", ""), OWN),
        (FORM.format("Kontakt", "a@x.org", "b@x.org", "none"), OWN),
        (FORM.format("Parent's email", "a@x.org", "a@x.org", ""), OWN | {"Bo": "a@x.org"}),
        (FORM.format("Tutor's email,Email", "t@x.org,a@x.org", "u@x.org,b@x.org", ","), OWN),
        (FORM.format("Tutor's email", "t@x.org", "u@x.org", "v@x.org"), {}),
        ("Tutor " + FORM.format("Tutor email", "a@x.org", "b@x.org", ""), OWN),
        ("Email,1st,2nd\na@x.org,X,Y\nb@x.org,Y,X\n", {e: e for e in OWN.values()}),
        ("Name,Email,Place,Rank\nAna,a@x.org,X,1\nAna,a@x.org,Y,2\nBo,b@x.org,Y,1\n", OWN),
        (
            "Timestamp,Student number,Name,Email,1st choice,2nd choice\n"
            "2026-03-02 09:00,1001,Ana,a@x.org,X,Y\n2026-03-01 09:00,1001,Ana,old@x.org,Y,X\n"
            "2026-03-01 10:00,1002,Bo,b@x.org,Y,X\n",
            OWN,
        ),
    ],
    ids=range(9),
)
def test_a_forms_emails(tmp_path, text, expected):
    (tmp_path / "form.csv").write_text(text)
    market = em.read(tmp_path / "form.csv")
    result = pickle.loads(pickle.dumps(em.match(market)))
    assert {name: email for name, email, _ in letters(result, "x") if email} == expected
    assert model_of(market).digest == model_of(em.Market.from_dicts(**market.to_dicts())).digest


@pytest.mark.parametrize("top", ["", "Name,Email\n", "Year 7\nName,Email\n"])
def test_a_roster_gives_the_emails_that_the_form_lacks(tmp_path, top):
    (tmp_path / "form.csv").write_text(FORM.format("Email", "a@x.org", "b@x.org", ""))
    (tmp_path / "roster.csv").write_text(f"{top}CY,c@x.org\nAna,old@x.org\nBo,\nDi,d@x.org\n")
    market = em.read(tmp_path / "form.csv", roster=tmp_path / "roster.csv")
    assert model_of(market).origin.emails == OWN | {"Cy": "c@x.org", "Di": "d@x.org"}


@pytest.mark.parametrize("keys", ['id = "Email"', 'id = "Name"', 'email = "Email"'])
def test_a_schemes_emails(tmp_path, keys):
    (tmp_path / "form.csv").write_text(FORM.format("Email", "a@x.org", "b@x.org", ""))
    scheme = f'[left]\nfile = "form.csv"\nname = "Name"\nchoices = [3, 4]\n{keys}\n'
    (tmp_path / "s.toml").write_text(scheme)
    assert model_of(em.read(tmp_path / "s.toml")).origin.emails == OWN


@pytest.fixture
def day(beside_examples, monkeypatch):
    monkeypatch.chdir("examples/workshop-day")
    return lambda flags: evenmatch(*f"{DAY} {flags}".split())


def test_the_command_writes_them_and_a_rerun_the_same(day):
    ran = day("--out r.json --letters a.html --letters a.csv --letters a.xlsx")
    assert "an email for 12 of 13 people. It is blank for 1: 'Mo Farid'." in ran.stderr
    rows = rows_in(Path("a.csv").read_bytes())
    assert (rows[1]["email"], rows[1]["Morning"]) == ("ben.okoro@example.org", "Robots")
    assert len(rows) == len(Pages(Path("a.html").read_bytes()).pages) == 13
    assert "@" not in Path("r.json").read_text("utf-8")
    assert day("--rerun r.json --letters b.csv").returncode == 0
    assert Path("b.csv").read_bytes() == Path("a.csv").read_bytes()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_template_as_people_save_it(day, encoding):
    Path("t.txt").write_bytes("Chère {name},\r\n\r\nÀ bientôt.\r\n".encode(encoding))
    day("--letters a.csv --letter-template t.txt")
    assert rows_in(Path("a.csv").read_bytes())[0]["letter"] == "Chère Ana Costa,\n\nÀ bientôt."


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--letters a.pdf", "End it with .html or .csv or .xlsx"),
        ("--letters roster.csv", "one of the inputs"),
        ("--letters t.csv --letter-template t.csv", "one of the inputs"),
        ("--out t.csv --letters a.csv --letter-template t.csv", "one of the inputs"),
        ("--letters ../workshop-day/o.csv", "named twice"),
        ("--letters a.csv --letters a.csv", "named twice"),
        ("--letter-template t.csv", "Add --letters"),
        ("--letters a.csv --letter-template none.txt", "does not exist"),
        ("--letters a.csv --letter-template t.rtf", "not plain text"),
        ("--letters a.csv --letter-template t.csv", "t.csv: Line 2"),
        ("--letters a.html --letters a.xlsx --letter-template long.txt", "Write .csv instead"),
    ],
)
def test_a_refusal_writes_nothing(day, flags, words):
    files = {"t.csv": "Hi\n{nmae}", "t.rtf": r"{\rtf1 Hi}", "long.txt": "{outcome}" * 1000}
    for name, text in files.items():
        Path(name).write_text(text)
    before = {path: path.read_bytes() for path in Path().iterdir()}
    ran = day(f"--out o.csv {flags}")
    assert (ran.returncode, words in ran.stderr) == (2, True), ran.stderr
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_the_manual_shows_the_default_template_and_every_placeholder():
    page = (ROOT / "docs/letters.md").read_text("utf-8")
    assert f"```text\n{DEFAULT_TEMPLATE}```" in page
    assert all(f"| `{field}` |" in page for field in FIELDS)
