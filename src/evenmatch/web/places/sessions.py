"""Turns the periods that were typed into places: one for each session of an activity."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from evenmatch.core.names import Name
from evenmatch.core.words import listing
from evenmatch.reading.tables.cells import name_key
from evenmatch.rules.periods import in_period
from evenmatch.web.places.place import Place, Setting, Times


class Wish(NamedTuple):
    """What one row asks for."""

    row: int
    #: With its other cells read.
    place: Place
    #: None if its periods were left alone.
    sessions: tuple[Times, ...] | None


def _session_name(stem: Name, times: Times) -> str:
    return in_period(stem, ", ".join(map(str, times)))


def stem_of(place: Place) -> Name:
    """Its name, without the periods that were added to it."""
    ending = _session_name("", place.times)
    if place.activity is None or not str(place.name).endswith(ending):
        return place.name
    stem = str(place.name).removesuffix(ending)
    return place.activity if stem == str(place.activity) else stem


def scheduled(wishes: Sequence[Wish], setting: Setting) -> tuple[list[Place], dict[int, str]]:
    """The places, and by row what cannot be done."""
    if all(wish.sessions is None for wish in wishes):
        return [wish.place for wish in wishes], {}
    families = defaultdict[tuple[Name, Name], list[Wish]](list)
    for wish in wishes:
        families[_activity_of(wish.place), stem_of(wish.place)].append(wish)
    sharing = Counter(activity for activity, _ in families)
    taken = {name_key(str(wish.place.name)) for wish in wishes}
    placed: list[tuple[int, Place]] = []
    faults: dict[int, str] = {}
    for (activity, stem), family in families.items():
        edited = [wish.row for wish in family if wish.sessions is not None]
        if not edited:
            placed += ((wish.row, wish.place) for wish in family)
            continue
        is_alone = sharing[activity] == 1
        own = list(_rescheduled(family, stem, is_alone, setting))
        new = [place for _, place in own]
        before = {name_key(str(wish.place.name)) for wish in family}
        names = Counter(name_key(str(place.name)) for place in new)
        clashing = {n for n in names if names[n] > 1 or (n in taken and n not in before)}
        for place in (place for place in new if name_key(str(place.name)) in clashing):
            faults[edited[0]] = f"there is another place called {place.name!r}. Edit that one."
        taken |= names.keys()
        for wish in family:
            if problem := _loss(wish.place, new, is_alone and len(before) == 1, setting):
                faults[wish.row if wish.row in edited else edited[0]] = problem
        placed += own
    return [place for _, place in sorted(placed, key=lambda each: each[0])], faults


def _activity_of(place: Place) -> Name:
    return place.name if place.activity is None else place.activity


def _rescheduled(
    family: list[Wish], stem: Name, is_alone: bool, setting: Setting
) -> Iterator[tuple[int, Place]]:
    """A session that is there already keeps its own row."""
    wanted = {frozenset(w.place.times): (w, w.place.times) for w in family if w.sessions is None}
    asked = [(wish, times) for wish in family for times in wish.sessions or ()]
    for wish, times in sorted(asked, key=lambda each: {*each[1]} != {*each[0].place.times}):
        is_as_before = {*times} == {*wish.place.times}
        wanted.setdefault(frozenset(times), (wish, wish.place.times if is_as_before else times))
    if not wanted:
        yield from _without_periods(family, stem, is_alone, setting)
    turns = {frozenset(times): turn for turn, (_, times) in enumerate(asked)}
    for wish, times in sorted(wanted.values(), key=lambda w: turns.get(frozenset(w[1]), 0)):
        place = wish.place._replace(times=times)
        if times and (len(wanted) > 1 or place.name != stem):
            place = place._replace(name=_session_name(stem, times), activity=_activity_of(place))
        yield wish.row, place


def _without_periods(
    family: list[Wish], stem: Name, is_alone: bool, setting: Setting
) -> Iterator[tuple[int, Place]]:
    """They become one place again, unless a file knows them apart."""
    named = setting.sources.listed | setting.sources.chosen
    are_apart = any(wish.place.name != stem and wish.place.name in named for wish in family)
    for row, place, _ in family if are_apart else family[:1]:
        is_needed = place.activity != stem or not is_alone
        is_needed |= are_apart and stem in named
        activity = place.activity if is_needed else None
        name = place.name if are_apart else stem
        yield row, place._replace(name=name, times=(), activity=activity)


def _loss(old: Place, new: list[Place], is_only: bool, setting: Setting) -> str:
    """Why the files would no longer mean what they did."""
    chosen, listed = setting.sources.chosen, setting.sources.listed
    remedy = "To cancel it, put its periods back and give it 0 seats."
    if setting.asked and old.name in chosen:
        asked, left = {*map(name_key, setting.asked)}, {t for place in new for t in place.times}
        lost = [time for time in old.times if name_key(str(time)) in asked and time not in left]
        if lost:
            return f"people chose it in the form's question for {listing(lost)}. {remedy}"
    is_named = old.name in listed or (old.name in chosen and not setting.asked)
    is_named |= old.is_chosen and not (chosen or listed)
    if not is_named or any(place.name == old.name for place in new):
        return ""
    if is_only and all(place.activity == old.name for place in new):
        return ""
    return f"your files name {old.name!r} itself, so it cannot be parted or moved. {remedy}"
