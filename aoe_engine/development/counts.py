"""Reported counts developed age by age, and the new reports of each future year."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aoe_engine.data.tables import Data
from aoe_engine.development.factors import Developed
from aoe_engine.exhibit.block import Axis, Block, Inputs
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.expression import UNKNOWN, Expr
from aoe_engine.exhibit.formats import COUNT
from aoe_engine.exhibit.functions import as_share, maximum, pick, rounded, when
from aoe_engine.exhibit.needs import require
from aoe_engine.exhibit.table import Exhibit, add_totals


class Reports(NamedTuple):
    """The projected reports of claims, by origin year.

    The years run from the valuation date to the end of the run-off. Only `reported` has a column for the valuation date
    itself.
    """

    years: Axis
    running: np.ndarray
    """The future years in which each origin can still have work."""
    reported: Expr
    new: Block
    ibnr: Block
    total_ibnr: Block
    ultimate: Expr
    ultimate_by_period: Block
    """The ultimate count of each origin period, which can be typed over."""


def project_reports(data: Data, developed: Developed, exhibit: Exhibit) -> Reports:
    """Develop reported counts to ultimate, and add the tables of the new reports in each future year."""
    require(developed.needs)
    time = data.time
    inputs = Inputs.down(data.segment, ("ultimates", "counts"), time.origins)
    ultimate = developed.table.add("ultimate_count", "Ultimate count", None, COUNT, inputs=inputs, strong=True)
    developed.table.hint = "Type over an ultimate count where development cannot give it."
    completed = _complete(data, developed, exhibit, ultimate)
    ultimate.keep_calculated(~ultimate.known)
    ultimate.fill(completed[:, -1])
    developed.table.total(ultimate)
    ultimate.flag(
        "below_reported",
        ultimate.typed & (ultimate.value < developed.latest.value),
        "Fewer than are already reported.",
        True,
    )
    ultimate.flag(
        "nothing_reported",
        ~ultimate.typed & (developed.latest.value == 0) & (time.latest_ages <= 24)[:, None],
        "No claims are reported yet, so development gives none. Type the count that you expect.",
    )

    count = data.ages_followed
    years, steps = data.future(count), np.arange(count + 1)
    columns = np.searchsorted(time.valuation_ages, time.latest_ages[:, None] + 12 * steps)
    reported = completed.gather(np.arange(len(time.origins))[:, None], columns)
    reported = reported.sum_into(time.year_of_origin[:, None], steps, (len(time.years), count + 1))
    reported = developed.with_prior(reported)
    running = (data.age_steps(count)[:, :-1] < count) | (steps[1:] == 1)
    if time.origin_months < 12:
        axis = Axis("Year-end", ["Latest", *years.labels])
        reported = exhibit.grid(
            "by_year", "Projected reported counts by year", (data.origin_years, axis), reported, COUNT
        )
    growth = reported[:, 1:] - reported[:, :-1]
    new = exhibit.grid(
        "new_reports",
        "New reports",
        (data.origin_years, years),
        maximum(0, growth),
        COUNT,
        extent=running,
        projected=True,
    )
    if (growth.value < 0).any():
        new.table.notes.append(
            "Reported counts are projected to fall at some ages. New reports are then 0, never less."
        )
    ibnr, by_year = add_totals(new)
    new.table.charts.append(Chart("New reports by future year", years, [Series("New reports", by_year)], COUNT))
    if time.origin_months == 12:
        without_prior = ibnr[time.prior_rows :, 0]
        shown = developed.table.add("ibnr_count", "IBNR count", without_prior, COUNT, total=True, strong=True)
        total = developed.table.total(shown)
        if not time.has_prior:
            ibnr = shown
    else:
        total = new.table.grand_total
    return Reports(
        years, running, reported, new, ibnr, total, developed.with_prior(developed.by_year(ultimate)), ultimate
    )


def _complete(data: Data, developed: Developed, exhibit: Exhibit, ultimate: Block) -> Block:
    """Add the triangle of reported counts, with each origin projected age by age to its ultimate."""
    time, triangle = data.time, data.triangles["reported_counts"]
    ages = np.append(time.valuation_ages, time.valuation_ages[-1] + time.age_months)
    origins = np.arange(len(time.origins))[:, None]
    future = ages > time.latest_ages[:, None]
    columns = np.searchsorted(time.ages, ages)
    actual = pick(~future, triangle.gather(origins, columns), UNKNOWN)
    history = actual.known & time.holds[:, np.minimum(columns, len(time.ages) - 1)]
    completed = exhibit.grid(
        "completed",
        "Projected reported counts",
        (data.origins, Axis("Age", [*map(str, ages[:-1]), "Ult"], "age {}")),
        actual,
        COUNT,
        "Reported",
        extent=future | history,
        projected=future,
        about="Each age is the one before times the selected factor.",
    )
    whole = completed.table.option("Round to whole claims at each age", "round_counts")

    def as_count(expr: Expr) -> Expr:
        return rounded(expr) if whole else expr

    ultimate.fill(pick(developed.occurred.partial, as_count(developed.ultimate), UNKNOWN))
    if ultimate.known.any():
        completed.table.notes.append(
            "Where the ultimate count is typed, or the origin is not yet complete, the claims still to come follow "
            "the origin's pattern."
        )
        now = developed.occurred.patterns.gather(origins, np.searchsorted(ages, time.latest_ages)[:, None])
        then = developed.occurred.patterns.gather(origins, np.arange(len(ages)), 1.0)
        progress = when(now >= 1, 1, as_share((then - now) / (1 - now)))
        toward = as_count(developed.latest + (ultimate - developed.latest) * progress)
        completed.fill(pick(ultimate.known, pick(ages == ages[-1], ultimate, toward), UNKNOWN))
    for age in range(1, len(ages)):
        completed.fill(as_count(completed[:, age - 1] * developed.factors[0, age - 1]), age)
    return completed
