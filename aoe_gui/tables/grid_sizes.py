"""How wide a grid's columns are. A table that nearly fits its page is set a little tighter."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRect
from PySide6.QtGui import QFont, QFontMetrics

from aoe_engine.exhibit.arrays import any_of
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.layout import Layout
from aoe_engine.exhibit.terms import Cell
from aoe_gui.preferences.display import Display
from aoe_gui.tables.grid_painting import HEADING_FLAGS, PADDING

_ZEROS = str.maketrans("123456789", "0" * 9)
_TIGHTER = ((1.0, 4), (0.92, 4), (0.92, 3), (0.84, 3))  # the size of the type, and the padding


class Sizes(NamedTuple):
    """A grid's font and its measures in pixels: the widths of its labels and columns, and the heights of its head and
    rows.
    """

    font: QFont
    padding: int
    labels: int
    columns: list[int]
    head: int
    row: int

    @property
    def width(self) -> int:
        return self.labels + sum(self.columns)


def widest_figure(block: Block, display: Display) -> str:
    """Return a block's longest figure written in zeros, so that columns keep their width as digits change."""
    zeros = max(map(display.text, _extremes(block)), key=len, default="").translate(_ZEROS)
    return f"{zeros} !" if block.flags else zeros


def sizes_for(layout: Layout, widest: Mapping[Block, str], font: QFont, zoom: float, room: int) -> Sizes:
    """Measure a table for `room` pixels across, setting it tighter if that makes it fit.

    If it cannot be made to fit, or the user has zoomed in, it scrolls at its usual size.
    """
    figures = [
        {(widest.get(cell.block, ""), cell.block.strong) for cell in column if cell} for column in zip(*layout.cells)
    ]
    usual = _measure(layout, figures, font, zoom, PADDING)
    if usual.width <= room or usual.width > 1.5 * room or zoom > 1:
        return usual
    tighter = (_measure(layout, figures, font, zoom * scale, padding) for scale, padding in _TIGHTER)
    return next((each for each in tighter if each.width <= room), usual)


def _measure(layout: Layout, figures: list[set[tuple[str, bool]]], base: QFont, scale: float, padding: int) -> Sizes:
    font = QFont(base)
    font.setPointSizeF(base.pointSizeF() * scale)
    bold = QFont(font)
    bold.setBold(True)
    plain, strong = QFontMetrics(font), QFontMetrics(bold)
    digit, headings = plain.horizontalAdvance("0"), layout.headings
    least = digit * (9 if len(headings) == 1 else 7 if layout.is_side_by_side else 5)
    widths = []
    for heading, texts in zip(headings, figures or [set()] * len(headings)):
        needed = [(strong if is_strong else plain).horizontalAdvance(text) + 1 for text, is_strong in texts]
        words = [plain.horizontalAdvance(word) for word in heading.split()]
        widths.append(max(least, *needed, *words, min(sum(words) // 2 + 2 * digit, 16 * digit)) + 2 * padding)
    labels = [
        (strong if layout.is_strong(row) else plain).horizontalAdvance(text)
        for row, text in enumerate(layout.row_labels)
    ]
    corner = max((plain.horizontalAdvance(part) for part in layout.corner.split(" / ")), default=0) + digit
    label_width = min(44 * digit, max([corner, *labels])) + 2 * padding + 2
    boxes = [(width - padding - 2, text) for width, text in zip(widths, headings)] + [(label_width - 4, layout.corner)]
    heights = [plain.boundingRect(QRect(0, 0, width, 0), HEADING_FLAGS, text).height() for width, text in boxes]
    return Sizes(font, padding, label_width, widths, max(heights) + 7 if any(headings) else 0, plain.height() + 6)


def _extremes(block: Block) -> list[Cell]:
    """Return the cells that may have the longest text: the highest, the lowest, and typed ones with more decimals."""
    if not block.has_values:
        return []
    values = block.value.ravel()
    flat = [np.fmax(values, -np.inf).argmax(), np.fmin(values, np.inf).argmin()]
    if any_of(block.typed):
        shown = np.round(block.value, block.format.decimals + (2 if block.format.percent else 0))
        places = np.flatnonzero(block.typed & (block.value != shown))
        flat += [*places[np.argsort(-np.abs(block.value.flat[places]))[:50]]]
    return [Cell(block, *divmod(int(place), block.shape[1])) for place in flat]
