"""XlsxWriter's worksheet, with two of its ways replaced."""

from __future__ import annotations

from html import escape
from typing import Any, NamedTuple

from xlsxwriter.utility import xl_rowcol_to_cell_fast
from xlsxwriter.worksheet import Worksheet


class _Formula(NamedTuple):
    formula: str
    format: Any
    value: float


class OwnWorksheet(Worksheet):  # type: ignore[misc]
    def _write_ignored_errors(self) -> None:
        """XlsxWriter writes a rule for each kind of error, and Excel honours only one rule on a range."""
        kinds = ("numberStoredAsText", "formula", "formulaRange")
        self._xml_start_tag("ignoredErrors")
        self._xml_empty_tag("ignoredError", [("sqref", "A1:XFD1048576"), *((kind, 1) for kind in kinds)])
        self._xml_end_tag("ignoredErrors")

    def put_formula(self, row: int, column: int, formula: str, style: Any, value: float) -> None:
        """XlsxWriter's own way looks for newer functions, which ours never have, and takes three times as long."""
        self._check_dimensions(row, column)
        self.table[row][column] = _Formula(formula, style, value)

    def _write_cell(self, row: int, col: int, cell: Any) -> None:
        if type(cell) is not _Formula:
            return super()._write_cell(row, col, cell)  # type: ignore[no-any-return]
        formula, style = escape(cell.formula, quote=False), cell.format._get_xf_index() if cell.format else 0
        self.fh.write(f'<c r="{xl_rowcol_to_cell_fast(row, col)}" s="{style}"><f>{formula}</f><v>{cell.value}</v></c>')
