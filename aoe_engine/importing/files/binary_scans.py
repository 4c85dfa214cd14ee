"""Finds the errors and hidden rows of the binary workbooks, .xls and .xlsb. Calamine reads an error as empty."""

from __future__ import annotations

import io
import posixpath
import struct
import zipfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

from aoe_engine.importing.files.cells import SheetDetails

_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_ROW, _ERROR_CELLS, _SHEET = 0, (3, 11), 156  # kinds of record in [MS-XLSB]


def scan_xls(path: Path) -> dict[str, SheetDetails]:
    import xlrd

    found: dict[str, SheetDetails] = {}
    with xlrd.open_workbook(
        path, logfile=io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
    ) as book:
        for name in book.sheet_names():
            sheet, unseen = book.sheet_by_name(name), found.setdefault(name, SheetDetails())
            for row in range(sheet.nrows):
                for column, kind in enumerate(sheet.row_types(row)):
                    if kind == xlrd.XL_CELL_ERROR:
                        unseen.cells[row, column] = _ERRORS.get(sheet.cell_value(row, column), "#ERROR")
            unseen.hidden_rows += [row for row, about in sorted(sheet.rowinfo_map.items()) if about.hidden]
            unseen.merged += [((top, left), (end - 1, right - 1)) for top, end, left, right in sheet.merged_cells]
            book.unload_sheet(name)
    return found


def _records(content: bytes) -> Iterator[tuple[int, bytes]]:
    """Yield each record's kind and body. A record starts with its kind and its length, in seven bits to a byte."""
    at = 0
    while at < len(content):
        numbers = []
        for _ in range(2):
            number = shift = 0
            while True:
                number |= (content[at] & 127) << shift
                shift, at = shift + 7, at + 1
                if content[at - 1] < 128:
                    break
            numbers.append(number)
        yield numbers[0], content[at : at + numbers[1]]
        at += numbers[1]


def _text(body: bytes, at: int) -> tuple[str, int]:
    """Read the string that starts at an offset, and return it with the offset of its end."""
    end = at + 4 + 2 * struct.unpack_from("<I", body, at)[0]
    return body[at + 4 : end].decode("utf-16-le"), end


def scan_xlsb(archive: zipfile.ZipFile) -> dict[str, SheetDetails]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.bin.rels"))
    targets = {link.get("Id"): posixpath.join("xl", link.get("Target", "")).lstrip("/") for link in links}
    found: dict[str, SheetDetails] = {}
    for sheet in (body for kind, body in _records(archive.read("xl/workbook.bin")) if kind == _SHEET):
        link, at = _text(sheet, 8)
        unseen, row = found.setdefault(_text(sheet, at)[0], SheetDetails()), 0
        for kind, body in _records(archive.read(targets[link])):
            if kind == _ROW:
                row = struct.unpack_from("<I", body)[0]
                if body[11] & 16:  # the row's flag for being hidden
                    unseen.hidden_rows.append(row)
            elif kind in _ERROR_CELLS:
                unseen.cells[row, struct.unpack_from("<I", body)[0]] = _ERRORS.get(body[8], "#ERROR")
    return found
