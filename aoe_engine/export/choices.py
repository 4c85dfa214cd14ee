"""The choices that the engine made from the figures, as formulas that tell whether it would make them again."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.expression import Expr
from aoe_engine.exhibit.terms import ONE, ZERO, Branch, Call, Operation, Term, cells_in


class Condition(NamedTuple):
    """What must hold for a block's formulas to be the right ones."""

    words: str
    test: Term


def conditions_of(block: Block) -> Iterator[Condition]:
    """A condition for each of the block's choices that a changed figure could upset."""
    for words, comparison in block.choices.items():
        if upsets := tuple(_upsets(comparison())):
            count = upsets[0] if len(upsets) == 1 else Call("SUM", upsets)
            yield Condition(f"{block.name}: {words}", Operation("=", count, ZERO))


def _upsets(comparison: Expr) -> Iterator[Term]:
    """For each known cell of a comparison, a formula that is 1 if it no longer comes out as it does now."""
    for row, column in np.argwhere(comparison.known).tolist():
        if cells_in(test := comparison.term(row, column)):
            holds = comparison.value.item(row, column) == 1
            yield Branch(test, ZERO, ONE, holds) if holds else Branch(test, ONE, ZERO, holds)
