"""One segment through every method to a selected reserve."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from aoe_engine.claims.book import Book
from aoe_engine.claims.checks import Checks, check_data
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.expression import Expr
from aoe_engine.exhibit.formats import capitalised, uncapitalised
from aoe_engine.exhibit.functions import first_known
from aoe_engine.exhibit.needs import Missing, Need
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.methods import METHODS
from aoe_engine.methods.method import Method, Run, Work
from aoe_engine.results.comparison import Comparison, compare
from aoe_engine.results.conditions import conditions_shown, erratic


@dataclass
class Study:
    """A method runs when it is first asked for. `from_pool` is the segment's part of a shared pool, by period."""

    book: Book
    from_pool: Expr | None = None
    methods: Sequence[Method] = METHODS

    def __post_init__(self) -> None:
        self.expense = self._exhibit("expense", "Paid AOE")
        self.paid_aoe: Block = self.book.calendar["paid_aoe"]
        if self.from_pool is not None:
            table = self.expense.columns("used", "Paid AOE, typed or from the pool", self.book.periods)
            self.paid_aoe = table.add("Paid AOE", first_known(self.paid_aoe, self.from_pool), self.book.money)
        self._runs: dict[str, Run] = {}

    @cached_property
    def runs(self) -> dict[str, Run]:
        return {method.id: self._run(method) for method in self.methods}

    @cached_property
    def comparison(self) -> Comparison:
        return self._compare(list(self.runs.values()), on_scales=True)

    @property
    def selected(self) -> float:
        """The comparison's selected reserve, or NaN, without running the methods that have no weight in it."""
        return self._relied_on.selected.number

    @property
    def needs(self) -> list[Need]:
        """Why there is no selected reserve, if there is none."""
        return self._relied_on.needs

    @property
    def left_out(self) -> list[str]:
        """The names of the methods that have weight but give no reserve, so that the others have their share."""
        typed = self.book.segment.selection.weights
        return [each.name for each in self.methods if typed.get(each.id) and not self._run(each).indication]

    @cached_property
    def _relied_on(self) -> Comparison:
        typed = self.book.segment.selection.weights
        weighted = [self._run(method) for method in self.methods if typed.get(method.id)]
        first_that_runs = (run for run in map(self._run, self.methods) if run.indication)
        runs = weighted if typed else list(islice(first_that_runs, 1))
        return self._compare(runs, on_scales=False) if runs else self.comparison

    def _compare(self, runs: Sequence[Run], on_scales: bool) -> Comparison:
        exhibit = self._exhibit("comparison", "Method comparison and selection")
        return compare(self.book, exhibit, self.paid_aoe, runs, on_scales)

    def exhibit(self, key: str) -> Exhibit | None:
        """One of `exhibits`. Those of the data and the claims come without running any method."""
        return self.book.finished(key) or next((each for each in self.exhibits if each.key == key), None)

    def _exhibit(self, key: str, title: str) -> Exhibit:
        return Exhibit(key, title, self.book.segment, self.book.segment.name)

    def _run(self, method: Method) -> Run:
        if method.id not in self._runs:
            work = Work(self.book, self.paid_aoe, self._exhibit(method.id, f"{method.name} method"))
            try:
                self._runs[method.id] = Run(method, work, method.indicate(work), [])
            except Missing as missing:
                self._runs[method.id] = Run(method, work, None, missing.needs)
        return self._runs[method.id]

    @cached_property
    def conditions(self) -> dict[str, str]:
        """The conditions that bias some methods and that this segment's data shows, each with the evidence."""
        return conditions_shown(self.book, self.paid_aoe, self.runs)

    @cached_property
    def checks(self) -> Checks:
        return check_data(self.book)

    def evidence(self, method: Method) -> dict[str, str]:
        """Of the conditions that bias a method that ran, those that the data shows."""
        run = self.runs[method.id]
        shown = self.conditions | erratic(run.work.past_ratios) if run.indication else {}
        return {key: shown[key] for key in method.misleads if key in shown}

    def warnings(self, method: Method) -> list[str]:
        return [f"{method.misleads[key]} Here: {text}" for key, text in self.evidence(method).items()]

    @cached_property
    def exhibits(self) -> list[Exhibit]:
        """All of them, complete with the remarks that the figures alone do not need."""
        self.book.complete()
        biased: dict[str, list[str]] = {}
        for run in self.runs.values():
            method = run.method
            for add_tables in run.work.later:
                add_tables()
            assumes = f"It assumes: {uncapitalised(method.assumes)}"
            run.work.exhibit.preface = [method.summary, assumes, *self.warnings(method)]
            for text in self.evidence(method).values():
                biased.setdefault(text, []).append(method.name)
        self.comparison.reserves.table.notes += [
            f"{capitalised(text)} That may bias: {', '.join(names)}." for text, names in biased.items()
        ]
        of_methods = [each for run in self.runs.values() for each in (run.work.exhibit, *run.work.appendices)]
        return [self.comparison.exhibit, *of_methods, self.expense, *self.book.exhibits.values()]
