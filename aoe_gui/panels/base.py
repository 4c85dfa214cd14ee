"""What every panel does."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QWidget

from aoe_engine.errors import AoeError
from aoe_gui.failures import reason_of
from aoe_gui.widgets.text import plain_label, show_text


class Panel(QFrame):
    """A panel that stands above a page's tables."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("panel")
        self.refusal = plain_label(role="refusal")
        self.refusal.hide()

    def attempt(self, act: Callable[[], object]) -> bool:
        """Do something to the project and return True, or show why it was refused and return False."""
        try:
            act()
        except AoeError as error:
            show_text(self.refusal, reason_of(error))
            return False
        show_text(self.refusal, "")
        return True

    def refresh(self) -> None:
        """Show the document as it is now."""

    def controls(self) -> list[QWidget]:
        """Return the panel's widgets at which the Tab key stops."""
        return [
            each
            for each in self.findChildren(QWidget)
            if each.focusPolicy() & Qt.FocusPolicy.TabFocus and each.window() is self.window() and not each.focusProxy()
        ]
