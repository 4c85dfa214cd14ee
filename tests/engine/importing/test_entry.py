"""Typed and pasted text, turned into edits."""

import datetime as dt

import pytest

from aoe_engine.exhibit.layout import Layout
from aoe_engine.importing.entry import EntryError, edits_for, place_rows, split_rows
from aoe_engine.project.changes import set_values
from aoe_engine.project.model import new_project
from aoe_engine.results.analysis import Analysis


@pytest.fixture(scope="module")
def layouts():
    """Of a project with origin years 2022 to 2024, and 1,000 paid in AOE in the last."""
    values = {"calendar.paid_aoe.2024": 1000, "calendar.open_claims.2023": 30}
    values |= {f"triangles.reported_counts.{year}.{age}": 10 for year in (2022, 2023, 2024) for age in (12, 24, 36)}
    study = Analysis(set_values(new_project(dt.date(2024, 12, 31), 2022), values)).studies[0]
    return {table.key: Layout(table) for exhibit in study.exhibits for table in exhibit.tables if table.blocks}


@pytest.fixture
def triangle(layouts):
    return layouts["data.open_counts"]


@pytest.fixture
def calendar(layouts):
    return layouts["data.calendar"]


def pasted(layout, text, corner=(0, 0), mark="."):
    """The values, by the last two keys of their paths."""
    return {path[-2:]: value for path, value in edits_for(layout, place_rows(layout, split_rows(text), corner), mark)}


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("1\t2\r\n3\t\r\n", [["1", "2"], ["3", ""]]),
        ("1\n\n3\n\n\n", [["1"], [""], ["3"]]),
        ('"Paid\nAOE"\t2\n', [["Paid\nAOE", "2"]]),
        ("1\r2\r", [["1"], ["2"]]),
        ("", []),
    ],
)
def test_the_clipboard_is_split_as_spreadsheets_write_it(text, rows):
    assert split_rows(text) == rows


def test_bare_figures_start_at_the_corner(triangle):
    assert pasted(triangle, "1\t2\n3\t\n", (0, 1)) == {("2022", 24): 1, ("2022", 36): 2, ("2023", 24): 3}


def test_headings_and_labels_place_the_figures_wherever_the_corner_is(triangle):
    text = "Year\t24\t12\n2023\t4\t9\n2022\t3\t8\n"
    assert pasted(triangle, text, (2, 0)) == {("2023", 24): 4, ("2023", 12): 9, ("2022", 24): 3, ("2022", 12): 8}


def test_headings_match_whatever_their_case(calendar):
    assert pasted(calendar, "year\tpaid_aoe\n2023\t6105000\n", (0, 3)) == {("paid_aoe", 2023): 6105000}


def test_one_row_that_starts_with_a_year_is_that_years(calendar):
    assert pasted(calendar, "2023\t6105000\n") == {("paid_aoe", 2023): 6105000}


def test_one_row_of_a_triangle_may_start_with_a_count_that_looks_like_a_year(triangle):
    assert pasted(triangle, "2023\t900\n") == {("2022", 12): 2023, ("2022", 24): 900}


def test_counts_of_the_size_of_years_are_counts(triangle):
    assert pasted(triangle, "2024\t5\n1987\t\n") == {
        ("2022", 12): 2024,
        ("2022", 24): 5,
        ("2023", 12): 1987,
        ("2023", 24): None,
    }


def test_years_that_the_table_lacks_are_refused(triangle):
    with pytest.raises(EntryError, match="has no 2021"):
        pasted(triangle, "2021\t1\n2022\t2\n")


def test_a_figure_under_no_heading_is_refused(triangle):
    with pytest.raises(EntryError, match="'7' stands under no heading"):
        pasted(triangle, "\t12\t24\n2022\t1\t2\t7\n")


@pytest.mark.parametrize(
    ("text", "mark", "value"),
    [
        ("1,234", ".", 1234),
        ("1,234", ",", 1.234),
        ("1.234", ",", 1234),
        ("1.234,5", ".", 1234.5),
        ("$ 1,234.50", ",", 1234.5),
        ("(12)", ".", -12),
        (" - ", ".", 0),
        ("n/a", ".", None),
        ("", ".", None),
    ],
)
def test_a_figure_is_read_as_people_write_it(triangle, text, mark, value):
    assert edits_for(triangle, {(0, 0): text}, mark) == [(("triangles", "open_counts", "2022", 12), value)]


def test_one_figure_settles_the_decimal_mark_for_the_rest(triangle):
    assert pasted(triangle, "1.234\t5,5") == {("2022", 12): 1234, ("2022", 24): 5.5}
    with pytest.raises(EntryError, match="different decimal marks"):
        pasted(triangle, "1.5\t5,5")


def test_a_factor_keeps_its_point_where_the_mark_is_a_comma(layouts):
    layout = layouts["reported_counts.selection"]
    corner = (layout.row_labels.index("Selected factor"), 0)
    assert pasted(layout, "1.350", corner, ",") == {("by_age", 12): 1.35}


@pytest.mark.parametrize(
    ("text", "values"), [("85\t0.5", [0.85, 0.005]), ("0.85\t0.5", [0.85, 0.5]), ("85%\t0.5", [0.85, 0.5])]
)
def test_shares_are_all_points_or_all_fractions(layouts, text, values):
    layout = layouts["closing_share.selection"]
    corner = (layout.row_labels.index("Selected closing share"), 0)
    assert list(pasted(layout, text, corner).values()) == values


@pytest.mark.parametrize("text", ["many", "NaN", "inf", "1e999", "1.2.3", "=A1+1"])
def test_what_is_not_a_number_is_refused_with_its_place(triangle, text):
    with pytest.raises(EntryError, match=r"2023, 12 months.*(is not a number|cannot be worked out)") as refusal:
        edits_for(triangle, {(0, 0): "1", (1, 0): text}, ".")
    assert refusal.value.place == (1, 0)


def test_past_the_valuation_date_only_blanks_and_zeros_pass(triangle):
    assert pasted(triangle, "5\t0\t\t-", (2, 0)) == {("2024", 12): 5}
    with pytest.raises(EntryError, match="after the valuation date"):
        pasted(triangle, "5\t6", (2, 0))


def test_a_calculated_cell_accepts_only_what_it_shows(calendar):
    place = (2, calendar.column_labels.index("Open at start"))
    assert edits_for(calendar, {place: "30"}, ".") == []
    with pytest.raises(EntryError, match="is calculated"):
        edits_for(calendar, {place: "31"}, ".")
