"""On made-up books whose true cost is known, the reserve is right, or an open point names the cause."""

from dataclasses import replace

import pytest

import aoe_engine as aoe
from tests.support import sweep
from tests.support.books import COMPENSATION, SHORT_TAIL, SUMMER, Book, Case, serious

WEAK_CASE = Book(report_lag=0.15, duration=1.8, case_adequacy=0.6, inflation=0)
MATURE = Book(1995, duration=1.6, report_lag=0.4, payments_a_year=1)
RIGHT_AS_THEY_STAND = {
    "steady": Case(),
    "steady, short tail": Case(Book(**SHORT_TAIL)),
    "policy years": Case(Book(by_policy=True), basis="policy"),
    "policy years in March": Case(Book(by_policy=True), basis="policy", valuation=2025.25),
    "claims-made": Case(WEAK_CASE, "conger_nolibos", basis="report"),
    "pure IBNR": Case(WEAK_CASE, "conger_nolibos"),
    "AOE from before the triangle": Case(MATURE, from_year=2015, years_of_aoe=10),
    "seasonal in March": Case(Book(season=SUMMER, **SHORT_TAIL), valuation=2025.25),
    "seasonal in September": Case(Book(season=SUMMER, **SHORT_TAIL), valuation=2025.75),
    "growing in June": Case(Book(growth=0.15, **SHORT_TAIL), valuation=2025.5),
    "large claims close late": Case(
        method="conger_nolibos", settings={f"conger_nolibos.u{n}": u for n, u in enumerate((0.4, 0.3, 0.3), 1)}
    ),
}


@pytest.mark.parametrize("name", RIGHT_AS_THEY_STAND)
def test_right_on_the_defaults(name):
    outcome = sweep.run(RIGHT_AS_THEY_STAND[name])
    assert abs(outcome.error) < 0.05 and not (name.startswith("steady") and outcome.points)


@pytest.mark.parametrize(
    ("case", "point", "tolerance"),
    [(Case(Book(**COMPENSATION)), "late_claims", 0.10), (Case(valuation=2025.25, year_to_date=True), "aoe_span", 0.05)],
)
def test_right_once_the_fix_is_applied(case, point, tolerance):
    outcome = sweep.run(case)
    assert outcome.error < -0.2 and point in outcome.points and abs(outcome.fixed) < tolerance


def test_quarterly_origins_take_the_factor_of_their_season():
    outcome = sweep.run(Case(Book(2019, season=SUMMER, **SHORT_TAIL), valuation=2025.5, source="quarterly"))
    assert outcome.error < -0.05 and outcome.points == ["season"] and abs(outcome.fixed) < 0.05


def test_without_a_loss_run_a_closing_share_says_that_it_understates():
    case = replace(RIGHT_AS_THEY_STAND["large claims close late"], source="anniversaries")
    summary = aoe.analyse(case.project()).summary()
    [point] = serious(summary)
    assert summary["selected"] < 0.9 * case.truth and "Understates" in point["text"]


@pytest.mark.parametrize(("growth", "way"), [(0.2, "overstate"), (-0.2, "understate")])
def test_a_warning_on_growth_points_the_right_way(growth, way):
    book = Book(2013, per_month=round(200 / (1 + growth) ** 11), growth=growth, inflation=0)
    case = Case(book, "paid_to_paid", source="anniversaries")
    summary = aoe.analyse(case.project()).summary()
    [point] = [each for each in serious(summary) if each["id"].startswith("growth")]
    assert way in point["text"] and (summary["selected"] / case.truth - 1) * growth > 0.01


def test_from_a_loss_run_no_method_moves_between_december_and_march():
    book = Book(2017, inflation=0, **SHORT_TAIL)
    settings = {
        "calendar.staff.2024": 10,
        "benchmark.ratio": 0.05,
        "fees.report": 500,
        "fees.annual": 90,
        "fees.covered_years": 0,
        "work_study.hourly_cost": 100,
    }
    settings |= {f"work_study.hours.{kind}": hours for kind, hours in (("report", 5), ("payment", 1), ("closing", 1))}
    december, march = (
        aoe.analyse(Case(book, valuation=date, settings=settings).project()).summary()["segments"][0]["methods"]
        for date in (2025, 2025.25)
    )
    assert len(december) == 14
    for method, result in december.items():
        assert march[method]["reserve"] == pytest.approx(result["reserve"], rel=0.05), method


CAUSES = {
    "Mid-year, quarterly triangles": ("season",),
    "Mid-year, annual triangles at anniversaries": ("earned_share",),
    "Mid-year, annual triangles at year-ends": ("interpolated",),
    "Policy years, annual triangles": ("earned_share",),
    "Paid AOE to date, loss run": ("aoe_span",),
    "An insurer older than its triangles": ("older_origins",),
    "Claims open for life": ("late_claims",),
}
"""Besides growth, which biases some methods on any kind of book."""


@pytest.mark.parametrize("number", range(6))
@pytest.mark.parametrize("kind", sweep.KINDS)
def test_the_sweep(kind, number):
    outcome = sweep.run(sweep.draw(kind, number))
    named = [each for each in outcome.points if each.startswith(("growth", *CAUSES.get(kind, ())))]
    assert abs(outcome.error) <= sweep.TOLERANCE or named, outcome


@pytest.mark.parametrize("seed", range(16))
def test_an_ordinary_book_with_noise_raises_nothing_above_a_note(seed):
    assert sweep.run(sweep.ordinary(seed)).points == []
