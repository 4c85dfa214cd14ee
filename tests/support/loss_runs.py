"""Writes rows in the ways that clients' systems do. Nothing here uses the engine."""

import csv
import datetime as dt
from typing import NamedTuple


class Dialect(NamedTuple):
    """How a system writes a text file. `above` holds the rows that come before the headings."""

    delimiter: str = ","
    encoding: str = "utf-8"
    line_end: str = "\n"
    dates: str = "%Y-%m-%d"
    marks: str = "."
    """The decimal mark, then any between thousands."""
    money: str = "{}"
    negative: str = "-{}"
    quoting: int = csv.QUOTE_MINIMAL
    empty: str = ""
    above: tuple = ()


DIALECTS = {
    "plain": Dialect(),
    "american": Dialect(",", "utf-8-sig", "\r\n", "%m/%d/%Y", ".,", "${}", "({})"),
    "british": Dialect(",", "cp1252", "\r\n", "%d/%m/%Y", quoting=csv.QUOTE_ALL, above=(["Made-up claims"],)),
    "german": Dialect(";", "cp1252", "\r\n", "%d.%m.%Y", ",.", "{} €"),
    "french": Dialect(";", "utf-8", "\n", "%d/%m/%Y", ", ", above=(["Made-up claims"], [])),
    "unicode": Dialect("\t", "utf-16", "\r\n", "%d-%b-%y"),
    "database": Dialect("|", "utf-8", "\n", "%Y-%m-%d 00:00:00", empty="NULL"),
    "mainframe": Dialect(",", "utf-8", "\r", "%Y%m%d", negative="{}-"),
}
FORMS = (*DIALECTS, "xlsx", "parquet")


def write(folder, rows, form="plain"):
    """Write a loss run in one of `FORMS`. Each row is a dict by heading, of texts, dates, numbers and `None`."""
    table = [list(rows[0]), *(list(row.values()) for row in rows)]
    path = folder / f"claims.{'csv' if form in DIALECTS else form}"
    if form in DIALECTS:
        _text(path, table, DIALECTS[form])
    else:
        {"xlsx": _workbook, "parquet": _parquet}[form](path, table)
    return path


def _text(path, table, dialect):
    def spelt(cell):
        if isinstance(cell, dt.date):
            return cell.strftime(dialect.dates)
        if isinstance(cell, int | float):
            figure = f"{abs(cell):,.2f}".translate({ord("."): dialect.marks[0], ord(","): dialect.marks[1:]})
            return (dialect.negative if cell < 0 else "{}").format(dialect.money.format(figure))
        return dialect.empty if cell is None else cell

    with path.open("w", encoding=dialect.encoding, newline="") as stream:
        writer = csv.writer(
            stream, delimiter=dialect.delimiter, lineterminator=dialect.line_end, quoting=dialect.quoting
        )
        writer.writerows([*dialect.above, *(map(spelt, row) for row in table)])


def _workbook(path, table):
    import xlsxwriter

    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as book:
        sheet = book.add_worksheet("Claims")
        sheet.write(0, 1, "Made-up claims")
        for at, row in enumerate(table):
            sheet.write_row(at + 2, 1, row)


def _parquet(path, table):
    import duckdb

    def kind(cells):
        cell = next((cell for cell in cells if cell is not None), "")
        return "DATE" if isinstance(cell, dt.date) else "VARCHAR" if isinstance(cell, str) else "DECIMAL(18, 2)"

    text = path.with_suffix(".txt")
    _text(text, table, Dialect())
    types = {heading: kind(cells) for heading, *cells in zip(*table)}
    with duckdb.connect() as connection:
        connection.read_csv(str(text), header=True, columns=types, auto_detect=False).write_parquet(str(path))
    text.unlink()
