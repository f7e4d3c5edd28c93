"""What `cells.py` works out for one text, for a million at once. Python sees only the odd ones."""

import unicodedata
from collections.abc import Callable, Collection, Iterator
from typing import TYPE_CHECKING

import numpy as np

from evenmatch.core.arrays import Array, Flags, Floats, Ints
from evenmatch.reading.tables import cells
from evenmatch.reading.tables.tallies import occurring
from evenmatch.reading.tables.texts import Texts
from evenmatch.runtime.threads import side_by_side

if TYPE_CHECKING:
    import polars as pl


def _is_plain(letter: str) -> bool:
    """Whether its key is its lower case, wherever it stands. That of a sigma is not."""
    is_simple = unicodedata.normalize("NFKD", letter) == unicodedata.normalize("NFD", letter)
    is_one_form = letter == unicodedata.normalize("NFC", letter) and letter not in "\u03a3\u0130"
    return letter.isalpha() and is_simple and is_one_form and letter.lower() == letter.casefold()


_ALPHABETS = "".join(filter(_is_plain, map(chr, [*range(0xC0, 0x700), *range(0x1E00, 0x1F00)])))
#: With the kana, and the Chinese and Korean letters.
_PLAIN = f" -~{_ALPHABETS}\u3041-\u3096\u30a1-\u30fa\u4e00-\u9fff\uac00-\ud7a3"
_MAY_BE_UNTIDY = rf"^[ ']| $|  |[^{_PLAIN}]"
#: All that `tidy` or `unescaped` could change, bar the Unicode form.
_UNTIDY = rf"^[ ']| $|  |[[\s\x1c-\x1f{cells.INVISIBLE}]--[ ]]"
_NOT_OWN_KEY = rf"[^{_PLAIN}]|[.,]0+$"
_DECIMAL = r"^-?[0-9]{1,15}(\.[0-9]+)?$"
_NO_NUMBER = r"^\p{L}|[:@]"
_ON_A_PAGE = 128


class BulkTexts(Texts):
    """They stay in Polars, and become Python's strings a page at a time, if they are asked for."""

    def __init__(self, series: "pl.Series", lines: dict[int, list[str]], hashes: Array) -> None:
        super().__init__((), lines)
        self.series, self._size = series, len(series)
        #: Of each text's key.
        self.hashes = hashes
        self._pages: dict[int, list[str]] = {}

    @classmethod
    def of(cls, series: "pl.Series", lines: dict[int, list[str]]) -> "BulkTexts":
        def keyed() -> tuple[Array, Ints]:
            keys = _name_keys(series)
            return (hashes := keys.hash().to_numpy()), _first_alike(keys, hashes)

        found, numbers = side_by_side(keyed, lambda: _numbers(series), len(series))
        hashes, keys = found
        texts = cls(series, lines, hashes)
        texts.keys, texts.numbers, texts.is_word = keys, numbers, _are_words(series, numbers)
        marked = _where(series.str.starts_with("#"))
        texts.errors = marked[list(map(cells.is_error, texts.at(marked)))].tolist()
        return texts

    def __len__(self) -> int:
        return self._size

    def __iter__(self) -> Iterator[str]:
        return iter(self.series)

    def __getitem__(self, code: int) -> str:
        page, line = divmod(int(code), _ON_A_PAGE)
        if page not in self._pages:
            self._pages[page] = self.series.slice(page * _ON_A_PAGE, _ON_A_PAGE).to_list()
        return self._pages[page][line]

    def at(self, codes: Ints | list[int]) -> list[str]:
        return self._gathered(codes).to_list()

    def keys_at(self, codes: Ints | list[int]) -> list[str]:
        if len(codes) < 100 * _ON_A_PAGE:
            return super().keys_at(codes)
        return _name_keys(self._gathered(codes)).to_list()

    def order(self, codes: Ints) -> Ints:
        # UTF-8 sorts as Python's strings do. By two columns, Polars is four times as quick.
        frame = self._gathered(codes).to_frame("text").with_row_index("place")
        return frame.sort("text", "place")["place"].to_numpy().astype(np.int64)

    def _gathered(self, codes: Ints | list[int]) -> "pl.Series":
        return self.series.gather(np.asarray(codes, np.uint32))

    def candidates(self, keys: Collection[str]) -> Ints:
        try:
            return _among(self.hashes, _series(list(keys)).hash().to_numpy())
        except UnicodeError:  # a file's name need not be Unicode
            return super().candidates(keys)

    def plus(self, added: list[str]) -> Texts:
        try:
            new = self.of(_series(added), {})
        except UnicodeError:
            return super().plus(added)
        series, hashes = self.series.clone().append(new.series), new.hashes
        both = BulkTexts(series.rechunk(), self.lines, np.concatenate([self.hashes, hashes]))
        codes = np.concatenate([_among(self.hashes, hashes), np.arange(len(self), len(both))])
        firsts = codes[_first_alike(_name_keys(both.series.gather(codes)), both.hashes[codes])]
        both.keys = np.concatenate([self.keys, firsts[len(codes) - len(new) :]], dtype=np.int32)
        both.numbers = np.concatenate([self.numbers, new.numbers])
        both.is_word = np.concatenate([self.is_word, new.is_word])
        both.errors = self.errors + [len(self) + code for code in new.errors]
        return both


def tidy_texts(
    raw: "pl.Series", repair: Callable[[str], str] = str, are_distinct: bool = False
) -> tuple[Texts, Ints]:
    """The distinct tidy texts, in their order in `raw`, whose first is blank; and its codes."""
    untidy = _untidy(raw)
    odd_texts = raw.gather(untidy).to_list()
    tidied = _with(raw, untidy, [cells.tidy(repair(text)) for text in odd_texts])
    codes = np.arange(len(raw), dtype=np.int32)
    if len(untidy) or not are_distinct:
        firsts = _first_alike(tidied, tidied.hash().to_numpy())
        is_first = firsts == codes
        tidied, codes = tidied.filter(is_first), (np.cumsum(is_first, dtype=np.int32) - 1)[firsts]
    lines = {
        int(codes[index]): cells.lines(text)
        for index, text in zip(untidy.tolist(), odd_texts, strict=True)
        if "\n" in text.strip()
    }
    return BulkTexts.of(tidied.rechunk(), lines), codes


def _untidy(raw: "pl.Series") -> Ints:
    suspects = raw.gather(codes := _where(raw.str.contains(_MAY_BE_UNTIDY)))
    is_normal = np.array([unicodedata.is_normalized("NFC", t) for t in suspects], np.bool_)
    return codes[suspects.str.contains(_UNTIDY).to_numpy() | ~is_normal]


def _name_keys(texts: "pl.Series") -> "pl.Series":
    odd = _where(texts.str.contains(_NOT_OWN_KEY))
    return _with(texts.str.to_lowercase(), odd, cells.name_keys(texts.gather(odd).to_list()))


def _series(texts: list[str]) -> "pl.Series":
    import polars as pl

    return pl.Series(texts, dtype=pl.String)


def _first_alike(texts: "pl.Series", hashes: Array) -> Ints:
    """For each text, where it first occurs. Only those that share a hash are compared."""
    import polars as pl

    firsts, ordered = np.arange(len(texts), dtype=np.int32), np.sort(hashes)
    if len(repeated := ordered[1:][ordered[1:] == ordered[:-1]]):
        shared = _among(hashes, repeated)
        frame = pl.DataFrame({"text": texts.gather(shared), "place": shared})
        firsts[shared] = frame.select(pl.col("place").min().over("text")).to_series().to_numpy()
    return firsts


def _among(hashes: Array, others: Array) -> Ints:
    """Where all those are that are among the others, and a few that are not."""
    mask = 2 ** min(len(others).bit_length() + 9, 25) - 1
    is_set = occurring(others.view(np.int64) & mask, mask + 1)
    return np.flatnonzero(is_set[hashes.view(np.int64) & mask])


def _numbers(texts: "pl.Series") -> Floats:
    import polars as pl

    is_decimal, numbers = texts.str.contains(_DECIMAL), np.full(len(texts), np.nan)
    numbers[is_decimal.to_numpy()] = texts.filter(is_decimal).cast(pl.Float64).to_numpy()
    odd = _where(~is_decimal & ~texts.str.contains(_NO_NUMBER))
    numbers[odd] = list(map(cells.number, texts.gather(odd)))
    return numbers


def _are_words(texts: "pl.Series", numbers: Floats) -> Flags:
    is_word = np.isnan(numbers)
    is_short = texts.str.len_bytes() <= max(map(len, cells.NO_ANSWER))
    short = np.flatnonzero(is_word & is_short.to_numpy())
    is_word[short] = ~texts.gather(short).str.to_lowercase().is_in([*cells.NO_ANSWER]).to_numpy()
    return is_word


def _where(flags: "pl.Series") -> Ints:
    return np.flatnonzero(flags.to_numpy())


def _with(texts: "pl.Series", places: Ints, others: list[str]) -> "pl.Series":
    """Several times as quick as `scatter`."""
    import polars as pl

    if len(places) == 0:
        return texts
    sources = np.arange(len(texts), dtype=np.uint32)
    sources[places] = np.arange(len(texts), len(texts) + len(places))
    return pl.concat([texts, _series(others).alias(texts.name)]).gather(sources)
