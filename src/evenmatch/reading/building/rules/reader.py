"""Turns each rule that is given as a file, a sheet or a column into its value."""

from typing import Any

from evenmatch.core.errors import InputError
from evenmatch.reading.building.rules import SOURCES
from evenmatch.reading.building.rules.source import Known, keys_as_text
from evenmatch.reading.scheme.keys import File, sources_in


def is_unread(value: Any) -> bool:
    return bool(sources_in(value))


def read_rule(rule: str, known: Known) -> bool:
    """Says whether it was sound. If not, it is left out, and the faults say why."""
    if not is_unread(given := known.rules.get(rule)):
        return True
    source, value, is_sound = SOURCES[rule], None, False
    read: Any = source.from_file if isinstance(given, File) else source.from_column
    has_columns = any(not isinstance(each, File) for each in sources_in(given))
    with known.faults.collecting():
        if has_columns and not known.blocks:
            raise InputError(
                f"{known.people.source} is not a table, so it has no column of {rule}. Leave that "
                f"out{', or give a file' * bool(source.from_file)}."
            )
        value, is_sound = read(given, known), True
    if value is None:
        del known.rules[rule]
    else:
        known.rules[rule] = value
    return is_sound


def with_text_names(rule: str, value: Any) -> Any:
    if is_unread(value) or isinstance(value, str | bool):
        return value
    return (SOURCES[rule].as_text if rule in SOURCES else keys_as_text)(value)
