"""A market as the rest of the package sees it: checked, linked and by number."""

import hashlib
import json
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from evenmatch.core.arrays import frozen
from evenmatch.core.frozen_dict import FrozenDict
from evenmatch.core.intake.parts import Parts
from evenmatch.core.linking import link, without_right_lists
from evenmatch.core.names import Name
from evenmatch.core.residual import Residual
from evenmatch.core.rule_table import RULES
from evenmatch.core.rules import FILL, FIRST_RULES, Rules


class PlaceSources(NamedTuple):
    """What the files say of the places, which the market itself does not show."""

    #: With a timetable, the places and activities that the people's lists name.
    chosen: frozenset[Name] = frozenset()
    #: And those that have a row, or a list, in some file.
    listed: frozenset[Name] = frozenset()
    #: Each place and its supervisor, from a column that no rule caps.
    uncapped: tuple[tuple[str, str], ...] = ()
    #: Whether the timetable's file is the table of places.
    is_by_timetable: bool = False


class Origin(NamedTuple):
    """How a market was read from files."""

    paths: tuple[Path, ...] = ()
    #: For each side, where its lists came from and how they were read.
    descriptions: tuple[str, ...] = ()
    #: What was skipped, repaired or assumed.
    notes: tuple[str, ...] = ()
    #: What a scheme says under [match].
    settings: tuple[tuple[str, Any], ...] = ()
    #: By name, for the people who have one.
    emails: Mapping[Name, str] = FrozenDict()
    places: PlaceSources = PlaceSources()


class Model:
    def __init__(self, parts: Parts, rules: Rules) -> None:
        self.parts, self.rules, self.origin = parts, rules, Origin()
        never_full = rules.headcount(len(parts.people)) + 1
        seats = frozen(np.array([min(c, never_full) for c in parts.capacities], np.int64))
        if parts.right is None:
            self.profile = without_right_lists(parts.left, seats)
        else:
            self.profile = link(parts.left, parts.right, seats)

    @cached_property
    def residual(self) -> Residual:
        return Residual.of(self.parts, self.profile, self.rules)

    @cached_property
    def digest(self) -> str:
        """A fingerprint that ignores the order of the rows. Saved results hold it."""
        people, places, left, right, capacities, _ = self.parts
        right_names = None if self.parts.is_pool else [*places.names]
        digest = hashlib.sha256(json.dumps([[*people.names], right_names, capacities]).encode())
        for lists in (left,) if right is None else (left, right):
            for array in (lists.lengths, lists.targets, lists.all_ranks()):
                digest.update(array.astype("<i4").data)
        if (rules := self.rules).in_force:
            name_index, caps, of_place = rules.supervisors
            numbers = [array.tolist() for array in (of_place, *rules.pinned, *rules.forbidden)]
            leftovers = FILL if rules.fills_fullest else rules.leftovers
            facts = [[*name_index.names], caps, rules.minimums, rules.may_close, leftovers]
            digest.update(json.dumps([*facts, *numbers]).encode())
        for name in sorted(rules.in_force.keys() - {*FIRST_RULES}):
            value = (RULES[name].fingerprint or RULES[name].saved)(self.parts, rules)
            digest.update(json.dumps([name, _in_one_order(value)]).encode())
        return f"sha256:{digest.hexdigest()}"


def _in_one_order(value: Any) -> Any:
    if isinstance(value, dict):
        return sorted([json.dumps(key), _in_one_order(item)] for key, item in value.items())
    return list(map(_in_one_order, value)) if isinstance(value, list | tuple) else value
