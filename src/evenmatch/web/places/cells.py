"""What the text in a cell means."""

import math
import re
from collections.abc import Iterable, Iterator
from functools import cached_property

from evenmatch.core.errors import Faults
from evenmatch.core.names import Name, as_name
from evenmatch.core.words import listing, shortened
from evenmatch.reading.building.rule_headings import says_all
from evenmatch.reading.building.rules.kind_labels import Kind, Kinds
from evenmatch.reading.building.rules.kind_meeting import Written, kinds_named
from evenmatch.reading.tables.cells import is_no_answer, is_unlimited, name_key, tidy, whole_count
from evenmatch.web.places.place import Setting, Times
from evenmatch.web.places.rows import NOBODY

_LONGEST, _MOST_PARTS_OF_A_NAME = 2000, 8


class CellError(Exception):
    """It holds the problem and the remedy."""


def limit_in(text: str) -> float:
    if not text or is_unlimited(text):
        return math.inf
    return _count_in(text, "no limit")


def minimum_in(text: str) -> int:
    return 0 if not text or is_no_answer(text) else _count_in(text, "none")


def _count_in(text: str, blank: str) -> int:
    if (count := whole_count(text[:_LONGEST])) is None:
        raise CellError(
            f"{shortened(text, 30)!r} is not a whole number. Use digits, or a blank for {blank}."
        )
    return count


class Spellings:
    """Some names, however they are typed. A new one keeps its first spelling."""

    def __init__(self, names: Iterable[Name]) -> None:
        self._exactly = {tidy(str(name)): name for name in names}
        self._by_key = {name_key(text): name for text, name in self._exactly.items()}

    def find(self, text: str) -> Name | None:
        return self._exactly.get(text, self._by_key.get(name_key(text)))

    def take(self, text: str) -> Name:
        if (name := self.find(text)) is not None:
            return name
        if len(text) > _LONGEST or as_name(text) is None:
            raise CellError(f"{shortened(text, 30)!r} cannot be a name. Type it again, shorter.")
        return self._by_key.setdefault(name_key(text), text)

    def parted(self, text: str, marks: str) -> Iterator[tuple[str, str]]:
        """Each name, after the mark before it. A known name may have marks in it."""
        pieces, at = ["", *re.split(f"([{marks}])", text)], 1
        while at < len(pieces):
            ends = range(min(len(pieces), at + 2 * _MOST_PARTS_OF_A_NAME - 1), at, -2)
            whole = (e for e in ends if self.find("".join(pieces[at:e]).strip()) is not None)
            end = next(whole, at + 1)
            if name := "".join(pieces[at:end]).strip():
                yield pieces[at - 1], name
            at = end + 1


class CellReader:
    """For the columns that hold names."""

    def __init__(self, setting: Setting) -> None:
        self._setting, self._hints = setting, Faults()
        self._supervisors, self._times = Spellings(setting.caps), Spellings(setting.times)
        named = (kind for place in setting.places for kind in place.kinds or ())
        self._kinds = Spellings([*named, *setting.kinds])

    def supervisor(self, text: str) -> Name | None:
        setting, known = self._setting, self._supervisors.find(text)
        is_blank = known is None and (not text or is_no_answer(text))
        if setting.rankers == "places" and not is_blank:
            raise CellError("each place ranks for itself, so it can have no supervisor.")
        if setting.rankers == "supervisors" and known is None:
            raise CellError(
                "it needs a supervisor who has ranked the people."
                + self._remedy(text, [*setting.caps])
            )
        return None if is_blank else self._supervisors.take(text)

    def periods(self, text: str) -> tuple[Times, ...]:
        """A session for each comma. As in a file, a semicolon joins times that are all taken."""
        sessions: list[list[Name]] = []
        for mark, part in self._times.parted(_short(text), ",+;"):
            if self._times.find(part) is None and is_no_answer(part):
                continue
            if mark == "," or not sessions:
                sessions.append([])
            sessions[-1].append(self._times.take(part))
        return tuple(tuple(dict.fromkeys(times)) for times in sessions)

    def kinds(self, text: str) -> tuple[Name, ...] | None:
        if self._kinds.find(text) is None:
            if not text or is_no_answer(text) or says_all(text):
                return None
            if text.casefold() == NOBODY:
                return ()
        parts = (part for _, part in self._kinds.parted(_short(text), ",;"))
        return tuple(dict.fromkeys(kind for part in parts for kind in self._meant(part))) or None

    def _meant(self, text: str) -> Iterator[Name]:
        """Where nobody has kinds yet, the reader looks for a column that has this one."""
        if self._kinds.find(text) is not None or not self._setting.kinds:
            yield self._kinds.take(text)
            return
        for part, found in kinds_named(Written.at(text, ""), self._held):
            if len(found) != 1:
                problem = "could be several kinds" if found else "is nobody's kind"
                among = [kind.name for kind in found] or [*self._setting.kinds]
                raise CellError(f"{shortened(part, 30)!r} {problem}.{self._remedy(part, among)}")
            yield found[0].name

    @cached_property
    def _held(self) -> Kinds:
        return Kinds(Kind(name, str(name)) for name in self._setting.kinds)

    def _remedy(self, text: str, known: list[Name]) -> str:
        self._hints.add(text)  # so that only the first few are searched for
        return self._hints.hint(text, known) or f" Use {listing(known, 6, last='or')}."


def _short(text: str) -> str:
    if len(text) > _LONGEST:
        raise CellError(f"this is too long. The limit is {_LONGEST:,} letters.")
    return text
