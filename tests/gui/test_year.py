"""The rest of a consultant's year, through the window. All figures are made up or published."""

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from aoe_engine import save_project, set_values
from aoe_gui.dialogs.roll import RollDialog
from tests.gui.test_import import confirm, drop, in_dialog
from tests.gui.test_roll_forward import waterfall
from tests.gui.user import LEFT
from tests.support.books import SHORT_TAIL, SUMMER, Book, Case, quarters_files
from tests.support.cases import count_case


def number(text):
    return float(text.replace(",", ""))


def test_a_quarters_review_takes_one_dialog_to_roll_and_one_to_import(user, open_project, tmp_path):
    book = Book(2020, season=SUMMER, **SHORT_TAIL)
    open_project(Case(book, valuation=2025.25, settings={"paid_aoe_span": "twelve_months"}).project())
    before = user.reserve

    def a_quarter_on(dialog):
        dialog.date.selectAll()
        QTest.keyClicks(dialog.date, "2024-12-31")
        assert ("not after the valuation date" in dialog.refusal.text(), dialog.start.isEnabled()) == (True, False)
        QTest.mouseClick(dialog.steps[3], LEFT)
        assert "30 Jun 2025" in dialog.about.text()
        QTest.mouseClick(dialog.start, LEFT)

    with in_dialog(user, a_quarter_on, RollDialog):
        user.menu("Roll forward…")
    with in_dialog(user, confirm):
        drop(user, *quarters_files(book, 2025.5, tmp_path))
    assert number(user.reserve) == pytest.approx(book.true_reserve("counts", 2025.5), rel=0.05)
    steps, reached = waterfall(user)
    assert f"{sum(steps.values()):,}" == reached == user.reserve
    assert user.table("change.expense").grid.cells.layout.row_labels == ["Apr 2025 to Jun 2025"]
    user.page("Results", "history")
    assert user.table("history.reserves").text("31 Mar 2025", "Selected reserve") == before


def test_an_accounting_date(user, open_project):
    open_project(count_case())
    user.menu("Accounting date")
    user.fill_in("Accounting date", "2024-06-30")
    assert "cannot be before the valuation date" in user.window.results.accounting.refusal.text()
    assert user.project.accounting_date is None
    user.fill_in("Accounting date", "2025-12-31")
    user.table("accounting.basis").enter("Exposure growth", "", "-100")
    assert user.table("accounting.bridge").text("Reserve at 31 Dec 2025") == "6,480"
    assert [step.view for step in user.window.guide.path if step.key == "bases"] == ["accounting"]


def test_run_off_and_cost_by_age_on_the_published_example(published):
    user = published
    user.page("Results", "wind_down")
    user.table("wind_down.terms").enter("Fixed share", "", "30")
    user.table("wind_down.terms").enter("Cost of closing", "", "250k")
    user.table("wind_down.by_year").paste("Part that remains", "2009", "100%\t60%\t30%")
    assert (user.table("wind_down.reserve").text("Reserve on a run-off basis"), user.reserve) == (
        "9,032,752",
        "7,244,807",
    )
    user.page("Settlement pattern", "age_relativity")
    for age, relativity in (("36", "1.5"), ("72", "2")):
        user.table("age_relativity.by_age").enter("Relativity", age, relativity)
    assert user.reserve == "9,920,935"


def test_a_job_of_fees(user):
    user.new_project("2024-12-31", 2022, has=["fees"])
    assert [method.id for method in user.window.document.methods_in_use] == ["fees"]
    for key, text in (("reported", "100\t150\t180\n200\t300\n300"), ("open", "50\t30\t9\n100\t60\n150")):
        user.page("Data", f"data.{key}_counts")
        user.table(f"data.{key}_counts").paste("2022", "12", text)
    user.page("Method comparison", "fee_schedule")
    contract = user.table("fee_schedule.fees")
    contract.enter("All lines", "Fee for a new claim", "-10")
    assert "not negative" in contract.refusal
    user.press("Escape")
    contract.enter("All lines", "Fee for a new claim", "10")
    assert user.reserve == "3,000"


def test_schedule_p_is_copied(user, open_project):
    open_project(count_case())
    user.menu("Schedule P")
    user.tick("Put Schedule P in the exports")
    user.table("schedule_p.opening").enter("2022", "Opening amount", "9000")
    user.table("schedule_p.statement").click("2022", "Unpaid")
    user.press("Ctrl+Shift+C")
    assert "2022\t2010\t11010\t90" in QApplication.clipboard().text().splitlines()
    user.click(user.window.results.schedule.copy)
    assert "in proportion to the claim work" in QApplication.clipboard().text()


def test_a_final_review_is_compared_and_a_draft_keeps_the_comparison(user, open_project, tmp_path, monkeypatch):
    monkeypatch.setenv("AOE_USER", "")
    open_project(set_values(count_case(), {"review.status": "final"}))
    panel = user.window.results.peer
    for other, said in (
        (set_values(count_case(), {"currency": "EUR"}), "cannot be compared"),
        (count_case(calendar={"paid_aoe": {2024: 53520}}), ""),
    ):
        save_project(other, tmp_path / "other.aoe")
        user.will_answer(tmp_path / "other.aoe")
        user.menu("Compare with a project…")
        assert said in panel.refusal.text()
    assert panel.table.shown.rows == [["Paid AOE, 2024", "53,520", "26,760"]]
    assert user.table("peer.waterfall").row("Data") == ["-20,715", "20,715"]
    user.tick(panel.keep.text())
    assert ("final" in panel.refusal.text(), user.project.peer, panel.keep.isChecked()) == (True, None, False)
    user.will_answer("The reviewer", "Yes")
    user.menu("Your name…")
    user.menu("Reopen…")
    user.tick(panel.keep.text())
    assert (user.project.peer.segments, user.project.review.log[-1].who) == (other.segments, "The reviewer")
