"""Moves people between seats at least cost, as a minimum-cost flow."""

from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints, pair_keys
from evenmatch.core.lists import UNPLACED
from evenmatch.core.lots import Lots
from evenmatch.solvers.flows import COST_RANGE, min_cost_flow

#: A bar that every rank meets.
ANYONE = int(np.iinfo(np.int32).max)


class Options(NamedTuple):
    """The pairs that may be used. They include the present ones."""

    person: Ints
    place: Ints
    #: The place's rank of the person.
    standing: Ints
    weight: Ints


class Terms(NamedTuple):
    #: By person: whether they must end with a place.
    must_place: Flags
    #: By person: whether the seat that they hold must end filled, and the worst rank it takes.
    seat_must_fill: Flags
    seat_bar: Ints
    #: By place.
    free_seats: Ints


def reseat(partners: Ints, options: Options, terms: Terms, lots: Lots) -> Ints | None:
    """A matching that places more people, or as many at less weight; None if there is none."""
    present = options.place == partners[options.person]
    if present.all():
        return None
    # Most people cannot move, and stay out of the flow.
    stuck = terms.must_place & (np.bincount(options.person, minlength=len(partners)) == 1)
    open_to_change = np.flatnonzero(~stuck[options.person])
    # Shuffled, so that the solver's way of choosing among equals favours no name.
    open_to_change = open_to_change[lots.order(len(open_to_change))]
    options = Options(*(column[open_to_change] for column in options))
    present = present[open_to_change]

    taken = _cheapest_options(partners, options, terms, lots)

    def score(used: Flags) -> tuple[int, int]:
        return int(used.sum()), -int(options.weight[used].sum())

    if score(taken) <= score(present):
        return None
    partners = partners.copy()
    partners[options.person] = UNPLACED
    partners[options.person[taken]] = options.place[taken]
    return partners


def least_by_group(groups: Ints, values: Ints, n_groups: int) -> Ints:
    least = np.full(n_groups, ANYONE, np.int32)
    np.minimum.at(least, groups, values)
    return least


def _cheapest_options(partners: Ints, options: Options, terms: Terms, lots: Lots) -> Flags:
    people, person_of_option = np.unique(options.person, return_inverse=True)
    keys, required, optional = _seat_groups(partners, people, terms)
    # The last node is a pool, which feeds people who may stay unplaced and drains seats that
    # may stay empty.
    pool = len(people) + len(keys)
    person_nodes, seat_nodes = np.split(lots.order(pool), [len(people)])
    must_place = terms.must_place[people]
    # Someone enters the strictest seats that would take them, and can slide on to laxer ones.
    entrances = seat_nodes[np.searchsorted(keys, pair_keys(options.place, options.standing))]
    slides = np.flatnonzero(keys[1:] >> 32 == keys[:-1] >> 32)
    # Placing one more person outweighs any chain of moves that it takes.
    longest_chain = int(options.weight.max()) * min(len(people), len(keys))
    reward = min(longest_chain + 1, COST_RANGE // (pool + 1))

    arcs = (
        (person_nodes[person_of_option], entrances, 1, options.weight),
        (seat_nodes[slides], seat_nodes[slides + 1], len(people), 0),
        (pool, person_nodes[~must_place], 1, -reward),
        (seat_nodes, pool, optional, 0),
    )
    supplies = np.full(pool + 1, required.sum() - must_place.sum())
    supplies[person_nodes], supplies[seat_nodes] = must_place, -required
    return min_cost_flow(arcs, supplies, len(options.person)) > 0


def _seat_groups(partners: Ints, people: Ints, terms: Terms) -> tuple[Ints, Ints, Ints]:
    """The seats in play, by place and bar: how many must be filled, and how many may be."""
    holders = people[partners[people] != UNPLACED]
    # Every place ends with a group that takes anyone, which holds its free seats.
    places = np.arange(len(terms.free_seats))
    held, free = pair_keys(partners[holders], terms.seat_bar[holders]), pair_keys(places, ANYONE)
    keys, group = np.unique(np.concatenate([held, free]), return_inverse=True)
    held_group, free_group = np.split(group, [len(held)])
    must_fill = terms.seat_must_fill[holders]
    optional = np.bincount(held_group[~must_fill], minlength=len(keys))
    optional[free_group] += terms.free_seats
    return keys, np.bincount(held_group[must_fill], minlength=len(keys)), optional
