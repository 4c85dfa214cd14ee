"""Work that takes a while, such as a page that runs the review again many times, with a user who does not wait."""

import threading

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialog, QLabel

from aoe_engine.results.study import Study
from aoe_gui import files
from aoe_gui.tables.card import Card
from tests.support.cases import copies_of


@pytest.fixture
def hasty(published, monkeypatch):
    monkeypatch.setattr("aoe_gui.tabs.waiting._UNNOTICED", 0)
    # With this range the first page needs no sensitivities, which leaves them all to the tornado.
    published.window.document.edit([(("selection", "range"), "all")], "Range")
    published.wait_for_points()
    published.is_patient = False
    return published


@pytest.fixture
def reruns(monkeypatch):
    made, rerun = [], Study.indicated_with
    monkeypatch.setattr(Study, "indicated_with", lambda *parts: made.append(None) or rerun(*parts))
    return made


def wait(user):
    user.qtbot.waitUntil(lambda: not user.window.results.waiting.isVisible(), timeout=60_000)


def test_the_tornado_waits_while_its_tab_is_hidden_and_then_goes_on(hasty, reruns):
    hasty.page("Results", "tornado")
    assert hasty.window.results.waiting.isVisible()
    assert not hasty.window.results.cards
    hasty.press("Ctrl+1")
    so_far = len(reruns)
    hasty.qtbot.wait(50)
    assert len(reruns) == so_far < 16
    hasty.press("Ctrl+5")
    wait(hasty)
    # Down and up for the trend, three weights, the factors, the open and the closing shares, and the unit cost.
    assert len(reruns) == 16
    assert "Trend ±1 point" in hasty.table("tornado.cases").grid.cells.layout.row_labels


def test_an_edit_meanwhile_gives_the_tornado_of_the_edited_project(hasty):
    hasty.window.document.edit([(("trend",), 0.0)], "Trend")
    hasty.page("Results", "tornado")
    assert hasty.window.results.waiting.isVisible()
    hasty.press("Ctrl+Z")
    assert "7,244,807" in hasty.reserve
    wait(hasty)
    [chart] = hasty.table("tornado.cases").grid.table.charts
    assert round(chart.series[0].values.item()) == 7_244_807


def test_the_report_shows_no_old_narrative_while_it_waits(hasty):
    hasty.page("Results", "report")
    summary = hasty.window.results.report.passages["summary"]
    assert not summary.isVisible()
    wait(hasty)
    assert summary.isVisible()
    assert "7,244,807" in summary.text.toPlainText()
    hasty.page("Results", "results")
    hasty.window.document.edit([(("trend",), 0.0)], "Trend")
    hasty.page("Results", "report")
    assert not summary.isVisible()
    wait(hasty)
    assert summary.isVisible()
    assert "6,574,732" in summary.text.toPlainText()


def test_the_selected_reserve_of_many_segments_runs_their_methods_one_segment_at_a_time(hasty, monkeypatch):
    document = hasty.window.document
    monkeypatch.setattr(document.watch, "follow", lambda *_, **__: None)
    document.replace(copies_of(hasty.project, 30))
    hasty.press("Ctrl+5")
    assert hasty.window.results.waiting.isVisible() and document.analysis.unprepared > 3
    wait(hasty)
    figures = {
        block.name: block.value for card in hasty.window.results.cards.values() for block in card.grid.table.blocks
    }
    assert any(round(value.flat[0]) == 7_244_807 for value in figures.values() if value.flat[0] > 0)


def test_the_results_of_many_segments_come_within_reach_without_a_visit_to_their_page(published):
    """Find, the walkthrough and Explain's links all need their cells."""
    published.window.document.replace(copies_of(published.project, 5))
    published.wait_for_points()
    assert published.window.document.tables("results")


def test_a_long_page_comes_a_few_tables_at_a_time_and_in_order(published, monkeypatch):
    monkeypatch.setattr("aoe_gui.tabs.cards._SLICE", 0)
    published.page("Method comparison", "comparison")
    tab = published.window.comparison
    published.settle()
    tab.show_page("transaction_count")
    so_far = len(tab.findChildren(Card)) - sum(card.isHidden() for card in tab.findChildren(Card))
    assert (so_far, tab.is_busy) == (1, True)
    published.settle()
    keys = [table.key for table in published.window.document.tables("transaction_count")]
    shown = sorted((card for card in tab.findChildren(Card) if card.isVisible()), key=Card.y)
    assert [card.grid.table.key for card in shown] == keys
    assert len(keys) > 5


def test_a_link_reaches_a_table_that_was_still_to_come(published, monkeypatch):
    monkeypatch.setattr("aoe_gui.tabs.cards._SLICE", 0)
    published.window.reveal("transaction_count.reserve")
    published.settle()
    assert not published.table("transaction_count.reserve").grid.viewport().visibleRegion().isEmpty()


def test_opening_a_project_that_takes_a_while_can_be_stopped(published, open_project, monkeypatch):
    before, shown, load = published.project, threading.Event(), files.load_project

    def cancel():
        if dialog := next(
            (each for each in published.window.findChildren(QDialog) if each.windowTitle() == "Working"), None
        ):
            QTest.keyClick(dialog, Qt.Key.Key_Escape)
            shown.set()

    monkeypatch.setattr(files, "load_project", lambda path: shown.wait(30) and load(path))
    timer = QTimer(interval=10, timeout=cancel)
    timer.start()
    open_project(copies_of(before, 3))
    timer.stop()
    assert shown.is_set()
    assert published.project is before


def test_a_choice_that_moves_many_segments_shows_its_progress_and_is_one_step(published, monkeypatch):
    monkeypatch.setattr("aoe_gui.background._UNNOTICED", 0)
    document, dialogs = published.window.document, []
    document.replace(copies_of(published.project, 9))
    monkeypatch.setattr(QDialog, "exec", lambda dialog: dialogs.append(dialog.findChild(QLabel).text()))
    published.page("Data", "project")
    published.choose("Origin", "Report year")
    assert (published.project.origin_basis, document.undo_stack.count()) == ("report", 1)
    published.press("Ctrl+Z")
    assert published.reserve == f"{9 * 7_244_807:,}"
    assert dialogs == ["Working out every segment…"] * 2
