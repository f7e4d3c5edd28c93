"""Which sheets hold no lists, but capacities, supervisors or another rule."""

from evenmatch.reading import headings
from evenmatch.reading.building.rules import SOURCES
from evenmatch.reading.guessing.profile import share_of
from evenmatch.reading.guessing.splits import Part
from evenmatch.reading.ordinals import turn_in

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


def _counts_in(part: Part) -> list[int]:
    profile = part.profile
    return [c for c in profile.columns if profile.numerals(c) and not profile.words(c)]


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
    numbered = [c for c in table.columns if table.filled[c] and not table.words[c]]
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
