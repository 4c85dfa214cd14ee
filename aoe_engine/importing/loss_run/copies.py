"""Makes scratch copies of a loss run that the database cannot read as it is."""

from __future__ import annotations

import csv
from collections.abc import Callable, Mapping
from decimal import Decimal
from itertools import islice
from pathlib import Path

from aoe_engine.importing.blocks.records import Records
from aoe_engine.importing.files.cells import DirectFile
from aoe_engine.importing.files.text_files import decoded
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.loss_run.columns import NAMES
from aoe_engine.importing.tables.figures import accept_unsaved
from aoe_engine.importing.values.cell_values import Unsaved, Value, text_of


def width_of(records: Records) -> int:
    """The cells that a row may have, counting any table that stands to the right."""
    return max(max(records.headings) + 1, len(records.view.rows[records.top]))


def recoded_copy(
    source: DirectFile, encoding: str, skip: int, path: Path, progress: Callable[[float], None]
) -> DirectFile:
    """Copy the text below its first `skip` rows, as UTF-8 with one kind of line end."""
    size = source.path.stat().st_size
    with (
        source.path.open("rb") as raw,
        decoded(raw, encoding, newline=None) as text,
        path.open("w", encoding="utf-8", errors="replace", newline="") as copy,
    ):
        list(islice(csv.reader(text, delimiter=source.delimiter or ",", skipinitialspace=True), skip))
        while part := text.read(2**22):
            progress(raw.tell() / size)
            copy.write(part)
    return DirectFile(path, source.delimiter)


def plain_copy(
    records: Records, columns: Mapping[str, int], path: Path, guesses: Guesses, progress: Callable[[float], None]
) -> DirectFile:
    """Copy the wanted columns as UTF-8, with a last one that marks a row whose cells may have shifted."""
    sheet, width = records.view.sheet, width_of(records)
    writers = [text_of if name in NAMES else _plain for name in columns]
    with path.open("w", encoding="utf-8", errors="replace", newline="") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        for number, row in enumerate(islice(sheet.every_row(), records.top + 1, None)):
            if number % 20_000 == 0:
                progress(number / (number + 500_000))
            cells = [row[at] if at < len(row) else None for at in columns.values()]
            for place, (at, cell) in enumerate(zip(columns.values(), cells)):
                if isinstance(cell, Unsaved):
                    accept_unsaved(sheet, (records.top + 1 + number, at), cell, guesses)
                    cells[place] = None
            shifted = len(row) != width if sheet.ragged else bool(sheet.separator) and len(row) > width
            writer.writerow([*(write(cell) for write, cell in zip(writers, cells)), "x" if shifted else ""])
    return DirectFile(path, ",")


def _plain(cell: Value) -> str:
    """Write a cell as text. A stored number gets an exponent, so that it shows no decimal mark to be judged."""
    if isinstance(cell, float) and cell % 1:
        _, digits, exponent = Decimal(repr(cell)).as_tuple()
        return f"{'-' if cell < 0 else ''}{''.join(map(str, digits))}e{exponent}"
    return text_of(cell)
