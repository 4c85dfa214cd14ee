"""Paid AOE for the very months whose work it is set against, from whatever spans it was given for.

In mid-year each origin year has an early part, up to the valuation date's month, and a late part. A year to date is
early + late; twelve months to the valuation date's month are last year's late + this year's early.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from aoe_engine.exhibit.arrays import Mask
from aoe_engine.exhibit.block import Axis, Block, Inputs
from aoe_engine.exhibit.expression import UNKNOWN, Expr, lift
from aoe_engine.exhibit.formats import COUNT, Format
from aoe_engine.exhibit.functions import first_known, join, pick, shifted
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.project.edits import Path
from aoe_engine.project.timeline import MONTH_NAMES, Timeline

REPORT_WEIGHT = 5
"""The work of a report, where a payment or a closing is 1. It only serves to place work within a year."""


_OVERRULED = "Not used: its months or quarters are typed, and add up to another figure."


class Season(NamedTuple):
    """The work in the early and the late part of each year."""

    early: Expr
    late: Expr


def _years(time: Timeline) -> Axis:
    return Axis("Year", [str(year) for year in time.calendar_years])


def _month_ends(time: Timeline) -> np.ndarray:
    """The date of each month's end, as a month number, with a row for each calendar year."""
    return np.add.outer([time.year_start(year) for year in time.calendar_years], np.arange(1, 13))


def _month_keys(time: Timeline) -> list[list[str]]:
    return [[f"{year} M{month:02}" for month in range(1, 13)] for year in time.calendar_years]


def monthly_inputs(exhibit: Exhibit, key: str, title: str, time: Timeline, path: Path, format: Format) -> Block:
    """Add a grid of inputs by calendar year and month, up to the valuation date."""
    names = Axis("Month", [MONTH_NAMES[(time.year_end_month + month) % 12] for month in range(12)])
    inputs, extent = Inputs.grid(exhibit.owner, path, _month_keys(time)), _month_ends(time) <= time.valuation
    return exhibit.grid(key, title, (_years(time), names), None, format, inputs=inputs, extent=extent)


def by_month(exhibit: Exhibit, time: Timeline, path: Path, money: Format, ledger: Block | None = None) -> Block:
    """Add the tables of paid AOE by quarter and by month, and return the second.

    What is not typed comes from the `ledger`, a column with a row for each of its quarters and months.
    """
    keys = [[f"{year} Q{quarter}" for quarter in range(1, 5)] for year in time.calendar_years]
    quarters = exhibit.grid(
        "paid_by_quarter",
        "Paid AOE by quarter",
        (_years(time), Axis("Quarter", ["Q1", "Q2", "Q3", "Q4"])),
        None,
        money,
        inputs=Inputs.grid(exhibit.owner, path, keys),
        extent=_month_ends(time)[:, ::3] <= time.valuation,
        about="Optional. A quarter that is under way is to date.",
    )
    months = monthly_inputs(exhibit, "paid_by_month", "Paid AOE by month", time, path, money)
    months.about = "Optional. A month that is not typed takes an even part of what is left of its quarter."
    if ledger and ledger.axes[0]:
        places = {label: row for row, label in enumerate(ledger.axes[0].labels)}
        for block, labels in ((quarters, keys), (months, _month_keys(time))):
            rows = np.array([[places.get(label, -1) for label in year] for year in labels])
            block.fill(pick(rows >= 0, ledger.gather(rows, 0), UNKNOWN))
    if quarters.has_values:
        given = months.known
        rows, of_month = np.arange(months.shape[0])[:, None], np.arange(12) // 3
        left = quarters - pick(given, months, 0.0).sum_into(rows, of_month, quarters.shape)
        untyped = (months.extent & ~given).reshape(-1, 4, 3).sum(2)
        months.fill(pick(quarters.known, left / untyped, UNKNOWN).gather(rows, of_month))
        months.keep_calculated(~given)  # the quarter's other months would share what is left
        differs = (left.value < -1.5) | ((untyped == 0) & (left.value > 1.5))
        quarters.flag("months_differ", differs, "Its months do not add up to this.", serious=True)
    return months


def for_whole_periods(months: Block, time: Timeline) -> Expr:
    """Add up months into calendar periods. A period is unknown unless all its months are known."""
    ends, count = _month_ends(time), len(time.period_ends)
    period = np.where(months.extent, np.searchsorted(time.period_ends, ends), -1)
    is_whole = np.bincount(period[period >= 0], minlength=count) == time.period_months
    return pick(is_whole[:, None], months.sum_into(period, 0, (count, 1)), UNKNOWN)


def set_against_periods(
    exhibit: Exhibit,
    yearly: Block,
    stated: Mask,
    months: Block | None,
    time: Timeline,
    season: Callable[[], Season | None],
    trend: Block | None = None,
) -> Block:
    """Return paid AOE for the calendar periods in which the work is counted.

    `yearly` holds the figures `stated` for the project's span, and elsewhere the periods' sums of `months`. It is
    returned as it is if it already fits the periods. Otherwise a table is added that splits each year into its early
    and late part, by `months` or in proportion to the work, and joins the parts into periods.
    """
    if time.elapsed < 12 and time.aoe_to_date != time.part_year:
        yearly.keep_calculated(~stated)  # a typed figure would be for another span than the sum of its months
    differs = time.aoe_to_date != time.part_year and stated.any()
    if time.elapsed == 12 or not (differs or (months and not yearly.has_values)):
        return yearly
    money, month = yearly.format, MONTH_NAMES[(time.valuation - 1) % 12]
    if differs:
        span = f"whole year that it names, the last one to {month}" if time.aoe_to_date else f"twelve months to {month}"
        yearly.table.notes.append(f"A row's typed paid AOE is for the {span}, and not for the row's own period.")
    table = exhibit.columns("paid_by_span", "Paid AOE set against the periods of the work", _years(time))
    is_latest = np.equal(time.calendar_years, time.last_year)[:, None]
    given = table.add("paid_aoe_as_given", "Paid AOE as given", pick(stated, yearly, UNKNOWN), money)
    work = measured = season()
    wanted = stated | np.roll(stated, -1) | (is_latest | np.roll(is_latest, -1) if months else False)
    if work and _has_both_parts(work, is_latest)[wanted].all():
        about = "Only the proportions matter."
    else:
        work = Season(lift(np.full(stated.shape, time.elapsed)), lift(np.full(stated.shape, 12 - time.elapsed)))
        about = "The number of months: with nothing finer in the data, work is taken to be even through the year."
    early = table.add("early_work", f"Work to {month}", work.early, COUNT, about=about)
    late = table.add("late_work", f"Work after {month}", work.late, COUNT, extent=~is_latest, about=about)
    if measured:
        early.rests_on("the same years have work in both parts", lambda: pick(wanted, join(measured, 1) <= 0, UNKNOWN))
    late_after: Expr = late
    late_before = shifted(late, 0, np.nan if len(is_latest) > 1 else 0.0)
    if trend is not None:
        late_after, late_before = late * (1 + trend) ** 0.5, late_before / (1 + trend) ** 0.5

    first = given * early / (early + (late_after if time.aoe_to_date else late_before))
    first = table.add("paid_early", f"Paid to {month}", first_known(_summed(months, 0, time.elapsed), first), money)
    rest = given - first if time.aoe_to_date else (given - first).gather(np.arange(len(is_latest))[:, None] + 1, 0)
    rest = first_known(_summed(months, time.elapsed, 12), rest)
    rest = table.add("paid_late", f"Paid after {month}", rest, money, extent=~is_latest)
    if months and differs:
        in_all = first + (rest if time.aoe_to_date else shifted(rest, 0))
        yearly.flag(
            "overruled_by_months", stated & (np.abs(in_all.value - yearly.value) > 1.5), _OVERRULED, serious=True
        )
    paid = first_known(pick(stated, UNKNOWN, yearly), first + (rest if time.part_year else shifted(rest, 0)))
    if not paid.known.any() and not time.part_year:
        scaled = first_known(first * (1 + late_before / early), shifted(rest, 0) * (1 + early / late_before))
        known_from_here_on = np.cumsum(scaled.known[::-1], 0)[::-1]
        paid = pick(known_from_here_on == 1, scaled, UNKNOWN)
        table.notes.append("No twelve months are known in full, so the latest part is scaled up by its share of them.")
    name = "Paid AOE for the year" if time.part_year else f"Paid AOE for twelve months to {month}"
    key = "paid_aoe_for_the_year" if time.part_year else "paid_aoe_for_twelve_months"
    return table.add(key, name, paid, money, strong=True)


def _has_both_parts(work: Season, is_latest: Mask) -> Mask:
    """Whether each year has work in its early and its late part. The latest year has no late part yet."""
    return (work.early.value > 0) & ((work.late.value > 0) | is_latest)


def _summed(months: Block | None, start: int, end: int) -> Expr:
    return months[:, start:end].sum(1) if months else UNKNOWN


def latest_for_a_year(paid: Block, time: Timeline) -> tuple[Expr, int]:
    """Return the latest known paid AOE, scaled up if it is for a part year, and the row of its period."""
    last = int(np.flatnonzero(paid.known)[-1]) if paid.has_values else -1
    return paid[last, 0] * (12 / int(time.period_months[last])), last
