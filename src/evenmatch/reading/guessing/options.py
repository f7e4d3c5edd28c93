"""The options that settle how files are read."""

from collections.abc import Collection
from dataclasses import dataclass, fields
from typing import Any, Self

from evenmatch.core.checks import one_of, true_or_false
from evenmatch.core.errors import InputError, did_you_mean
from evenmatch.reading.guessing.hints import SIDE_MARKS, Hints
from evenmatch.reading.guessing.layouts import LAYOUTS
from evenmatch.reading.scheme import values
from evenmatch.reading.scheme.keys import LATEST
from evenmatch.reading.tables.cells import tidy
from evenmatch.rules import RULES

#: A value for the left file and one for the right.
Each = tuple[str | None, str | None]
_DIRECTIONS = ("rows", "columns")


@dataclass(frozen=True)
class ReadOptions:
    layout: Each
    numbers: Each
    left_in: str | None
    right_in: str | None
    one_pool: bool
    sheet: tuple[str, ...]
    people: str | None
    name_column: tuple[str, ...]
    columns: tuple[str, ...]
    unused: tuple[str, ...]
    scale: tuple[str, ...]
    no: tuple[str, ...]
    seats_in: str | None
    latest: str | None
    encoding: str | None

    @classmethod
    def and_rules(cls, given: dict[str, Any]) -> tuple[Self, dict[str, Any]]:
        known = [*(field.name for field in fields(cls)), *RULES]
        if unknown := [name for name in given if name not in known]:
            raise InputError(
                *(
                    f"read has no option {name!r}. It takes {', '.join(known)}."
                    + did_you_mean(name, known)
                    for name in unknown
                )
            )

        def word(option: str, allowed: Collection[str]) -> str | None:
            return None if given.get(option) is None else one_of(given[option], option, allowed)

        def texts(option: str) -> tuple[str, ...]:
            return _texts(given.get(option), option)

        options = cls(
            layout=_each(given.get("layout"), "layout", LAYOUTS),
            numbers=_each(given.get("numbers"), "numbers", ("ranks", "scores")),
            left_in=word("left_in", _DIRECTIONS),
            right_in=word("right_in", _DIRECTIONS),
            one_pool=true_or_false(given.get("one_pool", False), "one_pool"),
            sheet=texts("sheet"),
            people=next(iter(texts("people")), None),
            name_column=texts("name_column"),
            columns=texts("columns"),
            unused=texts("unused"),
            scale=texts("scale"),
            no=texts("no"),
            seats_in=next(iter(texts("seats_in")), None),
            latest=word("latest", LATEST),
            encoding=_encoding(given.get("encoding")),
        )
        return options, {rule: given[rule] for rule in RULES if given.get(rule) is not None}

    def hints(self, side: int) -> Hints:
        """What they say of the left side's table (0), or the right's (1)."""

        def own(items: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(item for item in items if not item.startswith(SIDE_MARKS[1 - side]))

        return Hints(
            layout=self.layout[side],
            numbers=self.numbers[side],
            lists_in=(self.left_in, self.right_in)[side],
            seats_in=self.seats_in,
            latest=self.latest,
            is_right=side == 1,
            name_column=own(self.name_column),
            columns=own(self.columns),
            unused=own(self.unused),
            scale=own(self.scale),
            no=own(self.no),
        )

    def answering(self, settled: dict[str, Any], side: int, has_two_tables: bool) -> dict[str, Any]:
        """The options to set, so that one side's hints gain these."""
        options: dict[str, Any] = {}
        for hint, value in settled.items():
            if hint == "lists_in":
                options[("left_in", "right_in")[side]] = value
            elif hint in ("layout", "numbers") and has_two_tables:
                both = [before or "" for before in getattr(self, hint)]
                both[side] = value
                options[hint] = ",".join(both)
            elif hint == "sheet":
                options[hint] = (*self.sheet, *value)
            elif isinstance(value, tuple) and hint not in RULES:
                is_marked = has_two_tables and (side or hint in ("no", "scale"))
                added = (SIDE_MARKS[side] + item if is_marked else item for item in value)
                options[hint] = tuple(dict.fromkeys((*getattr(self, hint), *added)))
            else:
                options[hint] = value
        return options


def _texts(option: Any, label: str) -> tuple[str, ...]:
    items = [] if option is None else option if isinstance(option, list | tuple) else [option]
    if not all(isinstance(item, str | int | float) for item in items):
        raise InputError(f"{label} is {option!r}. Give a name, or a list of names.")
    return tuple(dict.fromkeys(tidy(str(item)) for item in items))


def _encoding(name: Any) -> str | None:
    try:
        return None if name is None else values.code_page(name)
    except values.WrongValueError as remedy:
        raise InputError(f"encoding is {name!r}. {remedy}") from None


def _each(option: Any, label: str, allowed: Collection[str]) -> Each:
    if option is None:
        return None, None
    given = option.split(",", 1) if isinstance(option, str) else [option]
    left, right = (
        None if value == "" else one_of(value, label, allowed) for value in (given[0], given[-1])
    )
    return left, right
