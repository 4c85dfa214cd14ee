"""The workbook: a worksheet for each exhibit, each input once, and a live formula in every calculated cell."""

from __future__ import annotations

import io
import math
import re
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
import xlsxwriter

from aoe_engine.exhibit.layout import cell_format
from aoe_engine.exhibit.terms import Cell, Number, Term
from aoe_engine.export.binder import Binder, Progress, Section, Sheet
from aoe_engine.export.footnotes import footnotes
from aoe_engine.export.formulas import Place, Speller, value_of
from aoe_engine.export.palette import LIGHT

INDEX, WORKING = "Index", "Working"
_FIRST_ROW = 5
_PAGE_WIDTH = 150  # characters across a landscape page at full size
_PAGE_HEIGHT = 500  # points
_LINE = 13.5  # points

_FITS, _STALE = "Formulas fit", "Export again"
_WARNING = "An empty cell was filled, or a change needs other formulas. Make it in AOE Workbench and export again."
_NO_TEXT = " "  # XlsxWriter stores no value for an empty text, and some readers then show 0
_INPUT = {"font_color": LIGHT.input}
_PROJECTED = {"italic": True, "bg_color": LIGHT.projected}
_HEADING = {"bold": True, "bottom": 1, "bg_color": LIGHT.header, "text_wrap": True, "valign": "bottom"}
_QUIET = {"font_color": LIGHT.quiet, "font_size": 9}


def build(binder: Binder, progress: Progress) -> bytes:
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True, "default_format_properties": {"font_size": 10}}) as book:
        book.set_properties({"title": "Reserve for adjusting and other expense", "company": binder.project.client})
        _Writer(book, binder).write(progress)
    return stream.getvalue()


def _worksheet_name(section: Section, with_segment: bool) -> str:
    """Excel allows 31 characters, and not all kinds. The exhibit's number keeps the names apart."""
    segment = section.exhibit.segment[:10] if with_segment and section.exhibit.segment else ""
    words = re.sub(
        r"[\[\]:*?/\\'\"!\x00-\x1f\U00010000-\U0010ffff]", " ", f"{section.number} {segment} {section.exhibit.title}"
    )
    return " ".join(words.split())[:31].strip()


class _Writer:
    def __init__(self, book: Any, binder: Binder) -> None:
        self.book, self.binder = book, binder
        self._styles: dict[tuple[tuple[str, Any], ...], Any] = {}
        self.index = book.add_worksheet(INDEX)
        several = len(binder.project.segments) > 1
        self.names = {section.number: _worksheet_name(section, several) for section in binder.sections}
        self.notes: dict[Sheet, list[str]] = {}
        self.tops: dict[Sheet, int] = {}
        self.places: dict[Cell, Place] = {}
        self.ends: dict[int, Place] = {}
        self.spilled: list[tuple[str, float]] = []
        for section in binder.sections:
            self._lay_out(section)

    def style(self, **traits: Any) -> Any:
        key = tuple(sorted(traits.items()))
        if key not in self._styles:
            self._styles[key] = self.book.add_format(traits)
        return self._styles[key]

    def write(self, progress: Progress) -> None:
        checks = []
        for section in self.binder.sections:
            progress((section.number - 1) / len(self.binder.sections))
            checks.append(self._write_section(section))
        self._write_index(checks)
        if self.spilled:
            working = self.book.add_worksheet(WORKING)
            working.set_column(0, 0, 24)
            working.write_string(0, 0, "Parts of formulas that are too long for one cell", self.style(bold=True))
            for row, (text, value) in enumerate(self.spilled, 1):
                working.write_formula(row, 0, f"={text}", None, "#N/A" if math.isnan(value) else value)

    def _lay_out(self, section: Section) -> None:
        row, name = _FIRST_ROW, self.names[section.number]
        width = max(_PAGE_WIDTH, sum(_column_widths(section)))
        for sheet in section.sheets:
            notes = footnotes(self.binder, sheet)
            self.notes[sheet] = [
                line for note in notes for line in textwrap.wrap(note, width, subsequent_indent="    ")
            ]
            self.tops[sheet] = row
            self.places |= {cell: Place(name, row + 2 + r, 1 + c) for cell, (r, c) in sheet.layout.places().items()}
            row += 3 + len(sheet.layout.cells) + len(self.notes[sheet])
        self.ends[section.number] = Place(name, row, len(_column_widths(section)))

    def _spill(self, terms: Sequence[Term]) -> list[Place]:
        speller = Speller(WORKING, self.places, self._spill)
        parts = [(speller.spell(term), value_of(term)) for term in terms]
        self.spilled += parts
        return [Place(WORKING, len(self.spilled) - len(parts) + row, 0) for row in range(1, len(parts) + 1)]

    def _start(self, worksheet: Any, title: str, scope: str) -> None:
        binder = self.binder
        worksheet.hide_gridlines(2)
        worksheet.set_landscape()
        worksheet.fit_to_pages(1, 0)
        worksheet.set_margins(0.5, 0.5, 0.5, 0.7)
        worksheet.set_footer("&R&8Page &P of &N")
        worksheet.write_string(0, 0, title, self.style(bold=True, font_size=14, font_color=LIGHT.accent))
        worksheet.write_string(1, 0, " · ".join(filter(None, (binder.project.client, scope))), self.style(bold=True))
        worksheet.write_string(2, 0, binder.basis, self.style(**_QUIET))

    def _write_section(self, section: Section) -> str:
        """Returns the condition under which the worksheet's formulas still fit its inputs."""
        name = self.names[section.number]
        worksheet = self.book.add_worksheet(name)
        self._start(worksheet, f"Exhibit {section.number}: {section.exhibit.title}", self.binder.scope(section))
        worksheet.write_formula(3, 0, f"={INDEX}!A4", self.style(bold=True, font_color=LIGHT.warning), _NO_TEXT)
        widths = _column_widths(section)
        for column, width in enumerate(widths):
            worksheet.set_column(column, column, width)
        worksheet.freeze_panes(_FIRST_ROW - 1, 1)
        worksheet.repeat_rows(0, 3)
        end = self.ends[section.number]
        worksheet.ignore_errors(
            dict.fromkeys(("number_stored_as_text", "formula_differs", "formula_range"), "A1:XFD1048576")
        )
        speller, from_index = Speller(name, self.places, self._spill), Speller(INDEX, self.places, self._spill)
        page = _PAGE_HEIGHT * max(1, sum(widths) / _PAGE_WIDTH) - _FIRST_ROW * _LINE
        breaks, used, numbers, conditions = [], 0.0, 0, []
        for sheet in section.sheets:
            height = self._write_sheet(worksheet, speller, sheet, widths)
            if used and used + height > page:
                breaks.append(self.tops[sheet])
                used = 0
            used += height
            for cell in sheet.layout.places():
                numbers += cell.known
                if cell.known and cell.block.pinned[cell.row, cell.column]:
                    conditions.append(f"({from_index.spell(cell)}={from_index.spell(Number(cell.value))})")
        worksheet.set_h_pagebreaks(breaks)
        return "*".join([f"(COUNT({from_index.area(Place(name, _FIRST_ROW, 1), end)})={numbers})", *conditions])

    def _write_sheet(self, worksheet: Any, speller: Speller, sheet: Sheet, widths: Sequence[int]) -> float:
        """Returns the height in points."""
        layout, top = sheet.layout, self.tops[sheet]
        worksheet.write_string(top, 0, f"{sheet.label}: {sheet.table.title}", self.style(bold=True, font_size=11))
        headings = [layout.corner, *layout.headings]
        lines = max(
            sum(len(textwrap.wrap(part, width - 1)) for part in text.split("\n"))
            for text, width in zip(headings, widths)
        )
        worksheet.set_row(top + 1, _LINE * lines + 2)
        for column, text in enumerate(headings):
            worksheet.write_string(top + 1, column, text, self.style(**_HEADING, align="right" if column else "left"))
        for row, (label, cells) in enumerate(zip(layout.row_labels, layout.cells)):
            rule = {"top": 1} if row in layout.rules else {}
            worksheet.write_string(top + 2 + row, 0, label, self.style(**rule, bold=layout.is_strong(row)))
            for column, cell in enumerate(cells, 1):
                if cell:
                    self._write_cell(worksheet, speller, cell, rule)
                elif rule:
                    worksheet.write_blank(top + 2 + row, column, None, self.style(**rule))
        for row, line in enumerate(self.notes[sheet], top + 2 + len(layout.cells)):
            worksheet.write_string(row, 0, line, self.style(**_QUIET))
        return _LINE * (2 + lines + len(layout.cells) + len(self.notes[sheet]))

    def _write_cell(self, worksheet: Any, speller: Speller, cell: Cell, rule: dict[str, int]) -> None:
        block, at = cell.block, (cell.row, cell.column)
        formula = self.binder.formulas[block].get(at)
        is_input = block.typed[at] or (isinstance(formula, Number) and block.path(*at))
        traits: dict[str, Any] = {
            "num_format": cell_format(cell).excel,
            "align": "right",
            "bold": block.strong,
            "font_strikeout": bool(block.struck[at]),
            "underline": int(block.chosen[at]),
            **rule,
            **(_PROJECTED if block.projected[at] else {}),
            **(_INPUT if is_input else {}),
            **({"bg_color": LIGHT.flagged} if at in block.flags else {}),
        }
        (_, row, column), style = self.places[cell], self.style(**traits)
        if is_input or (block.snapshot and cell.known):
            worksheet.write_number(row, column, cell.value, style)
        elif formula is None:
            worksheet.write_blank(row, column, None, style)
        elif cell.known:
            worksheet.write_formula(row, column, f"={speller.spell(formula)}", style, cell.value)
        else:
            worksheet.write_formula(row, column, f'=IFERROR({speller.spell(formula)},"n/a")', style, "n/a")

    def _write_index(self, checks: Sequence[str]) -> None:
        index, binder = self.index, self.binder
        self._start(index, "Reserve for adjusting and other expense", "")
        for column, (text, width) in enumerate((("Exhibit", 12), ("Segment", 32), ("Title", 48), ("Check", 16))):
            index.set_column(column, column, width)
            index.write_string(_FIRST_ROW, column, text, self.style(**_HEADING))
        row = _FIRST_ROW
        for row, (section, check) in enumerate(zip(binder.sections, checks), _FIRST_ROW + 1):
            link = self.style(font_color=LIGHT.accent, underline=1)
            index.write_url(row, 0, f"internal:'{self.names[section.number]}'!A1", link, f"Exhibit {section.number}")
            index.write_string(row, 1, binder.scope(section))
            index.write_string(row, 2, section.exhibit.title)
            index.write_formula(
                row, 3, f'=IF(IFERROR({check}*1,0)=1,"{_FITS}","{_STALE}")', self.style(**_QUIET), _FITS
            )
        stale = f'=IF(COUNTIF(D{_FIRST_ROW + 2}:D{row + 1},"{_STALE}")>0,"{_WARNING}","{_NO_TEXT}")'
        index.write_formula(3, 0, stale, self.style(bold=True, font_color=LIGHT.warning), _NO_TEXT)
        index.write_string(row + 2, 0, "Legend", self.style(bold=True))
        for line, (traits, meaning) in enumerate(_LEGEND, row + 3):
            index.write_string(line, 0, "1,234", self.style(**traits, align="center"))
            index.write_string(line, 1, meaning)


_LEGEND: Sequence[tuple[dict[str, Any], str]] = (
    (_INPUT, "An input, held once. Change it, and all that follows from it recalculates."),
    ({}, "A formula. A footnote's [4.2] means Exhibit 4, Sheet 2."),
    (_PROJECTED, "A formula that projects the future."),
    ({"font_strikeout": True}, "A ratio that the averages leave out."),
    ({"underline": 1}, "The average or case that is selected."),
    ({"bg_color": LIGHT.flagged}, "A figure in doubt. The footnote marked ! says why."),
)


def _column_widths(section: Section) -> list[int]:
    layouts = [sheet.layout for sheet in section.sheets]
    labels = max(len(label) for layout in layouts for label in (*layout.row_labels, layout.corner))
    largest = [
        len(block.format.text(-float(np.nanmax(np.abs(block.value)))))
        for sheet in section.sheets
        for block in sheet.table.all_blocks
        if block.has_values
    ]
    words = [len(word) for layout in layouts for heading in layout.headings for word in heading.split()]
    width = max(9, max(largest) + 2, min(16, max(words, default=0) + 2))
    return [min(60, max(14, labels + 2)), *[width] * max(len(layout.headings) for layout in layouts)]
