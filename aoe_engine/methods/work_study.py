"""Spalla's method: the cost of each transaction from a study of the time that it takes."""

from __future__ import annotations

import numpy as np

from aoe_engine.claims.activity import KIND_AXIS, KINDS
from aoe_engine.exhibit.block import Block, Inputs
from aoe_engine.exhibit.expression import Expr
from aoe_engine.exhibit.formats import FACTOR, NUMBER, PERCENT
from aoe_engine.exhibit.functions import total
from aoe_engine.exhibit.gaps import lacking, refused
from aoe_engine.exhibit.needs import Need, needs_of, require
from aoe_engine.exhibit.terms import Cell
from aoe_engine.methods.costing import COUNT_METHOD_RISKS, price_transactions, trend_to_latest
from aoe_engine.methods.method import COUNTS, Calibration, Indication, Method, Work

UNEXPLAINED = 0.20  # how far the study's cost may be from the latest paid AOE before that counts as a bias


def run(work: Work) -> Indication:
    book, exhibit = work.book, work.exhibit
    exhibit.companions.append(book.trend.table)
    rates = exhibit.figures("settings", "Cost of an hour")
    hourly = rates.add(
        "loaded_hourly_cost",
        "Loaded hourly cost",
        None,
        NUMBER,
        inputs=Inputs.at(book.segment, "work_study", "hourly_cost"),
    )
    hourly.about = "Pay and overhead for an hour of claim work, in whole currency units."
    scaled = rates.option("Scale the costs to the latest paid AOE", "work_study", "scale_to_paid")
    study = exhibit.columns("hours", "Time study", KIND_AXIS)
    study.hint = "Hours for one transaction of each kind. Reports, payments and closings need a figure, if only 0."
    hours = study.add(
        "hours", "Hours", None, NUMBER, inputs=Inputs.down(book.segment, ("work_study", "hours"), list(KINDS))
    )
    cost = study.add("cost", "Cost", hours * hourly / book.units, book.cost)
    counted = np.array([[kind in book.history.counts] for kind in KINDS])
    hours.pinned = hours.typed & ~counted
    require(
        lacking(hours, "Hours per transaction", np.arange(len(KINDS))[:, None] < 3),
        lacking(hourly, "The loaded hourly cost"),
        refused(
            hours,
            "no_counts",
            (hours.value > 0) & ~counted,
            "The data has none of these, and no rate is typed for them.",
        ),
        needs_of(lambda: book.run_off),
    )
    costs = {kind: cost[row, 0] for row, kind in enumerate(KINDS) if (hours.known & counted)[row, 0]}

    calibration = Calibration(work, "How much of paid AOE the study explains")
    explained = _share_explained(calibration, costs)
    work.drivers = costs
    hourly_cost: Expr = hourly
    if scaled:
        latest = Cell(explained, explained.shape[0] - 1)
        unusable = Need("To scale the costs: the counts of the latest year with paid AOE, and costs above 0.", latest)
        require(work.lacks_paid_aoe() or ([] if latest.value > 0 else [unusable]))
        scale = rates.add("scale", "Scale", 1 / explained[-1, 0], FACTOR)
        costs = {kind: each * scale for kind, each in costs.items()}
        hourly_cost = hourly * scale
    elif abs((share := explained.value[-1, 0]) - 1) > UNEXPLAINED:
        key = "unexplained" if share < 1 else "overexplained"
        work.conditions[key] = f"the study explains {share:.0%} of the latest paid AOE."
    return price_transactions(work, costs)._replace(hourly_cost=hourly_cost)


def _share_explained(calibration: Calibration, costs: dict[str, Expr]) -> Block:
    """Add each year's work, costed at the study's rates, as a share of its trended paid AOE."""
    book, table = calibration.work.book, calibration.table
    paid = calibration.paid_aoe()
    implied = total(cost * calibration.take(book.history.counts[kind]) for kind, cost in costs.items())
    at_study = table.add("cost_by_the_study", "Cost at the study's rates", implied, book.money)
    to_latest = trend_to_latest(calibration, book.past_trend)
    return table.add("share_explained", "Share explained", at_study / (paid * to_latest), PERCENT, strong=True)


METHOD = Method(
    id="work_study",
    name="Work study (Spalla)",
    summary="Costs each transaction from its measured hours and a loaded hourly cost.",
    assumes="The study's times are typical, and the hourly cost carries all overhead and idle time.",
    misleads={
        "unexplained": "Understates by the part of paid AOE that the study does not explain, unless scaled to it.",
        "overexplained": "Overstates where the study's costs come to more than was paid, unless scaled to that.",
        **{key: text for key, text in COUNT_METHOD_RISKS.items() if key != "one_year"},
    },
    run=run,
    triangles=(*COUNTS, "transaction_counts"),
    prices_counts=True,
)
