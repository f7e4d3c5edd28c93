"""Markets in which the way that ties fall decides how many are placed."""

from markets import in_tiers


def crowded_market(rng, people, places):
    """Arguments for from_dicts: short lists, uneven popularity, and a seat for each person."""
    seats = [1] * places
    for _ in range(people - places):
        seats[rng.randrange(places)] += 1
    is_tied, grades = rng.random() < 0.5, rng.choice([2, 3, 5])

    def choices():
        order = sorted(range(places), key=lambda place: rng.random() / (place + 2))
        return in_tiers(rng, order[: rng.choice([1, 2, 3, 3])], is_tied)

    def graded():
        grade = [rng.randrange(grades) for _ in range(people)]
        return [[p for p in range(people) if grade[p] == g] for g in sorted(set(grade))]

    return {
        "left": {person: choices() for person in range(people)},
        "right": {place: graded() for place in range(places)},
        "capacities": dict(enumerate(seats)),
    }
