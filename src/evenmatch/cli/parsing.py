"""A command from a function, whose annotated parameters are its arguments and flags."""

import inspect
import textwrap
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from inspect import Parameter
from pathlib import Path
from typing import Any, get_args, get_origin

import click

from evenmatch.cli.flags import Declared, FlagGroup
from evenmatch.core.checks import whole_number
from evenmatch.core.errors import InputError

_OWN_HEADING = FlagGroup.HEADING
_FLAG_WIDTH = 26


class Command(click.Command):
    def __init__(self, name: str, function: Callable[..., None]) -> None:
        super().__init__(name, help=inspect.getdoc(function))
        self._function = function
        self._own = inspect.signature(function).parameters
        self._groups: dict[str, type[FlagGroup]] = {
            name: parameter.annotation
            for name, parameter in self._own.items()
            if FlagGroup in getattr(parameter.annotation, "__mro__", ())
        }
        #: For --help: under each heading, each flag as it is typed and what it says.
        self._help: dict[str, list[tuple[str, str]]] = {"Arguments": [], _OWN_HEADING: []}
        self._fields: dict[str, list[Parameter]] = {}
        self._declare((_OWN_HEADING, p) for n, p in self._own.items() if n not in self._groups)
        self._add_groups(n for n, group in self._groups.items() if not group.IS_SLOW_TO_LIST)

    def add_all_flags(self) -> None:
        self._add_groups([name for name in self._groups if name not in self._fields])

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        given = Counter(word.partition("=")[0] for word in args if word.startswith("-"))
        if given.keys() - {flag for option in self.params for flag in option.opts}:
            self.add_all_flags()
        # Click would drop the first of two without a word.
        single = (p for p in self.params if not p.multiple and not getattr(p, "is_flag", True))
        if repeated := [flag for option in single for flag in option.opts if given[flag] > 1]:
            raise InputError(
                *(
                    f"{flag} is given twice. Give it once; if it names files, join them in one."
                    for flag in repeated
                )
            )
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> None:
        def values(parameters: Iterable[Parameter]) -> dict[str, Any]:
            return {parameter.name: _value(parameter, ctx) for parameter in parameters}

        groups = {n: group(**values(self._fields.get(n, ()))) for n, group in self._groups.items()}
        self._function(**values(p for n, p in self._own.items() if n not in groups), **groups)

    def format_arguments(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """They come with the options."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        own = [*self._help[_OWN_HEADING], ("-h, --help", "Show this message and exit.")]
        for heading, rows in (self._help | {_OWN_HEADING: own}).items():
            if rows:
                lines = (line for row in rows for line in _lines(*row, formatter.width))
                formatter.write("\n".join(["", f"{heading}:", *lines, ""]))

    def _add_groups(self, names: Iterable[str]) -> None:
        for name in names:
            headed = list(self._groups[name].flags())
            self._fields[name] = [parameter for _, parameter in headed]
            self._declare(headed)

    def _declare(self, headed: Iterable[tuple[str, Parameter]]) -> None:
        for heading, parameter in headed:
            if parameter.annotation is click.Context:
                continue
            hint, declared = get_args(parameter.annotation)
            self.params.append(added := _for_click(parameter, hint, declared))
            typed = [*added.opts * (not declared.is_argument), declared.value]
            row = " ".join(filter(None, typed)), _described(parameter, declared)
            self._help.setdefault("Arguments" if declared.is_argument else heading, []).append(row)


class _Number(click.ParamType):  # type: ignore[type-arg]
    name = "number"

    def __init__(self, kind: type, within: tuple[int, float] | None) -> None:
        self._kind, self._within = kind, within

    def convert(self, value: Any, param: Any, ctx: Any) -> Any:
        try:
            number = self._kind(value)
        except ValueError:
            self.fail(f"{value!r} is not a {'whole ' * (self._kind is int)}number.", param, ctx)
        if self._within:
            whole_number(number, param.get_error_hint(ctx).strip("'"), *self._within)
        return number


def _for_click(parameter: Parameter, hint: Any, declared: Declared) -> click.Parameter:
    is_required = parameter.default is parameter.empty
    kind = next((part for part in get_args(hint) if part is not type(None)), hint)
    if repeats := get_origin(kind) is list:
        (kind,) = get_args(kind)
    converter = _Number(kind, declared.within) if kind in (int, float) else kind
    if declared.is_argument:
        shown = declared.value if is_required else f"[{declared.value}]"
        return click.Argument([parameter.name], is_required, type=converter, metavar=shown)
    names = [declared.name or f"--{parameter.name.replace('_', '-')}", parameter.name]
    if kind is bool:
        return click.Option(names, is_flag=True)
    default: dict[str, Any] = {"required": True} if is_required else {"default": parameter.default}
    return click.Option(names, type=converter, metavar=declared.value, multiple=repeats, **default)


def _value(parameter: Parameter, context: click.Context) -> Any:
    if parameter.annotation is click.Context:
        return context
    if context.get_parameter_source(parameter.name) is click.core.ParameterSource.DEFAULT:
        return parameter.default
    value = context.params[parameter.name]
    return list(value) if isinstance(value, tuple) else value


def _described(parameter: Parameter, declared: Declared) -> str:
    if parameter.default is parameter.empty:
        return declared.help + " Required." * (not declared.is_argument)
    is_told = parameter.default in (None, Path()) or parameter.default is False
    if is_told or "default" in declared.help:
        return declared.help
    return f"{declared.help} The default is {parameter.default}."


def _lines(typed: str, text: str, width: int) -> Iterator[str]:
    """Unlike Click's own, these never break a flag or a method's name at its hyphen."""
    lines = textwrap.wrap(text, width - _FLAG_WIDTH, break_on_hyphens=False)
    left = [f"  {typed}  ", *[""] * len(lines)]
    if len(left[0]) > _FLAG_WIDTH:
        yield left.pop(0).rstrip()
    yield from (start.ljust(_FLAG_WIDTH) + line for start, line in zip(left, lines, strict=False))
