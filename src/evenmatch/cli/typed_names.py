"""Names as someone types them after a flag."""

from typing import Any

from evenmatch.core.market import Market, model_of
from evenmatch.reading.directory import UNKNOWN, Directory


def sides_of(market: Market) -> dict[str, Directory]:
    sides = zip(("left", "right"), model_of(market).parts[:2], strict=True)
    return {side: Directory.exactly(name_index, side) for side, name_index in sides}


def named(text: str, sides: dict[str, Directory]) -> Any:
    """A name, or left:NAME or right:NAME, in the market's own spelling if it has one."""
    found = [side.spelling(text) for side in sides.values() if side.number_of(text) != UNKNOWN]
    if found:
        return text if text in found else found[0]
    side, colon, name = text.partition(":")
    return (side, sides[side].spelling(name)) if colon and side in sides else text
