"""The client's data for one segment. A cell that is absent is unknown; a zero is zero."""

from typing import Annotated, Literal, NamedTuple

from aoe_engine.project.fields import Age, Amount, Count, FutureYear, Model, NotNegative, Origin, Positive, Year
from aoe_engine.project.nature import CLEARED, COUNT, KEPT, MONEY, NUMBER, Input

_CountTriangle = Annotated[dict[Origin, dict[Age, Count]], Input(COUNT, KEPT)]
_MoneyTriangle = Annotated[dict[Origin, dict[Age, Amount]], Input(MONEY, KEPT)]
_OF_PRIOR_YEARS = "{field} of the prior years for {0}"
_PriorCounts = Annotated[dict[Year, Count], Input(COUNT, KEPT, phrase=_OF_PRIOR_YEARS)]
_PriorAmounts = Annotated[dict[Year, Amount], Input(MONEY, KEPT, phrase=_OF_PRIOR_YEARS)]
_CountByYear = Annotated[dict[Year, Count], Input(COUNT, KEPT)]
_MoneyByYear = Annotated[dict[Year, Amount], Input(MONEY, KEPT)]
CostByYear = Annotated[dict[Year, NotNegative], Input(MONEY, KEPT)]
_Balance = Annotated[Amount | None, Input(MONEY, CLEARED)]


class TriangleKind(NamedTuple):
    title: str
    nature: Literal["cumulative", "balance", "period"]
    is_count: bool
    about: str


TRIANGLES = {
    "reported_counts": TriangleKind("Reported counts", "cumulative", True, "Claims reported to date."),
    "open_counts": TriangleKind("Open counts", "balance", True, "Claims open at each age."),
    "transaction_counts": TriangleKind(
        "Transaction counts",
        "period",
        True,
        "Payments and closings in the period that ends at each age. A final payment and its closing count as one.",
    ),
    "closed_counts": TriangleKind("Closed counts", "cumulative", True, "Claims closed to date, net of reopenings."),
    "reopened_counts": TriangleKind("Reopened counts", "period", True, "Reopenings in the period up to each age."),
    "revision_counts": TriangleKind(
        "Revision counts", "period", True, "Changes of a case reserve in the period up to each age."
    ),
    "paid_losses": TriangleKind("Paid losses", "cumulative", False, "Losses paid to date, gross of recoveries."),
    "case_reserves": TriangleKind("Case reserves", "balance", False, "Case reserves held at each age."),
    "reported_losses": TriangleKind("Reported losses", "cumulative", False, "Paid losses plus case reserves."),
    "closed_losses": TriangleKind(
        "Cost of closed claims",
        "cumulative",
        False,
        "All that has been paid on the claims that are closed at each age.",
    ),
    "paid_dcc": TriangleKind("Paid DCC", "cumulative", False, "Defense and cost containment paid to date."),
    "reported_dcc": TriangleKind(
        "Reported DCC", "cumulative", False, "Paid DCC plus its case reserves, where the client sets any."
    ),
}

WHOLES_AND_PARTS = (
    ("reported_counts", "open_counts", "closed_counts"),
    ("reported_losses", "paid_losses", "case_reserves"),
)


class Triangles(Model):
    """Each table by origin, then by age in months."""

    reported_counts: _CountTriangle = {}
    open_counts: _CountTriangle = {}
    transaction_counts: _CountTriangle = {}
    closed_counts: _CountTriangle = {}
    reopened_counts: _CountTriangle = {}
    revision_counts: _CountTriangle = {}
    paid_losses: _MoneyTriangle = {}
    case_reserves: _MoneyTriangle = {}
    reported_losses: _MoneyTriangle = {}
    closed_losses: _MoneyTriangle = {}
    paid_dcc: _MoneyTriangle = {}
    reported_dcc: _MoneyTriangle = {}


OF_OCCURRED = ("reported_counts", "open_counts", "transaction_counts", "paid_losses", "reported_losses", "paid_dcc")
"""The triangles that are also kept for the claims that had occurred by an age."""


class PriorOrigins(Model):
    """The row "Prior" of each triangle, by calendar year: as at its end or, for a table of events, within it."""

    reported_counts: _PriorCounts = {}
    open_counts: _PriorCounts = {}
    transaction_counts: _PriorCounts = {}
    closed_counts: _PriorCounts = {}
    reopened_counts: _PriorCounts = {}
    revision_counts: _PriorCounts = {}
    paid_losses: _PriorAmounts = {}
    case_reserves: _PriorAmounts = {}
    reported_losses: _PriorAmounts = {}
    closed_losses: _PriorAmounts = {}
    paid_dcc: _PriorAmounts = {}
    reported_dcc: _PriorAmounts = {}


class Calendar(Model):
    """Figures by calendar year. Each overrides what the triangles give."""

    paid_aoe: CostByYear = {}
    reported_claims: _CountByYear = {}
    closed_claims: _CountByYear = {}
    open_claims: _CountByYear = {}
    transactions: _CountByYear = {}
    reopened_claims: _CountByYear = {}
    revisions: _CountByYear = {}
    paid_losses: _MoneyByYear = {}
    case_reserves: _MoneyByYear = {}
    incurred_losses: _MoneyByYear = {}
    ibnr_at_end: _MoneyByYear = {}
    dcc_payments: _MoneyByYear = {}
    catastrophe_aoe: CostByYear = {}
    catastrophe_paid: _MoneyByYear = {}
    catastrophe_incurred: _MoneyByYear = {}
    staff: Annotated[dict[Year, Positive], Input(COUNT, KEPT)] = {}
    expected_paid_losses: _MoneyByYear = {}
    reported_claims_cost: _MoneyByYear = {}
    closed_claims_cost: _MoneyByYear = {}
    current_reported: _MoneyByYear = {}
    current_paid: _MoneyByYear = {}
    current_dcc_paid: _MoneyByYear = {}
    current_dcc_reported: _MoneyByYear = {}
    prior_reported: _MoneyByYear = {}
    prior_paid: _MoneyByYear = {}
    prior_dcc_paid: _MoneyByYear = {}
    prior_dcc_reported: _MoneyByYear = {}
    shock_activity: _MoneyByYear = {}
    shock_aoe: CostByYear = {}
    group1_claims: _CountByYear = {}
    group2_claims: _CountByYear = {}
    group3_claims: _CountByYear = {}
    group4_claims: _CountByYear = {}
    group1_paid: _MoneyByYear = {}
    group2_paid: _MoneyByYear = {}
    group3_paid: _MoneyByYear = {}
    group4_paid: _MoneyByYear = {}
    ibnr_claims: _CountByYear = {}
    reported_claims_reserve: _MoneyByYear = {}
    pure_ibnr: CostByYear = {}
    new_claims_incurred: _MoneyByYear = {}


class Balances(Model):
    """Totals at the valuation date. Each overrides what the triangles give."""

    case_reserves: _Balance = None
    ibnr: _Balance = None
    unpaid_losses: _Balance = None
    pure_ibnr: Annotated[NotNegative | None, Input(MONEY, CLEARED)] = None
    unpaid_dcc: _Balance = None
    unreported_dcc: _Balance = None
    unclosed_claims_cost: _Balance = None


class Durations(Model):
    """What a loss run shows of how long claims stay open, for the twelve months that end at each age."""

    years_open: Annotated[dict[Age, NotNegative], Input(NUMBER, KEPT)] = {}
    """The claim-years open, over the mean of the claims open at the year's start and at its end."""
    anniversaries: Annotated[dict[Age, dict[FutureYear, NotNegative]], Input(NUMBER, KEPT)] = {}
    """For each n, the claims that passed their nth or a later anniversary while open, over those open at the start."""
