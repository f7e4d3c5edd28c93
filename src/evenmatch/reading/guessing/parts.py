"""Which sheet of a workbook, or which table of a sheet, holds what."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import combinations, permutations

import numpy as np

from evenmatch.core.errors import InputError, did_you_mean
from evenmatch.core.words import listing
from evenmatch.reading import headings
from evenmatch.reading.building.opening import sheets_named
from evenmatch.reading.guessing.hints import Doubt, Option
from evenmatch.reading.guessing.layouts.pair_roles import plain_roles
from evenmatch.reading.guessing.profile import share_of
from evenmatch.reading.guessing.splits import Part, split
from evenmatch.reading.scheme.keys import ANY, Block
from evenmatch.reading.tables.cells import name_key
from evenmatch.reading.tables.table import Table
from evenmatch.runtime.lazy import on_first_call

with on_first_call():
    from evenmatch.reading.guessing.rule_sheets import plainly_named, rules_among

_WEAK, _MOST_SHEETS = 6, 30


@dataclass
class Roles:
    #: The parts that add up to the file's own side, and to the other side if it has that too.
    own: list[Part] = field(default_factory=list)
    other: list[Part] = field(default_factory=list)
    #: By what they hold: the capacities, or a rule.
    rules: dict[str, Part] = field(default_factory=dict)
    unused: list[Part] = field(default_factory=list)


def roles_of(
    tables: list[Table], block: Block, sheets: tuple[str, ...], people: str | None, has_room: bool
) -> Roles:
    """`sheets` and `people` are the flags. `has_room` is for the other side."""
    is_book = len(tables) > 1
    parts = [Part(t, replace(block, sheet=t.sheet) if is_book else block, t.sheet) for t in tables]
    roles = Roles(own=parts)
    if is_book:
        roles = _among_sheets(parts, sheets, has_room)
    elif sheets and tables[0].sheet:
        sheets_named(tables, sheets[0])
    if len(roles.own) == 1 and not roles.other and len(pieces := split(roles.own[0])) > 1:
        inner = _among_pieces(pieces, people, has_room)
        roles = Roles(
            inner.own, inner.other, inner.rules | roles.rules, roles.unused + inner.unused
        )
    return roles


def _sorted_out(parts: list[Part], chosen: list[Part], only_seats: bool = False) -> Roles:
    """With every part that could hold lists in `own`, unless some were `chosen`."""
    free = [part for part in parts if part not in chosen]
    named = {} if only_seats else plainly_named(free, parts[:_MOST_SHEETS])
    people, others = None, [part for part in parts if part not in named]
    if len(others) > 2:
        people = chosen[0] if chosen else max(others[:_MOST_SHEETS], key=lambda part: part.points)
    roles, rules = Roles(), rules_among([p for p in free if p not in named], people) | named
    for part, role in rules.items():
        if role == "capacities" or not only_seats:
            roles.rules.setdefault(role, part)
    unclaimed = [part for part in free if part not in rules]
    roles.own = chosen or _with_lists(unclaimed)
    roles.unused = [part for part in parts if part not in (*roles.own, *roles.rules.values())]
    return roles


def _with_lists(parts: list[Part]) -> list[Part]:
    """Beside a part that plainly has lists, a doubtful one counts only as its other side."""
    likely = [part for part in parts if part.points >= _WEAK]
    return [
        part
        for part in parts
        if part.points > 0
        and (part in likely or not likely or any(_are_sides(part, other) for other in likely))
    ]


def _among_sheets(parts: list[Part], asked: tuple[str, ...], has_room: bool) -> Roles:
    if asked[:1] == (ANY,):
        return _sorted_out(parts, [])
    by_sheet, tables = {part.table.sheet: part for part in parts}, [part.table for part in parts]
    named = [[by_sheet[table.sheet] for table in sheets_named(tables, name)] for name in asked]
    roles = _sorted_out(parts, [part for group in named for part in group])
    if named:
        return replace(roles, own=named[0], other=named[1] if named[1:] else [])
    if len(roles.own) == 1:
        return roles
    # Among many sheets, some two are bound to have names in common.
    is_clear = len(roles.unused) < 4 or all(a.refers_to(b) for a, b in permutations(roles.own, 2))
    if len(roles.own) == 2 and has_room and is_clear and _are_sides(*roles.own):
        left, right = _left_first(roles.own, roles)
        return replace(roles, own=[left], other=[right])
    raise _which_sheet((roles.own or parts)[:_MOST_SHEETS], roles, has_room)


def _left_first(parts: Iterable[Part], roles: Roles) -> list[Part]:
    return sorted(parts, key=lambda part: _is_right(part, roles))


def _which_sheet(parts: list[Part], roles: Roles, has_room: bool) -> Doubt:
    def both(left: Part, right: Part) -> Option:
        words = f"The people in {left.label!r}, and the places in {right.label!r}"
        return Option(words, {"sheet": (left.label, right.label)})

    sides = [pair for pair in combinations(parts, 2) if has_room and _are_sides(*pair)]
    options = [Option("All of them together", {"sheet": (ANY,)})] * _add_up(parts)
    options += [both(*_left_first(pair, roles)) for pair in sides[:4]]
    options += [Option(f"Only the sheet {p.label!r}", {"sheet": (p.label,)}) for p in parts]
    book, labels = parts[0].table.source.rpartition(", sheet ")[0], [part.label for part in parts]
    about = f"{book}: it is not clear which of the sheets {listing(labels)} hold the lists."
    return Doubt("Which sheet holds the people's choices?", about, options)


def _among_pieces(parts: list[Part], people: str | None, has_room: bool) -> Roles:
    roles = _sorted_out(parts, [], only_seats=True)
    found, source = roles.own or parts, parts[0].table.source
    labels = [part.label for part in found]
    pairs = [(a, b) for a, b in permutations(found, 2) if a.refers_to(b) and b.refers_to(a)]
    if people not in (None, ANY):
        own = [part for part in found if name_key(part.label) == name_key(people)][:1]
        if not own:
            raise InputError(
                f"{source} has no part {people!r}. Give --people one of {listing(labels)}."
                + did_you_mean(people, labels)
            )
        other = [b for a, b in pairs if a in own][:has_room]
        unused = [part for part in found if part not in own + other]
        return replace(roles, own=own, other=other, unused=roles.unused + unused)
    if len(found) == 1 or people == ANY or (not pairs and _add_up(found)):
        return replace(roles, own=found)
    if len(found) == 2 and pairs and has_room:
        left, right = _left_first(found, roles)
        if _is_right(right, roles) - _is_right(left, roles) >= 3:
            return replace(roles, own=[left], other=[right])
    options = [Option(f"The people are those under {text!r}", {"people": text}) for text in labels]
    options += [Option("All of them are one side", {"people": ANY})] * (not pairs)
    about = f"{source} holds {'both sides' if pairs else 'several tables'}: {listing(labels)}."
    raise Doubt("Who are the people to be placed?", about, options)


def _add_up(parts: list[Part]) -> bool:
    """Whether they have other people's answers to one question."""
    names = [part.names for part in parts]
    are_apart = 10 * len(set().union(*names)) >= 9 * sum(map(len, names))
    return are_apart and all(part.mentions & parts[0].mentions for part in parts)


def _are_sides(first: Part, second: Part) -> bool:
    if first.refers_to(second) or second.refers_to(first):
        return not any(_is_allocation(a, b) for a, b in ((first, second), (second, first)))
    # The places' numbers may lie as the people's do, but a copy of the same numbers is no side.
    tables = first.profile.table, second.profile.table
    if not all(map(_is_of_numbers, tables)) or share_of(first.names, second.names) < 0.5:
        return False
    ours, theirs = map(_entries, tables)
    return len(ours & theirs) < 0.9 * min(len(ours), len(theirs)) or len(ours) < 12


def _is_of_numbers(table: Table) -> bool:
    names = len(table.rows) * (2 if plain_roles(table.headings) else 1)
    return bool(table.numerals.sum() > max(table.words.sum() - names, 0))


def _entries(table: Table) -> set[tuple[str, int, str]]:
    """Its first cells, each with the name of its row."""
    names = dict(zip(table.row_starts.row.tolist(), table.row_starts.code.tolist(), strict=True))
    cells = zip(*(part.tolist() for part in table.body.take(slice(2000))), strict=True)
    return {(table.texts[names[row]], column, table.texts[code]) for row, column, code in cells}


def _is_allocation(part: Part, people: Part) -> bool:
    """A sheet of groups names each person once, where rankings name them again and again."""
    table = part.profile.frame.table
    codes = [
        c for c in table.distinct_codes(table.body) if table.texts.name_keys[c] in people.names
    ]
    uses = np.bincount(table.body.code)[codes]
    is_ranked = any(map(headings.mentions_choice, (part.label, *table.headings.values())))
    return len(codes) >= 6 and uses.max() == 1 and not is_ranked and not part.names & people.names


def _is_right(part: Part, roles: Roles) -> int:
    """Evidence that these lists are the places'."""
    top = part.view.without_titles([])
    corner, seats = next(iter(top.headings.values()), ""), roles.rules.get("capacities")
    is_of_places = bool(
        seats and 2 * len(part.names & (seats.names | seats.mentions)) > len(part.names)
    )
    has_seats = any(headings.is_capacity(t) and top.filled[c] for c, t in top.headings.items())
    is_people = any(map(headings.is_person, [*headings.plain(part.label).split(), corner]))
    is_named = (
        headings.is_supervisor(part.label)
        or headings.is_place(part.label)
        or headings.is_place(corner)
    )
    return 4 * (has_seats or is_of_places) + 2 * is_named - is_people
