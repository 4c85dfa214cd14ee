"""The export dialog, on a made-up project of two segments."""

import openpyxl
import pytest
from pypdf import PdfReader
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QPushButton

from aoe_engine import set_values
from aoe_engine.project.changes import add_segment
from aoe_gui.dialogs.export import ExportDialog
from tests.gui.test_import import choose, in_dialog
from tests.gui.user import LEFT, PLAIN
from tests.support.cases import count_case

RESERVE = "Selected reserve"


@pytest.fixture
def export(user):
    """Takes steps in the dialog. Motor's reserve is 20,715,000, and Marine's twice that."""
    project = add_segment(count_case(name="Motor", calendar={"paid_aoe": {2024: 26760000}}), "Marine", copy_of=0)
    user.window.document.replace(set_values(project, {"calendar.paid_aoe.2024": 2 * 26760000}, "Marine"))

    def run(steps, path=None):
        user.will_answer(*filter(None, [path]))
        with in_dialog(user, steps, ExportDialog):
            user.press("Ctrl+Shift+E")
        return path

    return run


def click(ticks, text, on_box=True):
    [item] = [ticks.item(row) for row in range(ticks.count()) if ticks.item(row).text() == text]
    ticks.scrollToItem(item)
    box = ticks.visualItemRect(item)
    QTest.mouseClick(ticks.viewport(), LEFT, PLAIN, QPoint(box.left() + (10 if on_box else 60), box.center().y()))


def press(dialog, text):
    QTest.mouseClick(next(each for each in dialog.findChildren(QPushButton) if each.text() == text), LEFT)


def only_marines_reserve(dialog):
    press(dialog, "None")
    click(dialog.exhibits, RESERVE)
    click(dialog.segments, "Motor")


def test_a_pdf_of_one_exhibit_and_one_segment_on_a4_in_thousands(export, tmp_path):
    def steps(dialog):
        only_marines_reserve(dialog)
        choose(dialog.paper, "A4")
        choose(dialog.units, "Thousands")
        press(dialog, "Export…")

    pages = PdfReader(export(steps, tmp_path / "part.pdf")).pages
    text = " ".join(page.extract_text() for page in pages)
    assert sorted(round(float(side)) for side in pages[0].mediabox[2:]) == [595, 842]
    assert "41,430" in text and "thousands" in text
    assert not [each for each in ("41,430,000", "Motor", "Purpose and scope", "Link ratio") if each in text]

    def remembers(dialog):
        assert dialog.paper.currentText() == "A4"
        press(dialog, "Cancel")

    export(remembers)


@pytest.mark.parametrize("live", [True, False])
def test_a_workbook_with_formulas_or_values_only(export, tmp_path, live):
    def steps(dialog):
        assert not dialog.formulas.isEnabled()
        choose(dialog.kind, "Excel workbook")
        only_marines_reserve(dialog)
        if not live:
            QTest.mouseClick(dialog.formulas, LEFT, PLAIN, QPoint(7, dialog.formulas.height() // 2))
        assert ("that the formulas refer to" in dialog.remark.text()) == live
        press(dialog, "Export…")

    path = export(steps, tmp_path / "part.xlsx")
    cells = [cell for sheet in openpyxl.load_workbook(path) for row in sheet.iter_rows() for cell in row]
    assert any(cell.data_type == "f" for cell in cells) == live
    values = [value for sheet in openpyxl.load_workbook(path, data_only=True) for row in sheet.values for value in row]
    assert pytest.approx(41430000) in values


def test_with_nothing_chosen_there_is_nothing_to_export(export):
    def steps(dialog):
        press(dialog, "None")
        assert not dialog.export_button.isEnabled()
        assert dialog.remark.text().endswith("\nNothing is chosen.")
        press(dialog, "All")
        assert dialog.export_button.isEnabled()
        for name in ("Motor", "Marine"):
            click(dialog.segments, name)
        assert not dialog.export_button.isEnabled()
        press(dialog, "Cancel")

    export(steps)


def test_the_preview_follows_the_exhibit_the_segment_and_the_paper(export, qtbot):
    def shape(dialog):
        size = dialog.pages.widget().findChild(QLabel).pixmap().size()
        return round(max(size.width(), size.height()) / min(size.width(), size.height()), 1)

    def until(dialog, condition):
        qtbot.waitUntil(lambda: QApplication.activeModalWidget() is dialog and condition(), timeout=60000)

    def steps(dialog):
        choose(dialog.paper, "Letter")
        click(dialog.exhibits, RESERVE, on_box=False)
        until(dialog, lambda: "Motor" in dialog.caption.text())
        assert shape(dialog) == 1.3
        click(dialog.segments, "Marine", on_box=False)
        choose(dialog.paper, "A4")
        until(dialog, lambda: "Marine" in dialog.caption.text())
        assert shape(dialog) == 1.4
        press(dialog, "Cancel")

    export(steps)
