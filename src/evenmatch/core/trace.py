"""Records a method's steps as data.

Kernels and methods name *members* by number: the people first, and then the places.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.names import Name, NameIndex, OwnName
from evenmatch.runtime.kernels import helper, not_a_measure_of_work

ACTIONS = ("accepted", "rejected", "skips", "paired", "moves", "drops out", "joins", "unplaced")
ACCEPTED, REJECTED, SKIPS, PAIRED, MOVES, DROPS_OUT, JOINS, LOSES_PLACE = range(len(ACTIONS))
#: Added to an action that is taken out of turn.
OUT_OF_TURN = len(ACTIONS)
NOBODY = -1

MOST_STEPS = 1_000_000
_FIELDS = 6


@dataclass(frozen=True, slots=True)
class Step:
    """One step. To replay a trace, take away each step's `broken` pairs and add its `formed`."""

    round: int
    #: The actor's side: "left" or "right". In one pool everyone is "left".
    side: str
    actor: OwnName
    #: "accepted" or "rejected" for a proposal to `target`; otherwise what the actor does.
    action: str
    target: OwnName
    #: The (left, right) pair that the step makes, and those that it ends.
    formed: tuple[OwnName, OwnName] | None
    broken: tuple[tuple[OwnName, OwnName], ...]
    #: Whether it is part of a compensation chain, or of the Compromise that ends a procedure.
    out_of_turn: bool


@not_a_measure_of_work
class Log(NamedTuple):
    """Where a kernel writes its steps. `rows` is empty when nobody wants them."""

    written: Ints
    rows: Ints


def no_log() -> Log:
    return Log(np.zeros(1, np.int64), np.empty(0, np.int32))


@helper
def record(
    log: Log, round_: int, action: int, actor: int, target: int, actors_ex: int, targets_ex: int
) -> None:
    if len(log.rows):
        start = log.written[0] * _FIELDS
        log.written[0] += 1
        if start < len(log.rows):
            log.rows[start], log.rows[start + 1], log.rows[start + 2] = round_, action, actor
            log.rows[start + 3], log.rows[start + 4] = target, actors_ex
            log.rows[start + 5] = targets_ex


class Trace:
    def __init__(self, people: NameIndex, places: NameIndex, is_on: bool) -> None:
        self.is_on = is_on
        self.steps: list[Step] = []
        self.omitted = 0
        self.log = no_log()
        self._people, self._places = people, places
        if is_on:
            self.log = self.log._replace(rows=np.empty(MOST_STEPS * _FIELDS, np.int32))

    @property
    def last_round(self) -> int:
        return self.steps[-1].round if self.steps else 0

    def clear(self) -> None:
        self.steps, self.omitted = [], 0

    def collect(self, member_of: Callable[[int], int] = int, binding: bool = True) -> None:
        """Move the log's rows into `steps`. `member_of` translates a kernel's own numbers.

        Steps that are not `binding` are offers being held, and form no pair.
        """
        written, self.log.written[0] = int(self.log.written[0]), 0
        kept = min(written, MOST_STEPS - len(self.steps))
        self.omitted += written - kept
        for round_, action, *agents in (
            self.log.rows[: kept * _FIELDS].reshape(-1, _FIELDS).tolist()
        ):
            self.add(round_, action, *(NOBODY if a == NOBODY else member_of(a) for a in agents))
            if not binding:
                self.steps[-1] = replace(self.steps[-1], formed=None)

    def add(
        self,
        round_: int,
        action: int,
        actor: int,
        target: int = NOBODY,
        actors_ex: int = NOBODY,
        targets_ex: int = NOBODY,
    ) -> None:
        if len(self.steps) == MOST_STEPS:
            self.omitted += 1
            return
        out_of_turn, action = divmod(action, OUT_OF_TURN)
        ended = ((actor, actors_ex), (target, targets_ex))
        step = Step(
            round_,
            "left" if actor < len(self._people) else "right",
            self._name(actor),
            ACTIONS[action],
            None if target == NOBODY else self._name(target),
            self._pair(actor, target) if action in (ACCEPTED, PAIRED, MOVES) else None,
            tuple(self._pair(member, ex) for member, ex in ended if ex != NOBODY),
            bool(out_of_turn),
        )
        self.steps.append(step)

    def add_changes(self, before: Ints, after: Ints, round_: int | None = None) -> None:
        """One round in which people go from one matching to another."""
        if not self.is_on:
            return
        round_ = self.last_round + 1 if round_ is None else round_
        first_place, changed = len(self._people), before != after
        if self._people is self._places:  # one pool: each couple once
            first_place, changed = 0, changed & (after > np.arange(len(after)))
        for person in np.flatnonzero(changed).tolist():
            old, new = (
                NOBODY if p[person] < 0 else first_place + p[person] for p in (before, after)
            )
            action = PAIRED if old == NOBODY else LOSES_PLACE if new == NOBODY else MOVES
            self.add(round_, action, person, new, old)

    def add_pairs(self, persons: Ints, places: Ints) -> None:
        """One round in which these pairs are made."""
        round_ = self.last_round + 1
        for person, place in (
            zip(persons.tolist(), places.tolist(), strict=True) if self.is_on else ()
        ):
            self.add(round_, PAIRED, person, len(self._people) + place)

    def _name(self, member: int) -> Name:
        place = member - len(self._people)
        return self._people.names[member] if place < 0 else self._places.names[place]

    def _pair(self, one: int, other: int) -> tuple[Name, Name]:
        return self._name(min(one, other)), self._name(max(one, other))
