"""Random markets, written as organisers' files are: in many shapes and languages, among decoys.

It does not import evenmatch.
"""

# ruff: noqa: RUF001

import json
from dataclasses import dataclass, field
from typing import NamedTuple


class Language(NamedTuple):
    name: str
    given: str
    family: str
    time: str
    email: str
    number: str
    choices: list[str]
    question: str
    place: str
    rank: str
    score: str
    seats: str
    age: str
    grade: str
    group: str
    groups: list[str]
    comment: str
    comments: list[str]
    other_question: str
    other_options: list[str]
    scale: list[str]
    nothing: str
    roles: list[str]


def _language(text):
    parts = [part.strip() for part in text.split("|")]
    return Language(*(part.split("/") if "/" in part else part for part in parts))


LANGUAGES = [
    _language(text)
    for text in (
        """Name | First name | Last name | Timestamp | Email Address | Student ID |
        1st choice/2nd choice/3rd choice/4th choice | Rank the workshops | Project | Rank | Score |
        Capacity | Age | Last term | Class | Junior/Senior | Anything else? |
        I am away on Monday, sorry about that/thanks/see you there | Which days suit you? |
        Monday/Tuesday/Friday | Keen/Fine/Cannot | No preference | Mentee/Mentor""",
        """Teilnehmer | Vorname | Nachname | Zeitstempel | E-Mail | Matrikelnummer |
        Erstwunsch/Zweitwunsch/Drittwunsch/Viertwunsch | Bitte die Kurse sortieren | Kurs | Rang |
        Punkte | Max. Personen | Alter | Notenschnitt | Klasse | 7a/7b/8a | Anmerkungen |
        Ich komme am Montag leider etwas später/danke | Was isst du? | Nudeln/Reis/Suppe |
        Sehr gern/Geht so/Auf keinen Fall | egal | Neuling/Pate""",
        """Élève | Prénom | Nom | Horodateur | Courriel | Matricule |
        Vœu n°1/Vœu n°2/Vœu n°3/Vœu n°4 | Classez les ateliers | Atelier | Ordre | Note |
        Effectif maximum | Âge | Moyenne | Niveau | Sixième/Cinquième | Remarques |
        Je serai absent le lundi matin, désolé/merci | Quels jours ? | Lundi/Mardi/Jeudi |
        Volontiers/Possible/Jamais | Aucun | Filleul/Parrain""",
        """Oppilas | Etunimi | Sukunimi | Aikaleima | Sähköposti | Tunnus |
        Ensimmäinen toive/Toinen toive/Kolmas toive/Neljäs toive | Järjestä kerhot | Aihe | Sija |
        Pisteet | Paikkoja | Ikä | Keskiarvo | Ryhmä | Pienet/Isot | Kuvaus |
        Olen maanantaina poissa koko päivän, anteeksi siitä/kiitos | Mitkä päivät sopivat? |
        Maanantai/Tiistai/Perjantai | Mieluiten/Käy/En halua | Ei toivetta | Aktori/Ohjaaja""",
        """Öğrenci | Adı | Soyadı | Zaman damgası | E-posta | Okul no |
        1. tercih/2. tercih/3. tercih/4. tercih | Kulüpleri sıralayın | Kulüp | Sıra | Puan |
        Kontenjan | Yaş | Ortalama | Şube | Alt/Üst | Açıklama |
        Pazartesi günü okulda olmayacağım, kusura bakmayın lütfen/sağ olun | Hangi günler? |
        Salı/Cuma/Pazar | Çok isterim/Olabilir/İstemem | Tercihim yok | Çırak/Usta""",
        """氏名 | 名 | 姓 | タイムスタンプ | メール | 学籍番号 |
        第一志望/第二志望/第三志望/第四志望 |
        順位をつけてください | 課題 | 順位 | 点数 | 定員 | 年齢 | 成績 | 組 | 赤組/白組 | 備考 |
        月曜日は欠席します/ありがとう | 都合のよい曜日 |
        月曜/火曜/金曜 | 希望/可/不可 | 希望なし | 後輩/先輩""",
    )
]
GIVEN = "Ada Bruno Carmen Dilan Esme Farid Greta Hugo Imani Jonas Keiko Liam Mira Noor Otto".split()
FAMILY = "Okoye Lind Vega Marsh Haddad Petit Bello Weiss Mori Shah Şen O'Neill Novák Kim".split()
PLACES = [
    "Pottery/Robotics/Street dance/Chess/First aid/Choir/Old maps/Café/Solar cars/Judo".split("/"),
    "Мосты/Карты/Почва/Роботы/Сад/Хор/Театр/Шахматы/Кино/Танцы".split("/"),
    [f"P{number}" for number in range(1, 11)],
    [f"Mon {hour}:00" for hour in range(9, 19)],
]


@dataclass
class Form:
    """Some files' rows, and the market that they hold. A nested list is a tie."""

    files: dict[str, list[list[str]]]
    left: dict[str, list]
    right: dict[str, list] | None = None
    capacities: dict[str, int] | None = None


@dataclass
class Draft:
    rng: object
    words: Language
    people: list[str]
    places: list[str]
    #: Each is a heading and then a cell for each person.
    columns: list[list[str]] = field(default_factory=list)

    def lists(self, most=4, owners=None, targets=None):
        rng, targets = self.rng, targets or self.places
        most = min(most, len(targets))
        lengths = [most] * 4 + list(range(1, most)) * (rng.random() < 0.5)
        owners = owners or self.people
        return {
            p: rng.sample(targets, rng.choice(lengths) if k else most) for k, p in enumerate(owners)
        }

    def column(self, heading, cell):
        return [heading, *(str(cell(person)) for person in self.people)]


def draft(rng):
    size = rng.choice([8, 9, 12, 14, 20, 35, 70])
    people = rng.sample([f"{a} {b}" for a in GIVEN for b in FAMILY], size)
    return Draft(rng, rng.choice(LANGUAGES), people, rng.choice(PLACES)[: rng.randint(5, 10)])


def _identity(d):
    rng, words = d.rng, d.words
    if rng.random() < 0.25 and words.given != "名":
        return [
            d.column(words.given, lambda p: p.split()[0]),
            d.column(words.family, lambda p: p.split()[1]),
        ]
    return [d.column(words.name, str)]


def _decoys(d):
    """Each is a group of columns, which stay together."""
    rng, words, index = d.rng, d.words, d.people.index
    numbers = rng.sample(range(400000, 500000), len(d.people))

    def ticks(_):
        return ", ".join(o for o in words.other_options if rng.random() < 0.5)

    groups = [
        [d.column(words.time, lambda p: f"2026/09/14 {9 + index(p) // 60}:{index(p) % 60:02}:07")],
        [d.column(words.email, lambda p: f"u{index(p)}@example.org")],
        [d.column(words.number, lambda p: numbers[index(p)])],
        [d.column(words.age, lambda _: rng.randint(17, 21))],
        [d.column(words.grade, lambda _: f"{rng.uniform(5, 10):.2f}")],
        [d.column(words.group, lambda _: rng.choice(words.groups))],
        [d.column(words.comment, lambda _: rng.choice([*words.comments, "", "", ""]))],
        rng.choice(
            [
                [d.column(words.other_question, ticks)],
                [d.column(words.other_question, lambda _: rng.choice(words.other_options))],
                [
                    d.column(f"{words.other_question} [{o}]", lambda _: rng.choice(["Yes", "No"]))
                    for o in words.other_options
                ],
            ]
        ),
    ]
    return [group for group in groups if rng.random() < 0.35]


def _table(d, answers, may_shuffle=False):
    rng = d.rng
    if may_shuffle and rng.random() < 0.3:
        answers = rng.sample(answers, len(answers))
    groups = [_identity(d), answers]
    for decoy in _decoys(d):
        groups.insert(rng.randint(0, len(groups)), decoy)
    return [
        list(row) for row in zip(*(column for group in groups for column in group), strict=True)
    ]


def _choice_columns(d, lists, blank=""):
    width = max(map(len, lists.values()))
    return [
        d.column(heading, lambda p, k=k: [*lists[p], *[blank] * width][k])
        for k, heading in enumerate(d.words.choices[:width])
    ]


def _grid(d, cell):
    form = d.rng.choice(["{place}", "{place}", "{question} [{place}]", "{question} - {place}"])
    return [
        d.column(form.format(question=d.words.question, place=q), lambda p, q=q: cell(p, q))
        for q in d.places
    ]


def _tiers(values):
    """From each place's value, of which the lowest is best."""
    tiers = ([q for q in values if values[q] == level] for level in sorted({*values.values()}))
    return [tier if tier[1:] else tier[0] for tier in tiers]


def choices(d):
    lists = d.lists(d.rng.randint(2, 4))
    is_counted = "toive" not in d.words.choices[0]
    return Form({"left": _table(d, _choice_columns(d, lists), is_counted)}, lists)


def choices_with_a_placeholder(d):
    lists = d.lists(3) | {p: d.rng.sample(d.places, d.rng.randint(1, 2)) for p in d.people[2::3]}
    return Form({"left": _table(d, _choice_columns(d, lists, d.words.nothing))}, lists)


def numbered_choices(d):
    start, heading = d.rng.choice([1, 101]), d.rng.choice(["{}", f"{d.words.place} {{}}"])
    d.places = [str(start + k) for k in range(d.rng.randint(6, 24))]
    lists = d.lists()
    columns = _choice_columns(d, lists)
    if d.rng.random() < 0.7 and len(d.people) > 12:
        columns = [[heading.format(k), *cells] for k, (_, *cells) in enumerate(columns, 1)]
    elif "toive" in columns[0][0] or "tercih" in columns[0][0]:
        columns = [[f"Choice {k}", *cells] for k, (_, *cells) in enumerate(columns, 1)]
    return Form({"left": _table(d, columns)}, lists)


def _ranks(d, first, blank, most):
    lists = d.lists(most)
    grid = _grid(d, lambda p, q: lists[p].index(q) + first if q in lists[p] else blank)
    return Form({"left": _table(d, grid, True)}, lists)


def ranks(d):
    return _ranks(d, 1, "", d.rng.choice([3, 10]))


def ranks_from_zero(d):
    return _ranks(d, 0, "", 10)


def ranks_with_a_code(d):
    return _ranks(d, 1, d.rng.choice([0, 99, -1]), 3)


def _rated(d, levels, refused):
    """`levels` are the answers, from the best."""
    given = {p: {q: d.rng.choice([*levels, refused]) for q in d.places} for p in d.people}
    lists = {
        p: _tiers({q: levels.index(a) for q, a in row.items() if a != refused})
        for p, row in given.items()
    }
    return Form({"left": _table(d, _grid(d, lambda p, q: given[p][q]), True)}, lists)


def scores(d):
    levels = d.rng.choice([[5, 4, 3, 2, 1], [1, 0.5], [10, 6, 2], [3, 2, 1]])
    return _rated(d, levels, d.rng.choice([0, "", -1]))


def words(d):
    levels, refused = d.rng.choice(
        [(d.words.scale[:2], d.words.scale[2]), (["x"], ""), (["Yes"], "No")]
    )
    return _rated(d, levels, refused)


def list_in_a_cell(d):
    lists = d.lists()
    join = d.rng.choice(
        ["; ".join, ", ".join, lambda row: "".join(f"{q};" for q in row), json.dumps]
    )
    return Form({"left": _table(d, [d.column(d.words.question, lambda p: join(lists[p]))])}, lists)


def ticks(d):
    ticked = {p: sorted(row, key=d.places.index) for p, row in d.lists().items()}
    column = d.column(d.words.place + "?", lambda p: ", ".join(ticked[p]))
    return Form(
        {"left": _table(d, [column])}, {p: _tiers(dict.fromkeys(r, 0)) for p, r in ticked.items()}
    )


def long_table(d):
    lists, rng, is_scored = d.lists(), d.rng, d.rng.random() < 0.4
    header = [d.words.name, d.words.place, d.words.score if is_scored else d.words.rank]
    rows = [
        [p, q, str(round(0.95 - 0.2 * k - rng.random() / 10, 3) if is_scored else k + 1)]
        for p, row in lists.items()
        for k, q in enumerate(row)
    ]
    rows = [header, *rng.choice([rows, rng.sample(rows, len(rows))])]
    if rng.random() < 0.4:
        ages = {d.words.name: d.words.age} | {p: str(rng.randint(17, 21)) for p in d.people}
        rows = [[*row, ages[row[0]]] for row in rows]
    order = rng.sample(range(len(rows[0])), len(rows[0]))
    return Form({"left": [[row[column] for column in order] for row in rows]}, lists)


def no_header(d):
    lists, rng = d.lists(), d.rng
    extras = [lambda: str(rng.randint(11, 14)), lambda: rng.choice(d.words.groups)]
    extras = [extra for extra in extras if rng.random() < 0.3]
    return Form(
        {"left": [[p, *(extra() for extra in extras), *row] for p, row in lists.items()]}, lists
    )


def _down(lists):
    height = max(map(len, lists.values()))
    return [
        list(row)
        for row in zip(
            *([n, *r, *[""] * height][: height + 1] for n, r in lists.items()), strict=True
        )
    ]


def down_the_columns(d):
    lists = d.lists()
    rows = _down(lists)
    if d.rng.random() < 0.5:
        rows = [
            [label, *row]
            for label, row in zip([d.words.name, *d.words.choices], rows, strict=False)
        ]
    return Form({"left": rows}, lists)


def two_header_rows(d):
    lists = d.lists(10)
    below = [
        [q, *(str(lists[p].index(q) + 1) if q in lists[p] else "" for p in d.people)]
        for q in d.places
    ]
    rows = _table(d, below)
    upper = [d.words.question * (c == d.places[0]) if c in d.places else c for c in rows[0]]
    lower = [c if c in d.places else d.rng.choice(["", "Response"]) for c in rows[0]]
    return Form({"left": [upper, lower, *rows[1:]]}, lists)


def seats_in_a_row(d):
    lists = d.lists(10) | {p: d.rng.sample(d.places, len(d.places)) for p in d.people}
    seats = {q: d.rng.randint(2, 5) + len(d.people) // len(d.places) for q in d.places}
    rows = [[d.words.name, *d.places]]
    rows += [[p, *(str(lists[p].index(q) + 1) for q in d.places)] for p in d.people]
    return Form({"left": [*rows, [d.words.seats, *map(str, seats.values())]]}, lists, None, seats)


def a_wide_table_of_places(d):
    form, rng = choices(d), d.rng
    seats = {q: rng.randint(1, 3) + len(d.people) // len(d.places) for q in d.places}
    columns = [[d.words.place, *seats], [d.words.seats, *map(str, seats.values())]]
    columns.append(["Nr", *map(str, range(1, len(seats) + 1))])
    columns.append(
        [rng.choice(["Room", "Huone"]), *map(str, rng.sample(range(101, 130), len(seats)))]
    )
    columns.append([d.words.group, *(rng.choice(d.words.groups) for _ in seats)])
    columns = columns[:2] + [column for column in columns[2:] if rng.random() < 0.6]
    rows = [list(row) for row in zip(*rng.sample(columns, len(columns)), strict=True)]
    return Form(form.files | {"capacities": rows}, form.left, None, seats)


def two_files(d):
    form, rng = d.rng.choice([choices, ranks, list_in_a_cell, long_table])(d), d.rng
    right = d.lists(len(d.people), d.places, d.people)

    def rank(q, p):
        return str(right[q].index(p) + 1) if p in right[q] else ""

    rows = rng.choice(
        [
            _down(right),
            [[q, *row] for q, row in right.items()],
            [[d.words.place, *d.people], *([q, *(rank(q, p) for p in d.people)] for q in d.places)],
            [[d.words.name, *d.places], *([p, *(rank(q, p) for q in d.places)] for p in d.people)],
            [[d.words.place, d.words.name, d.words.rank]]
            + [[q, p, rank(q, p)] for q, row in right.items() for p in row],
        ]
    )
    return Form(form.files | {"right": rows}, form.left, right)


def _two_sides(d):
    ours, theirs = d.people[::2], d.people[1::2]
    return d.lists(3, ours, theirs), d.lists(3, theirs, ours)


def both_sides_in_one_form(d):
    left, right = _two_sides(d)
    role = d.column(d.words.group + "?", lambda p: d.words.roles[p in right])
    return Form({"left": _table(d, [role, *_choice_columns(d, left | right)])}, left, right)


def stacked(d):
    (left, right), rows = _two_sides(d), []
    has_titles = d.rng.random() < 0.5
    for role, lists in zip(d.words.roles, (left, right), strict=True):
        rows += [[role]] * has_titles + [[d.words.name, *d.words.choices[:3]]]
        rows += [[p, *row] for p, row in lists.items()] + [[]] * d.rng.randint(0, 2)
    return Form({"left": rows}, left, right)


SHAPES = [
    choices,
    choices_with_a_placeholder,
    numbered_choices,
    ranks,
    ranks_from_zero,
    ranks_with_a_code,
    scores,
    words,
    list_in_a_cell,
    ticks,
    long_table,
    no_header,
    down_the_columns,
    two_header_rows,
    seats_in_a_row,
    a_wide_table_of_places,
    two_files,
    both_sides_in_one_form,
    stacked,
]
