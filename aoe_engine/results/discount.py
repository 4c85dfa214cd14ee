"""Discount factors, at a flat rate or from a spot curve."""

from __future__ import annotations

import numpy as np

from aoe_engine.data.tables import future_axis
from aoe_engine.exhibit.block import Block, Inputs
from aoe_engine.exhibit.formats import FINE, RATIO, TENTHS
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.project.model import Project
from aoe_engine.project.timeline import timeline_of


def discount_factors(project: Project, count: int) -> Block:
    """Return a column of discount factors for at least `count` future years. Year k is paid at time k − ½."""
    exhibit = Exhibit("discount", "Discounting", project, None)
    flat = exhibit.figures("rate", "Discount rate").add(
        "flat_rate", "Flat rate", None, RATIO, inputs=Inputs.at(project, "discount", "rate")
    )
    years = np.arange(1, max(count, *project.discount.curve, 1) + 1)
    table = exhibit.columns("curve", "Discount factors", future_axis(timeline_of(project), len(years)))
    table.hint = "Type spot rates for some years to use a curve in place of the flat rate."
    rates = table.add(
        "spot_rate", "Spot rate", None, RATIO, inputs=Inputs.down(project, ("discount", "curve"), years.tolist())
    )
    if rates.typed.any():
        rates.footnote = "input where typed. Between typed rates the curve is a straight line; beyond them it is flat."
        flat.flag("curve_in_use", flat.number != 0, "Not used: the curve takes its place.")
        typed, rows = np.flatnonzero(rates.typed), years - 1
        before = typed[np.maximum(np.searchsorted(typed, rows) - 1, 0)]
        after = typed[np.minimum(np.searchsorted(typed, rows), len(typed) - 1)]
        into = np.where(after > before, (rows - before) / np.maximum(after - before, 1), 0.0)[:, None]
        rates.fill((1 - into) * rates[before, 0] + into * rates[after, 0])
    else:
        rates.fill(flat)
    rates.keep_calculated()  # the curve would run through the typed rate
    wait = table.add(
        "years_to_payment",
        "Years to payment",
        years[:, None] - 0.5,
        TENTHS,
        about="Each year's expense is paid in its middle.",
    )
    factors = table.add("discount_factor", "Discount factor", 1 / (1 + rates) ** wait, FINE)
    for block in (flat, rates, wait, factors):
        block.idle = not rates.value.any()
    return factors
