"""The classical paid-to-paid method."""

from __future__ import annotations

from aoe_engine.methods.amounts import AMOUNT_METHOD_RISKS, PAID, classical_reserve, opening_share, select_ratio
from aoe_engine.methods.loss_base import Base
from aoe_engine.methods.method import LOSSES, Calibration, Indication, Method, Work


def run(work: Work) -> Indication:
    book = work.book
    opening = opening_share(work)
    by_groups = opening.table.option("Weight payments by when the claim opened and closed", "paid_to_paid", "by_groups")
    groups = book.groups["paid"] if by_groups else []
    base = Base(work, opening.table)
    calibration = Calibration(work, "Paid AOE to paid losses", measure=PAID)
    paid = base.paid_aoe(calibration)
    if groups:
        work.exhibit.companions.append(groups[0].table)
        whole, closed, opened = (calibration.take(group) for group in groups[:3])
        weighted = calibration.table.add(
            "weighted_payments", "Weighted payments", whole + (closed + opened) / 2, book.money
        )
        losses = base.loaded(calibration, weighted, "paid")
    else:
        losses = base.paid(calibration)
    return classical_reserve(base, *select_ratio(calibration, paid, losses), opening)


METHOD = Method(
    id="paid_to_paid",
    name="Paid to paid",
    summary="Applies the ratio of paid AOE to paid losses to pure IBNR, and part of it to the other unpaid losses.",
    assumes="The book is in a steady state, and handling cost is in proportion to the size of a claim.",
    misleads=AMOUNT_METHOD_RISKS,
    run=run,
    triangles=LOSSES,
    is_ratio_to_payments=True,
    is_ratio_of_balances=True,
)
