"""Where expense is really spent as a method assumes, the method returns the true remaining cost."""

import pytest

from tests.support import portfolio
from tests.support.cases import COUNT_METHODS, METHOD_IDS, Worked, project
from tests.support.claims import month_end

# These methods are exact only for a book that does not grow.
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


# By method, what the claims cost from month `a` up to month `b` if the expense is spent as the method assumes.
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
    """The method's reserve in a month of 2024, and the true cost. `grain` is the months in an origin and in an age."""
    valuation, spent = 12 * (portfolio.YEARS - 1) + month, SPENDING[method]
    claims = claims.where(claims.accident < valuation)
    periods = dict(list(portfolio.periods(valuation, at_year_ends).items())[-3:])
    trend = TREND if method in COUNT_METHODS else 0

    def expense(a, b):
        years_after_latest_period = (a + b - sum(periods[2024])) / 24
        return spent(claims, a, b) * (1 + trend) ** years_after_latest_period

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


# Each tolerance stands beside the error that was measured. A method that is not listed must be exact.
PARTIAL_ORIGIN_TOLERANCES = {
    "transaction_count": 0.001,  # −0.02%
    "work_study": 0.001,  # −0.02%
    "loss_activity": 0.001,  # −0.02%
    "ohlsson": 0.001,  # +0.02%
    "brian": 0.02,  # −1.4%
    "staffing": 0.03,  # −2.2%
    "johnson": 0.06,  # −5.3%
}


@pytest.mark.parametrize("method", METHOD_IDS)
def test_in_mid_year_with_a_partial_newest_origin(method):
    """The newest origin's patterns are interpolated to the mean age of its claims, on a curve that these do not follow.

    Its open shares come out as 56.6% and 8.0% where 58.3% and 12.0% are true. The more a method charges for open
    claims, the more it falls short, and Johnson's charges most. Twelve kinds of claim make a rough pattern: with 600
    kinds, Johnson's error is −1.3%.
    """
    estimate, truth = estimate_and_truth(method, portfolio.simulate(3), month=9)
    assert estimate == pytest.approx(truth, rel=PARTIAL_ORIGIN_TOLERANCES.get(method, 1e-9))


YEAR_END_SHARES_TOLERANCES = {
    "transaction_count": 0.005,  # +0.3%
    "work_study": 0.005,  # +0.3%
    "brian": 0.03,  # −2.2%
    "staffing": 0.05,  # −4.1%
    "johnson": 0.09,  # −8.1%
}


@pytest.mark.parametrize("method", METHOD_IDS)
def test_in_mid_year_with_quarterly_ages_and_a_part_year_of_expense(method):
    """Open and closing shares are selected at year-ends and interpolated to September, even with quarterly ages.

    The open shares come out 0.8 to 2.2 points too low, which again tells most on Johnson's method. With 600 kinds of
    claim its error is −3.2%.
    """
    estimate, truth = estimate_and_truth(method, portfolio.simulate(4), 9, at_year_ends=True, grain=(12, 3))
    assert estimate == pytest.approx(truth, rel=YEAR_END_SHARES_TOLERANCES.get(method, 1e-9))


@pytest.mark.parametrize("seed", [3, 4])
@pytest.mark.parametrize("method", PARTIAL_ORIGIN_TOLERANCES)
def test_in_mid_year_with_nothing_to_interpolate(method, seed):
    """The claims of the two tests above, by quarter of origin and at anniversaries, leave no error at all."""
    estimate, truth = estimate_and_truth(method, portfolio.simulate(seed), month=9, grain=(3, 3))
    assert estimate == pytest.approx(truth, rel=1e-9)


@pytest.mark.parametrize("method", METHOD_IDS)
def test_in_mid_year_with_only_the_last_diagonal_off_the_cycle(method):
    """Every pattern is interpolated, so no method can be exact. The errors measured are from +1.5% to +3.3%."""
    estimate, truth = estimate_and_truth(method, portfolio.simulate(5), 9, at_year_ends=True)
    assert estimate == pytest.approx(truth, rel=0.04)


@pytest.mark.parametrize("grain", [(12, 6), (6, 6), (3, 3), (1, 1)])
def test_finer_triangles(grain):
    estimate, truth = estimate_and_truth("transaction_count", portfolio.simulate(6, growing=True), grain=grain)
    assert estimate == pytest.approx(truth, rel=1e-9)


def test_paid_to_paid_overstates_for_a_growing_book():
    estimate, truth = estimate_and_truth("paid_to_paid", portfolio.simulate(1, growing=True))
    assert estimate > 1.02 * truth
