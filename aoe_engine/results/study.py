"""One segment through every method to a selected reserve."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.claims.checks import Checks, check_data
from aoe_engine.collector import collecting_seldom
from aoe_engine.data.expense import latest_for_a_year
from aoe_engine.data.one_offs import TAKEN_OUT, take_out
from aoe_engine.errors import InvalidInputError
from aoe_engine.exhibit.block import Block
from aoe_engine.exhibit.expression import Expr
from aoe_engine.exhibit.formats import capitalised, uncapitalised
from aoe_engine.exhibit.functions import first_known
from aoe_engine.exhibit.lazy import Slow, Staged, stage
from aoe_engine.exhibit.needs import Missing, Need
from aoe_engine.exhibit.table import Exhibit
from aoe_engine.methods import METHODS
from aoe_engine.methods.method import Calibration, Method, Run, Work
from aoe_engine.project.edits import Edit, Path
from aoe_engine.results.comparison import Comparison, Setting, compare, set_range
from aoe_engine.results.conditions import conditions_shown, erratic
from aoe_engine.results.confidence import Confidence, work_out_confidence
from aoe_engine.results.drivers import Drivers
from aoe_engine.results.patterns import add_published, is_decided, left_as_it_is
from aoe_engine.results.shifts import Shifted, shift_each
from aoe_engine.results.wind_down import Basis, on_run_off_basis

_IDS = {method.id for method in METHODS}
_TRENDS = (("trend",), ("past_trend",))


@dataclass(eq=False)
class Study:
    """The methods' runs on one segment, and the selection from them. A method runs when it is first asked for.

    `from_pool` is the segment's part of a shared pool, by calendar period. `fee_loading` is for a flat yearly fee.
    """

    book: Book
    from_pool: Expr | None = None
    methods: Sequence[Method] = METHODS
    fee_loading: Expr | None = None

    def __post_init__(self) -> None:
        self.expense = self._exhibit("expense", "Paid AOE")
        self.paid_aoe: Block = self.book.paid_aoe
        """What the methods use, which is without one-off expense. `Analysis.really_paid` has that in it."""
        if self.from_pool is not None:
            table = self.expense.columns("used", "Paid AOE, typed or from the pool", self.book.periods)
            self.paid_aoe = table.add(
                "paid_aoe", "Paid AOE", first_known(self.paid_aoe, self.from_pool), self.book.money
            )
        self.one_offs: Block | None = None
        """The segment's own one-off expense by calendar period, if it has any."""
        if self.book.segment.one_offs:
            self._take_out_one_offs()
        self._runs: dict[str, Run] = {}
        self.future_years = Slow(self._run_every_method)
        """The greatest number of future years over which any method spreads its reserve."""
        self.shifts = Slow(self._shift_each)
        """The weighted indication with each assumption shifted down and up."""
        self.with_range = Slow(self._set_range)
        """The comparison with its low and high estimates, which can take many runs of the review."""

    def _take_out_one_offs(self) -> None:
        book = self.book
        table = self.expense.columns("without_one_offs", "Paid AOE without its one-offs", book.periods)
        whole = table.add("in_full", "Paid AOE in full", self.paid_aoe, book.money)
        used = take_out(self.expense, ("one_offs",), table, whole, book.time)
        self.paid_aoe, self.one_offs = (
            table.add("paid_aoe", "Paid AOE", used, book.money, strong=True),
            table[TAKEN_OUT],
        )

    def on(self, book: Book, methods: Sequence[Method]) -> Study:
        """A study of another book by some methods, with what this one takes from the other segments."""
        return Study(book, self.from_pool, methods, self.fee_loading)

    @stage
    def runs(self) -> dict[str, Run]:
        with collecting_seldom():
            return {method.id: self.run(method) for method in self.methods}

    @stage
    def comparison(self) -> Comparison:
        return self._compare(list(self.runs.values()), on_scales=True)

    def _run_every_method(self) -> Staged[int]:
        yield
        splits = [run.indication.by_year for run in self.comparison.runs if run.indication]
        return max((split.shape[1] for split in splits if split), default=0)

    @property
    def selected(self) -> float:
        """The comparison's selected reserve, or NaN, without running the methods that have no weight in it."""
        return self.selection.selected.number

    @property
    def indicated(self) -> float:
        """The weighted indication, which is the selected reserve unless an amount is typed over it."""
        return self.selection.weighted.number

    @stage
    def relied_on(self) -> list[tuple[Run, float]]:
        """The methods that have weight and give a reserve, each with its share."""
        chosen = self.selection
        pairs = zip(chosen.runs, chosen.weights.value[:, 0].tolist())
        used = [(run, weight) for run, weight in pairs if weight > 0 and run.indication]
        return [(run, weight / sum(each for _, each in used)) for run, weight in used]

    @property
    def takes_weights(self) -> bool:
        """Whether any method that is relied on takes the segment's weights of claim work."""
        return any(run.method.takes_weights for run, _ in self.relied_on)

    @property
    def averaged(self) -> list[Calibration]:
        """The tables of calendar years from which the methods that have weight take an average."""
        return [each for run, _ in self.relied_on for each in run.work.calibrations if each.rate and each.rate.rule]

    def indicated_with(self, edits: Iterable[Edit]) -> float:
        """Return the weighted indication after some edits, by the same methods and on the same part of the pool.

        It is NaN if one of those methods can then not run, or a triangle that the edits touch no longer develops.
        """
        if not self.relied_on:
            return np.nan
        edits = list(edits)
        moved = [run.method for run, _ in self.relied_on if any(self._moves(run.method, path) for path, _ in edits)]
        try:
            book = (
                self.book.repriced(edits)
                if all(self._is_price(path) for path, _ in edits)
                else self.book.with_edits(edits)
            )
        except InvalidInputError:  # past what a project can hold
            return np.nan
        touched = {str(path[1]) for path, _ in edits if path[0] == "development" and len(path) > 1}
        if any(book.fails_to_develop(name) and not self.book.fails_to_develop(name) for name in touched):
            return np.nan
        if any(path == ("selection", "gives_way") for path, _ in edits):  # another method may then lead
            return self.on(book, self.methods).indicated
        changed = self.on(book, [run.method for run, _ in self.relied_on])
        changed._runs = {run.method.id: run for run, _ in self.relied_on if run.method not in moved}
        return changed.indicated if len(changed.relied_on) == len(self.relied_on) else np.nan

    def _moves(self, method: Method, path: Path) -> bool:
        """Say whether the setting at `path` may change a method's reserve. False means that it certainly cannot."""
        if path[0] in ("weights", "cost_shares"):
            return method.takes_weights
        if path[0] in _IDS:
            return path[0] == method.id
        if path[0] == "development" and path[1:2] not in ((), ("reported_counts",)):
            return not method.prices_counts
        is_of_counts = path[0] in ("open_share", "closing_share", "payment_rate", "late_claims")
        return method.prices_counts or not (is_of_counts or (path in _TRENDS and self._is_price(path)))

    def _is_price(self, path: Path) -> bool:
        """Say whether a setting only prices the book's projections, so that they hold for any other value of it."""
        if path in _TRENDS:
            return self.book.time.elapsed == 12
        if path[0] == "weights":
            return len(path) == 2 and bool(getattr(self.book.segment.weights, str(path[1]), 0))
        return path[0] in _IDS and path[-1] in ("ratio", "unit_cost", "rate")

    def _shift_each(self) -> Staged[list[Shifted]]:
        return shift_each(self.book, [run for run, _ in self.relied_on], self.indicated, self.indicated_with)

    @property
    def range_kind(self) -> str:
        """What the range spans, as a key of `comparison.RANGES`."""
        kind = self.book.segment.selection.range
        if kind == "weighted_or_sensitivity":
            return "sensitivity" if len(self.relied_on) == 1 else "weighted"
        if kind:
            return kind
        if self.is_provisional:
            return "patterns"
        return "doubt" if self.confidence else "weighted"

    @stage
    def is_provisional(self) -> bool:
        """Whether the reserve rests on a pattern of how the expense is spent that nobody has chosen."""
        return bool(self.relied_on) and not is_decided(self.book, [run.method for run, _ in self.relied_on])

    @stage
    def drivers(self) -> Drivers:
        return Drivers(self.book, self.paid_aoe, self.comparison)

    @stage
    def published(self) -> Block:
        """The reserve under each published pattern of how the expense is spent."""
        return add_published(self.book, self.drivers, self.comparison)

    @property
    def span(self) -> tuple[float, float]:
        """The least and the most that the reserve would be under a published pattern, while it is provisional."""
        amounts = [self.selected, *(self.published.value[self.published.known] if self.is_provisional else ())]
        return min(amounts), max(amounts)

    @stage
    def doubts(self) -> Confidence:
        """The exhibit of the confidence levels, also where some source is unknown and so the levels are."""
        return work_out_confidence(self.book, self.paid_aoe, self.comparison, self.drivers)

    @property
    def confidence(self) -> Confidence | None:
        """The confidence levels. A provisional reserve has none."""
        return self.doubts if not self.is_provisional and self.doubts.levels.complete else None

    def _set_range(self) -> Staged[Comparison]:
        chosen = self.book.segment.selection
        by_shifts = self.range_kind == "sensitivity" and None in (chosen.low, chosen.high)
        shifts = (yield from self.shifts.steps()) if by_shifts else []
        if not self.with_range.is_ready:  # another caller may have finished it during a pause
            further: Expr | None = None
            if self.range_kind in ("patterns", "doubt"):
                further = self.published if self.is_provisional else self.doubts.ends
            shifted = [end for each in shifts for end in (each.down, each.up)]
            set_range(self.comparison, self.range_kind, shifted, further)
            if self.range_kind == "patterns" and self.is_provisional:
                self.comparison.figures["low"].rests_on(
                    "nothing says yet how the expense is spent", lambda: left_as_it_is(self.book, self.comparison)
                )
        return self.comparison

    @property
    def needs(self) -> list[Need]:
        """Why there is no selected reserve, if there is none."""
        return self.selection.needs

    @property
    def left_out(self) -> list[Method]:
        """The methods that have weight but give no reserve, so that the others have their share."""
        typed = self.book.segment.selection.weights
        return [each for each in self.methods if typed.get(each.id) and not self.run(each).indication]

    @stage
    def selection(self) -> Comparison:
        """The comparison of the methods that have weight."""
        typed = self.book.segment.selection.weights
        weighted = [self.run(method) for method in self.methods if typed.get(method.id)]
        runs = weighted if typed else list(filter(None, [self.lead]))
        return self._compare(runs, on_scales=False) if runs else self.comparison

    @stage
    def lead(self) -> Run | None:
        """The method that has all the weight if none is typed. If it is on amounts, another may stand in for it."""
        first = self._first_to_run()
        if first is None or first.method.prices_counts or first.method.is_by_contract:
            return first
        stand_ins = (self.run(method) for method in self.methods if method.id == self.book.segment.selection.stand_in)
        return next((run for run in stand_ins if run.indication), first)

    def _first_to_run(self) -> Run | None:
        """Return the run of the first method that may lead and gives a reserve, unless that one gives way."""
        candidates = list(filter(self._may_lead, self.methods))
        first = next((run for run in map(self.run, candidates) if run.indication), None)
        if first and first.method.takes_weights and self.book.segment.selection.gives_way and self.lacks_open_work:
            on_amounts = (self.run(method) for method in candidates if not method.prices_counts)
            return next((run for run in on_amounts if run.indication), first)
        return first

    @property
    def lacks_open_work(self) -> bool:
        """Whether the main method has no work between a claim's report and its closing: no payments, no time open."""
        has_payments = (self.book.closing_shares.selected.value < 1).any() or self.book.payment_rates.has_values
        return not has_payments and not self.book.weights_by_kind["maintenance"]

    def _may_lead(self, method: Method) -> bool:
        """Say whether a method may take all the weight when no weights are typed."""
        chosen = self.book.chosen_methods
        return not chosen or method.id in chosen or method.id == self.book.segment.selection.stand_in

    def _compare(self, runs: Sequence[Run], on_scales: bool) -> Comparison:
        exhibit = self._exhibit("comparison", "Method comparison and selection")
        setting = Setting(
            self.book, self.paid_aoe, lambda: self.lead, lambda: self.confidence.at_level if self.confidence else None
        )
        return compare(setting, exhibit, runs, on_scales)

    def _exhibit(self, key: str, title: str) -> Exhibit:
        return Exhibit(key, title, self.book.segment, self.book.segment.name)

    def run(self, method: Method) -> Run:
        if method.id not in self._runs:
            work = Work(self.book, self.paid_aoe, self._exhibit(method.id, f"{method.name} method"), self.fee_loading)
            try:
                self._runs[method.id] = Run(method, work, method.indicate(work), [])
            except Missing as missing:
                self._runs[method.id] = Run(method, work, None, missing.needs)
        return self._runs[method.id]

    @property
    def yearly_aoe(self) -> Expr:
        return latest_for_a_year(self.paid_aoe, self.book.time)[0]

    @stage
    def wind_down(self) -> Basis:
        return on_run_off_basis(self.book, self.paid_aoe, self.comparison.selected)

    @stage
    def conditions(self) -> dict[str, str]:
        """The conditions that bias some methods and that this segment's data shows, each with the evidence."""
        return conditions_shown(self.book, self.paid_aoe)

    @stage
    def checks(self) -> Checks:
        return check_data(self.book)

    def evidence(self, method: Method) -> dict[str, str]:
        """Return the evidence for each condition that biases a method and that the data shows, if the method ran."""
        run = self.run(method)
        shown = self.conditions | erratic(run.work.past_ratios) | run.work.conditions if run.indication else {}
        return {key: shown[key] for key in method.misleads if shown.get(key)}

    def biases(self, methods: Iterable[Method]) -> list[str]:
        """Write a sentence for each piece of evidence, naming those of the methods that it may bias."""
        biased: dict[str, list[str]] = {}
        for method in methods:
            for text in self.evidence(method).values():
                biased.setdefault(text, []).append(method.name)
        return [f"{capitalised(text)} That may bias: {', '.join(names)}." for text, names in biased.items()]

    def warnings(self, method: Method) -> list[str]:
        return [f"{method.misleads[key]} Here: {text}" for key, text in self.evidence(method).items()]

    @stage
    def method_exhibits(self) -> dict[str, Exhibit]:
        """Each method's exhibit by its id, with a preface that says what the method assumes and what may bias it."""
        for method, work, *_ in self.runs.values():
            assumes = f"It assumes: {uncapitalised(method.assumes)}"
            work.exhibit.preface = [method.summary, assumes, *self.warnings(method)]
        return {key: run.work.exhibit for key, run in self.runs.items()}

    @stage
    def comparison_exhibit(self) -> Exhibit:
        """The comparison with its range, and with notes on what may bias each method."""
        comparison = self.with_range.result
        comparison.reserves.table.notes += self.biases(self.methods)
        return comparison.exhibit

    @stage
    def sensitivity(self) -> Exhibit | None:
        """The exhibit of the reserve over a grid of weights and trends, if a method that has one can run."""
        builders = (run.indication.sensitivity for run in self.runs.values() if run.indication)
        return next((build() for build in builders if build), None)

    @property
    def exhibits(self) -> list[Exhibit]:
        """The exhibits that hold the working of the reserve, from the comparison back to the data."""
        first, *other_methods = self.method_exhibits.values()
        found = [self.comparison_exhibit, first, self.sensitivity, *other_methods, self.expense]
        return [*filter(None, found), *self.book.exhibits.values()]
