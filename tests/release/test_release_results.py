"""What release 1.0.0 gave on seeded markets, every later release must give.

Running this module rewrites tests/saved/results-1.0.0.json. Do that only with the release's own
source (commit bc79e9d) on PYTHONPATH, and only to add cases. It uses the public names alone, and
builds its own markets, so that no other change can move them.

A case is "method option ties" under its market's name, and its record is one of these:

    "NoSolution"          the class of the error
    "1a2b3c"              a hash of the pairs
    [[0, 7]]              an objective, least first: any valid result as good or better will do
    [[0, 7], "1a2b3c"]    the same, and the pairs too under the recorded version of OR-Tools
"""

import hashlib
import json
import random
import tempfile
from collections import Counter
from functools import cache
from importlib.metadata import version
from pathlib import Path

import pytest
from command import TESTS

import evenmatch as em

RECORD = TESTS / "saved" / "results-1.0.0.json"
OPTIMA = "utilitarian", "greedy", "generous"
#: The cost that `ties="maximize"` proves least, once the most are placed.
OWN_COSTS = {
    "left-optimal": "left",
    "right-optimal": "right",
    "balanced": "balance",
    "sex-equal": "sex_equality",
    "egalitarian": "egalitarian",
    "min-regret": "regret",
}

#: By kind: the number of people, and each place's seats.
SMALL = {"single": (7, [1] * 7), "seats": (9, [3, 2, 1, 3]), "one-sided": (9, [3, 2, 1, 2, 2])}
MEDIUM = {"single": (120, [1] * 120), "seats": (300, [12] * 24), "one-sided": (300, [12] * 26)}
RULES = "minimums even supervisors pinned forbidden roster unlisted leftovers".split()
#: A market's name is its recipe: a kind, and then traits and rules. A number only draws another.
PLAIN = [
    f"{kind} {traits}".strip()
    for kind in (*SMALL, "pool")
    for traits in ("", "short", "short tied")
]
RULED = [
    *(f"{kind} short {rule}" for kind in ("seats", "one-sided") for rule in RULES),
    *(f"pool {number}" for number in (7, 9, 14)),  # the last has no stable matching
    "single short pinned forbidden leftovers",
    "single short unlisted-left",
    "single supervisors",
    "seats even",
    "seats short closed unlimited",
    "seats short tied minimums",
    "seats short tied supervisors",
    "seats short tied pinned forbidden roster unlisted leftovers",
    "seats tied supervisors minimums pinned forbidden leftovers",
    "one-sided short merit",
    "one-sided short tied merit-scores",
    "one-sided short closed unlimited",
    "one-sided short may_close",
    "one-sided short tied may_close pinned forbidden",
    "one-sided short tied pinned forbidden roster leftovers",
    "one-sided short tied even roster unlisted leftovers",
    "one-sided short tied supervisors minimums pinned forbidden leftovers",
]
LARGER = [
    "single medium short",
    "seats medium short tied",
    "seats medium short supervisors pinned forbidden leftovers",
    "one-sided medium short",
    "one-sided medium short tied supervisors minimums pinned forbidden leftovers",
    "pool medium short",
]
#: Methods that stand for their families where trying them all would take too long.
FEW = (*OPTIMA, *"left-optimal right-optimal balanced boston ttc serial roommates".split())
WITH_OPTIONS = "single", "seats short", "one-sided short", "pool"

LOTTERIES = {
    "serial, exact": ("one-sided six", "serial", {}),
    "serial, sampled": ("one-sided short pinned", "serial", {"samples": 30, "seed": 1}),
    "eating": ("one-sided short forbidden", "probabilistic-serial", {}),
    "tied": ("seats short tied", "da", {"samples": 10, "seed": 2, "ties": "lottery"}),
    "two-sided": ("single", "random-order", {"samples": 10, "seed": 3}),
    "hybrid": ("one-sided", {"boston": 1, "tlq": 3}, {"samples": 20, "drop": "last-in"}),
}
GENERATED = {
    "uniform": {},
    "uniform one-sided": {"one_sided": True},
    "discrete": {"hot": 0.3},
    "uniform_discrete": {},
    "gauss": {},
    "correlated": {},
    "admissions": {"places": 4, "choices": 3},
}


def short_hash(value):
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:6]


def pairs_hash(result):
    return short_hash(sorted(result.pairs.items()))


# The markets. Of a generator's methods, only random() is the same in every version of Python.


def shuffled(rng, names):
    return sorted(names, key=lambda _: rng.random())


def as_list(rng, names, words):
    if "short" in words:
        names = [name for name in names if rng.random() < 0.75]
    tiers = []
    for name in names:
        if tiers and "tied" in words and rng.random() < 0.4:
            tiers[-1].append(name)
        else:
            tiers.append([name])
    return tiers


def sides(rng, people, places, words):
    """Opposed sides have many stable matchings, and alike lists make people compete."""
    slope = 0.8 / len(places) if "one-sided" in words else 0
    liking = {(p, q): rng.random() + slope * j for p in people for j, q in enumerate(places)}
    chosen = {p: sorted(places, key=lambda q, p=p: liking[p, q])[:10] for p in people}
    left = {p: as_list(rng, chosen[p], words) for p in people}
    if "one-sided" in words:
        return left, None

    def ranking(place):
        applicants = [p for p in people if place in chosen[p]]
        return sorted(applicants, key=lambda p: 0.2 * rng.random() - liking[p, place])

    return left, {q: as_list(rng, ranking(q), words) for q in places}


def rules_for(rng, people, seats, words):
    places, some = list(seats), shuffled(rng, people)
    arguments = {
        "minimums": {"minimums": {q: (seats[q] + 1) // 2 for q in places[::2]}},
        "may_close": {"capacities": 4, "minimums": 3, "may_close": True},
        "even": {"capacities": None, "even": True},
        "pinned": {"pinned": {some[0]: places[0], some[1]: places[-1]}},
        "forbidden": {"forbidden": list(zip(some[2:], places * 2, strict=False))},
        "roster": {"roster": ["absent", *people]},
        "unlisted": {"unlisted": "last"},
        "unlisted-left": {"unlisted": "last,unacceptable"},
        "leftovers": {"leftovers": True},
        "merit": {"merit": some},
        "merit-scores": {"merit": {p: int(4 * rng.random()) for p in people}},
        "closed": {"capacities": seats | {places[0]: 0}},
    }
    rules = {key: value for word in words for key, value in arguments.get(word, {}).items()}
    if "unlimited" in words:
        rules["capacities"][places[1]] = 10**30
    if "supervisors" in words:
        teams = [places[i : i + 2] for i in range(0, len(places), 2)]
        rules["supervisors"] = {
            f"s{i}": {"capacity": max(sum(map(seats.get, team)) - 1, 1), "places": team}
            for i, team in enumerate(teams)
        }
        if "one-sided" not in words:
            rules["right"] = {
                name: as_list(rng, shuffled(rng, people), words) for name in rules["supervisors"]
            }
    return rules


@cache
def market_of(name):
    rng, words = random.Random(int(short_hash(name), 16)), name.split()
    if words[0] == "pool":
        people = [f"p{i}" for i in range(100 if "medium" in words else 8)]
        return em.Market.roommates(
            {p: as_list(rng, [q for q in shuffled(rng, people) if q != p], words) for p in people}
        )
    count, sizes = (MEDIUM if "medium" in words else SMALL)[words[0]]
    people = shuffled(rng, [f"p{i}" for i in range(6 if "six" in words else count)])
    seats = {f"q{j}": size for j, size in enumerate(sizes)}
    left, right = sides(rng, people, list(seats), words)
    given = {"left": left, "right": right, "capacities": seats}
    return em.Market.from_dicts(**given | rules_for(rng, people, seats, words))


def options_for(market):
    """By label: a value other than the default, for each option."""
    people, places = list(market.left_names), list(market.right_names)
    return {
        "-": {},
        "proposers": {"proposers": "right"},
        "order": {"order": people[::-1]},
        "repeat": {"repeat": people if people == places else places + people},
        "in-turn": {"sequence": "in-turn"},
        "stronger-side": {"sequence": "stronger-side"},
        "start": {"start": dict(zip(people[:3], places[::-1], strict=False))},
        "sex-equal": {"objective": "sex-equal"},
        "balanced": {"objective": "balanced"},
        "limit": {"limit": 1},
        "k": {"k": 1},
        "m": {"m": 1},
        "p": {"p": 0.6},
        "epsilon": {"epsilon": 2},
        "sequential": {"sequential": True},
        "drop": {"drop": "last-in"},
    }


# Running a case, and judging it.


def run(name, case, ties=None):
    """The result, or the name of the error."""
    market, (method, option, own_ties) = market_of(name), case.split()
    settings = {"seed": int(short_hash([name, method, option]), 16), "time_limit": None}
    try:
        options = options_for(market)[option]
        return em.match(market, method, ties=ties or own_ties, **settings, **options)
    except em.NoSolution:
        return "NoSolution"
    except em.InputError:
        return "InputError"


def objective(result, case):
    """In the method's own order, and before the leftovers, who have no say in it."""
    method, _, ties = case.split()
    unplaced = len(result.unplaced) + len(result.leftovers)
    if method in ("greedy", "generous"):
        lists = result.market.to_dicts()["left"]
        counts = Counter(
            rank
            for person, place in result.pairs.items()
            for rank, tier in enumerate(lists[person])
            if place in (tier if isinstance(tier, list) else [tier])
        )
        ranks = range(max(map(len, lists.values())))
        if method == "greedy":
            return [unplaced, *(-counts[rank] for rank in ranks)]
        return [unplaced, *(counts[rank] for rank in reversed(ranks))]
    if method == "utilitarian":
        return [unplaced, result.costs.left]
    if method in OWN_COSTS and ties == "maximize":
        return [unplaced, getattr(result.costs, OWN_COSTS[method])]
    if method == "center" and not result.stats.get("ties_broken"):
        return [unplaced, result.stats["radius"]]
    return [unplaced]


def agrees(result, case, kept):
    if isinstance(result, str):
        return result == kept
    if isinstance(kept, str):
        return pairs_hash(result) == kept
    least, *pairs = kept
    if pairs and is_as_recorded("ortools"):
        return [pairs_hash(result)] == pairs
    verdict = em.verify(result.market, result)
    is_valid = not verdict.violations and (verdict.stable or not em.methods()[result.method].stable)
    return is_valid and objective(result, case)[: len(least)] <= least


def digest(result):
    with tempfile.TemporaryDirectory() as folder:
        em.write(result, path := Path(folder) / "result.json")
        return json.loads(path.read_bytes())["market_digest"]


def drawn(label):
    name, method, settings = LOTTERIES[label]
    odds = em.lottery(market_of(name), method, time_limit=None, **settings)
    chances = [[round(chance * 10**6 + 0.123) for chance in row] for row in odds.probabilities]
    return [odds.samples, short_hash(chances), pairs_hash(odds.draw(seed=5))]


def generated(label):
    market = getattr(em.generate, label.split()[0])(12, seed=4, **GENERATED[label])
    return digest(em.match(market))


@cache
def recorded():
    return json.loads(RECORD.read_bytes())


@cache
def is_as_recorded(package):
    return version(package) == recorded()["versions"][package]


@pytest.mark.parametrize("name", [*PLAIN, *RULED, *LARGER])
def test_a_market_has_the_same_digest_and_results(name):
    cases = dict(recorded()[name])
    kept_digest = cases.pop("digest")
    results = {case: run(name, case) for case in cases}
    assert [case for case, kept in cases.items() if not agrees(results[case], case, kept)] == []
    assert first_digest(results) == kept_digest


@pytest.mark.parametrize("label", LOTTERIES)
def test_a_lottery_has_the_same_odds_and_draw(label):
    assert drawn(label) == recorded()["lottery"][label]


@pytest.mark.parametrize("label", GENERATED)
def test_a_generated_market_is_the_same(label):
    if not is_as_recorded("numpy"):
        pytest.skip("another version of NumPy may draw other markets")
    assert generated(label) == recorded()["generate"][label]


def first_digest(results):
    """Only a saved result shows the digest, so a market that nothing solves has None."""
    return next((digest(r) for r in results.values() if not isinstance(r, str)), None)


# Making the record. The tests take their cases from it, so later methods do not disturb them.


def cases_for(name):
    words = set(name.split())
    is_tied = bool({"tied", "unlisted", "unlisted-left"} & words)
    # Some rules only shape the lists or the sizes, so that no method can tell.
    shaping = "merit", "unlisted", "even"
    is_for_few = name in LARGER or any(word.startswith(shaping) for word in words)
    is_for_few |= name.endswith("roster")
    for method, record in em.methods().items():
        is_main = method in FEW
        if (is_for_few and not is_main) or (method == "egalitarian" and "pool" in words):
            continue  # egalitarian is meant to take one pool, so that refusal is no promise
        if run(name, f"{method} - lottery") == "InputError":
            if is_main or name in (*SMALL, "pool"):
                yield f"{method} - improve"
            continue
        yield f"{method} - improve"
        if name in WITH_OPTIONS:
            for label, options in options_for(market_of(name)).items():
                if {*options} & {*record.options}:
                    yield f"{method} {label} improve"
        if is_tied and name in PLAIN:
            yield f"{method} - lottery"
            if is_main or "single" not in words or "capacities" not in record.markets:
                yield f"{method} - maximize"
        elif is_tied and is_main and method not in OPTIMA:
            yield f"{method} - lottery"
            if name not in LARGER:
                yield f"{method} - maximize"
        elif is_main and name in SMALL:
            yield f"{method} - maximize"


def record_of(name, case, result):
    if isinstance(result, str):
        return result
    method, _, ties = case.split()
    if method in OPTIMA or ties == "maximize":
        assert not result.stats["time_limit_reached"]
        return [objective(result, case)]
    if result.stats.get("searched"):  # any stable matching that meets the minimums
        return [[], pairs_hash(result)]
    if result.stats.get("improving_steps"):  # it promises only to be no worse than the lot
        return [objective(run(name, case, "lottery"), case), pairs_hash(result)]
    if result.leftovers or method == "center":
        return [objective(result, case), pairs_hash(result)]
    return pairs_hash(result)


def write_record():
    assert em.__version__ == "1.0.0"
    assert (Path(em.__file__).parent / "files").is_dir(), "This is not the source of 1.0.0."
    sections = {"versions": {package: version(package) for package in ("numpy", "ortools")}}
    for name in (*PLAIN, *RULED, *LARGER):
        results = {case: run(name, case) for case in cases_for(name)}
        sections[name] = {"digest": first_digest(results)}
        sections[name] |= {case: record_of(name, case, r) for case, r in results.items()}
    sections["lottery"] = {label: drawn(label) for label in LOTTERIES}
    sections["generate"] = {label: generated(label) for label in GENERATED}

    def lines(section):
        return ",\n".join(f'"{key}": {json.dumps(value)}' for key, value in section.items())

    text = ",\n".join(f'"{name}": {{\n{lines(section)}\n}}' for name, section in sections.items())
    RECORD.write_bytes(f"{{\n{text}\n}}\n".encode())


if __name__ == "__main__":
    write_record()
