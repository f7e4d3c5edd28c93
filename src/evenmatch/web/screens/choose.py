"""The screen that sets the outcomes side by side."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from evenmatch.core.errors import InputError, NoSolution
from evenmatch.core.market import Market
from evenmatch.core.method import is_counter_example
from evenmatch.core.result import Result, matching_of
from evenmatch.reading.scheme.settings import settings_of
from evenmatch.registry import methods
from evenmatch.runtime import progress
from evenmatch.solve import able_methods, kind_of
from evenmatch.web.parcels import Parcel
from evenmatch.web.plan import Plan
from evenmatch.web.screen import Position, Screen, screen
from evenmatch.web.screens import result as result_screen
from evenmatch.web.screens.outcomes import Aim, aims_for, difference, figures


class Choices(NamedTuple):
    market: Market
    #: By key, the settings of each outcome that was worked out, and its result.
    known: dict[str, tuple[Mapping[str, Any], Result]]


@dataclass
class Card:
    aim: Aim
    result: Result
    figures: tuple[tuple[str, str], ...]
    #: The other aims that come to the same figures.
    twins: list[Aim] = field(default_factory=list)
    #: Why it is recommended, or how it differs from the one that is.
    remark: str = ""

    @property
    def caution(self) -> str:
        stats = self.result.stats
        if stats.get("gap"):
            return f"No outcome that holds together places over {stats['most_placeable']:,}."
        return "Time ran out, so this is the best found." * (
            stats["time_limit_reached"] and "gap" not in stats
        )


def shown(step: Position, plan: Plan, market: Market) -> Screen:
    known, failures = {}, dict[str, list[str]]()
    cards: dict[object, Card] = {}
    for aim in aims_for(market):
        progress.report(f"Working out: {aim.title.lower()}")
        try:
            result = plan.with_settings(**aim.settings).run(market)
        except (NoSolution, InputError) as error:
            failures.setdefault(str(error), []).append(aim.title)
            continue
        known[aim.key], own = (aim.settings, result), figures(result)
        if own in cards:
            cards[own].twins.append(aim)
        else:
            cards[own] = Card(aim, result, own)
    ordered = _recommended_first([*cards.values()], "method" in settings_of(market))
    records = [methods()[card.result.method] for card in ordered]
    unshown = (r for r in able_methods(market) if r.name not in {c.aim.key for c in ordered})
    return screen(
        "choose", step, plan, Choices(market, known),
        cards=ordered, failures=failures,
        others=[record for record in unshown if not is_counter_example(record)],
        are_stable=kind_of(market) != "one-pool" and ordered and all(r.stable for r in records),
        has_ties=any("ties_broken" in card.result.stats for card in ordered),
        seed=(settings_of(market) | dict(plan.settings)).get("seed", 0),
    )  # fmt: skip


def redrawn(step: Position, plan: Plan, choices: Parcel[Choices], seed: int) -> Screen:
    return shown(step, plan.with_settings(seed=seed), choices.opened().market)


def used(step: Position, plan: Plan, choices: Parcel[Choices], key: str) -> Screen:
    market, known = choices.opened()
    settings, result = known.get(key, ({"method": key}, None))
    plan = plan.with_settings(**settings)
    return result_screen.shown(step, plan, result or plan.run(market))


def _recommended_first(cards: list[Card], is_first_given: bool) -> list[Card]:
    """Having a place matters most. After that, the usual method for such a market does."""
    if not cards:
        return cards
    usual = cards[0]
    best = (
        usual if is_first_given else max(cards, key=lambda card: matching_of(card.result).n_placed)
    )
    more = matching_of(best.result).n_placed - matching_of(usual.result).n_placed
    if is_first_given:
        best.remark = "Your scheme asks for it."
    elif more:
        best.remark = f"It places {more:,} more than “{usual.aim.title}” does."
    elif cards[1:]:
        best.remark = f"None of these places more, and {_REASONS.get(best.aim.key, _USUAL)}."
    elif best.twins:
        best.remark = "Every aim comes to the same figures here."
    for card in (card for card in cards if card is not best):
        card.remark = f"Beside the recommended one, {difference(card.result, best.result)}."
    return [best, *(card for card in cards if card is not best)]


_USUAL = "it is the usual method for such lists"
_REASONS = {
    "balanced": "it favours neither side",
    "left-optimal": "it is the rule that most admissions use, in which it pays to list honestly",
    "utilitarian": "it counts everyone's choices alike",
}
