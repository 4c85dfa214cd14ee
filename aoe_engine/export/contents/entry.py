"""An exhibit as it is printed, and the ways to put one together from working tables."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.chart import Chart
from aoe_engine.exhibit.extract import TOTAL, Extract, Strand, column_of, rows_of
from aoe_engine.exhibit.layout import Layout
from aoe_engine.exhibit.table import Columns, Exhibit, Table
from aoe_engine.exhibit.terms import Cell

_ARITHMETIC = ("Years of trend", "All shares", "Share of ultimate", "By factor")
"""The names of the figures that only make the arithmetic work, and are not printed."""
_IN_WORDS = {
    "Reports": "the claims reported in the year",
    "Interim payments": "the year's payments and closings, less its closings",
    "Closings": "the claims closed in the year",
    "Claim-years open": "the mean of the claims open at the year's start and at its end",
    "Claims reported": "those reported in the year",
    "Open at end": "the claims open at the year's end",
    "Reopenings": "the claims reopened in the year",
    "Reserve revisions": "the changes of a case reserve in the year",
    "Paid AOE": "as paid in the year or, where it is pooled, this segment's part of it",
    "Paid losses": "as paid in the year",
    "Incurred losses": "paid losses plus the change in case reserves",
    "Cost of claims reported": "the ultimate cost of the claims reported in the year",
    "Cost of claims closed": "the whole cost of the claims closed in the year",
    "Trend to latest year": "(1 + the trend) ^ the years from the middle of the period to the middle of the latest",
    "Trend factor": "(1 + the trend) ^ the years from the middle of the latest period to the middle of the future year",
}
"""The footnotes for columns by calendar year whose formulas are in tables that are not printed."""
_OF_THE_RESERVE = {
    "Pure IBNR": "the part of IBNR that is for claims not yet reported",
    "Unpaid losses": "case reserves plus IBNR",
    "Case reserves and IBNER": "unpaid losses less pure IBNR. IBNER is the growth expected on claims already reported",
    "Cost of claims not closed": "the ultimate cost of the claims that are open or not yet reported",
    "New claims reserve": "the claims still to be reported × the fee for a new claim in their year",
    "Open claims reserve": "the annual fees of every future year",
    "Takeover reserve": "the claims that are open now × the takeover fee",
    "Reporting reserve": "the claims still to be reported × the cost of a report in their year",
    "Settlement reserve": "each future payment, closing or other piece of work × its cost in its year",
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


def strands_of(table: Table, without: Collection[str] = ()) -> list[Strand]:
    """A table's printed columns or rows, less those named in `without` and those that only make the arithmetic work.

    A block with a typed figure always stays.
    """
    blocks = [block for block in table.blocks if block.name not in (*_ARITHMETIC, *without) or block.typed.any()]
    said = _IN_WORDS if table.key.endswith((".calibration", ".costs", ".workload")) else {}
    if isinstance(table, Columns):
        return [column_of(block, note=said.get(block.name, "")) for block in blocks]
    return [
        each._replace(note=each.note or said.get(each.heading, "")) for block in blocks for each in rows_shown(block)
    ]


def rows_shown(block: Block, also: Collection[int] = ()) -> list[Strand]:
    """A block's printed rows. A block of averages gives only those of `averages_shown`, and the rows in `also`."""
    if (rows := averages_shown(block)) is None:
        return rows_of(block)
    strands = rows_of(block, sorted({*rows, *also}))
    kinds = [each.heading.partition(",")[0].lower() for each in strands]
    note = "; ".join(part for part in block.footnote.split("; ") if part.startswith(tuple(kinds)))
    return [each._replace(note=note) for each in strands]


def noted(table: Extract, notes: Mapping[str, str]) -> Extract:
    """Give the table these footnotes in place of those of the blocks so named, and return it."""
    table.strands = [each._replace(note=notes.get(each.block.name, each.note)) for each in table.strands]
    return table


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
    if not block.axes[0] or block.axes[0].title != "Average":
        return None
    return np.flatnonzero(block.chosen.any(1)).tolist() or [0]


def trimmed(table: Table, without: Collection[str] = (), title: str = "", charts: Sequence[Chart] = ()) -> Extract:
    """A copy of a table without what only makes the arithmetic work, and with no charts but those given."""
    layout, is_lying = Layout(table), not isinstance(table, Columns)
    strands, labels = strands_of(table, without), layout.column_labels if is_lying else layout.row_labels
    strands = [each._replace(cells={at: cell for at, cell in each.cells.items() if at in labels}) for each in strands]
    shown = Extract(
        table.exhibit, table.key, title or table.title, strands, corner=layout.corner, labels=labels, lying=is_lying
    )
    shown.charts = list(charts)
    return shown


def figures(exhibit: Exhibit, title: str, blocks: Iterable[Block]) -> Extract:
    """A table that lists the blocks' single figures, each name once."""
    strands = (each for block in blocks for each in rows_shown(block))
    named: dict[str, Strand] = {}
    for each in (each for each in strands if each.heading not in _ARITHMETIC):
        named.setdefault(each.heading, each)
    return noted(Extract(exhibit, f"{exhibit.key}.figures", title, named.values(), lying=True), _OF_THE_RESERVE)
