"""What every constructor produces, and the checks that they share."""

import logging
import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from evenmatch.core.arrays import Array, Ints
from evenmatch.core.errors import Faults, InputError, likely_slips
from evenmatch.core.limits import PLENTY
from evenmatch.core.lists import Lists
from evenmatch.core.names import Name, NameIndex, as_name, is_integer
from evenmatch.core.scores import BothScores
from evenmatch.runtime.kernels import kernel

if TYPE_CHECKING:
    from evenmatch.core.intake.given_rules import GivenRules

Capacities: TypeAlias = float | Mapping[Any, float | None] | Sequence[float | None] | Array | None


class Parts(NamedTuple):
    """A checked market. Everything is indexed by number."""

    people: NameIndex
    places: NameIndex
    left: Lists
    #: None in a one-sided market.
    right: Lists | None
    #: Empty until the rules have settled what the places are. Whole numbers, or infinity.
    capacities: tuple[float, ...] = ()
    #: Where places share lists, the right's go by those lists.
    scores: BothScores = (None, None)

    @classmethod
    def pool(cls, people: NameIndex, lists: Lists) -> "Parts":
        """One pool stands on both sides, so that a matching pairs each couple both ways."""
        return cls(people, people, lists, lists, (1,) * len(people))

    @property
    def is_pool(self) -> bool:
        return self.people is self.places


def is_listing(value: Any) -> bool:
    is_single = isinstance(value, str | bytes | Mapping) or getattr(value, "ndim", 1) == 0
    return isinstance(value, Iterable) and not is_single


def checked_names(values: Iterable[object], where: str, faults: Faults) -> list[Name]:
    """The values that are names, each once; the others become faults."""
    names: dict[Name, None] = {}
    for value in values:
        name = as_name(value)
        if name is None:
            faults.add(f"{where}: {value!r} is not a name. Use a string or an integer.")
        elif name in names:
            faults.add(f"{where}: {name!r} is repeated. Give each name once.")
        else:
            names[name] = None
    return list(names)


def by_name(capacities: Capacities) -> Mapping[Any, Any] | None:
    """The capacities as a mapping, if they are labelled: a dict or a pandas Series."""
    items = getattr(capacities, "items", None)
    return dict(items()) if items else None


def unchosen_places(
    capacities: Capacities, rules: "GivenRules", chosen: Collection[Name], faults: Faults
) -> list[Name]:
    """Where places have no rows, a capacity or a supervisor can introduce one that nobody chose.

    But 1 for "1", or "lab" for "Lab", would silently leave the real place with one seat.
    """
    known = set(chosen)
    sources = dict.fromkeys(map(as_name, by_name(capacities) or ()), "capacities")
    sources |= dict.fromkeys(rules.supervised_places, "supervisors")
    unchosen = [name for name in sources if name is not None and name not in known]
    spellings = {str(name).strip().casefold(): name for name in chosen} if unchosen else {}
    for place in unchosen:
        if (meant := spellings.get(str(place).strip().casefold())) is not None:
            faults.add(f"{sources[place]}: nobody chose {place!r}. Did you mean {meant!r}?")
    meant_so = {*sources, *rules.other_names([name for name in sources if name is not None])}
    for place, meant in likely_slips((name for name in chosen if name not in meant_so), sources):
        if meant in known or str(meant).casefold() != str(place).casefold():  # else a fault, above
            logging.getLogger("evenmatch").warning(
                "%r is not in %s, so it is a place of its own. Did you mean %r?",
                place,
                sources[meant],
                meant,
            )
    return unchosen


def in_order(capacities: Capacities) -> list[Any] | None:
    """The capacities as a list, if they are one number for each place, unlabelled."""
    if isinstance(capacities, str | bytes | set | frozenset) or hasattr(capacities, "items"):
        return None
    try:
        return list(capacities)  # type: ignore[arg-type]
    except TypeError:
        return None


def checked_counts(
    counts: Capacities, places: NameIndex, label: str, word: str, default: int, faults: Faults
) -> tuple[Any, ...]:
    """A number for each place, by number."""

    def checked_one(value: Any, where: str) -> float:
        is_endless = value is None or (isinstance(value, float | np.floating) and value == math.inf)
        return (
            math.inf
            if is_endless and word == "capacity"
            else checked_count(value, where, word, faults)
        )

    given = by_name(counts)
    if (listed := in_order(counts)) is not None:
        if len(listed) != len(places):
            faults.add(
                f"{label}: there are {len(listed)} for {len(places)} places. "
                "Give one for each place, a dict by name, or one number for all."
            )
        given = dict(zip(places.submitted, listed, strict=False))
    if given is None:
        each = default if counts is None else checked_one(counts, label)
        return (each,) * len(places)
    checked: list[float] = [default] * len(places)
    for place, value in given.items():
        number = checked_one(value, f"{label}[{place!r}]")
        if place in places.numbers:
            checked[places.numbers[place]] = number
        else:
            faults.add(
                f"{label}: {place!r} is not a place. Correct or remove it."
                + faults.hint(place, places.names)
            )
    return tuple(checked)


def checked_count(
    value: Any, where: str, word: str, faults: Faults, least: int = 0, most: float = math.inf
) -> int:
    whole = is_integer(value) or (isinstance(value, float | np.floating) and value.is_integer())
    if whole and least <= value <= most:
        return int(value)
    shown = value.item() if isinstance(value, np.generic) else value
    allowed = f", {least} or more" if most == math.inf else f" from {least} to {most:,}"
    faults.add(f"{where}: {shown!r} is not a {word}. Use a whole number{allowed}.")
    return least


def checked_bounds(
    value: Any, where: str, word: str, faults: Faults
) -> tuple[int | None, int | None]:
    """From (least, most), or a dict of those. Either may be None."""
    if isinstance(value, Mapping) and set(value) <= {"least", "most"}:
        value = value.get("least"), value.get("most")
    if not (isinstance(value, list | tuple | np.ndarray) and is_listing(value) and len(value) == 2):
        faults.add(f"{where}: {value!r:.60} is not a {word}. Write (least, most).")
        return None, None
    least, most = (
        None if bound is None else min(checked_count(bound, where, word, faults), PLENTY)
        for bound in value
    )
    if least is not None and most is not None and least > most:
        faults.add(f"{where}: the least, {least}, is above the most, {most}. Write (least, most).")
    return least, most


def checked_mapping(value: Any, rule: str, example: str) -> Mapping[Any, Any]:
    if (given := by_name(value)) is None:
        raise InputError(f"{rule} is {value!r:.60}. Give a dict by name, as {example}.")
    return given


def has_repeats(lists: Lists, n_targets: int) -> bool:
    """Whether some list names someone twice. Every target must be in range."""
    return _has_repeats(lists.unsigned, np.full(n_targets, -1, np.int32))


@kernel
def _has_repeats(lists: Lists, last_owner: Ints) -> bool:
    for owner in range(len(lists.offsets) - 1):
        row = lists.targets[lists.offsets[owner] : lists.offsets[owner + 1]]
        for position in range(len(row)):
            target = row[position]
            if last_owner[target] == owner:
                return True
            last_owner[target] = owner
    return False
