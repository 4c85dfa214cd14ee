"""The export dialog: which exhibits and segments, on what paper and in what units, beside a preview of the pages."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import QSettings, QSignalBlocker, QSize, Qt, QTimer
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from aoe_engine.engagement.narrative import stale_passages
from aoe_engine.errors import AoeError
from aoe_engine.export.binder import Binder
from aoe_engine.export.options import SIZES, ExportOptions
from aoe_engine.export.report import preview
from aoe_gui.background import Cancelled, run_with_progress
from aoe_gui.points.words import counted, lines
from aoe_gui.preferences.paper import usual_paper
from aoe_gui.widgets.text import button, plain_label, show_text

_FRONT = "Summary and narrative (PDF only)"
"""The first entry in the list of exhibits. Its key is the empty text."""
_SIZE = QSize(1240, 680)
_PIXELS_PER_INCH = 70
_MOST_POINTS = 3
_PAUSE = 250  # milliseconds, so that a run of clicks makes one preview


class _Ticks(QListWidget):
    """A list whose entries each have a tick and a key."""

    def __init__(self, name: str, entries: Mapping[str, str]) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.show_entries(entries)

    def show_entries(self, entries: Mapping[str, str]) -> None:
        self.keys = list(entries)
        self.clear()
        for text in entries.values():
            QListWidgetItem(text, self).setCheckState(Qt.CheckState.Checked)
        self.setCurrentRow(0)

    @property
    def ticked(self) -> tuple[str, ...]:
        return tuple(key for row, key in enumerate(self.keys) if self.item(row).checkState() == Qt.CheckState.Checked)

    def tick_all(self, state: Qt.CheckState) -> None:
        for row in range(self.count()):
            self.item(row).setCheckState(state)


def _choice(name: str, options: Mapping[Any, str], first: Any) -> QComboBox:
    box = QComboBox()
    box.setAccessibleName(name)
    for value, text in options.items():
        box.addItem(text, value)
    box.setCurrentIndex(list(options).index(first))
    return box


class ExportDialog(QDialog):
    """The dialog of export options. By the time that it is accepted, its binder has been told what was chosen."""

    def __init__(self, parent: QWidget, binder: Binder) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export")
        self._binder, project = binder, binder.project
        self._previewed: object = None
        self.kind = _choice("Format", {".pdf": "PDF report", ".xlsx": "Excel workbook"}, ".pdf")
        self.extent = _choice("Size", {size: size.title() for size in SIZES}, binder.options.size)
        self._about = plain_label(SIZES[binder.options.size] + ".", "quiet")
        self.extent.currentIndexChanged.connect(self._resize)
        self.paper = _choice("Paper", {"letter": "Letter", "a4": "A4"}, usual_paper())
        units = {1: "Whole units", 1000: "Thousands", 1000000: "Millions"}
        self.units = _choice(
            "Units", {each: text for each, text in units.items() if each >= project.units}, project.units
        )
        self.formulas = QCheckBox("Live formulas (or else values only)")
        self.formulas.setChecked(True)
        self.segments = _Ticks("Segments", {segment.name: segment.name for segment in project.segments})
        self.exhibits = _Ticks("Exhibits", self._offered())
        self.remark, self.caption = plain_label(role="doubt"), plain_label(role="quiet")
        self._stale = ", ".join(each.title for each in stale_passages(binder.catalogue))
        self.pages = QScrollArea(widgetResizable=True)
        self.pages.setAccessibleName("Preview")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.export_button = buttons.addButton("Export…", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._lay_out(buttons)
        self._timer = QTimer(self, singleShot=True, interval=_PAUSE)
        self._timer.timeout.connect(self._preview)
        changes = [box.currentIndexChanged for box in (self.kind, self.paper, self.units)] + [self.formulas.toggled]
        for ticks in (self.segments, self.exhibits):
            changes += [ticks.itemChanged, ticks.currentRowChanged]
        for signal in changes:
            signal.connect(lambda _: self._update())
        self.resize(_SIZE.boundedTo(self.screen().availableSize() - QSize(20, 60)))
        self._update()

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        form = QFormLayout()
        for box in (self.kind, self.extent, self.paper, self.units):
            form.addRow(box.accessibleName(), box)
        form.insertRow(2, "", self._about)
        form.addRow("", self.formulas)
        heading = QHBoxLayout()
        heading.addWidget(plain_label("Exhibits", "title"), 1)
        for text, state in (("All", Qt.CheckState.Checked), ("None", Qt.CheckState.Unchecked)):
            heading.addWidget(button(text, partial(self.exhibits.tick_all, state)))
        left, right, columns = QVBoxLayout(), QVBoxLayout(), QHBoxLayout()
        left.addLayout(form)
        if self.segments.count() > 1:
            left.addWidget(plain_label("Segments", "title"))
            self.segments.setFixedHeight(self.segments.sizeHintForRow(0) * min(self.segments.count(), 6) + 6)
            left.addWidget(self.segments)
        left.addLayout(heading)
        left.addWidget(self.exhibits, 1)
        right.addWidget(self.caption)
        right.addWidget(self.pages, 1)
        columns.addLayout(left, 3)
        columns.addLayout(right, 7)
        layout = QVBoxLayout(self)
        layout.addLayout(columns, 1)
        layout.addWidget(self.remark)
        layout.addWidget(buttons)

    @property
    def suffix(self) -> str:
        return str(self.kind.currentData())

    def _offered(self) -> dict[str, str]:
        return {"": _FRONT} | {entry.exhibit.key: entry.exhibit.title for entry in self._binder.offered}

    def _resize(self) -> None:
        """Prepare the exhibits of the size of export just chosen, and list them."""
        options = ExportOptions(size=self.extent.currentData())
        try:
            run_with_progress(self, "Preparing the exhibits…", partial(self._binder.choose, options))
        except Cancelled:
            with QSignalBlocker(self.extent):
                self.extent.setCurrentIndex(self.extent.findData(self._binder.options.size))
        self._about.setText(f"{SIZES[self._binder.options.size]}.")
        with QSignalBlocker(self.exhibits):
            self.exhibits.show_entries(self._offered())
        self._update()

    def _update(self) -> None:
        binder, is_pdf, ticked = self._binder, self.suffix == ".pdf", self.exhibits.ticked
        binder.choose(
            ExportOptions(
                size=self.extent.currentData(),
                exhibits=None if len(ticked) == self.exhibits.count() else tuple(filter(None, ticked)),
                segments=self.segments.ticked,
                paper=self.paper.currentData(),
                units=self.units.currentData(),
                formulas=self.formulas.isChecked(),
                narrative="" in ticked,
            )
        )
        self.formulas.setEnabled(not is_pdf)
        has_content = bool(self.segments.ticked and (binder.sections or (is_pdf and "" in ticked)))
        self.export_button.setEnabled(has_content)
        scopes = (None, *self.segments.ticked)
        points = [point for point in binder.catalogue.points.serious if point.segment in scopes]
        remarks = []
        if points:
            remarks.append(f"{counted(points)}, which the export will disclose:")
            remarks += lines(binder.project, points, _MOST_POINTS)
        if not has_content:
            remarks.append("Nothing is chosen.")
        if not is_pdf and binder.working:
            remarks.append(
                "Behind the exhibits, the workbook gets the working that the formulas refer to, of any segment. "
                "With values only, it does not."
            )
        if self._stale and is_pdf and "" in ticked:
            remarks.append(f"Edited text may hold old figures, and the report says so: {self._stale}.")
        show_text(self.remark, "\n".join(remarks))
        self._timer.start()

    def _preview(self) -> None:
        binder, key = self._binder, self.exhibits.keys[self.exhibits.currentRow()]
        names = (self.segments.keys[self.segments.currentRow()], None, *self.segments.ticked, *self.segments.keys)
        of_kind = [each for each in binder.sections if each.exhibit.key == key]
        if key and not of_kind:
            self.caption.setText("That exhibit is left out. Tick it to see it.")
            return
        section = min(of_kind, key=lambda each: names.index(each.exhibit.segment), default=None)
        wanted = (section and section.number, binder.options)
        if wanted == self._previewed or not self.isVisible() or not binder.indexes:
            return
        try:
            pictures = run_with_progress(
                self,
                "Drawing the preview…",
                lambda _: preview(binder, section, _PIXELS_PER_INCH * self.devicePixelRatioF()),
            )
        except AoeError as error:
            show_text(self.remark, str(error))
            return
        except Cancelled:
            return
        self._previewed = wanted
        shown = f"Exhibit {section.number}, {binder.scope(section)}" if section else "the report's first pages"
        self.caption.setText(f"Preview of {shown}, as in the PDF. Click an exhibit's name to see it.")
        stack = QWidget()
        column = QVBoxLayout(stack)
        for picture in pictures:
            pixmap = QPixmap.fromImage(QImage.fromData(picture))
            pixmap.setDevicePixelRatio(self.devicePixelRatioF())
            column.addWidget(QLabel(pixmap=pixmap), 0, Qt.AlignmentFlag.AlignHCenter)
        column.addStretch()
        self.pages.setWidget(stack)

    def accept(self) -> None:
        QSettings().setValue("paper", self.paper.currentData())
        super().accept()
