"""Other kinds of year, finer periods and mid-year valuations, by hand."""

import math

import pytest
from pytest import approx

from aoe_engine import set_values
from tests.support.cases import COUNTS, LOSSES, Worked, count_case, project, rows
from tests.support.claims import month_end


@pytest.mark.parametrize("basis", ["policy", "report", "fiscal"])
def test_other_origins_that_are_fully_earned_change_only_the_labels(basis):
    worked = Worked(count_case(settings={"origin_basis": basis}, policy_months=0))
    assert worked.reserve() == approx(20715)
    assert worked.block("results.by_origin").axes[0].title == f"{basis.title()} year"


def test_a_fiscal_year_is_complete_at_its_own_year_end():
    worked = Worked(count_case(valuation="2024-06-30", settings={"origin_basis": "fiscal", "year_end_month": 6}))
    assert worked.reserve() == approx(20715)
    assert list(worked.block("results.by_year").axes[0].labels) == ["2025", "2026", "2027"]


@pytest.mark.parametrize(
    ("month", "term", "shares"),
    [
        (12, 12, [1 / 2]),
        (3, 12, [1 / 32, 1 - 0.75**2 / 2]),
        (12, 6, [3 / 4]),
        (6, 6, [1 / 4]),
        (12, 24, [1 / 4, 3 / 4]),
    ],
)
def test_policies_written_evenly_earn_on_a_parallelogram(month, term, shares):
    triangle = rows([100, 150, 180], [200, 300], [300], first_age=month)
    case = project(2022, month_end(2024, month), {"origin_basis": "policy"}, triangles={"reported_counts": triangle})
    table = Worked(set_values(case, {"policy_months": term})).tables["data.earned"]
    assert [block.number for block in table.blocks] == approx(shares)


def test_a_policy_year_takes_a_typed_earned_share():
    worked = Worked(count_case(settings={"origin_basis": "policy"}, earned_share=0.75))
    assert worked.line("reported_counts.ultimates", "Ultimate count") == approx([180, 360, 405])


def test_half_years_are_developed_and_then_added_up_by_year():
    triangle = {"2023 H1": {6: 10, 12: 20, 18: 30, 24: 33}, "2023 H2": {6: 20, 12: 40, 18: 60}}
    triangle |= {"2024 H1": {6: 30, 12: 60}, "2024 H2": {6: 40}}
    worked = Worked(project(2023, origin_months=6, age_months=6, triangles={"reported_counts": triangle}))
    assert worked.line("reported_counts.ultimates", "Ultimate count") == approx([33, 66, 99, 132])
    assert worked.line("data.calendar", "Claims reported") == [40, 153]
    assert worked.line("reported_counts.new_reports") == approx([6, 0, 39 + 80, 12])


@pytest.mark.parametrize(("months", "labels"), [(3, ["Q1", "Q2", "Q3"]), (1, ["M01", "M02", "M03"])])
def test_complete_quarters_and_months_need_no_earned_share(months, labels):
    figures = ([10, 20, 30], [20, 40], [30])
    triangle = {f"2024 {n}": {months * k: x for k, x in enumerate(row, 1)} for n, row in zip(labels, figures)}
    valuation = {3: "2024-09-30", 1: "2024-03-31"}[months]
    case = project(2024, valuation, origin_months=months, age_months=months, triangles={"paid_losses": triangle})
    assert Worked(case).line("ultimates.selection", "Selected ultimate") == approx([30 + 60 + 90])


def at_nine_months(**segment):
    triangles = {
        name: {origin: {age - 3: value for age, value in row.items()} for origin, row in table.items()}
        for name, table in (COUNTS | LOSSES).items()
    }
    return count_case(valuation="2024-09-30", triangles=triangles, **segment)


@pytest.mark.parametrize(("earned", "ultimate"), [(None, 405), (0.9, 486), (0.5, 300)])
def test_only_the_earned_share_of_the_newest_origin_has_occurred(earned, ultimate):
    worked = Worked(at_nine_months(earned_share=earned))
    assert worked.line("reported_counts.ultimates", "Ultimate count") == approx([180, 360, ultimate])
    assert worked.grid("reported_counts.new_reports")[-1].sum() == approx(ultimate - 300)
    worked = Worked(at_nine_months(earned_share=earned, part_years="as_whole_years"))
    assert worked.grid("reported_counts.new_reports")[-1] == approx([n * (ultimate - 300) / 240 for n in (150, 90, 0)])


def test_a_partial_origins_losses():
    worked = Worked(at_nine_months(premium={2024: 4000}, ultimates={"expected_ratio": {2024: 0.6}}))
    assert worked.line("ultimates.estimates", "Paid development")[-1] == approx(0.75 * 3000)
    assert worked.line("ultimates.estimates", "Reported development")[-1] == approx(2400)  # not below the latest
    assert worked.line("ultimates.estimates", "Paid BF")[-1] == approx(1200 + 2400 * (1 - 0.4 / 0.75))


def test_the_claims_that_have_occurred_follow_the_curve_at_their_own_age():
    """At 9 months 5/9 ÷ 90% of them are reported. A year on their mean age is 16.5 months, and a whole origin's is
    15 at its second age, with 5/6 reported, and 27 at its third, with all."""
    height = [math.log(-math.log(1 - share)) for share in (5 / 6, 0.9999)]
    into = math.log(16.5 / 15) / math.log(27 / 15)
    later = 1 - math.exp(-math.exp((1 - into) * height[0] + into * height[1]))
    worked = Worked(at_nine_months(earned_share=0.9))
    assert worked.line("reported_counts.occurred")[:2] == approx([5 / 9 / 0.9, later])
    assert worked.grid("reported_counts.new_reports")[-1, 0] == approx(486 * later - 300)


def off_cycle(part_years="as_whole_years"):
    """Year-end diagonals, then one at 30 June. The pattern is 50% at 12 months and 100% at 24."""
    triangles = {
        "reported_counts": {"2022": {12: 100, 24: 200, 30: 210}, "2023": {12: 100, 18: 150}, "2024": {6: 40}},
        "open_counts": {"2022": {12: 60, 24: 40, 30: 21}, "2023": {12: 60, 18: 60}, "2024": {6: 32}},
    }
    calendar = {"paid_aoe": {2023: 12000, 2024: 7000}}
    case = project(2022, "2024-06-30", {"evaluations": "year_end"}, triangles=triangles, calendar=calendar, trend=0.1)
    return set_values(case, {"part_years": part_years, "complete_history": True})


@pytest.mark.parametrize("wait", [1.5, 4, 9])
def test_off_the_cycle_a_curve_is_close_to_an_exponential_wait_where_a_line_is_not(wait):
    def reported(age):
        months = min(age, 12)
        return 1000 * (months - wait * math.exp(-age / wait) * math.expm1(months / wait))

    triangle = {
        str(2024 - n): {age: reported(age) for age in (*range(12, 12 * n + 1, 12), 12 * n + 6)} for n in range(8)
    }
    case = project(2017, "2024-06-30", {"evaluations": "year_end"}, triangles={"reported_counts": triangle})
    truth = [reported(age) / 12000 for age in (6, 18)]
    for part_years, is_close in (("by_claim_age", True), ("as_whole_years", False)):
        shares = Worked(set_values(case, {"part_years": part_years})).line(
            "reported_counts.interpolated", "Share of ultimate"
        )
        assert (shares[:2] == approx(truth, abs=0.015)) == is_close


def test_a_diagonal_off_the_cycle_gives_no_ratios_and_whole_years_patterns_are_interpolated_in_a_line():
    worked = Worked(off_cycle())
    assert worked.line("reported_counts.selection", "Selected factor") == [2, 1, 1]
    assert worked.line("reported_counts.interpolated", "Share of ultimate") == approx([0.25, 0.75, 1])
    assert worked.line("reported_counts.ultimates", "Ultimate count") == approx([210, 200, 80])
    assert worked.line("open_share.interpolated") == approx([0.8, 0.4, 0.2])


def test_a_part_year_of_expense_meets_the_same_months_work_and_is_trended_between_mid_points():
    worked = Worked(off_cycle())
    assert worked.line("transaction_count.calibration", "Weighted transactions") == [5 * 200 + 160, 5 * 100 + 87]
    unit = (12000 * 1.1**0.75 + 7000) / (1160 + 587)
    # Origin 2024 has 40, 66⅔ and 80 reported, of which 32, 26⅔ and 16 are open.
    reports, closings = [50 + 80 / 3, 40 / 3, 0], [21 + 70 + 32, 40 + 24, 16]
    expected = sum(unit * (5 * n + c) * 1.1 ** (0.75 + k) for k, (n, c) in enumerate(zip(reports, closings)))
    assert worked.reserve() == approx(expected)


def test_a_lone_part_year():
    triangles = {"reported_counts": rows([100], first_age=3), "open_counts": rows([40], first_age=3)}
    case = project(2024, "2024-03-31", {"evaluations": "year_end"}, triangles=triangles, trend=0.1)
    worked = Worked(set_values(case, {"calendar.paid_aoe.2024": 5600}))
    assert worked.reserve() == approx(400 * 1.1 ** (7.5 / 12))
