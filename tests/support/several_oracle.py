"""Brute force for several places each, from the definitions. Imports nothing from evenmatch."""

from collections import Counter
from fractions import Fraction
from functools import cached_property
from itertools import combinations, product
from math import inf

from oracle import ranks


def exact(number):
    return Fraction(str(round(number, 6)))


def by_score(row):
    scores = sorted(set(row.values()), reverse=True)
    return {name: scores.index(score) for name, score in row.items()}


class SeveralOracle:
    """It takes what `to_dicts` gives. A matching is a frozenset of (person, place)."""

    def __init__(self, left, right, capacities, points=None, **rules):
        self.capacities = {q: inf if seats is None else seats for q, seats in capacities.items()}
        self.points, self.is_one_sided = points, right is None
        self.supervisors, self.timetable = rules.get("supervisors", {}), rules.get("timetable", {})
        self.boss = {q: name for name, s in self.supervisors.items() for q in s["places"]}
        right = right and {q: right[self.boss.get(q, q)] for q in capacities}
        self.scores = left, right
        self.left, self.right = (
            side
            and ({n: by_score(r) for n, r in side.items()} if points == "scores" else ranks(side))
            for side in self.scores
        )
        self.right = self.right or {q: dict.fromkeys(left, 0) for q in capacities}
        loads = {p: rules.get("loads", {}).get(p, 1) for p in left}
        self.loads = {
            p: load if isinstance(load, tuple) else (0, load) for p, load in loads.items()
        }
        self.minimums, closing = rules.get("minimums", {}), rules.get("may_close", ())
        self.may_close = set(capacities if closing is True else closing)
        self.forbidden, self.leftovers = set(rules.get("forbidden", ())), rules.get("leftovers")
        self.size = {p: rules.get("sizes", {}).get(p, 1) for p in left}
        self.kinds = {p: set(rules.get("kinds", {}).get(p, ())) for p in left}
        self.withdrawn, open_to = set(rules.get("withdrawn", ())), rules.get("open_to", {})
        self.forbidden |= {
            (p, q)
            for p, q in product(left, capacities)
            if {p, q} & self.withdrawn or (q in open_to and not self.kinds[p] & {*open_to[q]})
        }
        self.quotas = [
            (q, kind, least or 0, inf if most is None else most)
            for q, row in rules.get("quotas", {}).items()
            for kind, (least, most) in row.items()
            if q not in self.withdrawn
        ]
        together = [g if isinstance(g, dict) else {"people": g} for g in rules.get("together", ())]
        together = [({*g["people"]} - self.withdrawn, g.get("least")) for g in together]
        self.together = [(people, least) for people, least in together if len(people) > 1]
        self.apart, self.is_even = rules.get("apart", ()), "even" in rules
        self.pinned = frozenset(
            (p, q)
            for p, held in rules.get("pinned", {}).items()
            for q in (held if isinstance(held, list) else [held])
        )

    def is_listed(self, person, place):
        return place in self.left[person] and person in self.right[place]

    def may_hold(self, person, places):
        entries = [self.timetable.get(q, {}) for q in places]
        taken = [("activity", e["activity"]) for e in entries if "activity" in e]
        taken += [("time", t) for e in entries for t in e.get("times", ())]
        is_allowed = not any((person, q) in self.forbidden for q in places)
        return is_allowed and len(places) <= self.loads[person][1] and len(set(taken)) == len(taken)

    def heads(self, pairs, places, kind=None):
        there = (p for p, q in pairs if q in places and kind in (None, *self.kinds[p]))
        return sum(self.size[p] for p in there)

    def fits(self, pairs):
        return (
            all(self.heads(pairs, [q]) <= seats for q, seats in self.capacities.items())
            and all(
                self.heads(pairs, s["places"]) <= s["capacity"] for s in self.supervisors.values()
            )
            and all(self.heads(pairs, [q], kind) <= most for q, kind, _, most in self.quotas)
            and not any(
                (a, q) in pairs and (b, q) in pairs
                for people in self.apart
                for a, b in combinations(people, 2)
                for q in self.capacities
            )
        )

    def has_least(self, pairs):
        counts, closed = Counter(p for p, _ in pairs), self.may_close - {q for _, q in pairs}
        needs = [(q, None, least, inf) for q, least in self.minimums.items()] + self.quotas
        return (
            all(counts[p] >= least for p, (least, _) in self.loads.items())
            and all(q in closed or self.heads(pairs, [q], k) >= least for q, k, least, _ in needs)
            and all(self.are_together(pairs, *group) for group in self.together)
        )

    def are_together(self, pairs, people, least):
        held = [frozenset(self.held(pairs, p)) for p in people]
        return len({*held}) == 1 if least is None else len(frozenset.intersection(*held)) >= least

    def is_valid(self, pairs):
        return (
            self.pinned <= pairs
            and (self.leftovers or all(self.is_listed(*pair) for pair in pairs - self.pinned))
            and all(self.may_hold(p, self.held(pairs, p)) for p in self.left)
            and self.fits(pairs)
            and self.has_least(pairs)
        )

    def held(self, pairs, person):
        return [q for p, q in pairs if p == person]

    def extended(self, pairs, with_listed):
        def options(p):
            held = self.held(pairs, p)
            free = [
                q for q in self.capacities if q not in held and self.is_listed(p, q) == with_listed
            ]
            more = (extra for k in range(len(free) + 1) for extra in combinations(free, k))
            return [[(p, q) for q in extra] for extra in more if self.may_hold(p, [*held, *extra])]

        wholes = (pairs.union(*extras) for extras in product(*map(options, self.left)))
        return filter(self.fits, wholes)

    @cached_property
    def matchings(self):
        """With the pins and without leftovers, whatever the minimums and least loads."""
        return list(self.extended(self.pinned, with_listed=True))

    def can_complete(self, pairs):
        with_leftovers = self.extended(pairs, with_listed=False) if self.leftovers else ()
        return self.has_least(pairs) or any(map(self.has_least, with_leftovers))

    def without_leftovers(self, pairs):
        return frozenset(pair for pair in pairs if pair in self.pinned or self.is_listed(*pair))

    def rounds(self, pairs):
        counts = Counter(p for p, _ in pairs).items()
        return [-sum(self.size[p] for p, n in counts if n > k) for k in range(len(self.capacities))]

    def worth(self, side, person, place):
        """Points, or else the most tiers less the rank."""
        if not self.is_listed(person, place):
            return 0
        owner, other = (place, person) if side else (person, place)
        lists = self.right if side else self.left
        if self.points == "scores":
            return exact(self.scores[side][owner][other])
        if self.points:
            return exact(self.points[min(lists[owner][other], len(self.points) - 1)])
        return 1 + max(r for row in lists.values() for r in row.values()) - lists[owner][other]

    def objective(self, pairs, method, weight=0.5):
        """Least is best."""
        listed = [(p, q) for p, q in pairs if self.is_listed(p, q) for _ in range(self.size[p])]
        costs = [self.left[p][q] for p, q in listed], [self.right[q][p] for p, q in listed]
        profile = [costs[0].count(rank) for rank in range(len(self.capacities))]
        if method in ("greedy", "generous"):
            return [-n for n in profile] if method == "greedy" else profile[::-1]
        if self.points or method == "max-min":
            costs = [
                [-self.worth(side, *pair) for pair in listed]
                for side in (0, 1)[: 1 + (method == "blend")]
            ]
        if method == "max-min":
            each = [sum(self.worth(0, p, q) for q in self.held(pairs, p)) for p, _ in pairs]
            return [-min(each, default=0), sum(costs[0])]
        if method == "blend":
            return [exact(weight) * sum(costs[0]) + (1 - exact(weight)) * sum(costs[1])]
        return [sum(costs[0])]

    def score(self, pairs, method, **options):
        squares = [sum(self.heads(pairs, [q]) ** 2 for q in self.capacities)] * self.is_even
        return self.rounds(pairs), self.objective(pairs, method, **options) + squares

    def best(self, method, having=frozenset(), **options):
        """None if the rules allow no matching that has these pairs."""
        allowed = (pairs for pairs in self.matchings if having <= pairs)
        ordered = sorted(allowed, key=lambda pairs: self.score(pairs, method, **options))
        found = next(filter(self.can_complete, ordered), None)
        return None if found is None else self.score(found, method, **options)

    def blocking_pairs(self, pairs):
        """Of a valid matching without leftovers."""
        wishes = ((p, q) for p, row in self.left.items() for q in row if (p, q) not in pairs)
        return (pair for pair in wishes if self.is_listed(*pair) and self.could_take(pairs, *pair))

    def is_stable(self, pairs):
        return not any(self.blocking_pairs(pairs))

    def could_take(self, pairs, person, place):
        free = pairs - self.pinned
        worse = [
            q for q in self.held(free, person) if self.left[person][q] > self.left[person][place]
        ]
        ranker, ranks = self.boss.get(place, place), self.right[place]
        ousted = [
            (p, q) for p, q in free if self.boss.get(q, q) == ranker and ranks[p] > ranks[person]
        ]
        for given_up, other in product([None, *worse], [None, *ousted]):
            after = pairs - {(person, given_up), other} | {(person, place)}
            if self.is_one_sided and self.is_valid(after):
                return True
            is_closed = place in self.may_close and self.minimums.get(place, 0) > 1
            is_closed = is_closed and all(q != place for _, q in pairs)
            is_open = not self.is_one_sided and not is_closed and self.fits(after)
            if is_open and self.may_hold(person, self.held(after, person)):
                return True
        return False

    def draft(self, order):
        """For strict lists. Someone's pins are their first picks."""
        pairs = self.pinned
        for round_ in range(len(self.capacities)):
            for p in order[:: -1 if round_ % 2 else 1]:
                held = self.held(pairs, p)
                for q in self.left[p] if len(self.held(self.pinned, p)) <= round_ else ():
                    if (
                        q not in held
                        and self.may_hold(p, [*held, q])
                        and self.fits(pairs | {(p, q)})
                    ):
                        pairs |= {(p, q)}
                        break
        return pairs
