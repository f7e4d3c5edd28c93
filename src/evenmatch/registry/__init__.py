"""One record for each method. The API, the command, the docs and the tests all read it.

A record holds stand-ins for its functions, so only a method that runs is imported.
"""

from collections.abc import Mapping

from evenmatch.core.frozen_dict import FrozenDict
from evenmatch.core.method import Method
from evenmatch.registry.allocations import ALLOCATIONS
from evenmatch.registry.matchings import MATCHINGS, POOLS_AND_COUPLES
from evenmatch.registry.procedures import PROCEDURES

_RECORDS = *MATCHINGS, *PROCEDURES, *POOLS_AND_COUPLES, *ALLOCATIONS
_BY_NAME = FrozenDict((record.name, record) for record in _RECORDS)


def methods() -> Mapping[str, Method]:
    """Every method's record, by name.

    >>> methods()["balanced"].objective
    'balance'
    """
    return _BY_NAME
