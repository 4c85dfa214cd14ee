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
    Level,
    Model,
    NotNegative,
    Origin,
    Positive,
    PositiveShare,
    Rate,
    RatioChoice,
    Rule,
    Share,
    Spread,
    Text,
    Year,
    YearsLeft,
    number_or,
    whole,
)
from aoe_engine.project.nature import (
    CLEARED,
    COUNT,
    KEPT,
    MONEY,
    NO_FIGURE,
    NUMBER,
    SHARE,
    TRENDED,
    WHOLE_MONEY,
    Group,
    Input,
    Section,
)

_Switch = Annotated[Flag, Input(NO_FIGURE, KEPT)]
_Words = Annotated[Text, Input(NO_FIGURE, KEPT)]
_Window = Annotated[int, whole(1, 999, "the number of latest ratios"), Input(NUMBER, KEPT)]
_OptionalAge = Annotated[Age | None, Input(NUMBER, KEPT)]
_OptionalNumber = Annotated[NotNegative | None, Input(NUMBER, KEPT)]
_TypedShare = Annotated[Share, Input(SHARE, KEPT)]
_OptionalShare = Annotated[Share | None, Input(SHARE, KEPT)]
_WeightByYear = Annotated[dict[Year, NotNegative], Input(NUMBER, KEPT)]
_AT_AN_AGE = "{parent} at {0} months"


class Weights(Model):
    """The relative cost of each kind of transaction."""

    report: Annotated[NotNegative, Input(NUMBER, KEPT, phrase="report weight")] = 5.0
    payment: Annotated[NotNegative, Input(NUMBER, KEPT, phrase="interim payment weight")] = 1.0
    closing: Annotated[NotNegative, Input(NUMBER, KEPT, phrase="closing weight")] = 1.0
    maintenance: Annotated[NotNegative, Input(NUMBER, KEPT, phrase="year open weight")] = 0.0
    reopening: Annotated[NotNegative, Input(NUMBER, KEPT, phrase="reopening weight")] = 0.0
    revision: Annotated[NotNegative, Input(NUMBER, KEPT, phrase="reserve revision weight")] = 0.0

    @model_validator(mode="after")
    def _some_weight(self) -> Self:
        if not any(self.__dict__.values()):
            raise ValueError("at least one weight must be above 0")
        return self


class CostShares(Model):
    """The share of the latest year's expense that each kind of work takes. Typed shares set the weights.

    The kinds that are not typed divide what is left as their weights would.
    """

    report: Annotated[Share | None, Input(SHARE, KEPT, phrase="share of the cost spent on reports")] = None
    payment: Annotated[Share | None, Input(SHARE, KEPT, phrase="share of the cost spent on interim payments")] = None
    closing: Annotated[Share | None, Input(SHARE, KEPT, phrase="share of the cost spent on closings")] = None
    maintenance: Annotated[Share | None, Input(SHARE, KEPT, phrase="share of the cost spent on open claims")] = None
    reopening: Annotated[Share | None, Input(SHARE, KEPT, phrase="share of the cost spent on reopenings")] = None
    revision: Annotated[Share | None, Input(SHARE, KEPT, phrase="share of the cost spent on reserve revisions")] = None

    @property
    def typed(self) -> dict[str, float]:
        return {kind: share for kind, share in self if share is not None}

    @model_validator(mode="after")
    def _some_share(self) -> Self:
        if self.typed and not any(self.typed.values()):
            raise ValueError("the shares cannot all be 0: give at least one kind of work a share above 0")
        return self


_Spread = Annotated[Spread | None, Input(SHARE, KEPT)]


class ConfidenceSettings(Model):
    """The sources of doubt about the reserve, each as a coefficient of variation that is typed over its working."""

    chance: _Spread = None
    development: _Spread = None
    unit_cost: _Spread = None
    trend: _Spread = None
    pattern: _Spread = None
    level: Annotated[Level | None, Input(SHARE, KEPT, phrase="confidence level that sets the margin")] = None


class SelectionByAge(Model):
    """A ratio selected for each age: by one average for all ages, or by another average or a typed value for some."""

    rule: Annotated[Rule, Input(NO_FIGURE, KEPT)] = "weighted"
    by_age: Annotated[dict[Age, RatioChoice], Input(NUMBER, KEPT, phrase=_AT_AN_AGE)] = {}
    excluded: Annotated[
        dict[Origin, dict[Age, Flag]], Input(NO_FIGURE, KEPT, phrase="exclusion of the {0} {parent} at {1} months")
    ] = {}
    latest: _Window = 3
    prior: Annotated[dict[Age, NotNegative], Input(NUMBER, KEPT, compared=False)] = {}
    """What the prior review selected, which stands beside the averages."""


class Development(SelectionByAge):
    rule: Annotated[Rule, Input(NO_FIGURE, KEPT, phrase="average for {parent}")] = "weighted"
    by_age: Annotated[
        dict[Age, Annotated[float | str, number_or(Factor)]],
        Input(NUMBER, KEPT, phrase="factor for {parent} from {0} months"),
    ] = {}
    excluded: Annotated[
        dict[Origin, dict[Age, Flag]],
        Input(NO_FIGURE, KEPT, phrase="exclusion of the {0} link ratio of {parent} from {1} months"),
    ] = {}
    latest: _Window = 5
    tail: Annotated[
        float | str,
        number_or(Factor, "exponential", "inverse_power", "reported_to_paid"),
        Input(NUMBER, KEPT, phrase="tail factor for {parent}"),
    ] = 1.0
    fit_from: _OptionalAge = None
    fit_to: _OptionalAge = None
    fit_years: Annotated[int, whole(1, 100, "the number of years"), Input(NUMBER, KEPT)] = 20
    round_factors: _Switch = False
    prior: Annotated[dict[Age, Factor], Input(NUMBER, KEPT, compared=False)] = {}
    benchmark: Annotated[dict[Age, Factor], Input(NUMBER, KEPT)] = {}


class Developments(Model):
    reported_counts: Development = Development.usual()
    paid_losses: Development = Development.usual()
    reported_losses: Development = Development.usual()
    paid_dcc: Development = Development.usual()
    reported_dcc: Development = Development.usual()


class OpenShare(SelectionByAge):
    by_age: Annotated[dict[Age, Annotated[float | str, number_or(Share)]], Input(SHARE, KEPT, phrase=_AT_AN_AGE)] = {}
    prior: Annotated[dict[Age, NotNegative], Input(SHARE, KEPT, compared=False)] = {}
    extra_years: Annotated[int, whole(0, 60, "the number of added years"), Input(NUMBER, KEPT)] = 0
    unadjusted: _Switch = False
    empty_ages: Annotated[Literal["past_the_triangle", "nearest"], Input(NO_FIGURE, KEPT)] = "past_the_triangle"
    """What the ages take that are older than any origin with claims to measure."""


class ClosingShare(SelectionByAge):
    by_age: Annotated[
        dict[Age, Annotated[float | str, number_or(PositiveShare)]], Input(SHARE, KEPT, phrase=_AT_AN_AGE)
    ] = {}
    prior: Annotated[dict[Age, NotNegative], Input(SHARE, KEPT, compared=False)] = {}


class PaymentRate(SelectionByAge):
    """Interim payments for each claim-year open. An age with a choice of its own takes its payments in this way."""

    from_age: _OptionalAge = None
    where_no_closings: _Switch = True


class LateClaims(Model):
    """How the claims that are still open at the last age close."""

    rule: Annotated[Literal["next_year", "yearly_share"], Input(NO_FIGURE, KEPT)] = "next_year"
    closing_share: Annotated[PositiveShare | None, Input(SHARE, KEPT)] = None
    years_left: Annotated[YearsLeft | None, Input(NUMBER, KEPT)] = None
    payment_rate: _OptionalNumber = None
    pooled_ages: Annotated[Annotated[int, whole(1, 100, "the number of ages")] | None, Input(NUMBER, KEPT)] = None
    final_age: Annotated[int, whole(2, 100, "the final age in years"), Input(NUMBER, KEPT)] = 60


class Ultimates(Model):
    """The ultimates by origin. With no weight typed for an origin, reported development has it all, or else paid."""

    counts: Annotated[dict[Origin, Count], Input(COUNT, CLEARED, phrase="ultimate count of {0}")] = {}
    losses: Annotated[dict[Year, Amount], Input(MONEY, CLEARED, phrase="ultimate losses of {0}")] = {}
    dcc: Annotated[dict[Year, Amount], Input(MONEY, CLEARED, phrase="ultimate DCC of {0}")] = {}
    expected_ratio: Annotated[dict[Year, NotNegative], Input(SHARE, KEPT)] = {}
    paid_weight: _WeightByYear = {}
    reported_weight: _WeightByYear = {}
    paid_bf_weight: _WeightByYear = {}
    reported_bf_weight: _WeightByYear = {}
    pure_ibnr_basis: Annotated[Literal["share", "counts", "newest_ultimate", "none"] | None, Input(NO_FIGURE, KEPT)] = (
        None
    )
    pure_ibnr_share: _OptionalShare = None
    pure_ibnr_of_ultimate: _OptionalShare = None


class Calibrated(Model):
    """A rate selected from calendar years, some of which may be left out."""

    excluded: Annotated[
        dict[Year, Flag], Input(NO_FIGURE, KEPT, phrase="exclusion of {0} from the {section} average")
    ] = {}
    """False keeps a year that would be left out because the triangles do not cover it."""
    latest: _Window = 3
    prior: Annotated[NotNegative | None, Input(SHARE, KEPT, compared=False)] = None
    """What the prior review selected, which stands beside the averages."""


class UnitCost(Calibrated):
    prior: Annotated[NotNegative | None, Input(MONEY, KEPT, compared=False)] = None
    unit_cost: Annotated[RatioChoice, Input(MONEY, TRENDED)] = "weighted"


class ActivityRate(Calibrated):
    """Reopenings for each closing, or revisions for each claim-year open."""

    rate: Annotated[RatioChoice, Input(SHARE, KEPT)] = "weighted"


class WorkloadPerPerson(Calibrated):
    prior: Annotated[NotNegative | None, Input(COUNT, KEPT, compared=False)] = None
    rate: Annotated[RatioChoice, Input(COUNT, KEPT)] = "weighted"


class CostPerPerson(Calibrated):
    prior: Annotated[NotNegative | None, Input(MONEY, KEPT, compared=False)] = None
    rate: Annotated[RatioChoice, Input(MONEY, TRENDED)] = "weighted"


class Johnson(UnitCost):
    open_at: Annotated[Literal["end", "start"], Input(NO_FIGURE, KEPT)] = "end"
    trend: Annotated[float | str, number_or(Rate, "segment", "fitted"), Input(SHARE, KEPT)] = "segment"


class Hours(Model):
    """The hours that one transaction of each kind takes."""

    report: _OptionalNumber = None
    payment: _OptionalNumber = None
    closing: _OptionalNumber = None
    maintenance: _OptionalNumber = None
    reopening: _OptionalNumber = None
    revision: _OptionalNumber = None


class WorkStudy(Model):
    hours: Hours = Hours.usual()
    hourly_cost: Annotated[Positive | None, Input(WHOLE_MONEY, TRENDED)] = None
    scale_to_paid: _Switch = False


class Staffing(Model):
    workload: WorkloadPerPerson = WorkloadPerPerson.usual()
    cost: CostPerPerson = CostPerPerson.usual()
    workload_by_year: Annotated[dict[FutureYear, Positive], Input(COUNT, KEPT)] = {}
    minimum_staff: Annotated[NotNegative, Input(COUNT, KEPT)] = 0.0


class Ratio(Calibrated):
    ratio: Annotated[RatioChoice, Input(SHARE, KEPT)] = "weighted"


class OpeningRatio(Ratio):
    opening_share: _TypedShare = 0.5


class PaidToPaid(OpeningRatio):
    by_groups: _Switch = False


class Kittel(OpeningRatio):
    with_ibnr: _Switch = False


class CongerNolibos(Ratio):
    u1: _TypedShare = 0.5
    u2: _TypedShare = 0.5
    u3: _TypedShare = 0.0
    simplified: _Switch = False


class NewYork(OpeningRatio):
    reporting_pattern: Annotated[dict[Age, Share], Input(SHARE, KEPT)] = {}
    paid_pattern: Annotated[dict[Age, Share], Input(SHARE, KEPT)] = {}


class Benchmark(Model):
    ratio: Annotated[NotNegative | None, Input(SHARE, KEPT)] = None
    source: _Words = ""


class LossActivity(Ratio):
    ratio: Annotated[RatioChoice, Input(SHARE, KEPT)] = "simple"


class Ohlsson(Model):
    q: _TypedShare = 0.5
    s: _TypedShare = 0.5
    r: _TypedShare = 0.5
    incurred_share: _TypedShare = 0.0
    full_cost_on_ibnr: _Switch = False


class Fees(Model):
    """An administrator's fees for one claim, at the level of the latest calendar period."""

    report: Annotated[NotNegative | None, Input(MONEY, TRENDED, label="fee for a new claim")] = None
    annual: Annotated[NotNegative | None, Input(MONEY, TRENDED, label="annual fee")] = None
    covered_years: Annotated[NotNegative, Input(NUMBER, KEPT, label="years that the first fee covers")] = 1.0
    covered_from: Annotated[
        Literal["origin", "report"] | None, Input(NO_FIGURE, KEPT, label="from when the first fee's cover counts")
    ] = None
    """Until it is said, the cover counts from the start of the origin year."""
    takeover: Annotated[NotNegative | None, Input(MONEY, TRENDED, label="takeover fee")] = None
    prepaid: Annotated[NotNegative | None, Input(MONEY, CLEARED, label="fees prepaid")] = None
    deduct_prepaid: Annotated[Flag, Input(NO_FIGURE, KEPT, label="deduct the fees prepaid")] = False


class RunOffBasis(Model):
    fixed_share: _OptionalShare = None
    fixed_by_year: Annotated[dict[FutureYear, Share], Input(SHARE, KEPT)] = {}
    closing_cost: Annotated[NotNegative | None, Input(MONEY, KEPT)] = None


MethodId = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]*$")]


RangeKind = Literal["weighted", "sensitivity", "all", "weighted_or_sensitivity"]


class Selection(Model):
    """From the indications to one reserve. With no weights, the first method that can run has it all."""

    weights: Annotated[
        dict[MethodId, NotNegative], Input(NUMBER, KEPT, Group.METHOD, phrase="weight on the {0} method")
    ] = {}
    gives_way: Annotated[
        Flag, Input(NO_FIGURE, KEPT, Group.METHOD, phrase="giving way where the counts lack the work on open claims")
    ] = True
    """With no weights: whether the main method gives way to one on amounts if it has no work on open claims."""
    stand_in: Annotated[
        Literal["conger_nolibos", "kittel"] | None,
        Input(NO_FIGURE, KEPT, Group.METHOD, phrase="method that stands in for the first on amounts"),
    ] = None
    """With no weights: the method that leads where one on amounts would. Unlike a weight, it decides no pattern."""
    amount: Annotated[NotNegative | None, Input(MONEY, CLEARED, phrase="selected reserve")] = None
    rationale: _Words = ""
    low: Annotated[NotNegative | None, Input(MONEY, CLEARED, phrase="low estimate")] = None
    high: Annotated[NotNegative | None, Input(MONEY, CLEARED, phrase="high estimate")] = None
    range: Annotated[RangeKind | None, Input(NO_FIGURE, KEPT)] = None
    range_basis: _Words = ""
    margin_rate: Annotated[NotNegative, Input(SHARE, KEPT)] = 0.0
    margin: Annotated[NotNegative | None, Input(MONEY, CLEARED)] = None


_OF_A_METHOD = Section(Group.METHOD_SETTINGS)
"""A method's own settings stand in the field that is named for its id."""


class Assumptions(Model):
    """Everything about a segment that is judgment rather than data. A scenario is a named copy of it."""

    trend: Annotated[Rate | None, Input(SHARE, KEPT, Group.TREND)] = None
    past_trend: Annotated[Annotated[float | str, number_or(Rate, "tied")] | None, Input(SHARE, KEPT, Group.TREND)] = (
        None
    )
    """It brings past years' costs to the latest. Unless typed it follows the trend, except in a what-if on the future.
    "tied" makes it follow there too."""
    round_counts: Annotated[Flag, Input(NO_FIGURE, KEPT, Group.EARNING)] = False
    earned_share: Annotated[PositiveShare | None, Input(SHARE, KEPT, Group.EARNING)] = None
    """The share of the newest origin's claims that has occurred."""
    earned_by_age: Annotated[dict[Age, PositiveShare], Input(SHARE, KEPT, Group.EARNING)] = {}
    """The same for the earlier origins that are still earning, by their age."""
    policy_months: Annotated[int, whole(0, 36, "a policy's term in months"), Input(NUMBER, KEPT, Group.EARNING)] = 12
    part_years: Annotated[Literal["by_claim_age", "as_whole_years"], Input(NO_FIGURE, KEPT, Group.EARNING)] = (
        "by_claim_age"
    )
    complete_history: Annotated[
        Flag | None, Input(NO_FIGURE, KEPT, Group.BASE, label="the book began with the first origin")
    ] = None
    """Whether the book has no origins older than the triangles. If not said, the ratios by year decide."""
    dcc_in_base: Annotated[Flag, Input(NO_FIGURE, KEPT, Group.BASE, label="DCC in the base")] = False
    weights: Annotated[Weights, Section(Group.WEIGHTS, listed_by_phrase=True)] = Weights.usual()
    weights_chosen: Annotated[
        Flag, Input(NO_FIGURE, KEPT, Group.WEIGHTS, label="the weights were chosen", compared=False)
    ] = False
    """Typing any weight sets this, so that a default that was chosen can be told from one that was not."""
    cost_shares: Annotated[CostShares, Section(Group.WEIGHTS, listed_by_phrase=True)] = CostShares.usual()
    cost_evidence: Annotated[
        Literal["judgment", "interview", "study"],
        Input(NO_FIGURE, KEPT, Group.NONE, label="evidence for how the expense is spent"),
    ] = "judgment"
    age_relativity: Annotated[dict[Age, Positive], Input(NUMBER, KEPT, Group.COST_BY_AGE)] = {}
    development: Annotated[Developments, Section(Group.FACTORS, listed_by_phrase=True)] = Developments.usual()
    open_share: Annotated[OpenShare, Section(Group.OPEN_SHARES, listed_by_phrase=True)] = OpenShare.usual()
    closing_share: Annotated[ClosingShare, Section(Group.CLOSING_SHARES, listed_by_phrase=True)] = ClosingShare.usual()
    payment_rate: Annotated[PaymentRate, Section(Group.CLOSING_SHARES, listed_by_phrase=True)] = PaymentRate.usual()
    late_claims: Annotated[LateClaims, Section(Group.LATE_CLAIMS)] = LateClaims.usual()
    reopening: Annotated[ActivityRate, Section(Group.ACTIVITY_RATES)] = ActivityRate.usual()
    revision: Annotated[ActivityRate, Section(Group.ACTIVITY_RATES)] = ActivityRate.usual()
    ultimates: Annotated[Ultimates, Section(Group.ULTIMATES)] = Ultimates.usual()
    payout: Annotated[dict[FutureYear, Share], Input(SHARE, KEPT, Group.PAYOUT)] = {}
    payout_tail_years: Annotated[
        Annotated[int, whole(1, 60, "the number of years")] | None, Input(NUMBER, KEPT, Group.PAYOUT)
    ] = None
    pool_share: Annotated[NotNegative | None, Input(SHARE, KEPT, Group.POOL)] = None
    pool_relativity: Annotated[Positive, Input(NUMBER, KEPT, Group.POOL)] = 1.0
    transaction_count: Annotated[UnitCost, _OF_A_METHOD] = UnitCost.usual()
    johnson: Annotated[Johnson, _OF_A_METHOD] = Johnson.usual()
    brian: Annotated[UnitCost, _OF_A_METHOD] = UnitCost.usual()
    work_study: Annotated[WorkStudy, _OF_A_METHOD] = WorkStudy.usual()
    staffing: Annotated[Staffing, _OF_A_METHOD] = Staffing.usual()
    paid_to_paid: Annotated[PaidToPaid, _OF_A_METHOD] = PaidToPaid.usual()
    kittel: Annotated[Kittel, _OF_A_METHOD] = Kittel.usual()
    expected_paid: Annotated[OpeningRatio, _OF_A_METHOD] = OpeningRatio.usual()
    conger_nolibos: Annotated[CongerNolibos, _OF_A_METHOD] = CongerNolibos.usual()
    new_york: Annotated[NewYork, _OF_A_METHOD] = NewYork.usual()
    benchmark: Annotated[Benchmark, _OF_A_METHOD] = Benchmark.usual()
    loss_activity: Annotated[LossActivity, _OF_A_METHOD] = LossActivity.usual()
    ohlsson: Annotated[Ohlsson, _OF_A_METHOD] = Ohlsson.usual()
    fees: Annotated[Fees, _OF_A_METHOD] = Fees.usual()
    selection: Annotated[Selection, Section(Group.JUDGMENT, listed_by_phrase=True)] = Selection.usual()
    confidence: Annotated[ConfidenceSettings, Section(Group.NONE, listed_by_phrase=True)] = ConfidenceSettings.usual()
    exposure_growth: Annotated[Growth | None, Input(SHARE, KEPT, Group.NONE)] = None
    """The growth of the claims up to the accounting date, over those of a year before."""
    run_off: Annotated[RunOffBasis, Section(Group.NONE)] = RunOffBasis.usual()
