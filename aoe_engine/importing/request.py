"""Writes the data request: a blank workbook for the client to fill in, laid out to import with no questions."""

from __future__ import annotations

import io
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from aoe_engine.errors import AoeError
from aoe_engine.exhibit.formats import units_text
from aoe_engine.exhibit.palette import LIGHT
from aoe_engine.files import write_file
from aoe_engine.importing.tables.kinds import yearly_title
from aoe_engine.methods import METHODS
from aoe_engine.project.data import TRIANGLES
from aoe_engine.project.model import Project, Segment
from aoe_engine.project.timeline import MONTH_NAMES, long_date, timeline_of

_ADVICE = {
    "reported_counts": "Give every year-end if you can.",
    "open_counts": "The latest date is essential; two or three earlier ones help.",
    "transaction_counts": "The latest year is enough. Count each period on its own, not to date.",
}
_INSTRUCTIONS = (
    "Please fill in the outlined cells on the other sheets, and leave their titles and labels as they are.",
    "Leave a cell empty if the figure is not known. Type 0 only where there were none.",
    "A triangle has a row for each origin period and a column for each age, in months from the period's start.",
    "Paid AOE is the cost of handling claims that is not booked to any one claim: adjusters' pay, overhead and fees.",
    "Amounts are gross of reinsurance and of recoveries.",
    "A list of claims or of their transactions can take the place of the triangles. It needs no names: only the claim "
    "number, the accident, report, close and transaction dates, the amount paid and the case reserve.",
)
_CONTRACT = (
    "Please also send the claim administrator's contract: the fees for a new claim, for a further year and for a "
    "takeover, the years that the first fee covers, and what has been prepaid."
)
_LINE = Side("thin", LIGHT.line[1:])


def write_request(project: Project, methods: Sequence[str], path: Path) -> None:
    """Write a request for the data that the methods need, with a sheet for each of the project's segments."""
    if path.suffix.lower() != ".xlsx":
        raise AoeError(f"Cannot write the request to {path}: the name must end in .xlsx.")
    wanted = {table for method in METHODS if method.id in methods for table in method.triangles}
    book = Workbook()
    cover = book.active
    cover.title = "Instructions"
    cover.column_dimensions["A"].width = 110
    names = ", ".join(method.name for method in METHODS if method.id in methods)
    heading = [
        f"Data request: {project.client}" if project.client else "Data request",
        f"For the review at {long_date(project.valuation_date)}. Methods: {names}.",
        "",
    ]
    contract = [_CONTRACT] if "fees" in methods else []
    for row, text in enumerate([*heading, *_INSTRUCTIONS, *contract], 1):
        font = Font(bold=row == 1, size=14 if row == 1 else 11)
        _text(cover, row, 1, text, font).alignment = Alignment(wrap_text=True)
    for number, segment in enumerate(project.segments, 1):
        name = re.sub(r"[\[\]:*?/\\'\U00010000-\U0010ffff]", " ", segment.name)
        sheet = book.create_sheet(f"{number} {name}"[:31].strip())
        _segment_sheet(
            sheet, project, segment, [table for table in TRIANGLES if table in wanted], "staffing" in methods
        )
    for sheet in book.worksheets:
        sheet.sheet_view.showGridLines = False
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
    stream = io.BytesIO()
    book.save(stream)
    write_file(path, stream.getvalue())


def _text(sheet: Any, row: int, column: int, text: str, font: Font | None = None) -> Any:
    """Write a cell that stays text even if it starts with an equals sign."""
    cell = sheet.cell(row, column, text)
    cell.data_type = "s"
    cell.font = font or Font()
    return cell


def _segment_sheet(sheet: Any, project: Project, segment: Segment, tables: Sequence[str], with_staff: bool) -> None:
    time = timeline_of(project, segment)
    amounts = f"Amounts in {units_text(project.currency, project.units)}."
    fiscal = f"Years end in {MONTH_NAMES[project.year_end_month - 1]}. " if project.year_end_month != 12 else ""
    numbers = DataValidation(
        type="decimal",
        operator="between",
        formula1="-1E+15",
        formula2="1E+15",
        showErrorMessage=True,
        error="Type a number, or leave the cell empty.",
    )
    sheet.add_data_validation(numbers)
    sheet.column_dimensions["A"].width = 16
    for column in range(2, len(time.ages) + 3):
        sheet.column_dimensions[get_column_letter(column)].width = 12

    def table(
        top: int, title: str, about: str, headings: Sequence[str | int], labels: Sequence[str | int], holds: Any
    ) -> int:
        """Write one blank table from row `top`, and return the row at which the next one starts.

        The title stands nearest to the table, because that is the line that the importer trusts most.
        """
        _text(sheet, top, 1, f"Segment: {segment.name}", Font(color=LIGHT.quiet[1:]))
        _text(
            sheet,
            top + 1,
            1,
            f"As of {long_date(project.valuation_date)}. {fiscal}{about}",
            Font(color=LIGHT.quiet[1:]),
        )
        _text(sheet, top + 2, 1, title, Font(bold=True, size=12))
        for column, heading in enumerate(headings, 1):
            cell = sheet.cell(top + 3, column, heading)
            cell.font, cell.fill = Font(bold=True), PatternFill("solid", fgColor=LIGHT.header[1:])
            cell.alignment = Alignment(horizontal="right" if column > 1 else "left")
        for row, label in enumerate(labels):
            cell = sheet.cell(top + 4 + row, 1, int(label) if str(label).isdigit() else label)
            cell.alignment = Alignment(horizontal="left")
            for column in range(len(headings) - 1):
                if holds is None or holds[row, column]:
                    cell = sheet.cell(top + 4 + row, column + 2)
                    cell.border, cell.font = Border(_LINE, _LINE, _LINE, _LINE), Font(color=LIGHT.input[1:])
        numbers.add(f"B{top + 4}:{get_column_letter(len(headings))}{top + 3 + len(labels)}")
        return top + 6 + len(labels)

    fields = [yearly_title(field) for field in (["paid_aoe", "staff"] if with_staff else ["paid_aoe"])]
    years = "calendar year" if time.elapsed == 12 or time.part_year else "twelve months to the same date"
    top = table(
        1,
        "Figures by year",
        f"For each {years}; the latest is essential. {amounts}",
        ["Year", *fields],
        time.calendar_years,
        None,
    )
    for name in tables:
        kind = TRIANGLES[name]
        about = " ".join(filter(None, (kind.about, _ADVICE.get(name), None if kind.is_count else amounts)))
        title = kind.title + {"cumulative": ", cumulative", "period": ", incremental", "balance": ""}[kind.nature]
        top = table(top, title, about, ["Origin", *time.ages.tolist()], time.origins, time.holds)
