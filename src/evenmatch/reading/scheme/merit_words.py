"""Merit as the flag gives it: headings, each with any of its keys after colons."""

import re
from collections.abc import Iterator
from typing import Any

from evenmatch.reading.scheme.keys import DATES, Merit
from evenmatch.reading.scheme.values import Column

#: It stands among the columns, for the order of the rows.
ROW_ORDER = "row-order"
#: By scale.
BEST = {"ranks": "lowest", "scores": "highest", "earliest": "earliest", "latest": "latest"}
_KEYS = {
    **{word: {"scale": scale} for scale, best in BEST.items() for word in (scale, best)},
    **{word: {"dates": word} for word in DATES},
    "blank-last": {"blank": "last"},
}


def numbered(text: str) -> Column:
    number = re.fullmatch(r"#([1-9]\d{0,8})", text)
    return int(number[1]) if number else str(text)


def meanings(named: Column) -> Iterator[tuple[Column, dict[str, Any]]]:
    """The column and the keys that it could give. The whole is first, as a heading may end so.

    >>> [*meanings("#3:latest")]
    [('#3:latest', {}), (3, {'scale': 'latest'})]
    """
    keys: dict[str, Any] = {}
    yield named, keys
    while isinstance(named, str):
        named, _, word = named.rpartition(":")
        if not named.strip() or word.strip() not in _KEYS:
            return
        named, keys = numbered(named), _KEYS[word.strip()] | keys
        yield named, keys


def as_flags(merit: Merit, at: int, word: str) -> dict[str, tuple[str, ...]]:
    """The options that say the same, with one more word for the column `at`."""
    texts = [f"#{named}" if isinstance(named, int) else named for named in merit.column]
    words = [[scale] for scale in merit.scale or [""] * len(texts)]
    words[at] += [merit.dates or "", "blank-last" * bool(merit.blank), word]
    both = zip(texts, words, strict=True)
    return {"merit": tuple(":".join(filter(None, [text, *own])) for text, own in both)}
