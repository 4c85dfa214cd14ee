"""Puts a $ in the cell references that need one, so that a formula can be filled across and down in Excel."""

from __future__ import annotations

from collections.abc import Mapping

from aoe_engine.export.formulas import CORNER, Place


def anchored(spelled: Mapping[Place, str]) -> dict[Place, str]:
    """Finish the spelled formulas of one block.

    A reference's column gets a $ if it mostly stays the same from a formula to its neighbour on the right, and its row
    if it mostly stays the same from a formula to the one below. Only formulas of the same shape are compared.
    """
    # Each formula is split into threes: other text, a reference's column, and its row. The other text is its shape.
    pieces = {place: CORNER.split(text) for place, text in spelled.items()}
    shapes = {(place.row, place.column): (tuple(each[::3]), each) for place, each in pieces.items()}
    votes: dict[tuple[str, ...], list[int]] = {}
    for (row, column), (shape, own) in shapes.items():
        counts = votes.setdefault(shape, [0] * len(own))
        for first, beside in ((1, (row, column + 1)), (2, (row + 1, column))):
            if (other := shapes.get(beside)) and other[0] == shape:
                for at in range(first, len(own), 3):
                    counts[at] += 1 if own[at] == other[1][at] else -1
    forms = {shape: "".join("${}" if count > 0 else "{}" for count in counts) for shape, counts in votes.items()}
    return {place: forms[shapes[place.row, place.column][0]].format(*each) for place, each in pieces.items()}
