"""Every claim about what else an optimum could have been, against solving again by brute force."""

import pickle
import random
import re
from collections import Counter

import pytest
from hypothesis import given, settings
from markets import OPTIMA, mixed_market, one_sided_market, pairs_of, random_market, seeds
from several_oracle import SeveralOracle

import evenmatch as em
from evenmatch.report.document import Report
from evenmatch.report.what_if import asking

LOTTERY = re.compile(r"\b(lots?|lottery|luck|chance|random|drawn?|tie)\b")
NUMBER = r"(at least )?([\d.e-]+)"
few = settings(max_examples=settings().max_examples // 3)


def difference(oracle, method, ours, theirs):
    """The first measure that differs: its turn, its name, and how much worse theirs is."""
    m = len(oracle.capacities)
    own = {
        "greedy": [("choice", rank) for rank in range(m)],
        "generous": [("choice", rank) for rank in reversed(range(m))],
        "max-min": ["worst", "total"],
    }.get(method, ["total"])
    names = [*(("round", k) for k in range(m)), *own, "even"]
    gaps = [b - a for a, b in zip(ours[0] + ours[1], theirs[0] + theirs[1], strict=True)]
    return names, next(
        ((k, names[k], gap) for k, gap in enumerate(gaps) if gap), (len(names), None, 0)
    )


def claimed(text, method):
    """The measure that a clause names, how much worse it says that is, and whether at least."""
    if found := re.search(rf"{NUMBER} (more|fewer) would (be placed|have a (\d)\w\w (\w+))", text):
        name = ("choice" if found[6] == "choice" else "round", int(found[5] or 1) - 1)
        is_worse = (found[3] == "more") == (name[0] == "choice" and method == "generous")
    elif found := re.search(rf"the worst off would have {NUMBER} points? (more|fewer)", text):
        name, is_worse = "worst", found[3] == "fewer"
    elif found := re.search(rf"groups would be \w+ even, by {NUMBER}", text):
        name, is_worse = "even", "less even" in text
    else:
        found = re.search(rf"total of \w+ would be {NUMBER} (higher|lower)", text)
        name, is_worse = "total", (found[3] == "higher") == ("total of ranks" in text)
    return name, pytest.approx(float(found[2]) * (1 if is_worse else -1)), bool(found[1])


def check_change(text, oracle, method, ours, theirs):
    names, (turn, name, gap) = difference(oracle, method, ours, theirs)
    said, amount, is_least = claimed(text, method)
    assert gap * amount.expected > 0
    if not is_least:
        assert (name, float(gap)) == (said, amount)
    elif name == said:
        assert abs(gap) >= abs(amount.expected) - 1e-9
    else:
        assert turn < names.index(said)


def check_wish(oracle, method, pairs, person, place, text):
    ours, theirs = oracle.score(pairs, method), oracle.best(method, frozenset({(person, place)}))
    assert bool(LOTTERY.search(text)) == ("a lot decided" in text)
    if "not settled" in text:
        return "not settled"
    if "a lot decided" in text:
        assert theirs == ours
        return "lot"
    if "Giving it" not in text:
        assert theirs is None
        return "rule"
    if "if the rules allow" in text and theirs is None:
        return "at least"
    check_change(text.split("Giving it")[1], oracle, method, ours, theirs)
    if found := re.search(r"loss of ([\d.e-]+) \w+ for a gain of ([\d.e-]+)", text):
        (held,) = oracle.held(pairs, person)
        before, after = (oracle.objective({(person, q)}, method)[-1] for q in (held, place))
        assert float(found[2]) == pytest.approx(float(before - after))
        assert float(found[1]) == pytest.approx(
            float(before - after + theirs[1][method == "max-min"] - ours[1][method == "max-min"])
        )
    return "at least" if "at least" in text.split("Giving it")[1] else "cost"


def wishes_in(lines):
    for line in lines:
        if found := re.fullmatch(r"\d+\w\w choice, (.*?): (.*)", line):
            yield from ((place, found[2]) for place in re.findall(r"q\d", found[1]))


def edited(arguments, words):
    """The market, changed as the advice says."""
    names, arguments = re.findall(r"'(\w+)'", words), {**arguments}
    people = {name for name in names if name.startswith("p")}

    def changed(rule, name, value):
        arguments[rule] = {**arguments[rule], name: value}

    if words.startswith("One more seat"):
        changed("capacities", names[0], arguments["capacities"][names[0]] + 1)
    elif words.startswith("Lowering the minimum"):
        changed("minimums", names[0], arguments["minimums"][names[0]] - 1)
    elif words.startswith("Raising the cap"):
        theirs = arguments["supervisors"][names[0]]
        changed("supervisors", names[0], theirs | {"capacity": theirs["capacity"] + 1})
    elif found := re.search(r"quota for '?(\w+)'? at '(\w+)' to at (least|most) (\d+)", words):
        kind, row = int(found[1]) if found[1].isdigit() else found[1], arguments["quotas"][found[2]]
        least, most = row[kind]
        bounds = (int(found[4]), most) if found[3] == "least" else (least, int(found[4]))
        changed("quotas", found[2], row | {kind: bounds})
    elif "forbidden from" in words:
        arguments["forbidden"] = [pair for pair in arguments["forbidden"] if [*pair] != names]
    elif "pinned to" in words:
        held = arguments["pinned"][names[0]]
        changed(
            "pinned", names[0], [q for q in held if q != names[1]] if isinstance(held, list) else []
        )
    elif words.startswith("Opening"):
        arguments["open_to"] = {q: k for q, k in arguments["open_to"].items() if q != names[0]}
    else:
        rule = "together" if "go separately" in words else "apart"
        gone = {*arguments.get("withdrawn", ())}
        members = [{*(g["people"] if isinstance(g, dict) else g)} - gone for g in arguments[rule]]
        arguments[rule] = [g for g, m in zip(arguments[rule], members, strict=True) if m != people]
    return arguments


def checked(method, seed, is_thorough):
    market = em.Market.from_dicts(**mixed_market(random.Random(seed), method == "blend"))
    try:
        result = em.match(market, method, seed=seed)
    except em.NoSolution:
        return Counter()
    oracle, report = SeveralOracle(**market.to_dicts()), Report(result, em.verify(market, result))
    pairs, kinds = oracle.without_leftovers(pairs_of(result)), Counter()
    for person, lines in zip(market.left_names, report.reasons, strict=True):
        lines = em.explain(result, person).splitlines() if is_thorough else lines
        assert set(re.findall(r"\bp\d", "\n".join(lines))) == {person}
        for place, text in wishes_in(lines):
            kinds[check_wish(oracle, method, pairs, person, place, text)] += 1
    for line in report.advice:
        words, effect = line.split(": ")
        after = SeveralOracle(**edited(market.to_dicts(), words)).best(method)
        check_change(effect, oracle, method, oracle.score(pairs, method), after)
        kinds[words.split()[0]] += 1
    return kinds


@pytest.mark.parametrize("method", OPTIMA)
@few
@given(seeds)
def test_explain_settles_every_wish_truly(method, seed):
    assert not checked(method, seed, is_thorough=True).keys() & {"not settled", "at least"}


@pytest.mark.parametrize("method", OPTIMA)
@few
@given(seeds)
def test_what_is_said_without_solving_again_is_true(method, seed):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(asking, "_FEW_PAIRS", 0)
        checked(method, seed, is_thorough=False)


def test_every_kind_of_claim_is_met():
    met = sum((checked("utilitarian", seed, False) for seed in range(70)), Counter())
    assert met.keys() >= {"lot", "rule", "cost", "One", "Letting", "Raising", "Dropping", "Opening"}


@few
@given(seeds)
def test_the_first_advice_is_no_worse_than_any_extra_seat(seed):
    market = em.Market.from_dicts(**mixed_market(random.Random(seed)))
    arguments, oracle = market.to_dicts(), SeveralOracle(**market.to_dicts())
    if (ours := oracle.best("utilitarian")) is None or oracle.is_even:
        return

    def gain(words):
        after = SeveralOracle(**edited(arguments, words)).best("utilitarian")
        return difference(oracle, "utilitarian", ours, after)[1][::2]

    result = em.match(market)
    advice = Report(result, em.verify(market, result)).advice
    best = gain(advice[0].split(": ")[0]) if advice else (len(oracle.capacities) + 2, 0)
    limited = (q for q, seats in arguments["capacities"].items() if seats is not None)
    assert all(best <= gain(f"One more seat at '{q}'") for q in limited)


@few
@given(seeds)
def test_a_flow_needs_no_solving_again(seed):
    arguments = one_sided_market(random.Random(seed), ties=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(asking, "_FEW_PAIRS", 0)
        result = em.match(em.Market.from_dicts(**arguments))
        lines = Report(result, em.verify(result.market, result)).reasons
    assert not re.search("not settled|at least", str(lines))


@pytest.mark.parametrize("method", ["left-optimal", "balanced", "serial"])
@few
@given(seeds)
def test_advice_for_a_procedure_is_what_running_it_again_gives(method, seed):
    rng = random.Random(seed)
    arguments = one_sided_market(rng) if method == "serial" else random_market(rng, ties=True)
    result = em.match(em.Market.from_dicts(**arguments), method, seed=seed)
    for line in Report(result, em.verify(result.market, result)).advice:
        again = em.match(em.Market.from_dicts(**edited(arguments, line)), method, seed=seed)
        more, lower = len(again.pairs) - len(result.pairs), result.costs.left - again.costs.left
        assert line.endswith(f": {more} more would be placed." if more else f"be {lower} lower.")


def test_a_lot_that_is_named_falls_each_way():
    market = em.Market.from_dicts({"Ana": ["X", "Y"], "Bo": ["X", "Y"]})
    results = [em.match(market, seed=seed) for seed in range(12)]
    assert {result.pairs["Ana"] for result in results} == {"X", "Y"}
    for result in results:
        (loser,) = (person for person, place in result.pairs.items() if place == "Y")
        assert em.explain(result, loser).endswith("so a lot decided.")


def test_a_result_that_was_explained_can_still_be_sent_to_another_process():
    result = em.match(em.Market.from_dicts({"Ana": ["X"], "Bo": ["X"]}, apart=[["Ana", "Bo"]]))
    texts = [em.explain(result, name) for name in ("Ana", "Bo")]
    assert [em.explain(pickle.loads(pickle.dumps(result)), name) for name in ("Ana", "Bo")] == texts


def test_an_unproved_result_says_so_and_claims_nothing():
    lists = {f"p{i}": [f"q{i % 7}", "rest"] for i in range(40)}
    market = em.Market.from_dicts(
        lists, capacities=5, together=[["p0", "p7"]], apart=[["p1", "p8"]]
    )
    result = em.match(market, time_limit=0)
    report = Report(result, em.verify(market, result))
    assert (result.optimal, report.advice) == (False, [])
    explained = [lines for lines in report.reasons if lines[1:]]
    assert explained
    assert all("not proved" in lines[-1] and "Giving" not in str(lines) for lines in explained)


@settings(max_examples=settings().max_examples // 2)
@given(seeds)
def test_a_short_list_is_named_just_if_it_gained(seed):
    rng, places = random.Random(seed), ["q0", "q1", "q2", "q3"]
    lists = {f"p{i}": sorted(places, key=lambda q: int(q[1]) + 4 * rng.random()) for i in range(5)}
    lists |= {p: lists[p][: rng.randint(1, 2)] for p in ("p0", "p1")}
    capacities = {q: rng.choice([1, 1, 2]) for q in places}
    result = em.match(em.Market.from_dicts(lists, capacities=capacities), seed=seed)
    text = Report(result, em.verify(result.market, result)).short_lists

    def gained(person):
        rest = [q for q in places if q not in lists[person]]
        longer = SeveralOracle(lists | {person: [*lists[person], rest]}, None, capacities)
        others = (longer.best("utilitarian", frozenset({(person, q)})) for q in rest)
        return person in result.pairs and min(others) <= longer.score(
            pairs_of(result), "utilitarian"
        )

    assert re.findall(r"p\d", text) == list(filter(gained, ("p0", "p1")))
    assert ("--unlisted last" in text) == bool(text)


def test_the_remedy_for_a_short_list_works():
    lists = {"Ana": ["W"], **{name: ["W", "X", "Y", "Z"] for name in ("Bo", "Cy", "Di")}}
    before, after = (em.match(em.Market.from_dicts(lists, unlisted=u)) for u in (None, "last"))
    texts = [Report(r, em.verify(r.market, r)).short_lists for r in (before, after)]
    assert (before.pairs["Ana"], texts[0][:8], after.pairs["Ana"], texts[1]) == (
        "W",
        "Ana gave",
        "Z",
        "",
    )
