"""The ledger's accounts by calendar period, for the pages that lead from the ledger to the paid AOE that is used."""

from __future__ import annotations

import numpy as np

from aoe_engine.data.one_offs import shares_by_period
from aoe_engine.exhibit.expression import UNKNOWN, Expr
from aoe_engine.exhibit.functions import first_known, join, pick
from aoe_engine.project.timeline import timeline_of
from aoe_engine.results.analysis import Analysis
from aoe_engine.results.pool import category_key


def paid_by_account(analysis: Analysis) -> list[Expr]:
    """Return what was paid in each account, by calendar period. It is unknown where the account has no figure."""
    time, tables = timeline_of(analysis.project), {table.key: table for table in analysis.pool.exhibit.tables}
    sources = []
    for key in ("pool.paid", "pool.ledger"):
        if key in tables:
            blocks = {block.key: block for block in tables[key].blocks}
            axis = tables[key].blocks[0].axes[0]
            labels = axis.labels if axis and key == "pool.ledger" else [str(year) for year in time.calendar_years]
            sources.append((blocks, shares_by_period(labels, time)))
    return [
        first_known(*(_by_period(blocks[key], shares) for blocks, shares in sources if key in blocks))
        for key in map(category_key, analysis.project.pool.categories)
    ]


def _by_period(column: Expr, shares: np.ndarray) -> Expr:
    """Add up a column's known rows by period, given the share of each row (across) that lies in each period."""
    inside = (shares > 0) & column.known.T
    parts = pick(shares == 1, column.T, column.T * shares)
    return pick(inside.any(1, keepdims=True), parts.sum(1, inside), UNKNOWN)


def account_totals(analysis: Analysis) -> tuple[Expr, Expr] | None:
    """Return, by calendar period, the total of all the accounts and the part of it that is not AOE."""
    if not analysis.project.pool.categories:
        return None
    paid = join(paid_by_account(analysis), 1)
    shares = analysis.pool.exhibit.table("categories").blocks[0].T
    has_any = paid.known.any(1, keepdims=True)
    not_aoe = (paid * (1 - shares)).sum(1, paid.known)
    return pick(has_any, paid.sum(1, paid.known), UNKNOWN), pick(has_any, not_aoe, UNKNOWN)
