"""The constructors' `**rules`, as far as they can be checked before the names are known."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple, Self

from evenmatch.core.errors import Faults, InputError, did_you_mean
from evenmatch.core.names import Name, NameIndex
from evenmatch.core.rule_table import RULES
from evenmatch.core.rules import SCORES


class Supervisor(NamedTuple):
    capacity: int | None
    places: list[Name]


@dataclass(frozen=True)
class GivenRules:
    """Some of them bear on who has a list, so the constructors ask about those."""

    #: By rule, as its record has checked it.
    values: Mapping[str, Any]

    @classmethod
    def of(cls, rules: Mapping[str, Any]) -> Self:
        faults, checked = Faults(), {}
        for name, value in rules.items():
            with faults.collecting():
                if name not in RULES:
                    raise InputError(
                        f"There is no rule {name!r}. Use: {', '.join(RULES)}."
                        + did_you_mean(name, RULES)
                    )
                if value is not None:
                    checked[name] = RULES[name].checked(value, faults)
        faults.raise_any()
        return cls(checked)

    @property
    def supervisors(self) -> dict[Name, Supervisor]:
        return self.values.get("supervisors", {})

    @property
    def roster(self) -> list[Name]:
        return self.values.get("roster", [])

    @cached_property
    def partners(self) -> list[Name]:
        """Those who are in couples."""
        return list(chain(*self.values.get("couples", ())))

    @cached_property
    def couples_places(self) -> list[Name]:
        entries = chain.from_iterable(chain(*self.values.get("couples", {}).values()))
        return [place for place in dict.fromkeys(chain(*entries)) if place is not None]

    @property
    def keeps_scores(self) -> bool:
        return self.values.get("points") == SCORES

    def other_names(self, places: Sequence[Name]) -> list[Name]:
        """What a list may name besides these places, such as their activities."""
        found = (RULES[rule].other_names(value, places) for rule, value in self.values.items())
        known = set(places)
        return [name for name in dict.fromkeys(chain(*found)) if name not in known]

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
        """Those on the roster or in a couple who are not among these people."""
        named = dict.fromkeys([*self.roster, *self.partners])
        known = set(people) if named else ()
        return [name for name in named if name not in known]

    def check_rankers(self, rankers: Iterable[Name], where: str, faults: Faults) -> None:
        """The right side's lists must be the supervisors', and each needs one."""
        given, is_rest_last = dict.fromkeys(rankers), self.values.get("unlisted", [False])[-1]
        for name in given:
            if name not in self.supervisors:
                faults.add(
                    f"{where}: {name!r} is not a supervisor. With supervisors, the lists on the "
                    f"right are theirs, not the places'.{faults.hint(name, self.supervisors)}"
                )
        for name, supervisor in self.supervisors.items():
            if name not in given and supervisor.capacity != 0 and not is_rest_last:
                faults.add(f"{where}: the supervisor {name!r} has no list. Add one, even if empty.")
