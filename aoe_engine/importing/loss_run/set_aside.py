"""Lists the rows that were set aside. They are read from the file again, since nothing keeps them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from itertools import islice

import numpy as np

from aoe_engine.errors import FileError
from aoe_engine.importing.blocks.records import Records
from aoe_engine.importing.loss_run.columns import NAMES
from aoe_engine.importing.loss_run.odd_texts import says_nothing
from aoe_engine.importing.loss_run.screening import REASONS
from aoe_engine.importing.values.cell_values import Unsaved, Value, text_of


def rows_set_aside(
    records: Records, columns: Mapping[str, int], reasons: np.ndarray, progress: Callable[[float], None]
) -> Iterator[list[str]]:
    """Yield each row that was set aside, after its number and its reason.

    The database skips some empty lines, so empty lines are counted neither among its rows nor among the file's.
    """
    sheet, telling = records.view.sheet, [(name, at) for name, at in columns.items() if name not in NAMES]

    def has_content(row: list[Value]) -> bool:
        cells = ((name, row[at]) for name, at in telling if at < len(row))
        return not all(isinstance(cell, Unsaved) or says_nothing(name, cell) for name, cell in cells)

    reasons = reasons[reasons != REASONS.index("Empty")]
    last = np.flatnonzero(reasons).max(initial=-1)
    rows = enumerate(islice(sheet.every_row(), records.top + 1, None), records.top + 2)
    numbered = ((number, row) for number, row in rows if has_content(row))
    try:
        for done, (reason, (number, row)) in enumerate(zip(reasons[: last + 1], numbered)):
            if done % 20_000 == 0:
                progress(done / (last + 1))
            if reason:
                yield [str(number), REASONS[reason], *map(text_of, row[min(records.headings) :])]
    except OSError as error:
        raise FileError(f"Cannot read {sheet.file} again: {error.strerror or error}.") from error


def row_in_words(records: Records, columns: Mapping[str, int], reasons: np.ndarray, place: int) -> str:
    """Name the row at a place among the loaded ones: by its claim number if it has one, and by its row in the file."""
    empty = REASONS.index("Empty")
    wanted = np.where(reasons == empty, empty, 0)
    wanted[place] = REASONS.index("No accident date")  # any reason will make it the one row that is listed
    for number, _, *cells in rows_set_aside(records, columns, wanted, lambda _share: None):
        at = columns.get("claim_id", -1) - min(records.headings)
        return f"claim {cells[at]}, in row {number}" if 0 <= at < len(cells) else f"row {number}"
    return "one row"
