"""The drivers of the expense: each one's work, the reserve if all the expense followed it, and its share.

Every method is a mix of drivers, so this one table says why the methods differ.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from aoe_engine.claims.activity import KINDS
from aoe_engine.claims.book import Book
from aoe_engine.exhibit.block import Axis, Block
from aoe_engine.exhibit.chart import Chart, Series
from aoe_engine.exhibit.expression import UNKNOWN, Expr, lift
from aoe_engine.exhibit.formats import COUNT, PERCENT, WHOLE_PERCENT, Format, listed
from aoe_engine.exhibit.functions import first_known, join, total
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.methods.method import Run
from aoe_engine.results.comparison import Comparison


class Driver(NamedTuple):
    name: str
    spent_on: str
    """How a claim manager would say it, after "is spent on"."""


DRIVERS = {
    "report": Driver(KINDS["report"].many, "opening claims"),
    "payment": Driver(KINDS["payment"].many, "interim payments"),
    "closing": Driver(KINDS["closing"].many, "closing claims"),
    "maintenance": Driver(KINDS["maintenance"].many, "looking after open claims"),
    "reopening": Driver(KINDS["reopening"].many, "reopening claims"),
    "revision": Driver(KINDS["revision"].many, "revising case reserves"),
    "losses_reported": Driver("Losses reported", "work that follows the losses reported"),
    "losses_paid": Driver("Losses paid", "work that follows the losses paid"),
}
EVIDENCE = {"judgment": "Judgment", "interview": "An interview with the claim staff", "study": "A time study"}


class _DriverWork(NamedTuple):
    """The latest period's expense, a driver's work in that period, and its work to come at that period's cost."""

    expense: Expr
    work: Expr
    future: Expr


class Drivers:
    """One segment's drivers. Only those are listed that had work in the latest period, and can be projected."""

    def __init__(self, book: Book, paid_aoe: Block, comparison: Comparison) -> None:
        self._book, self._comparison = book, comparison
        self.exhibit = Exhibit("drivers", "How the expense is spent", book.segment, book.segment.name)
        self.main = next((run for run in comparison.runs if run.indication and run.indication.unit), None)
        """The run of the method that takes the segment's weights, if it gives a reserve."""
        self.future_counts = self._project_counts(self.main) if self.main else {}
        """By kind of transaction, the count to come, with each future year's count times its trend factor."""
        self._all = {**self._of_counts(), **_of_losses(book, paid_aoe)}
        measures = {key: each for key, each in self._all.items() if each.work.number > 0 and each.future.number >= 0}
        self.keys = list(measures)
        self.reserves: Block | None = None
        self.shares: Block | None = None
        """Each driver's share of the latest period's expense, in the selection."""
        self._work: dict[str, Expr] = {}
        if measures:
            self._add_drivers(measures)
            self.exhibit.annex(self._add_methods, first=True)

    def _project_counts(self, main: Run) -> dict[str, Expr]:
        book, index = self._book, main.work.exhibit.table("costs")["trend_factor"]
        table = self.exhibit.rows("future", "Work in each future year", book.reports.years)
        found = {}
        for kind in main.work.drivers:
            counts: Expr = book.future_work[kind]
            if book.segment.age_relativity:
                counts = counts * book.relativities.future(index.shape[1])
            found[kind] = (table.add(kind, DRIVERS[kind].name, counts.sum(0), COUNT) * index).sum()
        return found

    def _of_counts(self) -> dict[str, _DriverWork]:
        if not (self.main and self.main.indication and (unit := self.main.indication.unit)):
            return {}
        weights, latest = self.main.work.drivers, self._book.latest_work()
        expense = unit.rate.selected * total(weights[kind] * latest[kind] for kind in weights)
        if not expense.complete:
            return {}
        return {kind: _DriverWork(expense, latest[kind], self.future_counts[kind]) for kind in weights}

    def _add_drivers(self, measures: Mapping[str, _DriverWork]) -> None:
        book = self._book
        axis = Axis("Driver", [DRIVERS[key].name for key in measures], kind="list", keys=self.keys)
        table = self.exhibit.columns("drivers", "How the expense is spent: the reserve by driver", axis)
        self.exhibit.own_tables.reverse()  # the answer stands ahead of its working
        table.option("The pattern rests on", "cost_evidence", choices=EVIDENCE)

        def column(key: str, name: str, field: str, format: Format, footnote: str) -> Block:
            cells = join([getattr(each, field) for each in measures.values()], 0)
            return table.add(key, name, cells, format, footnote=footnote)

        words = "on counts, the selected unit cost × the latest weighted transactions; on losses, the latest paid AOE"
        expense = column("expense", "Latest expense", "expense", book.money, words)
        work = column("work", "Latest work", "work", COUNT, "the latest period's transactions, or its losses")
        words = "each future year's transactions × its trend factor; on losses, pure IBNR and the unpaid losses"
        future = column("future_work", "Work to come", "future", COUNT, words)
        self.reserves = table.add("reserve", "Reserve if all followed it", expense * future / work, book.money)
        self.reserves.strong = True
        self._work = {key: work[row, 0] for row, key in enumerate(self.keys)}
        mixes = [(share, self.shares_of(run)) for run, share in self._comparison.mix]
        mixed: Expr = UNKNOWN
        if mixes and all(each for _, each in mixes):
            parts = [[share * each[key] for share, each in mixes if key in each] for key in self.keys]
            mixed = join([total(each) for each in parts], 0)
        words = "its weight × its work ÷ the sum of those, for each method in the proportion of its weight"
        self.shares = table.add("share", "Share of the cost", mixed, PERCENT, total=True, footnote=words)
        work.rests_on("the same drivers had work, and have work to come", self._signs)
        self._comparison.keep_mix(self.shares)
        mixed_in = "The shares mix this segment's pattern with those of the other methods that have weight."
        table.notes += filter(None, [mixed_in if self.is_mixed else self.in_words()])
        series = [Series("Reserve", self.reserves), Series("Selected", self._comparison.selected, "level")]
        table.charts.append(Chart("The reserve if all the expense followed one driver", axis, series, book.money, True))

    def _signs(self) -> Expr:
        return join([test for each in self._all.values() for test in (each.work <= 0, each.future >= 0)], 0)

    def shares_of(self, run: Run) -> dict[str, Expr]:
        """The share of the latest period's expense that a method gives to each of its drivers."""
        costs = {key: lift(cost) * self._work[key] for key, cost in run.work.drivers.items() if key in self._work}
        whole = total(costs.values())
        return {key: cost / whole for key, cost in costs.items()} if whole.number > 0 else {}

    @property
    def is_mixed(self) -> bool:
        """Whether the method that takes the segment's pattern shares the weight with others, which have their own."""
        relied_on = [run for run, _ in self._comparison.mix]
        return self.main in relied_on and len(relied_on) > 1

    def in_words(self) -> str:
        """Say how the expense is taken to be spent, in words that a claim manager can check.

        That is the segment's own pattern if its method has any weight, and otherwise that of the selection.
        """
        if not (self.shares and self.shares.complete):
            return ""
        found = dict(zip(self.keys, self.shares.value[:, 0].tolist()))
        if self.main and self.is_mixed:
            found = {key: share.number for key, share in self.shares_of(self.main).items()}
        shares = sorted(((share, key) for key, share in found.items()), key=lambda each: -each[0])
        (first, on), *others = [
            (WHOLE_PERCENT.text(share), DRIVERS[key].spent_on) for share, key in shares if share >= 0.005
        ]
        clauses = [f"{first} of the department's cost is spent on {on}", *(f"{each} on {on}" for each, on in others)]
        return f"{listed(clauses)}."

    def set_aside(self) -> list[str]:
        """For each method in use that has no weight, say where its idea of the work is furthest from ours."""
        if not (self.shares and self.shares.complete):
            return []
        ours, said = dict(zip(self.keys, self.shares.value[:, 0].tolist())), []
        relied_on = [run for run, _ in self._comparison.mix]
        for run, shares in self._methods():
            key = max(shares, key=lambda each: shares[each].number - ours[each])
            if run not in relied_on and shares[key].number - ours[key] > 0.1:
                said.append(
                    f"The {run.method.name} method is set aside: it puts {WHOLE_PERCENT.text(shares[key].number)} of "
                    f"the cost on {DRIVERS[key].spent_on}, where the selection puts {WHOLE_PERCENT.text(ours[key])}."
                )
        return said

    def _methods(self) -> list[tuple[Run, dict[str, Expr]]]:
        """The methods that are in use and give a reserve, each with its shares."""
        in_use = {*self._book.wanted_methods, *(run.method.id for run, _ in self._comparison.mix)}
        runs = [run for run in self._comparison.runs if run.indication and run.method.id in in_use]
        return [(run, shares) for run in runs if (shares := self.shares_of(run))]

    def _add_methods(self, exhibit: Exhibit) -> None:
        if len(methods := self._methods()) < 2 or not self.reserves:
            return
        axis, money = Axis("Method", [run.method.name for run, _ in methods], kind="list"), self._book.money
        table = exhibit.columns("methods", "Why the methods differ: the share of the cost on each driver", axis)
        by_shares = []
        for row, key in enumerate(self.keys):
            if any(key in shares for _, shares in methods):
                cells = join([shares.get(key, 0.0) for _, shares in methods], 0)
                words = "the method's weight on the driver × its work ÷ the sum of those"
                column = table.add(key, DRIVERS[key].name, cells, PERCENT, footnote=words)
                by_shares.append(column * self.reserves[row, 0])
        words = "the sum of each share × the reserve if all the expense followed that driver"
        table.add("by_shares", "Reserve by the shares", total(by_shares), money, footnote=words)
        own = join([run.indication.reserve for run, _ in methods if run.indication], 0)
        words = "the method's own; it differs from that by the shares through the years averaged and its own base"
        table.add("reserve", "Reserve indicated", own, money, strong=True, footnote=words)
        table.notes += self.set_aside()


def _of_losses(book: Book, paid_aoe: Block) -> dict[str, _DriverWork]:
    """Where the losses reported in a period are not known, those paid stand in, as in the classical method."""
    periods = np.flatnonzero(paid_aoe.known & book.calendar["paid_losses"].known)
    if not len(periods):
        return {}
    columns = (paid_aoe, book.calendar["paid_losses"], book.calendar["incurred_losses"])
    expense, paid, incurred = (each[int(periods[-1]), 0] for each in columns)
    return {
        "losses_reported": _DriverWork(expense, first_known(incurred, paid), book.losses.pure_ibnr),
        "losses_paid": _DriverWork(expense, paid, book.losses.unpaid),
    }
