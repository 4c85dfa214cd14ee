"""The formula of every calculated cell, spelled out when it is first asked for."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.terms import Cell, Term, cells_in

_SAMPLE = 4  # rows, and cells of each, that stand for a block


class FormulaBook:
    """A cell with no value keeps its formula if the cause is in the arithmetic, such as a divisor of zero."""

    def __init__(self) -> None:
        self._formulas: dict[Cell, Term | None] = {}
        self._calculated: dict[Block, np.ndarray] = {}

    def calculated(self, block: Block) -> np.ndarray:
        """The cells that may have one."""
        if block not in self._calculated:
            is_live = not block.snapshot and (block.has_values or block.is_total)
            self._calculated[block] = block.extent & ~block.typed & is_live
        return self._calculated[block]

    def of(self, cell: Cell) -> Term | None:
        if cell in self._formulas:
            return self._formulas[cell]
        block, row, column = cell
        formula = block.formula(row, column) if self.calculated(block).item(row, column) else None
        if formula is not None and not cell.known:
            operands = cells_in(formula)
            formula = formula if operands and all(each.known for each in operands) else None
        self._formulas[cell] = formula
        return formula

    def operands(self, cell: Cell) -> list[Cell]:
        """The known cells that its formula uses."""
        return [each for each in cells_in(formula) if each.known] if (formula := self.of(cell)) else []

    def used_by(self, block: Block) -> Iterator[Cell]:
        places = np.argwhere(self.calculated(block)).tolist()
        return (operand for row, column in places for operand in self.operands(Cell(block, row, column)))

    def used_by_some(self, block: Block) -> Iterator[Cell]:
        """The same for a sample of its cells, edges and all, which is enough to tell where its figures come from."""
        known = self.calculated(block) & block.known
        for row in spread_over(np.flatnonzero(known.any(1)).tolist(), _SAMPLE if block.shape[1] > 1 else 4 * _SAMPLE):
            for column in spread_over(np.flatnonzero(known[row]).tolist(), _SAMPLE):
                yield from self.operands(Cell(block, row, column))


def spread_over(places: list[int], most: int) -> list[int]:
    """The first, the last and others evenly between."""
    if len(places) <= most:
        return places
    return [places[round(at * (len(places) - 1) / (most - 1))] for at in range(most)]
