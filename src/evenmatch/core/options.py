"""How a method declares an option, so that the command can offer it as a flag."""

from typing import Annotated, Any, NamedTuple

#: The values that the command must match with a market's names.
NAMES, PAIRS, NUMBERS = "NAME,...", "FILE", "FILE of numbers"


class Flag(NamedTuple):
    help: str
    #: What follows the flag. By default that goes by the option's type.
    value: str | None = None


Order = Annotated[
    Any,
    Flag("The first turns. Write left:NAME or right:NAME for a name that is on both sides.", NAMES),
]
Start = Annotated[Any, Flag("The matching to start from.", PAIRS)]
