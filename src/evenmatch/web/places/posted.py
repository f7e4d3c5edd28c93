"""The table's fields in a posted form."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from evenmatch.reading.tables.cells import tidy
from evenmatch.web.places.rows import COLUMNS, CapRow, Row

Form = Mapping[str, list[str]]


def field_of(column: str) -> str:
    return column if column == "seats" else f"places-{column}"


def last(form: Form, field: str) -> str:
    return (form.get(field) or [""])[-1]


def given_to_all(rows: Sequence[Row], form: Form) -> list[Row]:
    every = {c: text for c in COLUMNS if (text := tidy(last(form, f"places-every-{c}")))}
    return [row.typed(every) for row in rows] if every else list(rows)


def typed_cells(rows: Sequence[Row], form: Form) -> tuple[dict[str, dict[str, str]], list[str]]:
    """By row's key and column, the texts that are not as they were shown; and some notes."""
    typed, notes = defaultdict[str, dict[str, str]](dict), []
    shown = {row.key: row.texts for row in rows}
    keys = form.get("places-row") or [*shown]
    for column, heading in COLUMNS.items():
        texts = form.get(field_of(column)) or ()
        if texts and len(texts) != len(keys):
            notes.append(f"{heading}: left as before, since {len(texts):,} came for {len(keys):,}.")
            continue
        for key, text in zip(keys, map(tidy, texts), strict=False):
            if key in shown and text != shown[key][column]:
                typed[key][column] = text
    return typed, notes


def typed_caps(rows: Sequence[CapRow], form: Form) -> list[CapRow]:
    keys, texts = (form.get(field) or () for field in ("places-capped", "places-cap"))
    typed = dict(zip(keys, map(tidy, texts), strict=False))
    every = tidy(last(form, "places-every-cap"))

    def text_of(row: CapRow) -> str:
        text = typed.get(row.key, row.text)
        return every if every and text == row.text else text

    return [CapRow(row.name, text_of(row)) for row in rows]
