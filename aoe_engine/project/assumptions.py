"""The actuary's selections for one segment. Each is a rule that follows the data, or a typed value."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from aoe_engine.project.fields import (
    Age,
    Amount,
    Count,
    Factor,
    Flag,
    FutureYear,
    Model,
    NotNegative,
    Origin,
    Positive,
    PositiveShare,
    Rate,
    RatioChoice,
    Rule,
    Share,
    Text,
    Year,
    number_or,
    whole,
)

_Window = Annotated[int, whole(1, 999, "the number of latest ratios")]


class Weights(Model):
    """The relative cost of each kind of transaction."""

    report: NotNegative = 5.0
    payment: NotNegative = 1.0
    closing: NotNegative = 1.0
    maintenance: NotNegative = 0.0
    reopening: NotNegative = 0.0
    revision: NotNegative = 0.0

    @model_validator(mode="after")
    def _some_weight(self) -> Self:
        if not any(self.__dict__.values()):
            raise ValueError("at least one weight must be above 0")
        return self


class SelectionByAge(Model):
    rule: Rule = "weighted"
    by_age: dict[Age, RatioChoice] = {}
    excluded: dict[Origin, dict[Age, Flag]] = {}
    latest: _Window = 3
    prior: dict[Age, NotNegative] = {}


class Development(SelectionByAge):
    by_age: dict[Age, Annotated[float | str, number_or(Factor)]] = {}
    latest: _Window = 5
    tail: Annotated[float | str, number_or(Factor, "exponential", "inverse_power", "reported_to_paid")] = 1.0
    fit_from: Age | None = None
    fit_to: Age | None = None
    fit_years: Annotated[int, whole(1, 100, "the number of years")] = 20
    round_factors: Flag = False
    prior: dict[Age, Factor] = {}
    benchmark: dict[Age, Factor] = {}


class Developments(Model):
    reported_counts: Development = Development()
    paid_losses: Development = Development()
    reported_losses: Development = Development()
    paid_dcc: Development = Development()
    reported_dcc: Development = Development()


class OpenShare(SelectionByAge):
    by_age: dict[Age, Annotated[float | str, number_or(Share)]] = {}
    extra_years: Annotated[int, whole(0, 60, "the number of added years")] = 0
    unadjusted: Flag = False


class ClosingShare(SelectionByAge):
    by_age: dict[Age, Annotated[float | str, number_or(PositiveShare)]] = {}


class Ultimates(Model):
    """By origin. With no weight typed for an origin, reported development has it all, or else paid."""

    counts: dict[Origin, Count] = {}
    losses: dict[Year, Amount] = {}
    dcc: dict[Year, Amount] = {}
    expected_ratio: dict[Year, NotNegative] = {}
    paid_weight: dict[Year, NotNegative] = {}
    reported_weight: dict[Year, NotNegative] = {}
    paid_bf_weight: dict[Year, NotNegative] = {}
    reported_bf_weight: dict[Year, NotNegative] = {}
    pure_ibnr_basis: Literal["share", "counts"] = "share"
    pure_ibnr_share: Share = 1.0


class Calibrated(Model):
    """A rate selected from calendar years, some of which may be left out."""

    excluded: dict[Year, Flag] = {}
    latest: _Window = 3
    prior: NotNegative | None = None


class UnitCost(Calibrated):
    unit_cost: RatioChoice = "weighted"


class ActivityRate(Calibrated):
    rate: RatioChoice = "weighted"


class Johnson(UnitCost):
    open_at: Literal["end", "start"] = "end"
    trend: Annotated[float | str, number_or(Rate, "segment", "fitted")] = "segment"


class Hours(Model):
    report: NotNegative | None = None
    payment: NotNegative | None = None
    closing: NotNegative | None = None
    maintenance: NotNegative | None = None
    reopening: NotNegative | None = None
    revision: NotNegative | None = None


class WorkStudy(Model):
    hours: Hours = Hours()
    hourly_cost: Positive | None = None
    scale_to_paid: Flag = False


class Staffing(Model):
    workload: ActivityRate = ActivityRate()
    cost: ActivityRate = ActivityRate()
    workload_by_year: dict[FutureYear, Positive] = {}
    minimum_staff: NotNegative = 0.0


class Ratio(Calibrated):
    ratio: RatioChoice = "weighted"


class OpeningRatio(Ratio):
    opening_share: Share = 0.5


class PaidToPaid(OpeningRatio):
    by_groups: Flag = False


class CongerNolibos(Ratio):
    u1: Share = 0.5
    u2: Share = 0.5
    u3: Share = 0.0
    simplified: Flag = False


class NewYork(OpeningRatio):
    reporting_pattern: dict[Age, Share] = {}
    paid_pattern: dict[Age, Share] = {}


class Benchmark(Model):
    ratio: NotNegative | None = None
    source: Text = ""


class LossActivity(Ratio):
    ratio: RatioChoice = "simple"


class Ohlsson(Model):
    q: Share = 0.5
    s: Share = 0.5
    r: Share = 0.5
    incurred_share: Share = 0.0
    full_cost_on_ibnr: Flag = False


MethodId = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]*$")]


class Selection(Model):
    """From the indications to one reserve. With no weights, the first method that can run has it all."""

    weights: dict[MethodId, NotNegative] = {}
    amount: NotNegative | None = None
    rationale: Text = ""
    low: NotNegative | None = None
    high: NotNegative | None = None
    range_basis: Text = ""
    margin_rate: NotNegative = 0.0
    margin: NotNegative | None = None


class Assumptions(Model):
    """Everything about a segment that is judgment rather than data. A scenario is a named copy of it."""

    trend: Rate | None = None
    round_counts: Flag = False
    earned_share: PositiveShare | None = None
    weights: Weights = Weights()
    development: Developments = Developments()
    open_share: OpenShare = OpenShare()
    closing_share: ClosingShare = ClosingShare()
    reopening: ActivityRate = ActivityRate()
    revision: ActivityRate = ActivityRate()
    ultimates: Ultimates = Ultimates()
    payout: dict[FutureYear, Share] = {}
    pool_share: NotNegative | None = None
    pool_relativity: Positive = 1.0
    transaction_count: UnitCost = UnitCost()
    johnson: Johnson = Johnson()
    brian: UnitCost = UnitCost()
    work_study: WorkStudy = WorkStudy()
    staffing: Staffing = Staffing()
    paid_to_paid: PaidToPaid = PaidToPaid()
    kittel: OpeningRatio = OpeningRatio()
    expected_paid: OpeningRatio = OpeningRatio()
    conger_nolibos: CongerNolibos = CongerNolibos()
    new_york: NewYork = NewYork()
    benchmark: Benchmark = Benchmark()
    loss_activity: LossActivity = LossActivity()
    ohlsson: Ohlsson = Ohlsson()
    selection: Selection = Selection()
