"""evenmatch methods"""

import textwrap

from evenmatch.cli.terminal import say
from evenmatch.core.method import Method
from evenmatch.registry import methods


def command() -> None:
    """List the methods, with what each takes and guarantees."""
    width = max(map(len, methods())) + 2
    for record in methods().values():
        for label, text in ((record.name, record.description), ("", _details(record))):
            indents = {"initial_indent": label.ljust(width), "subsequent_indent": " " * width}
            say(textwrap.fill(text, 80, break_on_hyphens=False, **indents))  # type: ignore[arg-type]


def _details(record: Method) -> str:
    return (
        f"{', '.join(record.guarantees).capitalize()}. "
        f"Markets: {', '.join(record.markets)}. "
        + (f"Rules: {', '.join(record.rules)}. " if record.rules else "")
        + (f"Options: {', '.join(record.options)}. " if record.options else "")
        + f"Source: {record.paper.rstrip('.')}."
    )
