"""Johnson, Brian, the work study and staffing by hand, on the counts set out in `tests.support.cases`."""

import pytest
from pytest import approx

from aoe_engine import set_values
from tests.support.cases import Worked, count_case

STUDY = {"hours": {"report": 4, "payment": 0.5, "closing": 2}, "hourly_cost": 10}
STUDIED_PAST, STUDIED_FUTURE = 40 * 430 + 5 * 185 + 20 * 341, 40 * 300 + 5 * 52.5 + 20 * 519
WORKLOAD = [210 + 321 + 108, 90 + 171 + 27, 27]  # 2024 had 430 + 341 + 219 = 990


@pytest.mark.parametrize(
    ("settings", "reserve"),
    [
        ({}, 26760 / (430 + 219) * (300 + 108 + 27)),
        ({"open_at": "start"}, 26760 / (430 + 130) * (300 + 219 + 108 + 27)),
        ({"trend": 0.1, "unit_cost": 10}, 10 * (318 * 1.1 + 117 * 1.21)),
    ],
)
def test_johnson(settings, reserve):
    assert Worked(count_case(johnson=settings)).reserve("johnson") == approx(reserve)


def test_johnsons_fitted_trend():
    """Unit costs are 10, 13 and 14.4. Through three even points, the fitted slope is that of the outer two."""
    case = count_case(calendar={"paid_aoe": {2022: 10 * 150, 2023: 13 * 380, 2024: 14.4 * 649}})
    worked = Worked(set_values(case, {"johnson.trend": "fitted"}))
    unit = (1500 * 1.44 + 4940 * 1.2 + 14.4 * 649) / (150 + 380 + 649)
    assert worked.number("johnson.settings", "Trend used") == approx(0.2)
    assert worked.reserve("johnson") == approx(unit * (318 * 1.2 + 117 * 1.44))
    struck = Worked(set_values(case, {"johnson.trend": "fitted", "johnson.excluded.2022": True}))
    assert "three or more years" in struck.missing("johnson")


def test_brian_ignores_the_weights_and_counts_reopenings_if_there_are_any():
    past, future = 430 + 185 + 341 + 174.5, 300 + 52.5 + 519 + 244.5
    assert Worked(count_case(weights={"report": 9})).reserve("brian") == approx(26760 / past * future)
    reopening = Worked(count_case(reopening={"rate": 0.1}))
    assert reopening.reserve("brian") == approx(26760 / (past + 34.1) * (future + 51.9))


def test_the_work_study_needs_no_paid_aoe():
    assert Worked(count_case(work_study=STUDY, calendar={})).reserve("work_study") == approx(STUDIED_FUTURE)


def test_the_hourly_cost_is_in_whole_currency_units():
    worked = Worked(count_case(work_study=STUDY, settings={"units": 1000}))
    assert worked.reserve("work_study") == approx(STUDIED_FUTURE / 1000)


def test_the_work_study_scaled_to_paid_aoe():
    worked = Worked(count_case(work_study={**STUDY, "scale_to_paid": True}))
    assert worked.number("work_study.calibration", "Share explained") == approx(STUDIED_PAST / 26760)
    assert worked.reserve("work_study") == approx(STUDIED_FUTURE * 26760 / STUDIED_PAST)


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ({"work_study.hours.closing": None}, "Hours per transaction"),
        ({"work_study.hourly_cost": None}, "hourly cost"),
        ({"work_study.hours.revision": 1}, "no rate is typed"),
        ({"work_study.scale_to_paid": True, "calendar.paid_aoe": None}, "Paid AOE"),
    ],
)
def test_what_the_work_study_lacks(values, reason):
    assert reason in Worked(set_values(count_case(work_study=STUDY), values)).missing("work_study")


@pytest.mark.parametrize(
    ("settings", "staff"),
    [
        ({}, [load / 198 for load in WORKLOAD]),
        ({"minimum_staff": 2}, [639 / 198, 2, 2]),
        ({"workload": {"rate": 100}, "workload_by_year": {3: 9}}, [6.39, 2.88, 3]),
    ],
)
def test_staffing(settings, staff):
    case = count_case(calendar={"paid_aoe": {2024: 25000}, "staff": {2024: 5}}, staffing=settings, trend=0.1)
    assert Worked(case).reserve("staffing") == approx(sum(n * 5000 * 1.1**year for year, n in enumerate(staff, 1)))


def test_no_staff_are_kept_once_no_claims_remain():
    settings = {"minimum_staff": 10, "workload": {"rate": 100}, "cost": {"rate": 1}}
    assert Worked(count_case(staffing=settings, open_share={"by_age": {36: 0}})).reserve("staffing") == approx(20)


def test_staffing_asks_for_the_staff():
    assert "number of claim staff" in Worked(count_case()).missing("staffing")
