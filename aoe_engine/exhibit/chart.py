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
    """A named set of values along the chart's axis.

    A series of `dots` may have several rows of values, and a `level` has a single value. A `gap` is an invisible bar on
    which the next bars stand.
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
    if len(left) <= _ALWAYS_SHOWN:
        return len(left)
    material_years = int((left > left[0] / 1000).sum())
    return max(_ALWAYS_SHOWN // 2, material_years)


class Chart(NamedTuple):
    """A chart of several series on one axis. Its bars are stacked, and are horizontal if it is `lying`.

    With `from_level`, horizontal bars start from the `level` series, as in a tornado chart.
    """

    title: str
    axis: Axis
    series: Sequence[Series]
    format: Format
    lying: bool = False
    from_level: bool = False
    positions: Sequence[float] = ()
    """For lines over a scale from 0 to 100%, the share at which each label stands. With none, the spacing is even."""
