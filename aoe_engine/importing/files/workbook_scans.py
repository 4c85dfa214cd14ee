"""Finds what calamine does not tell of a workbook: formulas with no value, errors, hidden rows and a sheet's reach.

Calamine reads the first two as empty cells. And it holds a sheet as one rectangle, so that a stray cell far away, or a
row that is repeated a million times, would fill the memory.
"""

from __future__ import annotations

import html
import posixpath
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.parsers import expat

from aoe_engine.errors import FileError
from aoe_engine.importing.files.binary_scans import scan_xlsb
from aoe_engine.importing.files.cells import MOST_CELLS, SheetDetails, Spot, cell_name, column_number
from aoe_engine.importing.values.cell_values import Unsaved

LARGEST_AREA = 100_000_000  # cells, from A1 to the farthest in use
_MOST_REPEATS = 10 * MOST_CELLS  # cells that a file holds only as a count

_PLACE = re.compile(rb'<c [^>]*?\br="([A-Z]{1,3})(\d+)"([^>]*)>')
_NO_VALUE = re.compile(rb"<f\b[^>]*?(?:/>|>([^<]*)</f>)(?:<v ?/>|<v></v>)?</c>")
_ERROR = re.compile(rb"<v>(#[^<]*)</v>")
_FAR_COLUMN = re.compile(rb'<c r="([A-Z]{2,3})\d+"[^>]*[^/]>')
_HIDDEN_ROW = re.compile(rb'<row (?=[^>]*\bhidden="(?:1|true)")[^>]*?\br="(\d+)"')
_MERGED = re.compile(rb'<mergeCell ref="([A-Z]{1,3})(\d+):([A-Z]{1,3})(\d+)"')


def scan(file: str, archive: zipfile.ZipFile, is_whole: bool = True) -> dict[str, SheetDetails]:
    """Return what is hidden in each sheet, by its name.

    If sheets are to be held whole, refuse one that reaches too far.
    """
    if "content.xml" in archive.namelist():
        return _OpenDocument(file).read(archive)
    if "xl/workbook.xml" in archive.namelist():
        return {name: _scan_xlsx(file, archive, part, is_whole) for name, part in _xlsx_parts(archive).items()}
    return scan_xlsb(archive) if "xl/workbook.bin" in archive.namelist() else {}


def _too_far(file: str, corner: Spot) -> FileError:
    return FileError(f"{file} has a sheet in use up to {cell_name(corner)}. Save its table as CSV.")


def _xlsx_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """Map each sheet's name to its file in the archive."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): posixpath.join("xl", link.get("Target", "")).lstrip("/") for link in links}
    return {
        sheet.get("name", ""): targets[link]
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        for key, link in sheet.items()
        if key.endswith("}id")
    }


def _whole_cells(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    """Yield a sheet's XML in pieces that end where a cell does."""
    rest = b""
    with archive.open(part) as stream:
        while more := stream.read(2**22):
            whole, end, rest = (rest[-(2**22) :] + more).rpartition(b"</c>")
            yield whole + end
    yield rest


def _scan_xlsx(file: str, archive: zipfile.ZipFile, part: str, is_whole: bool) -> SheetDetails:
    found, width = SheetDetails(), 26
    unseen = found.cells
    for xml in _whole_cells(archive, part):
        found.hidden_rows += [int(row) - 1 for row in _HIDDEN_ROW.findall(xml)] if b"hidden=" in xml else []
        found.is_filtered |= b"<filterColumn" in xml
        found.merged += [
            ((int(top) - 1, column_number(left.decode())), (int(bottom) - 1, column_number(right.decode())))
            for left, top, right, bottom in _MERGED.findall(xml)
        ]
        if not is_whole:
            continue
        width = max([width, *(column_number(name.decode()) + 1 for name in set(_FAR_COLUMN.findall(xml)))])
        if (last := _PLACE.match(xml, xml.rfind(b"<c "))) and width * int(last[2]) > LARGEST_AREA:
            raise _too_far(file, (int(last[2]) - 1, width - 1))
        for match in (*_NO_VALUE.finditer(xml), *_ERROR.finditer(xml)):
            cell = _PLACE.match(xml, xml.rfind(b"<c ", 0, match.start()))
            if cell and b't="str"' not in cell[0] and len(unseen) < MOST_CELLS:
                text = html.unescape((match[1] or b"").decode(errors="replace"))
                spot = int(cell[2]) - 1, column_number(cell[1].decode())
                unseen[spot] = text if match.re is _ERROR else Unsaved(f"={text}")
    return found


class _OpenDocument:
    """Scans an .ods workbook in one pass over its XML."""

    def __init__(self, file: str) -> None:
        self._file = file
        self._unseen: dict[str, SheetDetails] = {}
        self._sheet = SheetDetails()
        self._top = self._bottom = self._column = self._width = self._repeats = 0

    def read(self, archive: zipfile.ZipFile) -> dict[str, SheetDetails]:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        with archive.open("content.xml") as stream:
            parser.ParseFile(stream)
        return self._unseen

    def _start(self, tag: str, about: dict[str, str]) -> None:
        if tag == "table:table":
            self._sheet = self._unseen[about.get("table:name", "")] = SheetDetails()
            self._bottom = self._width = 0
        elif tag == "table:table-row":
            self._top, self._column = self._bottom, 0
            self._bottom += int(about.get("table:number-rows-repeated", 1))
            if (shown := about.get("table:visibility", "visible")) != "visible":
                self._sheet.hidden_rows += range(self._top, min(self._bottom, self._top + 1000))
                self._sheet.is_filtered |= shown == "filter"
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self._cell(about)

    def _cell(self, about: dict[str, str]) -> None:
        spot, count = (self._top, self._column), int(about.get("table:number-columns-repeated", 1))
        self._column += count
        if about.get("calcext:value-type") == "error":
            self._sheet.cells[spot] = "#ERROR"
        elif "table:formula" in about and "office:value-type" not in about:
            self._sheet.cells[spot] = Unsaved(about["table:formula"].removeprefix("of:"))
        if "office:value-type" in about:
            self._width = max(self._width, self._column)
            self._repeats += count * (self._bottom - self._top) - 1
            if self._width * self._bottom > LARGEST_AREA or self._repeats > _MOST_REPEATS:
                raise _too_far(self._file, (self._bottom - 1, self._width - 1))
