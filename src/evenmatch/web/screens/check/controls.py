"""A field of the form, which knows how to change the scheme."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from evenmatch.core.errors import InputError
from evenmatch.reading.scheme.keys import Scheme
from evenmatch.web.plan import Plan

TICKED = "on"


class Option(NamedTuple):
    value: str
    label: str


@dataclass
class Editing:
    """A scheme while the changes of one form are made to it."""

    plan: Plan
    rules: dict[str, Any]
    #: By panel, its blocks or its table of places.
    sources: dict[str, list[Any]]
    #: By panel, the new role of each column. They are settled together.
    roles: dict[str, dict[int, str]] = field(default_factory=dict)
    #: The panels whose draft has been said to be right.
    accepted: set[str] = field(default_factory=set)
    #: Why some changes were not made.
    refusals: list[str] = field(default_factory=list)

    @contextmanager
    def one_change(self) -> Iterator[None]:
        """One that is refused does not cost the others."""
        try:
            yield
        except InputError as error:
            self.refusals += error.faults

    def set_keys(self, panel: str, **keys: Any) -> None:
        self.sources[panel] = [replace(source, **keys) for source in self.sources[panel]]

    def set_rule(self, name: str, value: Any) -> None:
        if value is None:
            self.rules.pop(name, None)
        else:
            self.rules[name] = value

    def of_side(self, side: str) -> tuple[Any, ...]:
        return tuple(s for key, own in self.sources.items() if key.startswith(side) for s in own)

    def scheme(self, before: Scheme) -> Scheme:
        left, right, places = map(self.of_side, ("left", "right", "places"))
        return Scheme(left, right, places[0] if places else None, self.rules, before.match)


@dataclass(frozen=True)
class Control:
    name: str
    label: str
    #: It raises ValueError with a remedy.
    apply: Callable[[Editing, str], object]
    kind: Literal["text", "lines", "menu", "tick", "button"] = "text"
    value: str = ""
    options: Sequence[Option] = ()
    #: What an empty box shows.
    sample: str = ""
    #: Whether changing it does nothing by itself.
    waits: bool = False

    def change(self, editing: Editing, posted: str | None) -> None:
        if posted is None or posted.strip() == self.value.strip():
            return
        try:
            if self.kind == "menu" and posted not in dict(self.options):
                raise ValueError("Choose from the menu.")
            self.apply(editing, posted.strip())
        except InputError:
            raise
        except ValueError as remedy:
            raise InputError(f"{self.label}: {posted!r:.80} was not taken. {remedy}") from None


def options(*pairs: tuple[str, str]) -> list[Option]:
    return [Option(*pair) for pair in pairs]


def tick(is_on: object) -> str:
    return TICKED if is_on else ""
