"""Selected ultimates and balances, on the losses set out in `tests.support.cases`."""

import math

import pytest
from pytest import approx

from aoe_engine import set_values
from tests.support.cases import COUNTS, LOSSES, Worked, loss_case

EXPECTED = {"premium.2024": 5000, "ultimates.expected_ratio.2024": 0.7}


def changed(values, **segment):
    return Worked(set_values(loss_case(**segment), values))


def test_bornhuetter_ferguson():
    worked = changed(EXPECTED)
    assert worked.line("ultimates.estimates", "Paid BF")[-1] == approx(1200 + 3500 * 0.6)
    assert worked.line("ultimates.estimates", "Reported BF")[-1] == approx(2400 + 3500 * 0.2)


@pytest.mark.parametrize(
    ("values", "ultimate"),
    [
        ({"development.paid_losses.tail": 2}, 3000),
        ({"development.paid_losses.tail": 2, "triangles.reported_losses": None}, 6000),
        ({**EXPECTED, "ultimates.paid_weight.2024": 1, "ultimates.paid_bf_weight.2024": 3}, (3000 + 3 * 3300) / 4),
        ({"ultimates.paid_weight.2024": 1, "ultimates.paid_bf_weight.2024": 0}, 3000),
        ({"ultimates.paid_weight.2024": 1, "ultimates.losses.2024": 2800}, 2800),
    ],
)
def test_the_selected_ultimate(values, ultimate):
    worked = changed(values)
    assert worked.line("ultimates.selection", "Selected ultimate")[-1] == approx(ultimate)
    assert worked.line("ultimates.unpaid", "Unpaid losses")[-1] == approx(ultimate - 1200)


@pytest.mark.parametrize(("weight", "reason"), [(1, "no such estimate"), (0, "All weights are 0")])
def test_weights_that_give_no_ultimate(weight, reason):
    worked = changed({"ultimates.paid_bf_weight.2024": weight})
    assert math.isnan(worked.line("ultimates.selection", "Selected ultimate")[-1])
    assert reason in worked.flags("ultimates.selection")


@pytest.mark.parametrize(
    ("values", "by_origin"),
    [
        ({}, [0, 60 * 2000 / 360, 240 * 3000 / 540]),
        ({"triangles.reported_counts": None}, [0, 200, 600]),
        ({"origin_basis": "report"}, [0, 0, 0]),
        ({"ultimates.pure_ibnr_basis": "share"}, [0, 200, 600]),
        ({"ultimates.pure_ibnr_of_ultimate": 0.04}, [0, 30, 90]),
        ({"ultimates.pure_ibnr_share": 0.25}, [0, 50, 150]),
        ({"balances.pure_ibnr": 400}, [0, 80, 320]),
        ({"ultimates.pure_ibnr_basis": "counts"}, [0, 60 * 2000 / 360, 240 * 3000 / 540]),
        ({"ultimates.pure_ibnr_basis": "counts", "ultimates.losses.2024": -50}, [0, 60 * 2000 / 360, 0]),
        ({"ultimates.pure_ibnr_basis": "share", "ultimates.losses.2024": 1500}, [0, 0, 0]),
    ],
)
def test_pure_ibnr(values, by_origin):
    worked = changed(values, triangles=COUNTS | LOSSES)
    assert worked.line("ultimates.unpaid", "Pure IBNR") == approx(by_origin)
    assert worked.number("data.balances", "Pure IBNR") == approx(sum(by_origin))


def test_negative_ibnr_is_all_ibner():
    worked = changed({"ultimates.losses.2024": 1500})
    assert worked.number("data.balances", "IBNER") == approx(-700)
    assert "Negative IBNR" in worked.flags("ultimates.unpaid")


@pytest.mark.parametrize(
    ("values", "balances"),
    [
        ({}, [1400, 800, 2200]),
        ({"balances.ibnr": 900}, [1400, 900, 2300]),
        ({"balances.unpaid_losses": 2000}, [1400, 600, 2000]),
        ({"triangles.reported_losses": None, "balances.case_reserves": 1500}, [1500, 700, 2200]),
        ({"triangles": None, "balances.ibnr": 100, "balances.unpaid_losses": 250}, [150, 100, 250]),
    ],
)
def test_case_reserves_and_ibnr_add_up_to_unpaid_losses(values, balances):
    worked = changed(values)
    assert [worked.number("data.balances", n) for n in ("Case reserves", "IBNR", "Unpaid losses")] == approx(balances)
