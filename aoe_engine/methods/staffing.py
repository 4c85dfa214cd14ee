"""Mango and Allen's claim staffing method: the people that the remaining workload needs, and their cost."""

from __future__ import annotations

import numpy as np

from aoe_engine.exhibit.block import Inputs
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.formats import COUNT, NUMBER, TENTHS
from aoe_engine.exhibit.functions import divide, maximum, when
from aoe_engine.exhibit.gaps import refused
from aoe_engine.exhibit.needs import Need, needs_of, require
from aoe_engine.exhibit.table import add_total_row
from aoe_engine.exhibit.terms import Cell
from aoe_engine.methods.costing import COUNT_METHOD_RISKS, add_up, cost_grid, cost_levels, trended_rate
from aoe_engine.methods.method import COUNTS, Calibration, Indication, Method, Work


def run(work: Work) -> Indication:
    book, exhibit, time = work.book, work.exhibit, work.book.time
    exhibit.companions.append(book.trend.table)
    data = exhibit.columns("data", "Claim staff", book.periods)
    data.hint = "The average number of full-time staff in each year. With none, type the two selections below."
    staff = book.calendar_column(data, "staff", "Staff", None, TENTHS)
    floor = Inputs.at(book.segment, "staffing", "minimum_staff")
    minimum = exhibit.figures("settings", "Minimum").add("minimum_staff", "Minimum staff", None, TENTHS, inputs=floor)
    minimum.about = "The fewest staff kept in any year in which claims remain."

    measure = dict.fromkeys(("report", "closing", "maintenance"), 1.0)
    loads = Calibration(work, "Workload per person", "workload", np.flatnonzero(staff.known), measure)
    of_year = time.period_months[:, None] / 12
    reported, closed, pending = (
        loads.take(book.calendar[key]) for key in ("reported_claims", "closed_claims", "open_claims")
    )
    workload = loads.table.add("workload", "Workload", (reported + closed) / of_year[loads.rows] + pending, COUNT)
    per_person = loads.select(
        "workload_per_person",
        "Workload per person",
        workload,
        loads.take(staff),
        TENTHS,
        "staffing",
        "workload",
        "rate",
    )
    costs = Calibration(work, "AOE per person")
    paid, heads = costs.paid_aoe(), costs.take(staff)
    if (of_year[costs.rows] < 1).any():
        heads = costs.table.add("staff_years", "Staff-years", heads * of_year[costs.rows], TENTHS)
    salary = trended_rate(
        costs, "aoe_per_person", "AOE per person", paid, heads, book.past_trend, "staffing", "cost", "rate"
    )
    no_staff = [Need("The number of claim staff in at least one year.", Cell(staff, len(time.calendar_years) - 1))]
    unselected = [*loads.needs(per_person, with_paid_aoe=False), *costs.needs(salary)]
    require(no_staff if unselected and not staff.has_values else unselected, needs_of(lambda: book.run_off))
    work.drivers = measure
    work.ratios += [salary.selected]

    run_off, years = book.run_off, book.reports.years
    future = book.reports.new + run_off.closings + run_off.open_at_end
    load = exhibit.grid(
        "future",
        "Future workload",
        (book.origin_years, years),
        future,
        COUNT,
        extent=book.reports.running,
        projected=True,
    )
    table, index = cost_levels(work, book.trend, "Staff and their cost in each future year")
    to_do = table.add("workload", "Workload", add_total_row(load), COUNT)
    typed = Inputs.across(book.segment, ("staffing", "workload_by_year"), range(1, len(years.labels) + 1))
    capacity = table.add("workload_per_person", "Workload per person", per_person.selected, TENTHS, inputs=typed)
    require(refused(capacity, "no_capacity", capacity.value <= 0, "The workload per person must be above 0."))
    capacity.rests_on("it is above 0", lambda: capacity <= 0)
    people = table.add("staff", "Staff", when(to_do <= 1e-9, 0, maximum(minimum, to_do / capacity)), NUMBER)
    cost = table.add("aoe_per_person", "AOE per person", salary.selected * index, book.money)
    expense = table.add("expense", "Expense", people * cost, book.money, strong=True)
    table.hint = "Type over a year's workload per person where the remaining claims will be harder."
    table.charts.append(Chart("Staff needed", years, [Series("Staff", people)], TENTHS))
    return add_up(work, {"Expense": cost_grid(work, "expense", "Future expense", divide(expense * load, to_do, 0))})


METHOD = Method(
    id="staffing",
    name="Claim staffing (Mango-Allen)",
    summary="Turns future claims reported, closed and open into the staff that they need, at a cost per person.",
    assumes="Staff can be cut in step with the workload, and each person goes on handling as much as selected.",
    misleads=COUNT_METHOD_RISKS,
    run=run,
    triangles=COUNTS,
    prices_counts=True,
)
