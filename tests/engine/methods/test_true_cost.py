"""Where expense is really spent as a method assumes, the method returns the true remaining cost."""

import pytest

from tests.support import portfolio
from tests.support.cases import COUNT_METHODS, METHOD_IDS, Worked, project
from tests.support.claims import month_end

STEADY_STATE = ("paid_to_paid", "expected_paid", "new_york")
TREND = 0.05


def years_open(claims, a, b):
    return (claims.open(a) + claims.open(b)) / 2 * (b - a) / 12


def workload(claims, a, b):
    return claims.reports(a, b) + claims.closings(a, b) + claims.open(b) * (b - a) / 12


def by_transaction(claims, a, b):
    return 50 * claims.reports(a, b) + 10 * claims.payments(a, b) + 20 * claims.closings(a, b)


def half_and_half(claims, a, b):
    return 0.05 * claims.incurred(a, b) + 0.05 * claims.paid(a, b)


def paid_on_prior(claims, a, b):
    return claims.where(claims.accident < a).paid(a, b)


def per_claim(claims, a, b):
    return 30 * claims.reports(a, b) + 70 * claims.closings(a, b)


SPENDING = {
    "transaction_count": by_transaction,
    "johnson": lambda c, a, b: 40 * (c.reports(a, b) + c.open(b) * (b - a) / 12),
    "brian": lambda c, a, b: 25 * (c.reports(a, b) + c.payments(a, b) + c.closings(a, b) + years_open(c, a, b)),
    "work_study": by_transaction,
    "staffing": lambda c, a, b: 60000 * workload(c, a, b) / 400,
    "paid_to_paid": half_and_half,
    "kittel": half_and_half,
    "expected_paid": half_and_half,
    "conger_nolibos": lambda c, a, b: 0.06 * c.incurred(a, b) + 0.03 * c.paid(a, b) + 0.01 * c.closed_cost(a, b),
    "new_york": half_and_half,
    "benchmark": lambda c, a, b: 0.07 * c.paid(a, b),
    "loss_activity": lambda c, a, b: 0.04 * (c.incurred(a, b) + paid_on_prior(c, a, b)),
    "ohlsson": lambda c, a, b: per_claim(c, a, b) + 0.05 * (c.paid(a, b) - 0.6 * paid_on_prior(c, a, b)),
}


def estimate_and_truth(method, claims, month=12, at_year_ends=False, grain=(12, 12), **segment):
    valuation, spent = 12 * (portfolio.YEARS - 1) + month, SPENDING[method]
    claims = claims.where(claims.accident < valuation)
    periods = dict(list(portfolio.periods(valuation, at_year_ends).items())[-3:])

    def expense(a, b):
        return spent(claims, a, b) * (1 + TREND * (method in COUNT_METHODS)) ** ((a + b - sum(periods[2024])) / 24)

    case = project(
        portfolio.FIRST_YEAR,
        month_end(2024, month),
        {"evaluations": "year_end" if at_year_ends else "anniversary"},
        origin_months=grain[0],
        age_months=grain[1],
        triangles=portfolio.triangles(claims, valuation, at_year_ends, *grain),
        calendar={
            "paid_aoe": {year: expense(a, b) for year, (a, b) in periods.items()},
            "staff": {year: workload(claims, a, b) / 400 * 12 / (b - a) for year, (a, b) in periods.items()},
        },
        trend=TREND,
        weights={"closing": 2},
        work_study={"hours": {"report": 1, "payment": 0.2, "closing": 0.4}, "hourly_cost": 50},
        conger_nolibos={"u1": 0.6, "u2": 0.3, "u3": 0.1},
        benchmark={"ratio": 0.07},
        ohlsson={
            "q": per_claim(claims, *periods[2024]) / SPENDING["ohlsson"](claims, *periods[2024]),
            "s": 0.3,
            "r": 0.4,
        },
        **segment,
    )
    truth = sum(expense(start, start + 12) for start in range(valuation, valuation + 120, 12))
    return Worked(case).reserve(method), truth


@pytest.mark.parametrize("method", METHOD_IDS)
def test_at_a_year_end(method):
    estimate, truth = estimate_and_truth(method, portfolio.simulate(1, growing=method not in STEADY_STATE))
    assert estimate == pytest.approx(truth, rel=1e-9)


@pytest.mark.parametrize("method", METHOD_IDS)
def test_in_mid_year_when_the_years_accidents_are_over(method):
    claims = portfolio.simulate(2, months=6, growing=method not in STEADY_STATE)
    estimate, truth = estimate_and_truth(method, claims, month=9, earned_share=1.0)
    assert estimate == pytest.approx(truth, rel=1e-9)


@pytest.mark.parametrize("method", METHOD_IDS)
def test_in_mid_year_with_a_partial_newest_origin(method):
    """What follows the age of its claims is interpolated, and twelve kinds of claim make no smooth curve."""
    estimate, truth = estimate_and_truth(method, portfolio.simulate(3), month=9)
    is_interpolated = method in (*COUNT_METHODS, "loss_activity", "ohlsson")
    assert estimate == pytest.approx(truth, rel=0.06 if is_interpolated else 1e-9)


@pytest.mark.parametrize("method", METHOD_IDS)
def test_in_mid_year_with_quarterly_ages_and_a_part_year_of_expense(method):
    estimate, truth = estimate_and_truth(method, portfolio.simulate(4), 9, at_year_ends=True, grain=(12, 3))
    assert estimate == pytest.approx(truth, rel=0.09 if method in COUNT_METHODS else 1e-9)


@pytest.mark.parametrize("method", METHOD_IDS)
def test_in_mid_year_with_only_the_last_diagonal_off_the_cycle(method):
    """The patterns are interpolated, so no method can be exact."""
    estimate, truth = estimate_and_truth(method, portfolio.simulate(5), 9, at_year_ends=True)
    assert estimate == pytest.approx(truth, rel=0.07)


@pytest.mark.parametrize("grain", [(12, 6), (6, 6), (3, 3), (1, 1)])
def test_finer_triangles(grain):
    estimate, truth = estimate_and_truth("transaction_count", portfolio.simulate(6, growing=True), grain=grain)
    assert estimate == pytest.approx(truth, rel=1e-9)


def test_paid_to_paid_overstates_for_a_growing_book():
    estimate, truth = estimate_and_truth("paid_to_paid", portfolio.simulate(1, growing=True))
    assert estimate > 1.02 * truth
