"""A segment's book of claims: every stage that can be worked out before expense comes in, each when first asked for."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from aoe_engine.claims import activity, settlement
from aoe_engine.claims.activity import KIND_AXIS, KINDS, History
from aoe_engine.claims.data import Data
from aoe_engine.claims.settlement import RunOff, Shares
from aoe_engine.development.counts import Reports, project_reports
from aoe_engine.development.factors import DEVELOPED, Developed, develop
from aoe_engine.development.ultimates import Losses, select_ultimates
from aoe_engine.exhibit.block import Block, Inputs
from aoe_engine.exhibit.expression import Expr
from aoe_engine.exhibit.formats import COUNT, NUMBER, PERCENT, RATIO
from aoe_engine.exhibit.functions import divide, maximum, pick
from aoe_engine.exhibit.needs import if_possible, needs_of, require, stage
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.project.model import Project, Segment


class Book(Data):
    """A `stage` raises `Missing` if the data does not allow it."""

    def __init__(self, project: Project, segment: Segment) -> None:
        super().__init__(project, segment)
        exhibit = self.exhibit("assumptions", "Weights and trend")
        weights = exhibit.columns("weights", "Relative weights", KIND_AXIS)
        weights.hint = "How much work each kind of transaction takes. Only the proportions matter."
        self.weights = weights.add("Weight", None, NUMBER, inputs=Inputs.down(segment, ("weights",), list(KINDS)))
        self.trend = exhibit.figures("trend", "Cost trend").add(
            "Trend", 0.0, RATIO, inputs=Inputs.at(segment, "trend"), about="The yearly rise in the cost of claim work."
        )
        self.trend.flag(segment.trend is None, "Not yet reviewed. Type a trend, even if it is 0%.")
        self.earned = self._earned_share()
        self._developed: dict[str, Developed] = {}

    @cached_property
    def developed(self) -> dict[str, Developed]:
        return {name: self._develop(name) for name in DEVELOPED if self.triangles[name].has_values}

    def _develop(self, name: str) -> Developed:
        if name not in self._developed:
            self._developed[name] = develop(self, name, self.earned)
        return self._developed[name]

    def _earned_share(self) -> Block | None:
        elapsed, months = int(self.time.latest_ages[-1]), self.time.origin_months
        if elapsed == months and self.segment.earned_share is None and self.origin_basis != "policy":
            return None
        return self.data.figures("earned", "The newest origin").add(
            "Earned share",
            elapsed / months,
            PERCENT,
            inputs=Inputs.at(self.segment, "earned_share"),
            about="The share of the newest origin's claims that had occurred by the valuation date.",
        )

    def development(self, name: str) -> Developed:
        """A development that is complete."""
        require(self.lacks_triangle(name))
        require(self._develop(name).needs)
        return self._develop(name)

    @stage
    def reports(self) -> Reports:
        return project_reports(self, self.development("reported_counts"))

    @stage
    def open_shares(self) -> Shares:
        return settlement.select_open_shares(self)

    @cached_property
    def closing_shares(self) -> Shares:
        return settlement.select_closing_shares(self)

    @stage
    def run_off(self) -> RunOff:
        require(needs_of(lambda: self.reports), needs_of(lambda: self.open_shares), settlement.needs_for_run_off(self))
        return settlement.project_run_off(self, self.reports, self.open_shares)

    @cached_property
    def history(self) -> History:
        return activity.count_history(self, self.closing_shares)

    def weights_in_use(self, rows: np.ndarray) -> dict[str, Expr]:
        """The weight of each kind that can be counted. One of weight 0 is dropped if it would cost a year of data."""
        counts = self.history.counts
        basic = (counts["report"].known & counts["payment"].known)[rows]
        in_use = {}
        for row, kind in enumerate(KINDS):
            weight = self.weights[row, 0]
            if kind in counts and (row < 3 or weight.number > 0 or counts[kind].known[rows][basic].all()):
                in_use[kind] = weight
                continue
            self.weights.pinned[row, 0] = True
            if weight.number > 0:
                reason = f"Left out: there are no {KINDS[kind].many.lower()} in the data, and no rate is typed."
                self.weights.flag(np.arange(len(KINDS))[:, None] == row, reason)
        return in_use

    @stage
    def future_work(self) -> dict[str, Block]:
        run_off = self.run_off
        return activity.count_future(self, self.reports, run_off, self.closing_shares, self.history)

    @cached_property
    def losses(self) -> Losses:
        return select_ultimates(self, self.developed, if_possible(lambda: self.reports))

    @cached_property
    def groups(self) -> dict[str, list[Block]]:
        """The counts ("claims") and payments ("paid") of each calendar year, in Ohlsson's four groups."""
        table = self.data.columns("groups", "Claims by when they opened and closed", self.periods)
        table.notes.append(
            "Group 1 opened and closed in the year; 2 was open at its start, and closed; 3 opened in it and is still "
            "open; 4 was open throughout."
        )
        return {
            kind: [
                self.calendar_column(table, f"group{n}_{kind}", f"Group {n} {name}", None, format) for n in (1, 2, 3, 4)
            ]
            for kind, name, format in (("claims", "claims", COUNT), ("paid", "payments", self.money))
        }

    @cached_property
    def typed_payout(self) -> Block:
        years = range(1, max(len(self.time.years), 10, max(self.segment.payout, default=0) + 1) + 1)
        table = self.exhibit("payout", "Payout of unpaid losses").columns(
            "typed", "Typed payout", self.future(len(years))
        )
        table.hint = "Optional. If typed, these shares place the amount methods' reserves in time."
        typed = table.add("Share paid", None, PERCENT, inputs=Inputs.down(self.segment, ("payout",), years))
        if typed.has_values:
            total = table.total(typed, typed.sum(0, typed.known))
            total.flag(abs(total.number - 1) > 1e-6, "The shares do not add up to 100%, so they are scaled to it.")
        return typed

    @stage
    def payout(self) -> Block:
        """By origin year, the share of its unpaid losses that is paid in each future year."""
        steps = maximum(0, self.development("paid_losses").future_steps())
        exhibit, axes = self.typed_payout.table.exhibit, (self.origin_years, self.future(steps.shape[1]))
        running = np.tri(len(self.time.years), dtype=bool)
        due = exhibit.grid("steps", "Steps of the paid pattern", axes, steps, PERCENT, extent=running, projected=True)
        shares: Expr = divide(due, due.sum(1), pick(np.arange(due.shape[1]) == 0, 1.0, 0.0))
        about = "An origin with nothing left in the pattern is paid in the first year."
        return exhibit.grid(
            "shares", "Share of unpaid losses", axes, shares, PERCENT, extent=running, projected=True, about=about
        )

    def complete(self) -> None:
        """Work out every stage that the data allows, so that all their exhibits exist."""
        needs_of(lambda: (self.developed, self.losses, self.groups, self.history, self.typed_payout, self.future_work))
        needs_of(lambda: self.payout)

    def finished(self, key: str) -> Exhibit | None:
        """One of the book's exhibits, with all its tables. A development's needs none of the other stages."""
        if key in DEVELOPED:
            needs_of(lambda: self.reports if key == "reported_counts" else self.development(key))
        else:
            self.complete()
        return self.exhibits.get(key)
