"""Whom a cell names, where people write each other's names as they please."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import pair_keys
from evenmatch.reading.building.blocks import ReadBlock
from evenmatch.reading.directory import UNKNOWN, Directory
from evenmatch.reading.headings import fits, has, plain
from evenmatch.reading.tables.cells import is_no_answer, name_key
from evenmatch.reading.tables.table import BLANK

#: None of them parts what is in brackets.
_SEPARATORS = [
    re.compile(rf"(?:{pattern})(?![^(]*\))", re.IGNORECASE)
    for pattern in (r"[;|\n、]", r"[,\uff0c]", r"[&/+]|\b(?:and|or|und|oder|et|ou)\b| [ye] |\. ")
]
_WORD = re.compile("[a-z0-9]+|#")
_ASIDE = re.compile(r"\s*(\([^()]*\)|<[^<>]*>)")
_NAMED_EMAIL = re.compile(r"(?:(?! and )[\w .'-])*[<(]([^\s<>()@]+@[^\s<>()@]+)[>)]")
_COURTESY = re.compile(
    r"^(\d[.)] ?|[-•*] |(i('d| would)? (like|want|love) to (be|go|work) )?with |maybe |my friend )"
    r"|( ?\b(please|pls|thanks|thank you|if possible)\b|\W)+$",
    re.IGNORECASE,
)
_says_nobody = fits(
    r"|no( ?(one|body|preferences?|pref|thanks))?( .*)?|none( .*)?|n a|nil|nope|nothing|not sure"
    r"|x|0|any ?(one|body)?( is fine)?|(i )?(do ?n ?o?t|don t) (mind|care|know)|idk|whoever|tbd"
    r"|alone|not applicable|niemand\w*|keine?[rn]?|egal|personne|aucune?|nadie|ningun[oa]|ninguem"
    r"|nessuno"
)
_denies = has(r"not|but|except|(don|won|can) t|nicht|sauf")
_MOST_WORDS, _LONGEST = 6, 2000


class Mention(NamedTuple):
    text: str
    #: Everyone whom it could mean. It names someone only if there is one.
    people: Sequence[int]


def _words(text: str) -> list[str]:
    if text.isascii():  # several times faster
        return _WORD.findall(text.lower().replace("'", ""))
    return plain(re.sub("['\u2019]", "", text.casefold())).split()


def _key(words: Iterable[str]) -> str:
    return " ".join(sorted(words))


class WrittenNames:
    """Every form of a name is a key, so the time is linear. `marks` are emails and numbers."""

    def __init__(self, people: Directory, marks: Iterable[tuple[str, int]] = ()) -> None:
        self._people, self._marks = people, marks

    @cached_property
    def _in_full(self) -> dict[str, list[int]]:
        found: defaultdict[str, dict[int, None]] = defaultdict(dict)
        for person, name in enumerate(map(str, self._people.name_index.names)):
            for form in {name, _ASIDE.sub("", name)}:  # namesakes are told apart in brackets
                found[_key(_words(form))][person] = None
        return {key: list(people) for key, people in found.items() if key}

    @cached_property
    def _by_mark(self) -> dict[str, list[int]]:
        found: defaultdict[str, dict[int, None]] = defaultdict(dict)
        for mark, person in self._marks:
            found[name_key(mark)][person] = None
        return {key: list(people) for key, people in found.items()}

    @cached_property
    def _in_short(self) -> dict[str, list[int]]:
        found = defaultdict(list)
        for person, name in enumerate(map(str, self._people.name_index.names)):
            for form in set(_short_forms(name)):
                found[form].append(person)
        return dict(found)

    def in_full(self, text: str) -> Sequence[int]:
        """By the whole name, in any order and with or without accents; or by a mark."""
        alike = self._in_full.get(_key(_words(text)), ())
        if (exact := self._people.number_of(text)) == UNKNOWN:
            named = "@" in text and _NAMED_EMAIL.fullmatch(text[:300])
            return alike or self._by_mark.get(name_key(named[1] if named else text), ())
        names = self._people.name_index.names
        namesakes = [p for p in alike if name_key(str(names[p])).startswith(f"{name_key(text)} (")]
        return [exact, *namesakes]

    def _loosely(self, text: str) -> Sequence[int]:
        bare = _COURTESY.sub("", _ASIDE.sub("", text))
        found = self.in_full(text) or (bare != text and self.in_full(bare))
        return found or self._in_short.get(" ".join(_words(bare)), ())

    def mentions(self, text: str, is_loose: bool) -> list[Mention]:
        """A loose reading takes first names, and leaves out a "please"."""
        if people := self.in_full(text) if "\n" not in text else ():
            return [Mention(text, people)]
        if len(text) > _LONGEST and is_loose:
            return [Mention(text, ())]
        found = list(self._parted(text, is_loose, 0))
        # "Anyone but Ana, Bo or Cy" asks for none of them.
        if any(not people and _denies(_ASIDE.sub("", part)) for part, people in found):
            return [Mention(text, ())]
        return found

    def _parted(self, text: str, is_loose: bool, level: int) -> Iterator[Mention]:
        find = self._loosely if is_loose else self.in_full
        if level == 0 and not _SEPARATORS[0].search(text):
            level = 1
        parts = [part.strip() for part in _SEPARATORS[level].split(text)]
        if level == 1:
            parts = self._with_surnames(parts)
        for part in parts:
            is_one = level > 0 or not _SEPARATORS[1].search(part)
            if people := find(part) if is_one else ():
                yield Mention(part, people)
            elif says_nobody(part) or (is_loose and not _COURTESY.sub("", part)):
                continue
            elif level + 1 < len(_SEPARATORS):
                yield from self._parted(part, is_loose, level + 1)
            else:
                yield from self._run_together(part) or [Mention(part, ())]

    def _with_surnames(self, parts: list[str]) -> list[str]:
        """ "Vega, Mia" is one name, unless both halves are names in full."""
        found: list[str] = []
        for part in parts:
            both = f"{found[-1]}, {part}" if found and found[-1] and part else ""
            if both and self.in_full(both) and not (self.in_full(found[-1]) and self.in_full(part)):
                found[-1] = both
            else:
                found.append(part)
        return found

    def _run_together(self, text: str) -> list[Mention]:
        """Whole names with only spaces between. Two first names might be a stranger's name."""
        words, found, start = text.split(), [], 0
        while start < len(words):
            for end in range(min(start + _MOST_WORDS, len(words)), start, -1):
                name = " ".join(words[start:end])
                if people := self.in_full(name):
                    break
            else:
                return []
            found.append(Mention(name, people))
            start = end
        return found


def says_nobody(text: str) -> bool:
    return is_no_answer(text) or _says_nobody(text)


def _short_forms(name: str) -> Iterator[str]:
    """Mia, Mia V and M Vega; and Mia Vega, for Mia Rose Vega."""
    name = _ASIDE.sub("", name)
    if "@" in name:
        yield " ".join(_words(name := name.partition("@")[0]))
    family, comma, given = name.partition(",")
    first, *rest = _words(f"{given} {family}" if comma else name)[:_MOST_WORDS] or [""]
    if first.isalpha():
        yield first
        for word in rest:
            yield from (f"{first} {word}", f"{first} {word[0]}", f"{first[0]} {word}")


def marks_in(blocks: Sequence[ReadBlock], people: Directory) -> Iterator[tuple[str, int]]:
    """Each id, number and email beside the lists, and whose it is."""
    for read in blocks:
        table, block = read.lists.table, read.lists.block
        if block.lists_in == "columns":
            continue
        persons = people.find(table, read.names)
        for column in read.frame.columns([*(block.id or ()), block.number, block.email]):
            codes = table.at(read.names.row, column).code
            firsts = np.unique(pair_keys(persons + 1, codes), return_index=True)[1]
            for code, person in zip(codes[firsts].tolist(), persons[firsts].tolist(), strict=True):
                if code != BLANK and person != UNKNOWN:
                    yield table.texts[code], person
