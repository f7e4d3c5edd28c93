"""A reason in two voices: about a person, for the organiser; and to that person, for a letter."""

from collections.abc import Iterable
from typing import NamedTuple

#: Several reasons share these words, so that they give none of them away.
_DISCREET = "the rules for this allocation did not allow it"


class Phrase(NamedTuple):
    about: str
    #: It tells nothing of another's list, or of what the organiser decided in private.
    to: str = _DISCREET

    @property
    def is_discreet(self) -> bool:
        return _DISCREET in self.to

    def then(self, more: "Phrase") -> "Phrase":
        return Phrase(self.about + more.about, self.to + more.to)


def in_both_voices(text: str) -> Phrase:
    return Phrase(text, text)


def all_of(phrases: Iterable[Phrase]) -> Phrase:
    """There must be at least one."""
    about, to = zip(*phrases, strict=True)
    return Phrase(", and ".join(about), ", and ".join(dict.fromkeys(to)))
