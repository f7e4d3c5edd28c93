"""Rules by name to rules by number, and back. What each one does is in its record."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from evenmatch.core.arrays import Ints, frozen, offsets_from, pair_keys, rows_of
from evenmatch.core.errors import Faults
from evenmatch.core.intake.given_rules import GivenRules
from evenmatch.core.intake.parts import Capacities, Parts, by_name, checked_counts, in_order
from evenmatch.core.lists import Lists, strict_lists
from evenmatch.core.names import Name, NameIndex
from evenmatch.core.rule_table import RULES
from evenmatch.core.rules import Rules
from evenmatch.core.sorting import transposed
from evenmatch.runtime.lazy import on_first_call

with on_first_call():
    from evenmatch.core.intake.dicts import write_dict


@dataclass
class Draft:
    """A market while its rules apply."""

    parts: Parts
    rules: Rules
    given: GivenRules
    has_capacities: bool
    faults: Faults
    #: The places, before any activity among them gave way to its own places.
    stated_places: NameIndex
    #: Each activity's places.
    stands_for: Mapping[Name, list[Name]] = field(default_factory=dict)

    def set(self, **fields: Any) -> None:
        self.rules = replace(self.rules, **fields)

    def keep(self, rule: str, value: Any) -> None:
        """Its module then finds it in `Rules.own`."""
        self.set(own={**self.rules.own, rule: value})

    def person(self, name: Any, where: str) -> int | None:
        """Their number; or None, and a fault."""
        return self._number(name, self.parts.people, f"{where}: {name!r} is not a person")

    def place(self, name: Any, where: str) -> int | None:
        return self._number(name, self.parts.places, f"{where}: {name!r} is not a place")

    def _number(self, name: Any, side: NameIndex, fault: str) -> int | None:
        if name not in side.numbers:
            self.faults.add(f"{fault}. Correct or remove it.{self.faults.hint(name, side.names)}")
        return side.numbers.get(name)

    def by_place(self, values: Mapping[Any, Any]) -> dict[Any, Any]:
        """An activity's value goes to each of its places that has none of its own."""
        shared = {p: value for name, value in values.items() for p in self.stands_for.get(name, ())}
        return shared | {name: v for name, v in values.items() if name not in self.stands_for}

    def counts(self, counts: Capacities, label: str, word: str, default: int) -> tuple[Any, ...]:
        """A number for each place, from any form that capacities may have."""
        if self.stands_for:
            listed, stated = in_order(counts), self.stated_places.submitted
            if listed is not None and len(listed) == len(stated):
                counts = dict(zip(stated, listed, strict=True))
            if (given := by_name(counts)) is not None:
                counts = self.by_place(given)
        return checked_counts(counts, self.parts.places, label, word, default, self.faults)


def apply_rules(
    parts: Parts, given: GivenRules, capacities: Capacities, faults: Faults
) -> tuple[Parts, Rules]:
    """The finished market. With supervisors, `parts.right` arrives holding their lists."""
    rules = Rules.none(len(parts.places))
    draft = Draft(parts, rules, given, capacities is not None, faults, parts.places)
    asked = [(rule, given.values[name]) for name, rule in RULES.items() if name in given.values]
    for rule, value in asked:
        rule.apply(draft, value)
    seats = draft.counts(capacities, "capacities", "capacity", 1)
    draft.parts = draft.parts._replace(capacities=seats)
    faults.raise_any()
    for rule, value in asked:
        rule.finish(draft, value)
    parts, ranker_of = draft.parts, draft.rules.ranker_of
    if parts.right is not None and ranker_of is not None:
        draft.set(shared_lists=parts.right)
        parts = parts._replace(right=_lists_for_places(parts.right, ranker_of, parts.left))
    return parts, draft.rules


def write_rules(parts: Parts, rules: Rules) -> dict[str, Any]:
    """The arguments of `from_dicts` that the rules add or change."""
    saved = {name: rule.saved(parts, rules) for name, rule in RULES.items()}
    if rules.shared_lists and not rules.is_by_merit:
        rankers = rules.supervisors.name_index
        saved["right"] = write_dict(rules.shared_lists, rankers, parts.people, parts.scores[1])
    if saved["couples"]:
        partners = {name for couple in saved["couples"] for name in couple}
        lists = write_dict(parts.left, parts.people, parts.places)
        saved["left"] = {name: row for name, row in lists.items() if name not in partners}
    return {name: value for name, value in saved.items() if value is not None}


def _lists_for_places(shared: Lists, ranker_of: Ints, left: Lists) -> Lists:
    """For each place, its ranker's list cut down to its applicants. The ranks stay the ranker's."""
    dtype = left.targets.dtype
    if shared.n_owners == 1:  # dealing the people out in its order needs no search and no sort
        order, ranks = (frozen(c.astype(dtype)) for c in (shared.targets, shared.all_ranks()))
        offsets, persons, ranks = transposed(left, order, ranks, len(ranker_of))
    else:
        places, persons = left.targets, rows_of(left.offsets).astype(dtype)
        ranks = shared.ranks_of(ranker_of[places], persons)
        places, persons, ranks = (column[ranks >= 0] for column in (places, persons, ranks))
        order = np.argsort(pair_keys(places, ranks), kind="stable")
        offsets = offsets_from(np.bincount(places, minlength=len(ranker_of)))
        persons, ranks = persons[order], ranks[order].astype(dtype)
    return strict_lists(offsets, persons)._replace(tiers=frozen(ranks))
