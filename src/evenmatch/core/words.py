"""Numbers and names in sentences."""

import math
from collections.abc import Callable, Sequence
from typing import Any

#: A spreadsheet takes text that starts so for a formula, unless an apostrophe comes first.
FORMULA_START = r"'*[-+=@]"


def count(number: float, one: str, many: str = "") -> str:
    amount = "unlimited" if number == math.inf else f"{number:,}"
    return f"{amount} {one if number == 1 else many or one + 's'}"


def they_have(names: Sequence[Any], verb: str, number: float, noun: str, bound: str = "") -> str:
    """What some people or places have, need or take in all.

    >>> they_have(["X"], "have", 3, "seat"), they_have(["X", "Y"], "need", 1, "person")
    ("'X' has 3 seats", "'X' and 'Y' need 1 person between them")
    """
    amount = bound + count(number, noun, "people" * (noun == "person"))
    if len(names) == 1:
        return f"{names[0]!r} {'has' if verb == 'have' else verb + 's'} {amount}"
    return f"{listing(names, 6)} {verb} {amount} between them"


def ordinal(number: int) -> str:
    is_teen = number % 100 in (11, 12, 13)
    return f"{number}{'th' if is_teen else {1: 'st', 2: 'nd', 3: 'rd'}.get(number % 10, 'th')}"


def shortened(text: str, most: int = 80) -> str:
    return text if len(text) <= most else f"{text[: most - 3]}..."


def listing(
    names: Sequence[Any], most: int = 10, shown: Callable[[Any], str] = repr, last: str = "and"
) -> str:
    """Names joined by commas and "and".

    >>> listing(["Ana", "Bo", "Cy", "Di"], most=2)
    "'Ana', 'Bo' and 2 more"
    """
    items = [*map(shown, names[:most]), *[f"{len(names) - most:,} more"] * (len(names) > most)]
    return f" {last} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
