"""Next year's review, through the window. All figures are made up, and worked by hand in `reviews`."""

from PySide6.QtWidgets import QApplication

from aoe_engine import load_project, set_values
from aoe_engine.project.changes import add_segment
from aoe_gui.dialogs.roll import RollDialog
from tests.engine.engagement.reviews import counts_a_year_on
from tests.gui.test_import import in_dialog
from tests.support.cases import count_case

DIAGONAL = (
    "Origin,Age,Reported counts,Open counts,Transaction counts\n"
    "2022,48,180,0,9\n2023,36,360,18,102\n2024,24,450,135,206.25\n2025,12,400,200,400\n"
)


def roll(user, answer=RollDialog.accept):
    with in_dialog(user, answer, RollDialog):
        user.menu("Roll forward…")


def waterfall(user, key="change"):
    """The steps on the screen, and the level that they reach."""
    user.page("Results", key)
    table = user.table(f"{key}.waterfall")
    *labels, last = table.grid.cells.layout.row_labels
    return {label: int(table.text(label, "Amount").replace(",", "")) for label in labels}, table.text(last, "Reserve")


def test_a_final_review_is_rolled_forward_and_its_waterfall_adds_up(user, open_project, tmp_path):
    last_year = set_values(count_case(), {"notes.weights.report": "From the time study", "review.status": "final"})
    old_file = open_project(last_year)
    roll(user)
    assert (user.reserve, user.window.guide.step.title) == ("none yet", "Bring in the new data")

    (tmp_path / "diagonal.csv").write_text(DIAGONAL)
    user.will_answer(tmp_path / "diagonal.csv")
    with in_dialog(user, lambda dialog: dialog.accept()):
        user.press("Ctrl+I")
    user.page("Data", "data.calendar")
    user.table("data.calendar").enter("2025", "Paid AOE", "37672.5")
    user.page("Factor selection", "reported_counts")
    factors = user.table("reported_counts.selection")
    assert factors.row("Prior review")[:2] == ["1.500", "1.200"]
    factors.enter("Selected factor", "12–24", "2")

    # At 2.0 the new origin has 240 more reports and closings. With 25% open it closes 150 more next year, which
    # brings 37.5 more payments.
    steps, reached = waterfall(user)
    assert steps == {
        "Prior reserve": 20715,
        "Expected payments": -14235,
        "New origin year": 21900,
        "Experience": 450,
        "Unit costs and ratios": 0,
        "Factors: reported counts": 14800,
        "Open shares": -100,
    }
    assert f"{sum(steps.values()):,}" == reached == user.reserve == "43,530"
    assert user.table("change.closings").row("2024") == ["210", "165", "-45", "78.6%"]

    user.will_answer(tmp_path / "2025.aoe")
    user.press("Ctrl+S")
    assert load_project(old_file) == last_year
    assert load_project(tmp_path / "2025.aoe").segments[0].notes == {"weights.report": "From the time study"}


def test_a_roll_can_be_declined_and_asks_about_unsaved_work(published):
    user = published
    user.fill_in("Client", "Made-up Mutual")
    before = user.project
    roll(user, RollDialog.reject)
    user.will_answer("Cancel")
    roll(user)
    assert user.project == before
    user.will_answer("Discard")
    roll(user)
    assert (str(user.project.valuation_date), user.window.isWindowModified()) == ("2009-12-31", True)


def test_the_waterfall_follows_an_edit_and_its_undoing(user, open_project):
    open_project(counts_a_year_on())
    first = waterfall(user)
    user.page("Data", "data.calendar")
    user.table("data.calendar").enter("2025", "Paid AOE", "44734.5")
    assert waterfall(user) == (first[0] | {"Unit costs and ratios": 2838}, "31,218")
    user.press("Ctrl+Z")
    assert waterfall(user) == first


def test_a_segment_that_is_gone_shows_in_the_total(user, open_project):
    prior = set_values(add_segment(count_case(), "Run-off"), {"selection.amount": 700}, "Run-off")
    open_project(prior)
    roll(user)
    user.menu("Next segment")
    user.menu("Remove segment")
    user.page("Method comparison", "comparison")
    user.table("comparison.indications").enter("Selected reserve", "Reserve", "25000")
    steps, reached = waterfall(user, "total_change")
    assert (steps["Prior reserve"], steps["Segments removed"], reached) == (21415, -700, "25,000")


def test_the_waterfall_and_its_chart_are_copied(user, open_project, charts):
    open_project(counts_a_year_on())
    user.page("Results", "change")
    user.table("change.waterfall").click("Experience", "Amount")
    user.press("Ctrl+Shift+C")
    assert "Expected payments\t-14235\t6480" in QApplication.clipboard().text().splitlines()
    assert ">-14235</td>" in QApplication.clipboard().mimeData().html()
    user.menu("Copy chart")
    assert QApplication.clipboard().image().width() > 1000


def test_hindsight_appears_when_years_are_chosen(user, open_project):
    open_project(counts_a_year_on())
    user.page("Results", "hindsight")
    assert not user.window.current_tab.cards
    user.fill_in("Years to cut back", "1")
    assert user.table("hindsight.indications").row("Transaction count") == ["20,715", "28,380"]
