"""When unpaid losses are paid, which places the reserves of the methods on amounts in time."""

from __future__ import annotations

import math

import numpy as np

from aoe_engine.data.tables import Data
from aoe_engine.development.factors import Developed
from aoe_engine.exhibit.block import Axis, Block, Inputs
from aoe_engine.exhibit.expression import UNKNOWN, Expr
from aoe_engine.exhibit.formats import PERCENT
from aoe_engine.exhibit.functions import divide, join, maximum, minimum, pick, shifted
from aoe_engine.exhibit.table import Exhibit, numbers_or

_MOST_YEARS = 40


def typed_payout(data: Data) -> Block:
    """Add the column in which the user may type the share of unpaid losses that is paid in each future year."""
    segment = data.segment
    years = range(1, max(len(data.time.years), 10, max(segment.payout, default=0) + 1) + 1)
    table = data.new_exhibit("payout", "Payout of unpaid losses").columns(
        "typed", "Typed payout", data.future(len(years))
    )
    table.hint = "Optional. If typed, these shares place the amount methods' reserves in time."
    typed = table.add("share_paid", "Share paid", None, PERCENT, inputs=Inputs.down(segment, ("payout",), years))
    if typed.has_values:
        total = table.total(typed, typed.sum(0, typed.known))
        total.flag(
            "shares_scaled", abs(total.number - 1) > 1e-6, "The shares do not add up to 100%, so they are scaled to it."
        )
    return typed


def payout_by_pattern(data: Data, paid: Developed, exhibit: Exhibit) -> Block:
    """By origin year, the share of its unpaid losses that is paid in each future year."""
    beyond = _tail_by_year(data, paid, exhibit)
    steps = maximum(0, paid.future_steps(beyond))
    axes = (data.origin_years, data.future(steps.shape[1]))
    running = np.tri(*steps.shape, steps.shape[1] - steps.shape[0], dtype=bool)
    due = exhibit.grid("steps", "Steps of the paid pattern", axes, steps, PERCENT, extent=running, projected=True)
    due.rests_on("the paid tail takes as many years as it did", lambda: _bounds_of_tail(paid))
    shares: Expr = divide(due, due.sum(1), pick(np.arange(due.shape[1]) == 0, 1.0, 0.0))
    about = "An origin with nothing left in the pattern is paid in the first year."
    return exhibit.grid(
        "shares", "Share of unpaid losses", axes, shares, PERCENT, extent=running, projected=True, about=about
    )


def years_of_tail(paid: Developed) -> int:
    """How long the tail takes, if payments fall in a straight line to nothing from the last year that has any."""
    whole_tail, yearly = _left_and_steps(paid)
    left, steps = whole_tail.number, yearly.value[0]
    if left <= 1e-9 or not (steps > 1e-9).any():
        return 1
    return min(math.ceil(2 * left / steps[steps > 1e-9][-1] - 1e-9), _MOST_YEARS)


def _left_and_steps(paid: Developed) -> tuple[Expr, Expr]:
    """The share that is paid after the last age, and that paid in each year up to it."""
    yearly = paid.pattern[:, :: -12 // paid.data.time.age_months][:, ::-1]
    return 1 - yearly[0, -1], yearly - shifted(yearly, 1, 0.0)


def _bounds_of_tail(paid: Developed) -> Expr:
    """The comparisons between which the tail takes the years that it does now."""
    left, steps = _left_and_steps(paid)
    paying = np.flatnonzero(steps.value > 1e-9)
    if paid.data.segment.payout_tail_years or not len(paying):
        return left <= 1e-9 if left.number <= 1e-9 else UNKNOWN
    last, count = paying[-1], years_of_tail(paid)
    # A later year with payments would take the place of the last one.
    bounds = [minimum(left, steps[:, last + 1 :]) <= 1e-9]
    for years in (count - 1, count):
        if 0 < years < _MOST_YEARS:
            bounds.append(2 * left <= (years + 1e-9) * maximum(0, steps[0, last]))
    return join(bounds, 1)


def _tail_by_year(data: Data, paid: Developed, exhibit: Exhibit) -> Block | None:
    """Add the share of the paid tail that is done by each year past the last age.

    Returns None if there is no tail, or if it is all paid in one year.
    """
    if not paid.pattern.value[0, -1] < 1:
        return None
    count = data.segment.payout_tail_years or years_of_tail(paid)
    years = np.arange(1, count + 1)
    table = exhibit.rows("tail", "Payout of the paid tail", Axis("Years past the last age", [*map(str, years)]))
    choices = numbers_or("As the pattern suggests", range(1, 61))
    table.option("Years that the tail takes", "payout_tail_years", choices=choices)
    about = "Payments fall in a straight line to nothing."
    done = table.add(
        "share_of_the_tail_paid_by_then",
        "Share of the tail paid by then",
        np.cumsum(years[::-1]) / years.sum(),
        PERCENT,
        about=about,
    )
    return done if count > 1 else None
