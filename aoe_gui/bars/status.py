"""The status bar: messages, the sum of a selection, the offer to open an export, and the way to the legend."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QUrl, Signal
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QStatusBar

from aoe_engine.exhibit.formats import NUMBER
from aoe_engine.exhibit.terms import Cell
from aoe_gui.preferences.display import localised
from aoe_gui.widgets.text import button, plain_label, show_text


class StatusBar(QStatusBar):
    exported = Signal()

    def __init__(self, show_legend: Callable[[], object]) -> None:
        super().__init__(sizeGripEnabled=False)
        self._exported = Path()
        self.sums = plain_label(wrap=False)
        self.open_file = button("Open it", lambda: self._open(self._exported))
        self.open_folder = button("Open its folder", lambda: self._open(self._exported.parent))
        self.open_file.setObjectName("offer")
        self.legend = button("Legend", show_legend)
        self.legend.setFlat(True)
        for widget in (self.open_file, self.open_folder, self.sums, self.legend):
            self.addPermanentWidget(widget)
        self.messageChanged.connect(lambda: self._offer(False))
        self._offer(False)

    def offer_to_open(self, path: Path) -> None:
        self.exported.emit()
        self.showMessage(f"Exported {path}")
        self._exported = path.absolute()
        self._offer(True)

    def _offer(self, is_offered: bool) -> None:
        self.open_file.setVisible(is_offered)
        self.open_folder.setVisible(is_offered)

    def _open(self, path: Path) -> None:
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(path)):
            self.showMessage(f"No program on this computer would open {path}")

    def add_up(self, cells: Sequence[Cell]) -> None:
        """Show the sum, the average and the count of the selected cells, as Excel does."""
        known = [cell for cell in cells if cell.known]
        if len(known) < 2:
            show_text(self.sums, "")
            return
        formats = {cell.block.format for cell in known}
        is_alike = len({each.percent for each in formats}) == 1
        format = max(formats, key=lambda each: each.decimals) if is_alike else NUMBER
        total = sum(cell.value for cell in known)
        average = format.text(total / len(known), extra=2 if format.decimals == 0 else 0)
        show_text(self.sums, localised(f"Sum: {format.text(total)}    Average: {average}    Count: {len(known)}  "))
