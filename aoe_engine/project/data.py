"""The client's data for one segment. A cell that is absent is unknown; a zero is zero."""

from typing import Literal, NamedTuple

from aoe_engine.project.fields import Age, Amount, Count, Model, NotNegative, Origin, Positive, Year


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

    reported_counts: dict[Origin, dict[Age, Count]] = {}
    open_counts: dict[Origin, dict[Age, Count]] = {}
    transaction_counts: dict[Origin, dict[Age, Count]] = {}
    closed_counts: dict[Origin, dict[Age, Count]] = {}
    reopened_counts: dict[Origin, dict[Age, Count]] = {}
    revision_counts: dict[Origin, dict[Age, Count]] = {}
    paid_losses: dict[Origin, dict[Age, Amount]] = {}
    case_reserves: dict[Origin, dict[Age, Amount]] = {}
    reported_losses: dict[Origin, dict[Age, Amount]] = {}
    closed_losses: dict[Origin, dict[Age, Amount]] = {}
    paid_dcc: dict[Origin, dict[Age, Amount]] = {}
    reported_dcc: dict[Origin, dict[Age, Amount]] = {}


OF_OCCURRED = ("reported_counts", "open_counts", "transaction_counts", "paid_losses", "reported_losses", "paid_dcc")
"""The triangles that are also kept for the claims that had occurred by an age."""


class PriorOrigins(Model):
    """The row "Prior" of each triangle, by calendar year: as at its end or, for a table of events, within it."""

    reported_counts: dict[Year, Count] = {}
    open_counts: dict[Year, Count] = {}
    transaction_counts: dict[Year, Count] = {}
    closed_counts: dict[Year, Count] = {}
    reopened_counts: dict[Year, Count] = {}
    revision_counts: dict[Year, Count] = {}
    paid_losses: dict[Year, Amount] = {}
    case_reserves: dict[Year, Amount] = {}
    reported_losses: dict[Year, Amount] = {}
    closed_losses: dict[Year, Amount] = {}
    paid_dcc: dict[Year, Amount] = {}
    reported_dcc: dict[Year, Amount] = {}


class Calendar(Model):
    """Figures by calendar year. Each overrides what the triangles give."""

    paid_aoe: dict[Year, NotNegative] = {}
    reported_claims: dict[Year, Count] = {}
    closed_claims: dict[Year, Count] = {}
    open_claims: dict[Year, Count] = {}
    transactions: dict[Year, Count] = {}
    reopened_claims: dict[Year, Count] = {}
    revisions: dict[Year, Count] = {}
    paid_losses: dict[Year, Amount] = {}
    case_reserves: dict[Year, Amount] = {}
    incurred_losses: dict[Year, Amount] = {}
    ibnr_at_end: dict[Year, Amount] = {}
    dcc_payments: dict[Year, Amount] = {}
    catastrophe_aoe: dict[Year, NotNegative] = {}
    catastrophe_paid: dict[Year, Amount] = {}
    catastrophe_incurred: dict[Year, Amount] = {}
    staff: dict[Year, Positive] = {}
    expected_paid_losses: dict[Year, Amount] = {}
    reported_claims_cost: dict[Year, Amount] = {}
    closed_claims_cost: dict[Year, Amount] = {}
    current_reported: dict[Year, Amount] = {}
    current_paid: dict[Year, Amount] = {}
    current_dcc_paid: dict[Year, Amount] = {}
    current_dcc_reported: dict[Year, Amount] = {}
    prior_reported: dict[Year, Amount] = {}
    prior_paid: dict[Year, Amount] = {}
    prior_dcc_paid: dict[Year, Amount] = {}
    prior_dcc_reported: dict[Year, Amount] = {}
    shock_activity: dict[Year, Amount] = {}
    shock_aoe: dict[Year, NotNegative] = {}
    group1_claims: dict[Year, Count] = {}
    group2_claims: dict[Year, Count] = {}
    group3_claims: dict[Year, Count] = {}
    group4_claims: dict[Year, Count] = {}
    group1_paid: dict[Year, Amount] = {}
    group2_paid: dict[Year, Amount] = {}
    group3_paid: dict[Year, Amount] = {}
    group4_paid: dict[Year, Amount] = {}
    ibnr_claims: dict[Year, Count] = {}
    reported_claims_reserve: dict[Year, Amount] = {}
    pure_ibnr: dict[Year, NotNegative] = {}
    new_claims_incurred: dict[Year, Amount] = {}


class Balances(Model):
    """Totals at the valuation date. Each overrides what the triangles give."""

    case_reserves: Amount | None = None
    ibnr: Amount | None = None
    unpaid_losses: Amount | None = None
    pure_ibnr: NotNegative | None = None
    unpaid_dcc: Amount | None = None
    unreported_dcc: Amount | None = None
    unclosed_claims_cost: Amount | None = None
