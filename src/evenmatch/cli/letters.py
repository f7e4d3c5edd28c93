"""The letters that `evenmatch match` writes."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import BinaryIO

from evenmatch.cli.terminal import note
from evenmatch.core.errors import Faults, InputError
from evenmatch.core.result import Result, matching_of
from evenmatch.core.words import count, listing
from evenmatch.reading.letter_template import template_text
from evenmatch.report.letters import DEFAULT_TEMPLATE, check_template, without_email
from evenmatch.writing.letters import LETTER_WRITERS
from evenmatch.writing.outputs import check_outputs


class Mailing:
    """Making one refuses, before any work is done, what could not be written."""

    def __init__(
        self,
        paths: Sequence[Path],
        template: Path | None,
        encoding: str | None,
        other_outputs: Sequence[Path],
        inputs: Sequence[Path],
    ) -> None:
        if not paths:
            raise InputError("--letter-template is for the letters. Add --letters FILE.")
        check_outputs(paths, inputs, tuple(LETTER_WRITERS))
        # Some file systems ignore case.
        uses = Counter(str(path.resolve()).casefold() for path in (*other_outputs, *paths))
        for path in (path for path in paths if uses[str(path.resolve()).casefold()] > 1):
            raise InputError(
                f"{path} is named twice among the outputs. Give each a file of its own."
            )
        self._paths = paths
        self._template = _read(template, encoding) if template else DEFAULT_TEMPLATE

    def writers(self, result: Result) -> dict[Path, Callable[[BinaryIO], object]]:
        return {
            path: partial(LETTER_WRITERS[path.suffix.lower()], result, self._template)
            for path in self._paths
        }

    def note_emails(self, result: Result) -> None:
        if all(path.suffix.lower() == ".html" for path in self._paths):
            return
        missing, everyone = without_email(result), matching_of(result).n_present
        have = f"an email for {everyone - len(missing):,} of {count(everyone, 'person', 'people')}"
        lack = f" It is blank for {len(missing):,}: {listing(missing, 5)}." * bool(missing)
        note(f"Note: the table for mail merge has {have}.{lack}")


def _read(path: Path, encoding: str | None) -> str:
    notes: list[str] = []
    text, faults = template_text(path, encoding, notes), Faults()
    for line in notes:
        note(f"Note: {line}")
    with faults.collecting():
        check_template(text)
    faults.raise_any(f"{path}: ")
    return text
