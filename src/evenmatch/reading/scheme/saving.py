"""A scheme as TOML, with comments."""

import os
import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

from evenmatch.reading.scheme.keys import File, Merit, Scheme
from evenmatch.reading.scheme.values import Pairs

_WIDTH, _COMMENTS_AT = 100, 36
_OPENING = "What these files mean. Give this file to any evenmatch command in place of LEFT."
#: One of these is clearer alone than in a list.
_ALONE = {"name", "id", "header", "split", "separator", "fill_down", "times", "column"}


def scheme_text(scheme: Scheme, folder: Path, remarks: Mapping[str, Sequence[str]]) -> str:
    """Its files are named as from `folder`. `remarks` go above their section, or "" at the top."""
    parts = [_comments([_OPENING, *remarks.get("", ())])]
    for side in ("left", "right"):
        blocks = getattr(scheme, side)
        for number, block in enumerate(blocks):
            above = _comments(() if number else remarks.get(side, ()))
            parts.append([*above, f"[[{side}]]" if blocks[1:] else f"[{side}]"])
            parts[-1] += _lines(block, folder)
    if scheme.places:
        parts.append([*_comments(remarks.get("places", ())), "[places]"])
        parts[-1] += _lines(scheme.places, folder)
    for section in ("rules", "match"):
        if given := getattr(scheme, section):
            parts.append([f"[{section}]"])
            parts[-1] += (f"{key} = {_toml(value, folder)}" for key, value in given.items())
    return "\n\n".join(map("\n".join, parts)) + "\n"


def _comments(remarks: Sequence[str]) -> list[str]:
    # A line break or a control letter in a cell must not end the comment.
    lines = (line for remark in remarks for line in remark.split("\n"))
    plain = ("".join(c if c.isprintable() else " " for c in line) for line in lines)
    return [f"# {part}" for line in plain for part in textwrap.wrap(line, _WIDTH - 2)]


def _lines(record: File, folder: Path) -> Iterator[str]:
    comments = {key.name: key.metadata["comment"] for key in fields(record)}
    for key, value in _keys(record, folder).items():
        line, comment = f"{key} = {_toml(value, folder)}", comments[key]
        if len(line) > _WIDTH and isinstance(value, tuple):
            yield f"{key} = [".ljust(_COMMENTS_AT) + f"  # {comment}"
            yield from (f"    {_toml(item, folder)}," for item in value)
            yield "]"
        elif comment and max(len(line), _COMMENTS_AT) + len(comment) + 4 > _WIDTH:
            yield from (f"# {key}: {comment}", line)
        else:
            yield f"{line.ljust(_COMMENTS_AT)}  # {comment}" if comment else line


def _keys(record: Any, folder: Path) -> dict[str, Any]:
    found = {key.name: getattr(record, key.name) for key in fields(record)}
    found = {key: value for key, value in found.items() if value is not None}
    if "file" in found:
        found["file"] = _relative(found["file"], folder)
    for key in found.keys() if isinstance(record, Merit) else _ALONE & found.keys():
        found[key] = found[key][0] if _is_one(found[key]) else found[key]
    return found


def _is_one(items: Any) -> bool:
    return isinstance(items, tuple) and len(items) == 1 and not isinstance(items[0], tuple)


def _relative(file: str, folder: Path) -> str:
    path = Path(file)
    try:
        # From a folder that is a link, ".." leads elsewhere than it seems to.
        return Path(os.path.relpath(path.parent.resolve() / path.name, folder.resolve())).as_posix()
    except ValueError:  # another drive
        return path.resolve().as_posix()


def _key(name: str, folder: Path) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _toml(name, folder)


def _toml(value: Any, folder: Path) -> str:
    import tomlkit

    if is_dataclass(value):
        value = _keys(value, folder)
    elif isinstance(value, Pairs):
        value = {key: item for key, item in value._asdict().items() if item is not None}
    if isinstance(value, Mapping):
        items = (f"{_key(k, folder)} = {_toml(v, folder)}" for k, v in value.items())
        return f"{{ {', '.join(items)} }}" if value else "{}"
    if isinstance(value, tuple | list):
        return f"[{', '.join(_toml(item, folder) for item in value)}]"
    if isinstance(value, str):  # tomlkit would write an escape as \e, which TOML 1.0 lacks
        parts = (tomlkit.string(part).as_string()[1:-1] for part in value.split("\x1b"))
        return '"' + "\\u001b".join(parts) + '"'
    return tomlkit.item(value).as_string()
