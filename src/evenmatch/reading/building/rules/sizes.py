"""How many people each entry stands for, from a file or from a column beside the lists."""

import re
from collections.abc import Sequence

from evenmatch.core.errors import InputError
from evenmatch.core.names import Name
from evenmatch.core.words import listing
from evenmatch.reading import headings
from evenmatch.reading.building import rule_headings
from evenmatch.reading.building.rules.answers import Answers, answers_beside
from evenmatch.reading.building.rules.rule_tables import RuleTable
from evenmatch.reading.building.rules.source import Known, RuleSource
from evenmatch.reading.scheme.keys import FromColumns, InFile
from evenmatch.reading.tables.cells import is_no_answer, whole_count

_NUMBERS = "zero one two three four five six seven eight nine ten eleven twelve".split()
_SIZE = re.compile(
    r"(?:(?:a )?(?:team|group|party) of )?(\S+)"
    r"(?: (?:people|persons?|members?|students?|pupils?|players?|guests?|seats?|of us|personen))?"
)
_is_alone = headings.fits(r"(just|only) (me|myself)|alone|solo|individual")


def size_in(text: str, others: bool = False) -> int | None:
    """With `others`, the number leaves out the one who answers.

    >>> [size_in(text) for text in ("3.0", "4 people", "Two", "just me", "3-4", "0")]
    [3, 4, 2, 1, None, None]
    """
    if _is_alone(text):
        return 1
    word = found[1] if (found := _SIZE.fullmatch(text.casefold())) else "?"
    size = _NUMBERS.index(word) if word in _NUMBERS else whole_count(word)
    return None if size is None else size + others or None


def _sizes(columns: Sequence[Answers], holds: str | None, known: Known) -> dict[Name, int] | None:
    first, people, sizes = columns[0], known.people.name_index, dict[Name, int]()
    if not holds and rule_headings.may_count_others(first.heading):
        raise InputError(
            f"{first.title} may not count the one who answers. In a scheme, add holds = "
            '"others" beside column if it does not, or holds = "totals" if it does.'
        )
    for answers in columns:
        for index, person, text in answers.each():
            name, size = people.names[person], size_in(text, holds == "others")
            if size and sizes.setdefault(name, size) != size:
                known.faults.add(
                    f"{answers.where(index)}: {name!r} has the size {size} here, and "
                    f"{sizes[name]} before. Make them the same."
                )
            elif not size and not is_no_answer(text):
                known.faults.add(
                    f"{answers.where(index)}: {text!r} is not a size. Use a whole number, from "
                    f"{int(holds != 'others')}."
                )
    if absent := [name for name in people.submitted if name not in sizes]:
        known.report.notes.append(
            f"{first.table.source} has no size for {listing(absent, 5)}, so each counts as 1."
        )
    return sizes or None


def _from_column(source: FromColumns, known: Known) -> dict[Name, int] | None:
    return _sizes(answers_beside(source.column, "sizes", known), source.holds, known)


def _from_file(source: InFile, known: Known) -> dict[Name, int] | None:
    sheet = RuleTable.of_people(source, known)
    if not sheet.columns:
        return None
    owners, names = sheet.owners()
    rest = [column for column in sheet.columns if column not in owners]
    counts = [c for c in rest if sheet.table.mostly(c, size_in)]
    plausible = [c for c in counts if not headings.is_attribute(sheet.heading(c))]
    found = sheet.asked() or sheet.headed(rule_headings.heads_size, rest) or plausible
    if len(found) != 1:
        raise sheet.refuse(" has no one column that is clearly the sizes. Head it 'Size'.")
    sheet.use([*owners, *found])
    return _sizes(sheet.answers(found, sheet.persons(owners[0], names)), source.holds, known)


SOURCE = RuleSource(
    "sizes",
    _from_file,
    _from_column,
    sheet_words=("size",),
    names_sheet=headings.fits(r"((team|party|entry) )?sizes"),
    sample="Name,Size\nBen,2",
)
