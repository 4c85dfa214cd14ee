"""A segment's triangles and calendar-year figures as blocks, with whatever follows from them filled in."""

from __future__ import annotations

from functools import partial

import numpy as np

from aoe_engine.data.earning import Earning
from aoe_engine.data.expense import by_month, for_whole_periods
from aoe_engine.data.prior import prior_rows, without_gaps
from aoe_engine.data.strays import years_before_the_book
from aoe_engine.exhibit.arrays import uniform
from aoe_engine.exhibit.block import Axis, Block, Inputs
from aoe_engine.exhibit.expression import UNKNOWN, Expr, aggregate
from aoe_engine.exhibit.formats import COUNT, Format, cost_format, money_format, uncapitalised
from aoe_engine.exhibit.functions import first_known, pick, shifted
from aoe_engine.exhibit.gaps import refused
from aoe_engine.exhibit.lazy import stage
from aoe_engine.exhibit.needs import Need
from aoe_engine.exhibit.table import Columns, Exhibit
from aoe_engine.exhibit.terms import Cell
from aoe_engine.project.data import OF_OCCURRED, TRIANGLES, WHOLES_AND_PARTS
from aoe_engine.project.edits import Path, value_at
from aoe_engine.project.model import Project, Segment
from aoe_engine.project.timeline import PERIOD_NAMES, Timeline, timeline_of

PRIOR = "Prior"


def future_axis(time: Timeline, count: int) -> Axis:
    return Axis("Future year", time.future_labels(count), "in {}" if time.elapsed == 12 else "year {}")


def origin_axis(project: Project, time: Timeline) -> Axis:
    labels = [PRIOR if year < time.first_year else str(year) for year in time.years]
    return Axis(f"{project.origin_basis.title()} year", labels, "origin {}")


def period_axis(time: Timeline) -> Axis:
    return Axis("Calendar year" if time.elapsed == 12 or time.part_year else "Twelve months", time.period_labels)


def age_axis(ages: np.ndarray) -> Axis:
    return Axis("Age", [str(age) for age in ages.tolist()], "{} months")


class Data:
    """A segment's figures as blocks, with the axes, formats and exhibits that later calculations share."""

    def __init__(self, project: Project, segment: Segment, whole_years: bool = False) -> None:
        self.segment = segment
        self.time = time = timeline_of(project, segment)
        self.origin_basis, self.units = project.origin_basis, project.units
        self.money, self.cost = money_format(project.units), cost_format(project.units)
        self.origins = Axis(
            f"{project.origin_basis.title()} {PERIOD_NAMES[time.origin_months]}", time.origins, "origin {}"
        )
        self.origin_years = origin_axis(project, time)
        self.periods, self._ages = period_axis(time), age_axis(time.ages)
        self.data = Exhibit("data", "Data", segment, segment.name, sorts_annexes=True, is_being_laid_out=True)
        self._by_period: dict[str, Expr] = {}
        self._steps: dict[str, Expr] = {}
        self.unused: list[Need] = []
        """Figures that the project holds outside the triangles' present extent."""
        self.triangles = {name: self._triangle(name, ("triangles", name), self.data) for name in TRIANGLES}
        self._prior = self.data.annex(lambda part: prior_rows(part, self.periods, time.calendar_years, self.money))
        self._paid_by_month = self.data.annex(lambda part: by_month(part, time, ("paid_aoe_by_period",), self.money))
        self._yearly_tables = {
            name: self.data.annex(partial(self._yearly_table, name)) for name in TRIANGLES if time.age_months < 12
        }
        for names in WHOLES_AND_PARTS:
            _any_two_give_the_third(*(self.triangles[name] for name in names))
        self.impossible_counts = self._check_counts()
        self.calendar: dict[str, Block] = {}
        self._calendar_counts()
        self._calendar_losses()
        self.earning = Earning(self.data, time, self.origin_basis == "policy", whole_years)
        self.data.is_being_laid_out = False
        self._occurred = {
            (name, age): self.data.annex(partial(self._triangle, name, ("occurred", age, name)))
            for age, tables in segment.occurred.items()
            for name in OF_OCCURRED
            if self.earning.is_split(age) and getattr(tables, name)
        }

    def new_exhibit(self, key: str, title: str) -> Exhibit:
        """Start a new exhibit for this segment, and keep it under its key."""
        return Exhibit(key, title, self.segment, self.segment.name)

    def future(self, count: int) -> Axis:
        """The axis of the next `count` future years."""
        return future_axis(self.time, count)

    @stage
    def years_before_the_book(self) -> int:
        """How many of the first origin years have no claims to measure, or only a stray one."""
        time, counts = self.time, self.triangles["reported_counts"]
        by_origin = np.nan_to_num(counts.value).max(1)
        return years_before_the_book(np.bincount(time.year_of_origin - time.prior_rows, by_origin).tolist())

    @property
    def ages_measured(self) -> int:
        """How many yearly ages the book's own origins have reached. Older ages lie past the triangle."""
        years = self.time.last_year - self.time.first_year + 1
        return years if self.segment.open_share.empty_ages == "nearest" else years - self.years_before_the_book

    @property
    def ages_selected(self) -> int:
        """How many yearly ages have an open share and a closing share."""
        return self.ages_measured + self.segment.open_share.extra_years

    @property
    def ages_followed(self) -> int:
        """The number of yearly ages at which a claim can still be open."""
        late = self.segment.late_claims
        in_the_triangle = self.time.last_year - self.time.first_year + 1 + self.segment.open_share.extra_years
        return max(in_the_triangle, late.final_age - 1 if late.rule == "yearly_share" else 0)

    def age_steps(self, count: int) -> np.ndarray:
        """The index of each origin year's age among the yearly ages: now, and after each of `count` years."""
        return np.arange(len(self.time.years))[::-1, None] + np.arange(count + 1)

    @stage
    def prior(self) -> dict[str, Block]:
        """The figures of the origins before the first, by triangle name."""
        return self._prior.result

    @stage
    def _whole_prior(self) -> dict[str, Expr]:
        return without_gaps(self.prior)

    @stage
    def paid_by_month(self) -> Block:
        return self._paid_by_month.result

    def occurred(self, name: str, age: int) -> Block | None:
        """A triangle for the claims that had occurred when their origin was of an age, if a loss run gave it."""
        return self._occurred[name, age].result if (name, age) in self._occurred else None

    def lacks_triangle(self, name: str) -> list[Need]:
        triangle = self.triangles[name]
        return [] if triangle.has_values else [Need(f"The triangle of {uncapitalised(triangle.name)}.", Cell(triangle))]

    def calendar_column(self, table: Columns, field: str, name: str, derived: Expr | None, format: Format) -> Block:
        """Add a column by calendar year in which a typed figure overrides the derived one."""
        inputs = Inputs.down(self.segment, ("calendar", field), self.time.calendar_years)
        return table.add(field, name, derived, format, inputs=inputs)

    def by_period(self, name: str) -> Expr:
        """A triangle by origin year and calendar period: as at the period's end or, if it counts events, within it."""
        if name not in self._by_period:
            table = self._yearly_tables[name].result if name in self._yearly_tables else None
            self._by_period[name] = table or self._by_year_with_prior(name)
        return self._by_period[name]

    def _by_year_with_prior(self, name: str) -> Expr:
        values = self._by_year(name, self.triangles[name])
        return pick(self.time.is_prior, self._whole_prior[name], values) if self.time.has_prior else values

    def _yearly_table(self, name: str, exhibit: Exhibit) -> Block | None:
        """Show by year a triangle whose ages are finer than that, if it has figures."""
        triangle = self.triangles[name]
        if not triangle.has_values:
            return None
        axes, title = (self.origin_years, self.periods), f"{TRIANGLES[name].title} by year"
        values, extent = self._by_year_with_prior(name), self.begun | self.time.is_prior
        return exhibit.grid(f"{name}_by_year", title, axes, values, triangle.format, extent=extent)

    def occurred_by_period(self, name: str, age: int) -> Expr | None:
        """Like `by_period`, but only for the claims that had occurred when their origin year was of an age.

        Returns None if the data does not tell those claims from the others.
        """
        time = self.time
        if time.origin_months == 12:
            triangle = self.occurred(name, age)
            return self._by_year(name, triangle) if triangle else None
        begun_by_then = (time.starts - time.year_start(time.first_year)) % 12 < age
        return None if self.earning.term else self._by_year(name, self.triangles[name], begun_by_then[:, None])

    def _by_year(self, name: str, triangle: Block, origins: np.ndarray | bool = True) -> Expr:
        """Add up a triangle's cells by origin year and calendar period, over the origin periods in `origins`."""
        time = self.time
        counted = time.holds & origins & (TRIANGLES[name].nature == "period" or time.ends_a_period)
        shape = (len(time.years), len(time.calendar_years))
        return triangle.sum_into(time.year_of_origin[:, None], np.where(counted, time.period_of_cell, -1), shape)

    @stage
    def begun(self) -> np.ndarray:
        """By origin year and calendar period, whether the origin had begun. "Prior" counts from the first on."""
        return np.less_equal.outer(np.maximum(self.time.years, self.time.first_year), self.time.calendar_years)

    def at_start(self, by_period: Expr) -> Expr:
        """Each figure by origin year and calendar period, as it stood a period earlier."""
        if not self.time.has_prior:
            return shifted(by_period, 1, 0.0)
        columns = np.arange(by_period.shape[1]) - 1
        rows = np.arange(by_period.shape[0])[:, None]
        return by_period.gather(rows, np.where(self.time.is_prior, np.maximum(columns, 0), columns), 0.0)

    def steps(self, name: str) -> Expr:
        """The movement of a cumulative or balance triangle, by origin year and calendar period."""
        if name not in self._steps:
            self._steps[name] = self.by_period(name) - self.at_start(self.by_period(name))
        return self._steps[name]

    def over_origins(self, by_period: Expr, where: np.ndarray | bool = True) -> Expr:
        """Add up the origins into a column of calendar totals. Years before the first origin are unknown, not zero."""
        totals = by_period.sum(0, where)
        return (totals if self.begun[0, 0] else pick(self.begun[:1], totals, UNKNOWN)).T

    def in_period(self, name: str) -> Expr:
        """A triangle's total for each calendar period: its movement, its events or its closing balance."""
        if not self.triangles[name].has_values:
            return UNKNOWN
        totals = self.over_origins(self.by_period(name))
        if TRIANGLES[name].nature != "cumulative":
            return totals
        return totals - self.over_origins(self.at_start(self.by_period(name)))

    def opening_balance(self, closing: Block, at_first: Expr | float = 0.0) -> Expr:
        """Each period's opening balance, which is the closing balance of the period before.

        In the first origin's year it is otherwise `at_first`, if that year's closing balance comes from the triangle.
        """
        first = np.equal(self.time.calendar_years, self.time.first_year)[:, None]
        closing.keep_calculated(first)
        return first_known(shifted(closing, 0), pick(first & ~closing.typed & closing.known, at_first, UNKNOWN))

    def _prior_at_start(self, name: str) -> Expr | float:
        return self.at_start(self.by_period(name))[0, :].T if self.time.has_prior else 0.0

    def _triangle(self, name: str, path: Path, exhibit: Exhibit) -> Block:
        """Add the triangle held at a path as a grid of inputs, and note any figures that fall outside it."""
        time, kind = self.time, TRIANGLES[name]
        values, ages, is_part = uniform(time.holds.shape).unknown, time.ages.tolist(), path[0] == "occurred"
        strays = []
        if cells := value_at(self.segment, path):
            in_line = [np.nan] * values.size
            for origin, by_age in cells.items():
                places = time.places.get(origin, {})
                for age, value in by_age.items():
                    if age in places:
                        in_line[places[age]] = value
                    else:
                        strays.append(f"{origin} at {age} months")
            values = np.fromiter(in_line, float, values.size).reshape(values.shape)
        block = exhibit.grid(
            f"{name}_by_{path[1]}" if is_part else name,
            f"{kind.title}, occurred by {path[1]} months" if is_part else kind.title,
            (self.origins, self._ages),
            None,
            COUNT if kind.is_count else self.money,
            inputs=Inputs(values, lambda row, column: (*path, time.origins[row], ages[column])),
            extent=time.holds,
            about=f"{kind.about} From the loss run, by each claim's date." if is_part else kind.about,
        )
        if strays and not is_part:
            note = (
                f"{kind.title}: {len(strays)} of its figures, the first for {strays[0]}, do not fit the origin years, "
                "ages or valuation date now set. They are kept, but not used."
            )
            block.table.notes.append(note)
            self.unused.append(Need(note, Cell(block)))
        return block

    def _check_counts(self) -> list[Need]:
        """Flag open or closed counts that exceed the reported count, and return the needs to correct them."""
        reported, opened, closed = (self.triangles[name] for name in WHOLES_AND_PARTS[0])
        for part in (opened, closed):
            part.rests_on("none is above the reported count", partial(_is_within, part, reported))
        return [
            need
            for part, word in ((opened, "open"), (closed, "closed"))
            for need in refused(
                part,
                f"{part.key}_above_reported",
                part.typed & (part.value > reported.value),
                f"More {word} than reported.",
            )
        ]

    def _calendar_counts(self) -> None:
        table = self.data.columns("calendar", "Calendar-year figures", self.periods)
        table.hint = "Enter paid AOE. The counts follow from the triangles; type over one to override it."
        if self.segment.filled_triangles and not self.time.has_prior:
            table.notes.append("Derived figures cover the origins in the triangles only.")

        def column(field: str, name: str, derived: Expr | None, format: Format = COUNT) -> Block:
            self.calendar[field] = self.calendar_column(table, field, name, derived, format)
            return self.calendar[field]

        from_months = for_whole_periods(self.paid_by_month, self.time) if self.segment.paid_aoe_by_period else None
        column("paid_aoe", "Paid AOE", from_months, self.money)
        reported = column("reported_claims", "Claims reported", self.in_period("reported_counts"))
        column("transactions", "Payments and closings", self.in_period("transaction_counts"))
        closed = column("closed_claims", "Claims closed", None)
        at_end = column("open_claims", "Open at end", self.in_period("open_counts"))
        at_start = table.add(
            "open_at_start", "Open at start", self.opening_balance(at_end, self._prior_at_start("open_counts")), COUNT
        )
        self.calendar["open_at_start"] = at_start
        closed.fill(first_known(at_start + reported - at_end, self.in_period("closed_counts")))
        column("reopened_claims", "Reopenings", self.in_period("reopened_counts"))
        column("revisions", "Reserve revisions", self.in_period("revision_counts"))

    def _calendar_losses(self) -> None:
        table = self.data.columns("calendar_losses", "Calendar-year losses", self.periods)
        table.hint = "These follow from the loss triangles. With no triangles, type them."
        paid = self.calendar_column(table, "paid_losses", "Paid losses", self.in_period("paid_losses"), self.money)
        case = self.calendar_column(
            table, "case_reserves", "Case reserves at end", self.in_period("case_reserves"), self.money
        )
        moved = paid + case - self.opening_balance(case, self._prior_at_start("case_reserves"))
        incurred = first_known(moved, self.in_period("reported_losses"))
        self.calendar |= {
            "paid_losses": paid,
            "case_reserves": case,
            "incurred_losses": self.calendar_column(table, "incurred_losses", "Incurred losses", incurred, self.money),
        }


def _is_within(part: Block, whole: Block) -> Expr:
    return aggregate("MIN", whole - part, None, part.extent & part.known & whole.known) >= 0


def _any_two_give_the_third(whole: Block, first: Block, second: Block) -> None:
    """Fill in a whole or either of its parts from the other two, and flag typed cells that do not add up."""
    if sum(block.has_values for block in (whole, first, second)) < 2:
        return
    for block, derived in ((whole, first + second), (first, whole - second), (second, whole - first)):
        if not block.complete:
            block.fill(pick(derived.known, derived, UNKNOWN))
    all_typed = whole.typed & first.typed & second.typed
    off = all_typed & (np.abs(whole.value - first.value - second.value) > 1.5 * 10.0**-whole.format.decimals)
    whole.flag(f"parts_of_{whole.key}", off, f"This is not {first.name.lower()} plus {second.name.lower()}.")
