"""A segment's triangles and calendar-year figures as blocks, with whatever follows from them filled in."""

from __future__ import annotations

import numpy as np

from aoe_engine.exhibit.block import Axis, Block, Inputs
from aoe_engine.exhibit.expression import UNKNOWN, Expr
from aoe_engine.exhibit.formats import COUNT, Format, cost_format, money_format, uncapitalised
from aoe_engine.exhibit.functions import first_known, pick, shifted
from aoe_engine.exhibit.needs import Need, refused
from aoe_engine.exhibit.table import Columns, Exhibit
from aoe_engine.exhibit.terms import Cell
from aoe_engine.project.data import TRIANGLES
from aoe_engine.project.model import Project, Segment
from aoe_engine.project.timeline import PERIOD_NAMES, Timeline, timeline_of

_WHOLES_AND_PARTS = (
    ("reported_counts", "open_counts", "closed_counts"),
    ("reported_losses", "paid_losses", "case_reserves"),
)


def future_axis(time: Timeline, count: int) -> Axis:
    return Axis("Future year", time.future_labels(count), "in {}" if time.elapsed == 12 else "year {}")


def origin_axis(project: Project, time: Timeline) -> Axis:
    return Axis(f"{project.origin_basis.title()} year", [str(year) for year in time.years], "origin {}")


def period_axis(time: Timeline) -> Axis:
    return Axis("Calendar year" if time.elapsed == 12 or time.part_year else "Twelve months", time.period_labels)


def age_axis(ages: np.ndarray) -> Axis:
    return Axis("Age", [str(age) for age in ages], "{} months")


class Data:
    def __init__(self, project: Project, segment: Segment) -> None:
        self.segment = segment
        self.time = time = timeline_of(project, segment)
        self.origin_basis, self.units = project.origin_basis, project.units
        self.money, self.cost = money_format(project.units), cost_format(project.units)
        self.origins = Axis(
            f"{project.origin_basis.title()} {PERIOD_NAMES[time.origin_months]}", time.origins, "origin {}"
        )
        self.origin_years = origin_axis(project, time)
        self.periods = period_axis(time)
        self.exhibits: dict[str, Exhibit] = {}
        self.data = self.exhibit("data", "Data")
        self._by_period: dict[str, Expr] = {}
        self.unused: list[Need] = []
        """Figures that the project holds outside the triangles' present extent."""
        self.triangles = {name: self._triangle(name) for name in TRIANGLES}
        for names in _WHOLES_AND_PARTS:
            _any_two_give_the_third(*(self.triangles[name] for name in names))
        self.impossible_counts = self._check_counts()
        self.calendar: dict[str, Block] = {}
        self._calendar_counts()
        self._calendar_losses()

    def exhibit(self, key: str, title: str) -> Exhibit:
        self.exhibits[key] = Exhibit(key, title, self.segment, self.segment.name)
        return self.exhibits[key]

    def future(self, count: int) -> Axis:
        return future_axis(self.time, count)

    def lacks_triangle(self, name: str) -> list[Need]:
        triangle = self.triangles[name]
        return [] if triangle.has_values else [Need(f"The triangle of {uncapitalised(triangle.name)}.", Cell(triangle))]

    def calendar_column(self, table: Columns, field: str, name: str, derived: Expr | None, format: Format) -> Block:
        """A column by calendar year in which a typed figure overrides the derived one."""
        inputs = Inputs.down(self.segment, ("calendar", field), self.time.calendar_years)
        return table.add(name, derived, format, inputs=inputs)

    def by_period(self, name: str) -> Expr:
        """A triangle by origin year and calendar period: as at the period's end or, if it counts events, within it."""
        if name not in self._by_period:
            time, triangle, kind = self.time, self.triangles[name], TRIANGLES[name]
            period = np.searchsorted(time.period_ends, time.evaluated)
            counted = time.holds & (kind.nature == "period" or np.isin(time.evaluated, time.period_ends))
            shape = (len(time.years), len(time.calendar_years))
            values = triangle.sum_into(time.year_of_origin[:, None], np.where(counted, period, -1), shape)
            if time.age_months < 12 and triangle.has_values:
                axes, title = (self.origin_years, self.periods), f"{kind.title} by year"
                values = self.data.grid(f"{name}_by_year", title, axes, values, triangle.format, extent=self.begun)
            self._by_period[name] = values
        return self._by_period[name]

    @property
    def begun(self) -> np.ndarray:
        """By origin year and calendar period, whether the origin had begun."""
        return np.less_equal.outer(self.time.years, self.time.calendar_years)

    def steps(self, name: str) -> Expr:
        """The movement of a cumulative or balance triangle, by origin year and calendar period."""
        return self.by_period(name) - shifted(self.by_period(name), 1, 0.0)

    def over_origins(self, by_period: Expr, where: np.ndarray | bool = True) -> Expr:
        """A column of calendar totals. Years before the first origin are unknown, not zero."""
        return pick(self.begun[:1], by_period.sum(0, where), UNKNOWN).T

    def in_period(self, name: str) -> Expr:
        """A triangle's total for each calendar period: its movement, its events or its closing balance."""
        if not self.triangles[name].has_values:
            return UNKNOWN
        totals = self.over_origins(self.by_period(name))
        if TRIANGLES[name].nature != "cumulative":
            return totals
        return totals - self.over_origins(shifted(self.by_period(name), 1, 0.0))

    def current_or_prior(self, name: str, current: bool) -> Expr:
        """A triangle's movement in each calendar period, on the origin that began in it or on the earlier ones."""
        if not self.triangles[name].has_values:
            return UNKNOWN
        is_current = np.equal.outer(self.time.years, self.time.calendar_years)
        moved = self.over_origins(self.steps(name), self.begun & (is_current == current))
        return pick(self.steps(name).known.any(0, keepdims=True, where=self.begun).T, moved, UNKNOWN)

    def opening_balance(self, closing: Block) -> Expr:
        """The previous closing balance. Before the first origin that is zero, if the triangle speaks for that year."""
        first = np.equal(self.time.calendar_years, self.time.first_year)[:, None]
        return first_known(shifted(closing, 0), pick(first & ~closing.typed & closing.known, 0.0, UNKNOWN))

    def _triangle(self, name: str) -> Block:
        time, kind = self.time, TRIANGLES[name]
        values = np.full(time.holds.shape, np.nan)
        ages = time.ages.tolist()
        strays = []
        if cells := getattr(self.segment.triangles, name):
            rows = {origin: row for row, origin in enumerate(time.origins)}
            columns = {age: column for column, age in enumerate(ages)}
            for origin, by_age in cells.items():
                for age, value in by_age.items():
                    if origin in rows and age in columns and time.holds[rows[origin], columns[age]]:
                        values[rows[origin], columns[age]] = value
                    else:
                        strays.append(f"{origin} at {age} months")
        block = self.data.grid(
            name,
            kind.title,
            (self.origins, age_axis(time.ages)),
            None,
            COUNT if kind.is_count else self.money,
            inputs=Inputs(values, lambda row, column: ("triangles", name, time.origins[row], ages[column])),
            extent=time.holds,
            about=kind.about,
        )
        if strays:
            note = (
                f"{kind.title}: {len(strays)} of its figures, the first for {strays[0]}, do not fit the origin years, "
                "ages or valuation date now set. They are kept, but not used."
            )
            block.table.notes.append(note)
            self.unused.append(Need(note, Cell(block)))
        return block

    def _check_counts(self) -> list[Need]:
        reported, opened, closed = (self.triangles[name] for name in _WHOLES_AND_PARTS[0])
        return [
            need
            for part, word in ((opened, "open"), (closed, "closed"))
            for need in refused(part, part.typed & (part.value > reported.value), f"More {word} than reported.")
        ]

    def _calendar_counts(self) -> None:
        table = self.data.columns("calendar", "Calendar-year figures", self.periods)
        table.hint = "Enter paid AOE. The counts follow from the triangles; type over one to override it."
        if self.segment.filled_triangles:
            table.notes.append("Derived figures cover the origins in the triangles only.")

        def column(field: str, name: str, derived: Expr | None, format: Format = COUNT) -> Block:
            self.calendar[field] = self.calendar_column(table, field, name, derived, format)
            return self.calendar[field]

        column("paid_aoe", "Paid AOE", None, self.money)
        reported = column("reported_claims", "Claims reported", self.in_period("reported_counts"))
        column("transactions", "Payments and closings", self.in_period("transaction_counts"))
        closed = column("closed_claims", "Claims closed", None)
        at_end = column("open_claims", "Open at end", self.in_period("open_counts"))
        at_start = table.add("Open at start", self.opening_balance(at_end), COUNT)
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
        moved = paid + case - self.opening_balance(case)
        incurred = first_known(moved, self.in_period("reported_losses"))
        self.calendar |= {
            "paid_losses": paid,
            "case_reserves": case,
            "incurred_losses": self.calendar_column(table, "incurred_losses", "Incurred losses", incurred, self.money),
        }


def _any_two_give_the_third(whole: Block, first: Block, second: Block) -> None:
    if sum(block.has_values for block in (whole, first, second)) < 2:
        return
    for block, derived in ((whole, first + second), (first, whole - second), (second, whole - first)):
        block.fill(pick(derived.known, derived, UNKNOWN))
    all_typed = whole.typed & first.typed & second.typed
    off = all_typed & (np.abs(whole.value - first.value - second.value) > 1.5 * 10.0**-whole.format.decimals)
    whole.flag(off, f"This is not {first.name.lower()} plus {second.name.lower()}.")
