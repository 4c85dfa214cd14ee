"""Made-up reviews a year apart."""

from aoe_engine import Project, analyse, roll_forward, set_values
from tests.support import portfolio
from tests.support.cases import count_case, loss_case

# What `count_case` projects for 2025, and a new origin that is 4/3 of the one before.
#
# The prior reserve is 10 × (5 × 300 reports + 519 closings + 52.5 payments) = 20,715, of which 2025 takes
# 10 × (5 × 210 + 321 + 52.5) = 14,235. Origin 2024 had 16,425 of it, so origin 2025 has 21,900. The year has
# 5 × 610 + 773.5 = 3,823.5 units of work. Then 410 reports and 788 payments and closings are to come: 28,380.
COUNTS_2025 = {
    "reported_counts": (180, 360, 450, 400),
    "open_counts": (0, 18, 90, 200),
    "transaction_counts": (9, 102, 262.5, 400),
}
LOSSES_2025 = {"paid_losses": (1000, 2000, 2400, 1600), "reported_losses": (1000, 2000, 2700, 3200)}


def diagonal(tables):
    return {
        f"triangles.{name}.{2022 + row}.{48 - 12 * row}": value
        for name, values in tables.items()
        for row, value in enumerate(values)
    }


def counts_a_year_on(values=None, prior=None):
    data = {**diagonal(COUNTS_2025), "calendar.paid_aoe.2025": 38235}
    return set_values(roll_forward(prior or count_case()), {**data, **(values or {})})


def losses_a_year_on(values=None, prior=None):
    """The year pays 200 × 2 + 1,200 + 1,600 = 3,200."""
    data = {**diagonal(LOSSES_2025), "calendar.paid_aoe.2025": 320}
    return set_values(roll_forward(prior or loss_case()), {**data, **(values or {})})


def steps(project, segment=None):
    """The waterfall's steps other than zero."""
    summary = analyse(project).summary()
    change = (summary if segment is None else summary["segments"][segment])["change"]
    return {label: amount for label, amount in change.items() if amount}


def simulated_data(claims, valuation, trend=0.0, at_year_ends=False, **grain):
    """A report costs 500 and a payment or closing 100, and both rise by the trend each year."""
    paid = {}
    for number in range((valuation + 11) // 12):
        end = min(12 * number + (12 if at_year_ends else (valuation - 1) % 12 + 1), valuation)
        start = 12 * number if at_year_ends else end - 12
        work = 5 * claims.reports(start, end) + claims.payments(start, end) + claims.closings(start, end)
        paid[portfolio.FIRST_YEAR + number] = 100 * (1 + trend) ** number * work
    return {"triangles": portfolio.triangles(claims, valuation, at_year_ends, **grain), "calendar": {"paid_aoe": paid}}


def simulated_review(claims, valuation, trend=0.0, at_year_ends=False, grain=None, **segment):
    """At a month-end counted from the start of 2018."""
    grain = grain or {}
    data = simulated_data(claims, valuation, trend, at_year_ends, **grain)
    year, month = divmod(valuation, 12)
    return Project(
        valuation_date=f"{2018 + year}-{month:02}-30" if month else f"{2017 + year}-12-31",
        first_origin_year=portfolio.FIRST_YEAR,
        evaluations="year_end" if at_year_ends else "anniversary",
        segments=[{**data, **grain, "trend": trend, **segment}],
    )


def simulated_a_year_on(claims, valuation, trend=0.0, at_year_ends=False, grain=None, **segment):
    rolled = roll_forward(simulated_review(claims, valuation, trend, at_year_ends, grain, **segment))
    data = simulated_data(claims, valuation + 12, trend, at_year_ends, **(grain or {}))
    return set_values(rolled, {"triangles": data["triangles"], "calendar.paid_aoe": data["calendar"]["paid_aoe"]})
