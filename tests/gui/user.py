"""Works the window with clicks and keys. They go to the window, so Qt routes them as it would a person's."""

from PySide6.QtCore import QCoreApplication, QEvent, QPoint, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QInputDialog, QLineEdit, QMessageBox, QPlainTextEdit, QWidget

from aoe_gui.dialogs.methods import MethodsDialog
from aoe_gui.dialogs.new_project import NewProjectDialog

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
SHIFT = Qt.KeyboardModifier.ShiftModifier


class User:
    is_patient = True
    """Whether to wait for a page that takes a while."""

    def __init__(self, window, qtbot):
        self.window, self.qtbot = window, qtbot
        self._in_dialog = []
        self.answers, self.messages, self.surprises = [], [], []
        self._watch = QTimer(interval=5, timeout=self._answer_dialog)
        self._watch.start()
        self.settle()

    def leave(self):
        self._watch.stop()
        self.window.hide()

    def settle(self):
        if self.window.isVisible() and not self.window.isActiveWindow():
            self.window.activateWindow()
        QApplication.processEvents()
        while self.is_patient and self.window.current_tab.is_busy:
            QApplication.processEvents()
        for _ in range(2):
            QApplication.processEvents()
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def wait_for_points(self):
        """Until the list is up to date, and its fixes are priced if it is in view."""
        while self.window.document.watch.is_working or self.window.results.points.is_pricing:
            QApplication.processEvents()
        self.settle()

    def wait_for_the_step(self):
        """Until the walkthrough has worked out what is at stake."""
        self.wait_for_points()
        while self.window.guide.is_working:
            QApplication.processEvents()
        self.settle()

    def will_answer(self, *answers):
        """For the next dialogs: a button's name, a file's path, a text, or None to cancel."""
        self.answers += answers

    def _answer_dialog(self):
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, NewProjectDialog | MethodsDialog):
            try:
                self._in_dialog.pop(0)(dialog)
            finally:
                dialog.isVisible() and dialog.reject()
            return
        if not isinstance(dialog, QMessageBox | QFileDialog | QInputDialog):
            return
        if not isinstance(dialog, QFileDialog):
            self.messages.append(dialog.text() if isinstance(dialog, QMessageBox) else dialog.labelText())
        if not self.answers:
            self.surprises.append(self.messages[-1:] or dialog.windowTitle())
        answer = self.answers.pop(0) if self.answers else None
        if answer is None:
            dialog.reject()
        elif isinstance(dialog, QMessageBox):
            QTest.mouseClick(dialog.button(QMessageBox.StandardButton[answer]), LEFT)
        elif editor := dialog.findChild(QPlainTextEdit):
            editor.setPlainText(answer)
            dialog.accept()
        else:
            line = dialog.findChild(QLineEdit, "fileNameEdit") or dialog.findChild(QLineEdit)
            line.setText(str(answer))
            QTest.keyClick(line, Qt.Key.Key_Return)

    def press(self, *keys):
        for name in keys:
            combination = QKeySequence(name)[0]
            QTest.keyClick(self.window.windowHandle(), combination.key(), combination.keyboardModifiers())
            self.settle()

    def type(self, text):
        """A tab and a line feed stand for the keys Tab and Enter."""
        for letter in text:
            if letter in "\t\n":
                self.press("Tab" if letter == "\t" else "Return")
            else:
                QTest.keyClick(self.window.windowHandle(), letter)
        self.settle()

    def point(self, widget, at=None):
        """Scroll a point of a widget into sight, and return it in the window's coordinates."""
        assert widget.isVisible()
        at, scroller = at or widget.rect().center(), self.window.current_tab.scroller
        if scroller.widget().isAncestorOf(widget):
            inside = widget.mapTo(scroller.widget(), at)
            scroller.ensureVisible(inside.x(), inside.y(), 0, 20)
        return widget.mapTo(self.window, at)

    def click(self, widget, at=None, modifier=PLAIN, twice=False):
        act = QTest.mouseDClick if twice else QTest.mouseClick
        act(self.window.windowHandle(), LEFT, modifier, self.point(widget, at))
        self.settle()

    def action(self, text):
        [found] = [each for each in self.window.menus.actions if each.text().replace("&", "") == text]
        return found

    def button(self, text):
        """One of those below the lists of pages."""
        [found] = [each for each in self.window.buttons.values() if each.text() == text]
        return found

    def menu(self, text):
        action = self.action(text)
        assert action.isEnabled()
        action.trigger()
        self.settle()

    def control(self, name):
        [found] = [each for each in self.window.findChildren(QWidget) if _is_named(each, name)][:1]
        return found

    def fill_in(self, name, text):
        self.click(self.control(name), QPoint(12, 10))
        self.press("Ctrl+A")
        self.type(f"{text}\n")

    def tick(self, name):
        box = self.control(name)
        self.click(box, QPoint(7, box.height() // 2))

    def choose(self, box, text):
        box = self.control(box) if isinstance(box, str) else box
        assert box.findText(text) >= 0
        self.click(box)
        box.view().setCurrentIndex(box.model().index(box.findText(text), 0))
        QTest.keyClick(box.view(), Qt.Key.Key_Return)
        self.settle()

    def follow(self, text, link):
        """Click a link in the walkthrough or the explanation."""
        cursor = text.document().find(link)
        assert not cursor.isNull(), text.toPlainText()
        cursor.setPosition(cursor.selectionStart() + 1)
        text.setTextCursor(cursor)
        self.click(text.viewport(), text.cursorRect(cursor).center())

    def follow_need(self, start):
        """Tab to a link in the page's list of needs, and press Enter."""
        needs = self.window.current_tab.needs
        number = [need.startswith(start) for need in needs.needs].index(True)
        needs.setFocus()
        self.press(*["Tab"] * (number + 1), "Return")

    def will_work(self, work):
        """In the next dialog that starts a project or chooses its methods."""
        self._in_dialog.append(work)

    def will_start(self, client="", date=None, years=None, has=()):
        def answer(dialog):
            for line, text in ((dialog.client, client), (dialog.date, date), (dialog.years, years)):
                if text:
                    line.selectAll()
                    QTest.keyClicks(line, str(text))
            for kind in has:
                tick(dialog.has_files if kind == "files" else dialog.holds[kind])
            QTest.mouseClick(dialog.start, LEFT)

        self.will_work(answer)

    def use_methods(self, *ids):
        def choose(dialog):
            for key, box in dialog.methods.boxes.items():
                if box.isChecked() != (key in ids):
                    tick(box)
            QTest.mouseClick(dialog.ok, LEFT)

        self.will_work(choose)
        self.menu("Methods in use…")

    def new_project(self, date, first_year, has=()):
        self.will_start(date=date, years=int(date[:4]) + 1 - first_year, has=has)
        self.press("Ctrl+N")
        assert (str(self.project.valuation_date), self.project.first_origin_year) == (date, first_year)

    def example(self, name):
        self.click(self.window.start_page.examples[name])

    def page(self, tab, key):
        bar = self.window.tabs.tabBar()
        self.click(bar, bar.tabRect([each.title for each in self.window.pages].index(tab)).center())
        outline = self.window.current_tab.outline
        item = outline.page_items[key]
        if item.parent() and not item.parent().isExpanded():
            self.click(outline.viewport(), outline.visualItemRect(item.parent()).center())
        outline.scrollToItem(item)
        self.click(outline.viewport(), outline.visualItemRect(item).center())
        assert self.window.current_tab.page_key == key

    def table(self, key):
        return TableOnScreen(self, self.window.current_tab.cards[key])

    @property
    def place(self):
        """The table, the row and the column that have the keyboard."""
        grid = self.window.focusWidget()
        index, layout = grid.currentIndex(), grid.cells.layout
        return grid.table.key, layout.row_labels[index.row()], layout.column_labels[index.column()]

    @property
    def reserve(self):
        return self.window.header.reserve.text()

    @property
    def project(self):
        return self.window.document.project


def tick(box):
    QTest.mouseClick(box, LEFT, PLAIN, QPoint(7, box.height() // 2))


def _is_named(widget, name):
    return widget.accessibleName() == name and widget.isVisible()


class TableOnScreen:
    """Cells go by their row's label, with or without its number, and their column's heading."""

    def __init__(self, user, card):
        self.user, self.card, self.grid = user, card, card.grid

    def index(self, row, column=""):
        layout = self.grid.cells.layout
        labels = [label.partition(") ")[2] if label.startswith("(") else label for label in layout.row_labels]
        return self.grid.cells.index(labels.index(row), layout.column_labels.index(column))

    def text(self, row, column=""):
        return self.index(row, column).data() or ""

    def row(self, row):
        return [self.text(row, column) for column in self.grid.cells.layout.column_labels]

    def centre(self, row, column=""):
        self.grid.scrollTo(self.index(row, column))
        return self.grid.visualRect(self.index(row, column)).center()

    def click(self, row, column="", **how):
        self.user.click(self.grid.viewport(), self.centre(row, column), **how)

    def click_label(self, row, **how):
        header = self.grid.verticalHeader()
        number = self.grid.cells.layout.row_labels.index(row)
        self.user.click(header.viewport(), QPoint(20, header.sectionViewportPosition(number) + 8), **how)

    def select(self, first, last):
        self.click(*first)
        self.click(*last, modifier=SHIFT)

    def drag(self, first, last):
        handle = self.user.window.windowHandle()
        start, end = (self.user.point(self.grid.viewport(), self.centre(*place)) for place in (first, last))
        QTest.mousePress(handle, LEFT, PLAIN, start)
        QTest.mouseMove(handle, (start + end) / 2)
        QTest.mouseMove(handle, end)
        QTest.mouseRelease(handle, LEFT, PLAIN, end)
        self.user.settle()

    def enter(self, row, column, text):
        self.click(row, column)
        self.user.type(f"{text}\n")

    def paste(self, row, column, text):
        QApplication.clipboard().setText(text)
        self.click(row, column)
        self.user.press("Ctrl+V")

    @property
    def refusal(self):
        return self.card.refusal.text() if self.card.refusal.isVisible() else ""

    @property
    def typing(self):
        """The text in the open editor, or None."""
        editor = self.grid.indexWidget(self.grid.currentIndex())
        return editor.text() if editor and editor.isVisible() else None
