"""The formula of every calculated cell, spelled out when it is first asked for."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.terms import Cell, Term, cells_in


class FormulaBook(dict[Block, dict[tuple[int, int], Term]]):
    """A cell with no value keeps its formula if the cause is in the arithmetic, such as a divisor of zero."""

    def __init__(self) -> None:
        super().__init__()
        self._operands: dict[Block, dict[tuple[int, int], list[Cell]]] = {}

    def __missing__(self, block: Block) -> dict[tuple[int, int], Term]:
        formulas, used = self.setdefault(block, {}), self._operands.setdefault(block, {})
        if block.snapshot or not (block.has_values or block.is_total):
            return formulas
        for row, column in np.argwhere(block.extent & ~block.typed).tolist():
            if (formula := block.formula(row, column)) is not None:
                operands = list(cells_in(formula))
                known = [cell for cell in operands if cell.known]
                if Cell(block, row, column).known or (operands and len(known) == len(operands)):
                    formulas[row, column], used[row, column] = formula, known
        return formulas

    def of(self, cell: Cell) -> Term | None:
        return self[cell.block].get((cell.row, cell.column))

    def operands(self, cell: Cell) -> list[Cell]:
        """The known cells that its formula uses."""
        return self._operands[cell.block][cell.row, cell.column] if self.of(cell) else []

    def used_by(self, block: Block) -> Iterator[Cell]:
        _ = self[block]
        return (cell for cells in self._operands[block].values() for cell in cells)
