"""What keeps a person from one choice. It names nobody else."""

from functools import cached_property

import numpy as np

from evenmatch.core.lists import UNRETURNED
from evenmatch.core.method import is_counter_example, procedure_of
from evenmatch.core.phrases import Phrase, all_of
from evenmatch.core.words import count
from evenmatch.registry import methods
from evenmatch.report.obstacles import Obstacles
from evenmatch.report.standing import NO_RIVAL, Standing

# A place may be a mentor, so a letter does not call it "it".
_FULL = Phrase("it is full", "there was no room left")
_HAS_ROOM = Phrase("it has room", "there is room, but it was not given to you")
# In one pool every reason is someone's list, so a letter gives them all in the same words.
_NOT_PAIRED = "the two of you could not be paired"
_AHEAD = " after those with a higher priority"
_LEVEL = " after those with the same priority or a higher one"
_SET_ASIDE = ", and those for whom a seat was set aside"


class ChoiceReasons:
    """Each is asked about an entry of the person's list."""

    def __init__(self, standing: Standing) -> None:
        self._now, self._obstacles = standing, Obstacles(standing)

    def ruled_out(self, person: int, entry: int) -> Phrase | None:
        """Why no result at all could give it, if that is plain."""
        now = self._now
        place, reasons = int(now.left.targets[entry]), self._obstacles.reasons(entry)
        for name in (name for name in now.rules.excluding if name in reasons):
            return reasons[name]
        if now.left.back[entry] == UNRETURNED:
            unlisted = f"did not list {now.people.names[person]}"
            if now.is_pool:
                return Phrase(f"they {unlisted}", _NOT_PAIRED)
            supervisors = now.rules.supervisors
            has_supervisor = supervisors.of_place[place] < len(supervisors.name_index)
            return Phrase(f"{'its supervisor' if has_supervisor else 'it'} {unlisted}")
        size = 1 if now.rules.sizes is None else now.rules.sizes[person]
        if now.seats[place] == 0:
            return Phrase("it has no seats", "there was no room for anyone")
        if now.seats[place] < size:
            return _too_few(count(now.seats[place], "seat"), size)
        return None

    def as_things_stand(self, person: int, entry: int) -> Phrase:
        """Why they do not have a place that they would take."""
        now = self._now
        place, position = int(now.left.targets[entry]), int(now.left.back[entry])
        supervisor = now.rules.supervisors.of_place[place]
        size = 1 if now.rules.sizes is None else now.rules.sizes[person]
        is_full = now.held[place] + size > now.seats[place]
        # A clash with what they have would keep them out even if there were a seat.
        reasons = self._obstacles.reasons(entry) if now.rules.needs_pairs or not is_full else {}
        if is_full and "minimums" in reasons:
            reasons = {}
        if now.is_by_optimum:
            lacks_seats = now.matching.sizes[place] + size > now.seats[place]
            seats = [self._seats_left(place, size)] * bool(lacks_seats or not reasons)
            return all_of([*seats, *reasons.values()])
        rank = 0 if now.is_one_sided else int(now.right.ranks(np.array(place), np.array(position)))
        if [*reasons] == ["supervisors"] and now.rules.supervisors.capacities[supervisor]:
            pins = now.pins[now.rules.supervisors.of_place == supervisor].sum()
            worst = now.supervisor_worst[supervisor]
            return reasons["supervisors"].then(self._of_whom(rank, worst, pins, "they"))
        if reasons:
            return all_of(reasons.values())
        unstable = _HAS_ROOM.then(Phrase(", and this matching is not stable", ""))
        why = self._full(place, rank) if is_full else unstable
        return Phrase(why.about, _NOT_PAIRED) if now.is_pool else why

    def _full(self, place: int, rank: int) -> Phrase:
        now = self._now
        if now.is_pool and rank >= now.worst[place]:
            how = "higher" if rank > now.worst[place] else "equally: a lost tie"
            return Phrase(f"they are with someone whom they ranked {how}")
        if now.worst[place] == NO_RIVAL and now.held[place] > now.pins[place]:
            return _FULL.then(Phrase(", with leftovers there who need it for their least load", ""))
        if now.has_reserves(place) and rank <= now.worst[place]:
            pinned = "people pinned there and " * bool(now.pins[place])
            who = "people whom it ranked at least as high, or who have reserved seats"
            return _FULL.then(Phrase(f" of {pinned}{who}", _LEVEL + _SET_ASIDE))
        return _FULL.then(self._of_whom(rank, now.worst[place], now.pins[place], "it"))

    def _seats_left(self, place: int, size: int) -> Phrase:
        now = self._now
        free = now.seats[place] - now.matching.sizes[place]
        if free >= size:
            return _HAS_ROOM
        if free > 0:
            return _too_few(f"{count(free, 'seat')} left", size)
        is_pinned = (
            now.pins[place] and now.worst[place] == NO_RIVAL and now.held[place] >= now.seats[place]
        )
        if is_pinned and not now.rules.leftovers:
            return _FULL.then(Phrase(" of people pinned there", ""))
        return _FULL

    def _of_whom(self, rank: int, worst: int, pins: int, ranker: str) -> Phrase:
        if worst == NO_RIVAL:
            who = "people pinned there" if pins else "leftovers, who make up a minimum"
            return Phrase(f" of {who}", "")
        if self._now.is_one_sided or rank < worst:
            return self._how_seats_went
        ranked = f" of {'people pinned there and ' * bool(pins)}people whom {ranker} ranked"
        set_aside = _SET_ASIDE * bool(pins)
        if rank > worst:
            return Phrase(f"{ranked} higher", _AHEAD + set_aside)
        return Phrase(f"{ranked} at least as high: a lost tie", _LEVEL + set_aside)

    @cached_property
    def _how_seats_went(self) -> Phrase:
        result = self._now.result
        record = methods().get(result.method)
        if record is None or record.stable or is_counter_example(record):
            unstable = ", and this matching is not stable" * (not self._now.is_one_sided)
            return Phrase(f". Its seats went to others{unstable}", "")
        improved = ", and then by swaps among ties" * bool(result.stats.get("improving_steps"))
        how = f"seats went {procedure_of(record).seats_go}{improved}"
        return Phrase(f". Its {how}", f". The {how}")


def _too_few(seats: str, size: int) -> Phrase:
    few = f"it has {seats}, too few for"
    return Phrase(f"{few} their size of {size:,}", f"{few} your group of {size:,}")
