"""The report: one HTML file that needs nothing else."""

import re
from dataclasses import dataclass
from functools import cache
from itertools import chain, pairwise, repeat
from typing import Any, NamedTuple

import numpy as np

from evenmatch.core.arrays import offsets_from
from evenmatch.core.market import model_of
from evenmatch.core.result import Result, kept_with, matching_of, waiting_lists_of
from evenmatch.core.verify import Verdict
from evenmatch.core.words import count, ordinal
from evenmatch.report.afterwards import cutoff_words
from evenmatch.report.bars import MOST_PLACES
from evenmatch.report.facts import choices_received, facts, headline, how_to_repeat
from evenmatch.report.tables import demand, placements
from evenmatch.report.timetables import by_period, has_periods
from evenmatch.report.what_if.advice import what_would_help
from evenmatch.report.what_if.short_lists import short_lists
from evenmatch.runtime.lazy import on_first_call
from evenmatch.runtime.version import VERSION
from evenmatch.solve import kind_of

with on_first_call():
    from evenmatch.report import charts
    from evenmatch.report.bars import choices_bars, demand_bars
    from evenmatch.report.explaining import Explainer
    from evenmatch.report.stable_costs import stable_costs

# A browser grows slow past these.
_MOST_ROWS, _MOST_LINES = 20_000, 200_000
_PEOPLE_IN_A_BATCH, _MOST_WAITING_SHOWN = 4_000, 20
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f]")


class Chart(NamedTuple):
    title: str
    svg: str
    caption: str
    #: What it shows, for those who cannot see it.
    text: str = ""


@dataclass(frozen=True)
class Report:
    result: Result
    verdict: Verdict
    #: The command that made the result, if one did.
    command: str | None = None
    was_default: bool = False

    @property
    def advice(self) -> list[str]:
        return kept_with(self.result, what_would_help)

    @property
    def short_lists(self) -> str:
        return kept_with(self.result, short_lists)

    @property
    def reasons(self) -> list[list[str]]:
        return kept_with(self.result, _everyones_reasons)

    def html(self) -> str:
        page: str = templates().get_template("report.html").render(self.contents())
        return fit_for_html(page)

    def contents(self) -> dict[str, Any]:
        result, explainer = self.result, Explainer.of(self.result)
        people, places = model_of(result.market).parts[:2]
        held = placements(result)[:_MOST_ROWS].rows(named=True)
        edges = offsets_from(np.maximum(matching_of(result).counts, 1)[people.rows[:_MOST_ROWS]])
        shown = pairwise(edges[edges <= len(held)].tolist())
        rows = [
            {"held": held[first:end], "why": why}
            for (first, end), why in zip(shown, chain(self.reasons, repeat([])), strict=False)
        ]
        seats = (
            []
            if model_of(result.market).parts.is_pool
            else demand(result)[:_MOST_ROWS].iter_rows(named=True)
        )
        return {
            "headline": headline(result),
            "facts": facts(result, self.verdict, self.was_default),
            "advice": self.advice,
            "short_lists": self.short_lists,
            "is_two_sided": self._is_two_sided,
            "notes": model_of(result.market).origin.notes,
            "overrides": self.verdict.overrides[:_MOST_ROWS],
            "charts": self._charts(),
            "people": rows,
            "days": self._days(),
            "n_people": len(people),
            "is_cut": len(people) > min(len(rows), len(self.reasons)),
            "places": [
                row | {"why": explainer.place(p)} | self._afterwards(p)
                for p, row in zip(places.rows.tolist(), seats, strict=False)
            ],
            "repeat": how_to_repeat(result, self.command),
            "digest": model_of(result.market).digest,
            "version": VERSION,
        }

    @property
    def _is_two_sided(self) -> bool:
        return kind_of(self.result.market) in ("one-to-one", "capacities")

    def _afterwards(self, place: int) -> dict[str, Any]:
        people, waiting = (
            model_of(self.result.market).parts.people,
            waiting_lists_of(self.result).of(place),
        )
        return {
            "cutoffs": cutoff_words(self.result, place) if self._is_two_sided else [],
            "waiting": people.named(waiting[:_MOST_WAITING_SHOWN]),
            "n_waiting": len(waiting),
        }

    def _days(self) -> tuple[list[str], list[list[str | None]]] | None:
        if not has_periods(matching := matching_of(self.result)):
            return None
        periods, rows = by_period(matching)
        return periods, rows[: _MOST_LINES // (len(periods) + 1)][:_MOST_ROWS]

    def _charts(self) -> list[Chart]:
        result, parts = self.result, model_of(self.result.market).parts
        is_two_sided = self._is_two_sided
        found = []
        for side, title in enumerate(
            ("Choices that people got", "Choices that places got")[: 1 + is_two_sided]
        ):
            labels, counts = choices_received(result, side)
            if labels:
                text = ", ".join(f"{label}: {n:,}" for label, n in zip(labels, counts, strict=True))
                found.append(
                    Chart(title, _drawn("choices.svg", choices_bars(result, side)), "", text)
                )
        rules = model_of(result.market).rules
        has_lattice = is_two_sided and not rules.needs_pairs and not rules.may_close
        if has_lattice and matching_of(result).n_placed:
            costs = stable_costs(result)
            caption = f"{costs.caption} A cost adds 0 for a 1st choice, 1 for a 2nd, and so on."
            text = f"Here the costs are {result.costs.left:,} and {result.costs.right:,}."
            found.append(
                Chart("The stable matchings", charts.costs_chart(result, costs), caption, text)
            )
        if len(parts.places) and not parts.is_pool:
            caption = f"The {MOST_PLACES} most wanted. " * (len(parts.places) > MOST_PLACES)
            caption += "A tied first choice counts at each of its places." * bool(
                len(parts.left.tiers)
            )
            text = "The table of places has these figures."
            found.append(
                Chart(
                    "Demand against seats", _drawn("demand.svg", demand_bars(result)), caption, text
                )
            )
        return found


def fit_for_html(text: str) -> str:
    return _CONTROL.sub("\ufffd", text)


def _everyones_reasons(result: Result) -> list[list[str]]:
    """In the order submitted, for as many as a page can show."""
    people = model_of(result.market).parts.people.rows[:_MOST_ROWS].tolist()
    found, n_lines = list[list[str]](), 0
    while len(found) < len(people) and n_lines < _MOST_LINES:
        batch = Explainer.of(result).people(people[len(found) :][:_PEOPLE_IN_A_BATCH])
        found, n_lines = found + batch, n_lines + sum(map(len, batch))
    return found


def _drawn(template: str, values: dict[str, Any]) -> str:
    return str(templates().get_template(template).render(values))


@cache
def templates(*packages: str) -> Any:
    """The report's, and those of these packages."""
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.ChoiceLoader([*map(jinja2.PackageLoader, ("evenmatch.report", *packages))]),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters |= {"count": count, "ordinal": ordinal, "digits": "{:,}".format}
    return environment
