"""The row "Prior": the origins before the first. It counts in each year's work and in what is open, never by age."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from aoe_engine.data.nearest import nearest
from aoe_engine.exhibit.block import Axis, Block, Inputs
from aoe_engine.exhibit.expression import UNKNOWN, Expr, aggregate
from aoe_engine.exhibit.formats import COUNT, Format
from aoe_engine.exhibit.functions import first_known, maximum, pick, shifted
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.project.data import TRIANGLES, WHOLES_AND_PARTS


def prior_rows(data: Exhibit, periods: Axis, years: Sequence[int], money: Format) -> dict[str, Block]:
    """Add the table of the prior origins' figures by calendar period, and return its rows by triangle name."""
    table = data.rows("prior", "Prior origins", periods)
    table.hint = (
        "For origins older than the triangles, as at each year's end. The latest open count and case reserves matter "
        "most; totals to date may start from any level, since only their movement counts. Transactions, "
        "reopenings and revisions are each for one year alone."
    )
    table.notes.append("Where a figure is not given, the prior origins are taken not to have moved.")
    rows = {}
    for name, kind in TRIANGLES.items():
        inputs = Inputs.across(data.owner, ("prior_origins", name), years)
        rows[name] = table.add(name, kind.title, None, COUNT if kind.is_count else money, inputs=inputs)
    for whole, first, second in ([rows[name] for name in names] for names in WHOLES_AND_PARTS):
        for block, derived in ((whole, first + second), (first, whole - second), (second, whole - first)):
            block.fill(pick(derived.known, derived, UNKNOWN))
    return rows


def without_gaps(rows: dict[str, Block]) -> dict[str, Expr]:
    """Give the prior origins' rows a figure in every period, so that a gap shows no movement and spoils no total."""

    def held(name: str, otherwise: Expr | float = 0.0) -> Expr:
        """A row with its gaps filled from the nearest period, or `otherwise` if it is empty."""
        return first_known(nearest(rows[name], rows[name].known), otherwise + np.zeros(rows[name].shape))

    opened, case = held("open_counts"), held("case_reserves")
    reported = held("reported_counts", held("closed_counts") + aggregate("MAX", opened, 1))
    paid, paid_dcc = held("paid_losses", held("reported_losses")), held("paid_dcc")
    closed = reported - opened
    closings = first_known(maximum(0, closed - shifted(closed, 1)), 0.0)
    return {
        "reported_counts": reported,
        "open_counts": opened,
        "closed_counts": closed,
        "transaction_counts": first_known(rows["transaction_counts"], closings),
        "reopened_counts": first_known(rows["reopened_counts"], 0.0),
        "revision_counts": first_known(rows["revision_counts"], 0.0),
        "paid_losses": paid,
        "case_reserves": case,
        "reported_losses": paid + case,
        "closed_losses": held("closed_losses", paid),
        "paid_dcc": paid_dcc,
        "reported_dcc": held("reported_dcc", paid_dcc),
    }
