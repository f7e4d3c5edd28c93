"""A rule's table of places, turned if they are across the top."""

from evenmatch.reading.building.rules.rule_tables import RuleTable, Test, names_place
from evenmatch.reading.building.rules.source import Known
from evenmatch.reading.scheme.keys import InFile


def place_table(source: InFile, known: Known, is_data: Test) -> RuleTable:
    table, is_place = known.table(source), names_place(known)
    below = table.without_titles([])
    across = [text for text in below.headings.values() if is_place(text)]
    down = map(below.texts.__getitem__, below.row_starts.code[1:].tolist())
    if len(across) > 1 and len(below.rows) and not any(map(is_place, down)):
        table = table.without_titles(known.report.notes).turned()
    return RuleTable.under_header(table, source, known, is_data, known.places.name_index.names)
