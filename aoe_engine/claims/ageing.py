"""The cost of claim work by the age of its origin, after Rahardjo."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from aoe_engine.claims.activity import KINDS, History
from aoe_engine.data.nearest import nearest
from aoe_engine.data.tables import Data, age_axis
from aoe_engine.exhibit.block import Block, Inputs
from aoe_engine.exhibit.expression import UNKNOWN, Expr
from aoe_engine.exhibit.formats import FACTOR, NUMBER
from aoe_engine.exhibit.functions import divide, first_known, pick
from aoe_engine.exhibit.table import Exhibit


class Relativities:
    """The cost of a transaction at each age of its origin, relative to other ages."""

    def __init__(self, data: Data, history: Callable[[], History]) -> None:
        self._time, typed = data.time, data.segment.age_relativity
        self._ages = ages = np.array(sorted({*range(12, 12 * data.ages_selected + 13, 12), *typed}))
        exhibit = data.new_exhibit("age_relativity", "Cost by age of claim")
        table = exhibit.rows("by_age", "Cost of a transaction at each age, against others", age_axis(ages))
        table.hint = (
            "Optional, for the transaction-count method. Type 1.5 at 36 if a transaction takes half as much work "
            "again from the year that ends at 36 months."
        )
        table.notes.append("An age that is not typed takes the nearest younger one's, or else 1.")
        inputs = Inputs.across(data.segment, ("age_relativity",), ages.tolist())
        self.by_age = table.add("relativity", "Relativity", None, NUMBER, inputs=inputs, strong=True)
        self.by_age.footnote = "input, or else the relativity at the age before"
        for at in range(len(ages)):
            self.by_age.fill(self.by_age[0, at - 1] if at else 1.0, at)
        self.means = exhibit.annex(lambda part: self._means(data, history(), part) if typed else {})
        """By kind of transaction, the mean relativity of each calendar period's work."""

    def _means(self, data: Data, history: History, exhibit: Exhibit) -> dict[str, Block]:
        table = exhibit.columns("means", "Mean relativity of past work", data.periods)
        footnote = "the relativities, weighted by each origin's count; with none by origin, the nearest year's"
        found = {}
        for kind, count in history.counts.items():
            work = history.by_origin[kind]
            mean = divide(data.over_origins(work * self.past, data.begun), data.over_origins(work, data.begun), 1)
            mean = first_known(mean, nearest(mean.T, mean.known.T).T, pick(count.value == 0, 1, UNKNOWN))
            found[kind] = table.add(kind, KINDS[kind].many, mean, FACTOR, footnote=footnote)
            found[kind].idle = not (getattr(data.segment.weights, kind) or getattr(data.segment.cost_shares, kind))
        return found

    def _at(self, months_on: np.ndarray) -> Expr:
        """Each origin year's relativity at these numbers of months after the valuation date."""
        ages = self._time.year_ages[:, None] + months_on
        return self.by_age.gather(0, np.searchsorted(self._ages, ages, side="right") - 1, 1.0)

    @property
    def past(self) -> Expr:
        """The relativity of past work, by origin year and calendar period."""
        return self._at(self._time.period_ends - self._time.valuation)

    def future(self, years: int) -> Expr:
        """The relativity of future work, by origin year and future year."""
        return self._at(12 * np.arange(1, years + 1))
