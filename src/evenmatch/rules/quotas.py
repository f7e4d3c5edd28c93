"""The fewest and the most people of a kind that a place may have."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints, found_in, pair_keys
from evenmatch.core.errors import Faults
from evenmatch.core.intake.applying import Draft
from evenmatch.core.intake.kinds import kind_numbers
from evenmatch.core.intake.parts import (
    Parts,
    checked_bounds,
    checked_mapping,
    checked_names,
)
from evenmatch.core.limits import PLENTY, Limits
from evenmatch.core.names import Name
from evenmatch.core.options import Flag
from evenmatch.core.phrases import Phrase
from evenmatch.core.rule_table import FILE, NOTHING, Moves, Placed, Rule
from evenmatch.core.rules import Pairs, Rules
from evenmatch.core.words import count, listing

_EXAMPLE = '{"junior": (2, 9)}'
_Bounds = dict[Name, tuple[int | None, int | None]]


class _Quotas(NamedTuple):
    stated: dict[Name, _Bounds]
    #: By quota, in order of place and then of kind.
    place: Ints
    kind: Ints
    least: Ints
    most: Ints
    kind_names: list[Name]

    def counting(self, rules: Rules, persons: Ints, places: Ints) -> tuple[Ints, Ints]:
        """A row for each quota that each of these pairs counts in: its index, and the quota's."""
        assert rules.kinds is not None
        pair, kind = rules.kinds.of_each(persons)
        quota = found_in(pair_keys(self.place, self.kind), pair_keys(places[pair], kind))
        return pair[quota >= 0], quota[quota >= 0]


def _checked(given: Any, faults: Faults) -> dict[Any, _Bounds]:
    checked: dict[Any, _Bounds] = {}
    for place, by_kind in checked_mapping(given, "quotas", f'{{"Choir": {_EXAMPLE}}}').items():
        where = f"quotas[{place!r}]"
        if not isinstance(by_kind, Mapping):
            faults.add(f"{where}: {by_kind!r:.60} does not go by kind. Write {_EXAMPLE}.")
            continue
        checked[place] = {
            kind: checked_bounds(by_kind[kind], f"{where}[{kind!r}]", "quota", faults)
            for kind in checked_names(by_kind, where, faults)
        }
    return checked


def _apply(draft: Draft, given: dict[Any, _Bounds]) -> None:
    places, stated = draft.parts.places, draft.by_place(given)
    for place, own in given.items():  # what is said of a place outweighs its activity, kind by kind
        for part in draft.stands_for.get(place, ()):
            stated[part] = own | given.get(part, {})
    stated = {p: row for p, row in stated.items() if draft.place(p, "quotas") is not None and row}
    numbers = kind_numbers((kind for row in stated.values() for kind in row), "quotas", draft)
    rows = sorted(
        (places.numbers[p], numbers[kind], least or 0, PLENTY if most is None else most, kind)
        for p, row in stated.items()
        for kind, (least, most) in row.items()
    )
    if rows and not draft.faults:
        place, kind, least, most = np.array([row[:4] for row in rows], np.int64).T.copy()
        if draft.rules.withdrawn is not None:
            least[draft.rules.withdrawn.places[place]] = 0
        draft.keep("quotas", _Quotas(stated, place, kind, least, most, [row[4] for row in rows]))


def _saved(_: Parts, rules: Rules) -> dict[Name, _Bounds] | None:
    own = rules.own.get("quotas")
    return own and {place: dict(row) for place, row in own.stated.items()}


def _in_words(rules: Rules) -> str:
    own = rules.own.get("quotas")
    return f"quotas at {count(len(own.stated), 'place')}" if own else ""


def _needs(parts: Parts, rules: Rules) -> Iterator[tuple[Flags, Flags]]:
    own, everyone = rules.own["quotas"], np.arange(len(parts.people))
    assert rules.kinds is not None
    person, kind = rules.kinds.of_each(everyone)
    wanted = person[np.isin(kind, own.kind[own.least > 0])]
    yield np.isin(everyone, wanted), np.isin(np.arange(len(parts.places)), own.place[own.least > 0])


def _limits(parts: Parts, rules: Rules, pairs: Pairs) -> Iterator[Limits]:
    own, names = rules.own["quotas"], parts.places.names
    may_close = rules.closable[own.place]

    def clauses(quotas: Ints, bounds: Ints, side: str) -> str:
        def clause(q: int) -> str:
            quota = f"a quota of at {side} {bounds[q]:,} for {own.kind_names[q]!r}"
            unless = " unless closed" * bool(side == "least" and may_close[q])
            return f"{names[own.place[q]]!r} has {quota}{unless}"

        return listing(quotas.tolist(), 6, clause)

    def eased(q: int, bounds: Ints, side: str, step: int) -> str:
        quota = f"the quota for {own.kind_names[q]!r} at {names[own.place[q]]!r}"
        return f"{'raising' if step > 0 else 'lowering'} {quota} to at {side} {bounds[q] + step:,}"

    pair, group = own.counting(rules, *pairs)
    closing = np.where(may_close & (own.least > 0), own.place, -1)
    yield Limits(
        group,
        own.least,
        own.most,
        lambda quotas: clauses(quotas, own.least, "least"),
        lambda quotas: clauses(quotas, own.most, "most"),
        pair,
        closing if (closing >= 0).any() else None,
        rules.sizes_of(pairs.person[pair]),
        lambda q: eased(q, own.least, "least", -1),
        lambda q: eased(q, own.most, "most", 1),
    )


def _violations(placed: Placed) -> Iterator[str]:
    (people, places), rules, found = placed.parts[:2], placed.rules, Counter[tuple[int, Name]]()
    own, heads = rules.own["quotas"], rules.heads(placed.pairs.person).tolist()
    for person, place, size in zip(*(c.tolist() for c in placed.pairs), heads, strict=True):
        for kind in rules.own["kinds"].get(people.names[person], ()):
            found[place, kind] += size
    for place, kind, least, most in zip(
        own.place.tolist(), own.kind_names, own.least.tolist(), own.most.tolist(), strict=True
    ):
        has = f"{places.names[place]!r} has {found[place, kind]} of the kind {kind!r}"
        if found[place, kind] > most:
            yield f"{has}, over its quota of at most {most}."
        if found[place, kind] < least and (placed.sizes[place] or not rules.closable[place]):
            yield f"{has}, under its quota of at least {least}."


def _counts(placed: Placed) -> Ints:
    own, rules = placed.rules.own["quotas"], placed.rules
    pair, quota = own.counting(rules, *placed.pairs)
    return rules.heads_in(quota, placed.pairs.person[pair], len(own.place))


def _broken(placed: Placed, counts: Ints, moves: Moves) -> tuple[Ints, Ints, Flags]:
    """A row for each bound that a move would break: the move, the quota, and whether a least."""
    own, rules, heads = placed.rules.own["quotas"], placed.rules, placed.rules.heads(moves.person)
    move, quota = own.counting(rules, moves.person, moves.place)
    is_over = counts[quota] + heads[move] > own.most[quota]
    found = [(move[is_over], quota[is_over])]
    # To open a place, one entry must meet all its quotas.
    meets = (own.least[quota] > 0) & (heads[move] >= own.least[quota])
    n_needed = np.bincount(own.place[own.least > 0], minlength=len(placed.sizes))
    is_short = np.bincount(move[meets], minlength=len(heads)) < n_needed[moves.place]
    opening = np.flatnonzero(is_short & (rules.closable & (placed.sizes == 0))[moves.place])
    first_needed = np.zeros_like(n_needed)
    first_needed[own.place[own.least > 0]] = np.flatnonzero(own.least > 0)
    found.append((opening, first_needed[moves.place[opening]]))
    stays_open = ~rules.closable[moves.given_up] | (placed.sizes[moves.given_up] > heads)
    leaving = np.flatnonzero((moves.given_up != NOTHING) & stays_open)
    move, quota = own.counting(rules, moves.person[leaving], moves.given_up[leaving])
    is_under = counts[quota] - heads[leaving[move]] < own.least[quota]
    found.append((leaving[move[is_under]], quota[is_under]))
    move, quota = map(np.concatenate, zip(*found, strict=True))
    return move, quota, np.arange(len(move)) >= is_over.sum()


def _bars(placed: Placed, moves: Moves) -> Flags:
    return np.isin(np.arange(len(moves.person)), _broken(placed, _counts(placed), moves)[0])


def _reasons(placed: Placed, moves: Moves) -> list[Phrase]:
    own, reasons = placed.rules.own["quotas"], [""] * len(moves.person)
    broken = _broken(placed, _counts(placed), moves)
    for move, q, is_least in zip(*(column[::-1].tolist() for column in broken), strict=True):
        kind, place = own.kind_names[q], own.place[q]
        if not is_least:
            reasons[move] = f"its quota of at most {own.most[q]:,} for {kind} has no room for them"
        elif place == moves.place[move]:
            reasons[move] = "it is closed, and they alone would not meet its quotas"
        else:
            name = placed.parts.places.names[place]
            reasons[move] = (
                f"{name} needs them for its quota of at least {own.least[q]:,} for {kind}"
            )
    return list(map(Phrase, reasons))  # someone's kind can be private


def _holds(placed: Placed) -> Flags:
    own, rules = placed.rules.own["quotas"], placed.rules
    pair, quota = own.counting(rules, *placed.pairs)
    is_needed = (_counts(placed)[quota] - rules.heads(placed.pairs.person[pair])) < own.least[quota]
    return np.isin(np.arange(len(placed.pairs.person)), pair[is_needed])


RULE = Rule(
    "quotas",
    Flag("The fewest and the most of each kind that a place may have.", FILE),
    _checked,
    _apply,
    saved=_saved,
    in_words=_in_words,
    needs=_needs,
    limits=_limits,
    violations=_violations,
    bars=_bars,
    holds=_holds,
    reasons=_reasons,
)
