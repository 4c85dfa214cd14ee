"""Files that could pass for something else. All figures are made up."""

import pytest

from aoe_engine import AoeError, import_file, new_project
from tests.support.client_files import Client


@pytest.fixture
def read(tmp_path):
    def read(text, **choices):
        return import_file(new_project(), Client(tmp_path).file(text), **choices)

    return read


def cells(project, table, segment=0):
    return {origin: list(ages.items()) for origin, ages in getattr(project.segments[segment].triangles, table).items()}


TWO_YEARS = {"2023": [(12, 10), (24, 15)], "2024": [(12, 20)]}


def test_reported_claims_are_not_taken_for_the_open_ones_that_the_file_lacks(read):
    text = "AY,Age,Reported claims,Closed with payment,Closed without payment\n"
    text += "2023,12,10,1,2\n2023,24,15,3,4\n2024,12,20,5,6"
    with pytest.raises(AoeError, match="no triangle of open counts"):
        read(text, table="open_counts")
    assert cells(read(text, table="closed_counts"), "closed_counts") == {"2023": [(12, 3), (24, 7)], "2024": [(12, 11)]}
    assert cells(read(text, table="reported_counts"), "reported_counts") == TWO_YEARS


def test_one_title_over_two_lines_of_business_holds_for_both(read):
    text = "Reported counts\nAuto\nAY,12,24\n2023,1,2\n2024,3\n\nProperty\nAY,12,24\n2023,10,15\n2024,20\n"
    assert cells(read(text, table="reported_counts", segment="Property"), "reported_counts") == TWO_YEARS
    assert [each.name for each in read(text).segments] == ["Auto", "Property"]
    with pytest.raises(AoeError, match="2 tables that could be reported counts"):
        read(text.replace("Auto", "Alpha").replace("Property", "Beta"))


@pytest.mark.parametrize(
    ("heading", "choices"), [("Cumulative paid AOE", {}), ("Paid AOE", {"table": "calendar", "incremental": False})]
)
def test_a_running_total_is_not_taken_for_each_years_figure(read, heading, choices):
    with pytest.raises(AoeError, match="each year's own figure"):
        read(f"Year,{heading}\n2023,100\n2024,230\n", **choices)


@pytest.mark.parametrize(("units", "scale"), [("USD k", 1e3), ("TCHF", 1e3), ("(k)", 1e3), ("EUR m", 1e6), ("USD", 1)])
def test_units_beside_a_currency(read, units, scale):
    project = read(f"Paid losses {units}\nAY,12,24\n2023,10,15\n2024,20\n")
    assert cells(project, "paid_losses")["2024"] == [(12, 20 * scale)]


def test_years_that_span_two_end_at_the_valuation_date_given(read):
    project = read("AY,12,24\n2022/23,10,15\n2023/24,20\n", table="reported_counts", valuation_date="2024-06-30")
    assert (project.year_end_month, cells(project, "reported_counts")) == (6, TWO_YEARS)


@pytest.mark.parametrize(
    "text",
    [
        "AY,N,N+1\n2023,10,15\n2024,20\n",
        "AY,@12 mths,@24 mths\n2023,10,15\n2024,20\n",
        "AY,12,24\n'23,10,15\n'24,20\n",
        "AY,Age,Paid\n2023,12,10\n2023,24,15\n2023,Total,25\n2024,12,20\n",
    ],
)
def test_other_spellings_of_one_triangle(read, text):
    assert cells(read(text, table="paid_losses"), "paid_losses") == TWO_YEARS


def test_states_add_up_within_a_chosen_line_but_their_total_and_a_repeat_do_not(read):
    rows = "LOB,State,AY,Age,Paid\nGL,NY,2023,12,4\nGL,NJ,2023,12,6\nGL,NY,2023,24,15\nGL,NY,2024,12,20\n"
    assert cells(read(rows, columns={"segment": "LOB"}), "paid_losses") == TWO_YEARS
    for more in ("GL,Total,2023,12,10\n", "GL,NJ,2023,12,6\n"):
        with pytest.raises(AoeError, match="second figure"):
            read(rows + more, columns={"segment": "LOB"})


def test_one_release_of_case_reserves_is_no_sign_of_increments(read):
    project = read("AY,12,24,36\n2022,90,110,130\n2023,140,110\n2024,100\n", table="reported_losses")
    assert cells(project, "reported_losses")["2023"] == [(12, 140), (24, 110)]
