"""The actuary's notes on inputs and selections. A note is kept under the path of the value that it is about."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aoe_engine.exhibit.table import Table
from aoe_engine.exhibit.terms import Cell
from aoe_engine.project.edits import Path, value_at


class Remark(NamedTuple):
    """One of the actuary's notes, with the title of the cell or option that it is about."""

    about: str
    text: str
    cell: Cell | None


def decided_at(cell: Cell) -> Path | None:
    """The path of what the user decides at a cell: its value, or whether it is struck out."""
    action = cell.block.action
    if action and action.on_single_click:
        return action.edits(cell.row, cell.column)[0][0]
    return cell.block.path(cell.row, cell.column)


def note_path(path: Path) -> Path:
    """The path at which the note on a value is kept. A note on a segment's value stays with the segment."""
    inside = 2 if path[0] == "segments" else 0
    return (*path[:inside], "notes", ".".join(map(str, path[inside:])))


def notes_on(table: Table) -> list[Remark]:
    """The actuary's notes on a table's options and cells."""
    owner = table.exhibit.owner
    if not (owner.notes or any(segment.notes for segment in getattr(owner, "segments", ()))):
        return []
    found = [Remark(option.label, value_at(owner, note_path(option.path)), None) for option in table.options]
    for block in table.blocks:
        if not (block.inputs or block.action):
            continue
        for place in np.argwhere(block.extent).tolist():
            cell = Cell(block, *place)
            if (path := decided_at(cell)) and (text := value_at(owner, note_path(path))):
                found.append(Remark(cell.title, text, cell))
    # The tail is both a cell and an option.
    distinct = {(remark.text, remark.cell or remark.about): remark for remark in found if remark.text}
    return list(distinct.values())
