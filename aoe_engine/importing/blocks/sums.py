"""Recognises totals by their figures, where they are not called totals."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from itertools import accumulate
from typing import TypeVar

from aoe_engine.importing.blocks.block import SheetBlock
from aoe_engine.importing.values.cell_values import Value, text_of
from aoe_engine.importing.values.numbers import read_number

Label = TypeVar("Label", bound=Hashable)
_TELLING = 4  # digits that must agree, not counting zeros at the end: 100 + 200 = 300 may be chance
_MOST_LINES = 400


def number_in(cell: Value) -> float:
    """Read a cell's number with whichever decimal mark fits, or as 0. That is good enough to recognise a total."""
    reading = read_number(text_of(cell))
    return cell if isinstance(cell, float) else reading.with_point or reading.with_comma or 0.0


def figures_of(block: SheetBlock) -> dict[tuple[Value, Value], float]:
    get = block.sheet.get
    return {(get(*each.origin), get(*each.time)): number_in(get(*each.figure)) for each in block.entries}


def is_sum(whole: Mapping[Label, float], parts: Sequence[Mapping[Label, float]]) -> bool:
    """Whether `whole` is the sum of two or more `parts` under every label, but for the rounding of each part."""
    used = [part for part in parts if any(part.values())]
    if len(used) < 2 or sum(len(f"{abs(value):.0f}".strip("0")) for value in set(whole.values())) < _TELLING:
        return False
    return all(
        abs(value - sum(part.get(label, 0.0) for part in used)) <= min(0.51 * len(used), 0.011 + 0.005 * abs(value))
        for label, value in whole.items()
    )


def subtotals(lines: Sequence[Mapping[Label, float]]) -> list[int]:
    """Return the positions of the lines that add up those just above them or just below."""
    left = list(range(len(lines))) if len(lines) <= _MOST_LINES else []
    size = [sum(line.values()) for line in lines]
    found: list[int] = []

    def adds_up(place: int) -> bool:
        at, slack = left[place], len(lines[left[place]]) * len(left)
        for others in (left[place + 1 :], left[:place][::-1]):
            for count, so_far in enumerate(accumulate(size[each] for each in others), 1):
                if abs(so_far - size[at]) <= slack and is_sum(lines[at], [lines[each] for each in others[:count]]):
                    return True
        return False

    while (place := next(filter(adds_up, range(len(left))), None)) is not None:
        found.append(left.pop(place))
    return found
