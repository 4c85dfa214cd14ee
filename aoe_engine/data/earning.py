"""Origins whose claims have not all occurred yet: the newest in mid-year, and policy years that are still earning."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from aoe_engine.exhibit.arrays import Values
from aoe_engine.exhibit.block import Block, Inputs
from aoe_engine.exhibit.formats import PERCENT
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.project.model import Segment
from aoe_engine.project.timeline import Timeline

_TREATMENTS = {"by_claim_age": "Its own claims' age", "as_whole_years": "Whole years' patterns"}


def _occurred(age: ArrayLike, length: int, term: int, integrals: int) -> Values:
    """The share of an origin's claims that has occurred by an age, or the integral of that share.

    Policies start evenly over `length` months, and claims occur evenly over their `term`. With `integrals` 0 the result
    is the share; with 1, it is the months that those claims have aged in all.
    """
    power = (2 if term else 1) + integrals

    def ramp(start: int) -> Values:
        return np.asarray(np.maximum(np.asarray(age, dtype=float) - start, 0) ** power / math.factorial(power))

    written = ramp(0) - ramp(length)
    return (written - ramp(term) + ramp(term + length)) / (length * term) if term else written / length


class Earning:
    """How much of each origin's claims has occurred, and the table in which the user can type that share.

    With `whole_years`, every origin is projected in full, with the claims that are still to occur.
    """

    def __init__(self, data: Exhibit, time: Timeline, by_policy: bool, whole_years: bool) -> None:
        segment: Segment = data.owner
        self._data, self._segment, self._time = data, segment, time
        self._by_policy, self.whole_years = by_policy, whole_years
        self.term = segment.policy_months if by_policy else 0
        self.by_claim_age = segment.part_years == "by_claim_age"
        ages = time.latest_ages
        is_partial = (self.even_share(ages) < 1) | np.array([self.is_split(age) for age in ages.tolist()])
        is_partial[-1] |= by_policy or segment.earned_share is not None
        self._shares = self._offer(np.flatnonzero(is_partial).tolist()) if is_partial.any() else {}
        self.rows = [] if whole_years else sorted(self._shares)
        """The origin periods that are part earned."""

    def even_share(self, age: ArrayLike, length: int | None = None) -> Values:
        """The share of an origin's claims that has occurred by an age, if they occur evenly."""
        length = length or self._time.origin_months
        if not self.term:
            return np.asarray(np.minimum(np.maximum(age, 0), length) / length)
        return np.where(np.greater_equal(age, length + self.term), 1.0, _occurred(age, length, self.term, 0))

    def mean_age(self, age: ArrayLike, length: int | None = None) -> Values:
        """The mean age, in months, of the claims that have occurred when their origin is of an age above 0."""
        length = length or self._time.origin_months
        return np.asarray(_occurred(age, length, self.term, 1) / self.even_share(age, length))

    def is_split(self, age: int) -> bool:
        """Whether a loss run has told the claims that had occurred by this age from those that came later."""
        time = self._time
        return self.by_claim_age and time.origin_months == 12 and not time.off_cycle and age in self._segment.occurred

    def typed(self, row: int) -> Block | None:
        """An origin's earned share, if the user has typed it."""
        return self._shares[row] if row in self._shares and self._shares[row].typed.any() else None

    def in_use(self, row: int) -> Block | None:
        """The even share of an origin, if anything has had to assume it."""
        share = self._shares[row]
        return share if share.complete and not share.typed.any() and share.number < 1 else None

    def assumed(self, row: int) -> Block:
        """A part-earned origin's share: typed, or else even. It stays empty while nothing has to assume it."""
        share = self._shares[row]
        if not share.complete:
            share.fill(self.even_share(self._time.latest_ages[row]))
            share.keep_calculated()  # a typed share also shapes the origin's pattern
        return share

    def _offer(self, rows: list[int]) -> dict[int, Block]:
        """Add the table of earned shares for these origins, and return each share by its origin's row."""
        data, time, shares = self._data, self._time, dict[int, Block]()
        table = data.figures("earned", "Origins that are part earned" if len(rows) > 1 else "The newest origin")
        if self._by_policy:
            table.option("Months in a policy's term", "policy_months", choices=range(37))
        table.option("A part-earned origin follows", "part_years", choices=_TREATMENTS)
        about = "The share of the origin's claims that had occurred by the valuation date. Unless typed, they are "
        about += "taken to occur evenly"
        about += f", on policies of {self.term} months written evenly." if self.term else "."
        self._shares = shares
        for row in reversed(rows):
            age, is_newest = int(time.latest_ages[row]), row == len(time.origins) - 1
            inputs = Inputs.at(self._segment, *(("earned_share",) if is_newest else ("earned_by_age", age)))
            name = "Earned share" if is_newest else f"Earned share of {time.origins[row]}"
            shares[row] = table.add(
                "earned_share" if is_newest else f"earned_share_{age}", name, None, PERCENT, inputs=inputs, about=about
            )
            if self.is_split(age):
                table.hint = "The loss run measures this for each triangle. Type a share only to override that."
            else:
                self.assumed(row)
        return shares
