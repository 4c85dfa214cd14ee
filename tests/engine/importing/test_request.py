"""The blank workbook for the client, filled in with made-up figures."""

import datetime as dt

import openpyxl
import pytest

from aoe_engine import AoeError, Project, analyse, import_file, new_project
from aoe_engine.importing.request import write_request
from aoe_engine.methods import METHODS
from tests.support.client_files import triangles

TABLES = {
    "Reported counts, cumulative": "reported_counts",
    "Open counts": "open_counts",
    "Transaction counts, incremental": "transaction_counts",
    "Reopened counts, incremental": "reopened_counts",
    "Paid losses, cumulative": "paid_losses",
    "Case reserves": "case_reserves",
    "Paid DCC, cumulative": "paid_dcc",
    "Figures by year": "calendar",
}
SHARES = {"reported_counts": 50, "transaction_counts": 200, "paid_losses": 900, "case_reserves": 300, "calendar": 700}


def fill_in(path, latest_only=()):
    """Type into the outlined cells. Returns what was typed, by segment, table, row and heading."""
    book, typed = openpyxl.load_workbook(path), []
    for sheet in book.worksheets[1:]:
        typed.append({})
        for row in sheet.iter_rows():
            if row[0].value in TABLES:
                table, headings = TABLES[row[0].value], [cell.value for cell in sheet[row[0].row + 1]]
            outlined = [cell for cell in row if cell.border.left and cell.border.left.style]
            for cell in outlined[-1:] if outlined and table in latest_only else outlined:
                cell.value = SHARES.get(table, 5) + cell.column + len(typed)
                typed[-1].setdefault(table, {}).setdefault(str(row[0].value), {})[headings[cell.column - 1]] = (
                    cell.value
                )
    book.save(path)
    return typed


SEGMENTS = [{"name": "Auto"}, {"name": "Paid leave / 2", "origin_months": 3, "age_months": 3}]
SEGMENTS += [{"name": "Over $1 million", "age_months": 6, "first_origin_year": 2023}, {"name": "Total loss cover"}]
SETTINGS = {
    "year-end": {"valuation_date": "2024-12-31"},
    "anniversaries": {"valuation_date": "2024-09-30"},
    "off the cycle": {"valuation_date": "2024-05-31", "evaluations": "year_end"},
    "fiscal": {"valuation_date": "2024-06-30", "year_end_month": 6},
    "thousands": {"valuation_date": "2024-12-31", "units": 1000, "currency": "EUR"},
}


@pytest.mark.parametrize("name", SETTINGS)
@pytest.mark.parametrize("latest_only", [(), ("open_counts", "transaction_counts")])
def test_filled_in_it_imports_with_no_questions(tmp_path, name, latest_only):
    project, path = Project(first_origin_year=2022, segments=SEGMENTS, **SETTINGS[name]), tmp_path / "request.xlsx"
    write_request(project, ["transaction_count", "kittel"], path)
    typed = fill_in(path, latest_only)
    for into in (project, new_project()) if name != "thousands" else (project,):
        taken = import_file(into, path)
        assert (taken.valuation_date, taken.year_end_month) == (project.valuation_date, project.year_end_month)
        assert [each.name for each in taken.segments] == [each["name"] for each in SEGMENTS]
        for index, tables in enumerate(typed):
            by_year = {int(year): row["Paid AOE"] for year, row in tables["calendar"].items()}
            assert taken.segments[index].calendar.paid_aoe == by_year
            assert triangles(taken, index) == {key: cells for key, cells in tables.items() if key != "calendar"}


@pytest.mark.parametrize("first_year", [2023, 2024])
def test_a_request_for_one_or_two_years(tmp_path, first_year):
    project, path = new_project(dt.date(2024, 12, 31), first_year), tmp_path / "request.xlsx"
    write_request(project, ["johnson"], path)
    [typed] = fill_in(path)
    assert triangles(import_file(project, path)) == {key: typed[key] for key in ("reported_counts", "open_counts")}


@pytest.mark.parametrize("method", [each.id for each in METHODS if each.id not in ("work_study", "benchmark", "fees")])
def test_it_asks_for_all_the_data_that_a_method_needs(tmp_path, method):
    """The methods left out also need figures that are not the client's records."""
    project, path = new_project(dt.date(2024, 12, 31), 2021), tmp_path / "request.xlsx"
    write_request(project, [method], path)
    fill_in(path)
    result = analyse(import_file(project, path)).summary()["segments"][0]["methods"][method]
    assert result["missing"] == []


def test_for_fees_it_asks_for_the_counts_and_the_contract(tmp_path):
    project, path = new_project(dt.date(2024, 12, 31), 2021), tmp_path / "request.xlsx"
    write_request(project, ["fees"], path)
    assert "contract" in list(openpyxl.load_workbook(path)["Instructions"].values)[-1][0]
    fill_in(path)
    result = analyse(import_file(project, path)).summary()["segments"][0]["methods"]["fees"]
    assert result["missing"] == ["The fees of the contract."]


def test_a_request_that_comes_back_empty_says_so(tmp_path):
    write_request(new_project(), ["kittel"], tmp_path / "request.xlsx")
    with pytest.raises(AoeError, match="no figures"):
        import_file(new_project(), tmp_path / "request.xlsx")
