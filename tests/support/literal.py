"""The papers' procedures, line by line, on dicts and sets. Imports nothing from evenmatch.

`lists` holds everyone's strict list, so the two sides' names must differ.
"""

from itertools import chain, cycle, product
from math import inf


def position(lists, agent, other):
    return lists[agent].index(other) if other in lists[agent] else inf


def in_rounds(askers, answerers, wanted, seats, accelerated):
    """Gutin et al., Algorithms 1 and 2: the pairs, by (asker, answerer), and the counts."""
    held, met = {b: [] for b in answerers}, {}
    refused = {
        (a, b) for a in askers for b in askers[a] if a not in answerers[b] or seats[b] == 0
    } & (set(product(askers, answerers)) if accelerated else set())
    counts = dict.fromkeys(["proposals", "rounds", "idle_rounds", "direct_rejections"], 0)
    while True:
        offers = []
        for a, row in askers.items():
            best = [b for b in row if (a, b) not in refused][: wanted[a]]
            offers += [(a, b) for b in best if a not in held[b]]
        if not offers:
            return {(a, b): met[a, b] for b in held for a in held[b]}, counts
        counts["rounds"] += 1
        counts["proposals"] += len(offers)
        met |= dict.fromkeys(offers, counts["rounds"])
        before = dict(held)
        for b, row in answerers.items():
            suitors = held[b] + [a for a, to in offers if to == b]
            held[b] = [a for a in row if a in suitors][: seats[b]]
            counts["direct_rejections"] += len(suitors) - len(held[b])
            refused |= {(a, b) for a in suitors if a not in held[b]}
            if accelerated and held[b] and len(held[b]) == seats[b]:
                refused |= {(a, b) for a in row[row.index(held[b][-1]) + 1 :]}
        counts["idle_rounds"] += before == held


def idua(lists, seats):
    """Gutin et al., Definitions 4 and 5, with a place's best choices as many as its seats."""
    while True:
        lists = {i: [j for j in row if i in lists[j]] for i, row in lists.items()}
        kept = {}
        for i, row in lists.items():
            admirers = [j for j in row if i in lists[j][: seats.get(j, 1)]]
            room = seats.get(i, 1)
            kept[i] = row[: row.index(admirers[room - 1]) + 1] if len(admirers) >= room > 0 else row
            kept[i] = kept[i] if room else []
        if kept == lists:
            return lists
        lists = kept


def dacc(lists, order, repeat, *, compensate="deceived", restore=True, gated=False, start=()):
    """Dworczak, Algorithm 1: each agent's partner, and every proposal made."""
    budget = {i: set(row) for i, row in lists.items()}
    asked_by = {i: set() for i in lists}
    present = set() if gated else set(lists)
    mate = dict(start) | {j: i for i, j in start}
    stack, made = [], []

    def target(i):
        within_reach = (j for j in lists[i] if j in present and (i in lists[j] or not gated))
        best = next((j for j in within_reach if j in budget[i]), None)
        return best if position(lists, i, best) < position(lists, i, mate.get(i)) else None

    def push(i):
        stack.extend([i] * (i not in stack))

    turns = chain(order, cycle(repeat))
    while present != set(lists) or any(map(target, lists)):
        compensating = bool(stack)
        i = stack.pop() if stack else next(turns)
        present.add(i)
        if (j := target(i)) is None:
            continue
        made.append((i, j))
        if len(made) > 2000:
            return None, made
        asked_by[j].add(i)
        budget[j] |= {i} if restore else set()
        if position(lists, j, i) < position(lists, j, mate.get(j)):
            for leaver in (i, j):
                if ex := mate.get(leaver):
                    if compensate == "all" or (compensate == "deceived" and leaver in asked_by[ex]):
                        push(ex)
                    budget[ex].discard(leaver)
                    del mate[ex]
            mate[i], mate[j] = j, i
        else:
            budget[i].discard(j)
            if compensate == "all" or (compensating and i not in mate):
                push(i)
    return mate, made


def random_order(lists, order):
    """Ma: after each arrival, the one left over takes the best partner who would have them."""
    mate, present = {}, set()
    for i in order:
        present.add(i)
        while i:
            willing = (
                j for j in lists[i] if position(lists, j, i) < position(lists, j, mate.get(j))
            )
            if not (j := next((j for j in willing if j in present), None)):
                break
            ex = mate.get(j)
            mate.pop(ex, None)
            mate[i], mate[j], i = j, i, ex
    return mate


class Strongly:
    """Tziavelis et al., Algorithm 1, with the erratum on equation (2)."""

    def __init__(self, lists):
        self.lists, self.kappa, self.mate, self.made = lists, dict.fromkeys(lists, 0), {}, []

    def busy(self, side):
        return [p for p in side if p not in self.mate and self.kappa[p] < len(self.lists[p])]

    def propose(self, p):
        if self.busy([p]):
            q = self.lists[p][self.kappa[p]]
            self.made.append((p, q))
            if position(self.lists, q, p) <= self.kappa[q]:
                self.mate.pop(self.mate.get(q), None)
                self.mate[p], self.mate[q], self.kappa[q] = q, p, self.lists[q].index(p)
            else:
                self.kappa[p] += 1

    def compromise(self, first, second):
        copy = Strongly(self.lists)
        copy.kappa, copy.mate = dict(self.kappa), dict(self.mate)
        for side in (first, second):
            while copy.busy(side):
                for p in side:
                    copy.propose(p)
        return copy

    def power_balance(self, men, women, limit):
        for _ in range(limit + 1):
            sides = [side for side in (men, women) if self.busy(side)]
            for p in min(sides, key=lambda side: sum(map(self.kappa.get, side)), default=[]):
                self.propose(p)
        return self.compromise(men, women), self.compromise(women, men)

    def mda(self, first, second):
        frontier = dict(self.kappa)
        (side, turns), waiting = (first, cycle(first)), (second, cycle(second))
        while self.busy(side):
            couples, p = len(self.mate), next(turns)
            self.propose(p)
            if len(self.mate) > couples or self.kappa[p] > frontier[p]:
                frontier[p] = max(frontier[p], self.kappa[p])
                (side, turns), waiting = waiting, (side, turns)
        return self.compromise(side, waiting[0])


def mutual_outcomes(lists, men):
    """Kuvalekar, Algorithm 1 with the errata, for every way of breaking cycles and reactivating."""

    def matchings(sets, unplaced):
        mutual = {i: [j for j in sets[i] if j in unplaced and i in sets[j]] for i in unplaced}
        alpha = {i: row[0] for i, row in mutual.items() if row}
        if not alpha:
            yield {}
            return
        cycles = set()
        for i in alpha:
            path = [i]
            while alpha[path[-1]] not in path:
                path.append(alpha[path[-1]])
            cycles.add(frozenset(path[path.index(alpha[path[-1]]) :]))
        for sides in product([True, False], repeat=len(cycles)):
            choosers = [i for c, s in zip(cycles, sides, strict=True) for i in c if (i in men) == s]
            mate = {i: alpha[i] for i in choosers} | {alpha[i]: i for i in choosers}
            yield from (mate | rest for rest in matchings(sets, unplaced - set(mate)))

    def fixed_points(mate, beta, slack):
        waiting, seen, found = [(mate, beta)], [], []
        while waiting:
            if (state := waiting.pop()) in seen:
                continue
            seen.append(state)
            mate, beta = state
            active = {i for i in lists if beta[i] <= len(lists[i])}
            sets = {
                i: lists[i][: lists[i].index(mate[i]) + 1 if i in mate else beta[i]] for i in active
            }
            for new in matchings(sets, active):
                grown = {i: min(len(lists[i]) + slack, beta[i] + 1) for i in active - set(new)}
                (found if (new, beta | grown) == state else waiting).append((new, beta | grown))
        return found

    outcomes, waiting, seen = [], fixed_points({}, dict.fromkeys(lists, 1), slack=1), []
    while waiting:
        if (state := waiting.pop()) not in seen:
            seen.append(state)
            mate, beta = state
            inactive = [i for i in lists if beta[i] > len(lists[i]) > 0]
            outcomes += [] if inactive else [{i: mate[i] for i in men if i in mate}]
            waiting += [
                s for i in inactive for s in fixed_points(mate, beta | {i: len(lists[i])}, 0)
            ]
    return outcomes


def break_marriage(lists, pairs, man):
    """McVitie and Wilson: the next stable matching in which `man` has moved down, or None."""
    husband = {w: m for m, w in pairs.items()}
    pairs, abandoned, suitor = dict(pairs), pairs[man], man
    while True:
        later = lists[suitor][lists[suitor].index(pairs[suitor]) + 1 :]
        willing = (
            w for w in later if position(lists, w, suitor) < position(lists, w, husband.get(w))
        )
        if (woman := next(willing, None)) not in husband:
            return None
        pairs[suitor], husband[woman], suitor = woman, suitor, husband[woman]
        if woman == abandoned:
            return pairs
