"""Which new names may be slips of the pen for known ones."""

from collections.abc import Iterator, Sequence

from evenmatch.core.errors import InputError, likely_slips
from evenmatch.core.names import Name
from evenmatch.reading.headings import plain

#: `likely_slips` takes so many names at once.
_AT_ONCE, _MOST_PAIRS = 500, 50_000


def slips_among(new: Sequence[Name], known: Sequence[Name]) -> Iterator[tuple[Name, Name]]:
    if len(new) * len(known) > _MOST_PAIRS:
        raise InputError(
            f"{len(new):,} of its names, such as {new[0]!r}, are not places. If they are new, "
            "paste them together with all the others."
        )
    by_form = {form: name for name in known for form in _forms(name)} if new else {}
    for name in new:
        alike = (
            meant
            for at in range(0, len(known), _AT_ONCE)
            for _, meant in likely_slips([name], known[at : at + _AT_ONCE])
        )
        near = (by_form[form] for form in _forms(name) if form in by_form)
        if (meant := next(near, None)) is not None or (meant := next(alike, None)) is not None:
            yield name, meant


def _forms(name: Name) -> Iterator[str]:
    """Two names share one if they differ in punctuation, or by one letter of a short word."""
    words = plain(str(name)[:300])
    yield words.replace(" ", "") or str(name)
    if words.isalpha() and 3 <= len(words) <= 6:
        yield from (f"{words[:at]}?{words[at + 1 :]}" for at in range(1, len(words)))
        yield f"{words[0]}:{''.join(sorted(words))}"
