"""The shapes of a file of groups: one on each row, or a person beside a label or beside names."""

from collections.abc import Sequence
from dataclasses import replace

from evenmatch.core.arrays import Ints
from evenmatch.core.errors import did_you_mean
from evenmatch.reading import headings
from evenmatch.reading.building import rule_headings
from evenmatch.reading.building.rules.answers import Answers
from evenmatch.reading.building.rules.rule_tables import RuleTable, names_someone
from evenmatch.reading.building.rules.source import Known
from evenmatch.reading.building.rules.wishes import Group
from evenmatch.reading.directory import UNKNOWN
from evenmatch.reading.scheme.keys import InFile
from evenmatch.reading.tables.cells import is_no_answer, whole_count

_says_together = headings.fits(r"((keep|must be) )?(together|with)|same( \w+)?|friends?|pair")
_says_apart = headings.fits(r"((keep|must be) )?(apart|separate\w*)|not (together|with)|different")
#: A column with so few cells may hold nothing but slips of the pen.
_FEW = 2


class GroupTable:
    def __init__(self, rule: str, source: InFile, known: Known) -> None:
        self._rule, self._known = rule, known
        self.sheet = RuleTable.of_people(source, known)
        #: The columns that say which rule each row is for.
        self._sorting = [c for c in self.sheet.columns if self._says_which_rule(c)]
        for column in self._sorting[:1]:
            is_other = _says_apart if rule == "together" else _says_together
            others = [bool(is_other(text)) for text in self.sheet.texts(column)]
            table = self.sheet.table
            self.sheet = replace(self.sheet, table=table.without_rows(table.rows[others]))
        sheet = self.sheet
        self.has_rows = bool(len(sheet.table.rows))
        self._least = sheet.headed(_heads_least, sheet.columns)[: rule == "together"]
        self._free = [c for c in sheet.columns if c not in (*self._least, *self._sorting)]

    def _says_which_rule(self, column: int) -> bool:
        return self.sheet.all_are(column, lambda text: _says_together(text) or _says_apart(text))

    def _of_names(self) -> list[int]:
        """Under a heading like theirs, or under none, an unknown name is a slip and no remark."""
        sheet, test = self.sheet, names_someone(self._known)

        def has_names(column: int) -> bool:
            heading, (passed, tried) = sheet.heading(column), sheet.hits(column, test)
            is_label = rule_headings.heads_team(heading) and not sheet.table.words[column]
            is_other = is_label or headings.is_comment(heading) or self._is_for_other_rule(heading)
            is_slip = tried <= _FEW and sheet.all_are(column, self._is_like_a_name)
            return not is_other and (
                2 * passed >= tried or is_slip or rule_headings.asks_who(heading)
            )

        found = list(filter(has_names, self._free))
        stems = {rule_headings.stem(sheet.heading(column)) for column in found}
        return [
            column
            for column in self._free
            if column in found
            or (sheet.heading(column) and rule_headings.stem(sheet.heading(column)) in stems)
            or (not sheet.heading(column) and found[1:] and column > found[0])
        ]

    def _is_like_a_name(self, text: str) -> bool:
        return len(text) > 3 and bool(did_you_mean(text, self._known.people.name_index.names))

    def _is_for_other_rule(self, heading: str) -> bool:
        """One table may have a column of friends, and another of those to avoid."""
        if not rule_headings.asks_who(heading):
            return False
        asking = filter(rule_headings.asks_who, self.sheet.table.headings.values())
        has_both = len({*map(rule_headings.mentions_apart, asking)}) == 2
        is_apart = rule_headings.mentions_apart(heading)
        return is_apart if self._rule == "together" else has_both and not is_apart

    def _beside_owners(self) -> list[int]:
        """The columns in which each row's person names others."""
        sheet, named = self.sheet, self._of_names()
        asking = sheet.headed(rule_headings.asks_who, named)
        has_owner = any(column < min(asking, default=0) for column in self._free) and not (
            asking == named and rule_headings.heads_team(sheet.heading(self._free[0]))
        )
        return asking if has_owner else []

    def what_it_holds(self) -> str:
        sheet, written = self.sheet, self._known.written
        named = self._of_names()
        if (asked := sheet.asked()) and not {*asked} & {*named}:
            return "labels"
        if asking := self._beside_owners():
            is_wish = rule_headings.mentions_wish(sheet.heading(asking[0]))
            if is_wish or self._rule == "apart":
                return "names"
        owners = sheet.owners()[0]
        # A name, an email and a number may all be one person's.
        rows = zip(*map(sheet.texts, named), strict=True)
        found = (
            {str(m.people or m.text) for t in row for m in written.mentions(t, False)}
            for row in rows
        )
        has_several = len(owners) == 1 and any(len(people) > 1 for people in found)
        return "groups" if has_several or not {*self._free} - {*owners, *named} else "labels"

    def answers(self, holds: str) -> list[Answers]:
        sheet = self.sheet
        owners, names = sheet.owners()
        rest = [column for column in self._free if column not in owners]
        if holds == "names":
            columns = sheet.asked() or self._beside_owners() or rest
        else:
            rest = [c for c in rest if not headings.is_comment(sheet.heading(c))]
            columns = sheet.asked() or sheet.headed(rule_headings.mentions_team, rest) or rest
        if not columns or (holds == "labels" and columns[1:] and not sheet.asked()):
            raise sheet.refuse(
                f" has no one column that is clearly the {holds}. Head it "
                f"{'Group' if holds == 'labels' else 'With'!r}."
            )
        sheet.use([*owners, *columns, *self._least, *self._sorting])
        return sheet.answers(columns, sheet.persons(owners[0], names))

    def insist_on_names(self, columns: Sequence[Answers]) -> None:
        for answers in columns:
            for index, _, text in answers.each():
                self._people_in(text, index, answers.column)

    def groups(self) -> tuple[list[Group], dict[int, int]]:
        """With the least of those that have one."""
        sheet = self.sheet
        columns = sorted(
            {*sheet.asked(), *sheet.owners()[0]} if sheet.asked() else self._of_names()
        )
        columns = columns or self._free
        sheet.use([*columns, *self._least, *self._sorting])
        cells = [
            [self._people_in(text, index, column) for index, text in enumerate(sheet.texts(column))]
            for column in columns
        ]
        is_down = self._runs_down(columns)
        groups, least, leasts = [], {}, self._leasts()
        for index, line in enumerate(cells if is_down else zip(*cells, strict=True)):
            people = [person for cell in line for person in cell]
            if len(people) == 1 and UNKNOWN not in people:
                where = (
                    sheet.where(0, columns[index]) if is_down else sheet.where(index, columns[0])
                )
                self._known.faults.add(
                    f"{where}: this group has only one person. Put a group's names on one row, "
                    "or give each person their group's label in a second column."
                )
            elif people and UNKNOWN not in people:
                if not is_down and index in leasts:
                    least[len(groups)] = leasts[index]
                groups.append(list(dict.fromkeys(people)))
        return groups, least

    def _runs_down(self, columns: list[int]) -> bool:
        texts = [self.sheet.heading(column) for column in columns]
        if all(map(rule_headings.heads_one_team, texts)):
            self._known.report.notes.append(f"{self.sheet.table.source}: each column is a group.")
            return True
        tests = rule_headings.heads_a_member, headings.mentions_people, headings.mentions_name
        is_clear = any(test(text) for text in texts for test in (*tests, headings.is_known))
        if all(texts) and columns[1:] and not is_clear and self.sheet.source.holds is None:
            raise self.sheet.refuse(
                " could have a group on each row, or in each column. Head the columns Person 1, "
                "Person 2 and so on; or Group 1, Group 2."
            )
        return False

    def _people_in(self, text: str, index: int, column: int) -> list[int]:
        return [
            people[0] if len(people) == 1 else self.sheet.blame(name, people, index, column)
            for name, people in self._known.written.mentions(text, is_loose=False)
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


def _heads_least(text: str) -> bool:
    return headings.heads_least(text) or "share" in text.casefold()
