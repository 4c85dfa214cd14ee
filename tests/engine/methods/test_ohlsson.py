from collections import defaultdict

import pytest
from pytest import approx

from aoe_engine import Project, example, set_values
from aoe_engine.results.analysis import Analysis
from tests.support.cases import COUNTS, LOSSES, Worked, as_printed, loss_case, named, project
from tests.support.published import records

FACTORS = records("ohlsson/expected_factors.csv")
FIXED, VARIABLE = (60 * 0.5 + 10) / (50 + 0.5 * 40 + 0.5 * 30), 0.5 * 1000 / (600 + 0.5 * 400)


def typed_year(without=(), **settings):
    figures = {"group1_claims": 50, "group2_claims": 30, "group3_claims": 40, "group4_claims": 20, "ibnr_claims": 10}
    figures |= {"current_paid": 600, "prior_paid": 400, "reported_claims_reserve": 700, "pure_ibnr": 300}
    figures |= {"new_claims_incurred": 1500, "paid_aoe": 100}
    calendar = {field: {2024: value} for field, value in figures.items() if field not in without}
    return project(2024, calendar=calendar, ohlsson=settings)


def test_the_63_printed_factors():
    base, cases = example("ohlsson"), defaultdict(list)
    for row in FACTORS:
        cases[tuple(float(row[name]) for name in "qsr")].append(row)
    ours, theirs = [], []
    for parameters, group in cases.items():
        analysis = Analysis(set_values(base, {f"ohlsson.{n}": v for n, v in zip("qsr", parameters)}))
        studies = {study.book.segment.name: study for study in analysis.studies}
        for row in group:
            factors = named(studies[row["segment"]].runs["ohlsson"].work.exhibit.table("factors"), "Factor")
            ours.append(as_printed(factors.value[int(row["year"]) - 2010, 0], 2))
            theirs.append(float(row["factor"]))
    assert len(theirs) == 63
    assert ours == theirs


@pytest.mark.parametrize(("index", "chosen"), [(0, 36), (1, 23), (2, 182)])
def test_the_authors_choice_and_the_grid(index, chosen):
    worked = Worked(example("ohlsson"), index)
    assert as_printed(worked.reserve("ohlsson")) == chosen
    grid = worked.block("ohlsson.grid")
    for row in FACTORS:
        if (row["segment"], row["year"]) == (worked.study.book.segment.name, "2012"):
            label = "q = 0" if row["q"] == "0" else f"q = {row['q']}, s = {row['s']}"
            place = grid.axes[0].labels.index(label), grid.axes[1].labels.index(f"r = {row['r']}")
            assert as_printed(grid.value[place], 2) == float(row["factor"])


@pytest.mark.parametrize(
    ("settings", "factor"),
    [
        ({}, (FIXED + VARIABLE) / 2),
        ({"q": 1, "s": 0.25}, (60 * 0.75 + 10) / (50 + 0.25 * 40 + 0.75 * 30)),
        ({"q": 0, "full_cost_on_ibnr": True}, (0.5 * 700 + 300) / 800),
        ({"q": 0.3, "incurred_share": 0.2}, 0.3 * FIXED + 0.5 * VARIABLE + 0.2 * 300 / 1500),
    ],
)
def test_the_options(settings, factor):
    assert Worked(typed_year(**settings)).reserve("ohlsson") == approx(100 * factor)


def test_a_part_with_no_share_needs_no_data():
    assert Worked(typed_year(["current_paid"], q=1)).reserve("ohlsson") == approx(100 * FIXED)
    assert Worked(typed_year(["ibnr_claims"], q=0)).reserve("ohlsson") == approx(100 * VARIABLE)
    assert "IBNR claims" in Worked(typed_year(["ibnr_claims"])).missing("ohlsson")


def test_all_payments_follow_from_the_four_groups():
    groups = {f"calendar.group{n}_paid.2024": paid for n, paid in enumerate((100, 200, 300, 400), 1)}
    worked = Worked(set_values(typed_year(["prior_paid"], q=0), groups))
    assert worked.reserve("ohlsson") == approx(100 * VARIABLE)


def test_the_factor_needs_no_paid_aoe():
    worked = Worked(typed_year(["paid_aoe"]))
    assert "Paid AOE" in worked.missing("ohlsson")
    assert worked.line("comparison.indications", "÷ latest paid AOE")[-2] == approx((FIXED + VARIABLE) / 2)


def test_shares_above_the_whole_are_refused():
    assert "more than 100%" in Worked(typed_year(q=0.9, incurred_share=0.2)).missing("ohlsson")


def test_a_negative_reserve_over_negative_payments_is_no_factor():
    case = set_values(typed_year(), {"calendar.current_paid.2024": -900, "calendar.reported_claims_reserve.2024": -900})
    assert "divisor is negative" in Worked(case).missing("ohlsson")


def test_ordinary_triangles_are_enough():
    worked = Worked(loss_case(triangles=COUNTS | LOSSES))
    fixed, variable = (219 / 2 + 300) / ((430 + 341) / 2), 0.5 * 2200 / (1200 + 0.5 * 1000)
    assert worked.reserve("ohlsson") == approx(220 * (fixed + variable) / 2)
    assert worked.line("ohlsson.by_origin", "Reserve")[0] == approx(220 * 0.5 * 4.5 / 385.5)
    # In hindsight, 2022 ended with 50 claims open, 80 unreported and 600 unpaid.
    assert worked.line("ohlsson.factors", "Factor")[0] == approx(((25 + 80) / 75 + 300 / 400) / 2)


def test_a_part_year_is_compared_on_a_full_years_expense():
    fields = {**typed_year().model_dump(), "valuation_date": "2024-09-30", "evaluations": "year_end"}
    worked = Worked(Project(**fields))
    assert worked.reserve("ohlsson") == approx(100 * (FIXED + VARIABLE) / 2)
    assert worked.line("comparison.indications", "÷ latest paid AOE")[-2] == approx(0.75 * (FIXED + VARIABLE) / 2)
