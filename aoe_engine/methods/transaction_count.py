"""The transaction-count method: the cost of each report, payment and closing, times the number still to come."""

from __future__ import annotations

from functools import partial

import numpy as np

from aoe_engine.claims.activity import KIND_AXIS, KINDS
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.expression import Expr
from aoe_engine.exhibit.formats import COUNT, NUMBER
from aoe_engine.exhibit.functions import spread, total
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.methods.costing import (
    COUNT_METHOD_RISKS,
    calibrate,
    price_transactions,
    require_counts_and_expense,
)
from aoe_engine.methods.method import COUNTS, CalibratedCost, Indication, Method, Work
from aoe_engine.methods.weight_grid import weight_and_trend_grid


def run(work: Work) -> Indication:
    book = work.book
    work.exhibit.companions += [book.weights.table, book.trend.table]
    require_counts_and_expense(work, isinstance(book.segment.transaction_count.unit_cost, float))
    weights = book.weights_in_use(work.rows)
    if by_age := bool(book.segment.age_relativity):
        work.conditions["late_work"] = ""
    unit = calibrate(work, weights, "transaction_count", by_age)

    table = work.exhibit.columns("transaction_costs", "Cost of a transaction today", KIND_AXIS)
    in_use = np.array([[kind in weights] for kind in KINDS])
    shown = table.add("weight", "Weight", book.weights, NUMBER, extent=in_use)
    shown.idle_rows = book.weights.idle_rows | set(np.flatnonzero(~in_use).tolist())
    cost = table.add("cost", "Cost", shown * unit.rate.selected, book.cost, extent=in_use)
    costs = {kind: cost[row, 0] for row, kind in enumerate(KINDS) if kind in weights}
    indication = price_transactions(work, costs, by_age)
    return indication._replace(
        unit=unit,
        paid_by_origin=work.exhibit.annex(partial(_paid_by_origin, work, weights, unit)),
        sensitivity=partial(weight_and_trend_grid, work, weights, unit),
    )


def _paid_by_origin(work: Work, weights: dict[str, Expr], unit: CalibratedCost, exhibit: Exhibit) -> Block | None:
    """Add a table that spreads the latest paid AOE over the origins, by their weighted transactions."""
    book, period = work.book, int(work.rows[-1])
    counts = {kind: book.history.by_origin[kind][:, period] for kind in weights}
    if not unit.paid.has_values or not all(column.complete for column in counts.values()):
        return None
    title = f"Paid AOE of {book.time.period_in_words(period)} by origin"
    table = exhibit.columns("paid_by_origin", title, book.origin_years)
    columns = {kind: table.add(kind, KINDS[kind].many, counts[kind], COUNT, total=True) for kind in weights}
    for kind, column in columns.items():
        column.idle = weights[kind].number == 0
    volume = total(weights[kind] * columns[kind] for kind in weights)
    weighted = table.add("weighted_transactions", "Weighted transactions", volume, COUNT, total=True)
    if book.segment.age_relativity:
        weighted = table.add(
            "weighted_by_age", "Weighted by age", weighted * book.relativities.past[:, period], COUNT, total=True
        )
    return table.add("paid_aoe", "Paid AOE", spread(unit.paid[-1, 0], weighted), book.money, total=True, strong=True)


METHOD = Method(
    id="transaction_count",
    name="Transaction count",
    summary="Prices each report, payment and closing from recent paid AOE, and applies that to those still to come.",
    assumes="Expense follows the number of transactions, whatever a claim's size or age, in the proportions of the "
    "weights; and claims go on being reported and closed as selected.",
    misleads={**COUNT_METHOD_RISKS, "no_transactions": "Without transaction counts, interim payments are left out."},
    run=run,
    triangles=(*COUNTS, "transaction_counts"),
    prices_counts=True,
    takes_weights=True,
)
