"""A segment's book of claims: every stage that can be worked out before expense comes in, each when first asked for."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from copy import copy
from functools import cached_property, partial

import numpy as np

from aoe_engine.claims import activity, ageing, late, lifetime, payout, settlement, shares
from aoe_engine.claims.activity import KIND_AXIS, KINDS, History
from aoe_engine.claims.late import Late
from aoe_engine.claims.settlement import RunOff
from aoe_engine.claims.shares import Shares
from aoe_engine.data import expense
from aoe_engine.data.season import season_of
from aoe_engine.data.tables import Data
from aoe_engine.development.counts import Reports, project_reports
from aoe_engine.development.factors import DEVELOPED, Developed, develop
from aoe_engine.development.ultimates import Losses, select_ultimates
from aoe_engine.exhibit.block import Block, Inputs
from aoe_engine.exhibit.expression import UNKNOWN, Expr, lift
from aoe_engine.exhibit.formats import COUNT, NUMBER, RATIO
from aoe_engine.exhibit.functions import join
from aoe_engine.exhibit.needs import if_possible, needs_of, require, stage
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.project.data import OF_OCCURRED
from aoe_engine.project.edits import Edit, apply_edits
from aoe_engine.project.job import chosen_methods, wanted_methods
from aoe_engine.project.model import Project, Segment


class Book(Data):
    """A segment's data, with the projections of claims and losses that all the methods share.

    Reading a `stage` raises `Missing` if the data does not allow it.
    """

    def __init__(self, project: Project, segment: Segment, whole_years: bool = False) -> None:
        super().__init__(project, segment, whole_years)
        self._project, self._fixed_tables = project, len(self.data.tables)
        self.chosen_methods = chosen_methods(project)
        self._developed: dict[str, Developed] = {}
        self._add_weights_and_trend()

    def _add_weights_and_trend(self) -> None:
        segment = self.segment
        exhibit = self.exhibit("assumptions", "Weights and trend")
        weights = exhibit.columns("weights", "Relative weights", KIND_AXIS)
        weights.hint = "How much work each kind of transaction takes. Only the proportions matter."
        self.weights = weights.add("Weight", None, NUMBER, inputs=Inputs.down(segment, ("weights",), list(KINDS)))
        self.weights.idle_rows = frozenset(np.flatnonzero(self.weights.value == 0).tolist())
        self.trend = exhibit.figures("trend", "Cost trend").add(
            "Trend", 0.0, RATIO, inputs=Inputs.at(segment, "trend"), about="The yearly rise in the cost of claim work."
        )
        self.trend.flag(segment.trend is None, "Not yet reviewed. Type a trend, even if it is 0%.")

    @cached_property
    def wanted_methods(self) -> tuple[str, ...]:
        return wanted_methods(self._project)

    @cached_property
    def last_review(self) -> Book | None:
        """This segment in the review that was rolled forward, if that is in the same units."""
        prior, name = self._project.prior, self.segment.prior_name
        segments = prior.segments if prior and prior.units == self.units else ()
        return next((Book(prior, each) for each in segments if prior and each.name == name), None)

    def of(self, segment: Segment) -> Book:
        """The book of another segment in the same project."""
        return Book(self._project, segment)

    def with_edits(self, edits: Iterable[Edit], whole_years: bool = False) -> Book:
        """A new book for this segment with the edits applied."""
        return Book(self._project, apply_edits(self.segment, edits), whole_years or self.earning.whole_years)

    def repriced(self, edits: Iterable[Edit]) -> Book:
        """A copy of the book with edits applied, which keeps the stages that are already worked out.

        It is only for edits on which no stage rests, and for methods that have already run on this book.
        """
        book = copy(self)
        book.segment, book.exhibits = apply_edits(self.segment, edits), dict(self.exhibits)
        book._add_weights_and_trend()
        return book

    @cached_property
    def season(self) -> expense.Season | None:
        return season_of(self) if self.time.elapsed < 12 else None

    @cached_property
    def paid_aoe(self) -> Block:
        """The segment's own paid AOE, by calendar period."""
        yearly, months = self.calendar["paid_aoe"], self.paid_by_month if self.segment.paid_aoe_by_period else None
        return expense.set_against_periods(yearly, yearly.typed, months, self.time, lambda: self.season, self.trend)

    @cached_property
    def developed(self) -> dict[str, Developed]:
        """The development of each triangle that has figures, whether or not it is complete."""
        return {name: self._develop(name) for name in DEVELOPED if self.triangles[name].has_values}

    def _develop(self, name: str) -> Developed:
        if name not in self._developed:
            self._developed[name] = develop(self, name)
        return self._developed[name]

    def development(self, name: str) -> Developed:
        """Return a triangle's development, or raise `Missing` if it is not complete."""
        require(self.lacks_triangle(name))
        require(self._develop(name).needs)
        return self._develop(name)

    @stage
    def reports(self) -> Reports:
        return project_reports(self, self.development("reported_counts"))

    @stage
    def open_shares(self) -> Shares:
        return shares.select_open_shares(self)

    @cached_property
    def closing_shares(self) -> Shares:
        return shares.select_closing_shares(self)

    @stage
    def late_claims(self) -> Late:
        return late.select_late_claims(self, self.open_shares, self.closing_shares)

    @property
    def late_rates(self) -> tuple[Expr, Expr]:
        """The share of open claims that closes each year past the last age, and their payments per claim-year."""
        if self.segment.late_claims.rule == "next_year":
            return lift(1.0), lift(0.0)
        return self.late_claims.closing_share, self.late_claims.payment_rate

    @cached_property
    def payment_rates(self) -> Block:
        return late.select_payment_rates(self, self.closing_shares)

    @stage
    def work_by_age(self) -> dict[str, tuple[Block, Block]]:
        selected = self.open_shares.selected, self.closing_shares.selected
        return lifetime.work_by_age(self, self.development("reported_counts"), *selected, self.late_rates)

    @stage
    def run_off(self) -> RunOff:
        require(needs_of(lambda: self.reports), needs_of(lambda: self.open_shares), settlement.needs_for_run_off(self))
        is_gradual = self.segment.late_claims.rule == "yearly_share"
        closing = self.late_claims.closing_share if is_gradual else None
        return settlement.project_run_off(self, self.reports, self.open_shares, closing)

    @cached_property
    def history(self) -> History:
        return activity.count_history(self, self.closing_shares)

    def weights_in_use(self, rows: np.ndarray) -> dict[str, Expr]:
        """The weight of each kind of transaction that can be counted.

        A kind of weight 0 is dropped if its gaps would make one of the periods in `rows` unusable.
        """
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
                self.weights.flag(np.arange(len(KINDS))[:, None] == row, reason, serious=True)
        return in_use

    def further_work(self, methods: Collection[str]) -> list[str]:
        """The kinds beyond reports, payments and closings that any of these methods gives a cost to."""
        costs = {"transaction_count": self.segment.weights, "work_study": self.segment.work_study.hours}
        return [
            kind
            for kind in list(KINDS)[3:]
            if any(getattr(costs[method], kind) for method in costs if method in methods)
            or ("brian" in methods and kind != "revision")
        ]

    @stage
    def future_work(self) -> dict[str, Block]:
        run_off, by_open = self.run_off, late.ages_paid_by_open(self, self.closing_shares)
        by_age = self.payment_rates if by_open.any() else UNKNOWN + np.zeros(by_open.shape)
        beyond = self.late_claims.payment_rate if self.segment.late_claims.rule == "yearly_share" else UNKNOWN
        rates = join([by_age, beyond], 1)
        return activity.count_future(self, self.reports, run_off, self.closing_shares, self.history, rates)

    @cached_property
    def relativities(self) -> ageing.Relativities:
        return ageing.Relativities(self)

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
    def catastrophes(self) -> dict[str, Block]:
        """The catastrophes' part of paid AOE ("aoe"), of paid losses and of incurred losses, by calendar period."""
        table = self.data.columns("catastrophes", "Catastrophes", self.periods)
        table.hint = "Optional. The methods on amounts leave these out of each year's ratio."
        table.notes.append("What is still unpaid of a catastrophe stays in the base, at the ratio of other claims.")
        names = {"aoe": "Catastrophe AOE", "paid": "Catastrophe losses paid", "incurred": "Catastrophe losses incurred"}
        found = {
            key: self.calendar_column(table, f"catastrophe_{key}", name, None, self.money)
            for key, name in names.items()
        }
        lopsided = found["aoe"].known != (found["paid"].known | found["incurred"].known)
        for block in found.values():
            block.flag(lopsided & block.known, "Only one side of the year's ratio is left out. Type the other.", True)
        for key, whole in (("aoe", "paid_aoe"), ("paid", "paid_losses")):
            found[key].flag(found[key].value > self.calendar[whole].value, "This is more than the year's total.", True)
        return found

    @cached_property
    def paid_dcc(self) -> Block:
        """The DCC paid in each calendar period."""
        table = self.data.columns("calendar_dcc", "Calendar-year DCC", self.periods)
        return self.calendar_column(table, "dcc_payments", "Paid DCC", self.in_period("paid_dcc"), self.money)

    @cached_property
    def typed_payout(self) -> Block:
        return payout.typed_payout(self)

    @stage
    def payout(self) -> Block:
        return payout.payout_by_pattern(self, self.development("paid_losses"), self.typed_payout.table.exhibit)

    def complete(self) -> None:
        """Work out every stage that the data allows, so that all their exhibits exist."""
        _ = self.developed, self.losses, self.groups, self.history, self.typed_payout, self.paid_aoe, self.season
        _ = self.prior, self.paid_by_month, self.catastrophes, self.paid_dcc, self.payment_rates, self.relativities
        for age in self.segment.occurred:
            for name in OF_OCCURRED:
                self.occurred(name, age)
        for name in ("future_work", "late_claims", "work_by_age", "payout"):
            needs_of(partial(getattr, self, name))
        # The order in which tables were first asked for must not show.
        self.data.tables[self._fixed_tables :] = sorted(
            self.data.tables[self._fixed_tables :], key=lambda each: each.key
        )

    def finished(self, key: str) -> Exhibit | None:
        """Return one of the book's exhibits with all its tables. A development's exhibit needs no other stage."""
        if key in DEVELOPED:
            needs_of(lambda: self.reports if key == "reported_counts" else self.development(key))
        else:
            self.complete()
        return self.exhibits.get(key)
