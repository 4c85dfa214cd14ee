"""The pages on which the pool's split, the unit costs and the trend are reviewed for all the segments."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from aoe_engine.engagement.decisions.side_by_side import (
    add_ratio,
    add_reserves,
    by_segment,
    company_average,
    of_each,
    with_every_method,
)
from aoe_engine.exhibit.block import Axis
from aoe_engine.exhibit.expression import UNKNOWN
from aoe_engine.exhibit.formats import COUNT, PERCENT, RATIO, uncapitalised
from aoe_engine.exhibit.functions import join
from aoe_engine.exhibit.gathering import gather_inputs
from aoe_engine.exhibit.lazy import Staged
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.exhibit.terms import Cell
from aoe_engine.methods import METHODS
from aoe_engine.methods.method import Calibration, Method
from aoe_engine.project.company import selection_at
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.company_rows import CompanyRows
from aoe_engine.results.pool import why_not_split
from aoe_engine.results.study import Study

_YEARS_SHOWN = 7
_FEWEST_YEARS = 3  # to fit a rise to


def split_by_segment(analysis: Analysis) -> Staged[Exhibit]:
    studies, money = (yield from with_every_method(analysis)), analysis.money
    exhibit = Exhibit("split", "The split by segment", analysis.project, None)
    keys = next((table for table in analysis.pool.exhibit.tables if table.key == "pool.keys"), None)
    if keys is None:
        return exhibit
    table = by_segment(exhibit, "parts", "Each segment's part of the expense")
    table.options = keys.options
    table.notes += filter(None, [why_not_split(analysis.project, analysis.pool)])
    if analysis.project.pool.basis == "transactions":
        table.notes.append(
            "If each segment's weights are its real costs, let them count in full, not only in proportion."
        )
    [typed] = keys.blocks
    cells = [Cell(typed, row) for row in range(len(studies))]
    gather_inputs(table, typed.key, typed.name, cells, typed.format, about=typed.about)
    paid = table.add("paid", "Latest paid AOE", of_each(studies, lambda each: each.paid_aoe[-1, 0]), money, total=True)
    table.add("part", "Its part", paid / table.total(paid), PERCENT, total=True)
    reports = of_each(studies, lambda study: study.book.calendar["reported_claims"][-1, 0])
    if reports.known.any():
        reported = table.add("reported", "Claims reported", reports, COUNT, total=True)
        add_ratio(table, "per_claim", "AOE for each", paid, reported, studies[0].book.cost)
    payments = of_each(studies, lambda study: study.book.calendar["paid_losses"][-1, 0])
    if payments.known.any():
        table.add("to_losses", "AOE ÷ paid losses", paid / payments, PERCENT)
    add_reserves(table, analysis)
    return exhibit


def past_rise(study: Study) -> float:
    """Fit the yearly rise of the unit cost to the years that are not struck out. It is NaN with too few of them."""
    runs = (run for run in study.runs.values() if run.indication and run.method.prices_counts)
    found = next((each for run in runs for each in run.work.calibrations if each.path[-1:] == ("unit_cost",)), None)
    if not (found and found.rate):
        return np.nan
    sample = found.rate.sample
    costs = (study.paid_aoe[found.rows, 0] / sample.denominator).value[:, 0]
    used = (sample.exist & ~sample.struck)[:, 0] & (costs > 0)
    if used.sum() < _FEWEST_YEARS:
        return np.nan
    years = -study.book.time.years_to_latest()[found.rows]
    return float(np.expm1(np.polyfit(years[used], np.log(costs[used]), 1)[0]))


def costs_and_trend(analysis: Analysis) -> Staged[Exhibit]:
    studies = yield from with_every_method(analysis)
    exhibit = Exhibit("costs", "Unit costs and trend", analysis.project, None)
    if any(method.prices_counts for method in analysis.methods_in_use):
        _add_trend(exhibit, studies)
    relied_on = {run.method.id for study in studies for run, _ in study.relied_on}
    for method in METHODS:
        if method.id in relied_on:
            yield
            _add_rates(exhibit, method, studies)
    return exhibit


def _add_trend(exhibit: Exhibit, studies: Sequence[Study]) -> None:
    rows = CompanyRows(exhibit.owner, "trend")
    table = exhibit.columns("trend", "The yearly rise in the cost of claim work", rows.axis)
    if rows.has_company:
        table.hint = "Type the company's trend in the first row. Type in a segment's row only if that has its own."
    in_force = rows.below_the_company(of_each(studies, lambda study: study.book.trend))
    table.add("trend", "Trend", in_force, RATIO, inputs=rows.inputs((), ["trend"]), strong=True)
    rises = np.array([[past_rise(study)] for study in studies])
    if not np.isnan(rises).all():
        about = "A line fitted to the logarithms of the past years' unit costs."
        table.add(
            "past_rise", "Fitted to past years", rows.below_the_company(join([rises], 0)), RATIO, about=about
        ).snapshot = True


def _add_rates(exhibit: Exhibit, method: Method, studies: Sequence[Study]) -> None:
    """Add the table of a method's rate by calendar year, with the selection, for the segments that have one."""
    found: dict[str, Calibration] = {}
    for study in studies:
        run = study.run(method)
        if run.indication and run.work.calibrations:
            found[study.book.segment.name] = run.work.calibrations[0]
    rates = [each.rate for each in found.values() if each.rate]
    if not rates:
        return
    first, name = next(iter(found.values())), rates[0].selected.name.removeprefix("Selected ")
    axis = Axis("Segment", list(found), kind="list")
    table = exhibit.columns(method.id, f"{method.name}: {uncapitalised(name)} by calendar year", axis)
    if selection_at(first.path):
        company_average(table, "Average of the years", *map(str, first.path))
    if method.prices_counts:
        table.hint = "Paid AOE for a unit of work, at the latest year's cost level. A steady row bears the trend out."
    years = sorted({year for each in found.values() for year in each.years})
    if len(years) > _YEARS_SHOWN:
        table.notes.append(f"The years before {years[-_YEARS_SHOWN]} are on each segment's own page.")
    if any(rate.sample.struck.any() for rate in rates):
        table.notes.append(
            "A year that is struck out is not averaged: you struck it out, or it also paid for origins before the "
            "triangles."
        )
    for year in years[-_YEARS_SHOWN:]:
        places = [each.years.index(year) if year in each.years else None for each in found.values()]
        pairs = list(zip(rates, places))
        ratios = join([UNKNOWN if at is None else rate.sample.ratios[at, 0] for rate, at in pairs], 0)
        column = table.add(str(year), str(year), ratios, rates[0].selected.format)
        column.struck = np.array([[at is not None and bool(rate.sample.struck[at, 0])] for rate, at in pairs])
    cells = [Cell(rate.selected) for rate in rates]
    gather_inputs(table, "selected", "Selected", cells, rates[0].selected.format, strong=True)
