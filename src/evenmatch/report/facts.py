"""A result's facts in sentences, for the terminal, the workbook and the report alike."""

from decimal import Decimal

import numpy as np

from evenmatch.core.arrays import Flags
from evenmatch.core.market import Market, model_of
from evenmatch.core.matching import Matching
from evenmatch.core.result import Result, arguments_of, kept_with, matching_of
from evenmatch.core.rule_table import RULES
from evenmatch.core.verify import Verdict
from evenmatch.core.words import count, listing, ordinal
from evenmatch.registry import methods
from evenmatch.report.afterwards import moves
from evenmatch.report.left_out import left_out
from evenmatch.report.proofs import proof
from evenmatch.solve import STRONGER, kind_of

_MOST_NAMES_SHOWN, _MOST_BARS, _MOST_MOVES = 100, 8, 30
_WHY_DEFAULT = {
    "one-to-one": "the default when no place has several seats",
    "capacities": "the default when a place has several seats",
    "one-pool": "the default for one pool",
    "one-sided": "the default when only the people have preferences",
}


def headline(result: Result) -> str:
    """The outcome in a sentence."""
    matching = matching_of(result)
    n, placed, ranks = matching.n_present, matching.n_placed, matching.ranks_received(0)
    who = f"{placed:,} of {count(n, 'person', 'people')} {'is' if placed == 1 else 'are'}"
    who = f"All {n:,} people are" if placed == n > 1 else who
    if len(ranks) == 0:
        return f"{who} placed."
    firsts, worst = int((ranks == 0).sum()), ordinal(int(ranks.max()) + 1)
    are_all_ranked = len(ranks) == len(matching.pairs.person)
    if matching.has_several:
        firsts = len(np.unique(matching.pairs.person[matching.ranks[0] == 0]))
        rest = f", and nobody has a place below their {worst}" * are_all_ranked
        who += f" placed, in {len(matching.pairs.person):,} seats"
        return f"{who}: {firsts:,} {'has' if firsts == 1 else 'have'} a first choice{rest}."
    if firsts == len(ranks) and are_all_ranked:
        return f"{who} placed, each at a first choice."
    rest = f", and none of them below their {worst}" * are_all_ranked
    return f"{who} placed: {firsts:,} at a first choice{rest}."


def market_facts(market: Market) -> list[tuple[str, str]]:
    """Each side's size, and where it came from."""
    people, places, _, right, capacities, _ = model_of(market).parts
    sizes = (
        count(len(people), "person", "people"),
        f"{count(len(places), 'place')} with {count(sum(capacities), 'seat')}",
    )
    sources = [*(f", from {source}" for source in model_of(market).origin.descriptions), "", ""]
    found = zip(sides(market), sizes, sources, strict=False)
    places_alone = [("Places", sizes[1])] * (right is None)
    return [(side, size + source) for side, size, source in found] + places_alone


def facts(result: Result, verdict: Verdict, was_default: bool = False) -> list[tuple[str, str]]:
    """Labels and sentences. One without a label goes on from the one before."""
    matching, record = matching_of(result), methods().get(result.method)
    leftovers, best = _names(matching, matching.has_leftover), proof(result) if record else ""
    placed = f"{matching.n_placed:,} of {matching.n_present:,}"
    found = [
        *market_facts(result.market),
        ("Rules", "; ".join(model_of(result.market).rules.in_force.values())),
        ("Method", f"{result.method}{_why(result) if was_default else ''}; seed {result.seed}"),
        ("", record.description if record else ""),
        ("Counts", _counts(result) if record else ""),
        ("Ties", _ties(result)),
        ("", kept_with(result, left_out)),
        ("Placed", f"{placed}, {_stability(result, verdict)}".rstrip()),
        ("In all", _heads(matching)),
        ("Loads", _loads(matching)),
        ("Points", _points(result)),
        ("Leftovers", leftovers and f"put into spare seats: {leftovers}"),
        ("Closed", _closed(result)),
        ("Unplaced", _names(matching, ~matching.is_placed & matching.is_present) or "nobody"),
        ("Withdrawn", _withdrawn(matching)),
        ("Moved", _moved(result)),
        ("Gaps", _gaps(matching)),
        ("Best?", best.replace("Proved:", "Proved, leftovers apart:") if leftovers else best),
    ]
    return [(label, text) for label, text in found if text]


def choices_received(result: Result, side: int) -> tuple[list[str], list[int]]:
    """Labels and counts. Where ranks run high, each label is a range of them."""
    ranks = matching_of(result).ranks_received(side)
    end = int(ranks.max(initial=-1)) + 1
    edges = list(range(end))
    if end > _MOST_BARS:
        steps = [0, 1, *(k * 10**power for power in range(9) for k in (2, 5, 10))]
        edges = [step for step in steps if step < end]
        edges = [0, *edges[2 - _MOST_BARS :]] if len(edges) >= _MOST_BARS else edges
    ranges = list(zip(edges, [*edges[1:], end], strict=False))
    labels = [ordinal(b) if b == a + 1 else f"{a + 1:,}\u2013{b:,}" for a, b in ranges]
    return labels, [int(((ranks >= a) & (ranks < b)).sum()) for a, b in ranges]


def how_to_repeat(result: Result, command: str | None) -> str:
    if command:
        return command
    if result.method not in methods():
        return "This matching was not made by evenmatch.match."
    settings = {"seed": result.seed, **arguments_of(result), **arguments_of(result)["options"]}
    del settings["options"]
    arguments = ", ".join(f"{name}={value!r}" for name, value in settings.items())
    return f"evenmatch.match(market, {result.method!r}, {arguments})"


def sides(market: Market) -> tuple[str, ...]:
    alone = {"one-pool": ("Pool",), "one-sided": ("People",)}
    return alone.get(kind_of(market), ("Left", "Right"))


def in_digits(number: int) -> str:
    return f"{number:,}" if number < 10**30 else f"about {Decimal(number):.3e}"


def efficiency(verdict: Verdict) -> str:
    if verdict.pareto_efficient is None:
        return ""
    if verdict.pareto_efficient:
        return "Nobody can do better without someone doing worse."
    return "Some could do better, with nobody doing worse."


def _is_one_sided(result: Result) -> bool:
    return model_of(result.market).parts.right is None


def _why(result: Result) -> str:
    in_force = () if _is_one_sided(result) else model_of(result.market).rules.in_force
    for rule in (
        rule for rule in ("couples", "loads", "supervisors", "reserves") if rule in in_force
    ):
        return f", the default with {rule}"
    if (ties := arguments_of(result)["ties"]) in STRONGER:
        return f", the default for {ties} stability"
    return f", {_WHY_DEFAULT[kind_of(result.market)]}"


def _names(matching: Matching, which: Flags) -> str:
    people = matching.model.parts.people
    persons = people.rows[which[people.rows]]
    shown = ", ".join(map(str, people.named(persons[:_MOST_NAMES_SHOWN])))
    more = len(persons) - _MOST_NAMES_SHOWN
    return f"{shown} and {more:,} more, all in the full table" if more > 0 else shown


def _withdrawn(matching: Matching) -> str:
    gone, places = matching.model.rules.withdrawn, matching.model.parts.places
    if gone is None:
        return ""
    theirs = listing(places.named(places.rows[gone.places[places.rows]]), _MOST_NAMES_SHOWN, str)
    return "; ".join(filter(None, [_names(matching, gone.people), theirs]))


def _moved(result: Result) -> str:
    if (found := moves(result)) is None:
        return ""
    more = f"; and {len(found) - _MOST_MOVES:,} more, all in the workbook" * (
        len(found) > _MOST_MOVES
    )
    return "; ".join(map(str, found[:_MOST_MOVES])) + more or "nobody"


def _heads(matching: Matching) -> str:
    if (sizes := matching.model.rules.sizes) is None:
        return ""
    placed, present = (sizes[which].sum() for which in (matching.is_placed, matching.is_present))
    return f"{placed:,} of {present:,}, counting each entry by its size"


def _loads(matching: Matching) -> str:
    if not matching.model.rules.takes_several:
        return ""
    people = np.bincount(matching.counts)
    shares = [
        f"{people[k]:,} {'has' if people[k] == 1 else 'have'} {count(int(k), 'place')}"
        for k in np.flatnonzero(people[1:])[::-1] + 1
    ]
    return listing(shares, _MOST_BARS, str)


def _gaps(matching: Matching) -> str:
    """Those who have a place, but a free period that their load would let them fill."""
    timetable, loads = matching.model.rules.timetable, matching.model.rules.loads
    if timetable is None or loads is None:
        return ""
    pair, _ = timetable.times.of_each(matching.pairs.place)
    n_busy = np.bincount(matching.pairs.person[pair], minlength=matching.n_people)
    has_gap = (n_busy < len(timetable.times.name_index)) & (matching.counts < loads.most)
    names = _names(matching, has_gap & matching.is_placed)
    return names and f"in the timetables of {names}"


def _points(result: Result) -> str:
    matching, record = matching_of(result), methods().get(result.method)
    objective, is_two_sided = record and record.objective, not _is_one_sided(result)
    if matching.model.rules.points is None and objective != "max-min":
        return ""
    places = f" The places have {matching.total_points(1):,}." if is_two_sided else ""
    unused = " This method goes by the order of the choices, not by points."
    is_unused = bool(record and objective not in ("total", "max-min", "blend"))
    people = "{points:,} in all, and {least_points:,} for the worst off."
    return people.format(**matching.point_counts) + places + unused * is_unused


def _closed(result: Result) -> str:
    matching = matching_of(result)
    rules, places = matching.model.rules, matching.model.parts.places
    if not rules.may_close:
        return ""
    is_closed = np.zeros(len(places), np.bool_)
    for name in rules.in_force.keys() - {"loads"}:
        for _, is_needy in RULES[name].needs(matching.model.parts, rules):
            is_closed |= is_needy & rules.closable & (matching.sizes == 0)
    closed = places.rows[is_closed[places.rows]].tolist()
    return listing([places.names[place] for place in closed], _MOST_NAMES_SHOWN, str)


def _stability(result: Result, verdict: Verdict) -> str:
    if _is_one_sided(result):
        return f"verified. {efficiency(verdict)}"
    if verdict.stable:
        has_pins = "pinned" in model_of(result.market).rules.in_force
        kind = {"strong": "strongly ", "super": "super-"}.get(arguments_of(result)["ties"], "")
        return f"verified {kind}stable" + ", pins apart" * has_pins
    person, place = verdict.blocking_pairs[0]
    blocking = count(len(verdict.blocking_pairs), "blocking pair")
    if isinstance(person, tuple):  # a couple, and an entry of their list
        person, place = (
            " with ".join(map(str, person)),
            " with ".join(str(p or "none") for p in place),
        )
    return f"NOT stable: {blocking}, such as {person} and {place}"


def _counts(result: Result) -> str:
    """A procedure's counts. For a proved optimum the way there is of no interest."""
    if methods()[result.method].objective:
        return ""
    counts = {key: value for key, value in result.stats.items() if type(value) is int}
    for shown_elsewhere in ("improving_steps", "most_placeable", "gap", "points", "least_points"):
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
