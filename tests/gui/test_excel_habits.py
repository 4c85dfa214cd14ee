"""What someone who lives in Excel does without thinking."""

import re

import pytest
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.gui.user import LEFT


def counts(user, name="reported_counts"):
    return getattr(user.project.segments[0].triangles, name)


def menu_at(user, table, row, column=""):
    table.click(row, column)
    at = table.centre(row, column)
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, table.grid.viewport().mapToGlobal(at))
    QApplication.sendEvent(table.grid.viewport(), event)
    menu = QApplication.activePopupWidget()
    return menu, {action.text().partition("\t")[0]: action for action in menu.actions() if action.text()}


def choose_from_menu(user, table, place, text):
    menu, actions = menu_at(user, table, *place)
    QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(actions[text]).center())
    user.settle()


def test_a_sum_and_a_size_in_a_cell(small):
    table = small.table("data.reported_counts")
    table.enter("2024", "12", "=1200+35")
    table.enter("2023", "24", "1.5k")
    assert (counts(small)["2024"][12], counts(small)["2023"][24]) == (1235, 1500)
    table.enter("2024", "12", "=B2+1")
    assert "cannot be worked out" in table.refusal
    assert counts(small)["2024"][12] == 1235


def test_a_sum_in_a_cell_of_percentages(published):
    published.page("Method comparison", "transaction_count")
    published.table("assumptions.trend").enter("Trend", "", "=3%+1.5%")
    assert published.project.segments[0].trend == 0.045


def test_the_status_bar_adds_up_a_selection(small):
    table, sums = small.table("data.reported_counts"), small.window.status.sums
    table.select(("2022", "12"), ("2024", "24"))
    assert sums.text().split() == ["Sum:", "1,470", "Average:", "294", "Count:", "5"]
    table.click("2021", "12")
    assert not sums.isVisible()


def test_find_goes_to_a_figure_a_label_and_a_table_on_other_pages(published):
    finder = published.window.finder
    published.press("Ctrl+F")
    published.type("1,744\n")
    assert published.table("data.reported_counts").grid.current_cell.value == 1744
    published.press("Ctrl+F")
    published.type("carried res\n")
    assert published.window.current_tab is published.window.comparison
    published.press("Esc")
    assert (published.place[:2], finder.isVisible()) == (("comparison.selection", "(6) Carried reserve"), False)
    published.press("Ctrl+F")
    published.type("no such thing\n")
    assert finder.count.text() == "Not found in this segment"


@pytest.mark.parametrize(
    ("start", "text"),
    [
        (("2021", "48"), "5\n12\n40\n90\n"),
        (("2021", "48"), "Open\n5\n12\n40\n90\n"),
        (("2023", "24"), "2024\t90\n2023\t40\n2022\t12\n2021\t5\n"),
    ],
)
def test_a_column_pasted_at_the_latest_diagonal_follows_it(blank, start, text):
    blank.page("Data", "data.open_counts")
    blank.table("data.open_counts").paste(*start, text)
    assert counts(blank, "open_counts") == {"2021": {48: 5}, "2022": {36: 12}, "2023": {24: 40}, "2024": {12: 90}}


def test_a_column_of_another_length_is_refused(blank):
    blank.page("Data", "data.open_counts")
    blank.table("data.open_counts").paste("2021", "48", "12\n40\n90\n")
    assert "3 figures, and the latest diagonal has 4 cells" in blank.table("data.open_counts").refusal
    assert counts(blank, "open_counts") == {}


def test_a_table_is_pasted_with_the_clients_own_headings(blank):
    blank.page("Data", "data.calendar")
    blank.table("data.calendar").paste(
        "2021", "Paid AOE", "Calendar Year\tPaid Losses\tPaid ULAE\n2023\t9,000\t500\n2024\t9,500\t540\n"
    )
    calendar = blank.project.segments[0].calendar
    assert (calendar.paid_aoe, calendar.paid_losses) == ({2023: 500, 2024: 540}, {2023: 9000, 2024: 9500})


def test_years_are_added_from_the_grid(small):
    before = counts(small)
    choose_from_menu(small, small.table("data.reported_counts"), ("2021", "12"), "Add an earlier year")
    small.will_answer("Yes")
    choose_from_menu(small, small.table("data.reported_counts"), ("2021", "12"), "Add a later year…")
    assert small.table("data.reported_counts").grid.cells.layout.row_labels == [*map(str, range(2020, 2026))]
    assert (counts(small), str(small.project.valuation_date)) == (before, "2025-12-31")


def test_the_context_menu_suits_the_cell(small):
    def offered(key, *place):
        menu, actions = menu_at(small, small.table(key), *place)
        menu.close()
        small.settle()
        return set(actions)

    assert {"Paste", "Clear", "Note…", "Paste onto the latest diagonal"} <= offered(
        "data.reported_counts", "2021", "12"
    )
    small.page("Factor selection", "reported_counts")
    assert offered("reported_counts.ultimates", "2021", "Latest") <= {
        "Explain this number",
        "Copy",
        "Copy table",
        "Copy table as displayed",
        "Copy chart",
    }
    assert "Select this average" in offered("reported_counts.selection", "Simple, all", "12–24")
    choose_from_menu(small, small.table("reported_counts.ratios"), ("2021", "12–24"), "Count it again")
    assert not small.table("reported_counts.ratios").grid.current_cell.block.struck.any()


def test_a_note_may_have_several_lines(small):
    small.table("data.reported_counts").click("2021", "12")
    small.will_answer("Restated.\nSee the client's letter.")
    small.press("Shift+F2")
    assert list(small.project.segments[0].notes.values()) == ["Restated.\nSee the client's letter."]


@pytest.mark.parametrize(
    ("answer", "units", "reserve"), [("Yes", 1000, "7,244.8"), ("No", 1000, "7,244,807.3"), ("Cancel", 1, "7,244,807")]
)
def test_changing_the_units_asks_whether_to_convert(published, answer, units, reserve):
    published.will_answer(answer)
    published.choose("Amounts are in", "Thousands")
    assert (published.project.units, published.reserve[:9]) == (units, reserve[:9])
    assert published.control("Amounts are in").currentText() == ("Thousands" if units > 1 else "Whole units")


def test_copy_table_gives_excel_every_digit_and_a_document_what_is_shown(small):
    small.page("Factor selection", "reported_counts")
    small.table("reported_counts.selection").click("Weighted, all", "24–36")
    small.press("Ctrl+Shift+C")
    assert re.search(r"mso-number-format:[^>]*000[^>]*>1\.06923076923077<", QApplication.clipboard().mimeData().html())
    small.menu("Copy table as displayed")
    assert ">1.069<" in QApplication.clipboard().mimeData().html()
