"""A control for each rule, from its record: its flag says what it takes."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from evenmatch.core.options import Flag
from evenmatch.core.words import count, listing, shortened
from evenmatch.reading.building.rules import SOURCES
from evenmatch.reading.scheme import forms, keys
from evenmatch.rules import RULES
from evenmatch.web.plan import File
from evenmatch.web.screens.check.controls import Control, Editing, options, tick
from evenmatch.web.screens.check.merit import merit_controls
from evenmatch.web.screens.check.panels import Panel, Sheet
from evenmatch.web.screens.check.roles import RULE, give_role
from evenmatch.web.screens.check.rule_columns import title_of

_OF_TABLES = ("FILE", "HEADING")
_MOST_COLUMNS_OFFERED = 100


class RuleControls(NamedTuple):
    name: str
    title: str
    help: str
    #: What it is now. Nothing, if it is not set.
    state: str
    #: A switch has only these, and they are always in sight.
    ticks: list[Control]
    others: list[Control]
    #: The name of its box for a file, if it takes one.
    box: str


def rule_controls(
    rules: Mapping[str, Any], typed: Mapping[str, str], people: Panel, sheets: list[Sheet]
) -> Iterator[RuleControls]:
    """`typed` has the rows that were typed for some rules."""
    flags = {name: rule.flag for name, rule in RULES.items()} | forms.UNRECORDED
    for name, flag in flags.items():
        value, title = rules.get(name), title_of(name)
        # The table of places sets the seats, but needs a market, which they may be stopping.
        is_set_here = name != "capacities"
        others = list(_of_values(name, flag, value)) if is_set_here else []
        if is_set_here and (forms.file_kind(name) or forms.column_kind(name)):
            others += _of_tables(name, typed.get(name, ""), people, sheets)
        others += merit_controls(value)
        state = "" if value is None or value is False else _in_words(value, name in typed)
        if state and (others or not is_set_here):
            others.append(
                Control(f"{name}-clear", f"Clear {title}", partial(_set, name, None), "button")
            )
        box = f"{name}-file" if is_set_here and forms.file_kind(name) else ""
        about = flag.help.partition(". ")[0].rstrip(".")  # the rest is about typing the flag
        yield RuleControls(
            name, title, f"{about}.", state, [*_ticks(name, flag, value)], others, box
        )


def _set(name: str, value: Any, editing: Editing, _: str) -> None:
    editing.set_rule(name, value)


def _ticks(name: str, flag: Flag, value: Any) -> Iterator[Control]:
    def switch(key: str, text: str, meant: Any) -> Control:
        def apply(editing: Editing, ticked: str) -> None:
            if ticked or editing.rules.get(name) == meant:
                editing.set_rule(name, meant if ticked else None)

        label = f"{title_of(name)}: {text}" if meant is True else text
        return Control(key, label, apply, "tick", tick(value == meant))

    if flag.value is None:
        yield switch(name, flag.help, True)
    for form in RULES[name].forms if name in RULES else ():
        if form.flag.value is None:
            yield switch(f"{name}-{form.ending}", form.flag.help, form.value)


def _of_values(name: str, flag: Flag, value: Any) -> Iterator[Control]:
    kinds = [kind for kind in (flag.value or "").split("|") if kind and kind not in _OF_TABLES]
    if not kinds:
        return

    def apply(editing: Editing, text: str) -> None:
        editing.set_rule(name, _parsed(name, text) if text else None)

    text = _as_typed(name, value)
    if all(kind.isalpha() and kind.islower() for kind in kinds):
        words = dict.fromkeys([*kinds, *filter(None, [text])])
        menu = options(("", "Not set"), *((word, word.capitalize()) for word in words))
        yield Control(name, title_of(name), apply, "menu", text, menu)
    else:
        yield Control(name, title_of(name), apply, value=text, sample=" or ".join(kinds))


def _parsed(name: str, text: str) -> Any:
    value = RULES[name].from_text(text)
    if isinstance(value, str) and (forms.file_kind(name) or forms.column_kind(name)):
        if not text.isdecimal():
            raise ValueError("Give a whole number.")
        return int(text)
    return list(value) if isinstance(value, tuple) else value


def _as_typed(name: str, value: Any) -> str:
    """Nothing, if no text would give this value."""
    items = list(value) if isinstance(value, list | tuple) else None
    joints = ("-", ", ") if "-" in str(RULES[name].flag.value) else (", ",)
    words = [str(item).removesuffix(".0") for item in items or [value]]
    for text in (joint.join(words) for joint in joints):
        with suppress(ValueError):
            if _parsed(name, text) == (items or value):
                return text
    return ""


def _of_tables(name: str, typed: str, people: Panel, sheets: list[Sheet]) -> Iterator[Control]:
    title, kind = title_of(name), forms.file_kind(name)
    has_columns = people.frame and forms.column_kind(name)
    columns = (
        people.frame.table.columns[:_MOST_COLUMNS_OFFERED] if people.frame and has_columns else []
    )
    menu = [(f"column:{c}", f"The column {shortened(people.heading(c))}") for c in columns]
    menu += [(f"table:{n}", f"The table in {sheet}") for n, sheet in enumerate(sheets) if kind]

    def take(editing: Editing, chosen: str) -> None:
        source, _, number = chosen.partition(":")
        if source == "column":
            give_role(people.key, int(number), editing, RULE + name)
        elif kind:
            editing.set_rule(name, kind(**sheets[int(number)]._asdict()))

    def write(editing: Editing, rows: str) -> None:
        take_file(
            editing, name, File(f"{name}.csv", f"{rows}\n".encode(), name, True) if rows else None
        )

    label = f"Take {title} from"
    yield Control(f"{name}-from", label, take, "menu", "", options(("", "Choose…"), *menu))
    if kind:
        sample = SOURCES[name].sample if name in SOURCES else ""
        label = f"Type or paste the rows of {title}"
        yield Control(f"{name}-rows", label, write, "lines", typed, sample=sample)


def take_file(editing: Editing, name: str, file: File | None) -> None:
    editing.plan, source = editing.plan.with_rule_file(name, editing.rules.get(name), file)
    editing.set_rule(name, source)


def _in_words(value: Any, is_typed: bool) -> str:
    if sources := keys.sources_in(value):
        return (
            "as typed"
            if is_typed
            else f"from {listing(list(map(_source_in_words, sources)), 3, str)}"
        )
    if isinstance(value, Mapping):
        return f"set for {count(len(value), 'name')}"
    if isinstance(value, list | tuple):
        is_flat = all(isinstance(item, str | int | float) for item in value)
        return listing(value, 5, str) if is_flat else count(len(value), "entry", "entries")
    return "on" if value is True else str(value)


def _source_in_words(source: Any) -> str:
    if isinstance(source, keys.File):
        return str(Sheet(source.file, source.sheet))
    columns = source.column if isinstance(source.column, tuple) else [source.column]
    return f"the column{'s' * (len(columns) > 1)} {listing(columns, 4)}"
