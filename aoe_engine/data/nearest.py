"""Figures borrowed from the nearest age or year that has one."""

from __future__ import annotations

import numpy as np

from aoe_engine.exhibit.arrays import Mask
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.expression import UNKNOWN, Expr


def nearest_places(usable: Mask) -> np.ndarray:
    """For each place along a line, the nearest usable place, or the earlier on a tie. At least one must be usable."""
    places = np.flatnonzero(usable)
    return np.asarray(places[np.abs(np.arange(usable.size)[:, None] - places).argmin(1)])


def nearest(row: Expr, usable: Mask) -> Expr:
    """Give each cell of a row the value of the nearest usable cell. If none is usable, all are unknown."""
    return row[0, nearest_places(usable)] if usable.any() else UNKNOWN


def fill_from_nearest(selected: Block) -> Mask:
    """Give each unknown cell of a row the nearest known one's value. Returns those cells."""
    vacant = ~selected.known
    selected.fill(nearest(selected, selected.known))
    return vacant & selected.known
