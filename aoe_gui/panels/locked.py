"""What a page of text boxes says while the review is final, since the boxes themselves just take no typing."""

from __future__ import annotations

from PySide6.QtWidgets import QLabel


class LockedNotice(QLabel):
    def __init__(self) -> None:
        super().__init__("This review is final, and so locked. To change it, choose Reopen in the Review menu.")
        self.setObjectName("notice")
        self.setMargin(6)
