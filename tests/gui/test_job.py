"""A project starts from the job, and the window is the size of it."""

from pathlib import Path

import pytest
from pypdf import PdfReader
from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QDesktopServices
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from aoe_gui.dialogs.export import ExportDialog
from tests.gui.test_import import in_dialog
from tests.gui.user import LEFT, tick
from tests.support.client_files import IMPORTS
from tests.support.reports import squeezed


def in_sight(user, tab):
    user.press(f"Ctrl+{tab}")
    return [key for key, item in user.window.current_tab.outline.page_items.items() if item.parent() is None]


class Clicks(QObject):
    count = 0

    def eventFilter(self, watched, event):
        self.count += event.type() == QEvent.Type.MouseButtonPress and watched.isWidgetType() and event.spontaneous()
        return False


def test_a_few_totals_go_from_new_project_to_a_brief_pdf_on_one_page_in_under_15_clicks(user, tmp_path, monkeypatch):
    """Paid to paid: 900 ÷ 9,000 × (2,000 + ½ × 8,000) = 600, in thousands."""

    def brief(dialog):
        assert dialog.extent.currentData() == "standard"
        user.choose(dialog.extent, "Brief")
        QTest.mouseClick(dialog.export_button, LEFT)

    clicks, opened = Clicks(), []
    QApplication.instance().installEventFilter(clicks)
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url.toLocalFile()) or True)
    user.will_start("Acme Mutual", "2024-12-31", has=["totals"])
    user.click(user.window.start_page.new)
    assert user.place == ("job.by_year", "2020", "Paid AOE")
    user.table("job.by_year").click("2023", "Paid AOE")
    user.type("400k\t4m\t7m\n500k\t5m\t8m\n")
    user.table("job.balances").enter("IBNR", "", "2m")
    assert user.table("job.balances").text("Case reserves") == "8,000,000"
    assert user.table("job.by_year").text("2024", "Incurred losses") == "6,000,000"
    assert (user.reserve, user.window.current_tab.page_key) == ("600,000", "job.by_year")
    user.page("Results", "results")
    user.will_answer(tmp_path / "memo.pdf")
    with in_dialog(user, brief, ExportDialog):
        user.click(user.button("Export…"))
    user.click(user.window.status.open_file)
    QApplication.instance().removeEventFilter(clicks)
    pages = [squeezed(page.extract_text()) for page in PdfReader(tmp_path / "memo.pdf").pages]
    assert len(pages) <= 3
    assert "AcmeMutual" in pages[0]
    assert "USD600,000" in pages[0]
    assert [*map(Path, opened)] == [tmp_path / "memo.pdf"]
    assert 8 <= clicks.count < 15


@pytest.mark.parametrize(
    ("has", "methods", "data", "factors"),
    [
        (["totals"], ["paid_to_paid", "kittel"], ["job.by_year"], ["nothing"]),
        (
            ["counts"],
            ["transaction_count", "johnson"],
            [
                "data.reported_counts",
                "data.open_counts",
                "data.transaction_counts",
                "data.calendar",
                "tie_out",
                "checks",
            ],
            ["reported_counts"],
        ),
    ],
)
def test_the_pages_are_those_of_the_methods_proposed(user, has, methods, data, factors):
    user.new_project("2024-12-31", 2020, has)
    assert in_sight(user, 1) == ["project", *data]
    assert in_sight(user, 2) == factors
    pattern = [] if methods == ["fees"] else ["cost_pattern"]
    assert in_sight(user, 4) == [*pattern, "costs", "comparison", *methods]
    assert user.window.guide.routes.count() == 1 + len(methods)
    user.page("Method comparison", "ohlsson")


def test_the_methods_can_be_changed_and_the_needs_follow(blank):
    blank.use_methods("kittel")
    assert in_sight(blank, 4) == ["cost_pattern", "costs", "comparison", "kittel"]
    assert in_sight(blank, 3) == ["nothing"]
    assert "data.paid_losses" in in_sight(blank, 1)
    assert not any("count" in need for need in blank.window.data.needs.needs)
    blank.press("Ctrl+Z")
    assert in_sight(blank, 4) == ["cost_pattern", "costs", "comparison", "transaction_count"]


def test_a_wrong_date_keeps_the_dialog_open(user):
    def answer(dialog):
        dialog.date.setText("31 Smarch")
        QTest.mouseClick(dialog.start, LEFT)
        assert dialog.isVisible()
        assert "31 Smarch" in dialog.refusal.text()
        tick(dialog.holds["totals"])
        tick(dialog.holds["counts"])
        assert dialog.methods.ticked == ("transaction_count", "johnson")
        dialog.reject()

    user.will_work(answer)
    user.press("Ctrl+N")
    assert not user.window.has_project


def test_files_to_import_are_asked_for_at_once(user, monkeypatch):
    taken = []
    monkeypatch.setattr(user.window.imports, "take", taken.extend)
    user.will_start("Acme", has=["files"])
    user.will_answer(IMPORTS / "01.xlsx")
    user.press("Ctrl+N")
    assert (user.project.client, taken) == ("Acme", [IMPORTS / "01.xlsx"])


def test_half_a_weight_is_not_silently_made_whole(published):
    published.page("Method comparison", "comparison")
    table = published.table("comparison.indications")
    assert table.text("Transaction count", "Weight") == table.text("Weighted indication", "Weight") == "100%"
    table.enter("Johnson", "Weight", "50")
    published.wait_for_points()
    assert (table.text("Johnson", "Weight"), table.text("Johnson", "Weight used")) == ("50%", "100.0%")
    assert "add up to 50%" in table.card.doubts.text()
    assert "weights" in [point.id for point in published.window.document.watch.open]
    table.enter("Transaction count", "Weight", "50")
    assert (table.text("Weighted indication", "Weight"), table.card.doubts.isVisible()) == ("100%", False)


def test_proportions_of_an_older_project_become_percentages_without_moving_the_others(three_lines):
    three_lines.page("Method comparison", "comparison")
    table, before = three_lines.table("comparison.indications"), three_lines.reserve
    assert three_lines.project.segments[0].selection.weights["transaction_count"] == 2
    table.enter("Conger-Nolibos", "Weight", "25")
    assert three_lines.project.segments[0].selection.weights["transaction_count"] == 0.5
    assert three_lines.reserve == before


def test_a_weight_brings_another_method_into_use(published):
    published.page("Method comparison", "comparison")
    published.click(published.table("comparison.others").card.title)
    published.table("comparison.others").enter("Brian", "Weight", "100")
    assert "brian" in in_sight(published, 4)
    assert published.table("comparison.indications").text("Brian", "Reserve") == published.reserve


def test_with_several_segments_the_large_figure_is_the_total(three_lines):
    header = three_lines.window.header
    assert (header.caption.text(), three_lines.reserve) == ("Selected reserve, all segments", "8,025,801")
    assert header.own.text() == "This segment\n398,435"


def test_what_adds_nothing_is_not_shown(published):
    published.page("Settlement pattern", "run_off")
    assert "run_off.maintenance" not in published.window.current_tab.cards
    assert "change" not in in_sight(published, 5)
    assert not any("iscount" in label for label in published.table("results.summary").grid.cells.layout.row_labels)
    published.page("Results", "weight_grid")
    assert published.table("weight_grid.reserve").text("5:1", "4%") == "7,244,807"
