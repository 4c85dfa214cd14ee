"""A waterfall as a table and a chart."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from aoe_engine.engagement.causes import (
    EXPERIENCE,
    NEW_AGES,
    NEW_CLAIMS,
    NEW_ORIGIN,
    PAYMENTS,
    PRIOR,
    RELEASE,
    UNIT_COST,
    Steps,
)
from aoe_engine.exhibit.block import Axis
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.expression import lift
from aoe_engine.exhibit.formats import Format
from aoe_engine.exhibit.functions import minimum, pick, shifted
from aoe_engine.exhibit.table import Exhibit

_ALWAYS = (PRIOR, PAYMENTS, NEW_ORIGIN, NEW_CLAIMS, EXPERIENCE, UNIT_COST)


def add_waterfall(
    exhibit: Exhibit,
    steps: Steps,
    money: Format,
    notes: Sequence[str],
    title: str = "From the prior reserve to this one",
    end: str = "Reserve now",
) -> None:
    """Add the table to an exhibit. Steps of zero are left out, except those that every review has."""
    shown = {cause: change for cause, change in steps.items() if change or cause in _ALWAYS}
    axis = Axis("Step", [*(cause.label for cause in shown), end])
    table = exhibit.columns("waterfall", title, axis)
    is_end = np.arange(len(shown) + 1)[:, None] == len(shown)
    about = "From running the review again, one change at a time, and so figures with no formula."
    change = table.add("amount", "Amount", np.array([[*shown.values(), 0.0]]).T, money, extent=~is_end, about=about)
    change.snapshot = True
    so_far = change.T.sum(1, np.tri(len(axis.labels), dtype=bool))
    level = table.add("reserve", "Reserve", so_far, money, strong=True, footnote="the sum of (1) so far")
    if RELEASE in shown:
        table.notes.append(
            f"{RELEASE.label}: with claims as expected, the base of a method on amounts runs off faster or "
            "slower than its "
            "reserve is paid."
        )
    if NEW_AGES in shown:
        table.notes.append(
            f"{NEW_AGES.label}: with claims as expected, the effect of measuring the patterns at today's "
            "ages, and of having "
            "placed the payments and the new claims within a year."
        )
    table.notes += [*dict.fromkeys(notes), "The order of the steps affects how the whole is shared among them."]
    is_level = is_end | (np.arange(len(axis.labels))[:, None] == 0)
    foot = pick(is_level, 0.0, minimum(level, shifted(level, 0, 0.0)))
    series = [
        Series("", foot, "gap"),
        Series("Reserve", pick(is_level, level, 0.0)),
        Series("Up", pick(~is_level & (change.value > 0), change, 0.0)),
        Series("Down", pick(~is_level & (change.value < 0), lift(0.0) - change, 0.0)),
    ]
    table.charts.append(Chart("Change in the reserve", Axis("", axis.labels), series, money, lying=True))
