"""The table's fields in a posted form."""

from collections.abc import Mapping, Sequence

from evenmatch.reading.tables.cells import tidy
from evenmatch.web.places.rows import COLUMNS, CapRow, Row

Form = Mapping[str, list[str]]


def field_of(column: str) -> str:
    return column if column == "seats" else f"places-{column}"


def last(form: Form, field: str) -> str:
    return (form.get(field) or [""])[-1]


def typed_rows(rows: Sequence[Row], form: Form) -> tuple[list[Row], list[str]]:
    """And some notes. A cell that was edited outweighs what is given to every place."""
    every = {c: text for c in COLUMNS if (text := tidy(last(form, f"places-every-{c}")))}
    found, notes = {row.key: row.typed(every) for row in rows}, []
    shown, keys = {row.key: row.texts for row in rows}, form.get("places-row") or [*found]
    for column, heading in COLUMNS.items():
        texts = form.get(field_of(column)) or ()
        if texts and len(texts) != len(keys):
            notes.append(f"{heading}: left as before, since {len(texts):,} came for {len(keys):,}.")
            continue
        for key, text in zip(keys, map(tidy, texts), strict=False):
            if key in shown and text != shown[key][column]:
                found[key] = found[key].typed({column: text})
    return list(found.values()), notes


def typed_caps(rows: Sequence[CapRow], form: Form) -> list[CapRow]:
    keys, texts = (form.get(field) or () for field in ("places-capped", "places-cap"))
    typed = dict(zip(keys, map(tidy, texts), strict=False))
    every = tidy(last(form, "places-every-cap"))

    def text_of(row: CapRow) -> str:
        text = typed.get(row.key, row.text)
        return every if every and text == row.text else text

    return [CapRow(row.name, text_of(row)) for row in rows]
