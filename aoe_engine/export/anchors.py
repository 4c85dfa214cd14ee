"""Where a formula needs a $, so that it can be filled across and down to its like neighbours."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from aoe_engine.export.formulas import CORNER, Place, written


def anchored(spelled: Mapping[Place, str]) -> dict[Place, str]:
    """For the formulas of one block. A corner gets a $ where it stays put from one neighbour to the next."""
    shapes = {place: CORNER.sub("@", text) for place, text in spelled.items()}
    corners = {
        place: [(int(row), int(column)) for row, column in CORNER.findall(text)] for place, text in spelled.items()
    }
    votes: Counter[tuple[str, int, int]] = Counter()
    for place, shape in shapes.items():
        for axis, beside in enumerate((place._replace(row=place.row + 1), place._replace(column=place.column + 1))):
            for at, (own, other) in enumerate(
                zip(corners[place], corners[beside]) if shapes.get(beside) == shape else ()
            ):
                votes[shape, at, axis] += 1 if own[axis] == other[axis] else -1
    return {
        place: written(
            spelled[place], ((votes[shape, at, 0] > 0, votes[shape, at, 1] > 0) for at in range(len(corners[place])))
        )
        for place, shape in shapes.items()
    }
