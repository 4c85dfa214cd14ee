"""Link ratios, their averages and the selected factors."""

import math

import pytest
from pytest import approx

from tests.support.cases import Worked, as_printed, project, rows

# The first link ratios are 2, 1.5, 1.1 and 1.2.
PAID = rows([100, 200, 220, 220, 220], [200, 300, 330, 330], [400, 440, 484], [500, 600], [1000])


def developed(triangle=PAID, **settings):
    case = project(2025 - len(triangle), triangles={"paid_losses": triangle}, development={"paid_losses": settings})
    return Worked(case)


def selected(worked):
    return worked.line("paid_losses.selection", "Selected factor")


@pytest.mark.parametrize(
    ("rule", "struck", "factor"),
    [
        ("weighted", None, 1540 / 1200),
        ("simple", None, 5.8 / 4),
        ("medial", None, 2.7 / 2),
        ("geometric", None, 3.96**0.25),
        ("weighted 2", None, 1040 / 900),
        ("simple 3", None, 3.8 / 3),
        ("medial 3", None, 1.2),
        ("medial 2", None, 1.15),
        ("geometric 2", None, 1.32**0.5),
        ("simple 9", None, 5.8 / 4),
        ("weighted", "2020", 1340 / 1100),
        ("medial", "2020", 1.2),
        ("simple 3", "2022", 2.7 / 2),  # striking one of the latest three brings in no older ratio
        ("simple 1", "2023", None),
    ],
)
def test_averages(rule, struck, factor):
    worked = developed(rule=rule, excluded={struck: {12: True}} if struck else {})
    assert selected(worked)[0] == approx(factor or math.nan, nan_ok=True)
    assert ("no factor above 0" in worked.flags("paid_losses.selection")) == (factor is None)


def test_a_selection_is_a_rule_or_a_value_age_by_age():
    worked = developed(by_age={12: "simple", 36: 1.02}, tail=1.05, prior={12: 9}, benchmark={24: 9})
    cumulative = [1.45 * 1.1 * 1.071, 1.1 * 1.071, 1.071, 1.05, 1.05]
    assert selected(worked) == approx([1.45, 1.1, 1.02, 1, 1.05])
    assert worked.line("paid_losses.selection", "To ultimate") == approx(cumulative)
    assert worked.line("paid_losses.selection", "Share of ultimate") == approx([1 / each for each in cumulative])
    ultimates = [latest * factor for latest, factor in zip((220, 330, 484, 600, 1000), cumulative[::-1])]
    assert worked.line("paid_losses.ultimates", "Ultimate") == approx(ultimates)


def test_a_zero_or_an_empty_cell_gives_no_ratio():
    assert selected(developed(rows([0, 50, 60, 60], [None, 70, 84], [10, 30], [5])))[:2] == approx([3, 1.2])


def test_with_no_ratio_the_factor_is_one():
    worked = developed(rows([0, 50], [7]))
    assert selected(worked) == [1, 1]
    assert "no link ratio" in worked.notes("paid_losses.selection")


def test_rounding_takes_halves_away_from_zero():
    assert selected(developed(rows([2000, 2001], [7]), round_factors=True))[0] == 1.001


@pytest.mark.parametrize(
    ("factors", "latest", "to_ultimate", "ultimate"),
    [
        ([1.164, 1.056, 1.027, 1.012, 1.005, 1.003, 1.002, 1.001, 1.0, 1.0], 48_853_563, 1.292, 63_118_803),
        ([1.702, 1.186, 1.091, 1.044, 1.019, 1.009, 1.005, 1.002, 1.002, 1.002], 27_229_969, 2.390, 65_079_626),
    ],
    ids=["reported", "paid"],
)
def test_friedlands_selections_for_us_industry_auto(factors, latest, to_ultimate, ultimate):
    """From "Estimating Unpaid Claims Using Basic Techniques". The older origins here are made up."""
    triangle = rows(*([1] * count for count in range(10, 1, -1)), [latest])
    worked = developed(triangle, by_age=dict(zip(range(12, 120, 12), factors)), tail=factors[-1], round_factors=True)
    assert worked.line("paid_losses.selection", "To ultimate")[0] == to_ultimate
    assert as_printed(worked.line("paid_losses.ultimates", "Ultimate")[-1]) == ultimate
