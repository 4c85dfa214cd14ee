"""Labels in which the user's text stays text, and links that lead to cells."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from html import escape

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLabel, QPushButton, QToolButton, QWidget

from aoe_engine.exhibit.explain import FormulaPiece
from aoe_engine.exhibit.formats import capitalised
from aoe_engine.exhibit.gaps import root_cause
from aoe_engine.exhibit.needs import Need
from aoe_engine.exhibit.terms import Address, Cell

_MOST_PIECES = 400


def plain_label(text: str = "", role: str = "", wrap: bool = True) -> QLabel:
    """Make a label whose text is never read as markup. `role` names a look in the theme's style sheet."""
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setText(text)
    label.setObjectName(role)
    label.setWordWrap(wrap)
    return label


def show_text(label: QLabel, text: str) -> None:
    """Set a label's text, and hide the label if there is none."""
    label.setText(text)
    label.setVisible(bool(text))


def set_role(widget: QWidget, role: str) -> None:
    if widget.objectName() != role:
        widget.setObjectName(role)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def button(text: str, pressed: Callable[[], object]) -> QPushButton:
    widget = QPushButton(text)
    widget.setAutoDefault(False)
    widget.clicked.connect(lambda: pressed())
    return widget


def mark_button(mark: str, name: str, pressed: Callable[[], object]) -> QToolButton:
    """Make a small flat button that shows one sign, and has `name` as its tooltip."""
    widget = QToolButton(autoRaise=True)
    widget.setText(mark)
    widget.setAccessibleName(name)
    widget.setToolTip(name)
    widget.clicked.connect(lambda: pressed())
    return widget


def sentence(reason: str) -> str:
    return capitalised(reason) + ("" if reason.endswith(".") else ".")


class Links:
    """Writes HTML whose links are numbers, and remembers the cell behind each."""

    def __init__(self) -> None:
        self.addresses: list[Address] = []

    def link(self, text: str, cell: Cell | None) -> str:
        if cell is None:
            return escape(text)
        self.addresses.append(cell.address)
        return f'<a href="{len(self.addresses) - 1}">{escape(text)}</a>'

    def page(self, text: str, key: str) -> str:
        """Link to the page of an exhibit, in the segment that is in view."""
        self.addresses.append((None, key, "", 0, 0))
        return f'<a href="{len(self.addresses) - 1}">{escape(text)}</a>'

    def formula(self, pieces: list[FormulaPiece], linked: bool = True) -> str:
        shown = "".join(self.link(piece.text, piece.cell if linked else None) for piece in pieces[:_MOST_PIECES])
        return f"{shown} …" if len(pieces) > _MOST_PIECES else shown

    def needs(self, needs: Iterable[Need]) -> str:
        items = "".join(f"<li>{self.link(need.text, _place_to_type(need))}</li>" for need in needs)
        return f'<ul style="margin: 0; -qt-list-indent: 0; margin-left: 14px">{items}</ul>'


def _place_to_type(need: Need) -> Cell | None:
    """Return the cell in which to meet a need. The need may name an empty cell that only repeats another's input."""
    cell = need.cell
    return root_cause(cell, stop_at_input=True).cell if cell and not cell.known else cell


class NeedsList(QLabel):
    """A titled list whose entries lead to the cells concerned. Hidden while it is empty."""

    followed = Signal(object)

    def __init__(self, role: str = "notice") -> None:
        super().__init__()
        self.setObjectName(role)
        self.setTextFormat(Qt.TextFormat.RichText)
        self.setWordWrap(True)
        self.setMargin(10)
        flags = Qt.TextInteractionFlag
        self.setTextInteractionFlags(flags.LinksAccessibleByMouse | flags.LinksAccessibleByKeyboard)
        self.needs: list[str] = []
        self._links = Links()
        self.linkActivated.connect(lambda number: self.followed.emit(self._links.addresses[int(number)]))

    def show_needs(self, title: str, needs: list[Need]) -> None:
        self.needs, self._links = [need.text for need in needs], Links()
        self.setAccessibleName(title)
        self.setText(f"<b>{escape(title)}</b>{self._links.needs(needs)}")
        self.setVisible(bool(needs))
