"""Slow, obvious answers on plain dicts. Imports nothing from evenmatch."""

from fractions import Fraction
from itertools import zip_longest
from math import inf


def ranks(lists):
    return {
        owner: {
            name: rank
            for rank, tier in enumerate(row)
            for name in (tier if isinstance(tier, list) else [tier])
        }
        for owner, row in lists.items()
    }


class Oracle:
    def __init__(self, left, right=None, capacities=1):
        self.left = ranks(left)
        if right is None:
            right = {place: [list(left)] for place in capacities}
        self.right = ranks(right)
        self.capacities = {
            place: capacities.get(place, 1) if isinstance(capacities, dict) else capacities
            for place in right
        }

    def acceptable(self, person):
        return [place for place in self.left[person] if person in self.right[place]]

    def matchings(self):
        found = [{}]
        for person in self.left:
            found += [
                {**pairs, person: place}
                for pairs in found
                for place in self.acceptable(person)
                if list(pairs.values()).count(place) < self.capacities[place]
            ]
        return found

    def person_rank(self, pairs, person):
        return self.left[person][pairs[person]] if person in pairs else inf

    def place_ranks(self, pairs, place):
        return sorted(self.right[place][person] for person in pairs if pairs[person] == place)

    def blocks(self, pairs, person, place):
        if self.left[person][place] >= self.person_rank(pairs, person):
            return False
        members = self.place_ranks(pairs, place)
        has_room = len(members) < self.capacities[place]
        return has_room or any(self.right[place][person] < rank for rank in members)

    def blocking_pairs(self, pairs):
        for person in self.left:
            yield from (
                (person, p) for p in self.acceptable(person) if self.blocks(pairs, person, p)
            )

    def is_stable(self, pairs):
        return (
            all(place in self.acceptable(person) for person, place in pairs.items())
            and all(len(self.place_ranks(pairs, p)) <= c for p, c in self.capacities.items())
            and not any(self.blocking_pairs(pairs))
        )

    def stable_matchings(self):
        return [pairs for pairs in self.matchings() if not any(self.blocking_pairs(pairs))]

    def stable_matchings_by_search(self):
        """The same as `stable_matchings`, for larger markets: CP-SAT lists the definition."""
        from ortools.sat.python import cp_model

        model = cp_model.CpModel()
        paired = {(p, q): model.new_bool_var("") for p in self.left for q in self.acceptable(p)}
        for person in self.left:
            model.add_at_most_one(paired[person, place] for place in self.acceptable(person))
        for place, seats in self.capacities.items():
            seats = min(seats, len(self.left) + 1)
            rivals = {p: self.right[place][p] for p in self.left if (p, place) in paired}
            model.add(sum(paired[p, place] for p in rivals) <= seats)
            for person, rank in rivals.items():
                own = self.left[person]
                content = [
                    paired[person, q] for q in self.acceptable(person) if own[q] <= own[place]
                ]
                as_good = sum(paired[p, place] for p in rivals if rivals[p] <= rank)
                model.add(as_good >= seats).only_enforce_if([~choice for choice in content])
        found = []

        class Collector(cp_model.CpSolverSolutionCallback):
            def on_solution_callback(self):
                found.append(dict(pair for pair, chosen in paired.items() if self.value(chosen)))

        solver = cp_model.CpSolver()
        solver.parameters.enumerate_all_solutions = True
        solver.parameters.num_workers = 1
        assert solver.solve(model, Collector()) == cp_model.OPTIMAL
        return found

    def costs(self, pairs):
        left = [self.left[person][place] for person, place in pairs.items()]
        right = [self.right[place][person] for person, place in pairs.items()]
        return {
            "left": sum(left),
            "right": sum(right),
            "egalitarian": sum(left) + sum(right),
            "sex_equality": abs(sum(left) - sum(right)),
            "balance": max(sum(left), sum(right)),
            "regret": max(left + right, default=0),
        }

    def objective(self, name, among):
        """The function that a method minimises over the matchings `among`."""
        if name != "concession":
            return lambda pairs: self.costs(pairs)[name]
        spans = {side: [self.costs(pairs)[side] for pairs in among] for side in ("left", "right")}
        return lambda pairs: max(
            Fraction(self.costs(pairs)[side] - min(span), max(span) - min(span) or 1)
            for side, span in spans.items()
        )

    def changes(self, before, after, side):
        """(old rank, new rank) for each person, or each seat, or both."""
        people = [(self.person_rank(before, p), self.person_rank(after, p)) for p in self.left]
        seats = [
            change
            for place in self.right
            for change in zip_longest(
                self.place_ranks(before, place), self.place_ranks(after, place), fillvalue=inf
            )
        ]
        return {"left": people, "right": seats, "both": people + seats}[side]

    def harms_nobody(self, before, after, side):
        return all(new <= old for old, new in self.changes(before, after, side))

    def dominates(self, before, after, side):
        helps = any(new < old for old, new in self.changes(before, after, side))
        return helps and self.harms_nobody(before, after, side)


def replay(trace):
    """The pairs that a trace ends with. Breaking a pair that is not there is an error."""
    pairs = []
    for step in trace:
        for pair in step.broken:
            pairs.remove(pair)
        pairs += [step.formed] if step.formed else []
    return sorted(pairs)


def as_set(matchings):
    return {frozenset(getattr(pairs, "pairs", pairs).items()) for pairs in matchings}


def closed_sets(size, edges):
    found = [frozenset()]
    for element in range(size):
        needed = {before for before, after in edges if after == element}
        found += [chosen | {element} for chosen in found if needed <= chosen]
    return found
