"""The New York method: the paid-to-paid ratio on the part of each origin that the patterns leave undone."""

from __future__ import annotations

import numpy as np

from aoe_engine.exhibit.block import Block, Inputs
from aoe_engine.exhibit.expression import UNKNOWN
from aoe_engine.exhibit.formats import PERCENT
from aoe_engine.exhibit.functions import divide, minimum, pick
from aoe_engine.exhibit.gaps import lacking
from aoe_engine.exhibit.needs import if_possible, require
from aoe_engine.methods.amounts import AMOUNT_METHOD_RISKS, PAID, in_time, opening_share, select_ratio, split_later
from aoe_engine.methods.loss_base import Base
from aoe_engine.methods.method import COUNTS, LOSSES, Calibration, Indication, Method, Work


def run(work: Work) -> Indication:
    book, time = work.book, work.book.time
    opening = opening_share(work)
    base = Base(work, opening.table)
    calibration = Calibration(work, "Paid AOE to paid losses", measure=PAID)
    ratio, needs = select_ratio(calibration, base.paid_aoe(calibration), base.paid(calibration))

    table = work.exhibit.columns("by_origin", "Reserve by origin", book.origin_years)
    table.hint = "Type over a share to use another pattern. It is kept by the origin's age."
    ultimate_name = "Ultimate losses and DCC" if base.with_dcc else "Ultimate losses"
    ultimate = table.add("ultimate", ultimate_name, base.ultimate, book.money, total=True)
    ages = time.year_ages.tolist()

    def pattern(name: str, field: str, triangle: str) -> Block:
        developed = if_possible(lambda: book.development(triangle))
        derived = minimum(1, developed.pattern_at(np.array([time.valuation]))) if developed else None
        if time.has_prior and field == "paid_pattern":
            paid = 1 - divide(book.losses.unpaid_by_origin, book.losses.ultimate, 0.0)
            derived = pick(time.is_prior, paid, derived or UNKNOWN)
        return table.add(field, name, derived, PERCENT, inputs=Inputs.down(book.segment, ("new_york", field), ages))

    reported = pattern("Share reported", "reporting_pattern", "reported_counts")
    settled = pattern("Share paid", "paid_pattern", "paid_losses")
    if (reported.known & ~reported.typed).any():
        table.notes.append(
            "Where it is not typed, the count pattern stands in for the reporting pattern of final cost."
        )
    require(
        needs,
        lacking(book.losses.ultimate, "Ultimate losses by origin, typed or developed"),
        lacking(book.losses.ultimate_dcc, "Ultimate DCC by origin, typed or developed", base.with_dcc),
        lacking(reported, "The share of final cost reported: typed, or from the reported counts"),
        lacking(settled, "The share paid: typed, or from the paid losses"),
    )
    work.drivers = {"losses_reported": opening, "losses_paid": 1 - opening}
    undone = table.add(
        "share_of_work_left", "Share of work left", opening * (1 - reported) + (1 - opening) * (1 - settled), PERCENT
    )
    by_origin = table.add("reserve", "Reserve", ratio * ultimate * undone, book.money, total=True, strong=True)
    reserve = work.exhibit.figures("reserve", "Reserve").add(
        "reserve", "Reserve", table.total(by_origin), book.money, strong=True
    )
    indication = split_later(work, reserve, lambda exhibit: (by_origin, in_time(work, exhibit, reserve, by_origin)))
    return indication._replace(patterns={each.key: each for each in (reported, settled)})


METHOD = Method(
    id="new_york",
    name="New York",
    summary="Applies the paid-to-paid ratio to each origin's ultimate, for the shares not yet reported and paid.",
    assumes="Expense follows the size of losses: the opening share as they are reported, the rest as they are paid.",
    misleads={key: text for key, text in AMOUNT_METHOD_RISKS.items() if key != "negative_ibnr"},
    run=run,
    triangles=(*COUNTS, *LOSSES),
    is_ratio_to_payments=True,
    is_ratio_of_balances=True,
)
