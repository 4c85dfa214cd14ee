"""Contracts whose cover counts from each claim's report, and a flat yearly fee."""

import numpy as np
import pytest
from pytest import approx

from aoe_engine import analyse, example, set_values
from tests.support.books import Book, Case
from tests.support.cases import count_case

FEES = {"selection.weights.fees": 1, "trend": 0, "fees.report": 1000, "fees.annual": 400}


def true_fees(book, valuation, covered):
    """Claim by claim: the first fee if it is not yet reported, and the annual fee on each anniversary still open."""
    claims = book.claims[book.claims.accident < valuation]
    due = claims.report.to_numpy()[:, None] + np.arange(covered, 80)
    return (
        1000 * (claims.report >= valuation).sum()
        + 400 * ((due >= valuation) & (due < claims.close.to_numpy()[:, None])).sum()
    )


@pytest.mark.parametrize("covered", [1, 2])
@pytest.mark.parametrize(
    ("source", "valuation"), [("loss run", 2025.0), ("loss run", 2025.5), ("anniversaries", 2025.0)]
)
@pytest.mark.parametrize("shape", [{}, {"report_lag": 0.06, "duration": 0.8}], ids=["late reports", "prompt reports"])
def test_a_cover_that_counts_from_the_report_comes_near_the_true_fees(shape, source, valuation, covered):
    book = Book(**shape)
    values = {**FEES, "fees.covered_years": covered, "fees.covered_from": "report"}
    project = set_values(Case(book, valuation=valuation, source=source).with_claims(), values)
    assert analyse(project).selected == approx(true_fees(book, valuation, covered), rel=0.06)


def test_it_is_asked_from_when_the_cover_counts():
    project = set_values(example("self-insured"), {"fees.covered_from": None})
    [point] = [each for each in analyse(project).summary()["open_points"] if each["id"] == "covered_from"]
    assert point["level"] == "check" and point["fix"] == {"fees.covered_from": "report"} and point["effect"] < 0
    assert "covered_from" not in [each["id"] for each in analyse(example("self-insured")).summary()["open_points"]]


def test_a_flat_fee_is_a_loading_on_the_latest_year_s_fees():
    # 2024 had 430 reports, and began with 130 claims open: 482,000 of fees by claim.
    project = set_values(count_case(), {**FEES, "fees.covered_from": "origin"})
    loaded = set_values(project, {"fees.flat": 48_200})
    assert analyse(loaded).selected == approx(1.1 * analyse(project).selected)
