"""Contracts whose cover counts from each claim's report, and a flat yearly fee."""

import numpy as np
import pytest
from pytest import approx

from aoe_engine import analyse, example, import_file, new_project, set_values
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


def test_time_open_is_measured_by_hand_without_the_origin_that_has_an_undated_closing(tmp_path):
    rows = [
        "Claim number,Accident date,Report date,Close date,Status",
        "A,2022-03-01,2022-03-01,,Closed",
        "B,2023-01-10,2023-03-14,2024-05-26,Closed",  # open for 292 days of 2023, and past its first anniversary
        "C,2023-01-10,2023-06-01,2023-08-13,Closed",  # open for 73 days
    ]
    (path := tmp_path / "claims.csv").write_text("\n".join(rows))
    [segment] = import_file(new_project("2024-12-31", 2022), path, valuation_date="2024-12-31").segments
    assert segment.durations.years_open[12] == approx((292 + 73) / 365 / 0.5)
    assert (segment.durations.anniversaries[24][1], segment.durations.anniversaries[24][2]) == (1, 0)
