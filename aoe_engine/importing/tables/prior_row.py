"""Reads a triangle's row "Prior", and places it in time."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import accumulate, pairwise

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.block import BlockEntry, SheetBlock
from aoe_engine.importing.files.cells import Spot
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.tables.axes import Axes
from aoe_engine.importing.tables.figures import scaled
from aoe_engine.importing.tables.kinds import KINDS, Triangle
from aoe_engine.importing.values.periods import read_age, read_span


def read_prior(
    block: SheetBlock,
    axes: Axes,
    figures: Mapping[Spot, float | None],
    piece: Triangle,
    scale: float,
    incremental: bool,
    guesses: Guesses,
) -> dict[int, float]:
    """Return the row's figures by month-end: to date or for each period, as the project keeps that table."""
    sheet, kind = block.sheet, KINDS[piece.table]
    entries = [entry for entry in block.prior if entry.figure in figures]
    if not entries:
        return {}
    values: dict[int, float] = {}
    for entry, end in _dates(block, axes, entries, piece).items():
        if end <= piece.valuation:
            values[end] = values.get(end, 0.0) + scaled(figures[entry.figure] or 0.0, scale)
    ends = sorted(values)
    if incremental and kind.nature != "period":
        values = dict(zip(ends, accumulate(values[end] for end in ends)))
    elif kind.nature == "period" and not incremental:
        values = {end: values[end] - values[before] for before, end in pairwise(ends)}
    where = sheet.where(entries[0].origin)
    if incremental and kind.nature == "balance":
        guesses.note(f"{where}: the prior origins' movements give no balance, and are left out.")
        return {}
    if kind.is_count and min(values.values(), default=0) < 0:
        raise AoeError(f"{where}: this makes a count of {min(values.values()):g}, and a count cannot be negative.")
    dated = " Its last figure is taken to be at the valuation date." if block.by_age and not block.is_diagonal else ""
    guesses.note(f"{sheet.file}: the row of prior origins counts in each year's work, and in no ratio by age.{dated}")
    return values


def _dates(block: SheetBlock, axes: Axes, entries: list[BlockEntry], piece: Triangle) -> dict[BlockEntry, int]:
    """Return the month-end of each figure in the row, leaving out those that cannot be placed."""
    sheet = block.sheet
    if block.is_diagonal:
        return dict.fromkeys(entries, piece.valuation)
    if not block.by_age:
        ends = {sheet.get(*entry.time): end for entry, (_, end) in axes.times.items()}
        return {entry: ends[label] for entry in entries if (label := sheet.get(*entry.time)) in ends}

    # The prior origins have no age, so the headings only put their figures in order.
    def age(entry: BlockEntry) -> int:
        label = sheet.get(*entry.time)
        if single := read_age(label):
            return single.number
        span = read_span(label)
        return span[1] if span else 0

    ages = sorted({age(entry) for entry in entries}, reverse=True)
    dates = sorted({piece.valuation, *(end for _, end in piece.cells)}, reverse=True)
    has_gaps = len({older - younger for older, younger in pairwise(ages[1:])}) > 1
    placed = dict(zip(ages[:1] if has_gaps else ages, dates))
    return {entry: placed[age(entry)] for entry in entries if age(entry) in placed}
