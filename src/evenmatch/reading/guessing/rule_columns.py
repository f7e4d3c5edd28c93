"""Points out columns that could state a rule, with the flag. None becomes a rule unasked."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from evenmatch.core.words import listing
from evenmatch.reading import headings
from evenmatch.reading.building import rule_headings
from evenmatch.reading.building.beside import columns_beside, named_beside
from evenmatch.reading.building.framing import framed
from evenmatch.reading.building.rule_headings import heads_open_to, heads_years, year_bounded
from evenmatch.reading.guessing.blocks import Guess
from evenmatch.reading.guessing.profile import Profile
from evenmatch.reading.questions import Answer
from evenmatch.reading.scheme.keys import Block, File, Places
from evenmatch.reading.tables.cells import is_tick
from evenmatch.reading.tables.table import Table
from evenmatch.runtime.lazy import on_first_call

with on_first_call():
    from evenmatch.reading.building.place_tables import columns_named
    from evenmatch.reading.building.rules.quotas import kind_bounded
    from evenmatch.reading.building.rules.sizes import size_in

_MOST_COLUMNS, _LONGEST_TO_TYPE = 2000, 60
_SAYS = {
    "together": "who should be together",
    "apart": "who should be kept apart",
    "sizes": "how many people each entry is",
}
#: For a table of places: a test of the heading, what it would say, and the flag.
_OF_PLACES: dict[str, tuple[Callable[[str], object], str, str]] = {
    "open_to": (
        lambda text: heads_open_to(text) or heads_years(text) or year_bounded(text),
        "whom each place is open to",
        "open_to",
    ),
    "quotas": (kind_bounded, "the quotas for a kind of people", "quotas"),
    "reserves": (
        rule_headings.kind_reserved,
        "the seats reserved for a kind of people",
        "reserves",
    ),
    "may_close": (rule_headings.heads_closing, "which places may close", "may_close_only"),
}


def notes_on_people(
    guesses: Sequence[Guess], rules: Mapping[str, Any], is_two_sided: bool
) -> Iterator[str]:
    """On one of two sides, a list of partners is just that."""
    for block, profile, columns, _ in guesses:
        if block.lists_in == "columns":
            continue
        frame, found = profile.frame, defaultdict(list)
        named = [*(block.name or ()), *(block.unused or ()), block.email, block.number]
        taken = {*frame.columns(named), *columns_beside(frame, named_beside(rules))}
        if is_two_sided or block.grid or profile.source.shapes:
            taken.update(columns)
        for column in list(profile.headings)[:_MOST_COLUMNS]:
            if column in taken or not (rule := _rule_in(profile, column)) or rule in rules:
                continue
            if column not in columns or _has_peers(profile, column, block):
                found[rule, rule_headings.stem(profile.heading(column))].append(column)
        for (rule, stem), series in found.items():
            verb, says = ("are", "they say") if series[1:] else ("is", "it says")
            flag = Answer({rule: _typed(profile, series, stem)}, "").flags
            fate = "read as the lists" if series[0] in columns else "not read"
            yield (
                f"{profile.table.source}: {listing(series, 5, frame.shown)} {verb} {fate}. If "
                f"{says} {_SAYS[rule]}, give {flag}."
            )


def _has_peers(profile: Profile, column: int, block: Block) -> bool:
    """Whether it names those who answer, beside another question that might hold the choices."""
    names = profile.frame.columns(block.name)
    words = {word for name in profile.vocabulary(names) for word in headings.plain(name).split()}
    has_other = any(_rule_in(profile, c) is None and c not in names for c in profile.columns)
    return has_other and profile.mostly(column, lambda t: words & {*headings.plain(t).split()})


def asking_who(table: Table) -> list[int]:
    """The numbers, from 1, of the columns that ask for other people."""
    found = table.without_titles([]).headings.items()
    return [
        column + 1 for column, text in islice(found, _MOST_COLUMNS) if rule_headings.asks_who(text)
    ]


def _rule_in(profile: Profile, column: int) -> str | None:
    heading = profile.heading(column)
    if not profile.filled(column):
        return None
    if rule_headings.asks_size(heading):
        return "sizes" if profile.mostly(column, size_in) else None
    if rule_headings.asks_who(heading):
        if profile.mostly(column, is_tick):
            return None
        return "apart" if rule_headings.mentions_apart(heading) else "together"
    is_shared = 1 < profile.distinct(column) < profile.filled(column)
    is_team = rule_headings.heads_team(heading) and not headings.is_place(heading)
    return "together" if is_team and is_shared else None


def _typed(profile: Profile, series: list[int], stem: str) -> str:
    """What to type for these columns."""
    if series[1:] and columns_beside(profile.frame, [stem]) == series:
        return stem
    named = profile.frame.name_of(series[0])
    return (
        named if isinstance(named, str) and len(named) <= _LONGEST_TO_TYPE else f"#{series[0] + 1}"
    )


def _is_one_table(source: object, places: Places) -> bool:
    return isinstance(source, File) and (source.file, source.sheet) == (places.file, places.sheet)


def without_bounds(table: Table, places: Places, rules: Mapping[str, Any]) -> Places:
    """Where the table states those rules too, "Min girls" and "Min age" are not the minimum."""
    tests = {
        "quotas": kind_bounded,
        "open_to": year_bounded,
        "reserves": rule_headings.mentions_reserved,
    }
    found = [
        text
        for rule, test in tests.items()
        if _is_one_table(rules.get(rule), places)
        for text in filter(test, table.without_titles([]).headings.values())
    ]
    unused = tuple(dict.fromkeys([*(places.unused or ()), *found]))
    return replace(places, unused=unused) if found else places


def notes_on_places(table: Table, places: Places, rules: Mapping[str, Any]) -> Iterator[str]:
    frame = framed(table, places, [])
    taken = {*columns_named(frame, replace(places, minimum=None))}
    for rule, (test, says, option) in _OF_PLACES.items():
        found = [c for c, text in frame.table.headings.items() if c not in taken and test(text)]
        if rule not in rules and any(frame.table.filled[column] for column in found):
            shown = listing(found, 5, frame.shown)
            flag = Answer({option: places.file}, "").flags
            yield f"{table.source}: if {shown} say{'s' * (not found[1:])} {says}, give {flag}."
