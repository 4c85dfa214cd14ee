"""What a method is, what it works on, and what it gives."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from aoe_engine.claims.book import Book
from aoe_engine.claims.coverage import ENOUGH, calendar_totals, share_covered, shows_older_origins
from aoe_engine.development.averages import CalendarRate, select_rate
from aoe_engine.exhibit.arrays import any_of
from aoe_engine.exhibit.block import Axis, Block
from aoe_engine.exhibit.expression import UNKNOWN, Expr, Operand, lift
from aoe_engine.exhibit.formats import PERCENT, Format, uncapitalised
from aoe_engine.exhibit.functions import join, pick, total
from aoe_engine.exhibit.gaps import root_cause
from aoe_engine.exhibit.needs import Missing, Need
from aoe_engine.exhibit.table import Annex, Columns, Exhibit
from aoe_engine.exhibit.terms import Cell
from aoe_engine.project.edits import Path, value_at
from aoe_engine.project.fields import Average

COUNTS, LOSSES = ("reported_counts", "open_counts"), ("paid_losses", "case_reserves")


Splits = tuple[Block | None, Block | None]
"""A reserve split by origin and by future year. Either is None where the data gives no basis for it."""


class Indication(NamedTuple):
    """A method's reserve. Its splits are worked out when they are first wanted."""

    reserve: Block
    splits: Callable[[], Splits]
    parts: Sequence[Block] = ()
    for_reports: Expr | None = None
    """The part of the reserve that is spent as claims are reported, if the method separates it."""
    hourly_cost: Expr | None = None
    """The cost of an hour of claim work that the reserve rests on, after any scaling."""
    patterns: Mapping[str, Block] = {}
    """The shares by origin year that the reserve rests on, each under the field in which it can be typed."""
    unclosed_cost: Block | None = None
    """The ultimate cost of the claims that are not closed, where the method sets expense against it."""
    paid_by_origin: Annex[Block | None] | None = None
    """The latest paid AOE split by origin year, where the method gives a basis for that."""
    unit: CalibratedCost | None = None
    """The cost of a weighted transaction, where the method takes the segment's weights."""
    sensitivity: Callable[[], Exhibit] | None = None
    """Builds an exhibit of the reserve under other assumptions, in live formulas."""

    @property
    def by_origin(self) -> Block | None:
        return self.splits()[0]

    @property
    def by_year(self) -> Block | None:
        return self.splits()[1]


@dataclass
class Work:
    """The state of one method as it runs on one segment. The method adds its tables to `exhibit`, its inputs first."""

    book: Book
    paid_aoe: Block
    exhibit: Exhibit
    fee_loading: Expr | None = None
    """The flat yearly fee, as a share of all the segments' fees by claim."""
    ratios: list[Block] = field(default_factory=list)
    """The ratios and unit costs that the method selects from calendar years."""
    shares: list[Block] = field(default_factory=list)
    """The shares that the method takes from judgment in place of such a ratio."""
    past_ratios: np.ndarray | None = None
    """The calendar years' own ratios behind the selection, where they are shares of an amount."""
    trend: Block | None = None
    """The method's own cost trend, where it does not take the segment's."""
    drivers: Mapping[str, Operand] = field(default_factory=dict)
    """The relative cost that the method gives to a unit of each driver's work. See `results.drivers`."""
    calibrations: list[Calibration] = field(default_factory=list)
    """The tables of calendar years from which the method has selected a rate."""
    pure_ibnr: Block | None = None
    """The pure IBNR that the reserve rests on, if it rests on any."""
    conditions: dict[str, str] = field(default_factory=dict)
    """The evidence for each bias that the method finds in its own data. An empty text cancels the segment's."""
    factor: Block | None = None
    """Reserve ÷ a year's paid AOE, for a method that can give that without knowing the paid AOE."""

    @property
    def rows(self) -> np.ndarray:
        """The indexes of the calendar periods that have paid AOE, or of the latest period if none has."""
        return self.paid_aoe.known.nonzero()[0] if self.paid_aoe.has_values else np.array([self.paid_aoe.shape[0] - 1])

    def lacks_paid_aoe(self) -> list[Need]:
        latest = Cell(self.book.calendar["paid_aoe"], self.paid_aoe.shape[0] - 1)
        return [] if self.paid_aoe.has_values else [Need("Paid AOE for at least one calendar year.", latest)]


class Calibration:
    """A table of calendar years, by default those with paid AOE, from which a method selects a rate.

    `measure` is what the work is made of, as `share_covered` takes it; none where it does not come from triangles.
    """

    def __init__(
        self,
        work: Work,
        title: str,
        key: str = "calibration",
        rows: np.ndarray | None = None,
        measure: Mapping[str, Operand] | None = None,
    ) -> None:
        self.work = work
        self.rows = work.rows if rows is None or not len(rows) else rows
        periods = work.book.periods
        places = self.rows.tolist()
        axis = Axis(periods.title, [periods.labels[row] for row in places])
        self.table: Columns = work.exhibit.columns(key, title, axis)
        self.years = [work.book.time.calendar_years[row] for row in places]
        self._sources: list[Block] = []
        self._measure = measure
        self._left_out: list[int] | None = None
        self.covered: Expr | None = None
        """The share of each year's work that is in the triangles, where there seem to be older origins."""
        self.path: Path = ()
        self.rate: CalendarRate | None = None

    def paid_aoe(self) -> Block:
        return self.table.add("paid_aoe", "Paid AOE", self.work.paid_aoe[self.rows, 0], self.work.book.money)

    def take(self, column: Block) -> Block:
        """Show a column by calendar period in the table."""
        return self.table.add(column.key, column.name, self.use(column), column.format)

    def use(self, column: Block) -> Expr:
        """Return the table's years of a column by calendar period, and remember the column as a source of the rate."""
        self._sources.append(column)
        return column[self.rows, 0]

    def select(
        self, key: str, name: str, numerator: Expr, denominator: Expr, format: Format, *path: str, trended: bool = False
    ) -> CalendarRate:
        """Add each year's numerator ÷ denominator to the table, and select a rate from those ratios."""
        column = (f"trended_{key}", f"Trended {uncapitalised(name)}") if trended else (key, name)
        ratios = self.table.add(*column, numerator / denominator, format)
        if any_of(denominator.value <= 0):
            ratios.flag(
                "zero_divisor",
                numerator.known & (denominator.value == 0),
                "The divisor is zero, so this year has no ratio.",
            )
            ratios.flag(
                "negative_divisor",
                denominator.value < 0,
                "The divisor is negative. Consider striking this year out.",
                True,
            )
        left_out = self.left_out(ratios, path[:-1])
        self.path = path
        self.rate = select_rate(ratios, (numerator, denominator), self.years, path, key, name, left_out)
        self.work.calibrations.append(self)
        return self.rate

    def key_of_exclusion(self, year: int) -> str:
        """Return the key of the setting that strikes a year out of the averages."""
        return ".".join(map(str, (*self.path[:-1], "excluded", year)))

    def left_out(self, ratios: Block, group: Path) -> list[int]:
        """Return the years whose ratios are too high because their work is partly on origins before the triangles."""
        if self._left_out is None:
            excluded = value_at(self.work.book.segment, (*group, "excluded"))
            usable: Expr = ratios
            if excluded:
                usable = pick([[not excluded.get(year)] for year in self.years], ratios, UNKNOWN)
            self._left_out = self._uncovered(ratios, usable)
        return self._left_out

    def _uncovered(self, ratios: Block, usable: Expr) -> list[int]:
        """Find the years of `left_out`, and if there are any, show in the table how much of their work is covered."""
        book = self.work.book
        years = [year for year, each in zip(self.years, usable.value[:, 0].tolist()) if not math.isnan(each)]
        is_complete = book.segment.complete_history
        if is_complete or len(years) < 2 or not self._measure:
            return []
        if not (by_period := share_covered(book, self._measure)):
            return []
        covered = by_period[self.rows, 0]
        short = [year for year, share in zip(self.years, covered.value[:, 0]) if share < ENOUGH and year in years[:-1]]
        is_older = is_complete is False or book.time.has_prior or book.time.first_calendar_year < book.time.first_year
        needs_evidence = bool(short) and not is_older
        began_with_triangles = needs_evidence and not shows_older_origins(usable, covered).number

        def shown() -> Expr:
            return self.covered or covered

        if not began_with_triangles:
            words = f"the same years have under {ENOUGH:.0%} of their work covered"
            ratios.rests_on(words, lambda: pick(np.isin(self.years, years[:-1])[:, None], shown() >= ENOUGH, UNKNOWN))
        if needs_evidence:
            words = "the book seems to have older origins, or none, as it did"
            ratios.rests_on(words, lambda: join([shows_older_origins(usable, shown()), usable <= 0], 0))
        if short:
            totals = calendar_totals(book, self._measure)
            ratios.rests_on(
                f"no figure is typed over the {uncapitalised(totals.name)} of a year that is not wholly covered",
                lambda: pick(covered.value < 1 - 1e-9, totals.is_typed_over[self.rows, 0], UNKNOWN),
            )
        if began_with_triangles or not short:
            return []
        about = "The share of the year's work that is on the origins in the triangles, by the selected patterns."
        self.covered = self.table.add("work_covered", "Work covered", covered, PERCENT, about=about, footnote=about)
        self.covered.choices.update(ratios.choices)
        self.table.notes.append(
            f"A year with under {ENOUGH:.0%} of its work covered also paid for older origins, so it is left out of "
            "the averages by default. The latest is always kept."
        )
        return short

    def needs(self, rate: CalendarRate, with_paid_aoe: bool = True) -> list[Need]:
        """Return what has to be entered or corrected before the rate can be used. The list is empty if nothing does."""
        selected = rate.selected
        if selected.complete:
            reason = f"The {uncapitalised(selected.name)} is negative. Strike out a year, or type one."
            selected.flag("negative_selection", selected.value < 0, reason)
            selected.rests_on("it is not negative", lambda: selected >= 0)
            return [Need(reason, Cell(selected))] if selected.number < 0 else []
        if rate.sample.exist.any():
            return [Need(f"{selected.name}: the years not struck out give no such average.", Cell(selected))]
        row = int(self.rows[-1])
        gaps = [Cell(column, row) for column in self._sources if not column.known[row, 0]]
        inputs = [root_cause(gap, stop_at_input=True).cell or gap for gap in gaps]
        needs = [Need(f"{cell.block.name} for {cell.block.place(cell.row, cell.column)}.", cell) for cell in inputs]
        zero = Need(f"{selected.name}: no year has a divisor other than zero. Type one.", Cell(selected))
        if with_paid_aoe:
            needs = self.work.lacks_paid_aoe() + needs
        return needs or [zero]


class CalibratedCost(NamedTuple):
    """The selected cost of a weighted transaction, with the calendar years' figures that it was selected from."""

    calibration: Calibration
    paid: Block
    counts: Mapping[str, Expr]
    """The transactions of each kind, multiplied by the relativities by age if there are any."""
    rate: CalendarRate

    def selected_again(self, rule: Average, weights: Mapping[str, Operand], past_trend: Operand) -> Expr:
        """The unit cost that an average gives with other weights and another trend. Each case is a column."""
        volume = total(weights[kind] * self.counts[kind] for kind in weights)
        years = self.calibration.work.book.time.years_to_latest()[self.calibration.rows, None]
        paid = self.paid * lift(1 + past_trend) ** years + np.zeros(volume.shape)
        sample = self.rate.sample._replace(numerator=paid, denominator=volume, ratios=paid / volume)
        return sample.average(rule)


class Method(NamedTuple):
    """A reserving method: its description, the data that it asks for, and the function that runs it."""

    id: str
    name: str
    summary: str
    assumes: str
    misleads: Mapping[str, str]
    """When it misleads and which way, by the id of the condition (see `results.conditions`) that would show it."""
    run: Callable[[Work], Indication]
    triangles: Sequence[str]
    """The triangles to ask the client for."""
    prices_counts: bool = False
    """Whether it applies a trended cost to the projected counts."""
    takes_weights: bool = False
    """Whether it takes the segment's relative weights of transactions, and its cost by age."""
    is_by_contract: bool = False
    """Whether its costs are agreed fees, so that neither they nor how they are spent is in doubt."""
    is_ratio_to_payments: bool = False
    """Whether it sets paid AOE against payments alone, which lag behind the work as a book grows."""
    is_ratio_of_balances: bool = False
    """Balances need not run off at the speed at which the reserve is paid, so the waterfall shows that on its own."""

    def indicate(self, work: Work) -> Indication:
        """Run the method. Raises `Missing` rather than give a reserve that is unknown or negative."""
        indication = self.run(work)
        reserve = Cell(indication.reserve)
        if np.isnan(reserve.value):
            raise Missing([root_cause(reserve)])
        if reserve.value < 0:
            reason = f"The {uncapitalised(reserve.block.name)} comes out negative. Follow it back to see why."
            raise Missing([Need(reason, reserve)])
        indication.reserve.rests_on("it is not negative", lambda: indication.reserve >= 0)
        return indication


class Run(NamedTuple):
    """What came of a method: an indication, or what it needs to give one."""

    method: Method
    work: Work
    indication: Indication | None
    needs: list[Need]
