"""How a grid's cells and headings look. Every colour has a second sign: a slant, a line or a corner mark."""

from __future__ import annotations

import functools
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen, QPolygon
from PySide6.QtWidgets import QHeaderView, QTableView

from aoe_engine.exhibit.arrays import medians
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.palette import Palette
from aoe_engine.exhibit.terms import Cell
from aoe_gui.preferences.theme import colours
from aoe_gui.tables.grid_model import GridModel

Align = Qt.AlignmentFlag
PADDING = 6
TOO_NARROW = "###"
_RIGHT = int(Align.AlignRight | Align.AlignVCenter)
_LEFT = int(Align.AlignLeft | Align.AlignVCenter)
HEADING_FLAGS = int(Align.AlignRight | Align.AlignBottom) | int(Qt.TextFlag.TextWordWrap)


class Look(NamedTuple):
    """Everything that shows in one cell."""

    text: str
    takes_input: bool = False
    typed: bool = False
    typed_over: bool = False
    projected: bool = False
    struck: bool = False
    chosen: bool = False
    flagged: bool = False
    strong: bool = False
    heat: float = 0.0
    marked: bool = False
    """Whether the walkthrough asks the user to decide it."""
    noted: bool = False


def appearance(block: Block) -> object:
    """Return all that the looks of a block's cells follow from, but for the marks of notes and of the walkthrough."""
    arrays = (block.value, block.extent, block.typed, block.projected, block.struck, block.chosen)
    traits = (block.format, block.strong, block.heat, block.is_carried, block.inputs is None, *block.flags)
    return block.address, block.shape, traits, *(each.tobytes() for each in arrays)


@functools.cache
def _in_qt(palette: Palette) -> dict[str, QColor]:
    return {name: QColor(value) for name, value in palette._asdict().items() if isinstance(value, str)}


class CellPainter:
    """Paints the cells of one table, as it is now."""

    def __init__(self, font: QFont, padding: int = PADDING) -> None:
        self._font, self._padding = font, padding
        self._fonts: dict[tuple[bool, ...], QFont] = {}
        self._has_formula: dict[Block, bool] = {}
        self._heat: dict[Block, np.ndarray] = {}
        self._colours = _in_qt(colours())

    def look_of(self, cell: Cell, text: str, marked: bool, noted: bool) -> Look:
        block, at = cell.block, cell[1:]
        typed, struck = block.is_entered(*at), block.struck.item(at)
        if typed and block not in self._has_formula:
            self._has_formula[block] = block.has_formula and not block.stands_for
        return Look(
            text,
            bool(block.inputs and block.path(*at)),
            typed,
            typed and self._has_formula[block],
            block.projected.item(at),
            struck,
            block.chosen.item(at),
            at in block.flags,
            block.strong,
            self._heat_of(block).item(at) if block.heat and not struck else 0.0,
            marked,
            noted,
        )

    def paint(self, painter: QPainter, box: QRect, look: Look) -> None:
        colour = self._colours
        if look.marked:
            painter.fillRect(box, colour["chosen"])
            painter.fillRect(box.adjusted(1, box.height() - 2, -1, 0), colour["accent"])
        if look.flagged or look.chosen or look.projected:
            painter.fillRect(box, colour["flagged" if look.flagged else "chosen" if look.chosen else "projected"])
        elif look.heat:
            tint = QColor(colour["warm" if look.heat > 0 else "cool"])
            tint.setAlphaF(0.8 * abs(look.heat))
            painter.fillRect(box, tint)
        if look.takes_input:
            painter.setPen(colour["line"])
            painter.drawRect(box.adjusted(-1 if box.left() > 0 else 0, -1 if box.top() > 0 else 0, -1, -1))
        if look.typed_over:
            _corner(painter, box.topLeft(), colour["input"])
        inner = box.adjusted(1, 0, -self._padding, 0)
        painter.setFont(self._font_for(look.strong, look.projected, look.struck, look.chosen))
        painter.setPen(colour["input" if look.typed else "quiet" if look.struck else "text"])
        # As in Excel: a figure with its first digits cut off would read as another.
        fits = painter.fontMetrics().horizontalAdvance(look.text) <= inner.width()
        painter.drawText(inner, _RIGHT, look.text if fits else TOO_NARROW)
        if look.flagged:
            painter.setFont(self._font_for(True, False, False, False))
            painter.setPen(colour["warning"])
            painter.drawText(inner.adjusted(1, 0, 0, 0), _LEFT, "!")
        if look.noted:
            _corner(painter, box.topRight(), colour["warning"], -7)

    def shade(self, painter: QPainter, box: QRect) -> None:
        tint = QColor(self._colours["accent"])
        tint.setAlpha(40)
        painter.fillRect(box, tint)

    def frame(self, painter: QPainter, box: QRect, colour: str, dashed: bool = False) -> None:
        painter.setPen(QPen(self._colours[colour], 2, Qt.PenStyle.DotLine if dashed else Qt.PenStyle.SolidLine))
        painter.drawRect(box.adjusted(1, 1, -1, -1))

    def rule(self, painter: QPainter, y: int, width: int) -> None:
        painter.setPen(self._colours["quiet"])
        painter.drawLine(0, y, width, y)

    def _font_for(self, *traits: bool) -> QFont:
        if traits not in self._fonts:
            font = self._fonts[traits] = QFont(self._font)
            for change, value in zip((font.setBold, font.setItalic, font.setStrikeOut, font.setUnderline), traits):
                change(value)
        return self._fonts[traits]

    def _heat_of(self, block: Block) -> np.ndarray:
        """Return how far each ratio is from the median of its age, as a share of the farthest, from −1 to 1."""
        if block not in self._heat:
            values = np.where(block.extent & ~block.struck, block.value, np.nan)
            gaps = np.nan_to_num(values - medians(values))
            self._heat[block] = gaps / np.abs(gaps).max(0, initial=0.005)
        return self._heat[block]


def _corner(painter: QPainter, point: QPoint, colour: QColor, width: int = 6) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawPolygon(QPolygon([point, point + QPoint(width, 0), point + QPoint(0, abs(width))]))
    painter.setBrush(Qt.BrushStyle.NoBrush)


class GridHeader(QHeaderView):
    """A grid's column headings or row labels."""

    def __init__(self, orientation: Qt.Orientation, view: QTableView, model: GridModel) -> None:
        super().__init__(orientation, view)
        self._model = model
        self.lettering, self.padding = self.font(), PADDING
        self.setSectionsClickable(True)
        modes = QHeaderView.ResizeMode
        self.setSectionResizeMode(modes.Interactive if orientation == Qt.Orientation.Horizontal else modes.Fixed)
        self.setMinimumSectionSize(10)

    def paintSection(self, painter: QPainter, rect: QRect, logicalIndex: int) -> None:
        layout, theme = self._model.layout, colours()
        across = self.orientation() == Qt.Orientation.Horizontal
        painter.fillRect(rect, QColor(theme.header if across else theme.paper))
        font = QFont(self.lettering)
        font.setBold(not across and layout.is_strong(logicalIndex))
        painter.setFont(font)
        if not across and logicalIndex in layout.rules:
            painter.setPen(QColor(theme.quiet))
            painter.drawLine(rect.topLeft(), rect.topRight())
        painter.setPen(QColor(theme.text))
        if across:
            painter.drawText(rect.adjusted(2, 2, -self.padding, -3), HEADING_FLAGS, self._model.headings[logicalIndex])
        else:
            text = painter.fontMetrics().elidedText(
                layout.row_labels[logicalIndex], Qt.TextElideMode.ElideRight, rect.width() - 6
            )
            painter.drawText(rect.adjusted(4, 0, 0, 0), _LEFT, text)
