"""What is said before a change of a date or a period."""

import datetime as dt

import pytest

import aoe_engine as aoe
from aoe_engine.cli import main
from aoe_engine.project.redating import harm_of
from tests.support.engagements import COUNTY_FILES, county

EMPTY = aoe.new_project(dt.date(2024, 12, 31), 2023)
TYPED = aoe.set_values(EMPTY, {"triangles.reported_counts": {"2023": {12: 5, 24: 6}, "2024": {12: 7}}})
TOTALS = aoe.set_values(EMPTY, {"calendar.paid_aoe": {2023: 5, 2024: 6}, "balances.ibnr": 9})


def said(project, values):
    return " ".join(harm_of(project, aoe.set_values(project, values)))


@pytest.mark.parametrize(
    ("project", "values", "words"),
    [
        (TYPED, {"valuation_date": "2023-12-31"}, "Only 1 of the 3 figures"),
        (TYPED, {"valuation_date": "2025-12-31"}, "3 more cells"),
        (TYPED, {"year_end_month": 6}, "None of the 3 figures"),
        (TYPED, {"age_months": 6}, "3 more cells"),
        (TYPED, {"origin_months": 3, "age_months": 3}, "would be blank"),
        (TOTALS, {"year_end_month": 6}, "years that end in Dec would be taken for years that end in Jun"),
        (TOTALS, {"valuation_date": "2024-09-30"}, "taken for other months"),
        (TOTALS, {"valuation_date": "2023-12-31"}, "from 2024 on would not be used"),
        (TOTALS, {"valuation_date": "2025-12-31"}, "The balances at 31 Dec 2024"),
    ],
)
def test_a_change_that_does_not_fit_the_data(project, values, words):
    assert words in said(project, values)


@pytest.mark.parametrize(
    ("project", "values"),
    [
        (EMPTY, {"year_end_month": 6, "valuation_date": "2026-03-31"}),
        (TYPED, {"origin_basis": "policy"}),
        (TYPED, {"evaluations": "year_end"}),
        (TYPED, {"trend": 0.05}),
        (aoe.set_values(TYPED, {"year_end_month": 6}), {"year_end_month": 12}),
    ],
)
def test_a_harmless_change_is_not_remarked_on(project, values):
    assert said(project, values) == ""


def test_a_loss_run_was_cut_by_its_basis_and_its_diagonals():
    assert "grouped by their accident date" in said(county(), {"origin_basis": "report"})
    assert said(county(), {"origin_basis": "fiscal"}) == ""
    assert "would not be used" in said(county(12), {"evaluations": "year_end"})


def test_the_command_line_warns_and_its_remedy_works(tmp_path, capsys):
    aoe.save_project(county(12), path := tmp_path / "p.aoe")
    assert main(["set", str(path), "year_end_month=6"]) == 0
    warning = capsys.readouterr().err
    assert warning.startswith("aoe: warning:")
    assert "Import Lakemont loss run 06302026.csv and Fee schedule.xlsx again" in warning
    assert main(["import", str(path), *map(str, COUNTY_FILES)]) == 0
    assert aoe.analyse(aoe.load_project(path)).summary()["selected"] == aoe.analyse(county()).summary()["selected"]
