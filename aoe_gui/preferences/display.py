"""How the window shows figures: with the system's separators, in thousands if asked, and at what size."""

from __future__ import annotations

import re
from dataclasses import dataclass

from PySide6.QtCore import QLocale

from aoe_engine.exhibit.formats import Format, money_format
from aoe_engine.exhibit.layout import cell_text
from aoe_engine.exhibit.terms import Cell
from aoe_engine.importing.values.numbers import Mark

ZOOMS = (0.7, 0.8, 0.9, 1.0, 1.15, 1.3, 1.5, 1.75, 2.0)
_FIGURE = re.compile(r"\d[\d,.]*\d")
_THOUSANDS = Format(0, money=True, divisor=1000)


@dataclass
class Display:
    """The zoom and the units in which tables are shown. They change no figure, and are no part of the project."""

    zoom: float = 1.0
    in_thousands: bool = False

    def shortens(self, format: Format) -> bool:
        """Return whether figures of this format are shown in thousands."""
        return self.in_thousands and format == money_format(1)

    def text(self, cell: Cell) -> str:
        return localised(_THOUSANDS.text(cell.value) if self.shortens(cell.block.format) else cell_text(cell))


def usual_mark() -> Mark:
    """Return the decimal mark of the user's system."""
    return "," if QLocale().decimalPoint() == "," else "."


def localised(figures: str) -> str:
    """Put the system's separators into a text whose figures are written as the engine writes them."""
    if not figures or (separator := QLocale().groupSeparator()) == ",":
        return figures
    marks = {ord("."): usual_mark(), ord(","): separator}
    return _FIGURE.sub(lambda found: found[0].translate(marks), figures)


def exact_text(cell: Cell | None) -> str:
    """Return a cell's figure in full, as the user's own spreadsheet would read it."""
    if cell is None or not cell.known:
        return ""
    text = f"{cell.value * 100:.15g}%" if cell.block.format.percent else f"{cell.value:.15g}"
    return text.replace(".", usual_mark())
