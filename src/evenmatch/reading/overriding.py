"""What was asked for, as one scheme: a written one or bare files, with the flags on top."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from evenmatch.core.errors import InputError
from evenmatch.core.paths import as_path
from evenmatch.reading.building.beside import columns_beside, named_beside
from evenmatch.reading.building.framing import Frame, framed
from evenmatch.reading.building.opening import opened
from evenmatch.reading.guessing.options import ReadOptions
from evenmatch.reading.scheme import forms
from evenmatch.reading.scheme.forms import is_scheme
from evenmatch.reading.scheme.keys import (
    ANY,
    Block,
    FromColumn,
    FromColumns,
    Merit,
    Places,
    Scheme,
    with_each_file,
)
from evenmatch.reading.scheme.merit_words import ROW_ORDER, numbered
from evenmatch.reading.scheme.values import Column
from evenmatch.reading.tables.loader import Loader
from evenmatch.rules.merit import Heading
from evenmatch.runtime.lazy import on_first_call

with on_first_call():
    from evenmatch.reading.scheme.parsing import parsed_scheme


def given_scheme(
    loader: Loader, left: Path, right: Path | None, rules: dict[str, Any], flags: ReadOptions
) -> Scheme:
    """The flags that describe a table are left to the guesser, which knows its columns."""
    if right and is_scheme(right):
        raise InputError(f"{right} is a scheme, which names all the files. Give it first, as LEFT.")
    scheme = _written_scheme(loader, left) if is_scheme(left) else Scheme((Block(file=str(left)),))
    # A file that a scheme already describes need not be guessed at again.
    described = {Path(part.file) for part in scheme.files()} if is_scheme(left) else set()
    if right and right not in described:
        scheme = replace(scheme, right=(Block(file=str(right)),))
    given = {rule: _as_rule(rule, v, loader) for rule, v in rules.items() if v is not None}
    if isinstance(seats := given.get("capacities"), Places) and Path(seats.file) in described:
        del given["capacities"]
    if flags.one_pool:
        given["one_pool"] = True
    scheme = _with_rules(scheme, given, loader)
    return _with_encoding(scheme, flags.encoding) if flags.encoding else scheme


def files_named(path: Path, contents: Mapping[Path, bytes] | None = None) -> list[Path]:
    """Those that a scheme names. What is wrong with it is said when it is read."""
    loader, found = Loader([], contents), []
    # A pipe reads only once.
    if is_scheme(path) and (contents is not None or path.is_file()):
        with suppress(InputError):
            for part in _written_scheme(loader, path).files():
                with suppress(InputError):
                    found += loader.matching(Path(part.file))
    return found


def _written_scheme(loader: Loader, path: Path) -> Scheme:
    if (text := loader.text(path)) is None:
        raise InputError(f"{path} is not a text file, so it is no scheme. Give it another suffix.")
    return parsed_scheme(text, path)


def _with_rules(scheme: Scheme, given: dict[str, Any], loader: Loader) -> Scheme:
    """A file of capacities is the table of places."""
    rules = {**scheme.rules, **given}
    if isinstance(rules.get("capacities"), Places):
        scheme = replace(scheme, places=rules.pop("capacities"))
    idle = named_beside({rule: value for rule, value in scheme.rules.items() if rule in given})
    return replace(
        scheme, rules=rules, left=tuple(_without(idle, block, loader) for block in scheme.left)
    )


def _without(columns: tuple[Column, ...], block: Block, loader: Loader) -> Block:
    """A rule's column does not join the lists when a flag overrides that rule."""
    is_open = not block.shapes or ANY in (block.grid, *(block.choices or ()))
    if not (columns and is_open):
        return block
    with suppress(InputError):  # a rule may name a column loosely, but `unused` may not
        table = opened(loader, block)[0][1]
        frame = framed(table, block, []) if block.header else Frame(table.without_titles([]))
        found = frame.names_of(columns_beside(frame, columns))
        columns = found or tuple(named for named in columns if named != ROW_ORDER)
    return replace(block, unused=(*(block.unused or ()), *columns) or None)


def _as_rule(rule: str, value: Any, loader: Loader) -> Any:
    if forms.is_repeated(rule, value) and all(isinstance(each, str | PathLike) for each in value):
        return forms.joined([_as_rule(rule, each, loader) for each in value])
    try:
        value = forms.as_typed(rule, value)
    except ValueError as remedy:
        raise InputError(f"{rule} is {value!r:.80}. {remedy}") from None
    is_text = isinstance(value, str)
    is_file = forms.names_file(rule, value, loader.has(value)) if is_text else False
    if (kind := forms.file_kind(rule)) and (is_file or isinstance(value, PathLike)):
        return kind(file=str(as_path(value)))
    headings = value if isinstance(value, list) else [value]
    if rule == "merit" and headings and all(isinstance(each, Heading) for each in headings):
        return Merit(column=tuple(map(numbered, headings)))
    if is_text and forms.column_kind(rule):
        column = numbered(value)
        is_single = forms.column_kind(rule) is FromColumn
        return FromColumn(column=column) if is_single else FromColumns(column=(column,))
    return value


def _with_encoding(scheme: Scheme, encoding: str) -> Scheme:
    def encoded(part: Any) -> Any:
        return with_each_file(part, lambda file: replace(file, encoding=encoding))

    return replace(
        scheme,
        left=tuple(map(encoded, scheme.left)),
        right=tuple(map(encoded, scheme.right)),
        places=encoded(scheme.places),
        rules={rule: encoded(value) for rule, value in scheme.rules.items()},
    )
