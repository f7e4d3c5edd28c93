"""A letter's template: plain text with placeholders, filled in one pass. Nothing in it runs."""

import re
from collections.abc import Mapping

from evenmatch.core.errors import Faults, InputError, did_you_mean

FIELDS = {
    "{name}": "The person's name",
    "{email}": "Their email, if the form or the roster has it",
    "{outcome}": "What they were given, in full: each place with its time, supervisor and choice",
    "{places}": 'Only the names of their places, or "no place"',
    "{supervisor}": "The supervisors of their places",
    "{why_not}": "A line for each higher choice, with the reason that they did not get it",
    "{waiting_lists}": "A line for each waiting list that they are on, with their position",
}
DEFAULT_TEMPLATE = """\
Dear {name},

{outcome}

Why you did not get these choices:
{why_not}

You are on the waiting list for:
{waiting_lists}
A position on a waiting list is not a promise of a place.

If you have a question, please ask the organiser.
"""
LONGEST_TEMPLATE = 10_000
# Whatever looks meant as a placeholder, such as {{Name}}. Other braces are text.
_PLACEHOLDER = re.compile(r"(\{\{? ?[^\W\d][\w -]{0,40}\}\}?)")


def check_template(text: str) -> None:
    if len(text) > LONGEST_TEMPLATE:
        raise InputError(
            f"The template has {len(text):,} characters, and the limit is {LONGEST_TEMPLATE:,}. "
            "Shorten it."
        )
    if not text.strip():
        raise InputError("The template is empty. Write the letter, with {name} and {outcome}.")
    faults = Faults()
    for number, line in enumerate(text.splitlines(), 1):
        for typed in (found for found in _PLACEHOLDER.findall(line) if found not in FIELDS):
            hint = did_you_mean(f"{{{typed.strip('{ }')}}}", FIELDS)
            faults.add(
                f"Line {number} of the template: {typed} is not a placeholder."
                + (hint or f" Use one of {', '.join(FIELDS)}, or take the braces off.")
            )
    faults.raise_any()


class Template:
    def __init__(self, text: str) -> None:
        check_template(text)
        text = "\n".join(map(str.rstrip, text.encode(errors="replace").decode().splitlines()))
        # A heading that ends in a colon belongs to what follows, even past an empty line.
        paragraphs: list[str] = []
        for paragraph in re.split(r"(?<=\n\n)(?!\n)", text.strip("\n")):
            above = paragraphs[-1] if paragraphs else ""
            is_heading = above.rstrip().endswith(":") and not _PLACEHOLDER.search(above)
            paragraphs.append(paragraphs.pop() + paragraph if is_heading else paragraph)
        #: Each is text and placeholders by turns.
        self._paragraphs = [_PLACEHOLDER.split(paragraph) for paragraph in paragraphs]

    def filled(self, values: Mapping[str, str]) -> str:
        """Less the paragraphs whose placeholders are all empty."""
        pieces = []
        for parts in self._paragraphs:
            own = parts.copy()
            own[1::2] = theirs = [values[placeholder] for placeholder in parts[1::2]]
            if any(theirs) or not theirs:
                pieces += own
        return "".join(pieces).rstrip("\n")
