"""Where everything stands in the workbook. Formulas refer across worksheets, so this is settled first."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.chart import Chart
from aoe_engine.exhibit.layout import cell_text
from aoe_engine.exhibit.terms import Cell
from aoe_engine.export.binder import EXHIBIT, Binder, ExhibitSheet, NumberedExhibit, homes
from aoe_engine.export.footnotes import footnotes
from aoe_engine.export.formulas import Place
from aoe_engine.export.native_charts import rows_for
from aoe_engine.export.sheet_names import sheet_names

TITLE_ROWS = 4
"""These rows hold the title, the client, the basis and the warning. They stay in view and head each printed page."""
PAGE_WIDTH = 135  # characters across a landscape page at full size
_PAGE_POINTS = 720
_WIDEST_PAGE = 240  # past this, print would be too small to read, and goes on to another page
_WIDEST_LABEL = 64


@dataclass(frozen=True)
class WorksheetPlan:
    """Where everything stands on one exhibit's worksheet. Rows count from 0."""

    name: str
    widths: list[int]
    pages_across: int
    preface: list[str]
    """The preface's lines, which follow the title rows. The exhibit's answer, if it has one, is in the next row."""
    tops: dict[ExhibitSheet, int]
    """The row of each sheet's title."""
    notes: dict[ExhibitSheet, list[str]]
    area: tuple[Place, Place]
    """The corners around all its tables."""
    cells: dict[ExhibitSheet, dict[Place, Cell]]
    places: dict[Cell, Place]
    """The places of the cells that stand here first. Where one stands again, it refers to that place."""

    @property
    def scale(self) -> float:
        """The print scale at which the worksheet would fill the page's width. The labels stand on every page across."""
        labels, *figures = (5.25 * width + 3.75 for width in self.widths)  # Excel's characters as points
        return _PAGE_POINTS / (labels + sum(figures) / self.pages_across)


def plan_worksheets(binder: Binder) -> list[WorksheetPlan]:
    """Plan a worksheet for each section that the workbook has."""
    sections, placed = binder.worksheets, set[Cell]()
    names, cited = sheet_names(sections, [each.name for each in binder.project.segments]), homes(sections)
    # An input that stands twice is at home among the data.
    order = sorted(zip(sections, names), key=lambda each: (each[0].kind, each[0].exhibit.key != "data"))
    plans = {name: _plan(binder, section, name, cited, placed) for section, name in order}
    return [plans[name] for name in names]


def _plan(
    binder: Binder, section: NumberedExhibit, name: str, cited: Mapping[Block, ExhibitSheet], placed: set[Cell]
) -> WorksheetPlan:
    """Plan one section's worksheet. `placed` holds the cells that have a place already, and gains this section's."""
    widths = _column_widths(section)
    preface = wrapped(section.exhibit.preface, PAGE_WIDTH) if section.kind == EXHIBIT else []
    row = TITLE_ROWS + len(preface)
    if section.answer:
        row += 1
    if preface or section.answer:
        row += 1  # a blank row above the first table
    first = row
    tops, notes, cells = {}, {}, {}
    places: dict[Cell, Place] = {}
    for sheet in section.sheets:
        tops[sheet], notes[sheet] = row, wrapped(footnotes(binder, sheet, cited), PAGE_WIDTH + 15)
        cells[sheet] = {Place(name, row + 2 + r, 1 + c): cell for cell, (r, c) in sheet.layout.places().items()}
        places |= {cell: place for place, cell in cells[sheet].items() if cell not in placed}
        placed.update(places)
        row += 3 + len(sheet.layout.cells) + len(notes[sheet]) + sum(map(rows_for, charts_of(sheet)))
    area = Place(name, first, 1), Place(name, row, len(widths))
    pages = max(1, math.ceil(sum(widths[1:]) / (_WIDEST_PAGE - widths[0])))
    return WorksheetPlan(name, widths, pages, preface, tops, notes, area, cells, places)


def charts_of(sheet: ExhibitSheet) -> list[Chart]:
    return sheet.table.charts if sheet.kind == EXHIBIT else []


def wrapped(paragraphs: Iterable[str], width: int) -> list[str]:
    """Break paragraphs into lines, one for each row.

    Excel does not fit a row's height to text that runs across several columns.
    """
    parts = (part for paragraph in paragraphs for part in paragraph.splitlines())
    return [line for part in parts for line in lines_of(part, width, "    ")]


@lru_cache(maxsize=4096)
def lines_of(text: str, width: int, indent: str = "") -> tuple[str, ...]:
    """Break a text into lines. The result is cached, because most labels and notes come again and again."""
    if 0 < len(text) <= width and text.isprintable() and text == text.strip():
        return (text,)
    return tuple(textwrap.wrap(text, width, subsequent_indent=indent))


def _column_widths(section: NumberedExhibit) -> list[int]:
    layouts = [sheet.layout for sheet in section.sheets]
    labels = max(len(label) for layout in layouts for label in (*layout.row_labels, *layout.corner.split(" / ")))
    widths = [min(_WIDEST_LABEL, max(17, labels + 1)), *[8] * max(len(layout.headings) for layout in layouts)]
    least = 12 if len(widths) <= 10 else 0  # a few columns can afford to be wide
    for layout in layouts:
        for column, heading in enumerate(layout.headings, 1):
            longest_word = max(map(len, heading.split()), default=0)
            padding = 2 if " " in heading else 1
            widths[column] = max(widths[column], min(16, longest_word + padding), least)
        for cell, (_, column) in layout.places().items():
            # Room for a sign and another digit, so that a changed input does not turn a figure into ####.
            widths[column + 1] = max(widths[column + 1], len(cell_text(cell)) + 2)
    if section.answer:
        widths[1] = max(widths[1], len(cell_text(section.answer)) + 2)
    return widths
