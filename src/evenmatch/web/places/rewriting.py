"""Writes the places into a scheme, as values under [rules]."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from evenmatch.reading.scheme.keys import ANY, Block, Places, Scheme
from evenmatch.web.places.place import Caps, Place, Setting, is_in_tables

Table = TypeVar("Table", Block, Places)
#: By rule, the key for its column in a table of places.
_KEYS = {"capacities": "capacity", "minimums": "minimum", "supervisors": "supervisor"}


def _values(places: Sequence[Place], caps: Caps) -> dict[str, Any]:
    """Each rule, by name. A key in TOML is text."""
    supervisors: dict[Any, dict[str, Any]] = {
        name: ({} if cap is None else {"capacity": cap}) | {"places": []}
        for name, cap in caps.items()
    }
    for place in (place for place in places if place.supervisor is not None):
        supervisors[place.supervisor]["places"].append(place.name)
    timetable = {
        str(place.name): ({} if place.activity is None else {"activity": place.activity})
        | ({"times": list(place.times)} if place.times else {})
        for place in places
    }
    return {
        "capacities": {str(place.name): place.seats for place in places},
        "minimums": {str(place.name): place.minimum for place in places if place.minimum},
        "supervisors": {str(name): entry for name, entry in supervisors.items()},
        "timetable": timetable if any(timetable.values()) else {},
        "open_to": {str(p.name): list(p.kinds) for p in places if p.kinds is not None},
    }


def changed_rules(places: Sequence[Place], caps: Caps, setting: Setting) -> set[str]:
    now, before = _values(places, caps), _values(setting.places, setting.caps)
    added = now["timetable"].keys() - before["timetable"].keys()
    if before["timetable"]:  # a new place that has no times is no change to it
        now["timetable"] = {n: e for n, e in now["timetable"].items() if e or n not in added}
    return {rule for rule in now if now[rule] != before[rule]}


def rewritten(
    scheme: Scheme, rules: Collection[str], places: Sequence[Place], caps: Caps, setting: Setting
) -> Scheme:
    """With these rules, and any that would otherwise be lost with a file's part in them."""
    values = _values(places, caps)
    rules = _with_dependents({*rules}, scheme, places, setting)
    if setting.sources.is_by_timetable and "capacities" in rules:
        scheme = _with_timetable_as_places(scheme)
    for rule in rules & _KEYS.keys():
        scheme = _without_columns(scheme, rule)
    if "timetable" in rules:
        scheme = _with_periods(_without_times(scheme, places), places, setting)
    written = dict(scheme.rules)
    for rule in (rule for rule in values if rule in rules):
        written[rule] = _shortened(rule, values[rule], places, setting)
        if not values[rule] and not _is_stated_elsewhere(scheme, rule):
            del written[rule]
    return replace(scheme, rules=written)


def _with_dependents(
    rules: set[str], scheme: Scheme, places: Sequence[Place], setting: Setting
) -> set[str]:
    stated = {rule for rule, value in _values(setting.places, setting.caps).items() if value}
    has_file = isinstance(scheme.rules.get("timetable"), Places)
    has_file |= bool(scheme.places and scheme.places.is_timetable)
    if "timetable" in rules and (has_file or "capacities" in rules):
        # A file or a value may have named places that are now no more.
        rules |= stated
    unchosen = (place for place in places if not place.is_chosen and place.supervisor is None)
    supervised = {place.name for place in setting.places if place.supervisor is not None}
    if any(place.name in supervised for place in unchosen):
        rules.add("capacities")  # or else nothing might name it
    if "timetable" in rules and not all(place.is_chosen for place in places):
        rules.add("capacities")
    blocks = (*scheme.left, *scheme.right)
    has_minimums = any(block.minimum is not None or block.minimum_row for block in blocks)
    if "capacities" in rules and has_minimums:  # a block gives both or neither
        rules.add("minimums")
    return rules


def _shortened(rule: str, value: Any, places: Sequence[Place], setting: Setting) -> Any:
    """One number will do for all, unless only the capacities name some place."""
    if rule not in ("capacities", "minimums") or len(value) < len(places):
        return value
    are_named = rule == "minimums" or setting.rankers or all(p.is_chosen for p in places)
    numbers = {*value.values()}
    return numbers.pop() if len(numbers) == 1 and are_named else value


def _is_stated_elsewhere(scheme: Scheme, rule: str) -> bool:
    has_row = any(block.minimum_row for block in (*scheme.left, *scheme.right))
    return not is_in_tables(scheme) or (rule == "minimums" and has_row)


def _with_timetable_as_places(scheme: Scheme) -> Scheme:
    """Its rows are the places because it has their seats, and they must stay so."""
    rules = dict(scheme.rules)
    if scheme.places or not isinstance(rules.get("timetable"), Places):
        return scheme
    return replace(scheme, places=rules.pop("timetable"), rules=rules)


def _without_columns(scheme: Scheme, rule: str) -> Scheme:
    def retired(table: Table) -> Table:
        if (column := getattr(table, _KEYS[rule], None)) is None:
            return table
        cleared: dict[str, Any] = {_KEYS[rule]: None}
        return replace(table, unused=(*(table.unused or ()), column), **cleared)

    rules = dict(scheme.rules)
    if isinstance(timetable := rules.get("timetable"), Places):
        rules["timetable"] = retired(timetable)
    return replace(
        scheme,
        left=tuple(map(retired, scheme.left)),
        right=tuple(map(retired, scheme.right)),
        places=scheme.places and retired(scheme.places),
        rules=rules,
    )


def _without_times(scheme: Scheme, places: Sequence[Place]) -> Scheme:
    """The file goes on saying what there is to choose, but no longer when."""
    if not (table := scheme.places) or not table.is_timetable:
        return scheme
    name = table.name if table.activity is None else (table.activity,)
    times = (c for each in table.times or () for c in (each if type(each) is tuple else [each]))
    idle = (*(table.name or ()), *times, *(table.grid or ()))
    unused = (*(table.unused or ()), *(c for c in idle if c not in (name or ())))
    if table.grid:  # it may have rows for activities that never run
        running = dict.fromkeys(p.name if p.activity is None else p.activity for p in places)
        table = replace(table, where={**(table.where or {}), str(table.activity): tuple(running)})
    unused = tuple(column for column in dict.fromkeys(unused) if ANY not in str(column))
    table = replace(table, name=name, activity=None, times=None, grid=None, unused=unused or None)
    return replace(scheme, places=table)


def _with_periods(scheme: Scheme, places: Sequence[Place], setting: Setting) -> Scheme:
    """Beside a timetable, the periods say only how many places someone takes."""
    rules = dict(scheme.rules)
    rules["periods"] = list(dict.fromkeys(time for place in places for time in place.times))
    if setting.asked or setting.has_loads or not rules["periods"]:
        del rules["periods"]
    return replace(scheme, rules=rules)
