"""How the number of claims has been moving: its growth from year to year, and its season."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.data.expense import monthly_inputs
from aoe_engine.exhibit.block import Axis, Block
from aoe_engine.exhibit.expression import UNKNOWN, Expr, lift
from aoe_engine.exhibit.formats import COUNT, NUMBER, RATIO
from aoe_engine.exhibit.functions import maximum, minimum, pick
from aoe_engine.exhibit.needs import if_possible
from aoe_engine.exhibit.table import Exhibit, Rows
from aoe_engine.project.timeline import MONTH_NAMES

YEARS = 3  # the years over which growth and season are measured
_GROWTH = (-0.5, 1.0)  # growth beyond these limits is a book's start or end, and no trend


class Volume(NamedTuple):
    """The growth, the season and the monthly number of a segment's claims."""

    growth: Block
    season: Block | None
    """For each of the twelve months after the valuation date, its claims against an average month's."""
    monthly: Expr | None
    """The claims in an average month at the valuation date, where there are counts."""

    def season_at(self, months_on: np.ndarray) -> Expr:
        """The seasonal factor at each number of months after the valuation date. Month 0 ends at that date."""
        return self.season.gather(0, (months_on - 1) % 12) if self.season else lift(np.ones(months_on.shape))


def measure_volume(book: Book, exhibit: Exhibit, figures: Rows) -> Volume:
    """Measure the growth of claims over the latest whole origin years, and their season."""
    time, reports = book.time, if_possible(lambda: book.reports)
    ultimates = reports.ultimate if reports else book.losses.ultimate
    is_whole = (book.earning.even_share(time.year_ages, 12) >= 1) & ~time.is_prior[:, 0]
    first_origin = time.prior_rows
    is_whole[first_origin] &= not time.months_skipped
    rows = np.flatnonzero(is_whole & (ultimates.value[:, 0] > 0))[-1 - YEARS :].tolist()
    rate: Expr = lift(0.0)
    footnote = "taken as none, for want of two whole origin years"
    if len(rows) > 1:
        rate = (ultimates[rows[-1], 0] / ultimates[rows[0], 0]) ** (1 / (rows[-1] - rows[0]))
        rate = minimum(_GROWTH[1], maximum(_GROWTH[0], (rate if reports else rate / (1 + book.past_trend)) - 1))
        what = "ultimate counts" if reports else "ultimate losses, less the cost trend"
        footnote = f"the yearly change from origin {time.years[rows[0]]} to {time.years[rows[-1]]}, in {what}"
    growth = figures.add(
        "past_growth_of_claims", "Past growth of claims", rate, RATIO, footnote=footnote, about=f"This is {footnote}."
    )
    growth.rests_on("the same origins have claims", lambda: pick(is_whole[:, None], ultimates <= 0, UNKNOWN))
    monthly = None
    if reports and rows:
        years_since_middle = (time.year_ages[rows[-1]] - 6 - book.earning.term / 2) / 12
        monthly = ultimates[rows[-1], 0] / 12 * (1 + growth) ** years_since_middle
    return Volume(growth, _season(book, exhibit, growth), monthly)


def _season(book: Book, exhibit: Exhibit, growth: Block) -> Block | None:
    """Add each month's claims against an average month's, if there is a whole year of months to measure them on.

    Where there are enough years, the latest twelve months are left out, as not yet all reported.
    """
    time = book.time
    claims = monthly_inputs(
        exhibit, "claims", "Claims by the month in which they occurred", time, ("claims_by_month",), COUNT
    )
    claims.table.hint = "Optional. A loss run fills this in. Twelve months in a row or more give the season."
    ends = np.add.outer([time.year_start(year) for year in time.calendar_years], np.arange(1, 13))
    reports = if_possible(lambda: book.reports)
    if reports and time.origin_months < 12 and not book.earning.term and not claims.has_values:
        ultimate = reports.ultimate_by_period
        origin = np.where(ends > time.starts[0], np.searchsorted(time.starts, ends) - 1, -1)
        claims.fill(pick(origin >= 0, ultimate.gather(origin, 0) / time.origin_months, UNKNOWN))
    back = (time.valuation - ends) // 12
    is_full = [(claims.known & claims.extent & (back == each)).sum() == 12 for each in range(YEARS + 1)]
    years = [each for each in range(1, YEARS + 1) if is_full[each]]
    if not years and is_full[0]:
        years = [0]
    used = np.isin(back, years)
    if not claims.value[used].sum() > 0:
        return None
    level = claims * (1 + growth) ** ((time.valuation - ends) / 12)
    sums = level.sum_into(0, np.where(used, (ends - time.valuation - 1) % 12, -1), (1, 12))
    names = Axis("Month", [MONTH_NAMES[(time.valuation + each) % 12] for each in range(12)])
    table = exhibit.rows("season", "The season", names)
    footnote = (
        f"that month's claims in {len(years)} past {'years' if len(years) > 1 else 'year'}, with growth taken out"
    )
    counts = table.add("claims", "Claims", sums, COUNT, footnote=footnote)
    return table.add(
        "against_an_average_month", "Against an average month", 12 * counts / counts.sum(), NUMBER, strong=True
    )
