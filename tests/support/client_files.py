"""Made-up files of the kinds that clients send, and short ways to import them."""

import csv
import struct
import tomllib
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape

import openpyxl

from aoe_engine import import_file, new_project
from aoe_engine.importing import plan_for
from aoe_engine.project.imports import Choices

SAMPLES = Path(__file__).parents[1] / "data" / "client-files"
IMPORTS = SAMPLES.parent / "imports"
CASES = {
    f"{path.parent.name}/{case['files'][0]}": ([path.parent / name for name in case["files"]], case)
    for path in sorted(IMPORTS.rglob("expected.toml"))
    for case in tomllib.loads(path.read_text(encoding="utf-8"))["case"]
}
"""The files of each case in `IMPORTS`, and what is expected of them."""

FIGURES = [[1100, 1500, 1650], [1200, 1700], [1300]]
GRID = [["AY", 12, 24, 36], *([2022 + at, *row] for at, row in enumerate(FIGURES))]
SMALL = {"2022": {12: 1100, 24: 1500, 36: 1650}, "2023": {12: 1200, 24: 1700}, "2024": {12: 1300}}
SMALL_TEXT = "AY,12,24,36\n2022,1100,1500,1650\n2023,1200,1700\n2024,1300\n"


def times(factor):
    """`SMALL`, with every figure multiplied."""
    return {origin: {age: value * factor for age, value in row.items()} for origin, row in SMALL.items()}


def grid_times(factor):
    return [GRID[0], *([row[0], *(value * factor for value in row[1:])] for row in GRID[1:])]


def sample_triangle():
    """The triangle that every sample file holds."""
    headings, *rows = csv.reader((SAMPLES / "expected.csv").read_text().splitlines())
    return {row[0]: {int(age): int(cell) for age, cell in zip(headings[1:], row[1:]) if cell} for row in rows}


def triangles(project, segment=0):
    return {name: cells for name, cells in project.segments[segment].triangles if cells}


def planned(paths, project=None, blocks=None, **choices):
    return plan_for(project or new_project(), paths, Choices(**choices), blocks or {})


class Client:
    """Writes a client's file and imports it. Its content is a text, bytes, or a dict of each sheet's rows."""

    def __init__(self, folder):
        self.folder = folder

    def file(self, content, name=None):
        path = self.folder / (name or ("data.xlsx" if isinstance(content, dict) else "data.csv"))
        if isinstance(content, dict):
            {".xlsx": write_xlsx, ".ods": write_ods, ".xlsb": write_xlsb}[path.suffix](path, content)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def send(self, content, project=None, name=None, **choices):
        return import_file(project or new_project(), self.file(content, name), **choices)

    def plan(self, content, project=None, name=None, **choices):
        return planned([self.file(content, name)], project, **choices)

    def triangle(self, content, table="reported_counts", **choices):
        return triangles(self.send(content, table=table, **choices))[table]


def write_xlsx(path, sheets):
    """Write an Excel workbook. A text that starts with = becomes a formula with no stored value."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def write_ods(path, sheets):
    """Write an OpenDocument workbook. A text that starts with < is written as it is, as XML."""

    def cell(value):
        if value is None:
            return "<table:table-cell/>"
        if not isinstance(value, str):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        text = f'<table:table-cell office:value-type="string"><text:p>{escape(value)}</text:p></table:table-cell>'
        return value if value.startswith("<") else text

    def line(row):
        return row if isinstance(row, str) else f"<table:table-row>{''.join(map(cell, row))}</table:table-row>"

    tables = "".join(
        f'<table:table table:name="{name}">{"".join(map(line, rows))}</table:table>' for name, rows in sheets.items()
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f"<office:document-content {spaces}>{body}</office:document-content>")


def write_xlsb(path, sheets):
    """Write a binary workbook, with the few records of [MS-XLSB] that a reader needs. LibreOffice cannot write one."""

    def record(kind, body=b""):
        kind_bytes = [kind] if kind < 128 else [kind & 127 | 128, kind >> 7]  # seven bits to a byte
        return bytes([*kind_bytes, len(body)]) + body

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    def cell(column, value):
        place = struct.pack("<II", column, 0)
        if value == "#REF!":
            return record(3, place + b"\x17")
        return record(6, place + wide(value)) if isinstance(value, str) else record(5, place + struct.pack("<d", value))

    [(name, rows)] = sheets.items()
    data = b"".join(
        record(0, struct.pack("<I", at) + bytes(13))
        + b"".join(cell(column, value) for column, value in enumerate(row) if value is not None)
        for at, row in enumerate(rows)
    )
    extent = record(148, struct.pack("<4I", 0, len(rows) - 1, 0, max(map(len, rows)) - 1))
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(
            "xl/workbook.bin", record(156, bytes(8) + wide("rId1") + wide(name)) + record(144) + record(132)
        )
        link = '<Relationships><Relationship Id="rId1" Type="{}" Target="{}"/></Relationships>'
        kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
        archive.writestr("_rels/.rels", link.format(kind + "officeDocument", "xl/workbook.bin"))
        archive.writestr("xl/_rels/workbook.bin.rels", link.format(kind + "worksheet", "worksheets/sheet1.bin"))
        archive.writestr("xl/worksheets/sheet1.bin", record(129) + extent + record(145) + data + record(146))
