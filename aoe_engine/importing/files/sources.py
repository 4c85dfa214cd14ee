"""Reads a file or the clipboard as sheets of cells. The kind of file is told from its first bytes, not its name."""

from __future__ import annotations

import hashlib
import io
from collections.abc import Generator, Iterable
from contextlib import closing
from decimal import Decimal
from functools import cached_property
from itertools import islice
from pathlib import Path

from aoe_engine.errors import FileError
from aoe_engine.importing.files.cells import MOST_COLUMNS, DirectFile, Sheet, cleaned, first_rows, too_wide
from aoe_engine.importing.files.database import database, only_this_file
from aoe_engine.importing.files.text_files import text_sheet
from aoe_engine.importing.files.workbooks import workbook_sheets
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.values.cell_values import Value

LARGEST_FILE = 50 * 2**30
LARGEST_WORKBOOK = 500 * 2**20
CLIPBOARD = "The pasted text"

MOST_FILES = 200


def sources_at(paths: Iterable[Path]) -> list[Source]:
    """List the files to import. A folder stands for those in it and below it, but for projects and system files."""
    found: dict[Path, Source] = {}
    for path in paths:
        inside = (each for each in path.rglob("*") if each.is_file()) if path.is_dir() else iter([path])
        wanted = (each for each in inside if each == path or not _is_system_file(each.relative_to(path)))
        files = sorted(islice(wanted, MOST_FILES + 1))
        if not files:
            raise FileError(f"The folder {path} has no files to import.")
        found |= {each.resolve(): Source(each, is_named=each == path) for each in files}
        if len(found) > MOST_FILES:
            raise FileError(f"An import takes at most {MOST_FILES} files, and with {path} there are more.")
    return list(found.values())


def _is_system_file(path: Path) -> bool:
    """Whether a file is hidden, is a project, or is one that a program keeps for itself."""
    is_hidden = any(part.startswith((".", "~$")) for part in path.parts)
    return is_hidden or bool({".aoe", ".db", ".ini"} & set(path.suffixes))


class Source:
    """One thing to import: the file at a path, or a text that was pasted."""

    def __init__(self, origin: Path | str, is_named: bool = True) -> None:
        self.is_named = is_named
        """Whether the user picked the file itself, and not the folder that it is in."""
        self.path = origin if isinstance(origin, Path) else None
        self.name = self.path.name if self.path else CLIPBOARD
        self._pasted = origin.encode(errors="replace") if isinstance(origin, str) else b""
        self._sheets: list[Sheet] = []

    def sheets(self, guesses: Guesses) -> list[Sheet]:
        path = self.path
        if path is None:
            return [text_sheet(self.name, lambda: io.BytesIO(self._pasted), guesses, None)]
        if self._sheets:
            return self._sheets
        try:
            if path.exists() and not path.is_file():
                raise FileError(f"Cannot read {path}: it is not a file.")
            with path.open("rb") as stream:
                start = stream.read(8)
            is_workbook = start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))
            limit = LARGEST_WORKBOOK if is_workbook else LARGEST_FILE
            if not start:
                raise FileError(f"{path.name} is empty.")
            if path.stat().st_size > limit:
                raise FileError(f"{path.name} is larger than the limit of {limit // 2**20:,} MB.")
            if is_workbook:
                self._sheets = workbook_sheets(path)
            elif start.startswith(b"PAR1"):
                self._sheets = [_parquet_sheet(path)]
            elif start.startswith(b"%PDF"):
                raise FileError(f"{path.name} is a PDF. Copy its table, and paste that.")
            return self._sheets or [text_sheet(self.name, lambda: path.open("rb"), guesses, path)]
        except OSError as error:
            raise FileError(f"Cannot read {path}: {error.strerror or error}.") from error

    @property
    def is_a_file(self) -> bool:
        """Whether it is an ordinary file. A pipe or a device can be read only once, or has no end."""
        return bool(self.path and self.path.is_file())

    @cached_property
    def sha256(self) -> str:
        with self.path.open("rb") if self.path else io.BytesIO(self._pasted) as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()


def _parquet_sheet(path: Path) -> Sheet:
    def every_row() -> Generator[list[Value]]:
        import duckdb

        try:
            with database(threads=1) as (connection, _):
                file, named = "read_parquet(?, hive_partitioning = false)", [only_this_file(path)]
                columns = connection.execute(f"DESCRIBE SELECT * FROM {file}", named).fetchall()
                if len(columns) > MOST_COLUMNS:
                    raise too_wide(path.name)
                yield cleaned(column[0] for column in columns)
                # A time zone would need a further library, and a date needs none.
                plain = [
                    f"#{at}::DATE" if "TIMESTAMP" in column[1] else f"#{at}" for at, column in enumerate(columns, 1)
                ]
                connection.execute(f"SELECT {', '.join(plain)} FROM {file}", named)
                while rows := connection.fetchmany(2048):
                    yield from (
                        cleaned(float(cell) if isinstance(cell, Decimal) else cell for cell in row) for row in rows
                    )
        except duckdb.OutOfMemoryException as error:
            raise FileError(f"{path.name} has groups of rows too large to read. Save it with smaller ones.") from error
        except duckdb.Error as error:
            raise FileError(f"{path.name} is damaged, or is not a Parquet file.") from error

    with closing(every_row()) as rows:
        kept, is_sample = first_rows(rows)
    return Sheet(path.name, "", kept, every_row, is_sample, direct=DirectFile(path, None) if is_sample else None)
