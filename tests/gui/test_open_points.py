"""The open points in the window, on made-up books."""

import openpyxl
import pytest
from pypdf import PdfReader

from aoe_engine import example, set_values
from aoe_engine.points.joining import joined
from aoe_engine.project.changes import add_segment
from tests.gui.test_import import choose, confirm, drop, in_dialog
from tests.support.books import COMPENSATION, Book, ordinary
from tests.support.cases import copies_of
from tests.support.reports import squeezed


def figure(text):
    return float(text.replace(",", ""))


def listed(user):
    """The rows of the list, by their points' ids, after a click on the count beside the reserve."""
    user.wait_for_points()
    user.click(user.window.header.points)
    user.wait_for_points()
    return {row.doubt.id: row for row in user.window.results.points.rows}


def count(user):
    user.wait_for_points()
    return user.window.header.points.text()


def mark(user, key):
    user.wait_for_points()
    return user.window.current_tab.outline.page_items[key].text(1)


@pytest.fixture
def slipped(user):
    """An ordinary book, but for the latest year's paid AOE, which is in thousands."""
    user.window.document.replace(set_values(ordinary(), {"calendar.paid_aoe.2024": 488}))
    return user


def test_a_compensation_loss_run_is_put_right_by_its_open_point_and_exported(user, tmp_path):
    book = Book(**COMPENSATION)
    truth = book.true_reserve("counts", 2025)
    book.write_loss_run(tmp_path / "claims.csv", 2025)
    user.new_project("2024-12-31", 2015)

    def steps(dialog):
        choose(dialog.form.controls["incremental"], "For each period")
        confirm(dialog)

    with in_dialog(user, steps):
        drop(user, tmp_path / "claims.csv")
    user.page("Data", "data.calendar")
    for year in (2022, 2023, 2024):
        user.table("data.calendar").enter(str(year), "Paid AOE", f"{book.paid_aoe('counts', year, year + 1):.0f}")
    user.window.reveal("assumptions.trend")
    user.table("assumptions.trend").enter("Trend", "", "2%")
    before = figure(user.reserve)
    assert before < 0.5 * truth and "open point" in count(user)

    row = listed(user)["late_claims"]
    assert "claims are open at the triangle's last age" in row.text.text()
    _, fix, worth = row.fixes[0]
    promised = figure(worth.text().removeprefix("+").removesuffix(" on the reserve"))
    user.click(fix)
    assert figure(user.reserve) == pytest.approx(truth, rel=0.10)
    assert figure(user.reserve) - before == pytest.approx(promised, abs=1)
    began = listed(user)["older_origins"].fixes[0][1]
    assert began.text() == "The book began in 2015"
    user.click(began)
    assert count(user) == "1 open point"
    user.page("Method comparison", "cost_pattern")
    user.click(user.window.current_tab.panels["cost_pattern"].buttons["five"])
    assert "open point" not in count(user)

    user.will_answer(tmp_path / "report.pdf", tmp_path / "exhibits.xlsx")
    user.menu("Export to PDF…")
    user.menu("Export to Excel…")
    pages = [squeezed(page.extract_text()) for page in PdfReader(tmp_path / "report.pdf").pages]
    assert user.reserve in "".join(pages[:4]) and any("Shareclosingeachyear" in page for page in pages)
    workbook = openpyxl.load_workbook(tmp_path / "exhibits.xlsx", data_only=True)
    assert workbook["Index"]["B5"].value == pytest.approx(figure(user.reserve), abs=0.5)

    user.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert figure(user.reserve) == before and "late_claims" in listed(user)


def test_the_page_of_a_point_has_no_tick_until_it_is_fixed(slipped):
    slipped.page("Data", "data.calendar")
    assert (count(slipped), mark(slipped, "data.calendar")) == ("1 open point", "! 1")
    assert mark(slipped, "data.reported_counts") == "✓"
    _, fix, _ = listed(slipped)["aoe_out_of_line:2024"].fixes[0]
    assert fix.text() == "Make it 488,000"
    slipped.click(fix)
    slipped.page("Data", "data.calendar")
    assert slipped.table("data.calendar").text("2024", "Paid AOE") == "488,000"
    assert mark(slipped, "data.calendar") == "✓"


@pytest.mark.parametrize(
    ("tab", "page"), [("Data", "checks"), ("Method comparison", "comparison"), ("Results", "results")]
)
def test_each_page_that_judges_the_reserve_names_the_worst_point(slipped, tab, page):
    slipped.page(tab, page)
    slipped.wait_for_points()
    line = slipped.window.current_tab.points_line
    assert line.said.startswith("! 1 open point. ") and "those around it suggest" in line.said
    slipped.click(line.show_list)
    assert slipped.window.current_tab.page_key == "points"


def test_show_leads_to_the_cell_in_its_own_segment(slipped):
    project = add_segment(slipped.project, "Marine", copy_of=0)
    slipped.window.document.replace(set_values(project, {"calendar.paid_aoe.2024": 488000}, project.segments[0].name))
    row = listed(slipped)["aoe_out_of_line:2024"]
    assert row.text.text().startswith("Marine: ")
    slipped.click(row.show_place)
    assert slipped.window.header.segments.currentText() == "Marine"
    assert slipped.place[:2] == ("data.calendar", "2024")


def test_a_point_is_accepted_only_for_a_reason_and_can_be_opened_again(slipped):
    page = slipped.window.results.points
    slipped.will_answer(" ")
    slipped.click(listed(slipped)["aoe_out_of_line:2024"].accept)
    assert "Give the reason" in page.refusal.text() and count(slipped) == "1 open point"
    slipped.will_answer("<b>Outsourced</b> that year")
    slipped.click(listed(slipped)["aoe_out_of_line:2024"].accept)
    assert count(slipped) == "No open points"
    assert "<b>Outsourced</b> that year" in slipped.project.review.log[-1].model_dump_json()
    row = listed(slipped)["aoe_out_of_line:2024"]
    assert (row.accept.text(), row.fixes) == ("Open again", [])
    slipped.click(row.accept)
    assert count(slipped) == "1 open point"


@pytest.mark.parametrize("command", ["Export to PDF…", "Export to Excel…", "Mark as final"])
def test_an_export_and_the_lock_first_show_what_is_open(slipped, command):
    slipped.will_answer("No")
    slipped.menu(command)
    assert slipped.messages[-1].startswith("Probably wrong. ") and "those around it suggest" in slipped.messages[-1]
    assert slipped.project.review.status == "draft"


def test_a_final_review_takes_no_fix(slipped):
    slipped.will_answer("Yes")
    slipped.menu("Mark as final")
    row = listed(slipped)["aoe_out_of_line:2024"]
    assert [each.isEnabled() for each in (row.fixes[0][1], row.accept, row.show_place)] == [False, False, True]


def test_a_scripts_change_of_units_is_an_open_point_until_it_is_settled(user):
    user.window.document.replace(set_values(example("transaction-count"), {"units": 1000}))
    row = listed(user)["units"]
    assert row.doubt.level == "stop" and "They were not converted" in row.text.text()
    user.click(row.fixes[0][1])
    assert user.project.units == 1 and "units" not in listed(user)


def test_a_long_list_comes_twenty_points_at_a_time_and_loses_none(slipped):
    project = copies_of(slipped.project, 26)
    for number, segment in enumerate(project.segments):  # a slip in a month of its own makes a doubt of its own
        months = {f"{2022 + each // 12} M{each % 12 + 1:02}": 9e5 if each == number else 4e4 for each in range(36)}
        project = set_values(project, {"calendar.paid_aoe": None, "paid_aoe_by_period": months}, segment.name)
    slipped.window.document.replace(project)
    listed(slipped)
    page, points = slipped.window.results.points, joined(slipped.window.document.watch.open)
    assert len(page.rows) == 20 < len(points)
    assert page.more.text() == f"Show more ({len(points) - 20} left)"
    while page.more.isVisible():
        slipped.window.results.scroller.ensureWidgetVisible(page.more)
        slipped.click(page.more)
    assert [row.doubt for row in page.rows] == points

    first = page.rows[19].buttons[-1]
    first.setFocus()
    slipped.press("Tab")
    assert page.rows[20].show_place.hasFocus()

    accepted, following = points[24], points[25]
    slipped.will_answer("It is so.")
    slipped.click(page.rows[24].accept)
    slipped.wait_for_points()
    assert len(page.rows) == len(points)
    assert [row.doubt.id for row in (page.rows[24], page.rows[-1])] == [following.id, accepted.id]
    assert page.rows[24].show_place.hasFocus()
    assert not page.rows[24].visibleRegion().isEmpty()


def test_no_page_says_that_there_are_none_before_they_have_been_looked_for(slipped):
    window = slipped.window
    slipped.wait_for_points()
    window.document.replace(slipped.project)
    window.show_tab(window.results)
    assert window.results.points_line.said == "Looking for open points…"
    slipped.wait_for_points()
    assert window.results.points_line.said.startswith("! ")
