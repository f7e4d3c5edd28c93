"""The kinds that people have, and the ways in which another file may name one."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from evenmatch.reading.building.rules.answers import Answers
from evenmatch.reading.headings import has, plain
from evenmatch.reading.tables.cells import is_no_answer, is_tick, name_key, number, without_point

_SEPARATOR = re.compile(r"[;,|\n](?![^(]*\))")
_GENDERS = [
    "f female girl woman women w weiblich madchen fille femme mujer chica".split(),
    "m male boy man men mannlich junge garcon homme hombre chico".split(),
]
_GENDER_OF = {word: words[0] for words in _GENDERS for word in words}
_heads_gender = has("gender|sex|geschlecht|sexe|sexo|genero")


class Kind(NamedTuple):
    #: As the market has it.
    name: Any
    #: As the cell has it, and the heading above that.
    label: str
    heading: str = ""


def labels_in(text: str) -> list[str]:
    """ "None" is a label, as under Diet; "n/a" is not."""
    parts = (
        [text] if number(text) >= 0 and re.fullmatch(r"\d+,0+", text) else _SEPARATOR.split(text)
    )
    labels = (without_point(part.strip().removesuffix(".")) for part in parts)
    return [each for each in labels if each and (not is_no_answer(each) or each.lower() == "none")]


def _exact(text: str) -> str:
    return name_key(text).replace(" ", "")


def kinds_in(columns: Sequence[Answers]) -> dict[int, list[Kind]]:
    """By person. Labels carry their heading if they say yes or no, or are another column's too."""
    spelt: defaultdict[str, dict[str, str]] = defaultdict(dict)
    held: defaultdict[int, dict[tuple[str, str], None]] = defaultdict(dict)
    labels = cache(lambda text: [(_exact(label), label) for label in labels_in(text)])
    spellings: dict[str, str] = {}
    for answers in columns:
        heading = spellings.setdefault(name_key(answers.heading), answers.heading.rstrip(": *"))
        says_gender = _heads_gender(heading)  # typed in, it may be F, Female and girl at once
        for _, person, text in answers.each():
            for key, label in labels(text):
                key = _GENDER_OF.get(key, key) if says_gender else key
                spelt[heading].setdefault(key, label)
                held[person][heading, key] = None
    uses, kinds = Counter(key for own in spelt.values() for key in own), {}
    for heading, own in spelt.items():
        is_vague = any(uses[key] > 1 for key in own) or all(_is_answer(key) for key in own)
        for key, label in own.items():
            name = f"{heading}: {label}" if heading and is_vague else label
            kinds[heading, key] = Kind(name, label, heading)
    return {person: [kinds[each] for each in own] for person, own in held.items()}


def _is_answer(key: str) -> bool:
    return is_tick(key) is not None


class Kinds:
    def __init__(self, kinds: Iterable[Kind]) -> None:
        self.all = list(dict.fromkeys(kinds))
        self._exactly: defaultdict[str, list[Kind]] = defaultdict(list)
        self._loosely: defaultdict[str, list[Kind]] = defaultdict(list)
        labels = {(kind.heading, _loose(kind.label)) for kind in self.all}
        # Alone, an M might be a size.
        genders = {h for h, label in labels if label in _GENDERS[0] or label in _GENDERS[1][1:]}
        for kind in self.all:
            for key in {*map(_exact, (str(kind.name), kind.label, f"{kind.heading}:{kind.label}"))}:
                self._exactly[key].append(kind)
            for key in set(_other_names(kind, kind.heading in genders)):
                self._loosely[key].append(kind)

    def named(self, text: str, heading: str = "") -> list[Kind]:
        """All that it could mean. `heading` is above it, and may say which column's it is."""
        found = self._exactly.get(_exact(text)) or self._loosely.get(_loose(text), [])
        words = set(_words(heading))
        found = [kind for kind in found if words & {*_words(kind.heading)}] or found
        return list({kind.name: kind for kind in found}.values())


def is_gender(text: str) -> bool:
    return _loose(text) in _GENDER_OF


def _words(text: str) -> list[str]:
    """Each in the singular. A + or a # stays, since C++ is not C."""
    spaced = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text.replace("+", " plus "))
    words = re.findall(r"\d+|[^\d ]+", plain(spaced))
    return [word[:-1] if word[-1] == "s" and len(word) > 3 else word for word in words]


def _loose(text: str) -> str:
    return " ".join(sorted(_words(text)))


def _other_names(kind: Kind, says_gender: bool) -> Iterator[str]:
    """Under "Which year are you in?", 7 is also Year 7 and Y7; and Year 7 is also 7."""
    heading, label = kind.heading, kind.label
    if not heading and ":" in label:
        heading, _, label = label.rpartition(":")
    forms = [label]
    if len(numbers := re.findall(r"\d+", label)) == 1 and len(_words(label)) == 2:
        forms += numbers
    for words in _GENDERS if says_gender else ():
        forms += words if _loose(label) in words else []
    is_yes = is_tick(label.strip()) or label == "1"
    for word in [heading, *_words(heading)[:12]]:
        yield from (_loose(f"{word} {form}") for form in forms)
        if is_yes and (word == heading or (len(word) > 3 and is_tick(label.strip()))):
            yield _loose(word)
        if forms[-1].isdecimal() and len(word) > 3:
            yield from (_loose(f"{short} {forms[-1]}") for short in (word[0], word[0] + word[-1]))
    yield from filter(None, map(_loose, forms))
