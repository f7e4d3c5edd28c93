"""Words a result for the person who ran the command."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from evenmatch.cli.terminal import columns
from evenmatch.core.costs import ranks_received
from evenmatch.core.result import Result
from evenmatch.core.verify import Verdict
from evenmatch.core.words import count, listing, ordinal
from evenmatch.files.assembling import Reading
from evenmatch.files.writing import placements
from evenmatch.registry import methods
from evenmatch.solve import kind_of

_MOST_CHOICES_SHOWN = 10
_MOST_NAMES_SHOWN = 100
_LABEL_WIDTH, _LINE_WIDTH = 10, 80
_HEADINGS = {
    "left": "Left",
    "right": "Right",
    "supervisor": "Supervisor",
    "left_choice": "Left's choice",
    "right_choice": "Right's choice",
    "how": "",
}
_ONE_SIDED_HEADINGS = {"left": "Person", "right": "Place", "left_choice": "Choice"}
_WHY_DEFAULT = {
    "one-to-one": "the default when no place has several seats",
    "capacities": "the default when a place has several seats",
    "one-pool": "the default for one pool",
    "one-sided": "the default when only the people have preferences",
}
_OBJECTIVES = {
    "left": "cost to the left",
    "right": "cost to the right",
    "balance": "cost to its worse-off side",
    "sex_equality": "gap between the costs",
    "egalitarian": "total cost",
    "regret": "worst rank",
    "concession": "larger share conceded",
}
_ONE_SIDED_OBJECTIVES = {
    "total": "a lower cost",
    "greedy": "more first choices, or as many and more seconds, and so on",
    "generous": "fewer of the worst choices",
}


@dataclass(frozen=True)
class Run:
    reading: Reading
    result: Result
    #: The results to compare it with.
    others: Sequence[Result]
    verdict: Verdict
    was_default: bool
    written: Sequence[Path]


def placements_table(result: Result) -> str:
    table = placements(result)
    headings = _HEADINGS | (_ONE_SIDED_HEADINGS if _is_one_sided(result) else {})
    shown = [column for column in headings if column in table.columns]

    def cell(column: str, value: Any) -> str:
        if value is None:
            return "(unplaced)" if column == "right" else ""
        return ordinal(value) if column.endswith("choice") else value

    rows = [list(map(cell, shown, row)) for row in table.select(shown).iter_rows()]
    return columns([[headings[c] for c in shown], *rows], text_columns=2 + ("supervisor" in shown))


def summary(run: Run) -> str:
    result, record = run.result, methods()[run.result.method]
    people, places, _, _, capacities = result.market._parts
    why = _WHY_DEFAULT[kind_of(result.market)] if run.was_default else "as asked"
    if (
        run.was_default
        and "supervisors" in result.market._rules.in_force
        and not _is_one_sided(result)
    ):
        why = "the default with supervisors"
    sizes = (
        count(len(people), "person", "people"),
        f"{count(len(places), 'place')} with {count(sum(capacities), 'seat')}",
    )
    sides = zip(_sides(result), sizes, run.reading.descriptions, strict=False)
    facts = [
        *((side, f"{size}, from {source}") for side, size, source in sides),
        ("Places", sizes[1] if _is_one_sided(result) else ""),
        ("Rules", _rules(result)),
        ("Method", f"{record.name}, {why}; seed {result.seed}"),
        ("", record.description),
        ("Counts", _counts(result)),
        ("Ties", _ties(result)),
        ("Placed", f"{_placed(result):,} of {len(people):,}, {_stability(result, run.verdict)}"),
        ("Leftovers", result.leftovers and f"put into spare seats: {_names(result.leftovers)}"),
        ("Closed", _closed(result)),
        ("Unplaced", _names(result.unplaced) or "nobody"),
        ("Best?", _proof(result)),
        ("Written", ", ".join(map(str, run.written))),
    ]
    lines = "\n".join(_labelled(label, text) for label, text in facts if text)
    return "\n\n".join(filter(None, [lines, _choices(result), _comparison(run)]))


def in_digits(number: int) -> str:
    return f"{number:,}" if number < 10**30 else f"about {Decimal(number):.3e}"


def efficiency(verdict: Verdict) -> str:
    if verdict.pareto_efficient is None:
        return ""
    if verdict.pareto_efficient:
        return "Nobody can do better without someone doing worse."
    return "Some could do better, with nobody doing worse."


def _labelled(label: str, text: str) -> str:
    return textwrap.fill(
        text,
        _LINE_WIDTH,
        initial_indent=label.ljust(_LABEL_WIDTH),
        subsequent_indent=" " * _LABEL_WIDTH,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _sides(result: Result) -> tuple[str, ...]:
    alone = {"one-pool": ("Pool",), "one-sided": ("People",)}
    return alone.get(kind_of(result.market), ("Left", "Right"))


def _placed(result: Result) -> int:
    return len(result.partners) - len(result.unplaced)


def _is_one_sided(result: Result) -> bool:
    return kind_of(result.market) == "one-sided"


def _stability(result: Result, verdict: Verdict) -> str:
    if _is_one_sided(result):
        return f"verified. {efficiency(verdict)}"
    if verdict.stable:
        return "verified stable" + ", pins apart" * ("pinned" in result.market._rules.in_force)
    person, place = verdict.blocking_pairs[0]
    blocking = count(len(verdict.blocking_pairs), "blocking pair")
    return f"NOT stable: {blocking}, such as {person} and {place}"


def _counts(result: Result) -> str:
    """A procedure's counts. For a proved optimum the way there is of no interest."""
    if methods()[result.method].objective:
        return ""
    counts = {key: value for key, value in result.stats.items() if type(value) is int}
    for shown_elsewhere in ("improving_steps", "most_placeable", "gap"):
        counts.pop(shown_elsewhere, None)
    return ", ".join(f"{key.replace('_', ' ')} {in_digits(value)}" for key, value in counts.items())


def _ties(result: Result) -> str:
    if "ties_broken" not in result.stats:
        return ""
    if "searched" in result.stats:
        return "settled by a search" + " for the minimums" * ("gap" not in result.stats)
    steps = result.stats.get("improving_steps")
    if steps is None:
        return "broken by lot"
    if steps:
        return f"broken by lot, then improved in {count(steps, 'step')}"
    return "broken by lot; no improvement was found"


def _names(names: Sequence[object]) -> str:
    shown, more = ", ".join(map(str, names[:_MOST_NAMES_SHOWN])), len(names) - _MOST_NAMES_SHOWN
    return f"{shown} and {more:,} more, all in the full table" if more > 0 else shown


def _rules(result: Result) -> str:
    rules = result.market._rules
    least = sum(map(bool, rules.minimums))
    wording = {
        "supervisors": count(len(rules.supervisors.roster), "supervisor"),
        "minimums": f"minimums at {count(least, 'place')}{', which may close' * rules.may_close}",
        "pinned": count(len(rules.pinned.person), "pin"),
        "forbidden": count(len(rules.forbidden.person), "forbidden pair"),
        "leftovers": "leftovers fill the spare seats",
    }
    return "; ".join(wording[rule] for rule in rules.in_force)


def _closed(result: Result) -> str:
    rules, used = (
        result.market._rules,
        set(result._places.tolist() if result.market._rules.may_close else ()),
    )
    places = result.market._parts.places
    closed = [
        p for p in places.rows.tolist() if rules.may_close and rules.minimums[p] and p not in used
    ]
    return listing([places.names[place] for place in closed], _MOST_NAMES_SHOWN, str)


def _proof(result: Result) -> str:
    objective = methods()[result.method].objective
    if "gap" in result.stats:
        return _proof_of_most(result)
    if objective is None:
        lines = [
            "Not proved: this is a heuristic." * (result.optimal is False),
            "The time limit cut it short, so another run may differ."
            * result.stats["time_limit_reached"],
        ]
        return " ".join(filter(None, lines))
    if objective in _ONE_SIDED_OBJECTIVES and result.optimal:
        return (
            f"Proved: no matching places more, or as many with {_ONE_SIDED_OBJECTIVES[objective]}."
        )
    measure = _OBJECTIVES.get(objective)
    if result.optimal:
        return f"Proved: no stable matching has a lower {measure}."
    if objective in _ONE_SIDED_OBJECTIVES and not result.stats["time_limit_reached"]:
        return "Not proved: the market is too large to search for the best places to close."
    if not result.stats["time_limit_reached"]:
        return "Not proved: another way of breaking the ties might do better."
    bound = "" if result.bound is None else f" The least {measure} is {result.bound:,} or more."
    return (
        f"Not proved: the time limit stopped the search, so another run may differ.{bound} "
        "Raise --time-limit to search longer."
    )


def _proof_of_most(result: Result) -> str:
    gap, most = result.stats["gap"], result.stats["most_placeable"]
    measure = _OBJECTIVES.get(str(methods()[result.method].objective))
    lines = ["Proved: no stable matching places more."]
    if result.optimal:
        lines = [f"Proved: no stable matching places more, or as many with a lower {measure}."]
    elif gap:
        lines = [f"Not proved: no stable matching places more than {most:,}, a gap of {gap:,}."]
    if result.stats["time_limit_reached"]:
        lines.append("The time limit stopped the search, so another run may differ.")
    return " ".join(lines)


def _choices(result: Result) -> str:
    if _placed(result) == 0:
        return ""
    shown = min(result.costs.regret, _MOST_CHOICES_SHOWN) + 1
    header = [ordinal(rank + 1) if rank < _MOST_CHOICES_SHOWN else "later" for rank in range(shown)]
    rows = [["Choice received", *header]]
    received = ranks_received(result.market._profile, result._places)
    for side, ranks in zip(_sides(result), received, strict=False):
        counts = np.bincount(np.minimum(ranks, shown - 1), minlength=shown)
        rows.append([side, *(f"{number:,}" for number in counts)])
    return columns(rows)


def _comparison(run: Run) -> str:
    if not run.others:
        return ""
    rows = [["", "Placed", "Left cost", "Right cost", "Worst choice"]]
    for result in (run.result, *run.others):
        figures = (_placed(result), result.costs.left, result.costs.right)
        label = f"{result.method} (this)" if result is run.result else result.method
        worst = ordinal(result.costs.regret + 1) if _placed(result) else "-"
        rows.append([label, *(f"{figure:,}" for figure in figures), worst])
    if _is_one_sided(run.result):
        rows = [[*row[:2], row[2].replace("Left c", "C"), row[4]] for row in rows]
    return f"{columns(rows)}\nA side's cost adds 0 for a 1st choice, 1 for a 2nd, and so on."
