"""`verify`: what blocks or breaks any matching."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from evenmatch.core.audit import Audit, BaseAudit
from evenmatch.core.checks import one_of
from evenmatch.core.errors import InputError
from evenmatch.core.given_pairs import matching_from
from evenmatch.core.market import Market, model_of
from evenmatch.core.matching import Matching
from evenmatch.core.names import OwnName
from evenmatch.core.result import Result, arguments_of
from evenmatch.core.stronger_audit import STABLE_AS, StrongerAudit, require_meaning
from evenmatch.runtime.lazy import on_first_call

with on_first_call():
    from evenmatch.core.pair_audit import PairAudit


@dataclass(frozen=True, eq=False, repr=False)
class Verdict:
    """What `verify` found. It is true if the matching is stable."""

    #: The acceptable (person, place) pairs who would both strictly rather be together; or, for
    #: strong and super stability, who would both be at least as well off, as `verify` says.
    #: A couple blocks as ((one, other), (place, place)), with None for a partner left unplaced.
    blocking_pairs: tuple[tuple[OwnName, OwnName], ...]
    #: A sentence for each unacceptable pair, each place over its capacity and each rule broken.
    violations: tuple[str, ...]
    _audit: BaseAudit

    @property
    def stable(self) -> bool:
        """Whether the matching is valid and nothing blocks it."""
        return not self.blocking_pairs and not self.violations

    @cached_property
    def pareto_efficient(self) -> bool | None:
        """Whether it is valid, and no person could do better without another doing worse.

        None where it is not checked: in one pool; with loads, a timetable, `together`, `apart`,
        `sizes`, `quotas` or `even="if-free"`; and where minimums meet `may_close` or `leftovers`.
        """
        return self._audit.is_efficient()

    @cached_property
    def overrides(self) -> tuple[str, ...]:
        """A sentence for each pin outside the lists, and each pair that only a pin keeps apart."""
        return self._audit.overrides()

    def __bool__(self) -> bool:
        return self.stable

    def __repr__(self) -> str:
        return (
            f"<Verdict: stable={self.stable}, {len(self.blocking_pairs)} blocking pairs, "
            f"{len(self.violations)} violations>"
        )


def verify(
    market: Market,
    pairs: Result | Mapping[Any, Any] | Sequence[Sequence[Any]],
    *,
    ties: str | None = None,
) -> Verdict:
    """Check a `Result`, or a mapping from each person to their place or places, against `market`.

    With `ties="weak"` a pair blocks if both would gain; with `"strong"`, if one would gain and the
    other not lose; with `"super"`, if neither would lose. By default a `Result` is checked to the
    standard that it was made with, and anything else weakly.

    >>> market = Market.from_dicts({"Ana": ["X", "Y"]}, {"X": ["Ana"], "Y": ["Ana"]})
    >>> verify(market, {"Ana": "Y"}).blocking_pairs
    (('Ana', 'X'),)
    >>> tied = Market.from_dicts({"Ana": ["X"], "Bo": ["X"]}, {"X": [["Ana", "Bo"]]})
    >>> verify(tied, {"Ana": "X"}).stable, verify(tied, {"Ana": "X"}, ties="strong").blocking_pairs
    (True, (('Bo', 'X'),))
    """
    if not isinstance(market, Market):
        raise InputError(f"market is a {type(market).__name__}. Give a Market, then the pairs.")
    if ties is None:
        ties = standard_of(arguments_of(pairs)["ties"] if isinstance(pairs, Result) else None)
    if one_of(ties, "ties", STABLE_AS) != "weak":
        require_meaning(model_of(market), ties)
    audit = audit_of(matching_from(model_of(market), pairs), ties)
    return Verdict(audit.blocking_pairs(), audit.violations(), audit)


def standard_of(setting: object) -> str:
    """The stability that `match` gives with this setting of `ties`."""
    return setting if isinstance(setting, str) and setting in STABLE_AS else "weak"


def audit_of(matching: Matching, ties: str = "weak") -> BaseAudit:
    if matching.model.rules.needs_pairs or matching.has_several:
        return PairAudit(matching.model, matching.pairs)
    if ties != "weak":
        return StrongerAudit(matching.model, matching.partners, ties)
    return Audit(matching.model, matching.partners)
