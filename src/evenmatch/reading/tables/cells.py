"""What the text of a cell means."""

import math
import re
import unicodedata

from evenmatch.core.words import FORMULA_START

INVISIBLE = "\u200b\u200e\u200f\u2060\u00ad"
_INVISIBLE = re.compile(f"[{INVISIBLE}]")
_LOOKALIKES = tuple(zip("\u2018\u2019\u201c\u201d\u2010\u2013\u2014", "''\"\"---", strict=True))
_WHOLE_WITH_POINT = re.compile(r"(-?(?:0|[1-9]\d*))[.,]0+")
_NUMBER = re.compile(r"([-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?) ?(%|st|nd|rd|th)?", re.ASCII)
_IN_THOUSANDS = re.compile(r"[1-9]\d{0,2}([., ]\d{3}){1,5}")
NO_ANSWER = frozenset({"-", "--", "n/a", "na", "nan", "#n/a", "null", "none"})
_TICKS = dict.fromkeys("x yes y true ✓ ✔ ☑ ✅ ja oui sí si wahr vrai".split(), True)
_TICKS |= dict.fromkeys("no n false ✗ ✘ ☐ ❌ nein non falsch faux".split(), False)
_ERROR = re.compile(r"#(?:[¡¿]?[A-Z\u00c0-\u042f][A-Z\u00c0-\u042f\d/_]{1,15}[!?]|N/A|NV)")
_EMAIL = re.compile(r"[^@\s]+@[^@\s]+")
_TIME = re.compile(r"(\d{1,4}[./-] ?\d\d?[./-] ?\d{1,4}\.?|.{6,30} \d{4}),?[ T].{0,5}\d:\d\d.*")
_UNLIMITED = re.compile(
    r"\(?(\+?(∞|♾\ufe0f?|inf(init[ey])?)|un(limited|capped|restricted|bounded)( \w+)?|unlim"
    r"|limitless|no[ -]?(upper )?(limits?|max(imum)?|cap)|any( number)?|unbe(grenzt|schränkt)"
    r"|kein limit|illimit(ée?s?|at[oi])|sans limite|ilimitad[oa]s?|s(in|em) l[ií]mite|onbeperkt"
    r"|無制限|不限)[.)]?"
)
_ESCAPED = re.compile(f"'{FORMULA_START}")


def tidy(text: str) -> str:
    """A cell without stray spaces, in one Unicode form."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def lines(text: str) -> list[str]:
    return [tidy(line) for line in text.splitlines() if line.strip()]


def name_key(text: str) -> str:
    """What two spellings of one name share. `1.0` is `1`, but `007` is not `7`."""
    return without_point(folded(text))


def name_keys(texts: list[str]) -> list[str]:
    """The `name_key` of each, several times as quickly."""
    keys = folded("\n".join([*texts, ""])).split("\n")[:-1]
    if len(keys) > len(texts):  # one has several lines
        return list(map(name_key, texts))
    return list(map(without_point, keys)) if may_have_points(keys) else keys


def folded(text: str) -> str:
    """In one case, and with one of the signs that look alike."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text)
        for sign, plain in _LOOKALIKES:
            text = text.replace(sign, plain)
    return text.casefold()


def may_have_points(texts: list[str]) -> bool:
    """False if `without_point` would change none of them."""
    joined = "\n".join([*texts, ""])
    return any(mark in joined and re.search(rf"\{mark}0+\n", joined) for mark in ".,")


def without_point(text: str) -> str:
    whole = ("." in text or "," in text) and _WHOLE_WITH_POINT.fullmatch(text)
    return whole[1] if whole else text


def number(text: str) -> float:
    """The cell's number, with a decimal point or comma; NaN if it has none."""
    if text[:1].isalpha() or ":" in text:
        return math.nan
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("\u2212", "-")
    found = _NUMBER.fullmatch(text.lower())
    if not found:
        return math.nan
    value = float(found[1].replace(",", "."))
    return math.nan if math.isinf(value) else value / 100 if found[2] == "%" else value


def whole_count(text: str) -> int | None:
    """The cell's count: 12, 12.0 or 1,200. None for anything else, and for 1,000 or 1.000."""
    text = unicodedata.normalize("NFKC", text)
    if _IN_THOUSANDS.fullmatch(text):
        return None if _WHOLE_WITH_POINT.fullmatch(text) else int(re.sub(r"\D", "", text))
    value = number(text)
    return int(value) if value >= 0 and value.is_integer() and text[-1].isdigit() else None


def is_unlimited(text: str) -> bool:
    """Whether it says that a count has no limit. "None" might mean 0."""
    return bool(_UNLIMITED.fullmatch(text.casefold()))


def is_no_answer(text: str) -> bool:
    """Whether this is a usual way to leave a number out."""
    return text.casefold() in NO_ANSWER


def is_tick(text: str) -> bool | None:
    """True for a tick or a yes, False for a no, and None for anything else."""
    return _TICKS.get(text.casefold())


def unescaped(text: str) -> str:
    return text[1:] if text[:1] == "'" and _ESCAPED.match(text) else text


def is_error(text: str) -> bool:
    """Whether it is what a spreadsheet shows, in any language, for a formula that failed."""
    return text[:1] == "#" and bool(_ERROR.fullmatch(text))


def is_email(text: str) -> bool:
    return bool(_EMAIL.fullmatch(text))


def is_time(text: str) -> bool:
    """Whether it is a date with a time of day."""
    return bool(_TIME.fullmatch(text))
