"""Keys in a grid, against what Excel does."""

import pytest
from PySide6.QtCore import QPoint

COUNTS = "data.reported_counts"


@pytest.fixture
def counts(small):
    return small.table(COUNTS)


def test_enter_after_tabs_returns_under_the_first_cell(blank):
    blank.page("Data", COUNTS)
    counts = blank.table(COUNTS)
    counts.click("2021", "12")
    blank.type("1\t2\t3\t4\t\n5\t6\t7\n8\t9\t\n1000\n")
    assert [counts.row(year) for year in ("2021", "2022", "2023", "2024")] == [
        ["1", "2", "3", "4"],
        ["5", "6", "7", ""],
        ["8", "9", "", ""],
        ["1,000", "", "", ""],
    ]


def test_the_grid_holds_still_while_its_needs_and_refusals_change(blank):
    blank.page("Data", COUNTS)
    counts = blank.table(COUNTS)
    top = counts.grid.mapTo(blank.window, QPoint())
    counts.enter("2021", "12", "5")
    blank.type("x\n")
    assert counts.refusal
    assert counts.grid.mapTo(blank.window, QPoint()) == top


def test_keys_move_the_cursor(small, counts):
    counts.click("2022", "24")
    for key, row, column in [
        ("Right", "2022", "36"),
        ("Up", "2021", "36"),
        ("Return", "2022", "36"),
        ("Shift+Return", "2021", "36"),
        ("Tab", "2021", "48"),
        ("Tab", "2022", "12"),
        ("Shift+Backtab", "2021", "48"),
        ("Home", "2021", "12"),
        ("Ctrl+Down", "2024", "12"),
        ("Up", "2023", "12"),
        ("Ctrl+Right", "2023", "24"),
        ("Ctrl+Right", "2023", "48"),
        ("Ctrl+Left", "2023", "24"),
        ("Ctrl+Home", "2021", "12"),
    ]:
        small.press(key)
        assert small.place == (COUNTS, row, column), key


def test_an_arrow_ends_typing(small, counts):
    counts.click("2021", "12")
    small.type("90")
    small.press("Right")
    assert (counts.text("2021", "12"), small.place) == ("90", (COUNTS, "2021", "24"))


def test_f2_edits_in_place_from_the_end(small, counts):
    counts.click("2021", "24")
    small.press("F2", "Left", "Backspace")
    small.type("4\n")
    assert counts.text("2021", "24") == "140"


def test_a_double_click_edits_in_place(small, counts):
    counts.click("2024", "12", twice=True)
    small.type("0\n")
    assert counts.text("2024", "12") == "4,000"


def test_escape_gives_up_the_typing(small, counts):
    before = small.project
    counts.click("2021", "12")
    small.type("7")
    small.press("Escape")
    assert (counts.typing, small.project, small.place) == (None, before, (COUNTS, "2021", "12"))


def test_a_click_elsewhere_takes_the_typing(small, counts):
    counts.click("2021", "12")
    small.type("7")
    counts.click("2023", "24")
    assert (counts.text("2021", "12"), small.place) == ("7", (COUNTS, "2023", "24"))


def test_f2_and_enter_leave_a_calculated_selection_calculated(small):
    small.page("Factor selection", "reported_counts")
    before = small.project
    small.table("reported_counts.selection").click("Selected factor", "24–36")
    small.press("F2", "Return")
    assert small.project == before


def test_a_percentage_is_typed_in_points_and_keeps_its_sign(published):
    published.page("Method comparison", "transaction_count")
    trend = published.table("assumptions.trend")
    trend.enter("Trend", "", "0.5")
    assert trend.text("Trend") == "0.50%"
    published.press("Up", "F2")
    published.type("5")
    assert trend.typing == "0.55%"
    published.press(*["Backspace"] * 4, "Return")
    assert published.project.segments[0].trend is None


def test_a_calculated_cell_says_why_it_takes_no_typing(small):
    small.page("Factor selection", "reported_counts")
    selection = small.table("reported_counts.selection")
    selection.click("To ultimate", "12–24")
    small.type("2")
    assert selection.typing is None
    assert "is calculated" in selection.refusal


def test_undo_and_redo_lead_back_to_the_cell(small, counts):
    counts.enter("2022", "24", "250")
    small.press("Ctrl+5", "Ctrl+Z")
    assert (counts.text("2022", "24"), small.place) == ("240", (COUNTS, "2022", "24"))
    small.press("Ctrl+Y")
    assert counts.text("2022", "24") == "250"


def test_typing_stays_with_its_segment_when_a_shortcut_turns_to_the_next(three_lines):
    others = three_lines.project.segments[1:]
    three_lines.page("Data", COUNTS)
    three_lines.table(COUNTS).click("2025", "12")
    three_lines.type("9999")
    three_lines.press("Ctrl+PgDown", "Return")
    assert three_lines.project.segments[0].triangles.reported_counts["2025"][12] == 9999
    assert three_lines.project.segments[1:] == others
