"""Places each figure of a triangle in time: at the start of its origin, and the date of its evaluation."""

from __future__ import annotations

import datetime as dt
import re
import statistics
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import NamedTuple

from aoe_engine.errors import AoeError
from aoe_engine.importing.blocks.block import BlockEntry, SheetBlock
from aoe_engine.importing.files.cells import Spot
from aoe_engine.importing.guesses import Guesses
from aoe_engine.importing.values.cell_values import text_of
from aoe_engine.importing.values.dates import read_date, settle_order
from aoe_engine.importing.values.periods import (
    Age,
    Label,
    evaluation_dates,
    is_off_cycle,
    origin_starts,
    read_age,
    read_label,
    read_span,
)
from aoe_engine.project.timeline import PERIOD_NAMES, date_of, long_date


class Axes(NamedTuple):
    """Where a triangle's figures lie in time."""

    times: dict[BlockEntry, tuple[int, int]]
    """For each entry, the month-end before its origin and the month-end of its evaluation."""
    origin_months: int
    step: int
    """The months in one lag, for a table by lag; otherwise 0."""
    of_periods: bool
    """Whether the headings are spans, such as 0–12."""
    takes_period: bool = False
    """Whether the period that is chosen is the length of a lag."""


def read_labels(block: SheetBlock, spots: Iterable[Spot], what: str) -> dict[Spot, Label]:
    labels = {}
    for spot in spots:
        cell = block.sheet.get(*spot)
        if not (label := read_label(cell)):
            raise AoeError(f"{block.sheet.where(spot)}: '{text_of(cell)}' is not {what}.")
        labels[spot] = label
    return labels


def order_of(block: SheetBlock, labels: Iterable[Label], guesses: Guesses) -> str:
    """Decide whether the day or the month comes first in a block's labels.

    Periods begin and end with months, so the order under which all the dates do is the likely one.
    """
    dates = sorted({date for label in labels for date in label.dates}, key=text_of)

    def at_edges(order: str) -> bool:
        days = (read_date(date).under(order) for date in dates)
        return all(day and 1 in (day.day, (day + dt.timedelta(days=1)).day) for day in days)

    fitting = [order for order in ("day-first", "month-first") if at_edges(order)]
    return settle_order(dates, block.sheet.where(), guesses, fitting[0] if len(fitting) == 1 else None)


def place_in_time(
    block: SheetBlock, figures: Mapping[Spot, float | None], year_end: int, guesses: Guesses, at: int | None
) -> Axes:
    """Read a block's origins and its ages or dates. `at` is the date of a table that is one diagonal."""
    sheet, entries = block.sheet, block.entries
    origins = read_labels(block, {entry.origin for entry in entries}, "an origin")
    dates = {} if block.by_age or at else read_labels(block, {entry.time for entry in entries}, "a date")
    order = order_of(block, [*origins.values(), *dates.values()], guesses)
    try:
        starts, length = origin_starts(set(origins.values()), order, year_end)
        start = {entry: starts[origins[entry.origin]] for entry in entries}
        if at:
            return Axes({entry: (start[entry], at) for entry in entries}, length, 0, False)
        if dates:
            ends = evaluation_dates(set(dates.values()), order, year_end, min(starts.values()))
            for label, end in sorted(ends.items(), key=lambda each: each[1])[-1:]:
                if label.dates and (day := read_date(label.dates[-1]).under(order)) and 1 < day.day < date_of(end).day:
                    guesses.note(f"{sheet.file}: the figures at {long_date(day)} are taken to be at that month's end.")
            return Axes({entry: (start[entry], ends[dates[entry.time]]) for entry in entries}, length, 0, False)
    except ValueError as error:
        raise AoeError(f"{sheet.where()}, {block.area}: {error}.") from error
    ages, of_periods = {}, False
    for spot in {entry.time for entry in entries}:
        age, span = read_age(sheet.get(*spot)), read_span(sheet.get(*spot))
        if not (age or span):
            raise AoeError(f"{sheet.where(spot)}: '{text_of(sheet.get(*spot))}' is not an age.")
        ages[spot] = age or Age(span[1] if span else 0, None)
        of_periods |= not age
    numbers = sorted({age.number for age in ages.values()})
    gap = min((later - earlier for earlier, later in pairwise(numbers)), default=1 if numbers[0] <= 1 else 12)
    unit = next((age.unit for age in ages.values() if age.unit), None)
    in_months = gap > 1 or (numbers[0] > 0 and (unit == 1 or length == 1 or is_off_cycle(numbers)))
    as_lags = "lags-from-1" if numbers[0] else "lags-from-0"
    reading = guesses.settle("ages", "months" if in_months else as_lags)
    takes_period = False
    if reading == "months":
        step, offset = 1, 0 if numbers[0] else gap
    else:
        latest: dict[int, int] = {}
        for entry in entries:
            if figures.get(entry.figure):
                latest[start[entry]] = max(latest.get(start[entry], 0), ages[entry.time].number)
        step = unit or _months_in_a_lag(block, latest, length)
        wanted = next((months for months, name in PERIOD_NAMES.items() if name == guesses.choices.period), step)
        # Where the edge of the triangle shows a lag to be one origin long, a longer period is to be added up to.
        takes_period = wanted <= length or not (
            unit or len({start // length + lag for start, lag in latest.items()}) == 1
        )
        if takes_period:
            step = wanted
            guesses.settle("period", PERIOD_NAMES[step])
            guesses.made["period"] = guesses.made["period"]._replace(label="One lag is a")
        offset = 1 if reading == "lags-from-0" else 0
    times = {entry: (start[entry], start[entry] + (ages[entry.time].number + offset) * step) for entry in entries}
    lag_months = step
    if reading == "months":  # months that count from 0 are lags too
        lag_months = 0 if numbers[0] else gap
    return Axes(times, length, lag_months, of_periods, takes_period)


def _months_in_a_lag(block: SheetBlock, latest: Mapping[int, int], length: int) -> int:
    """Work out how long a lag is from the triangle's edge: an origin a year older reaches a year's lags further."""
    slopes = [(b - a) / (latest[a] - latest[b]) for a, b in pairwise(sorted(latest)) if latest[a] > latest[b]]
    if (
        slopes
        and (months := statistics.median_low(slopes)) in (1, 3, 6)
        and months < length
        and slopes.count(months) > len(slopes) * 0.7
    ):
        return int(months)
    said = " ".join(block.titles).lower()
    return 3 if length > 3 and re.search(r"dev\w* quarter|quarters of dev", said) else length
