"""What is left for a method to decide, once the pins have their seats."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from evenmatch.core.arrays import Flags, Ints, frozen, offsets_from, rows_of
from evenmatch.core.costs import NO_RANK, Costs, costs_from, ranks_of_pairs
from evenmatch.core.errors import NoSolution
from evenmatch.core.intake.parts import Parts
from evenmatch.core.linking import link, without_right_lists
from evenmatch.core.lists import UNPLACED, Lists, Profile, strict_lists
from evenmatch.core.rule_table import RULES
from evenmatch.core.rules import Rules
from evenmatch.core.words import count, listing


@dataclass(frozen=True)
class Residual:
    """Every number here is what remains after the pins."""

    #: Without the pins, whoever has no load left, and the excluded pairs. The ranks are still
    #: those submitted.
    profile: Profile
    #: By person, how many more places they may take. None if it is one for all but the pinned.
    spare_loads: Ints | None
    #: By place.
    minimums: Ints
    may_close: Flags
    supervisor_of: Ints
    #: By supervisor. The last has no cap, and stands for having none.
    supervisor_seats: Ints
    #: What the pinned pairs add to every matching.
    pinned_costs: Costs
    rules: Rules

    @classmethod
    def of(cls, parts: Parts, profile: Profile, rules: Rules) -> Self:
        n, supervisor_of = len(parts.people), rules.supervisors.of_place
        heads, pinned = rules.headcount(n), rules.pinned
        pins = rules.heads_in(pinned.place, pinned.person, len(parts.places))
        caps = rules.supervisors.seats(
            heads * len(parts.places) if rules.loads else max(heads, int(pins.sum()))
        )
        loads = rules.heads_in(supervisor_of[pinned.place], pinned.person, len(caps))
        _check_pins_fit(parts, rules, pins > profile.seats, loads > caps)
        costs, spare_loads = Costs(0, 0, 0), rules.loads and rules.loads.most
        if len(rules.pinned.person) or rules.excluding:
            ranks = ranks_of_pairs(profile, *rules.pinned)
            costs, spare = costs_from(*ranks[:, ranks[0] != NO_RANK]), _spare_loads(parts, rules)
            profile = _open_profile(parts, frozen(profile.seats - pins), rules, spare > 0)
            spare_loads = rules.loads and spare
        minimums = np.maximum(rules.least_sizes(n) - pins, 0)
        may_close = (pins == 0) & (minimums > 0) & rules.closable
        return cls(
            profile, spare_loads, minimums, may_close, supervisor_of, caps - loads, costs, rules
        )

    @property
    def has_supervisors(self) -> bool:
        return len(self.supervisor_seats) > 1

    def sizes(self, partners: Ints) -> Ints:
        return np.bincount(partners[partners != UNPLACED], minlength=len(self.minimums))

    def loads(self, sizes: Ints) -> Ints:
        """Numbers by place, added up by supervisor."""
        loads = np.zeros(len(self.supervisor_seats), np.int64)
        np.add.at(loads, self.supervisor_of, sizes)
        return loads

    def shortfalls(self, partners: Ints) -> Ints:
        """By place, how many more it needs."""
        sizes = self.sizes(partners)
        return np.maximum(self.minimums - sizes, 0) * ~(self.may_close & (sizes == 0))


def with_pins(partners: Ints, rules: Rules) -> Ints:
    if len(rules.pinned.person):
        partners = partners.copy()
        partners[..., rules.pinned.person] = rules.pinned.place
    return partners


def _spare_loads(parts: Parts, rules: Rules) -> Ints:
    most, pinned = rules.loads_for(len(parts.people)).most, rules.pinned
    spare = most - np.bincount(pinned.person, minlength=len(most))
    for person in np.flatnonzero(spare < 0)[:1].tolist():
        raise NoSolution(
            f"{parts.people.names[person]!r} takes {count(most[person], 'place')}, too few for the "
            f"pins to {listing(parts.places.named(pinned.place[pinned.person == person]))}. "
            "Remove a pin, or raise the load."
        )
    return spare


def _open_profile(parts: Parts, seats: Ints, rules: Rules, is_free: Flags) -> Profile:
    gone = rules.pinned.among(is_free[rules.pinned.person])

    def remaining(lists: Lists, persons: Ints, places: Ints) -> Lists:
        kept = is_free[persons] & ~gone.include(persons, places) & ~rules.excludes(persons, places)
        cut = strict_lists(offsets_from(kept)[lists.offsets], lists.targets[kept])
        return cut._replace(tiers=frozen(lists.all_ranks()[kept].astype(lists.targets.dtype)))

    left = remaining(parts.left, rows_of(parts.left.offsets), parts.left.targets)
    if parts.right is None:
        return without_right_lists(left, seats)
    right = remaining(parts.right, parts.right.targets, rows_of(parts.right.offsets))
    return link(left, right, seats)


def _check_pins_fit(
    parts: Parts, rules: Rules, full_places: Flags, full_supervisors: Flags
) -> None:
    (people, places), (pinned, supervisors) = parts[:2], (rules.pinned, rules.supervisors)

    def who(which: Flags) -> str:
        return listing(people.named(pinned.person[which]))

    reasons = [
        f"{people.names[pinned.person[pin]]!r} is both pinned to and forbidden from "
        f"{places.names[pinned.place[pin]]!r}. Remove one of the two."
        for pin in np.flatnonzero(rules.forbidden.include(*pinned))[:1]
    ]
    reasons += [
        f"{people.names[pinned.person[pin]]!r} is pinned to {places.names[pinned.place[pin]]!r}, "
        f"but {limits.most_words(limits.group[:1])}. Remove the pin, or loosen that."
        for name in rules.excluding
        if name != "forbidden"
        for limits in RULES[name].limits(parts, rules, pinned)
        for pin in (() if limits.pair is None else limits.pair[:1])
    ]
    reasons += [
        f"{places.names[place]!r} has {count(parts.capacities[place], 'seat')}, too few for the "
        f"pins of {who(pinned.place == place)}. Remove a pin, or raise the capacity."
        for place in np.flatnonzero(full_places)[:1]
    ]
    reasons += [
        f"The supervisor {supervisors.name_index.names[number]!r} takes "
        f"{supervisors.capacities[number]}, too few for the pins of "
        f"{who(supervisors.of_place[pinned.place] == number)}. Remove a pin, or raise the cap."
        for number in np.flatnonzero(full_supervisors)[:1]
    ]
    if reasons:
        raise NoSolution(" ".join(reasons))
