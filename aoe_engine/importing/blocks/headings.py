"""The cells along a row that could head a triangle: ages, or evaluation dates."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from aoe_engine.importing.blocks.block import View
from aoe_engine.importing.files.cells import Value, text_of
from aoe_engine.importing.values.periods import are_ages, is_data, read_age, read_label, read_span

_WIDEST = 6  # columns under one heading


class Heading(NamedTuple):
    columns: list[int]
    by_age: bool


def _kind(cell: Value) -> str:
    return "age" if read_age(cell) else "date" if read_label(cell) else "span" if read_span(cell) else ""


def headings_in(view: View, top: int) -> Iterator[Heading]:
    for kind, columns in _runs(view, top):
        if fits([view.get(top, column) for column in columns]):
            yield Heading(columns, kind != "date")


def fits(cells: Sequence[Value]) -> bool:
    """Whether cells, all of them, could be a triangle's headings."""
    kinds = set(map(_kind, cells))
    if len(set(cells)) < len(cells):
        return False
    if kinds == {"age"}:
        return are_ages([age.number for cell in cells if (age := read_age(cell))])
    if kinds == {"span"}:  # from 12–24 on, they are link ratios
        return min(span[0] for cell in cells if (span := read_span(cell))) <= 1
    return kinds == {"date"}


def _runs(view: View, top: int) -> Iterator[tuple[str, list[int]]]:
    """A run goes on over empty cells, as under a merged heading, and ends where its first heading comes again."""
    row, name = view.rows[top], ""
    run: list[int] = []
    for column, cell in enumerate(row):
        if cell is None or (run and cell == row[run[-1]] and not is_data(view.get(top + 1, column))):
            continue
        kind = _kind(cell)
        between = range(run[-1] + 1, column) if run else range(0)
        apart = len(between) >= _WIDEST or any(read_label(view.get(top + 1, at)) for at in between)
        if run and (kind != name or apart or (len(run) > 1 and cell == row[run[0]])):
            yield name, run
            run = []
        if kind:
            run.append(column)
            name = kind
    if run:
        yield name, run


def measures_under(view: View, top: int, columns: list[int]) -> dict[int, str]:
    """Where each heading spans several columns, such as Paid and Incurred: their names, by their distance from it."""
    width = min((later - earlier for earlier, later in pairwise(columns)), default=1)
    names = {}
    for offset in range(width):
        cells = {view.get(top + 1, column + offset) for column in columns}
        if len(cells) == 1 and isinstance(name := cells.pop(), str) and not is_data(name):
            names[offset] = name
    return names if len(names) > 1 else {}


def are_column_numbers(cells: Sequence[Value]) -> bool:
    """The (1) (2) (3) under an exhibit's headings. A spreadsheet may have made them −1, −2, −3."""
    found = [re.fullmatch(r"\((\d\d?)\)( ?=.*)?|-(\d\d?)", text_of(cell)) for cell in cells if cell is not None]
    numbers = [int(match[1] or match[3]) for match in found if match]
    return len(found) == len(numbers) > 1 and all(later == earlier + 1 for earlier, later in pairwise(numbers))
