"""The ways to declare a flag, and the flags that several commands have."""

import inspect
from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, NamedTuple

import click

from evenmatch.core.market import Market
from evenmatch.runtime.lazy import on_first_call

with on_first_call():
    from evenmatch.reading.scheme.settings import settings_of


class Declared(NamedTuple):
    #: What stands for its value in the help. None for a switch.
    value: str | None
    help: str
    #: The flag, if it is not the parameter's name.
    name: str = ""
    #: The least and the most of a whole number.
    within: tuple[int, float] | None = None
    is_argument: bool = False


def flag(value: str, text: str, within: tuple[int, float] | None = None) -> Declared:
    return Declared(value, text, within=within)


def switch(name: str, text: str) -> Declared:
    return Declared(None, text, name)


def argument(value: str, text: str, within: tuple[int, float] | None = None) -> Declared:
    return Declared(value, text, within=within, is_argument=True)


class FlagGroup:
    """Flags that several commands share: each parameter of its constructor is one."""

    #: In the help, above the flags that this very class declares.
    HEADING: ClassVar[str] = "Options"
    #: If so, its flags are looked up only when a word of the command is no other's.
    IS_SLOW_TO_LIST: ClassVar[bool] = False

    @classmethod
    def flags(cls) -> Iterator[tuple[str, inspect.Parameter]]:
        """Each with its heading."""
        for name, parameter in inspect.signature(cls).parameters.items():
            owner: Any = next(c for c in cls.__mro__ if name in inspect.get_annotations(c))
            yield owner.HEADING, parameter


Ties = Annotated[
    str,
    flag(
        "improve|lottery|maximize|strong|super",
        "How to settle equal ranks. improve, the default, draws lots and then moves up whoever it "
        "can; lottery only draws; maximize searches for the stable matching that places most; "
        "strong and super ask for that kind of stability.",
    ),
]
TimeLimit = Annotated[
    float, flag("SECONDS", "Stop searching after this long, and give the best found so far.")
]
Scheduler = Annotated[str | None, flag("ADDRESS", "Run on the workers of this Dask scheduler.")]
Seed = Annotated[int, flag("N", "Decides all that is random: the same seed gives the same result.")]


def unless_typed(context: click.Context, market: Market, **settings: Any) -> dict[str, Any]:
    """The settings, with a scheme's [match] in place of each whose flag was not typed."""
    return settings | {
        name: value
        for name, value in settings_of(market).items()
        if name in settings and getattr(context.get_parameter_source(name), "name", "") == "DEFAULT"
    }
