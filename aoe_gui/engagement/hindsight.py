"""How far back the hindsight goes."""

from __future__ import annotations

from typing import Any

from PySide6.QtWidgets import QVBoxLayout

from aoe_engine.exhibit.table import Exhibit, Option
from aoe_gui.document import Document
from aoe_gui.tabs.page import Lead
from aoe_gui.widgets.options import Options
from aoe_gui.widgets.text import plain_label


class HindsightLead(Lead):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.form = Options(self._options(), self._set)
        about = (
            "How would the methods have done in earlier years? Choose one year or more: the data is cut back, and the "
            "review runs again on its selection rules alone. The result also goes into the exports."
        )
        layout = QVBoxLayout(self)
        for widget in (plain_label(about, "quiet"), self.form, self.refusal):
            layout.addWidget(widget)

    def _options(self) -> list[Option]:
        form = Exhibit("hindsight", "", self._document.project, None).figures("form", "")
        form.option("Years to cut back", "review", "hindsight_years", choices=range(11))
        return form.options

    def _set(self, option: Option, value: Any) -> None:
        self.attempt(lambda: self._document.edit([(option.path, value)], option.label, in_segment=False))
        self.refresh()

    def refresh(self) -> None:
        self.form.show_options(self._options())
