"""An exhibit as it is printed, and the ways to put one together from working tables."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from aoe_engine.development.averages import meanings_of
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.chart import Chart
from aoe_engine.exhibit.extract import TOTAL, Excerpt, Extract, column_of, rows_of
from aoe_engine.exhibit.layout import Layout
from aoe_engine.exhibit.table import Columns, Exhibit, Table
from aoe_engine.exhibit.terms import Cell

_ARITHMETIC = ("years_of_trend", "all_shares", "share_of_ultimate", "by_factor")
"""The keys of the figures that only make the arithmetic work, and are not printed."""
_IN_WORDS = {
    "report": "the claims reported in the year",
    "payment": "the year's payments and closings, less its closings",
    "closing": "the claims closed in the year",
    "maintenance": (
        "the mean of the claims open at the year's start and at its end, × the proportion of that time that they were "
        "open where a loss run has measured it"
    ),
    "reported_claims": "those reported in the year",
    "open_claims": "the claims open at the year's end",
    "reopening": "the claims reopened in the year",
    "revision": "the changes of a case reserve in the year",
    "paid_aoe": "as paid in the year or, where it is pooled, this segment's part of it",
    "paid_losses": "as paid in the year",
    "incurred_losses": "paid losses plus the change in case reserves",
    "reported_claims_cost": "the ultimate cost of the claims reported in the year",
    "closed_claims_cost": "the whole cost of the claims closed in the year",
    "trend_to_latest_year": "(1 + the past trend) ^ the years from the middle of the period to that of the latest",
    "trend_factor": "(1 + the trend) ^ the years from the middle of the latest period to the middle of the future year",
}
"""The footnotes for columns by calendar year whose formulas are in tables that are not printed."""
_OF_THE_RESERVE = {
    "pure_ibnr": "the part of IBNR that is for claims not yet reported",
    "unpaid_losses": "case reserves plus IBNR",
    "case_reserves_and_ibner": "unpaid losses less pure IBNR. IBNER is the growth expected on claims already reported",
    "unclosed_cost": "the ultimate cost of the claims that are open or not yet reported",
    "fees.reporting_reserve": "the claims still to be reported × the fee for a new claim in their year",
    "annual_reserve": "the annual fees of every future year",
    "takeover_reserve": "the claims that are open now × the takeover fee",
    "reporting_reserve": "the claims still to be reported × the cost of a report in their year",
    "settlement_reserve": "each future payment, closing or other piece of work × its cost in its year",
}


class Entry(NamedTuple):
    """An exhibit that an export can include: its tables as laid out for print, and a method's indicated reserve."""

    exhibit: Exhibit
    layouts: list[Layout]
    answer: Cell | None = None


def entry_of(exhibit: Exhibit, tables: Iterable[Table | None], answer: Cell | None = None) -> Entry:
    """Lay out an exhibit's tables for print, leaving out those with nothing to show."""
    layouts = (Layout(table, "print") for table in tables if table)
    return Entry(exhibit, [each for each in layouts if each.blocks and each.cells], answer)


def tables_of(exhibit: Exhibit | None, *keys: str) -> list[Table]:
    """The exhibit's tables with these keys, in the order of the keys. A key that it lacks is passed over."""
    held = {table.key.partition(".")[2]: table for table in exhibit.tables} if exhibit else {}
    return [held[key] for key in keys if key in held]


def excerpts_of(table: Table, without: Collection[str] = ()) -> list[Excerpt]:
    """A table's printed columns or rows, less the blocks whose keys are in `without`, and those that only make the
    arithmetic work.

    A block with a typed figure always stays.
    """
    blocks = [block for block in table.blocks if block.key not in (*_ARITHMETIC, *without) or block.typed.any()]
    said = _IN_WORDS if table.key.endswith((".calibration", ".costs", ".workload")) else {}
    if isinstance(table, Columns):
        return [column_of(block, note=said.get(block.key, "")) for block in blocks]
    return [each._replace(note=each.note or said.get(block.key, "")) for block in blocks for each in rows_shown(block)]


def rows_shown(block: Block, also: Collection[int] = ()) -> list[Excerpt]:
    """A block's printed rows. A block of averages gives only those of `averages_shown`, and the rows in `also`."""
    if (rows := averages_shown(block)) is None:
        return rows_of(block)
    rows = sorted({*rows, *also})
    assert block.axes[0]
    note = meanings_of([block.axes[0].keys[row] for row in rows])
    return [each._replace(note=note) for each in rows_of(block, rows)]


def noted(table: Extract, notes: Mapping[str, str]) -> Extract:
    """Give the table these footnotes in place of those of some blocks, and return it.

    A footnote stands under a block's key. Where that is not enough, the key of the block's exhibit goes before it.
    """
    table.excerpts = [each._replace(note=_note_for(each.block, notes) or each.note) for each in table.excerpts]
    return table


def _note_for(block: Block, notes: Mapping[str, str]) -> str | None:
    return notes.get(f"{block.table.exhibit.key}.{block.key}") or notes.get(block.key)


def without_far_years(table: Extract, last: int) -> Extract:
    """Cut a table across future years after so many years, and return it. Its totals still hold them all."""
    if dropped := [label for label in table.labels[last:] if label != TOTAL]:
        table.notes.append(f"The years after {table.labels[last - 1]} hold too little to show, and are in the totals.")
        table.labels = [label for label in table.labels if label not in dropped]
    return table


def averages_shown(block: Block) -> list[int] | None:
    """The rows to print of a block of averages, or `None` for any other block.

    They are the averages that are selected; or the first, to stand beside a typed selection.
    """
    if not block.axes[0] or block.axes[0].kind != "averages":
        return None
    return np.flatnonzero(block.chosen.any(1)).tolist() or [0]


def trimmed(table: Table, without: Collection[str] = (), title: str = "", charts: Sequence[Chart] = ()) -> Extract:
    """A copy of a table without what only makes the arithmetic work, and with no charts but those given."""
    layout, is_lying = Layout(table), not isinstance(table, Columns)
    excerpts, labels = excerpts_of(table, without), layout.column_labels if is_lying else layout.row_labels
    excerpts = [each._replace(cells={at: cell for at, cell in each.cells.items() if at in labels}) for each in excerpts]
    shown = Extract(
        table.exhibit, table.key, title or table.title, excerpts, corner=layout.corner, labels=labels, lying=is_lying
    )
    shown.charts = list(charts)
    return shown


def figures(exhibit: Exhibit, title: str, blocks: Iterable[Block]) -> Extract:
    """A table that lists the blocks' single figures, each once."""
    excerpts: dict[tuple[str, int], Excerpt] = {}
    for block in blocks:
        if block.key not in _ARITHMETIC:
            for each in rows_shown(block):
                row = next(iter(each.cells.values())).row if each.cells else 0
                excerpts.setdefault((block.key, row), each)
    return noted(Extract(exhibit, f"{exhibit.key}.figures", title, excerpts.values(), lying=True), _OF_THE_RESERVE)
