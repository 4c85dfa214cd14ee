"""Claims that outlive the triangle, and payments that follow open claims, by hand."""

import pytest
from pytest import approx

from tests.support.cases import Worked, count_case, project, rows

YEARLY = {"rule": "yearly_share"}


def slow(**segment):
    """Each origin has 100 claims, all reported at once. 2024 had 500 + 232 units of work, so a unit costs 1."""
    triangles = {
        "reported_counts": rows([100] * 4, [100] * 3, [100] * 2, [100]),
        "open_counts": rows([50, 20, 16, 12], [50, 20, 16], [50, 20], [50]),
        "transaction_counts": rows([100, 60, 40, 32], [100, 60, 40], [100, 60], [100]),
    }
    return Worked(project(2021, triangles=triangles, calendar={"paid_aoe": {2024: 732}}, **{"trend": 0.0, **segment}))


@pytest.mark.parametrize("speed", [{"closing_share": 0.5}, {"years_left": 1.5}])
def test_a_share_closes_each_year_until_the_final_age(speed):
    """54 claims reach 36 months. Each is then open for ¾ of a year, and for ¼ of the next."""
    worked = Worked(count_case(late_claims={**YEARLY, **speed, "payment_rate": 2, "final_age": 5}))
    assert worked.grid("run_off.open")[0, :3] == approx([9, 4.5, 0])
    assert worked.reserve() == approx(20715 + 54 * 2 * 10)


def test_both_figures_are_pooled_from_the_oldest_ages():
    worked = slow(late_claims={**YEARLY, "pooled_ages": 2})
    figures = [block.number for block in worked.tables["late_claims.rule"].blocks]
    assert figures == approx([(4 + 4 + 4) / (20 + 20 + 16), 56 / 12 - 0.5, (36 + 36 + 28) / (18 + 18 + 14)])


def test_their_work_is_a_geometric_series():
    """Within the triangle the origins have 32, 72 and 132 transactions to come, and all four end it with 12 open."""
    assert slow().reserve() == approx(236 + 48)
    late = {**YEARLY, "closing_share": 0.25, "payment_rate": 2}
    assert slow(late_claims=late).reserve() == approx(236 + 48 * (1 + 2 * 3.5))
    first_year = 12 * (0.25 + 2 * 0.875)
    by_origin = slow(late_claims=late, trend=0.1).study.runs["transaction_count"].indication.by_origin.value[:, 0]
    assert by_origin[0] == approx(first_year * 1.1 / (1 - 0.75 * 1.1), rel=1e-3)


@pytest.mark.parametrize("late", [{}, YEARLY, {**YEARLY, "closing_share": 0.01, "final_age": 7}])
def test_every_claim_closes_once(late):
    assert slow(late_claims=late).grid("run_off.closings").sum(1) == approx([12, 16, 20, 50])


def test_any_age_may_take_its_payments_from_the_claims_open():
    """Origin 2024 has 120 claim-years open in 2025, where its closing share gives 52.5 payments."""
    assert Worked(count_case(payment_rate={"by_age": {24: 1.0}})).reserve() == approx(20715 + 10 * (120 - 52.5))


def test_an_age_with_payments_but_no_closings_must():
    triangles = {
        "reported_counts": rows([100] * 3, [100] * 2, [100]),
        "open_counts": rows([50, 20, 20], [50, 20], [50]),
        "transaction_counts": rows([100, 60, 40], [100, 60], [100]),
    }
    worked = Worked(count_case(triangles=triangles))
    assert worked.grid("run_off.payments")[1:, :2].tolist() == [[40, 0], [30, 40]]


def test_a_figure_that_the_rule_does_not_use_is_flagged():
    assert "Not used while all close" in slow(late_claims={"closing_share": 0.2}).flags("late_claims.rule")
