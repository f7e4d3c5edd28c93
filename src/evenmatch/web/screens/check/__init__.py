"""The screen that shows how the files were read, and edits the scheme that says so."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from evenmatch.core.errors import InputError
from evenmatch.core.market import Market, model_of
from evenmatch.reading.asking import Attempt
from evenmatch.reading.drafts import commented_scheme
from evenmatch.reading.markets import notes_on
from evenmatch.reading.questions import Question
from evenmatch.reading.scheme.keys import Scheme
from evenmatch.reading.showing import someones_list
from evenmatch.web.parcels import Parcel
from evenmatch.web.places import PlaceTable
from evenmatch.web.plan import Plan
from evenmatch.web.posting import Posted
from evenmatch.web.screen import Position, Screen, screen
from evenmatch.web.screens import choose
from evenmatch.web.screens.check.form import Form
from evenmatch.web.screens.check.rows import N_COLUMNS, N_ROWS, Excerpt, Window


@dataclass(frozen=True)
class Draft:
    """What the form was made from."""

    #: None, if the text of the scheme is at fault.
    scheme: Scheme | None = None
    text: str = ""
    question: Question | None = None
    places: PlaceTable | None = None
    windows: Mapping[str, Window] = field(default_factory=dict)
    #: Why the last change was not made.
    refusals: tuple[str, ...] = ()


def first(step: Position, plan: Plan) -> Screen:
    return _shown(step, plan, attempt_of(plan), Draft())


def options_of_answer(draft: Parcel[Draft], number: str) -> Mapping[str, Any]:
    question = draft.opened().question
    for index, answer in enumerate(question.answers if question else ()):
        if str(index) == number:
            return answer.options
    raise InputError("That is not one of the answers.")


def swapped(step: Position, plan: Plan) -> Screen:
    return first(step, plan.swapped() if _can_swap(plan) else plan)


def edited(step: Position, plan: Plan, draft: Parcel[Draft], posted: Posted) -> Screen:
    plan, after = _with_changes(plan, draft.opened(), posted)
    attempt = attempt_of(plan)
    if after.places and after.places.faults and isinstance(attempt, Attempt) and attempt.market:
        # Cells that were waiting on a fault are written, if another change has mended it.
        before = attempt.proposal.scheme
        if (table := _places(attempt.market, before, after.places)) and not table.faults:
            table, scheme = table.edited(before, {})
            plan, after = plan.with_scheme(scheme), replace(after, places=table)
            attempt = attempt_of(plan)
    return _shown(step, plan, attempt, after)


def compared(step: Position, plan: Plan, draft: Parcel[Draft], posted: Posted) -> Screen:
    """On to Choose, unless something is still to be put right."""
    plan, after = _with_changes(plan, draft.opened(), posted)
    attempt = attempt_of(plan)
    is_faulty = after.refusals or (after.places and after.places.faults)
    if isinstance(attempt, Attempt) and attempt.market and not is_faulty:
        return choose.shown(step, plan.without_method(), attempt.market)
    return _shown(step, plan, attempt, after)


def attempt_of(plan: Plan) -> Attempt | InputError:
    try:
        return plan.attempt()
    except InputError as error:  # the scheme itself is at fault
        return error


def _with_changes(plan: Plan, draft: Draft, posted: Posted) -> tuple[Plan, Draft]:
    before, text = draft.scheme, posted.get("scheme")
    if text is not None and text.strip() != draft.text.strip():
        return plan.with_scheme_text(text), Draft()
    if before is None:
        return plan, draft
    windows = {key: window.moved(key, posted) for key, window in draft.windows.items()}
    form = Form(plan, before, draft.windows)
    table = draft.places
    places, with_places = table.edited(before, posted.fields) if table else (None, before)
    asked_about = draft.question.section if draft.question else None
    try:
        plan, refusals = form.edited(with_places, posted, asked_about)
    except InputError as error:  # the changes do not go together
        plan = plan if with_places is before else plan.with_scheme(with_places)
        refusals = (*error.faults, "So the menus and rules are as they were.")
    return plan, replace(draft, places=places, windows=windows, refusals=refusals)


def _shown(step: Position, plan: Plan, attempt: Attempt | InputError, draft: Draft) -> Screen:
    scheme, market = (
        (attempt.proposal.scheme, attempt.market) if isinstance(attempt, Attempt) else (None, None)
    )
    question = next((fault for fault in attempt.faults if isinstance(fault, Question)), None)
    faults = [fault for fault in attempt.faults if not isinstance(fault, Question)]
    n_faults, form = len(faults), scheme and Form(plan, scheme, draft.windows)
    excerpts = {
        panel.key: Excerpt(
            panel, panel.table, draft.windows.get(panel.key, Window()), market, faults
        )
        for panel in (each.panel for each in (form.panels if form else ()))
        if panel.table
    }
    places = _places(market, scheme, draft.places)
    windows = {key: excerpt.window for key, excerpt in excerpts.items()}
    draft = Draft(scheme, scheme_of(plan, attempt), question, places, windows, draft.refusals)
    return screen(
        "check", step, plan, draft,
        draft=draft, form=form, excerpts=excerpts, place_table=places, faults=faults,
        n_faults=n_faults, summary=market and _summary(market), can_swap=_can_swap(plan),
        rows_in_sight=N_ROWS, columns_in_sight=N_COLUMNS,
    )  # fmt: skip


def _places(
    market: Market | None, scheme: Scheme | None, typed: PlaceTable | None
) -> PlaceTable | None:
    """What was typed stays for as long as it may need correcting."""
    if not (market and scheme):
        return typed
    fresh = PlaceTable.of(market, scheme)
    return typed.carried_to(fresh) if typed and fresh else fresh


def scheme_of(plan: Plan, attempt: Attempt | InputError) -> str:
    """The plan's own, unless it has none or something overrides it."""
    if isinstance(attempt, Attempt) and (plan.scheme_file is None or len(plan.arguments) > 1):
        return commented_scheme(attempt, Path())
    return plan.scheme_file.text if plan.scheme_file else ""


def _can_swap(plan: Plan) -> bool:
    return {"left", "right"} <= {file.role for file in plan.files} and not plan.scheme_file


def _summary(market: Market) -> dict[str, Any]:
    parts = model_of(market).parts
    return {
        "n_people": len(parts.people),
        "n_places": None if parts.is_pool else len(parts.places),
        "n_seats": sum(parts.capacities),
        "descriptions": model_of(market).origin.descriptions,
        "notes": notes_on(market),
        "examples": [someones_list(market, is_right) for is_right in (False, True)],
    }
