"""One-sided procedures as their sources state them, on dicts. Imports nothing from evenmatch."""

from collections import deque
from fractions import Fraction


def lo_and_wilson(name, lists, seats, order, drop):
    """The pairs, and every proposal. With one seat each, this is the paper with its errata."""
    line, members, made = deque(order), {place: [] for place in seats}, []
    tried, accepted_now, refuses = dict.fromkeys(lists, 0), set(), set()
    while line:
        person = line.popleft()
        if tried[person] == len(lists[person]):
            continue
        place = lists[person][tried[person]]
        tried[person] += 1
        made.append((person, place))
        if len(members[place]) < seats[place]:
            members[place].append(person)
            accepted_now.add(person)
            if name[0] == "t":
                tried, accepted_now, refuses = dict.fromkeys(lists, 0), set(), set()
            continue
        if name[1] == "l":
            may_go = [] if (place, person) in refuses else members[place]
        else:
            may_go = [member for member in members[place] if member not in accepted_now]
        left_over = may_go[0 if drop == "first-in" else -1] if may_go else person
        if may_go:
            members[place] = [*(m for m in members[place] if m != left_over), person]
            refuses.add((place, left_over))
            accepted_now.add(person)
        (line.append if name[2] == "q" else line.appendleft)(left_over)
    return {person: place for place in seats for person in members[place]}, made


def serial(lists, seats, order):
    pairs = {}
    for person in order:
        free = [
            place for place in lists[person] if list(pairs.values()).count(place) < seats[place]
        ]
        pairs |= {person: free[0]} if free else {}
    return pairs


def boston(lists, priorities, seats, adaptive):
    pairs, seats, lists = {}, dict(seats), dict(lists)
    while any(lists.values()):
        if adaptive:
            lists = {
                p: [q for q in row if seats[q] and p in priorities[q]] for p, row in lists.items()
            }
        for place, priority in priorities.items():
            admitted = [p for p in priority if lists.get(p, [])[:1] == [place]][: seats[place]]
            pairs |= dict.fromkeys(admitted, place)
            seats[place] -= len(admitted)
        lists = {person: row[1:] for person, row in lists.items() if person not in pairs}
    return pairs


def top_trading_cycles(lists, priorities, seats, order, start):
    pairs, seats, remaining = {}, dict(seats), list(order)
    while remaining:
        wants = {
            p: next((q for q in lists[p] if seats[q] and p in priorities[q]), None)
            for p in remaining
        }
        if None in wants.values():
            remaining = [person for person in remaining if wants[person]]
            continue

        def owner(place, remaining=remaining):
            tenants = [person for person in remaining if start.get(person) == place]
            return (tenants + [person for person in priorities[place] if person in remaining])[0]

        path = [remaining[-1]]
        while (following := owner(wants[path[-1]])) not in path:
            path.append(following)
        for person in path[path.index(following) :]:
            pairs[person] = wants[person]
            seats[wants[person]] -= 1
        remaining = [person for person in remaining if person not in pairs]
    return pairs


def eating(lists, seats):
    stock, time = {place: Fraction(count) for place, count in seats.items()}, 0
    eaten = {(person, place): 0 for person in lists for place in seats}
    while time < 1:
        plates = [(p, q) for p, row in lists.items() for q in [q for q in row if stock[q]][:1]]
        busy = [place for _, place in plates]
        step = min([1 - time, *(stock[place] / busy.count(place) for place in busy)])
        for person, place in plates:
            eaten[person, place] += step
            stock[place] -= step
        time += step
    return eaten
