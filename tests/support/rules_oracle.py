"""Brute force for markets with rules, from the definitions. Imports nothing from evenmatch."""

from collections import Counter
from functools import cached_property
from itertools import product
from math import inf

from oracle import ranks


class RulesOracle:
    def __init__(
        self,
        left,
        right,
        capacities,
        supervisors=(),
        minimums=(),
        may_close=False,
        pinned=(),
        forbidden=(),
        leftovers=False,
        may_block=False,
    ):
        self.may_block = may_block or right is None
        self.left, self.capacities = ranks(left), capacities
        self.supervisors, self.minimums = dict(supervisors), Counter(dict(minimums))
        self.pinned, self.forbidden = dict(pinned), set(forbidden)
        self.may_close, self.leftovers = may_close, leftovers
        self.boss = {q: name for name, s in self.supervisors.items() for q in s["places"]}
        self.is_one_sided = right is None
        self.right = {
            q: dict.fromkeys(left, 0) if right is None else ranks(right)[self.boss.get(q, q)]
            for q in capacities
        }

    def is_listed(self, person, place):
        return place in self.left[person] and person in self.right[place]

    def choices(self, person):
        listed = [q for q in self.left[person] if self.is_listed(person, q)]
        return [q for q in listed if (person, q) not in self.forbidden]

    def fits(self, pairs):
        sizes, loads = Counter(pairs.values()), Counter(map(self.boss.get, pairs.values()))
        return (
            all(sizes[q] <= seats for q, seats in self.capacities.items())
            and all(loads[name] <= s["capacity"] for name, s in self.supervisors.items())
            and not self.forbidden & set(pairs.items())
        )

    def has_minimums(self, pairs):
        sizes = Counter(pairs.values())
        return all(
            sizes[q] >= least or (self.may_close and sizes[q] == 0)
            for q, least in self.minimums.items()
        )

    def is_valid(self, pairs):
        unlisted = [
            p for p, q in pairs.items() if p not in self.pinned and not self.is_listed(p, q)
        ]
        has_pins = all(pairs.get(p) == q for p, q in self.pinned.items())
        is_within = self.fits(pairs) and self.has_minimums(pairs)
        return is_within and has_pins and (self.leftovers or not unlisted)

    def extended(self, pairs, people, places_for):
        for places in product(*([None, *places_for(p)] for p in people)):
            whole = pairs | {p: q for p, q in zip(people, places, strict=True) if q is not None}
            if self.fits(whole):
                yield whole

    def completions(self, pairs):
        """The valid ways of adding leftovers."""
        waiting = [p for p in self.left if p not in pairs] if self.leftovers else []
        return filter(self.has_minimums, self.extended(pairs, waiting, lambda _: self.capacities))

    @cached_property
    def matchings(self):
        """Within the caps, whatever the minimums. They have pins, and no leftovers."""
        free = [p for p in self.left if p not in self.pinned]
        return list(self.extended(self.pinned, free, self.choices))

    @cached_property
    def solutions(self):
        stable = [m for m in self.matchings if self.may_block or not self.blocking_pairs(m)]
        return [m for m in stable if next(self.completions(m), None) is not None]

    def without_leftovers(self, pairs):
        return {p: q for p, q in pairs.items() if p in self.pinned or self.is_listed(p, q)}

    def rank(self, pairs, person):
        return self.left[person].get(pairs.get(person), inf)

    def blocking_pairs(self, pairs):
        """As Abraham, Irving and Manlove define them, with the pinned out of reach."""
        free = [p for p in self.left if p not in self.pinned]
        wishes = [(p, q) for p in free for q in self.choices(p)]
        return {
            (p, q)
            for p, q in wishes
            if self.left[p][q] < self.rank(pairs, p) and self.would_take(pairs, p, q)
        }

    def would_take(self, pairs, person, place):
        def outranks(members):
            rivals = [other for other in members if other not in self.pinned]
            return any(self.right[place][person] < self.right[place][other] for other in rivals)

        members = [p for p, q in pairs.items() if q == place]
        if len(members) >= self.capacities[place]:
            return outranks(members)
        if place not in self.boss:
            return True
        theirs = [p for p, q in pairs.items() if self.boss.get(q) == self.boss[place]]
        has_room = len(theirs) < self.supervisors[self.boss[place]]["capacity"]
        return has_room or person in theirs or outranks(theirs)

    def cost(self, pairs, objective):
        listed = [(p, q) for p, q in pairs.items() if self.is_listed(p, q)]
        left, right = [self.left[p][q] for p, q in listed], [self.right[q][p] for p, q in listed]
        profile = [left.count(rank) for rank in range(len(self.capacities))]
        return {
            "left": sum(left),
            "total": sum(left),
            "right": sum(right),
            "egalitarian": sum(left) + sum(right),
            "sex_equality": abs(sum(left) - sum(right)),
            "balance": max(sum(left), sum(right)),
            "regret": max(left + right, default=0),
            "blend": sum(left) + sum(right),
            "max-min": (inf if len(listed) < len(pairs) else max(left, default=0), sum(left)),
            "greedy": [-count for count in profile],
            "generous": profile[::-1],
        }[objective]

    def score(self, pairs, objective):
        pairs = self.without_leftovers(pairs)
        return -len(pairs), self.cost(pairs, objective)

    def best(self, objective):
        return min(self.score(pairs, objective) for pairs in self.solutions)
