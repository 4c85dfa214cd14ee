"""Messages for what went wrong."""

from __future__ import annotations

import sys
import traceback
from types import TracebackType

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

from aoe_engine.errors import AoeError, InvalidInputError
from aoe_gui.widgets.text import sentence

Button = QMessageBox.StandardButton


def tell(parent: QWidget, title: str, text: str, buttons: Button = Button.Ok) -> Button:
    """A message in plain text, since it may quote the user's own. Returns the button pressed."""
    icon = QMessageBox.Icon.Warning if buttons == Button.Ok else QMessageBox.Icon.Question
    box = QMessageBox(icon, title, text, buttons, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    answer = Button(box.exec())
    box.deleteLater()
    return answer


def reason_of(error: AoeError) -> str:
    """As a sentence, and without the key of the value, which means nothing in the window."""
    return sentence(error.reason if isinstance(error, InvalidInputError) else str(error))


def report_unexpected_errors(window: QWidget) -> None:
    showing = False

    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        nonlocal showing
        if sys.stderr:
            traceback.print_exception(kind, error, trace)
        if not showing:
            showing = True
            text = f"The last action failed ({kind.__name__}). Your project is still open, and can be saved."
            tell(window, "Unexpected error", text)
            showing = False

    sys.excepthook = report
