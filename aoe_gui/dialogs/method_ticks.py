"""A box to tick for each method."""

from __future__ import annotations

from collections.abc import Collection

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from aoe_engine.methods import METHODS
from aoe_gui.widgets.text import plain_label


class MethodTicks(QWidget):
    clicked = Signal()

    def __init__(self, ticked: Collection[str]) -> None:
        super().__init__()
        self.boxes = {method.id: QCheckBox(method.name) for method in METHODS}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        for column, (title, on_counts) in enumerate((("On claim counts", True), ("On amounts", False))):
            grid.addWidget(plain_label(title, "quiet", wrap=False), 0, column)
            for row, method in enumerate((each for each in METHODS if each.prices_counts == on_counts), 1):
                box = self.boxes[method.id]
                box.setAccessibleName(method.name)
                box.setToolTip(f"<p>{method.summary}</p>")
                box.clicked.connect(self.clicked)
                grid.addWidget(box, row, column)
        self.tick(ticked)

    def tick(self, ids: Collection[str]) -> None:
        for key, box in self.boxes.items():
            box.setChecked(key in ids)

    @property
    def ticked(self) -> tuple[str, ...]:
        return tuple(key for key, box in self.boxes.items() if box.isChecked())
