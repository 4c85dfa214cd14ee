"""Actual against expected, for the time since the prior review."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.engagement.diagonal import Diagonal
from aoe_engine.engagement.emergence import MEASURES, Emergence
from aoe_engine.engagement.exposure import share_to_come
from aoe_engine.exhibit.block import Axis, Block
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.expression import Expr, lift
from aoe_engine.exhibit.formats import COUNT, PERCENT, Format
from aoe_engine.exhibit.table import Exhibit, Table
from aoe_engine.project.timeline import Timeline, month_name, origin_label
from aoe_engine.results.accounting_date import AccountingDateReserve
from aoe_engine.results.outcome import Outcome
from aoe_engine.results.pool import PoolSplit
from aoe_engine.results.study import Study

_EXPECTED = "As the prior review projected it."
_OF_EACH = "The totals of each segment's own table of actual against expected."
_PAIRS = (
    ("actual", "expected"),
    ("paid_on_all_claims", "expected_on_all_claims"),
    ("actual_on_prior_claims", "expected_on_prior_claims"),
)
"""The keys of the actual and the expected column, in each kind of table."""
_IN_MONTHS = {"reported_counts": "reports", "closed_counts": "closings", "paid_losses": "paid_losses"}
_NAMES = MEASURES | {"paid_losses": "Paid losses"}


def in_a_year(exhibit: Exhibit, study: Study, prior: Book, outcome: Outcome, paid: Expr) -> None:
    """Add the tables of actual against expected to the exhibit, where the prior review was a year ago.

    `paid` is the AOE that was really paid in each calendar period, with any one-off expense.
    """
    emergence = Emergence(study.book, prior)
    expected, actual = emergence.projected(), emergence.happened()
    for key in MEASURES:
        if not np.isnan(expected[key]).any() and actual[key].known.any():
            _side_by_side(
                exhibit, key, emergence.origins, expected[key], actual[key], COUNT, "the year", emergence.notes
            )
    _expense_in_a_year(exhibit, study, prior, outcome, paid)


def in_months(exhibit: Exhibit, study: Study, prior: Study, onward: AccountingDateReserve, pool: PoolSplit) -> None:
    """Add the tables of actual against expected to the exhibit, where the reviews are not a year apart."""
    now, then = study.book, prior.book
    months, diagonal = now.time.valuation - then.time.valuation, Diagonal(now, then)
    span = f"the {months} months" if months > 1 else "the month"
    rows = {label: at for at, label in enumerate(now.time.origins)}
    notes = [
        "Expected is the share of the prior review's first projected year that earlier origins took in the same months "
        "or, with no such history, that of a curve. An origin that was under way includes its later claims."
    ]
    for table, key in _IN_MONTHS.items():
        expected, was = diagonal.expected[table], diagonal.latest(table, then)
        is_wanted = table != "paid_losses" or not all(run.method.prices_counts for run, _ in prior.relied_on)
        if expected and is_wanted:
            years = sorted({origin[:4] for origin in expected})
            into = np.array([[years.index(origin[:4])] for origin in expected])
            start, end = (np.array([[each[origin]] for origin in expected]) for each in (was, expected))
            latest = now.triangles[table].sum(1, now.time.evaluated == now.time.valuation)
            actual = (latest[[rows[origin] for origin in expected], 0] - start).sum_into(into, 0, (len(years), 1))
            foreseen = np.bincount(into[:, 0], (end - start)[:, 0])[:, None]
            axis = Axis(now.origin_years.title, years, "origin {}")
            _side_by_side(exhibit, key, axis, foreseen, actual, now.triangles[table].format, span, notes)
            notes = []
    _expense_in_months(exhibit, study, prior, onward, pool)


def in_all(exhibit: Exhibit, parts: Sequence[Exhibit]) -> None:
    """Add one table of each segment's actual ÷ expected, from the segments' own exhibits of the change."""
    names = _NAMES | {"expense": "Paid AOE"}
    found = [{table.key.partition(".")[2]: table for table in part.tables} for part in parts]
    axis = Axis("Segment", [str(part.segment) for part in parts], kind="list")
    keys = [key for key in names if any(_actual_and_expected(each.get(key)) for each in found)]
    if not keys:
        return
    table = exhibit.columns("actual_expected", "Actual ÷ expected", axis)
    for key in keys:
        pairs = [_actual_and_expected(each.get(key)) or (math.nan, math.nan) for each in found]
        actual, expected = (lift(column[:, None]) for column in np.array(pairs).T)
        column = table.add(key, names[key], (actual / expected).value, PERCENT, about=_OF_EACH)
        whole = table.total(column, (actual.sum(0, actual.known) / expected.sum(0, actual.known)).value)
        column.snapshot = whole.snapshot = True


def _actual_and_expected(table: Table | None) -> tuple[float, float] | None:
    blocks = {block.key: block for block in table.blocks} if table else {}
    for actual, expected in _PAIRS:
        if actual in blocks and expected in blocks:
            return float(blocks[actual].value.sum()), float(blocks[expected].value.sum())
    return None


def _side_by_side(
    exhibit: Exhibit,
    key: str,
    origins: Axis,
    expected: np.ndarray,
    actual: Expr,
    format: Format,
    span: str,
    notes: Sequence[str],
) -> None:
    """Add one measure's table and chart of actual against expected.

    `span` is the time between the reviews, in words.
    """
    name = _NAMES[key]
    table = exhibit.columns(key, f"{name}: actual against expected", origins)
    table.notes += notes
    foreseen = table.add("expected", "Expected", expected, format, total=True, about=_EXPECTED)
    foreseen.snapshot = True
    seen = table.add(
        "actual", "Actual", actual, format, total=True, footnote=f"from today's triangles, in {span} since"
    )
    table.add("difference", "Difference", seen - foreseen, format, total=True, strong=True)
    table.total(
        table.add("actual_expected", "Actual ÷ expected", seen / foreseen, PERCENT),
        table.total(seen) / table.total(foreseen),
    )
    series = [Series("Actual", seen), Series("Expected", foreseen, "dots")]
    table.charts.append(Chart(f"{name} in {span}", origins, series, format))


def _expense_in_a_year(exhibit: Exhibit, study: Study, prior: Book, outcome: Outcome, paid: Expr) -> None:
    """Add the table of the year's paid AOE against what the prior review expected to pay on its claims."""
    if not (outcome.by_year and study.paid_aoe.known[-1, 0]) or study.book.time.part_year:
        return
    money = study.book.money
    table = exhibit.columns("expense", "Paid AOE: actual against expected", Axis("", study.book.periods.labels[-1:]))
    foreseen = table.add(
        "expected_on_prior_claims",
        "Expected on prior claims",
        float(outcome.by_year.value[0, 0]),
        money,
        about=_EXPECTED,
    )
    foreseen.snapshot = True
    table.add("paid_on_all_claims", "Paid on all claims", paid[-1, 0], money)
    if paid.value[-1, 0] != study.paid_aoe.value[-1, 0]:
        table.notes.append("What was paid on all claims has one-off expense in it. The other figures do not.")
    splits = (each.paid_by_origin for run in study.runs.values() if (each := run.indication))
    by_origin = next((split.result for split in splits if split), None)
    if not by_origin or share_to_come(prior):
        table.notes.append("The data does not split the year's expense between the prior review's claims and new ones.")
        return
    seen = table.add("actual_on_prior_claims", "Actual on prior claims", by_origin[:-1, 0].sum(), money)
    seen.about = "Expense is not booked by origin, so the year's is split by weighted transactions."
    table.add("difference", "Difference", seen - foreseen, money, strong=True)
    table.add("actual_expected", "Actual ÷ expected", seen / foreseen, PERCENT)


def _expense_in_months(
    exhibit: Exhibit, study: Study, prior: Study, onward: AccountingDateReserve, pool: PoolSplit
) -> None:
    """Add the table of paid AOE in the months since the prior review.

    Expense is not booked by origin, so it is compared over all claims.
    """
    book, time, start = study.book, study.book.time, prior.book.time.valuation
    paid = _paid_since(book.calendar["paid_aoe"], book.paid_by_month, time, start)
    if math.isnan(paid.number) and study.from_pool is not None:
        paid = _paid_since(pool.yearly, pool.by_month, time, start) * study.from_pool[-1, 0] / pool.used[-1, 0]
    months, rise = time.valuation - start, (1 + book.trend.number) * (1 + onward.volume.growth.number)
    labels = (origin_label(month, 1, time.year_end_month) for month in range(start - 12, start))
    work = np.array([book.segment.work_by_month.get(label, np.nan) for label in labels])
    if months <= 12 and work.sum() > 0 and not prior.book.time.part_year:
        share = float(work[:months].sum() / work.sum()) * rise
    else:
        share = months / 12 * rise ** ((months + int(prior.book.time.period_months[-1])) / 24)
    if not (paid.complete and prior.yearly_aoe.complete):
        return
    axis = Axis("", [" to ".join(dict.fromkeys(map(month_name, (start + 1, time.valuation))))])
    table = exhibit.columns("expense", "Paid AOE: actual against expected", axis)
    about = "The prior review's latest paid AOE, for the same months' share of the work, with trend and past growth."
    foreseen = table.add(
        "expected_on_all_claims", "Expected on all claims", prior.yearly_aoe.number * share, book.money, about=about
    )
    foreseen.snapshot = True
    seen = table.add("paid_on_all_claims", "Paid on all claims", paid, book.money, footnote="in those months")
    table.add("difference", "Difference", seen - foreseen, book.money, strong=True)
    table.add("actual_expected", "Actual ÷ expected", seen / foreseen, PERCENT)


def _paid_since(yearly: Block, by_month: Block, time: Timeline, start: int) -> Expr:
    """The AOE paid after the month `start`: the sum of its months, or else the year to date less its earlier months."""
    ends = time.valuation - time.elapsed + 12 * np.arange(1 - by_month.shape[0], 1)[:, None] + np.arange(1, 13)
    paid = by_month.sum(None, by_month.extent & (ends > start))
    if not paid.complete and start >= ends[-1, 0] - 1 and (time.aoe_to_date or time.elapsed == 12):
        return yearly[-1, 0] - by_month.sum(None, (ends >= ends[-1, 0]) & (ends <= start))
    return paid
