"""Where everything stands in the workbook. Formulas refer across worksheets, so this is settled first."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.chart import Chart
from aoe_engine.exhibit.layout import cell_text
from aoe_engine.exhibit.terms import Cell
from aoe_engine.export.binder import EXHIBIT, Binder, ExhibitSheet, NumberedExhibit, homes
from aoe_engine.export.footnotes import footnotes
from aoe_engine.export.formulas import Place
from aoe_engine.export.groups import Group, gathered
from aoe_engine.export.native_charts import rows_for
from aoe_engine.export.sheet_names import sheet_names

TITLE_ROWS = 4
"""These rows hold the title, the client, the basis and the warning. They stay in view and head each printed page."""
PAGE_WIDTH = 135  # characters across a landscape page at full size
_PAGE_POINTS = 720
_WIDEST_PAGE = 240  # past this, print would be too small to read, and goes on to another page
_WIDEST_LABEL, _WIDEST_SHARED_LABEL = 64, 34
_WIDEST_EVEN = 13  # a column with longer figures is widened alone


@dataclass(frozen=True)
class SectionPlan:
    """Where everything of one exhibit or working stands on its worksheet. Rows count from 0."""

    section: NumberedExhibit
    title: Place
    """Where links to it lead. Alone on a worksheet, it has the worksheet's title for its own."""
    preface_row: int
    preface: list[str]
    """The preface's lines. The exhibit's answer, if it has one, is in the next row."""
    tops: dict[ExhibitSheet, int]
    """The row of each sheet's title."""
    notes: dict[ExhibitSheet, list[str]]
    area: tuple[Place, Place]
    """The corners around all its tables."""
    cells: dict[ExhibitSheet, dict[Place, Cell]]
    places: dict[Cell, Place]
    """The places of the cells that stand here first. Where one stands again, it refers to that place."""


@dataclass(frozen=True)
class WorksheetPlan:
    """One worksheet. If it has several sections, a row of contents for each follows the title rows."""

    name: str
    title: str
    widths: list[int]
    sections: list[SectionPlan]

    @property
    def is_shared(self) -> bool:
        return len(self.sections) > 1

    @property
    def pages_across(self) -> int:
        return max(1, math.ceil(sum(self.widths[1:]) / (_WIDEST_PAGE - self.widths[0])))

    @property
    def scale(self) -> float:
        """The print scale at which the worksheet would fill the page's width. The labels stand on every page across."""
        labels, *figures = (5.25 * width + 3.75 for width in self.widths)  # Excel's characters as points
        return _PAGE_POINTS / (labels + sum(figures) / self.pages_across)


def plan_worksheets(binder: Binder) -> list[WorksheetPlan]:
    """Plan the worksheets of the exhibits and of the working."""
    groups, cited = gathered(binder), homes([*binder.sections, *binder.working])
    names = sheet_names(groups, [each.name for each in binder.project.segments])
    plans = [_plan_worksheet(binder, group, name, cited) for group, name in zip(groups, names)]
    _find_first_places([section for plan in plans for section in plan.sections])
    return plans


def _plan_worksheet(binder: Binder, group: Group, name: str, cited: Mapping[Block, ExhibitSheet]) -> WorksheetPlan:
    if not group.topic:
        [section] = group.sections
        plan = _plan_section(binder, section, Place(name, 0, 0), TITLE_ROWS, cited)
        return WorksheetPlan(name, group.title, _own_widths(section), [plan])
    plans, row = [], TITLE_ROWS + len(group.sections) + 1
    for section in group.sections:
        plans.append(_plan_section(binder, section, Place(name, row, 0), row + 1, cited))
        row = plans[-1].area[1].row + 1
    return WorksheetPlan(name, group.title, _shared_widths(group.sections), plans)


def _plan_section(
    binder: Binder, section: NumberedExhibit, title: Place, start: int, cited: Mapping[Block, ExhibitSheet]
) -> SectionPlan:
    """Plan one section, from the row `start` down."""
    preface = wrapped(section.exhibit.preface, PAGE_WIDTH) if section.kind == EXHIBIT else []
    name, row = title.worksheet, start + len(preface)
    if section.answer:
        row += 1
    if preface or section.answer:
        row += 1  # a blank row above the first table
    first = row
    tops, notes, cells = {}, {}, {}
    for sheet in section.sheets:
        tops[sheet], notes[sheet] = row, wrapped(footnotes(binder, sheet, cited), PAGE_WIDTH + 15)
        cells[sheet] = {Place(name, row + 2 + r, 1 + c): cell for cell, (r, c) in sheet.layout.places().items()}
        row += 3 + len(sheet.layout.cells) + len(notes[sheet]) + sum(map(rows_for, charts_of(sheet)))
    columns = max(len(sheet.layout.column_labels) for sheet in section.sheets)
    area = Place(name, first, 1), Place(name, row - 1, columns + 1)
    return SectionPlan(section, title, start, preface, tops, notes, area, cells, {})


def _find_first_places(plans: Sequence[SectionPlan]) -> None:
    """Give each cell its place in one of the sections that show it. An input is at home among the data."""
    placed = set[Cell]()
    for plan in sorted(plans, key=lambda each: (each.section.kind, each.section.exhibit.key != "data")):
        for cells in plan.cells.values():
            own = {cell: place for place, cell in cells.items() if cell not in placed}
            plan.places.update(own)
            placed.update(own)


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


def _own_widths(section: NumberedExhibit) -> list[int]:
    """The widths of a section that has a worksheet to itself: each column is as wide as it needs to be."""
    figures = _figure_widths([section])
    least = 12 if len(figures) < 10 else 8  # a few columns can afford to be wide
    return _with_room_for_words([section], [max(least, width) for width in figures], _WIDEST_LABEL)


def _shared_widths(sections: Sequence[NumberedExhibit]) -> list[int]:
    """The widths of sections that share a worksheet.

    The columns are even, so that one table's large amounts do not make another's triangle ragged, and a long label
    wraps so that it does not push every table to the right.
    """
    figures = _figure_widths(sections)
    even = min(_WIDEST_EVEN, max(10, *figures))
    return _with_room_for_words(sections, [max(even, width) for width in figures], _WIDEST_SHARED_LABEL)


def _figure_widths(sections: Sequence[NumberedExhibit]) -> list[int]:
    """What each column's figures need, with room for a sign and another digit so that a change does not give ####."""
    layouts = [sheet.layout for section in sections for sheet in section.sheets]
    widths = [0] * max(len(layout.column_labels) for layout in layouts)
    for layout in layouts:
        for cell, (_, column) in layout.places().items():
            widths[column] = max(widths[column], len(cell_text(cell)) + 2)
    for answer in filter(None, (section.answer for section in sections)):
        widths[0] = max(widths[0], len(cell_text(answer)) + 2)
    return widths


def _with_room_for_words(sections: Sequence[NumberedExhibit], figures: list[int], widest_label: int) -> list[int]:
    """Put the labels' width ahead of the figures' widths, and widen any column that would break a heading's word."""
    layouts = [sheet.layout for section in sections for sheet in section.sheets]
    labels = max(len(label) for layout in layouts for label in (*layout.row_labels, *layout.corner.split(" / ")))
    widths = [min(widest_label, max(17, labels + 1)), *figures]
    for layout in layouts:
        for column, heading in enumerate(layout.headings, 1):
            longest_word = max(map(len, heading.split()), default=0)
            padding = 2 if " " in heading else 1
            widths[column] = max(widths[column], min(16, longest_word + padding))
    return widths
