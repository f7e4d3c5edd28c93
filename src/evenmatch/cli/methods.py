"""evenmatch methods"""

import textwrap
from collections.abc import Iterator

from evenmatch.cli.terminal import say
from evenmatch.core.method import Method, procedure_of
from evenmatch.registry import methods

_LINE_WIDTH = 80
# A name is not split between lines, so that a search for it finds it.
_UNBROKEN = "\N{NO-BREAK SPACE}"


def command() -> None:
    """List the methods, with what each takes and guarantees.

    Give one to `match` with --method NAME. "Rules" are those that it can honour.
    """
    width = max(map(len, methods())) + 2
    for record in methods().values():
        lines = (
            line.replace(_UNBROKEN, " ")
            for text in _paragraphs(record)
            for line in textwrap.wrap(text, _LINE_WIDTH - width, break_on_hyphens=False)
        )
        say(record.name.ljust(width) + f"\n{'':{width}}".join(lines))


def _paragraphs(record: Method) -> Iterator[str]:
    yield record.description
    facts = {
        "Also called": [name.replace(" ", _UNBROKEN) for name in procedure_of(record).called],
        "Guarantees": record.guarantees,
        "Markets": record.markets,
        "Rules": _as_flags(record.rules),
        "Options": _as_flags(record.options),
        "Source": [record.paper.rstrip(".")],
    }
    yield from (f"{label}: {', '.join(items)}." for label, items in facts.items() if items)


def _as_flags(names: tuple[str, ...]) -> list[str]:
    return [f"--{name.replace('_', '-')}" for name in names]
