"""Bad input is refused or flagged at its cell, with the reason; and the user's own text stays text."""

import pytest
from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtWidgets import QLabel

COUNTS = ("Data", "data.reported_counts", "data.reported_counts", "2000", "24")
SHARE = ("Settlement pattern", "open_share", "open_share.selection", "Selected open share", "24")
FACTOR = ("Factor selection", "reported_counts", "reported_counts.selection", "Selected factor", "12–24")
TREND = ("Method comparison", "transaction_count", "assumptions.trend", "Trend", "")
MARKUP = "<b>&="


@pytest.mark.parametrize(
    ("where", "cases"),
    [
        (COUNTS, {"abc": "not a number", "NaN": "not a number", "1e999": "not a number", "-5": "not negative"}),
        (SHARE, {"101": "from 0 to 1", "-1": "from 0 to 1", "inf": "not a number"}),
        (FACTOR, {"0": "above 0", "=1+x": "cannot be worked out"}),
        (TREND, {"-100": "above −100%", "-250": "above −100%", "nan": "not a number"}),
    ],
    ids=["count", "share", "factor", "trend"],
)
def test_a_bad_figure_is_refused_beside_its_cell(published, where, cases):
    tab, page, key, row, column = where
    before = published.project
    published.page(tab, page)
    table = published.table(key)
    for text, reason in cases.items():
        table.enter(row, column, text)
        assert reason in table.refusal
        assert table.typing.startswith(text)
        note, cell = table.card.refusal, table.grid.visualRect(table.index(row, column))
        cell = QRect(table.grid.viewport().mapTo(table.card, cell.topLeft()), cell.size())
        assert note.visibleRegion().boundingRect().size() == note.size()
        assert not note.geometry().intersects(cell)
        assert note.geometry().adjusted(0, -8, 0, 8).intersects(cell)
        published.press("Escape")
        assert (table.refusal, table.typing) == ("", None)
    assert published.project == before


def test_refused_text_can_be_corrected_where_it_stands(small):
    counts = small.table("data.reported_counts")
    counts.enter("2024", "12", "41o")
    small.press("Backspace")
    small.type("0\n")
    assert (counts.text("2024", "12"), counts.refusal) == ("410", "")


def test_a_refusal_outlasts_the_click_that_caused_it(small):
    counts = small.table("data.reported_counts")
    counts.click("2023", "12")
    small.type("-1")
    counts.click("2021", "12")
    assert "not negative" in counts.refusal
    assert counts.text("2023", "12") == "300"
    counts.click("2021", "24")
    assert counts.refusal == ""


def test_more_open_than_reported_is_flagged_at_the_cell(published):
    published.page("Data", "data.open_counts")
    table = published.table("data.open_counts")
    table.enter("2008", "12", "1745")  # 1,744 are reported
    assert "reported" in table.index("2008", "12").data(Qt.ItemDataRole.ToolTipRole)
    assert "2008" in table.card.doubts.text()
    assert table.card.doubts.isVisible()


def test_all_weights_zero_is_refused(published):
    published.page("Method comparison", "transaction_count")
    weights = published.table("assumptions.weights")
    weights.click("Report", "Weight")
    published.type("0\n0\n0\n")
    assert "At least one weight must be above 0" in weights.refusal
    assert published.project.segments[0].weights.closing == 1


def test_all_method_weights_zero_gives_a_reason_and_no_reserve(published):
    published.page("Method comparison", "comparison")
    published.table("comparison.indications").enter("Transaction count", "Weight", "0")
    assert published.reserve == "none yet"
    assert "weight" in " ".join(published.window.current_tab.needs.needs).lower()


def test_a_first_year_after_the_valuation_is_refused(blank):
    blank.fill_in("First origin year", "2030")
    assert "cannot be after" in blank.window.data.form.note.text()
    assert blank.control("First origin year").value() == 2021


def test_markup_in_names_stays_text(published):
    user, window = published, published.window
    user.fill_in("Client", MARKUP)
    [client] = [label for label in window.header.findChildren(QLabel) if label.text() == MARKUP]
    assert client.textFormat() == Qt.TextFormat.PlainText
    user.will_answer(MARKUP)
    user.menu("Rename segment…")
    assert window.header.segments.currentText() == MARKUP

    user.page("Data", "pool")
    user.fill_in("Name of a new category", MARKUP)
    pool = user.table("pool.paid")
    pool.enter("2008", f"Paid: {MARKUP}", MARKUP)
    assert f"'{MARKUP}' is not a number" in pool.refusal
    assert pool.card.refusal.textFormat() == Qt.TextFormat.PlainText
    user.press("Escape")
    user.type("10\n")
    pool.click("2008", "Pool of AOE")
    user.press("Ctrl+E")
    assert f"Paid: {MARKUP} (2008)" in window.explanation.text.toPlainText()


def test_a_copied_label_cannot_become_a_formula_in_excel(blank, qapp):
    blank.page("Data", "pool")
    blank.fill_in("Name of a new category", "=1+1<i>")
    blank.page("Data", "expense_accounts")
    categories = blank.table("expense_accounts.accounts")
    blank.click(categories.grid.viewport(), QPoint(10, 8))
    blank.press("Ctrl+Shift+C")
    assert qapp.clipboard().text().splitlines()[1] == "'=1+1<i>\t100%"
    assert "=1+1&lt;i&gt;" in qapp.clipboard().mimeData().html()
