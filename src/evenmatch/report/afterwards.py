"""What goes on after a result: waiting lists, cut-offs, and who moved since an earlier one."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from evenmatch.core.arrays import Ints, spans
from evenmatch.core.choosing_again import ANYONE
from evenmatch.core.given_pairs import matching_from
from evenmatch.core.matching import Matching
from evenmatch.core.names import Name
from evenmatch.core.result import Result, arguments_of, cutoffs_of, matching_of, waiting_lists_of
from evenmatch.core.words import listing, ordinal
from evenmatch.report.tables import names_of

if TYPE_CHECKING:
    import polars as pl

_MOST_WAITING = 200_000


def waiting_table(result: Result) -> "pl.DataFrame":
    """By place, in the order submitted. In a large market each list is cut to one length."""
    import polars as pl

    people, places = matching_of(result).model.parts[:2]
    waiting = waiting_lists_of(result)
    lengths = np.diff(waiting.offsets)[places.rows]
    if lengths.sum() > _MOST_WAITING:
        lengths = np.minimum(lengths, max(_MOST_WAITING // len(places), 1))
    entries = spans(waiting.offsets[places.rows], lengths)
    return pl.DataFrame(
        {
            "right": names_of(places).gather(np.repeat(places.rows, lengths)),
            "position": spans(np.ones_like(lengths), lengths),
            "left": names_of(people).gather(waiting.person[entries]),
            "left_choice": waiting.own_rank[entries] + 1,
        }
    )


def cutoff_words(result: Result, place: int) -> list[tuple[Name | None, str]]:
    """For everyone, under None, and then for each kind that has a reserve."""
    return [
        (
            kind,
            "none: it has room"
            if rank == ANYONE
            else ordinal(rank + 1)
            if rank >= 0
            else "no seat",
        )
        for kind, rank in cutoffs_of(result).of(place).items()
    ]


def cutoff_table(result: Result) -> "pl.DataFrame":
    """The last choice that each place took, from 1: null if it has room, and 0 for none."""
    import polars as pl

    places = matching_of(result).model.parts.places
    rows = [
        (
            str(places.names[place]),
            kind if kind is None else str(kind),
            None if rank == ANYONE else rank + 1,
        )
        for place in places.rows.tolist()
        for kind, rank in cutoffs_of(result).of(place).items()
    ]
    table = pl.DataFrame(
        rows, {"right": pl.String, "kind": pl.String, "cutoff": pl.Int64}, orient="row"
    )
    return table if matching_of(result).model.rules.reserves else table.drop("kind")


class Move(NamedTuple):
    left: str
    before: str | None
    after: str | None

    def __str__(self) -> str:
        return f"{self.left} from {self.before or 'no place'} to {self.after or 'no place'}"


def moves(result: Result) -> list[Move] | None:
    """Since the option `start`, in the order submitted, the withdrawn apart. None without one."""
    if (start := arguments_of(result)["options"].get("start")) is None:
        return None
    now = matching_of(result)
    then, people = matching_from(now.model, start, "start"), now.model.parts.people
    has_moved = np.zeros(now.n_people, np.bool_)
    for ours, theirs in ((now.pairs, then.pairs), (then.pairs, now.pairs)):
        has_moved[ours.person[~theirs.include(*ours)]] = True
    moved = people.rows[(has_moved & now.is_present)[people.rows]].tolist()
    return [Move(str(people.names[p]), _places(then, p), _places(now, p)) for p in moved]


def _places(matching: Matching, person: int) -> str | None:
    held: Ints = matching.pairs.place[matching.offsets[person] : matching.offsets[person + 1]]
    return listing(matching.model.parts.places.named(held), len(held), str) or None
