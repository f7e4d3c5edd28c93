"""The controls that give a run of columns one role."""

from functools import partial

from evenmatch.web.screens.check.controls import Control, Editing, options
from evenmatch.web.screens.check.keyed import of_panel
from evenmatch.web.screens.check.panels import Panel
from evenmatch.web.screens.check.roles import UNUSED, give_role
from evenmatch.web.screens.check.shapes import CHOICE, RATING, Part

_KINDS = options(
    ("", "Choose…"),
    (CHOICE, "Choices, best first"),
    (RATING, "Ranks or ratings"),
    (UNUSED, "Not used"),
)


def range_controls(panel: Panel, in_sight: list[int]) -> list[Control]:
    """The first two only say which columns the third is for. They start after the names."""
    assert panel.table
    columns = panel.table.columns
    offered = sorted({*in_sight, columns[-1]})
    named = max(panel.found(panel.source.name), default=offered[0])
    ends = [next((column for column in offered if column > named), offered[0]), offered[-1]]
    menu = options(*((str(column), panel.heading(column)) for column in offered))

    def set_end(which: int, _: Editing, column: str) -> None:
        ends[which] = int(column)

    def give(editing: Editing, kind: str) -> None:
        for column in (column for column in columns if min(ends) <= column <= max(ends)):
            role = kind if kind == UNUSED else str(Part(kind, 0, len(columns) + column))
            give_role(panel.key, column, editing, role)

    end = partial(of_panel, panel, options=menu, waits=True)
    return [
        end("end-0", "The columns from", partial(set_end, 0), value=str(ends[0])),
        end("end-1", "to", partial(set_end, 1), value=str(ends[1])),
        of_panel(panel, "several", "are all", give, options=_KINDS),
    ]
