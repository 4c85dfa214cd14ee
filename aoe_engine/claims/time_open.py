"""How much of a year the open claims are really open for, where a loss run has measured that.

The mean of the claims open at a year's start and end charges half a year to a claim that closes in a week.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping

import numpy as np

from aoe_engine.data.tables import Data, age_axis
from aoe_engine.exhibit.block import Inputs
from aoe_engine.exhibit.expression import UNKNOWN, Expr
from aoe_engine.exhibit.formats import FACTOR, Format
from aoe_engine.exhibit.functions import first_known, pick
from aoe_engine.exhibit.table import Exhibit, Rows
from aoe_engine.project.data import Durations
from aoe_engine.project.edits import Path

_ABOUT = (
    "From the loss run: the claim-years open in the year that ends at each age, ÷ the mean of the claims open at its "
    "start and end."
)


def yearly_ages(data: Data, count: int) -> list[int]:
    """The ages that end each twelve months, in step with the valuation date."""
    return [data.time.elapsed + 12 * step for step in range(count)]


def measured_by_origin(
    data: Data, table: Rows, name: str, format: Format, inputs_of: Callable[[Durations, Path], Inputs], about: str
) -> Expr:
    """Add a row by age of something that the loss run measures, and return it for each origin year.

    An origin year that is part earned has a row of its own, measured on the same months' claims of earlier years.
    """
    segment, rows = data.segment, np.arange(len(data.time.years))[:, None]
    whole = table.add("measured", name, None, format, inputs=inputs_of(segment.durations, ("durations",)), about=about)
    by_origin = whole + np.zeros(rows.shape)
    part_earned: Mapping[int, Durations] = {} if data.earning.whole_years else segment.durations_occurred
    for row, age in enumerate(data.time.year_ages.tolist()):
        if age in part_earned:
            year, inputs = data.time.years[row], inputs_of(part_earned[age], ("durations_occurred", age))
            own = table.add(f"measured_{year}", f"{name}, {year}", None, format, inputs=inputs, about=about)
            by_origin = pick(rows == row, own, by_origin)
    return by_origin


class TimeOpen:
    """The factor on the mean of the claims open at a year's start and end. It is 1 where nothing was measured."""

    def __init__(self, data: Data, exhibit: Exhibit) -> None:
        self._data = data
        ages = yearly_ages(data, data.ages_selected + 1)
        self.is_measured = not set(ages).isdisjoint(data.segment.durations.years_open)
        self._by_origin: Expr = UNKNOWN
        self._whole: Expr = UNKNOWN
        if self.is_measured:

            def inputs_of(_durations: Durations, path: Path) -> Inputs:
                return Inputs.across(data.segment, (*path, "years_open"), ages)

            table = exhibit.rows("time_open", "Time open, against the mean of open counts", age_axis(np.array(ages)))
            self._by_origin = measured_by_origin(data, table, "Proportion open", FACTOR, inputs_of, _ABOUT)
            self._whole = table["measured"]

    def past(self, mean_open: Expr) -> Expr:
        """The claim-years open, by origin year and calendar period. Part years are at other ages, and keep the mean."""
        time = self._data.time
        if not self.is_measured or time.part_year:
            return mean_open
        steps = np.subtract.outer(time.calendar_years, time.years).T
        whole_origins = self._whole.gather(0, np.where(time.is_prior, -1, steps))
        return mean_open * first_known(whole_origins, 1.0)

    def future(self, mean_open: Expr) -> Expr:
        """The claim-years open, by origin year and future year."""
        if not self.is_measured:
            return mean_open
        steps = self._data.age_steps(mean_open.shape[1])[:, 1:]
        return mean_open * first_known(self._by_origin.gather(np.arange(len(steps))[:, None], steps), 1.0)
