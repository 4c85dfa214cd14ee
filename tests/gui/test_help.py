"""The manual, and the names that a screen reader is given."""

import re

from PySide6.QtCore import Qt
from PySide6.QtGui import QAccessible
from PySide6.QtWidgets import QWidget

from aoe_gui.dialogs.manual import Manual
from tests.support.programs import ROOT


def test_f1_opens_the_manual_and_its_links_lead_to_its_pages(user):
    user.press("F1")
    manual = user.window.findChild(Manual)
    assert manual.isVisible()
    assert manual.contents.count() == len(list(ROOT.glob("docs/*.md")))
    assert "7,244,807" in manual.page.toPlainText()
    cursor = manual.page.document().find("Loss runs")
    cursor.setPosition(cursor.selectionStart() + 1)
    manual.page.setTextCursor(cursor)
    user.qtbot.mouseClick(manual.page.viewport(), Qt.MouseButton.LeftButton, pos=manual.page.cursorRect().center())
    assert manual.page.toPlainText().startswith("Loss runs")


def test_every_link_and_picture_of_the_docs_is_there():
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    links = [page.parent / link for page in pages for link in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))]
    assert len(links) > 15
    assert [link for link in links if not link.exists()] == []


def unnamed(window):
    return [
        f"{type(each).__name__} in {type(each.parent()).__name__}"
        for each in window.findChildren(QWidget)
        if each.isVisible()
        and each.focusPolicy() & Qt.FocusPolicy.TabFocus
        and not each.focusProxy()
        and not QAccessible.queryAccessibleInterface(each).text(QAccessible.Text.Name)
    ]


def test_every_control_that_takes_the_keyboard_has_a_name(user):
    found = unnamed(user.window)
    user.example("all-methods")
    for tab in user.window.pages:
        for page in tab.pages():
            user.page(tab.title, page.key)
            found += unnamed(user.window)
    user.press("Ctrl+E")
    assert set(found + unnamed(user.window)) == set()
