"""One-off expense, such as a severance, which is taken out of the paid AOE that the methods use."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from aoe_engine.exhibit.block import Axis, Block, Inputs
from aoe_engine.exhibit.expression import Expr
from aoe_engine.exhibit.functions import join, maximum, total
from aoe_engine.exhibit.table import Columns, Exhibit
from aoe_engine.project.edits import Path, value_at
from aoe_engine.project.model import OneOffs
from aoe_engine.project.timeline import Timeline

TAKEN_OUT = "one_offs"
"""The key of the table that lists the adjustments, and of the column that has them by calendar period."""
NOT_USED = "one_off_not_used"


def adjustments(one_offs: OneOffs) -> list[tuple[str, str, float]]:
    """List each adjustment's period, reason and amount, in the order of the periods."""
    return [(period, reason, amount) for period in sorted(one_offs) for reason, amount in one_offs[period].items()]


def months_of(label: str, time: Timeline) -> range:
    """The month-ends, up to the valuation date, that paid AOE under the label of a year, quarter or month is for."""
    start = time.year_start(int(label[:4]))
    if label[5:]:
        length = 3 if label[5] == "Q" else 1
        end = start + length * int(label[6:])
    else:
        length, end = 12, start + (12 if time.aoe_to_date else time.elapsed)
    return range(end - length + 1, min(end, time.valuation) + 1)


def shares_by_period(labels: Sequence[str], time: Timeline) -> np.ndarray:
    """For each calendar period (down), the share of each label's months (across) that lie in it."""
    months = [months_of(label, time) for label in labels]
    before, last = np.array([each.start - 1 for each in months]), np.array([each.stop - 1 for each in months])
    ends = time.period_ends[:, None]
    inside = np.minimum(last, ends) - np.maximum(before, ends - time.period_months[:, None])
    return np.asarray(np.maximum(inside, 0) / np.maximum(last - before, 1))


def by_period(column: Expr, labels: Sequence[str], time: Timeline) -> Expr:
    """Add up a column by calendar period. A row that straddles two periods is split by its months."""

    def part(row: int, share: float) -> Expr:
        return column[row, 0] if share == 1 else column[row, 0] * share

    shares = shares_by_period(labels, time).tolist()
    return join([total(part(row, share) for row, share in enumerate(each) if share) for each in shares], 0)


def take_out(exhibit: Exhibit, path: Path, table: Columns, paid: Block, time: Timeline) -> Expr:
    """List the adjustments that are held at a path, add them to a table by period, and return `paid` less them."""
    listed = adjustments(value_at(exhibit.owner, path))
    periods = [period for period, _, _ in listed]
    rows = Axis("Adjustment", [f"{period}: {reason}" for period, reason, _ in listed], kind="list")
    inputs = Inputs(np.array([[amount] for _, _, amount in listed]), lambda row, _: (*path, *listed[row][:2]))
    amounts = exhibit.columns(TAKEN_OUT, "One-off expense", rows).add(
        "amount", "One-off expense", None, paid.format, inputs=inputs
    )
    taken = table.add(
        TAKEN_OUT,
        "Less one-offs",
        by_period(amounts, periods, time),
        paid.format,
        extent=paid.known,
        footnote="the one-off expense of the period",
    )
    falls_in = shares_by_period(periods, time) > 0
    amounts.flag(
        NOT_USED,
        ~(falls_in & paid.known).T.any(1, keepdims=True),
        "Not used: there is no paid AOE for that period to take it out of.",
        serious=True,
    )
    amounts.flag(
        "one_off_too_large",
        (falls_in & (taken.value > paid.value)).T.any(1, keepdims=True),
        "This takes out more than all the AOE that was paid in the period. Check its units.",
        serious=True,
    )
    return maximum(0, paid - taken)
