"""Tells ranks from scores, and finds a number that stands for "no"."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NoReturn

import numpy as np

from evenmatch.core.arrays import Flags, Floats, Ints
from evenmatch.reading import headings
from evenmatch.reading.guessing.hints import Context, Doubt, Option
from evenmatch.reading.guessing.rankings import is_ranking
from evenmatch.reading.guessing.words import ONLY_BLANKS
from evenmatch.reading.questions import Answer
from evenmatch.reading.tables.cells import number

TITLE = "Is a low number good, or a high one?"
WORDS = {"ranks": "Low is best: 1 is the first choice", "scores": "High is best, like marks"}
_MOSTLY = 0.75
_GOOD = (
    r"best|most|highest|top|first|1st|favou?rite|love|very|strong|prefer|am liebsten|le plus|mejor"
)
_BAD = r"worst|least|lowest|last|not|no\b|dislike|hate|schlecht|le moins|pire|peor|menos"
_MEANS = r"=|:|\(|-|\u2013|is|being|for|as|means|ist|fur|pour|etant|es|para"
_ARTICLE = r"the|your|you|la|le|el|votre|ton|der|die|das"
_KEY = re.compile(
    rf"(?<![\d.-])(\d{{1,3}})[\"']? ?(?:{_MEANS}) ?(?:(?:{_ARTICLE}) )*(?:(?P<bad>{_BAD})|{_GOOD})"
)
Keys = dict[str, Any]


@dataclass(frozen=True)
class Numbers:
    """What a table's lists hold."""

    source: str
    owners: Ints
    numbers: Floats
    #: How many there are to rank.
    options: int

    def without(self, values: list[float]) -> "Numbers":
        if not values:
            return self
        kept = ~np.isin(self.numbers, values)
        return replace(self, owners=self.owners[kept], numbers=self.numbers[kept])

    @cached_property
    def low(self) -> float:
        return float(self.numbers.min())

    @cached_property
    def high(self) -> float:
        return float(self.numbers.max())

    @property
    def about(self) -> str:
        return f"{self.source}: the numbers, from {self.low:g} to {self.high:g},"

    @cached_property
    def lists(self) -> int:
        return int(np.count_nonzero(np.bincount(self.owners)))

    @cached_property
    def rankings(self) -> Flags:
        return is_ranking(self.owners, self.numbers)

    @cached_property
    def strict(self) -> float:
        """The share of the lists that count 1, 2, 3."""
        if len(self.owners) == 0:
            return 0
        return float(is_ranking(self.owners, self.numbers, may_tie=False).mean())

    @cached_property
    def negatives(self) -> list[float]:
        """None, if there are so many that they are simply low scores."""
        if not self.low < 0 <= self.high:
            return []
        is_other = (self.numbers < 0) & (self.numbers > self.low)
        if not is_other[first := is_other.argmax()]:
            return [self.low]
        other = float(self.numbers[first])
        return [] if (is_other & (self.numbers != other)).any() else [self.low, other]

    @cached_property
    def far_code(self) -> float | None:
        """A highest number that stands far above the rest, as 99 does."""
        if self.high <= self.options or self.high < 9 or self.high % 1:
            return None
        second = self.numbers.max(where=self.numbers < self.high, initial=0)
        return self.high if second > 0 and self.high > 1.5 * second + 1 else None


def scale_of_numbers(found: Numbers, question: str, is_long: bool, context: Context) -> Keys:
    """The keys `scale` and `no`. `question` is the heading above the numbers."""
    said = context.hints.unmarked(context.hints.no)
    refused = [value for value in map(number, said) if not np.isnan(value)]
    found, kind = found.without(refused), context.hints.numbers
    if len(found.numbers) == 0:
        return {"scale": kind or "ranks", "no": _values(refused) or None}
    kind = kind or (is_long and kind_by_heading(question)) or _kind_by_key(found, question, context)
    if not kind and context.around.wants_scores and not headings.mentions_order(question):
        kind = "scores"
        if found.strict >= _MOSTLY or _is_nines(found.far_code):
            _warn(found, kind, context)
    kind = kind or _kind(found, question, is_long, bool(refused), context)
    if refused or ONLY_BLANKS in said:
        return {"scale": kind, "no": _values(refused)}
    if kind == "ranks":
        return {"scale": kind, "no": _values(_codes_among_ranks(found, is_long, context)) or None}
    if found.negatives:
        context.notes.append(
            f"{found.source}: a score of {found.low:g} counts as acceptable. If it means no, give "
            f"--no={found.low:g}{' --no 0' * bool((found.numbers == 0).any())}."
        )
    return {"scale": kind}


def _values(numbers: list[float]) -> tuple[int | float, ...]:
    return tuple(int(n) if n.is_integer() and abs(n) < 2**53 else n for n in numbers)


def kind_by_heading(heading: str) -> str | None:
    if headings.mentions_score(heading):
        return "scores"
    return "ranks" if headings.mentions_order(heading) else None


def _kind_by_key(found: Numbers, question: str, context: Context) -> str | None:
    """As in "Rank these (1 = best)", or "5 being your favourite"."""
    text = question[:1000].casefold().replace("é", "e").replace("ü", "u")
    kinds = {
        "ranks" if (float(key[1]) <= 1) != bool(key["bad"]) else "scores"
        for key in _KEY.finditer(text)
        if float(key[1]) in (1, found.high, found.options)
    }
    return kinds.pop() if len(kinds) == 1 else None


def _kind(found: Numbers, question: str, is_long: bool, has_code: bool, context: Context) -> str:
    if found.high <= 1 or (2 * found.numbers % 1).any():
        return _ask(found) if found.negatives and not has_code else "scores"
    if is_long and (is_ranking(found.owners, found.numbers + (found.low == 0)).mean() >= _MOSTLY):
        return "ranks"
    is_ordered = headings.mentions_order(question)
    if is_ordered or not headings.mentions_score(question):
        # Marks out of 3 also look like rankings, with ties in nearly every list.
        is_like_marks = len(found.numbers) > 2 * found.high * found.lists
        if found.rankings.all() and not is_like_marks:
            if found.strict < 0.5 and found.lists > 2:
                _warn(found, "ranks", context)
            return "ranks"
        if _mostly_count_up(found, is_ordered):
            return "ranks"
    if _are_beyond_ranks(found) and (has_code or not _seem_coded(found)):
        if found.high <= max(20, 3 * found.options):
            _warn(found, "scores", context)
        return "scores"
    return _ask(found)


def _mostly_count_up(found: Numbers, is_ordered: bool) -> bool:
    """Some people slip, and there may be a code for "no". `is_ordered` is what the heading says."""
    if found.low <= 0:  # only the heading shows that these are no scores
        return is_ordered and found.low == 0 and found.without([0]).strict >= _MOSTLY
    is_coded = _is_nines(found.far_code)
    rest = found.without([found.high] * is_coded)
    is_enough = len(rest.numbers) >= 2 * rest.lists and (is_coded or rest.lists >= 4)
    return is_enough and rest.strict >= (0.4 if is_ordered else _MOSTLY)


def _are_beyond_ranks(found: Numbers) -> bool:
    """Whether no list has a 1; or most have none, and they run past the number of options."""
    firsts = len(np.unique(found.owners[found.numbers == 1]))
    if firsts == 0 and found.lists >= 10:
        return True
    return found.high > found.options and 2 * firsts < found.lists


def _seem_coded(found: Numbers) -> bool:
    if found.negatives or _is_nines(found.far_code):
        return True
    return bool(found.far_code) and found.without([found.high]).strict >= _MOSTLY


def _is_nines(code: float | None) -> bool:
    return code is not None and set(f"{code:.0f}") == {"9"}


def _warn(found: Numbers, kind: str, context: Context) -> None:
    best, other = ("lowest", "scores") if kind == "ranks" else ("highest", "ranks")
    context.notes.append(
        f"{found.about} were taken for {kind}, with the {best} best. If they are {other}, give "
        f"{Answer({'numbers': ',' * context.hints.is_right + other}, '').flags}."
    )


def _option(kind: str, refused: list[float] | None = None) -> Option:
    if refused is None:
        return Option(WORDS[kind], {"numbers": kind})
    texts = tuple(f"{value:g}" for value in refused)
    words = f"{' and '.join(texts)}: unacceptable" if texts else "0 is acceptable too"
    return Option(f"{WORDS[kind]}; {words}", {"numbers": kind, "no": texts or (ONLY_BLANKS,)})


def _ask(found: Numbers) -> NoReturn:
    options = [_option("ranks"), _option("scores")]
    has_zero = bool((found.numbers == 0).any())
    if codes := found.negatives or [*filter(None, [found.far_code])]:
        options = [_option("scores", codes), _option("ranks", codes), *options[::-1]]
        options[1:1] = [_option("scores", [*codes, 0])] * has_zero
        if found.without(codes).strict >= _MOSTLY:
            options.sort(key=lambda option: option.settled["numbers"])
    options += [_option("scores", [])] * has_zero
    raise Doubt(TITLE, f"{found.about} could be ranks or scores.", options)


def _codes_among_ranks(found: Numbers, is_long: bool, context: Context) -> list[float]:
    """A 0 is the best only if ranks start there; and 99 or -1 after 1, 2, 3 is no rank."""
    codes = [found.high] if _is_nines(found.high) and found.far_code else []
    codes += found.negatives if len(found.negatives) == 1 else []
    if codes and found.without([*codes, 0]).rankings.mean() >= 0.5:
        shown = " and ".join(f"{code:g}" for code in codes)
        context.notes.append(
            f"{found.source}: among the ranks, {shown} was read as unacceptable. If it is a rank "
            f"like the others, give --no {ONLY_BLANKS}."
        )
        found = found.without(codes)
    else:
        codes = []
    if len(found.numbers) == 0 or found.low != 0:
        return codes
    zeros = np.bincount(found.owners[found.numbers == 0])
    is_code = 2 * np.count_nonzero(zeros > 1) > found.lists and found.without([0]).strict >= _MOSTLY
    if is_long and not is_code:
        return codes
    if not is_code and is_ranking(found.owners, found.numbers + 1).all():
        context.notes.append(f"{found.source}: the ranks start at 0, which was read as the best.")
        return codes
    refused = tuple(f"{code:g}" for code in (0, *codes))
    raise Doubt(
        "What does 0 mean?",
        f"{found.source}: a rank of 0 could be the best, or mean 'not ranked'.",
        [
            Option("0 is unacceptable", {"no": refused}),
            Option("0 is the best", {"no": refused[1:] or (ONLY_BLANKS,)}),
        ],
    )
