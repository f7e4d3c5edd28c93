"""`verify`: what blocks or breaks any matching."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from evenmatch.core.audit import Audit, BaseAudit
from evenmatch.core.errors import InputError
from evenmatch.core.given_pairs import matching_from
from evenmatch.core.market import Market, model_of
from evenmatch.core.matching import Matching
from evenmatch.core.names import OwnName
from evenmatch.core.pair_audit import PairAudit
from evenmatch.core.result import Result


@dataclass(frozen=True, eq=False, repr=False)
class Verdict:
    """What `verify` found. It is true if the matching is stable."""

    #: The acceptable (person, place) pairs who would both strictly rather be together.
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


def verify(market: Market, pairs: Result | Mapping[Any, Any] | Sequence[Sequence[Any]]) -> Verdict:
    """Check a `Result`, or a mapping from each person to their place or places, against `market`.

    >>> market = Market.from_dicts({"Ana": ["X", "Y"]}, {"X": ["Ana"], "Y": ["Ana"]})
    >>> verify(market, {"Ana": "Y"}).blocking_pairs
    (('Ana', 'X'),)
    """
    if not isinstance(market, Market):
        raise InputError(f"market is a {type(market).__name__}. Give a Market, then the pairs.")
    audit = audit_of(matching_from(model_of(market), pairs))
    return Verdict(audit.blocking_pairs(), audit.violations(), audit)


def audit_of(matching: Matching) -> BaseAudit:
    if matching.model.rules.needs_pairs or matching.has_several:
        return PairAudit(matching.model, matching.pairs)
    return Audit(matching.model, matching.partners)
