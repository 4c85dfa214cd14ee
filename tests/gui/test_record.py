"""Notes, the log, the lock, the narrative and the logo. All texts are made up."""

import base64

import pytest
from PySide6.QtGui import QImage

from aoe_engine import load_project


def set_trend(user, text):
    user.page("Method comparison", "transaction_count")
    trend = user.table("assumptions.trend")
    trend.enter("Trend", "", text)
    return trend


def logged(user):
    user.menu("Log of changes")
    return [row[2:-1] for row in user.window.results.log.table.shown.rows]


def summary(user):
    user.menu("Report and narrative")
    return user.window.results.report.passages["summary"]


@pytest.fixture
def edited(published):
    published.click(summary(published).text)
    published.press("Ctrl+End")
    published.type(" We recommend it.\t")
    return published


@pytest.mark.parametrize(
    ("tab", "page", "key", "row", "column", "kept_as"),
    [
        ("Data", "data.open_counts", "data.open_counts", "2008", "12", "triangles.open_counts.2008.12"),
        (
            "Factor selection",
            "reported_counts",
            "reported_counts.selection",
            "Selected factor",
            "12–24",
            "development.reported_counts.by_age.12",
        ),
    ],
)
def test_a_note_is_written_shown_and_removed(published, tab, page, key, row, column, kept_as):
    user, note = published, "=A & <b>B</b>, café"
    user.page(tab, page)
    user.table(key).click(row, column)
    before = user.project.segments[0].notes
    user.will_answer(note)
    user.press("Shift+F2")
    assert user.project.segments[0].notes == before | {kept_as: note}
    assert note in [each.text for each in user.table(key).grid.remarks]
    user.table(key).click(row, column)
    user.will_answer("")
    user.press("Shift+F2")
    assert user.project.segments[0].notes == before


def test_a_calculated_figure_takes_no_note(published):
    published.page("Results", "results")
    published.table("results.summary").click("Selected reserve")
    published.press("Shift+F2")
    assert "belongs to an input" in published.window.statusBar().currentMessage()


def test_the_log_has_each_change_and_its_effect_but_not_what_was_undone(published):
    """The published reserves are 7,244,807 at 4% and 6,574,732 with no trend."""
    set_trend(published, "0")
    set_trend(published, "9")
    published.press("Ctrl+Z")
    assert logged(published) == [["Trend", "4%", "0%", "-670,075", "6,574,732"]]


def test_long_texts_do_not_push_the_effect_out_of_sight(edited):
    set_trend(edited, "0")
    assert len(logged(edited)) == 2
    assert edited.window.results.log.table.horizontalScrollBar().maximum() == 0


def test_a_final_review_refuses_edits_until_it_is_reopened(published, tmp_path):
    user = published
    user.menu("Mark as final")
    user.will_answer(tmp_path / "final.aoe")
    user.press("Ctrl+S")
    final = user.project
    assert load_project(tmp_path / "final.aoe").review.status == "final"

    assert "final" in set_trend(user, "0").refusal
    user.press("Esc", "Ctrl+Z")
    user.menu("Interview")
    panel = user.window.data.interviews["claims"]
    user.click(panel.answers["counting"])
    user.type("By event\t")
    assert panel.locked.isVisible()
    user.will_answer("Ok")
    user.menu("Import the clipboard…")
    user.will_answer("No")
    user.menu("Reopen…")
    assert user.project == final

    user.will_answer("Yes")
    user.menu("Reopen…")
    assert not panel.locked.isVisible()
    set_trend(user, "0")
    assert [row[:3] for row in logged(user)] == [
        ["Trend", "4%", "0%"],
        ["Review, status", "final", "draft"],
        ["Review, status", "draft", "final"],
    ]


def test_every_passage_shows_all_of_its_text(three_lines):
    summary(three_lines)
    for key, editor in three_lines.window.results.report.passages.items():
        box = editor.text
        last = box.blockBoundingGeometry(box.document().lastBlock()).translated(box.contentOffset())
        assert box.firstVisibleBlock().blockNumber() == 0 and last.bottom() <= box.viewport().height(), key


def test_an_edited_passage_is_flagged_when_its_figure_ages_and_holds_up_the_final(edited):
    user = edited
    assert not summary(user).warning.isVisible()
    set_trend(user, "0")
    editor = summary(user)
    assert "7,244,807" in editor.text.toPlainText() and "7,244,807" in editor.warning.text()
    assert "6,574,732" in editor.today.text()
    user.will_answer("Ok")
    user.menu("Mark as final")
    assert "Summary" in user.messages[-1] and user.project.review.status == "draft"
    user.click(editor.confirm)
    assert editor.text.toPlainText().endswith("We recommend it.") and not editor.warning.isVisible()
    assert logged(user)[0][:3] == ["Narrative, summary", "in doubt", "checked"]
    user.menu("Mark as final")
    assert user.project.review.status == "final"


def test_a_passage_drafted_again_follows_the_figures(edited):
    set_trend(edited, "0")
    editor = summary(edited)
    edited.click(editor.redraft)
    assert "6,574,732" in editor.text.toPlainText() and "recommend it" not in editor.text.toPlainText()
    set_trend(edited, "4")
    assert "7,244,807" in summary(edited).text.toPlainText()


def test_the_firm_and_the_date_are_kept_and_a_bad_date_is_refused(published):
    summary(published)
    published.fill_in("Firm", "Made-up & Co")
    published.fill_in("Review date", "2009-02-10")
    published.fill_in("Review date", "soon")
    review = published.project.review
    assert (review.firm, str(review.date)) == ("Made-up & Co", "2009-02-10")
    assert published.window.results.report.refusal.isVisible()


def test_a_logo_is_chosen_and_removed_and_other_files_are_refused(published, tmp_path):
    user, panel = published, published.window.results.report
    picture = QImage(60, 20, QImage.Format.Format_RGB32)
    picture.fill("teal")
    picture.save(str(tmp_path / "logo.png"))
    (tmp_path / "text.png").write_text("Not a picture")
    summary(user)
    for name in ("logo.png", "text.png"):
        user.will_answer(tmp_path / name)
        user.click(panel.choose_logo)
        assert base64.b64decode(user.project.review.logo) == (tmp_path / "logo.png").read_bytes()
    assert "not a PNG or JPEG" in panel.refusal.text()
    user.click(panel.remove_logo)
    assert user.project.review.logo == ""


def test_a_weighted_method_that_cannot_run_is_counted_in_the_header_and_named_in_the_results_and_before_the_lock(
    published,
):
    published.use_methods("transaction_count", "kittel")
    published.page("Method comparison", "comparison")
    weights = published.table("comparison.indications")
    weights.enter("Transaction count", "Weight", "100")
    published.wait_for_points()
    assert published.window.header.points.text().endswith("notes")
    weights.enter("Transaction count", "Weight", "50")
    weights.enter("Kittel", "Weight", "50")
    published.wait_for_points()
    assert (published.reserve, published.window.header.points.text()) == ("7,244,807", "1 open point")
    published.page("Results", "results")
    assert "The weight on Kittel is left out" in published.table("results.summary").card.doubts.text()
    published.will_answer("No")
    published.menu("Mark as final")
    assert "The weight on Kittel is left out" in published.messages[-1]
    assert published.project.review.status == "draft"


def test_a_latest_year_without_paid_aoe_is_an_open_point(three_lines):
    three_lines.page("Data", "data.calendar")
    three_lines.table("data.calendar").click("2025", "Paid AOE")
    three_lines.press("Del")
    three_lines.wait_for_points()
    assert three_lines.window.data.outline.page_items["data.calendar"].text(1) == "! 1"
    three_lines.will_answer("Yes")
    three_lines.menu("Mark as final")
    assert three_lines.messages[-1].startswith("To check. Homeowners: There is no paid AOE for 2025")
    assert three_lines.project.review.status == "final"
