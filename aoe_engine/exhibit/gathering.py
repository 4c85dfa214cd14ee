"""Columns that gather cells from other exhibits, so that a page of the whole project can take typing for them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from aoe_engine.exhibit.block import Block, Inputs
from aoe_engine.exhibit.formats import Format
from aoe_engine.exhibit.functions import join
from aoe_engine.exhibit.table import Columns
from aoe_engine.exhibit.terms import Cell
from aoe_engine.project.edits import Path


def gather_inputs(table: Columns, key: str, name: str, cells: Sequence[Cell], format: Format, **traits: Any) -> Block:
    """Add a column to a table of the project, with a row for each of some inputs.

    The window takes typing in it. In a workbook it refers to the inputs, so that each figure is typed in one place.
    """
    places = {segment.name: at for at, segment in enumerate(table.exhibit.owner.segments)}

    def path(row: int, _column: int) -> Path | None:
        block, *at = cells[row]
        own, segment = block.path(*at), block.table.exhibit.segment
        return ("segments", places[segment], *own) if own and segment is not None else own

    values = join([cell.block[cell.row, cell.column] for cell in cells], 0)
    column = table.add(key, name, values, format, inputs=Inputs(np.full(values.shape, np.nan), path), **traits)
    column.stands_for = cells
    for row, cell in enumerate(cells):
        if flag := cell.block.flags.get((cell.row, cell.column)):
            column.flags[row, 0] = flag
    return column
