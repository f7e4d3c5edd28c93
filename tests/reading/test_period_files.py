"""Timetables and periods from files, and forms with a question for each period."""

import csv
import random
from pathlib import Path

import pytest
from by_scheme import lists, read, refusal, seats, through_scheme, write
from command import evenmatch

import evenmatch as em
from evenmatch.reading.building.clock_times import shared_moments

pytestmark = pytest.mark.usefixtures("in_a_folder")

RANKING = "Name,1st choice,2nd choice / Ana,Judo,clay / Bo,Clay,Drama / Cy,Drama,Judo"
BY_PERIOD = (
    "Name,Morning: 1st choice,Morning: 2nd choice,Afternoon: 1st choice,Afternoon: 2nd choice / "
    "Ana,Judo,clay,Drama,Judo / Bo,Clay,Judo,Judo,none / Cy,Judo,Clay,Drama,"
)
ROWS = "Activity,Period,Capacity / Judo,am,2 / Judo,pm,3 / Clay,am,4 / Drama,pm,5"
SEATS = {"Judo (am)": 2, "Judo (pm)": 3, "Clay (am)": 4, "Drama (pm)": 5}
LEFT = '[left] / file = "a.csv" / '
ACTIVITIES, ORDINALS = ["Judo", "Clay", "Drama", "Chess", "Yoga"], ["1st", "2nd", "3rd"]


@pytest.fixture(autouse=True)
def forms(in_a_folder):
    write({"a.csv": RANKING, "p.csv": BY_PERIOD, "t.csv": ROWS})


def sessions(market):
    found = market.to_dicts()["timetable"]
    return {
        place: (entry.get("activity"), *entry.get("times", ())) for place, entry in found.items()
    }


@pytest.mark.parametrize(
    "table",
    [
        ROWS,
        "Judo,am,2 / Judo,pm,3 / Clay,am,4 / Drama,pm,5",
        "Zeit,Raum,Kurs,Plätze / am,A,Judo,2 / pm,B,judo,3 / AM,C,Clay,4 / pm,D,Drama,5",
        "Activity,am,pm / Judo,2,3 / Clay,4, / Drama,0,5",
        ",Judo,Clay,Drama / am,2,4,- / pm,3,,5",
    ],
    ids=["rows", "no header", "German", "grid", "turned"],
)
def test_a_timetable_with_no_names_for_its_places(table):
    write({"t.csv": table})
    market = through_scheme("a.csv", "--timetable", "t.csv", "--loads", 2)
    assert seats(market) == SEATS
    assert sessions(market)["Judo (pm)"] == ("Judo", "pm")
    assert lists(market).startswith("Ana: Judo (am) = Judo (pm) > Clay (am);")


@pytest.mark.parametrize(
    ("table", "place", "session"),
    [
        ("Course,Days / Judo,Mon; Wed / Clay,Wed / Drama,Tue", "Judo", (None, "Mon", "Wed")),
        (
            "Course,Day 1,Day 2 / Judo,Mon,Wed / Clay,Wed, / Drama,Tue,",
            "Judo",
            (None, "Mon", "Wed"),
        ),
        ("Place,Activity / Judo,Sport / Clay,Art / Drama,Art", "Clay", ("Art",)),
        ("Activity,1,2 / Judo,x,x / Clay,x, / Drama,,x", "Judo (2)", ("Judo", "2")),
        (
            "Section,Course,Day,Period / J1,Judo,Mon/Wed,1 / J2,Judo,Tue,2 / C,Clay,Mon,2 / "
            "D,Drama,Mon,1",
            "J1",
            ("Judo", "Mon 1", "Wed 1"),
        ),
    ],
)
def test_the_columns_of_a_timetable(table, place, session):
    write({"t.csv": table})
    assert sessions(through_scheme("a.csv", "--timetable", "t.csv"))[place] == session


@pytest.mark.parametrize(
    "keys",
    [
        '[places] / file = "t.csv" / activity = "Activity" / times = "Period" / capacity = 3',
        '[places] / file = "g.csv" / activity = 1 / grid = "*"',
        '[places] / file = "t.csv" / activity = "Activity"',
        '[rules] / timetable = { file = "t.csv", activity = 1, times = "Period" }',
    ],
)
def test_a_timetable_in_a_scheme(keys):
    market = read(LEFT + keys, {"g.csv": "What,am,pm / Judo,2,3 / Clay,4, / Drama,,5"})
    assert market == em.read("a.csv", timetable="t.csv") == through_scheme("s.toml")


@pytest.mark.parametrize(
    "table",
    [
        "Course,Start,End / Judo,9:00,11:00 / Clay,10:00,12:00 / Drama,11:00,13:00",
        "Course,Room and hour / Judo,R 1145-125 / Clay,R 100-300 / Drama,R 250-430",
        "Course,When / Judo,9-11am / Clay,10:30-1pm / Drama,12:00-2:00 pm",
        "Course,Time,Days / Judo,9:00-11:00,M / Clay,10:00-12:00,MW / Drama,9:30-10:30,W",
        "Course,Days,Period / Judo,MW,2 / Clay,WF,2 / Drama,TuThF,2",
        "Course,Time / Judo,Mon/Wed 9:00 / Clay,Mon-Tue 9:00 / Drama,Tue 9:00; TBA",
        'Course,Date / Judo,"Mon, May 4" / Clay,"Mon, May 4; Mon, May 11" / Drama,"Mon, May 11"',
        "Course,Lecture slot,Time slot (lab) / Judo,A,P / Clay,B,P / Drama,B,Q",
        "Course,Block,Days,Begin time,End time / Judo,MoWe0900,MoWe,0900,1015 / "
        "Clay,WeTh1000,WeTh,1000,1130 / Drama,Th1100,Th,1100,1200",
    ],
)
def test_places_clash_just_where_their_times_meet(table):
    write({"t.csv": table})
    found = sessions(em.read("a.csv", timetable="t.csv"))
    judo, clay, drama = ({*found[name][1:]} for name in ("Judo", "Clay", "Drama"))
    assert (bool(judo & clay), bool(clay & drama), bool(judo & drama)) == (True, True, False)


@pytest.mark.parametrize(
    "times",
    [
        ["WS", "SS"],
        ["Week 1-3", "Week 2-4"],
        ["Sep 14, 2026 09:00", "Sep 14, 2026 10:00"],
        ["14.09 10:00", "14.09 11:00"],
        ["May 3 - 9am", "May 4 - 10am"],
        ["Tu 9:00-10:00", "Th 9:00-10:00", "Tu 10:00-11:00"],
        ["8:00-9:00 am", "8:00-9:00 pm", "22:00-02:00"],
    ],
    ids=lambda times: times[0],
)
def test_times_that_only_look_alike_do_not_meet(times):
    assert not [*shared_moments(times)]


def test_ticks_beside_seats_under_periods_that_only_the_timetable_names():
    form = BY_PERIOD.replace("Morning: ", "Otters ").replace("Afternoon: ", "Herons ")
    table = "Club,Min,Capacity,Otters,Herons / Judo,1,2,1,1 / Clay,1,4,1,0 / Drama,1,5,0,1"
    write({"p.csv": form, "t.csv": table})
    market = through_scheme("p.csv", "--timetable", "t.csv")
    assert lists(market).startswith("Ana: Drama (Herons) = Judo (Otters) > Clay (Otters) = Judo")
    assert [*seats(market).values()].count(2) == 2


def test_the_corner_of_a_grid_may_speak_of_times():
    write({"f.csv": "Name,1st choice / Ana,7 / Bo,8", "t.csv": "Event/Time,am,pm / 7,2, / 8,,3"})
    assert seats(em.read("f.csv", timetable="t.csv")) == {"7 (am)": 2, "8 (pm)": 3}


def test_a_question_offers_the_timetables_periods():
    write({"p.csv": BY_PERIOD.replace("Morning", "Early").replace("Afternoon", "Late")})
    with pytest.raises(em.InputError) as raised:
        em.read("p.csv", timetable="t.csv")
    assert raised.value.faults[0].answers[-1].options == {"periods": "am,pm"}


@pytest.mark.parametrize(
    "table",
    [
        "Shift,Judo,Clay,Drama / People needed,3,1,2 / Length,2,2,4",
        "What,Most seats,,7 / Judo,3,,30 / Clay,1 / Drama,2",
    ],
    ids=["places across", "a number beside the headings"],
)
def test_seats_in_an_odd_table(table):
    write({"c.csv": table})
    market = through_scheme("a.csv", "--capacities", "c.csv")
    assert seats(market) == {"Judo": 3, "Clay": 1, "Drama": 2}


def test_a_choice_may_span_two_columns_of_places():
    write(
        {
            "f.csv": "Name,Choice 1,,Choice 2, / Ana,Judo,Clay,Yoga,Drama / Bo,Yoga,,Judo,Drama",
            "c.csv": "Place,Seats / Judo,1 / Clay,1 / Drama,1 / Yoga,1",
        }
    )
    assert lists(em.read("f.csv", capacities="c.csv")).startswith("Ana: Clay = Judo > Drama = Yoga")


def test_ticks_may_be_the_times_of_one_place(caplog):
    write({"t.csv": "Course,Mon,Wed / Judo,x,x / Clay,x,no / Drama,,x"})
    assert len(em.read("a.csv", timetable="t.csv").right_names) == 4
    assert "list those columns under times in a scheme" in caplog.text
    found = sessions(read(LEFT + '[places] / file = "t.csv" / times = ["Mon", "Wed"]', {}))
    assert found == {"Judo": (None, "Mon", "Wed"), "Clay": (None, "Mon"), "Drama": (None, "Wed")}


def test_a_bare_timetable_and_a_flag_that_overrides_it():
    rules = '[rules] / timetable = { J1 = { activity = "JUDO", times = ["am"] } }'
    assert lists(read(LEFT + rules, {})).startswith("Ana: J1 > Clay;")
    assert seats(through_scheme("s.toml", "--timetable", "t.csv")) == SEATS


def test_minimums_beside_the_times_hold_under_other_capacities(caplog):
    write({"t.csv": "Course,Day,Min,Max / Judo,Mon,1,4 / Clay,Mon,,4 / Drama,Tue,2,4"})
    found = em.read("a.csv", timetable="t.csv", capacities=3).to_dicts()
    assert ({*found["capacities"].values()}, found["minimums"]) == ({3}, {"Judo": 1, "Drama": 2})
    assert "t.csv: ignored its capacities" in caplog.text


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Course,Day / A,Mon / B,Tue", "none of its choices, such as 'Clay'"),
        ("Activity,Capacity / Judo,2 / Clay,2", "no column that clearly holds the times"),
        (ROWS.replace("Clay,am", "Clay,"), "row 4, column 2: the time is missing"),
        (ROWS.replace("Judo,pm", "Judo,am"), "'Judo (am)' is repeated from row 2"),
        (ROWS.replace("Drama", "Dramma"), "'Drama' is not in t.csv"),
        ("Activity,am,pm / Judo,2,lots / Clay,4, / Drama,,5", "column 3: 'lots' is not a capacity"),
        ("Activity,am,pm / Judo,2,1 / Clay,4, / Drama,,5 / Total,6,6", "looks like a sum"),
        ("Code,Course,Usual time / Judo,Sport,A / Clay,Art,B", "clearly holds the times"),
        ("Activity,Seats,am,pm / Judo,9,2,1 / Clay,9,4,", "seats both under capacity and in grid"),
    ],
)
def test_faults_in_a_timetable(table, words):
    write({"t.csv": table})
    assert words in refusal("a.csv", timetable="t.csv")


def test_a_timetable_given_as_the_capacities():
    assert "give it as --timetable" in refusal("a.csv", capacities="t.csv")
    assert seats(em.read("a.csv", capacities="t.csv", periods=["am", "pm"])) == SEATS
    assert "The periods are '1' and '2'" in refusal("a.csv", capacities="t.csv", periods="2")


@pytest.mark.parametrize("flags", [("--periods", "am,pm"), ("--timetable", "t.csv", "--loads", 2)])
def test_every_file_may_name_activities_or_their_places(flags):
    files = {
        "capacities": "Workshop,Seats,Min / judo,2,1 / JUDO (PM),6, / Clay,3, / Drama,4,",
        "supervisors": "Supervisor,Capacity,Places / Li,3,judo;Clay / Wu,4,drama",
        "forbidden": "Name,Place / Cy,JUDO",
        "pinned": "Name,am,pm / Ana,clay,Judo (pm)",
    }
    write({f"{rule}.csv": table for rule, table in files.items()})
    named = (word for rule in files for word in (f"--{rule}", f"{rule}.csv"))
    found = through_scheme("a.csv", *flags, *named).to_dicts()
    am, pm = (
        next(p for p in found["capacities"] if p.lower() == f"judo ({t})") for t in ("am", "pm")
    )
    assert (found["capacities"][am], found["capacities"][pm]) == (2, 6)
    assert found["minimums"] == {am: 1}
    assert {am, pm} < {*found["supervisors"]["Li"]["places"]}
    assert {*found["forbidden"]} == {("Cy", am), ("Cy", pm)}
    assert {*found["pinned"]["Ana"]} == {"Clay (am)", pm}


def test_the_right_side_may_name_activities_or_their_places():
    write({"r.csv": "Place,1st,2nd / judo,Ana,Cy / Judo (PM),Cy,Ana / Clay,Bo,Ana / Drama,Cy,Bo"})
    right = through_scheme("a.csv", "r.csv", "--timetable", "t.csv").to_dicts()["right"]
    assert (right["Judo (am)"], right["Judo (pm)"]) == (["Ana", "Cy"], ["Cy", "Ana"])


def ranked_choices(heading):
    headings = [heading.replace("#", str(k + 1)).replace("@", th) for k, th in enumerate(ORDINALS)]
    return headings, lambda order: order[:3], 3


def ranks_in_a_grid(heading, words=(1, 2, 3, 4, 5)):
    def cells(order):
        return [[*words, "", ""][order.index(name)] for name in ACTIVITIES]

    return [heading.replace("*", name) for name in ACTIVITIES], cells, len(words)


def list_in_a_cell(heading):
    return [heading], lambda order: [";".join(order) + ";"], 5


def write_form(question, periods):
    """Gives each person's tiers, each with an activity for each period."""
    (headings, cells, length), rng, tiers = question, random.Random(1), {}
    with Path("f.csv").open("w", encoding="utf-8", newline="") as stream:
        rows = csv.writer(stream)
        rows.writerow(["Name", "Class", *(h.format(p) for p in periods for h in headings), "Notes"])
        for name in ("Ana", "Bo", "Cy", "Di", "Ed", "Flo", "Gus", "Hana"):
            orders = [rng.sample(ACTIVITIES, 5) for _ in periods]
            rows.writerow([name, rng.choice(["7A", "7B"]), *(c for o in orders for c in cells(o))])
            tiers[name] = list(zip(*orders, strict=True))[:length]
    return tiers


def by_periods(tiers, periods):
    left = {
        name: [[f"{a} ({p})" for a, p in zip(tier, periods, strict=True)] for tier in row]
        for name, row in tiers.items()
    }
    return em.Market.from_dicts(left, periods=periods)


@pytest.mark.parametrize(
    ("question", "periods"),
    [
        (ranked_choices("{}: @ choice"), ["Morning", "Afternoon"]),
        (ranked_choices("Saturday, {} [@ choice]"), ["Session 1", "Session 2", "Session 3"]),
        (ranked_choices("Choice # - {}"), ["Period 1", "Period 2"]),
        (ranked_choices("@ choice ({})"), ["AM", "PM"]),
        (ranked_choices("{} - @ choice"), ["Monday morning", "Monday evening", "Friday morning"]),
        (ranked_choices("{} @ choice"), ["Day 1 AM", "Day 1 PM", "Day 2 AM"]),
        (ranked_choices("#. Wahl am {}"), ["Vormittag", "Nachmittag"]),
        (ranked_choices("{} - Choix #"), ["Matin", "Après-midi"]),
        (ranked_choices("{} 第#希望"), ["午前", "午後"]),
        (ranks_in_a_grid("{} [*]", [f"{th} choice" for th in ORDINALS]), ["9:00", "11:00"]),
        (ranks_in_a_grid("Please rank your options for {} - *"), ["Block A", "Block B"]),
        (ranks_in_a_grid("* ({})"), ["am", "pm"]),
        (list_in_a_cell("Rank the {} workshops"), ["Fall", "Spring"]),
    ],
    ids=lambda value: value[0] if isinstance(value[0], str) else "",
)
def test_a_question_for_each_period_is_recognised(question, periods):
    tiers = write_form(question, periods)
    assert through_scheme("f.csv") == by_periods(tiers, periods)


def test_the_flag_names_the_periods_of_a_form_or_of_its_scheme():
    tiers = write_form(ranked_choices("{}: @ choice"), ["Morning", "Afternoon"])
    through_scheme("f.csv")
    for file in ("f.csv", "saved.toml"):
        assert em.read(file, periods=["am", "pm"]) == by_periods(tiers, ["am", "pm"])
        assert "has questions for 2 periods" in refusal(file, periods="3")
    assert em.read("f.csv", periods="afternoon,morning") == by_periods(
        tiers, ["morning", "afternoon"]
    )


def test_questions_that_may_not_be_periods_stay_a_question():
    tiers = write_form(ranked_choices("{}: @ choice"), ["Projects", "Reserves"])
    with pytest.raises(em.InputError) as raised:
        em.read("f.csv")
    *others, answer = raised.value.faults[0].answers
    assert (len(others), answer.flags, answer.example[:9]) == (2, "--periods 2", "Ana: [1] ")
    assert em.read("f.csv", **answer.options) == by_periods(tiers, ["1", "2"])


@pytest.mark.parametrize(
    ("table", "first"),
    [
        ("Name,Monday,Tuesday / Ana,2,1 / Bo,1,2", "Ana: Tuesday > Monday"),
        ("Name,Slot 1,Slot 2 / Ana,X,Y / Bo,Y,Z / Cy,Z,X", "Ana: X > Y"),
        ("Name,Mon Bar,Mon Gate,Tue Bar,Tue Gate / Ana,1,3,2,4 / Bo,4,3,2,1", "Ana: Mon Bar > Tue"),
        (
            "Name,Monday 1st choice,Monday 2nd choice,Friday 1st choice,Friday 2nd choice / "
            "Ana,X,Y,, / Bo,,,Y,X / Cy,Y,X,, / Di,,,X,Y",
            "Ana: X > Y",
        ),
    ],
)
def test_a_heading_that_names_a_time_does_not_make_periods(table, first):
    write({"f.csv": table})
    assert lists(em.read("f.csv")).startswith(first)


def test_a_backup_comes_after_a_periods_numbered_choices():
    _, cells, length = ranked_choices("")
    question = ["{} 1st choice", "{} 2nd choice", "{} backup"], cells, length
    tiers = write_form(question, ["Monday", "Friday"])
    assert em.read("f.csv") == by_periods(tiers, ["Monday", "Friday"])


def test_a_period_in_a_scheme_and_in_a_long_table():
    block = '[[left]] / file = "l.csv" / where = {{ When = "{0}" }} / period = "{0}" / name = 1 / '
    block += 'pairs = {{ place = "Workshop", value = "Rank" }} / '
    table = "Name,When,Workshop,Rank / Ana,am,Judo,1 / Ana,am,Clay,2 / Ana,pm,Clay,1"
    market = read(block.format("am") + block.format("pm"), {"l.csv": table})
    assert lists(market) == "Ana: Clay (pm) = Judo (am) > Clay (am)"
    assert through_scheme("l.csv") == market
    write({"s.toml": LEFT + '[right] / file = "a.csv" / period = "am"'})
    assert "period goes with the people's lists" in refusal("s.toml")


def test_what_nobody_chose_in_a_period_gets_a_note_whose_advice_works(caplog):
    assert len(em.read("p.csv").right_names) == 6
    assert "nobody chose 'Clay (Afternoon)' and 'Drama (Morning)'" in caplog.text
    assert 'as --periods "am,pm"' in refusal("p.csv", timetable="t.csv")
    market = through_scheme("p.csv", "--timetable", "t.csv", "--periods", "am,pm")
    assert (seats(market), {*market.to_dicts()["loads"].values()}) == (SEATS, {2})


def test_a_slip_in_one_period_gets_a_note(caplog):
    write({"p.csv": BY_PERIOD.replace("Drama,Judo", "Drama,Juddo")})
    em.read("p.csv")
    assert caplog.text.count("of its own") == 1
    assert "'Juddo' was read as an activity of its own. Did you mean 'Judo'?" in caplog.text


def test_an_answer_stands_for_each_of_its_places_in_that_period():
    rows = (
        "J1,Judo,Morning / J2,Judo,Morning / J3,Judo,Afternoon / C,Clay,Morning / D,Drama,Afternoon"
    )
    write({"t.csv": f"Place,Activity,Time / {rows}"})
    assert lists(em.read("p.csv", timetable="t.csv")).startswith("Ana: D = J1 = J2 > C = J3;")


def test_read_shows_periods_loads_and_times():
    def shown(*arguments):
        return [
            " ".join(line.split()) for line in evenmatch("read", *arguments).stdout.splitlines()
        ]

    assert "Ana up to 2 [Morning] Judo > Clay; [Afternoon] Drama > Judo" in shown("p.csv")
    lines = shown("a.csv", "--periods", "am,pm", "--loads", "1-2")
    assert {"Ana 1 to 2 Judo > Clay", "Place Seats Activity Times", "Judo (pm) 1 Judo pm"} < {
        *lines
    }
