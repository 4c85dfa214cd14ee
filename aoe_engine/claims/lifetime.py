"""The work on one claim over its life, by the selected patterns."""

from __future__ import annotations

import numpy as np

from aoe_engine.data.tables import Data
from aoe_engine.development.factors import Developed
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.expression import Expr
from aoe_engine.exhibit.formats import FACTOR
from aoe_engine.exhibit.functions import divide, shifted


def work_by_age(
    data: Data, developed: Developed, open_shares: Block, closing_shares: Block, late_rates: tuple[Expr, Expr]
) -> dict[str, tuple[Block, Block]]:
    """For each kind of transaction, the work per ultimate claim: that done up to each yearly age, and in all."""
    time = data.time
    count, axis = data.ages_measured, open_shares.axes[1]
    assert axis
    ages = time.period_ends[-count:] - time.year_start(time.last_year + 1 - count)
    reported = developed.whole_pattern_at(ages[:, None] - np.arange(0, 12, time.origin_months)).sum(1).T
    exhibit = data.new_exhibit("coverage", "Work covered by the triangles")
    axis = axis._replace(labels=axis.labels[:count])
    life = exhibit.rows("life", "One claim at each age", axis)
    footnote = "the selected reporting pattern"
    reported = life.add("reported", "Reported", reported * (time.origin_months / 12), FACTOR, footnote=footnote)
    opened = life.add("open", "Open", reported * open_shares[0, :count], FACTOR)
    closings = life.add(
        "closings", "Closed in the year", reported - opened - shifted(reported - opened, 1, 0.0), FACTOR
    )
    payments = life.add(
        "payments", "Interim payments in the year", closings / closing_shares[0, :count] - closings, FACTOR
    )
    left, share, rate = opened[0, -1], *late_rates
    years_left = left * divide(1 - share / 2, share, data.ages_followed - count)
    work = {
        "report": ("Reports", reported - shifted(reported, 1, 0.0), 1 - reported[0, -1]),
        "payment": ("Interim payments", payments, rate * years_left),
        "closing": ("Closings", closings, 1 - reported[0, -1] + left),
        "maintenance": ("Claim-years open", (shifted(opened, 1, 0.0) + opened) / 2, years_left),
    }
    so_far = exhibit.rows("by_age", "Work done on one claim, up to each age", axis)
    in_all = exhibit.figures("in_all", "Work done on one claim in all")
    found = {}
    for kind, (name, yearly, beyond) in work.items():
        footnote = "added up along the selected reporting pattern, open shares and closing shares"
        done = so_far.add(kind, name, yearly.sum(1, np.tri(count, dtype=bool)).T, FACTOR, footnote=footnote)
        footnote = "that up to the last age, and what the tail and the claims then open add"
        found[kind] = (
            done,
            in_all.add(f"{kind}_in_all", f"{name} in all", done[0, -1] + beyond, FACTOR, footnote=footnote),
        )
    return found
