"""Groups columns into questions: a first choice, a second choice and so on."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import takewhile

from evenmatch.reading import headings
from evenmatch.reading.guessing.profile import SHARING, Profile
from evenmatch.reading.ordinals import Turn, heads_a_choice, turns_in

#: With fewer cells than this, that a column shares no name with others shows nothing.
ENOUGH_CELLS = 6
_MOST_FAMILIES = 100


@dataclass
class Series:
    #: By turn.
    found: dict[int, int] = field(default_factory=dict)
    #: Whether its headings could only head choices: "Choice 2" or "2nd", but not "Project 2".
    is_plain: bool = False

    @property
    def columns(self) -> list[int]:
        return [self.found[turn] for turn in sorted(self.found)]


def numbered_series(profile: Profile, columns: Sequence[int]) -> list[Series]:
    """From headings that count, filled out with the columns that hold the same names."""
    turns = turns_in({column: profile.heading(column) for column in columns})
    series: list[Series] = []
    for family in _families(profile, turns)[:_MOST_FAMILIES]:
        home = next((other for other in series if _belong_together(profile, other, family)), None)
        if home:
            home.found |= family.found
            home.is_plain |= family.is_plain
        elif family.is_plain or len(family.found) > 1:
            series.append(family)
    for each in series:
        taken = {column for other in series for column in other.found.values()}
        _fill_gaps(profile, each, [column for column in columns if column not in taken])
    return series


def _families(profile: Profile, turns: dict[int, Turn]) -> list[Series]:
    """Headings that differ only in their number. The plainest and largest come first."""
    seen: Counter[tuple[str, int]] = Counter()
    families: defaultdict[tuple[str, int], Series] = defaultdict(Series)
    for column, (number, pattern, _) in turns.items():
        family = families[pattern, seen[pattern, number]]
        seen[pattern, number] += 1
        family.found[number] = column
        heading = profile.heading(column)
        is_worded = headings.mentions_choice(heading) and profile.are_words([column])
        family.is_plain |= is_worded or heads_a_choice(heading)

    def order(family: Series) -> tuple[bool, bool, int, int]:
        heading = profile.heading(family.columns[0])
        is_remark = headings.is_comment(heading) and not is_shared(profile, family.columns)
        return not family.is_plain, is_remark, -len(family.found), min(family.found)

    return sorted(families.values(), key=order)


def common_start(texts: Iterable[str]) -> str:
    letters = zip(*texts, strict=False)
    return "".join(same[0] for same in takewhile(lambda same: len({*same}) == 1, letters))


def is_shared(profile: Profile, columns: Sequence[int]) -> bool:
    shares = [share for c, share in profile.shared(columns).items() if profile.filled(c)]
    return len(shares) > 1 and sum(shares) >= SHARING * len(shares)


def _belong_together(profile: Profile, series: Series, family: Series) -> bool:
    if series.found.keys() & family.found.keys() or min(family.found) > max(series.found) + 2:
        return False
    if profile.share_in(family.columns, series.columns) >= SHARING:
        return profile.are_words(series.columns) or family.is_plain
    cells = sum(map(profile.filled, family.columns))
    is_unlike = cells >= ENOUGH_CELLS and is_shared(profile, series.columns)
    is_remark = all(map(profile.is_prose, family.columns)) and not profile.is_prose(
        series.columns[0]
    )
    return series.is_plain and family.is_plain and not is_unlike and not is_remark


def _fill_gaps(profile: Profile, series: Series, free: list[int]) -> None:
    """A turn that no heading has is the column, next to its neighbour's, with the same names."""
    for turn in range(min(max(series.found), len(series.found) + len(free)), 0, -1):
        if turn in series.found or turn + 1 not in series.found:
            continue
        columns = series.columns
        after = series.found[turn + 1]
        way = -1 if columns[0] <= columns[-1] else 1
        before = series.found.get(turn - 1)
        fitting = [
            column
            for column in free
            if before is None or min(before, after) < column < max(before, after)
            if _could_join(profile, columns, column)
        ]
        if fitting:
            nearest = min(fitting, key=lambda c: (abs(c - after), (c - after) * way < 0))
            series.found[turn] = nearest
            free.remove(nearest)


def _could_join(profile: Profile, columns: Sequence[int], column: int) -> bool:
    """First choices crowd on a few places, so a heading that speaks of choices needs less."""
    share = profile.share_in([column], columns)
    if headings.mentions_choice(profile.heading(column)):
        return share >= SHARING
    return share >= 2 * SHARING and extends(profile, columns, column)


def extends(profile: Profile, columns: Sequence[int], column: int) -> bool:
    """Whether it seldom repeats a name in its row, as a further choice would not."""
    before, after = (profile.repeats(some).seen for some in (columns, [*columns, column]))
    return after - before <= max(profile.filled(column) // 10, 2 * before // len(columns))
