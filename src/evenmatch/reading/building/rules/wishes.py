"""Groups from what each person says: the names of others, or a label that they share."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import islice

from evenmatch.core.errors import InputError, did_you_mean
from evenmatch.core.intake.parts import is_listing
from evenmatch.core.words import count, listing, shortened
from evenmatch.reading.building import rule_headings
from evenmatch.reading.building.rules.answers import Answers
from evenmatch.reading.building.rules.source import Known
from evenmatch.reading.building.written_names import Mention, says_nobody
from evenmatch.reading.report import MOST_ALIKE
from evenmatch.reading.tables.cells import is_tick, name_key, number

Group = list[int]
#: By who names whom, the column and the cell.
_Wishes = dict[tuple[int, int], tuple[Answers, int]]
_CELLS_TO_TRY, _MOST_HINTS, _MOST_NAMED = 300, 5, 8


def what_it_holds(columns: Sequence[Answers], rule: str, known: Known) -> str:
    """ "names" or "labels". Strangers whom two people name must not pass for a label."""
    heading, texts = columns[0].heading, list[str]()
    for answers in columns:
        given = (text for _, _, text in answers.each() if not says_nobody(text))
        texts += islice(given, _CELLS_TO_TRY)
    if texts and all(map(is_tick, texts)):
        raise InputError(
            f"{columns[0].title} has only yes and no. For {rule}, give a column of names, or of "
            "labels that people share."
        )
    naming = [t for t in texts if any(people for _, people in known.written.mentions(t, True))]
    is_numbered = all(number(text) >= 0 for text in naming)
    if rule_headings.mentions_leader(heading) or (
        rule_headings.heads_team(heading) and is_numbered
    ):
        return "labels"
    if rule_headings.asks_who(heading) or (2 * len(naming) > len(texts) and not is_numbered):
        return "names"
    if not naming:
        return "labels"
    raise InputError(
        f"{columns[0].title} could hold the names of other people, or labels that they share. "
        'Head it "With" or "Group"; or in a scheme, add holds = "names" or "labels" beside column.'
    )


def by_label(columns: Sequence[Answers], rule: str, known: Known) -> list[Group]:
    """Each column has labels of its own."""
    members: defaultdict[tuple[str, str], dict[int, None]] = defaultdict(dict)
    labels: dict[tuple[str, str], str] = {}
    for answers in columns:
        for _, person, text in answers.each():
            if text in ("x", "X") or not says_nobody(text):
                key = rule_headings.stem(answers.heading), name_key(text).replace(" ", "")
                members[key][person] = None
                labels.setdefault(key, text)
    shared = [key for key in members if len(members[key]) > 1]
    sizes = [f"{labels[key]!r} ({len(members[key]):,})" for key in shared]
    note = f"{columns[0].title}: kept {count(len(shared), 'group')} {rule}, by their labels"
    note += f": {listing(sizes, 10, str)}." if shared else "."
    if alone := [labels[key] for key in members if len(members[key]) == 1]:
        note += f" Only one person has {'each of ' * (len(alone) > 1)}{listing(alone)}."
    known.report.notes.append(note)
    return [list(members[key]) for key in shared]


def by_returned_wishes(columns: Sequence[Answers], known: Known) -> list[Group]:
    wishes, names = _wishes(columns, known), known.people.name_index.names
    returned = [(a, b) for a, b in wishes if (b, a) in wishes]
    groups = _joined(returned)

    def shown(group: Group) -> str:
        more = [f"{len(group) - _MOST_NAMED:,} more"] * (len(group) > _MOST_NAMED)
        return " + ".join([*(str(names[person]) for person in group[:_MOST_NAMED]), *more])

    note = (
        f"{columns[0].title}: wishes that are returned keep {count(len(groups), 'group')} together"
    )
    notes = [f"{note}: {listing(groups, 10, shown)}." if groups else f"{note}."]
    named: defaultdict[int, int] = defaultdict(int)
    for person, _ in returned:
        named[person] += 1
    if chains := [g for g in groups if any(named[person] < len(g) - 1 for person in g)]:
        notes.append(
            f"Not all in {listing(chains, 5, shown)} named each other, but a chain of returned "
            "wishes joins them. To part a chain, delete one of its wishes."
        )
    known.report.notes += notes
    unreturned = [pair for pair in wishes if pair[::-1] not in wishes]
    wordings = (
        f"{wishes[a, b][0].where(wishes[a, b][1])}: {names[a]!r} asks for {names[b]!r}, who does "
        "not ask for them, so it is not enforced."
        for a, b in unreturned
    )
    known.report.note_each(wordings, len(unreturned), "{} more wishes are not returned.")
    return groups


def by_either_word(columns: Sequence[Answers], known: Known) -> list[Group]:
    """Those whom one person names may still meet each other."""
    pairs = dict.fromkeys((min(pair), max(pair)) for pair in _wishes(columns, known))
    known.report.notes.append(
        f"{columns[0].title}: kept {count(len(pairs), 'pair')} apart. One side's word is enough."
    )
    return list(map(list, pairs))


def _wishes(columns: Sequence[Answers], known: Known) -> _Wishes:
    """Nobody is tied to others through someone who has left."""
    wishes: _Wishes = {}
    unclear: dict[str, Mention] = {}
    mentions, gone = cache(known.written.mentions), _withdrawn(known)
    for answers in columns:
        for index, person, text in answers.each():
            for mention in mentions(text, True) if person not in gone else ():
                if len(mention.people) != 1:
                    unclear[f"{answers.where(index)}: {shortened(mention.text)!r}"] = mention
                elif (other := mention.people[0]) != person and other not in gone:
                    wishes.setdefault((person, other), (answers, index))
    rest = "{} more wishes name nobody, or could be several people."
    known.report.note_each(_why_unclear(unclear, known), len(unclear), rest)
    return wishes


def _why_unclear(unclear: dict[str, Mention], known: Known) -> Iterator[str]:
    names = known.people.name_index.names
    most_hints = MOST_ALIKE if len(names) < 2000 else _MOST_HINTS
    for turn, (start, (text, people)) in enumerate(unclear.items()):
        if people:
            could_be = listing([names[person] for person in people], 4)
            yield f"{start} fits {could_be}, so it is not enforced. Write one of those."
        else:
            hint = did_you_mean(text, names) if turn < most_hints else ""
            yield f"{start} names nobody here, so it is not enforced.{hint}"


def _withdrawn(known: Known) -> set[int]:
    names = given if is_listing(given := known.rules.get("withdrawn", ())) else ()
    sided = (name if isinstance(name, tuple) else ("left", name) for name in names)
    return {known.people.number_of(str(each[-1])) for each in sided if each[:1] == ("left",)}


def _joined(pairs: Iterable[tuple[int, int]]) -> list[Group]:
    """The connected parts. Each pair is there both ways."""
    others = defaultdict(list)
    for first, second in pairs:
        others[first].append(second)
    groups, seen = [], set()
    for start in others:
        if start not in seen:
            seen.add(start)
            groups.append(group := [start])
            for person in group:
                group += (new := [other for other in others[person] if other not in seen])
                seen.update(new)
    return groups
