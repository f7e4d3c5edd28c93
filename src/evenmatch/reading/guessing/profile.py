"""What each column of a table holds, going by its values first and its heading second."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Floats, Ints, pair_keys, spans
from evenmatch.reading import headings
from evenmatch.reading.building.framing import Frame
from evenmatch.reading.scheme.keys import Block
from evenmatch.reading.tables.cells import is_email, is_time, is_unlimited, name_key
from evenmatch.reading.tables.table import Cells, Table

_CELLS_TO_SAMPLE, _FEWEST_ROWS, _MOST_ROWS = 100_000, 30, 1000
_CELLS_TO_TEST = 40
_MOST_COLUMNS_TO_GROUP, _MOST_NAMES_TO_GROUP = 400, 4000
_MOST_UNLIMITED = 10_000
#: A column belongs with others if they hold this much of what it does.
SHARING = 0.25


class Repeats(NamedTuple):
    """Pairs of equal cells within rows. A list has none, and ratings as many as chance gives."""

    seen: int
    by_chance: float
    #: The share of the cells that repeat another in their row.
    share: float

    @property
    def surprise(self) -> float:
        """How unlikely it is that chance gave so few, as a logarithm."""
        if self.seen >= self.by_chance:
            return 0
        return self.by_chance - self.seen * (1 + math.log(self.by_chance / max(self.seen, 1)))


def words_in_counts(table: Table, column: int) -> int:
    """As `table.words`; but none, if they all say that there is no limit."""
    words = int(table.words[column])
    if not 0 < words <= _MOST_UNLIMITED:
        return words
    codes = table.within([column]).code
    return words * (
        not all(is_unlimited(table.texts[c]) for c in codes[table.texts.is_word[codes]])
    )


class Profile:
    """It looks at a sample of a long table's rows, from all its length."""

    def __init__(self, frame: Frame, source: Block, taken: Iterable[int] = ()) -> None:
        self.frame, self.source, self.table = frame, source, _sample(frame.table)
        self.texts, self.headings = frame.table.texts, frame.table.headings
        #: The columns that are spoken for.
        self.taken = {*taken, *frame.filters}
        self._kinds: dict[tuple[int, Callable[[str], object]], bool] = {}

    @property
    def height(self) -> int:
        return len(self.table.rows)

    @cached_property
    def columns(self) -> list[int]:
        return [column for column in self.frame.table.columns if column not in self.taken]

    @cached_property
    def _by_column(self) -> defaultdict[int, Ints]:
        body = self.table.body
        order = np.argsort(body.column, kind="stable")
        columns, starts = np.unique(body.column[order], return_index=True)
        parts = np.split(body.code[order], starts[1:])
        return defaultdict(lambda: body.code[:0], zip(columns.tolist(), parts, strict=False))

    def codes(self, column: int) -> Ints:
        """Of its cells that are not blank."""
        return self._by_column[column]

    def heading(self, column: int) -> str:
        """Under a question of its own, a second row of the header adds nothing, as "Response"."""
        return self._own_questions.get(column) or self.headings.get(column, "")

    @cached_property
    def _own_questions(self) -> dict[int, str]:
        uses = Counter(parts[0] for parts in self.frame.parts.values())
        return {c: parts[0] for c, parts in self.frame.parts.items() if uses[parts[0]] == 1}

    def filled(self, column: int) -> int:
        return len(self.codes(column))

    def words(self, column: int) -> int:
        return int(self.table.words[column]) if self.filled(column) else 0

    def numerals(self, column: int) -> int:
        return int(self.table.numerals[column]) if self.filled(column) else 0

    def unlimited(self, column: int) -> int:
        """How many of its cells say that there is no limit."""
        return (
            self.words(column) - words_in_counts(self.table, column) if self.filled(column) else 0
        )

    def holds_counts(self, column: int) -> bool:
        """Whether it has numbers, and no words but for "no limit"."""
        return bool(self.numerals(column)) and self.words(column) == self.unlimited(column)

    def are_words(self, columns: Iterable[int]) -> bool:
        return sum(self.words(c) - self.numerals(c) for c in columns) > 0

    def numbers(self, column: int) -> Floats:
        numbers = self.texts.numbers[self.codes(column)]
        return numbers[~np.isnan(numbers)]

    def distinct(self, column: int) -> int:
        return len(np.unique(self.texts.keys[self.codes(column)]))

    def is_distinct(self, column: int) -> bool:
        return 3 * self.distinct(column) >= 2 * self.filled(column)

    def is_full(self, column: int) -> bool:
        return 5 * self.filled(column) >= 4 * self.height

    def vocabulary(self, columns: Iterable[int]) -> set[str]:
        return set(
            self.texts.keys_at([*{code for c in columns for code in self.codes(c).tolist()}])
        )

    def mostly(self, column: int, test: Callable[[str], object]) -> bool:
        if (column, test) not in self._kinds:
            codes = self.codes(column)[:_CELLS_TO_TEST].tolist()
            passed = sum(bool(test(self.texts[code])) for code in codes)
            self._kinds[column, test] = 2 * passed > len(codes)
        return self._kinds[column, test]

    def is_time(self, column: int) -> bool:
        """Whether it says when the answer was given. Dates that people choose do not."""
        heading = self.heading(column)
        if headings.is_time(heading):
            return True
        if not (self.words(column) and self.mostly(column, is_time)):
            return False
        is_varied = self.filled(column) < 6 or 2 * self.distinct(column) > self.filled(column)
        return not headings.mentions_choice(heading) and (is_varied or self.distinct(column) == 1)

    def is_email(self, column: int) -> bool:
        return bool(self.words(column)) and self.mostly(column, is_email)

    def is_prose(self, column: int) -> bool:
        """Whether it holds remarks. Long titles recur, and remarks do not."""
        if headings.is_comment(self.heading(column)) and self.numerals(column) <= self.words(
            column
        ):
            return True
        return (
            bool(self.words(column)) and self.mostly(column, _is_long) and self.is_distinct(column)
        )

    def answers(self, columns: Sequence[int]) -> Cells:
        """Their cells, by the key of each, without the usual ways to say none."""
        cells = self.table.within(columns)
        is_answer = self.texts.is_word[cells.code] | ~np.isnan(self.texts.numbers[cells.code])
        return cells.take(is_answer)._replace(code=self.texts.keys[cells.code[is_answer]])

    def shared(self, columns: Sequence[int]) -> dict[int, float]:
        """For each, the share of its cells that another of them holds too."""
        cells = self.answers(columns)
        uses = np.unique(pair_keys(cells.code, cells.column)) >> 32
        keys, times = np.unique(uses, return_counts=True)
        is_shared = np.isin(cells.code, keys[times > 1])
        size = max(columns, default=0) + 1
        shared, filled = (
            np.bincount(c, minlength=size) for c in (cells.column[is_shared], cells.column)
        )
        return {column: float(shared[column] / max(filled[column], 1)) for column in columns}

    def share_in(self, columns: Sequence[int], others: Sequence[int]) -> float:
        """The share of their cells that the others hold too."""
        ours, theirs = (self.answers(some).code for some in (columns, others))
        return float(np.isin(ours, theirs).mean()) if len(ours) else 0

    def share_known(self, columns: Iterable[int], known: set[str]) -> float:
        return share_of(self.vocabulary(columns), known)

    def repeats(self, columns: Sequence[int], without_zeros: bool = False) -> Repeats:
        cells = self.answers(columns)
        if without_zeros:
            cells = cells.take(self.texts.numbers[cells.code] != 0)
        cells = _without_filler(cells)
        if len(cells.code) == 0:
            return Repeats(0, 0, 0)
        alike = np.unique(pair_keys(cells.row, cells.code), return_counts=True)[1]
        lengths, uses = (np.unique(part, return_counts=True)[1] for part in (cells.row, cells.code))
        chance = _pairs(uses) / max(_pairs(np.array([uses.sum()])), 1)
        return Repeats(_pairs(alike), chance * _pairs(lengths), 1 - len(alike) / len(cells.code))

    def is_packed(self, columns: Sequence[int]) -> bool:
        """Whether nearly every row fills them from the first, with no gap."""
        cells = self.table.within(columns)
        position = np.zeros(max(columns) + 1, np.int64)
        position[list(columns)] = np.arange(len(columns))
        rows = np.searchsorted(self.table.rows, cells.row)
        has_gap = position[cells.column] >= np.bincount(rows)[rows] if len(rows) else rows > 0
        return 5 * len(np.unique(rows[has_gap])) <= self.height

    def groups(self, columns: Sequence[int]) -> list[list[int]]:
        """The columns of one question share a vocabulary."""
        columns = [c for c, share in self.shared(columns).items() if share >= SHARING]
        if not 2 < len(columns) <= _MOST_COLUMNS_TO_GROUP:
            return [columns] * (len(columns) > 1)
        cells = self.answers(columns)
        keys, which, uses = np.unique(cells.code, return_inverse=True, return_counts=True)
        rank = np.argsort(np.argsort(-uses, kind="stable")).clip(max=_MOST_NAMES_TO_GROUP)
        counts = np.zeros((min(len(keys), _MOST_NAMES_TO_GROUP + 1), len(columns)), np.float32)
        np.add.at(counts, (rank[which], np.searchsorted(columns, cells.column)), 1)
        counts = counts[:_MOST_NAMES_TO_GROUP]
        overlap = counts.T @ (counts > 0) / counts.sum(axis=0).clip(min=1)[:, np.newaxis]
        np.fill_diagonal(overlap, 0)
        # One word in common, such as "Other", is a weak link beside those within a question.
        is_linked = (overlap > 0) & (overlap >= 0.4 * overlap.max(axis=1, keepdims=True))
        return _components(is_linked | is_linked.T, columns)

    def is_asked_of_each(self, column: int) -> bool:
        """Whether its question is put several times, as in "How many points do you give to …?"."""
        return self._openings[_opening(self.heading(column))] >= 3

    @cached_property
    def _openings(self) -> Counter[str]:
        return Counter(filter(None, map(_opening, self.headings.values())))

    def has_heading_in(self, column: int, known: set[str]) -> bool:
        return name_key(self.heading(column)) in known


def share_of(keys: set[str], known: set[str]) -> float:
    return len(keys & known) / max(len(keys), 1)


def _without_filler(cells: Cells) -> Cells:
    """Without a "No preference" that fills up short lists: nothing else comes after it."""
    is_next = cells.row[1:] == cells.row[:-1]
    is_same = cells.code[1:] == cells.code[:-1]
    doubled, times = np.unique(cells.code[1:][is_next & is_same], return_counts=True)
    if len(doubled) == 0 or len(np.unique(cells.code)) < 4:
        return cells
    is_filler = cells.code == doubled[times.argmax()]
    return cells if (is_filler[:-1] & is_next & ~is_same).any() else cells.take(~is_filler)


def _opening(heading: str) -> str:
    words = heading.split(maxsplit=5)
    return " ".join(words[:5]) if len(words) > 5 else ""


def _is_long(text: str) -> bool:
    return text.count(" ") > 6


def _pairs(sizes: Ints) -> int:
    return int((sizes.astype(np.int64) * (sizes - 1) // 2).sum())


def _components(is_linked: np.ndarray, columns: Sequence[int]) -> list[list[int]]:
    found, is_left = [], np.ones(len(columns), np.bool_)
    while is_left.any():
        members = np.arange(len(columns)) == is_left.argmax()
        while ((grown := members | is_linked[members].any(axis=0)) != members).any():
            members = grown
        is_left &= ~members
        found.append([columns[index] for index in np.flatnonzero(members).tolist()])
    return [group for group in found if group[1:]]


def _sample(table: Table) -> Table:
    rows = table.rows
    most = min(max(_CELLS_TO_SAMPLE * len(rows) // len(table.cells.row), _FEWEST_ROWS), _MOST_ROWS)
    if len(rows) <= most:
        return table
    spread = np.linspace(most // 2, len(rows) - 1, most // 2).astype(np.int64)
    kept = np.concatenate([table.header.row[:1], rows[: most // 2], rows[spread]])
    starts, ends = (table.starts_of(kept + n) for n in (0, 1))
    return table.only(spans(starts, ends - starts))
