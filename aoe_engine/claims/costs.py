"""The weights of the kinds of work, as typed or as the typed shares of the cost give them; and the trend of costs."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import numpy as np

from aoe_engine.claims.activity import KIND_AXIS, KINDS
from aoe_engine.exhibit.block import Block, Inputs
from aoe_engine.exhibit.expression import UNKNOWN, Expr
from aoe_engine.exhibit.formats import COUNT, NUMBER, PERCENT, RATIO
from aoe_engine.exhibit.functions import divide, first_known, join, maximum, pick
from aoe_engine.exhibit.table import Columns, Exhibit

UNITS_OF_WORK = ("payment", "closing", "report", "maintenance", "reopening", "revision")
"""The first of these that has weight is a segment's unit of work."""


def add_trends(exhibit: Exhibit) -> tuple[Block, Block]:
    """Add the trend of future costs, and that which brings past costs to the latest year."""
    segment, table = exhibit.owner, exhibit.figures("trend", "Cost trend")
    about = "The yearly rise in the cost of claim work."
    trend = table.add("trend", "Trend", 0.0, RATIO, inputs=Inputs.at(segment, "trend"), about=about)
    trend.flag("trend_not_reviewed", segment.trend is None, "Not yet reviewed. Type a trend, even if it is 0%.")
    about = "It brings earlier years' costs to the level of the latest. Unless typed, it is the trend."
    past = table.add("past_trend", "Past trend", trend, RATIO, inputs=Inputs.at(segment, "past_trend"), about=about)
    past.idle = not past.typed.any()
    return trend, past


def add_weights(exhibit: Exhibit, latest_work: Callable[[], Mapping[str, Expr]]) -> Block:
    """Add the weights. `latest_work` gives the latest year's count of each kind, which typed shares are set against."""
    segment, table = exhibit.owner, exhibit.columns("weights", "Relative weights", KIND_AXIS)
    typed = Inputs.down(segment, ("weights",), list(KINDS))
    if segment.cost_shares.typed:
        table.hint = "The typed shares set the weights. Clear them all to type weights instead."
        weights = _from_shares(table, typed, latest_work())
    else:
        table.hint = "How much work each kind of transaction takes. Only the proportions matter."
        weights = table.add("weight", "Weight", None, NUMBER, inputs=typed)
    weights.idle_rows = frozenset(np.flatnonzero(weights.value == 0).tolist())
    return weights


def _from_shares(table: Columns, typed_weights: Inputs, latest: Mapping[str, Expr]) -> Block:
    work = table.add("work", "Latest year's work", join([latest.get(kind, UNKNOWN) for kind in KINDS], 0), COUNT)
    typed, is_counted = Inputs.down(table.exhibit.owner, ("cost_shares",), list(KINDS)), work.value > 0
    shares = table.add("share", "Share of the cost", None, PERCENT, inputs=typed)
    is_left = ~shares.typed & is_counted
    by_weights = pick(is_left, typed_weights.values * work, 0.0)
    shares.fill(divide(maximum(0, 1 - shares.sum(0, shares.typed)) * by_weights, by_weights.sum(), 0.0))
    shares.keep_calculated()
    shares.rests_on("the latest year has the same kinds of work", lambda: work <= 0)
    shares.footnote = "input; the kinds that are not typed divide what is left, as their earlier weights would"
    reason = "Left out: the latest year has none of this work, so the other shares are scaled up."
    shares.flag("share_without_counts", (shares.value > 0) & ~is_counted, reason, serious=True)
    whole = table.total(shares)
    reason = "The shares do not add up to 100%, so each is scaled to make that."
    whole.flag("shares_not_whole", abs(whole.number - 1) > 0.0051, reason, serious=True)
    cost = pick(is_counted, shares / work, 0.0)
    rows = (list(KINDS).index(kind) for kind in UNITS_OF_WORK)
    unit = next((row for row in rows if cost.value[row, 0] > 0), None)
    if unit is not None:
        shares.pinned = shares.typed & (np.arange(len(KINDS))[:, None] <= unit) & (shares.value == 0)
    scaled = first_known(cost / cost[unit, 0], 0.0) if unit is not None else cost
    footnote = "the share ÷ the work, scaled so that the first of an interim payment, a closing and a report is 1"
    return table.add("weight", "Weight", scaled, NUMBER, strong=True, footnote=footnote)
