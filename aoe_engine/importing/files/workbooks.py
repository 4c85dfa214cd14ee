"""Reads workbooks of every usual kind as sheets of cells."""

from __future__ import annotations

import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from aoe_engine.errors import FileError
from aoe_engine.importing.files.binary_scans import scan_xls
from aoe_engine.importing.files.cells import (
    MOST_CELLS,
    MOST_COLUMNS,
    Sheet,
    SheetDetails,
    Spot,
    cleaned,
    first_rows,
    too_wide,
)
from aoe_engine.importing.files.workbook_scans import LARGEST_AREA, scan
from aoe_engine.importing.values.cell_values import Unsaved, Value

LARGEST_UNPACKED = 2 * 2**30
MOST_SHEETS = 1000
_SMALL = 40 * 2**20  # unpacked; past this a workbook is taken for a loss run, and read by the quicker library


def workbook_sheets(path: Path) -> list[Sheet]:
    try:
        if not zipfile.is_zipfile(path):
            return _by_calamine(path, _scanned_xls(path))
        with zipfile.ZipFile(path) as archive:
            size, names = sum(part.file_size for part in archive.infolist()), archive.namelist()
            if (
                size > LARGEST_UNPACKED
                or size > max(_SMALL, 150 * path.stat().st_size)
                or len(names) > 20 * MOST_SHEETS
            ):
                raise FileError(
                    f"{path.name} unpacks to {size / 2**20:,.0f} MB, which is past the limit for a workbook of "
                    "its size. "
                    "Save the sheet as CSV."
                )
            if "xl/workbook.xml" in names and size <= _SMALL:
                never_calculated = re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml"))
                return _by_openpyxl(path, bool(never_calculated), scan(path.name, archive, is_whole=False))
            unseen = scan(path.name, archive)
        return _by_calamine(path, unseen)
    except FileError:
        raise
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # each library fails in its own ways on a damaged file, and one of them panics
        locked = "password" in f"{type(error).__name__} {error}".lower()
        cause = "is protected by a password. Save a copy without one" if locked else "is damaged, or is not a workbook"
        raise FileError(f"{path.name} {cause}.") from error


def _scanned_xls(path: Path) -> dict[str, SheetDetails]:
    try:
        return scan_xls(path)
    except Exception:  # the other library says better what is wrong with a file, if anything is
        return {}


def _within_limits(path: Path, names: Sequence[str]) -> Sequence[str]:
    if len(names) > MOST_SHEETS:
        raise FileError(f"{path.name} has {len(names):,} sheets, and the limit is {MOST_SHEETS:,}.")
    if not names:
        raise FileError(f"{path.name} has no sheets.")
    return names


def _by_openpyxl(path: Path, never_calculated: bool, unseen: Mapping[str, SheetDetails]) -> list[Sheet]:
    """Read a small .xlsx twice, since only the formulas show which empty cells should have had a value."""
    import openpyxl

    zeros: list[tuple[list[Value], int, str]] = []
    results, area = set(), 0

    def rows(values: Any, formulas: Any) -> Iterator[list[Value]]:
        nonlocal area
        for sheet in (values, formulas):
            sheet.reset_dimensions()
        for stored, written in zip(values.iter_rows(), formulas.iter_rows(values_only=True)):
            area += len(written) + 1
            if area > LARGEST_AREA:
                raise FileError(f"{path.name} has over {LARGEST_AREA:,} cells in use. Save its table as CSV.")
            if len(written) > MOST_COLUMNS and written[MOST_COLUMNS:].count(None) < len(written) - MOST_COLUMNS:
                raise too_wide(f"{path.name}, sheet '{values.title}'")
            in_use = written[:MOST_COLUMNS] if written.count(None) < len(written) else ()
            row = cleaned(_stored(cell, formula) for cell, formula in zip(stored, in_use))
            for column, (value, formula) in enumerate(zip(row, in_use) if never_calculated else ()):
                if isinstance(formula, str) and formula.startswith("="):
                    results.add(value)
                    if value == 0:
                        zeros.append((row, column, formula))
            yield row

    with warnings.catch_warnings(action="ignore"), path.open("rb") as first, path.open("rb") as second:
        books = [
            openpyxl.load_workbook(stream, read_only=True, data_only=stream is first) for stream in (first, second)
        ]
        _within_limits(path, [sheet.title for sheet in books[0].worksheets])
        sheets = []
        for values, formulas in zip(*(book.worksheets for book in books)):
            kept, is_sample = first_rows(rows(values, formulas))
            every_row = partial(_calamine_rows, path, values.title) if is_sample else partial(iter, kept)
            is_hidden, own = values.sheet_state != "visible", unseen.get(values.title, SheetDetails())
            sheets.append(Sheet(path.name, values.title, kept, every_row, is_sample, is_hidden=is_hidden, unseen=own))
    # Some programs that cannot calculate store 0 for every formula, and ask Excel to do so when the file is opened.
    if results == {0}:
        for row, column, formula in zeros:
            row[column] = Unsaved(formula)
    return sheets


def _stored(cell: Any, formula: object) -> object:
    """Return a cell's value, or `Unsaved` for a formula that has none.

    A formula that gives an empty text is stored as such, and is an empty cell.
    """
    unsaved = cell.value is None and formula is not None and cell.data_type not in ("str", "s", "inlineStr")
    return Unsaved(str(getattr(formula, "text", formula))) if unsaved else cell.value


def _by_calamine(path: Path, unseen: Mapping[str, SheetDetails]) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    with path.open("rb") as stream, CalamineWorkbook.from_filelike(stream) as book:
        sheets, hidden = [], {each.name for each in book.sheets_metadata if each.visible != SheetVisibleEnum.Visible}
        for name in _within_limits(path, book.sheet_names):
            sheet = book.get_sheet_by_name(name)
            if sheet.end and sheet.end[1] >= MOST_COLUMNS:
                raise too_wide(f"{path.name}, sheet '{name}'")
            own = unseen.get(name, SheetDetails())
            every_row = partial(_rows_of, sheet, own.cells)
            kept, is_sample = first_rows(every_row(), sheet.height * sheet.width > MOST_CELLS)
            sheets.append(Sheet(path.name, name, kept, every_row, is_sample, is_hidden=name in hidden, unseen=own))
    return sheets


def _calamine_rows(path: Path, name: str) -> Iterator[list[Value]]:
    from python_calamine import CalamineWorkbook

    with zipfile.ZipFile(path) as archive:
        unseen = scan(path.name, archive)
    with path.open("rb") as stream, CalamineWorkbook.from_filelike(stream) as book:
        yield from _rows_of(book.get_sheet_by_name(name), unseen.get(name, SheetDetails()).cells)


def _rows_of(sheet: Any, unseen: Mapping[Spot, Value]) -> Iterator[list[Value]]:
    """Yield a calamine sheet's rows from column A, with the errors and formulas that it missed put back.

    The library starts at the first row of the sheet, but at the first column in use.
    """
    by_row: dict[int, dict[int, Value]] = {}
    for (row, column), value in unseen.items():
        if column < MOST_COLUMNS:
            by_row.setdefault(row, {})[column] = value
    for row, cells in enumerate(sheet.iter_rows() if sheet.start else ()):
        cells = [*[None] * sheet.start[1], *cells]
        for column, value in by_row.get(row, {}).items():
            cells += [None] * (column + 1 - len(cells))
            cells[column] = value
        yield cleaned(cells)
