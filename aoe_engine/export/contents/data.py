"""The data that the methods relied on use, and the expense pool."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.extract import Excerpt, Extract, rows_of
from aoe_engine.exhibit.layout import Layout
from aoe_engine.exhibit.table import Exhibit, Table
from aoe_engine.exhibit.terms import Cell
from aoe_engine.export.contents.entry import Entry, entry_of, tables_of, trimmed
from aoe_engine.methods.method import Run
from aoe_engine.project.data import TRIANGLES
from aoe_engine.project.timeline import date_of, long_date
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.pool import category_key
from aoe_engine.results.study import Study

_KEPT_TOGETHER = "\u00a0"
_FEW = 3  # diagonals
_MOST_CATEGORIES = 7  # side by side
_OF_WORK = {"reopening": "reopened_counts", "revision": "revision_counts"}


def exhibit(study: Study, relied_on: Sequence[Run]) -> Entry:
    """A segment's Data exhibit. Triangles that have only a few diagonals share one table, a column for each date."""
    book = study.book
    shown = Exhibit("data", "Data", book.segment, book.segment.name)
    triangles = [book.triangles[name] for name in _used(book, relied_on)]
    few = [block for block in triangles if len(_diagonals(book, block)) <= _FEW < len(book.time.origins) - 1]
    excerpts = [_diagonal(book, block, end) for block in few for end in _diagonals(book, block)]
    columns = Extract(
        shown,
        "data.diagonals",
        "Figures that were given at a few dates only",
        excerpts,
        corner=book.origins.title,
        labels=book.origins.labels,
    )
    tables: list[Table] = [*(block.table for block in triangles if block not in few), columns]
    tables += [each for each in tables_of(book.data, "prior", "catastrophes") if each.holds_data]
    return entry_of(shown, [*tables, *tables_of(book.data, "earned", "paid_by_span")])


def _used(book: Book, relied_on: Sequence[Run]) -> list[str]:
    """The names of the triangles that the methods use, as the client gave them.

    Reported losses, say, are named in place of the case reserves that follow from them.
    """
    wanted = {name for run in relied_on for name in run.method.triangles} or set(TRIANGLES)
    wanted |= {_OF_WORK.get(kind, "") for kind in book.further_work([run.method.id for run in relied_on])}
    wanted |= {"paid_dcc"} if book.segment.dcc_in_base else set()
    given = set(book.segment.filled_triangles)
    for name, instead in (("open_counts", "closed_counts"), ("case_reserves", "reported_losses")):
        wanted |= {instead} if name in wanted and name not in given else set()
    return [name for name in TRIANGLES if name in wanted & given]


def _diagonals(book: Book, block: Block) -> list[int]:
    """The months of evaluation at which a triangle has any figure."""
    return sorted(set(book.time.evaluated[block.known & block.extent].tolist()))


def _diagonal(book: Book, block: Block, end: int) -> Excerpt:
    """A triangle's diagonal at the month `end`, as a column by origin."""
    places = np.argwhere(block.known & block.extent & (book.time.evaluated == end)).tolist()
    is_balance = TRIANGLES[block.table.key.partition(".")[2]].nature != "period"
    heading = f"{block.name} {'at' if is_balance else 'to'} {long_date(date_of(end)).replace(' ', _KEPT_TOGETHER)}"
    cells = {book.origins.labels[row]: Cell(block, row, age) for row, age in places}
    return Excerpt(heading, block, cells, note=f"input. {block.about}".replace("each age", "that date"))


def pool(analysis: Analysis) -> Entry:
    """The exhibit of the company's paid AOE and its split among the segments. It is empty if nothing is pooled."""
    source = analysis.pool.exhibit
    if not analysis.pool.paid.has_values:
        return entry_of(source, [])
    categories = [category_key(name) for name in analysis.project.pool.categories]
    [paid] = tables_of(source, "paid")
    hidden = set(categories) if len(categories) > _MOST_CATEGORIES else set()
    by_year = trimmed(paid)
    by_year.excerpts = [each for each in by_year.excerpts if each.block.key not in hidden]
    keys = ["categories", "paid_by_span"]
    if len(analysis.studies) > 1:
        keys += ["keys", "drivers", "parts"]
    tables = [*tables_of(source, *keys)]
    for at, table in enumerate(tables):
        if table.key in ("pool.drivers", "pool.parts"):
            rows = rows_of(table.blocks[0])
            tables[at] = Extract(source, table.key, table.title, rows, corner=Layout(table).corner, lying=True)
    return entry_of(source, [by_year, *tables])
