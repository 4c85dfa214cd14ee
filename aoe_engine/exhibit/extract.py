"""Tables put together by hand from the cells of others. They have no arithmetic of their own."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.table import Exhibit, Table
from aoe_engine.exhibit.terms import Cell

TOTAL = "Total"


class Excerpt(NamedTuple):
    """A column or a row of an extract: some cells of a block, by their labels."""

    heading: str
    block: Block
    cells: Mapping[str, Cell]
    note: str = ""
    """A footnote to print in place of the block's own."""


class Extract(Table):
    """A table whose columns (or rows, if it is `lying`) are excerpts taken from other tables.

    It has the notes and options of those tables.
    """

    def __init__(
        self,
        exhibit: Exhibit,
        key: str,
        title: str,
        excerpts: Iterable[Excerpt],
        *,
        corner: str = "",
        labels: Sequence[str] = (),
        lying: bool = False,
    ) -> None:
        super().__init__(exhibit, key, title)
        self.excerpts, self.corner, self.lying = [each for each in excerpts if each.cells], corner, lying
        used = dict.fromkeys(label for each in self.excerpts for label in each.cells)
        ordered = dict.fromkeys(label for label in (*labels, *used) if label in used)
        total_last = sorted(ordered, key=lambda label: label == TOTAL)
        self.labels = list(labels) if set(labels) >= set(used) else total_last
        self.results = {TOTAL}
        """The labels of the rows that stand out below the others."""
        self.blocks = list(dict.fromkeys(each.block for each in self.excerpts))
        sources = dict.fromkeys(block.table for block in self.blocks)
        self.notes = list(dict.fromkeys(note for each in sources for note in each.notes))
        self.options = list({option.path: option for each in sources for option in each.options}.values())

    @property
    def all_blocks(self) -> list[Block]:
        return list(dict.fromkeys(cell.block for each in self.excerpts for cell in each.cells.values()))


def column_of(block: Block, heading: str = "", note: str = "") -> Excerpt:
    """Take a block's column, with its total, for an extract. A single figure gets an empty label."""
    labels = block.axes[0].labels if block.axes[0] else [""]
    cells = {
        label: Cell(block, row)
        for row, label in enumerate(labels)
        if block.extent[row, 0] and row not in block.idle_rows
    }
    if margin := block.total:
        cells[TOTAL] = Cell(margin)
    return Excerpt(heading or block.name, block, cells, note)


def rows_of(block: Block, rows: Iterable[int] | None = None, heading: str = "") -> list[Excerpt]:
    """Take some or all of a block's rows, each with its total, for an extract."""
    names = block.axes[0].labels if block.axes[0] else [heading or block.name]
    labels, margin = block.axes[1].labels if block.axes[1] else [""], block.total
    excerpts = []
    for row in range(len(names)) if rows is None else rows:
        cells = {label: Cell(block, row, at) for at, label in enumerate(labels) if block.extent[row, at]}
        if margin:
            cells[TOTAL] = Cell(margin, row)
        excerpts.append(Excerpt(names[row], block, cells))
    return excerpts
