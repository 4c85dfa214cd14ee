"""The workbook: the exhibits and their working, each input once, and a live formula in every calculated cell."""

from __future__ import annotations

import io
import math
from collections.abc import Sequence
from typing import Any

import xlsxwriter

from aoe_engine.engagement.disclosure import Disclosed, disclosed, headline
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.layout import cell_format
from aoe_engine.exhibit.palette import LIGHT
from aoe_engine.exhibit.terms import Cell, Number, Term, cells_in
from aoe_engine.export.anchors import anchored
from aoe_engine.export.binder import WORKING, Binder, ExhibitSheet, Progress
from aoe_engine.export.formulas import Place, Speller, written
from aoe_engine.export.native_charts import CHART_DATA, NativeCharts, rows_for
from aoe_engine.export.page_breaks import LINE, Piece, paginate
from aoe_engine.export.placement import (
    PAGE_WIDTH,
    TITLE_ROWS,
    SectionPlan,
    WorksheetPlan,
    charts_of,
    lines_of,
    plan_worksheets,
    wrapped,
)
from aoe_engine.export.steps import FIRST_ROW, STEPS, Steps
from aoe_engine.export.workbook_checks import Checks
from aoe_engine.export.worksheet import OwnWorksheet

INDEX, CHECKS = "Index", "Checks"
_TITLE = "Reserve for adjusting and other expense"

_FITS, _STALE = "Formulas fit", "Export again"
_WARNING = "A cell was filled or emptied, or a change needs other formulas. Make it in AOE Workbench and export again."
_POINT_WIDTH = 100  # characters
_ROWS_IN_VIEW = 18  # below the title rows, on a small laptop
_TITLE_HEIGHT = 20  # points
_NO_TEXT = " "  # XlsxWriter stores no value for an empty text, and some readers then show 0
_FONT = {"font_name": "Arial", "font_size": 10}  # every system has it, or a font of the same widths
_INPUT = {"font_color": LIGHT.input}
_PROJECTED = {"italic": True, "bg_color": LIGHT.projected}
_HEADING = {"bold": True, "bottom": 1, "bg_color": LIGHT.header, "text_wrap": True, "valign": "bottom"}
_QUIET = {"font_color": LIGHT.quiet, "font_size": 9}
_ANSWER = {"bold": True, "bg_color": LIGHT.chosen}
_LINK = {"font_color": LIGHT.accent, "underline": 1}
_BAND = {"bold": True, "font_size": 12, "font_color": LIGHT.accent, "top": 2, "top_color": LIGHT.accent}
_ALARM = {"bold": True, "font_color": LIGHT.warning}

_LEGEND: Sequence[tuple[dict[str, Any], str]] = (
    (_INPUT, "An input, held once. Where formulas are live, all that follows from it recalculates."),
    ({}, "A calculated figure. A footnote's [4.2] means Exhibit 4, Sheet 2, and [W4.2] Working 4, Sheet 2."),
    (_PROJECTED, "A figure that is projected."),
    ({"font_strikeout": True}, "A ratio that the averages leave out."),
    ({"underline": 1}, "The average or case that is selected."),
    ({"bg_color": LIGHT.flagged}, "A figure in doubt. The footnote marked ! says why."),
)


def build(binder: Binder, progress: Progress) -> bytes:
    stream = io.BytesIO()
    book = xlsxwriter.Workbook(stream, {"in_memory": True, "default_format_properties": _FONT})
    book.set_properties({"title": _TITLE, "company": binder.project.client})
    _Writer(book, binder).write(progress)
    book.close()  # not by `with`, which would pack a half-written workbook before it let a cancellation through
    return stream.getvalue()


class _Writer:
    """Writes a binder's sections, the index and the supporting worksheets into an XlsxWriter workbook."""

    def __init__(self, book: Any, binder: Binder) -> None:
        self.book, self.binder = book, binder
        self._styles: dict[tuple[tuple[str, Any], ...], Any] = {}
        self._cell_styles: dict[tuple[Any, ...], Any] = {}
        self._spellers: dict[str, Speller] = {}
        self.index = book.add_worksheet(INDEX)
        self.plans = plan_worksheets(binder)
        self.sections = [section for plan in self.plans for section in plan.sections]
        self.is_live = binder.options.formulas
        self.charts = NativeCharts(book)
        self.places = {cell: place for plan in self.sections for cell, place in plan.places.items()}
        self.steps = Steps(self.places)
        self.conditions = Checks(binder.conditions, self._speller(CHECKS), self.steps)
        self.checks: list[tuple[str, str, str]] = []

    def style(self, **traits: Any) -> Any:
        key = tuple(traits.items())
        if key not in self._styles:
            self._styles[key] = self.book.add_format(traits)
        return self._styles[key]

    def write(self, progress: Progress) -> None:
        for done, plan in enumerate(self.plans):
            progress(done / len(self.plans))
            self._write_worksheet(plan)
        self._write_index()
        self.charts.write(self._text, self._chart_formula)
        if self.steps.rows:
            headings = {"Table": 22, "Figure": 48, "Step": 90, "Value": 18}
            rows: list[tuple[Any, ...]] = [(*each[:3], each.formula, each.value) for each in self.steps.rows]
            self._write_list(STEPS, "The steps of formulas that are too long for one cell", headings, rows)
        if self.checks:
            headings = {"Exhibit": 14, "Condition": 100, "Holds": 8}
            rows = [(*each, 1.0) for each in self.checks]
            self._write_list(CHECKS, "Whether the formulas still fit the inputs: 1 is yes", headings, rows)

    def _write_list(self, name: str, title: str, headings: dict[str, int], rows: Sequence[tuple[Any, ...]]) -> None:
        """Write a worksheet that is a plain list. Each row has texts, and ends with a formula and its value."""
        worksheet = self.book.add_worksheet(name, worksheet_class=OwnWorksheet)
        worksheet.freeze_panes(FIRST_ROW, 0)
        worksheet.ignore_errors({"formula_differs": "A1:XFD1048576"})
        self._text(worksheet, 0, 0, title, bold=True)
        for column, (heading, width) in enumerate(headings.items()):
            worksheet.set_column(column, column, width)
            self._text(worksheet, FIRST_ROW - 1, column, heading, **_HEADING)
        for row, (*texts, formula, value) in enumerate(rows, FIRST_ROW):
            for column, text in enumerate(texts):
                self._text(worksheet, row, column, text)
            self._formula(worksheet, Place(name, row, len(texts)), formula, None, value)

    def _formula(self, worksheet: Any, place: Place, formula: str, style: Any, value: float) -> None:
        if math.isnan(value):
            worksheet.write_formula(place.row, place.column, f'=IFERROR({formula},"n/a")', style, "n/a")
        else:
            worksheet.put_formula(place.row, place.column, formula, style, value)

    def _speller(self, worksheet: str) -> Speller:
        if worksheet not in self._spellers:
            self._spellers[worksheet] = Speller(worksheet, self.places)
        return self._spellers[worksheet]

    def _chart_formula(self, term: Term) -> str:
        """The formula for a charted figure, or an empty text if it has to stand as a value."""
        is_placed = not isinstance(term, Number) and all(cell in self.places for cell in cells_in(term))
        if not (self.is_live and is_placed):
            return ""
        return written(self.steps.spell(self._speller(CHART_DATA), term, CHART_DATA), anchor="")

    def _text(self, worksheet: Any, row: int, column: int, text: str, **traits: Any) -> None:
        # XlsxWriter copies a text of the form <r>…</r> into the file as XML.
        worksheet.write_string(row, column, f"{text} " if text.endswith("</r>") else text, self.style(**traits))

    def _start(self, worksheet: Any, title: str, scope: str, pages_across: int = 1) -> None:
        """Set up a worksheet's printing, and write its title rows."""
        worksheet.hide_gridlines(2)
        worksheet.set_default_row(LINE)
        worksheet.set_landscape()
        worksheet.set_paper({"letter": 1, "a4": 9}[self.binder.options.paper])
        worksheet.fit_to_pages(pages_across, 0)
        worksheet.set_margins(0.5, 0.5, 0.5, 0.7)
        draft = "DRAFT" if self.binder.project.review.status == "draft" else ""
        worksheet.set_footer(f"&L&8 {title.replace('&', '&&')}&C&8&B{draft}&R&8Page &P of &N")
        worksheet.set_row(0, _TITLE_HEIGHT)
        self._text(worksheet, 0, 0, title, bold=True, font_size=14, font_color=LIGHT.accent)
        self._text(worksheet, 1, 0, " · ".join(filter(None, (self.binder.project.client, scope, draft))), bold=True)
        self._text(worksheet, 2, 0, self.binder.basis, **_QUIET)

    def _write_answer(self, worksheet: Any, row: int, label: str, cell: Cell) -> None:
        self._text(worksheet, row, 0, label, **_ANSWER)
        style = self.style(**_ANSWER, num_format=cell.block.format.excel)
        if self.is_live and cell in self.places:
            worksheet.write_formula(row, 1, f"={written(self._speller(worksheet.name).spell(cell))}", style, cell.value)
        else:
            worksheet.write_number(row, 1, cell.value, style)

    def _write_link(self, worksheet: Any, row: int, plan: SectionPlan, text: str) -> None:
        """Write a link to a section's title.

        Excel scrolls only as far as it must, so further down a worksheet the link takes in the first table too.
        """
        name, top, _ = plan.title
        rows = f"A{top + 1}:A{min(top + _ROWS_IN_VIEW, plan.area[1].row)}" if top else "A1"
        worksheet.write_url(row, 0, f"internal:'{name}'!{rows}", self.style(**_LINK), text)

    def _write_worksheet(self, plan: WorksheetPlan) -> None:
        worksheet = self.book.add_worksheet(plan.name, worksheet_class=OwnWorksheet)
        first = plan.sections[0].section
        if first.kind == WORKING:
            worksheet.set_tab_color(LIGHT.line)
        self._start(worksheet, plan.title, self.binder.scope(first), plan.pages_across)
        if self.is_live:
            worksheet.write_formula(TITLE_ROWS - 1, 0, f"={INDEX}!$A${TITLE_ROWS}", self.style(**_ALARM), _NO_TEXT)
        for column, width in enumerate(plan.widths):
            worksheet.set_column(column, column, width)
        worksheet.freeze_panes(TITLE_ROWS, 1)
        worksheet.repeat_rows(0, TITLE_ROWS - 1)
        if plan.pages_across > 1:
            worksheet.repeat_columns(0)
            worksheet.print_across()
        if plan.is_shared:
            for row, section in enumerate(plan.sections, TITLE_ROWS):
                self._write_link(worksheet, row, section, section.section.title)
        pieces = [own for section in plan.sections for own in self._write_section(worksheet, section, plan)]
        paginate(worksheet, plan, pieces, self.binder.options.paper)

    def _write_section(self, worksheet: Any, plan: SectionPlan, whole: WorksheetPlan) -> list[list[Piece]]:
        """Write an exhibit or a working, and return each table's pieces. The first takes in all that is above it."""
        section = plan.section
        if whole.is_shared:
            worksheet.set_row(plan.title.row, _TITLE_HEIGHT)
            self._text(worksheet, plan.title.row, 0, section.title, **_BAND)
            for column in range(1, len(whole.widths)):
                worksheet.write_blank(plan.title.row, column, None, self.style(**_BAND))
        for row, line in enumerate(plan.preface, plan.preface_row):
            self._text(worksheet, row, 0, line)
        if section.answer:
            self._write_answer(worksheet, plan.preface_row + len(plan.preface), "Indicated reserve", section.answer)
        pieces = [self._write_sheet(worksheet, sheet, plan, whole.widths) for sheet in section.sheets]
        first, top = pieces[0][0], TITLE_ROWS if plan is whole.sections[0] else plan.title.row
        height = first.height + LINE * (first.top - top)
        if whole.is_shared:
            height += _TITLE_HEIGHT
        pieces[0][0] = Piece(top, height, starts_page=section.kind != WORKING)
        return pieces

    def _write_sheet(self, worksheet: Any, sheet: ExhibitSheet, plan: SectionPlan, widths: list[int]) -> list[Piece]:
        """Write one table with its footnotes and charts, and return the pieces that page breaks must not split."""
        layout, top, formulas = sheet.layout, plan.tops[sheet], self._formulas(sheet, plan)
        self._text(worksheet, top, 0, f"{sheet.label}: {sheet.table.title}", bold=True)
        headings = [layout.corner, *layout.headings]
        lines = max(
            sum(len(lines_of(part, width - 1)) for part in text.split("\n")) for text, width in zip(headings, widths)
        )
        worksheet.set_row(top + 1, LINE * lines + 2)
        for column, text in enumerate(headings):
            self._text(worksheet, top + 1, column, text, **_HEADING, align="right" if column else "left")
        for row, (label, cells) in enumerate(zip(layout.row_labels, layout.cells)):
            rule = {"top": 1} if row in layout.rules else {}
            if (label_lines := len(lines_of(label, widths[0]))) > 1:
                worksheet.set_row(top + 2 + row, LINE * label_lines)
                lines += label_lines - 1
            self._text(
                worksheet, top + 2 + row, 0, label, **rule, bold=layout.is_strong(row), text_wrap=label_lines > 1
            )
            for column, cell in enumerate(cells, 1):
                if cell:
                    place = Place(worksheet.name, top + 2 + row, column)
                    self._write_cell(worksheet, place, cell, formulas.get(place), rule)
                elif rule:
                    worksheet.write_blank(top + 2 + row, column, None, self.style(**rule))
        for row, line in enumerate(plan.notes[sheet], top + 2 + len(layout.cells)):
            self._text(worksheet, row, 0, line, **_QUIET)
        below = top + 2 + len(layout.cells) + len(plan.notes[sheet])
        pieces = [Piece(top, LINE * (below - top + lines) + 2)]
        for chart in charts_of(sheet):
            pieces.append(Piece(below, LINE * rows_for(chart)))
            drawn = self.charts.add(self.binder.displayed(chart), sheet.label)
            worksheet.insert_chart(below, 0, drawn, {"y_offset": 8, "description": chart.title})
            below += rows_for(chart)
        return pieces

    def _formulas(self, sheet: ExhibitSheet, plan: SectionPlan) -> dict[Place, str]:
        """The formulas of a sheet's cells. A cell that stands elsewhere first only refers to that place."""
        if not self.is_live:
            return {}
        speller, by_block = self._speller(plan.title.worksheet), dict[Block, dict[Place, str]]()
        for place, cell in plan.cells[sheet].items():
            term = self.binder.formulas.of(cell)
            if place != self.places[cell] and (cell.known or term):
                by_block.setdefault(cell.block, {})[place] = speller.area(self.places[cell])
            elif term and not self.binder.is_input(cell):
                by_block.setdefault(cell.block, {})[place] = self.steps.spell(speller, term, sheet.label, cell)
        return {place: text for spelled in by_block.values() for place, text in anchored(spelled).items()}

    def _write_cell(self, worksheet: Any, place: Place, cell: Cell, formula: str | None, rule: dict[str, int]) -> None:
        block, at, (_, row, column) = cell.block, cell[1:], place
        is_input = not formula and self.binder.is_input(cell)
        marks = block.struck.item(at), block.chosen.item(at), block.projected.item(at), at in block.flags
        key = (cell_format(cell), block.strong, is_input, bool(rule), marks)
        if (style := self._cell_styles.get(key)) is None:
            is_struck, is_chosen, is_projected, is_flagged = marks
            traits: dict[str, Any] = {
                "num_format": key[0].excel,
                "align": "right",
                "bold": block.strong,
                "font_strikeout": is_struck,
                "underline": 1 if is_chosen else 0,
                **rule,
                **(_PROJECTED if is_projected else {}),
                **(_INPUT if is_input else {}),
                **({"bg_color": LIGHT.flagged} if is_flagged else {}),
            }
            style = self._cell_styles[key] = self.style(**traits)
        if formula:
            self._formula(worksheet, place, formula, style, cell.value)
        elif cell.known:
            worksheet.write_number(row, column, cell.value, style)
        elif self.binder.formulas.of(cell):
            worksheet.write_string(row, column, "n/a", style)
        else:
            worksheet.write_blank(row, column, None, style)

    def _check(self, plan: SectionPlan) -> str:
        """Add a section's conditions to the checks, and return the index's formula that says whether all hold."""
        first = Place(CHECKS, FIRST_ROW + len(self.checks), 2)
        found = self.conditions.of(plan)
        self.checks += [(plan.section.name, words, f"IFERROR(({written(formula)})*1,0)") for words, formula in found]
        area = self._speller(INDEX).area(first, first._replace(row=FIRST_ROW + len(self.checks) - 1))
        return f'=IF(MIN({written(area)})=1,"{_FITS}","{_STALE}")'

    def _write_points(self, points: Sequence[Disclosed], row: int) -> int:
        """List the open points on the index, from `row` down, and return the last row written."""
        self._text(self.index, row, 0, "Open points, as when this workbook was written", bold=True)
        for point in points:
            self._text(self.index, row + 1, 0, point.state, **(_ALARM if point.is_open else {}))
            for line in wrapped([point.text, point.remark], _POINT_WIDTH):
                row += 1
                self._text(self.index, row, 1, line)
        return row

    def _write_index(self) -> None:
        index, binder = self.index, self.binder
        names = [binder.project.segments[at].name for at in binder.indexes]
        self._start(index, _TITLE, "" if binder.is_whole else ", ".join(names))
        if binder.answer:
            self._write_answer(index, TITLE_ROWS, "Selected reserve", binder.answer)
        elif binder.is_whole:
            self._text(index, TITLE_ROWS, 0, "No reserve is selected yet.", bold=True)
        points = disclosed(binder.catalogue, binder.indexes)
        if said := headline(points):
            self._text(index, TITLE_ROWS + 1, 0, said, **_ALARM)
        description = wrapped([binder.project.description], PAGE_WIDTH)
        for row, line in enumerate(description, TITLE_ROWS + 2):
            self._text(index, row, 0, line)
        top = TITLE_ROWS + 2
        if description:
            top += len(description) + 1
        scopes = [binder.scope(plan.section) for plan in self.sections]
        widths = {"Exhibit": 17, "Segment": max(20, max(map(len, scopes), default=0) + 2), "Title": 48}
        if self.is_live:
            widths["Check"] = 16
        for column, (text, width) in enumerate(widths.items()):
            index.set_column(column, column, width)
            self._text(index, top, column, text, **_HEADING)
        index.repeat_rows(top)
        row = top
        for row, (plan, scope) in enumerate(zip(self.sections, scopes), top + 1):
            self._write_link(index, row, plan, plan.section.name)
            self._text(index, row, 1, scope)
            self._text(index, row, 2, plan.section.exhibit.title)
            if self.is_live:
                index.write_formula(row, 3, self._check(plan), self.style(**_QUIET), _FITS)
        if self.is_live:
            stale = f'=IF(COUNTIF(D{top + 1}:D{row + 1},"{_STALE}")>0,"{_WARNING}","{_NO_TEXT}")'
            index.write_formula(TITLE_ROWS - 1, 0, stale, self.style(**_ALARM), _NO_TEXT)
        else:
            self._text(
                index, TITLE_ROWS - 1, 0, "This workbook holds values only: nothing in it recalculates.", bold=True
            )
        row = self._write_points(points, row + 2) if points else row
        self._text(index, row + 2, 0, "Legend", bold=True)
        for at, (traits, meaning) in enumerate(_LEGEND, row + 3):
            self._text(index, at, 0, "Example", **traits)
            self._text(index, at, 1, meaning)
