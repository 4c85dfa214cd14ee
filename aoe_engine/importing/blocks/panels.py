"""Joins a triangle that is printed in several panels, or whose headings come again on each page."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from aoe_engine.importing.blocks.block import SheetBlock
from aoe_engine.importing.values.cell_values import Value


def join_panels(grids: Sequence[SheetBlock]) -> list[SheetBlock]:
    """Join each grid to the one before it, if it has no title of its own and no cell in common with that one."""
    found: list[SheetBlock] = []
    for grid in grids:
        if found and _carries_on(found[-1], grid):
            first = found.pop()
            grid = replace(
                first,
                area=first.area.with_area(grid.area),
                entries=first.entries + grid.entries,
                prior=first.prior + grid.prior,
                faults=first.faults + grid.faults,
                notes=first.notes + grid.notes,
            )
        found.append(grid)
    return found


def _carries_on(first: SheetBlock, second: SheetBlock) -> bool:
    own = [title for title in second.titles if not re.search(r"(?i)\bcont(inued|'?d)\b|^page \d", title)]
    alike = (first.layout, first.segment) == (second.layout, second.segment) and set(own) <= set(first.titles)
    return alike and not _cells(first) & _cells(second)


def _cells(grid: SheetBlock) -> set[tuple[Value, Value]]:
    return {(grid.sheet.get(*entry.origin), grid.sheet.get(*entry.time)) for entry in grid.entries}
