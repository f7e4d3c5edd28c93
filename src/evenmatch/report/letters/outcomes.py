"""What a person was given, said to them."""

from evenmatch.core.costs import NO_RANK
from evenmatch.core.limits import PLENTY
from evenmatch.core.names import Name
from evenmatch.core.timetable import Session
from evenmatch.core.words import listing, ordinal
from evenmatch.report.missed_choices import MissedChoices
from evenmatch.rules.periods import in_period

BULLET = "• "
_UNTIMED = Session(None, ())


class Outcomes:
    def __init__(self, choices: MissedChoices) -> None:
        self._now, self._couples = choices.standing, choices.couples
        timetable = self._now.rules.timetable
        self._sessions = timetable.sessions if timetable else {}
        periods = timetable.times.name_index.submitted if timetable else ()
        self._order_of = {period: order for order, period in enumerate(periods)}
        self._noun = "partner" if self._now.is_pool else "place"

    def places(self, person: int) -> str:
        names = self._now.places.named(self._now.matching.pairs.place[self._pairs(person)])
        return listing(names, len(names), str) or f"no {self._noun}"

    def supervisors(self, person: int) -> str:
        held = self._now.matching.pairs.place[self._pairs(person)].tolist()
        names = [*dict.fromkeys(filter(None, map(self._supervisor, held)))]
        return listing(names, len(names), str)

    def in_full(self, person: int) -> str:
        now, pairs = self._now, self._pairs(person)
        couples = self._couples if self._couples and person in self._couples else None
        if pairs:
            which = f"these {len(pairs):,} places" if pairs[1:] else f"this {self._noun}"
            lines = [f"You have been given {which}:"]
            lines += (BULLET + self._held(pair, is_joint=couples is not None) for pair in pairs)
            lines += self._shortfall(person, pairs)
        elif now.loads[person] == 0:
            lines = ["You were not due to be given a place this time."]
        else:
            lines = [f"We are sorry that we could not give you a {self._noun}."]
        if couples:
            lines.append(couples.outcome(person).to)
        has_list = now.has_choices(person) and now.first_unlisted(person) > 0
        if not (couples.has_choices(person) if couples else has_list or now.is_settled(person)):
            lines.append("We had no choices from you.")
        return "\n".join(lines)

    def times(self, place: int) -> tuple[Name, ...]:
        return self._sessions.get(self._now.places.names[place], _UNTIMED).times

    def _pairs(self, person: int) -> list[int]:
        """In the order of the day, and then best first."""
        places, last = self._now.matching.pairs.place, len(self._order_of)

        def start(pair: int) -> int:
            return min(map(self._order_of.__getitem__, self.times(places[pair])), default=last)

        return sorted(self._now.pairs_of(person), key=start)

    def _supervisor(self, place: int) -> str:
        name_index, _, of_place = self._now.rules.supervisors
        return str(name_index.names[of_place[place]]) if of_place[place] < len(name_index) else ""

    def _held(self, pair: int, is_joint: bool) -> str:
        matching = self._now.matching
        place, rank = matching.pairs.place[pair], matching.ranks[0, pair]
        name = self._now.places.names[place]
        activity, times = self._sessions.get(name, _UNTIMED)
        if activity is not None and any(name == in_period(activity, time) for time in times):
            name = activity
        text = f"{listing(times, len(times), str)}: " * bool(times) + str(name)
        if supervisor := self._supervisor(place):
            text += f", with {supervisor}"
        if matching.is_pinned[pair]:
            return f"{text} (arranged by the organiser)"
        if matching.is_leftover[pair]:
            return f"{text} (where there was room to spare)"
        if is_joint or rank == NO_RANK:
            return text
        if rank >= self._now.first_unlisted(matching.pairs.person[pair]):
            return f"{text} (which was not on your list)"
        return f"{text} (your {ordinal(rank + 1)} choice)"

    def _shortfall(self, person: int, pairs: list[int]) -> list[str]:
        load, places = int(self._now.loads[person]), self._now.matching.pairs.place
        if len(pairs) >= load:
            return []
        if 0 < len(self._order_of) <= load:  # they could have had something in every period
            taken = {time for pair in pairs for time in self.times(places[pair])}
            free = [period for period in self._order_of if period not in taken]
            return [f"You have no place for: {listing(free, shown=str)}."] * bool(free)
        is_limited = load < min(PLENTY, len(self._now.places))
        return [f"That is {len(pairs):,} of the {load:,} that you may take."] * is_limited
