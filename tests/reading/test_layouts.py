"""Every layout, however it is saved, worded or damaged."""

import json
import random

import pytest
from hypothesis import given, settings
from markets import seeds
from saving import SAMPLES, WAYS, as_csv, parquet, rows_of, save

import evenmatch as em

EXPECTED = json.loads((SAMPLES / "expected.json").read_text("utf-8"))["left"]
FILES = sorted(path for path in SAMPLES.iterdir() if path.suffix != ".json")
each_sample = pytest.mark.parametrize("sample", FILES, ids=lambda path: path.name)


def lists_in(folder, content, **options):
    return em.read(save(folder / "left.txt", content), **options).to_dicts()["left"]


@pytest.mark.parametrize("path", sorted(SAMPLES.iterdir()), ids=lambda path: path.name)
def test_the_samples(path):
    assert em.read(path).to_dicts()["left"] == EXPECTED


@each_sample
@pytest.mark.parametrize("way", WAYS)
def test_the_samples_saved_another_way(tmp_path, sample, way):
    assert lists_in(tmp_path, WAYS[way](rows_of(sample))) == EXPECTED


@each_sample
def test_the_samples_with_more_columns_or_as_parquet(tmp_path, sample):
    rows = [row for row in rows_of(sample) if sum(map(bool, row)) > 1]
    times = [f"2026-09-15 10:{minute:02}:00" for minute in range(len(rows))]
    if sample.stem == "ragged":
        assert (
            lists_in(tmp_path, [[t, *row] for t, row in zip(times, rows, strict=True)]) == EXPECTED
        )
        return
    assert lists_in(tmp_path, parquet(rows)) == EXPECTED
    headers = 3 if sample.stem == "qualtrics" else 1
    remarks = ["Kuvaus"] * headers + ["", "I am away on Monday, sorry", "thanks", *[""] * 20]
    wider = [[*row, remark] for row, remark in zip(rows, remarks, strict=False)]
    assert lists_in(tmp_path, wider) == EXPECTED
    if "Timestamp" not in rows[0] and headers == 1:
        times[0] = "Aikaleima"
        assert (
            lists_in(tmp_path, [[t, *row] for t, row in zip(times, wider, strict=True)]) == EXPECTED
        )


#: A heading for the names, for each choice, for a question, a place and a rank.
WORDINGS = [
    ("Student", "Preference {n}", "Order these", "Option", "Position"),
    ("Wer", ["Erstwunsch", "Zweitwunsch", "Drittwunsch"], "Bitte sortieren", "Kurs", "Stelle"),
    ("Élève", "Vœu n°{n}", "Classez les ateliers", "Atelier", "Ordre"),
    ("Oppilas", ["Ensimmäinen toive", "Toinen toive", "Kolmas toive"], "Järjestä", "Aihe", "Sija"),
    ("学生", ["第一志望", "第二志望", "第三志望"], "順位", "課題", "番"),
]
PLACES = [
    ["Old maps", "Soil, water and air", "Robots [new]", "Café", "NA"],
    ["P1", "P2", "P3", "P4", "P15"],
    ["Мосты", "Карты", "Почва", "Роботы", "Сад"],
]
PEOPLE = [
    ["Ana Ruiz", "Null", "007", "Bo", "Şen", "O'Neill", "Li Na", "Max"],
    [f"S{number}" for number in range(1, 9)],
]


def written(layout, lists, places, rng):
    """Rows for these lists, and whether their columns may be shuffled."""
    name, choice, question, place, rank = rng.choice(WORDINGS)

    def matrix(headings, cell):
        rows = [
            [p, *(cell(row.index(q) + 1) if q in row else "" for q in places)]
            for p, row in lists.items()
        ]
        return [[name, *headings], *rows]

    if layout == "choices":
        turns = choice if isinstance(choice, list) else [choice.format(n=n) for n in (1, 2, 3)]
        rows = [[p, *row, "", "", ""][:4] for p, row in lists.items()]
        return [[name, *turns], *rows], name != "Oppilas"
    if layout == "reversed grid":
        turns = [f"{question} [{turn} choice]" for turn in ("First", "2nd", "Third")]
        return [[name, *turns], *([p, *row, "", "", ""][:4] for p, row in lists.items())], True
    if layout == "grid":
        cell = rng.choice([str, "Choice {}".format, ["", "1st", "2nd", "3rd"].__getitem__])
        return matrix([f"{question} [{q}]" for q in places], cell), True
    if layout == "qualtrics":
        header, *rows = matrix([f"{question} now please - {q}" for q in places], str)
        labels = ["Q1", *(f"Q2_{n}" for n in range(len(places)))]
        return [labels, header, [json.dumps({"ImportId": q}) for q in labels], *rows], True
    if layout in ("ranks", "scores"):
        return matrix(places, str if layout == "ranks" else lambda rank: str(1 - rank / 8)), True
    if layout == "cell":
        join = rng.choice(
            ["; ".join, lambda row: "".join(f"{q};" for q in row), json.dumps, "\n".join]
        )
        return [[name, question], *([p, join(row)] for p, row in lists.items())], True
    if layout == "long":
        start = rng.randint(0, 1)
        rows = [[p, q, str(n)] for p, row in lists.items() for n, q in enumerate(row, start)]
        return [[name, place, rank], *rng.sample(rows, len(rows))], True
    return [[p, *row] for p, row in lists.items()], False


LAYOUTS = (
    "choices",
    "reversed grid",
    "grid",
    "qualtrics",
    "ranks",
    "scores",
    "cell",
    "long",
    "lists",
)


def random_file(layout, rng):
    places, people = rng.choice(PLACES), rng.choice(PEOPLE)
    people = rng.sample(people, rng.randint(6, len(people)))
    lists = {p: rng.sample(places, rng.choice([1, 2, 3, 3, 3])) for p in people}
    if layout == "lists" and lists[people[0]][:2] == ["P1", "P2"]:  # it could be a header
        lists[people[0]].reverse()
    rows, may_shuffle = written(layout, lists, places, rng)
    if may_shuffle and rng.random() < 0.5:
        order = rng.sample(range(len(rows[0])), len(rows[0]))
        rows = [[row[column] for column in order] for row in rows]
    return lists, rows


@pytest.mark.parametrize("layout", LAYOUTS)
@settings(max_examples=settings().max_examples // 2)
@given(seeds)
def test_random_markets_in_other_words_read_back(tmp_path_factory, layout, seed):
    rng = random.Random(seed)
    lists, rows = random_file(layout, rng)
    way = rng.choice(["utf-8", "utf-16", "semicolons", "tabs", "titles", "empty columns", "xlsx"])
    assert lists_in(tmp_path_factory.mktemp("r"), WAYS[way](rows)) == lists


NOISE = [
    "",
    ",",
    "\n",
    '"',
    "1",
    "-",
    ";",
    ",,\n",
    "Name",
    "1e999",
    "\r",
    "²",
    "[",
    ")",
    " - ",
    ":",
]


@settings(max_examples=5 * settings().max_examples)
@given(seeds)
def test_damaged_text_gives_a_market_or_an_input_error(tmp_path_factory, seed):
    rng, folder, paths = random.Random(seed), tmp_path_factory.mktemp("d"), []
    for name in ("left", "right", "seats")[: rng.choice([1, 1, 2, 3])]:
        rows = rng.choice(
            [random_file(rng.choice(LAYOUTS), rng)[1], rows_of(rng.choice(FILES[:4]))]
        )
        rows = [["a", "b"], ["P1", "2"]] if name == "seats" else rows[: rng.choice([1, 2, 3, 99])]
        text = as_csv(row[: rng.choice([1, 2, 99, 99, 99, 99, 99])] for row in rows)
        for _ in range(rng.randint(0, 4)):
            at = rng.randint(0, len(text))
            text = text[:at] + rng.choice(NOISE) + text[at + rng.choice([0, 1, 9, 99]) :]
        paths.append(save(folder / f"{name}.csv", text))
    options = [
        {"layout": rng.choice(["choices", "matrix", "lists", "cell", "long"])},
        {"name_column": rng.choice(["Name", 1, 2]), "columns": [2, 3][: rng.randint(0, 2)]},
        {rng.choice(["supervisors", "pinned", "forbidden", "roster", "minimums"]): paths[-1]},
        {"merit": "Rank"},
        {"one_pool": True},
    ]
    try:
        market = em.read(*paths, **rng.choice(options + [{}] * 5))
    except em.InputError as error:
        faults = error.faults
    else:
        fields = market.to_dicts()
        assert (em.Market.roommates if "lists" in fields else em.Market.from_dicts)(
            **fields
        ) == market
        return
    assert all(fault.endswith((".", "?")) for fault in faults)


@pytest.mark.parametrize("way", ["xlsx", "xls", "ods", "parquet", "json"])
def test_damaged_bytes_give_a_market_or_an_input_error(tmp_path, way):
    rows, rng, refused = rows_of(SAMPLES / "long-table.csv"), random.Random(0), 0
    sound = {"parquet": parquet, "json": lambda _: json.dumps({"left": EXPECTED}).encode(), **WAYS}[
        way
    ](rows)
    for _ in range(12 if way == "parquet" else 60):
        data = bytearray(sound[: rng.choice([len(sound)] * 5 + [len(sound) // 2])])
        for _ in range(rng.randint(1, 4)):
            data[rng.randrange(len(data))] = rng.randrange(256)
        try:
            em.read(save(tmp_path / f"left.{way}", bytes(data)))
        except em.InputError:
            refused += 1
    assert refused > 3
