"""What reading and writing our own JSON must agree on."""

from typing import Any

#: The latest. Every earlier version must still open: see tests/saved.
FORMAT_VERSION = 2
#: The fields of version 1 whose keys are names. With an integer among them, it is a list of pairs.
BY_NAME = ("left", "right", "lists", "capacities", "minimums", "supervisors", "pinned")
#: From version 2, any other mapping that JSON's keys would change is {KEYED: its pairs}.
KEYED = "by_name"


def with_keys_kept(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return list(map(with_keys_kept, value))
    if not isinstance(value, dict):
        return value
    kept = {key: with_keys_kept(item) for key, item in value.items()}
    is_plain = all(isinstance(key, str) for key in kept) and [*kept] != [KEYED]
    return kept if is_plain else {KEYED: list(map(list, kept.items()))}


def with_keys_restored(value: Any) -> Any:
    """It raises ValueError or TypeError for what `with_keys_kept` cannot have written."""
    if isinstance(value, list):
        return list(map(with_keys_restored, value))
    if not isinstance(value, dict):
        return value
    pairs = value[KEYED] if [*value] == [KEYED] else value.items()
    restored = {_as_key(key): with_keys_restored(item) for key, item in pairs}
    if len(restored) < len(pairs):
        raise ValueError("a name is repeated")
    return restored


def _as_key(key: Any) -> Any:
    """JSON makes a list of a couple's two names."""
    return tuple(key) if isinstance(key, list) and len(key) == 2 else key
