"""DCC in the base, catastrophes and Kittel's incurred losses, by hand on typed totals."""

import pytest
from pytest import approx

from aoe_engine import set_values
from tests.support.cases import Worked, project

BASE = 300 + (2200 + 600) / 2


def totals(**values):
    calendar = {"paid_aoe": {2024: 120}, "paid_losses": {2024: 1000}, "case_reserves": {2023: 2000, 2024: 2200}}
    case = project(2022, calendar=calendar, balances={"ibnr": 900, "pure_ibnr": 300}, benchmark={"ratio": 0.05})
    return Worked(set_values(case, {key.replace("__", "."): value for key, value in values.items()}))


def test_kittels_incurred_may_include_the_change_in_ibnr():
    assert totals().reserve("kittel") == approx(120 / 1100 * BASE)
    assert totals(kittel__with_ibnr=True, calendar__ibnr_at_end__2023=700).reserve("kittel") == approx(0.1 * BASE)
    assert "IBNR" in totals(kittel__with_ibnr=True).missing("kittel")


@pytest.mark.parametrize(
    ("method", "reserve"),
    [("paid_to_paid", 120 / 1250 * 2040), ("kittel", 120 / 1350 * 2040), ("benchmark", 0.05 * 3720)],
)
def test_losses_with_dcc_as_the_base(method, reserve):
    """Unpaid DCC is a fifth of unpaid losses, so the base is 360 + (3,720 − 360) ÷ 2."""
    dcc = {"calendar__dcc_payments__2024": 250, "balances__unpaid_dcc": 620}
    assert totals(dcc_in_base=True, **dcc).reserve(method) == approx(reserve)
    assert totals(**dcc).reserve(method) == totals().reserve(method)


def test_dcc_in_the_base_needs_dcc():
    assert "DCC" in totals(dcc_in_base=True).missing("paid_to_paid")


CATASTROPHE = {"calendar__catastrophe_aoe__2024": 20, "calendar__catastrophe_paid__2024": 200}


def test_a_catastrophe_comes_off_both_sides_of_the_ratio():
    worked = totals(**CATASTROPHE, calendar__catastrophe_incurred__2024=300)
    assert worked.reserve("paid_to_paid") == approx(100 / 800 * BASE)
    assert worked.reserve("kittel") == approx(100 / 850 * BASE)
    assert not worked.flags("kittel.calibration")


def test_half_a_catastrophe_is_flagged():
    assert "until its losses incurred are typed" in totals(**CATASTROPHE).flags("kittel.calibration")
    assert "Type the other" in totals(calendar__catastrophe_aoe__2024=20).flags("data.catastrophes")
    too_large = totals(**CATASTROPHE | {"calendar__catastrophe_aoe__2024": 900})
    assert "more than the year's total" in too_large.flags("data.catastrophes")
