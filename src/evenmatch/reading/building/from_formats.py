"""A market from a file that is not a table: JSON, PrefLib or the Glasgow format."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from evenmatch.core.errors import Faults, InputError
from evenmatch.core.intake.applying import apply_rules
from evenmatch.core.intake.given_rules import GivenRules
from evenmatch.core.market import Market
from evenmatch.core.names import Name
from evenmatch.core.rules import SCORES
from evenmatch.reading.building.assembling import Assembler, Sides
from evenmatch.reading.building.scoring import keeps_scores
from evenmatch.reading.directory import Directory
from evenmatch.reading.formats import glasgow, preflib, saved_json
from evenmatch.reading.tables.table import Table
from evenmatch.runtime.lazy import on_first_call

with on_first_call():
    from evenmatch.core.intake.dicts import read_dicts

_BY_PLACE = {"minimums", "timetable", "open_to", "quotas", "reserves"}


def format_of(path: Path, contents: str | list[Table]) -> str | None:
    """None if it holds tables."""
    if not isinstance(contents, str):
        return None
    if saved_json.is_json(path, contents):
        return "JSON"
    if preflib.is_preflib(path, contents):
        return "PrefLib"
    return "Glasgow format" if glasgow.is_glasgow(contents) else None


def whole_market(assembler: Assembler) -> Market:
    scheme, loader = assembler.scheme, assembler.loader
    left, right = (Path(side[0].file) if side else None for side in (scheme.left, scheme.right))
    assert left is not None
    text = loader.text(left, scheme.left[0].encoding) or ""
    kind = format_of(left, text)
    if kind == "PrefLib":
        return _from_preflib(assembler, left, text, right)
    fields = saved_json.saved_market(left, text) if kind == "JSON" else glasgow.market(left, text)
    if right is not None and kind == "JSON" and fields.get("right") is None:
        other = loader.text(right, scheme.right[0].encoding) or ""
        if saved_json.is_json(right, other):
            fields["right"], right = saved_json.saved_market(right, other).get("left"), None
    n_sides = 1 if fields.get("right") is None else 2
    assembler.descriptions += [f"{left} ({kind})"] * n_sides
    if "lists" in fields:
        return _pool(assembler, fields["lists"], left, right)
    _refuse_others(assembler, left, right)
    return _from_dicts(assembler, fields, left)


def _refuse_others(assembler: Assembler, left: Path, right: Path | None) -> None:
    if right is not None or assembler.is_pool:
        raise InputError(f"{left} holds a whole market. Give it alone.")


def _from_preflib(assembler: Assembler, path: Path, text: str, right: Path | None) -> Market:
    _refuse_others(assembler, path, right)
    assembler.use_text_names()
    assembler.settle_schedule()
    places = None
    with assembler.faults.collecting():
        name_index, places, lists = preflib.read_preflib(path, text, assembler.report.notes)
    if places is None:
        assembler.seats(None)
        assembler.faults.raise_any()
    assert places is not None
    assembler.descriptions.append(f"{path} (PrefLib)")
    people = Directory.exactly(name_index, str(path))
    assembler.everyone(people)
    assembler.read_supervisors(places)
    return assembler.market(Sides(people, places, lists, None))


def _pool(assembler: Assembler, lists: Any, path: Path, right: Path | None) -> Market:
    if assembler.rules or assembler.has_capacities or right:
        raise InputError(f"{path} is one pool, which has no capacities and no rules.")
    with _blaming(path):
        return Market.roommates(lists)


def _from_dicts(assembler: Assembler, fields: dict[str, Any], path: Path) -> Market:
    """The file's own capacities and rules hold, unless others are given."""
    rules = assembler.rules
    left, right, capacities = (fields.pop(key, None) for key in ("left", "right", "capacities"))
    with _blaming(path) as faults:
        own_rules = GivenRules.of(fields | ({"points": SCORES} if keeps_scores(rules) else {}))
        parts = read_dicts(left, right, capacities, own_rules, faults)
        apply_rules(parts, own_rules, capacities, faults)
    people, places = (Directory.exactly(name_index, str(path)) for name_index in parts[:2])
    if all(isinstance(name, str) for name_index in parts[:2] for name in name_index.names):
        assembler.use_text_names()
    else:
        _use_own_places(assembler, [*parts.places.names, *own_rules.other_names(())])
    if "supervisors" in rules:
        rules["supervisors"] = _own_supervisors(rules["supervisors"], own_rules, right, path)
    if not assembler.has_capacities:
        assembler.capacities = capacities
    assembler.everyone(people)
    rules.update(fields | rules)
    assembler.settle_schedule()
    assembler.read_supervisors(places)
    scores = parts.scores if keeps_scores(rules) else (None, None)
    return assembler.market(Sides(people, places, parts.left, parts.right, scores))


def _with_keys_of(names: Iterable[Name], given: Any) -> Any:
    """A key in a scheme is always text, even where the file's name is a number."""
    own = {str(name): name for name in sorted(names, key=lambda name: isinstance(name, str))}
    if not isinstance(given, Mapping):
        return given
    return {own.get(key, key): value for key, value in given.items()}


def _use_own_places(assembler: Assembler, places: list[Name]) -> None:
    assembler.capacities = _with_keys_of(places, assembler.capacities)
    for rule in assembler.rules.keys() & _BY_PLACE:
        assembler.rules[rule] = _with_keys_of(places, assembler.rules[rule])


def _own_supervisors(given: Any, own: GivenRules, right: Any, path: Path) -> Any:
    """Any lists on the right stay theirs, so then only their caps and their places can change."""
    given = _with_keys_of(own.supervisors, given)
    are_same = isinstance(given, Mapping) and given.keys() == own.supervisors.keys()
    if right is not None and not are_same:
        raise InputError(f"{path} has its own right side. Put the supervisors in that file.")
    return given


@contextmanager
def _blaming(path: Path) -> Iterator[Faults]:
    """Faults that are raised or collected inside come out with the file's name."""
    faults = Faults()
    with faults.collecting():
        yield faults
    faults.raise_any(prefix=f"{path}: ")
