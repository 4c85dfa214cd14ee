from aoe_engine import set_values
from aoe_engine.engagement.roll import roll_forward
from aoe_gui.guide.steps import _text, steps_of
from tests.support.books import Book, Case
from tests.support.export_projects import PROJECTS

WITHOUT_ARITHMETIC = ("start.", "finish.", "interview.", "next_year.", "selection.sensitivity", "losses.base")
WITHOUT_ARITHMETIC += ("part_years.months", "older_years.prior")


def is_in_sight(grid, index):
    return grid.viewport().visibleRegion().contains(grid.visualRect(index).center())


def ticked(user):
    return [key for segment in user.project.segments for key in segment.steps_done]


def go_to(user, id):
    guide = user.window.guide
    item = guide.steps.item(guide._rows[[stop.step.id for stop in guide.path].index(id)])
    guide.steps.scrollToItem(item)
    user.click(guide.steps.viewport(), guide.steps.visualItemRect(item).center())
    assert guide.step.id == id


def walk(user, segments=(None, 0)):
    """To the last step, keeping every default. Returns the steps passed."""
    guide, seen = user.window.guide, []
    go_to(user, "start.project")
    user.press("Ctrl+1")
    for stop in list(guide.path):
        tab, text, step = user.window.current_tab, guide.text.toPlainText(), stop.step
        assert text.startswith(step.title)
        assert stop.segment in (None, user.window.document.index)
        assert step.view == tab.page_key or tab.has(step.view), step.id
        if step.decide and stop.segment in segments:
            grid = user.window.focusWidget()
            cell = grid.current_cell
            assert grid.marked == cell.block.key == step.decide, step.id
            assert cell.block.path(cell.row, cell.column), step.id
            assert is_in_sight(grid, grid.currentIndex()), step.id
            assert ("\n= " in text) != step.id.startswith(WITHOUT_ARITHMETIC), step.id
        seen.append(step.id)
        if stop != guide.path[-1]:
            user.press("Ctrl+K" if guide.keep_button.isVisible() else "Ctrl+]")
    return seen


def test_one_path_leads_through_each_segment_the_pool_the_choice_and_the_report(three_lines):
    user = three_lines
    # The example's lines each have their own expense, which leaves nothing for the pool's steps to show.
    user.page("Data", "data.calendar")
    user.table("data.calendar").click("2025", "Paid AOE")
    user.press("Del")
    user.page("Data", "pool")
    user.table("pool.paid").enter("2025", "Pool of AOE", "1904000")
    user.page("Data", "project")
    seen = walk(user)
    assert seen.count("transaction_count.reporting") == seen.count("selection.compare") == 3
    landmarks = ["ohlsson.parameters", "pool.split", "selection.compare", "finish.points", "finish.export"]
    last = {id: at for at, id in enumerate(seen)}
    assert sorted(landmarks, key=last.get) == landmarks
    assert user.window.guide.next_button.text() == "Export…"


def test_every_step_is_on_some_projects_path(user):
    mid_year = Case(Book(2020, per_month=20), valuation=2025.25, source="anniversaries", year_to_date=True).project()
    everything = set_values(PROJECTS["all-methods"](), {"minutes.bill": 5}, "Homeowners")
    totals = set_values(PROJECTS["empty"](), {"job": ["totals"]})
    found = set()
    for project in (
        everything,
        mid_year,
        totals,
        PROJECTS["older insurer"](),
        PROJECTS["a consultant's year"](),
        roll_forward(everything),
    ):
        user.window.document.replace(project)
        user.settle()
        found |= {stop.step.id for stop in user.window.guide.path}
    assert found >= {step.id for name in _text() for step in steps_of(name)}


def test_the_steps_for_part_years_on_a_book_that_has_them(user):
    case = Case(Book(2020, per_month=20), valuation=2025.25, source="anniversaries", year_to_date=True)
    user.window.document.replace(set_values(case.project(), {"paid_aoe_span": "year_to_date", "methods": "johnson"}))
    user.settle()
    assert {"part_years.span", "part_years.months", "part_years.earned"} <= set(walk(user))


def test_in_an_empty_project_next_ticks_nothing_and_each_example_waits(blank):
    guide = blank.window.guide
    for stop in guide.path[:-1]:
        assert guide.step == stop.step
        assert ("An example" in guide.text.toPlainText()) == bool(stop.step.example), stop.step.id
        blank.click(guide.next_button)
    assert ticked(blank) == []


def test_next_ticks_a_decision_only_once_it_is_made(small):
    guide = small.window.guide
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
    blank.click(blank.window.guide.next_button)
    blank.click(blank.window.guide.next_button)
    blank.type("100\n")
    assert blank.project.segments[0].triangles.reported_counts == {"2021": {12: 100}}


def test_the_example_uses_the_projects_numbers_and_leads_to_them(published):
    guide = published.window.guide
    published.press(*["Ctrl+]"] * 7)
    assert "1,744 × 1.350" in guide.text.toPlainText()
    published.type("1.5\n")
    assert "= 2,616" in guide.text.toPlainText()
    published.follow(guide.text, "1,744")
    assert published.place[1:] == ("2008", "12")


def test_ticks_are_saved_and_the_walkthrough_resumes(published, tmp_path):
    guide = published.window.guide
    published.press("Ctrl+]", "Ctrl+]", "Ctrl+]")
    published.click(guide.back_button)
    assert guide.step.title == "Enter reported counts"
    published.will_answer(tmp_path / "ticked.aoe")
    published.press("Ctrl+S", "Ctrl+W")
    published.click(published.window.start_page.recent[0])
    assert guide.step.title == "Enter open counts"


def test_the_step_follows_the_segment_in_view(three_lines):
    guide = three_lines.window.guide
    go_to(three_lines, "transaction_count.trend")
    three_lines.press("Ctrl+PgDown")
    three_lines.click(guide.next_button)
    assert [list(each.steps_done) for each in three_lines.project.segments] == [[], ["transaction_count.trend"], []]


def test_closing_the_panel_takes_the_marks_away(blank):
    blank.press("Ctrl+]", "Ctrl+]")
    grid = blank.table("data.reported_counts").grid
    blank.click(blank.window.close_panel)
    assert (blank.window.guide.isVisible(), grid.marked) == (False, "")
    blank.press("Ctrl+G")
    assert (blank.window.guide.isVisible(), grid.marked) == (True, "reported_counts")
