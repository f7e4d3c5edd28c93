"""Lets several commands share a group of flags, declared once as a class."""

import functools
import inspect
from collections.abc import Callable
from typing import Any


class FlagGroup:
    """Each parameter of its constructor is a flag."""


def with_groups_spread(command: Callable[..., None]) -> Callable[..., None]:
    """The command as Typer must see it, with a parameter for each field of each group."""
    own = inspect.signature(command).parameters
    groups: dict[str, Any] = {
        name: p.annotation
        for name, p in own.items()
        if FlagGroup in getattr(p.annotation, "__mro__", ())
    }
    fields = {name: inspect.signature(group).parameters for name, group in groups.items()}

    @functools.wraps(command)
    def spread(**flags: Any) -> None:
        for name, group in groups.items():
            flags[name] = group(**{field: flags.pop(field) for field in fields[name]})
        command(**flags)

    parameters = [
        parameter.replace(kind=parameter.KEYWORD_ONLY)
        for name in own
        for parameter in (fields[name].values() if name in groups else [own[name]])
    ]
    spread.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    spread.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return spread
