"""The record that describes a rule, and the table of them, which `evenmatch.rules` fills."""

from collections.abc import Callable, ItemsView, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.errors import Faults
from evenmatch.core.intake.parts import Parts
from evenmatch.core.limits import Bonds, Limits
from evenmatch.core.names import Name
from evenmatch.core.options import Flag
from evenmatch.core.phrases import Phrase

if TYPE_CHECKING:
    from evenmatch.core.intake.applying import Draft
    from evenmatch.core.method import Method
    from evenmatch.core.rules import Pairs, Rules

#: What follows the flag of a rule that a file can state; or one number for all; or a column.
FILE, FILE_OR_NUMBER, FILE_OR_HEADING = "FILE", "FILE|N", "FILE|HEADING"
#: A move's `given_up`, if the person keeps all that they have.
NOTHING = -1


class Placed(NamedTuple):
    """A matching, for a rule to check."""

    parts: Parts
    rules: "Rules"
    pairs: "Pairs"
    #: By place, how many people its pairs count as.
    sizes: Ints


class Moves(NamedTuple):
    """Changes to a matching, each on its own: a person takes a place, and may give one up."""

    person: Ints
    place: Ints
    given_up: Ints
    #: Whether someone else makes way, at the place or under its supervisor.
    replaces: Flags

    def each(self) -> Iterable[tuple[int, int, int]]:
        """The person, the place and what is given up."""
        return zip(*(column.tolist() for column in self[:3]), strict=True)

    def among(self, which: Flags | Ints) -> "Moves":
        person, place, given_up, replaces = self
        return Moves(person[which], place[which], given_up[which], replaces[which])


def bars_nothing(_: Placed, moves: Moves) -> Flags:
    """For a rule that no move can break: none goes over a load, or gives up a pin."""
    return np.zeros(len(moves.person), np.bool_)


class Form(NamedTuple):
    """A further flag for a rule whose own is a switch."""

    #: It follows the rule's name and a hyphen.
    ending: str
    flag: Flag
    #: The rule's value, if this is a switch too.
    value: Any = None


@dataclass(frozen=True)
class Rule:
    #: Its keyword, its key in a scheme and, with hyphens, its flag.
    name: str
    #: Without a value, it is a switch.
    flag: Flag
    #: The caller's value in one form, before the names are known.
    checked: Callable[[Any, Faults], Any] = lambda value, _: value
    #: Puts that value into the draft, by number, or adds to the draft's faults.
    apply: Callable[["Draft", Any], None] = lambda *_: None
    #: What it can do only once every rule has been applied without a fault.
    finish: Callable[["Draft", Any], None] = lambda *_: None
    #: The value, from the text after its flag. It raises ValueError with a remedy.
    from_text: Callable[[str], Any] = str
    #: Whether its flag may be repeated, which gives a list.
    repeats: bool = False
    forms: tuple[Form, ...] = ()
    #: From the checked value and the places that have lists: other names that a list may hold.
    other_names: Callable[[Any, Sequence[Name]], Iterable[Name]] = lambda *_: ()
    #: The value that would make it again. Nothing, if the lists and capacities already show it.
    saved: Callable[[Parts, "Rules"], Any] = lambda *_: None
    #: For the digest, if `saved` holds an order that has no bearing on a result.
    fingerprint: Callable[[Parts, "Rules"], Any] | None = None
    #: How a result's summary puts it. It is in force, and a method must honour it, if that is
    #: not empty. None if it only shapes the lists, the capacities or another rule.
    in_words: Callable[["Rules"], str] | None = None
    #: Whether it leaves a plain market of lists and capacities, so that every method takes it.
    is_on_lists: bool = False
    #: Whether it needs the places' lists and changes what stable means, so no optimum takes it.
    is_two_sided: bool = False
    #: Which of these people it keeps from these places, whoever else is there.
    excludes: Callable[["Rules", Ints, Ints], Flags] | None = None
    #: For so many people, numbers that are equal only if it keeps them from the same places.
    alike: Callable[["Rules", int], Ints] | None = None
    #: The people's ranks of these pairs, if they depend on each other, from those in the lists.
    ranks: Callable[["Rules", "Pairs", Ints], Ints] | None = None
    #: What a method cannot do, after "cannot", even though its record takes this rule.
    refusal: Callable[[Parts, "Rules", "Method"], str] = lambda *_: ""
    #: Its constraints on these candidate pairs, for the optimiser and for a draft.
    limits: Callable[[Parts, "Rules", "Pairs"], Iterable[Limits]] = lambda *_: ()
    bonds: Callable[[Parts, "Rules"], Bonds] | None = None
    #: Sets of people, each with a set of places where it may need them as leftovers.
    needs: Callable[[Parts, "Rules"], Iterable[tuple[Flags, Flags]]] = lambda *_: ()
    #: A sentence for each breach. It must share no logic with a solver.
    violations: Callable[[Placed], Iterable[str]] = lambda _: ()
    #: Which moves would break it. Without this or `excludes`, `violations` is tried on each.
    bars: Callable[[Placed, Moves], Flags] | None = None
    #: The blocking pairs by name, if it has its own definition of them. It is given, by pair, who
    #: is a leftover, and who is exempt: they neither block nor can be displaced.
    blocking: Callable[[Placed, Flags, Flags], Iterable[tuple[Any, Any]]] | None = None
    #: Which pairs it needs, so that they make way for nobody.
    holds: Callable[[Placed], Flags] | None = None
    #: For explanations and letters: why it bars each of these moves.
    reasons: Callable[[Placed, Moves], list[Phrase]] | None = None

    @property
    def is_quick(self) -> bool:
        """Whether it can judge many moves at once."""
        return self.bars is not None or self.excludes is not None


class _Table(Mapping[str, Rule]):
    """It asks `evenmatch.rules` when it is first read, so it is never empty by mistake."""

    @cached_property
    def _rules(self) -> dict[str, Rule]:
        return import_module("evenmatch.rules").RULES

    def __getitem__(self, name: str) -> Rule:
        return self._rules[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._rules)

    def __len__(self) -> int:
        return len(self._rules)

    def items(self) -> ItemsView[str, Rule]:
        return self._rules.items()


#: By name, in the order in which they apply.
RULES: Mapping[str, Rule] = _Table()
