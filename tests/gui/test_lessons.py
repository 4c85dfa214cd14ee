"""Learn this method: one method's steps on one segment, with worked examples."""

import pytest

from aoe_engine import set_values
from aoe_engine.methods import METHODS
from aoe_gui.guide.steps import _text, steps_of
from tests.support.books import Book, Case
from tests.support.export_projects import PROJECTS

WITHOUT_ARITHMETIC = ("interview.", "losses.base", "part_years.months", "older_years.prior")


def is_in_sight(grid, index):
    return grid.viewport().visibleRegion().contains(grid.visualRect(index).center())


def ticked(user):
    return [key for segment in user.project.segments for key in segment.steps_done if not key.startswith("lesson.")]


def learn(user, name="Transaction count"):
    user.choose(user.window.guide.routes, f"Learn this method: {name}")


def go_to(user, id):
    guide = user.window.guide
    item = guide.steps.item([step.id for step in guide.path].index(id))
    guide.steps.scrollToItem(item)
    user.click(guide.steps.viewport(), guide.steps.visualItemRect(item).center())
    assert guide.step.id == id


def walk(user):
    """To the last step, keeping every default. Returns the steps passed."""
    guide, seen = user.window.guide, []
    user.press("Ctrl+1")
    user.window.guide.start()
    user.settle()
    for step in list(guide.path):
        tab, text = user.window.current_tab, guide.text.toPlainText()
        assert text.startswith(step.title)
        assert step.view == tab.page_key or tab.has(step.view), step.id
        if step.decide:
            grid = user.window.focusWidget()
            cell = grid.current_cell
            assert grid.marked == cell.block.key == step.decide, step.id
            assert cell.block.path(cell.row, cell.column), step.id
            assert is_in_sight(grid, grid.currentIndex()), step.id
            assert ("\n= " in text) != step.id.startswith(WITHOUT_ARITHMETIC), step.id
        seen.append(step.id)
        if step != guide.path[-1]:
            user.press("Ctrl+K" if guide.keep_button.isVisible() else "Ctrl+]")
    return seen


def test_each_method_s_page_leads_to_its_lesson_and_that_back_to_the_review(three_lines):
    user, guide = three_lines, three_lines.window.guide
    for method in METHODS:
        user.page("Method comparison", method.id)
        user.click(user.window.comparison.panels[method.id].learn_button)
        assert guide.routes.currentText() == f"Learn this method: {method.name}"
        assert walk(user)[-1].startswith(method.id)
    user.click(guide.next_button)
    assert (guide.routes.currentText(), guide.step.title) == ("The review", "The job")


@pytest.mark.parametrize("name", ["transaction-count", "loss-activity", "ohlsson"])
def test_a_published_example_opens_on_its_lesson(user, name):
    user.example(name)
    assert user.window.guide.route.method.id == name.replace("-", "_")


def test_every_step_is_in_some_lesson(user):
    mid_year = Case(Book(2020, per_month=20), valuation=2025.25, source="anniversaries", year_to_date=True).project()
    extras = {"minutes.bill": 5, "age_relativity.24": 1.5}
    everything = set_values(PROJECTS["all-methods"](), extras, PROJECTS["all-methods"]().segments[0].name)
    totals = set_values(PROJECTS["empty"](), {"job": ["totals"]})
    found = set()
    for project in (everything, mid_year, totals, PROJECTS["older insurer"]()):
        user.window.document.replace(project)
        for method in METHODS:
            user.window.learn(method)
            found |= {step.id for step in user.window.guide.path}
    assert found >= {step.id for name in _text() if name not in ("review", "without_counts") for step in steps_of(name)}


def test_the_steps_for_part_years_on_a_book_that_has_them(user):
    case = Case(Book(2020, per_month=20), valuation=2025.25, source="anniversaries", year_to_date=True)
    user.window.document.replace(set_values(case.project(), {"paid_aoe_span": "year_to_date", "methods": "johnson"}))
    user.settle()
    learn(user, "Johnson")
    assert {"part_years.span", "part_years.months", "part_years.earned"} <= set(walk(user))


def test_in_an_empty_project_next_ticks_nothing_and_each_example_waits(blank):
    guide = blank.window.guide
    learn(blank)
    for step in guide.path[:-1]:
        assert guide.step == step
        assert ("An example" in guide.text.toPlainText()) == bool(step.example), step.id
        blank.click(guide.next_button)
    assert ticked(blank) == []


def test_next_ticks_a_decision_only_once_it_is_made(small):
    guide = small.window.guide
    learn(small)
    go_to(small, "transaction_count.reporting")
    small.click(guide.next_button)
    assert ticked(small) == []
    small.click(guide.back_button)
    small.table("reported_counts.selection").click("Simple, all", "12–24", twice=True)
    assert not guide.keep_button.isVisible()
    small.click(guide.next_button)
    assert ticked(small) == ["transaction_count.reporting"]
    assert guide.step.id == "transaction_count.unit_costs"
    small.click(guide.keep_button)
    assert ticked(small) == ["transaction_count.reporting", "transaction_count.unit_costs"]


def test_next_leaves_the_keyboard_on_the_cell_to_decide(blank):
    learn(blank)
    blank.press("Ctrl+1")
    blank.click(blank.window.guide.next_button)
    blank.type("100\n")
    assert blank.project.segments[0].triangles.open_counts == {"2021": {12: 100}}


def test_the_example_uses_the_projects_numbers_and_leads_to_them(published):
    guide = published.window.guide
    published.press(*["Ctrl+]"] * 4)
    assert "1,744 × 1.350" in guide.text.toPlainText()
    published.type("1.5\n")
    assert "= 2,616" in guide.text.toPlainText()
    published.follow(guide.text, "1,744")
    assert published.place[1:] == ("2008", "12")


def test_ticks_are_saved_and_the_walkthrough_resumes(published, tmp_path):
    guide = published.window.guide
    published.press("Ctrl+]")
    published.click(guide.back_button)
    assert guide.step.title == "Enter reported counts"
    published.will_answer(tmp_path / "ticked.aoe")
    published.press("Ctrl+S", "Ctrl+W")
    published.click(published.window.start_page.recent[0])
    assert guide.step.title == "Enter open counts"


def test_the_step_follows_the_segment_in_view(three_lines):
    guide = three_lines.window.guide
    learn(three_lines)
    go_to(three_lines, "transaction_count.trend")
    three_lines.press("Ctrl+PgDown")
    three_lines.click(guide.next_button)
    assert ["transaction_count.trend" in each.steps_done for each in three_lines.project.segments] == [
        False,
        True,
        False,
    ]


def test_closing_the_panel_takes_the_marks_away(blank):
    learn(blank)
    grid = blank.table("data.reported_counts").grid
    blank.click(blank.window.close_panel)
    assert (blank.window.guide.isVisible(), grid.marked) == (False, "")
    blank.press("Ctrl+G")
    assert (blank.window.guide.isVisible(), grid.marked) == (True, "reported_counts")
