"""Refuses a flag that is given twice, where the parser would drop the first without a word."""

from collections import Counter
from typing import Any

from typer.core import TyperCommand

from evenmatch.core.errors import InputError


class EachFlagOnce(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        given = Counter(word.partition("=")[0] for word in args)
        single = (p for p in self.params if not p.multiple and not getattr(p, "is_flag", True))
        if repeated := [flag for option in single for flag in option.opts if given[flag] > 1]:
            raise InputError(
                *(
                    f"{flag} is given twice. Give it once; if it names files, join them in one."
                    for flag in repeated
                )
            )
        return super().parse_args(ctx, args)
