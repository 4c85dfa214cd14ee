import pytest
from pytest import approx

from aoe_engine import example, set_values
from tests.support.cases import LOSSES, Worked, as_printed, loss_case, rows
from tests.support.published import records

PAID_DCC = rows([10, 30, 40], [20, 60], [30])  # ultimates 40, 80 and 120, so 110 is unpaid


def test_the_printed_figures():
    worked = Worked(example("loss-activity"))
    key, history = "loss_activity.calibration", records("loss-activity/history.csv")
    assert worked.line(key, "Activity") == approx([306.5, 390.2, 379.0, 433.2, 456.1])
    assert worked.line(key, "Activity less shocks") == approx([float(r["activity_without_shocks"]) for r in history])
    assert worked.line(key, "Paid AOE less shocks") == approx([float(r["paid_aoe_without_shocks"]) for r in history])
    figures = [block.number for block in worked.tables["loss_activity.reserve"].blocks]
    assert figures == approx([100.0, 438.0, 69.5, 607.5, 0.0564, 34.263])


def test_the_unrounded_average_is_higher_than_the_printed_one():
    worked = Worked(set_values(example("loss-activity"), {"loss_activity.ratio": None}))
    assert as_printed(worked.line("loss_activity.calibration", "Ratio")[1], 4) == 0.0537
    assert as_printed(worked.number("loss_activity.reserve", "Selected ratio"), 5) == 0.05650
    assert as_printed(worked.reserve("loss_activity"), 3) == 34.324


@pytest.mark.parametrize(
    ("dcc", "activity", "future"),
    [
        ({}, 2400 + 300 + 1000, 800 + 2200),
        ({"paid_dcc": PAID_DCC}, 3700 + 30 + 50, 3000 + 110),
        ({"paid_dcc": PAID_DCC, "reported_dcc": rows([20, 35, 40], [40, 70], [60])}, 3700 + 60 + 35 + 50, 3110 + 70),
    ],
    ids=["no DCC", "paid DCC", "DCC with case reserves"],
)
def test_from_triangles(dcc, activity, future):
    worked = Worked(loss_case(triangles=LOSSES | dcc, calendar={"paid_aoe": {2024: 220}}))
    assert worked.reserve("loss_activity") == approx(220 / activity * future)


def test_the_default_is_the_simple_average():
    assert Worked(loss_case()).reserve("loss_activity") == approx((40 / 800 + 120 / 2100 + 220 / 3700) / 3 * 3000)
