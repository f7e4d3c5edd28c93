"""The rules as they were read, as the columns of tables, by heading."""

import math
from collections.abc import Iterable
from typing import Any

from evenmatch.core.limits import PLENTY
from evenmatch.core.market import Market, model_of
from evenmatch.rules import RULES

Columns = dict[str, Iterable[object]]


def about_people(market: Market) -> Columns:
    people, rules = model_of(market).parts.people, model_of(market).rules
    facts: Columns = {"Person": people.submitted}
    if rules.loads is not None:
        facts["Takes"] = map(_bounds, *(bound[people.rows].tolist() for bound in rules.loads))
    if rules.sizes is not None:
        facts["Size"] = rules.sizes[people.rows].tolist()
    if rules.kinds is not None:
        facts["Kinds"] = map(_joined, map(rules.kinds.named, people.rows.tolist()))
    return facts


def about_places(market: Market) -> Columns:
    parts, timetable = model_of(market).parts, model_of(market).rules.timetable
    names = parts.places.submitted
    seats = map(parts.capacities.__getitem__, parts.places.rows.tolist())
    facts: Columns = {"Place": names, "Seats": ("no limit" if n == math.inf else n for n in seats)}
    sessions = [timetable.sessions.get(name, (None, ())) for name in names] if timetable else []
    if any(activity is not None for activity, _ in sessions):
        facts["Activity"] = ("" if activity is None else activity for activity, _ in sessions)
    if any(times for _, times in sessions):
        facts["Times"] = (_joined(times) for _, times in sessions)
    if isinstance(closable := _saved("may_close", market), list):
        facts["May close"] = ("yes" * found for found in map({*closable}.__contains__, names))
    if open_to := _saved("open_to", market):
        facts["Open to"] = (_joined(open_to.get(name, ["all"])) or "nobody" for name in names)
    if quotas := _saved("quotas", market):
        facts["Quotas"] = (
            _joined(f"{kind}: {_bounds(*ends)}" for kind, ends in quotas.get(name, {}).items())
            for name in names
        )
    if reserves := _saved("reserves", market):
        facts["Reserves"] = (
            _joined(f"{seats} for {kind}" for kind, seats in reserves.get(name, {}).items())
            for name in names
        )
    return facts


def other_rules(market: Market) -> dict[str, list[str]]:
    """A line for each group, and for each who has withdrawn."""
    found = {
        rule.title(): list(map(_group, _saved(rule, market) or ()))
        for rule in ("together", "apart")
    }
    gone = _saved("withdrawn", market) or ()
    found["Withdrawn"] = [str(name[1] if isinstance(name, tuple | list) else name) for name in gone]
    return {heading: lines for heading, lines in found.items() if lines}


def _saved(rule: str, market: Market) -> Any:
    return RULES[rule].saved(model_of(market).parts, model_of(market).rules)


def _joined(items: Iterable[object]) -> str:
    return "; ".join(map(str, items))


def _group(group: Any) -> str:
    if isinstance(group, dict):
        return f"{_joined(group['people'])} (sharing at least {group['least']})"
    return _joined(group)


def _bounds(least: int | None, most: int | None) -> str:
    if most in (None, PLENTY):
        return f"{least} or more" if least else "any"
    return str(most) if (least or 0) == most else f"{least} to {most}" if least else f"up to {most}"
