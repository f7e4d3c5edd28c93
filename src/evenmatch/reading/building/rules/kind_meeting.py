"""Makes the kinds that `open_to`, `quotas` and `reserves` name meet those that people have."""

import logging
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Self

from evenmatch.core.errors import InputError, likely_slips
from evenmatch.core.intake.parts import by_name, is_listing
from evenmatch.core.names import Name
from evenmatch.core.words import listing
from evenmatch.reading.building import rule_headings
from evenmatch.reading.building.rules.answers import Answers, answers_in
from evenmatch.reading.building.rules.kind_labels import Kind, Kinds, is_gender, kinds_in, labels_in
from evenmatch.reading.building.rules.source import Known
from evenmatch.reading.headings import fits
from evenmatch.reading.questions import Answer
from evenmatch.reading.scheme.keys import FromColumns

_MOST_COLUMNS, _LONGEST_RANGE = 200, 120
#: The rules that go by place and then by kind, with what each gives a kind.
_BY_KIND = {"quotas": "quota", "reserves": "reserve"}
_NOBODY = re.compile(r"nobody is of the kind (['\"]).*?\1\.")
_AND = re.compile(r" ?(?:[/&]|\b(?:and|or|und|oder|et|ou)\b) ?", re.IGNORECASE)
_ONLY = re.compile(r"^(only|nur) | \(?only\)?$", re.IGNORECASE)
_denies = fits(r"(.* )?(not|no|except|but|excluding) .*")
_RANGE = re.compile(
    r"(?P<word>\D*?) ?(?P<low>\d{1,4})(?:st|nd|rd|th)? ?(?:(?:[-\u2010-\u2014]|\.\.|to|bis) ?\D*?"
    r"(?P<high>\d{1,4})(?:st|nd|rd|th)?|\+|(?:and|or|&) (?:up|above|over|older|higher))(?: \w+)?",
    re.IGNORECASE,
)


class Written(str):
    """A cell that names kinds."""

    where: str
    heading: str

    @classmethod
    def at(cls, text: str, where: str, heading: str = "") -> Self:
        found = cls(text)
        found.where, found.heading = where, heading
        return found


class HeldKinds(dict[Name, list[Any]]):
    """The rule's value, where it came from cells."""

    kinds: Kinds


def held_kinds(columns: Sequence[Answers], known: Known) -> HeldKinds | None:
    by_person, people = kinds_in(columns), known.people.name_index
    held = HeldKinds({people.names[p]: [k.name for k in own] for p, own in by_person.items()})
    held.kinds = Kinds(kind for own in by_person.values() for kind in own)
    if held and (absent := [name for name in people.submitted if name not in held]):
        known.report.notes.append(
            f"{columns[0].table.source} has no kind for {listing(absent, 5)}."
        )
    return held or None


def meet_kinds(known: Known) -> None:
    rules = known.rules
    named = list(_all_named(rules))
    is_from_cells = isinstance(rules.get("kinds"), HeldKinds) or known.blocks
    if len(known.faults) or not (
        named and (is_from_cells or any(isinstance(n, Written) for n in named))
    ):
        return
    with known.faults.collecting():
        if "kinds" not in rules:
            _find_columns(named, known)
        meeting = _Meeting(_kinds_of(rules["kinds"]), known)
        if (open_to := by_name(rules.get("open_to"))) is not None:
            rules["open_to"] = {place: meeting.each_of(own) for place, own in open_to.items()}
        for rule, word in _BY_KIND.items():
            if (given := by_name(rules.get(rule))) is not None:
                rules[rule] = {place: meeting.by_kind(own, word) for place, own in given.items()}


@contextmanager
def without_repeats_of(notes: Sequence[str]) -> Iterator[None]:
    """The rules warn of a kind that nobody has. A note that says where it is written will do."""
    noted = {found[0] for note in notes if (found := _NOBODY.search(note))}

    def is_new(record: logging.LogRecord) -> bool:
        return not any(words in record.getMessage() for words in noted)

    logging.getLogger("evenmatch").addFilter(is_new)
    try:
        yield
    finally:
        logging.getLogger("evenmatch").removeFilter(is_new)


def _listed(value: Any) -> list[Any]:
    return list(value) if is_listing(value) else [value]


def _is_label(value: Any) -> bool:
    """Anything else is left for the rule to refuse."""
    return isinstance(value, str | int) and not isinstance(value, bool)


def _all_named(rules: dict[str, Any]) -> Iterator[Any]:
    for own in (by_name(rules.get("open_to")) or {}).values():
        yield from filter(_is_label, _listed(own))
    for rule in _BY_KIND:
        for own in (by_name(rules.get(rule)) or {}).values():
            yield from filter(_is_label, by_name(own) or ())


def _kinds_of(held: Any) -> Kinds:
    if isinstance(held, HeldKinds):
        return held.kinds
    labels = (label for own in (by_name(held) or {}).values() for label in _listed(own))
    return Kinds(Kind(label, str(label)) for label in labels if _is_label(label))


def kinds_named(label: Any, kinds: Kinds) -> list[tuple[str, list[Kind]]]:
    """Each kind that it names, with all that that could mean. A cell may name several."""
    heading = getattr(label, "heading", "")

    def parted(text: str, level: int) -> Iterator[tuple[str, list[Kind]]]:
        if (found := kinds.named(text, heading)) and (level or len(labels_in(text)) < 2):
            yield text, found
        elif level == 0:
            for part in labels_in(text):
                yield from parted(part if kinds.named(part) else _ONLY.sub("", part), 1)
        elif within := _in_range(text, heading, kinds):
            yield from within
        elif level == 1 and any(kinds.named(part) for part in _AND.split(text)):
            for part in filter(None, _AND.split(text)):
                yield from parted(part, 2)
        else:
            yield text, []

    text = str(label)
    whole = kinds.named(text, heading)
    is_whole = not isinstance(label, Written) or any(kind.label == text for kind in whole)
    return [(text, whole)] if is_whole else list(parted(text, 0))


def _in_range(text: str, heading: str, kinds: Kinds) -> list[tuple[str, list[Kind]]]:
    """Of "Years 7-9" or "10+", those that somebody has."""
    if not (ends := _RANGE.fullmatch(text)):
        return []
    low = int(ends["low"])
    high = min(int(ends["high"] or 9999), low + _LONGEST_RANGE)
    each = (f"{ends['word']} {number}".strip() for number in range(low, high + 1))
    return [(one, found) for one in each if (found := kinds.named(one, heading))]


class _Meeting:
    def __init__(self, kinds: Kinds, known: Known) -> None:
        self._kinds, self._known = kinds, known
        self._said: set[str] = set()

    def each_of(self, labels: Any) -> Any:
        if not all(map(_is_label, listed := _listed(labels))):
            return labels
        return list(dict.fromkeys(name for label in listed for name in self._names(label)))

    def by_kind(self, own: Any, word: str) -> Any:
        if (bounds := by_name(own)) is None or not all(map(_is_label, bounds)):
            return own
        found: dict[Any, Any] = {}
        for label, bound in bounds.items():
            name, *more = self._names(label) or [str(label)]
            if more:
                self._known.faults.add(
                    f"{_where(label)}: {str(label)!r} is several kinds, and a {word} is for one. "
                    f"Give each its own {word}, or give those people a label in common."
                )
            elif name in found and not _fill_in(found, name, bound):
                self._known.faults.add(f"{_where(label)}: {name!r} has a {word} already. Keep one.")
            found.setdefault(name, bound)
        return found

    def _names(self, label: Any) -> list[Any]:
        parts = kinds_named(label, self._kinds)
        for text, found in parts:
            if len(found) != 1 and text not in self._said:
                self._said.add(text)
                self._object(text, found, _where(label))
        return [found[0].name if found else text for text, found in parts]

    def _is_two_kinds(self, text: str) -> bool:
        """As "Year 7 girls" is."""
        words = text.split()[:8]
        halves = ((" ".join(words[:at]), " ".join(words[at:])) for at in range(1, len(words)))
        return any(all(self._kinds.named(t) or is_gender(t) for t in both) for both in halves)

    def _object(self, text: str, found: list[Kind], where: str) -> None:
        known, names = self._known, [kind.name for kind in self._kinds.all]
        if found:
            could_be = listing([kind.name for kind in found], 4)
            known.faults.add(f"{where}: {text!r} fits the kinds {could_be}. Write one of those.")
        elif _denies(text) or self._is_two_kinds(text):
            known.faults.add(
                f"{where}: {text!r} is not a kind. List the kinds, any one of which will do; for "
                "two at once, give those people a label of their own."
            )
        elif not (is_gender(text) or _RANGE.fullmatch(text)) and (
            slips := list(likely_slips([text], names))
        ):
            known.faults.add(
                f"{where}: nobody is of the kind {text!r}. Did you mean {slips[0][1]!r}?"
            )
        elif having := [a for a, kinds in _spare_columns(known) if kinds.named(text)]:
            known.faults.add(
                f"{where}: nobody is of the kind {text!r}, but it is under {having[0].title}. "
                f"Give {_flag(having[:1])} too, or add that to the scheme's kinds."
            )
        else:
            known.report.notes.append(
                f"{where}: nobody is of the kind {text!r}. The kinds are {listing(names)}."
            )


def _fill_in(found: dict[Any, Any], name: Any, bound: Any) -> bool:
    """ "Min girls" and "Max F" are one quota."""
    if not all(isinstance(each, tuple) and len(each) == 2 for each in (found[name], bound)):
        return False
    ends = [{*end} - {None} for end in zip(found[name], bound, strict=True)]
    found[name] = tuple(min(end, default=None) for end in ends)
    return all(len(end) < 2 for end in ends)


def _where(label: Any) -> str:
    return getattr(label, "where", "open_to, quotas or reserves")


def _flag(columns: Sequence[Answers]) -> str:
    return Answer({"kinds": tuple(a.heading or f"#{a.column + 1}" for a in columns)}, "").flags


def _spare_columns(known: Known) -> Iterator[tuple[Answers, Kinds]]:
    """Those beside the lists that could hold kinds, with the kinds in each."""
    read = {(b.lists.table.source, c) for b in known.blocks for c in b.lists.used}
    for block in known.blocks:
        table = block.lists.table
        if table.whole or block.lists.block.lists_in == "columns":
            continue
        for column, heading in list(table.headings.items())[:_MOST_COLUMNS]:
            if (table.source, column) not in read and not rule_headings.is_no_kind(heading):
                answers = answers_in(block, column, known)
                texts = map(table.texts.__getitem__, table.distinct_codes(answers.cells))
                labels = {label for text in texts for label in labels_in(text)}
                yield answers, Kinds(Kind(label, label, heading) for label in labels)


def _find_columns(named: list[Any], known: Known) -> None:
    """With no kinds given, takes the columns that have those that are named."""
    spare, chosen = list(_spare_columns(known)), dict[str, None]()
    every = Kinds(
        kind._replace(name=(kind.heading, kind.label.casefold()))
        for _, kinds in spare
        for kind in kinds.all
    )
    for label in {(label, getattr(label, "heading", "")): label for label in named}.values():
        for text, found in kinds_named(label, every):
            under = list(dict.fromkeys(kind.heading for kind in found))
            if under[1:]:
                flags = [Answer({"kinds": heading}, "").flags for heading in under]
                raise InputError(
                    f"{_where(label)}: the kind {text!r} could be under {listing(under)}. Say "
                    f"which columns hold the kinds, as with {' or '.join(flags)}."
                )
            chosen |= dict.fromkeys(under)
    if not (columns := [answers for answers, _ in spare if answers.heading in chosen]):
        raise InputError(
            f"{_where(named[0])} names the kind {str(named[0])!r}, but no column of "
            f"{known.people.source} has it. Give --kinds, with a heading or a file."
        )
    for answers in columns:
        known.report.mark_used(answers.table, [answers.column])
    taken = tuple(dict.fromkeys(answers.heading for answers in columns))
    known.report.notes.append(
        f"{known.people.source}: took the kinds from {listing(taken)}. If they are elsewhere, "
        "give --kinds."
    )
    known.report.settled["kinds"] = FromColumns(column=taken)
    known.rules["kinds"] = held_kinds(columns, known)
