"""Couples by brute force, and Roth and Peranson's procedure, on dicts. It imports no evenmatch."""

from itertools import product


def ranks(row):
    """A nested list is a tie."""
    tiers = (tier if isinstance(tier, list) else [tier] for tier in row)
    return {choice: rank for rank, tier in enumerate(tiers) for choice in tier}


class Clearing:
    """From the arguments of `from_dicts`. A matching is a dict of those who are placed."""

    def __init__(self, left, right, capacities, couples, pinned=(), forbidden=(), withdrawn=()):
        self.seats, self.pins = capacities, dict(pinned)
        self.theirs = {place: ranks(row) for place, row in right.items()}
        self.barred = lambda *pair: pair in forbidden or not set(pair).isdisjoint(withdrawn)
        self.lists = {(one,): {(p,): r for p, r in ranks(row).items()} for one, row in left.items()}
        for couple, row in couples.items():
            if set(couple).isdisjoint(withdrawn):
                self.lists[couple] = ranks(row)
                continue
            for k, person in enumerate(couple):
                worst_first = sorted(ranks(row).items(), key=lambda item: -item[1])
                self.lists[(person,)] = {(e[k],): rank for e, rank in worst_first if e[k]}

    def is_possible(self, who, entry):
        def may(person, place):
            if person in self.pins:
                return place == self.pins[person]
            return not place or (person in self.theirs[place] and not self.barred(person, place))

        return all(map(may, who, entry))

    def matchings(self):
        options = [
            {tuple(map(self.pins.get, who)): 0, **{e: 0 for e in row if self.is_possible(who, e)}}
            for who, row in self.lists.items()
        ]
        people = [person for who in self.lists for person in who]
        for entries in product(*options):
            places = [place for entry in entries for place in entry]
            if all(places.count(place) <= seats for place, seats in self.seats.items()):
                yield {person: p for person, p in zip(people, places, strict=True) if p}

    def free(self, place, matching):
        return self.seats[place] - list(matching.values()).count(place)

    def below(self, person, place, matching):
        """Those at the place to whom it prefers this person."""
        rank = self.theirs[place]
        there = (other for other, p in matching.items() if p == place and other not in self.pins)
        return {other for other in there if rank[person] < rank.get(other, len(rank) + 1)}

    def would_take(self, who, entry, matching):
        movers = [(r, h) for r, h in zip(who, entry, strict=True) if matching.get(r) != h]
        if len(movers) == 1:
            ((person, place),) = movers
            return not place or bool(
                self.free(place, matching) > 0 or self.below(person, place, matching) - set(who)
            )
        if entry[0] != entry[1]:
            return all(
                not h or self.free(h, matching) > 0 or self.below(r, h, matching) for r, h in movers
            )
        free, below = self.free(entry[0], matching), [self.below(*m, matching) for m in movers]
        if free > 0:
            return free > 1 or any(below)
        return any(one != other for one, other in product(*below))

    def rank(self, who, matching):
        return self.lists[who].get(tuple(map(matching.get, who)), float("inf"))

    def blocking(self, matching):
        return {
            (who, entry) if who[1:] else (*who, *entry)
            for who, row in self.lists.items()
            for entry, rank in row.items()
            if rank < self.rank(who, matching)
            and self.is_possible(who, entry)
            and self.would_take(who, entry, matching)
        }

    def best(self):
        """The fewest blocking pairs, and then the most placed."""
        blocking, less = min((len(self.blocking(m)), -len(m)) for m in self.matchings())
        return blocking, -less

    def roth_peranson(self, order, patience=200):
        """For strict lists. None if it loops."""
        matching, entered = {}, []
        for entrant in order:
            entered.append(entrant)
            applicants, places = [entrant], []
            for _ in range(patience):
                if applicants:
                    self._propose(applicants.pop(), matching, applicants, places)
                elif places:
                    applicants += self._called_back(places.pop(), entered, matching)
            if applicants or places:
                return None
        return matching

    def _propose(self, who, matching, applicants, places):
        better = (e for e, rank in self.lists[who].items() if rank < self.rank(who, matching))
        taken = (
            e for e in better if self.is_possible(who, e) and self.would_take(who, e, matching)
        )
        if (entry := next(taken, None)) is None:
            return
        places += [matching.pop(person) for person in who if person in matching]
        matching.update((person, h) for person, h in zip(who, entry, strict=True) if h)
        for place in filter(None, entry):
            while self.free(place, matching) < 0:
                there = (other for other, h in matching.items() if h == place and other not in who)
                worst = max(there, key=self.theirs[place].get)
                applicants.append(next(other for other in self.lists if worst in other))
                places += [matching.pop(person) for person in applicants[-1] if person in matching]

    def _called_back(self, place, entered, matching):
        def wants(who):
            now = self.rank(who, matching)
            return any(place in entry and rank < now for entry, rank in self.lists[who].items())

        def standing(who):
            return min(self.theirs[place].get(person, float("inf")) for person in who)

        return sorted(filter(wants, entered), key=standing, reverse=True)


def random_clearing(rng, singles, n_couples, n_places, ties=0.0, most_seats=3, longest=4):
    """The arguments of `from_dicts`."""

    def listed(choices, length):
        tiers = []
        for choice in rng.sample(choices, min(length, len(choices))):
            if tiers and rng.random() < ties:
                tiers[-1].append(choice)
            else:
                tiers.append([choice])
        return [tier if tier[1:] else tier[0] for tier in tiers]

    places = [f"h{k}" for k in range(n_places)]
    people = rng.sample([f"r{k}" for k in range(singles + 2 * n_couples)], singles + 2 * n_couples)
    entries = [*product(places, places), *product(places, [None]), *product([None], places)]
    partners = people[singles:]
    return {
        "left": {person: listed(places, rng.randint(1, 3)) for person in people[:singles]},
        "right": {place: listed(people, len(people) - (rng.random() < 0.2)) for place in places},
        "capacities": {place: rng.randint(1, most_seats) for place in places},
        "couples": {
            couple: listed(entries, rng.randint(1, longest))
            for couple in zip(partners[::2], partners[1::2], strict=True)
        },
    }
