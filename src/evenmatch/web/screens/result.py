"""The screen that shows a result."""

from itertools import islice
from typing import NamedTuple

from evenmatch.core.market import Market, model_of
from evenmatch.core.names import Name
from evenmatch.core.result import Result, matching_of, waiting_lists_of
from evenmatch.core.words import listing
from evenmatch.report.document import Report
from evenmatch.report.timetables import Register, registers
from evenmatch.web.parcels import Parcel
from evenmatch.web.plan import SAVED_RESULT, Plan, needs_its_file
from evenmatch.web.screen import Position, Screen, screen
from evenmatch.writing.outputs import verified

_MOST_SUGGESTED, _MOST_REGISTERS, _MOST_NAMES = 5000, 500, 40_000


class Change(NamedTuple):
    """What the organiser did to an earlier result."""

    before: Result
    title: str
    #: What it would break, if nobody else moved.
    breaches: tuple[str, ...] = ()


def shown(step: Position, plan: Plan, result: Result, change: Change | None = None) -> Screen:
    report, market = report_of(plan, result), result.market
    needed = [(f"file{number}", file.name) for number, file in enumerate(plan.files)]
    return screen(
        "result", step, plan, result,
        **report.contents(), change=change, moves=change and _moves(change.before, result),
        registers=_registers(result), set_pairs=set_pairs(market), withdrawn=withdrawn(market),
        suggestions=[names[:_MOST_SUGGESTED] for names in (market.left_names, market.right_names)],
        is_pool=model_of(market).parts.is_pool,
        takes_several=model_of(market).rules.takes_several,
        needed=needed + [("json", SAVED_RESULT)] * needs_its_file(result),
    )  # fmt: skip


def again(step: Position, plan: Plan, result: Parcel[Result]) -> Screen:
    return shown(step, plan, result.opened())


def report_of(plan: Plan, result: Result) -> Report:
    return Report(result, verified(result), plan.command(result))


def set_pairs(market: Market) -> dict[str, list[tuple[Name, Name]]]:
    (people, places), rules = model_of(market).parts[:2], model_of(market).rules
    return {
        role: list(zip(people.named(pairs.person), places.named(pairs.place), strict=True))
        for role, pairs in (("pinned", rules.pinned), ("forbidden", rules.forbidden))
    }


def withdrawn(market: Market) -> list[tuple[str, Name]]:
    """Each with its side."""
    parts, gone = model_of(market).parts, model_of(market).rules.withdrawn
    return [
        (side, name)
        for side, names, is_gone in zip(("left", "right"), parts[:2], gone or (), strict=False)
        for name in names.named(names.rows[is_gone[names.rows]])
    ]


def _moves(before: Result, after: Result) -> list[tuple[Name, str, str]]:
    """With several places each, only those that changed are named."""
    found = []
    for name in after.market.left_names:
        old, new = before.assignments.get(name, ()), after.assignments.get(name, ())
        lost, gained = (
            [p for p in ours if p not in theirs] for ours, theirs in ((old, new), (new, old))
        )
        if lost or gained:
            found.append(
                (name, *(listing(own, len(own), str) or "no place" for own in (lost, gained)))
            )
    return found  # type: ignore[return-value]


def _registers(result: Result) -> list[tuple[Register, tuple[Name, ...], int]]:
    """Each with the top of its waiting list, and that list's length."""
    matching = matching_of(result)
    people, places = matching.model.parts[:2]
    if matching.model.parts.is_pool or len(matching.pairs.person) > _MOST_NAMES:
        return []
    most = _MOST_NAMES // min(len(places) + 1, _MOST_REGISTERS) // 4
    waiting = map(waiting_lists_of(result).of, places.rows.tolist())
    each = zip(islice(registers(matching), _MOST_REGISTERS), waiting, strict=False)
    return [(register, people.named(own[:most]), len(own)) for register, own in each]
