"""The formula of every calculated cell, spelled out when it is first asked for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.terms import Cell, Term, cells_in

_SAMPLE = 4  # rows, and cells of each, that stand for a block


class FormulaBook:
    """Keeps each cell's formula once it has been asked for.

    A cell with no value keeps its formula if the cause is in the arithmetic, such as a divisor of zero.
    """

    def __init__(self) -> None:
        self._formulas: dict[Cell, Term | None] = {}
        self._calculated: dict[Block, np.ndarray] = {}

    def calculated(self, block: Block) -> np.ndarray:
        """A mask of the block's cells that may have a formula."""
        if block not in self._calculated:
            is_live = not block.snapshot and (block.has_values or block.is_total)
            self._calculated[block] = block.extent & ~block.typed & is_live
        return self._calculated[block]

    def of(self, cell: Cell) -> Term | None:
        """The cell's formula, or `None` if it has none to show."""
        if cell in self._formulas:
            return self._formulas[cell]
        block, row, column = cell
        formula = block.formula(row, column) if self.calculated(block).item(row, column) else None
        if formula is not None and not cell.known:
            operands = cells_in(formula)
            formula = formula if operands and all(each.known for each in operands) else None
        self._formulas[cell] = formula
        return formula

    def used_by(self, block: Block) -> Iterator[Cell]:
        """The known cells that the block's formulas use."""
        places = np.argwhere(self.calculated(block)).tolist()
        return (cell for cell in self.operands(Cell(block, row, column) for row, column in places) if cell.known)

    def sources_of(self, block: Block) -> set[Block]:
        """The blocks that this one's formulas use.

        A sample of its cells, which includes the edges, is enough to tell.
        """
        known = places_by_row(self.calculated(block) & block.known)
        rows = spread_over(list(known), _SAMPLE if block.shape[1] > 1 else 4 * _SAMPLE)
        found: set[Block] = set()
        for cell in self.operands(Cell(block, row, at) for row in rows for at in spread_over(known[row], _SAMPLE)):
            if cell.block not in found and cell.known:
                found.add(cell.block)
        return found

    def operands(self, cells: Iterable[Cell]) -> list[Cell]:
        return cells_in(*filter(None, map(self.of, cells)))


def places_by_row(mask: np.ndarray) -> dict[int, list[int]]:
    """For each row in which the mask is true anywhere, the columns in which it is."""
    found: dict[int, list[int]] = {}
    for row, column in zip(*(each.tolist() for each in mask.nonzero())):
        found.setdefault(row, []).append(column)
    return found


def spread_over(places: list[int], most: int) -> list[int]:
    """Pick at most so many of the places: the first, the last and others evenly between."""
    if len(places) <= most:
        return places
    return [places[round(at * (len(places) - 1) / (most - 1))] for at in range(most)]
