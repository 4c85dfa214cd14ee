"""Adds a triangle up to longer periods than its file has."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from aoe_engine.importing.tables.kinds import KINDS, Triangle


def by_longer_periods(piece: Triangle, months: int, year_end: int, at_year_ends: bool) -> Triangle:
    """Return the triangle with origins and ages of so many `months`. A cell is unknown if any part of it is."""
    ends = sorted({end for _, end in piece.cells})
    in_step = year_end if at_year_ends else ends[-1]
    kept = [end for end in ends if (end - in_step) % months == 0 or end == ends[-1]]
    parts = defaultdict(list)
    for start in sorted({start for start, _ in piece.cells}):
        parts[start - (start - year_end) % months].append(start)
    cells = {}
    for origin, starts in parts.items():
        for end in (end for end in kept if end > origin):
            since = end - ((end - in_step) % months or months) if KINDS[piece.table].nature == "period" else end - 1
            wanted = [(start, at) for start in starts for at in ends if max(since, start) < at <= end]
            if wanted and all(key in piece.cells for key in wanted):
                cells[origin, end] = round(sum(piece.cells[key] for key in wanted), 9)
    return replace(piece, cells=cells, origin_months=months, age_months=months)
