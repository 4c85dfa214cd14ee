"""Workbooks of every usual kind, as sheets of cells."""

from __future__ import annotations

import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from aoe_engine.errors import FileError
from aoe_engine.importing.cells import MOST_CELLS, Sheet, Unsaved, Value, cleaned, first_rows

LARGEST_UNPACKED = 2 * 2**30
MOST_SHEETS = 1000
_SMALL = 40 * 2**20  # unpacked; past this a workbook is taken for a loss run, and read by the quicker library
_LARGEST_AREA = 100_000_000  # cells, from A1 to the farthest in use


def workbook_sheets(path: Path) -> list[Sheet]:
    try:
        if not zipfile.is_zipfile(path):
            return _by_calamine(path)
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
                return _by_openpyxl(path)
            _refuse_vast_area(path, archive)
        return _by_calamine(path)
    except FileError:
        raise
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # each library fails in its own ways on a damaged file, and one of them panics
        locked = "password" in f"{type(error).__name__} {error}".lower()
        cause = "is protected by a password. Save a copy without one" if locked else "is damaged, or is not a workbook"
        raise FileError(f"{path.name} {cause}.") from error


def _refuse_vast_area(path: Path, archive: zipfile.ZipFile) -> None:
    """The quicker library holds a sheet as one rectangle, so a stray cell far away would fill the memory."""
    for name in archive.namelist():
        if name.startswith("xl/worksheets/") and name.endswith(".xml"):
            with archive.open(name) as part:
                corner = re.search(rb'<dimension ref="[A-Z]+\d+:([A-Z]+)(\d+)"', part.read(4000))
            columns = sum((letter - 64) * 26**at for at, letter in enumerate(corner[1][::-1])) if corner else 0
            if corner and columns * int(corner[2]) > _LARGEST_AREA:
                raise FileError(
                    f"{path.name} has a sheet in use up to {(corner[1] + corner[2]).decode()}. Save its table as CSV."
                )


def _by_openpyxl(path: Path) -> list[Sheet]:
    """Read twice, since only the formulas show which empty cells should have had a value."""
    import openpyxl

    def rows(values: Any, formulas: Any) -> Iterator[list[Value]]:
        for sheet in (values, formulas):
            sheet.reset_dimensions()
        for stored, written in zip(values.iter_rows(), formulas.iter_rows(values_only=True)):
            yield cleaned(_stored(cell, formula) for cell, formula in zip(stored, written))

    with warnings.catch_warnings(action="ignore"), path.open("rb") as first, path.open("rb") as second:
        books = [
            openpyxl.load_workbook(stream, read_only=True, data_only=stream is first) for stream in (first, second)
        ]
        sheets = []
        for values, formulas in list(zip(*(book.worksheets for book in books)))[:MOST_SHEETS]:
            kept, is_sample = first_rows(rows(values, formulas))
            every_row = partial(_calamine_rows, path, values.title) if is_sample else partial(iter, kept)
            sheets.append(Sheet(path.name, values.title, kept, every_row, is_sample))
    return sheets


def _stored(cell: Any, formula: object) -> object:
    """A formula that gives an empty text is stored as such, and is an empty cell."""
    unsaved = cell.value is None and formula is not None and cell.data_type not in ("str", "s", "inlineStr")
    return Unsaved(str(getattr(formula, "text", formula))) if unsaved else cell.value


def _by_calamine(path: Path) -> list[Sheet]:
    from python_calamine import CalamineWorkbook

    with path.open("rb") as stream, CalamineWorkbook.from_filelike(stream) as book:
        sheets = []
        for name in book.sheet_names[:MOST_SHEETS]:
            sheet = book.get_sheet_by_name(name)
            kept, is_sample = first_rows(_rows_of(sheet), sheet.height * sheet.width > MOST_CELLS)
            sheets.append(Sheet(path.name, name, kept, partial(_rows_of, sheet), is_sample))
    return sheets


def _calamine_rows(path: Path, name: str) -> Iterator[list[Value]]:
    from python_calamine import CalamineWorkbook

    with zipfile.ZipFile(path) as archive:
        _refuse_vast_area(path, archive)
    with path.open("rb") as stream, CalamineWorkbook.from_filelike(stream) as book:
        yield from _rows_of(book.get_sheet_by_name(name))


def _rows_of(sheet: Any) -> Iterator[list[Value]]:
    """The library starts at the first row of the sheet, but at the first column in use."""
    if sheet.start:
        yield from (cleaned([*[None] * sheet.start[1], *row]) for row in sheet.iter_rows())
