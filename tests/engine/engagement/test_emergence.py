"""Actual against expected, and hindsight. All figures are made up."""

import numpy as np
import pytest

from aoe_engine import AoeError, analyse, roll_forward, set_values
from aoe_engine.engagement.hindsight import cut_back
from aoe_engine.project.changes import add_segment
from tests.engine.engagement.reviews import counts_a_year_on, simulated_a_year_on, simulated_review
from tests.support.cases import COUNTS, count_case, rows
from tests.support.portfolio import simulate

CLAIMS = simulate(2, growing=True)


def columns(project, key, segment=None):
    """The first two, without any total."""
    frame = analyse(project).table(key, segment).drop("Total", errors="ignore")
    return frame.iloc[:, 0].tolist(), frame.iloc[:, 1].tolist()


def work(claims, start, end):
    reports, closings = claims.reports(start, end), claims.closings(start, end)
    return {"reports": reports, "closings": closings, "transactions": closings + claims.payments(start, end)}


@pytest.mark.parametrize(
    ("key", "expected", "actual"),
    [
        ("reports", [0, 60, 150], [0, 60, 180]),
        ("closings", [9, 102, 210], [9, 100, 240]),
        ("transactions", [9, 102, 262.5], [9, 102, 300]),
    ],
)
def test_counts_against_expected(key, expected, actual):
    cells = {"reported_counts.2024.24": 480, "open_counts.2023.36": 20, "transaction_counts.2024.24": 300}
    review = counts_a_year_on({f"triangles.{cell}": value for cell, value in cells.items()})
    assert columns(review, f"change.{key}") == (pytest.approx(expected), actual)


def test_expense_against_expected_leaves_out_the_new_origins_part():
    table = analyse(counts_a_year_on({"calendar.paid_aoe.2025": 38235 * 1.2})).table("change.expense")
    assert table.iloc[0].tolist() == pytest.approx([14235, 45882, 17082, 2847, 1.2])


def test_nothing_is_compared_before_the_diagonal_comes():
    with pytest.raises(AoeError, match="no table"):
        analyse(roll_forward(count_case())).table("change.reports")


def test_transactions_are_not_compared_with_a_projection_that_had_no_payments():
    review = counts_a_year_on(prior=count_case(triangles={**COUNTS, "transaction_counts": {}}))
    assert columns(review, "change.closings")[0] == pytest.approx([9, 102, 210])
    with pytest.raises(AoeError, match="no table"):
        analyse(review).table("change.transactions")


@pytest.mark.parametrize("key", ["reports", "closings", "transactions"])
@pytest.mark.parametrize(("months", "origins"), [(12, 6), (3, 5)])
def test_in_mid_year_both_sides_count_the_same_claims(key, months, origins):
    review = simulated_a_year_on(CLAIMS, 69, grain={"origin_months": months, "age_months": months})
    true = [work(CLAIMS.where(CLAIMS.accident // 12 == year), 69, 81)[key] for year in range(origins)]
    assert columns(review, f"change.{key}") == (pytest.approx(true, abs=1e-6), true)


def test_after_a_part_year_the_old_diagonal_is_the_starting_point():
    review = simulated_a_year_on(CLAIMS, 69, at_year_ends=True)
    true = [CLAIMS.where(CLAIMS.accident // 12 == year).reports(69, 81) for year in range(6)]
    assert columns(review, "change.reports")[1] == true


@pytest.mark.parametrize("key", ["reports", "closings", "transactions"])
@pytest.mark.parametrize("valuation", [84, 81])
def test_hindsight_projects_regular_claims_as_they_then_ran(key, valuation):
    review = set_values(simulated_review(CLAIMS, valuation), {"review.hindsight_years": 2})
    true = [
        work(CLAIMS.where(CLAIMS.accident < 84 - 12 * back), valuation - 12 * back, valuation)[key] for back in (2, 1)
    ]
    assert columns(review, f"hindsight.{key}") == (pytest.approx(true), true)


def test_hindsight_by_hand_follows_the_rules_and_not_what_was_typed():
    typed = {
        "development.reported_counts.by_age.12": 3.0,
        "open_share.by_age.24": 0.9,
        "transaction_count.unit_cost": 99.0,
        "ultimates.counts.2024": 5000,
        "selection.amount": 1,
    }
    review = counts_a_year_on({**typed, "review.hindsight_years": 1})
    assert analyse(review).table("hindsight.indications").loc["Transaction count"].tolist() == pytest.approx(
        [20715, 28380]
    )


def test_hindsight_knows_nothing_of_later_data():
    later = {"triangles.reported_counts.2024.24": 900, "calendar.paid_aoe.2025": 1e6, "review.hindsight_years": 1}
    review = counts_a_year_on(later)
    assert analyse(review).table("hindsight.indications").loc["Transaction count"].iloc[0] == pytest.approx(20715)
    assert columns(review, "hindsight.reports") == ([pytest.approx(210)], [660])


def test_a_cut_takes_the_hourly_cost_and_the_newest_premium_back_too():
    review = simulated_review(CLAIMS, 81, 0.1, work_study={"hourly_cost": 121.0}, premium={2021: 900, 2022: 1200})
    [segment] = cut_back(review, 2).segments
    assert segment.work_study.hourly_cost == pytest.approx(100)
    assert segment.premium == {2021: 900, 2022: 900}


def test_a_part_year_is_cut_back_to_year_ends():
    review = simulated_review(CLAIMS, 81, at_year_ends=True, earned_share=0.7)
    cuts = [cut_back(review, years) for years in (0, 1, 2)]
    assert [(str(cut.valuation_date), cut.segments[0].earned_share) for cut in cuts] == [
        ("2024-09-30", 0.7),
        ("2023-12-31", None),
        ("2022-12-31", None),
    ]


def test_hindsight_goes_back_no_further_than_each_segment():
    review = set_values(add_segment(count_case(), "Young"), {"review.hindsight_years": 10})
    review = set_values(review, {"first_origin_year": 2023, "triangles.reported_counts": rows([10, 15], [20])}, "Young")
    assert columns(review, "hindsight.reports", "Young") == ([0], [5])
    indications = analyse(review).table("hindsight.indications", "All lines").loc["Transaction count"]
    assert np.isnan(indications.tolist()).tolist() == [True, True, False]
