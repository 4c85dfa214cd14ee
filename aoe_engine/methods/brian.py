"""Brian's method: every kind of transaction costs the same."""

from __future__ import annotations

from aoe_engine.claims.activity import KINDS
from aoe_engine.exhibit.functions import total
from aoe_engine.methods.costing import (
    COUNT_METHOD_RISKS,
    add_up,
    calibrate,
    cost_grid,
    cost_levels,
    require_counts_and_expense,
)
from aoe_engine.methods.method import COUNTS, Indication, Method, Work

_COUNTED = ("report", "payment", "closing", "maintenance", "reopening")


def run(work: Work) -> Indication:
    book = work.book
    work.exhibit.companions.append(book.trend.table)
    require_counts_and_expense(work, isinstance(book.segment.brian.unit_cost, float))
    kinds = [kind for kind in _COUNTED if kind in book.history.counts]
    unit = calibrate(work, dict.fromkeys(kinds, 1.0), "brian")
    if "reopening" not in kinds:
        unit.calibration.table.notes.append(f"{KINDS['reopening'].many} are left out: the data has none.")
    table, index = cost_levels(work, book.trend, "Cost of a transaction in each future year")
    cost = table.add("cost_per_transaction", "Cost per transaction", unit.rate.selected * index, book.cost)
    expense = total(book.future_work[kind] for kind in kinds) * cost
    return add_up(work, {"Expense": cost_grid(work, "expense", "Future expense", expense)})


METHOD = Method(
    id="brian",
    name="Brian",
    summary="Counts reports, payments, closings, reopenings and years open, each at the same cost.",
    assumes="Every kind of transaction takes the same work, and so does keeping a claim open for a year.",
    misleads={"long_tail": "Overstates where many claims stay open for years with little done.", **COUNT_METHOD_RISKS},
    run=run,
    triangles=(*COUNTS, "transaction_counts", "reopened_counts"),
    prices_counts=True,
)
