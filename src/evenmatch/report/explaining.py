"""`explain`: one person's or place's outcome in plain words."""

import math
from collections.abc import Callable
from typing import Any

from evenmatch.core.errors import InputError, did_you_mean
from evenmatch.core.market import model_of
from evenmatch.core.names import as_name
from evenmatch.core.result import Result, arguments_of, kept_with
from evenmatch.report.missed_choices import MissedChoices
from evenmatch.report.person_reasons import PersonReasons
from evenmatch.report.place_reasons import PlaceReasons
from evenmatch.report.prospects import Prospects
from evenmatch.report.standing import Standing
from evenmatch.runtime.deadline import Deadline


def explain(result: Result, name: Any) -> str:
    """Why a person, or a place, got what they did.

    A name that is on both sides means the person. Write `("right", name)` for the place.
    For an optimum it may solve again, within the result's time limit, to settle what a choice
    would cost.

    >>> from evenmatch import Market, match
    >>> left, right = {"Ana": ["X", "Y"], "Bo": ["X"]}, {"X": ["Bo", "Ana"], "Y": ["Ana"]}
    >>> market = Market.from_dicts(left, right)
    >>> print(explain(match(market), "Ana"))
    Ana has Y, their 2nd choice.
    1st choice, X: it is full of people whom it ranked higher.
    No stable matching could do better for Ana.
    """
    if not isinstance(result, Result):
        raise InputError(f"result is a {type(result).__name__}. Give what match returned.")
    side, name = name if isinstance(name, tuple | list) and len(name) == 2 else (None, name)
    people, places = model_of(result.market).parts[:2]
    explainer = Explainer.of(result)
    if side in (None, "left") and as_name(name) in people.numbers:
        seconds = arguments_of(result)["time_limit"]
        deadline = Deadline(math.inf if seconds is None else seconds)
        return "\n".join(explainer.people([people.numbers[name]], deadline)[0])
    if side in (None, "right") and as_name(name) in places.numbers:
        return "\n".join(explainer.place(places.numbers[name]))
    hint = did_you_mean(name, [*people.names, *places.names])
    raise InputError(f"{name!r} is not a person or a place in this market. Check the name.{hint}")


class Explainer:
    """Lines for each person and place, by number."""

    def __init__(self, result: Result) -> None:
        standing, prospects = Standing(result), Prospects(result)
        self.choices = MissedChoices(standing)
        self.people = PersonReasons(self.choices, prospects).lines
        self.place: Callable[[int], list[str]] = PlaceReasons(standing, prospects).lines
        if standing.is_pool:
            self.place = lambda member: self.people([member])[0]

    @staticmethod
    def of(result: Result) -> "Explainer":
        """It is kept with the result, so that explaining everyone takes linear time."""
        return kept_with(result, Explainer)
