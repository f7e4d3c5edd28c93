"""The period that a text speaks of: "Morning", "Session 2", "Montag" or "9:30"."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_ORDINAL = (
    r"\d{1,2}(?:st|nd|rd|th|ere?|eme|re|e|\.|o|a)|first|second|third|fourth|fifth|sixth"
    r"|(?:erst|zweit|dritt|viert)e[rs]?|premiere?|deuxieme|troisieme|primer[ao]?|segund[ao]"
)
_NUMBER = r"\d{1,2}(?![\d:.]\d)|one|two|three|four|five|six|(?-i:[A-H]|I{2,3}|IV|I(?! [a-z]))"
#: Nobody ranks these, so a column for each cannot be a first choice and a second.
_ONLY_PERIODS = (
    r"periods?|term|semester|trimester|quarter|rotation|periode|periodo|semestre|trimestre"
    r"|halbjahr|quartal|stunde|lesson|hour"
)
_SPANS = (
    r"session|block|(?:time ?)?slot|sitzung|blok|bloc|bloque|blocco|schiene|zeitfenster|creneau"
    r"|seance|sesion|sessao|sessione|sessie|turno|franja|durchgang|workshopronde",
    r"day|tag|jour|dia|giorno|dag",
    r"week|woche|semaine|semana|settimana",
)
_WORDS = (
    r"(?:mon|tues|wednes|thurs|fri|satur|sun)days?|(?-i:Mon|Tues?|Wed|Thu(?:rs?)?|Fri|Sat|Sun)"
    r"|(?:mon|diens|donners|frei|sams|sonn)tag|mittwoch|(?:lun|mar|mercre|jeu|vendre|same)di"
    r"|dimanche|lunes|martes|miercoles|jueves|viernes|sabado|domingo|(?:lune|marte|mercole|giove"
    r"|vener)di|(?:maan|dins|woens|donder|vrij|zater|zon)dag|\w+-feira",
    r"morning|afternoon|evening|midday|(?:before|after) lunch|(?:vor|nach)mittags?|morgens|abends?"
    r"|matin(?:ee)?|apres[- ]midi|soir(?:ee)?|manana|tarde|noche|manha|noite|mattin[ao]|pomeriggio"
    r"|ochtend|(?:voor|na)?middag|avond|(?:for|efter)middag|утро|вечер"
    r"|(?<!\d)(?<!\d )(?<!\bI )(?:(?-i:AM)|am(?! ?\w)|am(?= (?:\d|choice|first|second|third|session"
    r"|activit|workshop))|pm|[ap]\.m)",
    r"autumn|fall|spring|summer|winter|herbst|fruhling|(?:sommer|winter)(?:semester)?|automne"
    r"|printemps|hiver|otono|primavera",
)
_UNSPACED = (
    r"午前|午後|上午|下午|오전|오후|[月火水木金]曜日?|[周週][一二三四五]|\d ?(?:時間目|限目?|교시)"
)
_CLOCK = r"\d\d?(?:[:h]\d\d(?: ?[ap]m)?| ?[ap]m)"
_ASIDE = re.compile(r"\([^()]*\)")
#: In "Day 1 AM" and "Child 2 PM", the number is no hour.
_COUNTED = re.compile(
    r"(?i)\b((?:day|week|child|kid|camper|student|choice|option|preference) \d)(?= [ap]m\b)"
)


class Mention(NamedTuple):
    #: As it is written.
    text: str
    #: Whether it is such as "Session 2", which might also head someone's second choice.
    may_be_a_turn: bool


@lru_cache(1)
def _forms() -> list[re.Pattern[str]]:
    """A noun with its number after it, or else before it. The last is for times of day."""

    def counted(nouns: str) -> str:
        # In "Session 1st choice", the number is the choice's.
        return rf"(?:{nouns})[ _#]*(?:{_NUMBER})|(?:{_ORDINAL}) (?:{nouns})"

    kinds = [
        *map(counted, (*_SPANS, _ONLY_PERIODS)),
        *_WORDS,
        rf"{_CLOCK}(?: ?[-\u2013] ?{_CLOCK})?",
    ]
    worded = [re.compile(rf"(?<![^\W_])(?:{kind})(?![^\W_])", re.IGNORECASE) for kind in kinds]
    return [*worded[:-1], re.compile(_UNSPACED), worded[-1]]


def _without_accents(text: str) -> str:
    """Of the same length."""
    return "".join(unicodedata.normalize("NFD", c)[0] if c < "\u0250" else c for c in text)


@lru_cache(4096)
def mentions_in(text: str) -> tuple[Mention, ...]:
    """The first of each kind, in order. Asides and times of day count only if nothing else does.

    >>> [found.text for found in mentions_in("Day 2, morning (not as on Day 1): 1st choice")]
    ['Day 2', 'morning']
    """
    text = _COUNTED.sub(r"\1,", text[:300])
    for way in (_ASIDE.sub(" ", text), text):
        letters, (*forms, clock) = _without_accents(way), _forms()
        found = [(fit, kind) for kind, form in enumerate(forms) if (fit := form.search(letters))]
        if not found and (fit := clock.search(letters)):
            found = [(fit, len(forms))]
        if found:
            found.sort(key=lambda each: each[0].start())
            return tuple(
                Mention(way[slice(*fit.span())].replace("_", " "), kind < len(_SPANS))
                for fit, kind in found
            )
    return ()


def is_period(text: str) -> bool:
    """Whether it says little else."""
    found = mentions_in(text)
    return bool(found) and 2 * sum(len(each.text) for each in found) >= len(_ASIDE.sub("", text))
