"""Small markets of every shape."""

import random
from pathlib import Path

import pytest
from hypothesis import strategies as st

import evenmatch as em

SHARED = Path(__file__).resolve().parents[3] / "shared"
OPTIMA = [
    name
    for name, record in em.methods().items()
    if "timetable" in record.rules and record.objective
]
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the folder ../shared is absent")


def random_market(rng, *, ties=False, capacities=True, most=6):
    """Arguments for from_dicts. Half have opposed sides, which gives many stable matchings."""
    opposed = rng.random() < 0.6
    n_left = rng.randint(most * 2 // 3, most) if opposed else rng.randint(0, most)
    n_right = rng.randint(0, most - 1)
    sizes = [0, 1, 1, 1, 2, 3, 10**30] if capacities else [0, 1, 1, 1, 1]
    seats = [rng.choice(sizes) for _ in range(n_right)]
    if opposed:
        seats = []
        while sum(seats) < n_left - (rng.random() < 0.15):
            seats.append(rng.choice([1, 1, 2, 2, 3]) if capacities else 1)
    people, places = [f"p{i}" for i in range(n_left)], [f"q{i}" for i in range(len(seats))]
    liking = {(p, q): rng.random() for p in people for q in places}
    if opposed and rng.random() < 0.8:
        # Everyone has a different favourite seat, so that the left's best is far from the right's.
        homes = [index for index, count in enumerate(seats) for _ in range(count)]
        liking = {
            (p, q): ((j - home) % len(places) + 1.3 * rng.random()) / len(places)
            for p, home in zip(people, [*homes, 0], strict=False)
            for j, q in enumerate(places)
        }
    noise = rng.choice([0, 0.3]) if opposed else 100
    keep = rng.choice([1, 1, 0.9] if opposed else [1, 0.8, 0.4])

    def listed(names, key):
        return in_tiers(rng, sorted((n for n in names if rng.random() < keep), key=key), ties)

    return {
        "left": {p: listed(places, lambda q, p=p: liking[p, q]) for p in people},
        "right": {
            q: listed(people, lambda p, q=q: noise * rng.random() - liking[p, q]) for q in places
        },
        "capacities": dict(zip(places, seats, strict=True)),
    }


def one_sided_market(rng, *, ties=False, most=6):
    """Arguments for from_dicts, with lists that are alike enough to compete."""
    places, noise = [f"q{i}" for i in range(rng.randint(1, most - 1))], rng.choice([1, 3, 100])
    keep, sizes = rng.choice([1, 0.7, 0.4]), rng.choice([[1], [0, 1, 1, 2, 3], [1, 2, 10**30]])

    def listed():
        row = sorted(places, key=lambda q: places.index(q) + noise * rng.random())
        return in_tiers(rng, [q for q in row if rng.random() < keep], ties)

    left = {f"p{i}": listed() for i in range(rng.randint(0, most))}
    return {"left": left, "right": None, "capacities": {q: rng.choice(sizes) for q in places}}


def in_tiers(rng, names, ties):
    tiers, tie = [], rng.choice([0, 0.3, 0.7]) if ties else 0
    for name in names:
        if tiers and rng.random() < tie:
            tiers[-1].append(name)
        else:
            tiers.append([name])
    return [tier[0] if len(tier) == 1 else sorted(tier) for tier in tiers]


seeds = st.integers(0, 2**32)


def small_markets(**shape):
    return seeds.map(lambda seed: random_market(random.Random(seed), **shape))


def shuffled(arguments, rng):
    """The same market with its rows, and the names inside each tie, in another order."""

    def mixed(items):
        return rng.sample(list(items), len(items))

    def side(lists):
        return {
            name: [mixed(tier) if isinstance(tier, list) else tier for tier in row]
            for name, row in mixed(lists.items())
        }

    return {
        "left": side(arguments["left"]),
        "right": arguments["right"] and side(arguments["right"]),
        "capacities": dict(mixed(arguments["capacities"].items())),
    }


def with_rules(rng, arguments, rules, ties=False, share=0.55):
    """The market with a random mix of these rules."""
    people, places = list(arguments["left"]), list(arguments["capacities"])
    mix = [rule for rule in rules if rng.random() < share and people and places]
    arguments = dict(arguments)
    if "supervisors" in mix:
        names = [f"s{i}" for i in range(rng.randint(1, len(places) // 2 + 1))]
        boss = {q: rng.choice(names + [None] * (arguments["right"] is None)) for q in places}
        arguments["supervisors"] = {
            s: {
                "capacity": rng.choice([0, 1, 2, 2, 3, 3, 4]),
                "places": [q for q in places if boss[q] == s],
            }
            for s in names
        }
        if arguments["right"] is not None:
            kept = [p for p in people if rng.random() < 0.95]
            arguments["right"] = {
                s: in_tiers(rng, rng.sample(kept, len(kept)), ties) for s in names
            }
    if "minimums" in mix:
        arguments["minimums"] = {
            q: min(rng.choice([1, 1, 2, 2, 3]), arguments["capacities"][q] + (rng.random() < 0.05))
            for q in places
            if rng.random() < 0.5
        }
        if arguments["right"] is None and rng.random() < 0.5:
            arguments["may_close"] = True
            arguments["capacities"] = {q: rng.randint(2, 4) for q in places}
            arguments["minimums"] = {q: rng.randint(1, 3) for q in places}
    if "pinned" in mix:
        roomy = [q for q in places if arguments["capacities"][q]] or places
        chosen = rng.sample(people, min(len(people), rng.randint(1, 2)))
        arguments["pinned"] = {p: rng.choice(roomy) for p in chosen}
    if "forbidden" in mix:
        arguments["forbidden"] = [(rng.choice(people), rng.choice(places)) for _ in range(3)]
    if "leftovers" in mix:
        arguments["leftovers"] = True
    return arguments


def several_market(rng, is_two_sided, rules, ties=True):
    """Arguments for from_dicts, with loads and a random mix of these rules."""
    people = [f"p{i}" for i in range(rng.randint(2, 3) + (rng.random() < 0.2))]
    places = [f"q{i}" for i in range(rng.randint(2, 4))]

    def side(owners, targets):
        rows = {
            o: [t for t in rng.sample(targets, len(targets)) if rng.random() < 0.85] for o in owners
        }
        return {owner: in_tiers(rng, row, ties) for owner, row in rows.items()}

    arguments = {
        "left": side(people, places),
        "right": side(places, people) if is_two_sided else None,
        "capacities": {q: rng.choice([0, 1, 1, 1, 2, 2, 2, 3]) for q in places},
    }
    arguments = with_rules(rng, arguments, rules, ties, share=0.3)
    mix = [rule for rule in rules if rng.random() < 0.5]
    loads = [0, 1, 2, 2, 2, 3, 3, *[(1, 2), (2, 2), (1, 1)] * ("least" in mix)]
    if rng.random() < 0.85:
        arguments["loads"] = {p: rng.choice(loads) for p in people}
    if "pinned" in arguments and rng.random() < 0.4:
        arguments["pinned"][people[0]] = rng.sample(places, 2)
    if "may_close" in mix and "minimums" in arguments:
        arguments["may_close"] = True
    if "timetable" in mix:
        n_activities, n_times = rng.choice([(0, 1), (1, 0), (1, 1), (1, 2)])
        arguments["timetable"] = {
            q: {"activity": rng.choice("ab")} if n_activities and rng.random() < 0.7 else {}
            for q in places
        }
        for entry in arguments["timetable"].values():
            entry["times"] = rng.sample("xyz", rng.randint(0, n_times) or min(n_times, 1))
    if "points" in mix:
        arguments["points"] = rng.choice([[10, 6, 3], [1, 0], [2.5, 2.5, -1], "scores", "scores"])
    if arguments.get("points") == "scores":
        scale = rng.choice([[1, 2, 3, 5, 8], [-1.5, 0, 0.000001, 0.25, 0.333333, 7]])
        for lists in filter(None, (arguments["left"], arguments["right"])):
            for owner, row in lists.items():
                names = [n for tier in row for n in (tier if isinstance(tier, list) else [tier])]
                lists[owner] = {name: rng.choice(scale) for name in names}
    return arguments


GROUP_RULES = (
    "together",
    "apart",
    "sizes",
    "open_to",
    "quotas",
    "withdrawn",
    "if-free",
    "some close",
)


def with_group_rules(rng, arguments, rules=GROUP_RULES, share=0.35):
    """The market with a random mix of the rules about who goes with whom."""
    people, places = list(arguments["left"]), list(arguments["capacities"])
    mix, arguments = [rule for rule in rules if rng.random() < share], dict(arguments)

    def group():
        return rng.sample(people, min(len(people), rng.choice([2, 2, 3])))

    if "together" in mix:
        groups = [group() for _ in range(rng.choice([1, 1, 2]))]
        is_partial = "loads" in arguments and rng.random() < 0.4
        arguments["together"] = [{"people": g, "least": 1} if is_partial else g for g in groups]
    if "apart" in mix:
        arguments["apart"] = [group() for _ in range(rng.choice([1, 2]))]
    if "sizes" in mix:
        arguments["sizes"] = {p: rng.choice([1, 2, 2, 3]) for p in group()}
    if {"sizes", "together"} & {*mix}:
        seats = arguments["capacities"].items()
        arguments["capacities"] = {q: rng.choice([n + 1, n + 1, n + 2, None]) for q, n in seats}
    if {"open_to", "quotas", "kinds"} & {*mix}:
        arguments["kinds"] = {
            p: [rng.choice("fm"), *rng.sample([1, 2], rng.randint(0, 1))] for p in people
        }
    if "open_to" in mix:
        arguments["open_to"] = {q: rng.sample(["f", "m", 1], 2) for q in rng.sample(places, 2)}
    if "quotas" in mix:
        bounds = [(None, 0), (None, 1), (0, 1), (None, 2), (1, None), (1, 1), (1, 2), (2, None)]
        arguments["quotas"] = {
            q: {kind: rng.choice(bounds) for kind in rng.sample(["f", "m", 1], rng.randint(1, 2))}
            for q in rng.sample(places, rng.randint(1, 2))
        }
    if "withdrawn" in mix:
        arguments["withdrawn"] = [rng.choice(people + places)]
    if "if-free" in mix:
        arguments["even"] = "if-free"
    if "some close" in mix and {"quotas", "minimums"} & {*arguments}:
        arguments["may_close"] = rng.choice([True, rng.sample(places, 2)])
    if arguments.get("leftovers") and rng.random() < share:
        arguments["leftovers"] = "fill"
    return arguments


def mixed_market(rng, is_two_sided=False, without=()):
    """Arguments for from_dicts, under any of the rules. About half have one place each."""
    rules = "supervisors", "minimums", "pinned", "forbidden", "leftovers", "may_close", "points"
    if rng.random() < 0.5:
        rules = [r for r in (*rules, "least", "timetable") if r not in without]
        arguments = several_market(rng, is_two_sided, rules)
    else:
        people, places = [f"p{i}" for i in range(rng.randint(3, 5))], ["q0", "q1", "q2"]

        def listed(names, noise):
            row = sorted(names, key=lambda name: names.index(name) + noise * rng.random())
            return in_tiers(rng, [name for name in row if rng.random() < 0.85], rng.random() < 0.3)

        arguments = {
            "left": {p: listed(places, 3) for p in people},
            "right": {q: listed(people, 100) for q in places} if is_two_sided else None,
            "capacities": {q: rng.choice([1, 1, 2, 2, 3]) for q in places},
            "points": rng.choice([None, None, None, [10, 6, 3], [2, 1]]),
        }
        arguments = with_rules(rng, arguments, [r for r in rules if r not in without], True, 0.22)
    return with_group_rules(rng, arguments, [r for r in GROUP_RULES if r not in without])


def market_for(method, seed, ties=None, rules=None, most=5):
    rng, record = random.Random(seed), em.methods()[method]
    ties = rng.random() < 0.5 if ties is None else ties
    if "one-sided" in record.markets and (len(record.markets) == 1 or rng.random() < 0.5):
        arguments = one_sided_market(rng, ties=ties, most=most)
    else:
        arguments = random_market(
            rng, ties=ties, capacities="capacities" in record.markets, most=most
        )
    return with_rules(rng, arguments, rules or record.rules, ties)


def with_reserves(rng, ties=False):
    arguments = random_market(rng, ties=ties, most=7)
    capacities = {
        q: min(seats + rng.randint(0, 1), 4) for q, seats in arguments["capacities"].items()
    }
    reserves = {q: {} for q in capacities}
    for place, seats in capacities.items():
        for kind in rng.choices("abc", k=rng.randint(0, seats)):
            reserves[place][kind] = reserves[place].get(kind, 0) + 1
    kinds = {p: rng.sample("abc", rng.choice([0, 1, 1, 2])) for p in arguments["left"]}
    return arguments | {"capacities": capacities, "kinds": kinds, "reserves": reserves}


def pairs_of(result):
    return frozenset((p, q) for p, held in result.assignments.items() for q in held)
