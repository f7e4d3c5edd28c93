"""A market from the blocks of a scheme."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from evenmatch.core.intake.parts import Parts
from evenmatch.core.market import Market
from evenmatch.core.words import listing
from evenmatch.reading.building.assembling import Assembler, Sides
from evenmatch.reading.building.beside import columns_beside, named_beside
from evenmatch.reading.building.blocks import ReadBlock, read_block
from evenmatch.reading.building.capacities import CountCells
from evenmatch.reading.building.emails import emails_in
from evenmatch.reading.building.framing import Frame
from evenmatch.reading.building.mirrors import mirrors, with_names_of
from evenmatch.reading.building.omissions import account_for_columns, note_empty_lists
from evenmatch.reading.building.opening import long_columns, opened
from evenmatch.reading.building.period_blocks import in_their_periods, periods_of
from evenmatch.reading.building.resolving import resolved_lists
from evenmatch.reading.building.right_side import right_side
from evenmatch.reading.building.scoring import keeps_scores
from evenmatch.reading.building.sides import owners_named, source_of, with_kept
from evenmatch.reading.building.stated import StatedLists
from evenmatch.reading.building.unchosen import account_for_places
from evenmatch.reading.directory import Directory
from evenmatch.reading.scheme.keys import Block
from evenmatch.runtime import progress


class BlockReader:
    """`unsettled` names the sides that could not be proposed. The rest are still checked."""

    def __init__(self, assembler: Assembler, unsettled: Collection[str] = ()) -> None:
        self._assembler, self._scheme, self._report = assembler, assembler.scheme, assembler.report
        self._rules, self._faults = assembler.rules, assembler.faults
        self._unsettled = unsettled

    def market(self) -> Market:
        self._assembler.use_text_names()
        self._assembler.settle_schedule()
        left = self._side("left", self._left_blocks())
        right = self._side("right", self._right_blocks(left))
        account_for_columns([*left, *right], self._report)
        self._report.emails[:0] = emails_in(left)
        if self._assembler.is_pool:
            return self._pool(left)
        self._take_counts(left, right)
        progress.report("Matching up the names")
        sides = self._resolved(left, right)
        note_empty_lists([block.lists for block in left], self._report)
        return self._assembler.market(sides, left)

    def _side(self, side: str, blocks: Iterator[ReadBlock]) -> list[ReadBlock]:
        """Nothing, if any of it cannot be read."""
        found: list[ReadBlock] = []
        if side not in self._unsettled:
            with self._faults.collecting():
                found = list(blocks)
        if lists := [block.lists for block in found]:
            ways = listing([*dict.fromkeys(map(_how_read, lists))], 3, str)
            if periods := periods_of([stated.block for stated in lists]):
                ways = (
                    f"a question for {'each of ' * (len(periods) > 1)}{listing(periods, 6)}; {ways}"
                )
            self._assembler.descriptions.append(f"{source_of(lists)} ({ways})")
        return found

    def _left_blocks(self) -> Iterator[ReadBlock]:
        for block, frame, label in self._frames(self._scheme.left):
            # A rule's column is no part of the lists, whatever a * would take in; but it is used.
            beside = columns_beside(frame, named_beside(self._rules))
            block = replace(block, unused=(*(block.unused or ()), *frame.names_of(beside)))
            read = read_block(frame, block, self._report, label)
            used = {*read.lists.used, *beside}
            yield read._replace(lists=replace(read.lists, used=used))

    def _right_blocks(self, left: list[ReadBlock]) -> Iterator[ReadBlock]:
        for block, frame, label in self._frames(self._scheme.right):
            if len(left) == 1 and mirrors(left[0], frame, block):
                frame = with_names_of(left[0], frame)
            yield read_block(frame, block, self._report, label)

    def _frames(self, blocks: tuple[Block, ...]) -> Iterator[tuple[Block, Frame, str]]:
        """Each table that the blocks name, with the name of its sheet or its file."""
        assembler = self._assembler
        for block in map(self._with_places_whole, blocks):
            only = long_columns(self._scheme, block.file)
            for path, table in opened(assembler.loader, block, only):
                label = table.sheet if block.name_from == "sheet" else path.stem
                yield block, assembler.framer.frame(table, block), label

    def _with_places_whole(self, block: Block) -> Block:
        """A place's name may have the separator in it."""
        if not (block.split and (cells := self._assembler.cells)):
            return block
        places = self._assembler.schedule.widened(Directory.of(cells.table, cells.names))
        return replace(block, whole=(*(block.whole or ()), *map(str, places.name_index.names)))

    def _resolved(self, left: list[ReadBlock], right: list[ReadBlock]) -> Sides:
        """If a side could not be read, the rest is checked before the faults are raised."""
        assembler, report = self._assembler, self._report
        ours = in_their_periods([block.lists for block in left], assembler.schedule)
        theirs, scored = [block.lists for block in right], keeps_scores(self._rules)
        people = None
        if ours:
            people = with_kept(assembler.everyone(owners_named(ours)), theirs, report.notes)
        is_mirror = len(left) == len(right) == 1 and mirrors(
            left[0], right[0].frame, theirs[0].block
        )
        places, rankers = right_side(assembler, ours, theirs, is_mirror)
        our_lists = resolved_lists(ours, people, places, report, scored) if people else None
        their_lists = (
            resolved_lists(theirs, rankers, people, report, scored) if theirs and rankers else None
        )
        if people and places and our_lists and (their_lists or not self._scheme.right):
            account_for_places(ours, places, our_lists.lists, assembler.schedule, report)
            right_lists, right_scores = their_lists or (None, None)
            return Sides(
                people, places, our_lists.lists, right_lists, (our_lists.scores, right_scores)
            )
        assembler.seats(places)
        self._faults.raise_any()
        raise AssertionError("A side that was not read has a fault.")

    def _pool(self, left: list[ReadBlock]) -> Market:
        scheme = self._scheme
        if scheme.right or self._rules or scheme.places or self._assembler.has_capacities:
            self._faults.add(
                "One pool has one file, no capacities and no rules. Leave the rest out."
            )
        if ours := [block.lists for block in left]:
            people = with_kept(owners_named(ours), ours, self._report.notes)
            lists = resolved_lists(ours, people, people, self._report).lists
        self._faults.raise_any()
        return Market(Parts.pool(people.name_index, lists))

    def _take_counts(self, left: list[ReadBlock], right: list[ReadBlock]) -> None:
        """The capacities that stand beside the lists."""
        assembler, found = self._assembler, self._counts_of_places(left, right)
        are_supervisors = right and "supervisors" in self._rules
        if self._scheme.places or assembler.has_capacities or are_supervisors:
            for counts in found:
                assembler.note_overridden(counts)
        elif found:
            assembler.cells = found[0]
            if len(found) > 1:
                self._faults.add(
                    f"{found[1].table.source}: several blocks give capacities. Put them in one "
                    "table, under [places]."
                )

    def _counts_of_places(self, left: list[ReadBlock], right: list[ReadBlock]) -> list[CountCells]:
        with_places = [(block.counts, block.lists.targets) for block in left]
        with_places += [(block.counts, block.lists.owners) for block in right]
        found = []
        for counts, places in with_places:
            if counts and counts.names is places:
                found.append(counts)
            elif counts:
                self._faults.add(
                    f"{counts.table.source}: the scheme gives capacities to the people. Give them "
                    "under [places], or with the places' own lists."
                )
        return found


def _how_read(stated: StatedLists) -> str:
    """With which part of the file it was, since both sides may share one."""
    block = stated.block
    parts = [f"table {block.table}"] if block.table else []
    filters = (values for values in (block.where or {}).values() if values != (block.period,))
    parts += (f"only {listing(values, 3)}" for values in filters)
    return "; ".join([*parts, stated.description])
