"""The project and its segments."""

import datetime as dt
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from aoe_engine.errors import AoeError
from aoe_engine.project.assumptions import Assumptions, MethodId
from aoe_engine.project.data import Balances, Calendar, PriorOrigins, Triangles
from aoe_engine.project.edits import validated
from aoe_engine.project.fields import (
    Age,
    Amount,
    Count,
    Flag,
    FutureYear,
    Line,
    Model,
    Name,
    NotNegative,
    Origin,
    Rate,
    Share,
    Text,
    Year,
    whole,
)
from aoe_engine.project.imports import ImportRecord
from aoe_engine.project.review import Acceptance, Review

MOST_ORIGIN_YEARS = 100
MOST_AGES = 480
MOST_MONTHS_AHEAD = 24

Months = Literal[12, 6, 3, 1]
Units = Literal[1, 1000, 1000000]
Holding = Literal["counts", "losses", "totals", "fees"]


def _part_of_a_year(label: str) -> str:
    if label[5:6] not in ("Q", "M"):
        raise ValueError("a quarter is written 2024 Q3, and a month 2024 M07")
    return label


PartOfYear = Annotated[Origin, AfterValidator(_part_of_a_year)]


class Segment(Assumptions):
    """A line of business: its data, and the selections made on it."""

    name: Name = "All lines"
    first_origin_year: Year | None = None
    months_skipped: Annotated[int, whole(0, 11, "the number of months")] = 0
    """Of the first origin year, before the first origin period."""
    origin_months: Months = 12
    age_months: Months = 12
    triangles: Triangles = Triangles.usual()
    prior_origins: PriorOrigins = PriorOrigins.usual()
    occurred: dict[Age, Triangles] = {}
    """From a loss run: the triangles again, for the claims that had occurred when their origin was of that age."""
    work_by_month: dict[PartOfYear, Count] = {}
    """From a loss run: how claim work fell within each year. Only the proportions matter."""
    claims_by_month: dict[PartOfYear, Count] = {}
    """By when they occurred. They give the season of the claims up to an accounting date."""
    calendar: Calendar = Calendar.usual()
    paid_aoe_by_period: dict[PartOfYear, NotNegative] = {}
    premium: dict[Year, NotNegative] = {}
    balances: Balances = Balances.usual()
    carried: NotNegative | None = None
    opening_aoe: dict[Year, NotNegative] = {}
    """For Schedule P: by origin, what was paid in the years whose paid AOE is not here."""
    past_reserves: dict[dt.date, NotNegative] = {}
    scenarios: dict[Name, Assumptions] = {}
    minutes: dict[Line, NotNegative] = {}
    notes: dict[Text, Text] = {}
    """By the key of the value that each is about."""
    accepted: dict[Line, Acceptance] = {}
    """By the id of the open point."""
    prior_name: Line | None = None
    """Its name in the prior review."""
    steps_done: dict[Line, Flag] = {}

    @property
    def filled_triangles(self) -> list[str]:
        return [name for name, cells in self.triangles if cells]

    @property
    def years_of_aoe(self) -> set[int]:
        return {*self.calendar.paid_aoe, *(int(label[:4]) for label in self.paid_aoe_by_period)}

    @property
    def has_data(self) -> bool:
        by_date = self.filled_triangles or self.paid_aoe_by_period
        return bool(by_date) or self.calendar != Calendar() or self.balances != Balances()

    @model_validator(mode="after")
    def _ages_fit_origins(self) -> Self:
        if self.age_months > self.origin_months:
            raise ValueError("the step between ages cannot be longer than an origin period")
        return self


class Discount(Model):
    rate: Rate = 0.0
    curve: dict[FutureYear, Rate] = {}


class Category(Model):
    aoe_share: Share = 1.0
    paid: dict[Year, Amount] = {}
    paid_by_period: dict[PartOfYear, Amount] = {}


class Pool(Model):
    """Expense that the client does not record by segment."""

    paid_aoe: dict[Year, NotNegative] = {}
    paid_aoe_by_period: dict[PartOfYear, NotNegative] = {}
    categories: dict[Name, Category] = {}
    basis: Literal["transactions", "paid_losses", "shares"] = "transactions"
    scale_weights: Flag = True
    """Whether only the proportions of a segment's weights count."""
    fill_years: Flag = True
    """Whether a year that lacks the basis takes the nearest year's shares."""

    @property
    def holds_amounts(self) -> bool:
        return bool(self.paid_aoe or self.paid_aoe_by_period or self.categories)

    @property
    def years_of_aoe(self) -> set[int]:
        labels = [
            *self.paid_aoe_by_period,
            *(label for each in self.categories.values() for label in each.paid_by_period),
        ]
        return {
            *self.paid_aoe,
            *(year for each in self.categories.values() for year in each.paid),
            *(int(label[:4]) for label in labels),
        }


class Scenario(Model):
    """The project's part of a scenario. Each segment keeps its own part under the same name."""

    discount: Discount = Discount.usual()


class ScheduleP(Model):
    wanted: Flag = False
    """Whether the exports have it."""
    rule: Literal["work", "older"] = "work"
    unpaid: Literal["selected", "carried"] = "selected"


class PastReview(Model):
    """Over all the segments that it had."""

    valuation_date: dt.date
    selected: NotNegative | None = None
    carried: NotNegative | None = None


def _as_list(value: object) -> object:
    """The command line gives a list as one text."""
    return value.replace(",", " ").split() if isinstance(value, str) else value


def _month_end(date: dt.date) -> dt.date:
    if not 1900 < date.year < 2200:
        raise ValueError("the valuation date must lie between 1901 and 2199")
    if (date + dt.timedelta(days=1)).day != 1:
        raise ValueError("the valuation date must be the last day of a month")
    return date


class Project(Model):
    """The inputs and selections of one review. It never changes: an edit makes a new one."""

    client: Line = ""
    description: Text = ""
    valuation_date: Annotated[dt.date, AfterValidator(_month_end)]
    accounting_date: dt.date | None = None
    """That of the books, where they close after the data does."""
    first_origin_year: Year
    origin_basis: Literal["accident", "policy", "report", "fiscal"] = "accident"
    year_end_month: Annotated[int, whole(1, 12, "a month")] = 12
    evaluations: Literal["anniversary", "year_end"] = "anniversary"
    paid_aoe_span: Literal["twelve_months", "year_to_date"] | None = None
    """What a year's paid AOE covers in mid-year. Until it is said, the months between two diagonals."""
    currency: Line = "USD"
    units: Units = 1
    units_before: Units | None = None
    """Those in which the amounts were entered, if the units have been changed since."""
    job: Annotated[tuple[Holding, ...], BeforeValidator(_as_list)] = ()
    """What the client was said to have."""
    methods: Annotated[tuple[MethodId, ...], BeforeValidator(_as_list)] = ()
    """Those in use. With none, they are proposed from the job and the data."""
    discount: Discount = Discount.usual()
    pool: Pool = Pool.usual()
    schedule_p: ScheduleP = ScheduleP.usual()
    scenarios: dict[Name, Scenario] = {}
    imports: tuple[ImportRecord, ...] = ()
    notes: dict[Text, Text] = {}
    accepted: dict[Line, Acceptance] = {}
    review: Review = Review.usual()
    prior: "Project | None" = None
    """The review that this one was rolled forward from."""
    history: tuple[PastReview, ...] = ()
    peer: "Project | None" = None
    """Another's estimate, which the report compares with this one."""
    segments: Annotated[tuple[Segment, ...], Field(min_length=1)] = (Segment.usual(),)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        names = [segment.name.casefold() for segment in self.segments]
        if len(set(names)) < len(names):
            raise ValueError("two segments cannot have the same name")
        if self.accounting_date:
            _check_accounting_date(self.accounting_date, self.valuation_date)
        last = origin_year(self.valuation_date, self.year_end_month)
        for segment in self.segments:
            first = segment.first_origin_year or self.first_origin_year
            if max(first, self.first_origin_year) > last:
                raise ValueError(f"the first origin year cannot be after the valuation date's year, {last}")
            years = last - min(first, self.first_origin_year) + 1
            if years > MOST_ORIGIN_YEARS or (last - first + 1) * 12 > MOST_AGES * segment.age_months:
                raise ValueError(f"a triangle holds at most {MOST_ORIGIN_YEARS} origin years and {MOST_AGES} ages")
        return self


def _check_accounting_date(date: dt.date, valuation: dt.date) -> None:
    if date < valuation:
        raise ValueError(f"the accounting date, {date}, cannot be before the valuation date, {valuation}")
    if (date.year - valuation.year) * 12 + date.month - valuation.month > MOST_MONTHS_AHEAD:
        raise ValueError(
            f"the accounting date, {date}, can be at most {MOST_MONTHS_AHEAD} months after the valuation date, "
            f"{valuation}"
        )
    if (date + dt.timedelta(days=1)).day != 1:
        raise ValueError("the accounting date must be the last day of a month")


def origin_year(date: dt.date, year_end_month: int) -> int:
    """The origin year that holds a date. A fiscal year is named for the calendar year in which it ends."""
    return date.year + (date.month > year_end_month)


def usual_valuation() -> dt.date:
    return dt.date(dt.date.today().year - 1, 12, 31)


def new_project(valuation_date: dt.date | None = None, first_origin_year: int | None = None) -> Project:
    """An empty project: by default ten origin years, valued at the last year-end."""
    date = valuation_date or usual_valuation()
    fields: dict[str, Any] = {"valuation_date": date, "first_origin_year": first_origin_year or date.year - 9}
    # The window starts with the usual one, and need not wait for the validators to be built.
    return validated(Project, fields) if valuation_date or first_origin_year else Project.model_construct(**fields)


def segment_index(project: Project, name: str | None) -> int:
    """The place of the named segment. The name may be left out where there is only one."""
    names = [segment.name for segment in project.segments]
    if name is None and len(names) == 1:
        return 0
    folded = [each.casefold() for each in names]
    if name is not None and name.strip().casefold() in folded:
        return folded.index(name.strip().casefold())
    cause = "The project has several segments" if name is None else f"There is no segment named '{name}'"
    raise AoeError(f"{cause}. Name one of: {', '.join(names)}.")
