"""Claims that stay open for long: how those open at the last age close, and payments that follow open claims."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aoe_engine.claims.shares import Shares, by_age, period_of_age, ratios_by_age
from aoe_engine.data.tables import Data
from aoe_engine.exhibit.arrays import Mask
from aoe_engine.exhibit.block import Axis, Block, Inputs
from aoe_engine.exhibit.expression import UNKNOWN, Expr
from aoe_engine.exhibit.formats import COUNT, NUMBER, PERCENT, TENTHS, Format
from aoe_engine.exhibit.functions import as_share, divide, first_known, join, maximum, pick, shifted, square_root
from aoe_engine.exhibit.table import Columns, numbers_or

LEAST_OPEN = 30  # claims open at a year's start, below which the next younger age is pooled too
MOST_POOLED = 6  # ages, once there are that many claims
LIKE = 1.5  # standard errors, within which a younger age closes like the older ones

LATE_RULES = {"next_year": "All close in the next year", "yearly_share": "A share closes each year"}


class Late(NamedTuple):
    """The selected rates at which claims close and are paid once they are past the triangle's last age."""

    closing_share: Block
    payment_rate: Block
    is_measured: bool
    """Whether any claim was open at the start of a year at the ages pooled."""
    from_age: int
    """The youngest of the ages pooled."""


def select_late_claims(data: Data, open_shares: Shares, closing_shares: Shares) -> Late:
    """Add the exhibit on claims open at the last age, with rates that are typed or measured at the oldest ages."""
    segment, exhibit = data.segment, data.new_exhibit("late_claims", "Claims that outlive the triangle")
    table = exhibit.figures("rule", "Claims open at the last age")
    table.hint = "The figures follow the oldest ages below. Type the closing share, or the mean years left instead."
    if segment.late_claims.rule == "next_year":
        table.hint += " They count only once the rule is that a share closes each year."
    in_use = table.option("Rule", "late_claims", "rule", choices=LATE_RULES) == "yearly_share"
    table.option("Final age, in years", "late_claims", "final_age", choices=range(2, 101))
    oldest = exhibit.columns("oldest", "Closings and payments at the oldest ages", _ages(open_shares))
    at_start, closings, years_open, payments = _pooled(data, oldest, open_shares)

    def typed_or(name: str, field: str, format: Format, about: str) -> Block:
        return table.add(field, name, None, format, inputs=Inputs.at(segment, "late_claims", field), about=about)

    share = typed_or("Share closing each year", "closing_share", PERCENT, "Closings ÷ open at the year's start.")
    years = typed_or("Mean years left", "years_left", TENTHS, "Closings fall in mid-year.")
    rate = typed_or("Payments per claim-year open", "payment_rate", NUMBER, "Interim payments.")
    share.fill(1 / (years + 0.5) if years.complete else as_share(divide(closings, at_start, 1.0)))
    if not years.complete and not share.typed.any():
        share.footnote = "closings ÷ claims open at the year's start, at the oldest ages"
    years.fill(1 / share - 0.5)
    if not share.typed.any():
        years.keep_calculated()  # the share would follow them
    rate.rests_on("claims were open at the oldest ages, or none, as before", lambda: years_open <= 0)
    years.flag("share_is_typed", years.typed & share.typed, "Not used: the closing share is typed.")
    from_closings = (1 / closing_shares.selected[0, -1] - 1) * share / (1 - share / 2)
    rate.fill(maximum(0, payments / years_open) if years_open.number > 0 else from_closings)
    rate.footnote = "interim payments ÷ claim-years open, at the oldest ages, except where typed"
    if not in_use:
        for block in (share, years, rate):
            block.flag("unused_by_the_rule", block.typed, "Not used while all close in the next year.", serious=True)
    share.flag(
        "none_closed",
        in_use and share.number == 0,
        "None closed at these ages, so all stay to the final age.",
        serious=True,
    )
    youngest = int(oldest["closings"].chosen.argmax())
    return Late(share, rate, at_start.number > 0, int(oldest.rows.labels[youngest]))


def _ages(shares: Shares) -> Axis:
    assert shares.selected.axes[1]
    return shares.selected.axes[1]


def _pooled(data: Data, table: Columns, shares: Shares) -> list[Block]:
    """Add the oldest ages' experience, and return its totals over the ages that are pooled.

    They are the claims open at the year's start, the closings, the claim-years open and the interim payments.
    """
    time, reported = data.time, data.by_period("reported_counts")
    opened, moves = (by_age(data, data.by_period(name)) for name in ("open_counts", "transaction_counts"))
    known_start = by_age(data, data.at_start(data.by_period("open_counts")))
    start = first_known(known_start, shifted(shares.selected, 1, 0.0) * by_age(data, data.at_start(reported)))
    closed = start + by_age(data, data.steps("reported_counts")) - opened
    whole_periods = len(time.calendar_years) - (1 if time.part_year else 0)
    whole_years = period_of_age(data) < whole_periods
    counted = closed.known & whole_years & (np.arange(data.ages_selected) > 0)
    if (counted & ~known_start.known).any():
        table.notes.append("Where a year's opening count is not known, the selected open share stands in for it.")
    paying, rows = counted & moves.known, np.asarray(counted.any(0))[:, None]
    figures = {
        ("open_at_start", "Open at start"): start.sum(0, counted),
        ("closings", "Closings"): closed.sum(0, counted),
        ("years_open", "Claim-years open"): ((start + opened) / 2).sum(0, paying),
        ("payments", "Interim payments"): (moves - closed).sum(0, paying),
    }
    footnote = "over the origins that have completed a year at that age"
    columns = [
        table.add(key, name, each.T, COUNT, extent=rows, footnote=footnote) for (key, name), each in figures.items()
    ]
    table.add("share_closing", "Share closing", columns[1] / columns[0], PERCENT, extent=rows)
    table.add("payments_per_claim_year", "Payments per claim-year", columns[3] / columns[2], NUMBER, extent=rows)
    choices = numbers_or("Those that close at a like pace", range(1, int(rows.sum()) + 1))
    count = table.option("Oldest ages to pool", "late_claims", "pooled_ages", choices=choices)
    ages = np.flatnonzero(rows)[::-1]
    if not count:
        count, comparisons = _ages_to_pool(columns[0][ages, 0], columns[1][ages, 0])
        for column in columns:
            column.rests_on("the same ages are pooled", lambda: join(comparisons, 0))
    ages = ages[:count]
    pooled = np.isin(np.arange(len(rows)), ages)[:, None]
    table.notes.append("The totals are of the underlined ages.")
    for column in columns:
        column.chosen = pooled
    return [table.total(column, column.sum(0, pooled)) for column in columns]


def _ages_to_pool(at_start: Expr, closings: Expr) -> tuple[int, list[Expr]]:
    """Count the ages to pool, from the oldest, and return the comparisons that decided it too.

    Younger ages still hold quick claims, which say nothing of slow ones.
    """
    so_far = np.tri(at_start.shape[0], dtype=bool)
    held, closed = at_start.T.sum(1, so_far), closings.T.sum(1, so_far)
    has_enough = held >= LEAST_OPEN
    count = max(MOST_POOLED, int(np.searchsorted(held.value[:, 0], LEAST_OPEN)) + 1)
    comparisons = [has_enough[MOST_POOLED - 1 :, 0]]
    for young in range(min(count, held.shape[0]) - 1, 0, -1):
        comparisons.append(has_enough[young - 1, 0])
        if not comparisons[-1].number:
            return young + 1, comparisons
        both, own = as_share(closed[young, 0] / maximum(held[young, 0], 1)), maximum(at_start[young, 0], 1)
        error = square_root(both * (1 - both) * (1 / held[young - 1, 0] + 1 / own))
        comparisons.append(closings[young, 0] / own - closed[young - 1, 0] / held[young - 1, 0] <= LIKE * error)
        if comparisons[-1].number:
            return young + 1, comparisons
    return 1, comparisons


def ages_paid_by_open(data: Data, closing_shares: Shares) -> Mask:
    """Whether interim payments follow the open claims, and not the closings, at each yearly age.

    They do at the ages that the user chose, and at those that have payments but no closings to count them from.
    """
    settings, ages = data.segment.payment_rate, np.array(_ages(closing_shares).labels, dtype=int)
    must = (closing_shares.by_rule.value == 0) & ~closing_shares.selected.typed & settings.where_no_closings
    return np.asarray(must | np.isin(ages, list(settings.by_age)) | (ages >= (settings.from_age or np.inf)))


def select_payment_rates(data: Data, closing_shares: Shares) -> Block:
    """Select the interim payments per claim-year open, by yearly age. It is unknown where they follow the closings."""
    exhibit, opened = data.new_exhibit("payment_rate", "Payments on open claims"), data.by_period("open_counts")
    closings = closing_shares.counted
    payments = maximum(0, data.by_period("transaction_counts") - maximum(0, closings))
    years_open = (data.at_start(opened) + opened) / 2 * (data.time.period_months / 12)
    rates, _ = ratios_by_age(data, exhibit, "Payment rate", (payments, years_open), NUMBER)
    rates.ratios.about = "Interim payments for each claim-year open, in the year that ends at each age."
    table, in_use = rates.table, ages_paid_by_open(data, closing_shares)
    table.hint = "An age with a selection here takes its interim payments from it, and not from its closing share."
    ages = map(int, _ages(closing_shares).labels)
    table.option("Payments follow open claims from age", "payment_rate", "from_age", choices=numbers_or("None", ages))
    table.option("And at any age with payments but no closings", "payment_rate", "where_no_closings", printed=False)
    table.blocks[0].chosen = table.blocks[0].chosen & in_use
    selected = pick(in_use, rates.by_rule, UNKNOWN)
    return table.add(
        "selected_payment_rate", "Selected payment rate", selected, NUMBER, inputs=rates.inputs, strong=True
    )
