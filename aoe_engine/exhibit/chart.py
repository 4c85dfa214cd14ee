"""What a chart shows. Drawing it is left to `export.charts`, for the screen and the report alike."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from aoe_engine.exhibit.arrays import Values
from aoe_engine.exhibit.block import Axis
from aoe_engine.exhibit.expression import Expr
from aoe_engine.exhibit.formats import Format

_ALWAYS_SHOWN = 20


class Series(NamedTuple):
    """Values along the chart's axis. As `dots` there may be several rows of them; a `level` is one value.

    A `gap` is a bar that is not seen, on which the next ones stand.
    """

    name: str
    source: Expr
    style: Literal["line", "dots", "bars", "level", "gap"] = "bars"

    @property
    def values(self) -> Values:
        return self.source.value


def years_that_matter(amounts: Values) -> int:
    """How many years of a long run-off to show: those that hold all but a thousandth of it."""
    left = np.abs(np.nan_to_num(amounts.ravel()))[::-1].cumsum()[::-1]
    return len(left) if len(left) <= _ALWAYS_SHOWN else max(_ALWAYS_SHOWN // 2, int((left > left[0] / 1000).sum()))


class Chart(NamedTuple):
    """Bars are stacked. Lying down, they start from the `level` series if `from_level`, as in a tornado."""

    title: str
    axis: Axis
    series: Sequence[Series]
    format: Format
    lying: bool = False
    from_level: bool = False
