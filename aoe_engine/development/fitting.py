"""A straight line by least squares, spelled out in cells."""

from __future__ import annotations

from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.expression import Expr, aggregate
from aoe_engine.exhibit.formats import Format
from aoe_engine.exhibit.table import Rows

_COEFFICIENT = Format(6)


def fit_line(table: Rows, x: Expr, y: Expr) -> tuple[Block, Block]:
    """Add the fit's working to a list of figures, and return its intercept and slope. Unknown points are left out."""
    used = x.known & y.known
    mean_x = table.add("mean_of_x", "Mean of x", aggregate("AVERAGE", x, None, used), _COEFFICIENT)
    mean_y = table.add("mean_of_y", "Mean of y", aggregate("AVERAGE", y, None, used), _COEFFICIENT)
    gradient = ((x - mean_x) * (y - mean_y)).sum(None, used) / ((x - mean_x) ** 2).sum(None, used)
    slope = table.add("slope", "Slope", gradient, _COEFFICIENT)
    return table.add("intercept", "Intercept", mean_y - slope * mean_x, _COEFFICIENT), slope
