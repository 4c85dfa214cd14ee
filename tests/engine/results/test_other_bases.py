"""The reserve at a later accounting date, and on a run-off basis."""

from itertools import pairwise

import pytest

from aoe_engine import analyse, example, set_values
from aoe_engine.project.changes import add_segment
from tests.support.books import SHORT_TAIL, SUMMER, WINTER, Book, Case, month_end, serious
from tests.support.cases import count_case
from tests.support.reports import print_project

RUN_OFF = {"fixed_share": 0.3, "fixed_by_year": {1: 1, 2: 0.6, 3: 0.3}, "closing_cost": 250000}


def summary(project, **values):
    return analyse(set_values(project, values)).summary()


def test_neither_is_there_unasked():
    found = summary(count_case())
    assert (found["at_accounting_date"], found["segments"][0]["run_off"]) == (None, None)
    printed = print_project(count_case(), size="standard")
    assert not any(map(printed.has, ("Run-off basis", "Schedule P", "Peer review", "Reserve at the accounting date")))


def test_the_check_figure_of_the_run_off_basis():
    [segment] = summary(example("transaction-count"), run_off=RUN_OFF)["segments"]
    assert (round(segment["run_off"]), round(segment["selected"])) == (9_032_752, 7_244_807)


def test_run_off_inputs_that_mislead_are_points():
    assert "run_off_years" in [each["id"] for each in serious(summary(count_case(), run_off={"fixed_share": 0.3}))]
    both = summary(add_segment(count_case(), "Copy", 0), run_off={"closing_cost": 1000})
    assert (both["run_off"], "closing_cost" in [each["id"] for each in serious(both)]) == (pytest.approx(43430), True)


@pytest.mark.parametrize(("date", "left"), [("2024-12-31", 20715), ("2025-12-31", 6480), ("2026-12-31", 270)])
def test_a_closed_book_has_left_what_it_has_not_paid(date, left):
    assert summary(count_case(), accounting_date=date, exposure_growth=-1)["at_accounting_date"] == pytest.approx(left)


def test_a_closed_book_falls_every_month():
    dates = [month_end(2025 + months / 12) for months in range(0, 25, 3)]
    left = [summary(count_case(), accounting_date=date, exposure_growth=-1)["at_accounting_date"] for date in dates]
    assert all(before > after for before, after in pairwise(left))


@pytest.mark.parametrize("method", ["transaction_count", "kittel"])
@pytest.mark.parametrize(
    ("book", "valuation"),
    [
        (Book(2016), 2025.0),
        (Book(2016, growth=0.2), 2025.75),
        (Book(2020, season=SUMMER, **SHORT_TAIL), 2025.75),
        (Book(2020, season=WINTER, growth=-0.1, **SHORT_TAIL), 2025.5),
    ],
)
def test_months_ahead_it_is_near_the_truth(book, valuation, method):
    case = Case(book, method, valuation)
    project = case.project()
    for months in (6, 15):
        found = summary(project, accounting_date=month_end(valuation + months / 12), exposure_growth=book.growth)
        assert found["at_accounting_date"] == pytest.approx(
            book.true_reserve(case.model, valuation + months / 12), rel=0.05
        )


def test_growth_and_a_season_that_are_not_known_are_points():
    book = Book(2020, growth=0.2, **SHORT_TAIL)
    points = serious(summary(Case(book, source="anniversaries").project(), accounting_date="2025-06-30"))
    assert [each["id"] for each in points] == ["exposure_growth", "accounting_season"]
    assert points[0]["fix"]["exposure_growth"] == pytest.approx(0.2, abs=0.01)


def test_the_report_states_both_dates_and_bridges_them():
    project = set_values(count_case(), {"accounting_date": "2025-12-31", "exposure_growth": -1, "run_off": RUN_OFF})
    printed = print_project(project, size="standard")
    for text in (
        "Valued at 31 Dec 2024, for the accounts at 31 Dec 2025",
        "From USD 20,715 at 31 Dec 2024, we expect USD 14,235 to be paid",
        "That gives USD 6,480",
        "USD 279,754 on a run-off basis",  # 0.7 × 20,715 + 0.3 × 26,760 × 1.9 + 250,000
    ):
        assert printed.has(text), text
