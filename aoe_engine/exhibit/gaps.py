"""Finding the cells that stop a calculation, and those that are flagged."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from aoe_engine.exhibit.block import Block, Flag
from aoe_engine.exhibit.needs import Need
from aoe_engine.exhibit.table import Table
from aoe_engine.exhibit.terms import Cell, cells_in


def lacking(block: Block, what: str, where: ArrayLike = True) -> list[Need]:
    """Return a need for `what` if the block has an unknown cell in `where`.

    The need names the first few such cells, and leads to the first.
    """
    unknown = np.isnan(block.value) & where
    if not np.count_nonzero(unknown):
        return []
    places = np.argwhere(unknown).tolist()
    named = "; ".join(filter(None, (block.place(*place) for place in places[:3])))
    more = f" and {len(places) - 3} more" if len(places) > 3 else ""
    empty_cells = f" (empty: {named}{more})" if named else ""
    return [Need(f"{what}{empty_cells}.", Cell(block, *places[0]))]


def refused(block: Block, key: str, mask: ArrayLike, reason: str) -> list[Need]:
    """Flag the cells in the mask, and give a need to correct the first."""
    return [Need(f"{cell.title}: {reason}", cell) for cell in block.flag(key, mask, reason)[:1]]


def root_cause(cell: Cell, stop_at_input: bool = False) -> Need:
    """Why a cell has no value: follow its unknown operands to an empty input or an impossible operation."""
    seen = {cell}
    while formula := cell.block.formula(cell.row, cell.column):
        if stop_at_input and cell.block.path(cell.row, cell.column):
            break
        unknown = [operand for operand in cells_in(formula) if np.isnan(operand.value)]
        if not unknown:
            return Need(f"{cell.title} has no value, because its divisor is zero or it is out of range.", cell)
        if unknown[0] in seen:
            break
        cell = unknown[0]
        seen.add(cell)
    return Need(f"{cell.title} is empty.", cell)


class Flagged(NamedTuple):
    """The cells of one block that bear the same flag."""

    flag: Flag
    cells: list[Cell]

    @property
    def text(self) -> str:
        more = f" and {len(self.cells) - 1} more" if len(self.cells) > 1 else ""
        return f"{self.cells[0].title}{more}: {self.flag.text}"


def flagged(table: Table) -> list[Flagged]:
    """The table's flags, with one entry for each block and flag."""
    found = []
    for block in table.all_blocks:
        by_flag: dict[Flag, list[Cell]] = {}
        for place, flag in block.flags.items():
            by_flag.setdefault(flag, []).append(Cell(block, *place))
        found += [Flagged(flag, cells) for flag, cells in by_flag.items()]
    return found
