"""The names in a cell that holds several."""

import json
import re
from collections.abc import Collection, Sequence
from contextlib import suppress

from evenmatch.reading.tables.cells import name_key, tidy
from evenmatch.reading.tables.texts import Texts

LINE_BREAK = "\n"
#: Each name in a cell, with its tier.
Pieces = list[tuple[str, int]]
_NUMBERED = re.compile(r"\d{1,3}[.)] ")
_MOST_PARTS_IN_NAME = 8


def pieces_of(
    texts: Texts, code: int, separators: Sequence[str], whole: Collection[str], is_ordered: bool
) -> Pieces:
    """`whole` has the keys of names that are to be left as they are."""
    text = texts[code]
    if whole and name_key(text) in whole:
        return [(text, 0)]
    if listed := _from_json(text):
        return listed if is_ordered else [(name, 0) for name, _ in listed]
    parts = [without_brackets(text)]
    if LINE_BREAK in separators:
        parts = texts.lines.get(code, parts)
    for separator in separators:
        parts = [name for part in parts for name in _split(part, separator, whole)]
    names = [
        part if whole and name_key(part) in whole else _bare(part, is_ordered) for part in parts
    ]
    names = [name for name in names if name]
    return _in_tiers(names) if is_ordered else [(name, 0) for name in names]


def without_brackets(text: str) -> str:
    return text[1:-1] if text[:1] + text[-1:] == "[]" else text


def _split(text: str, separator: str, whole: Collection[str]) -> list[str]:
    """At each point, the longest run of parts that makes a whole name stays together."""
    parts = text.split(separator)
    if not whole:
        return [part.strip() for part in parts]
    names, start = [], 0
    while start < len(parts):
        for end in range(min(start + _MOST_PARTS_IN_NAME, len(parts)), start, -1):
            name = separator.join(parts[start:end]).strip()
            if name_key(_bare(name)) in whole:
                break
        names.append(name)
        start = end
    return names


def _bare(piece: str, is_ordered: bool = True) -> str:
    """Without quotation marks, nor the number that it has in a ranking."""
    if is_ordered and (number := _NUMBERED.match(piece)):
        piece = piece[number.end() :]
    return piece[1:-1] if len(piece) > 1 and piece[0] == piece[-1] in "'\"" else piece


def _from_json(text: str) -> Pieces:
    """A nested list is a tie."""
    if text.startswith("["):
        with suppress(ValueError, RecursionError):
            tiers = [item if isinstance(item, list) else [item] for item in json.loads(text)]
            return [(tidy(str(name)), tier) for tier, names in enumerate(tiers) for name in names]
    return []


def _in_tiers(names: list[str]) -> Pieces:
    """Brackets round several names make a tie."""
    pieces, tier, closing = [], 0, ""
    for name in names:
        if not closing and name[0] in "({" and name.count(")") + name.count("}") == 0:
            closing, name = ")" if name[0] == "(" else "}", name[1:]
        elif closing and name.endswith(closing):
            closing, name = "", name[:-1]
        if name.strip():
            pieces.append((name.strip(), tier))
        if not closing:
            tier += 1
    return pieces
