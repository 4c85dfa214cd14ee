"""A segment's book of claims: every stage that can be worked out before expense comes in, each when first asked for."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from copy import copy
from functools import partial

import numpy as np

from aoe_engine.claims import activity, ageing, costs, late, lifetime, payout, settlement, shares
from aoe_engine.claims.activity import FURTHER_KINDS, KINDS, History
from aoe_engine.claims.late import Late
from aoe_engine.claims.settlement import RunOff
from aoe_engine.claims.shares import Shares
from aoe_engine.data import expense, further_figures
from aoe_engine.data.season import season_of
from aoe_engine.data.tables import Data
from aoe_engine.development.counts import Reports, project_reports
from aoe_engine.development.factors import DEVELOPED, Developed, develop
from aoe_engine.development.ultimates import Losses, select_ultimates
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.expression import UNKNOWN, Expr, lift
from aoe_engine.exhibit.functions import join
from aoe_engine.exhibit.lazy import stage
from aoe_engine.exhibit.needs import if_possible, needs_of, require
from aoe_engine.exhibit.table import Annex, Exhibit
from aoe_engine.project.edits import Edit, apply_edits
from aoe_engine.project.job import chosen_methods, wanted_methods
from aoe_engine.project.model import Project, Segment


class Book(Data):
    """A segment's data, with the projections of claims and losses that all the methods share.

    Reading a `stage` raises `Missing` if the data does not allow it.
    """

    def __init__(self, project: Project, segment: Segment, whole_years: bool = False) -> None:
        super().__init__(project, segment, whole_years)
        self._project = project
        self.chosen_methods = chosen_methods(project)
        self._developed: dict[str, Developed] = {}
        self._add_weights_and_trend()
        self._season = self.data.annex(lambda part: season_of(self, part) if self.time.elapsed < 12 else None)
        self._paid_aoe = self.data.annex(self._set_paid_aoe_against_periods)
        self._losses = self.data.annex(
            lambda part: select_ultimates(self, part, self.developed, if_possible(lambda: self.reports))
        )
        self._groups = self.data.annex(partial(further_figures.claim_groups, self))
        self._catastrophes = self.data.annex(partial(further_figures.catastrophes, self))
        self._paid_dcc = self.data.annex(partial(further_figures.paid_dcc, self))

    def _add_weights_and_trend(self) -> None:
        exhibit = self.new_exhibit("assumptions", "Weights and trend")
        self._weights = exhibit.annex(lambda part: costs.add_weights(part, self.latest_work))
        self.trend, self.past_trend = costs.add_trends(exhibit)

    @property
    def weights(self) -> Block:
        """The relative cost of each kind of transaction."""
        return self._weights.result

    @property
    def weights_by_kind(self) -> dict[str, float]:
        return dict(zip(KINDS, self.weights.value[:, 0].tolist()))

    @stage
    def latest_period(self) -> int:
        """The place of the latest calendar period whose reports and closings are known, or of the last if none is."""
        counts = self.history.counts
        known = np.flatnonzero(counts["report"].known & counts["closing"].known)
        return int(known[-1]) if len(known) else len(self.time.calendar_years) - 1

    def latest_work(self) -> dict[str, Expr]:
        """That period's count of each kind of transaction, times its mean relativity by age if there is one."""
        counts, means = self.history.counts, self.relativities.means.result
        return {
            kind: (count * means[kind] if means else count)[self.latest_period, 0] for kind, count in counts.items()
        }

    @stage
    def wanted_methods(self) -> tuple[str, ...]:
        return wanted_methods(self._project)

    @stage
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
        book.segment = apply_edits(self.segment, edits)
        book._add_weights_and_trend()
        return book

    @property
    def season(self) -> expense.Season | None:
        return self._season.result

    @property
    def paid_aoe(self) -> Block:
        """The segment's own paid AOE, by calendar period."""
        return self._paid_aoe.result

    def _set_paid_aoe_against_periods(self, exhibit: Exhibit) -> Block:
        yearly, months = self.calendar["paid_aoe"], self.paid_by_month if self.segment.paid_aoe_by_period else None
        return expense.set_against_periods(
            exhibit, yearly, yearly.typed, months, self.time, lambda: self.season, self.past_trend
        )

    @stage
    def developed(self) -> dict[str, Developed]:
        """The development of each triangle that has figures, whether or not it is complete."""
        return {name: self._develop(name) for name in DEVELOPED if self.triangles[name].has_values}

    def _develop(self, name: str) -> Developed:
        if name == "reported_counts":
            return self._counts[0]
        if name not in self._developed:
            self._developed[name] = develop(self, name)
        return self._developed[name]

    def fails_to_develop(self, name: str) -> bool:
        """Say whether a triangle has figures, and yet its selected factors give no ultimate."""
        return self.triangles[name].has_values and not self._develop(name).has_factors

    def development(self, name: str) -> Developed:
        """Return a triangle's development, or raise `Missing` if it is not complete."""
        require(self.lacks_triangle(name))
        require(self._develop(name).needs)
        return self._develop(name)

    @stage
    def _counts(self) -> tuple[Developed, Annex[Reports]]:
        """The development of the reported counts, and the reports that it projects, which share an exhibit."""
        developed = develop(self, "reported_counts")
        return developed, developed.exhibit.annex(partial(project_reports, self, developed))

    @stage
    def reports(self) -> Reports:
        require(self.lacks_triangle("reported_counts"))
        return self._counts[1].result

    @stage
    def open_shares(self) -> Shares:
        return shares.select_open_shares(self)

    @stage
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

    @stage
    def payment_rates(self) -> Block:
        return late.select_payment_rates(self, self.closing_shares)

    @stage
    def work_by_age(self) -> dict[str, tuple[Block, Block]]:
        selected = self.open_shares.selected, self.closing_shares.selected
        return lifetime.work_by_age(self, self.development("reported_counts"), *selected, self.late_rates)

    @stage
    def _projected(self) -> tuple[RunOff, Annex[dict[str, Block]]]:
        """The open and closed counts, and the other work that follows from them, which share an exhibit."""
        require(needs_of(lambda: self.reports), needs_of(lambda: self.open_shares), settlement.needs_for_run_off(self))
        is_gradual = self.segment.late_claims.rule == "yearly_share"
        closing = self.late_claims.closing_share if is_gradual else None
        run_off = settlement.project_run_off(self, self.reports, self.open_shares, closing)
        return run_off, run_off.exhibit.annex(self._count_future_work)

    @stage
    def run_off(self) -> RunOff:
        return self._projected[0]

    @stage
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
            if kind in counts and (kind not in FURTHER_KINDS or counts[kind].known[rows][basic].all()):
                in_use[kind] = weight
                continue
            if kind in counts and weight.number > 0:
                in_use[kind] = weight
                self._keep_weighted(row, kind)
                continue
            self.weights.pinned[row, 0] = True
            if weight.number > 0:
                reason = f"Left out: there are no {KINDS[kind].many.lower()} in the data, and no rate is typed."
                self.weights.flag(f"no_{kind}_counts", np.arange(len(KINDS))[:, None] == row, reason, serious=True)
        return in_use

    def _keep_weighted(self, row: int, kind: str) -> None:
        weight = self.weights[row, 0]
        self.weights.rests_on(f"{KINDS[kind].many.lower()}, which some years lack, have weight", lambda: weight <= 0)

    def further_work(self, methods: Collection[str]) -> list[str]:
        """The kinds beyond reports, payments and closings that any of these methods gives a cost to."""
        priced = {"transaction_count": self.weights_by_kind, "work_study": dict(self.segment.work_study.hours)}
        return [
            kind
            for kind in FURTHER_KINDS
            if any(priced[method][kind] for method in priced if method in methods)
            or ("brian" in methods and kind != "revision")
        ]

    @stage
    def future_work(self) -> dict[str, Block]:
        """By kind, the transactions of each origin year in each future year."""
        return self._projected[1].result

    def _count_future_work(self, exhibit: Exhibit) -> dict[str, Block]:
        run_off, by_open = self.run_off, late.ages_paid_by_open(self, self.closing_shares)
        by_age = self.payment_rates if by_open.any() else UNKNOWN + np.zeros(by_open.shape)
        beyond = self.late_claims.payment_rate if self.segment.late_claims.rule == "yearly_share" else UNKNOWN
        rates = join([by_age, beyond], 1)
        return activity.count_future(self, self.reports, run_off, self.closing_shares, self.history, rates, exhibit)

    @stage
    def relativities(self) -> ageing.Relativities:
        return ageing.Relativities(self, lambda: self.history)

    @property
    def losses(self) -> Losses:
        return self._losses.result

    @property
    def groups(self) -> dict[str, list[Block]]:
        return self._groups.result

    @property
    def catastrophes(self) -> dict[str, Block]:
        return self._catastrophes.result

    @property
    def paid_dcc(self) -> Block:
        return self._paid_dcc.result

    @stage
    def _payout(self) -> tuple[Block, Annex[Block]]:
        """The typed payout and the one that the paid pattern gives, which share an exhibit."""
        typed = payout.typed_payout(self)
        return typed, typed.table.exhibit.annex(
            lambda part: payout.payout_by_pattern(self, self.development("paid_losses"), part)
        )

    @property
    def typed_payout(self) -> Block:
        return self._payout[0]

    @property
    def payout(self) -> Block:
        return self._payout[1].result

    def exhibit(self, key: str) -> Exhibit | None:
        """One of the book's exhibits, if the data allows it."""
        if key in DEVELOPED:
            return self._develop(key).exhibit if self.triangles[key].has_values else None
        block = if_possible(partial(_BLOCK_IN_EXHIBIT[key], self))
        return block.table.exhibit if block else None

    @property
    def exhibits(self) -> dict[str, Exhibit]:
        """All the exhibits that the data allows, by key.

        A gradual run-off comes after the closings that it rests on.
        """
        is_gradual = self.segment.late_claims.rule == "yearly_share"
        keys = [
            *("data", "assumptions", "reported_counts", "open_share"),
            *(("closing_share", "late_claims") if is_gradual else ()),
            *("run_off", "closing_share", "activity", "coverage", *DEVELOPED, *_BLOCK_IN_EXHIBIT),
        ]
        return {key: exhibit for key in keys if (exhibit := self.exhibit(key))}


_BLOCK_IN_EXHIBIT: dict[str, Callable[[Book], Block]] = {
    "data": lambda book: book.calendar["paid_aoe"],
    "assumptions": lambda book: book.trend,
    "open_share": lambda book: book.open_shares.selected,
    "run_off": lambda book: book.run_off.closings,
    "closing_share": lambda book: book.closing_shares.selected,
    "activity": lambda book: book.history.counts["report"],
    "coverage": lambda book: book.work_by_age["report"][0],
    "ultimates": lambda book: book.losses.ultimate,
    "payout": lambda book: book.typed_payout,
    "payment_rate": lambda book: book.payment_rates,
    "age_relativity": lambda book: book.relativities.by_age,
    "late_claims": lambda book: book.late_claims.closing_share,
}
"""By the key of each exhibit other than the developments, a block of the stage that builds it."""
