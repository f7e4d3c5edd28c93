"""Which sheets hold no lists, but capacities, supervisors or another rule."""

from evenmatch.reading import headings
from evenmatch.reading.building import rule_headings
from evenmatch.reading.building.rules import SOURCES
from evenmatch.reading.building.rules.quotas import kind_bounded
from evenmatch.reading.guessing.profile import share_of, words_in_counts
from evenmatch.reading.guessing.splits import Part
from evenmatch.reading.ordinals import heads_a_choice, turn_in

_MOST_COLUMNS = 8


def rules_among(parts: list[Part], people: Part | None) -> dict[Part, str]:
    """What they hold goes before their words. `people` is the part that most surely has lists."""
    roles = {part: role for part in parts if (role := _role_by_words(part))}
    free = [part for part in parts if part is not people]
    for places in (part for part in free if people and _has_row_for_each_place(part, people)):
        bosses = [part for part in free if part is not places and _has_caps_for(part, places)]
        if len(bosses) == 1:
            return {places: "capacities", bosses[0]: "supervisors"} | {
                part: role for part, role in roles.items() if part not in (places, *bosses)
            }
    return roles


def plainly_named(free: list[Part], parts: list[Part]) -> dict[Part, str]:
    """The sheets that bear a rule's name, and hold neither a side's lists nor the capacities."""
    named = {
        part: source.name
        for part in free
        for source in SOURCES.values()
        if source.names_sheet and source.names_sheet(part.label)
    }
    with_lists = [part for part in parts if named and part not in named and part.points > 0]
    return {part: rule for part, rule in named.items() if _bears_out(part, rule, with_lists)}


def _bears_out(part: Part, rule: str, with_lists: list[Part]) -> bool:
    texts = list(part.view.without_titles([]).headings.values())
    if not with_lists or (any(map(heads_a_choice, texts)) and rule not in ("together", "apart")):
        return False
    if rule == "quotas":  # a place's "quota" is often its capacity
        counts = [t for t in texts if rule_headings.bound_in(t) or headings.is_capacity(t)]
        has_wide = any(map(kind_bounded, counts)) and all(map(kind_bounded, counts))
        is_long = any(map(rule_headings.heads_kinds, texts)) or any(
            map(headings.is_attribute, texts)
        )
        return has_wide or (is_long and not any(map(_is_seats, texts))) or not _role_by_words(part)
    if rule == "reserves":  # they may also be people, who stand by
        others = [text for text in texts if not rule_headings.heads_kinds(text)]
        is_long = others != texts and not any(map(rule_headings.is_identity, others))
        is_wide = any(_has_row_for_each_place(part, other) for other in with_lists) and not any(
            map(_is_seats, texts)
        )
        return bool(_counts_in(part)) and (is_long or is_wide)
    if rule in ("open_to", "may_close", "withdrawn"):
        return _role_by_words(part) is None or not any(map(headings.is_capacity, texts))
    # The others are about the people, whom no other sheet lists.
    return not any(other.refers_to(part) for other in with_lists) or any(
        share_of(part.names, other.names) >= 0.5 for other in with_lists
    )


def _is_seats(text: str) -> bool:
    return headings.is_capacity(text) and not rule_headings.bound_in(text)


def _counts_in(part: Part) -> list[int]:
    return [column for column in part.profile.columns if part.profile.holds_counts(column)]


def _has_row_for_each_place(part: Part, people: Part) -> bool:
    profile = part.profile
    if len(profile.columns) > _MOST_COLUMNS or not _counts_in(part) or part.refers_to(people):
        return False
    return any(
        profile.words(column) == profile.distinct(column) == profile.height
        and share_of(profile.vocabulary([column]), people.mentions) > 0.5
        for column in profile.columns
    )


def _has_caps_for(part: Part, places: Part) -> bool:
    """Whether it gives a number for each name in a column of the places' that has repeats."""
    ours, theirs = part.profile, places.profile
    named = [column for column in ours.columns if ours.words(column)]
    if len(named) != 1 or len(_counts_in(part)) != 1:
        return False
    return any(
        0 < theirs.distinct(column) < theirs.filled(column)
        and theirs.vocabulary([column]) <= ours.vocabulary(named)
        for column in theirs.columns
    )


def _role_by_words(part: Part) -> str | None:
    words = headings.plain(part.label).split()
    for source in SOURCES.values():
        if source.claims and any(word.startswith(source.claims) for word in words):
            return source.name
    table = part.view.without_titles([])
    texts = list(table.headings.values())
    is_plain = len(texts) <= 3 and any(map(headings.is_capacity, texts[1:]))
    if headings.mentions_choice(part.label) and not is_plain:
        return None
    numbered = [c for c in table.columns if table.filled[c] and not words_in_counts(table, c)]
    counts = [
        c for c, t in table.headings.items() if headings.is_capacity(t) or headings.is_minimum(t)
    ]
    is_pair = len(table.columns) == 2 and bool(numbered)
    has_turns = sum(bool(turn_in(text)) for text in texts) > 1
    if not is_pair and (not counts or len({*numbered} - {*counts}) > 1 or has_turns):
        return None
    if any(map(headings.mentions_choice, texts)):
        return None
    is_theirs = headings.is_supervisor(texts[0]) or headings.is_supervisor(part.label)
    return "supervisors" if is_theirs else "capacities"
