"""The constructors' `**rules`, as far as they can be checked before the names are known."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Self

from evenmatch.core.checks import one_of, true_or_false
from evenmatch.core.errors import Faults, InputError, did_you_mean
from evenmatch.core.intake.parts import checked_count, checked_names
from evenmatch.core.names import Name, NameIndex

RULES = (
    "supervisors minimums may_close even pinned forbidden leftovers roster unlisted merit".split()
)
_SUPERVISOR = '{"capacity": 3, "places": ["X", "Y"]}'


class Supervisor(NamedTuple):
    capacity: int | None
    places: list[Name]


@dataclass(frozen=True)
class GivenRules:
    supervisors: dict[Name, Supervisor] = field(default_factory=dict)
    #: Everyone who should be in the market, whether or not they answered.
    roster: list[Name] = field(default_factory=list)
    #: For the left and for the right: whether what a list leaves out is tied last.
    unlisted_is_last: tuple[bool, ...] = (False, False)
    may_close: bool = False
    even: bool = False
    leftovers: bool = False
    #: These are still as the caller gave them.
    minimums: Any = None
    pinned: Any = None
    forbidden: Any = None
    merit: Any = None

    @classmethod
    def of(cls, rules: Mapping[str, Any]) -> Self:
        faults, checked = Faults(), {}
        for rule, value in rules.items():
            with faults.collecting():
                if rule not in RULES:
                    raise InputError(
                        f"There is no rule {rule!r}. Use: {', '.join(RULES)}."
                        + did_you_mean(rule, RULES)
                    )
                if value is not None:
                    checked.update(_checked(rule, value, faults))
        faults.raise_any()
        return cls(**checked)

    @cached_property
    def supervisor_index(self) -> NameIndex:
        return NameIndex.of(list(self.supervisors))

    @cached_property
    def supervised_places(self) -> list[Name]:
        return [place for supervisor in self.supervisors.values() for place in supervisor.places]

    def supervisors_of_rows(self, n_lists: int) -> NameIndex:
        """Whose the lists in an array are: by row number, or else in the order given."""
        if n_lists != len(self.supervisors):
            raise InputError(
                f"right has {n_lists} lists for {len(self.supervisors)} supervisors. With "
                "supervisors, the lists on the right are theirs, not the places'."
            )
        is_numbered = set(self.supervisors) == set(range(n_lists))
        return NameIndex.numbered(n_lists) if is_numbered else self.supervisor_index

    def absent_from(self, people: Iterable[Name]) -> list[Name]:
        known = set(people) if self.roster else ()
        return [name for name in self.roster if name not in known]

    def check_rankers(self, rankers: Iterable[Name], where: str, faults: Faults) -> None:
        """The right side's lists must be the supervisors', and each needs one."""
        given = dict.fromkeys(rankers)
        for name in given:
            if name not in self.supervisors:
                faults.add(
                    f"{where}: {name!r} is not a supervisor. With supervisors, the lists on the "
                    f"right are theirs, not the places'.{faults.hint(name, self.supervisors)}"
                )
        for name, supervisor in self.supervisors.items():
            if name not in given and supervisor.capacity != 0 and not self.unlisted_is_last[1]:
                faults.add(f"{where}: the supervisor {name!r} has no list. Add one, even if empty.")


def is_listing(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def _checked(rule: str, value: Any, faults: Faults) -> dict[str, Any]:
    if rule == "supervisors":
        return {rule: _supervisors(value, faults)}
    if rule == "roster":
        if not is_listing(value):
            raise InputError(f"roster is {value!r}. Give a list of everyone's names.")
        return {rule: checked_names(value, rule, faults)}
    if rule == "unlisted":
        sides = value.split(",", 1) if isinstance(value, str) else [value]
        meanings = (one_of(sides[side], rule, ("unacceptable", "last")) for side in (0, -1))
        return {"unlisted_is_last": tuple(meaning == "last" for meaning in meanings)}
    if rule in ("may_close", "even", "leftovers"):
        return {rule: true_or_false(value, rule)}
    return {rule: value}


def _supervisors(given: Any, faults: Faults) -> dict[Name, Supervisor]:
    if not isinstance(given, Mapping):
        raise InputError(f"supervisors is a {type(given).__name__}. Give {{name: {_SUPERVISOR}}}.")
    supervisors: dict[Name, Supervisor] = {}
    supervisor_of: dict[Name, Name] = {}
    for name in checked_names(given, "supervisors", faults):
        where, entry = f"supervisors[{name!r}]", given[name]
        if not (
            isinstance(entry, Mapping)
            and set(entry) <= {"capacity", "places"}
            and is_listing(entry.get("places"))
        ):
            faults.add(f"{where}: {entry!r} is not a supervisor. Write {_SUPERVISOR}.")
            continue
        places = checked_names(entry["places"], where, faults)
        for place in places:
            if (first := supervisor_of.setdefault(place, name)) != name:
                faults.add(f"{where}: {place!r} also belongs to {first!r}. Give it one supervisor.")
        cap = entry.get("capacity")
        cap = None if cap is None else checked_count(cap, where, "capacity", faults)
        supervisors[name] = Supervisor(cap, places)
    return supervisors
