"""Turns a doubt into a question, by trying each of its answers on the files."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from evenmatch.core.errors import InputError
from evenmatch.core.market import Market
from evenmatch.reading.building.blocks import read_block
from evenmatch.reading.building.framing import framed
from evenmatch.reading.building.opening import opened
from evenmatch.reading.guessing.hints import SIDE_MARKS, Doubt
from evenmatch.reading.guessing.options import ReadOptions
from evenmatch.reading.guessing.proposing import Proposal
from evenmatch.reading.questions import Answer, Question
from evenmatch.reading.report import Report
from evenmatch.reading.showing import in_a_period, list_in_words, someones_list
from evenmatch.reading.tables.cells import name_key
from evenmatch.reading.tables.loader import Loader

_MOST_TRIALS, _MOST_ANSWERS, _MOST_QUESTIONS = 24, 12, 6
_OF_COLUMNS = {"name_column", "columns", "unused"}
Options = dict[str, Any]


@dataclass(frozen=True)
class Attempt:
    """How far reading got. Without a market it has faults, or its proposal has a doubt."""

    proposal: Proposal
    notes: tuple[str, ...]
    market: Market | None = None
    faults: tuple[str, ...] = ()

    @property
    def has_draft(self) -> bool:
        """Whether the people's file could be opened, so that a scheme could help."""
        return bool(self.proposal.reasons)

    def outcome(self) -> Market:
        if self.market is None:
            raise InputError(*self.faults)
        return self.market


class _Tried(NamedTuple):
    options: Options
    words: str
    #: If there is more to ask, it is how reading goes on with the first answers.
    attempt: Attempt


class Asker:
    """`attempt` reads the files with some options added to those that were `given`."""

    def __init__(
        self, attempt: Callable[[Options], Attempt], given: Options, loader: Loader
    ) -> None:
        self._attempt, self._given, self._loader = attempt, given, loader
        self._trials = 0

    def asked(self, first: Attempt) -> Attempt:
        doubt = first.proposal.doubt
        assert doubt is not None
        tried = list(self._tried(first.proposal, {}))
        sound = [each for each in tried if not _errors(each.attempt)]
        if not sound:  # the trouble lies elsewhere, whichever it is
            return tried[0].attempt if tried and _errors(tried[0].attempt) else first
        markets = [each.attempt.market for each in sound]
        if (
            sound[0] is tried[0]
            and len(doubt.options) > 1
            and markets[0]
            and len(set(markets)) == 1
        ):
            return sound[0].attempt
        answers: dict[object, Answer] = {}
        examples = self._examples([each.attempt for each in sound], doubt)
        for each, example in zip(sound, examples, strict=True):
            answers.setdefault(
                each.attempt.market or id(each), Answer(each.options, each.words, example)
            )
        about = doubt.about
        if sound[0] is not tried[0]:
            flags = Answer(tried[0].options, "").flags
            about += f" With {flags} it stops: {_errors(tried[0].attempt)[0]}"
        question = Question.of(doubt.title, about, list(answers.values()), doubt.section)
        others = (fault for fault in first.faults if fault != doubt.about)
        return Attempt(sound[0].attempt.proposal, first.notes, faults=(question, *others))

    def _tried(self, proposal: Proposal, added: Options) -> Iterator[_Tried]:
        """An answer that leads to another doubt about the same table is spelt out with those."""
        doubt = proposal.doubt
        assert doubt is not None
        for option in doubt.options:
            options = self._with(proposal, added, option.settled)
            if option.rest:
                attempt = self._counted(whole := self._with(proposal, options, option.rest))
                attempt = replace(self._to_the_end(attempt, whole), market=None)
                yield _Tried(options, option.words, attempt)
                continue
            further = (attempt := self._counted(options)).proposal.doubt
            if further and (further.about, further.options) == (doubt.about, doubt.options):
                continue  # the flags did not settle it
            if further and further.section == doubt.section and self._has_room(doubt, further):
                for each in self._tried(attempt.proposal, options):
                    yield each._replace(words=f"{option.words}. {each.words}")
            else:
                yield _Tried(options, option.words, self._to_the_end(attempt, options))

    def _has_room(self, doubt: Doubt, further: Doubt) -> bool:
        size = len(further.options)
        return self._trials + size <= _MOST_TRIALS and size * len(doubt.options) <= _MOST_ANSWERS

    def _to_the_end(self, attempt: Attempt, options: Options) -> Attempt:
        """With the first answer to each further doubt. Its market is not the only one to be had."""
        for _ in range(_MOST_QUESTIONS):
            if not (doubt := attempt.proposal.doubt):
                break
            for settled in filter(None, doubt.options[0][1:]):
                options = self._with(attempt.proposal, options, settled)
            later = self._counted(options)
            attempt = Attempt(later.proposal, later.notes)
        return attempt

    def _counted(self, options: Options) -> Attempt:
        self._trials += 1
        return self._attempt(options)

    def _with(self, proposal: Proposal, added: Options, settled: Options) -> Options:
        def of_left(heading: str) -> str:
            return SIDE_MARKS[0] * (name_key(heading) in proposal.right_headings) + heading

        flags, _ = ReadOptions.and_rules(self._given | added)
        is_right = bool(proposal.doubt and proposal.doubt.section in ("right", "merit"))
        for hint in settled.keys() & _OF_COLUMNS if not is_right else ():
            settled = settled | {hint: tuple(map(of_left, settled[hint]))}
        return added | flags.answering(settled, int(is_right), proposal.has_two_tables)

    def _examples(self, attempts: list[Attempt], doubt: Doubt) -> list[str]:
        """One person's list under each, where they differ if they can."""
        if doubt.section not in ("left", "right", "merit"):
            return [""] * len(attempts)
        if doubt.section == "merit":
            return [someones_list(a.market, is_right=True) if a.market else "" for a in attempts]
        shown = [self._lists(attempt.proposal, doubt.section) for attempt in attempts]

        def of(name: str) -> list[str]:
            owners = (name if name in lists else next(iter(lists), "") for lists in shown)
            return [o and f"{o}: {lists[o]}" for o, lists in zip(owners, shown, strict=True)]

        return max(map(of, shown[0] or [""]), key=lambda texts: len({*texts}))

    def _lists(self, proposal: Proposal, side: str) -> dict[str, str]:
        if side in proposal.unsettled or not (blocks := getattr(proposal.scheme, side)):
            return {}
        found: defaultdict[str, list[str]] = defaultdict(list)
        with suppress(InputError):
            for block in [block for block in blocks if block.period] or blocks[:1]:
                path, table = opened(self._loader, block)[0]
                stated = read_block(framed(table, block, []), block, Report(), path.stem).lists
                for name, line in list_in_words(stated).items():
                    found[name].append(in_a_period(line, block.period))
        return {name: "; ".join(lines) for name, lines in found.items()}


def _errors(attempt: Attempt) -> list[str]:
    doubt = attempt.proposal.doubt
    return [
        f
        for f in attempt.faults
        if not isinstance(f, Question) and not (doubt and f == doubt.about)
    ]
