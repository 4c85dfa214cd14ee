"""Ranges: copy, paste, clear and fill."""

import pytest
from PySide6.QtWidgets import QApplication

COUNTS = "data.reported_counts"


@pytest.fixture
def counts(small):
    return small.table(COUNTS)


def clipboard():
    return QApplication.clipboard().text()


def test_a_range_is_selected_by_dragging_by_keys_or_by_its_label(small, counts):
    counts.drag(("2021", "24"), ("2022", "36"))
    small.press("Ctrl+C")
    assert clipboard() == "150\t165\n240\t252\n"
    counts.click("2022", "12")
    small.press("Ctrl+Shift+Right", "Shift+Down", "Ctrl+C")
    assert clipboard() == "200\t240\t252\n300\t330\t\n"
    counts.click_label("2021")
    small.press("Ctrl+C")
    assert clipboard() == "100\t150\t165\t165\n"


def test_a_copy_holds_the_full_figure(small):
    small.page("Factor selection", "reported_counts")
    small.table("reported_counts.selection").click("Simple, all", "12–24")
    small.press("Ctrl+C")
    assert float(clipboard()) == pytest.approx(3.8 / 3, abs=1e-13)


def test_a_whole_table_is_copied_with_its_labels(small, counts):
    small.press("Ctrl+Shift+C")
    assert [line.split("\t")[1:] for line in clipboard().splitlines()[:2]] == [
        ["12", "24", "36", "48"],
        ["100", "150", "165", "165"],
    ]
    assert ">252</td>" in QApplication.clipboard().mimeData().html()


def test_delete_clears_a_range_as_one_step(small, counts):
    before = small.project
    small.press("Ctrl+A", "Del")
    assert small.project.segments[0].triangles.reported_counts == {}
    small.press("Ctrl+Z")
    assert small.project == before


def test_cut_and_paste_move_figures(small, counts):
    counts.select(("2021", "12"), ("2021", "24"))
    small.press("Ctrl+X")
    counts.click("2023", "12")
    small.press("Ctrl+V")
    assert (counts.row("2021"), counts.row("2023")) == (["", "", "165", "165"], ["100", "150", "", ""])


def test_fill_down_and_right_stop_at_the_valuation_date(small, counts):
    counts.select(("2021", "24"), ("2024", "24"))
    small.press("Ctrl+D")
    assert [counts.text(year, "24") for year in ("2022", "2023", "2024")] == ["150", "150", ""]
    counts.click("2022", "36")
    small.press("Ctrl+R")
    assert counts.row("2022") == ["200", "150", "150", ""]


def test_one_figure_goes_into_a_whole_range(small, counts):
    QApplication.clipboard().setText("7\r\n")
    counts.select(("2022", "12"), ("2022", "48"))
    small.press("Ctrl+V")
    assert counts.row("2022") == ["7", "7", "7", ""]
    counts.select(("2021", "12"), ("2021", "36"))
    small.type("9")
    small.press("Ctrl+Return")
    assert counts.row("2021") == ["9", "9", "9", "165"]


def test_paste_works_straight_after_choosing_a_page(blank):
    QApplication.clipboard().setText("10\t4\n12\n")
    blank.page("Data", "data.open_counts")
    blank.press("Ctrl+V")
    assert blank.project.segments[0].triangles.open_counts == {"2021": {12: 10, 24: 4}, "2022": {12: 12}}


def test_paste_in_a_text_field_stays_out_of_the_tables(published):
    published.page("Method comparison", "comparison")
    QApplication.clipboard().setText("12")
    published.click(published.control("Rationale"))
    published.press("Ctrl+V", "Tab")
    selection = published.project.segments[0].selection
    assert (selection.rationale, selection.weights) == ("12", {})


@pytest.mark.parametrize(
    ("text", "reason"),
    [("1\t2\n3\tmany\n", "'many' is not a number"), ("1\t2\t3\t4\t5\n", "outside the table"), ("1\t-2\n", "negative")],
)
def test_a_paste_with_one_bad_cell_changes_nothing(small, counts, text, reason):
    before = small.project
    counts.paste("2021", "12", text)
    assert reason in counts.refusal
    assert small.project == before


def test_a_chart_is_copied_as_a_picture(small, charts):
    small.page("Factor selection", "reported_counts")
    small.table("reported_counts.selection").click("Selected factor", "12–24")
    small.menu("Copy chart")
    assert QApplication.clipboard().image().width() > 1000
