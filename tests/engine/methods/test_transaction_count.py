"""Hand calculations. The projected counts are set out in `tests.support.cases`."""

import pytest
from pytest import approx

from aoe_engine import set_values
from tests.support.cases import COUNTS, Worked, count_case, rows

UNITS = [5 * 210 + 321 + 52.5, 5 * 90 + 171, 27]  # of work, in each future year
WORK = sum(UNITS)


def test_the_reserve_and_its_splits():
    worked = Worked(count_case())
    assert [block.number for block in worked.tables["transaction_count.reserve"].blocks] == approx([15000, 5715, 20715])
    assert worked.line("transaction_count.by_origin", "Reserve") == approx([90, 3000 + 1200, 12000 + 4425])
    assert worked.line("transaction_count.by_year", "Reserve") == approx([10 * units for units in UNITS])


@pytest.mark.parametrize("trend", [0.1, -0.5])
def test_trend(trend):
    expected = sum(10 * units * (1 + trend) ** year for year, units in enumerate(UNITS, 1))
    assert Worked(count_case(trend=trend)).reserve() == approx(expected)


def test_no_trend_counts_as_zero_and_is_flagged():
    worked = Worked(count_case(trend=None))
    assert worked.reserve() == approx(20715)
    assert "Not yet reviewed" in worked.flags("assumptions.trend")


@pytest.mark.parametrize(
    ("settings", "unit"),
    [
        ({}, (18000 * 1.1 + 26760) / (1537.5 + 2676)),
        ({"unit_cost": "simple"}, (18000 * 1.1 / 1537.5 + 10) / 2),
        ({"unit_cost": "weighted 1"}, 10),
        ({"excluded": {2024: True}}, 18000 * 1.1 / 1537.5),
        ({"unit_cost": 7}, 7),
    ],
)
def test_earlier_years_are_trended_to_the_latest(settings, unit):
    """2023 had 250 reports and 287.5 payments and closings."""
    case = count_case(trend=0.1, calendar={"paid_aoe": {2023: 18000, 2024: 26760}}, transaction_count=settings)
    case = set_values(case, {"complete_history": True})
    assert Worked(case).reserve() == approx(sum(unit * units * 1.1**year for year, units in enumerate(UNITS, 1)))


@pytest.mark.parametrize(
    ("values", "past", "future"),
    [
        ({"weights.payment": 3}, 2 * 185, 2 * 52.5),
        ({"weights.closing": 3}, 2 * 341, 2 * 519),
        ({"weights.maintenance": 2}, 130 + 219, 219 + 2 * (108 + 27)),
        ({"weights.reopening": 2, "reopening.rate": 0.1}, 0.2 * 341, 0.2 * 519),
        ({"weights.reopening": 2, "calendar.reopened_claims.2024": 17}, 34, 34 / 341 * 519),
        ({"weights.revision": 2, "calendar.revisions.2024": 349}, 698, 2 * (219 + 2 * (108 + 27))),
        ({"calendar.reported_claims.2024": 440}, 50, 0),
    ],
)
def test_each_kind_of_work_enters_both_the_unit_cost_and_the_projection(values, past, future):
    assert Worked(set_values(count_case(), values)).reserve() == approx(26760 / (2676 + past) * (WORK + future))


def test_a_weight_with_nothing_to_count_is_flagged():
    worked = Worked(count_case(weights={"reopening": 2}))
    assert worked.reserve() == approx(20715)
    assert "no reopenings in the data" in worked.flags("assumptions.weights")


def test_a_negative_reopening_rate_is_not_used():
    worked = Worked(set_values(count_case(), {"calendar.open_claims.2024": 900, "calendar.reopened_claims.2024": 5}))
    assert "run_off.reopening" not in worked.tables
    assert "negative rate" in worked.flags("activity.reopening_rate_selection")


def test_paid_aoe_by_origin():
    assert Worked(count_case()).line("transaction_count.paid_by_origin", "Paid AOE") == approx([2010, 6750, 18000])


@pytest.mark.parametrize(("past_trend", "to_latest"), [(None, 1.10), (0.03, 1.03), ("tied", 1.12)])
def test_the_grid_selects_the_unit_cost_again_in_each_case(past_trend, to_latest):
    case = count_case(trend=0.1, calendar={"paid_aoe": {2023: 18000, 2024: 26760}}, complete_history=True)
    case = set_values(case, {"past_trend": past_trend})
    unit = (18000 * to_latest + 26760) / (7 * 250 + 287.5 + 7 * 430 + 526)
    expected = unit * ((7 * 210 + 373.5) * 1.12 + (7 * 90 + 171) * 1.12**2 + 27 * 1.12**3)
    assert Worked(case).tables["weight_grid.reserve"].blocks[1].value[4, 3] == approx(expected)


def test_one_diagonal_of_open_counts_and_transactions_is_enough():
    thin = {"open_counts": rows([None, None, 9], [None, 60], [150])}
    thin["transaction_counts"] = rows([None, None, 51], [None, 175], [300])
    case = count_case(triangles=COUNTS | thin, closing_share={"by_age": {12: 0.5, 24: 0.8, 36: 1}})
    assert Worked(case).reserve() == approx(20715)


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ({"calendar.paid_aoe": None}, "Paid AOE"),
        ({"triangles.reported_counts": None}, "reported counts"),
        ({"triangles.open_counts": None}, "Open (or closed) counts"),
        ({"triangles.open_counts.2023.24": None}, "origin 2023, 24 months"),
        ({"triangles.reported_counts.2023": None}, "0 for an origin that has none"),
        ({"triangles.open_counts.2024.12": 301}, "More open than reported"),
        ({"calendar.transactions.2024": 300}, "more closings than payments and closings"),
        ({"transaction_count.excluded.2024": True}, "struck out"),
        ({"calendar.reported_claims.2024": 0, "weights.payment": 0, "weights.closing": 0}, "divisor"),
    ],
)
def test_with_something_missing_it_says_what(values, reason):
    assert reason in Worked(set_values(count_case(), values)).missing("transaction_count")
