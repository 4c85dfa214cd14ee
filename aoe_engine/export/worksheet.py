"""XlsxWriter's worksheet, made faster for many formulas, and with Excel's warnings on cells turned off."""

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
        """Write one rule for all kinds of error.

        XlsxWriter writes one for each, and Excel honours only one on a range.
        """
        kinds = ("numberStoredAsText", "formula", "formulaRange")
        self._xml_start_tag("ignoredErrors")
        self._xml_empty_tag("ignoredError", [("sqref", "A1:XFD1048576"), *((kind, 1) for kind in kinds)])
        self._xml_end_tag("ignoredErrors")

    def put_formula(self, row: int, column: int, formula: str, style: Any, value: float) -> None:
        """Store a formula, given without its "=".

        XlsxWriter's `write_formula` looks for newer functions, which ours never have, and takes three times as long.
        """
        self._check_dimensions(row, column)
        self.table[row][column] = _Formula(formula, style, value)

    def _calculate_spans(self) -> None:
        """Leave out the rows' spans.

        They are an optional hint to the reader, and take another pass through all cells.
        """

    def _write_cell(self, row: int, col: int, cell: Any) -> None:
        """Write the usual cells directly, without a search for characters to escape where there can be none."""
        kind, style = type(cell).__name__, cell.format._get_xf_index() if cell.format else 0
        start = f'<c r="{xl_rowcol_to_cell_fast(row, col)}" s="{style}"'
        if type(cell) is _Formula:
            self.fh.write(f"{start}><f>{escape(cell.formula, quote=False)}</f><v>{cell.value}</v></c>")
        elif style and kind == "String":  # its place among the shared strings
            self.fh.write(f'{start} t="s"><v>{cell.string:d}</v></c>')
        elif style and kind == "Number":
            self.fh.write(f"{start}><v>{cell.number:.16G}</v></c>")
        else:
            super()._write_cell(row, col, cell)
