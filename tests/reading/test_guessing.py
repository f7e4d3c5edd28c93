"""What the guesser makes of small files of the kinds that are easily misread."""

import random

import pytest
from answering import markets_by_answer
from by_scheme import lists, read_left, seats, write
from saving import xlsx

import evenmatch as em

PEOPLE = "Ana Bo Cy Di Ed Flo Gus Hal Ida Jo Kit Lu".split()
PLACES = "Art Chess Drama Gym Lab".split()


pytestmark = pytest.mark.usefixtures("in_a_folder")


def read(text, **options):
    write({"a.csv": text})
    return em.read("a.csv", **options)


def answers(text, **options):
    """By their flags, the markets that a question offers."""
    with pytest.raises(em.InputError) as raised:
        read(text, **options)
    return {
        answer.flags: em.read("a.csv", **options | answer.options)
        for answer in raised.value.faults[0].answers
    }


def wishes(length=3, places=PLACES, people=PEOPLE):
    rng = random.Random(1)
    return {person: rng.sample(places, length) for person in people}


def rows(header, found, cells=lambda person, row: row):
    lines = (",".join([person, *map(str, cells(person, row))]) for person, row in found.items())
    return " / ".join([header, *lines])


def left(market):
    return market.to_dicts()["left"]


def ranks(row):
    return [row.index(place) + 1 if place in row else "" for place in PLACES]


GRID = f"Name,{','.join(PLACES)}"
NUMBERS, CROWD = [f"{n:02}" for n in range(1, 31)], [f"Pupil {n}" for n in range(60)]


def test_an_empty_row_parts_no_table():
    found = read("Name,Choice 1,Choice 2 / Ana,Lab,Gym /  / Bo,Labs, / Cy,Ana,")
    assert lists(found) == "Ana: Lab > Gym; Bo: Labs; Cy: Ana"


def test_an_empty_row_parts_no_header():
    imports = ",".join(f'"{{""ImportId"":""{n}""}}"' for n in range(3))
    text = f"Q1,Q2_1,Q2_2 / Name,Rank - Lab,Rank - Gym /  / {imports} / Ana,1,2 / Bo,2,1 / Cy,1,2"
    assert lists(read(text)) == "Ana: Lab > Gym; Bo: Gym > Lab; Cy: Lab > Gym"


def test_a_first_choice_in_other_words_is_kept_where_lists_repeat_it():
    days = [f"2026-08-{day:02}" for day in range(1, 8)]
    wanted = wishes(3, days) | {"Ana": days[:1], "Bo": days[1:2], "Cy": days[2:3]}
    header = "Name,Preferred day,Second choice,Third choice"
    assert left(read(rows(header, wanted, lambda _, row: (3 * row)[:3]))) == wanted


def test_a_column_between_two_choices_is_one_whatever_ordinal_it_has():
    header = "Camper,Top pick,Backup if your first is full,Second backup"
    assert left(read(rows(header, wishes()))) == wishes()


def test_a_quiz_numbers_its_other_answers_like_the_choices():
    wanted = wishes(3, NUMBERS, CROWD)
    header = "Name,Answer 1,Answer 2,Answer 3,Answer 4"
    assert left(read(rows(header, wanted, lambda _, row: [*row, "I agree"]))) == wanted


@pytest.mark.parametrize("heading", ["Name", "Ονοματεπώνυμο"])
@pytest.mark.parametrize("filler", ["0", "n"])
def test_place_numbers_under_bare_numbers_with_a_filler(heading, filler):
    wanted = wishes(5, NUMBERS, CROWD)
    wanted |= {person: wanted[person][:2] for person in CROWD[::3]}
    write({"a.csv": rows(f"{heading},1,2,3,4,5", wanted, lambda _, r: [*r, *filler * 5][:5])})
    assert wanted in [left(market) for market, _ in markets_by_answer({"left": "a.csv"})]


def test_a_second_question_is_seen_though_its_name_has_a_number():
    def cells(person, row):
        return [*row, *(int(place) + 40 for place in row)]

    text = rows("Name,ws_1,ws_2,ws_3,ws4_1,ws4_2,ws4_3", wishes(3, NUMBERS, CROWD), cells)
    assert {min(seats(market)) > "40" for market in answers(text).values()} == {False, True}


def test_numbered_places_inside_a_grid_of_ranks_are_no_choices():
    found = read(rows("Name,S1,S2,S3,Gym,Lab", wishes(5, people=CROWD), lambda _, r: ranks(r)))
    assert sorted(seats(found)) == ["Gym", "Lab", "S1", "S2", "S3"]


def test_given_and_family_names_beside_ranks_are_no_long_table():
    people = [f"{a},{b}" for a in PEOPLE[:4] for b in ("Kim", "Lund", "Vega")]
    wanted = wishes(3, people=people)
    found = read(rows(GRID.replace("Name", "Etunimi,Sukunimi"), wanted, lambda _, r: ranks(r)))
    assert list(left(found).values()) == list(wanted.values())


def test_a_question_of_yes_and_no_gives_way_to_one_of_ranks():
    def cells(person, row):
        return [*ranks(row), *(("Yes", "No")[ord(letter) % 2] for letter in (2 * person)[:3])]

    header = GRID + "".join(f",Päivät [{day}]" for day in ("ma", "ti", "ke"))
    assert left(read(rows(header, wishes(), cells))) == wishes()


def test_results_beside_a_grid_are_no_choices():
    text = rows(f"{GRID},Fach 1,Fach 2", wishes(5), lambda _, row: [*ranks(row), *row[1:3]])
    assert left(read(text)) == wishes(5)


def test_a_word_that_is_always_last_and_once_comes_twice_is_no_place():
    wanted = wishes() | dict(list(wishes(2).items())[:4]) | {"Lu": ["Art"]}
    text = rows("Name,1st,2nd,3rd", wanted, lambda _, row: [*row, "Mindegy", "Mindegy"][:3])
    assert left(read(text)) == wanted


def test_columns_that_spoil_a_few_rankings_are_asked_about():
    text = rows(f"{GRID},pitched", wishes(5), lambda p, r: [*ranks(r), 2 if p < "D" else ""])
    assert left(answers(text)['--layout matrix --unused "pitched"']) == wishes(5)


def test_how_many_each_person_takes_is_asked_about():
    text = "Name,slots,Mon,Tue,Wed / Ana,2,0.5,1,2 / Bo,1,2,0.5,1 / Cy,2,1,2,0.5 / Di,1,2,2,1"
    write({"a.csv": text})
    found = [sorted(seats(market)) for market, _ in markets_by_answer({"left": "a.csv"})]
    assert found[0] == ["Mon", "Tue", "Wed"]


def test_one_question_for_each_place_is_a_grid():
    asked = [f"How many points do you give to {place}?" for place in PLACES[:3]]
    found = read(f"Name,{','.join(asked)} / Ana,20,4,0 / Bo,0,24,0 / Cy,3,9,12")
    assert left(found)["Ana"] == asked[:2]


def test_scores_with_other_fractions_are_on_one_scale():
    found = read("Name,Lab,Gym,Art / Ana,0.9,0.5,0 / Bo,0.7,0,0 / Cy,0,0,0")
    assert lists(found) == "Ana: Lab > Gym; Bo: Lab; Cy:"


def test_a_row_is_no_total_by_chance():
    found = read("Name,A,B,C / Ana,1,, / Bo,2,1, / Cy,1,,2 / Di,,1, / Ed,,2,1 / Flo,3,1,2")
    assert lists(found).endswith("Flo: B > C > A")


def test_ranks_do_not_become_scores_when_a_place_is_left_out():
    found = answers("Name,Art,Gym,Lab / Ana,1,2,3 / Bo,2,1,3 / Cy,1,3,2", unused="Art")
    assert lists(found["--numbers ranks"]) == "Ana: Gym > Lab; Bo: Gym > Lab; Cy: Lab > Gym"


def test_the_advice_about_a_negative_score_keeps_zero_unacceptable(caplog):
    text = "Name,Art,Gym,Lab / Ana,5,-1,0 / Bo,0,4,5"
    read(text, numbers="scores")
    assert caplog.messages[0].endswith("give --no=-1 --no 0.")
    assert lists(read(text, numbers="scores", no=["-1", "0"])) == "Ana: Art; Bo: Lab > Gym"


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("Name,X,Y / Al,yes,no / Bo,no,yes", {}, "Al: X; Bo: Y"),
        ("Name,Lab,Gym / Ana,Very keen,Fine / Bo,Keen,Never", {}, "Ana: Lab > Gym; Bo: Lab"),
        (
            "Name,Lab,Gym,Art / Ana,Gold,Silver,Red / Bo,Red,Gold,Silver / Cy,Silver,Red,Gold",
            {"scale": ["Gold", "Silver"], "no": "Red"},
            "Ana: Lab > Gym; Bo: Gym > Art; Cy: Art > Lab",
        ),
        ("Person,Ana,Bo / 1st choice,Lab,Lab / 2nd choice,Gym,", {}, "Ana: Lab > Gym; Bo: Lab"),
        (
            "Name,1st,2nd / Ana,Lab,No preference / Bo,Gym,Art",
            {"no": "Gym"},
            "Ana: Lab; Bo: Art",
        ),
    ],
)
def test_a_few_rows_are_enough(text, options, expected):
    assert lists(read(text, **options)) == expected


def test_a_place_that_is_only_ever_last_by_chance_stays_with_a_note(caplog):
    wanted = wishes(2) | {p: [*row, "Zoo"] for p, row in list(wishes(2).items())[:6]}
    assert left(read(rows("Name,1st,2nd,3rd", wanted))) == wanted
    assert "nobody puts 'Zoo' before another choice" in caplog.text


def test_lists_that_could_be_ticks_stand_with_a_note(caplog):
    text = "Name,Which? / Ana,Art;Gym;Lab / Bo,Art;Gym / Cy,Gym;Lab"
    assert lists(read(text)).endswith("Cy: Gym > Lab")
    assert caplog.messages[-1].endswith("give --layout ticks.")
    assert lists(read(text, layout="ticks")).endswith("Cy: Gym = Lab")


def test_a_student_number_names_people_wherever_it_stands():
    wanted = wishes(people=[str(546000 + 37 * n * (-1) ** n) for n in range(12)])
    lines = (f"7A,{person},{','.join(row)}" for person, row in wanted.items())
    assert left(read(" / ".join(["Τμήμα,Μητρώο,1st,2nd,3rd", *lines]))) == wanted


def test_a_long_table_of_scores_has_more_people_than_places():
    lines = (f"{p},0.{9 - k}{len(p)},{q}" for p, r in wishes().items() for k, q in enumerate(r))
    assert left(read(" / ".join(["Jméno a příjmení,Body,Kroužek", *lines]))) == wishes()


@pytest.mark.parametrize(
    ("lab", "gym"),
    [
        ("Bo / Ana", "Ana / Bo"),
        ("Name / Bo / Ana", "Name / Ana / Bo"),
        ("Name,Rank / Ana,2 / Bo,1", "Name,Rank / Ana,1 / Bo,2"),
        ("Applicant,Score / Ana,61 / Bo,75", "Applicant,Score / Ana,80 / Bo,75"),
    ],
)
def test_a_folder_with_a_file_for_each_place(lab, gym):
    write({"by/Lab.csv": lab, "by/Gym.csv": gym})
    found = read("Name,1st,2nd / Ana,Lab,Gym / Bo,Gym,Lab", right="by")
    assert lists(found, "right") == "Gym: Ana > Bo; Lab: Bo > Ana"


@pytest.mark.parametrize("right", ["Lab,Bo,Ana / Gym,Ana", "Place,1st,2nd / Lab,Bo,Ana / Gym,Ana,"])
def test_right_in_columns_does_nothing_to_lists_that_lie_along_rows(right):
    write({"b.csv": right})
    found = read("Name,1st,2nd / Ana,Lab,Gym / Bo,Lab,", right="b.csv", right_in="columns")
    assert lists(found, "right") == "Lab: Bo > Ana; Gym: Ana"


def test_a_right_side_with_no_lists_can_be_left_out():
    write({"b.csv": "Place,1st,2nd / Lab,, / Gym,,"})
    with pytest.raises(em.InputError, match="RIGHT can be left out"):
        read("Name,1st,2nd / Ana,Lab,Gym", right="b.csv")


def test_sheets_of_places_and_supervisors_are_known_by_what_they_hold():
    bosses = dict(zip(PLACES, ["Kim", "Kim", "Lund", "Lund", "Lund"], strict=True))
    book = xlsx(
        Odpovědi=[["Jméno", "1. volba", "2. volba"], *([p, *r] for p, r in wishes(2).items())],
        Kroužky=[["Vedoucí", "Kroužek", "Míst"], *([b, q, 3] for q, b in bosses.items())],
        Vedoucí=[["Vedoucí", "Míst"], ["Kim", 5], ["Lund", 8]],
    )
    write({"a.xlsx": book})
    found = em.read("a.xlsx").to_dicts()
    assert found["capacities"] == dict.fromkeys(PLACES, 3)
    assert found["supervisors"]["Kim"] == {"capacity": 5, "places": PLACES[:2]}


def test_of_rooms_and_seats_the_seats_add_up_to_the_people():
    write({"p.csv": " / ".join(["Kroužek,Učebna,Míst", *(f"{q},11,3" for q in PLACES)])})
    found = read(rows("Name,1st,2nd,3rd", wishes()), capacities="p.csv")
    assert seats(found) == dict.fromkeys(PLACES, 3)


def test_an_error_in_the_last_choice_is_no_placeholder():
    write(
        {"a.xlsx": xlsx(A=[["Name", "1st", "2nd"], ["Ana", "Lab", "#N/A"], ["Bo", "Lab", "Gym"]])}
    )
    with pytest.raises(em.InputError, match="row 2, column 3: the cell shows the error #N/A"):
        em.read("a.xlsx")


@pytest.mark.parametrize("grid", ['"*"', '["Art", "Gym", "Lab"]', "{ Art = 2, Gym = 3, Lab = 4 }"])
def test_unused_overrides_a_scheme(grid):
    keys, table = f'name = 1 / grid = {grid} / scale = "ranks"', "Name,Art,Gym,Lab / Ana,3,1,2"
    assert lists(read_left(keys, table, unused="Gym")) == "Ana: Lab > Art"


@pytest.mark.parametrize(
    ("whole", "part"),
    [("Małgorzata Wróbel", "M. Wróbel"), ("Nagy Réka", "Réka"), ("장지우", "지우")],
)
def test_one_email_joins_spellings_in_any_script(whole, part):
    header, times = "Timestamp,Email,Name,1st", ("2026-09-14 9:00", "2026-09-15 9:00")
    found = read(f"{header} / {times[0]},a@x.org,{whole},Lab / {times[1]},a@x.org,{part},Gym")
    assert lists(found) == f"{whole}: Gym"
