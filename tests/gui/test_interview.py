"""The interview and its worksheet. All answers are made up."""

from pypdf import PdfReader
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QLabel

from aoe_engine.engagement.interview import roles

ANSWER = "One claimant = one claim & <b>no</b> notices"


def test_answers_and_minutes_are_saved_and_come_back(published, tmp_path):
    user, data = published, published.window.data
    user.page("Data", "minutes")
    user.table("minutes.tasks").enter("Check a bill", "Minutes", "12")
    user.menu("Interview")
    user.click(data.interviews["claims"].answers["counting"])
    user.type(f"{ANSWER}\nSince 2001\tWhen paid")
    user.will_answer(tmp_path / "talk.aoe")
    user.press("Ctrl+S", "Ctrl+W")
    user.example("ohlsson")
    user.menu("Interview")
    assert data.interviews["claims"].answers["counting"].toPlainText() == ""
    user.press("Ctrl+W")
    user.click(user.window.start_page.recent[0])
    user.menu("Interview")
    boxes = data.interviews["claims"].answers
    assert [boxes[key].toPlainText() for key in ("counting", "closing")] == [f"{ANSWER}\nSince 2001", "When paid"]
    user.page("Data", "minutes")
    assert user.table("minutes.tasks").text("Check a bill", "Minutes") == "12.0"


def test_the_worksheet_changes_the_reserve_only_when_it_is_used(published):
    """The published case at 4% with a closing weight of 2 gives 8,982,361."""
    user, panel = published, published.window.data.minutes
    user.page("Data", "minutes")
    user.click(panel.use_button)
    assert "at least one task" in panel.refusal.text()
    tasks = user.table("minutes.tasks")
    for task, minutes in (
        ("Take the notice and open the file", 50),
        ("Check a bill", 10),
        ("Agree the settlement", 20),
    ):
        tasks.enter(task, "Minutes", minutes)
    assert [user.table("minutes.weights").text(kind, "Weight") for kind in ("Report", "Closing")] == ["5.00", "2.00"]
    assert (user.reserve, "in use" in panel.state.text()) == ("7,244,807", False)
    user.click(panel.use_button)
    assert (user.reserve, "in use" in panel.state.text(), panel.refusal.isVisible()) == ("8,982,361", True, False)
    user.press("Ctrl+Z")
    assert user.reserve == "7,244,807"


def test_each_question_leads_to_the_assumption_that_it_bears_on(three_lines):
    user = three_lines
    by_view = {each.view: (role, number) for role in roles() for number, each in enumerate(role.questions)}
    for view, (role, number) in by_view.items():
        user.page("Data", f"interview_{role.id}")
        panel = user.window.data.interviews[role.id]
        link = [label for label in panel.findChildren(QLabel) if label.text().startswith("Bears on")][number]
        start = link.fontMetrics().horizontalAdvance("Bears on: ")
        user.click(link, QPoint(start + 8, link.height() // 2))
        tab = user.window.current_tab
        assert view in (tab.page_key, *tab.cards), view


def test_the_meeting_sheet_holds_the_questions_and_the_answers(published, tmp_path):
    user = published
    user.menu("Interview")
    user.click(user.window.data.interviews["claims"].answers["counting"])
    user.type(ANSWER)
    user.will_answer(tmp_path / "sheet.pdf")
    user.menu("Meeting sheet…")
    text = " ".join(" ".join(page.extract_text() for page in PdfReader(tmp_path / "sheet.pdf").pages).split())
    assert ANSWER in text
    assert roles()[-1].questions[0].text in text
