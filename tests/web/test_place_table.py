"""The table of places: each edit changes the scheme, and the market only as it says."""

import json
import random
from copy import deepcopy

import pytest
from command import TESTS
from place_editing import EXAMPLES, Editor, files_in

import evenmatch as em
from evenmatch.core.market import model_of

DAY = files_in(EXAMPLES / "workshop-day")
FORM = (
    "Name,Year,1st choice,2nd choice\nAna,Year 7,Judo,Pottery\nBo,Year 8,Judo,Drama\n"
    "Cy,Year 9,Pottery,Judo\nDi,Year 7,Drama,Pottery\n"
)
PLACES = (
    "Place,Seats,Minimum,Supervisor\nJudo,3,1,Kim\nPottery,2,,Kim\nDrama,4,2,Lee\nYoga,1,,Lee\n"
)
GRID = "Activity,am,pm\nJudo,2,3\nPottery,2,\nDrama,,4\nYoga,,\n"
RANKS = "Place,Seats,Minimum,1st,2nd\nJudo,2,1,Ana,Bo\nPottery,2,,Cy,Ana\nDrama,1,,Di,Bo\n"
FILES = {
    "form.csv": FORM,
    "places.csv": PLACES,
    "grid.csv": GRID,
    "ranks.csv": RANKS,
    "caps.csv": "Supervisor,Cap\nKim,4\nLee,3\n",
    "theirs.csv": "Supervisor,1st,2nd,3rd\nKim,Ana,Bo,Cy\nLee,Di,Bo,Ana\n",
    "open.csv": "Place,Open to\nJudo,Year 7\n",
    "beside.toml": '[left]\nfile = "form.csv"\n[right]\nfile = "ranks.csv"\nname = "Place"\n'
    'capacity = "Seats"\nminimum = "Minimum"\nchoices = ["1st", "2nd"]\n',
    "votes.soi": "# NUMBER ALTERNATIVES: 3\n# DATA TYPE: soi\n2: 1,2\n1: 3,1\n",
    "numbers.json": json.dumps(
        {
            "format_version": 1,
            "left": [[0, [7, 8]], [1, [8]], [2, [9, 7]]],
            "capacities": [[7, 2], [8, 1], [9, 3]],
            "minimums": [[7, 1]],
            "supervisors": [[5, {"capacity": 2, "places": [7, 8]}]],
        }
    ),
    "supervised.json": json.dumps(
        {
            "left": {"Ana": ["X", "Y"], "Bo": ["Z"]},
            "right": {"Kim": ["Ana", "Bo"], "Lee": ["Bo", "Ana"]},
            "supervisors": {"Kim": {"capacity": 1, "places": ["X", "Y"]}, "Lee": {"places": ["Z"]}},
        }
    ),
}


def form(*arguments, **options):
    return Editor(FILES, "form.csv", *arguments, **options)


def _of_case(path):
    return lambda: Editor(files_in(path.parent), **json.loads(path.read_text("utf-8"))["files"])


MARKETS = {
    "bare": form,
    "places": lambda: form(None, "places.csv", supervisors="caps.csv", open_to="open.csv"),
    "supervised": lambda: form("theirs.csv", "places.csv", supervisors="caps.csv"),
    "beside": lambda: Editor(FILES, "beside.toml"),
    "grid": lambda: form(timetable="grid.csv"),
    "periods": lambda: form(None, "places.csv", supervisors="caps.csv", periods=["am", "pm"]),
    "preflib": lambda: Editor(FILES, "votes.soi"),
    "numbers": lambda: Editor(FILES, "numbers.json"),
    "saved": lambda: Editor(FILES, "supervised.json"),
    "sessions": lambda: Editor(DAY, "ranking.csv", timetable="sessions.csv", loads=2),
    "questions": lambda: Editor(DAY, "responses.csv", None, "workshops.csv"),
    "mentors": lambda: Editor(files_in(EXAMPLES), "mentees.csv", "mentors.csv"),
    **{
        path.stem: lambda path=path: Editor(files_in(path.parent), path.name)
        for path in sorted(EXAMPLES.glob("*/*.toml"))
    },
    **{
        path.parent.name: _of_case(path)
        for path in sorted(TESTS.glob("cases/*/expected.json"))
        if json.loads(path.read_text("utf-8"))["outcome"] == "reads"
    },
}


def _edit_at_random(editor, expected, rng):
    """Types in one cell, and does the same to the arguments of `from_dicts`."""
    place, setting = rng.choice(editor.names), editor.table.setting
    columns = ["seats", "minimum", *["kinds"] * bool(setting.kinds)]
    column = rng.choice(columns + ["supervisor"] * (setting.rankers != "places"))
    if column == "seats":
        seats = rng.choice([None, 20, 21])
        expected["capacities"][place] = seats
        return editor.type(column, {place: str(seats or "")})
    if column == "minimum":
        least = min(rng.randrange(2), expected["capacities"][place] != 0)
        minimums = expected.pop("minimums", {}) | {place: least}
        if minimums := {name: n for name, n in minimums.items() if n}:
            expected["minimums"] = minimums
        return editor.type(column, {place: str(least)})
    if column == "kinds":
        kinds = rng.sample(setting.kinds, 2)
        expected.setdefault("open_to", {})[place] = kinds
        return editor.type(column, {place: ", ".join(kinds)})
    name = rng.choice([*setting.caps, *["Mo"] * (not setting.rankers)])
    supervisors = expected.setdefault("supervisors", {})
    for entry in supervisors.values():
        entry["places"] = [other for other in entry["places"] if other != place]
    supervisors.setdefault(name, {"capacity": None, "places": []})["places"].append(place)
    expected["supervisors"] = {
        name: entry for name, entry in supervisors.items() if entry["places"] or setting.rankers
    }
    return editor.type(column, {place: str(name)})


@pytest.mark.parametrize("name", MARKETS)
def test_an_edit_changes_that_value_and_nothing_else(name):
    editor, rng = MARKETS[name](), random.Random(name)
    assert editor.table.edited(editor.scheme, editor.form())[1] is editor.scheme
    assert editor.table.edited(editor.scheme, {"other": ["1"]})[1] is editor.scheme
    expected, names = deepcopy(editor.saved), editor.names
    for _ in range(4):
        _edit_at_random(editor, expected, rng)
        assert editor.saved
        assert editor.market == em.Market.from_dicts(**expected)
        assert editor.names == names


@pytest.mark.parametrize("name", ["bare", "places", "supervised", "beside", "preflib", "numbers"])
def test_periods_make_sessions_and_can_be_undone(name):
    editor = MARKETS[name]()
    before, arguments = editor.market, editor.saved
    editor.every("periods", "am, pm")
    assert editor.saved
    assert editor.market == em.Market.from_dicts(**arguments, periods=["am", "pm"])
    assert editor.every("periods", "none").saved
    assert editor.market == before
    assert not editor.scheme.rules.keys() & {"periods", "loads"}


def test_only_the_rule_of_the_column_is_rewritten():
    editor = MARKETS["places"]()
    before, notes = editor.scheme, editor.notes
    editor.type("seats", {"Judo": "5"})
    seats = {"Judo": 5, "Pottery": 2, "Drama": 4, "Yoga": 1}
    assert editor.scheme.rules == {**before.rules, "capacities": seats}
    assert {*editor.notes} <= {*notes}


@pytest.mark.parametrize("name", ["beside", "sessions", "grid", "residency"])
def test_seats_that_a_file_gave_are_replaced_with_no_note(name):
    editor = MARKETS[name]()
    assert {*editor.every("seats", "9").saved["capacities"].values()} == {9}
    assert not [note for note in editor.notes if "capacities" in note]


@pytest.mark.parametrize(
    ("name", "column", "rule"),
    [
        ("places", "minimum", "minimums"),
        ("places", "supervisor", "supervisors"),
        ("places", "kinds", "open_to"),
        ("beside", "minimum", "minimums"),
        ("numbers", "minimum", "minimums"),
        ("numbers", "supervisor", "supervisors"),
        ("sessions", "periods", "timetable"),
        ("grid", "periods", "timetable"),
        ("periods", "periods", "timetable"),
    ],
)
def test_clearing_a_column_removes_a_rule_that_a_file_gave(name, column, rule):
    editor = MARKETS[name]()
    before = editor.saved
    after = editor.every(column, "none").saved
    assert before.keys() - after.keys() - {"loads"} == {rule}


def test_a_workbook_keeps_its_other_sheets(tmp_path):
    import xlsxwriter

    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        for name, text in ("Choices", FORM), ("Places", PLACES), ("Supervisors", FILES["caps.csv"]):
            sheet = book.add_worksheet(name)
            for row, line in enumerate(text.splitlines()):
                sheet.write_row(row, 0, line.split(","))
    editor = Editor(files_in(tmp_path), "book.xlsx")
    expected = editor.saved
    expected["capacities"]["Judo"] = 7
    assert editor.type("seats", {"Judo": "7"}).saved == expected
    del expected["supervisors"]
    assert editor.every("supervisor", "-").saved == expected


def test_even_and_withdrawn_are_not_baked_in():
    editor = form(None, "places.csv", even=True, withdrawn=["Drama"])
    editor.type("seats", {"Judo": "9"}).type("minimum", {"Pottery": "1"})
    assert editor.scheme.rules["capacities"] == {"Judo": 9, "Pottery": 2, "Drama": 4, "Yoga": 1}
    assert editor.scheme.rules["minimums"] == {"Judo": 1, "Pottery": 1, "Drama": 2}
    editor = form(even=True).type("seats", {"Judo": "1"})
    assert [row.texts["seats"] for row in editor.table.rows] == ["1", "", ""]


def test_seats_alone_are_in_the_order_submitted():
    assert form().post({"seats": ["3", "", "0"]}).saved["capacities"] == {
        "Judo": 3, "Pottery": None, "Drama": 0,
    }  # fmt: skip
    editor = form().post({"seats": ["3", "4"]})
    assert {*editor.saved["capacities"].values()} == {1}
    assert "2 came for 3" in editor.html


@pytest.mark.parametrize(
    ("column", "text", "fault"),
    [
        ("seats", "many", "Seats at Judo: 'many' is not a whole number"),
        ("seats", "-1", "not a whole number"),
        ("seats", "9" * 5000, "not a whole number"),
        ("seats", "0", "minimum of 1 is above its 0 seats"),
        ("minimum", "4", "Minimum at Judo: its minimum of 4 is above its 3 seats"),
        ("minimum", "1.5", "not a whole number"),
        ("kinds", "Yaer 7", "Did you mean 'Year 7'?"),
        ("periods", "a," * 2000, "too long"),
        ("supervisor", "\ud800", "cannot be a name"),
    ],
    ids=lambda value: ascii(value[:12]),
)
def test_bad_typing_is_kept_and_marked_until_it_is_put_right(column, text, fault):
    editor = MARKETS["places"]()
    before, sound = editor.saved, editor.table.rows[0].texts[column]
    assert fault in editor.type(column, {"Judo": text}).faults
    assert editor.table.rows[0].texts[column] == text
    assert editor.html.count("aria-invalid") == 1
    assert editor.type("seats", {"Yoga": "6"}).faults
    before["capacities"]["Yoga"] = 6
    assert editor.type(column, {"Judo": sound}).saved == before


def test_an_edit_that_gives_no_market_can_be_taken_back():
    editor = form(pinned={"Ana": "Judo"})
    before = editor.market
    assert "Judo" in editor.type("periods", {"Judo": "am, pm"}).refusals[0]
    assert editor.type("periods", {"Judo": ""}).saved
    assert editor.market == before


def test_a_fault_is_carried_to_places_that_have_changed():
    typed = form().type("seats", {"Judo": "x", "Drama": "5"}).table
    table = typed.carried_to(MARKETS["places"]().table)
    assert [row.texts["seats"] for row in table.rows] == ["x", "2", "5", "1"]
    assert table.faults


def test_supervisors_get_caps():
    editor = form().type("supervisor", {"Judo": "Kim", "Drama": "kim"})
    assert "Cap of Kim: 'x' is not" in editor.type("cap", {"Kim": "x"}).faults
    assert editor.type("cap", {"Kim": "2"}).saved["supervisors"] == {
        "Kim": {"capacity": 2, "places": ["Judo", "Drama"]}
    }


def test_a_column_of_supervisors_without_caps_is_shown():
    editor = form(None, "places.csv")
    assert "supervisors" not in editor.type("seats", {"Judo": "5"}).saved
    editor.type("periods", {"Judo": "am, pm"})
    assert editor.every("cap", "3").saved["supervisors"] == {
        "Kim": {"capacity": 3, "places": ["Judo (am)", "Judo (pm)", "Pottery"]},
        "Lee": {"capacity": 3, "places": ["Drama", "Yoga"]},
    }
    assert not form(None, "places.csv").every("supervisor", "none").table.cap_rows


def test_with_two_sides_a_supervisor_must_have_a_list():
    assert (
        "Did you mean 'Kim'?" in MARKETS["supervised"]().type("supervisor", {"Yoga": "Kimm"}).faults
    )
    assert "Use 'Kim' or 'Lee'" in MARKETS["supervised"]().type("supervisor", {"Yoga": ""}).faults
    editor = MARKETS["beside"]()
    assert "Supervisor of" not in editor.html
    assert "ranks for itself" in editor.html
    assert "ranks for itself" in editor.paste("Place\tSupervisor\nJudo\tKim").faults
    assert editor.type("supervisor", {"Judo": ""}).saved


def _times(editor):
    return {place: entry.get("times") for place, entry in editor.saved["timetable"].items()}


def test_sessions_are_added_joined_and_removed():
    editor = form().type("seats", {"Judo": "5"})
    before = editor.market
    editor.type("periods", {"Judo": "am, pm", "Drama": "am + pm"})
    assert _times(editor) == {"Judo (am)": ["am"], "Judo (pm)": ["pm"], "Drama": ["am", "pm"]}
    assert editor.names == ["Judo (am)", "Judo (pm)", "Pottery", "Drama"]
    assert {*editor.saved["loads"].values()} == {2}
    editor.type("seats", {"Judo (pm)": "2"}).type("periods", {"Judo (am)": "AM, pm, eve"})
    assert editor.saved["capacities"] == {
        "Judo (am)": 5, "Judo (pm)": 2, "Judo (eve)": 5, "Pottery": 1, "Drama": 1,
    }  # fmt: skip
    assert {*editor.saved["loads"].values()} == {3}
    editor.type("periods", {"Judo (eve)": "", "Judo (pm)": "", "Drama": ""})
    assert _times(editor) == {"Judo (am)": ["am"]}
    assert editor.type("periods", {"Judo (am)": ""}).market == before


def test_loads_that_are_given_stay():
    assert {*form(loads=3).every("periods", "am, pm").saved["loads"].values()} == {3}


@pytest.mark.parametrize(("name", "place"), [("sessions", "Drama (pm)"), ("grid", "Drama (pm)")])
def test_a_session_from_a_file_is_moved(name, place):
    editor = MARKETS[name]()
    seats = editor.saved["capacities"]
    seats["Drama (am)"] = seats.pop(place)
    assert editor.type("periods", {place: "am"}).saved["capacities"] == seats


def test_a_form_that_asks_by_period_keeps_what_was_chosen():
    editor = MARKETS["questions"]()
    assert "give it 0 seats" in editor.type("periods", {"Robots (Morning)": ""}).faults
    editor.type("periods", {"Robots (Morning)": "Morning + Afternoon", "Robots (Afternoon)": ""})
    assert _times(editor)["Robots (Morning, Afternoon)"] == ["Morning", "Afternoon"]
    editor.type("periods", {"Robots (Morning, Afternoon)": "Morning, Afternoon"})
    assert editor.saved
    assert editor.market == MARKETS["questions"]().market


def test_a_session_that_a_list_names_is_not_lost():
    files = {"a.csv": "Name,1st choice,2nd choice\nAna,Judo (am),Art\nBo,Art,Judo\n"}
    editor = Editor(files, "a.csv", periods=["am", "pm"])
    assert "name 'Judo (am)' itself" in editor.type("periods", {"Judo (am)": ""}).faults
    editor.type("periods", {"Judo (am)": "am", "Judo (pm)": ""})
    assert [*_times(editor)] == ["Judo (am)", "Art (am)", "Art (pm)"]


def test_a_session_cannot_take_the_name_of_another_place():
    editor = Editor({"a.csv": "Name,1st choice,2nd choice\nAna,Judo,Judo (am)\n"}, "a.csv")
    assert "another place called" in editor.type("periods", {"Judo": "am, pm"}).faults


def test_hours_that_overlap_get_a_note():
    editor = form().type("periods", {"Judo": "Mon 9:00-10:30", "Drama": "Mon 10:00-11:00"})
    assert "overlap" in editor.table.notes[-1]


@pytest.mark.parametrize(
    ("text", "kinds"),
    [("year 7; YEAR 9", ["Year 7", "Year 9"]), ("Years 8-9", ["Year 8", "Year 9"]), ("nobody", [])],
)
def test_who_may_join(text, kinds):
    editor = form(kinds="Year")
    assert "The people have Year 7, Year 8, Year 9." in editor.html
    assert editor.type("kinds", {"Judo": text}).saved["open_to"] == {"Judo": kinds}
    assert "open_to" not in editor.type("kinds", {"Judo": "everyone"}).saved


def test_with_no_kinds_it_says_how_to_get_some_or_finds_their_column():
    assert "the role “Kinds”" in form().html
    assert form().type("kinds", {"Judo": "Year 7"}).saved["kinds"]["Ana"] == ["Year 7"]


@pytest.mark.parametrize(
    "text",
    [
        "5\n6\n7\n",
        "Seats\r\n5\r\n6\r\n7",
        "drama\t7\nJUDO\t5\n\nPottery\t6.0\n",
        "Room\tMax\tWorkshop\nB\t7\tDrama\nA\t5\tJudo\nC\t6\tPottery\n\t18\tTotal",
        "Places\tCapacity\nDrama\t7\nJudo\t5\nPottery\t6",
        "Judo, 5\nPottery, 6\nDrama, 7",
        "Judo 5\nPottery 6\nDrama 7",
        '"Judo"\t5\n"Pottery\n"\t6\nDrama\t7',
    ],
)
def test_a_paste_of_seats(text):
    editor = form().paste(text)
    assert editor.saved["capacities"] == {"Judo": 5, "Pottery": 6, "Drama": 7}
    assert editor.table.paste == ""
    assert editor.saved.keys() == {"left", "right", "capacities"}


def test_a_paste_of_every_column_in_any_order():
    editor = form(kinds="Year").paste(
        "Open to\tTeacher\tMin\tTimes\tActivity\tSpots\n"
        "Year 7, Year 8\tKim\t1\tam\tJudo\t3\n\tKim\t\tpm\tJudo\t4\n\t\t\tam; pm\tDrama\t\n"
    )
    expected = em.Market.from_dicts(
        **form(kinds="Year").saved
        | {"capacities": {"Judo (am)": 3, "Judo (pm)": 4, "Pottery": 1, "Drama": None}},
        timetable={
            "Judo (am)": {"activity": "Judo", "times": ["am"]},
            "Judo (pm)": {"activity": "Judo", "times": ["pm"]},
            "Drama": {"times": ["am", "pm"]},
        },
        loads=2,
        minimums={"Judo (am)": 1},
        supervisors={"Kim": {"places": ["Judo"]}},
        open_to={"Judo (am)": ["Year 7", "Year 8"]},
    )
    assert editor.saved
    assert editor.market == expected


def test_a_pasted_timetable_is_read_as_its_file_is():
    text = DAY["sessions.csv"].decode().replace(",", "\t")
    editor = Editor(DAY, "ranking.csv").paste(text)
    expected = MARKETS["sessions"]().saved
    alone = {"Baking": "Baking (am)", "Drama": "Drama (pm)"}  # with one session, the name stays
    found = {alone.get(p, p): (n, _times(editor)[p]) for p, n in editor.saved["capacities"].items()}
    assert found == {
        p: (n, expected["timetable"][p]["times"]) for p, n in expected["capacities"].items()
    }
    for editor in form(), form(periods=["am", "pm"]):
        editor.paste(GRID.replace(",", "\t").replace("Yoga\t\t\n", ""))
        seats = [(str(name).partition(" ")[0], n) for name, n in editor.saved["capacities"].items()]
        assert sorted(seats) == [("Drama", 4), ("Judo", 2), ("Judo", 3), ("Pottery", 2)]


def test_a_block_fills_down_and_across_from_its_cell():
    saved = form(capacities=5).paste("1\tKim\n2\tLee\n", into=("minimum", "Pottery")).saved
    assert saved["minimums"] == {"Pottery": 1, "Drama": 2}
    assert saved["supervisors"]["Lee"]["places"] == ["Drama"]
    editor = form(capacities=5).paste("Drama\t2\nJudo\t1", into=("minimum", "Pottery"))
    assert editor.saved["minimums"] == {"Judo": 1, "Drama": 2}
    editor = form().paste("Staff\tSession 1\nKim\tSession 2", into=("supervisor", "Judo"))
    assert [*editor.saved["supervisors"]] == ["Staff", "Kim"]


@pytest.mark.parametrize("name", ["bare", "places", "preflib", "numbers", "admissions"])
def test_a_pasted_place_that_nobody_chose_is_added(name):
    editor = MARKETS[name]()
    seats = editor.saved["capacities"] | {"Chess": 8}
    assert editor.paste("Chess\t8").saved["capacities"] == seats
    assert "Added 'Chess', which nobody chose." in editor.table.notes
    assert editor.every("seats", "9").saved["capacities"]["Chess"] == 9


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("Potery\t3\nDrama\t2", "Did you mean 'Pottery'?"),
        ("Jduo\t3", "Did you mean 'Judo'?"),
        ("Judo\t3\njudo\t4", "several rows"),
        ("3\n4", "2 rows for 3 places"),
        ("Judo\t3\n\t4", "no name"),
        ("Judo\t3\tKim", "would be the Minimum"),
        ("Place\tSeats\tMax\nJudo\t1\t2", "could each be the Seats"),
        ("Place\tColour\nJudo\tred", "not clear what is under 'Colour'"),
        ("Judo" + "\t1" * 9, "more columns"),
    ],
)
def test_a_paste_with_a_fault_is_kept_and_changes_nothing(text, fault):
    editor = form()
    before = editor.market
    assert fault in editor.paste(text).faults
    assert editor.market == before
    assert editor.table.paste == text
    assert editor.paste("").saved
    assert editor.market == before


def test_a_place_is_added_only_where_it_can_be_ranked():
    assert "since it has no list" in MARKETS["beside"]().paste("Chess\t2").faults
    editor = MARKETS["supervised"]()
    assert "needs a supervisor" in editor.paste("Chess\t2").faults
    assert editor.type("supervisor", {"Chess": "Lee"}).saved["capacities"]["Chess"] == 2


def test_a_name_like_another_is_added_beside_it():
    assert form().paste("Pottery\t2\nPoetry\t3").saved["capacities"]["Poetry"] == 3


def test_capacities_add_a_place_only_if_they_name_all_the_others():
    assert not form(capacities={"Judo": 1, "Pottery": 1, "Darma": 1}).market
    editor = form(capacities={"Judo": 1, "Pottery": 1, "Drama": 1, "Chess": 2})
    assert "Nobody chose 'Chess', from the capacities." in editor.notes


HOSTILE = ["<script>", "{{7*7}}", "=1+1", "file", "column", "Art, craft", 'a"b\\', "\x1b", "x + y"]


@pytest.mark.parametrize("is_saved", [False, True])
def test_hostile_names_stay_text(is_saved):
    lists, kinds = {"Ana": HOSTILE, "Bo": HOSTILE[::-1]}, {"Ana": HOSTILE}
    rows = ["\t".join([name, *row]) for name, row in lists.items()]
    files = {
        "a.json": json.dumps({"left": lists, "kinds": kinds}),
        "a.tsv": "\n".join(["\t".join(["Name", *(f"Choice {n}" for n in range(1, 10))]), *rows]),
    }
    editor = Editor(files, "a.json") if is_saved else Editor(files, "a.tsv", kinds=kinds)
    editor.paste(
        "\n".join(f"{name}\t{n}\t1\t{name}\t\t{name}" for n, name in enumerate(HOSTILE, 1))
    )
    saved = editor.saved
    assert saved["capacities"] == {name: n for n, name in enumerate(HOSTILE, 1)}
    assert saved["minimums"] == dict.fromkeys(HOSTILE, 1)
    assert saved["open_to"] == {name: [name] for name in HOSTILE}
    assert saved["supervisors"] == {name: {"capacity": None, "places": [name]} for name in HOSTILE}
    assert "<script>" not in editor.html
    assert ">{{7*7}}<" in editor.html
    assert "Art, craft (<b>)" in editor.every("periods", "<b>, file").saved["capacities"]
    assert editor.every("periods", "-").saved == saved


def test_many_places_are_shown_a_page_at_a_time():
    lists = {"Ana": [f"P{n}" for n in range(2100)]}
    editor = Editor({"a.json": json.dumps({"left": lists})}, "a.json")
    editor.post({**editor.form(), "places-every-seats": "2", "places-page": "3"})
    assert editor.html.count('name="seats"') == 100
    assert "2,001 to 2,100" in editor.html
    editor.type("seats", {"P2099": "7"})
    assert editor.table.page == 2
    assert sum(model_of(editor.market).parts.capacities) == 4205
    assert editor.paste("P1500\tx\nP1\t2").table.page == 1


def test_one_pool_has_no_table():
    files = {"a.csv": "Name,1st choice\nAna,Bo\nBo,Ana\n"}
    assert Editor(files, "a.csv", one_pool=True).table is None
