"""A chart, drawn on another thread a moment after the last change, so that it never holds up typing."""

from __future__ import annotations

from concurrent.futures import Future, ThreadPoolExecutor

from PySide6.QtCore import QRectF, QSize, Qt, QTimer
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QSizePolicy, QWidget

from aoe_engine.exhibit.chart import Chart
from aoe_engine.exhibit.palette import LIGHT, Palette
from aoe_gui.preferences.theme import colours
from aoe_gui.tables.cell_editor import CellEditor

_WORKER = ThreadPoolExecutor(1, "charts")
_PAUSE = 250  # milliseconds
_DPI = 100


def _render(chart: Chart, size: tuple[int, int], palette: Palette, scale: float) -> bytes:
    from aoe_engine.export.charts import draw  # matplotlib takes longer to load than the whole window

    return draw(chart, (size[0] / _DPI, size[1] / _DPI), palette, "png", _DPI * scale)


class ChartView(QWidget):
    def __init__(self, chart: Chart) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setMaximumWidth(640)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.image = QImage()
        self._drawn: object = None
        self._pending: tuple[object, Future[bytes]] | None = None
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._advance)
        self.show_chart(chart)

    def show_chart(self, chart: Chart) -> None:
        self.chart = chart
        self.setAccessibleName(f"Chart: {chart.title}")
        legend = 18 * min(6, max(0, len(chart.series) - 4))
        self.setFixedHeight(min(700, max(170, 90 + 21 * len(chart.axis.labels))) if chart.lying else 240 + legend)
        if not self.visibleRegion().isEmpty():
            self._draw_soon()

    def _draw_soon(self) -> None:
        if not self.is_current and not self._pending:
            self._timer.start(0 if self.image.isNull() else _PAUSE)

    def minimumSizeHint(self) -> QSize:
        return QSize(200, self.height())

    @property
    def is_current(self) -> bool:
        return self._drawn == self._wanted()

    def picture(self) -> QImage:
        """Draw the chart for pasting into a document: on white, at twice the screen's resolution."""
        return QImage.fromData(_render(self.chart, (640, self.height() + 40), LIGHT, 2))

    def _wanted(self) -> object:
        """Return all that the picture depends on, to tell whether the one drawn is still current."""
        series = [(each.name, each.values.tobytes()) for each in self.chart.series]
        return series, self.chart.axis, self.chart.title, self.size(), self.devicePixelRatioF(), colours()

    def _advance(self) -> None:
        """Take the finished picture from the other thread, or ask it for one and look again shortly."""
        if self._pending and self._pending[1].done():
            (self._drawn, future), self._pending = self._pending, None
            self.image = QImage.fromData(future.result())
            self.update()
            return
        if not self._pending and isinstance(QApplication.focusWidget(), CellEditor):
            self._timer.start(_PAUSE)  # the other thread would still share the interpreter with the edit to come
            return
        if not self._pending:
            size = (self.width(), self.height())
            self._pending = (
                self._wanted(),
                _WORKER.submit(_render, self.chart, size, colours(), self.devicePixelRatioF()),
            )
        self._timer.start(25)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Only a chart in sight is painted, and so only such a chart is drawn again."""
        self._draw_soon()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(QRectF(self.rect()), self.image)
            if self.image.isNull():  # the first chart waits for matplotlib to load
                painter.setPen(QColor(colours().quiet))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, "Drawing the chart…")
