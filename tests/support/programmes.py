"""Small random programmes, and brute force over their subsets. It shares no logic with a solver."""

import random
from collections import Counter
from dataclasses import replace

import numpy as np

from evenmatch.core.limits import ALL, PLENTY, Bonds, Limits
from evenmatch.solvers.programme import (
    EvenSizes,
    Generous,
    Goal,
    Greedy,
    Programme,
    Total,
    WorstOff,
)

#: With these alone, the groups are two laminar families.
NESTED = ("loads", "least", "fixed", "fillers", "activities", "supervisors", "quotas")
FEATURES = (*NESTED, "times", "crossing", "unless_empty")
#: With any of these it is no flow. "sharing" is a bond with a least.
SOCIAL = ("sizes", "weights", "together", "sharing", "apart")
EVERY_FEATURE = (*FEATURES, *SOCIAL)
AIMS = (Total, WorstOff, Greedy, Generous, EvenSizes)


def random_programme(seed, features=FEATURES, people=5, places=4, pairs=12):
    """At most so many of each. Each feature is present half of the time. It may be infeasible."""
    rng = random.Random(seed)
    has = {feature for feature in features if rng.random() < 0.5}
    n, m = (rng.randint(1 if rng.random() < 0.1 else (k + 1) // 2, k) for k in (people, places))
    chosen = rng.sample(range(n * m), min(n * m, rng.randint(pairs // 2, pairs)))
    if rng.random() < 0.02:
        chosen = []
    person, place = np.divmod(np.array(sorted(chosen, key=lambda k: k // m), np.int64), m)

    def flags(feature, chance):
        return np.array([feature in has and rng.random() < chance for _ in chosen], bool)

    def numbers(count, lowest, highest):
        return np.array([rng.randint(lowest, highest) for _ in range(count)], np.int64)

    def limits(group, count, highest, needy, pair=None, homes=None):
        most = np.array([rng.choice([*range(1, highest + 1)] * 5 + [0]) for _ in range(count)])
        least = np.array([rng.randint(0, top) * (rng.random() < needy) for top in most])
        least = np.minimum(least, np.bincount(group, minlength=count) + (rng.random() < 0.05))
        frees = None
        if homes is not None and "unless_empty" in has:
            frees = np.where(numbers(count, 0, 3) > 0, homes, -1)
        if highest > 1:
            most[numbers(count, 0, 9) == 0] = PLENTY
        return Limits(group, least, most, pair=pair, unless_empty=frees)

    def some(chance):
        return np.flatnonzero([rng.random() < chance for _ in chosen])

    needy, share = 0.3 * ("least" in has), max(1, n // m)
    seats_needy = 0.7 if "unless_empty" in has else 2 * needy
    every = [
        limits(person, n, 3 if "loads" in has else 1, needy / 2),
        limits(place, m, 3 * share, seats_needy, homes=np.arange(m)),
    ]
    for feature in ("activities", "times"):
        if feature in has:
            kinds = max(2, m // 2)
            group = person * kinds + numbers(m, 0, kinds - 1)[place]
            every.append(limits(group, n * kinds, 1, 0))
    if "supervisors" in has:
        boss = numbers(m, -1, m // 3)[place]
        pair = np.flatnonzero(boss >= 0)
        every.append(limits(boss[pair], m // 3 + 1, 4 * share, needy / 2, pair))
    if "quotas" in has:
        pair = some(0.8)
        group = (2 * place + numbers(n, 0, 1)[person])[pair]
        every.append(limits(group, 2 * m, 2 * share, needy, pair, np.arange(2 * m) // 2))
    if "crossing" in has:
        groups = [some(0.35) for _ in range(3)]
        group = np.repeat(np.arange(3), [len(members) for members in groups])
        every.append(limits(group, 3, 2, needy, np.concatenate(groups)))
    is_fixed = flags("fixed", 1 / max(pairs, 1))
    is_filler = flags("fillers", 0.3) & ~is_fixed
    order = np.lexsort((is_filler, person))
    # A person's fillers come last. Only the flags move, so the groups stay as they were drawn.
    programme = Programme(person, place, is_fixed[order], is_filler[order], tuple(every))
    return _with_social(programme, has, rng)


def _with_social(programme, has, rng):
    n, m, person, place = programme.n_people, programme.n_places, programme.person, programme.place
    every, size, bonds = list(programme.limits), None, []

    def weights(count):
        return np.array([rng.choice([1, 1, 1, 2, 2, 3]) for _ in range(count)], np.int64)

    def some_people():
        """Mostly such as have a place in common."""
        there = person[place == rng.randrange(m)].tolist()
        pool = there if len(there) > 1 and rng.random() < 0.8 else range(n)
        return sorted(rng.sample(pool, min(len(pool), rng.choice([2, 2, 2, 3]))))

    if "sizes" in has:
        size, seats = weights(n), every[1]
        most = np.minimum(seats.most + rng.randint(0, 2), PLENTY)
        every[1] = seats._replace(most=most, weight=size[person])
    if "weights" in has:
        for number, limits in enumerate(every[2:], 2):
            if rng.random() < 0.6:
                most = np.minimum(limits.most + rng.randint(0, 2), PLENTY)
                every[number] = limits._replace(most=most, weight=weights(len(limits.group)))
    if "apart" in has and n > 1:
        pair = np.flatnonzero(np.isin(person, some_people()))
        every.append(Limits(place[pair], np.zeros(m, np.int64), np.ones(m, np.int64), pair=pair))
    for feature, leasts in ("together", [ALL]), ("sharing", [1, 1, 1, 1, 2]):
        if feature in has and n > 1:
            bonds += [(some_people(), rng.choice(leasts)) for _ in range(rng.choice([1, 1, 2]))]
    programme = replace(programme, limits=tuple(every), size=size)
    return with_bonds(programme, bonds) if bonds else programme


def with_bonds(programme, bonds):
    """Each is (people, least)."""
    group = np.repeat(np.arange(len(bonds)), [len(people) for people, _ in bonds])
    members = np.concatenate([people for people, _ in bonds])
    return replace(programme, bonds=Bonds(group, members, np.array([least for _, least in bonds])))


def random_goal(seed, programme, kinds=AIMS):
    """Up to three aims of these kinds, and sometimes a tie-break."""
    rng = random.Random(f"goal {seed}")
    ranks, rank, before = [], 0, None
    for person in programme.person.tolist():
        rank = rank + (rng.random() < 0.7) if person == before else int(rng.random() < 0.2)
        ranks.append(rank)
        before = person
    ranks = np.array(ranks, np.int64)
    has_no_rank = programme.is_filler | (programme.is_fixed & (rng.random() < 0.5))

    def values():
        low, high, unit = rng.choice([(0, 1, 1), (-3, 3, 1), (0, 3, 10**6), (-(10**9), 10**9, 1)])
        drawn = np.array([rng.randint(low, high) * unit for _ in ranks], np.int64)
        return np.where(programme.is_filler, 0, ranks if rng.random() < 0.2 else drawn)

    def aim(kind):
        if kind in (Greedy, Generous):
            return kind(np.where(has_no_rank, -1, ranks))
        if kind is Total:
            return Total(values() * _size_by_pair(programme))
        return kind() if kind is EvenSizes else kind(values())

    aims = tuple(aim(rng.choice(kinds)) for _ in range(rng.choice([0, 1, 1, 1, 2, 2, 3])))
    return Goal(aims, ranks if rng.random() < 0.3 else None)


def is_valid(programme, is_made):
    return bool(_are_valid(programme, np.array([is_made], bool))[0])


def rounds(programme, is_made):
    """How many people have at least one pair, at least two, and so on. More is better."""
    held = Counter(programme.person[is_made & ~programme.is_filler].tolist())
    size = [1] * programme.n_people if programme.size is None else programme.size.tolist()
    return tuple(
        sum(size[person] for person, count in held.items() if count > k)
        for k in range(max(held.values(), default=0))
    )


def standing(programme, aim, is_made):
    """A tuple for one aim. Less is better, among choices with the same rounds."""
    if isinstance(aim, Greedy | Generous):
        counts, ranks = _heads(programme, aim.ranks, is_made), range(aim.ranks.max(initial=0) + 1)
        if isinstance(aim, Greedy):
            return tuple(-counts[rank] for rank in ranks)
        return tuple(counts[rank] for rank in reversed(ranks))
    value = measure(programme, aim, is_made) or 0
    return (-value if isinstance(aim, WorstOff) else value,)


def measure(programme, aim, is_made):
    """What the aim's bound is on. None where there is no such thing, as nothing is made."""
    made = np.flatnonzero(is_made & ~programme.is_filler).tolist()
    if isinstance(aim, Total):
        return sum(int(aim.costs[pair]) for pair in made)
    if isinstance(aim, Greedy):
        return sum(n for rank, n in _heads(programme, aim.ranks, is_made).items() if rank > 0)
    if isinstance(aim, Generous):
        return max((int(aim.ranks[pair]) for pair in made if aim.ranks[pair] >= 0), default=None)
    if isinstance(aim, EvenSizes):
        return sum(size**2 for size in _heads(programme, programme.place, is_made).values())
    points = Counter()
    for pair in made:
        points[int(programme.person[pair])] += int(aim.points[pair])
    return min(points.values(), default=None)


def score(programme, goal, is_made):
    """The rounds, and then each aim's standing."""
    return rounds(programme, is_made), [standing(programme, aim, is_made) for aim in goal.aims]


def valid_choices(programme):
    """A row of flags for each."""
    count = len(programme.person)
    subsets = (np.arange(2**count)[:, np.newaxis] >> np.arange(count)) % 2 == 1
    return subsets[_are_valid(programme, subsets)]


def brute_force(programme, goal):
    """One best choice, or None if no choice is valid."""
    choices = valid_choices(programme)
    if len(choices) == 0:
        return None
    reached = [rounds(programme, choice) for choice in choices]
    most = max(reached)
    fullest = (choice for choice, theirs in zip(choices, reached, strict=True) if theirs == most)
    return min(fullest, key=lambda choice: score(programme, goal, choice)[1])


def check_best(programme, goal, solution, best):
    """Assert that the solution is proved, and as good as `best`."""
    check_valid(programme, goal, solution)
    assert solution.is_proved
    assert score(programme, goal, solution.is_made) == score(programme, goal, best)
    if goal.aims and (value := measure(programme, goal.aims[0], best)) is not None:
        assert solution.bound == value
    if goal.tie_break is not None:
        assert not _free_swaps(programme, goal, solution.is_made)


def check_valid(programme, goal, solution):
    """Assert what holds even at a time limit: it is within the limits, and nothing can be added."""
    assert is_valid(programme, solution.is_made)
    assert (solution.bound is None) == (not goal.aims)
    one_more = solution.is_made | np.eye(len(programme.person), dtype=bool)
    assert not _are_valid(programme, one_more[~solution.is_made & ~programme.is_filler]).any()


def check_bound(programme, goal, solution):
    """Assert that no choice with the solution's rounds beats its bound."""
    reached = rounds(programme, solution.is_made)
    for aim in goal.aims[:1]:
        sign = -1 if isinstance(aim, WorstOff) else 1
        for choice in valid_choices(programme):
            value = measure(programme, aim, choice)
            if value is not None and rounds(programme, choice) == reached:
                assert sign * solution.bound <= sign * value


def check_losses(programme, goal, solution):
    """Assert that no choice with the same rounds makes a pair for less than its least loss."""
    if solution.least_losses is None:
        return
    aim, reached = goal.aims[0], rounds(programme, solution.is_made)
    assert isinstance(aim, Total)
    assert solution.least_losses.min(initial=0) >= 0
    for choice in valid_choices(programme):
        if rounds(programme, choice) == reached:
            loss = measure(programme, aim, choice) - measure(programme, aim, solution.is_made)
            assert solution.least_losses[choice].max(initial=0) <= loss


def _size_by_pair(programme):
    person = programme.person
    return np.ones(len(person), np.int64) if programme.size is None else programme.size[person]


def _heads(programme, keys, is_made):
    """By key, how many people the pairs that are made count as, fillers apart."""
    made = is_made & ~programme.is_filler
    return Counter(np.repeat(keys[made], _size_by_pair(programme)[made]).tolist())


def _free_swaps(programme, goal, is_made):
    swaps, now = [], score(programme, goal, is_made)
    for old in np.flatnonzero(is_made & ~programme.is_filler):
        is_lower = (programme.person == programme.person[old]) & (
            goal.tie_break < goal.tie_break[old]
        )
        for new in np.flatnonzero(is_lower & ~is_made & ~programme.is_filler):
            swapped = is_made.copy()
            swapped[[old, new]] = False, True
            if is_valid(programme, swapped) and score(programme, goal, swapped) == now:
                swaps.append((old, new))
    return swaps


def _are_valid(programme, choices):
    valid = choices[:, programme.is_fixed].all(axis=1)
    for limits in programme.limits:
        pair = np.arange(len(programme.person)) if limits.pair is None else limits.pair
        weight = np.ones(len(pair), np.int64) if limits.weight is None else limits.weight
        for group, (least, most) in enumerate(zip(limits.least, limits.most, strict=True)):
            count = choices[:, pair[limits.group == group]] @ weight[limits.group == group]
            is_enough = count >= least
            if limits.unless_empty is not None and limits.unless_empty[group] >= 0:
                is_enough |= ~choices[:, programme.place == limits.unless_empty[group]].any(axis=1)
            valid &= is_enough & (count <= most)
    if (bonds := programme.bonds) is not None:
        is_at = np.zeros((len(choices), programme.n_people, programme.n_places), bool)
        is_at[:, programme.person, programme.place] = choices
        for group, least in enumerate(bonds.least):
            theirs = is_at[:, bonds.person[bonds.group == group]]
            common, used = theirs.all(axis=1).sum(axis=1), theirs.any(axis=1).sum(axis=1)
            valid &= common == used if least == ALL else common >= least
    return valid
