from aoe_engine import set_values
from aoe_gui.guide.steps import tours
from tests.support.books import Book, Case

WITHOUT_ARITHMETIC = {"transaction_count.project", "transaction_count.points", "selection.sensitivity", "losses.base"}
WITHOUT_ARITHMETIC |= {"part_years.months", "older_years.prior", "interview", "next_year"}
"""Steps, and whole walkthroughs."""


def is_in_sight(grid, index):
    return grid.viewport().visibleRegion().contains(grid.visualRect(index).center())


def walk(user, tour):
    guide = user.window.guide
    user.choose(guide.chooser, tour.title)
    for step in tour.steps:
        tab, text = user.window.current_tab, guide.text.toPlainText()
        assert text.startswith(step.title)
        assert step.view in (tab.page_key, *tab.cards), step.id
        if step.decide:
            grid = tab.cards[step.view].grid
            cell = grid.current_cell
            assert grid.marked == cell.block.name == step.decide, step.id
            assert cell.block.path(cell.row, cell.column), step.id
            assert is_in_sight(grid, grid.currentIndex()), step.id
        assert ("\n= " in text) == WITHOUT_ARITHMETIC.isdisjoint({step.id, tour.id}), step.id
        user.click(guide.next_button)


def test_every_step_opens_its_view_marks_its_cells_and_works_an_example(three_lines):
    user, at_year_end = three_lines, [tour for tour in tours() if tour.id != "part_years"]
    # The example's lines each have their own expense, which leaves nothing for the pool's steps to show.
    user.page("Data", "data.calendar")
    user.table("data.calendar").click("2025", "Paid AOE")
    user.press("Del")
    user.page("Data", "pool")
    user.table("pool.paid").enter("2025", "Pool of AOE", "1904000")
    for tour in at_year_end:
        walk(user, tour)
    assert len(user.project.segments[0].steps_done) == sum(len(tour.steps) for tour in at_year_end)


def test_the_steps_for_part_years_on_a_book_that_has_them(user):
    case = Case(Book(2020, per_month=20), valuation=2025.25, source="anniversaries", year_to_date=True)
    user.window.document.replace(set_values(case.project(), {"paid_aoe_span": "year_to_date"}))
    walk(user, next(tour for tour in tours() if tour.id == "part_years"))
    assert len(user.project.segments[0].steps_done) == 3


def test_in_an_empty_project_each_step_says_what_its_example_waits_for(blank):
    guide = blank.window.guide
    for tour in tours():
        blank.choose(guide.chooser, tour.title)
        for row, step in enumerate(tour.steps):
            blank.click(guide.steps.viewport(), guide.steps.visualItemRect(guide.steps.item(row)).center())
            guide.steps.scrollToItem(guide.steps.item(min(row + 1, len(tour.steps) - 1)))
            assert guide.step == step
            assert ("An example" in guide.text.toPlainText()) == bool(step.example), step.id


def test_next_leaves_the_keyboard_on_the_cell_to_decide(blank):
    blank.click(blank.window.guide.next_button)
    blank.type("100\n")
    assert blank.project.segments[0].triangles.reported_counts == {"2021": {12: 100}}


def test_the_example_uses_the_projects_numbers_and_leads_to_them(published):
    guide = published.window.guide
    published.press(*["Ctrl+]"] * 5)
    assert "1,744 × 1.350" in guide.text.toPlainText()
    published.type("1.5\n")
    assert "= 2,616" in guide.text.toPlainText()
    published.follow(guide.text, "1,744")
    assert published.place[1:] == ("2008", "12")


def test_ticks_are_saved_and_the_walkthrough_resumes(published, tmp_path):
    guide = published.window.guide
    published.press("Ctrl+]", "Ctrl+]")
    published.click(guide.back_button)
    assert guide.step.title == "Enter reported counts"
    published.will_answer(tmp_path / "ticked.aoe")
    published.press("Ctrl+S", "Ctrl+W")
    published.click(published.window.start_page.recent[0])
    assert guide.step.title == "Enter open counts"


def test_closing_the_panel_takes_the_marks_away(blank):
    blank.press("Ctrl+]")
    grid = blank.table("data.reported_counts").grid
    blank.click(blank.window.close_panel)
    assert (blank.window.guide.isVisible(), grid.marked) == (False, "")
    blank.press("Ctrl+G")
    assert (blank.window.guide.isVisible(), grid.marked) == (True, "Reported counts")
