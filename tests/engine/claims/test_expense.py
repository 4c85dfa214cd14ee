"""Paid AOE set against the months of the work, by hand. The valuation date is 31 March 2024."""

import math

import pytest
from pytest import approx

from tests.support.cases import Worked, project

NONE = math.nan
TO_DATE = {"paid_aoe_span": "year_to_date"}
QUARTERS = {"2023 Q1": 250, "2023 Q2": 280, "2023 Q3": 300, "2023 Q4": 370, "2024 Q1": 330}


def in_march(settings=None, **segment):
    return Worked(project(2023, "2024-03-31", settings, **segment))


def used(worked):
    return worked.study.paid_aoe.value[:, 0].tolist()


def test_twelve_months_figures_are_taken_as_they_are():
    assert used(in_march(calendar={"paid_aoe": {2023: 1100, 2024: 1230}})) == [1100, 1230]


def test_a_year_to_date_joins_the_rest_of_the_year_before():
    worked = in_march(TO_DATE, calendar={"paid_aoe": {2023: 1200, 2024: 330}})
    assert used(worked) == approx([NONE, 900 + 330], nan_ok=True)


def test_the_rest_of_that_year_goes_by_its_work_and_the_trend():
    work = {f"{year} M{month:02}": 10 if month < 4 else 30 for year in (2023, 2024) for month in range(1, 13)}
    work = {key: value for key, value in work.items() if key < "2024 M04"}
    worked = in_march(TO_DATE, calendar={"paid_aoe": {2023: 1200, 2024: 130}}, work_by_month=work, trend=0.21)
    assert used(worked)[-1] == approx(1200 * 297 / (30 + 297) + 130)


def test_a_lone_year_to_date_is_scaled_up_and_says_so():
    worked = in_march(TO_DATE, calendar={"paid_aoe": {2024: 330}})
    assert used(worked)[-1] == approx(1320) and "scaled up" in worked.notes("data.paid_by_span")


def test_twelve_months_against_a_part_year_of_work():
    worked = in_march(
        {"evaluations": "year_end", "paid_aoe_span": "twelve_months"}, calendar={"paid_aoe": {2024: 1200}}
    )
    assert used(worked)[-1] == approx(300)


@pytest.mark.parametrize(("evaluations", "paid"), [("anniversary", [NONE, 1280]), ("year_end", [1200, 330])])
def test_quarters_give_any_span(evaluations, paid):
    assert used(in_march({"evaluations": evaluations}, paid_aoe_by_period=QUARTERS)) == approx(paid, nan_ok=True)


def test_a_month_that_is_not_typed_takes_what_is_left_of_its_quarter():
    case = project(2023, "2024-02-29", paid_aoe_by_period=QUARTERS | {"2023 M03": 100, "2024 Q1": 200})
    assert used(Worked(case))[-1] == approx(100 + 280 + 300 + 370 + 200)


def test_figures_that_disagree_are_flagged():
    months = {"2024 M01": 100, "2024 M02": 100, "2024 M03": 100}
    assert "do not add up" in in_march(paid_aoe_by_period=QUARTERS | months).flags("data.paid_by_quarter")
    for typed, is_flagged in ((330, False), (500, True)):
        worked = in_march(TO_DATE, paid_aoe_by_period=QUARTERS, calendar={"paid_aoe": {2024: typed}})
        assert ("Not used" in worked.flags("data.calendar"), used(worked)[-1]) == (is_flagged, 1280)
        assert not worked.study.checks.findings
