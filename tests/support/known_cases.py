"""The files in tests/cases, and their right lists."""

import json

from answering import holds
from command import TESTS

CASES = {
    path.parent: json.loads(path.read_text("utf-8"))
    for path in sorted(TESTS.glob("cases/*/expected.json"))
}


def files_of(folder):
    return {role: folder / name for role, name in CASES[folder]["files"].items()}


def is_right(market, folder):
    expected = CASES[folder]
    left = expected["left"]
    if folder.name == "namesakes-with-numbers":  # only namesakes are shown with their numbers
        names = [name.partition(" (")[0] for name in left]
        shown = [
            full if names.count(name) > 1 else name for name, full in zip(names, left, strict=True)
        ]
        left = dict(zip(shown, left.values(), strict=True))
    supervisors = market.to_dicts().get("supervisors")
    return holds(market, left, expected.get("right"), expected.get("capacities")) and (
        supervisors == expected.get("supervisors")
    )
