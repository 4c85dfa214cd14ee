"""The page on which the report is prepared: who it is from, and its narrative."""

from __future__ import annotations

import base64
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import QFileDialog, QHBoxLayout, QLabel, QLineEdit, QVBoxLayout, QWidget

from aoe_engine.engagement.drafts import Drafts
from aoe_engine.engagement.narrative import TITLES, Shown, passage, rewrite
from aoe_engine.errors import AoeError
from aoe_engine.exhibit.table import Exhibit, Option
from aoe_engine.files import read_file
from aoe_engine.importing.values.dates import typed_date
from aoe_engine.project.edits import Edit
from aoe_engine.project.review import LARGEST_LOGO
from aoe_gui.document import Document
from aoe_gui.panels.base import Panel
from aoe_gui.panels.locked import LockedNotice
from aoe_gui.widgets.long_text import LongText
from aoe_gui.widgets.options import Options
from aoe_gui.widgets.text import button, plain_label, show_text

_LOGO_HEIGHT = 40


class _PassageEditor(QWidget):
    """One passage of the narrative, with a warning if it was edited and the figures have since moved."""

    def __init__(self, panel: ReportPanel, key: str) -> None:
        super().__init__()
        self.shown: Shown | None = None
        self.text, self.warning, self._state = (
            LongText(TITLES[key]),
            plain_label(role="notice"),
            plain_label(role="quiet"),
        )
        self.warning.setMargin(6)
        self.today = plain_label(role="quiet")
        self.text.entered.connect(lambda text: panel.rewrite(self, text))
        self.redraft = button("Draft it again", lambda: panel.rewrite(self, None))
        self.confirm = button("It is still right", lambda: panel.rewrite(self, self.text.toPlainText(), checked=True))
        line = QHBoxLayout()
        line.addWidget(plain_label(TITLES[key], "title", wrap=False))
        line.addWidget(self._state, 1)
        line.addWidget(self.confirm)
        line.addWidget(self.redraft)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 6, 0, 0)
        layout.addLayout(line)
        layout.addWidget(self.warning)
        layout.addWidget(self.text)
        layout.addWidget(self.today)

    def show_passage(self, shown: Shown, locked: bool) -> None:
        self.shown = shown
        self.text.show_text(shown.text, locked)
        self._state.setText("Edited" if shown.is_edited else "Follows the figures")
        show_text(self.warning, shown.warning)
        show_text(self.today, f"Today's figures would give: {shown.draft}" if shown.warning else "")
        self.redraft.setVisible(shown.is_edited and not locked)
        self.confirm.setVisible(bool(shown.warning) and not locked)


class ReportPanel(Panel):
    """The report's form and narrative. The controls are made when the panel is first shown, to keep the start quick."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.passages: dict[str, _PassageEditor] = {}

    def _build(self) -> None:
        self.form, self._logo = Options(self._options(), self._set), QLabel()
        self._logo.setAccessibleName("Logo")
        if isinstance(date := self.form.controls["review", "date"], QLineEdit):
            date.setPlaceholderText("YYYY-MM-DD")
        self.choose_logo = button("Choose a logo…", lambda: self.attempt(self._choose_logo))
        self.remove_logo = button("Remove the logo", partial(self._edit, (("review", "logo"), None), "Remove the logo"))
        line = QHBoxLayout()
        for widget in (self.choose_logo, self.remove_logo, self._logo):
            line.addWidget(widget)
        line.addStretch()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(14, 10, 14, 12)
        self.locked = LockedNotice()
        for part in (plain_label("The report", "heading"), self.locked, self.refusal, self.form):
            layout.addWidget(part)
        layout.addLayout(line)
        layout.addSpacing(8)
        about = (
            "The narrative is drafted from the figures. Type over any of it; a line that starts with “- ” is an item "
            "of a list."
        )
        layout.addWidget(plain_label(about, "quiet"))
        for key in TITLES:
            self.passages[key] = _PassageEditor(self, key)
            layout.addWidget(self.passages[key])
            self.passages[key].hide()

    def _options(self) -> list[Option]:
        project = self._document.project
        form = Exhibit("report", "", project, None).figures("form", "")
        form.option("Firm", "review", "firm")
        form.option("Actuary", "review", "author")
        form.option("Reviewer", "review", "reviewer")
        form.date_option("Review date", "review", "date")
        form.option("Put the interview's answers in the report", "review", "answers_in_report")
        return form.options

    def refresh(self) -> None:
        if not self.passages:
            self._build()
        document = self._document
        self.form.show_options(self._options())
        self.locked.setVisible(document.is_locked)
        for control in (self.form, self.choose_logo, self.remove_logo):
            control.setEnabled(not document.is_locked)
        logo = QPixmap.fromImage(QImage.fromData(base64.b64decode(document.project.review.logo)))
        self._logo.setPixmap(logo if logo.isNull() else logo.scaledToHeight(_LOGO_HEIGHT))
        self.remove_logo.setVisible(bool(document.project.review.logo))
        if document.is_ready("report"):
            drafts = Drafts(document.catalogue)
            for key, editor in self.passages.items():
                editor.show_passage(passage(drafts, key), document.is_locked)
                editor.setVisible(bool(editor.text.toPlainText()) or editor.text.hasFocus())
        elif not self.isAncestorOf(self.window().focusWidget() or self.window()):  # never from under the user's hands
            for editor in self.passages.values():
                editor.hide()

    def _edit(self, edit: Edit, action: str) -> None:
        self.attempt(lambda: self._document.edit([edit], action, in_segment=False))

    def _set(self, option: Option, value: Any) -> None:
        def enter() -> None:
            taken = value
            if option.kind == "date":
                taken = typed_date(value) if value.strip() else None
            self._document.edit([(option.path, taken)], option.label, in_segment=False)

        self.attempt(enter)
        self.form.show_options(self._options())

    def _choose_logo(self) -> None:
        name, _ = QFileDialog.getOpenFileName(self, "Choose a logo", "", "Pictures (*.png *.jpg *.jpeg)")
        if name:
            content = read_file(Path(name), LARGEST_LOGO)
            if QImage.fromData(content).isNull():
                raise AoeError(f"{name} is not a PNG or JPEG picture.")
            self._document.edit(
                [(("review", "logo"), base64.b64encode(content).decode())], "Choose a logo", in_segment=False
            )

    def rewrite(self, editor: _PassageEditor, text: str | None, checked: bool = False) -> None:
        if editor.shown:
            self._edit(rewrite(self._document.project, editor.shown, text, checked), f"Narrative: {editor.shown.title}")
