"""Why a couple got what it did. It names only the two partners, and places."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from evenmatch.core.arrays import Flags
from evenmatch.core.couple_audit import CoupleAudit
from evenmatch.core.joint_lists import NO_ENTRY, joint_lists_of
from evenmatch.core.lists import UNPLACED
from evenmatch.core.matching import Matching
from evenmatch.core.phrases import Phrase, all_of, in_both_voices
from evenmatch.core.rule_table import NOTHING, RULES, Moves, Placed
from evenmatch.core.words import count, ordinal


class CoupleReasons:
    """`person in reasons` says whether they apply as one of a couple."""

    def __init__(self, matching: Matching) -> None:
        self._matching, self._parts, rules = matching, matching.model.parts, matching.model.rules
        self._placed = Placed(self._parts, rules, matching.pairs, matching.sizes)
        self._joint = joint = joint_lists_of(rules)
        self._couple_of = joint.couple_of(matching.n_people)
        self._places, self._held = joint.places_in(matching.pairs), joint.entries_in(matching.pairs)

    def __contains__(self, person: int) -> bool:
        return bool(self._couple_of[person] >= 0)

    def lines(self, person: int) -> list[str]:
        """Their outcome, and a line for each higher entry."""
        lines = [self.outcome(person).about]
        if not self.has_choices(person):
            return [*lines, "Their joint list is empty."]
        return lines + [self.why_not(person, entry).about for entry in self.wishes(person)]

    def has_choices(self, person: int) -> bool:
        return bool(self._entries(self._couple_of[person]))

    def wishes(self, person: int) -> list[int]:
        """The entries of their joint list that are above what they have."""
        joint, couple = self._joint, self._couple_of[person]
        if np.isin(joint.people[:, couple], self._placed.rules.pinned.person).all():
            return []
        held, entries = self._held[couple], self._entries(couple)
        return [e for e in entries if held == NO_ENTRY or joint.ranks[e] < joint.ranks[held]]

    def why_not(self, person: int, entry: int) -> Phrase:
        couple, sides = self._seen_by(person)
        own, other = (self._place(self._joint.places[k, entry]) for k in sides)
        name, partner = (self._name(k, couple) for k in sides)
        choice = f"{ordinal(self._joint.ranks[entry] + 1)} joint choice"
        why = self._reason(couple, entry, sides)
        return Phrase(
            f"{choice}, {own} for {name} and {other} for {partner}: {why.about}.",
            f"Your {choice}, {own} for you and {other} for {partner}: {why.to}.",
        )

    def outcome(self, person: int) -> Phrase:
        """A letter has already said what they have themselves."""
        couple, sides = self._seen_by(person)
        pinned, held = self._placed.rules.pinned.person, self._held[couple]
        has = [f"{self._name(k, couple)} has {self._place(self._places[k, couple])}" for k in sides]
        own, other = (
            text + ", because the organiser pinned them there" * (member in pinned)
            for text, member in zip(has, self._joint.people[sides, couple], strict=True)
        )
        both = Phrase(f"{own}, and their partner {other}.", f"Your partner {has[1]}.")
        if held == NO_ENTRY:
            return both
        choice = f"{ordinal(self._joint.ranks[held] + 1)} joint choice"
        return both.then(Phrase(f" That is their {choice}.", f" Together, that is your {choice}."))

    def _entries(self, couple: int) -> range:
        return range(*self._joint.offsets[couple : couple + 2])

    def _seen_by(self, person: int) -> tuple[int, tuple[int, int]]:
        """Their couple, and its sides with their own first."""
        couple = int(self._couple_of[person])
        return couple, (0, 1) if self._joint.people[0, couple] == person else (1, 0)

    def _name(self, side: int, couple: int) -> object:
        return self._parts.people.names[self._joint.people[side, couple]]

    def _place(self, place: int) -> object:
        return "no place" if place == UNPLACED else self._parts.places.names[place]

    @cached_property
    def _findings(self) -> tuple[Flags, Flags, Flags, Flags]:
        audit = CoupleAudit(self._placed, self._matching.is_leftover, self._matching.is_pinned)
        return (
            audit.breaks_pin(),
            audit.is_unacceptable(),
            audit.has_a_seat(),
            audit.would_be_taken(),
        )

    def _reason(self, couple: int, entry: int, sides: tuple[int, int]) -> Phrase:
        breaks_pin, is_unacceptable, has_a_seat, would_be_taken = self._findings
        places, seats = self._joint.places[:, entry], self._matching.model.profile.seats
        for k in (k for k in sides if breaks_pin[k, entry]):
            return Phrase(f"the organiser pinned {self._name(k, couple)} elsewhere")
        for k in (k for k in sides if is_unacceptable[k, entry]):
            return next(self._ruled_out(k, couple, places[k]))
        for place in (p for p in places if p != UNPLACED and seats[p] < (places == p).sum()):
            too_few = f"{count(int(seats[place]), 'seat')}, too few for both"
            return in_both_voices(
                f"{self._place(place)} has {too_few if seats[place] else 'no seats'}"
            )
        if would_be_taken[entry]:
            return Phrase(
                "they would be taken, so this matching is not stable",
                "you had the priority for it, but it was not given to you",
            )
        if places[0] == places[1]:
            return Phrase(
                f"{self._place(places[0])} cannot seat both without displacing "
                + "someone pinned there, or " * self._has_pins(places[0])
                + "someone whom it ranked at least as high as the partner who needs that seat",
                f"{self._place(places[0])} had no room left for you both",
            )
        return all_of(
            Phrase(
                f"{self._place(places[k])} is full of "
                + "people pinned there and " * self._has_pins(places[k])
                + f"people whom it ranked at least as high as {self._name(k, couple)}",
                f"{self._place(places[k])} had no room left",
            )
            for k in sides
            if not has_a_seat[k, entry]
        )

    def _has_pins(self, place: int) -> bool:
        return place in self._placed.rules.pinned.place

    def _ruled_out(self, side: int, couple: int, place: int) -> Iterator[Phrase]:
        rules, name = self._placed.rules, self._name(side, couple)
        person = self._joint.people[side, couple : couple + 1]
        move = Moves(person, np.array([place]), np.array([NOTHING]), np.array([False]))
        for rule in map(RULES.__getitem__, rules.excluding):
            if rule.excludes and rule.reasons and rule.excludes(rules, *move[:2])[0]:
                why = rule.reasons(self._placed, move)[0]
                yield Phrase(f"{name} cannot have {self._place(place)}, as {why.about}")
        yield Phrase(f"{self._place(place)} did not list {name}")
