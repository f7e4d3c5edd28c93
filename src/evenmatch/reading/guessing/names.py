"""Finds the columns that say whose row it is."""

import re
from collections.abc import Collection
from itertools import pairwise

from evenmatch.core.words import listing
from evenmatch.reading import headings
from evenmatch.reading.guessing.hints import Context, Doubt, Option
from evenmatch.reading.guessing.profile import Profile, share_of
from evenmatch.reading.guessing.readings import flag_values
from evenmatch.reading.ordinals import heads_a_choice

#: As --name-column, it says that no column has the names.
NO_NAMES = "0"
NAMES_TITLE = "Which column holds the names?"
_CODE = re.compile(r"\S*\d\S*")
_ROWS_FOR_EVIDENCE, _MOST_COLUMNS = 5, 200
#: How likely it is that a column of different words, under any heading, has the names.
_OF_WORDS = 6
Columns = tuple[int, ...]


def asked_names(profile: Profile, context: Context) -> Columns | None:
    """Nothing, if the rows are to be numbered; None, if no flag says."""
    for text in context.hints.name_column:
        if found := context.asked_for(profile.table, [text]):
            is_joined = "+" in text and not profile.heading(found[0]).startswith(text)
            return tuple(found if is_joined else found[:1])
        is_ours = text != NO_NAMES or not context.hints.is_right
        if is_ours and context.hints.unmarked([text]) == [NO_NAMES]:
            context.found.add(text)
            return ()
    return None


def name_candidates(profile: Profile, context: Context, taken: Collection[int] = ()) -> list[int]:
    """The columns that are the likeliest to hold the names. Several are equally likely."""
    if (asked := asked_names(profile, context)) is not None:
        return list(asked)
    others = [c for c in profile.columns if c not in taken and profile.filled(c)]
    first = next((c for c in others if not profile.is_time(c)), None)
    likelihoods = {
        column: _likelihood(profile, column)
        for column in others
        if profile.words(column) or column == first or _is_student_number(profile, column)
    }
    best = max(likelihoods.values(), default=0)
    return [column for column, likelihood in likelihoods.items() if likelihood == best > 0]


def _is_student_number(profile: Profile, column: int) -> bool:
    if headings.is_known(profile.heading(column)):
        return True
    numbers = profile.numbers(column)
    is_own = len(numbers) == profile.height > _ROWS_FOR_EVIDENCE and profile.is_distinct(column)
    return bool(is_own and numbers.min() >= 10_000 and not (numbers % 1).any())


def name_columns(profile: Profile, context: Context, taken: Collection[int]) -> Columns:
    """Nothing, if no column tells the rows apart."""
    if (asked := asked_names(profile, context)) is not None:
        return asked
    candidates = name_candidates(profile, context, taken)
    options: list[Columns] = [(column,) for column in candidates]
    if pair := _headed_pair(profile, taken) or unheaded_pair(profile, context, taken):
        options = [pair]
    if context.around.other_side:
        options = _referred_to(profile, context, options, taken)
    options = [columns for columns in options if not _are_kinds(profile, columns)]
    if len(options) > 1:
        options = [o for o in options if profile.mostly(o[0], _is_like_a_name)] or options
    if len(options) > 1:
        shown = listing([columns[0] for columns in options], 10, profile.frame.shown)
        if options[0][0] + 1 == options[1][0]:
            options.append((*options[0], *options[1]))
        about = f"{profile.table.source}: the names could be in any of the columns {shown}."
        raise Doubt(NAMES_TITLE, about, [name_option(profile, columns) for columns in options])
    return options[0] if options else ()


def name_option(profile: Profile, columns: Columns) -> Option:
    words = f"The names are under {listing(columns, 3, profile.frame.shown)}"
    return Option(
        words if columns else "No column has names: each row is someone",
        {"name_column": ("+".join(flag_values(profile, columns)) or NO_NAMES,)},
    )


def is_headed_as_names(profile: Profile, column: int) -> bool:
    heading = profile.heading(column)
    return headings.is_plain_name(heading) or headings.is_person(heading) or "\\" in heading


def _are_kinds(profile: Profile, columns: Columns) -> bool:
    """Whether it sorts people into a few kinds, instead of naming them."""
    column = columns[0]
    is_named = is_headed_as_names(profile, column) or profile.is_email(column) or columns[1:]
    is_few = 2 * profile.distinct(column) <= profile.filled(column) > _ROWS_FOR_EVIDENCE
    is_measure = headings.is_attribute(profile.heading(column)) and not profile.words(column)
    is_few |= is_measure and profile.distinct(column) < profile.filled(column)
    return not is_named and (is_few or 2 * profile.filled(column) < profile.height)


def _likelihood(profile: Profile, column: int) -> int:
    heading = profile.heading(column)
    is_count = headings.is_capacity(heading) or headings.is_minimum(heading)
    if profile.is_time(column) or (is_count and not profile.words(column)):
        return 0
    is_words, is_full = 2 * profile.words(column) > profile.filled(column), profile.is_full(column)
    if headings.is_plain_name(heading) and 2 * profile.filled(column) > profile.height:
        return 10 + profile.is_distinct(column) + 2 * (heading.casefold() == "name" and is_full)
    if headings.is_person(heading) or "\\" in heading:
        return 8 + (is_words and not headings.is_id(heading))
    if headings.is_comment(heading) or (
        profile.is_prose(column) and not headings.is_place(heading)
    ):
        return 0
    if not profile.is_distinct(column) or not is_full or heads_a_choice(heading):
        return 1
    if profile.is_email(column):
        return 4
    if not is_words:
        return 2 if column not in profile.headings or headings.is_attribute(heading) else 3
    if headings.mentions_name(heading):
        return 7
    if headings.is_attribute(heading) or headings.is_response_id(heading):
        return 3
    return 5 if profile.mostly(column, _CODE.fullmatch) else _OF_WORDS


def _is_like_a_name(text: str) -> bool:
    words = text.split()
    return len(words) <= 5 and not words[0].islower() and not words[-1].islower()


def _is_one_name(text: str) -> bool:
    return " " not in text and text.replace("-", "").replace("'", "").isalpha()


def bare_pair(profile: Profile) -> Columns:
    """Neighbours headed "First" and "Last". Apart, or with shared names, they may be choices."""
    words = {c: headings.plain(text) for c, text in profile.headings.items() if len(text) < 15}
    pairs = [
        (given, family)
        for given, word in words.items()
        if word in ("first", "given")
        for family in (given + 1, given - 1)
        if words.get(family) in ("last", "family", "surname")
        and profile.share_in([given], [family]) < 0.5
    ]
    return pairs[0] if pairs else ()


def _headed_pair(profile: Profile, taken: Collection[int]) -> Columns | None:
    free = {c: profile.heading(c) for c in profile.columns if c not in taken and profile.words(c)}
    if bare := bare_pair(profile):
        return bare
    given = next((c for c, text in free.items() if headings.is_given_name(text)), None)
    family = next((c for c, text in free.items() if headings.is_family_name(text)), None)
    if given is not None and family is None:  # as in "Vorname, Name"
        family = next((c for c, text in free.items() if text.casefold() == "name"), None)
    return None if given is None or family is None else (given, family)


def unheaded_pair(profile: Profile, context: Context, taken: Collection[int]) -> Columns | None:
    """Two neighbouring columns of single words, where neither is a kind or a friend."""
    candidates = name_candidates(profile, context, taken)
    if profile.height < _ROWS_FOR_EVIDENCE or not candidates:
        return None

    def is_some_name(heading: str) -> bool:
        """As against the name itself, or a person's."""
        words = heading.split()
        return len(words) == 2 and headings.mentions_name(words[0])

    def is_part(column: int) -> bool:
        heading = profile.heading(column)
        return (
            column not in taken
            and profile.is_full(column)
            and profile.mostly(column, _is_one_name)
            and not any("," in key for key in profile.vocabulary([column]))
            and profile.distinct(column) > min(profile.height // 4, 6)
            and not headings.is_attribute(heading)
            and (not headings.is_known(heading) or is_some_name(heading))
        )

    is_better = _likelihood(profile, candidates[0]) >= _OF_WORDS
    parts = [column for column in profile.columns[:_MOST_COLUMNS] if is_part(column)]
    pairs = [
        p for p in pairwise(parts) if p[0] + 1 == p[1] and (candidates[0] in p or not is_better)
    ]
    for pair in sorted(pairs, key=lambda pair: -min(map(profile.distinct, pair))):
        stems = {headings.plain(profile.heading(column))[-3:] for column in pair}
        table, names = profile.table.joined(pair)
        tells_more = len(table.distinct_codes(names)) > max(map(profile.distinct, pair))
        is_whole = tells_more or len(stems) == 1 or all(map(profile.is_distinct, pair))
        if is_whole and profile.share_in(pair[1:], pair[:1]) < 0.5:
            return pair
    return None


def _referred_to(
    profile: Profile, context: Context, options: list[Columns], taken: Collection[int]
) -> list[Columns]:
    """The other file shows which column its lists refer to."""
    others: list[Columns] = [
        (column,)
        for column in profile.columns
        if column not in taken and profile.filled(column) == profile.height
        if (column,) not in options and profile.is_distinct(column) and not profile.is_time(column)
        if profile.words(column) or headings.is_id(profile.heading(column))
    ]
    if len(options) + len(others) < 2:
        return options

    def share(columns: Columns) -> float:
        table, names = profile.table.joined(columns)
        keys = set(table.texts.keys_at(table.distinct_codes(names)))
        return share_of(keys, context.around.names)

    known = [columns for columns in options if share(columns)]
    return known or [columns for columns in others if share(columns) > 0.5][:1] or options
