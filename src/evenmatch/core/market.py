"""The market: who wants what, checked once and then frozen."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NoReturn, Self

from evenmatch.core.errors import Faults
from evenmatch.core.intake.applying import apply_rules, write_rules
from evenmatch.core.intake.given_rules import GivenRules
from evenmatch.core.intake.parts import Capacities, Parts
from evenmatch.core.model import Model
from evenmatch.core.names import OwnName
from evenmatch.core.rules import Rules
from evenmatch.runtime.lazy import on_first_call

with on_first_call():
    from evenmatch.core.intake.dicts import read_dicts, read_pool, write_dict
    from evenmatch.core.intake.indices import read_indices
    from evenmatch.core.intake.pairs import read_pairs
    from evenmatch.core.intake.scores import read_scores


class Market:
    """People on the left and places with capacities on the right.

    Build one with a `from_*` constructor or `evenmatch.read`. A market is immutable, and
    neither changes nor keeps its arguments. Without right lists it is one-sided.

    In every constructor `capacities` is one number for all places, a dict by name (a place
    left out has 1), or a list in the order of the right side. `math.inf` is no limit, as is
    None in a dict or a list. Bad input raises one `InputError` with every fault.

    The `rules` are all optional:

    - `supervisors={name: {"capacity": n, "places": [...]}}` caps several places together. The
      lists on the right are then the supervisors'.
    - `minimums`, given like capacities. With `may_close=True`, or a list of places, a place may
      stay empty instead.
    - `even=True` works out capacities and minimums so that sizes differ by one at most.
      `"if-free"` takes the most even of the best results.
    - `together=[[people]]` get the same places, or with `{"people": [...], "least": n}` share n.
      No two of a group in `apart=[[people]]` share one. `sizes={person: n}` count as n people.
    - `kinds={person: [labels]}`, for `open_to={place: [kinds]}` and for
      `quotas={place: {kind: (least, most)}}`.
    - Two-sided, `reserves={place: {kind: n}}` are filled first, in that order, and
      `couples={(a, b): [(place, place)]}` apply together.
    - `withdrawn=[names]` are people or places who have left.
    - `loads={person: n or (least, most)}`, or one value, is how many places each takes.
    - `timetable={place: {"activity": a, "times": [t]}}`: nobody takes two places that share
      either. An activity's name stands for its places. `periods=[t]` runs each place in each.
    - `points=[10, 6, 3]` is what each choice is worth. `"scores"` takes the scores as given.
    - `pinned={person: place or [places]}`, or an earlier result; `forbidden=[(person, place)]`.
    - `leftovers=True` puts the unplaced into spare seats, and `"fill"` into the fullest places.
      `roster=[names]` adds those who never answered.
    - `unlisted="last"` ties what a list leaves out after the rest, instead of refusing it.
      `"unacceptable,last"` gives each side its own.
    - `merit`, a list of people from the best or a dict of scores, is every place's ranking.

    >>> Market.from_dicts({"Ana": ["X", "Y"], "Bo": ["X"]}, capacities=2, pinned={"Ana": "Y"})
    <Market: one-sided, 2 people, 2 places, 4 seats, pinned>
    """

    _model: Model

    def __init__(self, parts: Parts, rules: Rules | None = None) -> None:
        if not isinstance(parts, Parts):
            raise TypeError("Use Market.from_dicts, from_arrays, from_scores or from_pairs.")
        vars(self).update(_model=Model(parts, rules or Rules.none(len(parts.places))))

    @classmethod
    def _read(
        cls, read: Callable[..., Parts], lists: tuple[Any, ...], capacities: Capacities, rules: Any
    ) -> Self:
        given, faults = GivenRules.of(rules), Faults()
        parts = read(*lists, capacities, given, faults)
        return cls(*apply_rules(parts, given, capacities, faults))

    @classmethod
    def from_dicts(
        cls,
        left: Mapping[Any, Any],
        right: Mapping[Any, Any] | None = None,
        capacities: Capacities = None,
        **rules: Any,
    ) -> Self:
        """From each name's list of choices, best first. A nested list is a tie.

        With `points="scores"`, each list is a dict from a choice to its score instead.

        >>> Market.from_dicts({"Ana": [["X", "Y"]], "Bo": ["Y"]}, {"X": ["Ana"], "Y": ["Bo"]})
        <Market: 2 people, 2 places, 2 seats>
        """
        return cls._read(read_dicts, (left, right), capacities, rules)

    @classmethod
    def from_arrays(
        cls, left: Any, right: Any = None, capacities: Capacities = None, **rules: Any
    ) -> Self:
        """From rows of indices, best first, padded with -1. Names are the row numbers.

        >>> Market.from_arrays([[1, 0], [0, -1]], [[0, 1], [0, -1]]).to_dicts()["left"]
        {0: [1, 0], 1: [0]}
        """
        return cls._read(read_indices, (left, right), capacities, rules)

    @classmethod
    def from_scores(
        cls, left: Any, right: Any = None, capacities: Capacities = None, **rules: Any
    ) -> Self:
        """From two left x right arrays or data frames. Higher is better; NaN is unacceptable.

        Frames are aligned by their labels. A first column of text, or one headed as an id or
        a name, names the rows.

        >>> Market.from_scores([[0.5, 0.9, 0.5], [1, float("nan"), 0]]).to_dicts()["left"]
        {0: [1, [0, 2]], 1: [0, 2]}
        """
        return cls._read(read_scores, (left, right), capacities, rules)

    @classmethod
    def from_pairs(cls, table: Any, capacities: Capacities = None, **rules: Any) -> Self:
        """From a data frame or dict of the columns left, right, left_rank and right_rank.

        A lower rank is better, and an empty one is unacceptable. Without right_rank the
        market is one-sided.

        >>> table = {"left": ["Ana", "Ana"], "right": ["X", "Y"], "left_rank": [2, 1]}
        >>> Market.from_pairs(table).to_dicts()["left"]
        {'Ana': ['Y', 'X']}
        """
        return cls._read(read_pairs, (table,), capacities, rules)

    @classmethod
    def roommates(cls, lists: Mapping[Any, Any]) -> Self:
        """One pool, whose members rank each other and are put in twos.

        >>> Market.roommates({"Ana": ["Bo", "Cy"], "Bo": ["Ana"], "Cy": []})
        <Market: one pool of 3 people>
        """
        return cls(read_pool(lists))

    def to_dicts(self) -> dict[str, Any]:
        """The arguments from which `from_dicts`, or for one pool `roommates`, makes this market.

        >>> arguments = Market.from_dicts({"Ana": ["X"]}).to_dicts()
        >>> arguments["left"]["Bo"] = ["X"]
        >>> Market.from_dicts(**arguments).left_names
        ('Ana', 'Bo')
        """
        people, places, left, right, capacities, (ours, theirs) = self._model.parts
        if self._model.parts.is_pool:
            return {"lists": write_dict(left, people, people)}
        has_own_lists = right is not None and self._model.rules.shared_lists is None
        return {
            "left": write_dict(left, people, places, ours),
            "right": write_dict(right, places, people, theirs) if right and has_own_lists else None,
            "capacities": {
                places.names[p]: None if capacities[p] == math.inf else capacities[p]
                for p in places.rows.tolist()
            },
            **write_rules(self._model.parts, self._model.rules),
        }

    @property
    def left_names(self) -> tuple[OwnName, ...]:
        """The people, in the order submitted. `Result.partners` has an item for each."""
        return self._model.parts.people.submitted

    @property
    def right_names(self) -> tuple[OwnName, ...]:
        """The places, in the order submitted. `Result.partners` holds indices into these."""
        return self._model.parts.places.submitted

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Market) and (
            self is other or self._model.digest == other._model.digest
        )

    def __hash__(self) -> int:
        return hash(self._model.digest)

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise AttributeError("A Market is immutable: edit to_dicts() and build another.")

    __delattr__ = __setattr__

    def __repr__(self) -> str:
        people, places, _, right, capacities, _ = self._model.parts
        if self._model.parts.is_pool:
            return f"<Market: one pool of {len(people)} people>"
        kind = "one-sided, " if right is None else ""
        sizes = f"{len(people)} people, {len(places)} places, {sum(capacities)} seats"
        return f"<Market: {kind}{', '.join((sizes, *self._model.rules.in_force))}>"


def model_of(market: Market) -> Model:
    return market._model
