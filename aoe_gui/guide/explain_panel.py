"""Explain this number: a cell's formula in words and in figures, with links to its operands."""

from __future__ import annotations

from html import escape

from PySide6.QtCore import QUrl, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QTextBrowser, QVBoxLayout, QWidget

from aoe_engine.exhibit.explain import explain, figure
from aoe_engine.exhibit.terms import Address, Cell
from aoe_gui.document import Document
from aoe_gui.preferences.display import localised
from aoe_gui.preferences.theme import colours
from aoe_gui.widgets.text import Links, button

_MOST_OPERANDS = 60
_INVITATION = "<p>Select any cell to see how it is calculated. Click an operand to follow it back to the data.</p>"


class LinkedText(QTextBrowser):
    """Text whose links lead to cells, and nowhere else."""

    followed = Signal(object)

    def __init__(self, name: str) -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName(name)
        self.document().setDocumentMargin(10)
        self.links = Links()
        self.anchorClicked.connect(self._follow)

    def _follow(self, url: QUrl) -> None:
        self.followed.emit(self.links.addresses[int(url.toString())])


def formula_html(cell: Cell, links: Links) -> str:
    """Return a cell's formula as HTML: in words, and then in figures."""
    explanation = explain(cell)
    if not explanation.words:
        return ""
    numbers = [piece._replace(text=localised(piece.text)) for piece in explanation.numbers]
    lines = [links.formula(explanation.words, linked=False), links.formula(numbers)]
    if len(explanation.numbers) > 1:
        lines.append(f"<b>{escape(localised(explanation.value))}</b>")
    return "".join(f'<p style="margin: 4px 0">= {line}</p>' for line in lines)


class ExplainPanel(QWidget):
    """The Explain page of the side panel. It keeps a trail of the operands followed, for its Back button."""

    go_to = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.address: Address | None = None
        self._trail: list[Address] = []
        self._on_the_way = False
        self.text = LinkedText("Explanation")
        self.text.followed.connect(self.follow)
        self.back_button = button("Back", self.back)
        line = QHBoxLayout()
        line.addWidget(self.back_button)
        line.addStretch()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 6, 6, 6)
        layout.addWidget(self.text)
        layout.addLayout(line)
        document.changed.connect(self.refresh)
        document.worked_out.connect(self.refresh)
        document.replaced.connect(self._forget)

    def show_cell(self, cell: Cell) -> None:
        """Start a new trail, unless this is the cell that the trail has reached, or one that the focus passes."""
        if cell.address != self.address and not self._on_the_way:
            self.address, self._trail = cell.address, []
            self.refresh()

    def follow(self, address: Address) -> None:
        if self.address:
            self._trail.append(self.address)
        self._arrive(address)

    def back(self) -> None:
        if self._trail:
            self._arrive(self._trail.pop())

    def _arrive(self, address: Address) -> None:
        self.address, self._on_the_way = address, True
        self.go_to.emit(address)
        self._on_the_way = False
        self.refresh()

    def _forget(self) -> None:
        self.address, self._trail = None, []

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        if not self.isVisible():
            return
        self.back_button.setEnabled(bool(self._trail))
        if self.address and self.address[0] is not None and not self._on_the_way:
            self.address = (self._document.segment.name, *self.address[1:])
        cell = self._document.cell(self.address) if self.address else None
        links = self.text.links = Links()
        if cell is None:
            self.text.setHtml(_INVITATION)
            return
        explanation, quiet = explain(cell), colours().quiet
        operands = explanation.operands
        rows = "".join(
            f"<tr><td>{links.link(each.title, each)}</td>"
            f"<td align=right><nobr>{localised(figure(each))}</nobr></td></tr>"
            for each in operands[:_MOST_OPERANDS]
        )
        if len(operands) > _MOST_OPERANDS:
            rows += f"<tr><td>and {len(operands) - _MOST_OPERANDS} more</td></tr>"
        self.text.setHtml(
            f'<p style="color: {quiet}; margin: 0">{escape(cell.block.table.exhibit.title)}</p>'
            f'<p style="margin: 2px 0"><b>{escape(explanation.title)}</b></p>'
            f'<p style="font-size: x-large; margin: 2px 0 8px 0">{escape(localised(explanation.value))}</p>'
            + formula_html(cell, links)
            + "".join(f'<p style="color: {quiet}">{escape(remark)}</p>' for remark in explanation.remarks)
            + (f'<hr><table width="100%" cellpadding="2">{rows}</table>' if rows else "")
        )
