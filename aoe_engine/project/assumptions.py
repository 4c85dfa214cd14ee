"""The actuary's selections for one segment. Each is a rule that follows the data, or a typed value."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from aoe_engine.project.fields import (
    Age,
    Amount,
    Count,
    Factor,
    Flag,
    FutureYear,
    Growth,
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
    YearsLeft,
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
    reported_counts: Development = Development.usual()
    paid_losses: Development = Development.usual()
    reported_losses: Development = Development.usual()
    paid_dcc: Development = Development.usual()
    reported_dcc: Development = Development.usual()


class OpenShare(SelectionByAge):
    by_age: dict[Age, Annotated[float | str, number_or(Share)]] = {}
    extra_years: Annotated[int, whole(0, 60, "the number of added years")] = 0
    unadjusted: Flag = False


class ClosingShare(SelectionByAge):
    by_age: dict[Age, Annotated[float | str, number_or(PositiveShare)]] = {}


class PaymentRate(SelectionByAge):
    """Interim payments for each claim-year open. An age with a choice of its own takes its payments so."""

    from_age: Age | None = None
    where_no_closings: Flag = True


class LateClaims(Model):
    """The claims that are still open at the last age."""

    rule: Literal["next_year", "yearly_share"] = "next_year"
    closing_share: PositiveShare | None = None
    years_left: YearsLeft | None = None
    payment_rate: NotNegative | None = None
    pooled_ages: Annotated[int, whole(1, 100, "the number of ages")] | None = None
    final_age: Annotated[int, whole(2, 100, "the final age in years")] = 60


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
    pure_ibnr_basis: Literal["share", "counts", "newest_ultimate", "none"] | None = None
    pure_ibnr_share: Share | None = None
    pure_ibnr_of_ultimate: Share | None = None


class Calibrated(Model):
    """A rate selected from calendar years, some of which may be left out."""

    excluded: dict[Year, Flag] = {}
    """False keeps a year that would be left out because the triangles do not cover it."""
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
    hours: Hours = Hours.usual()
    hourly_cost: Positive | None = None
    scale_to_paid: Flag = False


class Staffing(Model):
    workload: ActivityRate = ActivityRate.usual()
    cost: ActivityRate = ActivityRate.usual()
    workload_by_year: dict[FutureYear, Positive] = {}
    minimum_staff: NotNegative = 0.0


class Ratio(Calibrated):
    ratio: RatioChoice = "weighted"


class OpeningRatio(Ratio):
    opening_share: Share = 0.5


class PaidToPaid(OpeningRatio):
    by_groups: Flag = False


class Kittel(OpeningRatio):
    with_ibnr: Flag = False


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


class Fees(Model):
    """An administrator's fees for one claim, at the level of the latest calendar period."""

    report: NotNegative | None = None
    annual: NotNegative | None = None
    covered_years: NotNegative = 1.0
    takeover: NotNegative | None = None
    prepaid: NotNegative | None = None
    deduct_prepaid: Flag = False


class RunOffBasis(Model):
    fixed_share: Share | None = None
    fixed_by_year: dict[FutureYear, Share] = {}
    closing_cost: NotNegative | None = None


MethodId = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]*$")]


class Selection(Model):
    """From the indications to one reserve. With no weights, the first method that can run has it all."""

    weights: dict[MethodId, NotNegative] = {}
    amount: NotNegative | None = None
    rationale: Text = ""
    low: NotNegative | None = None
    high: NotNegative | None = None
    range: Literal["weighted", "sensitivity", "all"] | None = None
    range_basis: Text = ""
    margin_rate: NotNegative = 0.0
    margin: NotNegative | None = None


class Assumptions(Model):
    """Everything about a segment that is judgment rather than data. A scenario is a named copy of it."""

    trend: Rate | None = None
    round_counts: Flag = False
    earned_share: PositiveShare | None = None
    """Of the newest origin."""
    earned_by_age: dict[Age, PositiveShare] = {}
    """Of the earlier origins that are still earning, by their age."""
    policy_months: Annotated[int, whole(0, 36, "a policy's term in months")] = 12
    part_years: Literal["by_claim_age", "as_whole_years"] = "by_claim_age"
    complete_history: Flag | None = None
    """Whether the book has no origins older than the triangles. If not said, the ratios by year decide."""
    dcc_in_base: Flag = False
    weights: Weights = Weights.usual()
    age_relativity: dict[Age, Positive] = {}
    development: Developments = Developments.usual()
    open_share: OpenShare = OpenShare.usual()
    closing_share: ClosingShare = ClosingShare.usual()
    payment_rate: PaymentRate = PaymentRate.usual()
    late_claims: LateClaims = LateClaims.usual()
    reopening: ActivityRate = ActivityRate.usual()
    revision: ActivityRate = ActivityRate.usual()
    ultimates: Ultimates = Ultimates.usual()
    payout: dict[FutureYear, Share] = {}
    payout_tail_years: Annotated[int, whole(1, 60, "the number of years")] | None = None
    pool_share: NotNegative | None = None
    pool_relativity: Positive = 1.0
    transaction_count: UnitCost = UnitCost.usual()
    johnson: Johnson = Johnson.usual()
    brian: UnitCost = UnitCost.usual()
    work_study: WorkStudy = WorkStudy.usual()
    staffing: Staffing = Staffing.usual()
    paid_to_paid: PaidToPaid = PaidToPaid.usual()
    kittel: Kittel = Kittel.usual()
    expected_paid: OpeningRatio = OpeningRatio.usual()
    conger_nolibos: CongerNolibos = CongerNolibos.usual()
    new_york: NewYork = NewYork.usual()
    benchmark: Benchmark = Benchmark.usual()
    loss_activity: LossActivity = LossActivity.usual()
    ohlsson: Ohlsson = Ohlsson.usual()
    fees: Fees = Fees.usual()
    selection: Selection = Selection.usual()
    exposure_growth: Growth | None = None
    """Of the claims up to the accounting date, over those of a year before."""
    run_off: RunOffBasis = RunOffBasis.usual()
