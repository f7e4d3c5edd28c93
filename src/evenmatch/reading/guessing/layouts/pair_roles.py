"""What the columns of a long table are, where the headings alone leave no doubt."""

from typing import NamedTuple

from evenmatch.reading import headings
from evenmatch.reading.ordinals import turn_in
from evenmatch.reading.tables.table import Wanted

#: A long table has no more than these.
MOST_COLUMNS = 12


class Roles(NamedTuple):
    owner: int
    target: int
    value: int | None = None
    #: The target's rank of the owner.
    other_value: int | None = None


def plain_roles(texts: dict[int, str]) -> Roles | None:
    """Where the headings leave no doubt, as in left, right, left_rank and right_rank."""
    if len(texts) > MOST_COLUMNS:
        return None
    numbers = [
        c for c, t in texts.items() if headings.mentions_rank(t) or headings.mentions_score(t)
    ]
    if any(turn_in(texts[column]) for column in numbers):
        return None
    rest = {column: text for column, text in texts.items() if column not in numbers}
    people = [
        c for c, text in rest.items() if headings.is_person(text) or text.casefold() == "name"
    ]
    places = [c for c, text in rest.items() if headings.is_place(text) and not turn_in(text)]
    if len(people) != 1 or len(places) != 1 or people == places:
        return None
    own, other = (headings.plain(texts[column[0]]).split()[0] for column in (people, places))
    starts = {column: headings.plain(texts[column]).split()[0] for column in numbers}
    theirs = [column for column in numbers if starts[column] in (other, "right")]
    ours = [c for c in numbers if starts[c] in (own, "left")] or [
        c for c in numbers if c not in theirs
    ]
    if len(ours) == len(theirs) == 1:
        return Roles(*people, *places, *ours, *theirs)
    return Roles(*people, *places, *numbers) if len(numbers) == 1 else None


def plain_columns(texts: dict[int, str]) -> Wanted | None:
    """Those to read of a large file. Student numbers can tell namesakes apart."""
    if not (roles := plain_roles(texts)):
        return None
    others = [text for column, text in texts.items() if column not in roles]
    if any(map(headings.is_personal_id, others)):
        return None
    return Wanted(roles[:2], tuple(column for column in roles[2:] if column is not None))
