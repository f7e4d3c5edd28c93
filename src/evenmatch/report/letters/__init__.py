"""A letter to each person who has not withdrawn, from a template."""

from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from evenmatch.core.result import Result, kept_with, matching_of
from evenmatch.report.letters.fields import Fields
from evenmatch.report.letters.template import DEFAULT_TEMPLATE, FIELDS, Template, check_template
from evenmatch.report.timetables import by_period, has_periods

if TYPE_CHECKING:
    import polars as pl

__all__ = [
    "DEFAULT_TEMPLATE",
    "FIELDS",
    "Letter",
    "check_template",
    "letters",
    "merge_table",
    "without_email",
]


class Letter(NamedTuple):
    name: str
    #: Empty if none is known.
    email: str
    text: str


def letters(result: Result, template: str, most: int | None = None) -> list[Letter]:
    """In the order submitted."""
    filled = Template(template).filled
    return [
        Letter(values["{name}"], values["{email}"], filled(values))
        for values in islice(kept_with(result, Fields), most)
    ]


def merge_table(result: Result, template: str) -> "pl.DataFrame":
    """A row for each letter: its fields, each period's places, and its whole text."""
    import polars as pl

    texts = [letter.text for letter in letters(result, template)]
    fields, matching = kept_with(result, Fields), matching_of(result)
    columns: dict[str, list[str | None]] = {
        field.strip("{}"): [values[field] or None for values in fields] for field in FIELDS
    }
    if has_periods(matching):
        periods, days = by_period(matching)
        is_present = matching.is_present[matching.model.parts.people.rows]
        days = [day for day, has_letter in zip(days, is_present, strict=True) if has_letter]
        taken = {*columns, "letter"}
        for number, heading in enumerate(periods, 1):
            while heading.casefold() in taken:  # a mail merge needs them to differ
                heading += "_"
            taken.add(heading.casefold())
            columns[heading] = [day[number] for day in days]
    columns["letter"] = [*texts]
    return pl.DataFrame(columns, dict.fromkeys(columns, pl.String))


def without_email(result: Result) -> list[str]:
    """Of those who get a letter."""
    return [values["{name}"] for values in kept_with(result, Fields) if not values["{email}"]]
