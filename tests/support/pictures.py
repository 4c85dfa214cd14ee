"""Takes the manual's pictures from the real window: python -m tests.support.pictures"""

import os
import tempfile
import time

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication

from aoe_gui.dialogs.importing.dialog import ImportDialog
from aoe_gui.launch import STYLE
from aoe_gui.points.watch import PointsWatch
from aoe_gui.tables.chart_view import ChartView
from aoe_gui.window import MainWindow
from tests.gui.user import User
from tests.support.books import COMPENSATION, Book, Case
from tests.support.client_files import IMPORTS, planned
from tests.support.engagements import mutual
from tests.support.programs import ROOT

FOLDER = ROOT / "docs" / "pictures"


def take(widget, name):
    """Save a picture of the widget, once its charts are drawn and its open points are found."""

    def charts_are_drawn():
        return all(each.is_current for each in widget.findChildren(ChartView) if not each.visibleRegion().isEmpty())

    for turn in range(2000):
        QApplication.processEvents()
        if turn > 20 and charts_are_drawn() and not any(each.is_working for each in widget.findChildren(PointsWatch)):
            break
        time.sleep(0.01)
    widget.grab().save(str(FOLDER / f"{name}.png"), quality=0)  # for PNG, the tightest packing


def take_step(user, name):
    user.wait_for_the_step()
    take(user.window, name)


def main():
    window = MainWindow()
    window.showNormal()
    window.resize(1366, 728)
    user = User(window, None)
    user.example("transaction-count")
    user.press(*["Ctrl+]"] * 4)
    take(window, "factors")
    user.press("Ctrl+E")
    window.reveal("transaction_count.settlement")
    user.table("transaction_count.settlement").click("2006", "2010")
    take(window, "explain")
    window.document.replace(mutual())
    window.walk(lambda: window.guide.start_at("pattern"))
    take_step(user, "pattern")
    shares = user.table("cost_pattern.shares")
    for work, share in {"Reports": 30, "Claim-years open": 55, "Closings": 15}.items():
        shares.enter("Whole company", work, share)
    window.guide.start_at("costs")
    user.table("costs.trend").enter("Whole company", "Trend", "3.5")
    user.table("costs.trend").enter("Workers Comp", "Trend", "4.5")
    take_step(user, "costs")
    user.click(window.guide.next_button)
    user.table("methods.choice").enter("Transaction count", "Weight", "75")
    user.table("methods.choice").enter("Conger-Nolibos", "Weight", "25")
    user.table("carried.in_all").enter("Carried reserve", "", "2.1m")
    take_step(user, "comparison")
    user.click(window.close_panel)
    window.document.undo_stack.setClean()
    user.will_start("Made-up Mutual", "2025-12-31", has=["totals"])
    user.press("Ctrl+N", "Ctrl+G")
    window.resize(1366, 560)
    user.table("job.by_year").paste("2023", "Paid AOE", "400k\t5m\t8m\n420k\t5.3m\t8.4m\n450k\t5.6m\t8.9m")
    user.table("job.balances").enter("IBNR", "", "3.2m")
    user.table("job.balances").enter("Share of IBNR that is pure", "", "40")
    user.wait_for_points()
    take(window, "totals")
    user.click(window.close_panel)
    window.document.replace(Case(Book(**COMPENSATION), source="anniversaries").project())
    window.resize(1200, 560)
    window.show_points()
    user.wait_for_points()
    take(window, "points")
    dialog = ImportDialog(window, planned([IMPORTS / "01.xlsx"]), lambda: None)
    dialog.resize(1366, 720)
    dialog.show()
    take(dialog, "import")


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QApplication(["aoe", *STYLE])
    FOLDER.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as settings:
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, settings)
        main()
