"""The window as a whole: every page, the keyboard alone, the themes, and random work."""

from random import Random

import pytest
from PySide6.QtCore import QSettings
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu

from aoe_engine.results.summary import summarise


@pytest.mark.parametrize("name", ["", "all-methods", "loss-activity"])
def test_every_page_fits_a_laptop_and_has_something_to_say(user, name):
    user.example(name) if name else user.new_project("2024-12-31", 2015)
    for tab in user.window.pages:
        for page in tab.pages():
            user.page(tab.title, page.key)
            assert tab.cards or tab.needs.isVisible() or page.panel or page.empty, page.key
            assert not tab.scroller.horizontalScrollBar().isVisible(), page.key
    assert user.window.size().toTuple() == (1366, 728)


def test_the_keyboard_alone_sets_up_a_project_and_enters_data(user):
    def answer(dialog):
        dialog.client.setFocus()
        QTest.keyClicks(dialog.client, "Acme")
        for tabs, text in ((1, "2024-12-31"), (7, "2\r")):
            for _ in range(tabs):
                dialog.focusNextChild()
            dialog.focusWidget().selectAll()
            QTest.keyClicks(dialog.focusWidget(), text)

    user.will_work(answer)
    user.press("Ctrl+N")
    user.press("Ctrl+1", "Down", "Return")
    user.type("100\t150\n200\n")
    assert (user.project.client, user.project.first_origin_year) == ("Acme", 2023)
    user.press("Ctrl+2", "F6")
    assert user.place == ("reported_counts.ratios", "2023", "12–24")
    user.press("F6")
    assert user.place[0] == "reported_counts.selection"
    assert user.table("reported_counts.ultimates").text("2024", "Ultimate count") == "300"
    user.press("Shift+F6", "Space")
    assert user.project.segments[0].development.reported_counts.excluded == {"2023": {12: True}}


def test_tab_goes_from_the_list_of_pages_down_the_page(published):
    published.page("Settlement pattern", "open_share")
    published.press("Tab", "Space")
    ratios = published.table("open_share.ratios")
    assert not ratios.grid.isVisible()
    published.press("Tab", "Tab")
    assert published.window.focusWidget() is published.control("Average the latest")


def test_no_two_commands_share_a_key(blank):
    menus = blank.window.menuBar().findChildren(QMenu)
    keys = [key.toString() for menu in menus for action in menu.actions() for key in action.shortcuts()]
    assert len(keys) == len(set(keys)) > 20
    for menu in menus:
        letters = [action.text().partition("&")[2][:1].lower() for action in menu.actions() if "&" in action.text()]
        assert len(letters) == len(set(letters)), menu.title()


def test_the_theme_changes_at_once_and_is_remembered(small):
    def lightness():
        return small.table("data.reported_counts").card.grab().toImage().pixelColor(6, 30).lightness()

    small.menu("Dark")
    assert lightness() < 80
    assert QSettings().value("theme") == "dark"
    small.menu("Light")
    assert lightness() > 220
    assert small.table("data.reported_counts").text("2024", "12") == "400"


@pytest.mark.parametrize(("name", "seed"), [("transaction-count", 1), ("ohlsson", 3), ("all-methods", 5)])
def test_a_random_run_can_be_undone_redone_saved_and_reopened(user, tmp_path, name, seed):
    user.example(name)
    random, first, stack = Random(seed), user.project, user.window.document.undo_stack
    texts = ["0", "1", "2.5", "40", "1,200", "-3", "x", "1e14", "99%"]
    keys = ["Del", "Space", "Shift+Space", "Ctrl+D", "Ctrl+R", "Ctrl+X", "Ctrl+V", "Ctrl+PgDown", "Ctrl+E", "Ctrl+Z"]
    for _ in range(20):
        tab = random.choice(user.window.pages[:4])
        user.page(tab.title, random.choice(tab.pages()).key)
        for _ in range(3):
            cells = [
                (card.grid, card.grid.cells.index(*place))
                for card in user.window.current_tab.cards.values()
                for cell, place in card.grid.cells.layout.places().items()
                if card.grid.isVisible() and (cell.block.action or cell.block.path(cell.row, cell.column))
            ]
            if cells:
                grid, index = random.choice(cells)
                grid.scrollTo(index)
                user.click(grid.viewport(), grid.visualRect(index).center())
                user.type(random.choice(texts) + random.choice("\t\n"))
                QApplication.clipboard().setText("\t".join(random.choices(texts, k=2)))
                user.press("Escape", random.choice(["Shift+Down", "Shift+Right", "Up"]), random.choice(keys))
                assert "nan" not in user.reserve.lower()
    last, steps = user.project, stack.index()
    assert steps >= 10
    user.press(*["Ctrl+Z"] * steps)
    assert (user.project, user.window.isWindowModified()) == (first, False)
    user.press(*["Ctrl+Y"] * steps)
    assert user.project == last
    # The window has worked its figures out edit by edit, and the file's are worked out from nothing.
    figures = summarise(user.window.document.analysis)
    user.will_answer(tmp_path / "run.aoe")
    user.press("Ctrl+S", "Ctrl+W")
    user.will_answer(tmp_path / "run.aoe")
    user.press("Ctrl+O")
    assert (user.project, summarise(user.window.document.analysis)) == (last, figures)


def test_the_start_page_works_with_tab_and_enter(user):
    user.press("Tab", "Tab", "Tab", "Return")
    assert user.reserve == "7,244,807"
    user.will_start()
    user.press("Ctrl+W", "Return")
    assert (user.window.has_project, user.reserve) == (True, "none yet")


def test_in_a_narrow_window_a_project_opens_without_the_side_panel(user):
    user.window.resize(960, 520)
    user.example("transaction-count")
    assert not user.window.panel.isVisible()
    user.press("Ctrl+2")
    assert not user.window.current_tab.scroller.horizontalScrollBar().isVisible()
    user.press("Ctrl+G")
    assert user.window.guide.isVisible()
