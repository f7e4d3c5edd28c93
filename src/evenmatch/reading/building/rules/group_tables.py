"""The shapes of a file of groups: one on each row, or a person beside a label or beside names."""

from collections.abc import Sequence
from dataclasses import replace

from evenmatch.core.arrays import Ints
from evenmatch.core.errors import did_you_mean
from evenmatch.core.words import count, listing
from evenmatch.reading import headings
from evenmatch.reading.building import rule_headings
from evenmatch.reading.building.rule_headings import asks_who, mentions_wish, stem
from evenmatch.reading.building.rules.answers import Answers
from evenmatch.reading.building.rules.rule_tables import RuleTable, names_someone
from evenmatch.reading.building.rules.source import Known
from evenmatch.reading.building.rules.wishes import Group
from evenmatch.reading.directory import UNKNOWN
from evenmatch.reading.scheme.keys import InFile
from evenmatch.reading.tables.cells import is_no_answer, is_tick, whole_count

_SAYS = {
    "together": headings.fits(
        r"((keep|must( be)?) )?(together|with)|same( (group|team|place|class))?|(best )?friends?"
    ),
    "apart": headings.fits(
        r"((keep|must( be)?) )?(apart|separated?)|not (together|with)|different|avoid|conflict"
    ),
}
_heads_least = headings.fits(
    r"(share )?((at )?least|min(imum)?)( (shared|places|sessions|together|in common))*"
    r"|shared?( \w+)?"
)
#: A column with so few cells may hold nothing but slips of the pen.
_FEW = 2


class GroupTable:
    def __init__(self, rule: str, source: InFile, known: Known) -> None:
        self._rule, self._known = rule, known
        self.sheet = RuleTable.of_people(source, known)
        self._besides = self._keep_own_rows()
        sheet = self.sheet
        self._least = sheet.headed(_heads_least, sheet.columns)[: rule == "together"]
        self._besides += self._least
        self._free = [column for column in sheet.columns if column not in self._besides]
        self._of_names = self._columns_of_names()
        #: Those in which each row's person names others. They may be blank.
        self._asking = self._columns_asking()

    def _keep_own_rows(self) -> list[int]:
        """Gives the column that says which rule each row is for, if there is one."""
        sheet, is_ours = self.sheet, _SAYS[self._rule]
        for column in sheet.columns:
            is_labels = rule_headings.mentions_team(sheet.heading(column))
            if is_labels or headings.is_comment(sheet.heading(column)):
                continue
            if sheet.table.mostly(column, lambda text: any(t(text) for t in _SAYS.values())):
                texts = sheet.texts(column)
                is_other = [not is_ours(text) for text in texts]
                if others := [text for text in texts if not any(t(text) for t in _SAYS.values())]:
                    self._known.report.notes.append(
                        f"{sheet.table.source}: left out {count(len(others), 'row')} with "
                        f"{listing([*dict.fromkeys(others)], 5)}. Write together or apart."
                    )
                self.sheet = replace(
                    sheet, table=sheet.table.without_rows(sheet.table.rows[is_other])
                )
                return [column]
        return []

    def _columns_of_names(self) -> list[int]:
        """Under a heading like theirs, or under none, an unknown name is a slip and no remark."""
        sheet = self.sheet
        found = list(filter(self._has_names, self._free))
        stems = {stem(sheet.heading(column)) for column in found}
        return [
            column
            for column in self._free
            if column in found
            or (sheet.heading(column) and stem(sheet.heading(column)) in stems)
            or (not sheet.heading(column) and found[1:] and column > found[0])
        ]

    def _has_names(self, column: int) -> bool:
        """Where people are numbered, so are teams and weights; then the heading must tell."""
        sheet, names = self.sheet, self._known.people.name_index.names
        heading, (passed, tried) = (
            sheet.heading(column),
            sheet.hits(column, names_someone(self._known)),
        )
        is_number = heading and not sheet.table.words[column]
        is_people = _heads_people(heading) or rule_headings.heads_one_team(heading)
        if headings.is_comment(heading) or (is_number and not is_people):
            return False
        return 2 * passed >= tried or (
            tried <= _FEW and sheet.all_are(column, lambda t: t[3:] and did_you_mean(t, names))
        )

    def _columns_asking(self) -> list[int]:
        """One table may have a column of friends, and another of those to avoid."""
        sheet = self.sheet
        every = [c for c in sheet.table.headings if c not in self._besides]
        asking = [c for c in sheet.headed(asks_who, every) if not sheet.table.mostly(c, is_tick)]
        first = next(iter(self._of_names), None)
        if not asking and first is not None and _heads_owner(sheet.heading(first)):
            others = (
                c for c in self._of_names if stem(sheet.heading(c)) != stem(sheet.heading(first))
            )
            asking = [c for c in others if sheet.heading(c) and not self._is_same_person(first, c)]
        before = [column for column in self._free if column < min(asking, default=0)]
        if all(rule_headings.heads_team(sheet.heading(column)) for column in before):
            return []
        apart = sheet.headed(rule_headings.mentions_apart, asking)
        if self._rule == "apart":
            ours = apart or [c for c in asking if not mentions_wish(sheet.heading(c))]
        else:  # what the organiser has decided goes before what was wished for
            ours = [column for column in asking if column not in apart]
            ours = [c for c in ours if not mentions_wish(sheet.heading(c))] or ours
        if not ours and not sheet.asked():
            raise sheet.refuse(
                f": no column says who is to be {self._rule}. Head one "
                f"{'With' if self._rule == 'together' else 'Apart from'!r}."
            )
        return ours

    def _is_same_person(self, *columns: int) -> bool:
        """A name, an email and a number may all be one person's."""
        mentions, rows = (
            self._known.written.mentions,
            zip(*map(self.sheet.texts, columns), strict=True),
        )
        found = ({str(m.people or m.text) for t in row for m in mentions(t, False)} for row in rows)
        return all(len(people) < 2 for people in found)

    def what_it_holds(self) -> str:
        sheet, asked = self.sheet, self.sheet.asked()
        if asked and not {*asked} & {*self._of_names, *sheet.headed(asks_who, asked)}:
            return "labels"
        if self._asking:
            is_wish = mentions_wish(sheet.heading((asked or self._asking)[0]))
            return "names" if is_wish or self._rule == "apart" else "groups"
        owners = sheet.owners()[0]
        has_several = len(owners) == 1 and not self._is_same_person(*self._of_names)
        return (
            "labels" if not has_several and {*self._free} - {*owners, *self._of_names} else "groups"
        )

    def answers(self, holds: str) -> list[Answers]:
        sheet = self.sheet
        owners, names = sheet.owners(self._asking)
        rest = [column for column in self._free if column not in owners]
        if holds == "names":
            columns = sheet.asked() or self._asking or rest
        else:
            rest = [c for c in rest if not rule_headings.is_no_kind(sheet.heading(c))]
            columns = sheet.asked() or sheet.headed(rule_headings.mentions_team, rest) or rest
        is_fact = holds == "labels" and any(map(headings.is_attribute, map(sheet.heading, columns)))
        if not columns or (holds == "labels" and (columns[1:] or is_fact) and not sheet.asked()):
            raise sheet.refuse(
                f" has no one column that is clearly the {holds}. Head it "
                f"{'Group' if holds == 'labels' else 'With'!r}."
            )
        sheet.use([*owners, *columns, *self._besides])
        return sheet.answers(columns, sheet.persons(owners[0], names))

    def insist_on_names(self, columns: Sequence[Answers]) -> None:
        for answers in columns:
            for index, _, text in answers.each():
                self._people_in(text, index, answers.column)

    def groups(self) -> tuple[list[Group], dict[int, int]]:
        """With the least of those that have one."""
        sheet, owners, cells = self.sheet, list[int](), list[list[Group]]()
        columns = sheet.asked() or self._asking or self._of_names or self._free
        if self._asking:
            owners, names = sheet.owners(columns)
            cells.append([[person] for person in sheet.persons(owners[0], names).tolist()])
        sheet.use([*owners, *columns, *self._besides])
        for column in columns:
            cells.append(
                [self._people_in(t, at, column) for at, t in enumerate(sheet.texts(column))]
            )
        is_down = not owners and self._runs_down(columns)
        groups, least, leasts = list[Group](), {}, self._leasts()
        for index, line in enumerate(cells if is_down else zip(*cells, strict=True)):
            people = list(dict.fromkeys(person for cell in line for person in cell))
            if people[1:] and UNKNOWN not in people:
                if not is_down and index in leasts:
                    least[len(groups)] = leasts[index]
                groups.append(people)
            elif people and UNKNOWN not in people and not owners:
                where = (
                    sheet.where(0, columns[index]) if is_down else sheet.where(index, columns[0])
                )
                self._known.faults.add(
                    f"{where}: this group has only one person. Put a group's names on one row, "
                    "or give each person their group's label in a second column."
                )
        return groups, least

    def _runs_down(self, columns: list[int]) -> bool:
        texts = [self.sheet.heading(column) for column in columns]
        has_whole_groups = len(columns) == 1 and not self._is_same_person(*columns)
        if all(map(rule_headings.heads_one_team, texts)) and not has_whole_groups:
            self._known.report.notes.append(f"{self.sheet.table.source}: each column is a group.")
            return True
        is_clear = self.sheet.source.holds or any(map(_heads_people, texts))
        if all(texts) and columns[1:] and not is_clear:
            raise self.sheet.refuse(
                " could have a group on each row, or in each column. Head the columns Person 1, "
                "Person 2 and so on; or Group 1, Group 2."
            )
        return False

    def _people_in(self, text: str, index: int, column: int) -> list[int]:
        """A group's title, such as "Team 2", may stand above it."""
        return [
            people[0] if len(people) == 1 else self.sheet.blame(name, people, index, column)
            for name, people in self._known.written.mentions(text, is_loose=False)
            if people or not rule_headings.heads_one_team(name)
        ]

    def _leasts(self) -> dict[int, int]:
        """By row. A blank asks for all their places."""
        found = {}
        for column in self._least:
            for index, text in enumerate(self.sheet.texts(column)):
                if least := whole_count(text) if text else None:
                    found[index] = least
                elif text and not (is_no_answer(text) or rule_headings.says_all(text)):
                    self._known.faults.add(
                        f"{self.sheet.where(index, column)}: {text!r} is not a number of places "
                        "to share. Use a whole number from 1, or a blank for all."
                    )
        return found

    def least_of(self, groups: list[Group], persons: Ints) -> dict[int, int]:
        """By group, the most that any of its people's rows asks for."""
        own = {int(persons[index]): least for index, least in self._leasts().items()}
        most = (max(own.get(person, 0) for person in group) for group in groups)
        return {at: least for at, least in enumerate(most) if least}


def _heads_people(text: str) -> bool:
    tests = rule_headings.heads_a_member, headings.mentions_people, headings.mentions_name
    is_label = rule_headings.heads_team(text)
    return not is_label and any(test(text) for test in (*tests, headings.is_known))


def _heads_owner(text: str) -> bool:
    """As against "Name 1" or "Name A"."""
    is_bare = stem(text) == headings.plain(text) and len(text.rpartition(" ")[2]) > 1
    return is_bare and (headings.is_plain_name(text) or headings.is_person(text))
