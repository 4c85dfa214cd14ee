"""The settlement pattern: the open shares and the closing shares, selected by age."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from aoe_engine.data.nearest import fill_from_nearest, nearest
from aoe_engine.data.tables import Data, age_axis
from aoe_engine.development.averages import ByAge, average_by_age
from aoe_engine.development.curves import CURVE, along_curve, along_line
from aoe_engine.exhibit.arrays import Values
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.expression import UNKNOWN, Expr
from aoe_engine.exhibit.formats import COUNT, PERCENT, Format
from aoe_engine.exhibit.functions import first_known, maximum, minimum, pick, shifted, when
from aoe_engine.exhibit.needs import Need, require
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.exhibit.terms import Cell

_KINDS = ("weighted", "simple")

Quotient = tuple[Expr, Expr]
"""The numerator and denominator of a ratio, each by origin year and calendar period."""
Tables = Callable[[str], Expr | None]
"""A function that gives a triangle by origin year and calendar period, from its name, or None if there is none."""


class Shares(NamedTuple):
    """The selected open shares, or closing shares, by yearly age."""

    selected: Block
    at_valuation: Block
    """The selection at the ages in step with the valuation date. It is `selected` unless it was interpolated."""
    by_origin: Expr
    """The shares of `at_valuation` for each origin year. An origin that is part earned has shares of its own."""
    by_rule: Expr
    """The chosen average at each age, before any share is typed over it or filled in."""
    ratios: Block
    """The past shares, by origin year and age."""
    counted: Expr
    """The claims that the shares count, open or closed, by origin year and calendar period."""

    def ahead(self, steps: np.ndarray, outside: float) -> Expr:
        """Each origin year's shares at the ages that `steps` indexes, and `outside` past the last age."""
        return self.by_origin.gather(np.arange(len(steps))[:, None], steps, outside)


def _first_row(data: Data) -> int:
    """The row of the first origin year, which comes after the prior origins if there are any."""
    return data.time.prior_rows


def by_age(data: Data, by_period: Expr) -> Expr:
    """Rearrange figures by origin year from calendar periods to yearly ages, leaving out the prior origins."""
    rows = np.arange(_first_row(data), len(data.time.years))[:, None]
    return by_period.gather(rows, period_of_age(data))


def period_of_age(data: Data) -> np.ndarray:
    """The index of the calendar period in which each origin year reaches each yearly age."""
    time = data.time
    first_periods = np.arange(time.first_year, time.last_year + 1)[:, None] - time.first_calendar_year
    return np.asarray(first_periods + np.arange(data.ages_selected))


def ratios_by_age(data: Data, exhibit: Exhibit, name: str, quotient: Quotient, format: Format) -> tuple[ByAge, bool]:
    """Add a quotient's ratios and averages by age. Also return whether the ages are off the valuation date's cycle."""
    time, periods, last = data.time, period_of_age(data), len(data.time.calendar_years) - 1
    numerator, denominator = (by_age(data, each) for each in quotient)
    off_cycle = time.part_year and bool(((numerator / denominator).known & (periods < last)).any())
    ages = 12 * np.arange(data.ages_selected) + (12 if off_cycle else time.elapsed)
    if off_cycle:
        extent = periods < last
    elif time.part_year:
        extent = periods == last
    else:
        extent = periods <= last
    axes = (data.origin_years._replace(labels=data.origin_years.labels[_first_row(data) :]), age_axis(ages))
    path, quotient = (exhibit.key,), (numerator, denominator)
    return average_by_age(exhibit, name, path, axes, ages.tolist(), quotient, extent, format, _KINDS), off_cycle


def select_open_shares(data: Data) -> Shares:
    """Select the share of reported claims that is open at each yearly age."""
    opened = data.triangles["open_counts"]
    what = "Open (or closed) counts by origin: at the valuation date, and at earlier year-ends if known."
    has_open = opened.has_values or data.triangles["closed_counts"].has_values
    require(data.lacks_triangle("reported_counts"), [] if has_open else [Need(what, Cell(opened))])
    exhibit = data.new_exhibit("open_share", "Open shares")
    quotient = data.by_period("open_counts"), data.by_period("reported_counts")
    shares, off_cycle = ratios_by_age(data, exhibit, "Open share", quotient, PERCENT)
    shares.ratios.about = "Open claims as a share of reported claims, at each year-end for which both are known."
    table, steps = shares.table, np.arange(data.ages_selected)
    extra = table.option("Years added past the triangle", "open_share", "extra_years", choices=range(61))
    table.option("Use the selected shares unadjusted", "open_share", "unadjusted")
    selected = table.add(
        "selected_open_share", "Selected open share", shares.by_rule, PERCENT, inputs=shares.inputs, strong=True
    )
    count = len(steps) - extra
    if (~selected.known & (steps < count)).any():
        table.notes.append("An age with no data takes the nearest age's share.")
        borrowed = first_known(nearest(selected, selected.known), 0.0)
        selected.fill(pick(steps < count, borrowed, UNKNOWN))
    if not selected.complete:
        table.notes.append("Past the triangle, a share that is not typed falls in a straight line to zero.")
        for step in range(count, count + extra):
            left = count + extra - step
            selected.fill(selected[0, step - 1] * left / (left + 1), step)
    if data.segment.late_claims.rule == "next_year":
        table.notes.append("Whatever is open at the last age closes in the following year.")
    shares.ratios.table.echo = selected
    shares.chart("Open shares by age", selected)

    def between(row: Expr, known_at: Values, wanted: Values) -> Expr:
        return 1 - along_curve(1 - row, known_at, wanted)

    def quotient_of(tables: Tables) -> Quotient | None:
        opened, reported = tables("open_counts"), tables("reported_counts")
        return (opened, reported) if opened and reported else None

    at_valuation = selected
    if off_cycle and data.earning.by_claim_age:
        ends = 12 * (steps + 1)
        known_at, wanted = (data.earning.mean_age(ages, 12) for ages in (ends, ends - 12 + data.time.elapsed))
        at_valuation = _at_valuation(data, selected, between(selected, known_at, wanted), "on a curve")
        at_valuation.footnote = f"1 less the closed share, on the curve {CURVE}"
    elif off_cycle:
        at_valuation = _at_valuation(data, selected, _in_a_line(data, selected, 1.0), "in a straight line")
    by_origin = _of_occurred(data, None if off_cycle else shares, at_valuation, quotient_of, between)
    return Shares(selected, at_valuation, by_origin, shares.by_rule, shares.ratios, quotient[0])


def closings_in(data: Data, opened: Expr, reported: Expr) -> Expr:
    """The closings of each period: open at its start, plus newly reported, less open at its end."""
    return data.at_start(opened) + (reported - data.at_start(reported)) - opened


def select_closing_shares(data: Data) -> Shares:
    """Select the share of payments and closings together that are closings, at each yearly age."""
    exhibit = data.new_exhibit("closing_share", "Closing shares")
    transactions = data.by_period("transaction_counts")
    closed = closings_in(data, data.by_period("open_counts"), data.by_period("reported_counts"))
    axes = (data.origin_years, data.periods)
    past = exhibit.grid("closings", "Closings in past years", axes, closed, COUNT, "Closings", extent=data.begun)
    past.about = "Open at the year's start, plus the claims reported in it, less open at its end."
    too_many = past.flag(
        "closings_above_transactions",
        past.value > transactions.value + 1e-9,
        "More closings than transactions: the share is 100%.",
    )
    negative = past.flag(
        "negative_closings", past.value < 0, "Net of reopenings, fewer than none closed: the share is 0%."
    )
    if too_many or negative:
        past.table.notes.append("For the closing shares, closings are held between zero and the year's transactions.")
    quotient = maximum(0, minimum(past, transactions)), transactions
    shares, off_cycle = ratios_by_age(data, exhibit, "Closing share", quotient, PERCENT)
    shares.ratios.about = "Closings as a share of payments and closings, in the year that ends at each age."
    selected = _select_closing(data, shares)
    shares.ratios.table.echo = selected
    shares.chart("Closing shares by age", selected)

    def quotient_of(tables: Tables) -> Quotient | None:
        opened, reported, moves = map(tables, ("open_counts", "reported_counts", "transaction_counts"))
        if not (opened and reported and moves):
            return None
        return maximum(0, minimum(closings_in(data, opened, reported), moves)), moves

    at_valuation = selected
    if off_cycle:
        at_valuation = _at_valuation(data, selected, _in_a_line(data, selected, selected), "in a straight line")
    by_origin = _of_occurred(data, None if off_cycle else shares, at_valuation, quotient_of, along_line)
    return Shares(selected, at_valuation, by_origin, shares.by_rule, shares.ratios, past)


def _select_closing(data: Data, shares: ByAge) -> Block:
    """Add the row of selected closing shares, with a stand-in at each age that has no usable average."""
    table = shares.table
    for averages in table.blocks:
        averages.chosen = averages.chosen & (shares.by_rule.value > 0)
    by_rule = pick(shares.by_rule.value > 0, shares.by_rule, UNKNOWN)
    selected = table.add(
        "selected_closing_share", "Selected closing share", by_rule, PERCENT, inputs=shares.inputs, strong=True
    )
    selected.rests_on("the same ages have closings", lambda: pick(selected.typed, UNKNOWN, shares.by_rule <= 0))
    # An age with no share of its own borrows one, and would lend one if it were typed.
    selected.keep_calculated(~selected.known)
    closed_claims, all_transactions = data.calendar["closed_claims"], data.calendar["transactions"]
    both = closed_claims.known & all_transactions.known
    overall = closed_claims.sum(0, both) / all_transactions.sum(0, both)
    if (shares.by_rule.value > 0).any() or selected.typed.any():
        stand_in = nearest(selected, selected.known)
        selected.fill(when(shares.by_rule.equals(0), stand_in, shares.by_rule))
        if fill_from_nearest(selected).any() or (~selected.typed & (shares.by_rule.value == 0)).any():
            table.notes.append("An age with no usable closing share takes the nearest age's.")
    elif overall.number > 0:
        table.notes.append("With no closing shares by age, every age takes the share of the calendar-year totals.")
        selected.fill(minimum(1, overall))
    else:
        table.notes.append("With no usable transaction counts the share is 100%, so interim payments are left out.")
        selected.fill(1.0)
    if data.segment.late_claims.rule == "next_year":
        table.notes.append("Past the last age the share is 100%.")
    return selected


def _in_a_line(data: Data, selected: Block, at_age_zero: Expr | float) -> Expr:
    """Interpolate a selection in a straight line to the ages in step with the valuation date."""
    into = data.time.elapsed / 12
    return (1 - into) * first_known(shifted(selected, 1), at_age_zero) + into * selected


def _at_valuation(data: Data, selected: Block, interpolated: Expr, how: str) -> Block:
    """Add the table that shows a selection interpolated to the valuation date's ages."""
    ages = data.time.elapsed + 12 * np.arange(selected.shape[1])
    table = selected.table.exhibit.rows("interpolated", "At the valuation date's ages", age_axis(ages))
    table.notes.append(f"The latest diagonal is off the cycle, so the selection is interpolated {how}.")
    return table.add(selected.key, selected.name, interpolated, selected.format)


def _keep_usable(selected: Block, year: int, ratios: Expr, least: float) -> None:
    selected.rests_on(f"the loss run measures the same ages for {year}", lambda: ratios >= least)


def _of_occurred(
    data: Data,
    history: ByAge | None,
    selected: Block,
    quotient_of: Callable[[Tables], Quotient | None],
    between: Callable[[Expr, Values, Values], Expr],
) -> Expr:
    """Return the selected shares by origin year and age, with each part-earned origin's own.

    A part-earned origin's claims are older than a whole origin's. So it takes the shares that the same months' claims
    had in earlier origins or, failing that, the selection at its claims' mean age.
    """
    time, earning, rows = data.time, data.earning, np.arange(len(data.time.years))[:, None]
    by_origin, ages = selected + np.zeros(rows.shape), time.elapsed + 12 * np.arange(selected.shape[1])
    part_earned = [
        (row, age)
        for row, age in list(enumerate(time.year_ages.tolist()))[_first_row(data) :]
        if age < 12 + earning.term or earning.is_split(age)
    ]
    if earning.whole_years or not (part_earned and earning.by_claim_age):
        return by_origin
    what = selected.name.removeprefix("Selected ")
    title = f"{what.capitalize()}s of the claims that have occurred"
    table = selected.table.exhibit.rows("occurred", title, age_axis(ages))
    for row, age in part_earned:
        year, ahead = time.years[row], ages >= age
        wanted = earning.mean_age(age, 12) + np.maximum(ages - age, 0)
        own = between(selected, earning.mean_age(ages, 12), wanted)
        if time.origin_months == 12 and (earned := earning.typed(row - _first_row(data))):
            own = when(earned >= 1, selected, own)
        footnote = "the selection, interpolated to the mean age of the origin's claims that have occurred"
        quotient = quotient_of(partial(data.occurred_by_period, age=age))
        if history and quotient and not time.part_year:
            part, whole = history.against(by_age(data, quotient[0]), by_age(data, quotient[1]))
            least_ratio = 0 if selected.table.exhibit.key == "open_share" else 1e-9
            usable = ahead & ((part / whole).value >= least_ratio)[0]
            _keep_usable(selected, year, pick(ahead, part / whole, UNKNOWN), least_ratio)
            if usable.any():
                about = f"The selected average, on the claims that had occurred by {age} months."
                part = table.add(
                    f"part_{year}", f"Share of such claims, {year}", part, PERCENT, extent=usable, about=about
                )
                about = "On the same origins."
                whole = table.add(
                    f"whole_{year}", f"Share of all claims, {year}", whole, PERCENT, extent=usable, about=about
                )
                own = pick(usable, minimum(1, selected * part / whole), own)
                footnote = f"the selection × the first share ÷ the second; where there are none, {footnote}"
        shown = table.add(
            f"share_{year}", f"{what.capitalize()}, {year}", own, PERCENT, extent=ahead, strong=True, footnote=footnote
        )
        by_origin = pick(rows == row, shown, by_origin)
    return by_origin
