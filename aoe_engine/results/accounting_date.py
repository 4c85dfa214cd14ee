"""The reserve at an accounting date that is some months after the valuation date.

It is today's reserve, less what is paid until then, plus what is then unpaid on the claims that occur in between.

The run-off is known by year, and is spread over months on a curve. The same curve tells how today's reserve is
spread over the months in which its claims occurred: what is left of it after n months is, but for trend and growth,
what is held today for the claims that are over n months old. A new month's claims then hold what the month of the
same age holds today, in proportion to their number.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.claims.volume import Volume, measure_volume
from aoe_engine.exhibit.block import Axis, Block, Inputs
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.expression import Expr, lift
from aoe_engine.exhibit.formats import FACTOR, NUMBER, PERCENT, RATIO
from aoe_engine.exhibit.functions import divide, exp, join, maximum, minimum, pick, rounded, shifted, total
from aoe_engine.exhibit.table import Exhibit, Rows
from aoe_engine.project.timeline import date_of, long_date, month_name
from aoe_engine.results.study import Study

NAME = "Reserve at the accounting date"
_LEAST_LEFT, _MOST_LEFT = 0.01, 0.99  # of a year's opening reserve, for the shape of the curve within it
_SHORTEST_WAIT = 0.1  # months


class AccountingDateReserve(NamedTuple):
    exhibit: Exhibit
    reserve: Block
    payments: Block
    """The payments on today's claims in each month up to the accounting date."""
    new_claims: Block
    """What is unpaid at the accounting date on the claims that occur in each of those months."""
    volume: Volume


def project_to_accounting_date(
    study: Study, selected: Block, year_shares: Expr | None, months: int, as_before: bool = False
) -> AccountingDateReserve:
    """Project the selected reserve `months` ahead, which must be at least 1.

    Exposure growth that is not typed is taken as none or, with `as_before`, as that of the past.
    """
    book, money, time = study.book, study.book.money, study.book.time
    exhibit = Exhibit("accounting", NAME, book.segment, book.segment.name)
    bridge = exhibit.figures("bridge", "From the valuation date to the accounting date")
    basis = exhibit.figures("basis", "Basis of the projection")
    volume = measure_volume(book, exhibit, basis)
    growth = basis.add(
        "exposure_growth",
        "Exposure growth",
        volume.growth if as_before else 0.0,
        RATIO,
        inputs=Inputs.at(book.segment, "exposure_growth"),
    )
    growth.about = "A month's claims against those of the same month a year before."
    basis.hint = "Type the exposure growth: −100% for a closed book."
    trend = basis.add("cost_trend", "Cost trend", book.trend, RATIO)
    ahead = Axis("Month", [month_name(time.valuation + each) for each in range(1, months + 1)])
    by_month = exhibit.columns("by_month", "Month by month", ahead)
    exhibit.own_tables.insert(2, exhibit.own_tables.pop())  # show it right after the bridge and the basis

    count = 12 * math.ceil(months / 12)
    ages = np.arange(1, count + 1)[:, None]
    curves = exhibit.columns("curves", "The run-off by month", Axis("Months", [str(age) for age in ages[:, 0]]))
    left = _left_by_month(study, selected, year_shares, volume, basis, ages)
    paid, held = [], []
    for (key, name), (now, later) in left.items():
        shown = curves.add(
            f"{key}_left", f"{name}: left", later, PERCENT, about="Of today's reserve, after so many months."
        )
        paid.append(pick(ages == 1, now, shifted(shown, 0)) - shown)
        older = shown / ((1 + trend) * (1 + volume.growth)) ** (ages / 12)
        about = "Of today's reserve, what claims that are so many months old would hold if there were no season."
        level = curves.add(
            f"{key}_held", f"{name}: held", pick(ages == 1, now, shifted(older, 0)) - older, PERCENT, about=about
        )
        as_it_is = (level[:12, 0] * volume.season_at(1 - ages[:12])).sum() + now - level[:12, 0].sum()
        held.append(level * divide(now, as_it_is, 0.0))

    payments = by_month.add(
        "payments", "Payments on today's claims", selected * total(paid)[:months, 0], money, total=True
    )
    payments.footnote = "the reserve's payments by year, spread over the months on a falling curve"
    month = ages[:months]
    years_on = (month + 11) // 12  # rounded up
    number = volume.season_at(month) * (1 + growth) ** years_on * (1 + volume.growth) ** ((months - 12 * years_on) / 12)
    footnote = "against a month of the same age in today's reserve, by the season and the growth"
    relative = by_month.add(
        "relative_number_of_new_claims", "Relative number of new claims", number, FACTOR, footnote=footnote
    )
    unpaid = selected * total(held).gather(months - month, 0) * relative * (1 + trend) ** (months / 12)
    new_claims = by_month.add("new_claims", "Then unpaid on them", unpaid, money, total=True)
    new_claims.footnote = "what today's reserve holds for a month's claims of that age × their relative number × trend"

    start = bridge.add("start", f"Reserve at {long_date(date_of(time.valuation))}", selected, money)
    less, plus = (
        bridge.add(
            block.key, name, rounded(by_month.total(block), money.decimals), money, footnote=f"the total of {column}"
        )
        for name, block, column in (
            ("Less payments on those claims", payments, "their payments by month"),
            ("Plus unpaid on the claims in between", new_claims, "what is then unpaid on each month's claims"),
        )
    )
    reserve = bridge.add("end", f"Reserve at {long_date(date_of(time.valuation + months))}", start - less + plus, money)
    reserve.strong = True
    series = [Series("Payments on today's claims", payments), Series("Then unpaid on new claims", new_claims, "line")]
    by_month.charts.append(Chart("Until the accounting date", ahead, series, money))
    return AccountingDateReserve(exhibit, reserve, payments, new_claims, volume)


def _left_by_month(
    study: Study, selected: Block, year_shares: Expr | None, volume: Volume, basis: Rows, ages: np.ndarray
) -> dict[tuple[str, str], tuple[Expr, Expr]]:
    """Return each part of the reserve as a share of the whole: today, and after each month.

    Reports are a part of their own because they come much sooner than the rest of the work, so that a season moves
    their cost much more.
    """
    years = np.arange(len(ages) // 12 + 1)
    if year_shares is None:
        whole = exp(0 - years * study.yearly_aoe / selected)
        basis.notes.append(
            "The reserve has no split in time, so it is taken to run off at the pace of the latest paid AOE."
        )
    else:
        whole = join([1.0, *(maximum(0, 1 - year_shares[: int(year), 0].sum()) for year in years[1:])], 1)
    parts: dict[tuple[str, str], tuple[Expr, Expr]] = {}
    if (share := _share_for_reports(study)) is not None and volume.monthly is not None:
        share = basis.add(
            "share_of_the_reserve_that_is_for_reports", "Share of the reserve that is for reports", share, PERCENT
        )
        study.comparison.keep_mix(share)
        share.footnote = "as the methods with weight split their reserves"
        wait = basis.add(
            "mean_months_until_a_claim_is_reported",
            "Mean months until a claim is reported",
            _mean_wait(study.book, volume),
            NUMBER,
        )
        wait.footnote = "the IBNR count ÷ the claims in a recent month"
        at_year_ends = minimum(whole, share * exp(-12 * years / wait))
        parts["reports", "Reports"] = share, _within_years(at_year_ends, exp(-12 / wait), ages)
        whole = whole - at_year_ends
    kept = minimum(_MOST_LEFT, maximum(_LEAST_LEFT, divide(whole[0, 1:], whole[0, :-1], 0.0)))
    name = ("other_work", "Other work" if parts else "All work")
    parts[name] = whole[0, 0], _within_years(whole, kept, ages)
    return parts


def _within_years(at_year_ends: Expr, kept: Expr, ages: np.ndarray) -> Expr:
    """Interpolate by month between the year-ends.

    The curve has the shape of a balance that falls by the same share each month, until `kept` of it is left after a
    year.
    """
    year, into = np.divmod(ages - 1, 12)
    start, end = at_year_ends.gather(0, year), at_year_ends.gather(0, year + 1)
    kept = kept.gather(0, np.minimum(year, kept.shape[1] - 1))
    return end + (start - end) * (kept ** lift((into + 1) / 12) - kept) / (1 - kept)


def _share_for_reports(study: Study) -> Expr | None:
    """Return the share of the weighted indication that is spent on reporting claims, or None if it has none."""
    comparison, reporting, whole = study.comparison, [], []
    for row, run in enumerate(comparison.runs):
        if run.indication and comparison.weights.value[row, 0] > 0:
            whole.append(comparison.weights[row, 0] * run.indication.reserve)
            if (part := run.indication.for_reports) is not None:
                reporting.append(comparison.weights[row, 0] * part)
    return total(reporting) / total(whole) if reporting and total(reporting).number > 0 else None


def _mean_wait(book: Book, volume: Volume) -> Expr:
    """Estimate the mean number of months until a claim is reported.

    The claims that are still unreported occurred lately, so recent months are weighted by a first estimate of the wait.
    """
    assert volume.monthly is not None
    first = maximum(_SHORTEST_WAIT, book.reports.total_ibnr / volume.monthly)
    back = np.arange(12)[:, None]
    weights = exp(lift(-back) / first)
    return maximum(_SHORTEST_WAIT, first * weights.sum() / maximum(0.01, (weights * volume.season_at(-back)).sum()))
