"""The settlement pattern: open shares, closing shares, and the open, closed and transaction counts they project."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from aoe_engine.claims.data import Data, age_axis
from aoe_engine.development.averages import ByAge, average_by_age, fill_from_nearest, nearest
from aoe_engine.development.counts import Reports
from aoe_engine.exhibit.block import Axis, Block
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.expression import UNKNOWN, Expr
from aoe_engine.exhibit.formats import COUNT, PERCENT
from aoe_engine.exhibit.functions import divide, first_known, maximum, minimum, pick, shifted, when
from aoe_engine.exhibit.needs import Need, lacking, require
from aoe_engine.exhibit.table import Exhibit, add_total_row, add_totals
from aoe_engine.exhibit.terms import Cell

_KINDS = ("weighted", "simple")


@dataclass(frozen=True)
class Shares:
    selected: Block
    at_valuation: Block
    """At the ages in step with the valuation date; the same block unless the selection had to be interpolated."""


@dataclass(frozen=True)
class RunOff:
    """By origin year and future year."""

    exhibit: Exhibit
    open_now: Expr
    open_at_start: Expr
    open_at_end: Expr
    closings: Block


def _shares_by_age(data: Data, exhibit: Exhibit, name: str, numerator: Expr, denominator: Expr) -> tuple[ByAge, bool]:
    """Turn a quotient by origin and calendar period into ratios by age. Also says if those ages are off the cycle."""
    time = data.time
    origins = np.arange(len(time.years))[:, None]
    steps = np.arange(len(time.years) + data.segment.open_share.extra_years)
    periods = origins + steps + (time.first_year - time.first_calendar_year)
    last = len(time.calendar_years) - 1
    numerator, denominator = numerator.gather(origins, periods), denominator.gather(origins, periods)
    off_cycle = time.part_year and bool(((numerator / denominator).known & (periods < last)).any())
    ages = 12 * steps + (12 if off_cycle else time.elapsed)
    extent = periods < last if off_cycle else periods == last if time.part_year else periods <= last
    axes, quotient = (data.origin_years, age_axis(ages)), (numerator, denominator)
    return average_by_age(
        exhibit, name, (exhibit.key,), axes, ages.tolist(), quotient, extent, PERCENT, _KINDS
    ), off_cycle


def _at_valuation(data: Data, selected: Block, at_age_zero: float | None) -> Block:
    time = data.time
    ages = time.elapsed + 12 * np.arange(selected.shape[1])
    table = selected.table.exhibit.rows("interpolated", "At the valuation date's ages", age_axis(ages))
    table.notes.append("The latest diagonal is off the cycle, so the selection is interpolated in a straight line.")
    earlier = first_known(shifted(selected, 1), selected if at_age_zero is None else at_age_zero)
    into = time.elapsed / 12
    return table.add(selected.name, (1 - into) * earlier + into * selected, selected.format)


def select_open_shares(data: Data) -> Shares:
    opened = data.triangles["open_counts"]
    what = "Open (or closed) counts by origin: at the valuation date, and at earlier year-ends if known."
    has_open = opened.has_values or data.triangles["closed_counts"].has_values
    require(data.lacks_triangle("reported_counts"), [] if has_open else [Need(what, Cell(opened))])
    exhibit = data.exhibit("open_share", "Open shares")
    shares, off_cycle = _shares_by_age(
        data, exhibit, "Open share", data.by_period("open_counts"), data.by_period("reported_counts")
    )
    shares.ratios.about = "Open claims as a share of reported claims, at each year-end for which both are known."
    table, count = shares.table, len(data.time.years)
    extra = table.option("Years added past the triangle", "open_share", "extra_years", choices=range(61))
    table.option("Use the selected shares unadjusted", "open_share", "unadjusted")
    selected = table.add("Selected open share", shares.by_rule, PERCENT, inputs=shares.inputs, strong=True)
    steps = np.arange(count + extra)
    if (~selected.known & (steps < count)).any():
        table.notes.append("An age with no data takes the nearest age's share.")
        borrowed = first_known(nearest(selected, selected.known), 0.0)
        selected.fill(pick(steps < count, borrowed, UNKNOWN))
    if not selected.complete:
        table.notes.append("Past the triangle, a share that is not typed falls in a straight line to zero.")
        for step in range(count, count + extra):
            left = count + extra - step
            selected.fill(selected[0, step - 1] * left / (left + 1), step)
    table.notes.append("Whatever is open at the last age closes in the following year.")
    shares.chart("Open shares by age", selected)
    return Shares(selected, _at_valuation(data, selected, 1.0) if off_cycle else selected)


def select_closing_shares(data: Data) -> Shares:
    exhibit = data.exhibit("closing_share", "Closing shares")
    opened, transactions = data.by_period("open_counts"), data.by_period("transaction_counts")
    closed = shifted(opened, 1, 0.0) + data.steps("reported_counts") - opened
    axes = (data.origin_years, data.periods)
    past = exhibit.grid("closings", "Closings in past years", axes, closed, COUNT, "Closings", extent=data.begun)
    past.about = "Open at the year's start, plus the claims reported in it, less open at its end."
    too_many = past.flag(past.value > transactions.value + 1e-9, "More closings than transactions: the share is 100%.")
    negative = past.flag(past.value < 0, "Net of reopenings, fewer than none closed: the share is 0%.")
    if too_many or negative:
        past.table.notes.append("For the closing shares, closings are held between zero and the year's transactions.")
    shares, off_cycle = _shares_by_age(
        data, exhibit, "Closing share", maximum(0, minimum(past, transactions)), transactions
    )
    shares.ratios.about = "Closings as a share of payments and closings, in the year that ends at each age."
    table = shares.table
    for averages in table.blocks:
        averages.chosen = averages.chosen & (shares.by_rule.value > 0)
    by_rule = pick(shares.by_rule.value > 0, shares.by_rule, UNKNOWN)
    selected = table.add("Selected closing share", by_rule, PERCENT, inputs=shares.inputs, strong=True)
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
    table.notes.append("Past the last age the share is 100%.")
    shares.chart("Closing shares by age", selected)
    return Shares(selected, _at_valuation(data, selected, None) if off_cycle else selected)


def needs_for_run_off(data: Data) -> list[Need]:
    opened = data.triangles["open_counts"]
    latest = data.time.evaluated == data.time.valuation
    gaps = lacking(opened, "Open counts on the latest diagonal", latest) if opened.has_values else []
    return [*data.impossible_counts, *gaps]


def age_steps(data: Data, count: int) -> np.ndarray:
    """By origin year, the place of its age among the valuation date's ages: now, and after each of `count` years."""
    return np.arange(len(data.time.years))[::-1, None] + np.arange(count + 1)


def project_run_off(data: Data, reports: Reports, shares: Shares) -> RunOff:
    exhibit = data.exhibit("run_off", "Projected claim counts")
    count = len(reports.years.labels)
    ends = Axis(
        "Year-end", [data.time.period_labels[-1] if data.time.elapsed == 12 else "Latest", *reports.years.labels]
    )
    steps = age_steps(data, count)
    alive = steps < shares.at_valuation.shape[1]
    selected, reported, new = shares.at_valuation.gather(0, steps, 0.0), reports.reported, reports.new
    axes, later = (data.origin_years, ends), np.arange(count + 1) > 0
    share = exhibit.grid(
        "shares", "Projected open shares", axes, None, PERCENT, "Open share", extent=alive, projected=later
    )
    opened = exhibit.grid("open", "Projected open counts", axes, None, COUNT, "Open", extent=alive, projected=later)
    opened.fill(data.by_period("open_counts")[:, -1], 0)
    share.fill(divide(opened[:, 0], reported[:, 0], selected[:, 0]), 0)
    unadjusted = data.segment.open_share.unadjusted
    if not unadjusted:
        share.about = share.footnote = "The origin's own share a year before × the selected share ÷ the one before it."
    shape = divide(selected, shifted(selected, 1), 0.0)
    for year in range(1, count + 1):
        before, reported_before = opened[:, year - 1], reported[:, year - 1]
        follows = when(reported_before.equals(0), selected[:, year], before / reported_before * shape[:, year])
        share.fill(selected[:, year] if unadjusted else follows, year)
        opened.fill(minimum(share[:, year] * reported[:, year], before + new[:, year - 1]), year)
    if (share.value * reported.value > opened.value + 1e-9)[:, 1:].any():
        opened.table.notes.append(
            "Some open counts are capped at the previous count plus new reports; the next share follows the capped one."
        )
    if (reported.value[:, 0] == 0).any():
        share.table.notes.append("An origin with no reported claims takes the selected shares as they are.")
    if (shares.at_valuation.value[:, :-1] == 0).any():
        share.table.notes.append("Once a selected share is 0%, every claim closes in the year.")
    total_open = add_total_row(opened)
    opened.table.charts.append(Chart("Open claims", ends, [Series("Open", total_open)], COUNT))

    at_start, at_end = opened[:, :-1], opened[:, 1:]
    closings = projection(data, reports, exhibit, "closings", "Closings", at_start + new - at_end)
    return RunOff(exhibit, opened[:, 0], at_start, at_end, closings)


def projection(data: Data, reports: Reports, exhibit: Exhibit, key: str, name: str, counts: Expr) -> Block:
    """A table of counts by origin year and future year, with its totals."""
    axes, title = (data.origin_years, reports.years), f"Projected {name.lower()}"
    block = exhibit.grid(key, title, axes, counts, COUNT, name, extent=reports.running, projected=True)
    add_totals(block)
    return block
