"""What the lists and the rules say of the places, before their own table is read."""

from collections.abc import Sequence, Set
from dataclasses import dataclass
from functools import cached_property

from evenmatch.reading.guessing.blocks import Guess, read_sample
from evenmatch.reading.guessing.hints import keys_in

_ANY_NUMBER = 10**9


@dataclass(frozen=True)
class Demand:
    """What the other tables say of the places."""

    guesses: Sequence[Guess]
    #: The keys of the cells in the table of supervisors.
    supervisors: Set[str] = frozenset()
    #: The keys of the periods, if a flag, a scheme or a form has some.
    periods: Set[str] = frozenset()

    @cached_property
    def chosen(self) -> set[str]:
        """The keys of the places that they name, going by a sample."""
        found = filter(None, map(read_sample, self.guesses))
        return {key for read in found for key in keys_in(read.lists.table, read.lists.targets)}

    @cached_property
    def people(self) -> int:
        first = (g for g in self.guesses if g.block.period == self.guesses[0].block.period)
        tables = (guess.profile.frame.table for guess in first)
        return sum(len((table.whole or table).rows) for table in tables) or _ANY_NUMBER
