import math
import statistics

import pytest
from pytest import approx

from tests.support.cases import LOSSES, Worked, loss_case, project, rows


def fitted(factors, **settings):
    triangle = rows(*([1] * count for count in range(len(factors) + 1, 0, -1)))
    settings["by_age"] = dict(zip(range(12, 240, 12), factors))
    case = project(2024 - len(factors), triangles={"paid_losses": triangle}, development={"paid_losses": settings})
    return Worked(case)


def tail(worked, name="paid_losses"):
    return worked.line(f"{name}.selection", "Selected factor")[-1]


def test_exponential_decay():
    assert tail(fitted([1.8, 1.4, 1.2], tail="exponential", fit_years=3)) == approx(1.1 * 1.05 * 1.025)


def test_inverse_power():
    assert tail(fitted([2, 1 + 1 / 4, 1 + 1 / 9], tail="inverse_power", fit_years=2)) == approx(17 / 16 * 26 / 25)


def test_the_fit_takes_the_chosen_ages_whose_factors_are_above_one():
    worked = fitted([5, 1.5, 1.2, 0.99, 1.07, 3], tail="exponential", fit_from=24, fit_to=60)
    slope, intercept = statistics.linear_regression([24, 36, 60], [math.log(each) for each in (0.5, 0.2, 0.07)])
    assert tail(worked) == approx(math.prod(1 + math.exp(intercept + slope * (84 + 12 * n)) for n in range(20)))


@pytest.mark.parametrize(("factors", "reason"), [([1.5, 1], "two or more"), ([1.1, 1.2], "do not fall")])
def test_no_fit_gives_a_reason(factors, reason):
    worked = fitted(factors, tail="exponential")
    assert math.isnan(tail(worked))
    assert reason in worked.flags("paid_losses.selection")


def test_reported_over_paid():
    triangles = LOSSES | {"paid_losses": rows([400, 700, 800], [800, 1400], [1200])}
    settings = {name: {"tail": "reported_to_paid"} for name in triangles}
    worked = Worked(loss_case(triangles=triangles, development=settings))
    assert tail(worked) == approx(1.25)
    assert "paid losses only" in worked.flags("reported_losses.selection")


def test_off_the_cycle_the_fitted_curve_starts_where_the_link_ratios_end():
    """The last ratio is from 24 to 36 months. The oldest origin, at 45 months, gives none from 36 to 48."""
    triangle = {"2021": {12: 100, 24: 180, 36: 252, 45: 280}, "2022": {33: 200}, "2023": {21: 150}, "2024": {9: 50}}
    case = project(
        2021,
        "2024-09-30",
        {"evaluations": "year_end"},
        triangles={"paid_losses": triangle},
        development={"paid_losses": {"tail": "exponential", "fit_years": 2}},
    )
    assert Worked(case).line("paid_losses.selection", "Selected factor") == approx([1.8, 1.4, 1.2, 1.1 * 1.05])
