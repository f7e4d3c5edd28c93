"""A scheme's [match], which says how to match."""

from typing import Any

from evenmatch.core.market import Market, model_of

#: The keys that every method takes. The others are options of the scheme's own method.
SETTINGS = ("method", "ties", "seed", "time_limit")


def settings_of(market: Market) -> dict[str, Any]:
    return {name: value for name, value in model_of(market).origin.settings if name in SETTINGS}


def options_of(market: Market, method: str | None) -> dict[str, Any]:
    """Nothing, unless `method` is the scheme's."""
    if method != settings_of(market).get("method"):
        return {}
    return {name: value for name, value in model_of(market).origin.settings if name not in SETTINGS}
