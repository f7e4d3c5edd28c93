"""TOML to a scheme. It is only data: nothing in it runs."""

import os
import re
import tomllib
from collections.abc import Collection
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from evenmatch.core.errors import Faults, InputError, did_you_mean
from evenmatch.reading.scheme import forms, values
from evenmatch.reading.scheme.forms import is_scheme as is_scheme
from evenmatch.reading.scheme.keys import ANY, Block, File, FromColumn, Merit, Places, Scheme
from evenmatch.reading.scheme.settings import SETTINGS
from evenmatch.registry import methods
from evenmatch.rules import RULES

MOST_LETTERS, MOST_BLOCKS = 10_000_000, 1000
_RULES = (*RULES, *forms.UNRECORDED)
#: A grid of activities by periods says what these would.
_NOT_BY_GRID = ("name", "times")


def parsed_scheme(text: str, path: Path) -> Scheme:
    """Its files are named as from the present folder."""
    if len(text) > MOST_LETTERS:
        raise InputError(f"{path} is too long for a scheme. The limit is {MOST_LETTERS:,} letters.")
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{path} is not sound TOML: {error}. Put quotation marks round text, and single "
            "ones round text that has a backslash."
        ) from None
    parser = _Parser(path)
    scheme = parser.scheme(document)
    parser.faults.raise_any()
    return scheme


class _Parser:
    def __init__(self, path: Path) -> None:
        self._path, self.faults = path, Faults()

    def scheme(self, document: dict[str, Any]) -> Scheme:
        sections = self._known(document, [key.name for key in fields(Scheme)], "")
        if not sections.get("left") and not self.faults:
            self._blame("", "it has no [left]. Add that, with the people's file.")
        left, right = (self._blocks(sections.get(side, []), side) for side in ("left", "right"))
        places = sections.get("places")
        rules = self._known(sections.get("rules", {}), _RULES, "[rules]")
        options = (option for record in methods().values() for option in record.options)
        settings = self._known(sections.get("match", {}), {*SETTINGS, *options}, "[match]")
        if isinstance(weights := settings.get("weights"), str) or _has_text(weights, "file"):
            settings["weights"] = self._record(File, _as_table(weights, "file"), "[match] weights")
        return Scheme(
            left,
            right,
            None if places is None else self._record(Places, places, "[places]"),
            {rule: self._rule(rule, value) for rule, value in rules.items()},
            settings,
        )

    def _blame(self, where: str, problem: str) -> None:
        self.faults.add(f"{self._path}{', ' * bool(where)}{where}: {problem}")

    def _known(self, given: Any, known: Collection[str], where: str) -> dict[str, Any]:
        if not isinstance(given, dict):
            self._blame(
                where, f"this is not one table of keys. Write {where} on a line above them."
            )
            return {}
        for key in (key for key in given if key not in known):
            remedy = did_you_mean(key, known) or f" Use: {', '.join(sorted(known))}."
            self._blame(where, f"there is no key {key!r}.{remedy}")
        return {key: value for key, value in given.items() if key in known}

    def _record(self, kind: type, given: Any, where: str) -> Any:
        keys, found = {key.name: key for key in fields(kind)}, {}
        before = len(self.faults)
        for key, value in self._known(given, keys, where).items():
            try:
                found[key] = keys[key].metadata["check"](value)
            except values.WrongValueError as remedy:
                self._blame(where, f"{key} is {value!r:.80}. {remedy}")
        needed = next(iter(keys))
        if needed not in found and len(self.faults) == before:
            self._blame(where, f'it names no {needed}. Add {needed} = "...".')
        record = kind(**found)
        if (
            kind is Places
            and (other := next((k for k in _NOT_BY_GRID if k in found), None))
            and record.grid
        ):
            self._blame(where, f"it has both grid and {other}. Keep one.")
        return replace(record, file=self._located(record.file)) if "file" in found else record

    def _located(self, file: str) -> str:
        file = file if os.sep == "\\" else re.sub(r"\\(?=[^\\])", "/", file)  # written on Windows
        return str(self._path.parent / file)

    def _blocks(self, given: Any, side: str) -> tuple[Block, ...]:
        tables = given if isinstance(given, list) else [given]
        if len(tables) > MOST_BLOCKS:
            self._blame(f"[[{side}]]", f"there are {len(tables):,}. The limit is {MOST_BLOCKS:,}.")
            return ()
        blocks = []
        for number, table in enumerate(tables, 1):
            where = f"[[{side}]] number {number}" if tables[1:] else f"[{side}]"
            n_faults = len(self.faults)
            blocks.append(self._record(Block, table, where))
            if len(self.faults) == n_faults:  # a key that was refused would seem to be missing
                self._check_together(blocks[-1], where)
            if blocks[-1].period and side == "right":
                self._blame(where, "period goes with the people's lists. Remove it here.")
        return tuple(blocks)

    def _check_together(self, block: Block, where: str) -> None:
        shapes = block.shapes
        if len(shapes) > 1:
            self._blame(where, f"it has both {shapes[0]} and {shapes[1]}. Give each its own block.")
            return
        if block.name and block.name_from:
            self._blame(where, "it has both name and name_from. Keep one.")
        if _rates_many_columns(block.pairs) and block.scale is None:
            self._blame(where, 'its pairs have several columns. Add scale = "ranks" or "scores".')
        given = block.given()
        for key in (key for key in fields(block) if key.name in given and key.metadata["of"]):
            goes_with = f"{key.name} goes with {' or '.join(key.metadata['of'])}"
            if not shapes:  # a guessed shape might have no use for it
                self._blame(where, f"{goes_with}. Add that, to say which columns are meant.")
            elif shapes[0] not in key.metadata["of"]:
                self._blame(where, f"{goes_with}, not {shapes[0]}. Remove it.")

    def _rule(self, rule: str, value: Any) -> Any:
        if forms.is_repeated(rule, value) and all(map(_names_source, value)):
            return forms.joined([self._rule(rule, each) for each in value])
        try:
            value = forms.as_typed(rule, value)
        except ValueError as remedy:
            self._blame("[rules]", f"{rule} is {value!r:.80}. {remedy}")
        is_text = isinstance(value, str)
        # Beside a number, "file" is the name of a place.
        has_file = _has_text if rule in ("capacities", "minimums") else _has
        is_file = forms.names_file(rule, value) if is_text else has_file(value, "file")
        if (kind := forms.file_kind(rule)) and (is_file or rule == "eligible"):
            return self._source(rule, kind, _as_table(value, "file"))
        if (column := forms.column_kind(rule)) and (is_text or _names_columns(rule, value)):
            return self._source(rule, column, _as_table(value, "column"))
        return value

    def _source(self, rule: str, kind: type, given: dict[str, Any]) -> Any:
        where, allowed = f"[rules] {rule}", forms.HOLDS.get(rule, ())
        if "file" not in given:  # a row beside the lists is one person's
            allowed = tuple(word for word in allowed if word != "groups")
        source = self._record(kind, given, where)
        if (holds := getattr(source, "holds", None)) not in (None, *allowed):
            remedy = f"Use one of: {', '.join(allowed)}." if allowed else "Remove it."
            self._blame(where, f"holds is {holds!r}. {remedy}")
        if getattr(source, "column", None) == ():
            self._blame(where, "column is []. Give at least one.")
        is_scaled = isinstance(source, Merit) and source.column and source.scale is not None
        if is_scaled and len(source.scale) != len(source.column):
            self._blame(where, "its scale does not fit its columns. Give one for each.")
        return source


def _rates_many_columns(pairs: values.Pairs | None) -> bool:
    if pairs is None or pairs.value is None:
        return False
    return len(pairs.place_parts) > 1 or ANY in str(pairs.place)


def _has(value: Any, key: str) -> bool:
    return isinstance(value, dict) and isinstance(value.get(key), str | int)


def _has_text(value: Any, key: str) -> bool:
    return _has(value, key) and isinstance(value[key], str)


def _names_columns(rule: str, value: Any) -> bool:
    may_be_several = forms.column_kind(rule) is not FromColumn and isinstance(value, dict)
    return _has(value, "column") or (may_be_several and "column" in value)


def _names_source(value: Any) -> bool:
    return isinstance(value, str) or _has(value, "file") or _names_columns("kinds", value)


def _as_table(value: Any, key: str) -> Any:
    return {key: value} if isinstance(value, str) else value
