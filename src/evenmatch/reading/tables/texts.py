"""A file's distinct cell texts, with what is worked out once for each."""

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from itertools import count

import numpy as np

from evenmatch.core.arrays import Flags, Floats, Ints
from evenmatch.reading.tables import cells


class Texts:
    """A text's code is its index."""

    def __init__(self, texts: Iterable[str], lines: dict[int, list[str]]) -> None:
        self._texts = list(texts)
        #: By code, the lines of a cell that had several.
        self.lines = lines

    def __len__(self) -> int:
        return len(self._texts)

    def __iter__(self) -> Iterator[str]:
        return iter(self._texts)

    def __getitem__(self, code: int) -> str:
        return self._texts[code]

    def at(self, codes: Ints | list[int]) -> list[str]:
        """The way to get many."""
        return list(map(self._texts.__getitem__, np.asarray(codes).tolist()))

    def keys_at(self, codes: Ints | list[int]) -> list[str]:
        """The `name_key` of each of these."""
        return cells.name_keys(self.at(codes))

    def order(self, codes: Ints) -> Ints:
        """That which sorts these by their texts."""
        return np.array(sorted(range(len(codes)), key=self.at(codes).__getitem__), np.int64)

    def candidates(self, keys: Collection[str]) -> Ints:
        """Some codes, among which are those of all the texts that have one of these keys."""
        return np.arange(len(self))

    @cached_property
    def numbers(self) -> Floats:
        return np.fromiter(map(cells.number, self), np.float64, len(self))

    @cached_property
    def is_word(self) -> Flags:
        """Whether it is neither a number nor a way to leave one out."""
        return np.isnan(self.numbers) & ~np.fromiter(
            map(cells.is_no_answer, self), np.bool_, len(self)
        )

    @cached_property
    def keys(self) -> Ints:
        """A code that the spellings of one name share."""
        firsts: dict[str, int] = {}
        codes = map(firsts.setdefault, self.name_keys, count())
        return np.fromiter(codes, np.int32, len(self))

    @cached_property
    def errors(self) -> list[int]:
        """The codes of what a spreadsheet shows for a formula that failed."""
        if "#" not in "".join(self):
            return []
        return [code for code, text in enumerate(self) if cells.is_error(text)]

    @cached_property
    def name_keys(self) -> list[str]:
        return cells.name_keys(list(self))

    def plus(self, added: list[str]) -> "Texts":
        """With some new texts at the end. Their numbers alone are worked out."""
        new, both = Texts(added, {}), Texts([*self, *added], self.lines)
        both.numbers = np.concatenate([self.numbers, new.numbers])
        both.is_word = np.concatenate([self.is_word, new.is_word])
        return both
