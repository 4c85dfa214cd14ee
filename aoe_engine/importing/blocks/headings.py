"""Finds the cells along a row that could head a triangle: ages, or evaluation dates."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from aoe_engine.importing.blocks.block import View, are_column_numbers, is_figure
from aoe_engine.importing.values.cell_values import Value
from aoe_engine.importing.values.numbers import is_blank
from aoe_engine.importing.values.periods import are_ages, is_data, read_age, read_label, read_span

_WIDEST = 6
"""The most columns in use that can stand under one heading."""
_WIDEST_MERGED = 30
"""The most columns, counting empty ones, that can lie between two headings."""


class Heading(NamedTuple):
    columns: list[int]
    by_age: bool


def _kind(cell: Value) -> str:
    if read_age(cell):
        return "age"
    if read_label(cell):
        return "date"
    return "span" if read_span(cell) else ""


def _is_origin(cell: Value) -> bool:
    """Whether a cell is plainly an origin. An amount of five digits could also be a date's serial number."""
    label = read_label(cell)
    return bool(label and (label.kind == "part" or not is_figure(cell)))


def headings_in(view: View, top: int) -> Iterator[Heading]:
    for kind, columns in _runs(view, top):
        if could_be_headings([view.get(top, column) for column in columns]) and not _only_number_the_columns(
            view, top, columns
        ):
            yield Heading(columns, kind != "date")


def _only_number_the_columns(view: View, top: int, columns: list[int]) -> bool:
    """Whether a run of 1, 2, 3 only numbers the columns.

    The annual statement puts such numbers above its year-ends, and under its other headings.
    """
    below = ([view.get(row, column) for column in columns[:3]] for row in (top + 1, top + 2, top + 3))
    years = ([label.year for cell in cells if (label := read_label(cell))] for cells in below)
    in_a_row = any(
        len(each) == len(columns[:3]) > 1 and each == list(range(each[0], each[0] + len(each))) for each in years
    )
    near = ({view.get(row, at) for at in columns} for row in (top - 1, top + 1, top + 2))
    are_named = any(sum(map(_is_a_word, cells)) > 1 for cells in near)
    return (in_a_row or are_named) and are_column_numbers([view.get(top, column) for column in columns], plain=True)


def _is_a_word(cell: Value) -> bool:
    return isinstance(cell, str) and cell[:1].isalpha() and not (is_data(cell) or is_blank(cell))


def could_be_headings(cells: Sequence[Value]) -> bool:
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
    """Yield each run of ages, dates or spans along a row, with its kind.

    A run goes on over empty cells, as under a merged heading, and ends where its first heading comes again.
    """
    row, name = view.rows[top], ""
    run: list[int] = []
    for column, cell in enumerate(row):
        if cell in (None, "$") or (run and cell == row[run[-1]] and not is_data(view.get(top + 1, column))):
            continue
        kind = _kind(cell)
        between = range(run[-1] + 1, column) if run else range(0)
        apart = (
            len(view.in_use.intersection(between)) >= _WIDEST
            or len(between) > _WIDEST_MERGED
            or any(_is_origin(view.get(top + 1, at)) for at in between)
        )
        if run and (kind != name or apart or (len(run) > 1 and cell == row[run[0]])):
            yield name, run
            run = []
        if kind:
            run.append(column)
            name = kind
    if run:
        yield name, run


def measures_under(view: View, top: int, columns: list[int]) -> dict[int, str]:
    """Name the columns that each heading spans, such as Paid and Incurred, by their distance from it."""
    width = min((later - earlier for earlier, later in pairwise(columns)), default=1)
    names = {}
    for offset in range(width):
        cells = {view.get(top + 1, column + offset) for column in columns}
        if len(cells) == 1 and isinstance(name := cells.pop(), str) and not is_data(name):
            names[offset] = name
    return names if len(names) > 1 else {}
