"""A doubt that several segments share is one point in the window, and its acceptance outlasts a roll forward."""

import pytest
from PySide6.QtTest import QTest

from aoe_engine import analyse, set_values
from aoe_gui.dialogs.roll import RollDialog
from tests.gui.test_import import confirm, drop, in_dialog
from tests.gui.test_open_points import count, figure, listed
from tests.gui.user import LEFT
from tests.support.books import ordinary
from tests.support.cases import copies_of
from tests.support.mutual import FOLDER, GROWTH, LINES, with_true_costs, year_end


@pytest.fixture
def mutual(user, open_project):
    open_project(year_end())
    return user


def accept(user, id, reason):
    user.will_answer(reason)
    user.click(listed(user)[id].accept)


def roll_to_march(user):
    def a_quarter_on(dialog):
        QTest.mouseClick(dialog.steps[3], LEFT)
        assert "Accepted points stay accepted" in dialog.about.text()
        QTest.mouseClick(dialog.start, LEFT)

    user.press("Ctrl+S")
    with in_dialog(user, a_quarter_on, RollDialog):
        user.menu("Roll forward…")
    with in_dialog(user, confirm):
        drop(user, FOLDER / "first-quarter")


def test_three_lines_take_one_row_one_dialog_and_one_undo(mutual):
    assert all(line in listed(mutual)[GROWTH].text.text() for line in LINES)
    assert mutual.window.results.points.heading.text() == "2 open points, and 2 notes"
    assert count(mutual) == "2 open points"
    accept(mutual, GROWTH, "Prudent.")
    assert [each.accepted[GROWTH].reason for each in mutual.project.segments] == ["Prudent."] * 3
    assert count(mutual) == "1 open point" and listed(mutual)[GROWTH].remark.text() == "Reason: Prudent."
    mutual.click(listed(mutual)[GROWTH].accept)
    assert not any(each.accepted for each in mutual.project.segments)
    mutual.press("Ctrl+Z", "Ctrl+Z")
    assert count(mutual) == "2 open points" and not mutual.window.document.modified


def test_one_click_fixes_all_three_by_what_it_promised(mutual):
    before, fixed = figure(mutual.reserve), set_values(year_end(), {"selection.stand_in": "conger_nolibos"})
    [(_, fix, worth)] = listed(mutual)[GROWTH].fixes
    assert worth.text() == f"−{analyse(year_end()).selected - analyse(fixed).selected:,.0f} on the total reserve"
    mutual.click(fix)
    assert mutual.project.segments == fixed.segments and GROWTH not in listed(mutual)
    mutual.press("Ctrl+Z")
    assert figure(mutual.reserve) == before


@pytest.mark.parametrize(("in_view", "shown"), [("Workers Comp", "Workers Comp"), ("Homeowners", "Auto Liability")])
def test_show_stays_in_the_segment_in_view_unless_the_doubt_is_worse_elsewhere(mutual, in_view, shown):
    mutual.choose(mutual.window.header.segments, in_view)
    mutual.click(listed(mutual)[GROWTH].show_place)
    assert (mutual.window.header.segments.currentText(), mutual.window.current_tab.page_key) == (shown, "paid_to_paid")


def test_the_line_above_a_page_and_the_question_before_the_lock_name_the_other_segments(mutual):
    accept(mutual, "cost_pattern", "Asked for.")
    mutual.page("Results", "results")
    mutual.wait_for_points()
    said = mutual.window.current_tab.points_line.said
    assert said.startswith("! 1 open point for this segment. Here and in Workers Comp and Homeowners: ")
    mutual.will_answer("No")
    mutual.menu("Mark as final")
    assert mutual.messages[-1].count("To check.") == 1 and "also stands in Workers Comp" in mutual.messages[-1]


def test_what_holds_stays_accepted_next_quarter_and_what_has_moved_comes_back(user, open_project):
    open_project(with_true_costs(year_end()))
    accept(user, "trend", "Costs are level.")
    accept(user, "open_share:open_share_ratios", "Two old claims.")
    roll_to_march(user)
    held, moved = (listed(user)[id] for id in ("trend", "open_share:open_share_ratios"))
    assert (held.accept.text(), moved.accept.text()) == ("Open again", "Accept…")
    assert held.remark.text() == "Reason, from the review at 31 Dec 2025: Costs are level."
    assert moved.remark.text().endswith("moved by over 10%. The reason then: Two old claims.")
    accept(user, "open_share:open_share_ratios", "One is left.")
    assert listed(user)["open_share:open_share_ratios"].remark.text() == "Reason: One is left."


def test_twelve_segments_with_their_own_figures_fit_a_laptop(user):
    project = copies_of(ordinary(), 12)
    for number, segment in enumerate(project.segments):
        project = set_values(project, {"calendar.paid_aoe.2024": 480 + number}, segment.name)
    user.window.document.replace(project)
    row, view = listed(user)["aoe_out_of_line:2024"], user.window.results.scroller.viewport()
    assert count(user) == "1 open point" and user.window.width() == 1366
    assert view.rect().contains(row.mapTo(view, row.rect().bottomRight()))
    user.click(row.fixes[0][1])
    assert [each.calendar.paid_aoe[2024] for each in user.project.segments] == list(range(480_000, 492_000, 1000))
