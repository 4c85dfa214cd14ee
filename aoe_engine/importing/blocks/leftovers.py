"""Finds the numbers of a sheet that are in no block, and says why a group of them is no table."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import groupby

from aoe_engine.importing.blocks.block import Area, SheetBlock
from aoe_engine.importing.blocks.headings import could_be_headings
from aoe_engine.importing.blocks.records import is_number
from aoe_engine.importing.files.cells import Sheet
from aoe_engine.importing.values.cell_values import Value, text_of
from aoe_engine.importing.values.periods import read_label


def left_over(sheet: Sheet, blocks: Iterable[SheetBlock], listings: Sequence[Area]) -> list[Area]:
    """Gather the numbers that are in no block into rectangles. A listing accounts for all that is within it."""
    used = {spot for block in blocks for spot in block.spots}
    done: list[Area] = []
    growing: list[Area] = []
    for at, row in enumerate(sheet.rows):
        listed = [area for area in listings if area.first[0] <= at <= area.last[0]]
        is_left = [
            (at, column) not in used and not any(area.holds((at, column)) for area in listed) and is_number(cell)
            for column, cell in enumerate(row)
        ]
        grown: list[Area] = []
        for columns in (list(run) for left, run in groupby(range(len(row)), is_left.__getitem__) if left):
            box = Area((at, columns[0]), (at, columns[-1]))
            touching = [
                each for each in (*growing, *grown) if each.first[1] <= box.last[1] and box.first[1] <= each.last[1]
            ]
            for other in touching:
                (growing if other in growing else grown).remove(other)
                box = box.with_area(other)
            grown.append(box)
        done, growing = done + growing, grown
    return sorted(done + growing)


def nearly_a_table(sheet: Sheet, area: Area) -> str:
    """Say in a sentence what a group of numbers lacks to be a table."""
    (top, left), (bottom, right) = area
    sides = ([sheet.get(row, column) for row in range(top + 1, bottom + 1)] for column in (left, left - 1))
    side = max(sides, key=lambda cells: (sum(map(bool, map(read_label, cells))), not any(map(is_number, cells))))
    tops = [
        [cell for cell in sheet.rows[row][left : right + 1] if cell is not None] for row in (top, top - 1) if row >= 0
    ]
    has_times = any(could_be_headings(cells[skip:]) for cells in tops for skip in (0, 1) if len(cells) > skip + 1)
    strangers = [cell for cell in side if not read_label(cell)]

    def quoted(cells: Sequence[Value]) -> str:
        return ", ".join(f"'{text_of(cell)[:20]}'" for cell in cells[:3] if cell is not None) or "empty cells"

    if side and len(strangers) < len(side) / 2:
        why = f"it has origins down its side, but its headings, {quoted(tops[-1] or tops[0])}, are not ages or dates"
    elif has_times:
        why = f"it has ages or dates across, but its rows' labels, {quoted(strangers)}, are not origins"
    else:
        why = "it has no origins or years along either edge"
    return f"The nearest to one is {area.on(sheet)}: {why}."
