"""The project and its segments."""

import datetime as dt
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from aoe_engine.errors import AoeError
from aoe_engine.project.assumptions import Assumptions, MethodId
from aoe_engine.project.data import Balances, Calendar, CostByYear, Durations, PriorOrigins, Triangles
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
from aoe_engine.project.nature import (
    CLEARED,
    COUNT,
    KEPT,
    MONEY,
    NO_FIGURE,
    NUMBER,
    SHARE,
    TRENDED,
    Group,
    Input,
    Section,
)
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


def _period_of_expense(label: str) -> str:
    if label[5:6] == "H":
        raise ValueError("a one-off is in a year, a quarter or a month, written 2024, 2024 Q3 or 2024 M07")
    return label


PartOfYear = Annotated[Origin, AfterValidator(_part_of_a_year)]
OneOffs = Annotated[
    dict[Annotated[Origin, AfterValidator(_period_of_expense)], dict[Name, Amount]],
    Input(MONEY, KEPT, Group.DATA, label="one-off expense", phrase="one-off expense of {0}"),
]
"""Paid AOE that will not recur, by its period and then by its reason. The methods leave it out."""


_Notes = Annotated[dict[Text, Text], Input(NO_FIGURE, KEPT, Group.NONE, compared=False, in_figures=False)]
"""The actuary's notes, each under the key of the value that it is about."""
_Accepted = Annotated[
    dict[Line, Acceptance], Input(NO_FIGURE, KEPT, Group.NONE, compared=False, logged=False, in_figures=False)
]
"""The open points that were accepted, by their ids."""


class Segment(Assumptions):
    """A line of business: its data, and the selections made on it."""

    name: Annotated[Name, Input(NO_FIGURE, KEPT, Group.NONE, label="name of the segment")] = "All lines"
    first_origin_year: Annotated[Year | None, Input(NUMBER, KEPT, Group.DATA)] = None
    months_skipped: Annotated[
        int,
        whole(0, 11, "the number of months"),
        Input(NUMBER, KEPT, Group.DATA, label="months before the first origin"),
    ] = 0
    """The months of the first origin year that come before the first origin period."""
    origin_months: Annotated[Months, Input(NUMBER, KEPT, Group.DATA, label="months in an origin")] = 12
    age_months: Annotated[Months, Input(NUMBER, KEPT, Group.DATA, label="months between ages")] = 12
    triangles: Annotated[Triangles, Section(Group.DATA)] = Triangles.usual()
    prior_origins: Annotated[PriorOrigins, Section(Group.DATA)] = PriorOrigins.usual()
    occurred: Annotated[dict[Age, Triangles], Section(Group.DATA)] = {}
    """From a loss run: the triangles again, for the claims that had occurred when their origin was of that age."""
    work_by_month: Annotated[dict[PartOfYear, Count], Input(COUNT, KEPT, Group.DATA)] = {}
    """From a loss run: how claim work fell within each year. Only the proportions matter."""
    claims_by_month: Annotated[dict[PartOfYear, Count], Input(COUNT, KEPT, Group.DATA)] = {}
    """The claims by the month in which they occurred. They give the season up to an accounting date."""
    durations: Annotated[Durations, Section(Group.DATA)] = Durations.usual()
    durations_occurred: Annotated[dict[Age, Durations], Section(Group.DATA)] = {}
    """The same for the claims that had occurred when their origin year was of that age."""
    calendar: Annotated[Calendar, Section(Group.DATA)] = Calendar.usual()
    paid_aoe_by_period: Annotated[dict[PartOfYear, NotNegative], Input(MONEY, KEPT, Group.DATA)] = {}
    one_offs: OneOffs = {}
    premium: Annotated[dict[Year, NotNegative], Input(MONEY, KEPT, Group.DATA)] = {}
    balances: Annotated[Balances, Section(Group.DATA)] = Balances.usual()
    carried: Annotated[
        NotNegative | None, Input(MONEY, CLEARED, Group.NONE, label="carried reserve", phrase="carried reserve")
    ] = None
    opening_aoe: Annotated[dict[Year, NotNegative], Input(MONEY, KEPT, Group.NONE)] = {}
    """For Schedule P: by origin, what was paid in the years whose paid AOE is not here."""
    past_reserves: Annotated[dict[dt.date, NotNegative], Input(MONEY, KEPT, Group.NONE, compared=False)] = {}
    scenarios: Annotated[dict[Name, Assumptions], Section(Group.NONE, compared=False, logged=False)] = {}
    minutes: Annotated[dict[Line, NotNegative], Input(NUMBER, KEPT, Group.NONE, compared=False)] = {}
    """From the interview: the minutes that each task takes."""
    notes: _Notes = {}
    accepted: _Accepted = {}
    prior_name: Annotated[Line | None, Input(NO_FIGURE, KEPT, Group.NONE, compared=False, logged=False)] = None
    """The segment's name in the prior review."""
    imported_as: Annotated[
        tuple[Line, ...], Input(NO_FIGURE, KEPT, Group.NONE, compared=False, logged=False, in_figures=False)
    ] = ()
    """The names that the client's files have had for the segment, by which it is known after it is renamed."""
    steps_done: Annotated[
        dict[Line, Flag], Input(NO_FIGURE, CLEARED, Group.NONE, compared=False, logged=False, in_figures=False)
    ] = {}
    """The steps of the walkthrough that are ticked off."""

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
    rate: Annotated[Rate, Input(SHARE, KEPT)] = 0.0
    curve: Annotated[dict[FutureYear, Rate], Input(SHARE, KEPT, phrase="spot rate for year {0}")] = {}


class Category(Model):
    """An account of the ledger, of which a share is AOE."""

    aoe_share: Annotated[Share, Input(SHARE, KEPT)] = 1.0
    paid: Annotated[dict[Year, Amount], Input(MONEY, KEPT)] = {}
    paid_by_period: Annotated[dict[PartOfYear, Amount], Input(MONEY, KEPT)] = {}


class Pool(Model):
    """Expense that the client does not record by segment."""

    paid_aoe: CostByYear = {}
    paid_aoe_by_period: Annotated[dict[PartOfYear, NotNegative], Input(MONEY, KEPT)] = {}
    categories: dict[Name, Category] = {}
    one_offs: OneOffs = {}
    basis: Annotated[Literal["transactions", "paid_losses", "shares"], Input(NO_FIGURE, KEPT)] = "transactions"
    scale_weights: Annotated[Flag, Input(NO_FIGURE, KEPT)] = True
    """Whether only the proportions of a segment's weights count."""
    fill_years: Annotated[Flag, Input(NO_FIGURE, KEPT)] = True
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


class Contract(Model):
    """The terms of an administrator's contract that are for all the segments together."""

    flat: Annotated[NotNegative | None, Input(MONEY, TRENDED, label="flat yearly fee")] = None


class Scenario(Model):
    """The project's part of a scenario. Each segment keeps its own part under the same name."""

    discount: Discount = Discount.usual()


class ScheduleP(Model):
    wanted: Annotated[Flag, Input(NO_FIGURE, KEPT, label="Schedule P in the exports")] = False
    rule: Annotated[Literal["work", "older"], Input(NO_FIGURE, KEPT, label="rule for Schedule P")] = "work"
    unpaid: Annotated[Literal["selected", "carried"], Input(NO_FIGURE, KEPT, label="unpaid AOE in Schedule P")] = (
        "selected"
    )


class PastReview(Model):
    """An earlier review's reserves, over all the segments that it had."""

    valuation_date: Annotated[dt.date, Input(NO_FIGURE, KEPT)]
    selected: Annotated[NotNegative | None, Input(MONEY, KEPT)] = None
    carried: Annotated[NotNegative | None, Input(MONEY, KEPT)] = None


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

    client: Annotated[Line, Input(NO_FIGURE, KEPT, Group.NONE)] = ""
    description: Annotated[Text, Input(NO_FIGURE, KEPT, Group.NONE, compared=False)] = ""
    valuation_date: Annotated[dt.date, AfterValidator(_month_end), Input(NO_FIGURE, KEPT, Group.DATA)]
    accounting_date: Annotated[dt.date | None, Input(NO_FIGURE, CLEARED, Group.NONE)] = None
    """The date of the books, where they close after the data does."""
    first_origin_year: Annotated[Year, Input(NUMBER, KEPT, Group.DATA)]
    origin_basis: Annotated[Literal["accident", "policy", "report", "fiscal"], Input(NO_FIGURE, KEPT, Group.DATA)] = (
        "accident"
    )
    year_end_month: Annotated[
        int, whole(1, 12, "a month"), Input(NUMBER, KEPT, Group.DATA, label="month in which the year ends")
    ] = 12
    evaluations: Annotated[
        Literal["anniversary", "year_end"], Input(NO_FIGURE, KEPT, Group.DATA, label="dates of the earlier diagonals")
    ] = "anniversary"
    paid_aoe_span: Annotated[
        Literal["twelve_months", "year_to_date"] | None,
        Input(NO_FIGURE, KEPT, Group.DATA, label="what a year's paid AOE is for"),
    ] = None
    """What a year's paid AOE covers in mid-year. Until it is said, that is the months between two diagonals."""
    currency: Annotated[Line, Input(NO_FIGURE, KEPT, Group.NONE)] = "USD"
    units: Annotated[Units, Input(NUMBER, KEPT, Group.DATA)] = 1
    units_before: Annotated[
        Units | None,
        Input(NUMBER, CLEARED, Group.NONE, label="units in which the amounts were entered", compared=False),
    ] = None
    """The units in which the amounts were entered, if the units have been changed since."""
    job: Annotated[
        tuple[Holding, ...],
        BeforeValidator(_as_list),
        Input(NO_FIGURE, KEPT, Group.METHOD, label="what the client has"),
    ] = ()
    methods: Annotated[
        tuple[MethodId, ...], BeforeValidator(_as_list), Input(NO_FIGURE, KEPT, Group.METHOD, label="methods in use")
    ] = ()
    """The methods in use. With none, they are proposed from the job and the data."""
    company: Annotated[
        Assumptions | None, Input(NO_FIGURE, KEPT, Group.NONE, compared=False, logged=False, in_figures=False)
    ] = None
    """The company's selections from which some segment departs. See `project.company`."""
    carried_total: Annotated[
        NotNegative | None,
        Input(MONEY, CLEARED, Group.NONE, label="carried reserve, in all", phrase="carried reserve, in all"),
    ] = None
    """The carried reserve, where the client has it as one sum."""
    discount: Annotated[Discount, Section(Group.NONE, listed_by_phrase=True)] = Discount.usual()
    pool: Annotated[Pool, Section(Group.DATA)] = Pool.usual()
    fees: Annotated[Contract, Section(Group.DATA)] = Contract.usual()
    schedule_p: Annotated[ScheduleP, Section(Group.NONE)] = ScheduleP.usual()
    scenarios: Annotated[dict[Name, Scenario], Section(Group.NONE, compared=False, logged=False)] = {}
    imports: Annotated[
        tuple[ImportRecord, ...], Input(NO_FIGURE, KEPT, Group.NONE, compared=False, logged=False, in_figures=False)
    ] = ()
    notes: _Notes = {}
    accepted: _Accepted = {}
    review: Annotated[Review, Section(Group.NONE, compared=False, in_figures=False)] = Review.usual()
    prior: Annotated["Project | None", Input(NO_FIGURE, KEPT, Group.NONE, compared=False)] = None
    """The review that this one was rolled forward from."""
    history: Annotated[tuple[PastReview, ...], Section(Group.NONE, compared=False)] = ()
    peer: Annotated[
        "Project | None", Input(NO_FIGURE, CLEARED, Group.NONE, compared=False, logged=False, in_figures=False)
    ] = None
    """Another actuary's estimate, which the report compares with this one."""
    segments: Annotated[tuple[Segment, ...], Field(min_length=1), Section(compared=False, logged=False)] = (
        Segment.usual(),
    )
    """The log and the comparison pair the segments up themselves."""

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
    return date.year + 1 if date.month > year_end_month else date.year


def usual_valuation() -> dt.date:
    return dt.date(dt.date.today().year - 1, 12, 31)


def new_project(valuation_date: dt.date | None = None, first_origin_year: int | None = None) -> Project:
    """An empty project: by default ten origin years, valued at the last year-end."""
    date = valuation_date or usual_valuation()
    fields: dict[str, Any] = {"valuation_date": date, "first_origin_year": first_origin_year or date.year - 9}
    # The window starts with the default project, and need not wait for the validators to be built.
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
