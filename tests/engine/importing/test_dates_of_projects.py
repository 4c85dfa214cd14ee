"""Valuations inside the year, and several files going into one project. All figures are made up."""

import datetime as dt
import itertools

import pytest

from aoe_engine import AoeError, Project, analyse, new_project, set_values
from tests.support.client_files import SMALL, SMALL_TEXT, times, triangles

ANNIVERSARIES = {"2022": {6: 10, 18: 30, 30: 40}, "2023": {6: 11, 18: 31}, "2024": {6: 12}}
YEAR_ENDS = {"2022": {12: 10, 24: 30, 30: 40}, "2023": {12: 11, 18: 31}, "2024": {6: 12}}
ROWS = "\n2022,10,30,40\n2023,11,31\n2024,12\n"
BY_DATE = "\n2022,10,30,40\n2023,,11,31\n2024,,,12\n"


@pytest.mark.parametrize(
    ("text", "choices", "cells", "evaluations"),
    [
        ("AY,6,18,30" + ROWS, {}, ANNIVERSARIES, "anniversary"),
        ("AY,6/30/2022,6/30/2023,6/30/2024" + BY_DATE, {}, ANNIVERSARIES, "anniversary"),
        ("AY,12/31/2022,12/31/2023,6/30/2024" + BY_DATE, {}, YEAR_ENDS, "year_end"),
        ("As of 6/30/2024\nAY,12,24,36" + ROWS, {}, YEAR_ENDS, "year_end"),
        ("Counts at June 30 2024\nAY,12,24,36" + ROWS, {}, YEAR_ENDS, "year_end"),
        ("AY,12,24,36" + ROWS + "\nData as of 30 June 2024", {}, YEAR_ENDS, "year_end"),
        ("As of 6/30/2024\nAY,2022,2023,2024" + BY_DATE, {}, YEAR_ENDS, "year_end"),
        ("AY,12,24,36" + ROWS, {"valuation_date": "2024-06-30"}, YEAR_ENDS, "year_end"),
        ("AY,6,12,18,24,30\n2022,,10,,30,40\n2023,,11,31\n2024,12\n", {}, YEAR_ENDS, "year_end"),
    ],
)
def test_a_valuation_in_june(client, text, choices, cells, evaluations):
    project = client.send(text, table="reported_counts", **choices)
    assert triangles(project) == {"reported_counts": cells}
    assert (str(project.valuation_date), project.evaluations) == ("2024-06-30", evaluations)
    assert project.segments[0].age_months == 12


def test_an_earlier_valuation_leaves_out_what_came_later(client):
    assert client.triangle(SMALL_TEXT, valuation_date="2023-12-31") == {
        "2022": {12: 1100, 24: 1500},
        "2023": {12: 1200},
    }


def test_a_triangle_that_ends_early_does_not_move_the_valuation_back(client):
    project = client.send(SMALL_TEXT, table="paid_losses")
    project = client.send("AY,12,24\n2022,5,3\n2023,6\n", project, table="open_counts")
    assert (str(project.valuation_date), len(triangles(project))) == ("2024-12-31", 2)


def test_a_triangle_by_year_end_does_not_put_a_june_project_out_of_use(client):
    project = client.send("AY,6,18,30" + ROWS, table="reported_counts")
    with pytest.raises(AoeError, match="30 Jun 2024"):
        client.send(SMALL_TEXT, project, table="paid_losses")


def test_a_date_that_is_not_a_months_end_is_refused(client):
    with pytest.raises(AoeError, match="last day of a month"):
        client.triangle(SMALL_TEXT, valuation_date="2024-06-15")


def filled(month, origin_months, age_months, evaluations, table, year_end=12):
    """A project with a figure in every cell, and those cells. Months are counted from the start of origin 2022."""
    valuation = 24 + month
    cycle = valuation if evaluations == "anniversary" else 0
    ends = [end for end in range(1, valuation) if (end - cycle) % age_months == 0] + [valuation]
    cells = {}
    for start in range(0, valuation, origin_months):
        part = start % 12 // origin_months + 1
        label = f"{2022 + start // 12}" + {12: "", 6: f" H{part}", 3: f" Q{part}", 1: f" M{part:02}"}[origin_months]
        cells[label] = {end - start: 100 + 7 * end - start for end in ends if end > start}
    years, index = divmod(2021 * 12 + year_end + valuation, 12)
    project = Project(
        valuation_date=dt.date(years, index + 1, 1) - dt.timedelta(days=1),
        first_origin_year=2022,
        year_end_month=year_end,
        evaluations=evaluations,
        segments=[{"origin_months": origin_months, "age_months": age_months, "triangles": {table: cells}}],
    )
    return project, cells


@pytest.mark.parametrize("grain", [(12, 12), (12, 6), (12, 3), (12, 1), (6, 6), (6, 3), (3, 3), (3, 1), (1, 1)])
@pytest.mark.parametrize("evaluations", ["anniversary", "year_end"])
def test_what_is_shown_imports_back_the_same(client, grain, evaluations):
    for month, table in zip(range(1, 13), itertools.cycle(["paid_losses", "open_counts", "transaction_counts"])):
        project, cells = filled(month, *grain, evaluations, table)
        text = analyse(project).table(table).to_csv()
        for into in (new_project(), project):
            again = client.send(text, into, table=table)
            assert (again.valuation_date, triangles(again)) == (project.valuation_date, {table: cells}), month
            assert again.segments[0].age_months == grain[1], month


@pytest.mark.parametrize("month", [6, 12])
def test_what_is_shown_of_fiscal_years_imports_back(client, month):
    project, cells = filled(month, 3, 3, "anniversary", "paid_losses", year_end=6)
    again = client.send(analyse(project).table("paid_losses").to_csv(), project, table="paid_losses")
    assert (again.valuation_date, triangles(again)) == (project.valuation_date, {"paid_losses": cells})


PACKAGES = {
    "year-end": [
        (SMALL_TEXT, {"table": "reported_counts"}),
        ("AY,2024\n2021,1\n2022,3\n2023,8\n2024,20\n", {"table": "open_counts"}),
        ("AY,12,24\n2022,5,9\n2023,6\n", {"table": "paid_losses"}),
        ("year,paid_aoe\n2019,40\n2024,50\n2025,55\n", {}),
    ],
    "June": [
        ("AY,12/31/2022,12/31/2023,6/30/2024" + BY_DATE, {"table": "reported_counts"}),
        ("AY,6/30/2024\n2022,3\n2023,8\n2024,9\n", {"table": "open_counts"}),
        ("AY,12,24\n2022,5,9\n2023,6\n", {"table": "paid_losses"}),
        ("year,paid_aoe\n2023,40\n2024,25\n", {}),
    ],
    "quarters": [
        ("AY,3,6,9,12,15,18,21,24\n2023,1,2,3,4,5,6,7,8\n2024,2,3,4,5\n", {"table": "reported_counts"}),
        ("AY,12,24\n2023,3,1\n2024,4\n", {"table": "open_counts"}),
        ("year,ibnr,paid_aoe\n2023,300,40\n2024,400,50\n", {}),
    ],
    "segments": [
        (SMALL_TEXT, {"table": "reported_counts", "segment": "Auto"}),
        ("AQ,3,6\n2024Q3,1,2\n2024Q4,3\n", {"table": "reported_counts", "segment": "Home"}),
        ("segment,year,paid_aoe\nAuto,2024,40\nHome,2024,25\n", {}),
    ],
}


@pytest.mark.parametrize("name", PACKAGES)
def test_the_order_of_the_files_makes_no_difference(client, name):
    results = []
    for files in itertools.permutations(PACKAGES[name]):
        project = new_project()
        for number, (text, choices) in enumerate(files):
            project = client.send(text, project, f"{'abcd'[number]}.csv", **choices)
        segments = sorted(project.segments, key=lambda segment: segment.name)
        results.append((project.model_dump(exclude={"imports", "segments"}), segments))
    assert str(results[0][0]["valuation_date"]) == ("2024-06-30" if name == "June" else "2024-12-31")
    for result in results[1:]:
        assert result == results[0]


def test_counts_per_year_are_not_taken_for_those_of_a_quarter(client):
    quarterly, yearly = PACKAGES["quarters"][0], ("AY,12,24\n2023,3,1\n2024,4\n", {"table": "transaction_counts"})
    for first, second in ((quarterly, yearly), (yearly, quarterly)):
        with pytest.raises(AoeError, match="quarter"):
            client.send(second[0], client.send(first[0], **first[1]), "other.csv", **second[1])


def test_a_table_replaces_the_one_before_unless_they_are_merged(client):
    project, diagonal = client.send(SMALL_TEXT, table="paid_losses"), "AY,2025\n2024,1800\n2025,1400\n"
    assert client.triangle(diagonal, "paid_losses", project=project) == {"2024": {24: 1800}, "2025": {12: 1400}}
    assert client.triangle(diagonal, "paid_losses", project=project, merge=True) == {
        **SMALL,
        "2024": {12: 1300, 24: 1800},
        "2025": {12: 1400},
    }


def test_amounts_come_to_the_projects_units(client):
    project = set_values(new_project(), {"units": 1000})
    assert client.triangle("In millions\n" + SMALL_TEXT, "paid_losses", project=project) == times(1000)
    assert client.triangle("In thousands\n" + SMALL_TEXT, "paid_losses", project=project) == SMALL
    assert client.triangle("In whole dollars\n" + SMALL_TEXT, "paid_losses", project=project)["2024"] == {12: 1.3}


def test_next_years_file_is_read_as_this_years_was(client):
    text = "AY;12;24\n2023;1.100;1.000\n2024;1.200\n"
    choices = {"table": "paid_losses", "decimal": ",", "incremental": True, "valuation_date": "2024-12-31"}
    project = client.send(text, name="Auto Dec 2024.csv", **choices)
    text = "AY;12;24;36\n2023;1.100;1.000;950\n2024;1.200;1.150\n2025;1.300\n"
    project = client.send(text, project, "Auto Dec 2025.csv")
    assert triangles(project)["paid_losses"] == {
        "2023": {12: 1100, 24: 2100, 36: 3050},
        "2024": {12: 1200, 24: 2350},
        "2025": {12: 1300},
    }
    with pytest.raises(AoeError, match="--table"):
        client.send(text, project, "Other.csv")


def test_named_columns_carry_over_to_a_file_of_another_name(client):
    columns = {"origin": "a", "age": "b", "value": "d"}
    project = client.send("a,b,c,d\n2023,12,1,5\n2023,24,2,8\n2024,12,3,6\n", table="paid_losses", columns=columns)
    again = client.triangle(
        "a,b,c,d\n2023,12,1,50\n2024,12,3,60\n2023,24,2,80\n", "paid_losses", project=project, name="b.csv"
    )
    assert again == {"2023": {12: 50, 24: 80}, "2024": {12: 60}}


def test_a_remembered_sheet_follows_the_year_in_its_name(client):
    grid, other = [["AY", 12, 24], [2023, 1, 2], [2024, 3]], [["AY", 12, 24], [2023, 7, 8], [2024, 9]]
    project = client.send(
        {"Net 2024": other, "Gross 2024": grid}, name="p2024.xlsx", table="paid_losses", sheet="Gross 2024"
    )
    grid = [["AY", 12, 24], [2024, 3, 4], [2025, 5]]
    project = client.send({"Net 2025": other, "Gross 2025": grid}, project, "p2025.xlsx")
    assert triangles(project) == {"paid_losses": {"2024": {12: 3, 24: 4}, "2025": {12: 5}}}


def test_a_remembered_table_is_followed_when_it_moves_down(client):
    def book(years):
        rows = [["AY", *range(12, 12 * years + 1, 12)], *([2022 + at, *[7] * (years - at)] for at in range(years))]
        return {"Data": [["Gross"], *rows, ["Net"], rows[0], *([row[0], *[5] * (len(row) - 1)] for row in rows[1:])]}

    project = client.send(book(2), table="paid_losses", at="A6")
    assert triangles(client.send(book(4), project))["paid_losses"]["2025"] == {12: 5}


def test_what_a_file_says_outranks_what_is_remembered(client):
    project = client.send("AY,12,24\n2023,1,2\n2024,3\n", table="paid_losses", incremental=True, units=1000)
    project = client.send("Cumulative incurred losses in millions\n" + SMALL_TEXT, project)
    assert triangles(project)["reported_losses"] == times(1_000_000)


def test_another_sheet_of_one_workbook_starts_afresh(client):
    grid = [["AY", 12, 24], [2023, 1, 2], [2024, 3]]
    book = {"One": grid, "Two": grid}
    project = client.send(book, sheet="One", table="paid_losses", incremental=True, segment="Auto")
    project = client.send(book, project, sheet="Two", table="paid_losses", segment="Home")
    assert triangles(project, 1)["paid_losses"]["2023"] == {12: 1, 24: 2}
